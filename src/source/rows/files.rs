//! Finds each row's files: by the names in its columns, or else by its identifier.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use rayon::prelude::*;

use super::Row;
use crate::describe::profile::Use;
use crate::describe::values::is_web_url;
use crate::describe::{DescriptionEntry, NamedFile, is_compound_file};
use crate::finding::{Code, Finding, Location};
use crate::object::slug;
use crate::source::files::SourceFile;
use crate::source::name_index::{NameIndex, NameMatch, Target};
use crate::source::names;

/// What may follow a scan's name in the name of its record, as in `letter.mods.xml`.
const RECORD_SUFFIXES: [&str; 5] = [".mods", ".marc", ".dc", ".vra", "_mods"];

/// Looks up the files of every row. Each row gets its targets, and findings about what is missing.
///
/// Returns the ambiguous targets, which a row could mean and does not tell apart. They must not be
/// packed without that row's description.
pub fn find(rows: &mut [Row], index: &NameIndex<'_>, files: &[SourceFile]) -> Vec<Target> {
    for row in rows.iter_mut().filter(|row| row.entry.is_comment()) {
        resolve_leading_hash(&mut row.entry, index);
    }

    let mut matches: Vec<Vec<NameMatch>> = rows
        .par_iter()
        .map(|row| row.entry.files.iter().map(|named| look_up(named, index)).collect())
        .collect();
    drop_weaker_matches(rows, &mut matches);

    let mut ambiguous = Vec::new();
    for (row, row_matches) in rows.iter_mut().zip(matches) {
        ambiguous.extend(record_matches(row, row_matches, index, files));
    }

    ambiguous
}

/// Whether no column of the entry names a file that should be in the source.
pub fn names_no_file(entry: &DescriptionEntry) -> bool {
    entry.files.iter().all(|named| named.purpose != Use::File || is_only_a_hint(named))
}

/// Finds the file or folder that has one of the entry's identifiers as its name.
///
/// A record that is alone in its XML file also finds the scan that shares that file's name.
pub fn by_identifier(
    entry: &DescriptionEntry,
    index: &NameIndex<'_>,
    files: &[SourceFile],
) -> NameMatch {
    let identifiers = entry.identifiers.iter().map(Cow::from);
    // A file's name cannot hold every character that an identifier can, so it may be the slug.
    let slugs = entry.identifiers.iter().map(|identifier| Cow::from(slug(identifier)));
    let record_name = stem_of_lone_record(&entry.location).map(Cow::from);

    for name in identifiers.chain(slugs).chain(record_name) {
        let found = index.find(&name);
        let is_content = match &found {
            // A record needs a master, or it would find the XML file that it came from.
            NameMatch::One(target, _) => entry.location.row.is_some() || target.has_master(files),
            NameMatch::Many(_) => true,
            NameMatch::None => false,
        };

        if is_content {
            return found;
        }
    }

    NameMatch::None
}

/// Decides whether a `#` before a file's name comments the row out, or is part of the name.
///
/// If a file or folder has the name with the `#`, the row is no comment. Otherwise the `#` comes
/// off the name, so that the commented row finds the file that it holds back.
fn resolve_leading_hash(entry: &mut DescriptionEntry, index: &NameIndex<'_>) {
    let Some(named) = entry.files.iter_mut().find(|named| named.name.starts_with('#')) else {
        return;
    };
    let first_segment = named.name.split(['/', '\\']).next().unwrap_or_default();

    if matches!(index.find(first_segment), NameMatch::None) {
        named.name = named.name.trim_start_matches(['#', ' ']).to_owned();
    } else {
        entry.uncomment();
    }
}

/// Looks up the name in one cell. An `Other file` is left until it is known where the row's
/// content is.
fn look_up(named: &NamedFile, index: &NameIndex<'_>) -> NameMatch {
    if named.purpose == Use::Attachment { NameMatch::None } else { index.find(&named.name) }
}

/// Drops the match of a path if a path in another cell agrees with more of the same target's path.
///
/// `b/1.tif` does not mean the `1.tif` that another row rightly calls `a/1.tif`. `matches` has a
/// list for each row, with a match for each name that the row gives.
fn drop_weaker_matches(rows: &[Row], matches: &mut [Vec<NameMatch>]) {
    let mut best_agreement: HashMap<Range<usize>, usize> = HashMap::new();
    for found in matches.iter().flatten() {
        if let NameMatch::One(target, agreement) = found {
            let best = best_agreement.entry(target.files.clone()).or_default();
            *best = (*best).max(*agreement);
        }
    }

    for (row, row_matches) in rows.iter().zip(matches) {
        for (named, found) in row.entry.files.iter().zip(row_matches) {
            if let NameMatch::One(target, agreement) = found
                && best_agreement[&target.files] > *agreement
                && named.name.contains(['/', '\\'])
            {
                *found = NameMatch::None;
            }
        }
    }
}

/// Gives a row what its names have matched, or else what its identifier matches. Returns the
/// ambiguous targets.
fn record_matches(
    row: &mut Row,
    mut matches: Vec<NameMatch>,
    index: &NameIndex<'_>,
    files: &[SourceFile],
) -> Vec<Target> {
    let mut named_files = row.entry.files.clone();

    // Of several columns that name the row's file, the best-ranked one that finds anything counts.
    let best_found_rank = named_files
        .iter()
        .zip(&matches)
        .filter(|(named, found)| named.purpose == Use::File && !matches!(found, NameMatch::None))
        .map(|(named, _)| named.rank)
        .min();
    let content_cells = named_files.iter().filter(|named| named.purpose == Use::File);
    let content_rank = best_found_rank.or(content_cells.map(|named| named.rank).min());

    if best_found_rank.is_none() && names_no_file(&row.entry) {
        named_files.push(NamedFile {
            name: String::new(),
            purpose: Use::File,
            rank: 0,
            column: None,
        });
        matches.push(by_identifier(&row.entry, index, files));
    }

    let mut ambiguous = Vec::new();
    for (named, found) in named_files.into_iter().zip(matches) {
        let is_outranked = named.purpose == Use::File
            && named.column.is_some()
            && Some(named.rank) != content_rank;

        match found {
            NameMatch::One(target, _) if is_outranked => {
                row.targets.push((Use::Attachment, target));
            }
            NameMatch::One(target, _) => row.targets.push((named.purpose, target)),
            _ if is_outranked => {}
            NameMatch::Many(targets) => {
                let finding = ambiguity_error(cell_location(row, &named), &targets, files);
                row.entry.findings.push(finding);
                ambiguous.extend(targets);
            }
            NameMatch::None => record_no_match(row, named),
        }
    }

    ambiguous
}

/// Deals with a cell that matches no file. It is a page's text, or needs no file, or is a mistake.
fn record_no_match(row: &mut Row, named: NamedFile) {
    match named.purpose {
        Use::PageText => {
            let is_text_itself =
                named.name.contains('\n') || !names::has_text_extension(&named.name);
            if is_text_itself {
                row.page_text = Some(named.name);
            }
        }
        Use::Attachment => {}
        _ if is_only_a_hint(&named) => {}
        _ => {
            let finding = missing_file_warning(cell_location(row, &named), &named);
            row.entry.findings.push(finding);
        }
    }
}

/// Whether a name need not match any file in the source: it comes from a record and no column, or
/// is a web address, or is that of a CONTENTdm compound file.
fn is_only_a_hint(named: &NamedFile) -> bool {
    named.column.is_none() || is_web_url(&named.name) || is_compound_file(&named.name)
}

/// Returns the stem of a record's XML file, if the record is alone in it: `letter` for
/// `letter.mods.xml`.
fn stem_of_lone_record(location: &Location) -> Option<&str> {
    if location.row.is_some() || location.record.is_some() {
        return None;
    }

    let mut stem = names::stem(location.file.file_name()?.to_str()?);
    for suffix in RECORD_SUFFIXES {
        stem = stem.trim_end_matches(suffix);
    }

    Some(stem)
}

/// Returns the location of the cell in which a row names a file.
fn cell_location(row: &Row, named: &NamedFile) -> Location {
    Location { column: named.column.clone(), ..row.entry.location.clone() }
}

/// Makes the error for a name that could mean any of two or more targets.
fn ambiguity_error(location: Location, targets: &[Target], files: &[SourceFile]) -> Finding {
    let first = &files[targets[0].named_or_first()].relative;
    let second = &files[targets[1].named_or_first()].relative;

    Finding::error(
        Code::FileAmbiguous,
        location,
        format!("The row could mean {first} or {second}."),
    )
    .with_fix("Write the folder before the name, or rename one of them.")
}

/// Makes the warning for a name that matches nothing.
fn missing_file_warning(location: Location, named: &NamedFile) -> Finding {
    let name = &named.name;
    let code =
        if named.purpose == Use::Thumbnail { Code::ThumbnailMissing } else { Code::RowWithoutFile };

    // A path such as "./a.tif" would pass for a hidden folder, which has a role.
    let is_role_folder = !name.starts_with('.') && names::Role::from_folder_name(name).is_some();
    if is_role_folder {
        let message = format!(
            "A folder called \"{name}\" is taken for one format of an object's files, and not for an object."
        );
        return Finding::warning(code, location, message)
            .with_fix("Rename the folder, or name a file in it.");
    }

    Finding::warning(code, location, format!("No file or folder is called \"{name}\"."))
        .with_fix("Correct the name, or add the file.")
}
