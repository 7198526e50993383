//! The page that `recto check --report` writes. It needs no other file, and no network.

mod completeness;
mod contact;

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::PathBuf;

use askama::Template;
use rayon::ThreadPool;

use super::Subject;
use crate::cancel::Cancel;
use crate::finding::{Finding, Severity};
use crate::wording::{count, listed};
use completeness::{Completeness, Demand};
use contact::Thumbnail;

/// The most findings that the page lists. No browser opens a page with many more.
const MAX_FINDINGS: usize = 20_000;

/// All that the page shows.
#[derive(Template)]
#[template(path = "report.html")]
struct ReportPage<'a> {
    sources: String,
    summary: String,
    profiles: Vec<Completeness<'a>>,
    groups: Vec<FindingGroup<'a>>,
    findings_left_out: usize,
    contacts: Vec<(&'a Subject<'a>, Vec<Thumbnail>)>,
    images_left_out: usize,
}

/// The findings about one object, or those about none.
struct FindingGroup<'a> {
    heading: String,
    findings: Vec<&'a Finding>,
}

/// Returns the HTML of the report on a check of `sources`.
pub fn page(
    sources: &[PathBuf],
    subjects: &[Subject<'_>],
    findings: &[Finding],
    pool: &ThreadPool,
    cancel: &Cancel,
) -> askama::Result<String> {
    let total = |severity| findings.iter().filter(|finding| finding.severity == severity).count();
    let counts = [
        count(subjects.len(), "object"),
        count(subjects.iter().map(|subject| subject.pages).sum(), "page"),
        count(total(Severity::Error), "error"),
        count(total(Severity::Warning), "warning"),
    ];

    let contacts = contact::thumbnails(subjects, pool, cancel);
    let all_images: usize = subjects.iter().map(|subject| subject.images.len()).sum();
    let shown_images: usize = contacts.iter().map(|(_, thumbnails)| thumbnails.len()).sum();

    let page = ReportPage {
        sources: listed(sources.iter().map(|source| source.display().to_string())),
        summary: counts.join(" · "),
        profiles: completeness::tables(subjects),
        groups: group_by_object(subjects, findings),
        findings_left_out: findings.len().saturating_sub(MAX_FINDINGS),
        contacts,
        images_left_out: all_images - shown_images,
    };
    page.render()
}

/// Groups the findings by their objects. Those about no one object come first. If some must be left
/// out, it is the least severe.
fn group_by_object<'a>(subjects: &[Subject<'_>], findings: &'a [Finding]) -> Vec<FindingGroup<'a>> {
    let mut most_severe: Vec<&Finding> = findings.iter().collect();
    most_severe.sort_by_key(|finding| Reverse(finding.severity));
    most_severe.truncate(MAX_FINDINGS);

    let mut by_object: HashMap<Option<&String>, Vec<&Finding>> = HashMap::new();
    for finding in most_severe {
        by_object.entry(finding.object.as_ref()).or_default().push(finding);
    }

    let mut groups = Vec::new();
    if let Some(findings) = by_object.remove(&None) {
        groups.push(FindingGroup { heading: "Sheets and folders".to_owned(), findings });
    }
    for subject in subjects {
        if let Some(id) = &subject.id
            && let Some(findings) = by_object.remove(&Some(id))
        {
            groups.push(FindingGroup { heading: format!("{} ({id})", subject.title), findings });
        }
    }

    groups
}
