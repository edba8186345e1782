//! The entries of a directory.

use std::ffi::CStr;
use std::io;

use rustix::io::Errno;

use super::directory::{Directory, FileKind, kind_of};

/// Entries whose names share one buffer, which spares an allocation for each.
#[derive(Default)]
pub struct Listing {
    /// The names, each with its NUL.
    names: Vec<u8>,
    places: Vec<Place>,
    /// The inode that the directory gives for itself.
    pub own_inode: Option<u64>,
}

struct Place {
    name_start: usize,
    name_end: usize,
    kind: Option<FileKind>,
    inode: u64,
}

/// An entry of a directory.
#[derive(Clone, Copy)]
pub struct Listed<'l> {
    pub name: &'l CStr,
    /// `None` if the listing does not say.
    pub kind: Option<FileKind>,
    /// For a mount point, the inode of the directory that the mount hides.
    pub inode: u64,
}

impl Listing {
    /// Adds the entries of `directory`. On an error, those before it are added.
    pub fn read(&mut self, directory: &Directory) -> io::Result<()> {
        // Linux can list a directory without the system calls that opening a stream on it takes.
        #[cfg(target_os = "linux")]
        let mut buffer = [std::mem::MaybeUninit::uninit(); 32 << 10];
        #[cfg(target_os = "linux")]
        let mut entries = rustix::fs::RawDir::new(&directory.0, &mut buffer);
        #[cfg(not(target_os = "linux"))]
        let mut entries = rustix::fs::Dir::read_from(&directory.0)?;
        while let Some(entry) = entries.next() {
            let entry = match entry {
                // A directory that has been removed is empty.
                Err(Errno::NOENT) => break,
                entry => entry?,
            };
            match entry.file_name().to_bytes() {
                b"." => self.own_inode = Some(entry.ino()),
                b".." => {}
                _ => self.push(Listed {
                    name: entry.file_name(),
                    kind: kind_of(entry.file_type()),
                    inode: entry.ino(),
                }),
            }
        }
        Ok(())
    }

    pub fn push(&mut self, entry: Listed) {
        let name_start = self.names.len();
        self.names.extend_from_slice(entry.name.to_bytes_with_nul());
        self.places.push(Place {
            name_start,
            name_end: self.names.len(),
            kind: entry.kind,
            inode: entry.inode,
        });
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn get(&self, index: usize) -> Listed<'_> {
        let place = &self.places[index];
        // SAFETY: `push` has copied one whole C string to this range.
        let name = unsafe {
            CStr::from_bytes_with_nul_unchecked(&self.names[place.name_start..place.name_end])
        };
        Listed {
            name,
            kind: place.kind,
            inode: place.inode,
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Listed<'_>> {
        (0..self.len()).map(|index| self.get(index))
    }

    pub fn sort_by_name(&mut self) {
        let names = &self.names;
        self.places
            .sort_unstable_by_key(|place| &names[place.name_start..place.name_end]);
    }
}
