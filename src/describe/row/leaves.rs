//! One value as the elements that hold it, by the kind of its field.

use super::values::Value;
use crate::describe::audit;
use crate::describe::mods::{self, ModsPath};
use crate::describe::profile::{Kind, Use, conventions};
use crate::describe::values::date::{self, Date};
use crate::describe::values::language::Language;
use crate::describe::values::resource_type::ResourceType;
use crate::describe::values::rights::Rights;
use crate::describe::values::{access, flag, is_web_address, media_type};
use crate::finding::{Code, Finding};
use crate::object::{Element, FieldDisplay, Level};
use crate::xml::ns;

#[derive(Default)]
pub struct Leaves {
    /// For the end of the field's path.
    pub own: Vec<Element>,
    /// Attributes and children for the element at its start.
    pub outer: Element,
    /// For the record itself.
    pub beside: Vec<Element>,
}

struct Maker<'a> {
    value: &'a Value<'a>,
    path: &'a ModsPath,
    findings: &'a mut Vec<Finding>,
    leaves: Leaves,
}

pub fn of(
    value: &Value<'_>,
    path: &ModsPath,
    hint: &FieldDisplay,
    is_approximate: bool,
    findings: &mut Vec<Finding>,
) -> Leaves {
    let mut maker = Maker { value, path, findings, leaves: Leaves::default() };
    let own = maker.make(is_approximate).unwrap_or_else(|| maker.plain(&value.text));
    let mut leaves = Leaves { own, ..maker.leaves };
    leaves
        .own
        .iter_mut()
        .chain(&mut leaves.beside)
        .take(1)
        .for_each(|first| first.set_display(hint.clone()));
    if value.field.is_unsearched() {
        leaves.own.iter_mut().chain(&mut leaves.beside).for_each(Element::leave_unsearched);
    }
    leaves
}

impl Maker<'_> {
    /// None where the value is to stand as it was typed.
    fn make(&mut self, is_approximate: bool) -> Option<Vec<Element>> {
        let (text, leaf) = (&*self.value.text, self.path.leaf());
        match self.value.field.kind {
            Kind::Date | Kind::ExactDate | Kind::Year => Some(self.dated(is_approximate)),
            Kind::SortDate => {
                let prefix = conventions::sort_date_prefix();
                let date = self.date(text.strip_prefix(prefix).unwrap_or(text))?;
                Some(self.plain(&format!(
                    "{prefix}{:0<8}",
                    date.earliest.or(date.latest)?.replace('-', "")
                )))
            }
            Kind::MarcDate if text.len() == 6 && text.bytes().all(|byte| byte.is_ascii_digit()) => {
                Some(vec![self.path.filled(text).with("encoding", "marc")])
            }
            Kind::Language => match Language::parse(text) {
                Some(language) if leaf == "languageTerm" => Some(mods::language_terms(language)),
                Some(language) => Some(self.plain(language.code().0)),
                None => {
                    self.unlisted::<()>(
                        "a language of ISO 639",
                        "Give its English name, or its code of three letters.",
                    );
                    (leaf == "languageTerm").then(|| {
                        vec![mods::element("languageTerm").with("type", "text").with_text(text)]
                    })
                }
            },
            Kind::Type => {
                let kind = ResourceType::parse(text).or_else(|| {
                    self.unlisted(
                        "a type of DCMI or MODS",
                        "Use one such as Text, Still Image, Sound or Moving Image.",
                    )
                })?;
                Some(if leaf == "typeOfResource" {
                    vec![mods::resource_type(kind)]
                } else {
                    self.plain(kind.dcmi)
                })
            }
            Kind::MediaType => media_type::parse(text)
                .or_else(|| self.unlisted("a media type", "Write one such as image/tiff."))
                .map(|known| self.plain(&known)),
            Kind::Url if !is_web_address(text) => {
                self.unlisted("a web address", "Write all of it, from https://.")
            }
            Kind::PlainIdentifier
                if text
                    .contains(|next: char| next.is_whitespace() || "@#$%&*'.".contains(next)) =>
            {
                self.unlisted("a plain identifier", "Use letters, digits, - and _ alone.")
            }
            Kind::Hierarchy if leaf == "country" => Some(hierarchy(text)),
            // The folders of a source are nobody else's business.
            _ if self
                .value
                .field
                .uses
                .iter()
                .any(|purpose| matches!(purpose, Use::File | Use::Download | Use::Thumbnail))
                && !is_web_address(text) =>
            {
                text.rsplit(['/', '\\']).next().map(|name| self.plain(name))
            }
            Kind::Name => self.name(),
            Kind::Rights | Kind::RightsUri => self.rights(),
            // "Yes" says no more than the default does, so it must not loosen that.
            Kind::Public if flag(text) == Some(true) => Some(Vec::new()),
            Kind::Public if flag(text) == Some(false) => Some(self.plain(Level::Private.name())),
            Kind::Access | Kind::Embargo | Kind::Public => Some(self.access()),
            _ => None,
        }
    }

    /// What the schema does not allow at the path goes into a note.
    fn plain(&mut self, text: &str) -> Vec<Element> {
        if let Some(text) = self.path.fit(text) {
            return vec![self.path.filled(&text)];
        }
        if self.value.field.kind != Kind::Url && self.value.field.terms.is_empty() {
            self.unlisted::<()>(
                &format!("a value that MODS allows as {}", self.path.leaf()),
                "It is kept as a note. Correct it to have it in its place.",
            );
        }
        self.leaves
            .beside
            .push(mods::element("note").with("displayLabel", self.value.label).with_text(text));
        Vec::new()
    }

    fn dated(&mut self, is_approximate: bool) -> Vec<Element> {
        let text = &*self.value.text;
        let Some(mut date) = self.date(text) else {
            let mut typed = self.path.filled(text);
            typed
                .attributes
                .retain(|(name, _)| name.local != "encoding" && name.local != "keyDate");
            return vec![typed];
        };
        if self.value.field.kind == Kind::Year && date.edtf.parse::<i32>().is_err() {
            self.unlisted::<()>("a year alone", "Write it like 1995.");
        }
        if is_approximate && date.edtf.ends_with(|last: char| last.is_ascii_digit()) {
            date.edtf.push('~');
        }
        // The dates of a name or a record have no room for a second form, so they take the standard one.
        let is_standard = self.value.field.kind == Kind::ExactDate
            && matches!(self.path.leaf(), "namePart" | "recordChangeDate")
            && date.doubt.is_none();
        mods::dated(self.path.filled(if is_standard { &date.edtf } else { text }), &date)
    }

    fn date(&mut self, text: &str) -> Option<Date> {
        let (date, place) = (date::parse(text, self.value.cell.order), || self.value.cell.place());
        let Some(read) = &date else {
            self.findings.push(audit::unreadable_date(text, place()));
            return None;
        };
        self.findings.extend(audit::doubtful_date(text, read, place()));
        date
    }

    /// Islandora's `relators:pht:person:Name`.
    fn name(&mut self) -> Option<Vec<Element>> {
        let (role, rest) = self.value.text.strip_prefix("relators:")?.split_once(':')?;
        let kinds =
            [("person:", "personal"), ("corporate_body:", "corporate"), ("family:", "family")];
        let (kind, name) = kinds
            .iter()
            .find_map(|(prefix, kind)| Some((Some(*kind), rest.strip_prefix(prefix)?)))
            .unwrap_or((None, rest));
        if self.path.is_bare() {
            self.leaves.outer = Element::default()
                .with_some("type", kind)
                .with_child(mods::element("role").with_leaf("roleTerm", role));
        }
        Some(self.plain(name.trim()))
    }

    fn rights(&mut self) -> Option<Vec<Element>> {
        let (text, must_be_standard) =
            (&*self.value.text, self.value.field.kind == Kind::RightsUri);
        if let Some(rights) = Rights::parse(text).filter(|_| self.path.leaf() == "accessCondition")
        {
            let mut leaf = self.path.filled(&rights.uri).with(ns::href(), rights.uri);
            leaf.nodes.clear();
            return Some(vec![leaf.with_text(rights.name)]);
        }
        let cited = Rights::parse(text).or_else(|| {
            Rights::cited_in(text).filter(|rights| audit::denial(text, rights).is_none())
        });
        let is_attempt = (text.len() < 120 || Rights::cited_in(text).is_some())
            && ["rightsstatements.org", "creativecommons.org", "CC BY", "CC-BY"]
                .iter()
                .any(|sign| text.contains(sign));
        if must_be_standard || (is_attempt && cited.is_none()) {
            self.unlisted::<()>(
                "a statement of RightsStatements.org or a Creative Commons licence",
                "Give its URI alone, or its name with its version, such as CC BY 4.0.",
            );
        }
        self.leaves.beside.extend(cited.map(mods::rights_condition));
        must_be_standard.then(|| {
            vec![mods::element("accessCondition").with("type", mods::RIGHTS).with_text(text)]
        })
    }

    fn access(&mut self) -> Vec<Element> {
        let text = &*self.value.text;
        let (known, fix) = match self.value.field.kind {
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
        if known.is_none() {
            self.findings.push(
                Finding::error(
                    Code::AccessUnknown,
                    self.value.cell.place(),
                    format!("\"{text}\" does not tell who may see the object."),
                )
                .with_fix(fix),
            );
        }
        // What is not understood stays, so that it also stops the members of a collection.
        self.plain(known.as_deref().unwrap_or(text))
    }

    fn unlisted<T>(&mut self, what: &str, fix: &str) -> Option<T> {
        self.findings.push(
            Finding::warning(
                Code::ValueUnlisted,
                self.value.cell.place(),
                format!("\"{}\" is not {what}.", self.value.text),
            )
            .with_fix(fix),
        );
        None
    }
}

fn hierarchy(text: &str) -> Vec<Element> {
    let places: Vec<&str> =
        text.split("--").map(str::trim).filter(|place| !place.is_empty()).collect();
    let levels: &[&'static str] = match places.len() {
        ..=2 => &["country", "city"],
        3 => &["country", "state", "city"],
        _ => &["country", "state", "county", "city"],
    };
    levels
        .iter()
        .copied()
        .chain(std::iter::repeat("citySection"))
        .zip(places)
        .map(|(level, place)| mods::element(level).with_text(place))
        .collect()
}
