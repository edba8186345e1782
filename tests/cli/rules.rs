//! `--show-pattern`, `--count-by` and `--except`. The model has their combinations with other options.

use crate::common::{check, no_match, refused, row};

const RULES: &str = r"printf '(?#aws)AKIA\\w{4}\n(?#jwt)(?i)eyJ\\w+\nnever\n' >rules; printf 'x\nEYJab AKIA1234\nAKIATEST\n' >f";

#[test]
fn the_patterns_that_match_are_named() {
    let scan = |behaviour: &str, options: &str, stdout: &str| {
        row(
            behaviour,
            format!("{RULES}; grep -Pf rules {options} f"),
            stdout,
        )
    };
    check([
        scan(
            "in the order given",
            "-n --show-pattern",
            "2:[aws][jwt]:EYJab AKIA1234\n3:[aws]:AKIATEST\n",
        ),
        scan(
            "each match by its own",
            "-o --show-pattern --except=TEST",
            "[jwt]:EYJab\n[aws]:AKIA1234\n",
        ),
        row(
            "an exception counts beyond the selected lines, where a pattern alone reaches there",
            r"printf 'ax\nb\n' | grep -P --multiline --show-pattern -e ax -e 'x\nb' --except=b",
            "[ax]:ax\n",
        ),
        row(
            "each line counts in a passage that only --and has joined",
            r"printf 'a\na\n' | grep -P --multiline --scope=file --count-by=pattern -e a --and='\na'",
            "2\ta\n",
        ),
        scan(
            "an excepted match names nothing",
            "--show-pattern --except='\\d' --except=TEST",
            "[jwt]:EYJab AKIA1234\n",
        ),
        scan(
            "zeros are counted",
            "--count-by=pattern",
            "2\taws\n1\tjwt\n0\tnever\n",
        ),
        row(
            "a match that a pattern alone passes over",
            "echo xaaa | grep -Eo --show-pattern -e 'a{2}' -e xa",
            "[xa]:xa\n[a{2}]:aa\n",
        ),
        row(
            "equal patterns are both named",
            "echo a | grep -Fx --show-pattern -e a -e a",
            "[a][a]:a\n",
        ),
        row(
            "names are bytes",
            r"printf '\xff\e\n' | grep -F --show-pattern $'\xff\e'",
            b"[\xFF\x1B]:\xFF\x1B\n",
        ),
        row(
            "beyond ASCII, in any case",
            "echo ÉTÉ | grep -iw --show-pattern -e été -e t",
            "[été]:ÉTÉ\n",
        ),
        row(
            "in a legacy charset",
            r"printf '\xa4\xa2\n' | grep --show-pattern $'\xa4\xa2'",
            b"[\xA4\xA2]:\xA4\xA2\n",
        )
        .locale("ja_JP.eucJP"),
        row(
            "under the name rg",
            "echo 'b a.' | rg -F -o -r X --show-pattern -e a. -e b",
            "[b]:X\n[a.]:X\n",
        ),
        refused(r"printf 'a\nb(\n' >r; grep -E --except-from=r a", "r:2:"),
        refused(
            "grep -v --show-pattern a",
            "-v cannot be used with --show-pattern",
        ),
        refused(
            "grep -c --count-by=file a",
            "--count-by cannot be used with -c",
        ),
    ]);
}

#[test]
fn a_long_list_counts_as_its_patterns_do_alone() {
    let lists = [
        ("-F", "%.0f1"),
        ("-Fw", "w%.0f"),
        ("-Fi", "W%.0f"),
        ("-E", "(^|x)w%.0f[0-4]"),
        ("-P", r"(?i)W%.0f\b|^y$"),
        ("-w --fuzzy", "w%.0fx"),
    ];
    check(lists.map(|(options, format)| {
        let alone = format!(r#"while read -r rule; do printf '%s\t%s\n' "$(grep {options} -ce "$rule" f)" "$rule"; done <list"#);
        let command = format!("seq -f '{format}' 100 300 >list; seq -f 'w%.0f x' 1 3 3000 >f; cmp <(grep {options} --count-by=pattern -f list f) <({alone})");
        row(format!("under {options}"), command, "")
    }));
}

#[test]
fn rules_whose_keys_are_in_every_line_count_as_they_do_alone() {
    let options = ["-P", "-Pi", "-P --crlf", "-P '--except=w7.*'"];
    check(options.map(|options| {
        let alone = format!(r#"while read -r rule; do printf '%s\t%s\n' "$(grep {options} -ce "$rule" f)" "$rule"; done <list"#);
        let list = r"{ seq -f 'w%.0f\d*,Build' 1 20; seq -f '%.0f,(?:Build|Make)$' 1 20; seq -f '(?:w1%.0f|w777).{0,3}Build' 1 20; seq -f 'w12.{0,3}(?:%.0f,Bu|xyz)' 1 20; printf '%s\n' '(\d)\1,' '^w[1-3]\b'; } >list";
        let command = format!("{list}; seq -f 'w%.0f,Build' 9000 >f; cmp <(grep {options} --count-by=pattern -f list f) <({alone})");
        row(format!("under {options}"), command, "")
    }));
}

#[test]
fn keys_are_counted_over_all_inputs() {
    check([
        row(
            "largest first, then in byte order",
            r"echo 'b a c' >f; echo c >g; grep --count-by=match '\w' f g",
            "2\tc\n1\ta\n1\tb\n",
        ),
        row(
            "a replacement is the key",
            r"printf 'u=a1\nu=a2\n' | grep -E --count-by=match --replace='\1' 'u=(.).'",
            "2\ta\n",
        ),
        row(
            "threads add up",
            "mkdir d; for i in $(seq 300); do echo a a >d/$i; done; POSIX_GREP_BLOCK_SIZE=9 grep -r --threads=3 --count-by=match a d",
            "600\ta\n",
        ),
        row(
            "files without a line are left out",
            r"echo x >a; printf 'x\nx\n' >b; : >c; grep -Z --count-by=file x a b c",
            "2\tb\x001\ta\0",
        ),
        row(
            "groups of one block do not reach the next",
            r"printf 'A ab\r\nbA\r\n b a\r\n' >f; POSIX_GREP_BLOCK_SIZE=3 grep -no '\(b\)' --not=z --except=a --replace='\1' f",
            "1:b\n2:b\n3:b\n",
        ),
        no_match(
            "a line whose matches are all excepted does not match",
            "echo foobar | grep foo --except=ob",
        ),
        row(
            "an exception is never fuzzy",
            r"printf 'separate\nseperate\n' | grep -w --fuzzy separate --except=separate",
            "seperate\n",
        ),
    ]);
}
