//! Plans all the objects of a run, and makes the checks that look across objects.

use std::collections::HashMap;

use rayon::prelude::*;

use super::{Plan, from_draft, from_package, quality};
use crate::cancel::{Cancel, Cancelled};
use crate::finding::{Code, Finding};
use crate::media::recording::Ffmpeg;
use crate::source::draft::Candidate;

/// What planning needs from the run that it is part of.
#[derive(Clone, Copy)]
pub struct Planner<'a> {
    /// Reads the recordings that Recto cannot, and tells which copies can be made.
    pub ffmpeg: &'a Ffmpeg,
    /// Looked at before each master's header is read.
    pub cancel: &'a Cancel,
    /// Called once for each object that has been planned, from any thread.
    pub on_planned: &'a (dyn Fn() + Sync),
}

/// Returns a plan for each candidate, in the same order.
pub fn plan(candidates: Vec<Candidate>, planner: Planner<'_>) -> Result<Vec<Plan>, Cancelled> {
    let mut plans = candidates
        .into_par_iter()
        .map(|candidate| plan_candidate(candidate, planner))
        .collect::<Result<Vec<Plan>, Cancelled>>()?;

    refuse_shared_ids(&mut plans);
    warn_of_duplicate_scans(&mut plans, planner.cancel);
    planner.cancel.check()?;

    for plan in &mut plans {
        for finding in &mut plan.findings {
            finding.object = plan.id.as_ref().map(ToString::to_string);
        }
    }

    Ok(plans)
}

fn plan_candidate(candidate: Candidate, planner: Planner<'_>) -> Result<Plan, Cancelled> {
    planner.cancel.check()?;

    let plan = match candidate {
        Candidate::Source(draft) => from_draft::plan(*draft, planner)?,
        Candidate::Package(package) => from_package::plan(package, planner.ffmpeg),
    };
    (planner.on_planned)();

    Ok(plan)
}

/// Gives an error to every plan whose id another has too. Case does not count, since Windows
/// ignores it in the names of folders.
fn refuse_shared_ids(plans: &mut [Plan]) {
    let mut plans_by_id: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, plan) in plans.iter().enumerate() {
        if let Some(id) = &plan.id {
            plans_by_id.entry(id.as_str().to_lowercase()).or_default().push(index);
        }
    }

    for (id, rivals) in plans_by_id {
        let [first, second, ..] = rivals[..] else { continue };

        for index in rivals {
            let other = &plans[if index == first { second } else { first }].location;
            let message = format!("It would have the id \"{id}\", and so would {other}.");
            let fix = "Give one another name or identifier, or set id_prefix or id_from = \"path\" in \
                 a recto.toml.";

            let plan = &mut plans[index];
            plan.findings.push(
                Finding::error(Code::IdDuplicate, plan.location.clone(), message).with_fix(fix),
            );
        }
    }
}

/// Warns of each master that has the same bytes as an earlier one, in any object.
fn warn_of_duplicate_scans(plans: &mut [Plan], cancel: &Cancel) {
    let mut files = Vec::new();
    let mut plan_of_file = Vec::new();

    for (index, plan) in plans.iter().enumerate() {
        // Withheld files do not count, since one colour target may well be copied into every
        // folder.
        for file in plan.masters().filter(|file| file.withheld.is_none()) {
            files.push((file.path.as_path(), file.size));
            plan_of_file.push(index);
        }
    }

    let warnings: Vec<(usize, Finding)> = quality::duplicates(&files, cancel)
        .into_iter()
        .map(|(later, first)| {
            (plan_of_file[later], quality::duplicate_warning(files[later].0, files[first].0))
        })
        .collect();

    for (index, warning) in warnings {
        plans[index].findings.push(warning);
    }
}
