//! What is wrong with a record as a whole, wherever it came from.

use super::mods;
use super::profile::{Field, Obligation, Profile, Use};
use super::values::date::{self, Date, Doubt};
use super::values::folded;
use super::values::rights::Rights;
use crate::finding::{Code, Finding, Location};
use crate::object::{Element, Show};
use crate::xml::ns;

/// Values that contradict each other. `place` gives the place of the field with a label.
pub fn contradictions(record: &Element, place: &dyn Fn(&str) -> Location) -> Vec<Finding> {
    let at = |element: &Element| {
        place(element.display_within().map_or(&*element.name.local, |hint| &hint.label))
    };
    let rights = rights(record).map(|(element, message)| {
        Finding::warning(Code::RightsConflict, at(element), message)
            .with_fix("Keep the one that is right.")
    });
    let ranges = record.children("originInfo").filter_map(range);
    rights
        .into_iter()
        .chain(ranges.map(|(element, message)| {
            Finding::warning(Code::DateRange, at(element), message)
                .with_fix("Correct the one that is wrong.")
        }))
        .collect()
}

/// All findings for a record that is no row of a sheet, whose values were not checked as it was built.
pub fn supplied(
    record: &Element,
    staff: Option<&Element>,
    profile: &Profile,
    place: &Location,
) -> Vec<Finding> {
    let at = |label: &str| place.clone().column(label);
    let mut findings = contradictions(record, &at);
    for (text, edtf) in mods::dates(record) {
        match date::parse(&text, None) {
            None if edtf.is_none() => findings.push(unreadable_date(&text, place.clone())),
            Some(date) if edtf.as_ref() == Some(&date.edtf) => {
                findings.extend(doubtful_date(&text, &date, place.clone()));
            }
            _ => {}
        }
    }
    let labels: Vec<String> = [record].into_iter().chain(staff).flat_map(super::labels).collect();
    let values =
        |field: &Field| field.mods.iter().flat_map(|path| path.values(record)).collect::<Vec<_>>();
    let holds = |condition: &str, from: &Field| {
        let (label, _) = condition.split_once('=').unwrap_or((condition, ""));
        profile
            .field(label, from)
            .is_some_and(|field| values(field).iter().any(|value| meets(condition, label, value)))
    };
    for field in profile.own_fields().filter(|field| {
        field.obligation == Obligation::Required && field.binds.is_empty() && !field.is_staff_only()
    }) {
        let is_there = if field.uses.contains(&Use::Title) {
            mods::has_real_title(record)
        } else {
            !values(field).is_empty() || labels.iter().any(|label| label == field.shown_label())
        };
        if is_due(field, &|condition| holds(condition, field)) && !is_there {
            findings.push(missing(field, profile, at(&field.label)));
        }
    }
    findings
}

/// Whether the field's obligation binds, given which of its conditions hold.
pub(super) fn is_due(field: &Field, holds: &dyn Fn(&str) -> bool) -> bool {
    (field.when.is_empty() || field.when.iter().any(|condition| holds(condition)))
        && !field.unless.iter().any(|condition| holds(condition))
}

/// Whether a value of the field `label` meets a condition: "Label", or "Label=start of a value".
pub(super) fn meets(condition: &str, label: &str, value: &str) -> bool {
    match condition.split_once('=') {
        Some((named, start)) => named == label && folded(value).starts_with(&folded(start)),
        None => condition == label,
    }
}

pub(super) fn missing(field: &Field, profile: &Profile, place: Location) -> Finding {
    // A dictionary's own name for a field may be none that its users see.
    let name =
        place.column.as_ref().filter(|_| !profile.entities.is_empty()).unwrap_or(&field.label);
    let others = field.unless.iter().fold(name.clone(), |all, other| format!("{all} or {other}"));
    Finding::warning(
        Code::FieldMissing,
        place,
        format!("{others} is missing, and the {} profile requires it.", profile.name),
    )
    .with_fix("Fill it in, or give it a default in recto.toml.")
}

pub(super) fn unreadable_date(text: &str, place: Location) -> Finding {
    let message = format!(
        "\"{text}\" cannot be read as a date. It is kept as it is, and cannot be sorted by."
    );
    Finding::warning(Code::DateUnreadable, place, message)
        .with_fix("Write it like 1912, 1912-05-04, ca. 1912 or 1910-1919.")
}

pub(super) fn doubtful_date(text: &str, date: &Date, place: Location) -> Option<Finding> {
    let (message, fix) = match date.doubt? {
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
    Some(
        Finding::warning(
            Code::DateAmbiguous,
            place,
            format!("\"{text}\" {message}. It is read as {}.", date.edtf),
        )
        .with_fix(fix),
    )
}

fn rights(record: &Element) -> Option<(&Element, String)> {
    let conditions = || record.children("accessCondition");
    let standard = |condition: &Element| {
        condition
            .get_in(ns::XLINK, "href")
            .and_then(Rights::from_address)
            .or_else(|| Rights::cited_in(&condition.raw_text()))
    };
    let first = conditions().find_map(standard)?;
    conditions().find_map(|condition| {
        let other = match standard(condition).or_else(|| Rights::parse(&condition.text())) {
            Some(other) => {
                let is_same_kind = other.uri.contains("/vocab/") == first.uri.contains("/vocab/");
                let is_opposed = other
                    .is_in_copyright()
                    .zip(first.is_in_copyright())
                    .is_some_and(|(a, b)| a != b);
                (is_opposed || (is_same_kind && other != first)).then_some(other.name)
            }
            None => None,
        };
        let other = other.or_else(|| denial(&condition.text(), &first).map(str::to_owned))?;
        Some((
            condition,
            format!(
                "The rights disagree: one value says \"{}\", and another \"{other}\".",
                first.name
            ),
        ))
    })
}

/// The words of `prose` that say the opposite of `rights`.
pub(super) fn denial(prose: &str, rights: &Rights) -> Option<&'static str> {
    let prose = prose.to_lowercase();
    let opposite: &[&'static str] = match rights.is_in_copyright() {
        Some(true) if rights.uri.contains("/InC") => &["public domain", "no known copyright"],
        Some(true) => &["public domain", "no known copyright", "all rights reserved"],
        Some(false) => {
            &["in copyright", "under copyright", "protected by copyright", "all rights reserved"]
        }
        None => &["all rights reserved"],
    };
    let is_said = |phrase: &&str| {
        prose.split_once(phrase).is_some_and(|(before, _)| {
            !["not ", "may ", "no "].iter().any(|doubt| before.contains(doubt))
                && !before.ends_with(char::is_alphabetic)
        })
    };
    opposite.iter().copied().find(is_said)
}

fn range(origin: &Element) -> Option<(&Element, String)> {
    let typed = || origin.elements().filter(|date| !date.is_shown_as(Show::Derived));
    let bound = |point| typed().find(|date| date.get("point") == Some(point));
    let (start, end) = (bound("start")?, bound("end")?);
    let years = |date: &Element| {
        date::parse(&date.text(), None)
            .and_then(|date| Some((date::year(&date.earliest?)?, date::year(&date.latest?)?)))
    };
    let (first, last) = (years(start)?.0, years(end)?.1);
    if first > last {
        return Some((
            start,
            format!("The earliest date, {}, is after the latest, {}.", start.text(), end.text()),
        ));
    }
    let outside = typed()
        .filter(|date| date.name == start.name && date.get("point").is_none())
        .find(|date| years(date).is_some_and(|(from, to)| to < first || from > last))?;
    Some((
        outside,
        format!(
            "The date {} is not between the earliest, {}, and the latest, {}.",
            outside.text(),
            start.text(),
            end.text()
        ),
    ))
}
