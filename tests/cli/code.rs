//! `--within`. The model has its combinations with other options.

use crate::common::{Row, check, quoted, refused, row};

/// In `source`, each word that starts with `c` is code, with `m` a comment and with `s` a string. Each
/// ends in a digit.
fn kinds(name: &str, source: &str) -> Row {
    let words = |letter: char| {
        let all = source.split(|c: char| !c.is_ascii_alphanumeric());
        String::from_iter(
            all.filter(|word| {
                word.len() == 2 && word.starts_with(letter) && word.ends_with(char::is_numeric)
            })
            .map(|word| format!("{word}\n")),
        )
    };
    row(
        format!("the kinds in {source:?}"),
        format!(
            "printf '%s\\n' {} >{name}; for kind in code comments strings; do grep -ow --within=$kind '[cms][0-9]' {name} || :; echo; done",
            quoted(source)
        ),
        format!("{}\n{}\n{}\n", words('c'), words('m'), words('s')),
    )
}

fn defines(name: &str, source: &str, names: &str) -> Row {
    let command = format!(
        "printf '%s\\n' {} >{name}; grep -o --within=definitions '.*' {name} | xargs",
        quoted(source)
    );
    row(
        format!("the definitions in {source:?}"),
        command,
        format!("{names}\n"),
    )
}

#[test]
fn each_language_has_its_comments_and_strings() {
    check([
        kinds(
            "a.c",
            "c1 /* m1 \" */ \"s1 \\\" //\" '\"' c2 // m2 \\\nm3\n#include <c3>",
        ),
        kinds("a.cc", "c1 = 0xFF'FF; R\"x(s1 )\" s2)x\" c2 // m1"),
        kinds("a.cs", "@\"s1 \\\" c1 $\"s2 {c2} {{ s3\" // m1"),
        kinds("a.java", "\"\"\"\ns1 \" s2\n\"\"\" c1 /* m1 */"),
        kinds("a.go", "`s1 \\` c1 '`' // m1"),
        kinds(
            "a.rs",
            "fn f<'a>(c1: &'a u8) /* m1 /* m2 */ m3 */ { r#\"s1 \" s2\"# '\"' c2 }",
        ),
        kinds("a.js", "c1 / c2; x = /s1\"/; `s2 ${c3 + \"s3\"}` // m1"),
        kinds("a.jsx", "x = <p a=\"s1\">s2 don't {c1}</p>; // m1"),
        kinds("a.py", "f\"s1 {c1} {{ s2\" '''s3 ' # s4''' # m1"),
        kinds(
            "a.rb",
            "x = \"s1 #{c1}\" + %q(s2 (s3)) # m1\ny = <<~E\n  s4\nE\nc2",
        ),
        kinds(
            "a.sh",
            "echo $# c1 \"s1 $c2\" 's2 $s3' $((1 << c3)) # m1\ncat <<'E'\ns4\nE\nc4",
        ),
        kinds("a.php", "<?php c1('s1'); # m1\n/* m2 */"),
        kinds("a.kt", "\"s1 $c1 ${c2}\" /* m1 /* m2 */ m3 */"),
        kinds("a.swift", "\"s1 \\(c1)\" #\"s2 \" s3\"# // m1"),
        kinds("a.scala", "s\"s1 $c1\" // m1"),
        kinds("a.dart", "'s1 ${c1}' r's2 \\' c2 // m1"),
        kinds("a.zig", "c1 \\\\ s1 // s2\nc2 // m1"),
        kinds("a.lua", "c1 --[==[ m1 ]] m2 ]==] [[s1]] -- m3"),
        kinds("a.hs", "c1' {- m1 {- m2 -} m3 -} \"s1\" --> c2 -- m4"),
        kinds("a.R", "c1 <- 's1 #' # m1"),
        kinds("a.ex", "\"s1 #{c1}\" ~r/s2/ ?# c2 # m1"),
        kinds("a.sql", "c1 's1 '' s2' -- m1"),
        kinds("a.css", "c1 { a: \"s1\" } /* m1 */"),
        kinds("a.html", "<c1 a=\"s1\"> <!-- m1 -->"),
        kinds("a.tf", "c1 = \"s1 ${c2}\" # m1"),
        kinds("a.proto", "c1 = \"s1\"; // m1"),
        kinds("Makefile", "c1: # m1"),
        kinds("CMakeLists.txt", "c1(\"s1\") #[[ m1\nm2 ]] c2"),
        kinds("Dockerfile", "# m1\nRUN c1\nENV c2=\"s1 \\\n  s2\" c3"),
        kinds("script", "#!/usr/bin/env python3\nc1 # m1"),
        kinds("notes.txt", "c1 // c2 \"c3\""),
    ]);
}

#[test]
fn a_definition_is_only_its_name() {
    check([
        defines(
            "a.c",
            "#define A 1\nint b(void);\nstruct c { int d; };\ntypedef int (*e)(int f);\nint g(void) { b(); }",
            "A c e g",
        ),
        defines("a.py", "class A:\n  def new(b): pass", "A new"),
        defines("a.rb", "module ::A\n  def self.b?; end\nend", "A b?"),
        defines(
            "a.cs",
            "delegate A<B> C<D>(int e); class F { public new static int G() { h(delegate (int i) { }); x += delegate (int i) { }; } void J<K>() where K : class { } }",
            "C F G J",
        ),
        defines(
            "a.go",
            "type A struct{}\nfunc (a A) b() {}\nfunc c()",
            "A b",
        ),
        defines(
            "a.tsx",
            "const a = () => <B c={{ d: e => 1 }} />;\nconst f = g ? h : () => 1;",
            "a d",
        ),
        defines("a.sh", "x=${y:-'\na() { :; }'}\nb() { :; }", "b"),
        defines("a.lua", "function a.b() end\nc = function() end", "b c"),
    ]);
}

#[test]
fn patterns_see_a_region_as_a_line() {
    let file = r#"printf 'a("a"); /* a\n a */ a\n// a\n' >f.c; grep"#;
    let within = |behaviour: &str, arguments: &str, stdout: &str| {
        row(behaviour, format!("{file} {arguments}"), stdout)
    };
    check([
        within(
            "anchors hold at its ends",
            r#"-nx --within=strings '"a"' f.c"#,
            "1:a(\"a\"); /* a\n",
        ),
        within(
            "neighbours join",
            r#"-o --within=code,strings '(.*)' f.c"#,
            "(\"a\")\n",
        ),
        within(
            "a line with no region is not selected by -v",
            "-nv --within=code zzz f.c",
            "1:a(\"a\"); /* a\n2: a */ a\n",
        ),
        within(
            "it is not cut under --multiline",
            r"-c --multiline --within=comments 'a\n a' f.c",
            "2\n",
        ),
        within(
            "a label gives the language",
            "-c --label=g.c --within=comments // <f.c",
            "1\n",
        ),
        within(
            "an edit keeps to it",
            "--within=code --in-place --replace=b a f.c; cat f.c",
            "b(\"a\"); /* a\n a */ b\n// a\n",
        ),
        row(
            "an edit leaves a file that ends in a comment",
            "echo 'a /* a' >f.c; grep --within=code --in-place --replace=b a f.c; echo $?; cat f.c",
            "2\na /* a\n",
        )
        .says("not edited"),
        refused("grep --within=code,prose a /dev/null", "comments"),
    ]);
}
