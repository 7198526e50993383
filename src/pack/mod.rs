//! From source folders to packages: the tree of files, a draft of each object in it, a plan made
//! from the masters' headers, and at last the work.

mod assemble;
mod bag;
mod checksum_list;
mod claims;
mod collections;
mod complete;
mod draft;
mod find;
mod import;
mod job;
mod names;
mod plan;
mod previous;
mod repack;
mod rows;
mod run;
pub mod scans;
mod seen;
mod service;
mod shard;
mod shelf;
mod structure;
mod texts;
mod tracks;
mod transcribe;
mod tree;
pub mod verify;
mod versions;

pub use collections::Places;
pub use find::{Found, Search, find};
pub use names::stem;
pub use plan::{Plan, PlannedPage, PlannedTrack, plan};
pub use previous::Permission;
pub use rows::CollectionRow;
pub use run::{Batch, Progress, Status};
pub use shard::Shard;
