//! What each element of MODS is called, and where it goes in Dublin Core and VRA Core, unless a
//! profile says otherwise.

use crate::describe::profile::conventions;
use crate::describe::values::folded;
use crate::object::DcElement::{
    Contributor, Coverage, Creator, Date, Description, Format, Identifier, Language, Publisher,
    Relation, Rights, Source, Subject, Title, Type,
};
use crate::object::{DcElement, Element, Mapping};

/// The kind, its label, and its places in simple Dublin Core, the DCMI terms and VRA Core.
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
const NUMBER_SCHEMES: [&str; 6] = ["isbn", "issn", "ismn", "doi", "lccn", "oclc"];

pub struct Usual {
    pub label: String,
    pub is_shown: bool,
    pub mapping: Mapping,
}

/// A [`Mapping`] in the form that a constant can have. An empty text stands for nowhere.
#[derive(Clone, Copy)]
struct Target {
    dc: Option<DcElement>,
    dcterms: &'static str,
    vra: &'static str,
}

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

pub fn usual(element: &Element, kind: &str, text: &str) -> Usual {
    let known = CROSSWALK
        .iter()
        .find(|(known, ..)| *known == kind || (kind == "reviewOf" && *known == "relatedItem"));
    let Some(&(_, label, mappings)) = known else {
        return Usual { label: String::new(), is_shown: false, mapping: Mapping::default() };
    };
    let typed = element.get("type").unwrap_or_default();
    let (label, mappings) = match (kind, folded(typed).as_str()) {
        ("note", _) if conventions::is_sort_date(text) => return usual(element, "", text),
        ("identifier", scheme) if conventions::is_internal_identifier(scheme) => {
            return usual(element, "", text);
        }
        ("identifier", scheme) if NUMBER_SCHEMES.contains(&scheme) => {
            (scheme.to_uppercase(), mappings)
        }
        ("titleInfo", "alternative" | "translated" | "uniform" | "abbreviated") => {
            (format!("{typed} title"), mappings)
        }
        ("note", "inscription") => (typed.to_owned(), target(Some(Description), "", "inscription")),
        ("note", "copyrightnotice" | "copyrightlink" | "permissions") => {
            (typed.to_owned(), target(Some(Rights), "", "rights"))
        }
        ("form", "technique") => (typed.to_owned(), target(Some(Format), "", "technique")),
        ("accessCondition", "rightsholder") => {
            (typed.to_owned(), target(None, "rightsHolder", "rightsHolder"))
        }
        ("accessCondition", "restrictiononaccess" | "embargo") => {
            ("Access".to_owned(), target(None, "accessRights", ""))
        }
        ("subject", _) if element.get("displayLabel") == Some("Culture") => {
            (label.to_owned(), target(Some(Subject), "", "culturalContext"))
        }
        ("subject", _) if element.get("displayLabel") == Some("Style/Period") => {
            (label.to_owned(), target(Some(Subject), "", "stylePeriod"))
        }
        ("note" | "form" | "accessCondition", other)
            if !matches!(other, "" | "local" | "general" | "public" | "useandreproduction") =>
        {
            (typed.to_owned(), mappings)
        }
        _ => (
            element.get("otherType").filter(|_| kind == "relatedItem").unwrap_or(label).to_owned(),
            mappings,
        ),
    };
    Usual { label, is_shown: true, mapping: mappings.into() }
}
