//! The model of the options that act on the output as a whole: `--merge`, `--max-total` and `--max-output`.

use super::command::Command;

/// The place in the output where what stands for some selected lines starts.
pub struct Mark {
    pub at: usize,
    pub lines: usize,
    pub time: Option<u8>,
}

/// Turns the output without those options into that with them.
pub fn reshape(command: &Command, out: &mut Vec<u8>, marks: &mut [Mark]) {
    if command.has("--merge") && !command.has_listing() {
        merge(out, marks);
    }
    if let Some(most) = command.number("--max-total") {
        let lines_before = |index: usize| marks[..index].iter().map(|own| own.lines).sum::<usize>();
        let is_over = |&index: &usize| lines_before(index) >= most && marks[index].lines > 0;
        if let Some(index) = (0..marks.len()).find(is_over) {
            out.truncate(marks[index].at);
        }
    }
    if let Some(most) = command
        .number("--max-output")
        .filter(|&most| most < out.len())
    {
        let line_end = if command.has("--null-data") { 0 } else { b'\n' };
        let last = out[..most].iter().rposition(|&byte| byte == line_end);
        out.truncate(last.map_or(0, |last| last + 1));
    }
}

fn merge(out: &mut Vec<u8>, marks: &mut [Mark]) {
    let ends = Vec::from_iter(marks.iter().skip(1).map(|own| own.at).chain([out.len()]));
    let piece = |(mark, end): (&Mark, usize)| (mark.time, mark.lines, out[mark.at..end].to_vec());
    let mut pieces = Vec::from_iter(marks.iter().zip(ends).map(piece));
    pieces.sort_by_key(|&(time, ..)| time);
    out.clear();
    for (mark, (time, lines, text)) in marks.iter_mut().zip(pieces) {
        let at = out.len();
        *mark = Mark { at, lines, time };
        out.extend(text);
    }
}
