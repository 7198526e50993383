//! The result of `recto pack`, as text and as JSON.

use std::time::Instant;

use serde_json::{Value, json};

use super::outline;
use crate::access::running_embargo;
use crate::finding::Severity;
use crate::object::Level;
use crate::pack::{Changes, IngestReport, Status, access_in_words};
use crate::store::Store;
use crate::wording::{count, extent, listed, printable, thousands};

/// The report of an ingest, ready to be printed.
pub struct Tally<'a> {
    /// What the ingest found and did.
    pub report: &'a IngestReport,
    /// The store that it worked on.
    pub store: &'a Store,
}

/// How many objects have each kind of access. One under embargo counts only as that.
#[derive(Default, serde::Serialize)]
struct AccessCounts {
    open: usize,
    #[serde(rename = "view-only")]
    view_only: usize,
    embargoed: usize,
    private: usize,
}

impl Tally<'_> {
    /// Returns the whole result, as `--json` prints it.
    pub fn json(&self) -> Value {
        let objects: Vec<Value> =
            (0..self.report.plans.len()).map(|index| self.object_json(index)).collect();
        let closed = self.report.closed.iter().map(|closed| {
            json!({
                "id": closed.id,
                "access": closed.access.level.name(),
                "embargo": closed.access.embargo.map(|day| day.to_string()),
                "withheld": closed.withheld,
            })
        });

        json!({
            "objects": objects,
            "tightened": closed.collect::<Vec<_>>(),
            "findings": self.report.findings,
            "summary": {
                "planned": self.report.count(Status::Planned),
                "packed": self.report.count(Status::Packed),
                "updated": self.report.count(Status::Updated),
                "unchanged": self.report.count(Status::Unchanged),
                "failed": self.report.count(Status::Failed),
                "tightened": self.report.closed.len(),
                "pages": self.pages(),
                "recordings": self.recordings(),
                "access": self.access_counts(),
                "withheld": self.withheld(),
                "errors": self.count_findings(Severity::Error),
                "warnings": self.count_findings(Severity::Warning),
                "litter": self.report.litter,
            },
        })
    }

    fn object_json(&self, index: usize) -> Value {
        let plan = &self.report.plans[index];
        let status = self.report.statuses[index];
        let package = match (&plan.id, status) {
            (Some(id), Status::Packed | Status::Updated | Status::Unchanged) => {
                Some(self.store.package_path(id))
            }
            _ => None,
        };

        let mut object = outline::json(plan);
        object["status"] = json!(status);
        object["package"] = json!(package.map(|path| path.display().to_string()));
        if self.report.is_dry_run {
            object["changes"] = json!(self.report.changes[index]);
        }
        object
    }

    /// Returns the tree of each object, with what it would change in the store.
    pub fn outlines(&self) -> impl Iterator<Item = String> {
        (0..self.report.plans.len()).map(|index| {
            let would_fail = self.report.statuses[index] == Status::Failed;

            outline::text(
                &self.report.plans[index],
                would_fail,
                self.report.changes[index].as_ref(),
            )
        })
    }

    /// Returns the closing lines. `start` is when the command began.
    pub fn text(&self, start: Instant) -> String {
        let mut lines = vec![self.headline(start)];

        lines.extend(self.access_line());
        lines.extend(self.changes_line());
        for closed in &self.report.closed {
            let verb = if self.report.is_dry_run { "Would limit" } else { "Limited" };
            let access =
                outline::access_and_withheld(&access_in_words(closed.access), &closed.withheld);
            lines.push(format!("{verb} in the store: {} ({access})", closed.id));
        }
        for plan in self.report.failed_plans() {
            lines.push(format!("Failed: {}", printable(&plan.source.to_string_lossy())));
        }

        lines.join("\n")
    }

    fn headline(&self, start: Instant) -> String {
        let successful = self.report.successful_plans().count();
        let objects = format!(
            "{} with {}",
            count(successful, "object"),
            extent(self.recordings(), self.pages())
        );
        let place = self.store.root().display();

        let sentence = if successful == 0 {
            "Nothing was packed.".to_owned()
        } else if self.report.is_dry_run {
            format!("Would pack {objects} into {place}.")
        } else {
            format!(
                "Packed {objects} into {place} in {}.",
                super::progress::duration(start.elapsed())
            )
        };

        let notes = [
            (self.report.count(Status::Unchanged), "object", " unchanged"),
            (self.report.count(Status::Failed), "object", " failed"),
            (self.count_findings(Severity::Error), "error", ""),
            (self.count_findings(Severity::Warning), "warning", ""),
            (self.report.litter, "system file", " skipped"),
        ];
        let notes = notes.iter().filter(|(number, ..)| *number > 0);
        let notes = listed(notes.map(|(number, noun, rest)| count(*number, noun) + rest));

        if notes.is_empty() { sentence } else { format!("{sentence} {notes}.") }
    }

    /// Returns a line such as "Access: 3 open, 1 private. Withheld: 2 files or pages."
    fn access_line(&self) -> Option<String> {
        let AccessCounts { open, view_only, embargoed, private } = self.access_counts();
        let counts = [
            (open, "open"),
            (view_only, "view-only"),
            (embargoed, "under embargo"),
            (private, "private"),
        ];
        let withheld = match self.withheld() {
            0 => "nothing".to_owned(),
            1 => "1 file or page".to_owned(),
            many => format!("{} files or pages", thousands(many)),
        };

        Some(format!("Access: {}. Withheld: {withheld}.", counted(&counts)?))
    }

    /// Returns a line such as "Objects in the store: 2 to be added, 1 unchanged."
    fn changes_line(&self) -> Option<String> {
        let successful = self
            .report
            .changes
            .iter()
            .zip(&self.report.statuses)
            .filter(|(_, status)| **status != Status::Failed);
        let all: Vec<&Changes> = successful.filter_map(|(changes, _)| changes.as_ref()).collect();
        let number = |is_counted: fn(&Changes) -> bool| {
            all.iter().filter(|changes| is_counted(changes)).count()
        };

        let counts = [
            (number(|changes| changes.is_new), "to be added"),
            (number(|changes| !changes.is_new && !changes.is_empty()), "to be changed"),
            (number(|changes| !changes.removed.is_empty()), "with something removed"),
            (number(|changes| !changes.opened.is_empty()), "with something opened"),
            (number(Changes::is_empty), "unchanged"),
        ];
        Some(format!("Objects in the store: {}.", counted(&counts)?))
    }

    fn access_counts(&self) -> AccessCounts {
        let mut counts = AccessCounts::default();

        for plan in self.report.successful_plans() {
            let kind = match plan.access.level {
                Level::Private => &mut counts.private,
                _ if running_embargo(plan.access).is_some() => &mut counts.embargoed,
                Level::ViewOnly => &mut counts.view_only,
                Level::Open => &mut counts.open,
            };
            *kind += 1;
        }

        counts
    }

    fn pages(&self) -> usize {
        self.report.successful_plans().map(|plan| plan.shown_pages().count()).sum()
    }

    fn recordings(&self) -> usize {
        self.report.successful_plans().map(|plan| plan.shown_tracks().count()).sum()
    }

    fn withheld(&self) -> usize {
        self.report.successful_plans().map(|plan| plan.withheld().len()).sum()
    }

    fn count_findings(&self, severity: Severity) -> usize {
        self.report.findings.iter().filter(|finding| finding.severity == severity).count()
    }
}

/// Joins numbers with their words, as in "3 open, 1 private". Zeros are left out, and if all are
/// zero it returns `None`.
fn counted(counts: &[(usize, &str)]) -> Option<String> {
    let counts = counts.iter().filter(|(number, _)| *number > 0);
    let text = listed(counts.map(|(number, words)| format!("{} {words}", thousands(*number))));

    if text.is_empty() { None } else { Some(text) }
}
