//! The kinds of finding, and the stable spelling of each.

use std::fmt;

use serde::{Serialize, Serializer};

/// Declares [`Code`] from a list that gives each variant beside its spelling.
macro_rules! codes {
    ($($(#[$doc:meta])* $variant:ident = $spelling:literal,)*) => {
        /// The kind of a finding.
        ///
        /// The spellings are public: programs match on them, so none may ever change.
        /// `docs/findings.md` lists them all.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code {
            $($(#[$doc])* $variant,)*
        }

        impl Code {
            #[cfg(test)]
            const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Returns the spelling that messages and JSON use, such as `master-damaged`.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $spelling,)*
                }
            }
        }
    };
}

codes! {
    // Files and the system
    /// A master is broken, and cannot be decoded.
    MasterDamaged = "master-damaged",
    /// A master is of a kind that Recto does not read.
    MasterUnsupported = "master-unsupported",
    /// A master has a harmless mistake in its structure.
    MasterIrregular = "master-irregular",
    /// A file's extension does not match its format.
    WrongExtension = "wrong-extension",
    /// A file is past one of the stated limits.
    TooLarge = "too-large",
    /// The system refused to read a file or a folder.
    Unreadable = "unreadable",
    /// The system refused to write a file, or writing it would destroy another.
    Unwritable = "unwritable",
    /// The store cannot be reached or used. This says nothing about any one package.
    StoreUnusable = "store-unusable",
    /// The server cannot listen on its address.
    CannotListen = "cannot-listen",
    /// A file changed while it was being packed.
    SourceChanged = "source-changed",

    // Fixity and packages
    /// A file does not match the checksum that came with it.
    ChecksumMismatch = "checksum-mismatch",
    /// A checksum that came with the sources cannot be used.
    ChecksumsUnreadable = "checksums-unreadable",
    /// A file that is listed is not there.
    FileMissing = "file-missing",
    /// A file of a package or a bag differs from its recorded checksum.
    FileAltered = "file-altered",
    /// A package or a bag has a file that its manifest does not list.
    FileUnlisted = "file-unlisted",
    /// A bag's tag files are broken.
    BagInvalid = "bag-invalid",
    /// A package's METS and its bag's manifest disagree about a file.
    MetsDisagrees = "mets-disagrees",
    /// A METS document refers to an ID that it does not have.
    MetsDangling = "mets-dangling",
    /// A whole package has gone from the store.
    PackageMissing = "package-missing",
    /// A package cannot be read.
    PackageBroken = "package-broken",
    /// A folder in the store is not one of Recto's packages.
    PackageForeign = "package-foreign",
    /// A package has a newer format than this version reads.
    PackageNewer = "package-newer",
    /// Packing repaired a damaged package.
    PackageMended = "package-mended",
    /// An object could not be exported.
    ExportFailed = "export-failed",

    // Ids and layout
    /// The store has no object with that id.
    IdUnknown = "id-unknown",
    /// An id cannot be used.
    IdInvalid = "id-invalid",
    /// Two objects of one run have the same id.
    IdDuplicate = "id-duplicate",
    /// The store has another object under that id.
    IdTaken = "id-taken",
    /// A source holds no object.
    NoObjects = "no-objects",
    /// A folder could be one object or many.
    LayoutAmbiguous = "layout-ambiguous",
    /// Recto decided whether a folder is one object or many.
    LayoutGuessed = "layout-guessed",
    /// A source is part of a larger object, which is packed whole.
    PackedWhole = "packed-whole",
    /// Recto decided that some rows are the pages of one object.
    CompoundGuessed = "compound-guessed",
    /// A file's name is not valid Unicode.
    NameNotUnicode = "name-not-unicode",
    /// Two names differ so little that some systems take them to be the same.
    NameCollision = "name-collision",
    /// A symbolic link leads out of the source.
    LinkOutside = "link-outside",
    /// A file is in no object.
    NotPacked = "not-packed",

    // Packing again
    /// Packing would remove a master from its package.
    MastersDiffer = "masters-differ",
    /// Masters have left a package for its history.
    MastersReplaced = "masters-replaced",
    /// Files other than masters have left a package for its history.
    FilesRemoved = "files-removed",
    /// The store has the same master under another id.
    MasterMoved = "master-moved",
    /// Packing would leave a described object without its description.
    DescriptionLost = "description-lost",
    /// A staff-only value has left a package.
    ValueDropped = "value-dropped",
    /// A value that was hidden or for staff only is now shown.
    ValuePublished = "value-published",

    // Access
    /// A description does not say clearly who may see an object.
    AccessUnknown = "access-unknown",
    /// An object or a file is more open than it was.
    AccessLoosened = "access-loosened",
    /// A stored object was made stricter without being packed.
    AccessTightened = "access-tightened",
    /// An object takes the stricter access of something around it.
    AccessInherited = "access-inherited",
    /// A file is kept, and never served.
    FileWithheld = "file-withheld",
    /// A file's name suggests withholding it, but the store shows it already.
    FileShown = "file-shown",
    /// A row starts with `#`, and is not published.
    RowCommented = "row-commented",

    // Settings, sheets and records
    /// A setting, a flag or an environment variable has a wrong key or value.
    SettingsInvalid = "settings-invalid",
    /// A metadata profile has a wrong key or value.
    ProfileInvalid = "profile-invalid",
    /// Recto chose a profile from a sheet's headers.
    ProfileChosen = "profile-chosen",
    /// A sheet is broken.
    SheetUnreadable = "sheet-unreadable",
    /// A sheet could be read in two ways.
    SheetAmbiguous = "sheet-ambiguous",
    /// Recto guessed a sheet's character encoding.
    SheetEncoding = "sheet-encoding",
    /// A sheet describes nothing, and is kept as an attachment.
    SheetAttached = "sheet-attached",
    /// A sheet was not used as a description.
    SheetSkipped = "sheet-skipped",
    /// A text file is partly UTF-8 and partly not.
    EncodingMixed = "encoding-mixed",
    /// An XML file is not well formed.
    XmlMalformed = "xml-malformed",
    /// An XML file is not a record of a kind that Recto reads.
    RecordUnknown = "record-unknown",
    /// An object has several records where one was expected.
    RecordAmbiguous = "record-ambiguous",
    /// Part of a record breaks the MODS schema, and was moved to an extension.
    ModsInvalid = "mods-invalid",

    // Rows and their files
    /// An object has no description.
    NoDescription = "no-description",
    /// A row could mean either of two files.
    FileAmbiguous = "file-ambiguous",
    /// No row of the sheet describes a file.
    FileWithoutRow = "file-without-row",
    /// No file was found for a row.
    RowWithoutFile = "row-without-file",
    /// The thumbnail that a row names was not found.
    ThumbnailMissing = "thumbnail-missing",
    /// A row names a parent that no row has as its identifier.
    ParentUnknown = "parent-unknown",
    /// A row describes no object.
    RowUnused = "row-unused",
    /// Recto decided which object a row describes.
    RowUsed = "row-used",

    // Columns and values
    /// A column is not in the profile, and is kept for staff only.
    ColumnUnknown = "column-unknown",
    /// A required field is empty.
    FieldMissing = "field-missing",
    /// Some rows lack a recommended field.
    FieldRecommended = "field-recommended",
    /// A value is not in its field's list of terms.
    ValueUnlisted = "value-unlisted",
    /// A value is a placeholder, such as "n/a".
    ValuePlaceholder = "value-placeholder",
    /// A field that takes one value has several.
    ValueRepeated = "value-repeated",
    /// A value that must be unique is used twice.
    ValueDuplicate = "value-duplicate",
    /// A value differs from the one that its field requires.
    ValueDiffers = "value-differs",
    /// A date cannot be put in EDTF.
    DateUnreadable = "date-unreadable",
    /// A date has two readings.
    DateAmbiguous = "date-ambiguous",
    /// A date is outside the range that its field allows.
    DateRange = "date-range",
    /// Recto decided whether a sheet's dates give the day or the month first.
    DateOrder = "date-order",
    /// Two statements of rights disagree.
    RightsConflict = "rights-conflict",
    /// A cell holds a failed formula.
    CellError = "cell-error",
    /// A control character was removed from a cell.
    CharacterRemoved = "character-removed",
    /// A cell has accents that were garbled by a wrong encoding.
    TextGarbled = "text-garbled",

    // METS from other systems
    /// A METS document names a file outside its folder.
    HrefOutside = "href-outside",
    /// A METS document names none of the masters in its folder.
    MetsUnmatched = "mets-unmatched",
    /// Something in a METS document, or beside it, was not used.
    MetsUnused = "mets-unused",

    // Masters, copies and page text
    /// An object has no master.
    NoMasters = "no-masters",
    /// A copy for viewing has no master of the same name.
    MasterMissing = "master-missing",
    /// A supplied copy matches no master.
    CopyUnmatched = "copy-unmatched",
    /// An image is kept as an attachment, and is not shown as a page.
    PictureAttached = "picture-attached",
    /// A PDF is offered as a download, and is not split into pages.
    PdfDownload = "pdf-download",
    /// A number is missing from a run of scans.
    PageGap = "page-gap",
    /// The same scan is there twice.
    PageDuplicate = "page-duplicate",
    /// A scan differs from its neighbours in size, colour or resolution.
    PageOdd = "page-odd",
    /// A text file matches no page.
    TextUnmatched = "text-unmatched",
    /// A page's text file is broken.
    TextUnreadable = "text-unreadable",
    /// A text was made from a page of another shape.
    TextMisfit = "text-misfit",
    /// Tesseract, or its data for a language, is not installed.
    OcrMissing = "ocr-missing",
    /// Tesseract could not read a page.
    OcrFailed = "ocr-failed",

    // Recordings and parts
    /// A recording has no copy that browsers can play.
    PlayableMissing = "playable-missing",
    /// FFmpeg could not make a playable copy.
    CopyFailed = "copy-failed",
    /// A supplied playable copy is longer or shorter than its master.
    CopyDiffers = "copy-differs",
    /// Captions cannot be read, or run past the end of their recording.
    CaptionsInvalid = "captions-invalid",
    /// Captions match no recording.
    CaptionsUnmatched = "captions-unmatched",
    /// A line of a cue sheet is wrong.
    CueInvalid = "cue-invalid",
    /// A cue sheet matches no recording.
    CueUnmatched = "cue-unmatched",
    /// A row of a contents sheet names a page, a time or a file that is not there.
    ContentsInvalid = "contents-invalid",
    /// A record's constituents were matched to the parts by their order.
    PartsByOrder = "parts-by-order",
    /// A record's constituent matches no page or recording.
    PartUnmatched = "part-unmatched",
}

impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.as_str())
    }
}

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_manual_lists_every_code_and_no_other() {
        let manual = include_str!("../../docs/findings.md");
        let (_, tables_of_codes) = manual.split_once("## Errors").unwrap();

        let documented: BTreeSet<&str> = tables_of_codes
            .lines()
            .filter(|line| line.starts_with("| `"))
            .flat_map(|line| line.split('|').nth(1).unwrap().split(','))
            .map(|cell| cell.trim().trim_matches('`'))
            .collect();
        let declared: BTreeSet<&str> = Code::ALL.iter().map(|code| code.as_str()).collect();

        assert_eq!(documented, declared);
    }
}
