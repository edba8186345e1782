//! Opens the user's editor at a line.

use std::env;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::process::Command;

use crate::message::{Message, message};
use crate::os;

/// The statuses with which a shell says that it could not run a command.
const NOT_RUN: [i32; 2] = [126, 127];

/// Returns when the editor has ended. It reads its keys from `terminal`.
pub fn open(name: &[u8], line: u64, terminal: &File) -> Result<(), Message> {
    let chosen = |variable: &str| env::var_os(variable).filter(|value| !value.is_empty());
    let editor = chosen("VISUAL").or(chosen("EDITOR")).unwrap_or("vi".into());
    // As for git, the variable is a shell command. The trap keeps the shell alive through a Ctrl-C
    // that the editor catches.
    let mut script = OsString::from("trap : INT QUIT; ");
    script.push(&editor);
    script.push(" \"$@\"");
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(script).arg("sh");
    for argument in arguments(editor.as_bytes(), name, line) {
        command.arg(OsStr::from_bytes(&argument));
    }
    let input = terminal.try_clone();
    match input.and_then(|input| os::leaving_keys_to_child(|| command.stdin(input).status())) {
        Ok(status) if status.code().is_some_and(|code| NOT_RUN.contains(&code)) => Err(message!(
            "{name}: the editor could not be run",
            name = editor.as_bytes()
        )),
        Ok(_) => Ok(()),
        Err(error) => Err(Message::from(&error).about(editor.as_bytes())),
    }
}

/// How the program that the shell command `editor` runs is told a file and a line.
fn arguments(editor: &[u8], name: &[u8], line: u64) -> Vec<Vec<u8>> {
    // A name must not pass for an option.
    let file = match name {
        [b'-' | b'+', ..] => [b"./", name].concat(),
        _ => name.to_vec(),
    };
    let number = line.to_string().into_bytes();
    let place = [&file[..], b":", &number].concat();
    match program(editor) {
        b"code" | b"code-insiders" | b"codium" | b"cursor" => vec![b"--goto".to_vec(), place],
        b"subl" | b"sublime_text" | b"hx" | b"helix" | b"zed" | b"zeditor" => vec![place],
        b"kate" | b"kwrite" | b"mate" | b"idea" | b"pycharm" | b"clion" | b"goland"
        | b"rustrover" | b"webstorm" => {
            vec![b"--line".to_vec(), number, file]
        }
        _ => vec![[b"+", &number[..]].concat(), file],
    }
}

/// The base name of the first word of a shell command.
fn program(command: &[u8]) -> &[u8] {
    let (words, end) = match command.trim_ascii_start() {
        [quote @ (b'\'' | b'"'), rest @ ..] => (rest, *quote),
        words => (words, b' '),
    };
    let path = words.split(|&byte| byte == end).next().unwrap_or_default();
    path.rsplit(|&byte| byte == b'/').next().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_editor_is_told_the_line_in_its_own_way() {
        for (editor, name, expected) in [
            ("vi", "a b", "+7|a b"),
            ("emacsclient -nw", "-n", "+7|./-n"),
            ("code --wait", "f", "--goto|f:7"),
            ("'/opt/Sublime Text/subl' -w", "f", "f:7"),
            ("/usr/bin/kate", "f", "--line|7|f"),
        ] {
            let words = arguments(editor.as_bytes(), name.as_bytes(), 7).join(&b'|');
            assert_eq!(String::from_utf8_lossy(&words), expected);
        }
    }
}
