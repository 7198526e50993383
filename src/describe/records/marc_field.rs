//! One data field of a MARC 21 record, and the MODS titles, names and subjects that it can become.

use crate::describe::mods::{self, element};
use crate::object::{Element, Node, nfc};

/// Stands in place of a list of subfield codes for all codes that are letters. The digits are for
/// control data.
pub const ALL_LETTERS: &str = "";

/// One of the two indicators of a field, whose meanings depend on its tag.
#[derive(Clone, Copy)]
pub enum Indicator {
    /// The attribute `ind1`.
    First,
    /// The attribute `ind2`.
    Second,
}

/// A `datafield` of MARCXML.
///
/// Its methods take a list of subfield codes as one string, so that `"ab"` means $a and $b.
pub struct DataField<'a> {
    /// The field's tag, such as `245`. An 880, which repeats a field in another script, has the tag
    /// of that field.
    pub tag: &'a str,
    /// The `datafield` element.
    element: &'a Element,
}

impl<'a> DataField<'a> {
    /// Wraps a `datafield` element.
    pub fn new(element: &'a Element) -> Self {
        let tag = element.get("tag").filter(|tag| *tag != "880").or_else(|| linked_tag(element));
        Self { tag: tag.unwrap_or_default(), element }
    }

    /// Returns the value of an indicator, or an empty string if it is missing.
    pub fn indicator(&self, indicator: Indicator) -> &str {
        let attribute = match indicator {
            Indicator::First => "ind1",
            Indicator::Second => "ind2",
        };
        self.element.get(attribute).unwrap_or_default()
    }

    /// Returns the code and the text of each subfield that has one of `codes`, in the field's
    /// order.
    pub fn subfields(&self, codes: &'a str) -> impl Iterator<Item = (&'a str, String)> + use<'a> {
        self.element.children("subfield").filter_map(move |subfield| {
            let code = subfield.get("code").filter(|code| is_among(code, codes))?;
            Some((code, nfc(&subfield.text())))
        })
    }

    /// Returns the text of those subfields, joined by spaces.
    pub fn text(&self, codes: &'a str) -> String {
        self.subfields(codes).map(|(_, text)| text).collect::<Vec<_>>().join(" ")
    }

    /// Returns the text of those subfields, joined by spaces and without closing punctuation.
    pub fn trimmed_text(&self, codes: &'a str) -> String {
        trim_punctuation(&self.text(codes)).to_owned()
    }

    /// Returns the field as a `titleInfo` with that `type`.
    ///
    /// `nonfiling` is the indicator that counts the characters of a leading article, if the field
    /// has such an indicator.
    pub fn to_title(&self, title_type: Option<&str>, nonfiling: Option<Indicator>) -> Element {
        let whole = self.trimmed_text("afgklmors");
        let article_chars =
            nonfiling.and_then(|indicator| self.indicator(indicator).parse().ok()).unwrap_or(0);
        let article_end = whole.char_indices().nth(article_chars).map_or(0, |(offset, _)| offset);
        let (article, title) = whole.split_at(article_end);

        let pieces = [
            ("nonSort", article.to_owned()),
            ("title", title.to_owned()),
            ("subTitle", self.trimmed_text("b")),
            ("partNumber", self.trimmed_text("n")),
            ("partName", self.trimmed_text("p")),
        ];
        let children = pieces
            .into_iter()
            .filter(|(_, text)| !text.is_empty())
            .map(|(local, text)| element(local).with_text(text));
        element("titleInfo").with_some("type", title_type).with_children(children)
    }

    /// Returns the title of the work that a name field cites after the name, if it has a $t.
    pub fn work_title(&self) -> Option<Element> {
        if self.text("t").is_empty() {
            return None;
        }
        Some(mods::title_info(&self.trimmed_text("tmnpr")))
    }

    /// Returns the field as a `name` with its roles. The last two digits of the tag tell the kind
    /// of name.
    pub fn to_name(&self) -> Element {
        let (name_type, parts) = match &self.tag[1..] {
            "00" => {
                let parts = vec![
                    name_part(None, &self.trimmed_text("abq")),
                    name_part(Some("termsOfAddress"), &self.trimmed_text("c")),
                    name_part(Some("date"), &self.trimmed_text("d")),
                ];
                (Some("personal"), parts)
            }
            "10" => {
                let units = self.subfields("ab");
                let parts = units.map(|(_, text)| name_part(None, trim_punctuation(&text)));
                (Some("corporate"), parts.collect())
            }
            "11" => (Some("conference"), vec![name_part(None, &self.trimmed_text("acdenq"))]),
            _ => (None, vec![name_part(None, &self.trimmed_text("a"))]),
        };

        // A role is often given twice: as a word, and as a code in $4.
        let role_codes = if name_type == Some("conference") { "j4" } else { "e4" };
        let mut roles: Vec<_> = self
            .subfields(role_codes)
            .map(|(_, role)| mods::role_terms(trim_punctuation(&role)))
            .collect();
        roles.dedup();

        element("name")
            .with_some("type", name_type)
            .with_children(parts.into_iter().flatten())
            .with_children(roles.into_iter().map(|terms| element("role").with_children(terms)))
    }

    /// Returns a 6XX field as a `subject`: its main heading, and then its subdivisions.
    pub fn to_subject(&self) -> Element {
        let heading = match self.tag {
            "600" | "610" | "611" => {
                [self.to_name()].into_iter().chain(self.work_title()).collect()
            }
            "630" => vec![self.to_title(None, None)],
            "648" => vec![element("temporal").with_text(self.trimmed_text("a"))],
            "651" => vec![element("geographic").with_text(self.trimmed_text("a"))],
            "656" => vec![element("occupation").with_text(self.trimmed_text("a"))],
            _ => self
                .subfields("ab")
                .map(|(_, text)| element("topic").with_text(trim_punctuation(&text)))
                .collect(),
        };

        let subdivisions = self.subfields("vxyz").map(|(code, text)| {
            let local = match code {
                "v" => "genre",
                "y" => "temporal",
                "z" => "geographic",
                _ => "topic",
            };
            element(local).with_text(trim_punctuation(&text))
        });

        element("subject")
            .with_some("authority", self.subject_authority())
            .with_children(heading)
            .with_children(subdivisions)
    }

    /// Returns a 662 or a 752 as a `subject` with places from the largest to the smallest.
    pub fn to_place_subject(&self) -> Element {
        let places = self.subfields("abcdf").map(|(code, text)| {
            let level = match code {
                "a" => "country",
                "b" => "state",
                "c" => "county",
                "d" => "city",
                _ => "citySection",
            };
            element(level).with_text(trim_punctuation(&text))
        });
        element("subject").with_child(element("hierarchicalGeographic").with_children(places))
    }

    /// Returns the vocabulary of a subject field, which its second indicator or else its $2 names.
    fn subject_authority(&self) -> Option<String> {
        let by_indicator = match self.indicator(Indicator::Second) {
            // In this field for uncontrolled terms, the indicator tells the kind of term.
            _ if self.tag == "653" => None,
            "0" => Some("lcsh"),
            "1" => Some("lcshac"),
            "2" => Some("mesh"),
            _ => None,
        };
        by_indicator.map(str::to_owned).or_else(|| self.subfields("2").next().map(|(_, name)| name))
    }
}

/// Removes the punctuation that leads on to the next subfield. The full stop of an initial, a short
/// abbreviation or an ellipsis stays.
pub fn trim_punctuation(text: &str) -> &str {
    let text = text.trim_end_matches([' ', ':', ';', '/', ',', '=']);
    let Some(before_stop) = text.strip_suffix('.') else { return text };

    let last_word_len = before_stop.chars().rev().take_while(|last| last.is_alphabetic()).count();
    let keeps_stop = before_stop.ends_with('.') || (1..=2).contains(&last_word_len);
    if keeps_stop { text } else { before_stop }
}

/// Returns the tag that a field's $6 starts with, such as `245` in `245-01`.
fn linked_tag(field: &Element) -> Option<&str> {
    let link = field.children("subfield").find(|subfield| subfield.get("code") == Some("6"))?;
    let [Node::Text(text)] = &link.nodes[..] else { return None };
    text.get(..3)
}

/// Returns whether a subfield's code is one of `codes`.
fn is_among(code: &str, codes: &str) -> bool {
    match code.as_bytes() {
        [letter] if codes == ALL_LETTERS => letter.is_ascii_lowercase(),
        [_] => codes.contains(code),
        _ => false,
    }
}

/// Returns a `namePart` with that `type`, or `None` if the text is empty.
fn name_part(part_type: Option<&str>, text: &str) -> Option<Element> {
    if text.is_empty() {
        return None;
    }
    Some(element("namePart").with_some("type", part_type).with_text(text))
}
