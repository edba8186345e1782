//! Perl patterns as people write them, most with look-around. All three peers run PCRE2's JIT.

use crate::workloads::{Workload, workload};

macro_rules! across_lines {
    ($name:literal, $pattern:literal, $file:literal) => {
        workload($name, &["-P", "--multiline", $pattern, $file])
            .beyond_gnu(&["-UP", $pattern, $file], None)
    };
}

/// One of each form.
pub const FORMS: &[Workload] = &[
    workload(
        "between-spaces",
        &["-Po", r"(?<=\s)[A-Z][a-z]+(?=\s)", "prose-small.txt"],
    ),
    workload(
        "after-scheme",
        &["-Po", r"(?<=https?://)[a-z.]+", "code.txt"],
    ),
    workload("lacks-word", &["-Pc", r"^(?!.*(DEBUG|INFO))", "traces.txt"]),
    workload(
        "all-of",
        &[
            "-Pc",
            r"^(?=.*[a-z])(?=.*[A-Z])(?=.*\d).{40,}$",
            "prose-small.txt",
        ],
    ),
    workload("tempered", &["-Pc", r"^((?!the).)*$", "prose-small.txt"]),
    workload(
        "tempered-span",
        &["-Po", r"\[(?:(?!Webster).)*?\]", "prose-small.txt"],
    ),
    workload("not-ending", &["-Pc", r".*(?<!\.)$", "prose-small.txt"]),
    workload("before-colon", &["-Po", r".*?(?=:)", "indented.txt"]),
    workload("last-number", &["-Po", r".*\K\d+", "traces.txt"]),
    workload(
        "calls",
        &[
            "-Po",
            r"\b(?!if\b|for\b|while\b|sizeof\b)\w+(?=\s*\()",
            "indented.txt",
        ],
    ),
    workload(
        "same-quote",
        &["-Po", r#"(["'])(?:\\.|(?!\1).)*\1"#, "indented.txt"],
    ),
    workload(
        "repeated-word",
        &["-Pc", r"\b(\w{5,})\b.*\b\1\b", "prose-small.txt"],
    ),
    across_lines!(
        "stack-trace",
        r"^.* ERROR .*(\n(?!\d{4}-).*)*",
        "traces.txt"
    ),
    across_lines!("line-before", r".*(?=\n.*panic)", "indented.txt"),
    across_lines!("repeated-line", r"^(.*)\n\1$", "indented.txt"),
    across_lines!("braces", r"\{(?:[^{}]++|(?R))*\}", "braces.txt"),
];

/// Ten each for logs, CSV, code and HTML.
pub const USES: &[Workload] = &[
    workload(
        "log-worker",
        &["-Po", r"(?<=\[worker-)\d+(?=\])", "traces.txt"],
    ),
    workload(
        "log-message",
        &["-Po", r"ERROR \[[^]]*\] \K.*", "traces.txt"],
    ),
    workload(
        "log-not-worker",
        &["-Pc", r"WARN(?! \[worker-[0-3]\])", "traces.txt"],
    ),
    workload(
        "log-both",
        &["-Pc", r"^(?=.*ERROR)(?=.*worker-7)", "traces.txt"],
    ),
    workload(
        "log-but-not",
        &["-Pc", r"^(?!.*worker-1).*ERROR", "traces.txt"],
    ),
    workload(
        "log-time",
        &["-Po", r"(?<=\s)\d\d:\d\d(?=:\d\d WARN)", "traces.txt"],
    ),
    workload(
        "log-level",
        &["-Po", r"(?<=\d )[A-Z]+(?= \[)", "traces.txt"],
    ),
    workload("log-frame", &["-Po", r"(?<=at )[\w.]+(?=\()", "traces.txt"]),
    workload("log-line-number", &["-Po", r"\.java:\K\d+", "traces.txt"]),
    workload(
        "log-number",
        &["-Po", r"(?<![\d:-])\d{3}(?![\d:-])", "traces.txt"],
    ),
    workload(
        "csv-comma",
        &["-Po", r#",(?=(?:[^"]*"[^"]*")*[^"]*$)"#, "table.txt"],
    ),
    workload("csv-third", &["-Po", r"^(?:[^,]*,){2}\K[^,]*", "table.txt"]),
    workload("csv-empty", &["-Pc", r"(?<=,)(?=,|$)", "table.txt"]),
    workload("csv-quoted", &["-Po", r#"(?<=,")[^"]*(?=",)"#, "table.txt"]),
    workload("csv-last", &["-Po", r"[^,]+(?=$)", "table.txt"]),
    workload(
        "csv-thousands",
        &["-Po", r"\d(?=(?:\d{3})+\.)", "table.txt"],
    ),
    workload("csv-field", &["-Po", r"(?<=^|,)\d+(?=,|$)", "table.txt"]),
    workload(
        "csv-not-paid",
        &["-Pc", r"^(?!.*,paid$).*\d\.\d\d", "table.txt"],
    ),
    workload("csv-user", &["-Po", r"[a-z]+(?=@)", "table.txt"]),
    workload(
        "csv-domain",
        &["-Po", r"(?<=@)[a-z]+\.(?!com)[a-z]+", "table.txt"],
    ),
    workload(
        "code-include",
        &["-Po", r"(?<=#include <)[^>]+", "indented.txt"],
    ),
    workload(
        "code-member",
        &["-Po", r"(?<=->)\w+(?=\s*=[^=])", "indented.txt"],
    ),
    workload(
        "code-assignment",
        &["-Pc", r"(?<![=!<>+|&-])=(?!=)", "indented.txt"],
    ),
    workload(
        "code-not-comment",
        &["-Pc", r"^(?!\s*(?:/\*|\*|//)).*\bkfree\b", "indented.txt"],
    ),
    workload(
        "code-camel",
        &["-Po", r"(?<=[a-z])[A-Z](?=[a-z])", "indented.txt"],
    ),
    workload("code-define", &["-Po", r"#define\s+\K\w+", "indented.txt"]),
    workload(
        "code-not-prefixed",
        &["-Pc", r"(?<!spin_)(?<!mutex_)unlock", "indented.txt"],
    ),
    workload(
        "code-string",
        &["-Po", r#""(?:[^"\\]++|\\.)*""#, "indented.txt"],
    ),
    workload(
        "code-unescaped",
        &["-Po", r#"(?<!\\)".*?(?<!\\)""#, "indented.txt"],
    ),
    workload(
        "code-comment",
        &["-Po", r"/\*(?:(?!\*/).)*\*/", "indented.txt"],
    ),
    workload("html-href", &["-Po", r#"(?<=href=")[^"]*"#, "page.txt"]),
    workload("html-text", &["-Po", r"(?<=>)[^<>]+(?=<)", "page.txt"]),
    workload("html-title", &["-Po", r"(?<=<h2>).*?(?=</h2>)", "page.txt"]),
    workload(
        "html-no-alt",
        &["-Po", r"<img(?![^>]*\balt=)[^>]*>", "page.txt"],
    ),
    workload(
        "html-other-tags",
        &["-Po", r"<(?!/?(?:a|p)\b)[^>]+>", "page.txt"],
    ),
    workload("html-ampersand", &["-Pc", r"&(?!\w+;|#\d+;)", "page.txt"]),
    workload(
        "html-outside",
        &["-Po", r"\b\w+ing\b(?![^<]*>)", "page.txt"],
    ),
    workload(
        "html-external",
        &["-Po", r#"href="\Khttps?://(?!example\.)[^"/]+"#, "page.txt"],
    ),
    workload(
        "html-class",
        &["-Pc", r#"<p(?=[^>]*class="note")(?=[^>]*id=)"#, "page.txt"],
    ),
    workload("html-pair", &["-Po", r"<(\w+)[^>]*>[^<]*</\1>", "page.txt"]),
];
