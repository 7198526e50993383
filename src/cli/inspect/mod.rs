//! `recto inspect`.

mod description;
mod media;
mod mets;

use std::fs::File;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::sources::ProfileChoice;
use super::{Verdict, say, show};
use crate::describe;
use crate::finding::{Code, Finding};
use crate::media::Format;
use crate::media::page_text::Markup;
use crate::object::Digests;
use crate::read_at::ReadAt;
use crate::wording::printable;

#[derive(clap::Args)]
pub struct Arguments {
    file: PathBuf,
    #[command(flatten)]
    profile: ProfileChoice,
    /// Write the result as JSON
    #[arg(long)]
    json: bool,
}

/// Keys and values, in the order in which people read them.
type Facts = Vec<(&'static str, Value)>;

pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    let path = &arguments.file;
    if path.is_dir() {
        return Err(Finding::error(Code::Unreadable, path, "It is a folder.")
            .with_fix("Name one file, or see the whole folder with `recto pack --dry-run`."));
    }
    let file = File::open(path).map_err(|error| Finding::unreadable(path, &error))?;
    let head = file.up_to(0, 8192).map_err(|error| Finding::unreadable(path, &error))?;
    if crate::mets::is_document(&head)
        || path.file_name().is_some_and(|name| name.eq_ignore_ascii_case("mets.xml"))
    {
        return Ok(mets::run(arguments));
    }
    if Format::of(&head, path).is_none()
        && Markup::of(&head, path).is_none_or(|own| own == Markup::Plain)
        && (describe::is_sheet(path, &head) || describe::is_record(path, &head))
    {
        return description::run(arguments);
    }
    let (kind, mut facts, findings) = media::read(path, &head);
    if Verdict::of(&findings) == Verdict::Done {
        facts.extend(fixity(file, path)?);
    }
    let facts = [("kind", json!(kind)), ("file", json!(path.display().to_string()))]
        .into_iter()
        .chain(facts)
        .filter(|(_, value)| !value.is_null());
    findings.iter().for_each(say);
    if arguments.json {
        super::show_json(&facts.chain([("findings", json!(findings))]).collect::<Value>());
    } else {
        for (key, value) in facts {
            // Each item of a list has a line.
            let mut key = key.replace('_', " ");
            for item in value.as_array().map_or(std::slice::from_ref(&value), Vec::as_slice) {
                let text = item.as_str().map_or_else(|| item.to_string(), str::to_owned);
                show(format!("{:<18} {}", std::mem::take(&mut key), printable(&text)));
            }
        }
    }
    Ok(Verdict::of(&findings))
}

fn fixity(file: File, path: &Path) -> Result<Facts, Finding> {
    let Digests { size, sha256, .. } =
        Digests::read(file, &[]).map_err(|error| Finding::unreadable(path, &error))?;
    Ok(vec![("size", json!(size)), ("sha256", json!(sha256.to_string()))])
}
