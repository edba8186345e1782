//! The build script. It packs the translations into plain strings, which cost the program nothing
//! at start-up.

mod catalogues;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let generated = PathBuf::from(env::var("OUT_DIR")?);
    let folder = Path::new(file!()).with_file_name("../message/catalogues");
    println!("cargo::rerun-if-changed={}", folder.display());
    fs::write(
        generated.join("catalogues.rs"),
        catalogues::as_code(&folder)?,
    )?;
    link_for_quick_start()?;
    Ok(())
}

/// Most of a small search's time is page faults. A fixed address spares those for relocation, and
/// `start.ld` puts the code that such a search runs together. Whoever chooses a linker or its flags,
/// as a distribution does, gets neither.
///
/// For the same reason a function is `#[inline(never)]` if it would add much unused code to those
/// pages, or much to the stack frame of a caller that stays.
fn link_for_quick_start() -> Result<(), Box<dyn Error>> {
    let script = Path::new(&env::var("CARGO_MANIFEST_DIR")?)
        .join(file!())
        .with_file_name("start.ld");
    println!("cargo::rerun-if-changed={}", script.display());
    let is_usual = env::var_os("RUSTC_LINKER").is_none()
        && !env::var("CARGO_ENCODED_RUSTFLAGS")?.contains("link");
    if is_usual
        && env::var("PROFILE")? == "release"
        && let Some(library) = env::var("TARGET")?.strip_prefix("x86_64-unknown-linux-")
    {
        println!("cargo::rustc-link-arg-bins=-T{}", script.display());
        // With musl, Rust links start-up code that is made for any address.
        if library == "gnu" {
            println!("cargo::rustc-link-arg-bins=-no-pie");
        }
    }
    Ok(())
}
