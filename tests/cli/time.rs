//! Windows of time in logs, entries, merging, and counting by period.

use crate::common::{Random, Row, check, check_at_once, quoted, refused, row};

/// Central European time, which needs no database.
const PARIS: &str = "TZ=CET-1CEST,M3.5.0,M10.5.0/3";

/// The line has this time in UTC, or none.
fn dated(line: &str, minute: Option<&str>) -> Row {
    let command = format!(
        "printf '2001-01-01 00:00:00\\n%b\\n' {} >f; touch -d 2026-06-01 f; TZ=UTC grep --count-by=minute -v '^2001-01-01' f",
        quoted(line)
    );
    row(
        format!("the time of {line:?}"),
        command,
        format!("1\t{}\n", minute.unwrap_or("2001-01-01 00:00")),
    )
}

#[test]
fn the_forms_that_programs_write_are_stamps() {
    let usual = [
        "2026-03-01T11:42:05.120+01:00 a",
        "2026-03-01 10:42:05,120 - root - INFO",
        "2026-03-01 05:42:05.120 -05 [71] LOG:",
        "2026-03-01 10:42:05 -12 degrees",
        "Start-Date: 2026-03-01  10:42:05",
        "2026/03/01 10:42:05 [error] 7#7",
        "2026-03-01T10:42:60Z a leap second",
        "Mar  1 10:42:05 host a",
        "Sun Mar  1 10:42:05 UTC 2026",
        "[Sun Mar 01 10:42:05.123456 2026] a",
        "Mar 01, 2026 10:42:05 AM a.B main",
        "Date: Sun, 1 Mar 2026 12:12:05 +0130",
        "::1 - - [01/Mar/2026:05:42:05 -0500] a",
        "7:M 01 Mar 2026 10:42:05.120 * a",
        "01-Mar-2026 10:42:05.120 a",
        "I0301 10:42:05.120000 a",
        "03-01 10:42:05.120 a",
        "1772361725120 a",
        "type=A msg=audit(1772361725.120:7): a",
        r#"{"a":{"time":"2020-01-01 00:00:00"},"ts":1772361725.5}"#,
        r"\e[32mMar  1 10:42:05\e[0m a\r",
    ];
    let none = [
        " 2026-03-01 10:42:05 indented",
        "2026-02-30 10:42:05",
        "2025-02-29 10:42:05",
        "2026-03-01 24:00:00",
        "03/04/2026 10:42:05",
        "id 1772361725",
        r#"{"a":"2026-03-01 10:42:05"}"#,
    ];
    let others = [
        ("Feb 29 10:42:05 a", "2024-02-29 10:42"),
        ("Dec 31 23:59:59 a", "2025-12-31 23:59"),
        ("Mar 01, 2026 12:42:05 AM a", "2026-03-01 00:42"),
    ];
    check(usual.map(|line| dated(line, Some("2026-03-01 10:42"))));
    check(none.map(|line| dated(line, None)));
    check(others.map(|(line, minute)| dated(line, Some(minute))));
}

#[test]
fn a_window_is_in_local_time() {
    let count =
        |lines: &str, window: &str| format!("printf '%s\\n' {lines} | {PARIS} grep -c {window} ''");
    check([
        row(
            "a day of 25 hours",
            count(
                "2026-10-24T2{1,2}:00Z 2026-10-25T2{2,3}:00Z",
                "--since=2026-10-25 --until=2026-10-25",
            ),
            "2\n",
        ),
        row(
            "a day of 23",
            count(
                "2026-03-28T2{2,3}:00Z 2026-03-29T2{1,2}:00Z",
                "--since=2026-03-29 --until=2026-03-29",
            ),
            "2\n",
        ),
        row(
            "--until takes all of its second",
            count(
                "2026-03-01T10:00:0{0.999,1}",
                "--until='2026-03-01 10:00:00'",
            ),
            "1\n",
        ),
        row(
            "a format is the only form",
            count(
                "'1.3.2026 10h' '2.3.2026 10h' 2026-01-01T10:00",
                "--since=2026-03-02 --time-format='%d.%m.%Y %Hh'",
            ),
            "2\n",
        ),
        row(
            "the last day of the calendar",
            count("2026-03-01T10:00", "--until=9999-12-31"),
            "1\n",
        ),
        refused("grep --since=2026-02-30 a /dev/null", "such as"),
        refused(
            "TZ=Nowhere/City grep --since=1h a /dev/null",
            "unknown time zone",
        ),
        refused(
            "grep --since=1h --time-format=%H:%M a /dev/null",
            "invalid time format",
        ),
        refused(
            "grep --since=1h --until=2h a /dev/null",
            "--until is before --since",
        ),
        refused("echo a | grep --since=1h a", "--time-format"),
        refused(
            "grep --merge -C1 a /dev/null",
            "--merge cannot be used with -C",
        ),
    ]);
}

#[test]
fn a_live_pipe_gives_its_lines_as_they_come() {
    check_at_once([row(
        "the writer waits for the output",
        "mkfifo seen; { echo 1772361725 a; echo trace; read <seen; } | grep --since=@1 trace | { head -1; echo >seen; }",
        "trace\n",
    )]);
}

/// The model is given the times, and never reads a stamp.
#[test]
fn random_logs_give_the_lines_of_their_times() {
    let case = |mut random: Random| {
        let is_sorted = random.chance(2);
        let (since, until) = (random.below(1500), 1500 + random.below(1500));
        let mut log = String::new();
        let mut expected = Vec::new();
        let mut latest = 0;
        let mut time = None;
        for number in 1..=200 {
            if number == 200 || !random.chance(3) {
                latest += random.below(35);
                let second = if is_sorted {
                    latest.saturating_sub(random.below(60)).min(3599)
                } else {
                    random.below(3600)
                };
                let clock = format!("{:02}:{:02}", second / 60, second % 60);
                log += &match random.below(4) {
                    0 => format!("2026-03-01T10:{clock}Z"),
                    1 => format!("[01/Mar/2026:05:{clock} -0500]"),
                    2 => format!("2026-03-01 11:{clock},000"),
                    _ => (1_772_359_200 + second).to_string(),
                };
                time = Some(second);
            }
            let word = random.word("hit miss");
            log += &format!(" {word}\n");
            expected.extend(
                time.filter(|time| word == "hit" && (since..=until).contains(time))
                    .map(|time| (time, number)),
            );
        }
        let merges = random.chance(3);
        if merges {
            expected.sort_unstable();
        }
        let options = [(is_sorted, "--assume-sorted"), (merges, "--merge")]
            .map(|(is_on, name)| if is_on { name } else { "" });
        let command = format!(
            "printf %s {} >f; export {PARIS} POSIX_GREP_BLOCK_SIZE={}; {} -n --threads=3 {} --since=@{} --until=@{} hit | cut -d: -f1",
            quoted(&log),
            random.word("1 50 700 usual"),
            random.word("grep␣<f cat␣f|grep"),
            options.join(" "),
            1_772_359_200 + since,
            1_772_359_200 + until,
        );
        row(
            "the window has these lines",
            command,
            String::from_iter(expected.iter().map(|(_, number)| format!("{number}\n"))),
        )
    };
    check(Random::cases(80).map(case));
}
