//! Puts an object's files in the order of its METS document, with the variants of each page
//! together.

use std::collections::{HashMap, HashSet};

use super::MetsDocument;
use super::page_groups::PageGroups;
use crate::finding::{Code, Finding};
use crate::media::captions;
use crate::mets::foreign::{Leaf, LeafKind, ListedFile, Rank};
use crate::source::draft::{DraftContent, RawDraft};
use crate::source::files::{Purpose, SourceFile};
use crate::source::names::Role;
use crate::source::struct_map::{PhysicalDiv, StructMap};
use crate::source::tree::FileKind;
use crate::wording::count;

/// Sorts the draft's files as the document says, sets their keys, roles and purposes, and returns
/// the document's pages and spans. The parts of the result are still empty.
///
/// It returns `None` if no master can be matched with a page or a recording. The files then keep
/// the folder's order.
pub fn arrange_files(document: &MetsDocument<'_>, draft: &mut RawDraft) -> Option<StructMap> {
    let mut leaves = match_by_href(document);
    if !leaves.iter().any(|leaf| leaf.is_content() && leaf.has_master(&draft.content.files)) {
        leaves = match_by_order(document, draft)?;
    }

    let mut groups = PageGroups::default();
    for leaf in leaves.iter().filter(|leaf| leaf.is_content()) {
        groups.add_leaf(&leaf.files, &draft.content.files);
    }
    groups.add_namesakes(&draft.content.files);
    report_missing_files(document, &leaves, draft);

    let keys = groups.assign_keys_and_roles(document, &mut draft.content.files);
    classify_ungrouped_files(document, &groups, draft);
    sort_by_group(&mut draft.content, &groups);

    Some(StructMap {
        document: document.path.to_owned(),
        physical_divs: physical_divs(&leaves, &groups, &keys),
        parts: Vec::new(),
    })
}

/// A leaf of the document, with those of its files that are in the folder.
struct MatchedLeaf<'a> {
    /// What the document says of the leaf.
    leaf: &'a Leaf,
    /// Its files, as indexes into the draft's files before those are sorted.
    files: Vec<usize>,
}

impl MatchedLeaf<'_> {
    /// Whether the leaf is a page or a recording, and no file that stands for the whole object.
    fn is_content(&self) -> bool {
        matches!(self.leaf.kind, LeafKind::Page | LeafKind::Other)
    }

    /// Whether any of the leaf's files is an image or a recording.
    fn has_master(&self, files: &[SourceFile]) -> bool {
        self.files.iter().any(|file| files[*file].is_master())
    }

    /// Whether the leaf is a page without a master, or a recording or the like without any file.
    fn is_missing(&self, files: &[SourceFile]) -> bool {
        match self.leaf.kind {
            LeafKind::Page => !self.has_master(files),
            LeafKind::Other => self.files.is_empty(),
            LeafKind::Whole | LeafKind::Text => false,
        }
    }

    /// Returns the page or recording that the leaf is. Only content is in a group.
    fn group(&self, groups: &PageGroups) -> Option<usize> {
        if !self.is_content() {
            return None;
        }
        self.files.iter().find_map(|file| groups.group_of(*file))
    }
}

/// Gives each leaf the files that its hrefs lead to.
fn match_by_href<'a>(document: &'a MetsDocument<'_>) -> Vec<MatchedLeaf<'a>> {
    let mut leaves = Vec::new();

    for leaf in &document.foreign.leaves {
        let matches = leaf.files.iter().filter_map(|listed| document.located.matches[*listed]);
        leaves.push(MatchedLeaf { leaf, files: matches.map(|found| found.file).collect() });
    }

    leaves
}

/// Gives the folder's masters to the document's pages in order, if there are equally many. In a
/// document without pages, it gives them to the recordings.
///
/// This is the last resort where no href leads to a master, so it warns either way.
fn match_by_order<'a>(
    document: &'a MetsDocument<'_>,
    draft: &mut RawDraft,
) -> Option<Vec<MatchedLeaf<'a>>> {
    let files = &draft.content.files;
    let mut masters: Vec<usize> = (0..files.len())
        .filter(|file| files[*file].is_master() && files[*file].role < Role::Thumbnail)
        .collect();
    masters.dedup_by_key(|file| &files[*file].key);

    let leaves = &document.foreign.leaves;
    let has_pages = leaves.iter().any(|leaf| leaf.kind == LeafKind::Page);
    let wanted_kind = if has_pages { LeafKind::Page } else { LeafKind::Other };
    let wanted_count = leaves.iter().filter(|leaf| leaf.kind == wanted_kind).count();
    let counts_agree = !masters.is_empty() && masters.len() == wanted_count;

    if !leaves.is_empty() {
        let outcome = if counts_agree {
            "There is one master for each page, so they are matched by their order"
        } else {
            "Its order, labels and parts are not used"
        };
        let message = format!(
            "No master in the folder has a name that the document gives to a page. {outcome}."
        );
        let fix = "Put its files in the folder, named as the ends of their hrefs are.";
        draft
            .findings
            .push(Finding::warning(Code::MetsUnmatched, document.path, message).with_fix(fix));
    }
    if !counts_agree {
        return None;
    }

    let mut masters = masters.into_iter();
    let mut matched = Vec::new();
    for leaf in leaves {
        let master = if leaf.kind == wanted_kind { masters.next() } else { None };
        matched.push(MatchedLeaf { leaf, files: master.into_iter().collect() });
    }

    Some(matched)
}

/// Reports what the document lists and the folder lacks: one warning for all pages and recordings,
/// and one notice for all other files.
fn report_missing_files(
    document: &MetsDocument<'_>,
    leaves: &[MatchedLeaf<'_>],
    draft: &mut RawDraft,
) {
    let listed_files = &document.foreign.files;

    let missing_leaves: Vec<&Leaf> = leaves
        .iter()
        .filter(|matched| matched.is_missing(&draft.content.files))
        .map(|matched| matched.leaf)
        .collect();
    if let Some(first) = missing_leaves.first() {
        let message = format!(
            "No one file in the folder is \"{}\", so its page or recording is left out: {} in all.",
            first.files.first().map_or("named", |listed| href_or_id(&listed_files[*listed])),
            missing_leaves.len()
        );
        let fix =
            "Nothing is fetched. Put the file in the folder, named as the end of its href is.";
        draft
            .findings
            .push(Finding::warning(Code::FileMissing, document.path, message).with_fix(fix));
    }

    let reported: HashSet<&usize> = missing_leaves.iter().flat_map(|leaf| &leaf.files).collect();
    let other_missing: Vec<usize> = (0..listed_files.len())
        .filter(|listed| document.located.matches[*listed].is_none() && !reported.contains(listed))
        .collect();
    if let Some(first) = other_missing.first() {
        let message = format!(
            "The document lists {} that the folder does not have, such as \"{}\".",
            count(other_missing.len(), "other file"),
            href_or_id(&listed_files[*first])
        );
        draft.findings.push(Finding::notice(Code::MetsUnused, document.path, message));
    }
}

/// Returns what a finding calls a listed file: its first href, or else its `ID`.
fn href_or_id<'a>(listed: &ListedFile<'a>) -> &'a str {
    listed.hrefs.first().copied().unwrap_or(listed.id)
}

/// What the document says that one of the folder's files is for.
#[derive(Clone, Copy, Default)]
struct StatedUse {
    /// What its `USE` says.
    rank: Option<Rank>,
    /// Whether a div says that it is the object's text.
    is_text: bool,
}

/// Decides what each file that is no page or recording is for.
///
/// It may be a PDF of all the pages, the preview, or a download. Any other image or recording
/// becomes an attachment, with a warning.
fn classify_ungrouped_files(
    document: &MetsDocument<'_>,
    groups: &PageGroups,
    draft: &mut RawDraft,
) {
    let stated_uses = stated_uses(document);
    let content = &mut draft.content;
    let has_pages = groups.has_pages(&content.files);

    let mut unplaced_masters = Vec::new();
    for (index, file) in content.files.iter_mut().enumerate() {
        if groups.group_of(index).is_some() || file.purpose != Purpose::Content {
            continue;
        }

        let stated = stated_uses.get(&index).copied().unwrap_or_default();
        let is_thumbnail = stated.rank == Some(Rank::Thumbnail) && file.kind == FileKind::Image;
        let is_download = stated.rank == Some(Rank::Download) || stated.is_text;

        if file.is_pdf() && has_pages {
            file.role = Role::Derivative;
        } else if is_thumbnail && content.preview.is_none() {
            file.purpose = Purpose::Preview;
            content.preview = Some(index);
        } else if is_download && !captions::has_captions_extension(&file.path) {
            file.purpose = Purpose::Named;
        } else if file.is_master() {
            file.purpose = Purpose::Attachment;
            unplaced_masters.push(file.relative.clone());
        }
    }

    if let Some(first) = unplaced_masters.first() {
        let total = count(unplaced_masters.len(), "such file");
        let message = format!(
            "The document has no page or recording for {first}, so it is kept as an attachment: \
             {total} in all."
        );
        let fix = "If it belongs, add it to the document, or remove the document to have the folder's \
             own order.";
        draft
            .findings
            .push(Finding::warning(Code::MetsUnused, document.path, message).with_fix(fix));
    }
}

/// Returns the stated use of each of the draft's files that the document lists, by the file's
/// index. Of a file that is listed twice, the last listing counts.
fn stated_uses(document: &MetsDocument<'_>) -> HashMap<usize, StatedUse> {
    let text_leaves = document.foreign.leaves.iter().filter(|leaf| leaf.kind == LeafKind::Text);
    let texts: HashSet<&usize> = text_leaves.flat_map(|leaf| &leaf.files).collect();

    let mut uses = HashMap::new();
    for (index, listed) in document.foreign.files.iter().enumerate() {
        if let Some(found) = document.located.matches[index] {
            uses.insert(
                found.file,
                StatedUse { rank: listed.rank, is_text: texts.contains(&index) },
            );
        }
    }

    uses
}

/// Sorts the files by their groups, with those in no group last and by key. The preview stays the
/// same file.
fn sort_by_group(content: &mut DraftContent, groups: &PageGroups) {
    let preview_path = content.preview.map(|file| content.files[file].path.clone());

    let mut numbered: Vec<_> = content.files.drain(..).enumerate().collect();
    numbered.sort_by_cached_key(|(index, file)| {
        (groups.group_of(*index).unwrap_or(usize::MAX), file.key.clone())
    });
    content.files = numbered.into_iter().map(|(_, file)| file).collect();

    content.preview =
        preview_path.and_then(|path| content.files.iter().position(|file| file.path == path));
}

/// Returns the page or span that each leaf is, if it is one. `keys` has the key of each group.
///
/// Pages that share a master are its frames, in order.
fn physical_divs(
    leaves: &[MatchedLeaf<'_>],
    groups: &PageGroups,
    keys: &[String],
) -> Vec<Option<PhysicalDiv>> {
    let mut pages_in_group = vec![0_usize; keys.len()];
    let pages = leaves.iter().filter(|matched| matched.leaf.kind == LeafKind::Page);
    for group in pages.filter_map(|page| page.group(groups)) {
        pages_in_group[group] += 1;
    }

    let mut next_frame = vec![0; keys.len()];
    let mut divs = Vec::new();
    for matched in leaves {
        let Some(group) = matched.group(groups) else {
            divs.push(None);
            continue;
        };

        let leaf = matched.leaf;
        let mut frame = None;
        if leaf.kind == LeafKind::Page && pages_in_group[group] > 1 {
            frame = Some(next_frame[group]);
            next_frame[group] += 1;
        }

        divs.push(Some(PhysicalDiv {
            key: keys[group].clone(),
            frame,
            label: leaf.label.clone(),
            time: leaf.time,
        }));
    }

    divs
}
