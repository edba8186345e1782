//! `--field`, `--where`, `--separator` and `--header`.

use crate::common::{Random, check, no_match, quoted, refused, row};

fn piped(lines: &[&str], arguments: &str) -> String {
    format!(
        "printf '%s\\n' {} | grep {arguments}",
        Vec::from_iter(lines.iter().map(|line| quoted(line))).join(" ")
    )
}

#[test]
fn a_field_is_told_from_its_neighbours() {
    let values = |line: &str, name: &str, stdout: &str| {
        row(
            format!("{name} in {line}"),
            piped(&[line], &format!("-o --field={name} '.*'")),
            stdout,
        )
    };
    check([
        values(r#"{"b":{"a":1},"c":"\"a\":2","a":3}"#, "a", "3\n"),
        values(r#"{"\u0061":"\ud83d\ude00\t"}"#, "a", "😀\t\n"),
        values(
            r#"{"a":[{"b":1},{"b":[2,3]}],"a.b":4}"#,
            "a.b",
            "1\n2\n3\n4\n",
        ),
        values(r#"host { "a" : { "b": null } }"#, "a", "{ \"b\": null }\n"),
        values(r#"b="a=1 \" a=2" ba=3 a="x y""#, "a", "x y\n"),
        values("  x   y z", "2", "y\n"),
        no_match(
            "a line that is no JSON has no field",
            piped(&[r#"{"a":1,}"#], "-s --field=a 1"),
        ),
        row(
            "an empty value is a region",
            piped(&[r#"{"a":""}"#, "{}"], "-c --field=a '^$'"),
            "1\n",
        ),
        row(
            "colour is on the bytes as they are",
            piped(&[r#"{"a":"\u00e9x"}"#], "--color=always --field=a é"),
            "{\"a\":\"\x1B[01;31m\x1B[K\\u00e9\x1B[m\x1B[Kx\"}\n",
        ),
        row(
            "--since works beside them",
            piped(
                &[r#"{"ts":1772361725,"a":1}"#, r#"{"ts":1772361825,"a":1}"#],
                "-c --since=@1772361800 --where=a=1 ''",
            ),
            "1\n",
        ),
    ]);
}

#[test]
fn a_condition_compares_text_or_numbers() {
    let lines = [
        "a=9007199254740993",
        "a=9007199254740992",
        "a=-1.5e1",
        "a=",
        "b=É",
    ];
    let count = |condition: &str, count: usize| {
        row(
            condition,
            piped(&lines, &format!("-c {condition} ''")),
            format!("{count}\n"),
        )
    };
    check([
        count("--where='a>9007199254740992'", 1),
        count("--where='a<=-15'", 1),
        count("--where=a=", 1),
        count("--where='a!='", 4),
        count("-i --where=b=é", 1),
        count("--where='a~^9' --where='a~2$'", 1),
        no_match(
            "a value that is no number",
            piped(&["a=1", "a=x"], "--where='a>1' ''"),
        )
        .says(":2: warning: 'x'"),
        refused("grep --where='a>b' '' /dev/null", "invalid condition"),
    ]);
}

#[test]
fn tables_as_people_save_them() {
    let rows = |text: &str| {
        row(
            format!("one row of {text}"),
            format!("printf '{text}' >f; grep -cx --field=city Paris f"),
            "1\n",
        )
    };
    check([
        rows(r#"\xEF\xBB\xBF"City";n\r\nParis;1\r\nRome;Paris\r\n"#),
        rows(r"sep=,\n\nn, city \n1\n2,Paris"),
        rows(r#"n, city\n"a, b", "Paris"\n"#),
        rows(r#"{"n":NaN,"city":"Paris"}\n"#),
        rows(r"city,city\nRome,Paris\n"),
        rows(r#"n|city\n5" disk|Paris\n"a\n1|Paris\n"|Rome\n"#),
        rows(r"\xFF\xFEc\0i\0t\0y\0\n\0P\0a\0r\0i\0s\0\n\0"),
        row(
            "a quote that never closes",
            r#"printf 'a\nx\n"x\nx\n' | grep --field=a x"#,
            "x\n",
        )
        .status(2)
        .says(":3: a quote"),
        refused(
            "{ echo -n '{\"a\":'; printf '[%.0s' {1..200}; echo; } | grep --field=a ''",
            ":1: a field is nested",
        ),
        no_match(
            "pretty JSON gets a hint",
            piped(&["{", r#"  "a": 1"#, "}"], "--field=a 1"),
        )
        .says("jq -c"),
        refused(
            "grep --field=a --replace=b c /dev/null",
            "--field cannot be used with --replace",
        ),
        refused("grep --separator=ab --field=1 c /dev/null", "--separator"),
    ]);
}

#[test]
fn a_header_goes_before_the_first_selected_line() {
    check([
        row(
            "it is no function's head too",
            r"printf 'a\n b\n' | grep -n --header --show-function b",
            "1-a\n2: b\n",
        ),
        row(
            "context that goes on from it beside functions makes no gap",
            r"printf 'a\nb\nc\n' | grep -n -B2 --header --show-function c",
            "1-a\n2-b\n3:c\n",
        ),
        row(
            "it is no part of a record",
            "seq 3 | grep -n --header --paragraph --passthru 3",
            "1-1\n2:2\n3:3\n",
        ),
        row(
            "no gap follows it",
            "seq 9 | grep -n -B1 --header=2 '[158]'",
            "1-1\n2-2\n4-4\n5:5\n--\n7-7\n8:8\n",
        ),
        row(
            "it is not context twice",
            "seq 3 | grep -B5 --header 3",
            "1\n2\n3\n",
        ),
        row(
            "a title is no header",
            piped(&["Title", "a,b", "1,2"], "--header --field=b 2"),
            "a,b\n1,2\n",
        ),
    ]);
}

/// Python's encoders write the values, which are then sought as they were.
#[test]
fn random_values_are_found_however_they_are_written() {
    const WRITERS: [&str; 4] = [
        "[print(json.dumps({'o': {'k': 'ab'}, 'k': v})) for v in values]",
        "[print(json.dumps({'k': [v], 'o': 'ab'}, ensure_ascii=False, separators=(',', ':'))) for v in values]",
        "csv.writer(sys.stdout).writerows([['o', 'k']] + [['a\\n,ab', v] for v in values])",
        "csv.writer(sys.stdout, delimiter=';', quoting=csv.QUOTE_ALL).writerows([['k', 'o']] + [[v, 'ab'] for v in values])",
    ];
    let case = |mut random: Random| {
        let value = |random: &mut Random| {
            String::from_iter(
                (0..=random.below(3)).map(|_| random.word("a b ab \" \\ / , ; é 😀 \t ␣")),
            )
        };
        let values = Vec::from_iter((0..40).map(|_| value(&mut random)));
        let sought = random.pick(&values);
        let count = values.iter().filter(|value| *value == sought).count();
        let command = format!(
            "python3 -Xutf8 -c \"import csv, json, sys; values = sys.argv[1:]; {}\" {} >f; export POSIX_GREP_BLOCK_SIZE={}
            grep -c --threads=3 --where=k={sought} '' f; cat f | grep -Fxo --field=k -e {sought}",
            random.pick(&WRITERS),
            Vec::from_iter(values.iter().map(|value| quoted(value))).join(" "),
            random.word("1 30 usual"),
            sought = quoted(sought),
        );
        row(
            "each is found",
            command,
            format!("{count}\n{}", format!("{sought}\n").repeat(count)),
        )
        .needs("python3")
    };
    check(Random::cases(40).map(case));
}
