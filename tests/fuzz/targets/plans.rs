//! Every plan against the plain backtracker. The input is three bytes of settings, patterns, NUL
//! and a text.

#![no_main]

use program::checks;
use program::matcher::tests::{StrategyKind, TINY};
use program::matcher::{Question, Tuning};
use program::syntax::{Dialect, Options};

fn check(data: &[u8]) -> Option<()> {
    let (&[choices, plan, strategy], rest) = data.split_first_chunk()?;
    let (patterns, text) = rest.split_at(rest.iter().position(|&byte| byte == 0)?);
    let dialect = [
        Dialect::Basic,
        Dialect::Extended,
        Dialect::Perl,
        Dialect::Fixed,
    ][usize::from(plan & 3)];
    // The oracle reads the text as it is, so the locale must be one that needs no transcoding.
    let options = Options {
        locale: checks::locale(choices & 1),
        ..checks::options(dialect, choices)
    };
    let question = match plan >> 2 & 3 {
        0 => Question::Lines,
        count => Question::Matches {
            groups: usize::from(count - 1),
        },
    };
    let forced_strategy = StrategyKind::ALL.get(usize::from(strategy % 8)).copied();
    // Copies make a text long enough for lanes.
    let line = [&text[1..], b"\n"].concat();
    let copies = if plan >> 4 == 15 && !options.is_for_whole_input() {
        1 + 1700 / line.len()
    } else {
        1
    };
    checks::agrees(
        &[patterns, b"\n"].concat(),
        &options,
        question,
        Tuning {
            forced_strategy,
            forces_prefilter: strategy & 8 != 0,
            ..TINY
        },
        &line.repeat(copies),
    )
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    check(data);
});
