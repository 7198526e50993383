//! Turns a MARC 21 bibliographic record into MODS, after the Library of Congress's mapping.
//!
//! Local fields and those marked private are left out. The package keeps the whole MARC record.

use std::ops::Range;

use super::marc_field::Indicator::{First, Second};
use super::marc_field::{ALL_LETTERS, DataField, trim_punctuation};
use crate::describe::mods::{self, ModsPath, element};
use crate::describe::values::date;
use crate::describe::values::language::Language;
use crate::describe::values::rights::Rights;
use crate::object::{Element, Node};

/// The fields that become plain text. Each row has the tags, the subfield codes, and the MODS path
/// for their text.
const PLAIN_FIELDS: [(&str, &str, &str); 46] = [
    ("010", "a", "identifier[@type='lccn']"),
    ("020", "a", "identifier[@type='isbn']"),
    ("022", "a", "identifier[@type='issn']"),
    ("024", "a", "identifier[@type='standard number']"),
    ("028", "ba", "identifier[@type='music publisher']"),
    ("035", "a", "identifier[@type='system number']"),
    ("040", "a", "recordInfo/recordContentSource"),
    ("050 090", "ab", "classification[@authority='lcc']"),
    ("082", "a", "classification[@authority='ddc']"),
    ("245", "c", "note[@type='statement of responsibility']"),
    ("245", "h", "physicalDescription/form[@authority='gmd']"),
    ("250", "ab", "originInfo/edition"),
    ("255", "a", "subject/cartographics/scale"),
    ("255", "c", "subject/cartographics/coordinates"),
    ("300", "abce", "physicalDescription/extent"),
    ("310", "ab", "originInfo/frequency"),
    ("338 340", "a", "physicalDescription/form"),
    ("351", ALL_LETTERS, "note[@type='arrangement']"),
    ("382", "abdp", "note[@type='medium of performance']"),
    ("383 384", ALL_LETTERS, "note[@type='musical work']"),
    ("362", ALL_LETTERS, "note[@type='date/sequential designation']"),
    ("440 490 830", "anpv", "relatedItem[@type='series']/titleInfo/title"),
    ("502", ALL_LETTERS, "note[@type='thesis']"),
    ("504", ALL_LETTERS, "note[@type='bibliography']"),
    ("505", ALL_LETTERS, "tableOfContents"),
    ("506", ALL_LETTERS, "note[@type='restriction']"),
    ("508", ALL_LETTERS, "note[@type='creation/production credits']"),
    ("511", ALL_LETTERS, "note[@type='performers']"),
    ("518", ALL_LETTERS, "note[@type='venue']"),
    ("520", "ab", "abstract"),
    ("521", "a", "targetAudience"),
    ("524", ALL_LETTERS, "note[@type='preferred citation']"),
    ("530", ALL_LETTERS, "note[@type='additional physical form']"),
    ("540", ALL_LETTERS, "accessCondition[@type='use and reproduction']"),
    ("545", ALL_LETTERS, "note[@type='biographical/historical']"),
    ("546", ALL_LETTERS, "note[@type='language']"),
    ("561", ALL_LETTERS, "note[@type='ownership']"),
    ("655", "a", "genre"),
    ("765 767 775", "at", "relatedItem[@type='otherVersion']/titleInfo/title"),
    ("773", "atg", "relatedItem[@type='host']/titleInfo/title"),
    ("776", "at", "relatedItem[@type='otherFormat']/titleInfo/title"),
    ("780", "at", "relatedItem[@type='preceding']/titleInfo/title"),
    ("785", "at", "relatedItem[@type='succeeding']/titleInfo/title"),
    ("770 772 774 777 787", "at", "relatedItem/titleInfo/title"),
    ("852", "abe", "location/physicalLocation"),
    ("852", "hij", "location/shelfLocator"),
];

/// The starts of the tags of notes for staff: acquisition, copyright research, actions and local
/// notes.
const PRIVATE_NOTES: [&str; 4] = ["541", "542", "583", "59"];

/// Where the leader has the type of the record.
const LEADER_RECORD_TYPE: Range<usize> = 6..7;
/// Where field 008 has the first of its two years.
const FIXED_YEAR: Range<usize> = 7..11;
/// Where field 008 has the code of the language.
const FIXED_LANGUAGE: Range<usize> = 35..38;

/// Returns the MODS for a MARCXML `record`.
pub fn to_mods(marc: &Element) -> Element {
    let mut fields: Vec<DataField<'_>> = marc.children("datafield").map(DataField::new).collect();
    // The title comes first.
    fields.sort_by_key(|field| field.tag != "245");

    let mut record = mods::empty();
    for field in &fields {
        let is_private_provenance = field.tag == "561" && field.indicator(First) == "0";
        if !is_private_provenance {
            add_plain_text(&mut record, field);
            add_structured(&mut record, field);
        }
    }

    let fixed_data = control_field(marc, "008");
    add_languages(&mut record, &fixed_data, &fields);

    // The coded year stands in if no other date could be read.
    if let Some(year) = fixed_data.get(FIXED_YEAR)
        && mods::dates(&record).iter().all(|(_, edtf)| edtf.is_none())
        && date::parse(year, None).is_some()
    {
        add_date(&mut record, "originInfo/dateIssued", year);
    }

    let leader = marc.find("leader").map(Element::raw_text).unwrap_or_default();
    let record_type = leader.get(LEADER_RECORD_TYPE).unwrap_or_default();
    mods::put(&mut record, "typeOfResource", resource_type(record_type));
    mods::put(&mut record, "recordInfo/recordIdentifier", control_field(marc, "001").trim());

    mods::finish(&mut record);
    record
}

/// Returns the text of a control field with its spaces, or an empty string if the record has none.
fn control_field(marc: &Element, tag: &str) -> String {
    let field = marc.children("controlfield").find(|field| field.get("tag") == Some(tag));
    field.map(|field| field.raw_text().into_owned()).unwrap_or_default()
}

/// Adds what [`PLAIN_FIELDS`] says for a field. A 5XX that is not listed there becomes a plain
/// note, unless it is for staff.
fn add_plain_text(record: &mut Element, field: &DataField<'_>) {
    let is_note = field.tag.starts_with('5');
    let mut is_listed = false;

    for (tags, codes, path) in PLAIN_FIELDS {
        if tags.split(' ').any(|tag| tag == field.tag) {
            is_listed = true;
            // A note is prose, and keeps its full stop.
            let text = if is_note { field.text(codes) } else { field.trimmed_text(codes) };
            mods::put(record, path, &text);
        }
    }

    if is_note && !is_listed && !PRIVATE_NOTES.iter().any(|tag| field.tag.starts_with(tag)) {
        mods::put(record, "note", &field.text(ALL_LETTERS));
    }
}

/// Adds a field that becomes more than plain text, such as a title, a name or a subject.
fn add_structured(record: &mut Element, field: &DataField<'_>) {
    match field.tag {
        "245" => record.push(field.to_title(None, Some(Second))),
        "130" | "730" => record.push(field.to_title(Some("uniform"), Some(First))),
        "240" => record.push(field.to_title(Some("uniform"), Some(Second))),
        "210" => record.push(field.to_title(Some("abbreviated"), None)),
        "242" => record.push(field.to_title(Some("translated"), Some(Second))),
        "246" | "740" => record.push(field.to_title(Some("alternative"), None)),
        "100" | "110" | "111" => record.push(field.to_name().with("usage", "primary")),
        "700" | "710" | "711" => record.push(added_entry(field)),
        "720" => record.push(field.to_name()),
        "260" | "264" => add_imprint(record, field),
        // The indicator says that restrictions apply, and the words need not say which.
        "506" if field.indicator(First) == "1" => {
            let path = "accessCondition[@type='restriction on access']";
            mods::put(record, path, &field.trimmed_text("af"));
        }
        "540" => {
            let cited = Rights::cited_in(&field.text(ALL_LETTERS));
            record.nodes.extend(cited.map(mods::rights_condition).map(Node::Element));
        }
        "600" | "610" | "611" | "630" | "648" | "650" | "651" | "653" | "656" => {
            record.push(field.to_subject());
        }
        "662" | "752" => record.push(field.to_place_subject()),
        "856" => {
            for (_, address) in field.subfields("u") {
                mods::put(record, "location/url", &address);
            }
        }
        _ => {}
    }
}

/// Returns a 700, 710 or 711 as a name, or as a related item if it also has the title of a work.
fn added_entry(field: &DataField<'_>) -> Element {
    let Some(title) = field.work_title() else { return field.to_name() };

    let mut work = element("relatedItem");
    // This marks an analytical entry: the item contains the work.
    if field.indicator(Second) == "2" {
        work.set("type", "constituent");
    }
    work.with_child(title).with_child(field.to_name())
}

/// Adds the places, publishers and dates of a 260 or a 264. The second indicator tells the kind of
/// date.
fn add_imprint(record: &mut Element, field: &DataField<'_>) {
    for (code, text) in field.subfields("abc") {
        let text = trim_punctuation(&text);
        match (code, field.indicator(Second)) {
            ("a", _) => mods::put(record, "originInfo/place/placeTerm[@type='text']", text),
            ("b", _) => mods::put(record, "originInfo/publisher", text),
            (_, "0") => add_date(record, "originInfo/dateCreated", text),
            (_, "4") => add_date(record, "originInfo/copyrightDate", text),
            _ => add_date(record, "originInfo/dateIssued", text),
        }
    }
}

/// Adds the languages from the text of field 008 and from the 041 fields, each code once.
fn add_languages(record: &mut Element, fixed_data: &str, fields: &[DataField<'_>]) {
    let mut codes = Vec::new();
    codes.extend(fixed_data.get(FIXED_LANGUAGE).map(str::to_owned));
    for field in fields.iter().filter(|field| field.tag == "041") {
        codes.extend(field.subfields("ad").map(|(_, code)| code));
    }

    for (index, code) in codes.iter().enumerate() {
        if !codes[..index].contains(code)
            && let Some(language) = Language::parse(code)
        {
            record.push(element("language").with_children(mods::language_terms(language)));
        }
    }
}

/// Adds a date at `path`, with its standard forms if it can be read.
fn add_date(record: &mut Element, path: &str, text: &str) {
    let Ok(path) = path.parse::<ModsPath>() else { return };

    let typed = path.leaf_with(text);
    let forms = match date::parse(text, None) {
        Some(date) => mods::date_forms(typed, &date),
        None => vec![typed],
    };
    path.add(record, forms);
}

/// Returns the `typeOfResource` for the leader's type of record, or an empty string for an unknown
/// code.
fn resource_type(code: &str) -> &'static str {
    match code {
        "a" | "t" => "text",
        "c" | "d" => "notated music",
        "e" | "f" => "cartographic",
        "g" => "moving image",
        "i" => "sound recording-nonmusical",
        "j" => "sound recording-musical",
        "k" => "still image",
        "m" => "software, multimedia",
        "o" | "p" => "mixed material",
        "r" => "three dimensional object",
        _ => "",
    }
}
