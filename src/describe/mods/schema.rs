//! The MODS 3.8 schema as a table: which children, text and attributes each element may have.

use crate::object::Name;
use crate::xml::ns;

/// What an element may hold.
#[derive(Clone, Copy)]
pub enum Content {
    /// Any text, and no elements.
    Text,
    /// One of these terms.
    OneOf(&'static [&'static str]),
    /// Text for which this function returns true.
    Matching(fn(&str) -> bool),
    /// Any of these elements, in any order. Their names have spaces between them. Text that stands
    /// loose among them is taken to belong in the first.
    Choice(&'static str),
    /// These elements, in this order. A name that ends in `?` may appear at most once.
    Sequence(&'static str),
    /// Any text and any elements, as in an `extension`.
    Anything,
}

/// What the schema allows in one element.
#[derive(Clone, Copy)]
pub struct Rule {
    /// The text or the children that it may hold.
    pub content: Content,
    /// The attributes that it may have, with spaces between them.
    ///
    /// `name` allows any value. `name=a|b` lists the values, with `_` for a space. `+group` stands
    /// for the list of that name in [`ATTRIBUTE_GROUPS`].
    attributes: &'static str,
}

/// Where a child may stand in its parent.
#[derive(Clone, Copy)]
pub struct ChildSlot {
    /// The child's position in the parent's list of allowed children.
    pub position: usize,
    /// Whether the parent may have more than one such child.
    pub may_repeat: bool,
}

/// Lists of attributes that many elements share, each after its name. They are written as in
/// [`Rule::attributes`].
const ATTRIBUTE_GROUPS: [(&str, &str); 7] = [
    ("+language", "lang xml:lang script transliteration"),
    ("+authority", "authority authorityURI valueURI"),
    (
        "+link",
        "xlink:type=simple xlink:href xlink:role xlink:arcrole xlink:title \
         xlink:show=new|replace|embed|other|none xlink:actuate=onLoad|onRequest|other|none",
    ),
    ("+id", "ID IDREF"),
    ("+top", "+id +language displayLabel altRepGroup"),
    ("+format", "altFormat contentType"),
    (
        "+date",
        "+language encoding=w3cdtf|iso8601|marc|temper|edtf \
         qualifier=approximate|inferred|questionable point=start|end keyDate=yes calendar",
    ),
];

/// The children of a record or a `relatedItem`.
const RECORD_CHILDREN: &str = "\
    note titleInfo name typeOfResource genre originInfo language physicalDescription abstract \
    tableOfContents targetAudience subject classification relatedItem identifier location \
    accessCondition part extension recordInfo";
/// The children of a `titleInfo`.
const TITLE_CHILDREN: &str = "title nonSort subTitle partNumber partName";
/// The children that every kind of name may have.
const NAME_CHILDREN: &str = "namePart displayForm affiliation role description nameIdentifier";

/// The terms that `digitalOrigin` may hold.
const DIGITAL_ORIGINS: &[&str] =
    &["born digital", "reformatted digital", "digitized microfilm", "digitized other analog"];
/// The terms that `issuance` may hold.
const ISSUANCES: &[&str] = &[
    "continuing",
    "monographic",
    "single unit",
    "multipart monograph",
    "serial",
    "integrating resource",
];

impl Rule {
    /// Returns where a child named `local` may stand, or `None` if it is not allowed.
    pub fn child_slot(self, local: &str) -> Option<ChildSlot> {
        let (Content::Choice(names) | Content::Sequence(names)) = self.content else { return None };

        let mut names = names.split(' ').enumerate();
        let (position, name) = names.find(|(_, name)| name.trim_end_matches('?') == local)?;
        Some(ChildSlot { position, may_repeat: !name.ends_with('?') })
    }

    /// Returns an attribute's value as the schema spells it, or `None` if the attribute or the
    /// value is not allowed.
    ///
    /// `element` is the name of the element that this rule is for, and `name` is [`prefixed`].
    pub fn attribute_value(self, element: &str, name: &str, value: &str) -> Option<String> {
        let listed = listed_values(self.attributes, name)?;
        let value = if listed.is_empty() {
            value.to_owned()
        } else {
            let mut terms = listed.split('|').map(|term| term.replace('_', " "));
            terms.find(|term| term.eq_ignore_ascii_case(value.trim()))?
        };

        let is_valid = match name {
            "ID" | "IDREF" => is_xml_id(&value),
            "xml:lang" => is_language_tag(&value),
            "order" => value.trim().parse::<i64>().is_ok(),
            "level" if element == "detail" => is_positive(&value),
            "xlink:href" | "altFormat" | "authorityURI" | "valueURI" | "typeURI"
            | "eventTypeURI" => is_uri(&value),
            _ => true,
        };
        if is_valid { Some(value) } else { None }
    }
}

/// Returns the rule for the element `local` inside `parent`, or `None` if MODS has no such element.
///
/// The parent only picks between rules for the same name. Whether it allows the child at all is for
/// [`Rule::child_slot`] to say.
pub fn rule(parent: &str, local: &str) -> Option<Rule> {
    let (content, attributes) =
        container_rule(parent, local).or_else(|| leaf_rule(parent, local))?;
    Some(Rule { content, attributes })
}

/// Returns an attribute's name as the table writes it, such as `type` or `xlink:href`.
pub fn prefixed(name: &Name) -> String {
    match &*name.namespace {
        "" => name.local.to_string(),
        ns::XML => format!("xml:{}", name.local),
        ns::XLINK => format!("xlink:{}", name.local),
        other => format!("{{{other}}}{}", name.local),
    }
}

/// Returns the term that `text` is, in any letter case.
pub fn find_term(terms: &[&'static str], text: &str) -> Option<&'static str> {
    terms.iter().copied().find(|term| term.eq_ignore_ascii_case(text))
}

/// Returns the content and the attributes of an element that holds other elements.
fn container_rule(parent: &str, local: &str) -> Option<(Content, &'static str)> {
    use Content::{Anything, Choice, Sequence};

    Some(match (parent, local) {
        (_, "mods") => (Choice(RECORD_CHILDREN), "+id version"),
        (_, "relatedItem") => (
            Choice(RECORD_CHILDREN),
            "+id +link displayLabel otherType otherTypeAuth otherTypeAuthURI otherTypeURI \
             type=preceding|succeeding|original|host|constituent|series|otherVersion|otherFormat|\
             isReferencedBy|references|reviewOf",
        ),
        ("subject", "titleInfo") => (
            Choice(TITLE_CHILDREN),
            "+id +authority +link +language displayLabel otherType otherTypeAuth \
             otherTypeAuthURI otherTypeURI type=abbreviated|translated|alternative|uniform",
        ),
        (_, "titleInfo") => (
            Choice(TITLE_CHILDREN),
            "+top +authority +link +format supplied=yes nameTitleGroup usage=primary otherType \
             otherTypeAuth otherTypeAuthURI otherTypeURI \
             type=abbreviated|translated|alternative|uniform",
        ),
        ("subject", "name") => (
            Choice(NAME_CHILDREN),
            "+id +authority +link +language displayLabel type=personal|corporate|conference|family",
        ),
        (_, "name" | "agent") => (
            Choice(
                "namePart displayForm affiliation role description nameIdentifier \
                 alternativeName etal",
            ),
            "+top +authority +link nameTitleGroup usage=primary supplied=yes \
             type=personal|corporate|conference|family",
        ),
        (_, "alternativeName") => (Choice(NAME_CHILDREN), "+link +language displayLabel altType"),
        (_, "role") => (Choice("roleTerm"), ""),
        (_, "originInfo") => (
            Choice(
                "displayDate place publisher dateIssued dateCreated dateCaptured dateValid \
                 dateModified copyrightDate dateOther edition issuance frequency agent",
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
                "topic geographic temporal titleInfo name geographicCode hierarchicalGeographic \
                 cartographics occupation genre",
            ),
            "+top +authority +link usage=primary",
        ),
        (_, "hierarchicalGeographic") => (
            Choice(
                "area extraTerrestrialArea continent country province region state territory \
                 county city citySection island",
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
                "form? subLocation shelfLocator electronicLocator note enumerationAndChronology \
                 itemIdentifier",
            ),
            "",
        ),
        (_, "part") => (Choice("text detail extent date"), "+top type order"),
        (_, "detail") => (Choice("number caption title"), "type level"),
        ("part", "extent") => (Sequence("start? end? total? list?"), "unit"),
        (_, "recordInfo") => (
            Choice(
                "recordInfoNote recordContentSource recordCreationDate recordChangeDate \
                 recordIdentifier languageOfCataloging recordOrigin descriptionStandard",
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

/// Returns the content and the attributes of an element that holds only text.
fn leaf_rule(parent: &str, local: &str) -> Option<(Content, &'static str)> {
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
            "dateLastAccessed displayLabel note access=preview|raw_object|object_in_context \
             usage=primary_display|primary",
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

/// Looks up the attribute `name` in a rule's list of attributes.
///
/// Returns its values as `a|b`, an empty string if it may have any value, or `None` if it is not in
/// the list.
fn listed_values(attributes: &'static str, name: &str) -> Option<&'static str> {
    attributes.split(' ').find_map(|entry| {
        if let Some((_, members)) = ATTRIBUTE_GROUPS.iter().find(|(group, _)| *group == entry) {
            return listed_values(members, name);
        }

        let rest = entry.strip_prefix(name)?;
        if rest.is_empty() { Some(rest) } else { rest.strip_prefix('=') }
    })
}

/// Returns whether `text` may be the value of an `ID` attribute.
fn is_xml_id(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && text.chars().all(|next| next.is_alphanumeric() || matches!(next, '_' | '-' | '.'))
}

/// Returns whether `text` has the form of a language tag, such as `en` or `de-CH-1996`.
fn is_language_tag(text: &str) -> bool {
    let mut first_subtag = text.bytes().take_while(|byte| *byte != b'-');
    text.split('-').all(is_subtag) && first_subtag.all(|byte| byte.is_ascii_alphabetic())
}

/// Returns whether `text` is one to eight ASCII letters and digits.
fn is_subtag(text: &str) -> bool {
    (1..=8).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

/// Returns whether `text` is a whole number above zero.
fn is_positive(text: &str) -> bool {
    text.trim().parse::<u64>().is_ok_and(|number| number > 0)
}

/// Returns whether `text` is valid as XML Schema's `anyURI`.
///
/// That type takes spaces and accents, but no stray `%`, no bracket and no second `#`.
fn is_uri(text: &str) -> bool {
    let text = text.trim();

    text.split('%').skip(1).all(starts_with_hex_pair)
        && text.matches('#').count() < 2
        && !text.contains(['[', ']'])
        && uri_scheme(text).is_none_or(is_scheme)
        && uri_port(text).is_none_or(|port| port.parse::<u16>().is_ok())
}

/// Returns whether `text` starts with the two digits that must follow a `%`.
fn starts_with_hex_pair(text: &str) -> bool {
    text.as_bytes().get(..2).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
}

/// Returns what stands where a URI has its scheme, or `None` for a relative URI.
fn uri_scheme(uri: &str) -> Option<&str> {
    let first_segment = uri.split(['/', '?', '#']).next()?;
    let (scheme, _) = first_segment.split_once(':')?;
    Some(scheme)
}

/// Returns whether `text` has the form of a URI scheme, such as `https` or `svn+ssh`.
fn is_scheme(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.chars().all(|next| next.is_ascii_alphanumeric() || "+-.".contains(next))
}

/// Returns what follows the colon after a URI's host, if there is such a colon.
fn uri_port(uri: &str) -> Option<&str> {
    let (_, after_scheme) = uri.split_once("://")?;
    let authority = after_scheme.split(['/', '?', '#']).next()?;
    let host_and_port = authority.rsplit('@').next()?;
    let (_, port) = host_and_port.split_once(':')?;
    Some(port)
}
