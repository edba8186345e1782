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
    Ok(())
}
