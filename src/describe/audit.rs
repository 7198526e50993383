//! Checks a record as a whole, for values that contradict each other, unclear dates and missing
//! fields.
//!
//! The checks and their messages are shared by records from rows of a sheet and records that were
//! supplied as XML.

use super::mods;
use super::profile::{Field, Obligation, Profile, Use};
use super::values::date::{self, Date, Doubt};
use super::values::folded;
use super::values::rights::Rights;
use crate::finding::{Code, Finding, Location};
use crate::object::{Element, Show};
use crate::xml::ns;

/// A value that contradicts another value of its record.
struct Conflict<'a> {
    /// The element that has the value.
    element: &'a Element,
    /// The sentence that tells staff of the contradiction.
    message: String,
}

impl Conflict<'_> {
    /// Turns the conflict into a warning. `locate` returns the location of the field with a given
    /// label.
    fn into_warning(self, code: Code, locate: &dyn Fn(&str) -> Location) -> Finding {
        let label = self
            .element
            .display_within()
            .map_or(&*self.element.name.local, |display| &display.label);
        Finding::warning(code, locate(label), self.message)
    }
}

/// Returns warnings for the rights and the dates in `record` that contradict each other.
///
/// `locate` returns the location of the field with a given label.
pub fn contradictions(record: &Element, locate: &dyn Fn(&str) -> Location) -> Vec<Finding> {
    let mut findings = Vec::new();

    if let Some(conflict) = rights_conflict(record) {
        let warning = conflict.into_warning(Code::RightsConflict, locate);
        findings.push(warning.with_fix("Keep the one that is right."));
    }
    for conflict in record.children("originInfo").filter_map(date_range_conflict) {
        let warning = conflict.into_warning(Code::DateRange, locate);
        findings.push(warning.with_fix("Correct the one that is wrong."));
    }
    findings
}

/// Returns all findings for a supplied record and its staff record.
///
/// The values of a sheet's row are checked while its record is built. Those of a supplied record
/// are checked here.
pub fn check_supplied_record(
    record: &Element,
    staff: Option<&Element>,
    profile: &Profile,
    location: &Location,
) -> Vec<Finding> {
    let mut findings = contradictions(record, &|label| location.clone().column(label));

    for (text, edtf) in mods::dates(record) {
        match date::parse(&text, None) {
            None if edtf.is_none() => findings.push(unreadable_date(&text, location.clone())),
            // A doubt matters only if the record's encoded date is this reading of the text.
            Some(date) if edtf.as_ref() == Some(&date.edtf) => {
                findings.extend(doubtful_date(&text, &date, location.clone()));
            }
            _ => {}
        }
    }

    let labels: Vec<String> = [record].into_iter().chain(staff).flat_map(super::labels).collect();
    let required_fields = profile.declared_fields().filter(|field| {
        field.obligation == Obligation::Required && field.binds.is_empty() && !field.is_staff_only()
    });
    for field in required_fields {
        let is_required =
            obligation_applies(field, &|condition| record_meets(record, condition, field, profile));
        if is_required && !has_field(record, &labels, field) {
            findings.push(missing_field(field, profile, location.clone().column(&field.label)));
        }
    }
    findings
}

/// Returns whether the obligation of `field` applies, going by its `when` and `unless` conditions.
///
/// `holds` returns whether the record meets a condition.
pub(super) fn obligation_applies(field: &Field, holds: &dyn Fn(&str) -> bool) -> bool {
    let is_triggered = field.when.is_empty() || field.when.iter().any(|condition| holds(condition));
    is_triggered && !field.unless.iter().any(|condition| holds(condition))
}

/// Returns whether a `value` of the field called `label` meets a profile's `condition`.
///
/// The condition "Type" is met by any value of that field, and "Type=sound" by one that starts with
/// "sound".
pub(super) fn meets(condition: &str, label: &str, value: &str) -> bool {
    match condition.split_once('=') {
        Some((wanted_label, prefix)) => {
            wanted_label == label && folded(value).starts_with(&folded(prefix))
        }
        None => condition == label,
    }
}

/// Builds the warning that a required `field` has no value. It also names the fields that would do
/// instead.
pub(super) fn missing_field(field: &Field, profile: &Profile, location: Location) -> Finding {
    // In a profile with entities, a field's label may be a name that staff never see in their
    // sheet.
    let mut names = match &location.column {
        Some(header) if !profile.entities.is_empty() => header.clone(),
        _ => field.label.clone(),
    };
    for alternative in &field.unless {
        names = format!("{names} or {alternative}");
    }

    let message = format!("{names} is missing, and the {} profile requires it.", profile.name);
    Finding::warning(Code::FieldMissing, location, message)
        .with_fix("Fill it in, or give it a default in recto.toml.")
}

/// Builds the warning that `text` cannot be read as a date.
pub(super) fn unreadable_date(text: &str, location: Location) -> Finding {
    let message = format!(
        "\"{text}\" cannot be read as a date. It is kept as it is, and cannot be sorted by."
    );
    Finding::warning(Code::DateUnreadable, location, message)
        .with_fix("Write it like 1912, 1912-05-04, ca. 1912 or 1910-1919.")
}

/// Builds the warning that `text`, which was read as `date`, is ambiguous. Returns `None` if it is
/// not.
pub(super) fn doubtful_date(text: &str, date: &Date, location: Location) -> Option<Finding> {
    let (problem, fix) = match date.doubt? {
        Doubt::DayOrMonth => (
            "could have its day or its month first, so only the year is used",
            "Write it like 1912-04-03, or set date_order = \"day-first\" or \"month-first\" in recto.toml.",
        ),
        Doubt::Century => ("names no century", "Write the year with four digits."),
        Doubt::Span => (
            "can be read in two ways",
            "Write it in full, like 1900-1909, October 1900 or 20th century.",
        ),
    };

    let message = format!("\"{text}\" {problem}. It is read as {}.", date.edtf);
    Some(Finding::warning(Code::DateAmbiguous, location, message).with_fix(fix))
}

/// Returns a phrase of `prose` that says the opposite of `rights`, such as "public domain" for a
/// work in copyright.
pub(super) fn contradicting_phrase(prose: &str, rights: &Rights) -> Option<&'static str> {
    let opposites: &[&'static str] = match rights.is_in_copyright() {
        Some(true) if rights.uri.contains("/InC") => &["public domain", "no known copyright"],
        // A licence gives some rights away.
        Some(true) => &["public domain", "no known copyright", "all rights reserved"],
        Some(false) => {
            &["in copyright", "under copyright", "protected by copyright", "all rights reserved"]
        }
        None => &["all rights reserved"],
    };

    let prose = prose.to_lowercase();
    opposites.iter().copied().find(|phrase| asserts(&prose, phrase))
}

/// Returns whether `prose` has `phrase` at the start of a word, with nothing before it that negates
/// or weakens it.
fn asserts(prose: &str, phrase: &str) -> bool {
    let Some((before, _)) = prose.split_once(phrase) else {
        return false;
    };

    let is_hedged = ["not ", "may ", "no "].iter().any(|hedge| before.contains(hedge));
    !is_hedged && !before.ends_with(char::is_alphabetic)
}

/// Returns whether a supplied record has a value for `field`. `labels` are those of the values in
/// the record and in its staff record.
fn has_field(record: &Element, labels: &[String], field: &Field) -> bool {
    if field.uses.contains(&Use::Title) {
        return mods::has_real_title(record);
    }
    !field_values(record, field).is_empty()
        || labels.iter().any(|label| label == field.shown_label())
}

/// Returns whether a supplied record meets `condition`, which is a `when` or an `unless` of
/// `field`.
fn record_meets(record: &Element, condition: &str, field: &Field, profile: &Profile) -> bool {
    let label = condition.split_once('=').map_or(condition, |(label, _)| label);
    let Some(tested_field) = profile.field(label, field) else {
        return false;
    };
    field_values(record, tested_field).iter().any(|value| meets(condition, label, value))
}

/// Returns the values at the MODS path of `field`.
fn field_values(record: &Element, field: &Field) -> Vec<String> {
    field.mods.iter().flat_map(|path| path.values(record)).collect()
}

/// Finds an `accessCondition` that disagrees with the first standard rights that `record` links to.
fn rights_conflict(record: &Element) -> Option<Conflict<'_>> {
    let first = record.children("accessCondition").find_map(linked_rights)?;

    record.children("accessCondition").find_map(|condition| {
        let other = disagreement(condition, &first)?;
        let message = format!(
            "The rights disagree: one value says \"{}\", and another \"{other}\".",
            first.name
        );
        Some(Conflict { element: condition, message })
    })
}

/// Returns the standard rights whose URL a condition has as its link or in its text.
fn linked_rights(condition: &Element) -> Option<Rights> {
    let link = condition.get_in(ns::XLINK, "href");
    link.and_then(Rights::from_url).or_else(|| Rights::cited_in(&condition.raw_text()))
}

/// Returns the name of the rights, or else the phrase, by which `condition` contradicts `rights`.
fn disagreement(condition: &Element, rights: &Rights) -> Option<String> {
    let stated = linked_rights(condition).or_else(|| Rights::parse(&condition.text()));
    if let Some(stated) = stated
        && are_incompatible(&stated, rights)
    {
        return Some(stated.name);
    }
    contradicting_phrase(&condition.text(), rights).map(str::to_owned)
}

/// Returns whether one work cannot have both rights. It can have one statement of
/// RightsStatements.org and one of Creative Commons, if they agree about copyright.
fn are_incompatible(first: &Rights, second: &Rights) -> bool {
    let differ_on_copyright = matches!(
        (first.is_in_copyright(), second.is_in_copyright()),
        (Some(true), Some(false)) | (Some(false), Some(true))
    );
    let have_same_issuer = first.uri.contains("/vocab/") == second.uri.contains("/vocab/");

    differ_on_copyright || (have_same_issuer && first != second)
}

/// Finds, in an `originInfo`, a start that is after its end, or a date that lies outside the two.
/// Only years are compared.
fn date_range_conflict(origin: &Element) -> Option<Conflict<'_>> {
    let start = stated_dates(origin).find(|date| date.get("point") == Some("start"))?;
    let end = stated_dates(origin).find(|date| date.get("point") == Some("end"))?;
    let (first_year, _) = year_range(start)?;
    let (_, last_year) = year_range(end)?;

    if first_year > last_year {
        let message =
            format!("The earliest date, {}, is after the latest, {}.", start.text(), end.text());
        return Some(Conflict { element: start, message });
    }

    let outside = stated_dates(origin)
        .filter(|date| date.name == start.name && date.get("point").is_none())
        .find(|date| {
            year_range(date).is_some_and(|(from, to)| to < first_year || from > last_year)
        })?;
    let message = format!(
        "The date {} is not between the earliest, {}, and the latest, {}.",
        outside.text(),
        start.text(),
        end.text()
    );
    Some(Conflict { element: outside, message })
}

/// Returns the children of an `originInfo`, except those that Recto derived from others.
fn stated_dates(origin: &Element) -> impl Iterator<Item = &Element> {
    origin.elements().filter(|date| !date.is_shown_as(Show::Derived))
}

/// Returns the first and the last year that a date element can mean.
fn year_range(element: &Element) -> Option<(i32, i32)> {
    let date = date::parse(&element.text(), None)?;
    Some((date::year(&date.earliest?)?, date::year(&date.latest?)?))
}
