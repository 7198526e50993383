//! Turns one value into MODS elements, as the kind of its field demands.
//!
//! A leaf is an element at the end of the field's path. Most values make one, but a date or a
//! language makes one for each of its forms.

use super::values::Value;
use crate::describe::audit;
use crate::describe::mods::{self, ModsPath};
use crate::describe::profile::{Kind, Use, conventions};
use crate::describe::values::date::{self, Date};
use crate::describe::values::language::Language;
use crate::describe::values::resource_type::ResourceType;
use crate::describe::values::rights::Rights;
use crate::describe::values::{access, flag, is_web_url, media_type};
use crate::finding::{Code, Finding};
use crate::object::{Element, FieldDisplay, Level};
use crate::xml::ns;

/// Islandora's prefixes for the kinds of names, each with the `type` that MODS gives such a name.
const NAME_TYPES: [(&str, &str); 3] =
    [("person:", "personal"), ("corporate_body:", "corporate"), ("family:", "family")];

/// Pieces of text which suggest that a standard rights statement or licence is meant.
const STANDARD_RIGHTS_SIGNS: [&str; 4] =
    ["rightsstatements.org", "creativecommons.org", "CC BY", "CC-BY"];

/// Rights text of this many bytes or more is prose, which may mention a licence without naming one.
const MIN_RIGHTS_PROSE_LEN: usize = 120;

/// Whether another column of the row makes its dates approximate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// Each date is as exact as its text says.
    AsTyped,
    /// Each date is approximate, whatever its text says.
    Approximate,
}

/// The elements that one value adds to a record.
#[derive(Default)]
pub struct ValueElements {
    /// The elements for the end of the field's path.
    pub leaves: Vec<Element>,
    /// Holds attributes and children for the element at the start of the path, such as a name's
    /// type and role.
    pub for_first_step: Element,
    /// Further children for the record itself, such as a note for a value that does not fit its
    /// path.
    pub top_level: Vec<Element>,
}

/// Builds the elements for a value whose field has `path`. The first of them is given `display`.
pub fn build(
    value: &Value<'_>,
    path: &ModsPath,
    display: &FieldDisplay,
    precision: Precision,
    findings: &mut Vec<Finding>,
) -> ValueElements {
    let mut builder = LeafBuilder { value, path, findings, elements: ValueElements::default() };
    let leaves =
        builder.leaves_by_kind(precision).unwrap_or_else(|| builder.text_leaves(&value.text));
    let mut elements = ValueElements { leaves, ..builder.elements };

    if let Some(first) = elements.leaves.first_mut().or(elements.top_level.first_mut()) {
        first.set_display(display.clone());
    }
    if value.field.is_unsearched() {
        for element in elements.leaves.iter_mut().chain(&mut elements.top_level) {
            element.leave_unsearched();
        }
    }
    elements
}

/// The state of building the elements for a value.
///
/// Its methods return the leaves. Where they return an `Option`, `None` means that the value is to
/// stand as it was typed.
struct LeafBuilder<'a> {
    /// The value to build elements for.
    value: &'a Value<'a>,
    /// The path of the value's field.
    path: &'a ModsPath,
    /// Where findings about the value go.
    findings: &'a mut Vec<Finding>,
    /// The elements so far, apart from the leaves.
    elements: ValueElements,
}

impl LeafBuilder<'_> {
    /// Reads the value as the kind of its field demands, and returns its leaves.
    fn leaves_by_kind(&mut self, precision: Precision) -> Option<Vec<Element>> {
        let text = &*self.value.text;

        match self.value.field.kind {
            Kind::Date | Kind::ExactDate | Kind::Year => Some(self.date_leaves(precision)),
            Kind::SortDate => self.sort_date_leaves(),
            Kind::MarcDate if is_yymmdd(text) => {
                Some(vec![self.path.leaf_with(text).with("encoding", "marc")])
            }
            Kind::Language => self.language_leaves(),
            Kind::Type => self.resource_type_leaves(),
            Kind::MediaType => self.media_type_leaves(),
            Kind::Url if !is_web_url(text) => {
                self.warn_is_not("a web address", "Write all of it, from https://.");
                None
            }
            Kind::PlainIdentifier if !is_plain_identifier(text) => {
                self.warn_is_not("a plain identifier", "Use letters, digits, - and _ alone.");
                None
            }
            Kind::Hierarchy if self.path.leaf_name() == "country" => Some(place_hierarchy(text)),
            // The folders of a source must not be published.
            _ if names_local_file(self.value) => {
                let file_name = text.rsplit(['/', '\\']).next()?;
                Some(self.text_leaves(file_name))
            }
            Kind::Name => self.islandora_name_leaves(),
            Kind::Rights | Kind::RightsUri => self.rights_leaves(),
            // "Yes" says no more than the default does, so it must not loosen that.
            Kind::Public if flag(text) == Some(true) => Some(Vec::new()),
            Kind::Public if flag(text) == Some(false) => {
                Some(self.text_leaves(Level::Private.name()))
            }
            Kind::Access | Kind::Embargo | Kind::Public => Some(self.access_leaves()),
            _ => None,
        }
    }

    /// Returns one leaf that holds `text`. Text that the schema does not allow at the path goes
    /// into a note, and gives no leaf.
    fn text_leaves(&mut self, text: &str) -> Vec<Element> {
        if let Some(text) = self.path.fit(text) {
            return vec![self.path.leaf_with(&text)];
        }

        // Web addresses and terms have checks and warnings elsewhere.
        if self.value.field.kind != Kind::Url && self.value.field.terms.is_empty() {
            self.warn_is_not(
                &format!("a value that MODS allows as {}", self.path.leaf_name()),
                "It is kept as a note. Correct it to have it in its place.",
            );
        }
        let note = mods::element("note").with("displayLabel", self.value.label).with_text(text);
        self.elements.top_level.push(note);
        Vec::new()
    }

    /// Returns the date as it was typed, followed by its standard forms if it can be read.
    fn date_leaves(&mut self, precision: Precision) -> Vec<Element> {
        let text = &*self.value.text;
        let Some(mut date) = self.parse_date(text) else {
            // The path's attributes must not claim a standard form for this text.
            let mut typed = self.path.leaf_with(text);
            typed
                .attributes
                .retain(|(name, _)| name.local != "encoding" && name.local != "keyDate");
            return vec![typed];
        };

        if self.value.field.kind == Kind::Year && date.edtf.parse::<i32>().is_err() {
            self.warn_is_not("a year alone", "Write it like 1995.");
        }
        if precision == Precision::Approximate
            && date.edtf.ends_with(|last: char| last.is_ascii_digit())
        {
            date.edtf.push('~');
        }

        // The dates of a name or a record have no room for a second form, so they take the standard
        // one.
        let takes_edtf = self.value.field.kind == Kind::ExactDate
            && matches!(self.path.leaf_name(), "namePart" | "recordChangeDate")
            && date.doubt.is_none();
        let leaf = self.path.leaf_with(if takes_edtf { &date.edtf } else { text });
        mods::date_forms(leaf, &date)
    }

    /// Returns a date for sorting: a prefix and eight digits, such as `19550500` for May 1955.
    fn sort_date_leaves(&mut self) -> Option<Vec<Element>> {
        let text = &*self.value.text;
        let prefix = conventions::sort_date_prefix();

        let date = self.parse_date(text.strip_prefix(prefix).unwrap_or(text))?;
        let digits = date.earliest.or(date.latest)?.replace('-', "");
        Some(self.text_leaves(&format!("{prefix}{digits:0<8}")))
    }

    /// Parses a date, and reports it if it is unreadable or doubtful.
    fn parse_date(&mut self, text: &str) -> Option<Date> {
        let cell = &self.value.cell;
        let Some(date) = date::parse(text, cell.date_order) else {
            self.findings.push(audit::unreadable_date(text, cell.location()));
            return None;
        };

        self.findings.extend(audit::doubtful_date(text, &date, cell.location()));
        Some(date)
    }

    /// Returns a language's code and name for a `languageTerm`, and its code alone for any other
    /// leaf.
    fn language_leaves(&mut self) -> Option<Vec<Element>> {
        let text = &*self.value.text;
        let is_language_term = self.path.leaf_name() == "languageTerm";

        match Language::parse(text) {
            Some(language) if is_language_term => Some(mods::language_terms(language)),
            Some(language) => Some(self.text_leaves(language.code().0)),
            None => {
                self.warn_is_not(
                    "a language of ISO 639",
                    "Give its English name, or its code of three letters.",
                );
                if !is_language_term {
                    return None;
                }
                Some(vec![mods::element("languageTerm").with("type", "text").with_text(text)])
            }
        }
    }

    /// Returns the MODS type for a `typeOfResource`, and the DCMI type for any other leaf.
    fn resource_type_leaves(&mut self) -> Option<Vec<Element>> {
        let Some(kind) = ResourceType::parse(&self.value.text) else {
            self.warn_is_not(
                "a type of DCMI or MODS",
                "Use one such as Text, Still Image, Sound or Moving Image.",
            );
            return None;
        };

        if self.path.leaf_name() == "typeOfResource" {
            Some(vec![mods::resource_type(kind)])
        } else {
            Some(self.text_leaves(kind.dcmi))
        }
    }

    /// Returns a media type in its standard spelling.
    fn media_type_leaves(&mut self) -> Option<Vec<Element>> {
        let Some(media_type) = media_type::parse(&self.value.text) else {
            self.warn_is_not("a media type", "Write one such as image/tiff.");
            return None;
        };
        Some(self.text_leaves(&media_type))
    }

    /// Returns the name from Islandora's `relators:pht:person:Name`. Its role and type are kept
    /// too, unless the path has predicates for the name.
    fn islandora_name_leaves(&mut self) -> Option<Vec<Element>> {
        let (role, typed_name) = self.value.text.strip_prefix("relators:")?.split_once(':')?;
        let (name_type, name) = NAME_TYPES
            .iter()
            .find_map(|(prefix, name_type)| {
                Some((Some(*name_type), typed_name.strip_prefix(prefix)?))
            })
            .unwrap_or((None, typed_name));

        if self.path.is_bare() {
            let role = mods::element("role").with_leaf("roleTerm", role);
            self.elements.for_first_step =
                Element::default().with_some("type", name_type).with_child(role);
        }
        Some(self.text_leaves(name.trim()))
    }

    /// Returns a standard rights statement or licence with its name and URI. Prose stays as it was
    /// typed, and one that it cites is added beside it.
    fn rights_leaves(&mut self) -> Option<Vec<Element>> {
        let text = &*self.value.text;
        if self.path.leaf_name() == "accessCondition"
            && let Some(rights) = Rights::parse(text)
        {
            let mut leaf = self.path.leaf_with(&rights.uri).with(ns::href(), rights.uri);
            leaf.nodes.clear();
            return Some(vec![leaf.with_text(rights.name)]);
        }

        let cited = Rights::parse(text).or_else(|| {
            Rights::cited_in(text)
                .filter(|rights| audit::contradicting_phrase(text, rights).is_none())
        });
        let seems_meant_as_standard = (text.len() < MIN_RIGHTS_PROSE_LEN
            || Rights::cited_in(text).is_some())
            && STANDARD_RIGHTS_SIGNS.iter().any(|sign| text.contains(sign));
        let must_be_standard = self.value.field.kind == Kind::RightsUri;
        if must_be_standard || (seems_meant_as_standard && cited.is_none()) {
            self.warn_is_not(
                "a statement of RightsStatements.org or a Creative Commons licence",
                "Give its URI alone, or its name with its version, such as CC BY 4.0.",
            );
        }

        self.elements.top_level.extend(cited.map(mods::rights_condition));
        if !must_be_standard {
            return None;
        }
        Some(vec![
            mods::element("accessCondition")
                .with("type", mods::RIGHTS_CONDITION_TYPE)
                .with_text(text),
        ])
    }

    /// Returns a level of access or the end of an embargo in its standard form. Anything else is an
    /// error.
    fn access_leaves(&mut self) -> Vec<Element> {
        let text = &*self.value.text;
        let (standard_form, fix) = match self.value.field.kind {
            Kind::Access => (
                access::level(text).map(|level| level.name().to_owned()),
                "Write open, view-only or private.",
            ),
            Kind::Public => (None, "Write yes or no."),
            _ => (
                access::embargo(text).map(|day| day.to_string()),
                "Write the day on which it opens, like 2030-01-01.",
            ),
        };

        if standard_form.is_none() {
            let message = format!("\"{text}\" does not tell who may see the object.");
            let finding = Finding::error(Code::AccessUnknown, self.value.cell.location(), message);
            self.findings.push(finding.with_fix(fix));
        }

        // What is not understood stays, so that it also stops the members of a collection.
        self.text_leaves(standard_form.as_deref().unwrap_or(text))
    }

    /// Warns that the value is not what was `expected`, such as "a web address".
    fn warn_is_not(&mut self, expected: &str, fix: &str) {
        let message = format!("\"{}\" is not {expected}.", self.value.text);
        let finding = Finding::warning(Code::ValueUnlisted, self.value.cell.location(), message);
        self.findings.push(finding.with_fix(fix));
    }
}

/// Returns whether `text` has the six digits of a MARC date.
fn is_yymmdd(text: &str) -> bool {
    text.len() == 6 && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Returns whether `text` is free of the spaces and signs that a plain identifier may not have.
fn is_plain_identifier(text: &str) -> bool {
    !text.contains(|next: char| next.is_whitespace() || "@#$%&*'.".contains(next))
}

/// Returns whether the value is the path of one of the object's files, and not a web address.
fn names_local_file(value: &Value<'_>) -> bool {
    let mut uses = value.field.uses.iter();
    uses.any(|purpose| matches!(purpose, Use::File | Use::Download | Use::Thumbnail))
        && !is_web_url(&value.text)
}

/// Returns the children of a `hierarchicalGeographic` for text such as `Japan -- Kyoto`. The number
/// of places tells which level each is.
fn place_hierarchy(text: &str) -> Vec<Element> {
    let places: Vec<&str> =
        text.split("--").map(str::trim).filter(|place| !place.is_empty()).collect();
    let levels: &[&'static str] = match places.len() {
        ..=2 => &["country", "city"],
        3 => &["country", "state", "city"],
        _ => &["country", "state", "county", "city"],
    };

    let levels = levels.iter().copied().chain(std::iter::repeat("citySection"));
    levels.zip(places).map(|(level, place)| mods::element(level).with_text(place)).collect()
}
