//! Patterns and inputs that stall or exhaust other greps.

use crate::common::{check, refused, row};

#[test]
fn hard_patterns() {
    check([
        row(
            "nested stars take linear time",
            r"head -c 1000000 /dev/zero | tr '\0' a | grep -cE '^(a|aa)*(a*)*[^a]'",
            "0\n",
        )
        .status(1),
        row(
            "a match of ten megabytes",
            r"{ head -c 10000000 /dev/zero | tr '\0' a; echo b; } | grep -oE '(a|aa)+b' | wc -c",
            "10000002\n",
        ),
        row(
            "groups in a long ambiguous match",
            r"{ head -c 100000 /dev/zero | tr '\0' a; echo b; } | grep -E --replace='\1' '(a|aa)+b'",
            "aa\n",
        ),
        row(
            "a back-reference repeats over a long line",
            r"{ head -c 5000000 /dev/zero | tr '\0' a; echo; } | grep -c '^\(.\)\1*$'",
            "1\n",
        ),
        row(
            "a back-reference to nested stars",
            r"{ printf 'a%.0s' {1..100}; echo cb; } | grep -c '^\(a*\)*\1b'",
            "0\n",
        )
        .status(1),
        row(
            "several optional back-references",
            r"echo a | grep -cE '(.?)(.?)(.?)\3\2\1'",
            "1\n",
        ),
        row(
            "large counted gaps",
            r"echo 'one phrase here.' | grep -o '[^.]\{0,900\}phrase[^.]\{0,900\}\.'",
            "one phrase here.\n",
        ),
        row(
            "the largest count",
            r"head -c 32767 /dev/zero | tr '\0' a | grep -cxE 'a{32767}'",
            "1\n",
        ),
        row(
            "a million words",
            "seq 1000000 >p; seq 999999 1000002 | grep -vwf p",
            "1000001\n1000002\n",
        ),
        row(
            "twenty thousand expressions",
            r"seq 20000 | sed 's/.*/^id&[a-z]+$/' >p; printf 'id777x\nid777\n' | grep -Ef p",
            "id777x\n",
        ),
        row(
            "a thousand nested groups",
            r#"printf '%s' "$(printf '(%.0s' {1..1000})a$(printf ')%.0s' {1..1000})" >p; echo a | grep -Ef p"#,
            "a\n",
        ),
        row(
            "short matches beside a long failure",
            r"{ head -c 300000 /dev/zero | tr '\0' a; echo; } | grep -oE 'a|a*b' | wc -l",
            "300000\n",
        ),
        row(
            "strings beside a pattern that looks far ahead",
            r"{ seq 1000 1200 | sed s/^/y/; echo xaaaa; echo 'a.*z'; } >p; { yes xaaaa | head -n 300000 | tr -d '\n'; echo z; } | grep -of p | wc -l",
            "300000\n",
        ),
        row(
            "atomic groups and look-around on a long line",
            r"{ head -c 300000 /dev/zero | tr '\0' a; echo xb; } | grep -cP '(?>a*)b(?<!xb)|(?=a*x)ab'",
            "0\n",
        )
        .status(1),
        row(
            "a very long string that nearly matches",
            r"{ head -c 300000 /dev/zero | tr '\0' a; echo b; } >p; head -c 3000000 /dev/zero | tr '\0' a | grep -cFf p",
            "0\n",
        )
        .status(1),
        row(
            "a long count that nearly matches",
            r"{ head -c 3000000 /dev/zero | tr '\0' a; echo b; } | grep -cE 'a{9999}b'",
            "1\n",
        ),
        row(
            "a hundred thousand back-references",
            r"{ printf '(a)'; yes '\1' | head -n 100000 | tr -d '\n'; } >p; echo aa | grep -cEf p",
            "0\n",
        )
        .status(1),
        row(
            "groups of a thousand nested repeats",
            r"printf '(%.0s' {1..1000} >p; printf a >>p; printf ')+%.0s' {1..1000} >>p; echo aa | grep -E --replace='\99' -f p",
            "aa\n",
        ),
        row(
            "deep nesting on a small stack",
            r"printf '(a|b%.0s' {1..1499} >p; printf 'c)+%.0s' {1..1499} >>p; ulimit -s 512; echo a | grep -oPf p",
            "a\n",
        ),
    ]);
}

#[test]
fn refusals() {
    check([
        refused("grep -E 'a{32768}' /dev/null", "32767"),
        refused(
            "grep -E '((a{30000}b){30000}c){30000}' /dev/null",
            "too big",
        ),
        refused(
            r"head -c 1000000 /dev/zero | tr '\0' '(' >p; grep -Ef p /dev/null",
            "nest",
        ),
        refused("echo a | grep -P '(?R)'", "recurs"),
        refused(
            r"{ printf a; head -c 100000 /dev/zero | tr '\0' '*'; } >p; grep -f p /dev/null",
            "1500 levels",
        ),
        refused(
            r"head -c 100000 /dev/zero | tr '\0' '(' >p; grep -Pf p /dev/null",
            "1500 levels",
        ),
        row(
            "the backtracking limit is an error, and the next file is searched",
            r"{ echo xx; seq 999 | tr -d '\n'; echo yx; echo xx; } >f; echo xx >g; grep '^x\|\(.*\)\(.*\)\(.*\)\(.*\)\4\3\2\1zz*\|\(..*\)\(..*\)\(..*\).*\7\6\5\5x' f g",
            "f:xx\ng:xx\n",
        )
        .status(2)
        .says("grep: f:2: the pattern exceeds the backtracking limit"),
    ]);
}

#[test]
fn large_input() {
    check([
        row(
            "a line of 400 megabytes",
            r"{ head -c 400000000 /dev/zero | tr '\0' a; echo b; } | grep -c 'ab$'",
            "1\n",
        ),
        refused(r"ulimit -v 400000; tr '\0' a </dev/zero | grep b", "memory"),
        row(
            "a file of three gigabytes",
            "truncate -s 3G f; echo needle >>f; grep -c needle f",
            "1\n",
        )
        .needs("truncate"),
        row(
            "a tree 3,000 levels deep",
            r#"perl -e 'for (1..3000) { mkdir "deep"; chdir "deep" } open F, ">f"; print F "a\n"'; ulimit -n 64; grep -rh a deep; rm -r deep"#,
            "a\n",
        )
        .needs("perl"),
        row(
            "threads keep the order in a large file",
            "seq 3000000 >f; grep -n 7 f | cksum >a; grep --threads=1 -n 7 f | cksum | cmp - a && echo same",
            "same\n",
        ),
    ]);
}

#[test]
fn a_line_that_is_too_much_ends_its_input() {
    // The pattern fails on a line with a y, and at no cost.
    let fails = |behaviour: &str, arguments: &str, stdout: &str, cause: &'static str| {
        row(
            behaviour,
            format!(r"p='x|y((?1))'; printf '%s\n' 1 2 x 4 y x 7 >f; grep -P {arguments} f; echo $?; POSIX_GREP_BLOCK_SIZE=2 grep -P {arguments} f 2>&1"),
            format!("{stdout}2\n{stdout}grep: {cause}: the pattern recurses without end\n"),
        )
        .status(2)
        .says(cause)
    };
    check([
        fails("the error has its number", r#""$p""#, "x\n", "f:5"),
        fails("context stops before it", r#"-A9 "$p""#, "x\n4\n", "f:5"),
        fails("so does -v", r#"-v "$p""#, "1\n2\n4\n", "f:5"),
        fails(
            "it may be too much for --and",
            r#". --and="$p""#,
            "x\n",
            "f:5",
        ),
        fails("or for --not", r#". --not="$p""#, "1\n2\n4\n", "f:5"),
        fails(
            "or while the file is judged",
            ". --scope=file --not='y((?1))'",
            "",
            "f",
        ),
    ]);
}

#[test]
fn look_around_needs_no_budget() {
    let counts = |unit: &str, end: &str, arguments: &str, count: usize| {
        let script = format!(
            r"{{ yes '{unit}' | head -n 500000 | tr -d '\n'; echo '{end}'; }} >f; grep -P {arguments} f | wc -l"
        );
        row(arguments, script, format!("{count}\n"))
    };
    check([
        counts("ab ", "z", r"-o '\b\w+(?=.*z$)(?<!q.*)'", 500_000),
        counts(
            r#"a,"b","#,
            "",
            r#"-o ',(?=(?:[^"]*"[^"]*")*[^"]*$)'"#,
            1_000_000,
        ),
        counts("a", "", r"-o '(?<=^a*(?!a*b))(a)' --replace='\1'", 500_000),
        counts("a", "b", r"-o '.*a(?!a|b$)x|b'", 1),
        counts("a", "b", r"-o '(?<=^a*)a*?\K(?=a*b)a'", 500_000),
    ]);
}

#[test]
fn backtracking_that_is_long_but_ends() {
    check([
        row(
            "a line that comes twice",
            r"{ seq -f 'line %.0f of some text' 2000; echo 'line 7 of some text'; } | grep -Pzo '(?m)^(.+)$(?=[\s\S]*^\1$)' | tr '\0' '\n'",
            "line 7 of some text\n",
        ),
        row(
            "no word twice",
            r"seq -f 'w%.0f' -s ' ' 5000 | grep -cP '\b(\w+)\b.*\b\1\b'",
            "0\n",
        )
        .status(1),
        row(
            "a stray brace",
            r"{ echo '{'; yes '{ a { b } }' | head -30000; } | grep -cP --multiline '\{(?:[^{}]++|(?R))*\}'",
            "30000\n",
        ),
        row(
            "across lines, an error keeps what came before",
            r"printf 'x\na\nb\ny\nx\n' | grep -nP --multiline 'x\n|y((?1))'",
            "1:x\n",
        )
        .status(2)
        .says(":4: the pattern recurses"),
    ]);
}
