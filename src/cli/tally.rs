//! The result of `recto pack`, as text and as JSON.

use std::time::Instant;

use serde_json::{Value, json};

use super::outline;
use crate::access::running_embargo;
use crate::finding::{Finding, Severity};
use crate::object::Level;
use crate::pack::closing::Closed;
use crate::pack::{Changes, Status, access_in_words};
use crate::plan::Plan;
use crate::store::Store;
use crate::wording::{count, extent, listed, printable, thousands};

/// What became of each plan of a run.
pub struct Tally<'a> {
    pub plans: &'a [Plan],
    /// One for each plan.
    pub statuses: Vec<Status>,
    /// For each plan, what a dry run found that it would change in the store.
    pub changes: Vec<Option<Changes>>,
    /// The stored objects that were made stricter without being packed.
    pub closed: Vec<Closed>,
    pub findings: Vec<Finding>,
    /// How many files were skipped as litter.
    pub litter: usize,
    pub is_dry_run: bool,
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

impl<'a> Tally<'a> {
    /// Before any work: each plan is planned, or has failed.
    pub fn new(plans: &'a [Plan], findings: Vec<Finding>, litter: usize, is_dry_run: bool) -> Self {
        let status = |plan: &Plan| {
            if plan.packable_id().is_some() { Status::Planned } else { Status::Failed }
        };

        Self {
            plans,
            statuses: plans.iter().map(status).collect(),
            changes: plans.iter().map(|_| None).collect(),
            closed: Vec::new(),
            findings,
            litter,
            is_dry_run,
        }
    }

    /// The plans that have not failed.
    pub fn sound_plans(&self) -> impl Iterator<Item = &'a Plan> {
        let plans = self.plans.iter().zip(&self.statuses);

        plans.filter(|(_, status)| **status != Status::Failed).map(|(plan, _)| plan)
    }

    /// The plans that have changed the store, or would in a dry run.
    pub fn changed_plans(&self) -> impl Iterator<Item = &'a Plan> {
        let has_changed = |index: &usize| match self.statuses[*index] {
            Status::Packed | Status::Updated => true,
            Status::Planned => self.changes[*index].as_ref().is_some_and(|list| !list.is_empty()),
            Status::Unchanged | Status::Failed => false,
        };

        (0..self.plans.len()).filter(has_changed).map(|index| &self.plans[index])
    }

    /// The plans that have failed, before the work or in it.
    pub fn failed_plans(&self) -> impl Iterator<Item = &'a Plan> {
        let plans = self.plans.iter().zip(&self.statuses);

        plans.filter(|(_, status)| **status == Status::Failed).map(|(plan, _)| plan)
    }

    /// How many objects have that status.
    pub fn objects(&self, wanted: Status) -> usize {
        self.statuses.iter().filter(|status| **status == wanted).count()
    }

    pub fn json(&self, store: &Store) -> Value {
        let objects: Vec<Value> =
            (0..self.plans.len()).map(|index| self.object_json(index, store)).collect();
        let closed = self.closed.iter().map(|closed| {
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
            "findings": self.findings,
            "summary": {
                "planned": self.objects(Status::Planned),
                "packed": self.objects(Status::Packed),
                "updated": self.objects(Status::Updated),
                "unchanged": self.objects(Status::Unchanged),
                "failed": self.objects(Status::Failed),
                "tightened": self.closed.len(),
                "pages": self.pages(),
                "recordings": self.recordings(),
                "access": self.access_counts(),
                "withheld": self.withheld(),
                "errors": self.findings(Severity::Error),
                "warnings": self.findings(Severity::Warning),
                "litter": self.litter,
            },
        })
    }

    fn object_json(&self, index: usize, store: &Store) -> Value {
        let plan = &self.plans[index];
        let status = self.statuses[index];
        let package = match (&plan.id, status) {
            (Some(id), Status::Packed | Status::Updated | Status::Unchanged) => {
                Some(store.package_path(id))
            }
            _ => None,
        };

        let mut object = outline::json(plan);
        object["status"] = json!(status);
        object["package"] = json!(package.map(|path| path.display().to_string()));
        if self.is_dry_run {
            object["changes"] = json!(self.changes[index]);
        }
        object
    }

    /// The tree of each object, with what it would change in the store.
    pub fn outlines(&self) -> impl Iterator<Item = String> {
        (0..self.plans.len()).map(|index| {
            let would_fail = self.statuses[index] == Status::Failed;

            outline::text(&self.plans[index], would_fail, self.changes[index].as_ref())
        })
    }

    /// The closing lines.
    pub fn text(&self, store: &Store, start: Instant) -> String {
        let mut lines = vec![self.headline(store, start)];

        lines.extend(self.access_line());
        lines.extend(self.changes_line());
        for closed in &self.closed {
            let verb = if self.is_dry_run { "Would limit" } else { "Limited" };
            let access =
                outline::access_and_withheld(&access_in_words(closed.access), &closed.withheld);
            lines.push(format!("{verb} in the store: {} ({access})", closed.id));
        }
        for plan in self.failed_plans() {
            lines.push(format!("Failed: {}", printable(&plan.source.to_string_lossy())));
        }

        lines.join("\n")
    }

    fn headline(&self, store: &Store, start: Instant) -> String {
        let sound = self.sound_plans().count();
        let objects =
            format!("{} with {}", count(sound, "object"), extent(self.recordings(), self.pages()));
        let place = store.root().display();

        let sentence = if sound == 0 {
            "Nothing was packed.".to_owned()
        } else if self.is_dry_run {
            format!("Would pack {objects} into {place}.")
        } else {
            format!(
                "Packed {objects} into {place} in {}.",
                super::progress::duration(start.elapsed())
            )
        };

        let notes = [
            (self.objects(Status::Unchanged), "object", " unchanged"),
            (self.objects(Status::Failed), "object", " failed"),
            (self.findings(Severity::Error), "error", ""),
            (self.findings(Severity::Warning), "warning", ""),
            (self.litter, "system file", " skipped"),
        ];
        let notes = notes.iter().filter(|(number, ..)| *number > 0);
        let notes = listed(notes.map(|(number, noun, rest)| count(*number, noun) + rest));

        if notes.is_empty() { sentence } else { format!("{sentence} {notes}.") }
    }

    /// "Access: 3 open, 1 private. Withheld: 2 files or pages."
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

    /// "Objects in the store: 2 to be added, 1 unchanged."
    fn changes_line(&self) -> Option<String> {
        let sound = self
            .changes
            .iter()
            .zip(&self.statuses)
            .filter(|(_, status)| **status != Status::Failed);
        let all: Vec<&Changes> = sound.filter_map(|(changes, _)| changes.as_ref()).collect();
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

        for plan in self.sound_plans() {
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
        self.sound_plans().map(|plan| plan.shown_pages().count()).sum()
    }

    fn recordings(&self) -> usize {
        self.sound_plans().map(|plan| plan.shown_tracks().count()).sum()
    }

    fn withheld(&self) -> usize {
        self.sound_plans().map(|plan| plan.withheld().len()).sum()
    }

    fn findings(&self, severity: Severity) -> usize {
        self.findings.iter().filter(|finding| finding.severity == severity).count()
    }
}

/// "3 open, 1 private". None if all the numbers are 0.
fn counted(counts: &[(usize, &str)]) -> Option<String> {
    let counts = counts.iter().filter(|(number, _)| *number > 0);
    let text = listed(counts.map(|(number, words)| format!("{} {words}", thousands(*number))));

    if text.is_empty() { None } else { Some(text) }
}
