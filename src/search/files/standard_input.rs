//! Leaves standard input where the next reader expects it.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};

use crate::input::{Form, undecoded_len};
use crate::os;
use crate::output::Writer;
use crate::search::limit::Ending;

/// `origin` is where the input started, if it is a regular file.
pub fn leave(
    mut file: &File,
    origin: Option<u64>,
    form: &Form,
    ending: Ending,
    writer: &mut Writer,
) -> io::Result<()> {
    let place = match (ending, origin) {
        (Ending::Limit(end), Some(origin)) => match form.decoded_from {
            Some(bom) => {
                let start = origin + bom.len as u64;
                SeekFrom::Start(start + undecoded_len(file, start, bom.encoding, end)?)
            }
            None => SeekFrom::Start(origin + end),
        },
        // What was appended since the last read is left for the next reader.
        (Ending::Exhausted(end), Some(origin)) if !form.is_rewritten => {
            SeekFrom::Start(origin + end)
        }
        (Ending::Limit(_) | Ending::Exhausted(_), _) => return Ok(()),
        (Ending::Settled { is_at_end: true }, None) => return Ok(()),
        (Ending::Settled { .. }, _) => SeekFrom::End(0),
    };
    if file.seek(place).is_err() {
        // Whoever writes to the pipe is spared a SIGPIPE.
        writer.flush();
        let mut buffer = vec![0; 64 << 10];
        while os::read(file, &mut buffer)? > 0 {}
    }
    Ok(())
}
