//! The dot, the anchors and `\R`, whose meaning depends on what counts as a newline.

use super::newline::{Newline, crlf, not_followed_by};
use super::parser::Parser;

use crate::syntax::{Assertion, Look, Node};

impl Parser<'_> {
    /// `\N`, and `.` without `(?s)`.
    pub(super) fn not_newline(&self) -> Node {
        let newline = self.settings.newline;
        let single = self.options.dot(newline.chars());
        if newline == Newline::CrLf {
            Node::Concat(vec![not_followed_by(crlf()), single])
        } else {
            single
        }
    }

    /// `^`.
    pub(super) fn line_start(&self) -> Node {
        let newline = self.settings.newline;
        let behind = match newline {
            _ if !self.modifiers.multi_line => return Node::Assert(Assertion::LineStart),
            Newline::Lf => return Node::Assert(Assertion::AfterNewline),
            Newline::CrLf => vec![Node::back(2), crlf()],
            _ => vec![Node::back(1), newline.single()],
        };
        let after_newline = Node::Look(Box::new(Look {
            behind: true,
            ..Look::ahead(Node::Concat(behind))
        }));
        let not_at_end = not_followed_by(Node::Assert(Assertion::LineEnd));
        let inside = Node::Concat(vec![after_newline, not_at_end]);
        Node::Alt(vec![Node::Assert(Assertion::LineStart), inside])
    }

    /// `$`.
    pub(super) fn line_end(&self) -> Node {
        let end = Node::Assert(Assertion::LineEnd);
        match self.settings.newline {
            _ if !self.modifiers.multi_line && self.options.is_for_whole_input() => {
                self.last_line_end()
            }
            _ if !self.modifiers.multi_line => end,
            Newline::Lf => Node::Assert(Assertion::BeforeNewline),
            newline => Node::Look(Box::new(Look::ahead(Node::Alt(vec![end, newline.node()])))),
        }
    }

    /// `\Z`.
    pub(super) fn last_line_end(&self) -> Node {
        let end = Node::Assert(Assertion::LineEnd);
        let ends_lines = self.settings.newline == Newline::Lf && self.options.terminator == b'\n';
        if ends_lines && !self.options.is_for_whole_input() {
            return end;
        }
        let newline = Node::repeat(self.settings.newline.node(), 0, 1);
        Node::Look(Box::new(Look::ahead(Node::Concat(vec![newline, end]))))
    }
}
