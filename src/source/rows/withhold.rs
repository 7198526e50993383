//! Decides what the rows of a sheet hold back: the rows that are marked, as with `Hide` = yes, and
//! the files that staff-only cells name.

use std::collections::HashSet;

use super::cells::{self, NamingCell};
use super::mentioned::{ColumnKind, MentionFinder};
use super::{Row, hierarchy};
use crate::describe::Model;
use crate::describe::marks::{Mark, MarkKind};
use crate::describe::profile::Use;
use crate::describe::values::access;
use crate::finding::{Code, Finding, Location};
use crate::object::{Level, WithheldBy};
use crate::settings::Patterns;
use crate::source::files::{Purpose, SourceFile};
use crate::source::name_index::Target;
use crate::source::withhold::mentions;
use crate::wording::listed;

/// What is to be done with one of the folder's files.
pub enum Verdict {
    /// Withhold the file. If it is a master, its page or track is withheld with it.
    Withhold(WithheldBy),
    /// Withhold this file alone, and make its page or track from another variant.
    WithholdVariant,
    /// Show the file, whatever its name suggests.
    Show,
}

/// Reads the marks and the staff-only cells of all rows, and returns verdicts on the files, each
/// with the file's index. They must be applied in the order given.
///
/// It also closes the objects whose rows are marked, and gives each row the unclaimed files that
/// its cells name.
pub fn judge(rows: &mut [Row], finder: &MentionFinder<'_>) -> Vec<(usize, Verdict)> {
    let shown = shown_files(rows, finder.files);
    let mut verdicts: Vec<_> = shown.iter().map(|file| (*file, Verdict::Show)).collect();

    let mut naming_cells = Vec::new();
    for row in 0..rows.len() {
        naming_cells.extend(cells::take_naming_cells(rows, row, finder));
    }

    for naming in &mut naming_cells {
        let row = &mut rows[naming.row];
        let is_free_text = naming.column_kind == ColumnKind::FreeText;

        // A passing mention does not withhold a file that staff have asked to show.
        if is_free_text {
            naming.files.retain(|file| !shown.contains(file) && !finder.files[*file].is_shown);
        }
        verdicts.extend(judge_cell(naming, row, finder));

        if is_free_text && !naming.files.is_empty() {
            let notice = withheld_notice(naming, row, finder.files);
            row.entry.findings.push(notice);
        }
    }
    attach_unclaimed_files(rows, &naming_cells, finder);

    for row in 0..rows.len() {
        verdicts.extend(apply_mark(rows, row));
    }

    verdicts
}

/// Records the verdicts of [`judge`] on the files.
pub fn apply(verdicts: Vec<(usize, Verdict)>, files: &mut [SourceFile]) {
    for (index, verdict) in verdicts {
        let file = &mut files[index];

        match verdict {
            Verdict::Withhold(reason) => file.withheld = Some(reason),
            Verdict::WithholdVariant => {
                file.withheld = Some(WithheldBy::Cell);
                file.purpose = Purpose::Attachment;
            }
            Verdict::Show => file.show(),
        }
    }
}

/// Returns the files that rows plainly want shown: their downloads, and their content if they say
/// `Show` = yes. Naming a folder or a series shows nothing.
fn shown_files(rows: &[Row], files: &[SourceFile]) -> HashSet<usize> {
    let mut shown = HashSet::new();

    for row in rows {
        for (purpose, target) in
            row.targets.iter().filter(|(_, target)| target.is_single_file(files))
        {
            if *purpose == Use::File && row.entry.says_show() {
                shown.extend(target.files.clone());
            } else if *purpose == Use::Download {
                shown.insert(target.named_or_first());
            }
        }
    }

    shown
}

/// Returns the verdicts on the files that one cell names. The files that it does not withhold are
/// removed from `naming`.
fn judge_cell(
    naming: &mut NamingCell,
    row: &Row,
    finder: &MentionFinder<'_>,
) -> Vec<(usize, Verdict)> {
    let files = finder.files;
    let is_copy_column = cells::is_copy_column(&naming.cell);

    let row_keys = master_keys(row.content().flat_map(|target| target.files.clone()), files);
    let named_keys = master_keys(naming.files.iter().copied(), files);
    let names_all_content = !row_keys.is_empty() && row_keys.is_subset(&named_keys);

    // A column such as "Scan name" may do no more than list the row's content again.
    let repeats_content = naming.column_kind == ColumnKind::FreeText
        && !row.content().any(Target::is_folder)
        && (names_all_content || row_keys.is_empty());

    let mut verdicts = Vec::new();
    for file in std::mem::take(&mut naming.files) {
        let is_content = row.content().any(|target| target.files.contains(&file));
        if is_content && is_copy_column {
            continue;
        }

        let is_in_file_cell = row.content().any(|target| target.named == Some(file));
        let variants = finder.variants(file);
        let has_other_master =
            variants.clone().any(|other| other != file && files[other].is_master());
        let file_cell_picks_variant =
            row.content().any(|target| target.files == variants && target.named.is_some());
        let is_spare_variant = is_content
            && !is_in_file_cell
            && has_other_master
            && (names_all_content || file_cell_picks_variant);

        if !files[file].is_master() && !is_in_file_cell {
            verdicts.push((file, Verdict::Withhold(WithheldBy::Cell)));
        } else if is_spare_variant {
            verdicts.push((file, Verdict::WithholdVariant));
        } else if is_content && repeats_content {
            continue;
        } else {
            verdicts.extend(variants.map(|variant| (variant, Verdict::Withhold(WithheldBy::Cell))));
        }
        naming.files.push(file);
    }

    verdicts
}

/// Returns the keys of the masters among the files at `indexes`. Each key is a page or a track.
fn master_keys(indexes: impl Iterator<Item = usize>, files: &[SourceFile]) -> HashSet<&str> {
    indexes
        .map(|index| &files[index])
        .filter(|file| file.is_master())
        .map(|file| &*file.key)
        .collect()
}

/// Makes the notice that a cell of free text withholds the files it names. It must name some.
fn withheld_notice(naming: &NamingCell, row: &Row, files: &[SourceFile]) -> Finding {
    let paths: Vec<&str> = naming.files.iter().map(|file| &*files[*file].relative).collect();
    let message =
        format!("This staff-only cell names {}, so that is kept and never served.", listed(paths));
    let fix = format!(
        "To show it, take its name out of the cell, or put show = [\"{}\"] in recto.toml.",
        Patterns::advice_for(&files[naming.files[0]].path)
    );

    Finding::notice(Code::FileWithheld, row.location_of(&naming.cell), message).with_fix(fix)
}

/// Gives each named file that no row has claimed to the row that names it, as an attachment.
///
/// If free text names a file among the scans of another object, the file stays there, and is
/// withheld in that object.
fn attach_unclaimed_files(
    rows: &mut [Row],
    naming_cells: &[NamingCell],
    finder: &MentionFinder<'_>,
) {
    let named: HashSet<usize> =
        naming_cells.iter().flat_map(|naming| naming.files.iter().copied()).collect();
    let other_objects = finder.folders_of_other_objects(&named);

    for naming in naming_cells {
        for &file in &naming.files {
            let stays_in_other_object = naming.column_kind == ColumnKind::FreeText
                && other_objects.contains(finder.folder_of(file));

            if !finder.is_claimed(file) && !stays_in_other_object {
                let target =
                    Target { files: finder.variants(file), named: Some(file), folder_depth: None };
                rows[naming.row].targets.push((Use::Attachment, target));
            }
        }
    }
}

/// Acts on the mark of the row at `index`, if it has one that holds the row back.
///
/// An object or a collection becomes private. A part is withheld, and the verdicts on its files are
/// returned.
fn apply_mark(rows: &mut [Row], index: usize) -> Vec<(usize, Verdict)> {
    let Some(mark) = rows[index].entry.mark.clone().filter(Mark::withholds) else {
        return Vec::new();
    };
    let is_part = rows[index].entry.model != Model::Collection
        && hierarchy::containing_row(rows, index).is_some();

    let entry = &mut rows[index].entry;
    let location = entry.location.clone().column(&mark.column);
    match &mark.kind {
        MarkKind::Comment => entry.findings.push(commented_out_warning(location)),
        MarkKind::Unclear(text) if !is_part => {
            entry.findings.push(unclear_mark_error(location, text));
        }
        _ => {}
    }

    if is_part {
        return withhold_part(rows, index);
    }
    entry.record.push(access::condition(Level::Private));
    Vec::new()
}

/// Withholds the part at `index` and all the parts inside it, and returns verdicts on their files.
fn withhold_part(rows: &mut [Row], index: usize) -> Vec<(usize, Verdict)> {
    let mut verdicts = Vec::new();
    let mut pending = vec![index];

    while let Some(next) = pending.pop() {
        let row = &mut rows[next];
        row.is_withheld = true;
        pending.extend(&row.children);

        let files = row.targets.iter().flat_map(|(_, target)| target.files.clone());
        verdicts.extend(files.map(|file| (file, Verdict::Withhold(WithheldBy::Mark))));

        // The part's file is not in the source, but the stored package may have it.
        if !row.has_content() {
            let names = row.content_names().into_iter().map(|name| mentions::comparable(&name));
            row.withheld_names.extend(names.map(|name| (name, WithheldBy::Mark)));
        }
    }

    verdicts
}

/// Makes the warning that a row is commented out.
fn commented_out_warning(location: Location) -> Finding {
    let message = "The row is commented out with #, so it is not published.";

    Finding::warning(Code::RowCommented, location, message)
        .with_fix("To publish it, take the # away.")
}

/// Makes the error for a `Hide` cell that says neither yes nor no, and names no file.
fn unclear_mark_error(location: Location, text: &str) -> Finding {
    let message = format!("\"{text}\" does not tell what to hide.");

    Finding::error(Code::AccessUnknown, location, message)
        .with_fix("Write yes to close the object, or the name of a file to withhold that file.")
}
