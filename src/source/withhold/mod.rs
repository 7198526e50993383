//! Decides which files and pages of an object are kept and never served.

pub mod by_name;
pub mod mentions;
