//! What `recto inspect` says of a master, a cue sheet, captions or page text.

use std::path::Path;

use serde_json::{Value, json};

use super::Facts;
use crate::finding::{Code, Finding};
use crate::media::captions::{self, Captions};
use crate::media::cue_sheet::{self, CueSheet, credit};
use crate::media::page_text::{PageText, PageTextFormat};
use crate::media::passage::Passage;
use crate::media::recording::{Container, Ffmpeg, Mark, Recording, ffmpeg};
use crate::media::{self, Format, Master};
use crate::object::{ByteOrder, ImageFacts, Orientation, RecordingFacts, Resolution, Time};

/// What was read in one file.
pub struct Inspection {
    /// What the file is: "master", "captions", "cue-sheet", "text" or "attachment".
    pub kind: &'static str,
    /// Its facts. There are none if it cannot be read.
    pub facts: Facts,
    /// What is odd or wrong in it.
    pub findings: Vec<Finding>,
}

impl Inspection {
    fn new(kind: &'static str, outcome: Result<(Facts, Vec<Finding>), Finding>) -> Self {
        let (facts, findings) = outcome.unwrap_or_else(|error| (Vec::new(), vec![error]));

        Self { kind, facts, findings }
    }
}

/// Tells what a file is by its name and its first bytes, and reads its facts.
pub fn inspect(path: &Path, head: &[u8]) -> Inspection {
    let is_image = Format::detect(head, path).is_some();

    if !is_image && Container::is_likely_recording(head, path) {
        let probed =
            Recording::probe(path, &Ffmpeg::default()).map_err(|fault| fault.finding(path));
        let outcome =
            probed.map(|recording| recording.as_ref().map(inspect_recording).unwrap_or_default());
        return Inspection::new("master", outcome);
    }

    if captions::has_captions_extension(path) {
        let outcome = Captions::read(path)
            .map(|(captions, warning)| (captions_facts(&captions), Vec::from_iter(warning)));
        return Inspection::new("captions", outcome);
    }

    if cue_sheet::has_cue_extension(path) {
        return Inspection::new(
            "cue-sheet",
            CueSheet::read(path).map(|sheet| (cue_facts(&sheet), Vec::new())),
        );
    }

    if !is_image && let Some(markup) = PageTextFormat::detect(head, path) {
        return Inspection::new(
            "text",
            markup.read(path).map(|pages| (text_facts(markup, &pages), Vec::new())),
        );
    }

    match Master::probe(path) {
        Ok(Some(master)) => {
            Inspection::new("master", Ok((master_facts(&master), master.findings())))
        }
        Ok(None) => {
            let facts = vec![("mime", json!(media::mime_by_name(path)))];
            Inspection::new("attachment", Ok((facts, Vec::new())))
        }
        Err(fault) => Inspection::new("master", Err(fault.finding(path))),
    }
}

fn inspect_recording(recording: &Recording) -> (Facts, Vec<Finding>) {
    let mut facts = vec![("mime", json!(recording.mime))];
    let mut findings = recording.findings();

    if let Some(known) = &recording.facts {
        facts.extend(recording_facts(known));
    } else {
        let message = "Only FFmpeg reads this kind of recording.";
        findings.push(
            Finding::warning(Code::PlayableMissing, &recording.path, message)
                .with_fix(ffmpeg::INSTALL),
        );
    }

    facts.extend([("title", json!(recording.title)), ("marks", marks_json(&recording.marks))]);
    (facts, findings)
}

fn recording_facts(facts: &RecordingFacts) -> Facts {
    let audio = facts.audio.as_ref();
    let video = facts.video.as_ref();

    // A field that comes several times, as the coding history does, gets a line for each.
    let mut broadcast = serde_json::Map::new();
    for (name, value) in &facts.broadcast {
        let before =
            broadcast.get(name).and_then(Value::as_str).map(|before| format!("{before}\n"));
        broadcast.insert(name.clone(), json!(before.unwrap_or_default() + value));
    }

    vec![
        ("format", json!(facts.format)),
        ("duration_s", number(facts.duration.seconds())),
        ("compression", json!(facts.codecs())),
        ("stored_width", json!(video.map(|video| video.size.width))),
        ("stored_height", json!(video.map(|video| video.size.height))),
        ("frame_rate", json!(video.and_then(|video| video.frame_rate).map(number))),
        ("colour_space", json!(video.and_then(|video| video.colour_space.as_ref()))),
        (
            "bits_per_sample",
            json!(video.map_or(audio.and_then(|audio| audio.bits), |video| video.bits)),
        ),
        ("sample_rate", json!(audio.map(|audio| audio.sample_rate))),
        ("channels", json!(audio.map(|audio| audio.channels))),
        ("bext", json!(Some(broadcast).filter(|fields| !fields.is_empty()))),
    ]
}

/// Returns cue points and chapters as a list, or null if there are none.
fn marks_json(marks: &[Mark]) -> Value {
    if marks.is_empty() {
        return Value::Null;
    }

    let mark_json = |mark: &Mark| {
        json!({
            "title": mark.title,
            "start": mark.start.seconds(),
            "end": mark.end.map(Time::seconds),
            "marks": marks_json(&mark.marks),
        })
    };
    marks.iter().map(mark_json).collect()
}

fn captions_facts(captions: &Captions) -> Facts {
    let cues = captions.cues.iter().map(|cue| {
        json!({
            "start": cue.start.seconds(),
            "end": cue.end.seconds(),
            "speaker": cue.speaker,
            "text": cue.text,
        })
    });

    vec![("language", json!(captions.language)), ("cues", cues.collect())]
}

fn cue_facts(sheet: &CueSheet) -> Facts {
    let tracks = sheet.tracks.iter().map(|track| {
        json!({
            "number": track.number,
            "title": credit(&track.credits, "TITLE"),
            "performer": credit(&track.credits, "PERFORMER"),
            "file": track.start.and_then(|start| sheet.files.get(start.file)).map(|(name, _)| name),
            "start": track.start.map(|start| start.time.seconds()),
        })
    });

    vec![
        ("title", json!(credit(&sheet.credits, "TITLE"))),
        ("performer", json!(credit(&sheet.credits, "PERFORMER"))),
        ("tracks", tracks.collect()),
    ]
}

/// Returns a number as JSON, with no decimal point if it is whole.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 { json!(value as u64) } else { json!(value) }
}

fn master_facts(master: &Master) -> Facts {
    let image = master.images().first().map(image_facts).unwrap_or_default();
    [("mime", json!(master.mime())), ("pages", json!(master.page_count()))]
        .into_iter()
        .chain(image)
        .collect()
}

fn image_facts(image: &ImageFacts) -> Facts {
    let dpi = image.resolution.and_then(Resolution::dpi);
    let rounded = |dpi: f64| number(format!("{dpi:.2}").parse().unwrap_or(dpi));

    vec![
        ("stored_width", json!(image.size.width)),
        ("stored_height", json!(image.size.height)),
        ("orientation", json!(image.orientation.map(Orientation::value))),
        ("bits_per_sample", json!(image.bits.first())),
        ("samples_per_pixel", json!(image.bits.len())),
        ("colour_space", json!(image.colour_space)),
        ("compression", json!(image.compression)),
        ("byte_order", json!(image.byte_order.map(ByteOrder::name))),
        ("icc_description", json!(image.icc_description)),
        ("x_dpi", json!(dpi.map(|(x, _)| rounded(x)))),
        ("y_dpi", json!(dpi.map(|(_, y)| rounded(y)))),
        ("scanner_make", json!(image.scanner_make)),
        ("scanner_model", json!(image.scanner_model)),
        ("software", json!(image.software)),
        ("captured", json!(image.captured.map(|time| time.to_string()))),
    ]
}

fn text_facts(markup: PageTextFormat, pages: &[PageText]) -> Facts {
    let texts: Vec<String> = pages.iter().map(|page| Passage::from_page(page).text).collect();
    let lines: Vec<&str> = texts.iter().flat_map(|text| text.lines()).collect();
    let extent = pages.first().and_then(|page| page.extent);

    vec![
        ("format", json!(markup.name())),
        ("pages", json!(pages.len())),
        ("width", json!(extent.map(|page| page.width().round() as u64))),
        ("height", json!(extent.map(|page| page.height().round() as u64))),
        ("lines", json!(lines)),
    ]
}
