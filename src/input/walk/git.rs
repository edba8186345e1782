//! Recognises a repository and finds its files of rules, as git does.

use std::ffi::OsStr;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::{env, fs};

use super::git_config::{self, Setting, is_true};
use crate::input::glob::{GlobSet, GlobSyntax};

/// Files of settings may include others this deep.
const MAX_INCLUDES: usize = 10;

pub struct Repository {
    root: PathBuf,
    /// Where git keeps this worktree's data, and the data that all worktrees share.
    own: PathBuf,
    common: PathBuf,
}

/// What bears on ignoring in one repository.
pub struct IgnoreSettings {
    pub users_file: Option<PathBuf>,
    pub ignores_case: bool,
}

fn variable(name: &str) -> Option<PathBuf> {
    Some(env::var_os(name).filter(|value| !value.is_empty())?.into())
}

/// Reading a FIFO would wait.
fn read_regular(file: &Path) -> Option<Vec<u8>> {
    file.is_file().then(|| fs::read(file).ok())?
}

/// The path that `file` holds after `prefix`.
fn path_in(file: &Path, prefix: &[u8]) -> Option<PathBuf> {
    let text = read_regular(file)?;
    let path = OsStr::from_bytes(text.strip_prefix(prefix)?.trim_ascii());
    Some(file.parent()?.join(path))
}

/// The value that has the say.
fn last_value<'s>(settings: &'s [Setting], key: &[u8]) -> Option<&'s [u8]> {
    Some(&settings.iter().rfind(|setting| setting.0 == key)?.1)
}

fn expand_home(path: &[u8]) -> PathBuf {
    match (path.strip_prefix(b"~/"), variable("HOME")) {
        (Some(rest), Some(home)) => home.join(OsStr::from_bytes(rest)),
        _ => OsStr::from_bytes(path).into(),
    }
}

fn glob_matches(glob: &[u8], text: &[u8], ignores_case: bool) -> bool {
    // A glob for a directory takes all that is in it.
    let rest: &[u8] = if glob.ends_with(b"/") { b"**" } else { b"" };
    let mut set = GlobSet::default();
    let result = set.add(&[b"/", glob, rest].concat(), GlobSyntax::Git, ignores_case);
    result.is_ok() && set.last_match(text, false).is_some()
}

impl Repository {
    /// `None` unless `root` has a `.git`: a directory, or in a worktree or submodule a file that
    /// names one.
    pub fn at(root: &Path) -> Option<Self> {
        let entry = Some(root.join(".git")).filter(|entry| entry.exists())?;
        let own = path_in(&entry, b"gitdir:").unwrap_or(entry);
        let common = path_in(&own.join("commondir"), b"").unwrap_or_else(|| own.clone());
        let root = root.into();
        Some(Self { root, own, common })
    }

    /// For the settings that hold outside any.
    pub fn none() -> Self {
        let [root, own, common] = ["", "/dev/null", "/dev/null"].map(PathBuf::from);
        Self { root, own, common }
    }

    pub fn exclude_file(&self) -> PathBuf {
        self.common.join("info/exclude")
    }

    /// Whether git would accept it. An empty `.git` is no repository.
    pub fn is_valid(&self) -> bool {
        let head = self.head().unwrap_or_default();
        let is_commit = head.len() >= 40 && head[..40].iter().all(u8::is_ascii_hexdigit);
        let has_data = self.common.join("objects").is_dir() && self.common.join("refs").is_dir();
        has_data && (is_commit || head.starts_with(b"refs/"))
    }

    /// The reference or the commit that is checked out.
    fn head(&self) -> Option<Vec<u8>> {
        let file = self.own.join("HEAD");
        if let Ok(target) = fs::read_link(&file) {
            return Some(target.into_os_string().into_vec());
        }
        let text = read_regular(&file)?;
        let name = text.strip_prefix(b"ref:").unwrap_or(&text);
        Some(name.trim_ascii().into())
    }

    pub fn ignore_settings(&self) -> IgnoreSettings {
        let config_home =
            variable("XDG_CONFIG_HOME").or_else(|| Some(variable("HOME")?.join(".config")));
        let files = self.config_files(config_home.as_deref());
        // One kind of include depends on the remotes, wherever they are named.
        let remotes = self.read_all(&files, &[]);
        let settings = self.read_all(&files, &remotes);
        let last = |key: &[u8]| last_value(&settings, key);
        let users = match last(b"core.excludesfile") {
            Some(value) => (!value.is_empty()).then(|| expand_home(value)),
            None => config_home.map(|home| home.join("git/ignore")),
        };
        IgnoreSettings {
            users_file: users.map(|file| self.root.join(file)),
            ignores_case: last(b"core.ignorecase").is_some_and(is_true),
        }
    }

    /// The later ones have the say.
    fn config_files(&self, config_home: Option<&Path>) -> Vec<PathBuf> {
        let mut files = Vec::new();
        let refusal = variable("GIT_CONFIG_NOSYSTEM");
        if !refusal.is_some_and(|value| is_true(value.as_os_str().as_bytes())) {
            files.push(variable("GIT_CONFIG_SYSTEM").unwrap_or_else(|| "/etc/gitconfig".into()));
        }
        match variable("GIT_CONFIG_GLOBAL") {
            Some(global) => files.push(global),
            None => {
                files.extend(config_home.map(|home| home.join("git/config")));
                files.extend(variable("HOME").map(|home| home.join(".gitconfig")));
            }
        }
        let shared = self.common.join("config");
        let settings = git_config::parse(&read_regular(&shared).unwrap_or_default());

        files.push(shared);
        if last_value(&settings, b"extensions.worktreeconfig").is_some_and(is_true) {
            files.push(self.own.join("config.worktree"));
        }
        files
    }

    /// The settings of `files`, and then those of the environment.
    fn read_all(&self, files: &[PathBuf], remotes: &[Setting]) -> Vec<Setting> {
        let mut settings = Vec::new();
        for file in files {
            self.read(file, remotes, MAX_INCLUDES, &mut settings);
        }
        let count = env::var("GIT_CONFIG_COUNT").unwrap_or_default().parse();
        settings.extend((0..count.unwrap_or(0_usize)).map_while(|index| {
            let key = env::var_os(format!("GIT_CONFIG_KEY_{index}"))?.to_ascii_lowercase();
            let value = env::var_os(format!("GIT_CONFIG_VALUE_{index}"))?;
            Some((key.into_vec(), value.into_vec()))
        }));
        settings
    }

    fn read(
        &self,
        file: &Path,
        remotes: &[Setting],
        includes_left: usize,
        settings: &mut Vec<Setting>,
    ) {
        for (key, value) in git_config::parse(&read_regular(file).unwrap_or_default()) {
            let rest = key.strip_prefix(b"includeif.");
            let condition = rest.and_then(|rest| rest.strip_suffix(b".path"));
            let includes = key == b"include.path"
                || condition.is_some_and(|condition| self.meets(condition, file, remotes));
            if includes && includes_left > 0 {
                let included = file.with_file_name("").join(expand_home(&value));
                self.read(&included, remotes, includes_left - 1, settings);
            }
            settings.push((key, value));
        }
    }

    /// Whether the condition of an `includeIf` in `file` holds.
    fn meets(&self, condition: &[u8], file: &Path, remotes: &[Setting]) -> bool {
        if let Some(glob) = condition.strip_prefix(b"gitdir:") {
            self.is_at(glob, file, false)
        } else if let Some(glob) = condition.strip_prefix(b"gitdir/i:") {
            self.is_at(glob, file, true)
        } else if let Some(glob) = condition.strip_prefix(b"onbranch:") {
            let head = self.head().unwrap_or_default();
            head.strip_prefix(b"refs/heads/")
                .is_some_and(|branch| glob_matches(glob, branch, false))
        } else if let Some(glob) = condition.strip_prefix(b"hasconfig:remote.*.url:") {
            let is_url = |key: &[u8]| key.starts_with(b"remote.") && key.ends_with(b".url");
            let mut urls = remotes.iter().filter(|(key, _)| is_url(key));
            urls.any(|(_, url)| glob_matches(glob, url, false))
        } else {
            false
        }
    }

    /// Whether git's own directory matches a glob that is written in `file`.
    fn is_at(&self, glob: &[u8], file: &Path, ignores_case: bool) -> bool {
        let real = |path: &Path| fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let (base, rest): (PathBuf, &[u8]) = match glob {
            [b'~', b'/', ..] => (real(&variable("HOME").unwrap_or_default()), &glob[1..]),
            [b'.', b'/', ..] => (real(file).parent().unwrap_or(file).into(), &glob[1..]),
            [b'/', ..] => (PathBuf::new(), glob),
            _ => ("**/".into(), glob),
        };
        let glob = [base.as_os_str().as_bytes(), rest].concat();
        // The shell's name for the working directory may lead through a link, and counts too.
        let as_typed = variable("PWD").unwrap_or_default().join(&self.own);
        let matches =
            |path: PathBuf| glob_matches(&glob, path.as_os_str().as_bytes(), ignores_case);
        matches(real(&self.own)) || matches(as_typed.components().collect())
    }
}
