//! Chapters, as a `QuickTime` text track or as Nero's list.

use super::atom::Atom;
use super::track::Track;
use crate::media::fault::Result;
use crate::media::recording::bytes::Bytes;
use crate::media::recording::{MAX_MARKS, Mark};
use crate::object::Time;
use crate::read_at::ReadAt;

/// The marks, and the ids of the tracks that hold their titles and pictures.
pub fn read(
    movie: Atom<'_>,
    tracks: &[Track<'_>],
    source: &dyn ReadAt,
) -> Result<(Vec<Mark>, Vec<u64>)> {
    let lists = tracks.iter().filter_map(|track| track.atom.find("tref/chap"));
    let ids: Vec<u64> =
        lists.flat_map(|list| list.0.chunks_exact(4)).map(|id| id.big(0, 4)).take(64).collect();
    let is_text = |track: &&Track<'_>| {
        ids.contains(&track.id)
            && track.description(b"text").or(track.description(b"sbtl")).is_some()
    };
    let marks = match tracks.iter().find(is_text) {
        Some(track) => of_track(track, source)?,
        None => of_list(movie.find("udta/chpl").unwrap_or_default().0),
    };
    Ok((marks, ids))
}

fn of_track(track: &Track<'_>, source: &dyn ReadAt) -> Result<Vec<Mark>> {
    let table = |kind| track.tables.find(kind).unwrap_or_default();
    let steps = table("stts")
        .rows(8)
        .flat_map(|run| std::iter::repeat_n(run.big(4, 4), run.big(0, 4) as usize));
    let (sizes, mut runs) = (table("stsz").0, table("stsc").rows(12).peekable());
    let (mut offsets, mut in_chunk) = (Vec::new(), 0);
    for (mut offset, chunk) in track.chunks().zip(1..) {
        in_chunk = runs.next_if(|run| run.big(0, 4) <= chunk).map_or(in_chunk, |run| run.big(4, 4));
        for _ in 0..(in_chunk as usize).min(MAX_MARKS + 1 - offsets.len()) {
            let own = sizes.big(12 + 4 * offsets.len(), 4);
            offsets.push(offset);
            offset =
                offset.saturating_add(Some(sizes.big(4, 4)).filter(|all| *all > 0).unwrap_or(own));
        }
    }
    let (mut marks, mut ticks) = (Vec::new(), 0);
    for (offset, step) in offsets.into_iter().zip(steps) {
        let sample = source.up_to(offset, 2048)?;
        let title = sample.part(2, sample.big(0, 2) as usize).text();
        marks.push(Mark { title, start: Time::of(ticks, track.scale), ..<_>::default() });
        ticks += step;
    }
    Ok(marks)
}

fn of_list(list: &[u8]) -> Vec<Mark> {
    let mut rest = list.after(if list.big(0, 1) == 0 { 5 } else { 9 });
    let next = || {
        let title = rest.part(9, usize::from(*rest.get(8)?));
        let start = Time::of(rest.big(0, 8), 10_000_000);
        rest = rest.after(9 + title.len());
        Some(Mark { title: title.text(), start, ..<_>::default() })
    };
    std::iter::from_fn(next).collect()
}
