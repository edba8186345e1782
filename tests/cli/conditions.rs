//! `--and`, `--not` and `--scope`, with pipelines of plain searches as the oracle.

use crate::common::{Random, check, refused, row};

#[test]
fn on_lines() {
    let file = r"printf 'a b\nb a\na b c\na\n' >f";
    check([
        row(
            "every --and and no --not must match",
            format!("{file}; grep -n a --and=b --not=c f"),
            "1:a b\n2:b a\n",
        ),
        row(
            "a line that only --and selects has a column, though nothing on it is replaced",
            r"printf 'b\na\n' | grep --column --scope=file --replace=c b --and=a",
            "1:1:c\n2:1:a\n",
        ),
        row(
            "a match that ends a line does not hide an empty one that starts the next",
            r"printf 'a\nab\n' | grep --column -E --multiline '^' --and='b|\n'",
            "1:1:a\n2:1:ab\n",
        ),
        row(
            "-v inverts the whole",
            format!("{file}; grep -vn a --and=b --not=c f"),
            "3:a b c\n4:a\n",
        ),
        row(
            "conditions are read like the main patterns, and -o shows them",
            "echo 'Disk FULL on sda' | grep -iwo full --and=disk --not=sd",
            "Disk\nFULL\n",
        ),
        row(
            "--replace changes only the main matches",
            "echo a b | grep --replace=X a --and=b",
            "X b\n",
        ),
        row(
            "-m counts selected lines",
            format!("{file}; grep -m1 a --and=c f"),
            "a b c\n",
        ),
        refused("grep -E a --and='(' /dev/null", "unmatched ("),
    ]);
}

#[test]
fn on_files() {
    let files = r"printf 'a\nx\nb\n' >both; echo a >one; printf 'a\nb\nc\n' >all";
    check([
        row(
            "a file that passes shows main and --and lines",
            format!("{files}; grep -n --scope=file a --and=b --not=c one both all"),
            "both:1:a\nboth:3:b\n",
        ),
        row(
            "one that fails has no selected line",
            format!("{files}; grep -L --scope=file a --and=b one both; grep -c --scope=file a --not=c all"),
            "one\n0\n",
        )
        .status(1),
        row(
            "the last line of a pipe can decide",
            "seq 999999 | grep -x --scope=file 1 --and=999999; seq 999999 | grep -x --scope=file 1 --not=999999",
            "1\n999999\n",
        )
        .status(1),
        row(
            "a long pipe is not held in memory",
            "seq 999999 >f; for n in {1..40}; do cat f; done | (ulimit -v 150000; grep --threads=1 --scope=file . --not=x) | wc -l",
            "39999960\n",
        ),
        refused("grep --scope=page a", "use one of line, file"),
    ]);
}

#[test]
fn random_conditions_agree_with_pipelines() {
    check(Random::cases(60).flat_map(|mut random| {
        let [main, and, not] =
            [(); 3].map(|()| random.word(r"1 2 37 ^5 9$ 1.*1 [2-4]{3} (.)\1 0|77 x ."));
        let size = random.word("64 999 99999");
        let start = format!(
            "seq {} >f; ours() {{ POSIX_GREP_BLOCK_SIZE={size} grep -E '{main}' --and='{and}' --not='{not}' \"$@\"; }}",
            random.word("9 99 30000")
        );
        [
            row(
                "lines are those of a pipeline",
                format!("{start}; diff <(ours f) <(grep -E '{main}' f | grep -E '{and}' | grep -vE '{not}')"),
                "",
            ),
            row(
                "files are those that three searches pass",
                format!("{start}; diff <(cat f | ours --scope=file) <(grep -qE '{main}' f && grep -qE '{and}' f && ! grep -qE '{not}' f && grep -E -e '{main}' -e '{and}' f)"),
                "",
            ),
        ]
    }));
}

#[test]
fn beside_other_options() {
    check([
        row(
            "under -a a NUL ends no line for --scope=file",
            r"printf 'a\0b\nc\n' | grep -ac --scope=file c --not=^b",
            "1\n",
        ),
        row(
            "passages are the main pattern's, even if a condition is rarer",
            r"{ yes $'a\nb' | head -n 99999; echo b z; } | grep --multiline 'a\nb' --and=z",
            "a\nb z\n",
        ),
    ]);
}
