//! The pages and parts of an object as another system's METS document gives them.

use std::ops::Range;
use std::path::PathBuf;

use crate::mets::foreign::TimeRange;

/// The structure that an imported METS document gives to an object.
#[derive(Debug)]
pub struct StructMap {
    /// The path of the METS document.
    pub document: PathBuf,
    /// One entry for each leaf of the document, in order. It is `None` for a leaf that is no page
    /// or recording of this object.
    pub physical_divs: Vec<Option<PhysicalDiv>>,
    /// The object's outermost parts.
    pub parts: Vec<LogicalDiv>,
}

/// A page, a recording, or a span of a recording.
#[derive(Debug)]
pub struct PhysicalDiv {
    /// The key that its master and variants share.
    pub key: String,
    /// Which frame of the master the page is, counted from 0. `None` means all of them.
    pub frame: Option<usize>,
    /// The label that the document gives it, such as a page number.
    pub label: Option<String>,
    /// The span of the recording, if the document gives one.
    pub time: Option<TimeRange>,
}

/// A part of the object, such as a chapter.
#[derive(Debug)]
pub struct LogicalDiv {
    /// The `ID` of the MODS constituent that describes the part.
    pub id: String,
    /// The part's pages and spans, as ranges of [`StructMap::physical_divs`].
    pub physical_divs: Vec<Range<usize>>,
    /// The parts inside this part.
    pub parts: Vec<LogicalDiv>,
}
