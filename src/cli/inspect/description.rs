//! What `recto inspect` says of a sheet or a record.

use std::collections::HashMap;
use std::path::Path;

use serde_json::{Value, json};

use super::Arguments;
use crate::cli::Verdict;
use crate::cli::output::{say_findings, show, show_json};
use crate::describe::profile::{Profile, Use};
use crate::describe::values::date;
use crate::describe::{self, Description, DescriptionEntry, DescriptionReader, Model, mods};
use crate::finding::{Code, Finding};
use crate::object::{Element, Node, ObjectId};
use crate::plan::Sources;
use crate::settings::Settings;
use crate::source::collections::KnownCollections;
use crate::source::names;
use crate::wording::{count, printable};

/// Prints each record that a sheet or an XML file describes.
pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    let path = &arguments.file;
    let sources = Sources { profile: arguments.profile.load()?, ..Sources::default() };
    let options = sources.discover_options(KnownCollections::default());
    let reader =
        Settings::above(path).and_then(|settings| options.reader(&settings, &mut HashMap::new()));

    let mut profile = None;
    let mut entries = Vec::new();
    let mut findings = match reader.and_then(|reader| read(&reader, path)) {
        Ok(Some(description)) => {
            profile = Some(description.profile.name.clone());
            entries = description.entries;
            description.findings
        }
        Ok(None) => {
            let message = "It has no title column and no record, so it describes nothing.";
            vec![Finding::notice(Code::SheetAttached, path, message)]
        }
        Err(error) => vec![error],
    };
    findings.extend(entries.iter().flat_map(|entry| entry.findings.iter().cloned()));

    if arguments.json {
        let records: Vec<Value> =
            entries.iter().map(|entry| record_json(entry, &entries)).collect();
        show_json(&json!({
            "kind": "description",
            "file": path.display().to_string(),
            "profile": profile,
            "records": records,
            "findings": findings,
        }));
    } else {
        let profile = profile.as_deref().unwrap_or("default");
        show(format!("{}, read with the profile {profile}", count(entries.len(), "record")));
        entries.iter().map(record_text).for_each(show);
    }

    say_findings(&findings);
    Ok(Verdict::of(&findings))
}

/// Reads a description. The rows of a contents sheet count as its records.
fn read(reader: &DescriptionReader, path: &Path) -> Result<Option<Description>, Finding> {
    if !describe::is_contents(path) {
        return reader.read(path, false);
    }

    let contents = reader.read_contents(path)?;
    Ok(Some(Description {
        profile: reader.profile.clone().unwrap_or_else(Profile::default_profile),
        entries: contents.rows.into_iter().map(|row| row.entry).collect(),
        findings: contents.findings,
    }))
}

/// Returns a record's place, and a line for each of its files and values.
fn record_text(entry: &DescriptionEntry) -> String {
    let mut lines = vec![format!("\n{}", printable(&entry.location.to_string()))];

    lines.extend(file_names(entry).into_iter().map(|name| format!("  File: {}", printable(name))));
    for value in
        describe::fields(&entry.record, &|_| false).into_iter().flat_map(|field| field.values)
    {
        lines.push(format!("  {}: {}", printable(&value.label), printable(&value.text)));
    }

    lines.join("\n")
}

/// Returns one of `all` the entries of a description as JSON.
fn record_json(entry: &DescriptionEntry, all: &[DescriptionEntry]) -> Value {
    let parent = entry
        .parent
        .map(|parent| json!({ "id": likely_id(&all[parent]), "row": all[parent].location.row }));
    let dates: Vec<Value> = mods::dates(&entry.record).into_iter().map(date_json).collect();
    let fields: Value = describe::fields(&entry.record, &|_| false)
        .into_iter()
        .map(|field| {
            (field.label, field.values.into_iter().map(|value| value.text).collect::<Value>())
        })
        .collect();

    json!({
        "id": likely_id(entry),
        "row": entry.location.row,
        "title": short_title(&entry.record),
        "files": file_names(entry),
        "dates": dates,
        "parent": parent,
        "is_collection": entry.model == Model::Collection,
        "fields": fields,
    })
}

/// Returns the id that an entry's first identifier makes, or else the name of its first file.
fn likely_id(entry: &DescriptionEntry) -> Option<String> {
    let name = if let Some(identifier) = entry.identifiers.first() {
        names::stem(identifier)
    } else {
        let file_name = file_names(entry).first()?.rsplit(['/', '\\']).next()?;
        Path::new(file_name).file_stem()?.to_str()?
    };

    Some(ObjectId::clean(name).ok()?.to_string())
}

/// Returns a record's main title with its article, but without any subtitle or part.
fn short_title(record: &Element) -> String {
    let Some(title) = mods::main_title(record) else { return String::new() };
    let pieces =
        title.clone().take_children(|piece| matches!(&*piece.name.local, "nonSort" | "title"));

    mods::title_text(&Element {
        nodes: pieces.into_iter().map(Node::Element).collect(),
        ..title.clone()
    })
}

fn date_json((text, edtf): (String, Option<String>)) -> Value {
    let range = edtf.as_ref().and_then(|edtf| date::parse(edtf, None));

    json!({
        "text": text,
        "edtf": edtf,
        "earliest": range.as_ref().map(|range| &range.earliest),
        "latest": range.as_ref().map(|range| &range.latest),
    })
}

/// Returns the files that an entry names, in the first column that has any.
fn file_names(entry: &DescriptionEntry) -> Vec<&str> {
    let named = entry.files.iter().filter(|file| matches!(file.purpose, Use::File | Use::Download));
    let first_column = named.clone().map(|file| file.rank).min();

    named.filter(|file| Some(file.rank) == first_column).map(|file| file.name.as_str()).collect()
}
