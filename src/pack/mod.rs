//! From source folders to packages: the tree of files, a draft of each object in it, a plan made
//! from the masters' headers, and at last the work.

mod assemble;
mod bag;
mod complete;
mod draft;
mod find;
mod names;
mod plan;
mod previous;
mod rows;
mod run;
pub mod scans;
mod service;
mod shelf;
mod structure;
mod texts;
mod tracks;
mod transcribe;
mod tree;
mod versions;

pub use find::{Found, Search, find};
pub use names::stem;
pub use plan::{Plan, PlannedPage, PlannedTrack, plan};
pub use rows::CollectionRow;
pub use run::{Batch, Progress, Status};
