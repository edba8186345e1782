//! Makes a copy of source code in which comments are spaces and strings are rows of `"`, line ends
//! included, so that nothing in them can be taken for code. Offsets stay as they are.

use std::borrow::Cow;

use super::words::{is_one_of, is_word};
use memchr::{memchr, memmem};

use crate::bytes::{line_end, line_start};

/// How comments and strings are written.
pub struct Lexis {
    /// What opens a comment. All but `/*` last to the end of the line.
    pub comments: &'static [&'static str],
    /// A string in these quotes ends with its line at the latest, so a stray one does little harm.
    pub quotes: &'static str,
    pub long_quotes: &'static str,
    pub features: &'static [LexicalFeature],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LexicalFeature {
    Preprocessor,
    /// `R"x(...)x"`.
    CppRaw,
    /// `"""..."""`.
    Triple,
    /// `@"..."`.
    Verbatim,
    RawBackquote,
    /// Lifetimes, and `r#"..."#`.
    Rust,
    /// `/regex/`.
    Slashes,
    /// `${...}` and `$(...)` in a long string, which may hold more strings.
    Interpolation,
    Heredoc(&'static str),
    /// What is outside `<?` and `?>`.
    Markup,
    /// No escapes in `'...'`, and `#` only at the start of a word.
    Shell,
}

struct Lexer<'l> {
    text: &'l [u8],
    lexis: &'l Lexis,
    /// The last byte of code that is no space, and where it is.
    last: (u8, usize),
    depth: isize,
    /// The depth of braces at each open `#if`.
    conditions: Vec<isize>,
    /// The word that ends a here-document, which starts after this line.
    heredoc: Option<&'l [u8]>,
}

pub fn mask<'t>(text: &'t [u8], lexis: &Lexis) -> Cow<'t, [u8]> {
    if lexis.comments.is_empty() {
        return text.into();
    }
    let mut code = text.to_vec();
    let mut lexer = Lexer {
        text,
        lexis,
        last: (b'\n', 0),
        depth: 0,
        conditions: Vec::new(),
        heredoc: None,
    };
    let mut at = if lexer.has(LexicalFeature::Markup) {
        lexer.after(0, b"<?")
    } else {
        0
    };
    code[..at].fill(b' ');
    while at < text.len() {
        let byte = text[at];
        let hidden = (!is_word(byte) && byte != b' ')
            .then(|| lexer.hidden(at))
            .flatten();
        let end = hidden.map_or(at + 1, |(end, _)| end.clamp(at + 1, text.len()));
        if let Some((_, filler)) = hidden {
            code[at..end].fill(filler);
        }
        lexer.depth += isize::from(code[at] == b'{') - isize::from(code[at] == b'}');
        if !matches!(code[at], b' ' | b'\t' | b'\r') {
            lexer.last = (code[at], at);
        }
        at = end;
    }
    code.into()
}

impl<'l> Lexer<'l> {
    fn has(&self, feature: LexicalFeature) -> bool {
        self.lexis.features.contains(&feature)
    }

    /// The offset after the first `closer` from `at` on, or the end of the text.
    fn after(&self, at: usize, closer: &[u8]) -> usize {
        let rest = self.text.get(at..).unwrap_or_default();
        memmem::find(rest, closer).map_or(self.text.len(), |len| at + len + closer.len())
    }

    /// The end of the comment or string that starts at `at`, and what it is filled with.
    fn hidden(&mut self, at: usize) -> Option<(usize, u8)> {
        let text = self.text;
        let rest = &self.text[at..];
        let before = text[..at].last().copied().unwrap_or(b'\n');
        let is_comment = |opener: &str| rest.starts_with(opener.as_bytes());
        let end = match rest {
            [b'\n', ..] => self.heredoc_end(at)?,
            [b'/', b'*', ..] if self.lexis.comments.contains(&"/*") => {
                return Some((self.after(at + 2, b"*/"), b' '));
            }
            [b'?', b'>', ..] if self.has(LexicalFeature::Markup) => {
                return Some((self.after(at, b"<?"), b';'));
            }
            [b'#', ..] if self.has(LexicalFeature::Preprocessor) && self.last.0 == b'\n' => {
                return Some((self.directive_end(at), b' '));
            }
            [b'#', ..] if self.has(LexicalFeature::Shell) && !before.is_ascii_whitespace() => {
                return None;
            }
            [b'#' | b'/', ..] if self.lexis.comments.iter().copied().any(is_comment) => {
                return Some((line_end(text, at, b'\n') - 1, b' '));
            }
            [b'\\', _, ..] if self.has(LexicalFeature::Shell) => return Some((at + 2, b' ')),
            [b'<', b'<', ..] => return self.note_heredoc(at),
            [b'/', ..] if self.has(LexicalFeature::Slashes) && self.expects_value() => {
                self.regex_end(at)
            }
            [quote @ (b'"' | b'\'' | b'`'), ..] => self.string_end(at, *quote, before)?,
            _ => return None,
        };
        Some((end, b'"'))
    }

    fn string_end(&self, at: usize, quote: u8, before: u8) -> Option<usize> {
        let text = self.text;
        let rest = &self.text[at..];
        let hashes = text[..at]
            .iter()
            .rev()
            .take_while(|&&byte| byte == b'#')
            .count();
        let is_long = self.lexis.long_quotes.as_bytes().contains(&quote);
        Some(match quote {
            _ if !is_long && !self.lexis.quotes.as_bytes().contains(&quote) => return None,
            _ if self.has(LexicalFeature::Triple) && rest.starts_with(&[quote; 3]) => {
                self.quoted_end(at + 3, &rest[..3], true)
            }
            b'"' if self.has(LexicalFeature::Rust) && text[..at - hashes].ends_with(b"r") => {
                self.after(at + 1, &[b"\"", &text[at - hashes..at]].concat())
            }
            b'"' if self.has(LexicalFeature::CppRaw)
                && before == b'R'
                && let Some(len) = memchr(b'(', &rest[..rest.len().min(18)])
                && !rest[1..len].contains(&b'"')
                && !rest[1..len].contains(&b' ') =>
            {
                self.after(at + len, &[b")", &rest[1..len], b"\""].concat())
            }
            // A doubled quote inside is then two strings in a row.
            b'"' if self.has(LexicalFeature::Verbatim)
                && (before == b'@'
                    || self.last.0 == b'"' && before == b'"'
                    || text[..at].ends_with(b"@$")) =>
            {
                self.after(at + 1, b"\"")
            }
            b'`' if self.has(LexicalFeature::RawBackquote) => self.after(at + 1, b"`"),
            b'\'' if self.has(LexicalFeature::Shell) && before != b'$' => self.after(at + 1, b"'"),
            // A lifetime, or a separator of digits.
            b'\''
                if self.has(LexicalFeature::Rust)
                    && matches!(rest, [_, name @ ..0x80, next, ..] if is_word(*name) && *next != quote) =>
            {
                return None;
            }
            b'\''
                if self.has(LexicalFeature::CppRaw)
                    && before.is_ascii_digit()
                    && !text[..at].ends_with(b"u8") =>
            {
                return None;
            }
            _ => self.quoted_end(at + 1, &[quote], is_long),
        })
    }

    fn quoted_end(&self, mut at: usize, closer: &[u8], is_long: bool) -> usize {
        // What closes each string and each piece of code that is open inside it.
        let mut inner: Vec<u8> = Vec::new();
        let interpolates = is_long && self.has(LexicalFeature::Interpolation);
        while let Some(rest @ [byte, ..]) = self.text.get(at..) {
            let is_in_code = inner.last().is_some_and(|last| b")}".contains(last));
            match rest {
                [b'\\', ..] if inner.last() != Some(&b'\'') => at += 1,
                [b'\n', ..] if !is_long => break,
                _ if inner.is_empty() && rest.starts_with(closer) => return at + closer.len(),
                _ if inner.last() == Some(byte) => _ = inner.pop(),
                [b'$', opener @ (b'{' | b'('), ..]
                    if interpolates
                        && inner.last() != Some(&b'\'')
                        && (*opener == b'{' || self.has(LexicalFeature::Shell)) =>
                {
                    inner.push(if *opener == b'{' { b'}' } else { b')' });
                    at += 1;
                }
                [b'{', ..] if inner.last() == Some(&b'}') => inner.push(b'}'),
                [b'(', ..] if inner.last() == Some(&b')') => inner.push(b')'),
                [b'\'', ..] if inner.last() == Some(&b')') => inner.push(*byte),
                [b'"' | b'`', ..]
                    if is_in_code && self.lexis.long_quotes.as_bytes().contains(byte) =>
                {
                    inner.push(*byte)
                }
                _ => {}
            }
            at += 1;
        }
        at
    }

    /// Whether a slash here starts a regular expression, and is no division.
    fn expects_value(&self) -> bool {
        let (byte, at) = self.last;
        let word = self.text[..=at]
            .rsplit(|&byte| !is_word(byte))
            .next()
            .unwrap_or_default();
        b"\n(,=:[!&|?{};~".contains(&byte)
            || is_one_of(&["return", "when", "if", "unless", "typeof", "case"], word)
            || self.text[..=at].ends_with(b"=>")
    }

    fn regex_end(&self, mut at: usize) -> usize {
        let mut is_in_class = false;
        loop {
            at += 1;
            match self.text.get(at) {
                None | Some(b'\n') => return at,
                Some(b'/') if !is_in_class => return at + 1,
                Some(b'\\') => at += 1,
                Some(bracket @ (b'[' | b']')) => is_in_class = *bracket == b'[',
                Some(_) => {}
            }
        }
    }

    fn note_heredoc(&mut self, at: usize) -> Option<(usize, u8)> {
        let rest = self
            .lexis
            .features
            .iter()
            .find_map(|feature| match feature {
                LexicalFeature::Heredoc(opener) => self.text[at..].strip_prefix(opener.as_bytes()),
                _ => None,
            })?;
        let is_shell = self.has(LexicalFeature::Shell);
        let is_sign = |byte: &&u8| b"-~\"'\\".contains(byte) || is_shell && **byte == b' ';
        let signs = rest.iter().take_while(is_sign).count();
        let word = rest[signs..].split(|&byte| !is_word(byte)).next()?;
        // `a << b` and `$((1 << n))` are shifts, and `<<<` has no lines in a shell.
        if word.first()?.is_ascii_uppercase()
            || is_shell
                && word.len() > 2
                && word[0] != b'$'
                && self.text[..at].last() != Some(&b'<')
                && !rest[signs + word.len()..]
                    .trim_ascii_start()
                    .starts_with(b")")
        {
            self.heredoc = Some(word).filter(|_| self.text[..at].last() != Some(&b'<'));
        }
        None
    }

    /// For the line end at `at`: where the word ends that closes a here-document.
    fn heredoc_end(&mut self, at: usize) -> Option<usize> {
        let word = self.heredoc.take()?;
        let is_alone = |&start: &usize| {
            !self
                .text
                .get(start + word.len())
                .is_some_and(|&next| is_word(next))
                && self.text[..start]
                    .iter()
                    .rfind(|byte| !b" \t".contains(byte))
                    == Some(&b'\n')
        };
        let start = memmem::find_iter(&self.text[at..], word)
            .map(|len| at + len)
            .find(is_alone);
        Some(start.map_or(self.text.len(), |start| start + word.len()))
    }

    /// Where the directive at `at` ends. If a branch of `#if` leaves a brace open or closes one, its
    /// `#else` would do so again, and is passed over too.
    fn directive_end(&mut self, mut at: usize) -> usize {
        let text = self.text;
        let mut skipped = 0;
        loop {
            let mut end = line_end(text, at, b'\n');
            let line_before = |end: usize| &text[line_start(text, end - 1, b'\n')..end];
            while end < text.len() && line_before(end).trim_ascii_end().ends_with(b"\\") {
                end = line_end(text, end, b'\n');
            }
            // A comment may go on below.
            if let Some(open) = memmem::rfind(&text[at..end], b"/*")
                && text[at + open..end].iter().all(|&byte| byte != b'"')
            {
                end = end
                    .max(self.after(at + open + 2, b"*/") + 1)
                    .min(text.len());
            }
            let directive = text[at..end]
                .trim_ascii()
                .strip_prefix(b"#")
                .unwrap_or_default()
                .trim_ascii_start();
            match directive {
                [b'i', b'f', ..] if skipped > 0 => skipped += 1,
                [b'i', b'f', ..] => self.conditions.push(self.depth),
                [b'e', b'l', ..] if skipped <= 1 => {
                    skipped = usize::from(
                        self.conditions
                            .last()
                            .is_some_and(|&depth| depth != self.depth),
                    )
                }
                [b'e', b'n', b'd', b'i', ..] => {
                    self.conditions.pop_if(|_| skipped <= 1);
                    skipped = skipped.saturating_sub(1);
                }
                _ => {}
            }
            if skipped == 0 || end == text.len() {
                return end - 1;
            }
            at = end;
        }
    }
}
