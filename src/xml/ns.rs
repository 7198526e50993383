//! The namespaces that Recto knows, and the prefixes that it writes for them.

use crate::object::Name;

pub const METS: &str = "http://www.loc.gov/METS/";
pub const MODS: &str = "http://www.loc.gov/mods/v3";
pub const MIX: &str = "http://www.loc.gov/mix/v20";
pub const AUDIO_MD: &str = "http://www.loc.gov/audioMD/";
pub const VIDEO_MD: &str = "http://www.loc.gov/videoMD/";
pub const PREMIS: &str = "http://www.loc.gov/premis/v3";
pub const MARC: &str = "http://www.loc.gov/MARC21/slim";
pub const DC: &str = "http://purl.org/dc/elements/1.1/";
pub const DCTERMS: &str = "http://purl.org/dc/terms/";
pub const OAI_DC: &str = "http://www.openarchives.org/OAI/2.0/oai_dc/";
pub const OAI_QDC: &str = "http://worldcat.org/xmlschemas/qdc-1.0/";
pub const DFG: &str = "http://dfg-viewer.de/";
pub const OAI: &str = "http://www.openarchives.org/OAI/2.0/";
pub const OAI_IDENTIFIER: &str = "http://www.openarchives.org/OAI/2.0/oai-identifier";
pub const SITEMAP: &str = "http://www.sitemaps.org/schemas/sitemap/0.9";
/// These five are spelt as PA Digital's stylesheets spell them.
pub const EDM: &str = "http://www.europeana.eu/schemas/edm/";
pub const DPLA: &str = "http://dp.la/about/map/";
pub const PADIG: &str = "http://padigital.org/ns";
pub const SCHEMA_ORG: &str = "http://schema.org";
pub const SVCS: &str = "http://rdfs.org/sioc/services";
/// Of the element around a record in PA Digital's outbound terms.
pub const HUB: &str = "urn:recto:pa-digital:1";
pub const VRA: &str = "http://www.vraweb.org/vracore4.htm";
pub const XLINK: &str = "http://www.w3.org/1999/xlink";
pub const XML: &str = "http://www.w3.org/XML/1998/namespace";
pub const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
/// What a package records that no standard has a place for.
pub const RECTO: &str = "urn:recto:package:1";

/// The attribute that names a schema for each namespace.
pub fn schema_location() -> Name {
    Name::new(XSI, "schemaLocation")
}

pub fn href() -> Name {
    Name::new(XLINK, "href")
}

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

/// Misspellings that real files use, and what they mean.
pub(super) const ALIASES: [(&str, &str); 4] = [
    ("http://www.w3.org/TR/xlink", XLINK),
    ("https://www.loc.gov/mods/v3", MODS),
    ("http://www.loc.gov/mods/v3/", MODS),
    ("http://www.loc.gov/mods/", MODS),
];
