//! What a plan withholds, and what follows from that.

use std::collections::BTreeMap;

use super::structure::WithheldByRows;
use super::{Plan, PlannedFile, PlannedPage, PlannedTrack};
use crate::access::withheld::label_after_move;
use crate::finding::{Code, Finding};
use crate::media::Format;
use crate::object::{FileGroup, Level, PageIdx, Part, WithheldBy};
use crate::settings::Patterns;
use crate::source::withhold::by_name;
use crate::wording::listed;

/// A file, or one page of a multi-page file, that is kept and never served.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WithheldItem {
    /// The file's path in its source, such as `form.png` or `letters.pdf, page 2`.
    pub name: String,
    /// Why it is withheld.
    pub reason: WithheldBy,
}

impl WithheldItem {
    /// Names one frame of a multi-page file, whose row is marked. `frame` counts from 0.
    pub fn page(file: &str, frame: usize) -> Self {
        Self { name: format!("{file}, page {}", frame + 1), reason: WithheldBy::Mark }
    }
}

/// Adds what the contents hold back to the plan, works out what follows, and warns of each guess.
pub fn settle(plan: &mut Plan, withheld_by_rows: &WithheldByRows) {
    for page in &withheld_by_rows.shown_pages {
        let master = plan.pages[*page].file;
        plan.files[master].withheld.take_if(|reason| *reason == WithheldBy::Name);
    }

    mark_pages(plan, withheld_by_rows);
    for (track, reason) in &withheld_by_rows.tracks {
        let master = plan.tracks[*track].file;
        plan.files[master].withheld = Some(*reason);
    }

    withhold_pdfs_of_the_whole(plan);
    plan.drop_withheld_text();

    warn_of_names(plan);
    close_if_nothing_is_left(plan);
}

/// Marks each page that is held back, or its file if that has no other page to show.
fn mark_pages(plan: &mut Plan, withheld_by_rows: &WithheldByRows) {
    let mut first_page = PageIdx(0);

    for pages_of_file in plan.pages.raw.chunk_by_mut(|a, b| a.file == b.file) {
        let end = PageIdx(first_page.0 + pages_of_file.len());
        let marked: Vec<(&PageIdx, &WithheldBy)> =
            withheld_by_rows.pages.range(first_page..end).collect();

        if marked.len() == pages_of_file.len() {
            let (_, reason) = marked[0];
            plan.files[pages_of_file[0].file].withheld = Some(*reason);
        } else {
            for (page, _) in marked {
                pages_of_file[page.0 - first_page.0].is_withheld = true;
            }
        }

        first_page = end;
    }
}

/// Withholds each PDF that is offered for download, and may have been made of the very pages that
/// are withheld.
fn withhold_pdfs_of_the_whole(plan: &mut Plan) {
    let shown_pages = plan.shown_pages().count();
    let has_marked_page = plan
        .pages
        .iter()
        .any(|page| page.is_withheld || plan.files[page.file].withheld == Some(WithheldBy::Mark));
    if shown_pages == plan.pages.len() {
        return;
    }

    for file in &mut plan.files {
        let is_download = file.usage.group == FileGroup::Attachment && file.usage.public;
        if !is_download
            || file.mime != Format::Pdf.mime()
            || file.withheld.is_some()
            || file.is_shown
        {
            continue;
        }

        // Only a PDF that is taken for a copy of the scans has had its pages counted.
        let has_more_pages = file.usage.frame_count() > shown_pages;
        if has_marked_page || has_more_pages {
            file.withheld = Some(WithheldBy::Page);

            let message =
                "The PDF may hold a page that is withheld, so it is kept and is no download.";
            plan.findings.push(Finding::warning(Code::FileWithheld, &file.path, message).with_fix(
                format!(
                    "If it does not, put show = [\"{}\"] in recto.toml.",
                    Patterns::advice_for(&file.path)
                ),
            ));
        }
    }
}

/// Adds one warning for each private folder, and one for all the files that their own names
/// withhold.
fn warn_of_names(plan: &mut Plan) {
    let mut by_folder: BTreeMap<Option<String>, Vec<&PlannedFile>> = BTreeMap::new();

    for file in plan.files.iter().filter(|file| file.withheld == Some(WithheldBy::Name)) {
        let folder = by_name::private_folders_above(&file.path).into_iter().next();
        let is_by_own_name = by_name::is_private_file(file.target.file_name());

        by_folder.entry(if is_by_own_name { None } else { folder }).or_default().push(file);
    }

    let mut warnings = Vec::new();
    for (folder, files) in by_folder {
        let names = listed(files.iter().map(|file| file.target.source_name()));
        let (cause, name) = match &folder {
            Some(folder) => {
                (format!("A folder called \"{folder}\" is not for the public"), folder.as_str())
            }
            None => (
                "The name is that of paperwork or a colour target".to_owned(),
                files[0].target.file_name(),
            ),
        };

        let finding = Finding::warning(
            Code::FileWithheld,
            &files[0].path,
            format!("{cause}. Kept and never served: {names}."),
        );
        warnings.push(
            finding.with_fix(format!(
                "To show it, rename it, or put show = [\"{name}\"] in recto.toml."
            )),
        );
    }

    plan.findings.extend(warnings);
}

/// Makes an object private if it has nothing left to show, since even its title may be a file's
/// name.
fn close_if_nothing_is_left(plan: &mut Plan) {
    let is_content = |file: &&PlannedFile| {
        file.usage.public && matches!(file.usage.group, FileGroup::Master | FileGroup::Attachment)
    };
    let content: Vec<&PlannedFile> = plan.files.iter().filter(is_content).collect();
    let is_all_withheld = !content.is_empty() && content.iter().all(|file| file.withheld.is_some());

    if is_all_withheld && plan.access.level != Level::Private {
        plan.access.level = Level::Private;
        plan.findings
            .retain(|finding| !matches!(finding.code, Code::NoDescription | Code::FileWithoutRow));
        plan.findings.push(Finding::notice(
            Code::FileWithheld,
            plan.location.clone(),
            "All of the object's files are withheld, so it is packed as private.",
        ));
    }
}

impl Plan {
    /// Lists all that is withheld: the files in order, and then the single pages.
    pub fn withheld(&self) -> Vec<WithheldItem> {
        let mut items = Vec::new();

        for file in &self.files {
            let name = file.target.source_name();
            items
                .extend(file.withheld.map(|reason| WithheldItem { name: name.to_owned(), reason }));
        }
        for page in self.pages.iter().filter(|page| page.is_withheld) {
            items.push(WithheldItem::page(self.files[page.file].target.source_name(), page.frame));
        }

        items
    }

    /// Whether a page is not withheld.
    pub fn shows_page(&self, page: PageIdx) -> bool {
        self.shows_image(&self.pages[page])
    }

    /// Whether a page or a preview is not withheld.
    pub fn shows_image(&self, image: &PlannedPage) -> bool {
        !image.is_withheld && self.shows_file(image.file)
    }

    /// Whether the file with this index is not withheld.
    pub fn shows_file(&self, index: usize) -> bool {
        self.files.get(index).is_some_and(|file| file.withheld.is_none())
    }

    /// Whether readers will find a part in the contents.
    pub fn shows_part(&self, part: &Part) -> bool {
        let is_empty = part.pages.is_empty() && part.spans.is_empty();
        let has_page = part.pages.iter().any(|page| self.shows_page(*page));
        let has_track = part.spans.iter().any(|span| self.shows_file(self.tracks[span.track].file));

        !part.is_withheld && (is_empty || has_page || has_track)
    }

    /// Returns the pages that readers will see.
    pub fn shown_pages(&self) -> impl Iterator<Item = PageIdx> {
        self.pages.keys().filter(|page| self.shows_page(*page))
    }

    /// Returns the tracks that listeners will hear.
    pub fn shown_tracks(&self) -> impl Iterator<Item = &PlannedTrack> {
        self.tracks.iter().filter(|track| self.shows_file(track.file))
    }

    /// Returns a page's label, if it has one. `position` is where readers will see the page, from
    /// 0.
    pub fn shown_label(&self, page: PageIdx, position: usize) -> Option<String> {
        Some(label_after_move(self.labels[page].text.as_ref()?, page, PageIdx(position)))
    }

    /// Keeps a withheld file from being the text of a page or a track that is shown.
    pub fn drop_withheld_text(&mut self) {
        let files = &self.files;
        let is_usable = |text: usize, master: usize| {
            files[master].withheld.is_some()
                || matches!(files[text].withheld, None | Some(WithheldBy::Page))
        };

        for page in &mut self.pages {
            page.text.retain(|text| is_usable(text.file, page.file));
        }
        for track in &mut self.tracks {
            track.text.retain(|text| is_usable(*text, track.file));
        }
    }
}
