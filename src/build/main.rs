//! The build script. It packs two tables into plain strings, which cost the program nothing at
//! start-up.

mod catalogues;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use ignore::types::{FileTypeDef, TypesBuilder};

fn main() -> Result<(), Box<dyn Error>> {
    let generated = PathBuf::from(env::var("OUT_DIR")?);
    let folder = Path::new(file!()).with_file_name("../message/catalogues");
    println!("cargo::rerun-if-changed={}", folder.display());
    fs::write(
        generated.join("catalogues.rs"),
        catalogues::as_code(&folder)?,
    )?;
    fs::write(generated.join("types.txt"), file_types())?;
    Ok(())
}

/// ripgrep's types, as lines such as `rust: *.rs`.
fn file_types() -> String {
    let line = |definition: &FileTypeDef| {
        format!("{}: {}\n", definition.name(), definition.globs().join(", "))
    };
    TypesBuilder::new()
        .add_defaults()
        .definitions()
        .iter()
        .map(line)
        .collect()
}
