//! The model as a METS 1.12.1 document, and back. `packages/README.md` specifies the document.

mod avmd;
mod maps;
mod mix;
mod premis;
mod read;
mod write;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

pub use read::read;
pub use write::{Audience, write};

/// The `STATUS` of the section that holds staff-only values.
const STAFF: &str = "staff-only";
/// The `USE` of the location of a file that may be served.
const PUBLIC: &str = "public";

/// The `USE` of the file that a browser plays of a track.
const PLAYABLE: &str = "playable";

/// All but the unreserved characters of RFC 3986.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A path as a URI reference, each segment encoded once.
pub fn encode_path(path: &str) -> impl std::fmt::Display {
    const IN_PATH: &AsciiSet = &ESCAPED.remove(b'/');
    utf8_percent_encode(path, IN_PATH)
}
