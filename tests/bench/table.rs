//! Measures fixed workloads, and prints a table for each set of them.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};

use crate::programs::{CACHE, Job, Program, TOO_SLOW, geometric_mean};
use crate::workloads::{SETS, Workload};

const RUNS: usize = 5;
/// A peer's run this long is not repeated, and nor is one that takes so many times as long as another
/// peer's.
const SLOW: Duration = Duration::from_secs(2);
const OUTCLASSED: u32 = 3;
/// A peer is ended this soon if another has finished.
const NEEDLESS: Duration = Duration::from_secs(10);
/// GNU grep is most often the slowest, so it runs last.
const TURNS: [usize; 4] = [0, 2, 3, 1];

/// A time and a digest of the output, or a word for why there are none.
type Figure = Result<(Duration, u64), &'static str>;

/// Runs the sets and workloads that are named, or all if none is.
pub fn run(names: &[String], corpus: &Path) -> Result<()> {
    let programs = [
        Program::ours()?,
        Program::gnu()?,
        Program::ripgrep()?,
        Program::find("ugrep", "ugrep")?,
    ];
    let is_named = |name: &str| names.is_empty() || names.iter().any(|wanted| wanted == name);
    let mut has_run = false;
    for (set, workloads) in SETS {
        let mut ratios = Vec::new();
        for workload in workloads
            .iter()
            .filter(|workload| is_named(set) || is_named(workload.name))
        {
            if ratios.is_empty() {
                println!(
                    "\n| Workload | This grep | GNU grep | ripgrep | ugrep | Ratio |\n| --- | ---: | ---: | ---: | ---: | ---: |"
                );
            }
            ratios.push(report(workload, &measure(workload, &programs, corpus)?)?);
        }
        if !ratios.is_empty() {
            has_run = true;
            println!("\nThe mean of `{set}` is {:.2}.", geometric_mean(&ratios));
        }
    }
    ensure!(has_run, "no such set or workload");
    Ok(())
}

fn for_ripgrep(arguments: &[&str]) -> Vec<String> {
    let translate = |argument: &&str| match argument.strip_prefix('-') {
        Some(letters) if letters.chars().all(char::is_alphabetic) => {
            argument.replace(['E', 'r'], "").replace('h', "I")
        }
        _ => argument
            .replace("--include=", "--glob=")
            .replace("--exclude-from=", "--ignore-file="),
    };
    let all = ["--no-config", "--hidden"].iter().chain(arguments);
    let ignores = arguments.contains(&"--no-require-git");
    let translated = all.map(translate).filter(|argument| argument != "-");
    translated
        .chain((!ignores).then(|| "--no-ignore".to_owned()))
        .collect()
}

/// Each program's median, from runs taken in turns after one that warms the cache.
fn measure(workload: &Workload, programs: &[Program; 4], corpus: &Path) -> Result<Vec<Figure>> {
    let owned = |arguments: &[&str]| Vec::from_iter(arguments.iter().map(ToString::to_string));
    let arguments = [
        Some(owned(workload.arguments)),
        workload.gnu.map(owned),
        workload.ripgrep.map(for_ripgrep),
        workload.ugrep.map(owned),
    ];
    remove_index(corpus);
    let mut figures: [Vec<Figure>; 4] = Default::default();
    for _ in 0..=RUNS {
        for index in TURNS {
            let first_time = |own: &Vec<Figure>| Some(own.first()?.ok()?.0);
            let best_peer = figures[1..].iter().filter_map(first_time).min();
            let slow = best_peer.map_or(SLOW, |best| SLOW.min(OUTCLASSED * best));
            let figures = &mut figures[index];
            // Ours goes first, so it is the one that may have met a cold cache.
            let is_quick =
                figures.is_empty() || first_time(figures).is_some_and(|time| time < slow);
            match &arguments[index] {
                Some(arguments) if index == 0 || is_quick => {
                    let job = Job {
                        arguments,
                        piped: workload.piped,
                        calls: workload.calls,
                        limit: if index > 0 && best_peer.is_some() {
                            NEEDLESS
                        } else {
                            TOO_SLOW
                        },
                    };
                    prepare(workload, corpus)?;
                    let outcome = programs[index].run(&job, corpus)?;
                    figures.push(
                        outcome.map(|finished| (finished.time, digest(workload, &finished.output))),
                    );
                }
                Some(_) => {}
                None => figures.push(Err("-")),
            }
        }
    }
    let median = |mut figures: Vec<Figure>| {
        figures.drain(..usize::from(figures.len() > 1));
        figures.sort();
        figures[figures.len() / 2]
    };
    Ok(figures.into_iter().map(median).collect())
}

fn remove_index(corpus: &Path) {
    // There may be none.
    let _ = fs::remove_dir_all(corpus.join(CACHE));
}

fn prepare(workload: &Workload, corpus: &Path) -> Result<()> {
    if workload.lacks_index {
        remove_index(corpus);
    }
    if workload.is_cold {
        rustix::fs::sync();
        for top in [CACHE]
            .iter()
            .chain(workload.arguments.last())
            .map(|name| corpus.join(name))
        {
            if top.exists() {
                evict(&top)?;
            }
        }
    }
    Ok(())
}

/// Drops the text of all that is in `directory` from the page cache. Names and inodes stay.
fn evict(directory: &Path) -> Result<()> {
    for entry in fs::read_dir(directory)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            evict(&entry.path())?;
        } else if entry.file_type()?.is_file() {
            #[cfg(target_os = "linux")]
            rustix::fs::fadvise(
                fs::File::open(entry.path())?,
                0,
                None,
                rustix::fs::Advice::DontNeed,
            )?;
        }
    }
    Ok(())
}

fn digest(workload: &Workload, output: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    if workload.is_unchecked {
        return 0;
    }
    // The peers report a tree's files in any order.
    if workload
        .arguments
        .iter()
        .any(|argument| argument.ends_with('/'))
    {
        let mut lines: Vec<&[u8]> = output.split(|&byte| byte == b'\n').collect();
        lines.sort_unstable();
        lines.hash(&mut hasher);
    } else {
        output.hash(&mut hasher);
    }
    hasher.finish()
}

/// Prints a row, and returns our time as a ratio to that of the fastest peer whose output is right.
fn report(workload: &Workload, figures: &[Figure]) -> Result<f64> {
    let (time, digest) = figures[0].map_err(|reason| anyhow!("{}: {reason}", workload.name))?;
    let finished = || figures[1..].iter().flatten();
    let right = finished().next().map_or(digest, |&(_, digest)| digest);
    ensure!(digest == right, "{}: the output is wrong", workload.name);
    let times = finished()
        .filter(|&&(_, digest)| digest == right)
        .map(|&(time, _)| time);
    let ratio = time.as_secs_f64() / times.min().unwrap_or(TOO_SLOW).as_secs_f64();
    let cell = |figure: &Figure| match *figure {
        Ok((time, digest)) if digest == right => time.as_millis().to_string(),
        Ok((time, _)) => format!("{}†", time.as_millis()),
        Err(reason) => reason.to_owned(),
    };
    let cells: Vec<String> = figures.iter().map(cell).collect();
    println!("| {} | {} | {ratio:.2} |", workload.name, cells.join(" | "));
    Ok(ratio)
}
