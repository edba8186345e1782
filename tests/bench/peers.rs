//! Times this grep beside GNU grep, ripgrep and ugrep, and checks its output. See README.md here.

mod workloads;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use rustix::process::{Pid, Signal, kill_process};
use workloads::{WORKLOADS, Workload};

const RUNS: usize = 5;
/// A run this long is not repeated, and one this long is ended.
const SLOW: Duration = Duration::from_secs(3);
const TOO_SLOW: Duration = Duration::from_secs(30);
const OURS: &str = env!("CARGO_BIN_EXE_grep");

/// A time and a digest of the output, or why there are none.
type Outcome = Result<(Duration, u64), &'static str>;

fn main() -> Result<()> {
    let names: Vec<String> = env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    let corpus = env::var_os("CORPUS").map_or(
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("corpus"),
        PathBuf::from,
    );
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/bench/make-corpus");
    ensure!(
        Command::new("bash")
            .arg(script)
            .arg(&corpus)
            .status()?
            .success(),
        "cannot make the corpus"
    );

    let tools = [
        (OURS, "grep (posix-grep)"),
        ("grep", "grep (GNU grep)"),
        ("rg", "ripgrep"),
        ("ugrep", "ugrep"),
    ];
    let (programs, versions): (Vec<PathBuf>, Vec<String>) = tools
        .iter()
        .map(|(name, banner)| find(name, banner))
        .collect::<Result<_>>()?;
    println!(
        "{}; cores: {}\n",
        versions.join(", "),
        thread::available_parallelism()?
    );
    println!(
        "| Workload | This grep | GNU grep | ripgrep | ugrep | Ratio |\n| --- | ---: | ---: | ---: | ---: | ---: |"
    );
    let mut ratios = Vec::new();
    for workload in WORKLOADS
        .iter()
        .filter(|workload| names.is_empty() || names.iter().any(|name| name == workload.name))
    {
        ratios.push(report(workload, &measure(workload, &programs, &corpus)?)?);
    }
    ensure!(!ratios.is_empty(), "no such workload");
    println!(
        "\nGeometric mean {:.2}",
        (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
    );
    Ok(())
}

/// The first program of this name on the search path whose version starts with `banner`, and that version.
fn find(name: &str, banner: &str) -> Result<(PathBuf, String)> {
    let identify = |directory: PathBuf| {
        let output = Command::new(directory.join(name))
            .arg("--version")
            .output()
            .ok()?;
        let number = str::from_utf8(&output.stdout)
            .ok()?
            .strip_prefix(banner)?
            .split_whitespace()
            .next()?;
        Some((directory.join(name), format!("{banner} {number}")))
    };
    env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .find_map(identify)
        .with_context(|| format!("{banner} is not installed"))
}

fn for_ripgrep(arguments: &[&str]) -> Vec<String> {
    let translate = |argument: &&str| match argument.strip_prefix('-') {
        Some(letters) if letters.chars().all(char::is_alphabetic) => {
            argument.replace(['E', 'r'], "")
        }
        _ => argument.replace("--include=", "--glob="),
    };
    ["--no-config", "--no-ignore", "--hidden"]
        .iter()
        .chain(arguments)
        .map(translate)
        .filter(|argument| argument != "-")
        .collect()
}

/// Each program's median, from runs taken in turns after one that warms the cache.
fn measure(workload: &Workload, programs: &[PathBuf], corpus: &Path) -> Result<Vec<Outcome>> {
    let owned =
        |arguments: &[&str]| Vec::from_iter(arguments.iter().map(|argument| argument.to_string()));
    let arguments = [
        owned(workload.arguments),
        owned(workload.arguments),
        for_ripgrep(workload.peer_arguments),
        owned(workload.peer_arguments),
    ];
    let mut outcomes: Vec<Vec<Outcome>> = vec![Vec::new(); programs.len()];
    for _ in 0..=RUNS {
        for (index, outcomes) in outcomes.iter_mut().enumerate() {
            // Ours goes first, so it is the one that may have met a cold cache.
            if index == 0
                || outcomes
                    .first()
                    .is_none_or(|first| first.is_ok_and(|(time, _)| time < SLOW))
            {
                outcomes.push(run(&programs[index], &arguments[index], workload, corpus)?);
            }
        }
    }
    let median = |mut outcomes: Vec<Outcome>| {
        outcomes.drain(..usize::from(outcomes.len() > 1));
        outcomes.sort();
        outcomes[outcomes.len() / 2]
    };
    Ok(outcomes.into_iter().map(median).collect())
}

fn run(
    program: &Path,
    arguments: &[String],
    workload: &Workload,
    corpus: &Path,
) -> Result<Outcome> {
    // A file in memory, since some greps stop early on /dev/null.
    let output =
        tempfile::NamedTempFile::new_in("/dev/shm").or_else(|_| tempfile::NamedTempFile::new())?;
    let started = Instant::now();
    for _ in 0..workload.calls {
        let mut feeder = workload
            .piped
            .map(|file| {
                Command::new("cat")
                    .arg(corpus.join(file))
                    .stdout(Stdio::piped())
                    .spawn()
            })
            .transpose()?;
        let input = feeder
            .as_mut()
            .and_then(|feeder| feeder.stdout.take())
            .map_or(Stdio::null(), Stdio::from);
        let mut child = Command::new(program)
            .args(arguments)
            .current_dir(corpus)
            .env_clear()
            .env("LC_ALL", "C.UTF-8")
            .stdin(input)
            .stdout(output.as_file().try_clone()?)
            .stderr(Stdio::null())
            .spawn()?;
        let ((_running, ended), pid) = (mpsc::channel::<()>(), Pid::from_child(&child));
        if workload.calls == 1 {
            thread::spawn(move || {
                (ended.recv_timeout(TOO_SLOW) == Err(mpsc::RecvTimeoutError::Timeout))
                    .then(|| kill_process(pid, Signal::KILL))
            });
        }
        let status = child.wait()?;
        feeder.map(|mut feeder| feeder.wait()).transpose()?;
        if !matches!(status.code(), Some(0 | 1)) {
            return Ok(Err(if started.elapsed() >= TOO_SLOW {
                "timeout"
            } else {
                "fails"
            }));
        }
    }
    let (time, text) = (started.elapsed(), fs::read(output.path())?);
    // ripgrep prints no zero count, and the peers report a tree's files in any order.
    let mut lines = Vec::from_iter(
        text.split(|&byte| byte == b'\n')
            .filter(|_| text != b"0\n" && !text.is_empty()),
    );
    if workload.arguments[0].starts_with("-r") {
        lines.sort_unstable();
    }
    let mut hasher = DefaultHasher::new();
    lines.hash(&mut hasher);
    Ok(Ok((time, hasher.finish())))
}

/// Prints a row, and returns our time as a ratio to that of the fastest peer whose output is right.
fn report(workload: &Workload, outcomes: &[Outcome]) -> Result<f64> {
    let (time, digest) =
        outcomes[0].map_err(|reason| anyhow::anyhow!("{}: {reason}", workload.name))?;
    let finished = || outcomes[1..].iter().flatten();
    let right = finished().next().map_or(digest, |&(_, digest)| digest);
    ensure!(digest == right, "{}: the output is wrong", workload.name);
    let best = finished()
        .filter(|&&(_, digest)| digest == right)
        .map(|&(time, _)| time)
        .min()
        .unwrap_or(TOO_SLOW);
    let cell = |outcome: &Outcome| {
        outcome.map_or_else(String::from, |(time, digest)| {
            format!(
                "{}{}",
                time.as_millis(),
                if digest == right { "" } else { "†" }
            )
        })
    };
    let ratio = time.as_secs_f64() / best.as_secs_f64();
    println!(
        "| {} | {} | {ratio:.2} |",
        workload.name,
        Vec::from_iter(outcomes.iter().map(cell)).join(" | ")
    );
    Ok(ratio)
}
