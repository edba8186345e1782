//! The worked examples of the UnixWare manual and of tutorials on basic, Perl-style and replacement
//! patterns.

use crate::common::{check, finds, refused, replaces, row};

#[test]
fn unixware_basic() {
    check([
        replaces("-G", r"\(.*\).*", r"[\1]", "abcdef", "[abcdef]"),
        replaces("-G", r"^\(a*\)*", r"[\1]", "bc", "[]bc"),
        finds("-G", "[abc]", "abcd", &["a", "b", "c"]),
        finds("-G", "[^abc]", "abcd", &["d"]),
        finds("-G", "[[.].]]", "a]", &["]"]),
        finds("-G", "[[.ch.]]*c", "chchch", &["chchc"]).locale("cs_CZ.UTF-8"),
        finds("-G", "[ch]", "ch", &["c", "h"]).locale("cs_CZ.UTF-8"),
        finds("-G", "[[=à=]b]", "aàâbc", &["a", "à", "â", "b"]).locale("fr_FR.UTF-8"),
        finds("-G", "[r-s]", "rsßt", &["r", "s"]).locale("de_DE.UTF-8"),
        finds("-G", "[s-t]", "rsßt", &["s", "ß", "t"]).locale("de_DE.UTF-8"),
        finds("-G", "[-ac][ac-]", "b-- ac", &["--", "ac"]),
        finds("-G", "[^-ac][^ac-]", "a-bd", &["bd"]),
        finds("-G", "[%--]", "$%+-.", &["%", "+", "-"]),
        finds("-G", "[--@]", ",-5@A", &["-", "5", "@"]),
        refused("grep '[a--@]' /dev/null", "invalid range"),
        finds("-G", "[][.-.]-0]", "],-/01", &["]", "-", "/", "0"]),
        finds("-G", r"^\(.*\)\1$", "abab", &["abab"]),
        finds("-G", r"\(a\)*\1", "a", &[]),
        finds("-G", "[ab]*", "ab", &["ab"]),
        finds("-G", "[ab][ab]", "ab", &["ab"]),
        finds("-Gb", r"c\{3\}", "abababccccccd", &["6:ccc", "9:ccc"]),
        finds("-G", r"\(ab\)\{4,\}", "abababccccccd", &[]),
        finds("-Gb", r"c\{1,3\}d", "abababccccccd", &["9:cccd"]),
        finds("-G", "^ab", "abcdef", &["ab"]),
        finds("-G", "^ab", "cdefab", &[]),
        finds("-G", r"\(^ab\)", "abcdef", &["ab"]),
        finds("-G", "^abcdef$", "abcdef", &["abcdef"]),
        finds("-G", "^abcdef$", "abcdefg", &[]),
    ]);
}

#[test]
fn unixware_extended() {
    check([
        finds("-Eb", "cd", "abcdefabcdef", &["2:cd", "8:cd"]),
        finds("-Eb", "(cd)", "abcdefabcdef", &["2:cd", "8:cd"]),
        finds("-Eb", "b+(bc)", "acabbbcde", &["3:bbbc"]),
        finds("-E", "[ab]+", "abc", &["ab"]),
        finds("-E", "[ab][ab]*", "abc", &["ab"]),
        finds("-Eb", "b*c", "cabbbcde", &["0:c", "2:bbbc"]),
        finds(
            "-Eb",
            "b*cd",
            "cabbbcdebbbbbbcdbc",
            &["2:bbbcd", "8:bbbbbbcd"],
        ),
        finds("-Eb", "b?c", "acabbbcde", &["1:c", "5:bc"]),
        finds("-Eb", "c{3}", "abababccccccd", &["6:ccc", "9:ccc"]),
        finds("-Eb", "(ab){2,}", "abababccccccd", &["0:ababab"]),
        finds("-E", "a((bc)|d)", "abc ad", &["abc", "ad"]),
        finds("-E", "(^ab)", "abcdef", &["ab"]),
        finds("-E", "^ab|(^ab)", "cdefab", &[]),
        finds("-E", "a^b|e$f", "a^b ab e$f ef", &[]),
        finds("-E", "(ef$)", "abcdef", &["ef"]),
        finds("-E", "ef$|(ef$)", "cdefab", &[]),
    ]);
}

#[test]
fn basic_tutorial() {
    check([
        row(
            "a string matches anywhere",
            r"printf '%s\n' s83acdeffff acdefsecs accdef aacde1f | grep acdef",
            "s83acdeffff\nacdefsecs\n",
        ),
        finds("-G", r"a\*bse\$", "xa*bse$", &["a*bse$"]),
        finds("-G", "....", "abcdefg", &["abcd"]),
        row(
            "a caret anchors the start",
            r"printf '%s\n' efghi efghijlk abcefghi | grep ^efghi",
            "efghi\nefghijlk\n",
        ),
        row(
            "a dollar anchors the end",
            r"printf '%s\n' efghi abcdefghi efghijkl | grep 'efghi$'",
            "efghi\nabcdefghi\n",
        ),
        finds("-Gb", r"\<abc", "@hijabc#+abc", &["9:abc"]),
        finds("-G", "[]ab01]", "]x1", &["]", "1"]),
        finds("-G", "[ab^01]", "^x", &["^"]),
        finds("-G", "[ab01]", "a2", &["a"]),
        finds("-G", "[^ab01]", "a2", &["2"]),
        finds("-G", "[a0-9b]", "5cb", &["5", "b"]),
        finds("-G", "[^a0-9b.$]", "a5.$c", &["c"]),
        finds("-G", "a*", "baab", &["aa"]),
        finds("-G", "[A-Z]*", "aBCd", &["BC"]),
        finds("-G", r"ab\{3\}", "abb abbbb", &["abbb"]),
        finds("-G", r"ab\{3,\}", "abb abbbb", &["abbbb"]),
        finds("-G", r"ab\{3,5\}", "abbbbbb", &["abbbbb"]),
        finds("-G", ".*abcd.*", "xabcdy", &["xabcdy"]),
        finds("-G", "[Hh][Ee][Ll][Ll][Oo]", "HeLlo", &["HeLlo"]),
    ]);
}

#[test]
fn search_and_replace() {
    check([
        finds("-G", "X", "xX", &["X"]),
        finds("-Gi", "PtR", "ptr", &["ptr"]),
        finds("-G", "P.r", "Ptr P.r", &["Ptr", "P.r"]),
        finds("-G", r"P\.r", "Ptr P.r", &["P.r"]),
        finds("-G", r"P\\r", r"P\r", &[r"P\r"]),
        finds("-G", "[abc][xyz]", "ab ax", &["ax"]),
        finds("-G", "[abc]x", "Bx bx", &["bx"]),
        finds("-Gi", "[abc]x", "Bx", &["Bx"]),
        finds("-G", "[^abc]a", "aaxa", &["xa"]),
        finds("-G", "[^.]a", ".a.xa", &["xa"]),
        finds("-G", "[1x-z]a", "1a ya 2a", &["1a", "ya"]),
        finds("-G", "[-x-z]a", "-a xa", &["-a", "xa"]),
        finds("-G", "[!-.]", "a#/", &["#"]),
        finds("-G", "[a-c]*", "acbca", &["acbca"]),
        finds("-G", "A[a-z]*", "A Abcb abc", &["A", "Abcb"]),
        finds("-G", "(.*)", "x(())", &["(())"]),
        finds("-G", r"\(abc\)\1", "abcabc", &["abcabc"]),
        finds("-G", r"\(a.c\)\1", "axcazc axcaXc axcaxc", &["axcaxc"]),
        finds("-G", r"\<ab*\>", "+ab+ +abc+", &["ab"]),
        finds("-G", "^ab*", "xab", &[]),
        finds("-G", "ab^ab*", "ab^ab", &["ab^ab"]),
        finds("-G", "ab$", "abx", &[]),
        finds("-G", "ab$ab", "ab$ab", &["ab$ab"]),
        finds(
            "-G",
            r"\<[Pp][A-Za-z0-9_]*\>",
            "Ptr aPtr p_1",
            &["Ptr", "p_1"],
        ),
        replaces("-G", r"{\([^}]*\)}", r"/*\1*/", "x {note}", "x /*note*/"),
        replaces("-G", r"\<P\([A-Za-z0-9]*\)\>", r"Q\1", "Ptr", "Qtr"),
        replaces(
            "-G",
            r"\([A-Za-z][A-Za-z]*\)",
            r#"\1, "\1","#,
            "FrameRect",
            r#"FrameRect, "FrameRect","#,
        ),
        replaces("-G", "abc", "+&", "abc", "+abc"),
        replaces("-G", "abc", "&&", "abc", "abcabc"),
        replaces("-G", r"\(a*\)\(b*\)", r"\1\2", "aabb", "aabb"),
        replaces("-G", r"\(a*\)\(b*\)", r"\2\1", "aabb", "bbaa"),
        replaces("-G", r"\(a*\)\(b*\)", r"\1\&\2", "aabb", "aa&bb"),
        replaces("-G", r"\(a*\)\(b*\)", r"\\\2\1\\", "aabb", r"\bbaa\"),
        replaces("-G", r#""\(.*\)""#, r#""\\p\1""#, r#""hi""#, r#""\phi""#),
        replaces(
            "-E",
            r"foo\(([^,]*),([^)]*)\)",
            r"foo(\2, \1)",
            "foo(1,*bar)",
            "foo(*bar, 1)",
        ),
        replaces(
            "-G",
            r"foo(\([^,]*\),\([^)]*\))",
            r"foo(\2, \1)",
            "foo(1,(*bar)+2)",
            "foo((*bar, 1)+2)",
        ),
        replaces(
            "-G",
            r"foo(\([^,]*\),\([^;]*\));",
            r"foo(\2, \1);",
            "foo(1,(*bar)+2);",
            "foo((*bar)+2, 1);",
        ),
    ]);
}

#[test]
fn perl_style() {
    let perl = |pattern: &str, line: &str, matches: &[&str]| finds("-P", pattern, line, matches);
    let many = "a".repeat(53);
    check([
        row(
            "octal escapes",
            r"printf ' \a\0008\t\t\00081\a8\n' | grep -cP '^\040\07\08\11\011\81[\7][\8]$'",
            "1\n",
        ),
        row(
            "a hexadecimal NUL",
            r"printf 'a\0\n' | grep -cP '\x{0}'",
            "1\n",
        ),
        perl(
            r"(a)(b)(c)(d)(e)(f)(g)(h)(i)(j)(k)\11",
            "abcdefghijkk",
            &["abcdefghijkk"],
        ),
        replaces(
            "-P",
            "(a)(b)(c)(d)(e)(f)(g)(h)(i)(j)(k)",
            r"\111,\011,\12,\0",
            "abcdefghijk",
            "k1,a1,,abcdefghijk",
        ),
        perl(r"[[:digit:]]+|[\d]+", "a12", &["12"]),
        perl("[[:^digit:]]+", "ab12", &["ab"]),
        refused("grep -P '[:space:]' /dev/null", "[[:space:]]"),
        refused("grep -P '[[:DIGIT:]]' /dev/null", "unknown character class"),
        replaces(
            "-P",
            "((red|white) (king|queen))",
            r"\1,\2,\3",
            "red king",
            "red king,red,king",
        ),
        replaces(
            "-P",
            "(?:(red|white) (king|queen))",
            r"\1,\2",
            "red king",
            "red,king",
        ),
        perl("foo(?# Hello, this is a comment)bar", "foobar", &["foobar"]),
        perl("(?i)abc", "ABC", &["ABC"]),
        perl("a(?i)bc", "ABC aBC", &["aBC"]),
        perl("ab(?i)c", "aBC abC", &["abC"]),
        perl("abc(?i)", "abC abc", &["abc"]),
        perl("(a(?i)b)c", "abc aBc abC Abc", &["abc", "aBc"]),
        perl("(a(?i)b|c)", "ab aB c C", &["ab", "aB", "c", "C"]),
        perl(
            "(?i:saturday|sunday)",
            "SATURDAY SUNday",
            &["SATURDAY", "SUNday"],
        ),
        perl(
            "(?i:foo)(?-i:bar)",
            "foobar FOObar FOOBAR fooBAR",
            &["foobar", "FOObar"],
        ),
        row(
            "(?s) lets a dot match a newline",
            r"printf 'a\nb' | grep -zoP '(?s).+'",
            "a\nb\0",
        ),
        perl(r"\bfoo\b", "food foo", &["foo"]),
        perl(r"\w+(?=;)", "a b;", &["b"]),
        finds("-Pb", "foo(?!bar)", "foobar foo", &["7:foo"]),
        perl("(?!foo)bar", "foobar", &["bar"]),
        finds("-Pb", "(?<!foo)bar", "foobar bar", &["7:bar"]),
        perl("(?<=Martin|Lewis).", "Martin1 Lewis2", &["1", "2"]),
        perl(r"(?<!dogs?|cats?)\d", "dogs1 cat2 cow3", &["3"]),
        perl("(?<=ab(c|de)).", "abc1 abde2", &["1", "2"]),
        perl("(?<=abc|abde).", "abc1 abde2", &["1", "2"]),
        finds(
            "-Pb",
            r"(?<=\d{3})(?<!999)foo",
            "999foo 123abcfoo 123foo",
            &["20:foo"],
        ),
        perl(r"(?<=\d{3}...)(?<!999)foo", "123abcfoo", &["foo"]),
        finds(
            "-Pb",
            "(?<=(?<!foo)bar)baz",
            "foobarbaz barbaz",
            &["13:baz"],
        ),
        finds(
            "-Pb",
            r"(?<=\d{3}(?!999)...)foo",
            "123999foo 123abcfoo",
            &["16:foo"],
        ),
        perl("(red|blue)( car)?", "red car", &["red car"]),
        replaces("-P", "(red|blue car|blue)", r"\1", "blue car", "blue car"),
        replaces(
            "-P",
            "((blue)|(red))(?(2) car)?",
            r"<\1,\2,\3>",
            "blue car red car",
            "<blue,blue,> <red,,red> car",
        ),
        perl(
            r"\d+(?(?<=[13579]) is odd| is even)",
            "123 is odd, 8 is even, 9 is even, 144 is odd",
            &["123 is odd", "8 is even"],
        ),
        perl(r"\d+foo", "123456bar", &[]),
        perl(r"(?>\d+)bar", "123456bar", &["123456bar"]),
        perl("abcd$|^.*abcd$", "abcde", &[]),
        perl("^(?>.*)(?<=abcd)", "xabcd", &["xabcd"]),
        perl(r"(\D+|<\d+>)*[!?]", &many, &[]),
        perl(r"((?>\D+)|<\d+>)*[!?]", &many, &[]),
        perl(r"\(((?>[^()]+)|(?R))*\)", &format!("({many}()"), &["()"]),
        perl(r"\(([^()]+|(?R))*\)", &format!("({many}()"), &["()"]),
    ]);
}
