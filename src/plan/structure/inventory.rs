//! The pages and tracks of an object, and the names that lead to them.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::locate::Scope;
use crate::media::recording::Recording;
use crate::object::{FileGroup, PerTrack, Span, Time, TrackIdx};
use crate::plan::file_use::FileUse;
use crate::source::files::SourceFile;
use crate::source::name_index::{Match, NameIndex};

pub struct Inventory<'a> {
    pub members: &'a [SourceFile],
    pub uses: &'a [FileUse],
    pub pages: usize,
    /// The member that each track is.
    pub tracks: PerTrack<usize>,
    /// Where each track starts, in milliseconds from the start of the first, and where the last ends.
    starts: Vec<u64>,
    page_ranges: HashMap<usize, Range<usize>>,
    track_numbers: HashMap<usize, TrackIdx>,
    index: Option<NameIndex<'a>>,
}

/// What a name means.
pub struct Named {
    /// The masters.
    pub members: Vec<usize>,
    pub is_folder: bool,
}

impl<'a> Inventory<'a> {
    pub fn new(members: &'a [SourceFile], uses: &'a [FileUse]) -> Self {
        let (mut page_ranges, mut pages, mut tracks) = (HashMap::new(), 0, PerTrack::new());
        for (member, what) in
            uses.iter().enumerate().filter(|(_, what)| what.group == FileGroup::Master)
        {
            if let Some(picture) = &what.image {
                page_ranges.insert(member, pages..pages + picture.pages());
                pages += picture.pages();
            } else if what.is_track() {
                tracks.push(member);
            }
        }
        let (starts, track_numbers, index) = <_>::default();
        let mut inventory =
            Self { members, uses, pages, tracks, starts, page_ranges, track_numbers, index };
        inventory.put_in_order(&[]);
        inventory
    }

    /// Until then no name is found. Most objects name none of their files, and are spared the work.
    pub(super) fn learn_names(&mut self) {
        self.index = Some(NameIndex::new(self.members, ""));
    }

    /// Has these members play in this order, in the places that they have between them.
    pub(super) fn put_in_order(&mut self, members: &[usize]) {
        let mut seen = HashSet::new();
        let named: Vec<usize> = members
            .iter()
            .copied()
            .filter(|member| self.track_of(*member).is_some() && seen.insert(*member))
            .collect();
        for (place, member) in
            self.tracks.iter_mut().filter(|member| seen.contains(member)).zip(named)
        {
            *place = member;
        }
        self.track_numbers = self.tracks.iter().copied().zip(self.tracks.keys()).collect();
        let ends = self.tracks.keys().scan(0, |end, track| {
            *end += self.span_of(track).end.millis();
            Some(*end)
        });
        self.starts = [0].into_iter().chain(ends).collect();
    }

    pub fn pages_of(&self, member: usize) -> Range<usize> {
        self.page_ranges.get(&member).cloned().unwrap_or(0..0)
    }

    pub(super) fn track_of(&self, member: usize) -> Option<TrackIdx> {
        self.track_numbers.get(&member).copied()
    }

    pub(super) fn recording(&self, track: TrackIdx) -> Option<&'a Recording> {
        self.uses[self.tracks[track]].recording.as_ref()
    }

    pub(super) fn span_of(&self, track: TrackIdx) -> Span {
        Span { track, start: Time::ZERO, end: self.uses[self.tracks[track]].duration() }
    }

    /// The stretch that tracks take, if all play one after the other.
    pub(super) fn stretch(&self, tracks: Range<usize>) -> Range<u64> {
        self.starts[tracks.start]..self.starts[tracks.end]
    }

    /// Returns the stretch of the timeline that one track takes.
    pub(super) fn stretch_of(&self, track: TrackIdx) -> Range<u64> {
        self.stretch(track.0..track.0 + 1)
    }

    pub(super) fn spans(&self, stretch: &Range<u64>) -> Vec<Span> {
        let first = self.starts.partition_point(|start| *start <= stretch.start) - 1;
        let span = |track: TrackIdx| {
            let Range { start, end } = self.stretch_of(track);
            let time = |position: u64| Time::from_millis(position.clamp(start, end) - start);
            Span { track, start: time(stretch.start), end: time(stretch.end) }
        };
        (first..self.tracks.len())
            .map(TrackIdx)
            .map(span)
            .take_while(|span| span.start < span.end)
            .collect()
    }

    /// The masters that a file's or a folder's name means, unless it means none or several.
    pub(super) fn find(&self, name: &str) -> Option<Named> {
        let Match::One(target, _) = self.index.as_ref()?.find(name) else {
            return None;
        };
        let own = target.named.and_then(|named| self.uses[named].master);
        let members: Vec<usize> = own.map_or_else(
            || {
                target
                    .members
                    .filter(|member| self.uses[*member].group == FileGroup::Master)
                    .collect()
            },
            |master| vec![master],
        );
        (!members.is_empty()).then_some(Named { members, is_folder: target.folder_depth.is_some() })
    }

    pub(super) fn whole(&self) -> Scope<'_> {
        self.below("")
    }

    /// What a sheet can name: all in its own folder and below.
    pub(super) fn scope(&self, sheet: usize) -> Scope<'_> {
        let key = &self.members[sheet].key;
        self.below(&key[..key.rfind('/').map_or(0, |slash| slash + 1)])
    }

    fn below(&self, folder: &'a str) -> Scope<'_> {
        let own = || {
            (0..self.members.len()).filter(|member| self.members[*member].key.starts_with(folder))
        };
        let all = |numbers: Vec<usize>| {
            numbers
                .iter()
                .min()
                .zip(numbers.iter().max())
                .map_or(0..0, |(first, last)| *first..last + 1)
        };
        Scope {
            inventory: self,
            folder,
            pages: all(own().flat_map(|member| self.pages_of(member)).collect()),
            tracks: all(own()
                .filter_map(|member| self.track_of(member))
                .map(usize::from)
                .collect()),
        }
    }
}
