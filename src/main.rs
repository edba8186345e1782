//! grep: options -> matcher -> search -> exit status.

// Rust's own entry point would ignore SIGPIPE, hide a closed standard output, and slow every start.
#![cfg_attr(not(test), no_main)]

mod bytes;
mod cli;
mod input;
mod locale;
mod matcher;
mod os;
mod output;
mod search;
mod syntax;
#[cfg(test)]
mod testing;

use std::ffi::{CStr, c_char, c_int};

use anyhow::Result;

use cli::{Complaint, Request, Settings};
use matcher::Matcher;
use output::Template;
use search::Report;

// Linking the unwinder in saves loading one more shared library at each start.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

#[cfg_attr(not(test), unsafe(no_mangle))]
extern "C" fn main(count: c_int, arguments: *const *const c_char) -> c_int {
    // SAFETY: the C runtime passes `count` C strings, which last as long as the process.
    let words = Vec::from_iter(
        (0..count as usize)
            .map(|index| unsafe { CStr::from_ptr(*arguments.add(index)) }.to_bytes()),
    );
    os::exit(
        os::with_ample_stack(|| run(&words)).unwrap_or_else(|error| {
            output::complain(&error.downcast().map_or_else(
                |error| error.to_string().into(),
                |Complaint(message)| message,
            ));
            output::TROUBLE
        }),
    )
}

fn run(words: &[&[u8]]) -> Result<u8> {
    let Settings {
        patterns,
        syntax,
        plan,
    } = match cli::parse(words.iter().map(|word| word.to_vec()))? {
        // Leaked, as the matcher is below: the end of the process frees them sooner.
        Request::Search(settings) => &*Box::leak(settings),
        Request::Print(text) => {
            output::write_output(&text);
            return Ok(0);
        }
    };
    if plan.max_count == 0
        && plan.report != Report::NameUnlessSelected
        && !plan.context.passes_through
    {
        return Ok(output::NONE_SELECTED);
    }
    let groups_wanted = plan
        .style
        .template
        .as_ref()
        .map_or(0, Template::highest_group);
    let matcher = Matcher::new(&patterns.text, syntax, groups_wanted)
        .map_err(|error| patterns.describe_error(&error, syntax.locale))?;
    matcher
        .warnings
        .iter()
        .for_each(|warning| output::complain(&patterns.describe_warning(warning)));
    Ok(search::search(plan, Box::leak(Box::new(matcher))))
}
