//! The metadata formats, and the schemas that Recto serves for two of them.

use crate::access::ObjectView;
use crate::describe::mods;
use crate::object::{Checksum, Element, Name, ObjectId};
use crate::publish::feed::HubRecord;
use crate::publish::{self, Record, Urls};
use crate::store::Site;
use crate::xml::ns;

/// The schemas that Recto serves, each with its file name below `/oai/`.
pub const SCHEMAS: [(&str, &str); 2] = [
    ("oai_qdc.xsd", include_str!("../../../templates/schemas/oai_qdc.xsd")),
    ("pa-digital.xsd", include_str!("../../../templates/schemas/pa-digital.xsd")),
];

/// The attributes of METS, MODS and PREMIS that hold an ID or a list of IDs.
const ID_ATTRIBUTES: [&str; 7] = ["ID", "IDREF", "ADMID", "DMDID", "FILEID", "STRUCTID", "xmlID"];

/// A format in which a harvester can ask for records.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Simple Dublin Core, which every repository must offer.
    DublinCore,
    /// Qualified Dublin Core.
    Qualified,
    /// The object's MODS, with its URLs added.
    Mods,
    /// The object's public METS.
    Mets,
    /// The record that the hub, PA Digital, would pass on to DPLA.
    Hub,
}

impl Format {
    /// Every format, in the order in which they are listed.
    pub const ALL: [Self; 5] =
        [Self::DublinCore, Self::Qualified, Self::Mods, Self::Mets, Self::Hub];

    /// Returns the format that has this `metadataPrefix`.
    pub fn parse(prefix: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.prefix() == prefix)
    }

    /// Returns the `metadataPrefix` by which a harvester asks for the format.
    pub fn prefix(self) -> &'static str {
        match self {
            Self::DublinCore => "oai_dc",
            Self::Qualified => "oai_qdc",
            Self::Mods => "mods",
            Self::Mets => "mets",
            Self::Hub => "pa-digital",
        }
    }

    /// Returns the namespace of a record's root element.
    pub fn namespace(self) -> &'static str {
        match self {
            Self::DublinCore => ns::OAI_DC,
            Self::Qualified => ns::OAI_QDC,
            Self::Mods => ns::MODS,
            Self::Mets => ns::METS,
            Self::Hub => ns::HUB,
        }
    }

    /// Returns the URL of the format's XML schema.
    pub fn schema(self, urls: Urls<'_>) -> String {
        match self {
            Self::DublinCore => "http://www.openarchives.org/OAI/2.0/oai_dc.xsd".to_owned(),
            Self::Mods => mods::SCHEMA.to_owned(),
            Self::Mets => "http://www.loc.gov/standards/mets/version1121/mets.xsd".to_owned(),
            Self::Qualified | Self::Hub => urls.site_path(&format!("oai/{}.xsd", self.prefix())),
        }
    }

    /// Returns an object's record in this format.
    pub fn record(self, object: &ObjectView, site: &Site, urls: Urls<'_>) -> Element {
        let (root_name, children) = match self {
            Self::DublinCore => ("dc", HubRecord::new(object, site, urls).to_simple_dc()),
            Self::Qualified => {
                ("qualifieddc", HubRecord::new(object, site, urls).to_qualified_dc())
            }
            Self::Hub => ("record", HubRecord::new(object, site, urls).to_pa_digital()),
            Self::Mods => {
                return with_unique_ids(HubRecord::new(object, site, urls).to_mods(), &object.id);
            }
            Self::Mets => {
                return with_unique_ids(publish::record(object, Record::Mets, urls), &object.id);
            }
        };

        let namespace = self.namespace();
        Element::new(namespace, root_name)
            .with(ns::schema_location(), format!("{namespace} {}", self.schema(urls)))
            .with_children(children)
    }
}

/// Puts a prefix that depends on the object before every XML ID in its record, and before every
/// reference to one.
///
/// An ID must be unique in a whole response, which has many records.
fn with_unique_ids(mut record: Element, object_id: &ObjectId) -> Element {
    let digest = Checksum::of(object_id.as_str().as_bytes()).to_string();
    let prefix = format!("r{digest:.12}-");

    record.visit_mut(&mut |element| {
        for (name, value) in &mut element.attributes {
            if holds_ids(name) {
                let ids: Vec<String> =
                    value.split_whitespace().map(|id| format!("{prefix}{id}")).collect();
                *value = ids.join(" ");
            } else if name.namespace == ns::XLINK && value.starts_with('#') {
                value.insert_str(1, &prefix);
            }
        }
    });

    record
}

/// Returns whether an attribute's value is an ID or a list of IDs.
fn holds_ids(attribute: &Name) -> bool {
    if attribute.namespace == ns::XLINK {
        return matches!(&*attribute.local, "from" | "to");
    }

    ID_ATTRIBUTES.contains(&&*attribute.local) || attribute.is(ns::XML, "id")
}
