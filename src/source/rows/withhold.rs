//! What the rows of a sheet hold back: the rows that are marked, and the files that staff-only
//! cells name.

use std::collections::HashSet;
use std::ops::Range;

use super::Row;
use super::mentioned::Directory;
use crate::describe::marks::{Mark, MarkKind};
use crate::describe::profile::Use;
use crate::describe::values::{access, folded, is_web_address};
use crate::describe::{Model, StaffCell, staff};
use crate::finding::{Code, Finding, Location};
use crate::object::{Level, WithheldBy};
use crate::settings::Patterns;
use crate::source::files::{Purpose, SourceFile};
use crate::source::name_index::Target;
use crate::source::names;
use crate::source::withhold::mentions;
use crate::wording::listed;

/// Headers under which exporters list the copies that they made of a row's own file.
const COPY_HEADERS: [&str; 3] = ["service", "fits", "imagesmall"];

/// Words in the headers of columns that name paperwork.
const PAPERWORK_WORDS: [&str; 6] =
    ["release", "consent", "deed", "agreement", "permission", "waiver"];

/// What is to be done with one of the folder's files.
pub enum Verdict {
    /// Withhold it, and with it the page that it is a version of.
    Withhold(WithheldBy),
    /// Withhold this version alone, and make the page from another.
    WithholdVersion,
    /// Show it, whatever its name.
    Show,
}

/// A cell that names files.
struct Naming {
    row: usize,
    cell: StaffCell,
    /// Whether its column is one for files, as `Other file` and `Hide` are.
    is_for_files: bool,
    files: Vec<usize>,
}

/// Reads the marks and the staff-only cells of all rows. It closes the objects whose rows are
/// marked, gives each row the loose files that it names, and returns a verdict for each member
/// that needs one, in the order in which they are to be applied.
pub fn judge(rows: &mut [Row], directory: &Directory<'_>) -> Vec<(usize, Verdict)> {
    let shown = shown_files(rows, directory.members);
    let mut verdicts: Vec<_> = shown.iter().map(|file| (*file, Verdict::Show)).collect();

    let mut namings = Vec::new();
    for row in 0..rows.len() {
        namings.extend(read_cells(rows, row, directory));
    }
    for naming in &mut namings {
        naming.files.retain(|file| {
            naming.is_for_files || !(shown.contains(file) || directory.members[*file].is_shown)
        });
        verdicts.extend(judge_naming(naming, &mut rows[naming.row], directory));
    }
    attach_loose_files(rows, &namings, directory);

    for row in 0..rows.len() {
        verdicts.extend(apply_mark(rows, row));
    }

    verdicts
}

/// Puts the verdicts on the members.
pub fn apply(verdicts: Vec<(usize, Verdict)>, members: &mut [SourceFile]) {
    for (file, verdict) in verdicts {
        let member = &mut members[file];

        match verdict {
            Verdict::Withhold(reason) => member.withheld = Some(reason),
            Verdict::WithholdVersion => {
                member.withheld = Some(WithheldBy::Cell);
                member.purpose = Purpose::Attachment;
            }
            Verdict::Show => member.show(),
        }
    }
}

/// The files that a row plainly wants shown: its downloads, and its own files under `Show` = yes.
fn shown_files(rows: &[Row], members: &[SourceFile]) -> HashSet<usize> {
    let mut shown = HashSet::new();

    for row in rows {
        let says_show = row.entry.says_show();

        for (purpose, target) in &row.found {
            let versions = &members[target.members.clone()];
            let is_one_file = target.folder_depth.is_none()
                && versions.iter().all(|version| version.key == versions[0].key);

            if is_one_file && *purpose == Use::File && says_show {
                shown.extend(target.members.clone());
            } else if is_one_file && *purpose == Use::Download {
                shown.insert(target.named.unwrap_or(target.members.start));
            }
        }
    }

    shown
}

/// Takes a row's staff-only cells and `Other file` cells, and finds the files that they name.
fn read_cells(rows: &mut [Row], index: usize, directory: &Directory<'_>) -> Vec<Naming> {
    let mut staff_cells = std::mem::take(&mut rows[index].entry.staff_cells);
    if rows[index].entry.package.is_some() {
        staff_cells.retain(|cell| !staff::is_copy_of_file_cell(&cell.text));
    }
    let other_files = rows[index].entry.files.iter().filter(|file| file.purpose == Use::Attachment);
    let other_files: Vec<StaffCell> = other_files
        .map(|file| StaffCell {
            column: file.column.clone().unwrap_or_default(),
            text: file.name.clone(),
        })
        .collect();
    if staff_cells.is_empty() && other_files.is_empty() {
        return Vec::new();
    }

    let near = nearest_content(rows, index);
    let row = &mut rows[index];
    let mut namings = Vec::new();

    let cells = other_files.into_iter().map(|cell| (cell, true));
    for (cell, is_other_file) in cells.chain(staff_cells.into_iter().map(|cell| (cell, false))) {
        let is_hide_column = row.entry.mark.as_ref().is_some_and(|mark| {
            matches!(mark.kind, MarkKind::Unclear(_)) && mark.column == cell.column
        });
        let is_for_files = is_other_file || is_hide_column;

        let mut files = Vec::new();
        for mention in mentions::find(&cell.text) {
            let mut found = directory.mentioned(&mention, &near);

            // The form that a cell calls signed.pdf may have been scanned as signed.tif.
            if found.is_empty() && is_paperwork_column(&cell) {
                let stems = mention.readings.iter().map(|name| names::stem(name));
                let mut namesakes = stems
                    .filter(|stem| !is_row_name(row, stem))
                    .map(|stem| directory.called(stem, &near, false));
                found = namesakes.find(|files| !files.is_empty()).unwrap_or_default();
            }
            if found.is_empty() {
                note_absent(row, &mention.readings);
            }
            files.extend(found);
        }
        if files.is_empty() && (is_for_files || !is_row_name(row, &cell.text)) {
            files = directory.called(&cell.text, &near, is_for_files);
        }
        if files.is_empty() && is_other_file {
            files = directory.looked_up(&cell.text);
        }

        if files.is_empty() {
            if is_other_file && !near.is_empty() {
                warn_of_absent_file(row, &cell);
            }
            continue;
        }
        if is_hide_column {
            // The cell says which file to hide, and so does not hide its whole row.
            row.entry.mark = None;
        }
        namings.push(Naming { row: index, cell, is_for_files, files });
    }

    namings
}

/// Where a row's files are: its own, or else its children's, or else its parent's.
fn nearest_content(rows: &[Row], index: usize) -> Vec<Range<usize>> {
    let row = &rows[index];
    let children = row.children.iter().map(|child| &rows[*child]);
    let parent = row.entry.parent.map(|parent| &rows[parent]);

    let family = [row].into_iter().chain(children).chain(parent);
    family.flat_map(Row::content).map(|target| target.members.clone()).collect()
}

/// Whether the text only repeats what the row is called: its identifier, or its first file.
fn is_row_name(row: &Row, text: &str) -> bool {
    let identifiers = row.entry.identifiers.iter().map(String::as_str);

    typed_file_names(row).take(1).chain(identifiers).any(|name| has_same_stem(name, text))
}

/// The names in a row's file cells.
fn typed_file_names(row: &Row) -> impl Iterator<Item = &str> {
    let files = row.entry.files.iter().filter(|file| file.purpose == Use::File);

    files.flat_map(|file| file.name.split(['|', ';']))
}

fn has_same_stem(first: &str, second: &str) -> bool {
    let stem = |name: &str| folded(names::stem(mentions::file_name(&mentions::comparable(name))));

    stem(first) == stem(second)
}

/// Remembers names that no file here has, since the stored package may have one.
fn note_absent(row: &mut Row, names: &[String]) {
    for name in names {
        let is_own_file = typed_file_names(row).any(|own| has_same_stem(own, name));

        if !is_own_file && !is_row_name(row, name) {
            row.withheld_names.push((name.clone(), WithheldBy::Cell));
        }
    }
}

fn warn_of_absent_file(row: &mut Row, cell: &StaffCell) {
    if is_web_address(&cell.text) || is_copy_column(cell) {
        return;
    }

    let message = format!("No file is called \"{}\", so the cell withholds nothing.", cell.text);
    let finding = Finding::warning(Code::RowWithoutFile, place_of(row, cell), message);
    row.entry.findings.push(finding.with_fix("Correct the name, or add the file."));
}

/// Decides what a cell does to the files that it names, and tells staff.
fn judge_naming(
    naming: &mut Naming,
    row: &mut Row,
    directory: &Directory<'_>,
) -> Vec<(usize, Verdict)> {
    let members = directory.members;
    let is_copy = is_copy_column(&naming.cell);

    // A column such as "Scan name" may only repeat the row's own files.
    let may_repeat = !naming.is_for_files || is_copy;
    let own_pages = pages_among(row.content().flat_map(|target| target.members.clone()), members);
    let named_pages = pages_among(naming.files.iter().copied(), members);
    let names_all = !own_pages.is_empty() && own_pages.is_subset(&named_pages);
    let names_folder = row.content().any(|target| target.folder_depth.is_some());

    let mut verdicts = Vec::new();
    naming.files.retain(|&file| {
        let member = &members[file];
        let is_own = row.content().any(|target| target.members.contains(&file));
        let is_row_file = row.content().any(|target| target.named == Some(file));
        let versions = directory.versions(file);
        let has_other_version =
            versions.clone().any(|other| other != file && members[other].is_master());
        let row_names_other_version =
            row.content().any(|target| target.members == versions && target.named.is_some());

        if is_own && is_copy {
            return false;
        }
        if !member.is_master() && !is_row_file {
            verdicts.push((file, Verdict::Withhold(WithheldBy::Cell)));
        } else if is_own
            && !is_row_file
            && has_other_version
            && (names_all || row_names_other_version)
        {
            verdicts.push((file, Verdict::WithholdVersion));
        } else if is_own && may_repeat && !names_folder && (names_all || own_pages.is_empty()) {
            return false;
        } else {
            verdicts.extend(versions.map(|version| (version, Verdict::Withhold(WithheldBy::Cell))));
        }
        true
    });

    if !naming.is_for_files && !naming.files.is_empty() {
        let files: Vec<&str> = naming.files.iter().map(|file| &*members[*file].relative).collect();
        let message = format!(
            "This staff-only cell names {}, so that is kept and never served.",
            listed(files)
        );
        let finding = Finding::notice(Code::FileWithheld, place_of(row, &naming.cell), message);

        row.entry.findings.push(finding.with_fix(format!(
            "To show it, take its name out of the cell, or put show = [\"{}\"] in recto.toml.",
            Patterns::advice_for(&members[naming.files[0]].path)
        )));
    }

    verdicts
}

/// The keys of the masters among some members. Each stands for a page or a track.
fn pages_among(files: impl Iterator<Item = usize>, members: &[SourceFile]) -> HashSet<&str> {
    files
        .map(|file| &members[file])
        .filter(|file| file.is_master())
        .map(|file| &*file.key)
        .collect()
}

/// Gives a named file that belongs to no row to the row that names it. One that lies among the
/// scans of some other object stays there, and is withheld in that object.
fn attach_loose_files(rows: &mut [Row], namings: &[Naming], directory: &Directory<'_>) {
    let named: HashSet<usize> =
        namings.iter().flat_map(|naming| naming.files.iter().copied()).collect();
    let other_objects = directory.folders_of_other_objects(&named);

    for naming in namings {
        for &file in &naming.files {
            let is_among_other_scans = other_objects.contains(directory.folder_of(file));

            if !directory.is_claimed(file) && (naming.is_for_files || !is_among_other_scans) {
                let target = Target {
                    members: directory.versions(file),
                    named: Some(file),
                    folder_depth: None,
                };
                rows[naming.row].found.push((Use::Attachment, target));
            }
        }
    }
}

/// A mark closes an object or a collection. On a part, it withholds the part and its files.
fn apply_mark(rows: &mut [Row], index: usize) -> Vec<(usize, Verdict)> {
    let Some(mark) = rows[index].entry.mark.clone().filter(Mark::holds_back) else {
        return Vec::new();
    };
    let entry = &rows[index].entry;
    let is_part = entry.model != Model::Collection
        && entry.parent.is_some_and(|parent| rows[parent].entry.model != Model::Collection);

    let finding = mark_finding(&mark, is_part, entry.place.clone());
    rows[index].entry.findings.extend(finding);

    if !is_part {
        rows[index].entry.record.push(access::condition(Level::Private));
        return Vec::new();
    }

    let mut verdicts = Vec::new();
    let mut waiting = vec![index];
    while let Some(next) = waiting.pop() {
        let row = &mut rows[next];
        row.is_withheld = true;
        waiting.extend(&row.children);

        let files = row.found.iter().flat_map(|(_, target)| target.members.clone());
        verdicts.extend(files.map(|file| (file, Verdict::Withhold(WithheldBy::Mark))));

        if !row.has_content() {
            let names = row.own_names().into_iter().map(|name| mentions::comparable(&name));
            row.withheld_names.extend(names.map(|name| (name, WithheldBy::Mark)));
        }
    }

    verdicts
}

fn mark_finding(mark: &Mark, is_part: bool, row: Location) -> Option<Finding> {
    let place = row.column(&mark.column);

    match &mark.kind {
        MarkKind::Comment => Some(
            Finding::warning(
                Code::RowCommented,
                place,
                "The row is commented out with #, so it is not published.",
            )
            .with_fix("To publish it, take the # away."),
        ),
        MarkKind::Unclear(text) if !is_part => Some(
            Finding::error(
                Code::AccessUnknown,
                place,
                format!("\"{text}\" does not tell what to hide."),
            )
            .with_fix(
                "Write yes to close the object, or the name of a file to withhold that file.",
            ),
        ),
        _ => None,
    }
}

fn is_paperwork_column(cell: &StaffCell) -> bool {
    let header = folded(&cell.column);

    PAPERWORK_WORDS.iter().any(|word| header.contains(word))
}

fn is_copy_column(cell: &StaffCell) -> bool {
    COPY_HEADERS.contains(&folded(&cell.column).as_str())
}

fn place_of(row: &Row, cell: &StaffCell) -> Location {
    row.entry.place.clone().column(&cell.column)
}
