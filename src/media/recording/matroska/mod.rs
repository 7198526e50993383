//! Matroska and `WebM` (RFC 9559).

mod ebml;
mod track;

use std::collections::HashMap;

use ebml::{Element, Head};

use super::bytes::Bytes;
use super::{Mark, Probe, codec, cut_short, load};
use crate::media::MediaError;
use crate::media::fault::{Result, Warnings};
use crate::object::{RecordingFacts, Time};
use crate::read_at::ReadAt;

const MAX_DEPTH: usize = 16;
const NANOSECONDS: u32 = 1_000_000_000;

#[derive(Default)]
struct Survey {
    /// The content of the top elements that matter, by id.
    parts: HashMap<u64, Vec<u8>>,
    /// By track number, as far as the blocks have been read.
    blocks: HashMap<u64, Blocks>,
    /// Whether the blocks have the length to tell.
    is_live: bool,
}

#[derive(Default)]
struct Blocks {
    /// The beginning of the first frame.
    head: Vec<u8>,
    count: u64,
    /// In ticks.
    first: u64,
    last: u64,
}

pub fn probe(source: &dyn ReadAt, slips: &Warnings) -> Result<Probe> {
    let survey = Survey::of(source, slips)?;
    let (info, tracks) = (survey.part(ebml::INFO), survey.part(ebml::TRACKS));
    if tracks.0.is_empty() {
        return Err(MediaError::damaged("it has no Matroska header with a list of its streams"));
    }
    let tick =
        info.number(ebml::TIMESTAMP_SCALE).unwrap_or(1_000_000) as f64 / f64::from(NANOSECONDS);
    let ticks = info.float(ebml::DURATION).filter(|ticks| *ticks > 0.0).unwrap_or_else(|| {
        survey.blocks.values().map(|blocks| blocks.last as f64 + blocks.step()).fold(0.0, f64::max)
    });
    let video = first_track(tracks, 1).map(|entry| {
        let mut video = track::video(entry);
        if let Some(blocks) =
            entry.number(ebml::TRACK_NUMBER).and_then(|own| survey.blocks.get(&own))
        {
            if video.bits.is_none() {
                codec::first_frame(&mut video, &blocks.head);
            }
            if video.frame_rate.is_none() {
                video.set_frame_rate(1.0 / (blocks.step() * tick));
            }
        }
        video
    });
    let is_webm = survey.part(ebml::HEADER).child(ebml::DOC_TYPE).0.starts_with(b"webm");
    let editions = || survey.part(ebml::CHAPTERS).all(ebml::EDITION_ENTRY);
    let edition = editions().find(|edition| edition.number(ebml::EDITION_FLAG_DEFAULT) == Some(1));
    Ok(Probe {
        facts: RecordingFacts {
            format: if is_webm { "WebM" } else { "Matroska" }.to_owned(),
            duration: Time::from_seconds(ticks * tick),
            audio: first_track(tracks, 2).map(track::audio),
            video,
            broadcast: Vec::new(),
        },
        subtype: if is_webm { "webm" } else { "x-matroska" },
        title: Some(info.child(ebml::TITLE).0.text()),
        marks: chapters(edition.or(editions().next()).unwrap_or_default(), 0),
        samples: None,
    })
}

impl Survey {
    /// Steps over clusters, but for the first few, and all where the header lacks what they tell.
    fn of(source: &dyn ReadAt, slips: &Warnings) -> Result<Self> {
        let (mut survey, mut position, mut end) = (Self::default(), 0, source.length()?);
        let (mut clusters, mut time, mut is_open) = (0, 0, false);
        while position < end {
            let bytes = source.up_to(position, 32)?;
            let Some(Head { id, length, size }) = Head::read(&bytes) else {
                return Err(MediaError::Damaged(format!("it makes no sense from byte {position}")));
            };
            let (start, content) = (position + length as u64, bytes.after(length));
            let stop = start + size.unwrap_or(0);
            if stop > end && is_open {
                slips.note("It was recorded live, and ends in the middle of a frame.");
                break;
            } else if stop > end {
                return Err(cut_short());
            }
            position = stop;
            match id {
                ebml::SEGMENT => {
                    (position, is_open) = (start, size.is_none());
                    end = if is_open { end } else { stop };
                }
                ebml::CLUSTER => {
                    clusters += 1;
                    survey.is_live |= clusters == 1 && survey.lacks_times();
                    position = if survey.is_live || clusters <= 3 { start } else { stop };
                }
                ebml::BLOCK_GROUP => position = start,
                ebml::TIMESTAMP => time = content.big(0, size.unwrap_or(0).min(8) as usize),
                ebml::SIMPLE_BLOCK | ebml::BLOCK => {
                    let (track, skip) = ebml::variable(content).unwrap_or_default();
                    let time = time.saturating_add_signed((content.big(skip, 2) as i16).into());
                    let blocks = survey.blocks.entry(track.min(1000)).or_default();
                    if blocks.count == 0 {
                        (blocks.head, blocks.first) =
                            (source.up_to(start + skip as u64 + 3, 1024)?, time);
                    }
                    (blocks.count, blocks.last) = (blocks.count + 1, blocks.last.max(time));
                }
                ebml::HEADER | ebml::INFO | ebml::TRACKS | ebml::CHAPTERS => {
                    survey.parts.insert(id, load(source, start..stop)?);
                }
                _ => {}
            }
        }
        Ok(survey)
    }

    fn lacks_times(&self) -> bool {
        self.part(ebml::INFO).float(ebml::DURATION).is_none_or(|ticks| ticks <= 0.0)
    }

    fn part(&self, id: u64) -> Element<'_> {
        Element(self.parts.get(&id).map_or(&[], Vec::as_slice))
    }
}

impl Blocks {
    /// The average ticks from one to the next.
    fn step(&self) -> f64 {
        (self.last - self.first) as f64 / (self.count.max(2) - 1) as f64
    }
}

fn first_track(tracks: Element<'_>, kind: u64) -> Option<Element<'_>> {
    tracks.all(ebml::TRACK_ENTRY).find(|entry| entry.number(ebml::TRACK_TYPE) == Some(kind))
}

fn chapters(parent: Element<'_>, depth: usize) -> Vec<Mark> {
    let is_shown = |atom: &Element<'_>| {
        depth < MAX_DEPTH
            && atom.number(ebml::CHAPTER_FLAG_HIDDEN) != Some(1)
            && atom.number(ebml::CHAPTER_FLAG_ENABLED) != Some(0)
    };
    let mark = |atom: Element<'_>| {
        let time = |id| atom.number(id).map(|time| Time::of(time, NANOSECONDS));
        Mark {
            title: atom.child(ebml::CHAPTER_DISPLAY).child(ebml::CHAP_STRING).0.text(),
            start: time(ebml::CHAPTER_TIME_START).unwrap_or_default(),
            end: time(ebml::CHAPTER_TIME_END),
            marks: chapters(atom, depth + 1),
        }
    };
    parent.all(ebml::CHAPTER_ATOM).filter(is_shown).map(mark).collect()
}
