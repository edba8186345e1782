//! Everything that is written: prefixes, colours, replacements and messages, in the right order.

mod colors;
mod console;
mod marks;
mod printer;
mod template;
mod writer;

pub use colors::Colors;
pub use console::{Console, Event, NONE_SELECTED, TROUBLE, Transcript};
pub use console::{
    complain, exit_for_lack_of_memory, program_name, set_program_name, write_output,
};
pub use marks::{MarkReader, Marks};
pub use printer::{Line, Offsets, Printer, Role, Style};
pub use template::Template;
pub use writer::Writer;
