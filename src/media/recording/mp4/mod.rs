//! Reads the headers of MP4, M4A and `QuickTime` files (ISO/IEC 14496-12).
//!
//! Such a file keeps its media in `mdat` boxes, and their index in the `moov` box, which is called
//! the movie. A fragmented file indexes further media in `moof` boxes.
//!
//! This module uses the format's words. A track is one stream of the file, a sample is one frame or
//! packet of a track, and a chunk is a run of samples that lie together.

mod atom;
mod chapters;
mod track;

use std::collections::HashMap;

use atom::{Atom, AtomSize};
use track::Mp4Track;

use super::bytes::Bytes;
use super::{Probe, cut_short, load};
use crate::media::MediaError;
use crate::media::error::Result;
use crate::object::{RecordingFacts, Time};
use crate::read_at::ReadAt;

/// The brand of a `QuickTime` file, which is assumed of a file that states none.
const QUICKTIME_BRAND: &[u8] = b"qt  ";

/// How many samples of a track have each duration, by that duration in ticks.
type SampleDurations = HashMap<u64, u64>;
/// The durations of the samples in the file's fragments, by the id of their track.
type FragmentDurations = HashMap<u64, SampleDurations>;

/// Reads the facts, the title and the chapters of an MP4, M4A or `QuickTime` file.
pub fn probe(source: &dyn ReadAt) -> Result<Probe> {
    let file_length = source.length()?;
    let file = Mp4File::read(source, file_length)?;
    let movie = Atom(&file.movie);
    let Some(movie_header) = movie.find("mvhd") else {
        return Err(MediaError::damaged(
            "it has no index, as happens when a recording or a copy is cut off",
        ));
    };

    let mut tracks: Vec<_> =
        movie.children_of_type("trak").map(|atom| Mp4Track::new(atom, &file.fragments)).collect();
    if tracks.iter().any(|track| track.points_past(file_length)) {
        return Err(MediaError::damaged(
            "its index points past its end, so it is cut short or refers to other files",
        ));
    }

    // Chapter tracks are not played, so their pictures must not count as video.
    let chapter_track_ids = chapters::track_ids(&tracks);
    let marks = chapters::read(movie, &tracks, &chapter_track_ids, source)?;
    tracks.retain(|track| !chapter_track_ids.contains(&track.id));

    // The movie's header does not count what is in fragments.
    let duration = if file.fragments.is_empty() && movie_header.duration() > 0 {
        Time::of(movie_header.duration(), movie_header.timescale())
    } else {
        tracks.iter().map(Mp4Track::duration).max().unwrap_or_default()
    };
    let audio = tracks.iter().find_map(|track| track.audio_facts(source));
    let video = tracks.iter().find_map(Mp4Track::video_facts);
    let is_quicktime = file.brand == QUICKTIME_BRAND;

    Ok(Probe {
        subtype: if is_quicktime && video.is_some() { "quicktime" } else { "mp4" },
        facts: RecordingFacts {
            format: if is_quicktime { "QuickTime" } else { "MPEG-4" }.to_owned(),
            duration,
            audio,
            video,
            broadcast: Vec::new(),
        },
        title: read_title(movie),
        marks,
        samples: None,
    })
}

/// What one pass over the top-level boxes of a file collects.
struct Mp4File {
    /// The major brand in `ftyp`, which names the flavour of the format.
    brand: Vec<u8>,
    /// The content of the first `moov` box. It is empty if there is none.
    movie: Vec<u8>,
    /// The durations of the samples that the `moof` boxes index.
    fragments: FragmentDurations,
}

impl Mp4File {
    /// Walks the top-level boxes. One that is cut short ends the walk, and is an error only if it
    /// holds media or an index.
    fn read(source: &dyn ReadAt, file_length: u64) -> Result<Self> {
        let mut brand = QUICKTIME_BRAND.to_vec();
        let mut movie = Vec::new();
        let mut fragments = FragmentDurations::new();
        let mut position = 0;

        while position + 8 <= file_length {
            let head = source.up_to(position, 16)?;
            let size = AtomSize::read(&head, file_length - position);
            let kind = head.slice(4, 4);
            let content = position + size.header..position.saturating_add(size.total);
            if size.total < size.header || content.end > file_length {
                if matches!(kind, b"mdat" | b"moov" | b"moof") {
                    return Err(cut_short());
                }
                break;
            }

            position = content.end;
            match kind {
                b"ftyp" => brand = head.slice(8, 4).to_vec(),
                b"moov" if movie.is_empty() => movie = load(source, content)?,
                b"moof" => {
                    let fragment = load(source, content)?;
                    count_fragment(Atom(&fragment), Atom(&movie), &mut fragments);
                }
                _ => {}
            }
        }
        Ok(Self { brand, movie, fragments })
    }
}

/// Adds the samples of one `moof` box to `fragments`.
fn count_fragment(fragment: Atom<'_>, movie: Atom<'_>, fragments: &mut FragmentDurations) {
    for track_fragment in fragment.children_of_type("traf") {
        let header = track_fragment.find_or_empty("tfhd");
        let track_id = header.0.be_uint(4, 4);
        let default_duration = fragment_default_duration(header)
            .unwrap_or_else(|| track_default_duration(movie, track_id));

        let durations = fragments.entry(track_id).or_default();
        for run in track_fragment.children_of_type("trun") {
            count_run(run, default_duration, durations);
        }
    }
}

/// Returns the default duration of a fragment's samples, if its `tfhd` box states one.
fn fragment_default_duration(header: Atom<'_>) -> Option<u64> {
    const HAS_BASE_OFFSET: u64 = 1;
    const HAS_DESCRIPTION_INDEX: u64 = 2;
    const HAS_DEFAULT_DURATION: u64 = 8;

    if header.flags() & HAS_DEFAULT_DURATION == 0 {
        return None;
    }
    let offset = 8
        + optional_field_size(header, HAS_BASE_OFFSET, 8)
        + optional_field_size(header, HAS_DESCRIPTION_INDEX, 4);
    Some(header.0.be_uint(offset, 4))
}

/// Returns the default duration of a track's samples in all fragments, from its `trex` box.
fn track_default_duration(movie: Atom<'_>, track_id: u64) -> u64 {
    movie
        .find_or_empty("mvex")
        .children_of_type("trex")
        .find(|defaults| defaults.0.be_uint(4, 4) == track_id)
        .map_or(0, |defaults| defaults.0.be_uint(12, 4))
}

/// Adds the samples of one `trun` box to `durations`.
fn count_run(run: Atom<'_>, default_duration: u64, durations: &mut SampleDurations) {
    const HAS_DATA_OFFSET: u64 = 1;
    const HAS_FIRST_SAMPLE_FLAGS: u64 = 4;
    const HAS_SAMPLE_DURATIONS: u64 = 0x100;
    /// Each of these flags adds a 4-byte field to every sample's row. The duration comes first.
    const ROW_FIELDS: u64 = 0xf00;

    if run.flags() & HAS_SAMPLE_DURATIONS == 0 {
        let sample_count = run.0.be_uint(4, 4);
        *durations.entry(default_duration).or_default() += sample_count;
        return;
    }

    let rows_start = 8
        + optional_field_size(run, HAS_DATA_OFFSET, 4)
        + optional_field_size(run, HAS_FIRST_SAMPLE_FLAGS, 4);
    let row_size = (run.flags() & ROW_FIELDS).count_ones() as usize * 4;
    for row in run.0.after(rows_start).chunks_exact(row_size) {
        *durations.entry(row.be_uint(0, 4)).or_default() += 1;
    }
}

/// Returns how many bytes an optional field takes: `size` if the box has its `flag`, or else none.
fn optional_field_size(atom: Atom<'_>, flag: u64, size: usize) -> usize {
    if atom.flags() & flag == 0 { 0 } else { size }
}

/// Reads the title from the movie's iTunes tags, where it is called `©nam`.
fn read_title(movie: Atom<'_>) -> Option<String> {
    // The children of `meta` follow its version and its flags.
    let metadata = Atom(movie.find("udta/meta")?.0.after(4));
    let (_, tag) = metadata.find("ilst")?.children().find(|(kind, _)| *kind == b"\xa9nam")?;
    // The text follows its type and its locale.
    Some(tag.find("data")?.0.after(8).text())
}
