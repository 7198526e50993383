//! What MODS 3.8 allows where, as a table.

use crate::object::Name;
use crate::xml::ns;

/// What an element may hold.
#[derive(Clone, Copy)]
pub enum Content {
    Text,
    /// Text from a list.
    OneOf(&'static [&'static str]),
    /// Text that passes a test.
    Matching(fn(&str) -> bool),
    /// These elements, in any order. Loose text is meant for the first.
    Choice(&'static str),
    /// These elements in this order; one with a `?` at most once.
    Sequence(&'static str),
    Anything,
}

#[derive(Clone, Copy)]
pub struct Rule {
    pub content: Content,
    /// Names and groups, with spaces between. `name=a|b` lists the values, with `_` for a space.
    attributes: &'static str,
}

const GROUPS: [(&str, &str); 7] = [
    ("+language", "lang xml:lang script transliteration"),
    ("+authority", "authority authorityURI valueURI"),
    (
        "+link",
        "xlink:type=simple xlink:href xlink:role xlink:arcrole xlink:title xlink:show=new|replace|embed|other|none xlink:actuate=onLoad|onRequest|other|none",
    ),
    ("+id", "ID IDREF"),
    ("+top", "+id +language displayLabel altRepGroup"),
    ("+format", "altFormat contentType"),
    (
        "+date",
        "+language encoding=w3cdtf|iso8601|marc|temper|edtf qualifier=approximate|inferred|questionable point=start|end keyDate=yes calendar",
    ),
];

const TOP: &str = "note titleInfo name typeOfResource genre originInfo language physicalDescription abstract tableOfContents targetAudience subject classification relatedItem identifier location accessCondition part extension recordInfo";
const TITLE: &str = "title nonSort subTitle partNumber partName";
const NAME: &str = "namePart displayForm affiliation role description nameIdentifier";

const DIGITAL_ORIGINS: &[&str] =
    &["born digital", "reformatted digital", "digitized microfilm", "digitized other analog"];
const ISSUANCES: &[&str] = &[
    "continuing",
    "monographic",
    "single unit",
    "multipart monograph",
    "serial",
    "integrating resource",
];

/// The rule for `local` inside `parent`; None for a name that MODS does not have.
pub fn rule(parent: &str, local: &str) -> Option<Rule> {
    let (content, attributes) = container(parent, local).or_else(|| leaf(parent, local))?;
    Some(Rule { content, attributes })
}

fn container(parent: &str, local: &str) -> Option<(Content, &'static str)> {
    use Content::{Anything, Choice, Sequence};
    Some(match (parent, local) {
        (_, "mods") => (Choice(TOP), "+id version"),
        (_, "relatedItem") => (
            Choice(TOP),
            "+id +link displayLabel otherType otherTypeAuth otherTypeAuthURI otherTypeURI type=preceding|succeeding|original|host|constituent|series|otherVersion|otherFormat|isReferencedBy|references|reviewOf",
        ),
        ("subject", "titleInfo") => (
            Choice(TITLE),
            "+id +authority +link +language displayLabel otherType otherTypeAuth otherTypeAuthURI otherTypeURI type=abbreviated|translated|alternative|uniform",
        ),
        (_, "titleInfo") => (
            Choice(TITLE),
            "+top +authority +link +format supplied=yes nameTitleGroup usage=primary otherType otherTypeAuth otherTypeAuthURI otherTypeURI type=abbreviated|translated|alternative|uniform",
        ),
        ("subject", "name") => (
            Choice(NAME),
            "+id +authority +link +language displayLabel type=personal|corporate|conference|family",
        ),
        (_, "name" | "agent") => (
            Choice(
                "namePart displayForm affiliation role description nameIdentifier alternativeName etal",
            ),
            "+top +authority +link nameTitleGroup usage=primary supplied=yes type=personal|corporate|conference|family",
        ),
        (_, "alternativeName") => (Choice(NAME), "+link +language displayLabel altType"),
        (_, "role") => (Choice("roleTerm"), ""),
        (_, "originInfo") => (
            Choice(
                "displayDate place publisher dateIssued dateCreated dateCaptured dateValid dateModified copyrightDate dateOther edition issuance frequency agent",
            ),
            "+top eventType eventTypeURI",
        ),
        (_, "place") => (Choice("placeTerm placeIdentifier cartographics"), "supplied=yes"),
        (_, "language" | "languageOfCataloging") => {
            (Sequence("languageTerm scriptTerm"), "+top objectPart usage=primary")
        }
        (_, "physicalDescription") => {
            (Choice("note form reformattingQuality internetMediaType extent digitalOrigin"), "+top")
        }
        (_, "subject") => (
            Choice(
                "topic geographic temporal titleInfo name geographicCode hierarchicalGeographic cartographics occupation genre",
            ),
            "+top +authority +link usage=primary",
        ),
        (_, "hierarchicalGeographic") => (
            Choice(
                "area extraTerrestrialArea continent country province region state territory county city citySection island",
            ),
            "+authority",
        ),
        (_, "cartographics") => {
            (Sequence("scale? projection? coordinates cartographicExtension"), "+authority")
        }
        (_, "location") => {
            (Sequence("physicalLocation shelfLocator url holdingSimple? holdingExternal?"), "+top")
        }
        (_, "holdingSimple") => (Choice("copyInformation"), ""),
        (_, "copyInformation") => (
            Sequence(
                "form? subLocation shelfLocator electronicLocator note enumerationAndChronology itemIdentifier",
            ),
            "",
        ),
        (_, "part") => (Choice("text detail extent date"), "+top type order"),
        (_, "detail") => (Choice("number caption title"), "type level"),
        ("part", "extent") => (Sequence("start? end? total? list?"), "unit"),
        (_, "recordInfo") => (
            Choice(
                "recordInfoNote recordContentSource recordCreationDate recordChangeDate recordIdentifier languageOfCataloging recordOrigin descriptionStandard",
            ),
            "+top usage=primary",
        ),
        (_, "extension" | "holdingExternal" | "cartographicExtension") => {
            (Anything, "+id displayLabel type")
        }
        (_, "accessCondition") => (Anything, "+top +link +format +authority type"),
        (_, "displayDate") => (Anything, "+language"),
        _ => return None,
    })
}

fn leaf(parent: &str, local: &str) -> Option<(Content, &'static str)> {
    use Content::{Matching, OneOf, Text};
    Some(match (parent, local) {
        (_, "abstract" | "tableOfContents") => (Text, "+top +link +format type shareable=no"),
        (_, "classification") => (Text, "+top +authority edition usage=primary generator"),
        (_, "genre") => (Text, "+top +authority type usage=primary"),
        (_, "typeOfResource") => {
            (Text, "+top +authority collection=yes manuscript=yes usage=primary")
        }
        (_, "targetAudience") => (Text, "+top +authority"),
        (_, "identifier" | "nameIdentifier") => (Text, "+top type typeURI invalid=yes"),
        ("physicalDescription", "note") => (Text, "+id +language +link displayLabel type typeURI"),
        ("copyInformation", "note") => (Text, "+id +language +link displayLabel type"),
        (_, "note" | "recordInfoNote") => (Text, "+top +link type typeURI"),
        (_, "text") => (Text, "+language +link displayLabel type"),
        (_, "languageTerm" | "scriptTerm" | "roleTerm" | "placeTerm") => {
            (Text, "+language +authority type=code|text")
        }
        (_, "physicalLocation") => (Text, "+language +authority +link displayLabel type"),
        (_, "url") => (
            Matching(is_uri),
            "dateLastAccessed displayLabel note access=preview|raw_object|object_in_context usage=primary_display|primary",
        ),
        (_, "placeIdentifier") => (Matching(is_uri), ""),
        (_, "namePart") => (Text, "+language type=date|family|given|termsOfAddress"),
        (_, "nonSort") => (Text, "+language xml:space=default|preserve"),
        (_, "publisher") => (Text, "+language +authority supplied=yes"),
        (_, "edition") => (Text, "+language supplied=yes"),
        (_, "extent") => (Text, "+language supplied=yes unit"),
        (_, "form") => (Text, "+language +authority type"),
        (_, "itemIdentifier") => (Text, "+language type"),
        (_, "enumerationAndChronology") => (Text, "+language unitType=1|2|3"),
        (_, "recordIdentifier") => (Text, "+language source"),
        (_, "dateOther") => (Text, "+date type"),
        (_, "temporal") => (Text, "+date +authority"),
        (
            _,
            "date" | "dateIssued" | "dateCreated" | "dateCaptured" | "dateValid" | "dateModified"
            | "copyrightDate" | "recordCreationDate" | "recordChangeDate",
        ) => (Text, "+date"),
        (_, "issuance") => (OneOf(ISSUANCES), ""),
        (_, "digitalOrigin") => (OneOf(DIGITAL_ORIGINS), ""),
        (_, "reformattingQuality") => (OneOf(&["access", "preservation", "replacement"]), ""),
        (_, "total") => (Matching(is_positive), ""),
        (_, "area") => (Text, "+language +authority level period areaType"),
        (_, "region") => (Text, "+language +authority level period regionType"),
        (_, "state") => (Text, "+language +authority level period stateType"),
        (_, "citySection") => (Text, "+language +authority level period citySectionType"),
        (
            _,
            "extraTerrestrialArea"
            | "continent"
            | "country"
            | "county"
            | "city"
            | "island"
            | "territory",
        ) => (Text, "+language +authority level period"),
        (
            _,
            "topic"
            | "geographic"
            | "geographicCode"
            | "occupation"
            | "affiliation"
            | "frequency"
            | "recordContentSource"
            | "descriptionStandard",
        ) => (Text, "+language +authority"),
        (
            _,
            "title" | "subTitle" | "partNumber" | "partName" | "displayForm" | "description"
            | "etal" | "shelfLocator" | "subLocation" | "electronicLocator" | "number" | "caption"
            | "start" | "end" | "list" | "internetMediaType" | "recordOrigin" | "province"
            | "scale" | "projection" | "coordinates",
        ) => (Text, "+language"),
        _ => return None,
    })
}

impl Rule {
    /// Where `local` stands among the children that are allowed, and whether it may repeat.
    pub fn child(self, local: &str) -> Option<(usize, bool)> {
        let (Content::Choice(names) | Content::Sequence(names)) = self.content else { return None };
        let mut names = names.split(' ').enumerate();
        names
            .find(|(_, name)| name.trim_end_matches('?') == local)
            .map(|(place, name)| (place, !name.ends_with('?')))
    }

    /// The value as the schema spells it, if `element` may have the attribute with that value.
    pub fn attribute(self, element: &str, name: &str, value: &str) -> Option<String> {
        let listed = listed_values(self.attributes, name)?;
        let value = if listed.is_empty() {
            value.to_owned()
        } else {
            listed
                .split('|')
                .map(|known| known.replace('_', " "))
                .find(|known| known.eq_ignore_ascii_case(value.trim()))?
        };
        let is_sound = match name {
            "ID" | "IDREF" => is_xml_id(&value),
            "xml:lang" => is_language_tag(&value),
            "order" => value.trim().parse::<i64>().is_ok(),
            "level" if element == "detail" => is_positive(&value),
            "xlink:href" | "altFormat" | "authorityURI" | "valueURI" | "typeURI"
            | "eventTypeURI" => is_uri(&value),
            _ => true,
        };
        is_sound.then_some(value)
    }
}

/// An attribute's name as the table has it.
pub fn prefixed(name: &Name) -> String {
    match &*name.namespace {
        "" => name.local.to_string(),
        ns::XML => format!("xml:{}", name.local),
        ns::XLINK => format!("xlink:{}", name.local),
        other => format!("{{{other}}}{}", name.local),
    }
}

fn listed_values(attributes: &'static str, name: &str) -> Option<&'static str> {
    attributes.split(' ').find_map(|entry| match GROUPS.iter().find(|(group, _)| *group == entry) {
        Some((_, members)) => listed_values(members, name),
        None => entry
            .strip_prefix(name)
            .and_then(|rest| if rest.is_empty() { Some(rest) } else { rest.strip_prefix('=') }),
    })
}

fn is_xml_id(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && text.chars().all(|next| next.is_alphanumeric() || matches!(next, '_' | '-' | '.'))
}

fn is_language_tag(text: &str) -> bool {
    let is_subtag = |subtag: &str| {
        (1..=8).contains(&subtag.len()) && subtag.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    text.split('-').all(is_subtag)
        && text.bytes().take_while(|byte| *byte != b'-').all(|byte| byte.is_ascii_alphabetic())
}

fn is_positive(text: &str) -> bool {
    text.trim().parse::<u64>().is_ok_and(|number| number > 0)
}

/// `anyURI` takes spaces and accents, but no stray `%`, bracket or second `#`.
fn is_uri(text: &str) -> bool {
    let text = text.trim();
    let is_escape = |rest: &str| {
        rest.as_bytes().get(..2).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
    };
    let is_scheme = |scheme: &str| {
        scheme.starts_with(|first: char| first.is_ascii_alphabetic())
            && scheme.chars().all(|next| next.is_ascii_alphanumeric() || "+-.".contains(next))
    };
    let host = text
        .split_once("://")
        .and_then(|(_, rest)| rest.split(['/', '?', '#']).next()?.rsplit('@').next());
    text.split('%').skip(1).all(is_escape)
        && text.matches('#').count() < 2
        && !text.contains(['[', ']'])
        && text
            .split(['/', '?', '#'])
            .next()
            .and_then(|first| first.split_once(':'))
            .is_none_or(|(scheme, _)| is_scheme(scheme))
        && host
            .and_then(|host| host.split_once(':'))
            .is_none_or(|(_, port)| port.parse::<u16>().is_ok())
}
