//! Perl-style patterns.

mod common;

use common::{check, finds, quoted, refused, row};

#[test]
fn core() {
    check([
        row("echo abcd | grep -oP 'a|ab|abc'", "a\n"),
        row("echo '<a><b>' | grep -oP '<.+?>'", "<a>\n<b>\n"),
        row(r"echo 'id=42 n=7' | grep -oP 'id=\K\d+'", "42\n"),
        row(r"printf 'a\0b\n' | grep -cP 'a\x{0}b'", "1\n"),
        row(r"printf 'a b\tc\n' | grep -cP 'a\040b\11c'", "1\n"),
        row(
            r"echo abcdefghijj | grep -P '(a)(b)(c)(d)(e)(f)(g)(h)(i)(j)\10'",
            "abcdefghijj\n",
        ),
        row(
            "echo 'ab12_é' | grep -oP '[[:^digit:]]+'; echo 'a_1 é' | grep -oP '[[:word:]]+|[^[:ascii:]]'",
            "ab\n_é\na_1\né\n",
        ),
        row(
            r"echo 'red red' | grep -P '(?:(red|white)) (?#same again)\1'",
            "red red\n",
        ),
        row(
            r"printf 'aBc\naBC\nC\n' | grep -xP '(a(?i)b|c)c?'",
            "aBc\nC\n",
        ),
        row(
            r"printf 'FOObar\nFOOBAR\n' | grep -P '(?i:foo)(?-i:bar)'",
            "FOObar\n",
        ),
        row("echo ab | grep -P '(?x) a  b  # both'", "ab\n"),
        row(
            r"printf 'a\nb\n' | grep -zoP '(?s)\Aa.b\Z'; printf 'a\nb\n' | grep -zoP '(?m)^b$'",
            "a\nb\0b\0",
        ),
        row(
            r"echo 'x; y foobar foo' | grep -oP '\w+(?=;)|foo(?!bar)'",
            "x\nfoo\n",
        ),
        row(
            r"printf '123foo\n999foo\n' | grep -P '(?<=\d{3})(?<!999)foo'",
            "123foo\n",
        ),
        row("echo 'abcx abdex' | grep -oP '(?<=abc|abde)x'", "x\nx\n"),
        row(
            r"printf 'red car\nblue car\n' | grep -oP '((blue)|(red))(?(2) car)?'",
            "red\nblue car\n",
        ),
        row(
            r"printf '123 is odd\n9 is even\n8 is even\n' | grep -P '\d+(?(?<=[13579]) is odd| is even)'",
            "123 is odd\n8 is even\n",
        ),
        row(r"echo 1234 | grep -cP '(?>\d+)4|\d++4'", "0\n").status(1),
        row(
            r"echo 'f(a(b)c) (d' | grep -oP '\(((?>[^()]+)|(?R))*\)'",
            "(a(b)c)\n",
        ),
        row(
            r"echo 'ab-ab [x[y]]' | grep -oP '(?<w>\w+)-\k<w>|(\[(?:\w|(?2))*\])'",
            "ab-ab\n[x[y]]\n",
        ),
        row(
            r"echo 'a.b Привет' | grep -oP '\Qa.b\E|\p{Lu}\p{Cyrillic}+'",
            "a.b\nПривет\n",
        ),
        row(
            r#"echo 'a "b" c' | grep -oP '".*?"(*SKIP)(*FAIL)|\w'"#,
            "a\nc\n",
        ),
        row("echo 'ab abc' | grep -owP 'ab|abc'", "ab\nabc\n"),
        refused("grep -P '(?<=a+)b' /dev/null", "grep: "),
        refused("grep -P '(a' /dev/null", "grep: "),
        row(r"printf 'a1\nb\nc\n' | grep -P -e '\d' -e c", "a1\nc\n"),
        row(
            r"printf 'a%.0s' {1..200} | grep -cP '(\D+|<\d+>)*[!?]'",
            "0\n",
        )
        .status(1),
        row(
            r"{ printf 'a%.0s' {1..200}; echo '!'; } | grep -cP '^(\w+\s?)*(?=;|$)'",
            "0\n",
        )
        .status(1),
    ]);
}

#[test]
fn modern_constructs() {
    let perl = |pattern: &str, line: &str, matches: &[&str]| finds("-P", pattern, line, matches);
    check([
        perl(r"a{2,}?|b??c", "aaabc", &["aa", "bc"]),
        perl(r"(?U)a+b+?", "aabb", &["aabb"]),
        perl(r"(?:ab)*+ab", "abab", &[]),
        perl(r"\G\d", "12a3", &["1", "2"]),
        perl(r"a\Q*\E+[\Q]\E]", "a**]", &["a**]"]),
        perl(r"\h\v\R\N\cA\e", " \x0B\rx\x01\x1B", &[" \x0B\rx\x01\x1B"]),
        perl(r"\X", "e\u{301}🇫🇷x", &["e\u{301}", "🇫🇷", "x"]),
        perl(r"\o{101}\N{U+e9}\x{4e2d}", "Aé中", &["Aé中"]),
        perl(
            r"(?P<a>.)(?'b'.)(?P=a)\k'b'\k{a}\g{b}\g1\g-1\g{-2}",
            "xyxyxyxyx",
            &["xyxyxyxyx"],
        ),
        perl(
            r"(?<n>\d)(?&n)(?P>n)\g<n>\g'1'(?-1)(?+1)(x)",
            "123456xx",
            &["123456xx"],
        ),
        perl(
            r"(?(DEFINE)(?<byte>25[0-5]|1?\d?\d))\b(?&byte)\.(?&byte)\b",
            "1.256 10.255",
            &["10.255"],
        ),
        perl(r"(?|(a)|(b))\1", "ab bb", &["bb"]),
        perl(r"(?J)(?:(?<n>a)|(?<n>b))\k<n>", "ab bb", &["bb"]),
        perl(r"(?n)(a)(?<x>b)\1", "aba abb", &["abb"]),
        perl(r"(?:\2b|(a)(c))+", "accb", &["accb"]),
        perl(r"^((.)(?1)\2|.?)$", "abcba", &["abcba"]),
        perl(r"<(?(R)b|a)(?R)?>", "<a<b>> <a<a>>", &["<a<b>>", "<a>"]),
        perl(r"(?<q>')?\w+(?(<q>)')", "'a' b", &["'a'", "b"]),
        perl(r"(a)(?<=\1)b", "ab", &["ab"]),
        perl(
            r"\p{Greek}+|\P{^Nd}|\p{sc=Han}|\p{Old_Italic}",
            "αβ 1 中 𐌀 x",
            &["αβ", "1", "中", "𐌀"],
        ),
        perl(r"\w+", "café", &["caf"]),
        perl(r"(*UCP)\b\w+\s\d\b", "café\u{A0}٣", &["café\u{A0}٣"]),
        perl(r"(?i)k\x{df}", "\u{212A}\u{1E9E}", &["\u{212A}\u{1E9E}"]),
        perl(r"(?xx) [a b] + \  c", "a b c", &["b c"]),
        perl(r"a{,2}", "a{,2}", &["a{,2}"]),
    ]);
}

#[test]
fn verbs() {
    check([
        finds("-P", "a(b(*ACCEPT)c)d", "abx", &["ab"]),
        finds("-P", "a+(*COMMIT)b", "aac ab", &[]),
        finds("-P", "a+(*PRUNE)ab|ac", "aab", &[]),
        finds("-P", "aa(*SKIP)x|a.", "aab ac", &["ac"]),
        finds("-P", "(?:a+(*THEN)ab|a+b)", "aab", &["aab"]),
        finds("-P", "(?!a(*COMMIT)b)ac", "ac", &["ac"]),
        row("echo ac | grep -P -e 'a(*COMMIT)b' -e c", "ac\n"),
    ]);
}

#[test]
fn what_is_not_supported_is_named() {
    let refuses = |pattern: &str, message: &'static str| {
        refused(format!("grep -P {} /dev/null", quoted(pattern)), message)
    };
    check([
        refuses(r"\C", r"\C"),
        refuses(r"\L", r"\L"),
        refuses(r"\y", r"\y"),
        refuses(r"[\B]", r"\B"),
        refuses(r"\N{DASH}", r"\N{name}"),
        refuses("(?C1)", "callout"),
        refuses("(*MARK:a)", "(*MARK:a) is not supported"),
        refuses("(*SKIP:a)", "(*SKIP:a) is not supported"),
        refuses("(*CRLF)a", "(*CRLF) is not supported"),
        refuses("(*sr:a)", "(*sr:a) is not supported"),
        refuses(r"\p{Nope}", "property 'Nope'"),
        refuses(r"(?=a\K)", r"\K inside look-around"),
        refuses("[[.a.]]", "collating element"),
        refuses("a**", "nothing to repeat"),
        refuses("a)", "unmatched )"),
        refuses(r"\2(a)", "no group 2"),
        refuses("(?&n)", "no group is named 'n'"),
        refuses("(?<n>a)(?<n>b)", "two groups are named 'n'"),
        refuses("(a)(?(1)a|b|c)", "too many branches"),
        refuses(r"\x{d800}", "no character has this code"),
    ]);
}
