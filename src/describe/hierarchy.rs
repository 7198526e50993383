//! Which rows are parts or members of which others.

use std::collections::HashMap;

use super::profile::Use;
use super::values::folded;
use super::{Entry, Model, mods};
use crate::finding::{Code, Finding};
use crate::wording::count;

const MAX_DEPTH: usize = 32;
const PAGE_WORDS: [&str; 12] = [
    "page", "p", "side", "front", "back", "cover", "leaf", "folio", "recto", "verso", "image",
    "sheet",
];

/// Sets each entry's parent. The error is for parents that cannot be told.
pub fn link(entries: &mut [Entry]) -> Result<(), Finding> {
    if entries.iter().any(|entry| entry.parent_key.is_some()) {
        by_parent_column(entries)?;
    }
    by_compound_files(entries);
    Ok(())
}

/// CONTENTdm's own list of an object's pages, which its exports name and do not hold.
pub fn is_compound_file(name: &str) -> bool {
    name.get(name.len().saturating_sub(4)..).is_some_and(|end| end.eq_ignore_ascii_case(".cpd"))
}

fn by_parent_column(entries: &mut [Entry]) -> Result<(), Finding> {
    // For each name, how well it names a row, and the rows that it names that well.
    let mut named: HashMap<String, (usize, Vec<usize>)> = HashMap::new();
    for (index, entry) in entries.iter().enumerate() {
        let own = entry.keys.iter().chain(&entry.identifiers).cloned().enumerate();
        let files = entry.files.iter().filter(|file| file.purpose == Use::File).flat_map(|file| {
            let name = file.name.rsplit(['/', '\\']).next().unwrap_or_default();
            [file.name.as_str(), name, name.rsplit_once('.').map_or(name, |(stem, _)| stem)]
        });
        for (rank, name) in own
            .chain(files.map(|name| (100, name.to_owned())))
            .chain([(101, mods::title(&entry.record))])
        {
            // A row that is commented out may be an old form of another.
            let rank = if entry.is_comment() { rank + 200 } else { rank };
            let (best, rows) = named.entry(name.to_lowercase()).or_insert((rank, Vec::new()));
            if rank < *best {
                (*best, *rows) = (rank, Vec::new());
            }
            if rank == *best && rows.len() < 3 && !rows.contains(&index) {
                rows.push(index);
            }
        }
    }
    for index in 0..entries.len() {
        let Some((key, place)) = entries[index].parent_key.clone() else { continue };
        match named
            .get(&key.to_lowercase())
            .map(|(_, rows)| rows.iter().copied().filter(|row| *row != index).collect::<Vec<_>>())
            .as_deref()
        {
            Some([parent]) => entries[index].parent = Some(*parent),
            Some([first, second, ..]) => {
                let [first, second] =
                    [first, second].map(|row| entries[*row].place.row.unwrap_or_default());
                let message = format!("The parent \"{key}\" could be row {first} or row {second}.");
                return Err(Finding::error(Code::IdDuplicate, place, message)
                    .with_fix("Give each row an identifier of its own."));
            }
            _ => {
                let finding = Finding::warning(
                    Code::ParentUnknown,
                    place,
                    format!(
                        "No other row is called \"{key}\", so this one is an object of its own."
                    ),
                );
                entries[index]
                    .findings
                    .push(finding.with_fix("Write the identifier of its parent's row."));
            }
        }
    }
    for entry in &*entries {
        if std::iter::successors(entry.parent, |parent| entries[*parent].parent)
            .nth(MAX_DEPTH)
            .is_some()
        {
            let message =
                format!("The row's parents lead in a circle, or are over {MAX_DEPTH} deep.");
            return Err(Finding::error(Code::SheetAmbiguous, entry.place.clone(), message)
                .with_fix("Leave the parent of the topmost row empty."));
        }
    }
    Ok(())
}

/// CONTENTdm lists a compound object's pages right before its `.cpd` row, and does not say where
/// they begin. They are the rows numbered just below it, back to the last that stands alone.
fn by_compound_files(entries: &mut [Entry]) {
    let is_compound = |entry: &Entry| entry.files.iter().any(|file| is_compound_file(&file.name));
    let number = |entry: &Entry| entry.keys.first().and_then(|key| key.parse::<i64>().ok());
    let stated: std::collections::HashSet<usize> =
        entries.iter().filter_map(|entry| entry.parent).collect();
    for index in 0..entries.len() {
        if !is_compound(&entries[index]) {
            continue;
        }
        if stated.contains(&index) {
            continue;
        }
        let (whole, title) = (&entries[index], folded(&mods::title(&entries[index].record)));
        let follows = |row: usize| {
            number(&entries[row])
                .zip(number(&entries[row + 1]))
                .is_none_or(|(own, next)| own + 1 == next)
        };
        let run = (0..index).rev().take_while(|row| {
            !is_compound(&entries[*row]) && entries[*row].parent.is_none() && follows(*row)
        });
        let is_page = |entry: &Entry| {
            let own = mods::title(&entry.record).to_lowercase();
            let shared =
                folded(&own).chars().zip(title.chars()).take_while(|(a, b)| a == b).count();
            // What has a date or a maker that the whole has not is an item of its own.
            let is_plain = entry
                .record
                .children("name")
                .chain(entry.record.children("originInfo"))
                .all(|own| whole.record.elements().any(|shared| shared == own));
            (is_plain && entry.filled * 5 < whole.filled * 4)
                || shared >= title.chars().count().min(20)
                || own
                    .split(|next: char| !next.is_alphabetic())
                    .any(|word| PAGE_WORDS.contains(&word))
        };
        let pages = match run.clone().take_while(|row| is_page(&entries[*row])).count() {
            0 => run.clone().take_while(|row| entries[*row].filled < whole.filled).count(),
            pages => pages,
        };
        if let (Some(first), true) = (entries[index - pages].place.row, pages > 0) {
            let message = format!(
                "The compound object is taken to own {} before it, from row {first}.",
                count(pages, "row")
            );
            let finding =
                Finding::notice(Code::CompoundGuessed, entries[index].place.clone(), message);
            entries[index].findings.push(
                finding.with_fix(
                    "The export does not say where its pages begin. A Parent column does.",
                ),
            );
        }
        entries[index].model = Model::Compound;
        for page in &mut entries[index - pages..index] {
            page.parent = Some(index);
        }
    }
}
