//! Words a fault in a pattern for those who will read it.

use crate::message::Message;

/// The programs that call ripgrep tell its faults apart by how their lines start.
#[derive(Clone, Copy)]
pub enum FaultWording {
    Plain,
    Ripgrep,
    Pcre2,
    /// Under `--engine=auto`, neither syntax has taken the pattern.
    BothEngines,
}

impl FaultWording {
    pub fn word(self, fault: Message) -> Message {
        let template = match self {
            Self::Plain => return fault,
            Self::Ripgrep => "regex parse error: {fault}",
            Self::Pcre2 => "regex parse error: {fault}\nPCRE2: error compiling pattern: {reason}",
            Self::BothEngines => {
                "regex parse error in both syntaxes\n\
                 regex parse error: {fault}\n\
                 PCRE2: error compiling pattern: {reason}"
            }
        };
        let text = fault.render();
        let first_line = text.split(|&byte| byte == b'\n').next().unwrap_or_default();
        Message::new(template)
            .with("fault", &text)
            .with("reason", first_line)
    }
}
