//! Reads the headers of Matroska and `WebM` files (RFC 9559).
//!
//! Such a file describes its streams and chapters in a few top-level elements, and keeps its frames
//! in blocks, which are grouped into clusters. Times are counted in ticks, whose length the file
//! states. A file that was recorded live states no duration, so its blocks are measured.

mod ebml;
mod track;

use std::collections::HashMap;

use ebml::{Element, ElementHeader};

use super::bytes::Bytes;
use super::{Mark, Probe, codec, cut_short, load};
use crate::media::MediaError;
use crate::media::error::{Result, Warnings};
use crate::object::{RecordingFacts, Time, VideoFacts};
use crate::read_at::ReadAt;

const NANOSECONDS_PER_SECOND: u32 = 1_000_000_000;
/// The length of a tick in nanoseconds, in a file that does not state it.
const DEFAULT_TICK: u64 = 1_000_000;
/// The `TrackType` of a video stream.
const VIDEO_TRACK: u64 = 1;
/// The `TrackType` of an audio stream.
const AUDIO_TRACK: u64 = 2;

/// How many levels of nested chapters are read.
const MAX_CHAPTER_DEPTH: usize = 16;
/// How many clusters are looked into when the file states its duration.
const SAMPLED_CLUSTERS: usize = 3;
/// Higher track numbers are counted as this one, so that a damaged file cannot fill the memory.
const MAX_TRACK_NUMBER: u64 = 1000;
/// How many bytes of a stream's first frame are kept.
const FIRST_FRAME_BYTES: usize = 1024;

/// Reads the facts, the title and the chapters of a Matroska or `WebM` file.
pub fn probe(source: &dyn ReadAt, warnings: &Warnings) -> Result<Probe> {
    let file = MatroskaFile::read(source, warnings)?;
    let info = file.element(ebml::INFO);
    if file.element(ebml::TRACKS).0.is_empty() {
        return Err(MediaError::damaged("it has no Matroska header with a list of its streams"));
    }

    let tick_nanoseconds = info.uint(ebml::TIMESTAMP_SCALE).unwrap_or(DEFAULT_TICK);
    let tick_seconds = tick_nanoseconds as f64 / f64::from(NANOSECONDS_PER_SECOND);
    let is_webm = file.element(ebml::HEADER).child(ebml::DOC_TYPE).0.starts_with(b"webm");

    Ok(Probe {
        facts: RecordingFacts {
            format: if is_webm { "WebM" } else { "Matroska" }.to_owned(),
            duration: Time::from_seconds(file.duration_in_ticks() * tick_seconds),
            audio: file.first_track(AUDIO_TRACK).map(track::audio_facts),
            video: file.video_facts(tick_seconds),
            broadcast: Vec::new(),
        },
        subtype: if is_webm { "webm" } else { "x-matroska" },
        title: Some(info.text(ebml::TITLE)),
        marks: read_chapters(file.default_edition(), 0),
        samples: None,
    })
}

/// What one pass over a Matroska file collects.
#[derive(Default)]
struct MatroskaFile {
    /// The content of the top-level elements that Recto uses, by id.
    elements: HashMap<u64, Vec<u8>>,
    /// A summary of the blocks that were read, by track number.
    blocks: HashMap<u64, BlockSummary>,
}

impl MatroskaFile {
    /// Walks the file's elements.
    ///
    /// It looks into the first few clusters and steps over the others, unless the header lacks the
    /// duration, which then only the blocks can tell.
    fn read(source: &dyn ReadAt, warnings: &Warnings) -> Result<Self> {
        let mut file = Self::default();
        let mut position = 0;
        let mut segment_end = source.length()?;
        let mut is_open_ended = false;
        let mut must_read_all_clusters = false;
        let mut cluster_count = 0;
        let mut cluster_time = 0;

        while position < segment_end {
            let bytes = source.up_to(position, 32)?;
            let Some(header) = ElementHeader::parse(&bytes) else {
                return Err(MediaError::Damaged(format!("it makes no sense from byte {position}")));
            };

            // An element of unknown size counts as empty, so that its children are walked next.
            let size = header.content_size.unwrap_or(0);
            let content_head = bytes.after(header.length);
            let start = position + header.length as u64;
            let end = start + size;
            if end > segment_end {
                if !is_open_ended {
                    return Err(cut_short());
                }
                warnings.add("It was recorded live, and ends in the middle of a frame.");
                break;
            }

            // Going on from `end` steps over the element. Going on from `start` enters it.
            position = end;
            match header.id {
                ebml::SEGMENT => {
                    position = start;
                    is_open_ended = header.content_size.is_none();
                    if !is_open_ended {
                        segment_end = end;
                    }
                }
                ebml::CLUSTER => {
                    cluster_count += 1;
                    if cluster_count == 1 {
                        must_read_all_clusters = file.lacks_duration();
                    }
                    if must_read_all_clusters || cluster_count <= SAMPLED_CLUSTERS {
                        position = start;
                    }
                }
                ebml::BLOCK_GROUP => position = start,
                ebml::TIMESTAMP => cluster_time = content_head.be_uint(0, size.min(8) as usize),
                ebml::SIMPLE_BLOCK | ebml::BLOCK => {
                    file.add_block(source, start, content_head, cluster_time)?;
                }
                ebml::HEADER | ebml::INFO | ebml::TRACKS | ebml::CHAPTERS => {
                    file.elements.insert(header.id, load(source, start..end)?);
                }
                _ => {}
            }
        }
        Ok(file)
    }

    /// Adds a block to its stream's summary. Its content is at `start`, and begins with `head`.
    fn add_block(
        &mut self,
        source: &dyn ReadAt,
        start: u64,
        head: &[u8],
        cluster_time: u64,
    ) -> Result<()> {
        // A block has a track number, a time within its cluster (2 bytes), flags (1) and the frame.
        let (track_number, number_length) = ebml::read_vint(head).unwrap_or_default();
        let relative_time = head.be_uint(number_length, 2) as i16;
        let time = cluster_time.saturating_add_signed(relative_time.into());

        let summary = self.blocks.entry(track_number.min(MAX_TRACK_NUMBER)).or_default();
        if summary.count == 0 {
            let frame_start = start + number_length as u64 + 3;
            summary.first_frame = source.up_to(frame_start, FIRST_FRAME_BYTES)?;
            summary.first_time = time;
        }
        summary.count += 1;
        summary.latest_time = summary.latest_time.max(time);
        Ok(())
    }

    /// Returns a top-level element, which is empty if the file lacks it.
    fn element(&self, id: u64) -> Element<'_> {
        Element(self.elements.get(&id).map_or(&[], Vec::as_slice))
    }

    /// Returns whether the header states no duration, or one that is zero or negative.
    fn lacks_duration(&self) -> bool {
        self.element(ebml::INFO).float(ebml::DURATION).is_none_or(|ticks| ticks <= 0.0)
    }

    /// Returns the stated duration, or else the time at which the last block of any stream ends.
    fn duration_in_ticks(&self) -> f64 {
        match self.element(ebml::INFO).float(ebml::DURATION) {
            Some(ticks) if ticks > 0.0 => ticks,
            _ => self.blocks.values().map(BlockSummary::end_time).fold(0.0, f64::max),
        }
    }

    /// Returns the `TrackEntry` of the first stream of a type.
    fn first_track(&self, track_type: u64) -> Option<Element<'_>> {
        self.element(ebml::TRACKS)
            .children(ebml::TRACK_ENTRY)
            .find(|entry| entry.uint(ebml::TRACK_TYPE) == Some(track_type))
    }

    /// Returns the facts of the first video stream. Its blocks tell what its entry leaves out.
    fn video_facts(&self, tick_seconds: f64) -> Option<VideoFacts> {
        let entry = self.first_track(VIDEO_TRACK)?;
        let mut video = track::video_facts(entry);

        let track_number = entry.uint(ebml::TRACK_NUMBER);
        if let Some(blocks) = track_number.and_then(|number| self.blocks.get(&number)) {
            if video.bits.is_none() {
                codec::apply_first_frame(&mut video, &blocks.first_frame);
            }
            if video.frame_rate.is_none() {
                video.set_frame_rate(1.0 / (blocks.mean_interval() * tick_seconds));
            }
        }
        Some(video)
    }

    /// Returns the edition of the chapters that is marked as the default, or else the first.
    fn default_edition(&self) -> Element<'_> {
        let chapters = self.element(ebml::CHAPTERS);
        chapters
            .children(ebml::EDITION_ENTRY)
            .find(|edition| edition.uint(ebml::EDITION_FLAG_DEFAULT) == Some(1))
            .unwrap_or_else(|| chapters.child(ebml::EDITION_ENTRY))
    }
}

/// What the blocks of one stream tell, as far as they were read. Times are in ticks.
#[derive(Default)]
struct BlockSummary {
    /// The beginning of the first frame.
    first_frame: Vec<u8>,
    /// How many blocks were read.
    count: u64,
    /// The time of the first block.
    first_time: u64,
    /// The greatest time of any block. Frames are not always stored in the order of their times.
    latest_time: u64,
}

impl BlockSummary {
    /// Returns the average time from one block to the next.
    fn mean_interval(&self) -> f64 {
        (self.latest_time - self.first_time) as f64 / (self.count.max(2) - 1) as f64
    }

    /// Estimates the time at which the latest block ends.
    fn end_time(&self) -> f64 {
        self.latest_time as f64 + self.mean_interval()
    }
}

/// Reads the chapters inside an edition or a chapter, leaving out hidden and disabled ones.
fn read_chapters(parent: Element<'_>, depth: usize) -> Vec<Mark> {
    if depth >= MAX_CHAPTER_DEPTH {
        return Vec::new();
    }

    let mut marks = Vec::new();
    for chapter in parent.children(ebml::CHAPTER_ATOM) {
        let is_hidden = chapter.uint(ebml::CHAPTER_FLAG_HIDDEN) == Some(1);
        let is_disabled = chapter.uint(ebml::CHAPTER_FLAG_ENABLED) == Some(0);
        if is_hidden || is_disabled {
            continue;
        }

        let time = |id| chapter.uint(id).map(|count| Time::of(count, NANOSECONDS_PER_SECOND));
        marks.push(Mark {
            title: chapter.child(ebml::CHAPTER_DISPLAY).text(ebml::CHAP_STRING),
            start: time(ebml::CHAPTER_TIME_START).unwrap_or_default(),
            end: time(ebml::CHAPTER_TIME_END),
            marks: read_chapters(chapter, depth + 1),
        });
    }
    marks
}
