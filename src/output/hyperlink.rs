//! `--hyperlink-format`: terminals make a link of the text between two OSC 8 sequences.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use super::decimal::push_decimal;
use crate::message::{Message, message};

pub const LINK_END: &[u8] = b"\x1B]8;;\x1B\\";

pub const LINK_ALIASES: [&str; 11] = [
    "default",
    "none",
    "file",
    "kitty",
    "cursor",
    "vscode",
    "vscode-insiders",
    "vscodium",
    "grep+",
    "macvim",
    "textmate",
];

enum Part {
    Text(Vec<u8>),
    Path,
    Line,
    Column,
}

/// Without any part, it makes no link.
#[derive(Default)]
pub struct LinkFormat(Vec<Part>);

impl LinkFormat {
    pub fn parse(format: &[u8], host: impl Fn() -> Vec<u8>) -> Result<Self, Message> {
        let expanded = match format {
            b"none" | b"" => return Ok(Self::default()),
            b"default" | b"file" => b"file://{host}{path}".to_vec(),
            b"kitty" => b"file://{host}{path}#{line}".to_vec(),
            b"cursor" | b"vscode" | b"vscode-insiders" | b"vscodium" => {
                [format, b"://file{path}:{line}:{column}"].concat()
            }
            b"grep+" => b"grep+://{path}:{line}".to_vec(),
            b"macvim" => b"mvim://open?url=file://{path}&line={line}&column={column}".to_vec(),
            b"textmate" => b"txmt://open?url=file://{path}&line={line}&column={column}".to_vec(),
            _ => format.to_vec(),
        };
        let invalid = || {
            message!(
                "invalid hyperlink format '{format}'; use an alias such as vscode, or a URL with {example}",
                format,
                example = "{path}"
            )
        };
        let wsl_prefix = || std::env::var("WSL_DISTRO_NAME").map(|name| format!("wsl$/{name}"));
        let mut parts = Vec::new();
        let mut rest = &expanded[..];
        while let Some(&first) = rest.first() {
            let (part, len) = match rest {
                [b'{', b'{', ..] | [b'}', b'}', ..] => (Part::Text(vec![first]), 2),
                [b'{' | b'}', ..] => {
                    let len = memchr::memchr(b'}', rest).ok_or_else(invalid)? + 1;
                    let part = match &rest[..len] {
                        b"{path}" => Part::Path,
                        b"{line}" => Part::Line,
                        b"{column}" => Part::Column,
                        b"{host}" => Part::Text(host()),
                        b"{wslprefix}" => Part::Text(wsl_prefix().unwrap_or_default().into()),
                        _ => return Err(invalid()),
                    };
                    (part, len)
                }
                _ => (Part::Text(vec![first]), 1),
            };
            parts.push(part);
            rest = &rest[len..];
        }
        let format = Self(parts);
        let is_in_scheme = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let scheme_len = expanded.iter().take_while(is_in_scheme).count();
        let is_valid = scheme_len > 0
            && expanded.get(scheme_len) == Some(&b':')
            && format.0.iter().any(|part| matches!(part, Part::Path))
            && (format.has_line() || !format.0.iter().any(|part| matches!(part, Part::Column)));
        is_valid.then_some(format).ok_or_else(invalid)
    }

    pub fn has_line(&self) -> bool {
        self.0.iter().any(|part| matches!(part, Part::Line))
    }

    /// What stands for the file of this name in a link, if there is to be one.
    pub fn target(&self, name: &[u8]) -> Option<Vec<u8>> {
        self.0.first()?;
        let path = std::fs::canonicalize(OsStr::from_bytes(name)).ok()?;
        let mut target = Vec::new();
        for &byte in path.as_os_str().as_bytes() {
            if byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"/:-._~".contains(&byte) {
                target.push(byte);
            } else {
                target.extend(format!("%{byte:02X}").bytes());
            }
        }
        Some(target)
    }

    pub fn push_start(&self, target: &[u8], line: u64, column: usize, out: &mut Vec<u8>) {
        out.extend_from_slice(b"\x1B]8;;");
        for part in &self.0 {
            match part {
                Part::Text(text) => out.extend_from_slice(text),
                Part::Path => out.extend_from_slice(target),
                Part::Line => push_decimal(line, 0, out),
                Part::Column => push_decimal(column as u64, 0, out),
            }
        }
        out.extend_from_slice(b"\x1B\\");
    }
}
