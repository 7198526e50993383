//! The pages and parts of an object as another system's METS document gives them.

use std::ops::Range;
use std::path::PathBuf;

use crate::mets::foreign::Stretch;

#[derive(Debug)]
pub struct StructMap {
    pub document: PathBuf,
    /// One for each leaf of the document. None for one that is no page or recording here.
    pub spots: Vec<Option<PhysicalDiv>>,
    pub parts: Vec<LogicalDiv>,
}

/// A page, or a recording or some of it.
#[derive(Debug)]
pub struct PhysicalDiv {
    /// That of its members.
    pub key: String,
    /// Which picture of its master it is, unless it is all of them.
    pub frame: Option<usize>,
    pub label: Option<String>,
    pub time: Option<Stretch>,
}

#[derive(Debug)]
pub struct LogicalDiv {
    /// That of its constituent.
    pub id: String,
    pub spots: Vec<Range<usize>>,
    pub branches: Vec<LogicalDiv>,
}
