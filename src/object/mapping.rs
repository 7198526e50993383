//! Where a value of a MODS record goes in the other formats: Dublin Core and VRA Core.

/// The DCMI term for the date on which a thing was made.
const CREATED: &str = "created";

/// One of the fifteen elements of simple Dublin Core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DcElement {
    Contributor,
    Coverage,
    Creator,
    Date,
    Description,
    Format,
    Identifier,
    Language,
    Publisher,
    Relation,
    Rights,
    Source,
    Subject,
    Title,
    Type,
}

/// Where one value goes in Dublin Core and VRA Core. The default is nowhere.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mapping {
    /// Its elements in simple Dublin Core. Nearly every value has one or none.
    pub dc: Vec<DcElement>,
    /// The DCMI term that is more exact than those, such as `spatial`; empty if there is none.
    pub dcterms: String,
    /// Its places in VRA Core, such as `location:creation`.
    pub vra: Vec<String>,
}

/// The parts of a [`Mapping`] that a profile states for a field.
///
/// A part that is `None` follows from the MODS element. One that is empty says "nowhere".
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct StatedMapping {
    /// The elements of simple Dublin Core.
    pub dc: Option<Vec<DcElement>>,
    /// The DCMI term.
    pub dcterms: Option<String>,
    /// The places in VRA Core.
    pub vra: Option<Vec<String>>,
}

impl DcElement {
    /// All fifteen, in the order of the alphabet.
    pub const ALL: [Self; 15] = [
        Self::Contributor,
        Self::Coverage,
        Self::Creator,
        Self::Date,
        Self::Description,
        Self::Format,
        Self::Identifier,
        Self::Language,
        Self::Publisher,
        Self::Relation,
        Self::Rights,
        Self::Source,
        Self::Subject,
        Self::Title,
        Self::Type,
    ];

    /// Returns the element's name in XML and in profiles.
    pub fn name(self) -> &'static str {
        match self {
            Self::Contributor => "contributor",
            Self::Coverage => "coverage",
            Self::Creator => "creator",
            Self::Date => "date",
            Self::Description => "description",
            Self::Format => "format",
            Self::Identifier => "identifier",
            Self::Language => "language",
            Self::Publisher => "publisher",
            Self::Relation => "relation",
            Self::Rights => "rights",
            Self::Source => "source",
            Self::Subject => "subject",
            Self::Title => "title",
            Self::Type => "type",
        }
    }

    /// Returns the element with that name.
    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|element| element.name() == name)
    }
}

impl Mapping {
    /// Returns whether the value goes to this element of simple Dublin Core, and to no other.
    pub fn is(&self, element: DcElement) -> bool {
        self.dc == [element]
    }

    /// Returns whether the value is the date on which something was made.
    pub fn is_date_created(&self) -> bool {
        self.dcterms == CREATED
    }
}

impl StatedMapping {
    /// Reads the three parts as profiles and packages write them: names with spaces between.
    pub fn parse(dc: Option<&str>, dcterms: Option<&str>, vra: Option<&str>) -> Self {
        Self {
            dc: dc.map(|names| names.split_whitespace().filter_map(DcElement::parse).collect()),
            dcterms: dcterms.map(str::to_owned),
            vra: vra.map(|names| names.split_whitespace().map(str::to_owned).collect()),
        }
    }

    /// Returns the mapping that has the stated parts, and those of `usual` for the rest.
    pub fn over(&self, usual: Mapping) -> Mapping {
        Mapping {
            dc: self.dc.clone().unwrap_or(usual.dc),
            dcterms: self.dcterms.clone().unwrap_or(usual.dcterms),
            vra: self.vra.clone().unwrap_or(usual.vra),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stated_part_replaces_the_usual_one_even_if_it_is_empty() {
        let usual = Mapping {
            dc: vec![DcElement::Date],
            dcterms: "created".to_owned(),
            vra: vec!["date".to_owned()],
        };

        let mapping = StatedMapping::parse(Some("coverage subject"), Some(""), None).over(usual);

        assert_eq!(mapping.dc, [DcElement::Coverage, DcElement::Subject]);
        assert!(!mapping.is(DcElement::Coverage));
        assert!(!mapping.is_date_created());
        assert_eq!(mapping.vra, ["date"]);
    }
}
