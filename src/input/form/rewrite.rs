//! The interface of the layers that change bytes as they are read.

use std::io;

/// A change made to a stream piece by piece. The result is the same however the stream is cut.
pub trait Rewrite: Send {
    /// Appends what becomes of the next `bytes`. No bytes mean the end of the stream.
    fn rewrite(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> io::Result<()>;
}
