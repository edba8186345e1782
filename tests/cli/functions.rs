//! `--show-function` and `--function-context`.

use crate::common::{Row, check, quoted, refused, row};

/// `heads` are the numbers of the lines that are shown with `=`, when `hit` is sought in `source`.
fn heads(name: &str, source: &str, heads: &str) -> Row {
    let command = format!(
        "printf '%s\\n' {} >{name}; grep -n --show-function hit {name} | sed -n 's/^\\([0-9]*\\)=.*/\\1/p' | xargs",
        quoted(source)
    );
    row(
        format!("the heads in {name} are {heads:?}"),
        command,
        format!("{heads}\n"),
    )
}

#[test]
fn the_innermost_definition_is_named() {
    let rows = [
        (
            "f.c",
            "static int\nf(int a,\n  int b)\n{\nout:\n\tlist_for_each(p) {\n\t\thit;\n\t}\n}\nint x = hit;",
            "2",
        ),
        (
            "f.c",
            "void f(void) {\n/* } */ g(\"}\", '}'); // }\n#define X }\nhit;\n}",
            "1",
        ),
        (
            "f.c",
            "void f(void) {\n#if A\nif (a) {\n#else\nif (b) {\n#endif\n}\n}\nEXPORT(f)\n\nvoid __printf(1, 2)\ng(void) __acquires(x)\n{\nhit;\n}",
            "12",
        ),
        (
            "f.c",
            "struct ops o = {\n.a = hit,\n};\nstruct s {\nint hit;\n};",
            "4",
        ),
        (
            "f.cc",
            "namespace n {\nclass A {\npublic:\nA() : a{1}, b(2) {\nhit(R\"x(})x\", u8'}', 1'0);\n}\nint hit;\nbool operator==(A) const {\nhit;\n}\n};\n}",
            "4 2 8",
        ),
        (
            "f.cs",
            "class A {\n[Test(1)]\nvoid F<T>() where T : new() {\nvar s = @\"\\\";\nlock (x) {\nhit();\n}\n}\n}",
            "3",
        ),
        (
            "f.java",
            "class A {\n@Test(a = 1)\nvoid f() throws E {\nnew B() {\nvoid g() {\nhit();\n}\n};\nrun(() -> {\nhit();\n});\n}\n}",
            "5 3",
        ),
        (
            "f.go",
            "func (a *A) F() interface{} {\ns := `\n}`\ngo func() {\nhit()\n}()\n}\ntype T struct {\nhit int\n}",
            "1 8",
        ),
        (
            "f.rs",
            "impl<'a> A<'a> {\nfn f() -> [u8; 2]\nwhere T: B,\n{\nr#\"\"}\"#; '}';\nhit\n}\nconst hit: u8 = 1;\n}",
            "2 1",
        ),
        (
            "f.js",
            "const f = (a = {}) => {\nx = /}/\ny = `${`}`}`\nrun(function () {\nhit\n})\n}\nclass A {\nasync [g] () {\nhit\n}\n}",
            "1 9",
        ),
        (
            "f.ts",
            "const o = {\na: g(1),\nm<T>(x): Map<A, { b: 1 }> {\nif (x) {\nhit\n}\n},\n}",
            "3",
        ),
        (
            "f.php",
            "it's <?php\nfunction f() {\n$s = <<<E\n}\nE;\nhit(); # }\n}",
            "2",
        ),
        (
            "f.sh",
            "f() {\ncase ${#x} in\na) cat <<E ;;\n}\nE\nesac\nx=\"$(y '\\')\"\nhit\n}\nfunction g\n{\nhit\n}\nhit",
            "1 10",
        ),
        (
            "f.py",
            "class A:\n  @d\n  def f(a,\nb):\n    '''\nx'''\n# c\n    hit\n  hit\nhit",
            "3 1",
        ),
        ("f.py", "class A:\n  def hit():\n    hit", "1"),
        (
            "f.rb",
            "class A\n  def f\n    <<~E\nx\n    E\n  rescue\n    hit\n  end\n  hit\nend",
            "2 1",
        ),
        (
            "f.md",
            "# A\n## B\n```\n# c\n```\nhit\n\nD\n==\n\n#hit",
            "2 8",
        ),
        ("f.toml", "hit = 1\n[a]\nb = '''\n[c]\n'''\nhit = 2", "2"),
        (
            "f.yml",
            "a:\n- b: 1\n  c: hit\n- d: |\n    e:\n      hit",
            "1 4",
        ),
        (
            "f.json",
            "{\n \"a\": [\n  {\n   \"hit\": 1\n  }\n ],\n \"hit\": 2\n}",
            "2",
        ),
        ("notes", "a\n b\n  c\n\n d hit\nhit", "1"),
    ];
    check(rows.map(|(name, source, expected)| heads(name, source, expected)));
}

#[test]
fn heads_and_bodies_go_with_other_options() {
    let shown = |options: &str, stdout: &str| {
        let source = r"printf '@d\ndef f():\n  a\n  hit\n\ndef g():\n  hit\n' >f.py";
        row(
            format!("under {options}"),
            format!("{source}; grep {options}"),
            stdout,
        )
    };
    check([
        shown(
            "-n --function-context hit f.py",
            "1-@d\n2=def f():\n3-  a\n4:  hit\n--\n6=def g():\n7:  hit\n",
        ),
        shown(
            "-n --show-function -m1 -B1 hit f.py",
            "2=def f():\n3-  a\n4:  hit\n",
        ),
        shown("-o --show-function -m1 hit f.py", "def f():\nhit\n"),
        shown(
            "-Hn --heading --show-function -m1 hit f.py",
            "f.py\n2=def f():\n4:  hit\n",
        ),
        shown(
            "--vimgrep --show-function -m1 hit f.py",
            "f.py=2=def f():\nf.py:4:3:  hit\n",
        ),
        shown(
            r#"--json --show-function -m1 hit f.py | grep -o '"context".*"function":true' | grep -o 'def f'"#,
            "def f\n",
        ),
        shown("-c --function-context hit f.py", "2\n"),
        shown(
            "-h --decompress --show-function -m1 hit $(gzip f.py; echo f.py.gz)",
            "def f():\n  hit\n",
        )
        .needs("gzip"),
        shown(
            "-h --decompress --show-function hit $(printf 'int f() {\nhit;\n}\n' | gzip | gzip >f.c.gz.gz; echo f.c.gz.gz)",
            "int f() {\nhit;\n",
        )
        .needs("gzip"),
        row("a late NUL ends what is shown", r"{ printf 'a\n hit\n'; seq 20000; printf '\0\nb\n hit\n'; } >f; grep --show-function hit f", "a\n hit\n").says("binary file matches"),
refused("grep --show-function --diff --replace=b a",
            "--diff cannot be used with --show-function",
        ),
    ]);
}

#[test]
fn broken_and_minified_source_is_no_cliff() {
    let pieces = [
        "f(){",
        "{",
        "(",
        "}",
        "\\\\\\\"",
        "/[",
        "#",
        "<<A ",
        "a<",
        "`${",
        "def f(\\n",
        "#if\\n#else\\n{",
        "a/",
    ];
    check(pieces.map(|piece| {
        let command = format!("for e in c js sh py rs rb; do perl -e 'print \"{}\" x 300000, \"\\nhit\\n\"' >f.$e; done; grep -h --show-function hit f.* | grep -cx hit", piece.replace('$', "\\$"));
        row(format!("many of {piece}"), command, "6\n").needs("perl")
    }));
    check([row(
        "many blank lines in a branch that is passed over",
        r"{ printf '#if A\nint f() {\n#else\n'; yes '' | head -n 2000000; printf '#endif\nhit;\n}\n'; } >f.c; grep --show-function hit f.c",
        "int f() {\nhit;\n",
    )]);
}
