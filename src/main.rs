//! grep: options -> matcher -> search -> exit status.

// Rust's own entry point would ignore SIGPIPE, hide a closed standard output, and slow every start.
#![cfg_attr(not(test), no_main)]

mod bytes;
mod cli;
mod index;
mod input;
mod locale;
mod matcher;
mod message;
mod os;
mod output;
mod query;
mod search;
mod syntax;
#[cfg(test)]
mod testing;

use std::ffi::{CStr, c_char, c_int};

use anyhow::Result;

use cli::{Command, Request};

use message::Message;
use output::{Format, Listing};
use search::Context;

// Linking the unwinder in saves loading one more shared library at each start.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

#[cfg_attr(not(test), unsafe(no_mangle))]
extern "C" fn main(count: c_int, arguments: *const *const c_char) -> c_int {
    // SAFETY: the C runtime passes `count` C strings, which last as long as the process.
    let word = |index: usize| unsafe { CStr::from_ptr(*arguments.add(index)) }.to_bytes();
    let words: Vec<&[u8]> = (0..count as usize).map(word).collect();
    os::reserve_standard_descriptors();
    let status = os::with_ample_stack(|| run(&words)).unwrap_or_else(|error| {
        output::complain(
            &error
                .downcast()
                .unwrap_or_else(|other| Message::new("{text}").with("text", &other.to_string())),
        );
        os::TROUBLE
    });
    output::close_output();
    os::exit(status)
}

/// Returns the exit status.
fn run(words: &[&[u8]]) -> Result<u8> {
    match cli::parse(words)? {
        // Leaked, as the query is below: the end of the process frees them sooner.
        Request::Search(command) => search(Box::leak(command)),
        Request::List(command) => Ok(search::list_files(&command.settings)),
        Request::Print(text) => {
            output::write_output(&text);
            Ok(0)
        }
    }
}

fn search(command: &'static Command) -> Result<u8> {
    let Command {
        query_spec,
        settings,
    } = command;
    let shows_unselected = settings.output.format == Format::Names(Listing::Unselected)
        || settings.context == Context::Everything;
    if settings.max_count == Some(0) && !shows_unselected {
        return Ok(output::NONE_SELECTED);
    }
    let query = Box::leak(Box::new(query_spec.compile()?));
    Ok(search::search(
        settings,
        query,
        Box::new(|| query_spec.compile_for_decoded()),
    ))
}
