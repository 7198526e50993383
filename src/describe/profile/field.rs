//! A field of a profile: which headers it takes, and how its values are read, checked, shown and
//! mapped.
//!
//! The names here are the keys and values of a profile's TOML file, which `docs/profiles.md`
//! explains.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::describe::mods::ModsPath;
use crate::describe::values::folded;
use crate::object::{FieldDisplay, Show, StatedMapping};

/// One field of a profile, such as "Title" or "Date created".
///
/// Several keys hold conditions. The condition "Type" holds if the field with that label has a
/// value, and "Type=sound" if a value starts with "sound".
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[allow(clippy::struct_excessive_bools, reason = "they are a file's keys")]
pub struct Field {
    /// The field's name. It is also a header that the field takes, and by default its label on the
    /// page.
    pub label: String,
    /// The label on the page, if that differs from the field's name.
    pub shown_as: Option<String>,

    /// Other headers that mean this field.
    pub headers: Vec<String>,
    /// Headers of which a sheet must have one for this field to take a column. If it has, this
    /// field outranks any other for that column.
    pub beside: Vec<String>,
    /// The header that must come right after a column for this field to take it.
    pub before: Option<String>,
    /// What the field does for the object's structure, such as naming its file.
    #[serde(rename = "use")]
    pub uses: Vec<Use>,

    /// Whether an object must have a value in this field.
    pub obligation: Obligation,
    /// Conditions of which one must hold for the obligation to apply. If there are none, it always
    /// applies.
    pub when: Vec<String>,
    /// Conditions of which any one lifts the obligation.
    pub unless: Vec<String>,
    /// The entities that the obligation is for, if not the object itself.
    pub binds: Vec<String>,

    /// Whether the field may have several values. It may unless this is `false`.
    pub repeatable: Option<bool>,
    /// The characters that separate several values in one cell.
    pub split: String,
    /// The label of the field that takes all values but the first.
    pub overflow: Option<String>,
    /// Whether one value holds for every row of the sheet.
    pub uniform: bool,
    /// Whether no two rows may have the same value.
    pub unique: bool,

    /// How a value is read and checked.
    pub kind: Kind,
    /// The values that are allowed. A term that ends in `*` allows any value that starts with it.
    pub vocabulary: Vec<String>,
    /// The values that may be typed, each with the text to write in its place.
    pub terms: BTreeMap<String, String>,
    /// The label of the field that takes a value that is not of this field's kind.
    pub otherwise: Option<String>,
    /// What becomes of values such as "unknown".
    pub placeholders: Placeholders,
    /// Whether a heading may be a bare number, such as a year. If not, a number in a column from
    /// Drupal is taken for the id of a taxonomy term.
    pub numeric: bool,

    /// Who sees the field's values.
    pub visibility: Visibility,
    /// Conditions of which any one hides the field from the page.
    pub hidden_when: Vec<String>,
    /// Whether the catalogue searches the field. It does unless this is `false`.
    pub searchable: Option<bool>,
    /// The label of a field whose value gives way if this field has one.
    pub prevails_over: Option<String>,
    /// The level of access that each value sets.
    pub access: BTreeMap<String, crate::object::Level>,

    /// Where in the MODS record a value goes. A field with no path is only for staff or for
    /// structure.
    pub mods: Option<ModsPath>,
    /// The labels of fields whose element this field adds to, as a role does to a name.
    pub joins: Vec<String>,
    /// The text to put between the text of a joined element and this field's.
    pub glue: Option<String>,
    /// The name of the entity that a value refers to.
    pub link: Option<String>,
    /// The field's elements in simple Dublin Core, with spaces between them. An empty text is none.
    pub dc: Option<String>,
    /// The field's DCMI term, without a prefix. An empty text is none.
    pub dcterms: Option<String>,
    /// The field's places in VRA Core, with spaces between them. An empty text is none.
    pub vra: Option<String>,

    /// Whether the profile defines or inherits the field. It is false for a fallback from the
    /// default profile.
    #[serde(skip)]
    pub is_own: bool,
}

/// What a field does for the object's structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Use {
    /// The value is the object's title.
    Title,
    /// The value is an identifier of the object.
    Id,
    /// The value is the id of the object's package. It outranks identifiers and takes no prefix.
    Package,
    /// Other rows may refer to the row by the value, but it is not an identifier.
    Key,
    /// The value names the row that this row is a part or a member of.
    Parent,
    /// The value is the row's position among the rows with the same parent.
    Order,
    /// The value says whether the row is a collection or a compound object.
    Model,
    /// The value names a file of the object.
    File,
    /// The value names the object's folder or, if the row names files, the folder that they are in.
    Folder,
    /// The value names a file that is offered for download.
    Download,
    /// The value names the file that represents the object in lists.
    Thumbnail,
    /// The value names a file that is neither a page nor a download, such as an exporter's
    /// technical report.
    Attachment,
    /// The value is the text of the page, or names the file that has it.
    PageText,
}

/// Whether an object must have a value in a field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Obligation {
    /// The field may be empty.
    #[default]
    Optional,
    /// The field should have a value.
    Recommended,
    /// The field must have a value, and an object without one earns a warning.
    Required,
}

/// Who sees the values of a field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Visibility {
    /// They are on the object's page and in its public record.
    #[default]
    Shown,
    /// They are in the public record, but not on the page.
    Hidden,
    /// They are only in the staff record.
    Staff,
}

/// What becomes of placeholders such as "unknown" and "n.d.". One that is not published stays in
/// the staff record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Placeholders {
    /// They are published like any other value.
    #[default]
    Keep,
    /// They count as a value, but are not published.
    Drop,
    /// They are not published, and earn a warning.
    Refuse,
}

/// How the values of a field are read and checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// Any text.
    #[default]
    Text,
    /// Text without markup.
    Plain,
    /// A heading, which may have MARC's subfield marks or an exporter's prefix.
    Heading,
    /// The heading for a person or a body. It may also have a prefix of Islandora's, such as
    /// `relators:pht:person:`.
    Name,
    /// An identifier, which is anything but a URL.
    Identifier,
    /// An identifier with no space or punctuation but `-`, `_` and `:`.
    PlainIdentifier,
    /// An HTTP or HTTPS URL.
    Url,
    /// A date, a range or a list of dates, in any spelling.
    Date,
    /// A date that names a year, a month or a day, and no era or span.
    ExactDate,
    /// A single year.
    Year,
    /// A date for sorting, stored as eight digits after a prefix.
    SortDate,
    /// A date as MARC writes it: YYMMDD.
    MarcDate,
    /// A yes or a no, where a yes makes the row's dates approximate.
    Approximate,
    /// The name or the code of a language.
    Language,
    /// A type of resource, in DCMI's or MODS's terms.
    Type,
    /// A media type, or a short name for one, such as "JPEG".
    MediaType,
    /// The heading for a place, as opposed to a pair of coordinates.
    Place,
    /// Places from the largest to the smallest, with `--` between.
    Hierarchy,
    /// The name of a rights holder, which is anything but "Public Domain".
    Holder,
    /// Prose, or the name or address of a statement or licence.
    Rights,
    /// The URI of a standard rights statement or licence.
    RightsUri,
    /// An access level, such as "private".
    Access,
    /// The day on which an embargo ends.
    Embargo,
    /// An exporter's yes or no, where a no makes the object private.
    Public,
}

impl Field {
    /// Returns the label that the field has on the page.
    pub fn shown_label(&self) -> &str {
        self.shown_as.as_deref().unwrap_or(&self.label)
    }

    /// Returns whether the field's values stay out of the public record.
    pub fn is_staff_only(&self) -> bool {
        self.visibility == Visibility::Staff || self.mods.is_none()
    }

    /// Returns whether the field's elements need the hint that keeps them out of the catalogue's
    /// search.
    ///
    /// A value that goes into an attribute needs none, since attributes are never searched.
    pub fn is_unsearched(&self) -> bool {
        self.searchable == Some(false)
            && self.mods.as_ref().is_some_and(|path| !path.is_attribute())
    }

    /// Returns how a value of this field is shown and mapped, under the given label.
    pub fn display(&self, label: &str) -> FieldDisplay {
        let show = if self.visibility == Visibility::Hidden { Show::Hidden } else { Show::Shown };

        // A field that names one of the two Dublin Core mappings has said that it lacks the other.
        let unnamed = if self.dc.is_some() || self.dcterms.is_some() { Some("") } else { None };
        let mapping = StatedMapping::parse(
            self.dc.as_deref().or(unnamed),
            self.dcterms.as_deref().or(unnamed),
            self.vra.as_deref(),
        );

        FieldDisplay { label: label.to_owned(), show, mapping }
    }

    /// Returns the text to write for `value`, or `None` if it is in neither the field's
    /// `vocabulary` nor its `terms`. Case and punctuation are ignored.
    pub fn term<'a>(&'a self, value: &'a str) -> Option<&'a str> {
        let typed = folded(value);

        for term in &self.vocabulary {
            match term.strip_suffix('*') {
                Some(prefix) if typed.starts_with(&folded(prefix)) => return Some(value),
                None if folded(term) == typed => return Some(term),
                _ => {}
            }
        }

        // Staff may type the short form, the full form, or the full form up to its colon.
        for (short, full) in &self.terms {
            let before_colon = full.split(':').next().unwrap_or_default();
            if [short.as_str(), full, before_colon].iter().any(|form| folded(form) == typed) {
                return Some(full);
            }
        }
        None
    }

    /// Returns the labels of the other fields that this field refers to, in its conditions or
    /// otherwise.
    pub(super) fn references(&self) -> impl Iterator<Item = &str> {
        let conditions = self
            .when
            .iter()
            .chain(&self.unless)
            .chain(&self.hidden_when)
            .filter_map(|condition| condition.split('=').next());

        self.joins
            .iter()
            .chain(&self.overflow)
            .chain(&self.otherwise)
            .chain(&self.prevails_over)
            .map(String::as_str)
            .chain(conditions)
    }
}
