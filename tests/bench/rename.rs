//! Renames an identifier across the Linux tree, beside `rg -l | xargs sed -i`.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::programs::Program;

const RUNS: usize = 5;
const OLD: &str = "spin_lock_irqsave";
const NEW: &str = "spin_lock_saving_irqs";

pub fn run(corpus: &Path) -> Result<()> {
    let ours = Program::ours()?.path;
    let ripgrep = Program::ripgrep()?.path;
    let scratch = tempfile::tempdir_in(corpus)?;
    let shell = |script: &str| -> Result<Vec<u8>> {
        let output = Command::new("bash")
            .args(["-eo", "pipefail", "-c", script])
            .current_dir(&scratch)
            .env("LC_ALL", "C.UTF-8")
            .envs([("ours", &ours), ("rg", &ripgrep)])
            .output()?;
        ensure!(output.status.success(), "{script} fails");
        Ok(output.stdout)
    };
    let scripts = [
        format!(r#""$ours" -rw --in-place --replace={NEW} {OLD} tree"#),
        format!(
            r#""$rg" -lw0 --no-config --no-ignore --hidden {OLD} tree | xargs -0 sed -i 's/\b{OLD}\b/{NEW}/g'"#
        ),
    ];

    let mut times: [Vec<Duration>; 2] = Default::default();
    let mut results = Vec::new();
    for _ in 0..RUNS {
        for (script, times) in scripts.iter().zip(&mut times) {
            // Both put a new file in place of each old one, so a tree of links leaves the corpus as
            // it is.
            shell(&format!(
                r#"rm -rf tree; cp -al ../tree/. tree; "$rg" -q {NEW} tree || sync"#
            ))?;
            let started = Instant::now();
            shell(script)?;
            times.push(started.elapsed());
            results.push(shell(
                "find tree -type f -links 1 -print0 | sort -z | xargs -0 cksum",
            )?);
        }
    }
    ensure!(
        results.iter().all(|result| *result == results[0]),
        "the edits differ"
    );
    let files = results[0].iter().filter(|&&byte| byte == b'\n').count();
    let [ours, theirs] = times.map(|mut times| {
        times.sort();
        times[RUNS / 2]
    });
    println!(
        "rename in {files} files: this grep {} ms, rg and sed {} ms, ratio {:.2}",
        ours.as_millis(),
        theirs.as_millis(),
        ours.as_secs_f64() / theirs.as_secs_f64()
    );
    Ok(())
}
