//! XML to a tree of [`Element`](crate::object::Element)s and back.

pub mod ns;
mod read;
mod write;

pub use read::{MAX_BYTES, declared_encoding, decode, parse, read_file};
pub use write::{is_legal, to_string, with_local_namespaces};
