//! grep: options -> matcher -> search -> exit status.

// Rust's own entry point would ignore SIGPIPE, hide a closed standard output, and slow every start.
#![cfg_attr(not(test), no_main)]

mod bytes;
mod cancel;
mod cli;
mod conventions;
mod fields;
mod index;
mod input;
mod locale;
mod matcher;
mod message;
mod os;
mod outline;
mod output;
mod query;
mod screen;
mod search;
mod syntax;
#[cfg(test)]
mod testing;
mod time;

use std::ffi::{CStr, c_char, c_int};
use std::mem::ManuallyDrop;

use anyhow::Result;

use cancel::Cancel;
use cli::{Destination, Request};
use message::Message;
use output::{Console, progress};
use search::{Search, Settings};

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
    os::exit(status)
}

/// Returns the exit status.
fn run(words: &[&[u8]]) -> Result<u8> {
    match cli::parse(words, Destination::of_standard_output)? {
        // Leaked, as the search is below: the end of the process frees them sooner.
        Request::Search(settings) => search(Box::leak(settings)),
        Request::Screen(command) => Ok(screen::run(*command)?),
        Request::Print(text) => Ok(output::print(&text).map(|()| 0)?),
    }
}

fn search(settings: &'static Settings) -> Result<u8> {
    if settings.is_futile() {
        return Ok(output::NONE_SELECTED);
    }
    let search = ManuallyDrop::new(Search::new(settings)?);
    let console = Console::new(&settings.output);
    if settings.shows_progress {
        progress::start(|| settings.total_bytes());
    }
    let status = search.run(&console, &Cancel::NEVER);
    Ok(console.close(status)?)
}
