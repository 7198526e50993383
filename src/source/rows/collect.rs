//! Copies the files of an object's row, and of its parts' rows, into the object's draft.

use std::collections::HashMap;
use std::mem::take;
use std::ops::Range;

use super::Row;
use crate::describe::Model;
use crate::describe::profile::Use;
use crate::finding::{Code, Finding, Location};
use crate::object::WithheldBy;
use crate::source::draft::RawDraft;
use crate::source::files::{Purpose, SourceFile};
use crate::source::name_index::Target;
use crate::source::tree::FileKind;

/// The content that one row has added to a draft, and that of the rows below it.
pub struct RowFiles {
    /// The index of the row.
    pub row: usize,
    /// The row's content, as indexes into the draft's files.
    pub files: Vec<usize>,
    /// The first folder among the row's content, if there is one.
    pub folder: Option<RowFolder>,
    /// The content of the row's children, in their order.
    pub children: Vec<RowFiles>,
}

/// A folder that a row names as its content.
pub struct RowFolder {
    /// The range of the draft's files that the folder has added.
    pub files: Range<usize>,
    /// How many folders deep it lies below the sheet's folder, not counting role folders.
    pub depth: usize,
}

/// Adds the files and findings of the row at `top` and of all the rows below it to `draft`.
///
/// `folder_files` are all the files below the sheet's folder. The rows lose their targets, their
/// children and their findings.
pub fn collect(
    rows: &mut [Row],
    top: usize,
    folder_files: &[SourceFile],
    draft: &mut RawDraft,
) -> RowFiles {
    let mut collector = FileCollector { folder_files, draft, top, positions: HashMap::new() };

    collector.collect_row(rows, top)
}

/// Adds the files of one object's rows to its draft.
struct FileCollector<'a> {
    /// All the files below the sheet's folder.
    folder_files: &'a [SourceFile],
    /// The draft that receives the files.
    draft: &'a mut RawDraft,
    /// The index of the object's row.
    top: usize,
    /// For each of the folder's files that has been added, its index in the draft.
    positions: HashMap<usize, usize>,
}

impl FileCollector<'_> {
    /// Adds a row's content, then the files of its children, and then the row's other files.
    fn collect_row(&mut self, rows: &mut [Row], index: usize) -> RowFiles {
        let has_pages_below = rows[index].entry.model == Model::Compound
            && rows[index].children.iter().any(|child| rows[*child].has_content());

        let mut targets = take(&mut rows[index].targets);
        targets.sort_by_key(|(usage, _)| *usage != Use::File);

        let mut collected =
            RowFiles { row: index, files: Vec::new(), folder: None, children: Vec::new() };
        let mut other_targets = Vec::new();
        for (usage, target) in targets {
            // If the pages are the children's, a single file of the parent's is no page.
            if usage == Use::File && (!has_pages_below || is_folder_or_series(&target)) {
                self.add_content(&target, &mut collected);
            } else {
                other_targets.push((self.purpose_of(usage, &target, index), target));
            }
        }

        for child in take_children_in_order(rows, index) {
            collected.children.push(self.collect_row(rows, child));
        }

        let row = &mut rows[index];
        self.add_other_files(row, other_targets, &collected);
        self.draft.withheld_names.append(&mut row.withheld_names);

        // A compound object's row need not have a file, if its parts do.
        if has_pages_below {
            row.entry.findings.retain(|finding| finding.code != Code::RowWithoutFile);
        }
        self.draft.findings.append(&mut row.entry.findings);

        if index != self.top && collected.files.is_empty() && collected.children.is_empty() {
            self.warn_of_empty_part(&row.entry.location);
        }

        collected
    }

    /// Adds a target as a row's content.
    fn add_content(&mut self, target: &Target, collected: &mut RowFiles) {
        let start = self.draft.content.files.len();
        collected.files.extend(self.add_target(target, Purpose::Content));

        if let Some(depth) = target.folder_depth {
            let files = start..self.draft.content.files.len();
            collected.folder.get_or_insert(RowFolder { files, depth });
        }
    }

    /// Decides what a target that is no content is for, by the column of the row that names it.
    fn purpose_of(&self, usage: Use, target: &Target, row: usize) -> Purpose {
        let has_picture = target
            .files_in(self.folder_files)
            .iter()
            .any(|file| file.kind == FileKind::Image && !file.is_pdf());

        match usage {
            Use::File | Use::Thumbnail if row == self.top && has_picture => Purpose::Preview,
            Use::File | Use::Download => Purpose::Named,
            Use::PageText => Purpose::Text,
            _ => Purpose::Attachment,
        }
    }

    /// Adds a row's preview, downloads, attachments and page text.
    fn add_other_files(
        &mut self,
        row: &mut Row,
        targets: Vec<(Purpose, Target)>,
        collected: &RowFiles,
    ) {
        let start = self.draft.content.files.len();

        for (purpose, target) in targets {
            let added = self.add_target(&target, purpose);

            let content = &mut self.draft.content;
            if purpose == Purpose::Preview {
                let picture =
                    added.into_iter().find(|file| content.files[*file].kind == FileKind::Image);
                content.preview = picture.or(content.preview);
            }
        }

        if let Some(text) = row.page_text.take() {
            let name = format!("row-{}.txt", row.entry.location.row.unwrap_or(collected.row));
            let mut file = SourceFile::from_text(&name, text, Purpose::Text);

            if row.is_withheld {
                file.withheld = Some(WithheldBy::Mark);
            }
            self.draft.content.files.push(file);
        }

        // A row's text belongs to its first page or track, and joins that by sharing its key.
        if let Some(key) = self.first_master_key(collected) {
            let added = self.draft.content.files[start..].iter_mut();
            for text in added.filter(|file| file.purpose == Purpose::Text) {
                text.key.clone_from(&key);
            }
        }
    }

    /// Returns the key of the first master of a row, or else of its children.
    fn first_master_key(&self, collected: &RowFiles) -> Option<String> {
        let of_children = collected.children.iter().flat_map(|child| &child.files);

        collected
            .files
            .iter()
            .chain(of_children)
            .map(|file| &self.draft.content.files[*file])
            .find(|file| file.is_master())
            .map(|master| master.key.clone())
    }

    /// Adds a target's files to the draft, and returns their indexes there.
    ///
    /// If the target picks out one file, its variants come along only as content, or if there is a
    /// master among them and the purpose is not text.
    fn add_target(&mut self, target: &Target, purpose: Purpose) -> Vec<usize> {
        let takes_variants = purpose == Purpose::Content
            || (purpose != Purpose::Text && target.has_master(self.folder_files));

        let mut added = Vec::new();
        for index in target.files.clone() {
            if takes_variants || target.named.is_none_or(|named| named == index) {
                added.push(self.add_file(index, target, purpose));
            }
        }

        added
    }

    /// Adds one of a target's files to the draft, unless it is there, and returns its index there.
    fn add_file(&mut self, index: usize, target: &Target, purpose: Purpose) -> usize {
        let file = &self.folder_files[index];
        let draft_files = &mut self.draft.content.files;
        let is_named =
            !target.is_folder() && (target.named == Some(index) || target.files.len() == 1);

        let position = *self.positions.entry(index).or_insert(draft_files.len());
        if position == draft_files.len() {
            // A sheet in the top folder has been read already, and must not be read again.
            let is_top_sheet = file.kind == FileKind::Sheet && !file.relative.contains('/');
            let is_attachment = file.purpose == Purpose::Attachment
                || (purpose == Purpose::Named && !is_named)
                || (purpose == Purpose::Content && !is_named && is_top_sheet);

            draft_files.push(SourceFile {
                purpose: if is_attachment { Purpose::Attachment } else { purpose },
                kind: if is_top_sheet { FileKind::Other } else { file.kind },
                ..file.clone()
            });
        }

        if is_named && is_download(file, purpose) {
            draft_files[position].purpose = Purpose::Named;
        }

        position
    }

    /// Warns that a part has no file, unless the last finding already says so of that row.
    fn warn_of_empty_part(&mut self, location: &Location) {
        let last_finding = self.draft.findings.last();
        if last_finding.is_some_and(|last| {
            last.location.row == location.row && last.code == Code::RowWithoutFile
        }) {
            return;
        }

        let message = "The part has no file, so only its description is kept.";
        let finding = Finding::warning(Code::RowWithoutFile, location.clone(), message);
        self.draft.findings.push(finding.with_fix("Add its file, if it has one."));
    }
}

/// Whether a target is a folder or a series. Up to two files are taken for a file and a variant.
fn is_folder_or_series(target: &Target) -> bool {
    target.is_folder() || (target.named.is_none() && target.files.len() > 2)
}

/// Whether a file that a row names for `purpose` must be a download, even if it is in the draft for
/// another purpose.
fn is_download(file: &SourceFile, purpose: Purpose) -> bool {
    match purpose {
        Purpose::Content => !file.is_master(),
        Purpose::Named => !file.is_master() || file.is_pdf() || file.kind == FileKind::Recording,
        _ => false,
    }
}

/// Takes a row's children, sorted by their `Order` cells. Those without one come last.
fn take_children_in_order(rows: &mut [Row], index: usize) -> Vec<usize> {
    let mut children = take(&mut rows[index].children);
    let order = |child: &usize| rows[*child].entry.order.unwrap_or(f64::MAX);

    children.sort_by(|a, b| order(a).total_cmp(&order(b)));
    children
}
