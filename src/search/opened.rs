//! An input whose head has been read: what kind of reading it allows, and where it is left.

use std::fs::{File, Metadata};
use std::io::{self, Seek, SeekFrom};
use std::os::unix::fs::MetadataExt;

use super::report::Ending;
use super::scan::InputForm;
use super::{Binary, Run};
use crate::input::{Block, Stream, undecoded_len};
use crate::os;
use crate::output::Writer;

pub struct Input<'i> {
    pub file: &'i File,
    pub name: &'i [u8],
    pub shows_name: bool,
    /// Others may read it after us, so where it is left matters.
    pub is_standard_input: bool,
}

/// The part of a regular file that is the input. Standard input may start anywhere in its file.
#[derive(Clone, Copy)]
pub struct Extent {
    pub origin: u64,
    pub len: u64,
}

pub struct Opened<'o> {
    pub file: &'o File,
    pub stream: Stream<'o>,
    pub form: InputForm,
    pub extent: Option<Extent>,
    /// Mapping a hole can make some file systems fill it.
    pub is_sparse: bool,
}

impl<'o> Opened<'o> {
    /// Leaves the head in `block`.
    pub fn new(
        run: &Run,
        input: &Input<'o>,
        metadata: &Metadata,
        block: &mut Block,
        writer: &mut Writer,
    ) -> Self {
        let mut file = input.file;
        let origin = match metadata.is_file() {
            true if input.is_standard_input => file.stream_position().ok(),
            is_regular => is_regular.then_some(0),
        };
        let extent = origin.map(|origin| Extent {
            origin,
            len: metadata.len().saturating_sub(origin),
        });
        let len = extent.map(|extent| extent.len);
        let stream = Stream::open(
            file,
            len,
            run.framing,
            run.plan.decoding,
            block,
            &mut || flush(writer),
        );
        let head = Stream::head(block);
        let form = InputForm {
            is_binary: run.plan.binary != Binary::Text && head.has_nul(),
            head_len: head.0.len() as u64,
            mark_len: stream.mark_len,
            ..InputForm::default()
        };
        Self {
            file,
            stream,
            form,
            extent,
            is_sparse: metadata.blocks() * 512 < metadata.len(),
        }
    }

    /// The extent, if the remaining blocks can be read from it in any order.
    pub fn positional_extent(&self) -> Option<Extent> {
        self.extent.filter(|_| self.stream.is_positional())
    }

    /// Leaves standard input after the last line that `-m` allowed, or else at its end.
    pub fn leave(&self, ending: Ending, writer: &mut Writer) -> io::Result<()> {
        let mut file = self.file;
        match (ending, self.extent) {
            (Ending::Limit(end), Some(extent)) => file
                .seek(SeekFrom::Start(self.file_offset(extent, end)?))
                .map(drop),
            (Ending::Limit(_) | Ending::Exhausted, None) => Ok(()),
            _ if file.seek(SeekFrom::End(0)).is_ok() || self.stream.is_at_end() => Ok(()),
            // Whoever writes to the pipe is spared a SIGPIPE.
            _ => {
                writer.flush();
                let mut buffer = vec![0; 64 << 10];
                while os::read(file, &mut buffer, None)? > 0 {}
                Ok(())
            }
        }
    }

    /// Where in the file the line ends that ends at `end` in the text.
    fn file_offset(&self, Extent { origin, len }: Extent, end: u64) -> io::Result<u64> {
        Ok(match self.stream.decoded_from {
            Some((charset, mark_len)) => {
                let start = origin + mark_len as u64;
                start + undecoded_len(self.file, start, charset, end)?
            }
            // The last line was given a terminator that the file lacks.
            None if end == len + 1 => origin + len,
            None => origin + end,
        })
    }
}

/// What a thread on its own does before it waits for input.
pub fn flush(writer: &mut Writer) -> bool {
    writer.flush();
    true
}
