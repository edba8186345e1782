//! The state and its frames, without a terminal. Searches and edits are the real ones.

use std::fs;
use std::sync::mpsc;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use tempfile::TempDir;

use super::draw::View;
use super::pipes::KeptPipes;
use super::results::Report;
use super::row::width_of;
use super::state::{Effect, Event, Mode, Progress, State};
use super::worker::{self, Job};
use crate::cancel::Cancel;
use crate::cli::{self, Destination, Request};
use crate::testing::Random;

const FILES: [(&str, &str); 2] = [
    ("a", "old one\nkeep\nold, old\n"),
    ("b", "Old 日本語 older\n"),
];

struct Fixture {
    state: State,
    directory: TempDir,
}

impl Fixture {
    fn new(arguments: &str) -> Self {
        let directory = TempDir::new().unwrap();
        FILES
            .iter()
            .for_each(|(name, text)| fs::write(directory.path().join(name), text).unwrap());
        let line = format!(
            "grep --interactive -r --sort=path {arguments} {}",
            directory.path().display()
        );
        let Ok(Request::Screen(command)) =
            cli::parse(&Vec::from_iter(line.split(' ').map(str::as_bytes)), || {
                Destination::Other
            })
        else {
            panic!("{line} opens no screen");
        };
        let mut fixture = Self {
            state: State::new(*command),
            directory,
        };
        let effect = fixture.state.search_again();
        fixture.perform(effect);
        fixture
    }

    /// Runs searches and edits to their end. Returns any other effect.
    fn perform(&mut self, effect: Option<Effect>) -> Option<Effect> {
        let state = &mut self.state;
        if !matches!(effect, Some(Effect::Search | Effect::Edit)) || !state.is_busy() {
            return effect.filter(|effect| *effect != Effect::Search);
        }
        let choices = (effect == Some(Effect::Edit)).then(|| state.choices());
        let (jobs, job_receiver) = mpsc::channel();
        let (events, event_receiver) = mpsc::channel();
        jobs.send(Job {
            number: state.number,
            command: state.command.clone(),
            cancel: Cancel::NEVER.child(),
            choices,
        })
        .unwrap();
        drop(jobs);
        worker::work(&job_receiver, &events, &KeptPipes::default());
        let next = event_receiver
            .try_iter()
            .filter_map(|event| state.update(event))
            .last();
        self.perform(next)
    }

    /// Keys are divided by spaces. `^` is for Ctrl, and `M-` for Alt.
    fn press(&mut self, keys: &str) -> Option<Effect> {
        let mut last = None;
        for name in keys.split_whitespace() {
            let effect = self.state.update(key(name));
            last = self.perform(effect);
        }
        last
    }

    fn texts(&self) -> String {
        String::from_iter(
            FILES.map(|(name, _)| fs::read_to_string(self.directory.path().join(name)).unwrap()),
        )
    }

    fn frame(&self, width: usize, height: usize) -> Vec<String> {
        let mut view = View::default();
        view.width = width;
        view.height = height;
        let rows = view.draw(&self.state).rows.into_iter();
        rows.map(|row| row.0.into_iter().map(|(_, text)| text).collect())
            .collect()
    }
}

fn key(name: &str) -> Event {
    let (modifiers, name) = match (name.strip_prefix('^'), name.strip_prefix("M-")) {
        (Some(name), _) => (KeyModifiers::CONTROL, name),
        (_, Some(name)) => (KeyModifiers::ALT, name),
        _ => (KeyModifiers::NONE, name),
    };
    let code = match name {
        "Tab" => KeyCode::Tab,
        "BackTab" => KeyCode::BackTab,
        "Up" => KeyCode::Up,
        "Down" => KeyCode::Down,
        "PageDown" => KeyCode::PageDown,
        "Enter" => KeyCode::Enter,
        "Esc" => KeyCode::Esc,
        "F1" => KeyCode::F(1),
        "Space" => KeyCode::Char(' '),
        _ => KeyCode::Char(name.chars().next().unwrap()),
    };
    Event::Key(KeyEvent::new(code, modifiers))
}

#[test]
fn keys_change_the_list() {
    // The keys, and then each match as taken or not, with the cursor.
    for (keys, expected) in [
        ("", ">xxxx"),
        ("Down Down Up", "x>xxx"),
        ("Down Down Down Down Down", "xxx>x"),
        ("M-w", ">xxx"),
        ("M-c", ">xxxxx"),
        ("e", ">x"),
        ("^w", ""),
        ("BackTab Down Space", "x>-xx"),
        ("BackTab f", ">---x"),
        ("BackTab Space a", ">xxxx"),
        ("BackTab a", ">----"),
        ("BackTab Space Tab Tab n e w", ">-xxx"),
        ("BackTab Space Tab x ^h", ">xxxx"),
        ("Tab Tab b", ">x"),
        ("M-r M-r M-r ^a .", ""),
        ("[", ">xxxx"),
        ("BackTab Down Down Space Up Up ^s y", ">-"),
        ("Tab x o l d BackTab BackTab Down Space Up ^s y", ">x-xx"),
    ] {
        let mut fixture = Fixture::new("old");
        fixture.press(keys);
        let State {
            matches, cursor, ..
        } = &fixture.state;
        let mark = |(index, found): (usize, &super::results::Match)| {
            [
                if index == *cursor { ">" } else { "" },
                if found.is_taken { "x" } else { "-" },
            ]
            .concat()
        };
        assert_eq!(
            String::from_iter(matches.iter().enumerate().map(mark)),
            expected,
            "{keys}"
        );
    }
}

#[test]
fn a_match_stays_left_when_its_file_is_changed_from_outside() {
    // The second match of `a` is left. Then come the file's new text, and which matches are taken.
    for (text, expected) in [
        ("new\nold one\nkeep\nold, old\n", "x-xx"),
        ("old one\nkeep\nold, old;\n", "x-xx"),
        ("old, old\n", "-xx"),
        ("old two\nold one\nold, old\nold\n", "xx-xxx"),
    ] {
        let mut fixture = Fixture::new("old");
        fixture.press("BackTab Down Space");
        // The change time must differ, by however coarse a clock.
        std::thread::sleep(std::time::Duration::from_millis(20));
        fs::write(fixture.directory.path().join("a"), text).unwrap();
        let search = fixture.state.search_again();
        fixture.perform(search);
        let marks = fixture
            .state
            .matches
            .iter()
            .map(|found| if found.is_taken { 'x' } else { '-' });
        assert_eq!(String::from_iter(marks), expected, "{text}");
    }
}

#[test]
fn keys_change_the_mode() {
    for (keys, mode, effect) in [
        ("F1", Mode::Help, None),
        ("F1 Esc", Mode::Browsing, None),
        ("Esc", Mode::Browsing, Some(Effect::Quit)),
        ("^s", Mode::Asking, None),
        ("^s x Enter", Mode::Asking, None),
        ("^s n", Mode::Browsing, None),
        ("^s ^c", Mode::Asking, Some(Effect::Quit)),
        ("BackTab a ^s", Mode::Browsing, None),
        ("[ ^s", Mode::Browsing, None),
        ("Enter", Mode::Browsing, Some(Effect::Open)),
        ("x Enter", Mode::Browsing, None),
        ("^z", Mode::Browsing, Some(Effect::Suspend)),
    ] {
        let mut fixture = Fixture::new("old");
        assert_eq!(
            (fixture.press(keys), fixture.state.mode),
            (effect, mode),
            "{keys}"
        );
    }
}

#[test]
fn a_question_waits_for_the_search_and_late_reports_are_dropped() {
    let mut fixture = Fixture::new("old");
    let late = Event::Report(fixture.state.number, Report::Finished);
    let search = fixture.state.update(key("e"));
    fixture.state.update(key("^s"));
    fixture.state.update(late);
    assert_eq!(
        (fixture.state.mode, fixture.state.progress),
        (Mode::Waiting, Progress::Starting)
    );
    fixture.perform(search);
    assert_eq!(
        (fixture.state.mode, fixture.state.matches.len()),
        (Mode::Asking, 1)
    );
}

#[test]
fn frames_show_the_match_its_replacement_and_its_place() {
    let mut fixture = Fixture::new("--replace=new -w old");
    fixture.press("BackTab Space Down");
    let mut frame = fixture.frame(80, 10);
    frame.remove(4);
    assert_eq!(
        Vec::from_iter(frame.iter().map(|row| row.trim_end())),
        [
            " Search   old                                               basic · Case · Word",
            " Replace  new",
            " Files",
            "────────────────────────────────────────┬───────────────────────────────────────",
            "  [ ] 1  old one                        │ -3  old, old",
            " ›[x] 3  old→new, old                   │ +3  new, old",
            "  [x] 3  old, old→new                   │",
            "────────────────────────────────────────┴───────────────────────────────────────",
            " 3 matches in 1 file · 2 taken · 0 ms      Tab field · Ctrl-S replace · F1 keys",
        ]
    );
}

#[test]
fn random_keys_leave_each_file_as_the_taken_matches_say() {
    let mut edits = 0;
    for mut random in Random::cases(40) {
        let mut fixture = Fixture::new("--replace=new old");
        for _ in 0..30 {
            let keys = random.word("Tab BackTab Up Down Down PageDown Space Space f o l d ^h ^w ^a M-c M-w M-r F1 ^s␣n ^s ^s ^s 語");
            fixture.press(&keys);
            let width = random.below(100);
            let height = random.below(20);
            let frame = fixture.frame(width, height);
            assert!(
                frame.len() <= height && frame.iter().all(|row| width_of(row) == width),
                "{frame:?}"
            );
            if fixture.state.mode != Mode::Asking {
                continue;
            }
            let mut expected = fixture.texts().into_bytes();
            let first_len = fs::metadata(fixture.directory.path().join("a"))
                .unwrap()
                .len();
            for found in fixture
                .state
                .matches
                .iter()
                .rev()
                .filter(|found| found.is_taken)
            {
                let start = (found.offset
                    + if found.file.name.ends_with(b"a") {
                        0
                    } else {
                        first_len
                    }) as usize;
                expected.splice(
                    start..start + found.text.len(),
                    fixture.state.fields[1].value().bytes(),
                );
            }
            fixture.press("y");
            assert_eq!(fixture.texts().as_bytes(), expected);
            edits += 1;
        }
    }
    assert!(edits > 15, "only {edits} edits were made");
}
