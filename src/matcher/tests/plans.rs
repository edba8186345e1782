//! The plan that each kind of pattern gets with the thresholds that ship.

use super::*;
use crate::matcher::plan::Plan;
use crate::testing;

const SPANS: Question = Question::Matches { groups: 0 };
const GROUPS: Question = Question::Matches { groups: 2 };

fn list(count: usize, template: &str) -> String {
    let lines: Vec<String> = (0..count)
        .map(|number| template.replace('#', &number.to_string()))
        .collect();
    lines.join("\n")
}

#[test]
fn each_kind_of_pattern_gets_its_engine() {
    use Dialect::{Extended, Fixed, Perl};
    let starts = "1 for automata; starts by Backward/Forward/Filter";
    let rows = [
        (
            Fixed,
            Question::Lines,
            "needle".into(),
            "1 for automata; lines by Forward/Backward/EachLine/Filter".into(),
        ),
        (
            Extended,
            Question::Lines,
            "^a|^b".into(),
            "1 for automata; lines by LineStarts/Forward/Backward/EachLine/Filter".into(),
        ),
        (
            Fixed,
            SPANS,
            "needle".into(),
            format!("{starts}; ends by Length(6)"),
        ),
        (
            Extended,
            SPANS,
            "a|ab".into(),
            format!("{starts}; ends by LongestByDfa"),
        ),
        (
            Perl,
            SPANS,
            "(a.*?)b".into(),
            format!("{starts}; ends by FirstByDfa"),
        ),
        (
            Perl,
            SPANS,
            "(a|)*b".into(),
            format!("{starts}; ends by FirstByBacktracker"),
        ),
        (
            Extended,
            GROUPS,
            "(a+)=(b*)".into(),
            format!("{starts}; ends by LongestByDfa; groups by FirstParse"),
        ),
        (
            Extended,
            GROUPS,
            "(a|ab)(b*)".into(),
            format!("{starts}; ends by LongestByDfa; groups by PosixCaptures"),
        ),
        (
            Perl,
            Question::Lines,
            "(?<=a)b".into(),
            "1 for automata; lines by Forward/Backward/EachLine/Filter".into(),
        ),
        (
            Perl,
            SPANS,
            "(?<=a)b".into(),
            "1 for the backtracker; candidates by Forward/Backward/EachLine/Filter".into(),
        ),
        (
            Perl,
            Question::Lines,
            list(100, "string#"),
            "100 hashed as Substrings".into(),
        ),
        (
            Extended,
            Question::Lines,
            list(100, "(^|-)host#$"),
            "100 for automata; lines by HashedLiterals/Forward/Backward/EachLine".into(),
        ),
        (
            Perl,
            SPANS,
            list(100, "(name#)"),
            "100 for automata; starts by HashedLiterals/Backward/Forward; ends by FirstByDfa".into(),
        ),
        (
            Extended,
            Question::Lines,
            list(100, "string#") + "\n(a)\\1\nb+",
            "100 hashed as Substrings + 1 for automata; lines by Forward/Backward/EachLine/Filter + 1 for the backtracker; candidates by Forward/Backward/EachLine/Filter".into(),
        ),
    ];
    for (dialect, question, patterns, expected) in rows as [(Dialect, Question, String, String); _]
    {
        let options = options(dialect, testing::locale(c"C").unwrap());
        let patterns = patterns + "\n";
        let plan = Plan::new(
            PatternList::lines(patterns.as_bytes()),
            &options,
            question,
            Tuning::USUAL,
        )
        .unwrap();
        let parts: Vec<String> = plan.parts.iter().map(ToString::to_string).collect();
        assert_eq!(
            parts.join(" + "),
            expected,
            "{dialect:?} {:?}",
            patterns.lines().next()
        );
    }
}
