//! Perl-style patterns.

use crate::common::{check, finds, quoted, refused, row};

#[test]
fn core() {
    check([
        row(
            "the first alternative wins",
            "echo abcd | grep -oP 'a|ab|abc'",
            "a\n",
        ),
        row(
            "lazy repeats",
            "echo '<a><b>' | grep -oP '<.+?>'",
            "<a>\n<b>\n",
        ),
        row(
            "\\K drops what came before",
            r"echo 'id=42 n=7' | grep -oP 'id=\K\d+'",
            "42\n",
        ),
        row(
            "a hexadecimal NUL",
            r"printf 'a\0b\n' | grep -cP 'a\x{0}b'",
            "1\n",
        ),
        row(
            "octal escapes",
            r"printf 'a b\tc\n' | grep -cP 'a\040b\11c'",
            "1\n",
        ),
        row(
            "a two-digit back-reference",
            r"echo abcdefghijj | grep -P '(a)(b)(c)(d)(e)(f)(g)(h)(i)(j)\10'",
            "abcdefghijj\n",
        ),
        row(
            "negated and extra POSIX classes",
            "echo 'ab12_é' | grep -oP '[[:^digit:]]+'; echo 'a_1 é' | grep -oP '[[:word:]]+|[^[:ascii:]]'",
            "ab\n_é\na_1\né\n",
        ),
        row(
            "comments and groups that do not capture",
            r"echo 'red red' | grep -P '(?:(red|white)) (?#same again)\1'",
            "red red\n",
        ),
        row(
            "(?i) holds to the end of its group",
            r"printf 'aBc\naBC\nC\n' | grep -xP '(a(?i)b|c)c?'",
            "aBc\nC\n",
        ),
        row(
            "flags for one group",
            r"printf 'FOObar\nFOOBAR\n' | grep -P '(?i:foo)(?-i:bar)'",
            "FOObar\n",
        ),
        row(
            "(?x) ignores spaces and comments",
            "echo ab | grep -P '(?x) a  b  # both'",
            "ab\n",
        ),
        row(
            "(?s) and (?m) under -z",
            r"printf 'a\nb\n' | grep -zoP '(?s)\Aa.b\Z'; printf 'a\nb\n' | grep -zoP '(?m)^b$'",
            "a\nb\0b\0",
        ),
        row(
            "look-ahead",
            r"echo 'x; y foobar foo' | grep -oP '\w+(?=;)|foo(?!bar)'",
            "x\nfoo\n",
        ),
        row(
            "look-behind",
            r"printf '123foo\n999foo\n' | grep -P '(?<=\d{3})(?<!999)foo'",
            "123foo\n",
        ),
        row(
            "look-behind with branches of two lengths",
            "echo 'abcx abdex' | grep -oP '(?<=abc|abde)x'",
            "x\nx\n",
        ),
        row(
            "a condition on a group",
            r"printf 'red car\nblue car\n' | grep -oP '((blue)|(red))(?(2) car)?'",
            "red\nblue car\n",
        ),
        row(
            "a condition on look-behind",
            r"printf '123 is odd\n9 is even\n8 is even\n' | grep -P '\d+(?(?<=[13579]) is odd| is even)'",
            "123 is odd\n8 is even\n",
        ),
        row(
            "atomic groups and possessive repeats give nothing back",
            r"echo 1234 | grep -cP '(?>\d+)4|\d++4'",
            "0\n",
        )
        .status(1),
        row(
            "recursion",
            r"echo 'f(a(b)c) (d' | grep -oP '\(((?>[^()]+)|(?R))*\)'",
            "(a(b)c)\n",
        ),
        row(
            "named references and calls",
            r"echo 'ab-ab [x[y]]' | grep -oP '(?<w>\w+)-\k<w>|(\[(?:\w|(?2))*\])'",
            "ab-ab\n[x[y]]\n",
        ),
        row(
            "quoting and properties",
            r"echo 'a.b Привет' | grep -oP '\Qa.b\E|\p{Lu}\p{Cyrillic}+'",
            "a.b\nПривет\n",
        ),
        row(
            "skipping quoted text",
            r#"echo 'a "b" c' | grep -oP '".*?"(*SKIP)(*FAIL)|\w'"#,
            "a\nc\n",
        ),
        row(
            "-w tries each alternative",
            "echo 'ab abc' | grep -owP 'ab|abc'",
            "ab\nabc\n",
        ),
        refused("grep -P '(a' /dev/null", "unmatched ("),
        row(
            "several patterns",
            r"printf 'a1\nb\nc\n' | grep -P -e '\d' -e c",
            "a1\nc\n",
        ),
        row(
            "nested repeats fail quickly",
            r"printf 'a%.0s' {1..200} | grep -cP '(\D+|<\d+>)*[!?]'",
            "0\n",
        )
        .status(1),
        row(
            "also before look-ahead",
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
        perl(r"ba{,2}", "baaa", &["baa"]),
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
        row(
            "a verb does not cut off other patterns",
            "echo ac | grep -P -e 'a(*COMMIT)b' -e c",
            "ac\n",
        ),
    ]);
}

#[test]
fn what_is_not_supported_is_named() {
    let refuses = |pattern: &str, message: &'static str| {
        refused(format!("grep -P {} /dev/null", quoted(pattern)), message)
    };
    check([
        refuses(r"\L", r"\L"),
        refuses(r"\y", r"\y"),
        refuses(r"[\B]", r"\B"),
        refuses(r"\N{DASH}", r"\N{name}"),
        refuses("a(*CRLF)", "(*CRLF)"),
        refuses("[:space:]", "[[:space:]]"),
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

#[test]
fn unicode_properties() {
    check([
        finds("-P", r"\p{Extended_Pictographic}", "ship it 🚀", &["🚀"]),
        finds("-P", r"\p{Dash}\p{Hex_Digit}\p{Math}", "x–f∑", &["–f∑"]),
        finds(
            "-P",
            r"\p{Bidi_Control}|\p{ideo}",
            "a\u{202E}中",
            &["\u{202E}", "中"],
        ),
        finds("-P", r"\p{ID_Start}\p{id continue}+", "1a1", &["a1"]),
        finds("-P", r"\p{bc=R}|\p{Bidi_Class:AN}", "aש٣", &["ש", "٣"]),
    ]);
}

/// GNU grep's `-P` is PCRE2.
#[test]
fn rare_constructs_agree_with_gnu_grep() {
    let Some(gnu) = crate::common::gnu_grep() else {
        return;
    };
    let patterns = [
        "(*UTF8)^.",
        "(*LIMIT_MATCH=1000)(*LIMIT_DEPTH=99)(*LIMIT_HEAP=99)a",
        r"(*BSR_ANYCRLF)a\R",
        r"(*BSR_UNICODE)a\R",
        "(*CR)a.",
        "(*CRLF)a.",
        "(*ANY)a.",
        "(*ANYCRLF)a.",
        "(*NUL)a.",
        "(*NO_JIT)(*NO_AUTO_POSSESS)(*NO_DOTSTAR_ANCHOR)b",
        "(*NOTEMPTY)x?|b",
        "(*NO_START_OPT)(*COMMIT)b",
        "(*COMMIT)b",
        "(*COMMIT)[bc]",
        "(*COMMIT)ab",
        "a(*MARK:m)b|a(*PRUNE:p)c",
        "a(*:m)a(*SKIP:m)x|a.",
        "a(*THEN:t)c|ab",
        "a(*COMMIT:c)c",
        "a(*ACCEPT:x)b",
        "a(*F:x)|b",
        "(?<=(?(DEFINE)x)a)b",
        "(?<=a(*ACCEPT)x)b",
        r"[\g<a>]",
        "(?xxx)[a b]",
        r"(a)(?(10)\10|b)()()()()()()()()()",
        r"\10|b",
        r"a\Cc",
        "(?C1)a(?C'x')b",
        "(*sr:\\w+)",
        "(*napla:a|ab)a",
        "(?*a)ab",
        "[[:<:]]?.",
        ".[[:>:]]{2}",
        "(?<=(?(?=a)a))b",
        "(?(VERSION>=10.0)a|b)",
    ];
    check(patterns.map(|pattern| {
        let script = format!(
            r"printf 'ab\nabc aab ac\na\rb\na\vb\nb a<g>\n€\n' >f; run() {{ $1 -nPo {} f; echo $?; }}; diff <(run grep) <(run {})",
            quoted(pattern),
            gnu.display()
        );
        row(format!("{pattern} means what it does in PCRE2"), script, "")
    }));
}

#[test]
fn what_recent_releases_of_pcre2_added() {
    let perl = |pattern: &str, line: &str, matches: &[&str]| finds("-P", pattern, line, matches);
    check([
        perl(r"(?<=https?://)\w+", "http://a https://b", &["a", "b"]),
        perl(r"(?<=:\s+)\d", "a:   7 b:8", &["7"]),
        perl(r"(?<=(a|bc))\1", "aa bcbc cc", &["a", "bc"]),
        perl(r"a(?<=x?a(?=b))", "ab ac", &["a"]),
        perl(r"\d{ 1 , 2 }\x{ 41 }\N{,1}", "123Abc", &["23Ab"]),
        perl(r"(?<n>a)\k{ n }\g{ -1 }a{,}", "aaaa{,}", &["aaaa{,}"]),
        perl(r"(*UCP)(?aD)\d(?-a)\d", "٣٣ 7٣", &["7٣"]),
        perl(r"(*UCP)(?aW)\b\w[[:word:]]", "éaé", &["aé"]),
        perl(r"(*UCP)(?aT)[[:digit:]]\d", "٣٣ 7٣", &["7٣"]),
        perl(r"(*UCP)\w+", "e\u{301}‿a", &["e\u{301}‿a"]),
        perl(r"(*UCP)[[:xdigit:]]+", "ａ1g", &["ａ1"]),
        perl(r"(?i)\p{Lu}+", "aB1", &["aB"]),
        perl(r"(?ir)k+", "kK\u{212A}", &["kK"]),
        perl(r"(*TURKISH_CASING)(?i)i+", "iİIı", &["iİ"]),
        perl(r"(?[ [a-z] - [aeiou] & !\x65 ])+", "street", &["street"]),
        perl(r"(?[ ([:alpha:] ^ [a-c1]) + \s ])+", "ab1 de", &["1 de"]),
        perl(r"\b(\w++)(*scs:(1).*w.$)", "one two twos", &["two"]),
        perl(r"(?(DEFINE)((\d)x))(?1(2))\2", "1x1 1x2", &["1x1"]),
        refused(
            r"grep -P '(?[ a ])' /dev/null",
            "invalid expression in (?[...])",
        ),
        finds("", "[[:<:]]cat[[:>:]]", "cats a cat", &["cat"]),
    ]);
}
