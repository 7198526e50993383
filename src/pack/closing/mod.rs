//! Closing always works. A description that makes a stored object stricter takes effect even where
//! the object cannot be packed, because its scans have gone or one of them is damaged.

mod earlier_ids;
mod request;
mod tighten;

use std::collections::HashSet;

pub use earlier_ids::of_earlier_ids;
use request::StoredIds;

use crate::finding::{Code, Finding};
use crate::object::{Access, Event, EventKind, Object, ObjectId};
use crate::pack::Batch;
use crate::pack::assemble::Moves;
use crate::pack::commit::Commit;
use crate::pack::compare::access_in_words;
use crate::package::{self, ledger};
use crate::source::closing::Closing;
use crate::store::{LoadError, Staging};
use crate::wording::listed;

/// A stored object that was made stricter, or would be in a dry run.
pub struct Closed {
    /// The object's id.
    pub id: ObjectId,
    /// Its access after the closing.
    pub access: Access,
    /// The files and pages that it did not withhold before.
    pub withheld: Vec<String>,
}

/// What became of the closings of a run.
#[derive(Default)]
pub struct Outcome {
    /// The objects that were made stricter.
    pub closed: Vec<Closed>,
    /// A warning for each of them, and any errors.
    pub findings: Vec<Finding>,
    /// Whether any of them was about an object of the store, even one that is as strict already.
    pub met_an_object: bool,
}

/// Applies each closing to the stored object that it is about. With no `staging` it is a dry run.
/// `packed` are the objects that this run has brought up to date, which no absent row is about.
pub fn run(
    batch: &Batch<'_>,
    closings: &[Closing],
    packed: &HashSet<&ObjectId>,
    staging: Option<&Staging>,
) -> std::io::Result<Outcome> {
    let mut outcome = Outcome::default();
    if closings.is_empty() {
        return Ok(outcome);
    }

    let stored = StoredIds::new(&batch.store.ids()?);
    for closing in closings {
        for id in closing.possible_ids(&stored).into_iter().filter(|id| !packed.contains(id)) {
            close(batch, closing, id, staging, &mut outcome)?;
        }
    }

    Ok(outcome)
}

/// Applies one closing to the stored object with this id, if it is about that object.
fn close(
    batch: &Batch<'_>,
    closing: &Closing,
    id: &ObjectId,
    staging: Option<&Staging>,
    outcome: &mut Outcome,
) -> std::io::Result<()> {
    let store = batch.store;
    let now = batch.clock.now();
    let lock = staging.map(|_| store.lock(id)).transpose()?;

    // A package that cannot be read is not served.
    let before = match package::load(store, id) {
        Ok(object) if closing.is_about(&object) => object,
        Err(LoadError::Unreachable(finding)) => {
            outcome.findings.push(finding.about(id));
            return Ok(());
        }
        _ => return Ok(()),
    };
    outcome.met_an_object = true;

    let mut after = before.clone();
    let change = tighten::tighten(&mut after, closing);
    if after == before {
        return Ok(());
    }
    let mut finding = closed_finding(closing, &before, &after, &change, staging.is_none());

    if let (Some(staging), Some(lock)) = (staging, lock) {
        add_event(&mut after, now);
        let kept = after.files.iter().map(|file| (file.path.clone(), file.path.clone())).collect();
        let stage = staging.stage(id);
        let commit = Commit { store, lock: &*lock, stage: &stage, before: Some(&before), now };

        let written = commit.write(&after, &Moves { staged: Vec::new(), kept });
        drop(lock);
        match written {
            Ok(strays) => {
                outcome.findings.extend(super::compare::strays_removed(store, id, &strays));
            }
            Err(error) => {
                ledger::withdraw(store, id, true, now)?;
                finding = withdrawn_instead(closing, id, &error);
            }
        }
    }

    outcome.findings.push(finding.about(id));
    outcome.closed.push(Closed { id: id.clone(), access: after.access, withheld: change.withheld });
    Ok(())
}

fn add_event(object: &mut Object, now: jiff::Timestamp) {
    object.modified = now;
    object.published = now;

    let detail = "Limited access, with the same files.";
    object.events.push(Event::new(EventKind::MetadataModification, detail, now));
}

fn closed_finding(
    closing: &Closing,
    before: &Object,
    after: &Object,
    change: &tighten::Change,
    is_dry_run: bool,
) -> Finding {
    let verb = if is_dry_run { "would be" } else { "is now" };
    let id = &before.id;
    let mut sentences = vec![match &closing.later_id {
        Some(later) => format!(
            "The store has the scans of \"{later}\" under the id \"{id}\" too, and the same \
             limits apply there."
        ),
        None => {
            format!("\"{id}\" cannot be packed again, but its limits still apply to the store.")
        }
    }];

    if after.access != before.access {
        sentences.push(format!("It {verb} {}.", access_in_words(after.access)));
    }
    if change.is_closed_in_doubt {
        sentences.push(
            "That is because the pages that its contents sheet hides cannot be placed.".to_owned(),
        );
    }
    if !change.withheld.is_empty() {
        sentences.push(format!("This {verb} withheld: {}.", listed(&change.withheld)));
    }
    if change.has_lost_playable_copy {
        sentences.push(
            "Its recordings do not play until it is packed again, which makes reduced copies."
                .to_owned(),
        );
    }

    Finding::warning(Code::AccessTightened, closing.location.clone(), sentences.join(" "))
        .with_fix("All else in its package stays as it was.")
}

fn withdrawn_instead(closing: &Closing, id: &ObjectId, error: &std::io::Error) -> Finding {
    let message = format!(
        "The package of \"{id}\" cannot be given its new limits ({error}), so it has been withdrawn."
    );

    Finding::warning(Code::AccessTightened, closing.location.clone(), message).with_fix(format!(
        "Mend the package and pack again. Then run `recto withdraw {id} --undo`."
    ))
}
