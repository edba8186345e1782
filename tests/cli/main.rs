//! The tests that run the built program, one file a topic. They are one binary, which is quicker to
//! build than many.

#[path = "../../src/testing/patterns.rs"]
mod patterns;
#[path = "../../src/testing/random.rs"]
mod random;

mod accents;
mod archives;
mod binary;
mod changes;
mod choosing;
mod code;
mod common;
mod conditions;
mod confined;
mod context;
mod debug;
mod differential;
mod directories;
mod documented;
mod driver;
mod edit_safety;
mod editing;
mod encodings;
mod everyday;
mod examples;
mod fields;
mod filters;
mod functions;
mod fuzzy;
mod gnu_faults;
mod growth;
mod ignoring;
mod index;
mod invariants;
mod json;
mod layout;
mod limits;
mod locales;
mod matches;
mod messages;
mod mistakes;
mod model;
mod multiline;
mod options;
mod passages;
mod perl;
mod pipes;
mod prefixes;
mod ranges;
mod records;
mod released;
mod replace;
mod ripgrep;
mod ripgrep_peer;
mod rules;
mod screen;
mod successive;
mod syntax;
mod system;
mod threads;
mod time;
mod totals;
mod unpacking;

use random::Random;
