//! Copies the extended attributes of a file, access lists included.

use std::fs::File;
use std::io::{self, ErrorKind};

use rustix::fs::{
    XattrFlags, fgetxattr, fgetxattr_query, flistxattr, flistxattr_query, fremovexattr, fsetxattr,
};

/// The starts of the names of attributes that sign a file's text, and would be false of another.
const SIGNATURES: [&[u8]; 3] = [b"security.ima", b"security.evm", b"com.apple.cs."];

/// Reads a value whose `size` has been asked for. On macOS that has no limit.
fn read_whole(
    size: rustix::io::Result<usize>,
    read: impl Fn(&mut [u8]) -> rustix::io::Result<usize>,
) -> io::Result<Vec<u8>> {
    let mut value = vec![0; size?];
    if !value.is_empty() {
        let len = read(&mut value)?;
        value.truncate(len);
    }
    Ok(value)
}

fn attribute_names(file: &File) -> io::Result<Vec<Vec<u8>>> {
    let list = match read_whole(flistxattr_query(file), |buffer| flistxattr(file, buffer)) {
        Err(error) if error.kind() == ErrorKind::Unsupported => Vec::new(),
        result => result?,
    };
    let is_signature = |name: &[u8]| SIGNATURES.iter().any(|start| name.starts_with(start));
    let names = list.split(|&byte| byte == 0);
    let names = names.filter(|name| !name.is_empty() && !is_signature(name));
    Ok(names.map(<[u8]>::to_vec).collect())
}

fn attribute(file: &File, name: &[u8]) -> io::Result<Vec<u8>> {
    read_whole(fgetxattr_query(file, name), |buffer| {
        fgetxattr(file, name, buffer)
    })
}

/// Sets only what differs, so it can be called again to mend what a change of mode has done.
pub fn copy_attributes(from: &File, to: &File) -> io::Result<()> {
    let mut names = attribute_names(from)?;
    // An access list comes last, since it may take away the right to set the others.
    names.sort_by_key(|name| name.starts_with(b"system."));
    // A new file inherits its directory's access list, which the old one may not have had.
    let is_extra = |name: &&Vec<u8>| !names.contains(name) && !name.starts_with(b"security.");
    for inherited in attribute_names(to)?.iter().filter(is_extra) {
        fremovexattr(to, &inherited[..])?;
    }
    for name in names {
        let value = attribute(from, &name)?;
        if attribute(to, &name).ok().as_ref() != Some(&value) {
            fsetxattr(to, &name[..], &value, XattrFlags::empty())?;
        }
    }
    #[cfg(target_vendor = "apple")]
    copy_access_list(from, to)?;
    Ok(())
}

/// On macOS an access list is no attribute.
#[cfg(target_vendor = "apple")]
fn copy_access_list(from: &File, to: &File) -> io::Result<()> {
    use std::os::fd::AsRawFd;
    let no_state = std::ptr::null_mut();
    // SAFETY: both descriptors are open, and the call may be given no state.
    match unsafe {
        libc::fcopyfile(
            from.as_raw_fd(),
            to.as_raw_fd(),
            no_state,
            libc::COPYFILE_ACL,
        )
    } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}
