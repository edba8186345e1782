//! Writes a new version of a file beside it, and gives it the name only once it is whole and on
//! disk.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};

use rustix::fs::{XattrFlags, fgetxattr, flistxattr, fremovexattr, fsetxattr};
use tempfile::TempPath;

use super::interrupts::{Shield, is_interrupted};

const PREFIX: &str = ".grep-edit-";
/// The most that Linux allows for a list of attributes, or for one value.
const ATTRIBUTE_BYTES: usize = 64 << 10;

/// Dropping it leaves nothing behind.
pub struct Replacement {
    file: File,
    target: PathBuf,
    /// Where the file system allows it, there is no name until the last moment, so even a kill
    /// leaves nothing.
    name: Option<TemporaryName>,
}

/// The fields are dropped in this order.
struct TemporaryName {
    path: TempPath,
    _shield: Shield,
}

fn interrupted() -> io::Error {
    io::Error::from_raw_os_error(libc::ECANCELED)
}

impl Replacement {
    /// `target` must be absolute, and no link.
    pub fn begin(target: PathBuf) -> io::Result<Self> {
        let directory = target.parent().unwrap_or(&target);
        if let Some(file) = unnamed_file(directory) {
            return Ok(Self {
                file,
                target,
                name: None,
            });
        }
        let shield = Shield::raise().ok_or_else(interrupted)?;
        let (file, path) = tempfile::Builder::new()
            .prefix(PREFIX)
            .tempfile_in(directory)?
            .into_parts();
        Ok(Self {
            file,
            target,
            name: Some(TemporaryName {
                path,
                _shield: shield,
            }),
        })
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if is_interrupted() {
            return Err(interrupted());
        }
        super::file::write_all(&self.file, bytes)
    }

    /// Takes on the owner, attributes and mode of `original`, and goes to disk.
    pub fn finish_like(&mut self, original: &File, metadata: &Metadata) -> io::Result<()> {
        let own = self.file.metadata()?;
        if (own.uid(), own.gid()) != (metadata.uid(), metadata.gid()) {
            fchown(&self.file, Some(metadata.uid()), Some(metadata.gid()))?;
        }
        copy_attributes(original, &self.file)?;
        self.file.set_permissions(metadata.permissions())?;
        self.file.sync_all()
    }

    pub fn target(&self) -> &Path {
        &self.target
    }

    pub fn take_name(self) -> io::Result<()> {
        let mut name = match self.name {
            Some(name) => name,
            None => {
                let shield = Shield::raise().ok_or_else(interrupted)?;
                let directory = self.target.parent().unwrap_or(&self.target);
                let linked = tempfile::Builder::new()
                    .prefix(PREFIX)
                    .make_in(directory, |path| link(&self.file, path))?;
                TemporaryName {
                    path: linked.into_temp_path(),
                    _shield: shield,
                }
            }
        };
        fs::rename(&name.path, &self.target)?;
        name.path.disable_cleanup(true);
        Ok(())
    }
}

#[cfg(target_os = "linux")]
fn unnamed_file(directory: &Path) -> Option<File> {
    use rustix::fs::{Mode, OFlags};
    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    // Only through /proc can it be given a name later.
    let file = Path::new("/proc/self/fd")
        .exists()
        .then(|| rustix::fs::open(directory, flags, Mode::RUSR | Mode::WUSR));
    Some(file?.ok()?.into())
}

#[cfg(not(target_os = "linux"))]
fn unnamed_file(_directory: &Path) -> Option<File> {
    None
}

fn link(file: &File, path: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    use std::os::fd::AsRawFd;
    Ok(linkat(
        CWD,
        format!("/proc/self/fd/{}", file.as_raw_fd()),
        CWD,
        path,
        AtFlags::SYMLINK_FOLLOW,
    )?)
}

fn attribute_names(file: &File) -> io::Result<Vec<Vec<u8>>> {
    let mut list = vec![0; ATTRIBUTE_BYTES];
    let len = match flistxattr(file, &mut list[..]).map_err(io::Error::from) {
        Err(error) if error.kind() == ErrorKind::Unsupported => 0,
        result => result?,
    };
    Ok(list[..len]
        .split(|&byte| byte == 0)
        .filter(|name| !name.is_empty())
        .map(<[u8]>::to_vec)
        .collect())
}

fn attribute(file: &File, name: &[u8]) -> io::Result<Vec<u8>> {
    let mut value = vec![0; ATTRIBUTE_BYTES];
    let len = fgetxattr(file, name, &mut value[..])?;
    value.truncate(len);
    Ok(value)
}

fn copy_attributes(from: &File, to: &File) -> io::Result<()> {
    let names = attribute_names(from)?;
    // A new file inherits its directory's access list, which the old one may not have had.
    for inherited in attribute_names(to)?
        .iter()
        .filter(|name| !names.contains(name) && !name.starts_with(b"security."))
    {
        fremovexattr(to, &inherited[..])?;
    }
    for name in names {
        let value = attribute(from, &name)?;
        if attribute(to, &name).ok().as_ref() != Some(&value) {
            fsetxattr(to, &name[..], &value, XattrFlags::empty())?;
        }
    }
    Ok(())
}
