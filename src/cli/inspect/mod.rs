//! `recto inspect`: shows what Recto reads in one file.

mod description;
mod media;
mod mets;

use std::fs::File;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::Verdict;
use super::output::{say, show, show_json};
use super::sources::ProfileChoice;
use crate::describe;
use crate::finding::{Code, Finding};
use crate::media::Format;
use crate::media::page_text::PageTextFormat;
use crate::object::Digests;
use crate::read_at::ReadAt;
use crate::wording::printable;

/// How much of a file is read to tell what it is.
const HEAD_BYTES: usize = 8192;

/// The arguments of `recto inspect`. Their doc comments are their help.
#[derive(clap::Args)]
pub struct Arguments {
    file: PathBuf,
    #[command(flatten)]
    profile: ProfileChoice,
    /// Write the result as JSON
    #[arg(long)]
    json: bool,
}

/// What is known of a file, as keys and values, in the order in which people read them. A null
/// value is left out.
type Facts = Vec<(&'static str, Value)>;

/// Runs the command.
pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    let path = &arguments.file;
    if path.is_dir() {
        return Err(Finding::error(Code::Unreadable, path, "It is a folder.")
            .with_fix("Name one file, or see the whole folder with `recto pack --dry-run`."));
    }

    let file = File::open(path).map_err(|error| Finding::unreadable(path, &error))?;
    let head = file.up_to(0, HEAD_BYTES).map_err(|error| Finding::unreadable(path, &error))?;

    if is_mets(path, &head) {
        Ok(mets::run(arguments))
    } else if is_description(path, &head) {
        description::run(arguments)
    } else {
        inspect_media(arguments, file, &head)
    }
}

fn is_mets(path: &Path, head: &[u8]) -> bool {
    crate::mets::is_document(head)
        || path.file_name().is_some_and(|name| name.eq_ignore_ascii_case("mets.xml"))
}

/// Whether a file is a sheet or a record. Plain text may be a sheet, but an image or ALTO never is.
fn is_description(path: &Path, head: &[u8]) -> bool {
    Format::detect(head, path).is_none()
        && PageTextFormat::detect(head, path).is_none_or(|markup| markup == PageTextFormat::Plain)
        && (describe::is_sheet(path, head) || describe::is_record(path, head))
}

fn inspect_media(arguments: &Arguments, file: File, head: &[u8]) -> Result<Verdict, Finding> {
    let path = &arguments.file;
    let inspection = media::inspect(path, head);
    let verdict = Verdict::of(&inspection.findings);

    let mut facts =
        vec![("kind", json!(inspection.kind)), ("file", json!(path.display().to_string()))];
    facts.extend(inspection.facts);
    if verdict == Verdict::Done {
        facts.extend(fixity(file, path)?);
    }
    facts.retain(|(_, value)| !value.is_null());

    inspection.findings.iter().for_each(say);
    if arguments.json {
        facts.push(("findings", json!(inspection.findings)));
        show_json(&facts.into_iter().collect::<Value>());
    } else {
        show_facts(&facts);
    }

    Ok(verdict)
}

/// Prints facts in two columns. Each item of a list has a line, and only the first has the label.
fn show_facts(facts: &Facts) {
    for (key, value) in facts {
        let mut label = key.replace('_', " ");
        let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);

        for item in items {
            let text = item.as_str().map_or_else(|| item.to_string(), str::to_owned);
            show(format!("{label:<18} {}", printable(&text)));
            label.clear();
        }
    }
}

/// Reads the whole file for its size and its checksum.
fn fixity(file: File, path: &Path) -> Result<Facts, Finding> {
    let Digests { size, sha256, .. } =
        Digests::read(file, &[]).map_err(|error| Finding::unreadable(path, &error))?;

    Ok(vec![("size", json!(size)), ("sha256", json!(sha256.to_string()))])
}
