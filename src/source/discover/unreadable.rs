//! Decides about a sheet above the sources that cannot be read.
//!
//! If it may describe them, it stops discovery, since it might close them. Otherwise it is passed
//! over.

use std::collections::HashSet;
use std::path::Path;

use super::above::FolderAbove;
use super::descriptions::DescriptionFile;
use crate::describe::{Glance, has_name_of_description};
use crate::finding::{Code, Finding};
use crate::settings::folder_name;
use crate::source::names;
use crate::source::tree::FileKind;
use crate::source::withhold::mentions;
use crate::text;

/// Pieces of the names of an office's own workbooks, which often have a password.
const OFFICE_WORDS: [&str; 14] = [
    "budget",
    "payroll",
    "salar",
    "invoice",
    "timesheet",
    "rota",
    "expense",
    "account",
    "financ",
    "contact",
    "schedule",
    "password",
    "shopping",
    "holiday",
];
/// The size of the largest XML file that is searched for the sources' names.
const MAX_XML_BYTES: u64 = 64 << 20;

/// Whether an unreadable sheet shows a sign that it describes what lies below it, or leaves no way
/// to tell. `glance` is what its header shows.
pub fn may_describe(above: &FolderAbove<'_>, sheet: &DescriptionFile, glance: Glance) -> bool {
    match glance {
        Glance::Unrelated | Glance::TitlesOnly => false,
        Glance::Description => names_something_here(above, sheet),
        Glance::Unreadable => {
            let name = sheet.name();
            let is_office_work = OFFICE_WORDS.iter().any(|word| name.contains(word));
            let is_beside_source =
                above.sources.iter().any(|source| source.path.parent() == sheet.path.parent());

            !is_office_work
                && (!above.is_everyday || is_beside_source || has_name_of_description(&sheet.path))
        }
    }
}

/// Returns the notice for a workbook that cannot be opened and is taken to be about something else.
pub fn passed_over(sheet: &Path) -> Finding {
    let message = "The workbook cannot be opened. \
                   By its name and its place it describes nothing here, so it is passed over.";

    Finding::notice(Code::SheetSkipped, sheet, message)
        .with_fix("If it does describe the source, mend it and pack again.")
}

/// Adds the way out to the error of a sheet that lies above the source.
pub fn above_source(error: Finding) -> Finding {
    let name = folder_name(&error.location.file);
    let fix = format!(
        "{} It lies above the source and may describe it, so nothing was packed. \
         If it is about something else, put ignore_sheets = [\"{name}\"] in the source's recto.toml.",
        error.fix
    );

    error.with_fix(fix)
}

/// Whether one of `names`, which are in comparable form, is in the text as a whole value or a whole
/// segment of a path.
pub fn has_any_word(text: &str, names: &HashSet<String>) -> bool {
    let text = mentions::comparable(text).replace("%20", " ");
    let pieces = text.split(['/', ',', ';', '|', '\t', '\n', '\r', '"', '\'', '<', '>']);

    pieces.map(|piece| names::stem(piece.trim())).any(|piece| names.contains(piece))
}

/// Whether the sheet has the name of anything in the sources, or in its own folder.
fn names_something_here(above: &FolderAbove<'_>, sheet: &DescriptionFile) -> bool {
    let mut names = above.source_names();

    if sheet.kind == FileKind::Xml {
        // A record may be called as its scan is.
        let is_sidecar = names.contains(&sheet.name());
        let bytes = text::read_bounded(&sheet.path, MAX_XML_BYTES).unwrap_or_default();
        return is_sidecar || has_any_word(&text::decode(&bytes, None).text, &names);
    }

    if !above.is_everyday {
        let entries = std::fs::read_dir(&above.folder.path).into_iter().flatten().flatten();
        for entry in entries {
            let name = entry.file_name();
            names.insert(mentions::comparable(names::stem(&name.to_string_lossy())));
        }
    }

    // Without its cells, there is no way to tell.
    let Some(cells) = above.reader.cell_texts(&sheet.path) else { return true };
    cells.iter().any(|cell| has_any_word(cell, &names))
}
