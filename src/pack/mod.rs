//! From source folders to packages: the tree of files, a draft of each object in it, a plan made
//! from the masters' headers, and at last the work.

mod assemble;
mod bag;
mod draft;
mod find;
mod names;
mod plan;
mod previous;
mod run;
mod shelf;
mod tree;
mod versions;

pub use find::{Found, Search, find};
pub use plan::{Plan, plan};
pub use run::{Batch, Progress, Status};
