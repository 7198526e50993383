//! `recto inspect`.

use std::collections::HashMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::sources::ProfileChoice;
use super::{Verdict, say, show};
use crate::describe::profile::Use;
use crate::describe::values::date;
use crate::describe::{self, Description, Entry, Model, mods};
use crate::finding::{Finding, count, printable};
use crate::media::{self, Master};
use crate::object::{Checksum, Element, ImageFacts, Node, ObjectId};
use crate::pack;
use crate::read_at::ReadAt;
use crate::settings::Settings;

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
        return Err(Finding::error("unreadable", path, "It is a folder.")
            .fix("Name one file, or see the whole folder with `recto pack --dry-run`."));
    }
    let file = File::open(path).map_err(|error| Finding::unreadable(path, &error))?;
    let head = file.up_to(0, 4096).map_err(|error| Finding::unreadable(path, &error))?;
    if media::Format::of(&head, path).is_none()
        && (describe::is_sheet(path, &head) || describe::is_record(path, &head))
    {
        return description(arguments);
    }
    let (kind, mut facts, findings) = match Master::probe(path) {
        Ok(Some(master)) => ("master", master_facts(&master), master.findings()),
        Ok(None) => ("attachment", vec![("mime", json!(media::mime_by_name(path)))], Vec::new()),
        Err(fault) => ("master", Vec::new(), vec![fault.finding(path)]),
    };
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
        facts.for_each(|(key, value)| {
            show(format!(
                "{:<18} {}",
                key.replace('_', " "),
                printable(&value.as_str().map_or_else(|| value.to_string(), str::to_owned))
            ));
        });
    }
    Ok(Verdict::of(&findings))
}

fn description(arguments: &Arguments) -> Result<Verdict, Finding> {
    let (path, search) = (&arguments.file, arguments.profile.search()?);
    let read = Settings::above(path)
        .and_then(|settings| search.reader(&settings, &mut HashMap::new())?.read(path, false));
    let (profile, entries, mut findings) = match read {
        Ok(Some(Description { profile, entries, findings })) => {
            (Some(profile.name.clone()), entries, findings)
        }
        Ok(None) => (
            None,
            Vec::new(),
            vec![Finding::notice(
                "sheet-attached",
                path,
                "It has no title column and no record, so it describes nothing.",
            )],
        ),
        Err(finding) => (None, Vec::new(), vec![finding]),
    };
    findings.extend(entries.iter().flat_map(|entry| entry.findings.iter().cloned()));
    if arguments.json {
        let records: Vec<Value> = entries.iter().map(|entry| record(entry, &entries)).collect();
        super::show_json(
            &json!({ "kind": "description", "file": path.display().to_string(), "profile": profile, "records": records, "findings": findings }),
        );
    } else {
        show(format!(
            "{}, read with the profile {}",
            count(entries.len(), "record"),
            profile.as_deref().unwrap_or("default")
        ));
        for entry in &entries {
            let values = describe::fields(&entry.record)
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
    super::say_findings(&findings);
    Ok(Verdict::of(&findings))
}

fn record(entry: &Entry, all: &[Entry]) -> Value {
    let id = |entry: &Entry| {
        let stem = files(entry)
            .first()
            .and_then(|file| Path::new(file.rsplit(['/', '\\']).next()?).file_stem()?.to_str());
        ObjectId::clean(
            entry.identifiers.first().map(|identifier| pack::stem(identifier)).or(stem)?,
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
        "fields": describe::fields(&entry.record).into_iter().map(|field| (field.label, field.values.into_iter().map(|value| value.text).collect::<Value>())).collect::<Value>(),
    })
}

/// The names in the first column that has any.
fn files(entry: &Entry) -> Vec<&str> {
    let named =
        || entry.files.iter().filter(|file| matches!(file.purpose, Use::File | Use::Download));
    let rank = named().map(|file| file.rank).min();
    named().filter(|file| Some(file.rank) == rank).map(|file| file.name.as_str()).collect()
}

fn master_facts(master: &Master) -> Facts {
    let image = master.images().first().map(image_facts).unwrap_or_default();
    [("mime", json!(master.mime())), ("pages", json!(master.pages()))]
        .into_iter()
        .chain(image)
        .collect()
}

fn image_facts(image: &ImageFacts) -> Facts {
    let dpi = image.resolution.and_then(crate::object::Resolution::dpi);
    let rounded = |dpi: f64| match format!("{dpi:.2}").parse().unwrap_or(dpi) {
        whole if whole.fract() == 0.0 => json!(whole as u64),
        other => json!(other),
    };
    vec![
        ("stored_width", json!(image.size.width)),
        ("stored_height", json!(image.size.height)),
        ("orientation", json!(image.orientation.map(crate::object::Orientation::value))),
        ("bits_per_sample", json!(image.bits.first())),
        ("samples_per_pixel", json!(image.bits.len())),
        ("colour_space", json!(image.colour_space)),
        ("compression", json!(image.compression)),
        ("byte_order", json!(image.byte_order.map(crate::object::ByteOrder::name))),
        ("icc_description", json!(image.icc_description)),
        ("x_dpi", json!(dpi.map(|(x, _)| rounded(x)))),
        ("y_dpi", json!(dpi.map(|(_, y)| rounded(y)))),
        ("scanner_make", json!(image.scanner_make)),
        ("scanner_model", json!(image.scanner_model)),
        ("software", json!(image.software)),
        ("captured", json!(image.captured.map(|time| time.to_string()))),
    ]
}

fn fixity(file: File, path: &Path) -> Result<Facts, Finding> {
    let mut size = 0;
    let sha256 = Checksum::of_stream(
        file,
        |error| Finding::unreadable(path, &error),
        |piece| {
            size += piece.len();
            Ok(())
        },
    )?;
    Ok(vec![("size", json!(size)), ("sha256", json!(sha256.to_string()))])
}
