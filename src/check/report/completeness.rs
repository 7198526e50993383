//! The report's tables of how many objects have each field.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};

use rayon::prelude::*;

use crate::check::Subject;
use crate::describe;
use crate::describe::profile::{Field, Obligation};

/// The table for the objects that were read by one profile.
pub struct Completeness<'a> {
    /// The profile's name.
    pub profile: &'a str,
    /// How many objects there are.
    pub objects: usize,
    /// The fields that the profile asks for, and then all others that any object has.
    pub fields: Vec<FieldRow>,
}

/// One row of the table.
pub struct FieldRow {
    /// The field's label.
    pub label: String,
    /// How strongly the profile asks for the field.
    pub demand: Demand,
    /// How many objects have it.
    pub objects: usize,
}

/// How strongly a profile asks for a field.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    /// Every object must have it.
    Required,
    /// Some objects must, depending on their other fields.
    RequiredInSomeCases,
    /// Objects should have it.
    Recommended,
    /// The profile does not ask for the field.
    None,
}

impl Demand {
    fn of(field: &Field) -> Self {
        match field.obligation {
            Obligation::Required if field.when.is_empty() && field.unless.is_empty() => {
                Self::Required
            }
            Obligation::Required => Self::RequiredInSomeCases,
            _ => Self::Recommended,
        }
    }

    /// Returns what the table's "Obligation" column says.
    pub fn words(self) -> &'static str {
        match self {
            Self::Required => "required",
            Self::RequiredInSomeCases => "required in some cases",
            Self::Recommended => "recommended",
            Self::None => "",
        }
    }

    /// Returns the section of the table that such fields are in, counted from the top.
    fn section(self) -> u8 {
        match self {
            Self::Required | Self::RequiredInSomeCases => 0,
            Self::Recommended => 1,
            Self::None => 2,
        }
    }
}

/// Returns a table for each profile, in the order of their names.
pub fn tables<'a>(subjects: &'a [Subject<'_>]) -> Vec<Completeness<'a>> {
    let mut by_profile: BTreeMap<&str, Vec<&Subject<'_>>> = BTreeMap::new();
    for subject in subjects {
        by_profile.entry(&subject.profile.name).or_default().push(subject);
    }

    by_profile
        .into_iter()
        .map(|(profile, subjects)| Completeness {
            profile,
            objects: subjects.len(),
            fields: field_rows(&subjects),
        })
        .collect()
}

/// Counts the fields of objects that all have the same profile.
fn field_rows(subjects: &[&Subject<'_>]) -> Vec<FieldRow> {
    let asked_for: Vec<&Field> = subjects[0]
        .profile
        .declared_fields()
        .filter(|field| field.obligation != Obligation::Optional && field.binds.is_empty())
        .collect();

    let all_labels: Vec<String> =
        subjects.par_iter().flat_map_iter(|subject| labels_of(subject, &asked_for)).collect();
    let mut counts: HashMap<String, usize> = HashMap::new();
    for label in all_labels {
        *counts.entry(label).or_default() += 1;
    }

    let mut rows = Vec::new();
    for field in asked_for {
        let label = field.shown_label().to_owned();
        rows.push(FieldRow {
            objects: counts.remove(&label).unwrap_or(0),
            demand: Demand::of(field),
            label,
        });
    }
    rows.extend(counts.into_iter().map(|(label, objects)| FieldRow {
        label,
        demand: Demand::None,
        objects,
    }));

    rows.sort_by_key(|row| (row.demand.section(), Reverse(row.objects), row.label.clone()));
    rows
}

/// Returns the labels of all the fields that an object has.
fn labels_of(subject: &Subject<'_>, asked_for: &[&Field]) -> HashSet<String> {
    let records = [subject.record].into_iter().chain(subject.staff_record);
    let mut labels: HashSet<String> =
        records.flat_map(describe::labels).filter(|label| !label.is_empty()).collect();

    // A supplied record does not use the profile's labels, so its fields are found by their MODS
    // paths.
    for field in asked_for {
        if let Some(path) = &field.mods
            && subject.record.display_within().is_none()
            && !path.values(subject.record).is_empty()
        {
            labels.insert(field.shown_label().to_owned());
        }
    }

    labels
}
