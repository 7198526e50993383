//! MARC 21 bibliographic records as MODS, after the Library of Congress's mapping. Local fields and
//! those marked private are left out; the package keeps the whole record.

use crate::describe::mods::{self, element};
use crate::describe::values::date;
use crate::describe::values::language::Language;
use crate::describe::values::rights::Rights;
use crate::object::{Element, Node};

/// The tags, the subfields, and where their text goes. An empty list is all that have a letter.
const PLAIN: [(&str, &str, &str); 46] = [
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
    ("351", "", "note[@type='arrangement']"),
    ("382", "abdp", "note[@type='medium of performance']"),
    ("383 384", "", "note[@type='musical work']"),
    ("362", "", "note[@type='date/sequential designation']"),
    ("440 490 830", "anpv", "relatedItem[@type='series']/titleInfo/title"),
    ("502", "", "note[@type='thesis']"),
    ("504", "", "note[@type='bibliography']"),
    ("505", "", "tableOfContents"),
    ("506", "", "note[@type='restriction']"),
    ("508", "", "note[@type='creation/production credits']"),
    ("511", "", "note[@type='performers']"),
    ("518", "", "note[@type='venue']"),
    ("520", "ab", "abstract"),
    ("521", "a", "targetAudience"),
    ("524", "", "note[@type='preferred citation']"),
    ("530", "", "note[@type='additional physical form']"),
    ("540", "", "accessCondition[@type='use and reproduction']"),
    ("545", "", "note[@type='biographical/historical']"),
    ("546", "", "note[@type='language']"),
    ("561", "", "note[@type='ownership']"),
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
/// Notes for staff: acquisition, copyright research, actions and local ones.
const PRIVATE_NOTES: [&str; 4] = ["541", "542", "583", "59"];

pub fn to_mods(marc: &Element) -> Element {
    let control = |tag| {
        marc.children("controlfield")
            .find(|field| field.get("tag") == Some(tag))
            .map(|field| field.raw_text().into_owned())
            .unwrap_or_default()
    };
    let (mut record, fixed) = (mods::empty(), control("008"));
    let mut fields: Vec<Field<'_>> = marc.children("datafield").map(Field::new).collect();
    fields.sort_by_key(|field| field.tag != "245");
    for field in fields.iter().filter(|field| field.tag != "561" || field.indicator(1) != "0") {
        let mut plain = PLAIN
            .iter()
            .filter(|(tags, ..)| tags.split(' ').any(|tag| tag == field.tag))
            .peekable();
        if plain.peek().is_none()
            && field.tag.starts_with('5')
            && !PRIVATE_NOTES.iter().any(|tag| field.tag.starts_with(tag))
        {
            mods::put(&mut record, "note", &field.text(""));
        }
        plain.for_each(|(_, codes, path)| {
            mods::put(
                &mut record,
                path,
                &if field.tag.starts_with('5') { field.text(codes) } else { field.trimmed(codes) },
            );
        });
        add_structured(&mut record, field);
    }
    let mut languages: Vec<String> = fixed.get(35..38).map(str::to_owned).into_iter().collect();
    languages.extend(
        fields
            .iter()
            .filter(|field| field.tag == "041")
            .flat_map(|field| field.each("ad"))
            .map(|(_, code)| code),
    );
    let languages = languages
        .iter()
        .enumerate()
        .filter(|(index, code)| !languages[..*index].contains(code))
        .filter_map(|(_, code)| Language::parse(code));
    record = record.with_children(
        languages.map(|language| element("language").with_children(mods::language_terms(language))),
    );
    if let Some(year) = fixed.get(7..11).filter(|year| {
        mods::dates(&record).iter().all(|(_, edtf)| edtf.is_none())
            && date::parse(year, None).is_some()
    }) {
        add_date(&mut record, "originInfo/dateIssued", year);
    }
    let leader = marc.find("leader").map(Element::raw_text).unwrap_or_default();
    mods::put(&mut record, "typeOfResource", resource_type(leader.get(6..7).unwrap_or_default()));
    mods::put(&mut record, "recordInfo/recordIdentifier", control("001").trim());
    mods::finish(&mut record);
    record
}

fn add_structured(record: &mut Element, field: &Field<'_>) {
    match field.tag {
        "245" => record.push(field.title(None, 2)),
        "130" | "730" => record.push(field.title(Some("uniform"), 1)),
        "240" => record.push(field.title(Some("uniform"), 2)),
        "210" => record.push(field.title(Some("abbreviated"), 0)),
        "242" => record.push(field.title(Some("translated"), 2)),
        "246" | "740" => record.push(field.title(Some("alternative"), 0)),
        "700" | "710" | "711" if !field.text("t").is_empty() => {
            let work = element("relatedItem")
                .with_some("type", (field.indicator(2) == "2").then_some("constituent"));
            record.push(
                work.with_child(mods::title_info(&field.trimmed("tmnpr"))).with_child(field.name()),
            );
        }
        "100" | "110" | "111" => record.push(field.name().with("usage", "primary")),
        "700" | "710" | "711" | "720" => record.push(field.name()),
        "260" | "264" => {
            for (code, text) in field.each("abc") {
                match (code, field.indicator(2)) {
                    ("a", _) => {
                        mods::put(record, "originInfo/place/placeTerm[@type='text']", trim(&text));
                    }
                    ("b", _) => mods::put(record, "originInfo/publisher", trim(&text)),
                    (_, "0") => add_date(record, "originInfo/dateCreated", trim(&text)),
                    (_, "4") => add_date(record, "originInfo/copyrightDate", trim(&text)),
                    _ => add_date(record, "originInfo/dateIssued", trim(&text)),
                }
            }
        }
        // The indicator says that restrictions apply, and the words need not say which.
        "506" if field.indicator(1) == "1" => mods::put(
            record,
            "accessCondition[@type='restriction on access']",
            &field.trimmed("af"),
        ),
        "540" => record.nodes.extend(
            Rights::cited_in(&field.text("")).map(mods::rights_condition).map(Node::Element),
        ),
        "600" | "610" | "611" | "630" | "648" | "650" | "651" | "653" | "656" => {
            record.push(field.subject());
        }
        "662" | "752" => {
            let levels = [
                ("a", "country"),
                ("b", "state"),
                ("c", "county"),
                ("d", "city"),
                ("f", "citySection"),
            ];
            let places = field.each("abcdf").filter_map(|(code, text)| {
                Some(
                    element(levels.iter().find(|(known, _)| *known == code)?.1)
                        .with_text(trim(&text)),
                )
            });
            record.push(
                element("subject")
                    .with_child(element("hierarchicalGeographic").with_children(places)),
            );
        }
        "856" => {
            field.each("u").for_each(|(_, address)| mods::put(record, "location/url", &address));
        }
        _ => {}
    }
}

fn add_date(record: &mut Element, path: &str, text: &str) {
    if let Ok(path) = path.parse::<mods::ModsPath>() {
        let typed = path.filled(text);
        path.add(
            record,
            date::parse(text, None)
                .map_or_else(|| vec![typed.clone()], |date| mods::dated(typed.clone(), &date)),
        );
    }
}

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

struct Field<'a> {
    /// For a field in another script, the tag of the one that it goes with.
    tag: &'a str,
    element: &'a Element,
}

impl<'a> Field<'a> {
    fn new(element: &'a Element) -> Self {
        let link = element
            .children("subfield")
            .find(|subfield| subfield.get("code") == Some("6"))
            .and_then(|link| match &link.nodes[..] {
                [Node::Text(text)] => text.get(..3),
                _ => None,
            });
        Self {
            tag: element.get("tag").filter(|tag| *tag != "880").or(link).unwrap_or_default(),
            element,
        }
    }

    fn indicator(&self, number: usize) -> &str {
        self.element.get(["", "ind1", "ind2"][number]).unwrap_or_default()
    }

    fn each(&self, codes: &'a str) -> impl Iterator<Item = (&'a str, String)> + use<'a> {
        let is_wanted = move |code: &&str| {
            code.len() == 1
                && if codes.is_empty() {
                    code.bytes().all(|byte| byte.is_ascii_lowercase())
                } else {
                    codes.contains(code)
                }
        };
        self.element.children("subfield").filter_map(move |subfield| {
            Some((subfield.get("code").filter(is_wanted)?, crate::object::nfc(&subfield.text())))
        })
    }

    fn text(&self, codes: &'a str) -> String {
        self.each(codes).map(|(_, text)| text).collect::<Vec<_>>().join(" ")
    }

    fn trimmed(&self, codes: &'a str) -> String {
        trim(&self.text(codes)).to_owned()
    }

    /// `skipped` is the indicator that counts the characters of the article, or 0.
    fn title(&self, kind: Option<&str>, skipped: usize) -> Element {
        let whole = self.trimmed("afgklmors");
        let length = self
            .indicator(skipped)
            .parse()
            .ok()
            .filter(|length| *length > 0)
            .and_then(|length| whole.char_indices().nth(length))
            .map_or(0, |(at, _)| at);
        let pieces = [
            ("nonSort", whole[..length].to_owned()),
            ("title", whole[length..].to_owned()),
            ("subTitle", self.trimmed("b")),
            ("partNumber", self.trimmed("n")),
            ("partName", self.trimmed("p")),
        ];
        element("titleInfo").with_some("type", kind).with_children(
            pieces
                .into_iter()
                .filter(|(_, text)| !text.is_empty())
                .map(|(local, text)| element(local).with_text(text)),
        )
    }

    fn name(&self) -> Element {
        let part = |kind: Option<&str>, text: String| {
            (!text.is_empty()).then(|| element("namePart").with_some("type", kind).with_text(text))
        };
        let (kind, parts) = match &self.tag[1..] {
            "00" => (
                Some("personal"),
                vec![
                    part(None, self.trimmed("abq")),
                    part(Some("termsOfAddress"), self.trimmed("c")),
                    part(Some("date"), self.trimmed("d")),
                ],
            ),
            "10" => (
                Some("corporate"),
                self.each("ab").map(|(_, text)| part(None, trim(&text).to_owned())).collect(),
            ),
            "11" => (Some("conference"), vec![part(None, self.trimmed("acdenq"))]),
            _ => (None, vec![part(None, self.trimmed("a"))]),
        };
        let mut roles: Vec<_> = self
            .each(if kind == Some("conference") { "j4" } else { "e4" })
            .map(|(_, role)| mods::role_terms(trim(&role)))
            .collect();
        roles.dedup();
        element("name")
            .with_some("type", kind)
            .with_children(parts.into_iter().flatten())
            .with_children(roles.into_iter().map(|terms| element("role").with_children(terms)))
    }

    fn subject(&self) -> Element {
        let authority = [("0", "lcsh"), ("1", "lcshac"), ("2", "mesh")]
            .into_iter()
            .find(|(code, _)| self.indicator(2) == *code && self.tag != "653")
            .map(|(_, name)| name.to_owned());
        let subject = element("subject")
            .with_some("authority", authority.or(self.each("2").next().map(|(_, name)| name)));
        let term = |local, codes| element(local).with_text(self.trimmed(codes));
        let heads = match self.tag {
            "600" | "610" | "611" => [self.name()]
                .into_iter()
                .chain(
                    Some(self.trimmed("tmnpr"))
                        .filter(|_| !self.text("t").is_empty())
                        .map(|title| mods::title_info(&title)),
                )
                .collect(),
            "630" => vec![self.title(None, 0)],
            "648" => vec![term("temporal", "a")],
            "651" => vec![term("geographic", "a")],
            "656" => vec![term("occupation", "a")],
            _ => self.each("ab").map(|(_, text)| element("topic").with_text(trim(&text))).collect(),
        };
        let local = |code| {
            [("v", "genre"), ("y", "temporal"), ("z", "geographic")]
                .into_iter()
                .find(|(known, _)| *known == code)
                .map_or("topic", |(_, local)| local)
        };
        subject.with_children(heads).with_children(
            self.each("vxyz").map(|(code, text)| element(local(code)).with_text(trim(&text))),
        )
    }
}

/// Without the punctuation that leads on to the next subfield. The stop of an initial, a short
/// abbreviation or an ellipsis stays.
fn trim(text: &str) -> &str {
    let text = text.trim_end_matches([' ', ':', ';', '/', ',', '=']);
    let is_abbreviation = |rest: &str| {
        rest.ends_with('.')
            || (1..=2).contains(&rest.chars().rev().take_while(|last| last.is_alphabetic()).count())
    };
    text.strip_suffix('.').filter(|rest| !is_abbreviation(rest)).unwrap_or(text)
}
