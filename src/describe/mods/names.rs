//! The names of MODS elements and attributes, as constants that records can borrow.
//!
//! A large sheet makes millions of elements, each a copy of a step in a profile's path. A borrowed
//! name costs such a copy nothing, while an owned name would cost it an allocation.

use std::borrow::Cow;

/// Every element name and unprefixed attribute name in [`super::schema`], in byte order.
#[rustfmt::skip]
const NAMES: &[&str] = &[
    "ID", "IDREF", "abstract", "access", "accessCondition", "affiliation", "agent", "altFormat",
    "altRepGroup", "altType", "alternativeName", "area", "areaType", "authority", "authorityURI",
    "calendar", "caption", "cartographicExtension", "cartographics", "city", "citySection",
    "citySectionType", "classification", "collection", "contentType", "continent", "coordinates",
    "copyInformation", "copyrightDate", "country", "county", "date", "dateCaptured", "dateCreated",
    "dateIssued", "dateLastAccessed", "dateModified", "dateOther", "dateValid", "description",
    "descriptionStandard", "detail", "digitalOrigin", "displayDate", "displayForm", "displayLabel",
    "edition", "electronicLocator", "encoding", "end", "enumerationAndChronology", "etal",
    "eventType", "eventTypeURI", "extension", "extent", "extraTerrestrialArea", "form",
    "frequency", "generator", "genre", "geographic", "geographicCode", "hierarchicalGeographic",
    "holdingExternal", "holdingSimple", "identifier", "internetMediaType", "invalid", "island",
    "issuance", "itemIdentifier", "keyDate", "lang", "language", "languageOfCataloging",
    "languageTerm", "level", "list", "location", "manuscript", "mods", "name", "nameIdentifier",
    "namePart", "nameTitleGroup", "nonSort", "note", "number", "objectPart", "occupation", "order",
    "originInfo", "otherType", "otherTypeAuth", "otherTypeAuthURI", "otherTypeURI", "part",
    "partName", "partNumber", "period", "physicalDescription", "physicalLocation", "place",
    "placeIdentifier", "placeTerm", "point", "projection", "province", "publisher", "qualifier",
    "recordChangeDate", "recordContentSource", "recordCreationDate", "recordIdentifier",
    "recordInfo", "recordInfoNote", "recordOrigin", "reformattingQuality", "region", "regionType",
    "relatedItem", "role", "roleTerm", "scale", "script", "scriptTerm", "shareable",
    "shelfLocator", "source", "start", "state", "stateType", "subLocation", "subTitle", "subject",
    "supplied", "tableOfContents", "targetAudience", "temporal", "territory", "text", "title",
    "titleInfo", "topic", "total", "transliteration", "type", "typeOfResource", "typeURI", "unit",
    "unitType", "url", "usage", "valueURI", "version",
];

/// Returns `name` for use in an element: borrowed if MODS has such a name, and copied if not.
pub fn borrowed_if_known(name: &str) -> Cow<'static, str> {
    match NAMES.binary_search(&name) {
        Ok(index) => Cow::Borrowed(NAMES[index]),
        Err(_) => Cow::Owned(name.to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::super::schema::{self, Content};
    use super::*;

    #[test]
    fn the_table_is_sorted_for_binary_search() {
        assert!(NAMES.is_sorted());
    }

    #[test]
    fn every_element_of_the_schema_is_borrowed() {
        let mut pending = vec![("", "mods")];
        let mut visited = HashSet::new();

        while let Some((parent, local)) = pending.pop() {
            let is_new = visited.insert((parent, local));
            if !is_new {
                continue;
            }
            assert!(matches!(borrowed_if_known(local), Cow::Borrowed(_)), "{local}");

            let content = schema::rule(parent, local).unwrap().content;
            if let Content::Choice(children) | Content::Sequence(children) = content {
                let children = children.split(' ').map(|child| child.trim_end_matches('?'));
                pending.extend(children.map(|child| (local, child)));
            }
        }
    }

    #[test]
    fn an_unknown_name_is_kept() {
        assert_eq!(borrowed_if_known("shelf"), "shelf");
    }
}
