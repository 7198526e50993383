//! `recto inspect`.

use std::fs::File;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::{Verdict, say, show};
use crate::finding::{Finding, printable};
use crate::media::{self, Master};
use crate::object::{Checksum, ImageFacts};

#[derive(clap::Args)]
pub struct Arguments {
    file: PathBuf,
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
