//! MP4, M4A and `QuickTime` (ISO/IEC 14496-12).

mod atom;
mod chapters;
mod track;

use std::collections::HashMap;

use atom::Atom;

use super::bytes::Bytes;
use super::{Probe, cut_short, load};
use crate::media::MediaError;
use crate::media::fault::Result;
use crate::object::{RecordingFacts, Time};
use crate::read_at::ReadAt;

/// For each length in ticks, how many samples have it.
type Steps = HashMap<u64, u64>;
/// What each track has in fragments, by its id.
type Fragments = HashMap<u64, Steps>;

pub fn probe(source: &dyn ReadAt) -> Result<Probe> {
    let (mut position, length) = (0, source.length()?);
    let (mut brand, mut movie, mut fragments) = (b"qt  ".to_vec(), Vec::new(), Fragments::new());
    while position + 8 <= length {
        let head = source.up_to(position, 16)?;
        let (skip, size) = atom::measure(&head, length - position);
        let (kind, body) = (head.part(4, 4), position + skip..position.saturating_add(size));
        if size < skip || body.end > length {
            if matches!(kind, b"mdat" | b"moov" | b"moof") {
                return Err(cut_short());
            }
            break;
        }
        position = body.end;
        match kind {
            b"ftyp" => brand = head.part(8, 4).to_vec(),
            b"moov" if movie.is_empty() => movie = load(source, body)?,
            b"moof" => count(Atom(&load(source, body)?), Atom(&movie), &mut fragments),
            _ => {}
        }
    }
    let movie = Atom(&movie);
    let Some((scale, ticks)) = movie.find("mvhd").map(Atom::clock) else {
        return Err(MediaError::damaged(
            "it has no index, as happens when a recording or a copy is cut off",
        ));
    };
    let tracks: Vec<_> =
        movie.all("trak").map(|atom| track::Track::new(atom, &fragments)).collect();
    if tracks.iter().any(|track| track.chunks().last().is_some_and(|last| last >= length)) {
        return Err(MediaError::damaged(
            "its index points past its end, so it is cut short or refers to other files",
        ));
    }
    let (marks, listed) = chapters::read(movie, &tracks, source)?;
    let playing = || tracks.iter().filter(|track| !listed.contains(&track.id));
    let longest =
        playing().map(|track| Time::of(track.ticks, track.scale)).max().unwrap_or_default();
    let is_quicktime = brand == b"qt  ";
    let (audio, video) =
        (playing().find_map(|track| track.audio(source)), playing().find_map(track::Track::video));
    Ok(Probe {
        subtype: if is_quicktime && video.is_some() { "quicktime" } else { "mp4" },
        facts: RecordingFacts {
            format: if is_quicktime { "QuickTime" } else { "MPEG-4" }.to_owned(),
            duration: if fragments.is_empty() && ticks > 0 {
                Time::of(ticks, scale)
            } else {
                longest
            },
            audio,
            video,
            broadcast: Vec::new(),
        },
        title: title(movie),
        marks,
        samples: None,
    })
}

fn count(fragment: Atom<'_>, movie: Atom<'_>, fragments: &mut Fragments) {
    for part in fragment.all("traf") {
        let header = part.find("tfhd").unwrap_or_default().0;
        let (flags, id) = (header.big(1, 3) as usize, header.big(4, 4));
        let mut defaults = movie.find("mvex").unwrap_or_default().all("trex");
        let usual = if flags & 8 == 0 {
            defaults.find(|own| own.0.big(4, 4) == id).unwrap_or_default().0.big(12, 4)
        } else {
            header.big(8 + (flags & 1) * 8 + (flags & 2) * 2, 4)
        };
        let steps = fragments.entry(id).or_default();
        for Atom(run) in part.all("trun") {
            let (flags, number) = (run.big(1, 3) as usize, run.big(4, 4));
            let rows = run.after(8 + (flags & 1) * 4 + (flags & 4));
            if flags & 0x100 == 0 {
                *steps.entry(usual).or_default() += number;
            } else {
                for row in rows.chunks_exact((flags & 0xf00).count_ones() as usize * 4) {
                    *steps.entry(row.big(0, 4)).or_default() += 1;
                }
            }
        }
    }
}

fn title(movie: Atom<'_>) -> Option<String> {
    let tags = Atom(movie.find("udta/meta")?.0.after(4)).find("ilst")?;
    let (_, name) = tags.children().find(|(kind, _)| *kind == b"\xa9nam")?;
    Some(name.find("data")?.0.after(8).text())
}
