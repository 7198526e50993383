//! Writes an exported sheet to a file. It may replace an earlier export, but never a person's work.
//!
//! To tell the two apart, Recto keeps a *receipt* in its cache for each file that it exports: the
//! checksum of what it wrote there.

use std::fs;
use std::path::{Path, PathBuf};

use super::{catalogue, hubs, sheet};
use crate::finding::{Code, Finding};
use crate::object::Checksum;
use crate::store::if_found;

/// Writes an exported sheet to `path`, and its receipt below `cache`.
///
/// Fails if `path` has other content that is not an untouched export.
pub fn write_sheet(path: &Path, bytes: &[u8], cache: Option<&Path>) -> Result<(), Finding> {
    let unwritable = |error| super::unwritable(path, &error);

    if path.is_file() {
        let old_bytes = fs::read(path).map_err(unwritable)?;
        let may_replace = old_bytes.is_empty()
            || old_bytes == bytes
            || is_untouched_export(path, &old_bytes, cache);

        if !may_replace {
            let message = "A sheet has this name that is no export of Recto's, or has been \
                           edited since. It would be lost.";
            return Err(Finding::error(Code::Unwritable, path, message)
                .with_fix("Name another file with --out, or move that one away."));
        }
    }

    fs::write(path, bytes).map_err(unwritable)?;

    if let Some(receipt) = receipt_path(path, cache) {
        write_receipt(&receipt, bytes);
    }

    Ok(())
}

/// Writes the receipt for a sheet. A failure is ignored, since the next export can still know the
/// sheet by its form.
fn write_receipt(receipt: &Path, sheet_bytes: &[u8]) {
    _ = fs::create_dir_all(receipt.parent().unwrap_or(receipt));

    // An old or a partial receipt would make the sheet look edited.
    if fs::write(receipt, Checksum::of(sheet_bytes).to_string()).is_err() {
        _ = fs::remove_file(receipt);
    }
}

/// Whether the file at `path`, which has these `bytes`, is just as an export left it.
fn is_untouched_export(path: &Path, bytes: &[u8], cache: Option<&Path>) -> bool {
    let exported_checksum =
        receipt_path(path, cache).and_then(|receipt| if_found(fs::read_to_string(receipt)).ok()?);

    match exported_checksum {
        Some(checksum) => checksum == Checksum::of(bytes).to_string(),
        None => has_form_of_export(bytes),
    }
}

/// Returns where the receipt for the sheet at `path` is kept. It is named by the checksum of the
/// sheet's absolute path.
fn receipt_path(path: &Path, cache: Option<&Path>) -> Option<PathBuf> {
    let absolute_path = path.canonicalize().ok()?;
    let name = Checksum::of(absolute_path.as_os_str().as_encoded_bytes()).to_string();

    Some(cache?.join("exports").join(name))
}

/// Whether a sheet has the header of an export, and is written just as Recto writes one. Excel
/// changes the quotation marks when it saves.
fn has_form_of_export(bytes: &[u8]) -> bool {
    let text = bytes.strip_prefix(sheet::BYTE_ORDER_MARK).unwrap_or(bytes);
    let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text);
    let Ok(rows) = reader.into_records().collect::<Result<Vec<_>, _>>() else { return false };
    let Some(header) = rows.first() else { return false };

    // The catalogue of an empty store has only a Title column.
    let header: Vec<&str> = header.iter().collect();
    let is_catalogue = header[0] == catalogue::FIRST_HEADERS[0] || header == ["Title"];

    (is_catalogue || hubs::is_header(&header)) && sheet::write_as_is(&rows) == text
}
