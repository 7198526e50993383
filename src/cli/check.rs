//! `recto check`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::readiness::Judge;
use super::sources::Sources;
use super::{Verdict, say, show};
use crate::describe::profile::Profile;
use crate::describe::{audit, mods};
use crate::finding::{Code, Finding, Severity};
use crate::object::{FileGroup, Object, ObjectId, PackagePath};
use crate::package::{self, ledger};
use crate::plan::Plan;
use crate::plan::quality::{self, Scan};
use crate::publish::readiness::Readiness;
use crate::report::{self, Picture, Subject};
use crate::source::discover::DiscoverOptions;
use crate::store::{METS, Store, payload_path};
use crate::threads;
use crate::wording::count;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    sources: Sources,
    /// Also write a page for a supervisor, with completeness, findings and a contact sheet
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// End with status 1 for warnings too
    #[arg(long)]
    strict: bool,
    /// Write the result as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    arguments.report.iter().try_for_each(|path| super::spare(path, &["html", "htm"]))?;
    let (plans, objects, store);
    let (is_for_hub, mut verdicts) = (
        arguments.sources.profile.search()?.profile.is_some_and(|own| own.name == "pa-digital"),
        Vec::new(),
    );
    let (subjects, findings): (Vec<Subject<'_>>, _) = match &arguments.sources.paths[..] {
        [root] if is_store(root) => {
            store = Store::new(root)?;
            let (search, mut findings) = (arguments.sources.profile.search()?, Vec::new());
            objects = load_all(&store, &mut findings)?;
            let subjects: Vec<_> =
                objects.iter().map(|object| stored(&store, object, &search)).collect();
            findings.extend(check_stored(&store, &objects, &subjects));
            if is_for_hub {
                let judge = Judge::new(store.site()?, &super::local_settings()?)?;
                verdicts = objects.iter().map(|object| judge.stored(object)).collect();
            }
            (subjects, findings)
        }
        _ => {
            let settings = arguments.sources.settings(true)?;
            let mut found = arguments
                .sources
                .find(arguments.report.is_none() && !is_for_hub, <_>::default())?;
            found.findings.extend(arguments.sources.nothing_found(&found));
            // Freeing a large batch takes longer than ending the process does.
            plans = std::mem::ManuallyDrop::new(crate::plan::plan(found.candidates));
            if is_for_hub {
                let judge = Judge::new(<_>::default(), &settings)?;
                verdicts = plans.iter().map(|plan| judge.planned(plan)).collect();
            }
            (
                plans.iter().map(planned).collect(),
                found
                    .findings
                    .into_iter()
                    .chain(plans.iter().flat_map(|plan| plan.findings.iter().cloned()))
                    .collect(),
            )
        }
    };
    let total = |severity| findings.iter().filter(|finding| finding.severity == severity).count();
    let (errors, warnings, notices) =
        (total(Severity::Error), total(Severity::Warning), total(Severity::Notice));
    if arguments.json {
        let summary = json!({ "objects": subjects.len(), "errors": errors, "warnings": warnings, "notices": notices });
        let mut objects: Vec<_> = subjects.iter().map(|subject| json!({ "id": subject.id, "title": subject.title, "pages": subject.pages, "profile": subject.profile.name })).collect();
        for (object, Readiness { hub, commons, notes }) in objects.iter_mut().zip(&verdicts) {
            (object["hub"], object["commons"], object["notes"]) =
                (json!(hub), json!(commons), json!(notes));
        }
        super::show_json(&json!({ "objects": objects, "findings": findings, "summary": summary }));
    } else {
        show(
            findings
                .iter()
                .map(|finding| format!("{finding}\n"))
                .chain(is_for_hub.then(|| super::readiness::text(&subjects, &verdicts)))
                .chain([format!(
                    "Checked {}: {}, {}.",
                    count(subjects.len(), "object"),
                    count(errors, "error"),
                    count(warnings, "warning")
                )])
                .collect::<String>(),
        );
    }
    if let Some(path) = &arguments.report {
        let unwritable = |cause: &dyn std::fmt::Display| {
            Finding::error(
                Code::Unwritable,
                path,
                format!("The report cannot be written: {cause}."),
            )
            .with_fix("Name a file in a folder that you may write to.")
        };
        let page = report::page(&arguments.sources.paths, &subjects, &findings)
            .map_err(|error| unwritable(&error))?;
        std::fs::write(path, page).map_err(|error| unwritable(&error))?;
        say(format!("The report is in {}.", path.display()));
    }
    Ok(if errors > 0 || (arguments.strict && warnings > 0) {
        Verdict::BadInput
    } else {
        Verdict::Done
    })
}

fn is_store(root: &Path) -> bool {
    let has_packages = |store: &Store| {
        store.ids().is_ok_and(|ids| ids.first().is_some_and(|id| package::load(store, id).is_ok()))
    };
    crate::settings::is_address(root)
        || Store::new(root).is_ok_and(|store| store.exists() || has_packages(&store))
}

fn path(store: &Store, id: &ObjectId, file: &PackagePath) -> PathBuf {
    store.package_path(id).join(payload_path(file))
}

fn planned(plan: &Plan) -> Subject<'_> {
    let picture = |page: &crate::plan::PlannedPage| {
        Some(Picture::Master(plan.files[page.file].usage.image.as_ref()?, page.frame))
    };
    let shown = (0..plan.pictures.len()).filter(|index| plan.shows_page(*index));

    Subject {
        id: plan.id.as_ref().map(ToString::to_string),
        title: mods::title(&plan.record),
        records: (&plan.record, plan.staff_record.as_ref()),
        profile: plan.profile.clone().unwrap_or_else(Profile::general),
        pages: plan.shown_pages().count(),
        pictures: shown.filter_map(|index| picture(&plan.pictures[index])).collect(),
    }
}

fn stored<'a>(store: &'a Store, object: &'a Object, search: &DiscoverOptions) -> Subject<'a> {
    let pictures =
        object.pages.iter().chain(object.preview.iter().filter(|_| object.pages.is_empty()));
    Subject {
        id: Some(object.id.to_string()),
        title: mods::title(&object.record),
        records: (&object.record, object.staff_record.as_ref()),
        profile: search
            .profile
            .clone()
            .or_else(|| Profile::built_in(object.profile.as_ref()?))
            .unwrap_or_else(Profile::general),
        pages: object.pages.len(),
        pictures: pictures.map(|page| Picture::Stored(store, object, page)).collect(),
    }
}

fn load_all(store: &Store, findings: &mut Vec<Finding>) -> Result<Vec<Object>, Finding> {
    let loaded =
        threads::map(&store.sorted_ids()?, store.readers(), |id| ledger::current(store, id));
    Ok(loaded
        .into_iter()
        .filter_map(|object| object.map_err(|error| findings.push(error.into())).ok())
        .map(crate::access::withheld::remove)
        .collect())
}

fn check_stored(store: &Store, objects: &[Object], subjects: &[Subject<'_>]) -> Vec<Finding> {
    let mut findings = Vec::new();
    let masters: Vec<_> = objects
        .iter()
        .flat_map(|object| object.files_in(FileGroup::Master).map(move |file| (object, file)))
        .collect();
    for (object, subject) in objects.iter().zip(subjects) {
        let scans: Vec<_> = object
            .files_in(FileGroup::Master)
            .map(|file| Scan {
                path: path(store, &object.id, &file.path),
                facts: file.images.first(),
            })
            .collect();
        let described = audit::supplied(
            &object.record,
            object.staff_record.as_ref(),
            &subject.profile,
            &store.package_path(&object.id).join(METS).as_path().into(),
        );
        findings.extend(
            described
                .into_iter()
                .chain(quality::irregularities(&scans))
                .map(|finding| finding.about(&object.id)),
        );
    }
    let mut groups = quality::groups_of_equals(
        masters.iter().enumerate().map(|(index, (_, file))| (file.sha256, index)),
    );
    groups.sort();
    let path = |index: usize| path(store, &masters[index].0.id, &masters[index].1.path);
    findings.extend(groups.iter().flat_map(|group| {
        group[1..].iter().map(|later| {
            quality::double(&path(*later), &path(group[0])).about(&masters[*later].0.id)
        })
    }));
    findings
}
