//! Writes an object as a METS 1.12.1 document, and reads it back.
//!
//! `packages/README.md` specifies the document that a package holds. Other systems' METS is read by
//! [`foreign`]. Two profiles are written for other systems: the Library of Congress's by [`lc`],
//! and the DFG-Viewer's by [`dfg`].

mod avmd;
pub mod dfg;
mod elements;
pub mod foreign;
pub mod lc;
mod maps;
mod mix;
mod premis;
mod read;
mod read_files;
mod read_maps;
mod recto_section;
mod references;
mod withheld;
mod write;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

pub use read::{is_package_document, read};
pub use references::dangling_references;
pub use write::{Audience, write};

/// The `STATUS` of the section that holds staff-only values.
const STAFF: &str = "staff-only";

/// The `USE` of the location of a file that may be served.
const PUBLIC: &str = "public";

/// The `USE` of the location of a file that would be public, were it not withheld.
const WITHHELD: &str = "withheld";

/// The `USE` of the file that a browser plays of a track.
const PLAYABLE: &str = "playable";

/// The `USE` of a copy in a format that Wikimedia Commons takes.
const FREE_COPY: &str = "free format";

/// The characters that are encoded in a path: all but the slash and the unreserved characters of
/// RFC 3986.
const ESCAPED_IN_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');

/// Turns a path into a URI reference, with each segment encoded once: `a b/c` becomes `a%20b/c`.
pub fn encode_path(path: &str) -> impl std::fmt::Display {
    utf8_percent_encode(path, ESCAPED_IN_PATH)
}

/// Whether the first bytes of a file are those of a METS document, alone or in a wrapper.
pub fn is_document(head: &[u8]) -> bool {
    let head = crate::text::decode(head, None).text;
    let mut tags = head.split('<').skip(1);

    head.trim_start().starts_with('<') && tags.any(|tag| local_name(tag) == Some("mets"))
}

/// Returns a tag's name without its prefix, given the text after its `<`.
fn local_name(tag: &str) -> Option<&str> {
    let name = tag.split(|next: char| next.is_whitespace() || "/>".contains(next)).next()?;

    name.rsplit(':').next()
}
