//! What `recto inspect` says of a master, a cue sheet, captions or page text.

use std::path::Path;

use serde_json::{Value, json};

use super::Facts;
use crate::finding::{Code, Finding};
use crate::media::captions::{self, Captions};
use crate::media::cue_sheet::{self, CueSheet, credit};
use crate::media::page_text::{Markup, PageText};
use crate::media::passage::Passage;
use crate::media::recording::{Container, Mark, Recording, ffmpeg};
use crate::media::{self, Format, Master};
use crate::object::{ImageFacts, RecordingFacts, Time};

/// The file's kind, its facts, and what is odd about it.
pub fn read(path: &Path, head: &[u8]) -> (&'static str, Facts, Vec<Finding>) {
    let other = || vec![("mime", json!(media::mime_by_name(path)))];
    let (kind, read) = if Format::of(head, path).is_none() && Container::is_likely(head, path) {
        let read = Recording::probe(path).map_err(|fault| fault.finding(path));
        ("master", read.map(|found| found.as_ref().map(recording).unwrap_or_default()))
    } else if captions::is_named(path) {
        (
            "captions",
            Captions::read(path).map(|(own, slip)| (captions_facts(&own), Vec::from_iter(slip))),
        )
    } else if cue_sheet::is_named(path) {
        ("cue-sheet", CueSheet::read(path).map(|own| (cue_facts(&own), Vec::new())))
    } else if let Some(markup) = Markup::of(head, path).filter(|_| Format::of(head, path).is_none())
    {
        ("text", markup.read(path).map(|pages| (text_facts(markup, &pages), Vec::new())))
    } else {
        match Master::probe(path) {
            Ok(Some(master)) => ("master", Ok((master_facts(&master), master.findings()))),
            Ok(None) => ("attachment", Ok((other(), Vec::new()))),
            Err(fault) => ("master", Err(fault.finding(path))),
        }
    };
    let (facts, findings) = read.unwrap_or_else(|finding| (Vec::new(), vec![finding]));
    (kind, facts, findings)
}

fn recording(recording: &Recording) -> (Facts, Vec<Finding>) {
    let (mut facts, mut findings) = (vec![("mime", json!(recording.mime))], recording.findings());
    match &recording.facts {
        Some(known) => facts.extend(recording_facts(known)),
        None => findings.push(
            Finding::warning(
                Code::PlayableMissing,
                &recording.path,
                "Only FFmpeg reads this kind of recording.",
            )
            .with_fix(ffmpeg::INSTALL),
        ),
    }
    facts.extend([("title", json!(recording.title)), ("marks", marks(&recording.marks))]);
    (facts, findings)
}

fn recording_facts(facts: &RecordingFacts) -> Facts {
    let (audio, video) = (facts.audio.as_ref(), facts.video.as_ref());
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

fn marks(own: &[Mark]) -> Value {
    let mark = |mark: &Mark| json!({ "title": mark.title, "start": mark.start.seconds(), "end": mark.end.map(Time::seconds), "marks": marks(&mark.marks) });
    if own.is_empty() { Value::Null } else { own.iter().map(mark).collect() }
}

fn captions_facts(captions: &Captions) -> Facts {
    let cues = captions.cues.iter().map(|cue| json!({ "start": cue.start.seconds(), "end": cue.end.seconds(), "speaker": cue.speaker, "text": cue.text }));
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

/// A whole number has no point.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 { json!(value as u64) } else { json!(value) }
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
    let rounded = |dpi: f64| number(format!("{dpi:.2}").parse().unwrap_or(dpi));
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

fn text_facts(markup: Markup, pages: &[PageText]) -> Facts {
    let texts: Vec<String> = pages.iter().map(|page| Passage::of_page(page).text).collect();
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
