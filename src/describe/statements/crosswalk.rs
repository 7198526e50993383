//! The label of each MODS element, and where it goes in Dublin Core and VRA Core, unless a profile
//! says otherwise.

use crate::describe::profile::conventions;
use crate::describe::values::folded;
use crate::object::DcElement::{
    Contributor, Coverage, Creator, Date, Description, Format, Identifier, Language, Publisher,
    Relation, Rights, Source, Subject, Title, Type,
};
use crate::object::{DcElement, Element, Mapping};

/// Each kind of value, with its label and its places in simple Dublin Core, the DCMI terms and VRA
/// Core.
///
/// A kind is mostly the name of a MODS element, or the `type` of a related item. "title" is the
/// main title and "titleInfo" any other. "name" is a creator, and "contributor" any other name.
const CROSSWALK: [(&str, &str, Target); 51] = [
    ("title", "Title", target(Some(Title), "", "title")),
    ("titleInfo", "Other title", target(Some(Title), "alternative", "title:other")),
    ("name", "Name", target(Some(Creator), "", "agent")),
    ("contributor", "Name", target(Some(Contributor), "", "agent")),
    ("typeOfResource", "Type", target(Some(Type), "", "")),
    ("genre", "Genre", target(Some(Type), "", "worktype")),
    ("placeTerm", "Place", target(None, "", "location:creation")),
    ("publisher", "Publisher", target(Some(Publisher), "", "agent:publisher")),
    ("edition", "Edition", target(Some(Description), "", "stateEdition")),
    ("frequency", "Frequency", target(None, "", "")),
    ("issuance", "Issuance", target(None, "", "")),
    ("dateCreated", "Date created", target(Some(Date), "created", "date")),
    ("dateIssued", "Date issued", target(Some(Date), "issued", "date")),
    ("dateCaptured", "Date captured", target(Some(Date), "", "date")),
    ("dateOther", "Date", target(Some(Date), "", "date")),
    ("displayDate", "Date", target(Some(Date), "", "date")),
    ("dateValid", "Date valid", target(None, "valid", "")),
    ("dateModified", "Date modified", target(None, "modified", "")),
    ("copyrightDate", "Copyright date", target(Some(Date), "dateCopyrighted", "")),
    ("language", "Language", target(Some(Language), "", "")),
    ("form", "Form", target(Some(Format), "medium", "material")),
    ("extent", "Extent", target(Some(Format), "extent", "measurements")),
    ("internetMediaType", "File format", target(Some(Format), "", "")),
    ("digitalOrigin", "Digital origin", target(None, "", "")),
    ("abstract", "Description", target(Some(Description), "", "description")),
    ("tableOfContents", "Contents", target(Some(Description), "tableOfContents", "description")),
    ("targetAudience", "Audience", target(None, "audience", "")),
    ("note", "Note", target(Some(Description), "", "description")),
    ("subject", "Subject", target(Some(Subject), "", "subject")),
    ("geographic", "Subject place", target(Some(Coverage), "spatial", "subject:place")),
    ("temporal", "Period", target(Some(Subject), "temporal", "stylePeriod")),
    ("cartographics", "Map data", target(Some(Coverage), "spatial", "")),
    ("classification", "Classification", target(Some(Subject), "", "")),
    ("identifier", "Identifier", target(Some(Identifier), "", "refid")),
    ("physicalLocation", "Location", target(None, "", "location:repository")),
    ("subLocation", "Location", target(None, "", "location:repository")),
    ("shelfLocator", "Shelf mark", target(None, "", "refid")),
    ("url", "Link", target(Some(Identifier), "", "")),
    ("accessCondition", "Rights", target(Some(Rights), "", "rights")),
    ("part", "Part", target(None, "", "")),
    ("relatedItem", "Related item", target(Some(Relation), "", "relation")),
    ("host", "Part of", target(Some(Relation), "isPartOf", "relation:partOf")),
    ("series", "Series", target(Some(Relation), "isPartOf", "relation:partOf")),
    ("constituent", "Contains", target(Some(Relation), "hasPart", "relation:largerContextFor")),
    ("original", "Source", target(Some(Source), "", "source")),
    ("preceding", "Replaces", target(Some(Relation), "replaces", "relation")),
    ("succeeding", "Replaced by", target(Some(Relation), "isReplacedBy", "relation")),
    ("otherVersion", "Other version", target(Some(Relation), "isVersionOf", "relation:versionOf")),
    ("otherFormat", "Other format", target(Some(Relation), "hasFormat", "relation")),
    // DPLA takes `isReferencedBy` for the address of a manifest.
    ("isReferencedBy", "Cited in", target(Some(Relation), "", "textref")),
    ("references", "Refers to", target(Some(Relation), "references", "relation")),
];

/// The types of identifier that are labelled with the name of their scheme, such as "ISBN".
const NUMBER_SCHEMES: [&str; 6] = ["isbn", "issn", "ismn", "doi", "lccn", "oclc"];

/// The folded types of a note, a form or an access condition that say too little to serve as its
/// label.
const GENERIC_TYPES: [&str; 5] = ["", "local", "general", "public", "useandreproduction"];

/// How a value is labelled and mapped if no profile says otherwise. The default is a value that
/// appears nowhere.
#[derive(Default)]
pub struct Defaults {
    /// The label, which may yet need a capital letter.
    pub label: String,
    /// Whether the value appears on the object's page.
    pub is_shown: bool,
    /// Where the value goes in Dublin Core and VRA Core.
    pub mapping: Mapping,
}

/// Returns the label and the mapping for `element`, which has the value `text`. `kind` is its key
/// in [`CROSSWALK`].
pub fn defaults(element: &Element, kind: &str, text: &str) -> Defaults {
    let key = if kind == "reviewOf" { "relatedItem" } else { kind };
    let Some(&(_, kind_label, kind_target)) = CROSSWALK.iter().find(|(known, ..)| *known == key)
    else {
        return Defaults::default();
    };

    // The `type` attribute can give a more exact label or mapping than the kind does.
    let element_type = element.get("type").unwrap_or_default();
    let (label, destination) = match (kind, folded(element_type).as_str()) {
        ("note", _) if conventions::is_sort_date(text) => return Defaults::default(),
        ("identifier", scheme) if conventions::is_internal_identifier(scheme) => {
            return Defaults::default();
        }
        ("identifier", scheme) if NUMBER_SCHEMES.contains(&scheme) => {
            (scheme.to_uppercase(), kind_target)
        }
        ("titleInfo", "alternative" | "translated" | "uniform" | "abbreviated") => {
            (format!("{element_type} title"), kind_target)
        }
        ("note", "inscription") => {
            (element_type.to_owned(), target(Some(Description), "", "inscription"))
        }
        ("note", "copyrightnotice" | "copyrightlink" | "permissions") => {
            (element_type.to_owned(), target(Some(Rights), "", "rights"))
        }
        ("form", "technique") => (element_type.to_owned(), target(Some(Format), "", "technique")),
        ("accessCondition", "rightsholder") => {
            (element_type.to_owned(), target(None, "rightsHolder", "rightsHolder"))
        }
        ("accessCondition", "restrictiononaccess" | "embargo") => {
            ("Access".to_owned(), target(None, "accessRights", ""))
        }
        ("subject", _) if element.get("displayLabel") == Some("Culture") => {
            (kind_label.to_owned(), target(Some(Subject), "", "culturalContext"))
        }
        ("subject", _) if element.get("displayLabel") == Some("Style/Period") => {
            (kind_label.to_owned(), target(Some(Subject), "", "stylePeriod"))
        }
        ("note" | "form" | "accessCondition", other) if !GENERIC_TYPES.contains(&other) => {
            (element_type.to_owned(), kind_target)
        }
        ("relatedItem", _) => {
            (element.get("otherType").unwrap_or(kind_label).to_owned(), kind_target)
        }
        _ => (kind_label.to_owned(), kind_target),
    };

    Defaults { label, is_shown: true, mapping: destination.into() }
}

/// A [`Mapping`] in a form that a constant can have. An empty text stands for nowhere.
#[derive(Clone, Copy)]
struct Target {
    /// The element of simple Dublin Core.
    dc: Option<DcElement>,
    /// The DCMI term that is more exact than that element.
    dcterms: &'static str,
    /// The places in VRA Core, with spaces between them.
    vra: &'static str,
}

/// Builds a [`Target`], briefly enough for a row of the table.
const fn target(dc: Option<DcElement>, dcterms: &'static str, vra: &'static str) -> Target {
    Target { dc, dcterms, vra }
}

impl From<Target> for Mapping {
    fn from(target: Target) -> Self {
        Self {
            dc: Vec::from_iter(target.dc),
            dcterms: target.dcterms.to_owned(),
            vra: target.vra.split_whitespace().map(str::to_owned).collect(),
        }
    }
}
