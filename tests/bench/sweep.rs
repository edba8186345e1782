//! Hunts for cliffs: seeded patterns, modes and texts, on one core beside ripgrep.

use std::fs;
use std::path::Path;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use tempfile::NamedTempFile;

use crate::programs::{Job, Program, TOO_SLOW, geometric_mean};
use crate::random::Random;
use crate::shapes::Language;

const CASES: u64 = 300;
const RUNS: usize = 3;
/// A run this long is not repeated.
const SLOW: Duration = Duration::from_millis(500);
const WORST_SHOWN: usize = 10;

/// Our option for a mode and ripgrep's, and whether the mode shows where matches are.
const MODES: [(&str, &str, bool); 6] = [
    ("-c", "-c", false),
    ("-h", "-I", false),
    ("-o", "-o", true),
    ("-on", "-on", true),
    ("--color=always", "--color=always", true),
    (r"--replace=<\1&>", "--replace=<${1}${0}>", true),
];

struct Case {
    label: String,
    ours: Vec<String>,
    theirs: Vec<String>,
    /// The longest match may differ from ripgrep's first one.
    has_own_rule: bool,
    _pattern_files: [NamedTempFile; 2],
}

struct Row {
    label: String,
    ours: Duration,
    theirs: Duration,
}

impl Row {
    fn ratio(&self) -> f64 {
        self.ours.as_secs_f64() / self.theirs.as_secs_f64()
    }
}

pub fn run(corpus: &Path) -> Result<()> {
    keep_to_one_core()?;
    let programs = [Program::ours()?, Program::ripgrep()?, Program::gnu()?];
    let mut languages = Vec::new();
    for name in ["prose", "prose", "code", "code", "russian", "chinese"] {
        let text = fs::read(corpus.join(format!("sweep-{name}.txt")))?;
        languages.push(Language::new(name, &String::from_utf8_lossy(&text)));
    }
    let mut rows = Vec::new();
    let mut faults = Vec::new();
    for mut random in Random::cases(CASES) {
        let language = random.pick(&languages);
        match measure(&random_case(language, &mut random)?, &programs, corpus) {
            Ok(row) => rows.extend(row),
            Err(fault) => faults.push(fault.to_string()),
        }
    }

    let ratios: Vec<f64> = rows.iter().map(Row::ratio).collect();
    let lost = ratios.iter().filter(|&&ratio| ratio > 1.0).count();
    println!(
        "Of {} cases {lost} are lost, and the mean is {:.2}. The worst:\n",
        rows.len(),
        geometric_mean(&ratios)
    );
    println!("| Case | This grep | ripgrep | Ratio |\n| --- | ---: | ---: | ---: |");
    rows.sort_by(|one, other| other.ratio().total_cmp(&one.ratio()));
    for row in rows.iter().take(WORST_SHOWN) {
        let milliseconds = |time: Duration| 1000.0 * time.as_secs_f64();
        println!(
            "| `{}` | {:.1} | {:.1} | {:.2} |",
            row.label.replace('|', r"\|"),
            milliseconds(row.ours),
            milliseconds(row.theirs),
            row.ratio()
        );
    }
    ensure!(faults.is_empty(), "{}", faults.join("\n"));
    Ok(())
}

#[cfg(target_os = "linux")]
fn keep_to_one_core() -> Result<()> {
    let mut cores = rustix::thread::CpuSet::new();
    cores.set(rustix::thread::sched_getcpu());
    Ok(rustix::thread::sched_setaffinity(None, &cores)?)
}

#[cfg(not(target_os = "linux"))]
fn keep_to_one_core() -> Result<()> {
    Err(anyhow!("the sweep needs Linux to keep to one core"))
}

fn random_case(language: &Language, random: &mut Random) -> Result<Case> {
    let shape = language.shape(random);
    let is_perl = shape.needs_perl || random.chance(2);
    let &(our_mode, their_mode, shows_matches) = random.pick(&MODES);
    let text = format!(
        "sweep-{}{}.txt",
        language.name,
        if random.chance(4) { "-long" } else { "" }
    );

    let patterns = shape.patterns.join("\n");
    // Perl's words are ASCII. ripgrep numbers the groups of a list straight through, so a list
    // keeps none.
    let mut for_ripgrep = if is_perl {
        patterns.replace(r"\b", r"(?-u:\b)")
    } else {
        patterns.clone()
    };
    let is_list = shape.patterns.len() > 1;
    let (our_mode, their_mode) = if is_list && our_mode.starts_with("--replace") {
        ("--replace=<&>", "--replace=<${0}>")
    } else {
        (our_mode, their_mode)
    };
    for_ripgrep.push('\n');
    let files = [NamedTempFile::new()?, NamedTempFile::new()?];
    fs::write(&files[0], patterns + "\n")?;
    fs::write(&files[1], for_ripgrep)?;

    let dialect = if is_perl { "-P" } else { "-E" };
    let case = if shape.ignores_case { "-i" } else { "-s" };
    let words = |first: &str, mode: &str, file: &NamedTempFile| {
        [
            first,
            case,
            mode,
            "-f",
            &file.path().to_string_lossy(),
            &text,
        ]
        .map(String::from)
        .to_vec()
    };
    let more = if is_list {
        format!(" and {} more", shape.patterns.len() - 1)
    } else {
        String::new()
    };
    Ok(Case {
        label: format!(
            "{dialect}{} {our_mode} '{}'{more} {text}",
            if shape.ignores_case { "i" } else { "" },
            shape.patterns[0]
        ),
        ours: words(dialect, our_mode, &files[0]),
        theirs: words("--no-config", their_mode, &files[1]),
        has_own_rule: shows_matches && !is_perl,
        _pattern_files: files,
    })
}

/// The best times of a few runs. `None` if ripgrep refuses the case.
fn measure(case: &Case, [ours, ripgrep, gnu]: &[Program; 3], corpus: &Path) -> Result<Option<Row>> {
    let run = |program: &Program, arguments: &[String]| {
        program.run(
            &Job {
                arguments,
                piped: None,
                calls: 1,
                limit: TOO_SLOW,
            },
            corpus,
        )
    };
    let mut row = Row {
        label: case.label.clone(),
        ours: TOO_SLOW,
        theirs: TOO_SLOW,
    };
    for round in 0..RUNS {
        let own = run(ours, &case.ours)?.map_err(|reason| anyhow!("{}: {reason}", case.label))?;
        row.ours = row.ours.min(own.time);
        if round > 0 && row.theirs > SLOW {
            continue;
        }
        let theirs = match run(ripgrep, &case.theirs)? {
            Ok(theirs) => theirs,
            Err("timeout") => break,
            Err(_) => return Ok(None),
        };
        row.theirs = row.theirs.min(theirs.time);
        if round == 0 && plain(&own.output) != plain(&theirs.output) {
            ensure!(case.has_own_rule, "{}: the output is wrong", case.label);
            // GNU grep has the same rule, and settles where the matches are if it finishes.
            let mut only_matches = case.ours.clone();
            only_matches[2] = "-ob".to_owned();
            if let (Ok(own), Ok(right)) = (run(ours, &only_matches)?, run(gnu, &only_matches)?) {
                ensure!(
                    own.output == right.output,
                    "{}: the matches are wrong",
                    case.label
                );
            }
        }
    }
    Ok(Some(row))
}

/// The output with one escape byte wherever its text turns red or back. The programs spell that
/// differently.
fn plain(output: &[u8]) -> Vec<u8> {
    let mut pieces = output.split(|&byte| byte == 0x1B);
    let mut text = pieces.next().unwrap_or_default().to_vec();
    let mut is_red = false;
    let mut was_red = false;
    for piece in pieces {
        let last = piece.iter().position(|byte| b"mK".contains(byte));
        let (sequence, shown) = piece.split_at(last.map_or(0, |last| last + 1));
        if sequence.ends_with(b"m") {
            is_red = sequence.ends_with(b"31m");
        }
        if !shown.is_empty() && std::mem::replace(&mut was_red, is_red) != is_red {
            text.push(0x1B);
        }
        text.extend(shown);
    }
    text
}
