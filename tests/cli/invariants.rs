//! What must hold between options, whatever the right answer is. Unlike the model's, these inputs
//! have many blocks, byte-order marks, text beyond ASCII and late NULs, and the patterns are of
//! every kind.

use std::fs;

use tempfile::NamedTempFile;

use crate::common::{Random, check, find_tool, quoted, row};
use crate::patterns::{EXTENDED, PERL};

/// A script that makes the file `f` and defines two commands with random options: `plain`, and
/// `search`, which never fails for lack of a match.
fn setup(random: &mut Random, has_late_nul: bool) -> String {
    let (syntax, grammar) = *random.pick(&[("-E", EXTENDED), ("-P", PERL)]);
    let mut options = vec![syntax.to_owned()];
    let is_multiline = random.chance(2);
    let pattern = |random: &mut Random| {
        let mut pattern = grammar.pattern(random, 1);
        if is_multiline {
            pattern += &random.word(r"\n \n? \n\w* [^\n]*\n ");
        }
        quoted(&pattern)
    };
    options.push(format!("-e {}", pattern(random)));
    options.extend(is_multiline.then(|| "--multiline".into()));
    for condition in ["--and", "--not"] {
        options.extend(
            random
                .chance(5)
                .then(|| format!("{condition}={}", pattern(random))),
        );
    }
    for option in ["--scope=file", "--crlf", "-i", "-w", "-m1", "-m5"] {
        options.extend(random.chance(6).then(|| option.into()));
    }
    let end = random.word(r"\n \n \r\n");
    let words = "a a b b c ab A ␣ - 1 é $ $ $";
    let text: String = (0..1 + random.below(150))
        .map(|_| random.word(words).replace('$', &end))
        .collect();
    let mark = if random.chance(8) {
        r"\xEF\xBB\xBF"
    } else {
        ""
    };
    let tail = if has_late_nul && random.chance(4) {
        r"; seq 9000; printf 'ab\0a\nb\n'"
    } else {
        ""
    };
    format!(
        r#"{{ printf -- '{mark}{text}'{tail}; }} >f; plain() {{ grep -s {} "$@" 2>>errors; }}; search() {{ plain "$@" || [ $? = 1 ]; }}"#,
        options.join(" ")
    )
}

/// Runs `script` after many random setups. It must print nothing.
fn holds(
    behaviour: &str,
    has_late_nul: bool,
    tool: &'static str,
    script: impl Fn(&mut Random) -> String,
) {
    if find_tool(tool).is_none() {
        return;
    }
    let statuses = NamedTempFile::new().unwrap();
    let case = |mut random: Random| {
        let setup = setup(&mut random, has_late_nul);
        // Status 2 is for the few random patterns that are invalid, or too costly to backtrack. The
        // count goes to a file, since a search into /dev/null would stop at the first match.
        let script = format!(
            "{setup}\nplain -c f >count; status=$?; echo $status >>{}
            if [ $status != 2 ]; then {}; fi; sed -n /panicked/p errors",
            quoted(statuses.path().to_str().unwrap()),
            script(&mut random)
        );
        row(behaviour, script, "")
    };
    check(Random::cases(60).map(case));
    let statuses = fs::read_to_string(statuses).unwrap();
    let [selecting, empty, refused] =
        ["0", "1", "2"].map(|status| statuses.lines().filter(|&own| own == status).count());
    assert_eq!(selecting + empty + refused, statuses.lines().count());
    assert!(
        selecting > empty + refused,
        "{selecting} searches select a line, {empty} none, and {refused} are refused"
    );
}

fn template(random: &mut Random) -> String {
    format!(
        "--replace={}",
        quoted(&random.word(r"X  <&> \n &\n x\ny \1 \2\1 é"))
    )
}

#[test]
fn the_three_ways_to_edit_give_the_same_text() {
    holds(
        "--passthru, --in-place and --diff agree",
        false,
        "patch",
        |random| {
            format!(
                r#"edit() {{ search {} "$@"; }}; cp f edited; cp f patched; edit --in-place edited
            edit --diff patched >diff; [ ! -s diff ] || patch -sp0 --binary <diff; cmp edited patched
            [ "$(tail -c1 f | wc -l)" = 1 ] || echo >>edited; edit --passthru f | cmp - edited"#,
                template(random)
            )
        },
    );
}

#[test]
fn replacing_a_match_by_itself_changes_nothing() {
    holds("--replace='&' changes nothing", true, "cmp", |_| {
        "cmp <(search -n --replace='&' f) <(search -n f); search --diff --replace='&' f
        cp f g; was=$(stat -c %i g); search --in-place --replace='&' g; cmp f g; [ $(stat -c %i g) = $was ]"
            .into()
    });
}

#[test]
fn the_count_is_that_of_the_lines_printed() {
    holds(
        "-c counts the lines that are printed",
        false,
        "diff",
        |random| {
            let invert = random.word("-v  ");
            format!("diff <(search -c {invert} f) <(search {invert} f | wc -l)")
        },
    );
}

#[test]
fn json_and_text_say_the_same() {
    holds(
        "--json has the lines and matches of the text",
        false,
        "jq",
        |random| {
            format!(
                r#"more='{}'; search $more --json f >json
            diff <(jq -j '.data.lines.text // empty | sub("(?<c>[^\n])\\z"; "\(.c)\n")' json) <(search $more --no-group-separator f)
            diff <(jq -r '.data.submatches[]?.match.text | select(. != "") | rtrimstr("\n")' json) <(search $more --no-group-separator -o f)"#,
                random.word("-v -C1 -v␣-A1  ")
            )
        },
    );
}

#[test]
fn blocks_threads_pipes_and_files_agree() {
    holds(
        "how the input is read changes nothing",
        true,
        "cmp",
        |random| {
            let output = random.word("-n -c -on -v␣-C2 -nB3 -o␣--heading␣-H --passthru␣-n --diff --color=always␣--column -I␣-c");
            let template = if output == "--diff" || random.chance(3) {
                template(random)
            } else {
                String::new()
            };
            format!(
                r#"show() {{ search {output} {template} --label=f "$@"; }}; show f >usual; export POSIX_GREP_BLOCK_SIZE={}
            show --threads=3 f | cmp - usual; cat f | show --threads=3 | cmp - usual; show --threads=1 <f | cmp - usual"#,
                random.word("1 7 64 5000")
            )
        },
    );
}

#[test]
fn after_an_error_the_file_is_the_old_one_and_is_not_reported() {
    holds(
        "an error leaves the file, and nothing is printed",
        true,
        "strace",
        |random| {
            let fault = random
                .word("fsync:error=EIO fchmod:error=EPERM linkat:error=ENOSPC /rename:error=EXDEV");
            format!(
                r#"cp f old; ours=$(command -v grep); grep() {{ strace -fo /dev/null -e inject={fault} "$ours" "$@"; }}
            if ! search {} --in-place {} f >report; then cat report; fi; cmp old f; ls -A | sed -n /^\\./p"#,
                template(random),
                random.word("-l -c --diff")
            )
        },
    );
}

#[test]
fn a_limit_leaves_the_start_of_the_output() {
    holds(
        "--max-total and --max-output only cut the output",
        false,
        "cmp",
        |random| {
            let output = random.word("-n -c -l -L -on -v␣-C2 -nB3 --heading␣-H --passthru --color=always --vimgrep --paragraph --header");
            let limit = random.word("--max-total=0 --max-total=1 --max-total=4 --max-output=0 --max-output=9 --max-output=70");
            format!(
                r#"cp f g; : >h; search {output} f h g >all; : >errors; POSIX_GREP_BLOCK_SIZE={} search --threads=3 {output} {limit} f h g >start
            head -n $(wc -l <start) all | cmp - start
            if cmp -s all start; then [[ '{output}' = -on || $(<errors) != *'there is more'* ]]; else [[ $(<errors) = *'there is more'* ]]; fi || echo wrongly said"#,
                random.word("1 64 usual")
            )
        },
    );
}

#[test]
fn merging_and_headers_keep_every_selected_line() {
    holds(
        "--merge only reorders, and --header only adds",
        false,
        "sed",
        |_| {
            r#"sed 's/^/1000000009 /' f >late; sed 's/^/1000000001 /' f >early
        cmp <(search -n --merge late early) <(search -n early late)
        { echo; cat late; } >headed; search -n --header headed >out
        [ ! -s out ] || [ "$(head -1 out)" = 1- ] || echo no header; sed -n '2,${/^1[-:]/p}' out"#
                .into()
        },
    );
}
