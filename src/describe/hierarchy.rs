//! Works out which rows of a sheet are parts or members of which others.
//!
//! A `Parent` column says so outright. In an export from CONTENTdm it has to be guessed from the
//! order of the rows.

use std::collections::{HashMap, HashSet};

use super::profile::Use;
use super::values::folded;
use super::{DescriptionEntry, Model, mods};
use crate::finding::{Code, Finding};
use crate::wording::count;

/// The most ancestors that a row may have.
const MAX_DEPTH: usize = 32;

/// The rank of a file's name as a name for its row. The lowest rank wins, and a row's keys and
/// identifiers are ranked from 0.
const FILE_NAME_RANK: usize = 100;
/// The rank of a title as a name for its row.
const TITLE_RANK: usize = 101;
/// What is added to the ranks of a row that is commented out, since it may be an old form of
/// another row.
const COMMENT_PENALTY: usize = 200;

/// How many rows are remembered for one name: the row that asks, and two more to show that the name
/// is ambiguous.
const MAX_CANDIDATES: usize = 3;

/// How many leading letters a title must share with a compound object's to be that of one of its
/// pages.
const SHARED_TITLE_LENGTH: usize = 20;

/// Words that mark a title as that of a page.
const PAGE_WORDS: [&str; 12] = [
    "page", "p", "side", "front", "back", "cover", "leaf", "folio", "recto", "verso", "image",
    "sheet",
];

/// Sets the parent of each entry that has one.
///
/// Fails if a parent's name fits several rows, or if parents lead in a circle or too deep.
pub fn link(entries: &mut [DescriptionEntry]) -> Result<(), Finding> {
    if entries.iter().any(|entry| entry.parent_key.is_some()) {
        link_by_parent_column(entries)?;
        check_depth(entries)?;
    }

    link_compound_objects(entries);
    Ok(())
}

/// Returns whether `name` is that of a `.cpd` file, in which CONTENTdm lists the pages of a
/// compound object. Its exports name the file, but do not include it.
pub fn is_compound_file(name: &str) -> bool {
    let extension_start = name.len().saturating_sub(".cpd".len());
    name.get(extension_start..).is_some_and(|extension| extension.eq_ignore_ascii_case(".cpd"))
}

/// The rows that one name fits best.
struct Candidates {
    /// How well the name fits them. Lower is better.
    rank: usize,
    /// The indexes of up to [`MAX_CANDIDATES`] such rows.
    rows: Vec<usize>,
}

/// Gives each entry the parent that its `Parent` cell names, or a warning if no other row has that
/// name.
fn link_by_parent_column(entries: &mut [DescriptionEntry]) -> Result<(), Finding> {
    let rows_by_name = index_by_name(entries);

    for index in 0..entries.len() {
        let Some((key, location)) = entries[index].parent_key.clone() else {
            continue;
        };
        let named_rows =
            rows_by_name.get(&key.to_lowercase()).map_or(&[][..], |candidates| &candidates.rows);
        let other_rows: Vec<usize> =
            named_rows.iter().copied().filter(|row| *row != index).collect();

        match other_rows[..] {
            [parent] => entries[index].parent = Some(parent),
            [first, second, ..] => {
                let first = entries[first].location.row.unwrap_or_default();
                let second = entries[second].location.row.unwrap_or_default();
                let message = format!("The parent \"{key}\" could be row {first} or row {second}.");
                return Err(Finding::error(Code::IdDuplicate, location, message)
                    .with_fix("Give each row an identifier of its own."));
            }
            [] => {
                let message = format!(
                    "No other row is called \"{key}\", so this one is an object of its own."
                );
                let warning = Finding::warning(Code::ParentUnknown, location, message)
                    .with_fix("Write the identifier of its parent's row.");
                entries[index].findings.push(warning);
            }
        }
    }
    Ok(())
}

/// Maps each name that a `Parent` cell could use, in lower case, to the rows that it fits best.
fn index_by_name(entries: &[DescriptionEntry]) -> HashMap<String, Candidates> {
    let mut rows_by_name = HashMap::new();

    for (index, entry) in entries.iter().enumerate() {
        let penalty = if entry.is_comment() { COMMENT_PENALTY } else { 0 };

        for (rank, name) in ranked_names(entry) {
            let rank = rank + penalty;
            let best = rows_by_name
                .entry(name.to_lowercase())
                .or_insert(Candidates { rank, rows: Vec::new() });

            if rank < best.rank {
                *best = Candidates { rank, rows: Vec::new() };
            }
            if rank == best.rank && best.rows.len() < MAX_CANDIDATES && !best.rows.contains(&index)
            {
                best.rows.push(index);
            }
        }
    }
    rows_by_name
}

/// Returns the names of an entry, each after its rank: its keys, its identifiers, the names of its
/// files and its title.
fn ranked_names(entry: &DescriptionEntry) -> impl Iterator<Item = (usize, String)> {
    let identifiers = entry.keys.iter().chain(&entry.identifiers).cloned().enumerate();
    let file_names = entry
        .files
        .iter()
        .filter(|file| file.purpose == Use::File)
        .flat_map(|file| path_name_and_stem(&file.name))
        .map(|name| (FILE_NAME_RANK, name.to_owned()));

    identifiers.chain(file_names).chain([(TITLE_RANK, mods::title(&entry.record))])
}

/// Returns the three ways to refer to a file, such as "scans/a.tif", "a.tif" and "a".
fn path_name_and_stem(path: &str) -> [&str; 3] {
    let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    [path, name, stem]
}

/// Fails if an entry has more than [`MAX_DEPTH`] ancestors, as it has if its parents lead in a
/// circle.
fn check_depth(entries: &[DescriptionEntry]) -> Result<(), Finding> {
    for entry in entries {
        let ancestors = std::iter::successors(entry.parent, |parent| entries[*parent].parent);

        if ancestors.take(MAX_DEPTH + 1).count() > MAX_DEPTH {
            let message =
                format!("The row's parents lead in a circle, or are over {MAX_DEPTH} deep.");
            return Err(Finding::error(Code::SheetAmbiguous, entry.location.clone(), message)
                .with_fix("Leave the parent of the topmost row empty."));
        }
    }
    Ok(())
}

/// Gives each of CONTENTdm's compound objects the rows that seem to be its pages, unless a `Parent`
/// column has given it some.
fn link_compound_objects(entries: &mut [DescriptionEntry]) {
    let stated_parents: HashSet<usize> = entries.iter().filter_map(|entry| entry.parent).collect();

    for index in 0..entries.len() {
        if !is_compound(&entries[index]) || stated_parents.contains(&index) {
            continue;
        }

        let page_count = guess_page_count(entries, index);
        let first_page = index - page_count;
        if page_count > 0
            && let Some(first) = entries[first_page].location.row
        {
            let message = format!(
                "The compound object is taken to own {} before it, from row {first}.",
                count(page_count, "row")
            );
            let notice =
                Finding::notice(Code::CompoundGuessed, entries[index].location.clone(), message)
                    .with_fix(
                        "The export does not say where its pages begin. A Parent column does.",
                    );
            entries[index].findings.push(notice);
        }

        entries[index].model = Model::Compound;
        for page in &mut entries[first_page..index] {
            page.parent = Some(index);
        }
    }
}

/// Guesses how many of the rows before the compound object at `index` are its pages.
///
/// CONTENTdm lists the pages right before the object's row, with consecutive numbers, and does not
/// say where they begin. So this goes back until a row looks like an item that stands alone.
fn guess_page_count(entries: &[DescriptionEntry], index: usize) -> usize {
    let compound = &entries[index];
    let compound_title = folded(&mods::title(&compound.record));

    let candidates = (0..index)
        .rev()
        .take_while(|&row| {
            let entry = &entries[row];
            !is_compound(entry)
                && entry.parent.is_none()
                && may_be_consecutive(entry, &entries[row + 1])
        })
        .map(|row| &entries[row]);

    let page_count = candidates
        .clone()
        .take_while(|entry| looks_like_page(entry, compound, &compound_title))
        .count();
    if page_count > 0 {
        return page_count;
    }

    // A compound object must have pages, so settle for rows that say less than it does.
    candidates.take_while(|entry| entry.filled_cells < compound.filled_cells).count()
}

/// Returns whether `entry` is the row of one of CONTENTdm's compound objects.
fn is_compound(entry: &DescriptionEntry) -> bool {
    entry.files.iter().any(|file| is_compound_file(&file.name))
}

/// Returns whether the CONTENTdm number of `next` follows that of `entry`, or either has none.
fn may_be_consecutive(entry: &DescriptionEntry, next: &DescriptionEntry) -> bool {
    match (contentdm_number(entry), contentdm_number(next)) {
        (Some(number), Some(next_number)) => number + 1 == next_number,
        _ => true,
    }
}

/// Returns the entry's first key as a number.
fn contentdm_number(entry: &DescriptionEntry) -> Option<i64> {
    entry.keys.first()?.parse().ok()
}

/// Returns whether `entry` looks like a page of `compound`, whose folded title is `compound_title`.
///
/// It does if it says clearly less, if its title starts alike, or if its title has a word such as
/// "page".
fn looks_like_page(
    entry: &DescriptionEntry,
    compound: &DescriptionEntry,
    compound_title: &str,
) -> bool {
    // A row with a name or a date that the compound object lacks is a separate item.
    let mut names_and_dates =
        entry.record.children("name").chain(entry.record.children("originInfo"));
    let adds_nothing =
        names_and_dates.all(|element| compound.record.elements().any(|shared| shared == element));
    let has_under_four_fifths_of_cells = entry.filled_cells * 5 < compound.filled_cells * 4;
    if adds_nothing && has_under_four_fifths_of_cells {
        return true;
    }

    let title = mods::title(&entry.record).to_lowercase();
    let shared_length = folded(&title)
        .chars()
        .zip(compound_title.chars())
        .take_while(|(left, right)| left == right)
        .count();
    if shared_length >= compound_title.chars().count().min(SHARED_TITLE_LENGTH) {
        return true;
    }

    title.split(|next: char| !next.is_alphabetic()).any(|word| PAGE_WORDS.contains(&word))
}
