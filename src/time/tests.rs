//! What must hold of the stamp parser on any bytes. The fuzz target checks it too.

use jiff::tz::TimeZone;

use super::{Calendar, Moment, StampReader, parse_time};

/// Panics if the time of `line` depends on the line that was read before it.
pub fn check_stamp(line: &[u8]) -> Option<Moment> {
    let calendar = Calendar {
        zone: TimeZone::UTC,
        now: 1_780_000_000_000_000,
        format: None,
    };
    if let Ok(window) = parse_time("--since", line, &calendar) {
        assert!(!window.is_empty(), "{}", line.escape_ascii());
    }
    let time = StampReader::new(&calendar, None).stamp_of(line);
    let mut used = StampReader::new(&calendar, None);
    used.stamp_of(b"2026-03-01 10:42:05");
    assert_eq!(used.stamp_of(line), time, "{}", line.escape_ascii());
    time
}

#[test]
fn damaged_stamps_are_read_or_refused() {
    let stamps = r#"2026-03-01T10:42:05.120+01:00 Mar␣01,␣2026␣10:42:05␣PM 01/Mar/2026:10:42:05␣-0500 I0301␣10:42:05 1772361725.120 {"ts":1772361725120} 10:42 @17 30m"#;
    let mut read = 0;
    for mut random in crate::testing::Random::cases(20_000) {
        let mut line = random.word(stamps).into_bytes();
        let at = random.below(line.len());
        line.splice(
            at..at + random.below(2),
            random.word("9 0 99999999999 - : . ␣ Z é \x1B[ ").bytes(),
        );
        read += usize::from(check_stamp(&line).is_some());
    }
    assert!(read > 2000, "only {read} have a stamp");
}
