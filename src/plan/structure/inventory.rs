//! The pages and tracks of an object, and the names of files and folders that lead to them.
//!
//! Times are reckoned on a timeline: all tracks laid end to end, in milliseconds from the start of
//! the first. A range on it is a stretch, which may cross from one track into the next.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::locate::Scope;
use crate::media::recording::Recording;
use crate::object::{FileGroup, PerTrack, Span, Time, TrackIdx};
use crate::plan::file_use::FileUse;
use crate::source::files::SourceFile;
use crate::source::name_index::{NameIndex, NameMatch};

/// Tells which pages and tracks an object's files are. A file is given by its index in `files`.
pub struct Inventory<'a> {
    /// The object's files, in page order.
    pub files: &'a [SourceFile],
    /// What each file is for.
    pub uses: &'a [FileUse],
    /// How many pages the object has.
    pub page_count: usize,
    /// The master of each track.
    pub tracks: PerTrack<usize>,
    /// Where each track starts on the timeline, followed by where the last one ends.
    track_starts: Vec<u64>,
    /// The positions of the pages, from 0, that each image master has.
    pages_by_master: HashMap<usize, Range<usize>>,
    tracks_by_master: HashMap<usize, TrackIdx>,
    /// The index of names, once [`Self::index_names`] has built it.
    names: Option<NameIndex<'a>>,
}

/// The masters that the name of a file or a folder means.
pub struct NamedMasters {
    /// The masters, of which there is at least one.
    pub masters: Vec<usize>,
    /// Whether the name is a folder's.
    pub is_folder: bool,
}

impl<'a> Inventory<'a> {
    /// Lists the pages and the tracks among an object's files, in the order of the files.
    pub fn new(files: &'a [SourceFile], uses: &'a [FileUse]) -> Self {
        let mut inventory = Self {
            files,
            uses,
            page_count: 0,
            tracks: PerTrack::new(),
            track_starts: Vec::new(),
            pages_by_master: HashMap::new(),
            tracks_by_master: HashMap::new(),
            names: None,
        };

        let masters = uses.iter().enumerate().filter(|(_, usage)| usage.group == FileGroup::Master);
        for (file, usage) in masters {
            if let Some(image) = &usage.image {
                let first_page = inventory.page_count;
                inventory.page_count += image.page_count();
                inventory.pages_by_master.insert(file, first_page..inventory.page_count);
            } else if usage.is_track() {
                inventory.tracks.push(file);
            }
        }

        inventory.lay_out_timeline();
        inventory
    }

    /// Builds the index that [`Self::find`] needs. Until then no name is found.
    ///
    /// Most objects name none of their files, and are spared this work.
    pub(super) fn index_names(&mut self) {
        self.names = Some(NameIndex::new(self.files, ""));
    }

    /// Makes these files play in this order, in the places that they have between them.
    ///
    /// Other tracks stay where they are. Repeats, and files that are no tracks, are ignored.
    pub(super) fn reorder_tracks(&mut self, files: &[usize]) {
        let mut moving = HashSet::new();
        let mut in_order = Vec::new();
        for &file in files {
            if self.track_of(file).is_some() && !moving.contains(&file) {
                moving.insert(file);
                in_order.push(file);
            }
        }

        let places = self.tracks.iter_mut().filter(|master| moving.contains(master));
        for (place, file) in places.zip(in_order) {
            *place = file;
        }

        self.lay_out_timeline();
    }

    /// Returns the positions, from 0, of the pages that a file has. Only a master has any.
    pub fn pages_of(&self, file: usize) -> Range<usize> {
        self.pages_by_master.get(&file).cloned().unwrap_or(0..0)
    }

    /// Returns the track whose master is this file.
    pub(super) fn track_of(&self, file: usize) -> Option<TrackIdx> {
        self.tracks_by_master.get(&file).copied()
    }

    /// Returns a track's master.
    pub(super) fn master_of(&self, track: TrackIdx) -> &'a SourceFile {
        &self.files[self.tracks[track]]
    }

    /// Returns the headers of a track's master.
    pub(super) fn recording(&self, track: TrackIdx) -> Option<&'a Recording> {
        self.uses[self.tracks[track]].recording.as_ref()
    }

    /// Returns the span that is all of a track.
    pub(super) fn whole_span(&self, track: TrackIdx) -> Span {
        Span { track, start: Time::ZERO, end: self.uses[self.tracks[track]].duration() }
    }

    /// Returns the stretch of the timeline that the tracks at these positions take.
    pub(super) fn stretch(&self, tracks: Range<usize>) -> Range<u64> {
        self.track_starts[tracks.start]..self.track_starts[tracks.end]
    }

    /// Returns the stretch of the timeline that one track takes.
    pub(super) fn stretch_of(&self, track: TrackIdx) -> Range<u64> {
        self.stretch(track.0..track.0 + 1)
    }

    /// Cuts a stretch of the timeline into spans, one for each track that it touches.
    pub(super) fn spans(&self, stretch: &Range<u64>) -> Vec<Span> {
        let first_track = self.track_starts.partition_point(|start| *start <= stretch.start) - 1;

        (first_track..self.tracks.len())
            .map(TrackIdx)
            .map(|track| Span {
                track,
                start: self.time_in_track(track, stretch.start),
                end: self.time_in_track(track, stretch.end),
            })
            .take_while(|span| span.start < span.end)
            .collect()
    }

    /// Returns the masters that a file's or a folder's name means. Returns `None` if the name means
    /// no master, or is ambiguous.
    pub(super) fn find(&self, name: &str) -> Option<NamedMasters> {
        let NameMatch::One(target, _) = self.names.as_ref()?.find(name) else {
            return None;
        };

        let masters = match target.named.and_then(|file| self.uses[file].master) {
            Some(master) => vec![master],
            None => {
                target.files.filter(|file| self.uses[*file].group == FileGroup::Master).collect()
            }
        };
        if masters.is_empty() {
            return None;
        }

        Some(NamedMasters { masters, is_folder: target.folder_depth.is_some() })
    }

    /// Returns the scope that is the whole object.
    pub(super) fn whole_scope(&self) -> Scope<'_> {
        self.scope_below("")
    }

    /// Returns what a contents sheet or a cue sheet can name: all in its folder and below.
    pub(super) fn scope_of(&self, sheet: usize) -> Scope<'_> {
        let key = &self.files[sheet].key;
        let folder_length = key.rfind('/').map_or(0, |slash| slash + 1);

        self.scope_below(&key[..folder_length])
    }

    /// Returns the scope of the files whose keys start with `folder`.
    fn scope_below(&self, folder: &'a str) -> Scope<'_> {
        let files = (0..self.files.len()).filter(|file| self.files[*file].key.starts_with(folder));
        let pages = files.clone().flat_map(|file| self.pages_of(file));
        let tracks = files.filter_map(|file| self.track_of(file)).map(|track| track.0);

        Scope {
            inventory: self,
            folder,
            pages: covering_range(pages).unwrap_or(0..0),
            tracks: covering_range(tracks).unwrap_or(0..0),
        }
    }

    /// Works out which track each master is and where it starts, from the order of `tracks`.
    fn lay_out_timeline(&mut self) {
        self.tracks_by_master =
            self.tracks.iter_enumerated().map(|(track, master)| (*master, track)).collect();

        let mut end = 0;
        self.track_starts = vec![end];
        for track in self.tracks.keys() {
            end += self.whole_span(track).end.millis();
            self.track_starts.push(end);
        }
    }

    /// Converts a position on the timeline to the nearest time in a track.
    fn time_in_track(&self, track: TrackIdx, position: u64) -> Time {
        let Range { start, end } = self.stretch_of(track);

        Time::from_millis(position.clamp(start, end) - start)
    }
}

/// Returns the shortest range that has all these numbers, or `None` if there are none.
pub(super) fn covering_range(numbers: impl Iterator<Item = usize>) -> Option<Range<usize>> {
    numbers
        .map(|number| number..number + 1)
        .reduce(|all, next| all.start.min(next.start)..all.end.max(next.end))
}
