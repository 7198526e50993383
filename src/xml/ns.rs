//! The namespaces that Recto knows, and the prefixes that it writes for them.

use crate::object::Name;

/// METS, which lists an object's files and gives its structure.
pub const METS: &str = "http://www.loc.gov/METS/";
/// MODS, the descriptive record.
pub const MODS: &str = "http://www.loc.gov/mods/v3";
/// MIX, the technical metadata of images.
pub const MIX: &str = "http://www.loc.gov/mix/v20";
/// The Library of Congress's technical metadata of sound.
pub const AUDIO_MD: &str = "http://www.loc.gov/audioMD/";
/// The Library of Congress's technical metadata of video.
pub const VIDEO_MD: &str = "http://www.loc.gov/videoMD/";
/// PREMIS, the record of preservation events.
pub const PREMIS: &str = "http://www.loc.gov/premis/v3";
/// MARCXML.
pub const MARC: &str = "http://www.loc.gov/MARC21/slim";
/// The fifteen elements of simple Dublin Core.
pub const DC: &str = "http://purl.org/dc/elements/1.1/";
/// The terms of qualified Dublin Core.
pub const DCTERMS: &str = "http://purl.org/dc/terms/";
/// The element around a simple Dublin Core record in OAI-PMH.
pub const OAI_DC: &str = "http://www.openarchives.org/OAI/2.0/oai_dc/";
/// The element around a qualified Dublin Core record, as CONTENTdm has it.
pub const OAI_QDC: &str = "http://worldcat.org/xmlschemas/qdc-1.0/";
/// The DFG Viewer's extensions of METS.
pub const DFG: &str = "http://dfg-viewer.de/";
/// OAI-PMH's responses.
pub const OAI: &str = "http://www.openarchives.org/OAI/2.0/";
/// OAI-PMH's description of a repository's identifiers.
pub const OAI_IDENTIFIER: &str = "http://www.openarchives.org/OAI/2.0/oai-identifier";
/// Sitemaps for search engines.
pub const SITEMAP: &str = "http://www.sitemaps.org/schemas/sitemap/0.9";
/// The Europeana Data Model, spelt as in PA Digital's stylesheets.
pub const EDM: &str = "http://www.europeana.eu/schemas/edm/";
/// The DPLA's application profile, spelt as in PA Digital's stylesheets.
pub const DPLA: &str = "http://dp.la/about/map/";
/// PA Digital's terms.
pub const PADIG: &str = "http://padigital.org/ns";
/// Schema.org, spelt as in PA Digital's stylesheets.
pub const SCHEMA_ORG: &str = "http://schema.org";
/// SIOC's services, which link to IIIF, spelt as in PA Digital's stylesheets.
pub const SVCS: &str = "http://rdfs.org/sioc/services";
/// The element around a record in PA Digital's outbound terms.
pub const HUB: &str = "urn:recto:pa-digital:1";
/// VRA Core 4, for works of art and their images.
pub const VRA: &str = "http://www.vraweb.org/vracore4.htm";
/// `XLink`, whose `href` METS and MODS use for links.
pub const XLINK: &str = "http://www.w3.org/1999/xlink";
/// XML's built-in attributes, such as `xml:lang`.
pub const XML: &str = "http://www.w3.org/XML/1998/namespace";
/// XML Schema's attributes, such as `xsi:type`.
pub const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
/// Recto's namespace, for what a package records that no standard has a place for.
pub const RECTO: &str = "urn:recto:package:1";

/// Returns the name `xsi:schemaLocation`, the attribute that names a schema for each namespace.
pub fn schema_location() -> Name {
    Name::new(XSI, "schemaLocation")
}

/// Returns the name `xlink:href`.
pub fn href() -> Name {
    Name::new(XLINK, "href")
}

/// Each known namespace, after the prefix that Recto writes for it.
pub(super) const PREFIXES: [(&str, &str); 24] = [
    ("dv", DFG),
    ("oai-id", OAI_IDENTIFIER),
    ("edm", EDM),
    ("dpla", DPLA),
    ("padig", PADIG),
    ("schema", SCHEMA_ORG),
    ("svcs", SVCS),
    ("hub", HUB),
    ("mets", METS),
    ("mods", MODS),
    ("mix", MIX),
    ("amd", AUDIO_MD),
    ("vmd", VIDEO_MD),
    ("premis", PREMIS),
    ("marc", MARC),
    ("dc", DC),
    ("dcterms", DCTERMS),
    ("oai_dc", OAI_DC),
    ("oai_qdc", OAI_QDC),
    ("vra", VRA),
    ("xlink", XLINK),
    ("xml", XML),
    ("xsi", XSI),
    ("recto", RECTO),
];

/// Misspellings of namespaces that real files use, each with the namespace that is meant.
pub(super) const ALIASES: [(&str, &str); 4] = [
    ("http://www.w3.org/TR/xlink", XLINK),
    ("https://www.loc.gov/mods/v3", MODS),
    ("http://www.loc.gov/mods/v3/", MODS),
    ("http://www.loc.gov/mods/", MODS),
];

/// Returns the namespace that a prefix usually stands for.
pub(super) fn of_prefix(prefix: &str) -> Option<&'static str> {
    PREFIXES.iter().find(|(known, _)| *known == prefix).map(|(_, uri)| *uri)
}

/// Returns the prefix that Recto writes for a known namespace.
pub(super) fn prefix_for(uri: &str) -> Option<&'static str> {
    PREFIXES.iter().find(|(_, known)| *known == uri).map(|(prefix, _)| *prefix)
}
