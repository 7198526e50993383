//! Reads the chapters of an MP4 file, from a `QuickTime` text track or from Nero's `chpl` list.

use super::atom::Atom;
use super::track::Mp4Track;
use crate::media::error::Result;
use crate::media::recording::bytes::Bytes;
use crate::media::recording::{MAX_MARKS, Mark};
use crate::object::Time;
use crate::read_at::ReadAt;

/// The most references to chapter tracks that are followed.
const MAX_CHAPTER_TRACKS: usize = 64;
/// The most bytes that are read of a sample that holds a chapter's title.
const MAX_TITLE_SAMPLE: usize = 2048;
/// How many ticks make a second in Nero's list.
const NERO_TIMESCALE: u32 = 10_000_000;

/// Returns the ids of the tracks that hold the titles and the pictures of chapters.
pub fn track_ids(tracks: &[Mp4Track<'_>]) -> Vec<u64> {
    tracks
        .iter()
        .filter_map(|track| track.atom.find("tref/chap"))
        .flat_map(|references| references.0.chunks_exact(4))
        .map(|id| id.be_uint(0, 4))
        .take(MAX_CHAPTER_TRACKS)
        .collect()
}

/// Reads the chapters from the first chapter track that has text, or else from Nero's list.
pub fn read(
    movie: Atom<'_>,
    tracks: &[Mp4Track<'_>],
    chapter_track_ids: &[u64],
    source: &dyn ReadAt,
) -> Result<Vec<Mark>> {
    match tracks.iter().find(|track| chapter_track_ids.contains(&track.id) && has_text(track)) {
        Some(track) => read_text_track(track, source),
        None => Ok(read_nero_list(movie.find_or_empty("udta/chpl"))),
    }
}

/// Returns whether a track's samples are text or subtitles.
fn has_text(track: &Mp4Track<'_>) -> bool {
    track.sample_entry(b"text").is_some() || track.sample_entry(b"sbtl").is_some()
}

/// Reads a text track, in which each sample is a title that lasts as long as its chapter.
fn read_text_track(track: &Mp4Track<'_>, source: &dyn ReadAt) -> Result<Vec<Mark>> {
    // Each row of `stts` is a count of samples, and the duration that they all have.
    let runs = track.sample_tables.find_or_empty("stts").rows(8);
    let durations =
        runs.flat_map(|run| std::iter::repeat_n(run.be_uint(4, 4), run.be_uint(0, 4) as usize));

    let mut marks = Vec::new();
    let mut ticks = 0;
    for (offset, duration) in sample_offsets(track).into_iter().zip(durations) {
        let sample = source.up_to(offset, MAX_TITLE_SAMPLE)?;
        let title_length = sample.be_uint(0, 2) as usize;
        let title = sample.slice(2, title_length).text();
        marks.push(Mark { title, start: Time::of(ticks, track.timescale), ..Mark::default() });
        ticks += duration;
    }
    Ok(marks)
}

/// Returns where in the file each of a track's samples starts.
///
/// It stops at one more than [`MAX_MARKS`], which is enough to tell that there are too many.
fn sample_offsets(track: &Mp4Track<'_>) -> Vec<u64> {
    // `stsz` has one size for all samples, or else zero and then a size for each.
    let sizes = track.sample_tables.find_or_empty("stsz").0;
    let common_size = sizes.be_uint(4, 4);
    // Each row of `stsc` has a chunk's number, and how many samples are in each chunk from there
    // on.
    let mut runs = track.sample_tables.find_or_empty("stsc").rows(12).peekable();
    let mut samples_per_chunk = 0;
    let mut offsets = Vec::new();

    for (mut offset, chunk_number) in track.chunk_offsets().zip(1..) {
        let new_run = runs.next_if(|run| run.be_uint(0, 4) <= chunk_number);
        if let Some(run) = new_run {
            samples_per_chunk = run.be_uint(4, 4) as usize;
        }

        for _ in 0..samples_per_chunk.min(MAX_MARKS + 1 - offsets.len()) {
            let size = if common_size > 0 {
                common_size
            } else {
                sizes.be_uint(12 + 4 * offsets.len(), 4)
            };
            offsets.push(offset);
            offset = offset.saturating_add(size);
        }
    }
    offsets
}

/// Reads a `chpl` box. Each chapter has a start (8 bytes), a title's length (1) and the title.
fn read_nero_list(list: Atom<'_>) -> Vec<Mark> {
    let header_size = if list.version() == 0 { 5 } else { 9 };
    let mut rest = list.0.after(header_size);
    let mut marks = Vec::new();

    while let Some(&title_length) = rest.get(8) {
        let start = Time::of(rest.be_uint(0, 8), NERO_TIMESCALE);
        let title = rest.slice(9, usize::from(title_length));
        marks.push(Mark { title: title.text(), start, ..Mark::default() });
        rest = rest.after(9 + title.len());
    }
    marks
}
