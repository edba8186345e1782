//! The build script. It puts every .po file in `catalogues/` into the program.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = Path::new(file!()).with_file_name("catalogues");
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut files: Vec<PathBuf> = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<_>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "po"));
    files.sort();

    let mut code = String::from("&[");
    for file in files {
        let catalogue =
            polib::po_file::parse(&file).map_err(|error| format!("{}: {error}", file.display()))?;
        let mut entries = String::new();
        for message in catalogue
            .messages()
            .filter(|message| message.is_translated() && !message.is_fuzzy())
        {
            let translation = message.msgstr().map_err(|error| error.to_string())?;
            write!(entries, "{}\0{translation}\0", message.msgid())?;
        }
        let language = file.file_stem().unwrap_or_default();
        write!(
            code,
            "Catalogue {{ language: {language:?}, entries: {entries:?} }},"
        )?;
    }
    let generated = Path::new(&env::var("OUT_DIR")?).join("catalogues.rs");
    Ok(fs::write(generated, code + "]")?)
}
