//! `--max-total` and `--max-output`. That they only cut the output is one of the invariants.

use crate::common::{check, refused, row};

#[test]
fn a_limit_ends_the_whole_search() {
    check([
        row("nothing is said if nothing more is there", "seq 2 | grep --max-total=2 --max-output=4 .", "1\n2\n"),
        row("it counts over all files", "seq 2 | tee a >b; grep --max-total=3 . a b", "a:1\na:2\nb:1\n").says("--max-total"),
        row("the last context is shown", "seq 9 | grep -A1 --max-total=1 '[26]'", "2\n3\n").says("there is more"),
        row("a cut in the first context is a success", "seq 100 109 | grep -B3 --max-output=4 105", "102\n").says("--max-output"),
        row("an endless input is left", "yes | grep --max-output=5 y", "y\ny\n").says("--max-output"),
        row("it follows the order of --merge", "printf '100000000%s\\n' 3 1 2 | grep --merge --max-total=1 .", "1000000001\n").says("--max-total"),
        row("JSON is closed", "seq 99 | grep --json --max-total=2 . | jq -r '[.type, .data.stats.matches // empty] | join(\" \")'", "begin\nmatch\nmatch\nend 2\nsummary 2\n").says("--max-total").needs("jq"),
        refused("grep --max-total=-1 a /dev/null", "--max-total"),
        refused("grep --max-output=1X a /dev/null", "--max-output"),
        refused("grep --max-total=1 --count-by=file a /dev/null", "cannot be used with --count-by"),
        refused("grep --max-output=1 --diff --replace=b a /dev/null", "cannot be used with --diff"),
    ]);
}
