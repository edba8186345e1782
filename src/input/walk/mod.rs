//! Turns operands into inputs, walking directories in the order that they list their entries.
//!
//! The walk is divided into `task`s, each with a known place in that order, and any thread can do any
//! of them with its own `walker`. A `cursor` keeps that thread's place in the tree. `filter` says which
//! names are taken.

mod candidate;
mod changes;
mod cursor;
mod edits;
mod entry;
mod evidence;
mod filter;
mod git;
mod git_config;
mod ignores;
mod names;
mod operands;
mod order;
mod patch;
mod repository;
mod selection;
mod task;
mod types;
mod walker;

pub use changes::Changes;
pub use entry::{Entry, FoundFile};
pub use evidence::WalkEvidence;
pub use ignores::{IgnoreSources, Ignoring};
pub use names::Verdict;
pub use operands::NameList;
pub use order::{Order, OrderKey, SortKey};
pub use repository::GitQuestion;
pub use selection::{Devices, Directories, Selection, without_compressed_suffix};
pub use task::Task;
pub use types::type_globs;
pub use walker::{Step, Walk, WalkBounds, Walker};
