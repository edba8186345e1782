//! Reads the .po files.

use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

/// An expression for a slice of `Catalogue`, with one for each file in `folder`.
pub fn as_code(folder: &Path) -> Result<String, Box<dyn Error>> {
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
        // `\0` before a digit would look like an octal escape.
        let literal: String = entries
            .chars()
            .map(|c| {
                if c == '\0' {
                    r"\x00".into()
                } else {
                    c.escape_default().to_string()
                }
            })
            .collect();
        write!(
            code,
            "Catalogue {{ language: {language:?}, entries: \"{literal}\" }},"
        )?;
    }
    Ok(code + "]")
}
