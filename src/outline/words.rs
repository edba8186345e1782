//! The words of source code.

pub fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' || byte >= 0x80
}

pub fn is_one_of(words: &[&str], word: &[u8]) -> bool {
    words.iter().any(|listed| listed.as_bytes() == word)
}

/// The length of the word that `text` starts with.
pub fn word_len(text: &[u8]) -> usize {
    text.iter().take_while(|&&byte| is_word(byte)).count()
}
