//! Times this grep beside its peers, and checks its output. See README.md here.

mod look_around;
mod programs;
#[path = "../../src/testing/random.rs"]
#[expect(dead_code, reason = "the unit tests use more of it")]
mod random;
mod rename;
mod shapes;
mod sweep;
mod table;
mod workloads;

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

fn main() -> Result<()> {
    let names: Vec<String> = env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    let default_corpus = Path::new(env!("CARGO_TARGET_TMPDIR")).join("corpus");
    let corpus = env::var_os("CORPUS").map_or(default_corpus, PathBuf::from);
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/bench/make-corpus");
    let made = Command::new("bash").arg(script).arg(&corpus).status()?;
    ensure!(made.success(), "cannot make the corpus");
    if names == ["sweep"] {
        sweep::run(&corpus)
    } else if names == ["rename"] {
        rename::run(&corpus)
    } else {
        table::run(&names, &corpus)
    }
}
