//! Sources: what the driver takes blocks of whole lines from, whatever is behind them.

mod block;
mod bytes;
mod filter;
mod held;
mod interface;
mod long_line;
mod open;
mod records;
mod rewritten;
mod slices;
mod stream;
#[cfg(test)]
mod tests;

pub use block::{Block, Framing, Inherited, LineEnds};
pub use bytes::{Bytes, Content, FileStart, RawFile};
pub use filter::Filter;
pub use held::Held;
pub use interface::{BeforeWait, Source};
pub use open::{Form, Opened, Opener, read_lines};
pub use records::{RecordStarts, Records};
