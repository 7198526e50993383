//! What `recto inspect` says of a METS document.

use serde_json::{Value, json};

use super::Arguments;
use crate::cli::Verdict;
use crate::cli::outline::{Line, draw};
use crate::cli::output::{say, show, show_json};
use crate::finding::{Code, Finding};
use crate::mets;
use crate::mets::foreign::{self, Foreign, ForeignPart};
use crate::object::Element;
use crate::wording::{count, printable};

/// Prints a METS document's title, extent and parts, and warns of references that lead nowhere.
pub fn run(arguments: &Arguments) -> Verdict {
    let path = &arguments.file;
    let mut findings = Vec::new();

    let document = foreign::open(path).unwrap_or_else(|error| {
        findings.push(error);
        Element::default()
    });
    let summary = Foreign::read(&document);
    for message in mets::dangling_references(&document) {
        findings.push(Finding::warning(Code::MetsDangling, path, message));
    }
    let verdict = Verdict::of(&findings);

    if arguments.json {
        show_json(&json!({
            "kind": "mets",
            "file": path.display().to_string(),
            "title": summary.title,
            "pages": summary.page_count,
            "files": summary.files.len(),
            "is_anchor": summary.is_anchor,
            "parts": parts_json(&summary.parts),
            "findings": findings,
        }));
        findings.retain(Finding::is_error);
    } else if verdict == Verdict::Done {
        show(tree(&summary));
    }

    findings.iter().for_each(say);
    verdict
}

/// Draws a document's parts under a line that has its title and extent.
fn tree(summary: &Foreign<'_>) -> String {
    let title = if summary.title.is_empty() { "(no title)" } else { &summary.title };
    let extent = if summary.is_anchor {
        "the anchor of several volumes".to_owned()
    } else {
        count(summary.page_count, "page")
    };

    let mut text =
        printable(&format!("{title} ({extent}, {})", count(summary.files.len(), "file")));
    draw(&lines(&summary.parts), "", &mut text);
    text
}

fn parts_json(parts: &[ForeignPart<'_>]) -> Value {
    parts
        .iter()
        .map(|part| json!({ "title": part.title, "parts": parts_json(&part.parts) }))
        .collect()
}

fn lines(parts: &[ForeignPart<'_>]) -> Vec<Line> {
    parts.iter().map(|part| Line(part.title.clone(), lines(&part.parts))).collect()
}
