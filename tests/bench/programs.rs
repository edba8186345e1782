//! Finds the programs to compare, and times one run of one.

use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{env, thread};

use anyhow::{Context, Result};
use rustix::process::{Pid, Signal, kill_process};

/// No run goes on for longer.
pub const TOO_SLOW: Duration = Duration::from_secs(30);

/// Where in the corpus the index is kept.
pub const CACHE: &str = "cache";

pub struct Program {
    pub path: PathBuf,
}

/// What to run, in the corpus.
pub struct Job<'j> {
    pub arguments: &'j [String],
    /// A file that is piped in through `cat`.
    pub piped: Option<&'j str>,
    /// How many runs make one measurement.
    pub calls: usize,
    /// A run this long is ended.
    pub limit: Duration,
}

pub struct Finished {
    pub time: Duration,
    pub output: Vec<u8>,
}

/// A finished run, or a word for why there is none.
pub type Outcome = Result<Finished, &'static str>;

impl Program {
    pub fn ours() -> Result<Self> {
        Self::find(env!("CARGO_BIN_EXE_grep"), "grep (posix-grep)")
    }

    pub fn gnu() -> Result<Self> {
        Self::find("grep", "grep (GNU grep)")
    }

    pub fn ripgrep() -> Result<Self> {
        Self::find("rg", "ripgrep")
    }

    /// The first program of this name on the search path whose version starts with `banner`.
    pub fn find(name: &str, banner: &str) -> Result<Self> {
        let identify = |directory: PathBuf| {
            let path = directory.join(name);
            let output = Command::new(&path).arg("--version").output().ok()?;
            output
                .stdout
                .starts_with(banner.as_bytes())
                .then_some(Self { path })
        };
        let search_path = env::var_os("PATH").unwrap_or_default();
        env::split_paths(&search_path)
            .find_map(identify)
            .with_context(|| format!("{banner} is not installed"))
    }

    pub fn run(&self, job: &Job, corpus: &Path) -> Result<Outcome> {
        // A file in memory, since some greps stop early on /dev/null.
        let mut file = tempfile::tempfile_in("/dev/shm").or_else(|_| tempfile::tempfile())?;
        let started = Instant::now();
        for _ in 0..job.calls {
            let feed = |name: &str| {
                Command::new("cat")
                    .arg(corpus.join(name))
                    .stdout(Stdio::piped())
                    .spawn()
            };
            let mut feeder = job.piped.map(feed).transpose()?;
            let input = feeder.as_mut().and_then(|feeder| feeder.stdout.take());
            let mut child = Command::new(&self.path)
                .args(job.arguments)
                .current_dir(corpus)
                .env_clear()
                .env("LC_ALL", "C.UTF-8")
                .env("XDG_CACHE_HOME", std::path::absolute(corpus.join(CACHE))?)
                .env("PATH", env::var_os("PATH").unwrap_or_default())
                .stdin(input.map_or(Stdio::null(), Stdio::from))
                .stdout(file.try_clone()?)
                .stderr(Stdio::null())
                .spawn()?;
            let _watchdog = (job.calls == 1).then(|| watch(Pid::from_child(&child), job.limit));
            let status = child.wait()?;
            feeder.map(|mut feeder| feeder.wait()).transpose()?;
            if !matches!(status.code(), Some(0 | 1)) {
                return Ok(Err(if started.elapsed() >= job.limit {
                    "timeout"
                } else {
                    "fails"
                }));
            }
        }
        let time = started.elapsed();
        let mut output = Vec::new();
        file.rewind()?;
        file.read_to_end(&mut output)?;
        // ripgrep prints no zero count.
        if output == b"0\n" {
            output.clear();
        }
        Ok(Ok(Finished { time, output }))
    }
}

/// Kills the process if it is too slow, unless what this returns is dropped first.
fn watch(process: Pid, limit: Duration) -> mpsc::Sender<()> {
    let (running, ended) = mpsc::channel();
    thread::spawn(move || {
        if ended.recv_timeout(limit) == Err(mpsc::RecvTimeoutError::Timeout) {
            let _ = kill_process(process, Signal::KILL);
        }
    });
    running
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
