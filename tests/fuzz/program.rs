//! The program's modules as a library, which the fuzz targets need and the crate does not have.

#![allow(dead_code, private_interfaces)]

#[path = "../../src/bytes/mod.rs"]
pub mod bytes;
#[path = "../../src/cancel.rs"]
pub mod cancel;
#[path = "../../src/conventions.rs"]
pub mod conventions;
#[path = "../../src/fields/mod.rs"]
pub mod fields;
#[path = "../../src/outline/mod.rs"]
pub mod outline;
#[path = "../../src/time/mod.rs"]
pub mod time;
#[path = "../../src/index/mod.rs"]
pub mod index;
#[path = "../../src/input/mod.rs"]
pub mod input;
#[path = "../../src/locale/mod.rs"]
pub mod locale;
#[path = "../../src/matcher/mod.rs"]
pub mod matcher;
#[path = "../../src/message/mod.rs"]
pub mod message;
#[path = "../../src/os/mod.rs"]
pub mod os;
#[path = "../../src/output/mod.rs"]
pub mod output;
#[path = "../../src/query/mod.rs"]
pub mod query;
#[path = "../../src/syntax/mod.rs"]
pub mod syntax;

pub mod checks;
