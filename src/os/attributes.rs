//! Copies the extended attributes of a file, access lists included.

use std::fs::File;
use std::io::{self, ErrorKind};

use rustix::fs::{XattrFlags, fgetxattr, flistxattr, fremovexattr, fsetxattr};

/// The most that Linux allows for a list of attributes, or for one value.
const ATTRIBUTE_BYTES: usize = 64 << 10;

fn attribute_names(file: &File) -> io::Result<Vec<Vec<u8>>> {
    let mut list = vec![0; ATTRIBUTE_BYTES];
    let len = match flistxattr(file, &mut list[..]).map_err(io::Error::from) {
        Err(error) if error.kind() == ErrorKind::Unsupported => 0,
        result => result?,
    };
    let names = list[..len].split(|&byte| byte == 0).map(<[u8]>::to_vec);
    Ok(names.filter(|name| !name.is_empty()).collect())
}

fn attribute(file: &File, name: &[u8]) -> io::Result<Vec<u8>> {
    let mut value = vec![0; ATTRIBUTE_BYTES];
    let len = fgetxattr(file, name, &mut value[..])?;
    value.truncate(len);
    Ok(value)
}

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
    Ok(())
}
