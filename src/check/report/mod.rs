//! The page that `recto check --report` writes. It needs no other file, and no network.

mod contact;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use askama::Template;
pub use contact::Picture;
use contact::Print;
use rayon::prelude::*;

use crate::describe::profile::{Obligation, Profile};
use crate::describe::{self};
use crate::finding::{Finding, Severity};
use crate::object::Element;
use crate::wording::count;

/// No browser opens a page with many more.
const MAX_FINDINGS: usize = 20_000;

/// An object, planned or stored.
pub struct Subject<'a> {
    pub id: Option<String>,
    pub title: String,
    /// The public one and the staff's.
    pub records: (&'a Element, Option<&'a Element>),
    pub profile: Arc<Profile>,
    pub pages: usize,
    pub pictures: Vec<Picture<'a>>,
}

#[derive(Template)]
#[template(path = "report.html")]
struct Report<'a> {
    sources: String,
    summary: String,
    profiles: Vec<Completeness<'a>>,
    groups: Vec<Group<'a>>,
    findings_left_out: usize,
    contacts: Vec<(&'a Subject<'a>, Vec<Print>)>,
    pictures_left_out: usize,
}

struct Completeness<'a> {
    profile: &'a str,
    objects: usize,
    /// Each field's label, its obligation, and how many objects have it.
    fields: Vec<(String, &'static str, usize)>,
}

struct Group<'a> {
    heading: String,
    findings: Vec<&'a Finding>,
}

pub fn page(
    sources: &[PathBuf],
    subjects: &[Subject<'_>],
    findings: &[Finding],
) -> askama::Result<String> {
    let total = |severity| findings.iter().filter(|finding| finding.severity == severity).count();
    let pages = subjects.iter().map(|subject| subject.pages).sum();
    let counts = [
        count(subjects.len(), "object"),
        count(pages, "page"),
        count(total(Severity::Error), "error"),
        count(total(Severity::Warning), "warning"),
    ];
    let mut by_profile: BTreeMap<&str, Vec<&Subject<'_>>> = BTreeMap::new();
    for subject in subjects {
        by_profile.entry(&subject.profile.name).or_default().push(subject);
    }
    let contacts = contact::prints(subjects);
    Report {
        sources: sources
            .iter()
            .map(|source| source.display().to_string())
            .collect::<Vec<_>>()
            .join(", "),
        summary: counts.join(" · "),
        profiles: by_profile
            .into_iter()
            .map(|(profile, subjects)| Completeness {
                profile,
                objects: subjects.len(),
                fields: fields(&subjects),
            })
            .collect(),
        groups: groups(subjects, findings),
        findings_left_out: findings.len().saturating_sub(MAX_FINDINGS),
        pictures_left_out: subjects.iter().map(|subject| subject.pictures.len()).sum::<usize>()
            - contacts.iter().map(|(_, prints)| prints.len()).sum::<usize>(),
        contacts,
    }
    .render()
}

/// The fields that the profile asks for, and then all others that any object has.
fn fields(subjects: &[&Subject<'_>]) -> Vec<(String, &'static str, usize)> {
    let asked: Vec<_> = subjects[0]
        .profile
        .own_fields()
        .filter(|field| field.obligation != Obligation::Optional && field.binds.is_empty())
        .collect();
    let labels = |subject: &&Subject<'_>| {
        let (record, staff) = subject.records;
        let mut labels: HashSet<String> = [record]
            .into_iter()
            .chain(staff)
            .flat_map(describe::labels)
            .filter(|label| !label.is_empty())
            .collect();
        let has = |field: &&&describe::profile::Field| {
            field.mods.as_ref().is_some_and(|path| {
                record.display_within().is_none() && !path.values(record).is_empty()
            })
        };
        labels.extend(asked.iter().filter(has).map(|field| field.shown_label().to_owned()));
        labels
    };
    let mut counts: HashMap<String, usize> = HashMap::new();
    for label in subjects.par_iter().flat_map_iter(labels).collect::<Vec<_>>() {
        *counts.entry(label).or_default() += 1;
    }
    let word = |field: &describe::profile::Field| match field.obligation {
        Obligation::Required if field.when.is_empty() && field.unless.is_empty() => "required",
        Obligation::Required => "required in some cases",
        _ => "recommended",
    };
    let mut rows: Vec<_> = asked
        .iter()
        .map(|field| {
            (
                field.shown_label().to_owned(),
                word(field),
                counts.remove(field.shown_label()).unwrap_or(0),
            )
        })
        .collect();
    rows.extend(counts.into_iter().map(|(label, objects)| (label, "", objects)));
    rows.sort_by_key(|(label, obligation, objects)| {
        (
            std::cmp::Reverse((obligation.starts_with("req"), !obligation.is_empty(), *objects)),
            label.clone(),
        )
    });
    rows
}

/// What concerns no one object comes first. If some must be left out, it is the least severe.
fn groups<'a>(subjects: &[Subject<'_>], findings: &'a [Finding]) -> Vec<Group<'a>> {
    let mut kept: Vec<&Finding> = findings.iter().collect();
    kept.sort_by_key(|finding| std::cmp::Reverse(finding.severity));
    let mut by_object: HashMap<Option<&String>, Vec<&Finding>> = HashMap::new();
    kept.into_iter()
        .take(MAX_FINDINGS)
        .for_each(|finding| by_object.entry(finding.object.as_ref()).or_default().push(finding));
    let headings = subjects.iter().filter_map(|subject| {
        Some((Some(subject.id.as_ref()?), format!("{} ({})", subject.title, subject.id.as_ref()?)))
    });
    let headings = [(None, "Sheets and folders".to_owned())].into_iter().chain(headings);
    headings
        .filter_map(|(id, heading)| Some(Group { heading, findings: by_object.remove(&id)? }))
        .collect()
}
