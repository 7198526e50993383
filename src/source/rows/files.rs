//! Finds each row's files: by the names in its columns, or else by its identifier.

use std::borrow::Cow;
use std::collections::HashMap;

use rayon::prelude::*;

use super::Row;
use crate::describe::profile::Use;
use crate::describe::values::is_web_address;
use crate::describe::{Entry, NamedFile, is_compound_file};
use crate::finding::{Code, Finding, Location};
use crate::object::slug;
use crate::source::files::SourceFile;
use crate::source::name_index::{Match, NameIndex, Target};
use crate::source::names;

/// Returns the files that a row could mean and does not tell apart. They must not be packed
/// without its description.
pub fn find(rows: &mut [Row], index: &NameIndex<'_>, members: &[SourceFile]) -> Vec<Target> {
    for row in rows.iter_mut().filter(|row| row.entry.is_comment()) {
        settle_hash(&mut row.entry, index);
    }

    let matches: Vec<Vec<Match>> = rows
        .par_iter()
        .map(|row| row.entry.files.iter().map(|file| look_up(file, index)).collect())
        .collect();
    // "b/1.tif" is not the "1.tif" that another row calls "a/1.tif".
    let mut best = HashMap::new();
    for found in matches.iter().flatten() {
        if let Match::One(target, length) = found {
            let best: &mut usize = best.entry(target.members.clone()).or_default();
            *best = (*best).max(*length);
        }
    }
    let mut blocked = Vec::new();
    for (row, mut matches) in rows.iter_mut().zip(matches) {
        let mut files = row.entry.files.clone();
        for (file, found) in files.iter().zip(&mut matches) {
            if matches!(found, Match::One(target, length) if best[&target.members] > *length && file.name.contains(['/', '\\']))
            {
                *found = Match::None;
            }
        }
        let is_found = |(file, found): &(&NamedFile, &Match)| {
            file.purpose == Use::File && !matches!(found, Match::None)
        };
        let rank = files.iter().zip(&matches).filter(is_found).map(|(file, _)| file.rank).min();
        if rank.is_none() && names_none(&row.entry) {
            files.push(NamedFile {
                name: String::new(),
                purpose: Use::File,
                rank: 0,
                column: None,
            });
            matches.push(by_identifier(&row.entry, index, members));
        }
        let rank = rank.or(row
            .entry
            .files
            .iter()
            .filter(|file| file.purpose == Use::File)
            .map(|file| file.rank)
            .min());
        for (file, found) in files.into_iter().zip(matches) {
            let is_other_name =
                file.purpose == Use::File && file.column.is_some() && Some(file.rank) != rank;
            blocked.extend(take(row, file, found, is_other_name, members));
        }
    }
    blocked
}

/// An `Other file` is looked for later, when it is known where the row's own files are.
fn look_up(file: &NamedFile, index: &NameIndex<'_>) -> Match {
    if file.purpose == Use::Attachment { Match::None } else { index.find(&file.name) }
}

/// Tells whether a `#` before a file's name comments the row out, or is part of the name.
fn settle_hash(entry: &mut Entry, index: &NameIndex<'_>) {
    let Some(file) = entry.files.iter_mut().find(|file| file.name.starts_with('#')) else { return };
    let first_name = file.name.split(['/', '\\']).next().unwrap_or_default();

    if matches!(index.find(first_name), Match::None) {
        file.name = file.name.trim_start_matches(['#', ' ']).to_owned();
    } else {
        entry.uncomment();
    }
}

/// Whether no column of the entry names a file that should be here.
pub fn names_none(entry: &Entry) -> bool {
    entry.files.iter().all(|file| file.purpose != Use::File || is_elsewhere(file))
}

/// A record's addresses are only hints.
fn is_elsewhere(file: &NamedFile) -> bool {
    file.column.is_none() || is_web_address(&file.name) || is_compound_file(&file.name)
}

/// The file or folder that has the entry's identifier as its name.
pub fn by_identifier(entry: &Entry, index: &NameIndex<'_>, members: &[SourceFile]) -> Match {
    // A record that stands alone in its file may share that file's name with its scan.
    let own = entry
        .place
        .file
        .file_name()
        .and_then(|name| name.to_str())
        .filter(|_| entry.place.row.is_none() && entry.place.record.is_none());
    let own = own.map(|name| {
        [".mods", ".marc", ".dc", ".vra", "_mods"]
            .iter()
            .fold(names::stem(name), |stem, end| stem.trim_end_matches(end))
    });
    let is_content = |found: &Match| match found {
        Match::One(target, _) => {
            entry.place.row.is_some()
                || members[target.members.clone()].iter().any(SourceFile::is_master)
        }
        Match::Many(_) => true,
        Match::None => false,
    };
    // A file's name cannot have all that an identifier can, so it may be the id made from that.
    let ids = entry.identifiers.iter().map(|identifier| slug(identifier).into());
    let names = entry.identifiers.iter().map(Cow::from).chain(ids).chain(own.map(Cow::from));
    names.map(|name| index.find(&name)).find(is_content).unwrap_or(Match::None)
}

/// `is_other_name` tells that a better column names the row's file. Returns what is ambiguous.
fn take(
    row: &mut Row,
    file: NamedFile,
    found: Match,
    is_other_name: bool,
    members: &[SourceFile],
) -> Vec<Target> {
    let place = || Location { column: file.column.clone(), ..row.entry.place.clone() };
    match found {
        Match::One(target, _) => {
            row.found.push((if is_other_name { Use::Attachment } else { file.purpose }, target));
        }
        Match::Many(targets) if !is_other_name => {
            let [first, second] = [0, 1].map(|at| {
                &members[targets[at].named.unwrap_or(targets[at].members.start)].relative
            });
            let finding = Finding::error(
                Code::FileAmbiguous,
                place(),
                format!("The row could mean {first} or {second}."),
            );
            row.entry
                .findings
                .push(finding.with_fix("Write the folder before the name, or rename one of them."));
            return targets;
        }
        _ if file.purpose == Use::PageText
            && (file.name.contains('\n') || !names::has_text_extension(&file.name)) =>
        {
            row.page_text = Some(file.name);
        }
        _ if is_other_name
            || is_elsewhere(&file)
            || matches!(file.purpose, Use::Attachment | Use::PageText) => {}
        _ => {
            let code = if file.purpose == Use::Thumbnail {
                Code::ThumbnailMissing
            } else {
                Code::RowWithoutFile
            };
            // A path such as "./a.tif" would pass for a hidden folder.
            let is_role = !file.name.starts_with('.') && names::Role::named(&file.name).is_some();
            let (message, fix) = if is_role {
                (
                    format!(
                        "A folder called \"{}\" is taken for one format of an object's files, and not for an object.",
                        file.name
                    ),
                    "Rename the folder, or name a file in it.",
                )
            } else {
                (
                    format!("No file or folder is called \"{}\".", file.name),
                    "Correct the name, or add the file.",
                )
            };
            row.entry.findings.push(Finding::warning(code, place(), message).with_fix(fix));
        }
    }
    Vec::new()
}
