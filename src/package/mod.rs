//! Packages: objects as they lie in the store, each a bag with a METS document.
//!
//! This file loads a package as an [`Object`]. The submodules write its [`bag`] files, keep its
//! [`history`], record its withdrawal in the [`ledger`], and [`verify`] it.

pub mod bag;
pub mod history;
pub mod ledger;
pub mod verify;

use crate::finding::{Code, Finding};
use crate::object::{Element, Object, ObjectId};
use crate::store::{BAG_INFO, LoadError, METS, Store, StoreError, if_found};
use crate::{mets, xml};

/// The key in `bag-info.txt` whose value is the number of the package's format.
pub const FORMAT_KEY: &str = "Recto-Package-Version";
/// The newest format that this version of Recto reads.
const NEWEST_FORMAT: u32 = 2;

/// Returns the oldest format that can hold an object.
///
/// An object that withholds anything needs format 2, since a reader of format 1 would serve it all.
pub fn format_for(object: &Object) -> u32 {
    if object.withholds_anything() { 2 } else { 1 }
}

/// Loads the object that a package holds.
///
/// The package does not say whether the object is withdrawn. [`ledger::load_with_withdrawal`] adds
/// that.
pub fn load(store: &Store, id: &ObjectId) -> Result<Object, LoadError> {
    check_format(store, id)?;
    object_from_mets(store, id, &read_mets_document(store, id)?)
}

/// Checks that a folder of the store is a package, in a format that this version of Recto reads.
pub fn check_format(store: &Store, id: &ObjectId) -> Result<(), LoadError> {
    let info = if_found(store.read(id, BAG_INFO))
        .map_err(|error| unreadable(store, id, BAG_INFO, &error))?;
    let info = String::from_utf8_lossy(info.as_deref().unwrap_or_default());

    if let Some(format) = bag_info_value(&info, FORMAT_KEY) {
        if matches!(format.parse(), Ok(1..=NEWEST_FORMAT)) {
            return Ok(());
        }
        if format.parse::<f64>().is_ok_and(|number| number > NEWEST_FORMAT.into()) {
            return Err(LoadError::Unsupported(newer_format(store, id, format)));
        }
    }

    // With no format to go by, the METS document tells a damaged package from a foreign folder.
    if read_mets_document(store, id).is_ok_and(|document| mets::is_package_document(&document)) {
        let message = "The file is missing, or does not give the package's format.";
        return Err(LoadError::Broken(broken(store, id, BAG_INFO, message)));
    }
    Err(LoadError::Unsupported(foreign_folder(store, id)))
}

/// Returns the value of a key in the text of `bag-info.txt`, whose lines read `Key: value`.
pub fn bag_info_value<'a>(info: &'a str, key: &str) -> Option<&'a str> {
    info.lines().find_map(|line| Some(line.strip_prefix(key)?.strip_prefix(':')?.trim()))
}

/// Reads and parses a package's METS document.
pub fn read_mets_document(store: &Store, id: &ObjectId) -> Result<Element, LoadError> {
    let bytes = store.read(id, METS).map_err(|error| unreadable(store, id, METS, &error))?;

    xml::decode(&bytes, &store.package_path(id).join(METS)).map_err(|malformed| {
        // The parser's location is kept, since it has the line.
        let finding = broken(store, id, METS, malformed.message);
        LoadError::Broken(Finding { location: malformed.location, ..finding })
    })
}

/// Builds the object from a package's parsed METS document.
pub fn object_from_mets(
    store: &Store,
    id: &ObjectId,
    document: &Element,
) -> Result<Object, LoadError> {
    mets::read(id.clone(), document).map_err(|cause| {
        let message = format!("The METS document cannot be used: {cause}.");
        LoadError::Broken(broken(store, id, METS, message))
    })
}

/// Makes the error for a package's file that cannot be read, by the store's fault or the package's.
fn unreadable(store: &Store, id: &ObjectId, path: &str, error: &StoreError) -> LoadError {
    match error {
        StoreError::Unreachable(_) => LoadError::Unreachable(store.unusable(error)),
        StoreError::Replaced | StoreError::Io(_) => {
            LoadError::Broken(broken(store, id, path, format!("It cannot be read: {error}.")))
        }
    }
}

/// Makes the finding for a package whose file at `path` is damaged.
fn broken(store: &Store, id: &ObjectId, path: &str, message: impl Into<String>) -> Finding {
    Finding::error(Code::PackageBroken, &store.package_path(id).join(path), message).with_fix(
        "Restore the package from a backup, or pack its source again, alone and with --replace.",
    )
}

/// Makes the finding for a package that a later version of Recto wrote.
fn newer_format(store: &Store, id: &ObjectId, format: &str) -> Finding {
    let message = format!(
        "The package has format {format}, and this Recto reads up to format {NEWEST_FORMAT}."
    );

    Finding::error(Code::PackageNewer, &store.package_path(id).join(BAG_INFO), message)
        .with_fix("Use a newer Recto.")
}

/// Makes the finding for a folder in the store that Recto did not write.
fn foreign_folder(store: &Store, id: &ObjectId) -> Finding {
    let message = "The folder is in the store, but is no package of Recto's.";

    Finding::error(Code::PackageForeign, &store.package_path(id), message)
        .with_fix("Move it out of the store.")
}
