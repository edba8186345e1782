//! Tells two sinks of everything, as `--in-place` with `-l` needs.

use super::sink::{Beginning, Needs, Outcome, Passage, Sink};
use crate::output::Writer;

pub struct Pair<'s>(pub Box<dyn Sink + 's>, pub Box<dyn Sink + 's>);

impl Sink for Pair<'_> {
    fn needs(&self) -> Needs {
        let one = self.0.needs();
        let other = self.1.needs();
        Needs {
            count: one.count || other.count,
            text: one.text || other.text,
            only_matches: one.only_matches && other.only_matches,
            matches: one.matches || other.matches,
            groups: one.groups.max(other.groups),
            line_numbers: one.line_numbers || other.line_numbers,
        }
    }

    fn begin(&mut self, input: &Beginning) {
        self.0.begin(input);
        self.1.begin(input);
    }

    fn passage(&mut self, passage: Passage, writer: &mut Writer) {
        self.0.passage(
            Passage {
                matches: &mut passage.matches.clone(),
                ..passage
            },
            writer,
        );
        self.1.passage(passage, writer);
    }

    fn gap(&mut self, writer: &mut Writer) {
        self.0.gap(writer);
        self.1.gap(writer);
    }

    fn binary_match(&mut self, writer: &mut Writer) {
        self.0.binary_match(writer);
        self.1.binary_match(writer);
    }

    fn end(&mut self, outcome: &Outcome, writer: &mut Writer) {
        self.0.end(outcome, writer);
        self.1.end(outcome, writer);
    }
}
