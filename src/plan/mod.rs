//! Turns a draft into a plan: what the package will hold. It reads the masters' headers, and writes
//! nothing.

mod build;
pub mod file_use;
mod from_package;
pub mod images;
pub mod page_texts;
pub mod quality;
pub mod recordings;
pub mod stamp;
pub mod structure;
pub mod withheld;

pub use build::{Plan, PlannedFile, PlannedPage, PlannedTrack, plan};
