//! What `recto inspect` says of a sheet or a record.

use std::collections::HashMap;
use std::path::Path;

use serde_json::{Value, json};

use super::Arguments;
use crate::cli::{self, Verdict, show};
use crate::describe::profile::{Profile, Use};
use crate::describe::values::date;
use crate::describe::{self, Description, DescriptionReader, Entry, Model, mods};
use crate::finding::{Code, Finding};
use crate::object::{Element, Node, ObjectId};
use crate::settings::Settings;
use crate::wording::{count, printable};

pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    let (path, search) = (&arguments.file, arguments.profile.search()?);
    let read = Settings::above(path)
        .and_then(|settings| read(&search.reader(&settings, &mut HashMap::new())?, path));
    let (profile, entries, mut findings) = match read {
        Ok(Some(Description { profile, entries, findings })) => {
            (Some(profile.name.clone()), entries, findings)
        }
        Ok(None) => (
            None,
            Vec::new(),
            vec![Finding::notice(
                Code::SheetAttached,
                path,
                "It has no title column and no record, so it describes nothing.",
            )],
        ),
        Err(finding) => (None, Vec::new(), vec![finding]),
    };
    findings.extend(entries.iter().flat_map(|entry| entry.findings.iter().cloned()));
    if arguments.json {
        let records: Vec<Value> = entries.iter().map(|entry| record(entry, &entries)).collect();
        cli::show_json(
            &json!({ "kind": "description", "file": path.display().to_string(), "profile": profile, "records": records, "findings": findings }),
        );
    } else {
        show(format!(
            "{}, read with the profile {}",
            count(entries.len(), "record"),
            profile.as_deref().unwrap_or("default")
        ));
        for entry in &entries {
            let values = describe::fields(&entry.record, &|_| false)
                .into_iter()
                .flat_map(|field| field.values)
                .map(|value| (value.label, value.text));
            let files = files(entry).into_iter().map(|name| ("File".to_owned(), name.to_owned()));
            show(files.chain(values).fold(
                format!("\n{}", printable(&entry.place.to_string())),
                |text, (label, value)| {
                    format!("{text}\n  {}: {}", printable(&label), printable(&value))
                },
            ));
        }
    }
    cli::say_findings(&findings);
    Ok(Verdict::of(&findings))
}

fn read(reader: &DescriptionReader, path: &Path) -> Result<Option<Description>, Finding> {
    if !describe::is_contents(path) {
        return reader.read(path, false);
    }
    let contents = reader.read_contents(path)?;
    Ok(Some(Description {
        profile: reader.profile.clone().unwrap_or_else(Profile::general),
        entries: contents.rows.into_iter().map(|row| row.entry).collect(),
        findings: contents.findings,
    }))
}

fn record(entry: &Entry, all: &[Entry]) -> Value {
    let id = |entry: &Entry| {
        let stem = files(entry)
            .first()
            .and_then(|file| Path::new(file.rsplit(['/', '\\']).next()?).file_stem()?.to_str());
        ObjectId::clean(
            entry
                .identifiers
                .first()
                .map(|identifier| crate::source::names::stem(identifier))
                .or(stem)?,
        )
        .ok()
        .map(|id| id.to_string())
    };
    let main = mods::main_title(&entry.record).map(|title| Element {
        nodes: title
            .clone()
            .take_children(|piece| matches!(&*piece.name.local, "nonSort" | "title"))
            .into_iter()
            .map(Node::Element)
            .collect(),
        ..title.clone()
    });
    let date = |(text, edtf): (String, Option<String>)| {
        let range = edtf.as_ref().and_then(|edtf| date::parse(edtf, None));
        json!({ "text": text, "edtf": edtf, "earliest": range.as_ref().map(|range| &range.earliest), "latest": range.as_ref().map(|range| &range.latest) })
    };
    json!({
        "id": id(entry),
        "row": entry.place.row,
        "title": main.as_ref().map(mods::title_text).unwrap_or_default(),
        "files": files(entry),
        "dates": mods::dates(&entry.record).into_iter().map(date).collect::<Vec<_>>(),
        "parent": entry.parent.map(|parent| json!({ "id": id(&all[parent]), "row": all[parent].place.row })),
        "is_collection": entry.model == Model::Collection,
        "fields": describe::fields(&entry.record, &|_| false).into_iter().map(|field| (field.label, field.values.into_iter().map(|value| value.text).collect::<Value>())).collect::<Value>(),
    })
}

/// The names in the first column that has any.
fn files(entry: &Entry) -> Vec<&str> {
    let named =
        || entry.files.iter().filter(|file| matches!(file.purpose, Use::File | Use::Download));
    let rank = named().map(|file| file.rank).min();
    named().filter(|file| Some(file.rank) == rank).map(|file| file.name.as_str()).collect()
}
