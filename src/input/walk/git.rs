//! Finds a repository's files of rules, as git does.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// Files of settings may include others this deep.
const MAX_INCLUDES: usize = 10;

/// What bears on ignoring in one repository.
pub struct Repository {
    /// The user's file and then `info/exclude`, of which the later has the say.
    pub exclude_files: Vec<PathBuf>,
    pub ignores_case: bool,
}

#[derive(Default)]
struct GitConfig {
    excludes_file: Option<PathBuf>,
    ignores_case: bool,
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from)
}

fn path_in(file: &Path, prefix: &[u8]) -> Option<PathBuf> {
    let text = fs::metadata(file)
        .is_ok_and(|metadata| metadata.is_file())
        .then(|| fs::read(file).ok())??;
    Some(
        file.parent()?
            .join(OsStr::from_bytes(text.strip_prefix(prefix)?.trim_ascii())),
    )
}

impl Repository {
    /// `root` has an entry `.git`: a directory, or in a worktree or submodule a file that names
    /// one.
    pub fn at(root: &Path) -> Self {
        let entry = root.join(".git");
        let own = path_in(&entry, b"gitdir:").unwrap_or(entry);
        let common = path_in(&own.join("commondir"), b"").unwrap_or(own);

        let config_home =
            variable("XDG_CONFIG_HOME").or_else(|| Some(variable("HOME")?.join(".config")));
        let mut files = Vec::new();
        if variable("GIT_CONFIG_NOSYSTEM").is_none() {
            files.push(variable("GIT_CONFIG_SYSTEM").unwrap_or_else(|| "/etc/gitconfig".into()));
        }
        match variable("GIT_CONFIG_GLOBAL") {
            Some(global) => files.push(global),
            None => {
                files.extend(config_home.as_ref().map(|home| home.join("git/config")));
                files.extend(variable("HOME").map(|home| home.join(".gitconfig")));
            }
        }
        files.push(common.join("config"));
        let mut settings = GitConfig {
            excludes_file: config_home.map(|home| home.join("git/ignore")),
            ..GitConfig::default()
        };
        for file in files {
            settings.read(&file, MAX_INCLUDES);
        }
        let users = settings.excludes_file.map(|file| root.join(file));
        Self {
            exclude_files: users
                .into_iter()
                .chain([common.join("info/exclude")])
                .collect(),
            ignores_case: settings.ignores_case,
        }
    }
}

impl GitConfig {
    fn read(&mut self, file: &Path, includes_left: usize) {
        let text = fs::read(file).unwrap_or_default();
        let mut section = Vec::new();
        for line in text
            .strip_prefix(b"\xEF\xBB\xBF")
            .unwrap_or(&text)
            .split(|&byte| byte == b'\n')
        {
            let mut line = line.trim_ascii();
            if let Some(inside) = line.strip_prefix(b"[")
                && let Some(len) = memchr::memchr(b']', inside)
            {
                section = inside[..len].to_ascii_lowercase();
                line = &inside[len + 1..];
            }
            let mut halves = line.splitn(2, |&byte| byte == b'=');
            let key = halves
                .next()
                .unwrap_or_default()
                .trim_ascii()
                .to_ascii_lowercase();
            let value = unquote(halves.next().unwrap_or(b"true"));
            match (&section[..], &key[..]) {
                (b"core", b"excludesfile") => {
                    self.excludes_file = (!value.is_empty()).then(|| expand_home(&value))
                }
                (b"core", b"ignorecase") => {
                    self.ignores_case = matches!(
                        &value.to_ascii_lowercase()[..],
                        b"true" | b"yes" | b"on" | b"1"
                    )
                }
                (b"include", b"path") if includes_left > 0 => self.read(
                    &file.with_file_name("").join(expand_home(&value)),
                    includes_left - 1,
                ),
                _ => {}
            }
        }
    }
}

/// A value without its quotes, its escapes and the comment after it.
fn unquote(text: &[u8]) -> Vec<u8> {
    let mut value = Vec::new();
    let mut is_quoted = false;
    let mut solid_len = 0;
    let mut bytes = text.trim_ascii_start().iter();
    while let Some(&byte) = bytes.next() {
        match byte {
            b'#' | b';' if !is_quoted => break,
            b'"' => is_quoted = !is_quoted,
            b'\\' => value.extend(bytes.next()),
            _ => value.push(byte),
        }
        if is_quoted || !byte.is_ascii_whitespace() {
            solid_len = value.len();
        }
    }
    value.truncate(solid_len);
    value
}

fn expand_home(path: &[u8]) -> PathBuf {
    match (path.strip_prefix(b"~/"), variable("HOME")) {
        (Some(rest), Some(home)) => home.join(OsStr::from_bytes(rest)),
        _ => OsStr::from_bytes(path).into(),
    }
}
