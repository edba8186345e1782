//! What the benchmark searches for. File names are in the corpus, and the locale is C.UTF-8.

type Arguments = &'static [&'static str];

#[derive(Clone, Copy)]
pub struct Workload {
    pub name: &'static str,
    pub arguments: Arguments,
    /// The same search for each peer that can do it.
    pub gnu: Option<Arguments>,
    pub ripgrep: Option<Arguments>,
    pub ugrep: Option<Arguments>,
    /// A file that is piped in through `cat`.
    pub piped: Option<&'static str>,
    /// How many runs make one measurement.
    pub calls: usize,
    /// The text of the files and the index are dropped from the page cache before each run.
    pub is_cold: bool,
    /// The index is removed before each run. Otherwise the warm-up builds it.
    pub lacks_index: bool,
    /// No peer gives the right output.
    pub is_unchecked: bool,
}

pub const fn workload(name: &'static str, arguments: Arguments) -> Workload {
    Workload {
        name,
        arguments,
        gnu: Some(arguments),
        ripgrep: Some(arguments),
        ugrep: Some(arguments),
        piped: None,
        calls: 1,
        is_cold: false,
        lacks_index: false,
        is_unchecked: false,
    }
}

impl Workload {
    const fn calls(self, calls: usize) -> Self {
        Self { calls, ..self }
    }

    const fn piped(self, file: &'static str) -> Self {
        Self {
            piped: Some(file),
            ..self
        }
    }

    const fn cold(self) -> Self {
        Self {
            is_cold: true,
            ..self
        }
    }

    const fn without_index(self) -> Self {
        Self {
            lacks_index: true,
            ..self
        }
    }

    /// ripgrep and ugrep spell it otherwise, or do better so.
    const fn peers(self, arguments: Arguments) -> Self {
        Self {
            ripgrep: Some(arguments),
            ugrep: Some(arguments),
            ..self
        }
    }

    /// GNU grep cannot do it, and ugrep only if it is given arguments too.
    pub const fn beyond_gnu(self, ripgrep: Arguments, ugrep: Option<Arguments>) -> Self {
        Self {
            gnu: None,
            ripgrep: Some(ripgrep),
            ugrep,
            ..self
        }
    }
}

/// ripgrep and ugrep read the files. The first argument must be `--index`.
const fn indexed(name: &'static str, arguments: Arguments) -> Workload {
    let plain = arguments.split_at(1).1;
    workload(name, arguments).beyond_gnu(plain, Some(plain))
}

/// ugrep finds fewer lines, since it needs the first character to match.
const fn fuzzy(name: &'static str, arguments: Arguments, ugrep: Arguments) -> Workload {
    Workload {
        gnu: None,
        ripgrep: None,
        ugrep: Some(ugrep),
        is_unchecked: true,
        ..workload(name, arguments)
    }
}

pub const SETS: [(&str, &[Workload]); 8] = [
    ("everyday", EVERYDAY),
    ("cliffs", CLIFFS),
    ("edges", EDGES),
    ("features", FEATURES),
    ("index", INDEX),
    ("fuzzy", FUZZY),
    ("look-around", crate::look_around::FORMS),
    ("perl-uses", crate::look_around::USES),
];

const EVERYDAY: &[Workload] = &[
    workload("startup-fixed", &["-q", "SUBLEVEL", "tiny.txt"]).calls(300),
    workload(
        "startup-regex",
        &["-Ei", r"^[[:alpha:]_-]+ = [0-9]{1,5}\w*", "tiny.txt"],
    )
    .calls(300),
    workload("literal-rare", &["-n", "PM_SUSPEND_MEM", "code.txt"]),
    workload("literal-common", &["return", "code.txt"]),
    workload("literal-pipe", &["spin_lock_irqsave"]).piped("code.txt"),
    workload("ignore-case", &["-ic", "deadlock", "code.txt"]),
    workload("whole-word", &["-wn", "err", "code.txt"]),
    workload("invert", &["-Ev", "^[[:space:]]*(#|$)", "code.txt"]),
    workload("context", &["-n", "-C3", "kmalloc_array", "code.txt"]),
    workload(
        "alternation",
        &[
            "-E",
            "EINPROGRESS|ETIMEDOUT|ECONNRESET|EHOSTDOWN|ENOTEMPTY",
            "code.txt",
        ],
    ),
    workload(
        "inner-literal",
        &["-E", r"[a-z_]+_unlock\([^)]*->lock\)", "code.txt"],
    ),
    workload(
        "class-only",
        &[
            "-Ec",
            r"[0-9]{1,3}\.[0-9]{1,3}\.[0-9]{1,3}\.[0-9]{1,3}",
            "code.txt",
        ],
    ),
    workload(
        "no-literal",
        &["-Ec", r"\w{9}\s+\w{9}\s+\w{9}", "prose.txt"],
    ),
    workload(
        "state-explosion",
        &["-Ec", "[a-q][^u-z]{13}x", "prose-small.txt"],
    ),
    workload(
        "only-matching",
        &["-Eo", "[A-Z][a-z]+ [A-Z][a-z]+", "prose.txt"],
    ),
    workload(
        "snippet",
        &["-Eo", ".{0,40}phosphor.{0,40}", "prose-small.txt"],
    ),
    workload(
        "backreference",
        &["-Ec", r"\b([a-z]+) \1\b", "prose-small.txt"],
    )
    .peers(&["-Pc", r"\b([a-z]+) \1\b", "prose-small.txt"]),
    workload("words-1k", &["-Fc", "-f", "words-1k.txt", "prose.txt"]),
    workload(
        "words-40k",
        &["-Fwic", "-f", "words-all.txt", "prose-small.txt"],
    ),
    workload("lines-1m", &["-Fxvc", "-f", "lines-1m.txt", "code.txt"]),
    workload(
        "regexes-100",
        &["-Ec", "-f", "regexes-100.txt", "prose-small.txt"],
    ),
    workload("russian-case", &["-ic", "Любовь", "russian.txt"]),
    workload(
        "russian-words",
        &["-Ec", r"\b[[:alpha:]]{14}\b", "russian.txt"],
    )
    .peers(&["-c", r"\b\p{L}{14}\b", "russian.txt"]),
    workload(
        "perl-lookaround",
        &["-Po", r"(?<=struct )\w+(?= \*)", "code.txt"],
    ),
    workload("tree-literal", &["-rn", "PM_RESUME", "tree/"]),
    workload(
        "tree-regex",
        &["-rlE", r"[A-Z]+_SUSPEND\b", "--include=*.c", "tree/"],
    ),
];

/// Kinds of work on which a grep that is tuned for selecting lines falls behind.
const CLIFFS: &[Workload] = &[
    workload("dense-letter", &["-o", "w", "prose-small.txt"]),
    workload("dense-word", &["-on", "and", "prose-small.txt"]),
    workload("every-word", &["-Eo", "[A-Za-z]+", "prose-small.txt"]),
    workload("perl-pair", &["-Po", ".k", "prose-small.txt"]).peers(&[
        "-o",
        ".k",
        "prose-small.txt",
    ]),
    workload("perl-suffix", &["-Po", "[a-z]+tion", "prose-small.txt"]).peers(&[
        "-o",
        "[a-z]+tion",
        "prose-small.txt",
    ]),
    workload("perl-counted", &["-Po", "[a-z]{9,12}", "prose-small.txt"]).peers(&[
        "-o",
        "[a-z]{9,12}",
        "prose-small.txt",
    ]),
    workload("perl-keywords", &["-Po", KEYWORDS, "indented.txt"]).peers(&[
        "-o",
        KEYWORDS,
        "indented.txt",
    ]),
    workload(
        "perl-lengths",
        &[
            "-Po",
            "([a-z]{12})|([a-z]{11})|([a-z]{10})|([a-z]{9})|([a-z]{8})",
            "prose-small.txt",
        ],
    )
    .peers(&[
        "-o",
        "([a-z]{12})|([a-z]{11})|([a-z]{10})|([a-z]{9})|([a-z]{8})",
        "prose-small.txt",
    ]),
    workload(
        "perl-list",
        &["-Po", "-f", "words-1k.txt", "prose-small.txt"],
    )
    .peers(&["-o", "-f", "words-1k.txt", "prose-small.txt"]),
    workload("perl-russian", &["-Po", r"\p{L}{6,}", "russian.txt"]).peers(&[
        "-o",
        r"\p{L}{6,}",
        "russian.txt",
    ]),
    workload("perl-stars", &["-Po", ".*.*=.*", "long-lines.txt"]).peers(&[
        "-o",
        ".*.*=.*",
        "long-lines.txt",
    ]),
    workload("perl-lazy", &["-Po", r"\[.*?\]", "one-line.txt"]).peers(&[
        "-o",
        r"\[.*?\]",
        "one-line.txt",
    ]),
    workload(
        "replace-groups",
        &[
            "-E",
            r"--replace=\2 \1",
            "([a-z_]+)->([a-z_]+)",
            "indented.txt",
        ],
    )
    .beyond_gnu(
        &["--replace=$2 $1", "([a-z_]+)->([a-z_]+)", "indented.txt"],
        None,
    ),
    workload("one-line", &["-Ec", "zymo[a-z]+ [0-9]{5}", "one-line.txt"]),
    workload("one-line-spans", &["-Eo", "[A-Z][a-z]+ism", "one-line.txt"]),
    workload(
        "one-line-unended",
        &["-Ec", "zymo[a-z]+ [0-9]{5}", "unended-line.txt"],
    ),
    workload("chinese-common", &["-Ec", "的.{1,6}是", "chinese.txt"]),
    workload("list-fixed", &["-Fc", "-f", "domains.txt", "hosts.txt"]),
    workload("list-dotted", &["-c", "-f", "domains.txt", "hosts.txt"]),
    workload(
        "list-regexes",
        &["-Ec", "-f", "domain-regexes.txt", "hosts.txt"],
    ),
    workload(
        "list-indented",
        &["-Fc", "-f", "indented-list.txt", "indented.txt"],
    ),
    workload(
        "exclude-list",
        &[
            "-rl",
            "--exclude-from=names-5k.txt",
            "PM_RESUME",
            "tree/drivers/",
        ],
    ),
    workload(
        "gaps",
        &[
            "-Pc",
            "a.{1,200} the|e.{1,200} the|i.{1,200} the|o.{1,200} the|u.{1,200} the",
            "prose-small.txt",
        ],
    ),
    workload(
        "gaps-lazy",
        &[
            "-Po",
            "a.{1,100}? of |e.{1,100}? in |i.{1,100}? to |o.{1,100}? or ",
            "prose-small.txt",
        ],
    ),
];

/// One row for each kind of search that is easily lost.
const EDGES: &[Workload] = &[
    workload(
        "dictionary",
        &["-Fo", "-f", "dictionary.txt", "prose-small.txt"],
    ),
    workload("line-length", &["-Ec", "^.{249}$", "prose-small.txt"]).peers(&[
        "-c",
        "^.{249}$",
        "prose-small.txt",
    ]),
    workload("mirrored", &["-Pc", r"(\w)(\w)\2\1", "prose-small.txt"]),
    workload(
        "longest-first",
        &["-Fo", "-f", "longest-first.txt", "prose-small.txt"],
    ),
    workload(
        "log-entry",
        &["-Po", "--multiline", LOG_ENTRY, "traces.txt"],
    )
    .beyond_gnu(&["-UPo", LOG_ENTRY, "traces.txt"], None),
    workload(
        "crlf-multiline",
        &["-E", "--crlf", "--multiline", r"tion\.\n\s*\[", "crlf.txt"],
    )
    .beyond_gnu(&["-U", "--crlf", r"tion\.\r?\n\s*\[", "crlf.txt"], None),
    workload("spellings", &["-Eo", SPELLINGS, "prose.txt"]),
    workload("whole-lines", &["-Eo", ".+", "prose-small.txt"]),
    workload("letters-long", &["-Pc", r"\p{L}{200}", "russian.txt"]).peers(&[
        "-c",
        r"\p{L}{200}",
        "russian.txt",
    ]),
    workload("han-run", &["-Pc", "[一-龥]{15,}", "chinese.txt"]).peers(&[
        "-c",
        "[一-龥]{15,}",
        "chinese.txt",
    ]),
    workload("russian-indented", &["-c", "^ *за", "russian.txt"]),
    workload(
        "token-rules",
        &["-Pc", "-f", "token-rules.txt", "indented.txt"],
    )
    .peers(&["-c", "-f", "token-rules.txt", "indented.txt"]),
    workload(
        "suffix-rule",
        &["-Pc", "-f", "suffix-rule.txt", "indented.txt"],
    )
    .peers(&["-c", "-f", "suffix-rule.txt", "indented.txt"]),
    workload("crlf", &["--crlf", "-E", r"tion\.$", "crlf.txt"]).beyond_gnu(
        &["--crlf", "-E", r"tion\.$", "crlf.txt"],
        Some(&[r"tion\.$", "crlf.txt"]),
    ),
    workload("random-words", &["-Eac", r"\w{12}", "random.txt"]),
    workload("far-context", &["-B100000", "zymurgical", "prose.txt"]),
    workload(
        "one-line-first",
        &["-c", "-m1", "zymurgical", "one-line.txt"],
    ),
    workload("quoted", &["-on", "\"[^\"]*\"", "one-line.txt"]),
    workload("tree-cold", &["-rn", "PM_RESUME", "tree/drivers/"]).cold(),
];

const INDEX: &[Workload] = &[
    indexed("index-rare", &["--index", "-rn", "PM_RESUME", "tree/"]),
    indexed(
        "index-common",
        &["--index", "-rnw", "spin_lock_irqsave", "tree/"],
    ),
    indexed("index-case", &["--index", "-rli", "livelock", "tree/"]),
    indexed(
        "index-regex",
        &["--index", "-rEn", r"(kfree|vfree)\(.*dev_name", "tree/"],
    ),
    indexed("index-cold", &["--index", "-rn", "PM_RESUME", "tree/"]).cold(),
    indexed(
        "index-rotated",
        &[
            "--index",
            "-rh",
            "--decompress",
            "xfs_iunlink_remove",
            "rotated/",
        ],
    )
    .peers(&["-rhz", "xfs_iunlink_remove", "rotated/"]),
    indexed("index-useless", &["--index", "-rEl", "[0-9]{30}", "tree/"]),
    indexed("index-first", &["--index", "-rn", "PM_RESUME", "tree/"]).without_index(),
];

const FUZZY: &[Workload] = &[
    fuzzy(
        "fuzzy-name",
        &["-c", "--fuzzy=1", "Shakespeare", "prose.txt"],
        &["-c", "-Z1", "Shakespeare", "prose.txt"],
    ),
    fuzzy(
        "fuzzy-word",
        &["-ow", "--fuzzy=1", "receive", "prose.txt"],
        &["-ow", "-Z1", "receive", "prose.txt"],
    ),
    fuzzy(
        "fuzzy-two",
        &["-c", "--fuzzy=2", "spin_lock_irqsave", "code.txt"],
        &["-c", "-Z2", "spin_lock_irqsave", "code.txt"],
    ),
    fuzzy(
        "fuzzy-phrase",
        &["-ci", "--fuzzy=3", "the act of making", "prose-small.txt"],
        &["-ci", "-Z3", "the act of making", "prose-small.txt"],
    ),
    fuzzy(
        "fuzzy-regex",
        &["-Ec", "--fuzzy=1", r"k[mz]alloc\(sizeof", "code.txt"],
        &["-c", "-Z1", r"k[mz]alloc\(sizeof", "code.txt"],
    ),
    fuzzy(
        "fuzzy-russian",
        &["-c", "--fuzzy=1", "человек", "russian.txt"],
        &["-c", "-Z1", "человек", "russian.txt"],
    ),
];

/// What GNU grep cannot do.
const FEATURES: &[Workload] = &[
    workload(
        "tree-ignore",
        &["-rn", "--gitignore", "PM_RESUME", "tree/drivers/"],
    )
    .beyond_gnu(
        &[
            "-n",
            "--hidden",
            "--no-require-git",
            "--no-ignore-parent",
            "PM_RESUME",
            "tree/drivers/",
        ],
        Some(&[
            "-rn",
            "--hidden",
            "--ignore-files",
            "PM_RESUME",
            "tree/drivers/",
        ]),
    ),
    workload("files", &["--files", "tree/"]).beyond_gnu(&["--files", "tree/"], None),
    workload("files-ignore", &["--files", "--gitignore", "tree/drivers/"]).beyond_gnu(
        &[
            "--files",
            "--no-require-git",
            "--no-ignore-parent",
            "tree/drivers/",
        ],
        None,
    ),
    workload(
        "gzip",
        &["-c", "--decompress", "spin_lock_irqsave", "code.gz"],
    )
    .beyond_gnu(
        &["-cz", "spin_lock_irqsave", "code.gz"],
        Some(&["-cz", "spin_lock_irqsave", "code.gz"]),
    ),
    workload(
        "zstd",
        &["-c", "--decompress", "spin_lock_irqsave", "code.zst"],
    )
    .beyond_gnu(
        &["-cz", "spin_lock_irqsave", "code.zst"],
        Some(&["-cz", "spin_lock_irqsave", "code.zst"]),
    ),
    workload(
        "and-not",
        &["-c", "return", "--and=ENOMEM", "--not=ERR_PTR", "code.txt"],
    )
    .beyond_gnu(
        &["-Pc", "^(?=.*return)(?=.*ENOMEM)(?!.*ERR_PTR)", "code.txt"],
        Some(&[
            "-c", "-e", "return", "--and", "ENOMEM", "--andnot", "ERR_PTR", "code.txt",
        ]),
    ),
    workload(
        "multiline",
        &[
            "-En",
            "--multiline",
            r"kfree\([a-z]+\);\n[[:blank:]]*return -E[A-Z]+",
            "code.txt",
        ],
    )
    .beyond_gnu(
        &[
            "-nU",
            r"kfree\([a-z]+\);\n[[:blank:]]*return -E[A-Z]+",
            "code.txt",
        ],
        None,
    ),
];

const LOG_ENTRY: &str = r"(?s)^\d{4}-(?:(?!^\d{4}-).)*?phosphor.*?(?=^\d{4}-|\z)";

const KEYWORDS: &str = concat!(
    r"\b(auto)\b|\b(break)\b|\b(case)\b|\b(const)\b|\b(default)\b|",
    r"\b(else)\b|\b(enum)\b|\b(extern)\b|\b(goto)\b|\b(sizeof)\b|\b(switch)\b|\b(while)\b"
);

const SPELLINGS: &str = concat!(
    "ZYMOT|ZYMOt|ZYMoT|ZYMot|ZYmOT|ZYmOt|ZYmoT|ZYmot|ZyMOT|ZyMOt|ZyMoT|ZyMot|ZymOT|ZymOt|",
    "ZymoT|Zymot|zYMOT|zYMOt|zYMoT|zYMot|zYmOT|zYmOt|zYmoT|zYmot|zyMOT|zyMOt|zyMoT|zyMot|",
    "zymOT|zymOt|zymoT|zymot|žYMO|žYMo|žYmO|žYmo|žyMO|žyMo|žymO|žymo",
);
