//! XML to a tree of [`Element`](crate::object::Element)s and back.

pub mod ns;
mod read;
mod write;

#[cfg(test)]
pub use read::parse;
pub use read::read_file;
pub use write::{is_legal, to_string};
