//! One field of a profile. `docs/profiles.md` explains each key.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::describe::mods::ModsPath;
use crate::describe::values::folded;
use crate::object::{FieldDisplay, Show, StatedMapping};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[allow(clippy::struct_excessive_bools, reason = "they are a file's keys")]
pub struct Field {
    pub label: String,
    pub shown_as: Option<String>,

    pub headers: Vec<String>,
    /// It takes its headers only in a sheet that has one of these, and then before any other field.
    pub beside: Vec<String>,
    /// It takes them only right before this column.
    pub before: Option<String>,
    #[serde(rename = "use")]
    pub uses: Vec<Use>,

    pub obligation: Obligation,
    /// Conditions, of which one must hold for the obligation to.
    pub when: Vec<String>,
    /// Conditions, of which any lifts it.
    pub unless: Vec<String>,
    /// The entities that the obligation is for, if not the object itself.
    pub binds: Vec<String>,

    pub repeatable: Option<bool>,
    /// The characters that part its values.
    pub split: String,
    /// The field that takes all values but the first.
    pub overflow: Option<String>,
    /// One value holds for the whole sheet.
    pub uniform: bool,
    pub unique: bool,

    pub kind: Kind,
    pub vocabulary: Vec<String>,
    /// What to write for each value that may be typed.
    pub terms: BTreeMap<String, String>,
    /// The field that takes a value that is not of this one's kind.
    pub otherwise: Option<String>,
    pub placeholders: Placeholders,
    /// Whether a heading may be a bare number, such as a year. If not, a number in a column of
    /// Drupal's is taken for the id of a term.
    pub numeric: bool,

    pub visibility: Visibility,
    pub hidden_when: Vec<String>,
    pub searchable: Option<bool>,
    /// A field whose value gives way to this one's.
    pub prevails_over: Option<String>,
    /// The level of access that each value sets.
    pub access: BTreeMap<String, crate::object::Level>,

    pub mods: Option<ModsPath>,
    /// Fields whose element this one adds to, as a role does to a name.
    pub joins: Vec<String>,
    /// What stands between the text that is there and this one's.
    pub glue: Option<String>,
    /// The entity that a value names.
    pub link: Option<String>,
    pub dc: Option<String>,
    pub dcterms: Option<String>,
    pub vra: Option<String>,

    /// False for a field that is only there from the default profile.
    #[serde(skip)]
    pub is_own: bool,
}

/// What a field does for the object's structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Use {
    Title,
    Id,
    /// The id of the object's package, which outranks identifiers and takes no prefix.
    Package,
    /// Other rows may name the row by it, but it is no identifier.
    Key,
    Parent,
    Order,
    /// Says whether the row is a collection or a compound object.
    Model,
    File,
    /// The object's folder, or where the row names files, the folder that they are in.
    Folder,
    Download,
    Thumbnail,
    Attachment,
    /// The text of the page, or the file that has it.
    PageText,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Obligation {
    #[default]
    Optional,
    Recommended,
    Required,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Visibility {
    #[default]
    Shown,
    Hidden,
    Staff,
}

/// What becomes of "unknown", "n.d." and the like. A dropped one stays in the staff's record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Placeholders {
    #[default]
    Keep,
    /// They count as a value, but are not published.
    Drop,
    /// They are not published, and earn a warning.
    Refuse,
}

/// How a value is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    #[default]
    Text,
    /// Text without markup.
    Plain,
    /// A heading, which may have MARC's subfield marks or an exporter's prefix.
    Heading,
    /// The same, and perhaps Islandora's `relators:pht:person:` before it.
    Name,
    /// Anything but a web address.
    Identifier,
    /// An identifier with no space or punctuation but `-`, `_` and `:`.
    PlainIdentifier,
    Url,
    Date,
    /// A date that names a year, a month or a day, and no era or span.
    ExactDate,
    Year,
    /// A date for sorting, stored as eight digits after a prefix.
    SortDate,
    /// YYMMDD.
    MarcDate,
    /// "Yes" makes the row's dates approximate.
    Approximate,
    Language,
    Type,
    MediaType,
    /// A heading that is no pair of coordinates.
    Place,
    /// Places from the largest to the smallest, with `--` between.
    Hierarchy,
    /// A name, and not "Public Domain".
    Holder,
    /// Prose, or the name or address of a statement or licence.
    Rights,
    RightsUri,
    Access,
    Embargo,
    /// An exporter's flag. "No" makes the object private.
    Public,
}

impl Field {
    pub fn shown_label(&self) -> &str {
        self.shown_as.as_deref().unwrap_or(&self.label)
    }

    pub fn is_staff_only(&self) -> bool {
        self.visibility == Visibility::Staff || self.mods.is_none()
    }

    /// A value that goes into an attribute is never searched, and has no element to say so on.
    pub fn is_unsearched(&self) -> bool {
        self.searchable == Some(false)
            && self.mods.as_ref().is_some_and(|path| !path.is_attribute())
    }

    /// Returns how a value of this field is shown and mapped, under the given label.
    pub fn hint(&self, label: &str) -> FieldDisplay {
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

    /// The term of the vocabulary that `value` is. One that ends in `*` may go on.
    pub fn term<'a>(&'a self, value: &'a str) -> Option<&'a str> {
        let typed = folded(value);
        let listed = self.vocabulary.iter().find_map(|term| match term.strip_suffix('*') {
            Some(start) => typed.starts_with(&folded(start)).then_some(value),
            None => (folded(term) == typed).then_some(term.as_str()),
        });
        listed.or_else(|| {
            self.terms
                .iter()
                .find(|(short, long)| {
                    [short.as_str(), long, long.split(':').next().unwrap_or_default()]
                        .iter()
                        .any(|form| folded(form) == typed)
                })
                .map(|(_, long)| long.as_str())
        })
    }

    /// The labels of the other fields that this one names.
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
