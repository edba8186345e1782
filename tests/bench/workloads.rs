//! What the benchmark searches for. File names are in the corpus, and the locale is C.UTF-8.

#[derive(Clone, Copy)]
pub struct Workload {
    pub name: &'static str,
    /// GNU grep's command line.
    pub arguments: &'static [&'static str],
    /// The same search for ripgrep and ugrep, where they need it spelled differently.
    pub peer_arguments: &'static [&'static str],
    /// A file that is piped in through `cat`.
    pub piped: Option<&'static str>,
    /// How many runs make one measurement.
    pub calls: usize,
}

const fn workload(name: &'static str, arguments: &'static [&'static str]) -> Workload {
    Workload {
        name,
        arguments,
        peer_arguments: arguments,
        piped: None,
        calls: 1,
    }
}

#[rustfmt::skip]
pub const WORKLOADS: [Workload; 26] = [
    Workload { calls: 300, ..workload("startup-fixed", &["-q", "SUBLEVEL", "tiny.txt"]) },
    Workload { calls: 300, ..workload("startup-regex", &["-Ei", r"^[[:alpha:]_-]+ = [0-9]{1,5}\w*", "tiny.txt"]) },
    workload("literal-rare", &["-n", "PM_SUSPEND_MEM", "code.txt"]),
    workload("literal-common", &["return", "code.txt"]),
    Workload { piped: Some("code.txt"), ..workload("literal-pipe", &["spin_lock_irqsave"]) },
    workload("ignore-case", &["-ic", "deadlock", "code.txt"]),
    workload("whole-word", &["-wn", "err", "code.txt"]),
    workload("invert", &["-Ev", "^[[:space:]]*(#|$)", "code.txt"]),
    workload("context", &["-n", "-C3", "kmalloc_array", "code.txt"]),
    workload("alternation", &["-E", "EINPROGRESS|ETIMEDOUT|ECONNRESET|EHOSTDOWN|ENOTEMPTY", "code.txt"]),
    workload("inner-literal", &["-E", r"[a-z_]+_unlock\([^)]*->lock\)", "code.txt"]),
    workload("class-only", &["-Ec", r"[0-9]{1,3}\.[0-9]{1,3}\.[0-9]{1,3}\.[0-9]{1,3}", "code.txt"]),
    workload("no-literal", &["-Ec", r"\w{9}\s+\w{9}\s+\w{9}", "prose.txt"]),
    workload("state-explosion", &["-Ec", "[a-q][^u-z]{13}x", "prose-small.txt"]),
    workload("only-matching", &["-Eo", "[A-Z][a-z]+ [A-Z][a-z]+", "prose.txt"]),
    workload("snippet", &["-Eo", ".{0,40}phosphor.{0,40}", "prose-small.txt"]),
    Workload {
        peer_arguments: &["-Pc", r"\b([a-z]+) \1\b", "prose-small.txt"],
        ..workload("backreference", &["-Ec", r"\b([a-z]+) \1\b", "prose-small.txt"])
    },
    workload("words-1k", &["-Fc", "-f", "words-1k.txt", "prose.txt"]),
    workload("words-40k", &["-Fwic", "-f", "words-all.txt", "prose-small.txt"]),
    workload("lines-1m", &["-Fxvc", "-f", "lines-1m.txt", "code.txt"]),
    workload("regexes-100", &["-Ec", "-f", "regexes-100.txt", "prose-small.txt"]),
    workload("russian-case", &["-ic", "Любовь", "russian.txt"]),
    Workload {
        peer_arguments: &["-c", r"\b\p{L}{14}\b", "russian.txt"],
        ..workload("russian-words", &["-Ec", r"\b[[:alpha:]]{14}\b", "russian.txt"])
    },
    workload("perl-lookaround", &["-Po", r"(?<=struct )\w+(?= \*)", "code.txt"]),
    workload("tree-literal", &["-rn", "PM_RESUME", "tree/"]),
    workload("tree-regex", &["-rlE", r"[A-Z]+_SUSPEND\b", "--include=*.c", "tree/"]),
];
