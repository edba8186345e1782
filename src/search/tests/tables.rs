//! Each row is run over a mapped file, a slice and a reader with short reads, in blocks of several
//! sizes.

use std::io::{self, Read, Seek, Write};
use std::sync::Arc;

use super::{Recorder, settings};
use crate::cancel::Cancel;
use crate::input::{Bytes, Content, RawFile};
use crate::output::{Relay, Writer};
use crate::search::input::Worker;
use crate::search::plan::Input;
use crate::search::run::Run;
use crate::search::{Pacing, Search};

/// The arguments, the input, and the output with a `!` for each message.
type Row = (&'static str, &'static str, &'static str);

/// Gives at most `most` bytes at a time, and may end in an error.
struct Reader<'r> {
    text: &'r [u8],
    most: usize,
    fails: bool,
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.text.is_empty() && self.fails {
            return Err(io::ErrorKind::Other.into());
        }
        let room = buffer.len().min(self.most);
        self.text.read(&mut buffer[..room])
    }
}

impl Bytes for Reader<'_> {}

fn search(arguments: &str, content: Content, pacing: Pacing) -> String {
    let mut settings = settings(&Vec::from_iter(arguments.split(' ').chain(["--threads=3"])));
    settings.pacing = pacing;
    let search = Search::new(&settings).unwrap();
    let recorder = Recorder::new(&settings, usize::MAX);
    let relay = Relay::new(&recorder, &Cancel::NEVER, false);
    let run = Run::new(&settings, &search.queries, &recorder, &relay);
    let mut writer = Writer::new(&relay);
    Worker::new(&run).search(content, &Input::default(), &mut writer);
    writer.flush();
    recorder.text()
}

fn file_of(text: &str) -> Content<'static> {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    file.rewind().unwrap();
    let metadata = file.metadata().unwrap();
    Content::File(RawFile::new(Arc::new(file), &metadata))
}

/// `~` in an input stands for a line that is longer than the head. One that ends in `?` fails there.
fn check(rows: &[Row]) {
    for &(arguments, input, expected) in rows {
        let fails = input.ends_with('?');
        let text = input
            .trim_end_matches('?')
            .replace('~', &"-".repeat(33_000));
        let least = if text.len() > 1000 { 500 } else { 1 };
        for pacing in [
            Pacing::USUAL,
            Pacing::eager(least),
            Pacing::eager(5 * least),
        ] {
            let size = pacing.block_size;
            let assert_gives = |content: Content, kind: &str| {
                let output = search(arguments, content, pacing);
                assert_eq!(
                    output, expected,
                    "{arguments} on {input:?}, {kind}, in blocks of {size}"
                );
            };
            if !fails {
                assert_gives(file_of(&text), "a file");
            }
            for most in [usize::MAX, 1, 3] {
                let mut reader = Reader {
                    text: text.as_bytes(),
                    most,
                    fails,
                };
                assert_gives(Content::Stream(&mut reader), &format!("reads of {most}"));
            }
        }
    }
}

#[test]
fn find_invert_and_number() {
    check(&[
        ("a", "", ""),
        ("-n a", "a\nb\nba", "1:a\n3:ba\n"),
        ("-vn a", "a\nb\n\na\nc", "2:b\n3:\n5:c\n"),
        ("-ob a", "xa\naa\n", "1:a\n3:a\n4:a\n"),
        ("-n a --and=b --not=c", "a\nab\nabc\nba\n", "2:ab\n4:ba\n"),
        (r"-n --multiline a\nb", "a\nb\na\nc\n", "1:a\n2:b\n"),
    ]);
}

#[test]
fn limit_and_context() {
    check(&[
        ("-m2 a", "a\nb\na\na\n", "a\na\n"),
        ("-cvm2 a", "b\na\nb\nb\n", "2\n"),
        ("-nm1 -A2 a", "a\na\nb\nc\n", "1:a\n2-a\n3-b\n"),
        (
            "-nB2 a",
            "b\nc\nd\na\ne\nf\ng\na\n",
            "2-c\n3-d\n4:a\n--\n6-f\n7-g\n8:a\n",
        ),
        (r"-cm1 --multiline a\nb", "a\nb\na\nb\n", "2\n"),
    ]);
}

#[test]
fn binary_input() {
    check(&[
        ("a", "a\n\0\n", "!"),
        ("a", "a\n~\nb\0a\na\n", "a\n!"),
        ("-c a", "a\n~\na\0a\n", "3\n"),
        ("-cI a", "a\n~\n\0\n", "0\n"),
        ("-m1 a", "a\n~\na\0\n", "a\n"),
    ]);
}

#[test]
fn byte_order_marks() {
    check(&[
        ("^a", "\u{FEFF}a\na\n", "\u{FEFF}a\na\n"),
        ("-c ^[^#]", "\u{FEFF}#\n", "0\n"),
        ("-c --multiline ^\u{FEFF}a\\n", "\u{FEFF}a\nb\n", "1\n"),
    ]);
}

#[test]
fn errors_come_after_the_lines_before_them() {
    check(&[
        ("a", "a\nb\na?", "a\n!"),
        ("-sc a", "a\nb\n?", "1\n"),
        ("-m1 a", "a\nb\n?", "a\n"),
        ("-P ^k((?1))|a", "a\nk\na\n", "a\n!"),
        ("-cP ^k((?1))|a", "a\nk\na\n", "!"),
        ("-P ^k((?1))|a --and=b", "a\nk\nab\n", "ab\n"),
    ]);
}

#[test]
fn whole_inputs_are_judged() {
    check(&[
        (
            "-n --scope=file a --and=b",
            "a\nc\nb\na\n",
            "1:a\n3:b\n4:a\n",
        ),
        ("-c --scope=file a --and=b", "a\nc\nb\na\n", "3\n"),
        ("-cm1 --scope=file a --not=b", "a\na\nb\n", "0\n"),
        ("-cv --scope=file a --not=b", "a\nb\nc\n", "3\n"),
        ("-v --scope=file a --and=b", "a\nc\n", "a\nc\n"),
        ("-c --scope=file a --not=b", "a\n?", "!0\n"),
        ("-s --scope=file a --not=b", "a\n?", ""),
        ("-cP --scope=file ^k((?1))|a --not=b", "k\nb\n", "0\n"),
        ("-cP --scope=file ^k((?1))|a --not=b", "k\na\n", "!"),
    ]);
}
