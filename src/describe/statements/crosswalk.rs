//! What each element of MODS is called, and where it goes in Dublin Core and VRA Core, unless a
//! profile says otherwise.

use crate::describe::values::folded;
use crate::object::Element;

/// The kind, its label, and its places in simple Dublin Core, the DCMI terms and VRA Core.
const CROSSWALK: [(&str, &str, [&str; 3]); 51] = [
    ("title", "Title", ["title", "", "title"]),
    ("titleInfo", "Other title", ["title", "alternative", "title:other"]),
    ("name", "Name", ["creator", "", "agent"]),
    ("contributor", "Name", ["contributor", "", "agent"]),
    ("typeOfResource", "Type", ["type", "", ""]),
    ("genre", "Genre", ["type", "", "worktype"]),
    ("placeTerm", "Place", ["", "", "location:creation"]),
    ("publisher", "Publisher", ["publisher", "", "agent:publisher"]),
    ("edition", "Edition", ["description", "", "stateEdition"]),
    ("frequency", "Frequency", ["", "", ""]),
    ("issuance", "Issuance", ["", "", ""]),
    ("dateCreated", "Date created", ["date", "created", "date"]),
    ("dateIssued", "Date issued", ["date", "issued", "date"]),
    ("dateCaptured", "Date captured", ["date", "", "date"]),
    ("dateOther", "Date", ["date", "", "date"]),
    ("displayDate", "Date", ["date", "", "date"]),
    ("dateValid", "Date valid", ["", "valid", ""]),
    ("dateModified", "Date modified", ["", "modified", ""]),
    ("copyrightDate", "Copyright date", ["date", "dateCopyrighted", ""]),
    ("language", "Language", ["language", "", ""]),
    ("form", "Form", ["format", "medium", "material"]),
    ("extent", "Extent", ["format", "extent", "measurements"]),
    ("internetMediaType", "File format", ["format", "", ""]),
    ("digitalOrigin", "Digital origin", ["", "", ""]),
    ("abstract", "Description", ["description", "", "description"]),
    ("tableOfContents", "Contents", ["description", "tableOfContents", "description"]),
    ("targetAudience", "Audience", ["", "audience", ""]),
    ("note", "Note", ["description", "", "description"]),
    ("subject", "Subject", ["subject", "", "subject"]),
    ("geographic", "Subject place", ["coverage", "spatial", "subject:place"]),
    ("temporal", "Period", ["subject", "temporal", "stylePeriod"]),
    ("cartographics", "Map data", ["coverage", "spatial", ""]),
    ("classification", "Classification", ["subject", "", ""]),
    ("identifier", "Identifier", ["identifier", "", "refid"]),
    ("physicalLocation", "Location", ["", "", "location:repository"]),
    ("subLocation", "Location", ["", "", "location:repository"]),
    ("shelfLocator", "Shelf mark", ["", "", "refid"]),
    ("url", "Link", ["identifier", "", ""]),
    ("accessCondition", "Rights", ["rights", "", "rights"]),
    ("part", "Part", ["", "", ""]),
    ("relatedItem", "Related item", ["relation", "", "relation"]),
    ("host", "Part of", ["relation", "isPartOf", "relation:partOf"]),
    ("series", "Series", ["relation", "isPartOf", "relation:partOf"]),
    ("constituent", "Contains", ["relation", "hasPart", "relation:largerContextFor"]),
    ("original", "Source", ["source", "", "source"]),
    ("preceding", "Replaces", ["relation", "replaces", "relation"]),
    ("succeeding", "Replaced by", ["relation", "isReplacedBy", "relation"]),
    ("otherVersion", "Other version", ["relation", "isVersionOf", "relation:versionOf"]),
    ("otherFormat", "Other format", ["relation", "hasFormat", "relation"]),
    // DPLA takes `isReferencedBy` for the address of a manifest.
    ("isReferencedBy", "Cited in", ["relation", "", "textref"]),
    ("references", "Refers to", ["relation", "references", "relation"]),
];
const NUMBER_SCHEMES: [&str; 6] = ["isbn", "issn", "ismn", "doi", "lccn", "oclc"];

pub struct Usual {
    pub label: String,
    pub is_shown: bool,
    pub mappings: [&'static str; 3],
}

pub fn usual(element: &Element, kind: &str, text: &str) -> Usual {
    let known = CROSSWALK
        .iter()
        .find(|(known, ..)| *known == kind || (kind == "reviewOf" && *known == "relatedItem"));
    let Some(&(_, label, mappings)) = known else {
        return Usual { label: String::new(), is_shown: false, mappings: [""; 3] };
    };
    let typed = element.get("type").unwrap_or_default();
    let (label, mappings) = match (kind, folded(typed).as_str()) {
        ("note", _) if text.starts_with("datesort:") => return usual(element, "", text),
        ("identifier", "membership" | "index") => return usual(element, "", text),
        ("identifier", scheme) if NUMBER_SCHEMES.contains(&scheme) => {
            (scheme.to_uppercase(), mappings)
        }
        ("titleInfo", "alternative" | "translated" | "uniform" | "abbreviated") => {
            (format!("{typed} title"), mappings)
        }
        ("note", "inscription") => (typed.to_owned(), ["description", "", "inscription"]),
        ("note", "copyrightnotice" | "copyrightlink" | "permissions") => {
            (typed.to_owned(), ["rights", "", "rights"])
        }
        ("form", "technique") => (typed.to_owned(), ["format", "", "technique"]),
        ("accessCondition", "rightsholder") => {
            (typed.to_owned(), ["", "rightsHolder", "rightsHolder"])
        }
        ("accessCondition", "restrictiononaccess" | "embargo") => {
            ("Access".to_owned(), ["", "accessRights", ""])
        }
        ("subject", _) if element.get("displayLabel") == Some("Culture") => {
            (label.to_owned(), ["subject", "", "culturalContext"])
        }
        ("subject", _) if element.get("displayLabel") == Some("Style/Period") => {
            (label.to_owned(), ["subject", "", "stylePeriod"])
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
    Usual { label, is_shown: true, mappings }
}
