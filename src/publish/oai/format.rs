//! The metadata formats, and the schemas that Recto serves for two of them.

use crate::access::ObjectView;
use crate::describe::mods;
use crate::object::{Checksum, Element};
use crate::publish::feed::Item;
use crate::publish::{self, Record, Urls};
use crate::store::Site;
use crate::xml::ns;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    DublinCore,
    Qualified,
    Mods,
    Mets,
    Hub,
}

/// Each by its name below `/oai/`.
pub const SCHEMAS: [(&str, &str); 2] = [
    ("oai_qdc.xsd", include_str!("../../../templates/schemas/oai_qdc.xsd")),
    ("pa-digital.xsd", include_str!("../../../templates/schemas/pa-digital.xsd")),
];
/// The attributes of METS, MODS and PREMIS that hold IDs or lists of them.
const REFERENCES: [&str; 9] =
    ["ID", "IDREF", "ADMID", "DMDID", "FILEID", "STRUCTID", "from", "to", "xmlID"];

impl Format {
    /// Each with its prefix and its namespace.
    pub const ALL: [(Self, &str, &str); 5] = [
        (Self::DublinCore, "oai_dc", ns::OAI_DC),
        (Self::Qualified, "oai_qdc", ns::OAI_QDC),
        (Self::Mods, "mods", ns::MODS),
        (Self::Mets, "mets", ns::METS),
        (Self::Hub, "pa-digital", ns::HUB),
    ];

    pub fn parse(prefix: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|(_, known, _)| *known == prefix).map(|(format, ..)| format)
    }

    pub fn schema(self, urls: Urls<'_>) -> String {
        match self {
            Self::DublinCore => "http://www.openarchives.org/OAI/2.0/oai_dc.xsd".to_owned(),
            Self::Mods => mods::SCHEMA.to_owned(),
            Self::Mets => "http://www.loc.gov/standards/mets/version1121/mets.xsd".to_owned(),
            Self::Qualified | Self::Hub => {
                urls.own(&format!("oai/{}.xsd", Self::ALL[self as usize].1))
            }
        }
    }

    pub fn record(self, object: &ObjectView, site: &Site, urls: Urls<'_>) -> Element {
        let (namespace, item) = (Self::ALL[self as usize].2, || Item::new(object, site, urls));
        let root = |local| {
            Element::new(namespace, local)
                .with(ns::schema_location(), format!("{namespace} {}", self.schema(urls)))
        };
        match self {
            Self::DublinCore => root("dc").with_children(item().simple()),
            Self::Qualified => root("qualifieddc").with_children(item().qualified()),
            Self::Hub => root("record").with_children(item().outbound()),
            Self::Mods => with_own_ids(item().mods(), object),
            Self::Mets => with_own_ids(publish::record(object, Record::Mets, urls), object),
        }
    }
}

/// An ID must be unique in a whole response, which has many records.
fn with_own_ids(mut record: Element, object: &ObjectView) -> Element {
    let prefix = format!("r{:.12}-", Checksum::of(object.id.as_str().as_bytes()).to_string());
    record.visit_mut(&mut |element| {
        for (name, value) in &mut element.attributes {
            let is_link = name.namespace == ns::XLINK;
            if (REFERENCES.contains(&&*name.local)
                && is_link == matches!(&*name.local, "from" | "to"))
                || name.is(ns::XML, "id")
            {
                *value = value
                    .split_whitespace()
                    .map(|id| format!("{prefix}{id}"))
                    .collect::<Vec<_>>()
                    .join(" ");
            } else if is_link && value.starts_with('#') {
                value.insert_str(1, &prefix);
            }
        }
    });
    record
}
