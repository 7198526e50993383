//! Turns drafts into plans: what each package will hold.
//!
//! Planning reads the masters' headers, and writes nothing.

mod batch;
pub mod file_use;
mod from_draft;
mod from_package;
pub mod images;
mod model;
pub mod page_texts;
pub mod quality;
pub mod recordings;
mod sources;
pub mod stamp;
pub mod structure;
pub mod withheld;

pub use batch::{Planner, plan};
pub use model::{ImageSlot, Plan, PlannedFile, PlannedPage, PlannedTrack, Preview};
pub use sources::{MAX_JOBS, RunError, Sources};
