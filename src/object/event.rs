//! Preservation events: the record of what was done to a package. METS stores them as PREMIS.

use std::fmt::Display;

use jiff::Timestamp;

use super::Checksum;

/// The program and its version, as events name it.
const AGENT: &str = concat!("Recto ", env!("CARGO_PKG_VERSION"));

/// How the detail of a deletion starts. Stored packages have these words, so they cannot change.
const DELETION_START: &str = "Removed or replaced ";

/// The folder of a package that holds the masters.
const MASTER_FOLDER: &str = "master/";

/// One thing that was done to a package.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    /// What was done.
    pub kind: EventKind,
    /// When it was done.
    pub time: Timestamp,
    /// A sentence for people, which says what was done.
    pub detail: String,
    /// The program and version that did it.
    pub agent: String,
}

/// The kind of an event, from the Library of Congress's vocabulary of PREMIS event types.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EventKind {
    /// The source files were copied into a new package.
    Ingestion,
    /// Checksums were calculated.
    MessageDigestCalculation,
    /// Derivatives were made.
    Creation,
    /// Source files were compared with the checksums that came with them.
    FixityCheck,
    /// The package was packed again, with other files.
    Modification,
    /// The description or the access changed, and the files did not.
    MetadataModification,
    /// A damaged package was mended.
    Recovery,
    /// A file left the package.
    Deletion(DeletedFile),
    /// A term that Recto does not write, which is kept as it stands.
    Other(String),
}

/// The sort of file that a deletion removed. It decides who may learn the file's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeletedFile {
    /// A master that was not withheld.
    ShownMaster,
    /// A withheld file, or one that was no master, such as a sheet or a release form.
    Other,
}

impl Event {
    /// Creates an event that this program carried out.
    pub fn new(kind: EventKind, detail: impl Into<String>, time: Timestamp) -> Self {
        Self { kind, time, detail: detail.into(), agent: AGENT.to_owned() }
    }

    /// Creates the event for a file that left its package. `path` is the one that it had there.
    pub fn deletion(
        path: impl Display,
        sha256: Checksum,
        was_withheld: bool,
        time: Timestamp,
    ) -> Self {
        let path = path.to_string();
        let was_shown_master = path.starts_with(MASTER_FOLDER) && !was_withheld;
        let file = if was_shown_master { DeletedFile::ShownMaster } else { DeletedFile::Other };

        let qualifier = if was_withheld { "the withheld file " } else { "" };
        let detail = format!("{DELETION_START}{qualifier}{path}, whose SHA-256 was {sha256}.");

        Self::new(EventKind::Deletion(file), detail, time)
    }
}

impl EventKind {
    /// Returns the term that PREMIS stores as the `eventType`.
    pub fn term(&self) -> &str {
        match self {
            Self::Ingestion => "ingestion",
            Self::MessageDigestCalculation => "message digest calculation",
            Self::Creation => "creation",
            Self::FixityCheck => "fixity check",
            Self::Modification => "modification",
            Self::MetadataModification => "metadata modification",
            Self::Recovery => "recovery",
            Self::Deletion(_) => "deletion",
            Self::Other(term) => term,
        }
    }

    /// Reads the kind of a stored event from its `eventType` and its `eventDetail`.
    pub fn from_stored(term: &str, detail: &str) -> Self {
        match term {
            "ingestion" => Self::Ingestion,
            "message digest calculation" => Self::MessageDigestCalculation,
            "creation" => Self::Creation,
            "fixity check" => Self::FixityCheck,
            "modification" => Self::Modification,
            "metadata modification" => Self::MetadataModification,
            "recovery" => Self::Recovery,
            "deletion" => Self::Deletion(DeletedFile::from_stored(detail)),
            _ => Self::Other(term.to_owned()),
        }
    }
}

impl DeletedFile {
    /// Reads what [`Event::deletion`] wrote. The package format has the file's path in the detail
    /// alone. A detail of any other shape counts as [`Self::Other`], which is never published.
    fn from_stored(detail: &str) -> Self {
        match detail.strip_prefix(DELETION_START) {
            Some(path) if path.starts_with(MASTER_FOLDER) => Self::ShownMaster,
            _ => Self::Other,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check_deletion(path: &str, was_withheld: bool, expected: DeletedFile) {
        let event = Event::deletion(path, Checksum::of(b""), was_withheld, Timestamp::UNIX_EPOCH);

        assert_eq!(event.kind, EventKind::Deletion(expected));
        assert_eq!(EventKind::from_stored(event.kind.term(), &event.detail), event.kind);
    }

    #[test]
    fn a_deletion_is_read_back_as_the_kind_that_it_was_written_as() {
        check_deletion("master/1.tif", false, DeletedFile::ShownMaster);
        check_deletion("master/1.tif", true, DeletedFile::Other);
        check_deletion("source/master/release.pdf", false, DeletedFile::Other);
    }

    #[test]
    fn a_deletion_in_other_words_names_no_shown_master() {
        let kind = EventKind::from_stored("deletion", "Took out master/1.tif");

        assert_eq!(kind, EventKind::Deletion(DeletedFile::Other));
    }

    #[test]
    fn every_term_is_kept_as_it_was_stored() {
        for term in ["ingestion", "creation", "fixity check", "recovery", "virus check"] {
            assert_eq!(EventKind::from_stored(term, "").term(), term);
        }
    }
}
