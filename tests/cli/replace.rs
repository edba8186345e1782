//! --replace and --passthru.

use crate::common::{check, no_match, refused, replaces, row};

#[test]
fn templates() {
    check([
        row(
            "& is the match",
            r"printf 'x abc abc\nno\n' | grep --replace='+&' abc",
            "x +abc +abc\n",
        ),
        row(
            "groups can be swapped",
            r"echo aabb | grep --replace='\2\1' '^\(a*\)\(b*\)'",
            "bbaa\n",
        ),
        row(
            "escapes in a template",
            r"echo aabb | grep --replace='\\\1\&\2\0' '^\(a*\)\(b*\)'",
            "\\aa&bbaabb\n",
        ),
        row(
            "swapping arguments",
            r"echo 'foo(1,*bar);' | grep --replace='foo(\2, \1)' 'foo(\([^,]*\),\([^)]*\))'",
            "foo(*bar, 1);\n",
        ),
        row(
            "swapping arguments that hold parentheses",
            r"echo 'foo(1,(*bar)+2);' | grep -E --replace='foo(\2, \1);' 'foo\(([^,]*),([^;]*)\);'",
            "foo((*bar)+2, 1);\n",
        ),
        row(
            "whole words only",
            r"echo 'Ptr aPtr Proc' | grep --replace='Q\1' '\<P\([A-Za-z0-9]*\)\>'",
            "Qtr aPtr Qroc\n",
        ),
        row(
            "a backslash before a letter",
            r#"echo 'say("hi")' | grep -E --replace='"\\p\1"' '"(.*)"'"#,
            "say(\"\\phi\")\n",
        ),
        row(
            "-o prints only the replacements",
            r"echo 'a=1 b=2' | grep -noE --replace='\2\t\1' '(.)=(.)'",
            "1:1\ta\n1:2\tb\n",
        ),
        row(
            "--passthru prints the other lines",
            r"printf 'a\nb\n' | grep --passthru --replace=X b",
            "a\nX\n",
        ),
        row(
            "--passthru without a match",
            "echo a | grep --passthru --replace=X b",
            "a\n",
        )
        .status(1),
        row(
            "an empty template deletes",
            "echo a.b | grep -F --replace= .",
            "ab\n",
        ),
        row(
            "empty matches are replaced as in sed",
            "echo baac | grep --replace=- 'a*'",
            "-b-c-\n",
        ),
        row(
            "at most two digits name a group",
            r"echo ab | grep -P --replace='\011[\11][\7]' '(a)'",
            "a1[][]b\n",
        ),
    ]);
}

#[test]
fn posix_groups() {
    check([
        row(
            "the first group takes all it can",
            r"echo abcdef | grep --replace='[\1]' '^\(.*\).*'",
            "[abcdef]\n",
        ),
        row(
            "POSIX groups are longest from the left",
            r"echo abcd | grep -E --replace='\1,\2,\3' '(a|ab)(c|bcd)(d*)'",
            "ab,c,d\n",
        ),
        row(
            "a repeated group reports its last pass",
            r"echo ab | grep -E --replace='\1,\2,\3' '((a)|(b))+'",
            "b,,b\n",
        ),
        row(
            "Perl's groups are the first found",
            r"echo abcd | grep -P --replace='\1,\2,\3' '(a|ab)(c|bcd)(d*)'",
            "a,bcd,\n",
        ),
        refused(r"echo a | grep --replace='x\' a", "ends in a backslash"),
        replaces("-E", "(a*)*(x)", r"[\1]", "x", "[]"),
        replaces(
            "-E",
            r"^(((a*)b?)(a*))\2",
            r"\1,\2,\4;",
            "aaba",
            "aa,,aa;ba",
        ),
        replaces("-E", r"(((a*).+){,2}a)\3", r"\2,\3;", "ababa", "abab,;"),
        replaces("-E", "(a*){2}(x)", r"[\1]", "ax", "[]"),
        replaces("-E", "(a|ab|c|bcd)*(d*)", r"\1,\2", "ababcd", "bcd,"),
        replaces("-E", r"(a|ab)(c|bc)\2?", r"\1,\2", "abc", "ab,c"),
        row(
            "each pattern has its own groups",
            r"echo 'ab cd' | grep -E --replace='<\1>' -e 'a(b)' -e '(c)d'",
            "<b> <c>\n",
        ),
    ]);
}

#[test]
fn with_other_options() {
    check([
        row(
            "context is not replaced",
            "seq 3 | grep -n -C1 --replace=X '[2]'",
            "1-1\n2:X\n3-3\n",
        ),
        row(
            "-v replaces nothing",
            "seq 3 | grep -v -B1 --replace=X 1",
            "1\n2\n3\n",
        ),
        row(
            "--passthru goes on after -m",
            "seq 3 | grep -n --passthru -m1 --replace=X .",
            "1:X\n2-2\n3-3\n",
        ),
        row(
            "\\n is a newline under -z too",
            r"printf 'a\nb\0' | grep -z --replace='\n&' b",
            "a\n\nb\0",
        ),
        row(
            "a replacement is coloured",
            "echo ab | GREP_COLORS=ne:mt=1 grep --color=always --replace=X b",
            "a\x1B[1mX\x1B[m\n",
        ),
        row(
            "a mark and a CR stay outside the match",
            r"printf '\xef\xbb\xbfa\r\n' | grep --crlf --replace='<&>' '^.*$'",
            "\u{FEFF}<a>\r\n",
        ),
        replaces("-P", r"k=\K\d", "N", "k=1 k=2", "k=N k=N"),
        replaces("-G", r"\b", "|", "é b", "|é| |b|"),
        no_match(
            "--passthru says that it left a binary file",
            r"printf 'a\0\n' | grep --passthru b",
        )
        .says("binary file is not passed through"),
    ]);
}
