//! The model as a METS 1.12.1 document, and back. `packages/README.md` specifies the document.
//! Other systems' METS is read by [`foreign`], and written by [`lc`] and [`dfg`].

mod avmd;
pub mod dfg;
pub mod foreign;
pub mod lc;
mod maps;
mod mix;
mod premis;
mod read;
mod references;
mod withheld;
mod write;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

pub use read::{is_own, read};
pub use references::dangling;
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

/// All but the unreserved characters of RFC 3986.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A path as a URI reference, each segment encoded once.
pub fn encode_path(path: &str) -> impl std::fmt::Display {
    const IN_PATH: &AsciiSet = &ESCAPED.remove(b'/');
    utf8_percent_encode(path, IN_PATH)
}

/// Whether the start of a file is that of a METS document, alone or in a wrapper.
pub fn is_document(head: &[u8]) -> bool {
    let head = crate::text::decode(head, None).text;
    let mut names = head.split('<').skip(1).filter_map(|tag| {
        tag.split(|next: char| next.is_whitespace() || "/>".contains(next)).next()
    });
    head.trim_start().starts_with('<') && names.any(|name| name.rsplit(':').next() == Some("mets"))
}
