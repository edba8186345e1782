//! Puts UTF-8 back into the encoding that it was decoded from.

use std::io;

use encoding_rs::{EncoderResult, UTF_16BE, UTF_16LE};

use super::{InputEncoding, Rewrite};
use crate::message::message;

/// Takes text in pieces that may end inside a character.
pub struct Encoder {
    encoding: InputEncoding,
    legacy: Option<encoding_rs::Encoder>,
    partial: Vec<u8>,
}

impl Encoder {
    pub fn new(encoding: InputEncoding) -> Self {
        let legacy = match encoding {
            InputEncoding::Whatwg(whatwg) if whatwg != UTF_16LE && whatwg != UTF_16BE => {
                Some(whatwg.new_encoder())
            }
            _ => None,
        };
        Self {
            encoding,
            legacy,
            partial: Vec::new(),
        }
    }

    pub fn cannot_hold(&self) -> io::Error {
        let encoding = self.encoding.name();
        message!("{encoding} cannot hold the new text", encoding).into()
    }
}

impl Rewrite for Encoder {
    /// Fails if the encoding lacks a character.
    fn rewrite(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
        self.partial.extend_from_slice(bytes);
        let whole_len = match str::from_utf8(&self.partial) {
            Ok(text) => text.len(),
            Err(error) if error.error_len().is_none() && !bytes.is_empty() => error.valid_up_to(),
            Err(_) => return Err(self.cannot_hold()),
        };
        let text = str::from_utf8(&self.partial[..whole_len]).map_err(|_| self.cannot_hold())?;
        match (&mut self.legacy, self.encoding) {
            (Some(encoder), _) => {
                let room = encoder.max_buffer_length_from_utf8_without_replacement(text.len());
                out.reserve(room.unwrap_or(0));
                let is_end = bytes.is_empty();
                let (result, _) =
                    encoder.encode_from_utf8_to_vec_without_replacement(text, out, is_end);
                if result != EncoderResult::InputEmpty {
                    return Err(self.cannot_hold());
                }
            }
            (None, InputEncoding::Dos(page)) => {
                let encoded: Option<Vec<u8>> = text.chars().map(|c| page.encode(c)).collect();
                out.extend(encoded.ok_or_else(|| self.cannot_hold())?);
            }
            (None, InputEncoding::Utf32 { big_endian }) => {
                let spell = if big_endian {
                    u32::to_be_bytes
                } else {
                    u32::to_le_bytes
                };
                out.extend(text.chars().flat_map(|c| spell(c.into())));
            }
            (None, InputEncoding::Whatwg(whatwg)) => {
                let spell = if whatwg == UTF_16BE {
                    u16::to_be_bytes
                } else {
                    u16::to_le_bytes
                };
                out.extend(text.encode_utf16().flat_map(spell));
            }
        }
        self.partial.drain(..whole_len);
        Ok(())
    }
}
