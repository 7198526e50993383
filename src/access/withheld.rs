//! Takes all that is withheld out of an object, so that no output can show, count or name it.

use std::collections::HashSet;

use typed_index_collections::TiVec;

use crate::describe::mods;
use crate::object::{FileIdx, Object, Page, PageIdx, Part, PerPage, Span, Track, TrackIdx};

/// The new index of each item of a list, after some have been taken out.
struct Renumbering<I>(TiVec<I, Option<I>>);

/// Returns the object as it would be had its withheld files, pages and parts never been in it.
pub fn remove(mut object: Object) -> Object {
    if !object.withholds_anything() {
        return object;
    }

    let withheld_files = object.withheld_files();
    let pages = Renumbering::new(object.pages.iter().map(|page| !object.withholds_page(page)));
    let tracks = Renumbering::new(object.tracks.iter().map(|track| !object.withholds_track(track)));

    renumber_labels(&mut object.pages, &pages);
    pages.retain(&mut object.pages);
    tracks.retain(&mut object.tracks);
    object.preview.take_if(|preview| withheld_files.contains(&preview.service));

    let mut removed_parts = HashSet::new();
    remove_from_parts(&mut object.parts, &pages, &tracks, &mut removed_parts);
    object.record.visit_mut(&mut |element| {
        element.take_children(|child| {
            mods::is_constituent(child)
                && child.get("ID").is_some_and(|id| removed_parts.contains(id))
        });
    });

    remove_files(&mut object, &withheld_files);

    // Events count and name files.
    object.events.clear();

    object
}

/// Returns the label of a page that moves to another position. A label that only gives the
/// position, such as `[7]`, changes with it.
pub fn label_after_move(label: &str, from: PageIdx, to: PageIdx) -> String {
    if label == format!("[{}]", from.number()) {
        format!("[{}]", to.number())
    } else {
        label.to_owned()
    }
}

fn renumber_labels(pages: &mut PerPage<Page>, renumbering: &Renumbering<PageIdx>) {
    for (old_index, page) in pages.iter_mut_enumerated() {
        if let (Some(label), Some(new_index)) = (&mut page.label, renumbering.get(old_index)) {
            *label = label_after_move(label, old_index, new_index);
        }
    }
}

/// Removes the parts that are marked or left empty, and notes their IDs in `removed`.
fn remove_from_parts(
    parts: &mut Vec<Part>,
    pages: &Renumbering<PageIdx>,
    tracks: &Renumbering<TrackIdx>,
    removed: &mut HashSet<String>,
) {
    parts.retain_mut(|part| {
        let had_content = !part.pages.is_empty() || !part.spans.is_empty();

        remove_from_parts(&mut part.parts, pages, tracks, removed);
        pages.apply(&mut part.pages);
        part.spans = (part.spans.iter())
            .filter_map(|span| Some(Span { track: tracks.get(span.track)?, ..*span }))
            .collect();

        let is_emptied = had_content && part.pages.is_empty() && part.spans.is_empty();
        if part.is_withheld || is_emptied {
            removed.insert(part.id.clone());
            return false;
        }
        true
    });
}

/// Removes the withheld files. A multi-page master stays for the facts of its shown pages, but is
/// no longer a download.
fn remove_files(object: &mut Object, withheld: &HashSet<FileIdx>) {
    let needed: HashSet<FileIdx> = object.images().map(|page| page.master).collect();
    let files = Renumbering::new(
        object.files.keys().map(|file| needed.contains(&file) || !withheld.contains(&file)),
    );

    for file in withheld {
        object.files[*file].public = false;
    }
    files.retain(&mut object.files);

    for page in object.pages.iter_mut().chain(&mut object.preview) {
        files.apply_to_page(page);
    }
    for track in &mut object.tracks {
        files.apply_to_track(track);
    }
}

impl<I: Copy + From<usize>> Renumbering<I>
where
    usize: From<I>,
{
    /// `stays` tells for each item whether it stays in the list.
    fn new(stays: impl Iterator<Item = bool>) -> Self {
        let mut new_indexes = (0..).map(I::from);

        Self(stays.map(|stays| if stays { new_indexes.next() } else { None }).collect())
    }

    fn get(&self, old_index: I) -> Option<I> {
        self.0.get(old_index).copied().flatten()
    }

    /// Takes the items that do not stay out of their list.
    fn retain<T>(&self, items: &mut TiVec<I, T>) {
        let mut new_indexes = self.0.iter();

        items.retain(|_| new_indexes.next().is_some_and(Option::is_some));
    }

    /// Renumbers a list of indexes, and drops those of the items that do not stay.
    fn apply(&self, indexes: &mut Vec<I>) {
        *indexes = indexes.iter().filter_map(|index| self.get(*index)).collect();
    }
}

impl Renumbering<FileIdx> {
    /// Renumbers the files of a page that stays. Its master and its pyramid stay with it.
    fn apply_to_page(&self, page: &mut Page) {
        page.master = self.get(page.master).unwrap_or_default();
        page.service = self.get(page.service).unwrap_or_default();
        page.alto = page.alto.and_then(|alto| self.get(alto));
        self.apply(&mut page.text);
    }

    /// Renumbers the files of a track that stays. Its master and its poster stay with it.
    fn apply_to_track(&self, track: &mut Track) {
        track.master = self.get(track.master).unwrap_or_default();

        for copy in [&mut track.playable, &mut track.free_copy, &mut track.waveform] {
            *copy = copy.and_then(|file| self.get(file));
        }
        if let Some(poster) = &mut track.poster {
            self.apply_to_page(poster);
        }
        self.apply(&mut track.captions);
        self.apply(&mut track.text);
    }
}
