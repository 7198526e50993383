//! What `recto inspect` says of a METS document.

use serde_json::{Value, json};

use super::Arguments;
use crate::cli::outline::{Line, draw};
use crate::cli::{self, Verdict, show};
use crate::finding::{Code, Finding};
use crate::mets;
use crate::mets::foreign::{self, Division, Foreign};
use crate::wording::{count, printable};

pub fn run(arguments: &Arguments) -> Verdict {
    let path = &arguments.file;
    let (document, mut findings) = foreign::open(path)
        .map_or_else(|finding| (<_>::default(), vec![finding]), |document| (document, Vec::new()));
    let read = Foreign::read(&document);
    findings.extend(
        mets::dangling(&document)
            .into_iter()
            .map(|message| Finding::warning(Code::MetsDangling, path, message)),
    );
    let verdict = Verdict::of(&findings);
    if arguments.json {
        cli::show_json(&json!({
            "kind": "mets", "file": path.display().to_string(), "title": read.title, "pages": read.pages, "files": read.files.len(),
            "is_anchor": read.is_anchor, "parts": parts(&read.parts), "findings": findings,
        }));
        findings.retain(Finding::is_error);
    } else if verdict == Verdict::Done {
        let title = if read.title.is_empty() { "(no title)" } else { &read.title };
        let kind = if read.is_anchor {
            "the anchor of several volumes".to_owned()
        } else {
            count(read.pages, "page")
        };
        let mut text = printable(&format!("{title} ({kind}, {})", count(read.files.len(), "file")));
        draw(&lines(&read.parts), "", &mut text);
        show(text);
    }
    findings.iter().for_each(cli::say);
    verdict
}

fn parts(all: &[Division<'_>]) -> Value {
    all.iter().map(|part| json!({ "title": part.title, "parts": parts(&part.parts) })).collect()
}

fn lines(all: &[Division<'_>]) -> Vec<Line> {
    all.iter().map(|part| Line(part.title.clone(), lines(&part.parts))).collect()
}
