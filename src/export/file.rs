//! The file that a sheet is exported to. It may replace an earlier export, but no one's own work.

use std::fs;
use std::path::{Path, PathBuf};

use super::{hubs, sheet};
use crate::finding::{Code, Finding};
use crate::object::Checksum;
use crate::store::if_found;

/// Writes an exported sheet to `path`. `cache` is where Recto notes what it wrote, so that it can
/// tell later whether anyone has edited that.
pub fn write_sheet(path: &Path, bytes: &[u8], cache: Option<&Path>) -> Result<(), Finding> {
    let unwritable = |error| super::unwritable(path, &error);

    if path.is_file() {
        let old = fs::read(path).map_err(unwritable)?;

        if !old.is_empty() && old != bytes && !is_untouched_export(path, &old, cache) {
            let message = "A sheet has this name that is no export of Recto's, or has been edited since. It would be lost.";
            return Err(Finding::error(Code::Unwritable, path, message)
                .with_fix("Name another file with --out, or move that one away."));
        }
    }
    fs::write(path, bytes).map_err(unwritable)?;

    // Without the note, the next export still knows this one by its form.
    if let Some(note) = note_of(path, cache) {
        _ = fs::create_dir_all(note.parent().unwrap_or(&note));
        if fs::write(&note, Checksum::of(bytes).to_string()).is_err() {
            _ = fs::remove_file(note);
        }
    }
    Ok(())
}

fn is_untouched_export(path: &Path, bytes: &[u8], cache: Option<&Path>) -> bool {
    let noted = note_of(path, cache).and_then(|note| if_found(fs::read_to_string(note)).ok()?);

    match noted {
        Some(checksum) => checksum == Checksum::of(bytes).to_string(),
        None => has_form_of_export(bytes),
    }
}

/// The file that has the checksum of what was last exported to `path`.
fn note_of(path: &Path, cache: Option<&Path>) -> Option<PathBuf> {
    let whole = path.canonicalize().ok()?;

    Some(
        cache?.join("exports").join(Checksum::of(whole.as_os_str().as_encoded_bytes()).to_string()),
    )
}

/// Whether a sheet has the header of an export, and is written just as Recto writes one. Excel
/// changes the quotation marks when it saves.
fn has_form_of_export(bytes: &[u8]) -> bool {
    let text = bytes.strip_prefix(sheet::BYTE_ORDER_MARK).unwrap_or(bytes);
    let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text);
    let Ok(rows) = reader.into_records().collect::<Result<Vec<_>, _>>() else { return false };
    let Some(header) = rows.first() else { return false };

    let header: Vec<&str> = header.iter().collect();
    let is_catalogue = header[0] == super::catalogue::FIRST[0] || header == ["Title"];

    (is_catalogue || hubs::is_header(&header)) && sheet::write_as_is(&rows) == text
}
