//! `recto check`: says what to mend in sources or in a store.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::output::{self, say, show, show_json};
use super::sources::SourceArguments;
use super::{Verdict, environment, serve};
use crate::cancel::Cancel;
use crate::check::{self, CheckOptions, CheckReport, HubOptions, Subject};
use crate::finding::{Code, Finding, Severity};
use crate::pack::NoProgress;
use crate::publish::readiness::{Answer, Readiness};
use crate::wording::{count, printable};

/// The profile that makes a check also judge each object for the hub and for Commons.
const HUB_PROFILE: &str = "pa-digital";

/// The arguments of `recto check`. Their doc comments are their help.
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    sources: SourceArguments,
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

/// Runs the command.
pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    if let Some(path) = &arguments.report {
        output::check_safe_to_overwrite(path, &["html", "htm"])?;
    }

    let options = options(arguments)?;
    let cancel = Cancel::default();
    let report = check::check(&options, &NoProgress, &cancel).map_err(super::failure)?;

    if arguments.json {
        show_json(&json(&report));
    } else {
        show(text(&report, options.hub.is_some()));
    }
    if let Some(path) = &arguments.report {
        write_page(&report, path, &cancel)?;
        say(format!("The report is in {}.", path.display()));
    }

    let has_failed = report.count(Severity::Error) > 0
        || (arguments.strict && report.count(Severity::Warning) > 0);

    // Freeing a large batch takes longer than ending the process does.
    std::mem::forget(report);

    Ok(if has_failed { Verdict::BadInput } else { Verdict::Done })
}

fn options(arguments: &Arguments) -> Result<CheckOptions, Finding> {
    let sources = arguments.sources.to_sources()?;
    let is_for_hub = sources.profile.as_ref().is_some_and(|profile| profile.name == HUB_PROFILE);
    let is_store = matches!(&sources.paths[..], [root] if check::is_store(root));

    // The sources' settings are read in any case, since that also checks that the sources exist.
    let source_settings =
        if is_store { None } else { Some(arguments.sources.read_settings()?.merge()?) };

    let mut hub = None;
    if is_for_hub {
        let settings = source_settings.map_or_else(environment::local_settings, Ok)?;
        let from_variable = std::env::var("RECTO_BASE_URL").ok().and_then(|text| text.parse().ok());
        hub = Some(HubOptions { base_url: serve::base_url(from_variable.as_ref(), &settings)? });
    }

    Ok(CheckOptions { sources, wants_html_page: arguments.report.is_some(), hub })
}

fn json(report: &CheckReport) -> Value {
    let mut objects = Vec::new();

    for (index, subject) in report.subjects().iter().enumerate() {
        let mut object = json!({
            "id": subject.id,
            "title": subject.title,
            "pages": subject.pages,
            "profile": subject.profile.name,
        });
        if let Some(readiness) = report.readiness.get(index) {
            object["hub"] = json!(readiness.hub);
            object["commons"] = json!(readiness.commons);
            object["notes"] = json!(readiness.notes);
        }
        objects.push(object);
    }

    let summary = json!({
        "objects": objects.len(),
        "errors": report.count(Severity::Error),
        "warnings": report.count(Severity::Warning),
        "notices": report.count(Severity::Notice),
    });
    json!({ "objects": objects, "findings": report.findings, "summary": summary })
}

fn text(report: &CheckReport, is_for_hub: bool) -> String {
    let subjects = report.subjects();
    let mut lines: Vec<String> = report.findings.iter().map(Finding::to_string).collect();

    if is_for_hub {
        for (subject, readiness) in subjects.iter().zip(&report.readiness) {
            lines.extend(readiness_lines(subject, readiness));
        }
        lines.extend(readiness_summary(&report.readiness));
    }

    lines.push(format!(
        "Checked {}: {}, {}.",
        count(subjects.len(), "object"),
        count(report.count(Severity::Error), "error"),
        count(report.count(Severity::Warning), "warning")
    ));
    lines.join("\n")
}

/// Says whether the hub and Commons would take one object, and why not.
fn readiness_lines(subject: &Subject<'_>, readiness: &Readiness) -> Vec<String> {
    let Readiness { hub, commons, notes } = readiness;
    let name = printable(subject.id.as_ref().unwrap_or(&subject.title));
    let yes_or_no = |answer: &Answer| if answer.ready { "yes" } else { "no" };

    let mut lines = vec![format!("{name}: hub {}, Commons {}", yes_or_no(hub), yes_or_no(commons))];
    lines.extend(hub.reasons.iter().map(|reason| format!("  Hub: {reason}")));
    lines.extend(commons.reasons.iter().map(|reason| format!("  Commons: {reason}")));
    lines.extend(notes.iter().map(|note| format!("  Note: {note}")));

    lines
}

fn readiness_summary(all: &[Readiness]) -> Vec<String> {
    let for_hub = all.iter().filter(|readiness| readiness.hub.ready).count();
    let for_commons = all.iter().filter(|readiness| readiness.commons.ready).count();
    let objects = count(all.len(), "object");

    let mut lines = vec![format!(
        "Of {objects}, the hub would take {for_hub} and {for_commons} could reach Commons."
    )];
    if for_commons > 0 {
        let condition = "For Commons, DPLA must also have your institution under the same name, with a \
             Wikidata id and opted in.";
        lines.push(condition.to_owned());
    }

    lines
}

fn write_page(report: &CheckReport, path: &Path, cancel: &Cancel) -> Result<(), Finding> {
    let unwritable = |cause: &dyn Display| {
        Finding::error(Code::Unwritable, path, format!("The report cannot be written: {cause}."))
            .with_fix("Name a file in a folder that you may write to.")
    };

    let page = report.html_page(cancel).map_err(|error| unwritable(&error))?;
    std::fs::write(path, page).map_err(|error| unwritable(&error))
}
