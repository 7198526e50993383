//! Opens a package of the store as an object.

pub mod bag;
pub mod history;
pub mod ledger;
pub mod verify;

use crate::finding::{Code, Finding};
use crate::object::{Element, Object, ObjectId};
use crate::store::{BAG_INFO, LoadError, METS, Store, StoreError, if_found};
use crate::{mets, xml};

/// The key in `bag-info.txt` that gives the format.
pub const FORMAT_KEY: &str = "Recto-Package-Version";
/// The newest format that this version reads.
const NEWEST_FORMAT: u32 = 2;

/// The oldest format that can hold the object. A reader of format 1 would serve what is withheld.
pub fn format_for(object: &Object) -> u32 {
    if object.withholds_anything() { 2 } else { 1 }
}

/// Reads the object that a package holds.
pub fn load(store: &Store, id: &ObjectId) -> Result<Object, LoadError> {
    check_format(store, id)?;
    read(store, id, &document(store, id)?)
}

pub fn check_format(store: &Store, id: &ObjectId) -> Result<(), LoadError> {
    let info = if_found(store.read(id, BAG_INFO))
        .map_err(|error| unreadable(store, id, BAG_INFO, &error))?;
    let info = String::from_utf8_lossy(info.as_deref().unwrap_or_default());
    match tag(&info, FORMAT_KEY) {
        Some(format) if matches!(format.parse(), Ok(1..=NEWEST_FORMAT)) => Ok(()),
        Some(newer) if newer.parse::<f64>().is_ok_and(|format| format > NEWEST_FORMAT.into()) => {
            let message = format!(
                "The package has format {newer}, and this Recto reads up to format {NEWEST_FORMAT}."
            );
            Err(LoadError::Unsupported(
                Finding::error(Code::PackageNewer, &store.package_path(id).join(BAG_INFO), message)
                    .with_fix("Use a newer Recto."),
            ))
        }
        _ if document(store, id).is_ok_and(|document| mets::is_own(&document)) => Err(broken(
            store,
            id,
            BAG_INFO,
            "The file is missing, or does not give the package's format.".to_owned(),
        )),
        _ => {
            let message = "The folder is in the store, but is no package of Recto's.";
            Err(LoadError::Unsupported(
                Finding::error(Code::PackageForeign, &store.package_path(id), message)
                    .with_fix("Move it out of the store."),
            ))
        }
    }
}

/// The value of a key in `bag-info.txt`.
pub fn tag<'a>(info: &'a str, key: &str) -> Option<&'a str> {
    info.lines().find_map(|line| Some(line.strip_prefix(key)?.strip_prefix(':')?.trim()))
}

pub fn document(store: &Store, id: &ObjectId) -> Result<Element, LoadError> {
    let bytes = store.read(id, METS).map_err(|error| unreadable(store, id, METS, &error))?;
    xml::decode(&bytes, &store.package_path(id).join(METS)).map_err(|finding| {
        LoadError::Broken(Finding {
            location: finding.location,
            ..broken(store, id, METS, finding.message).into()
        })
    })
}

pub fn read(store: &Store, id: &ObjectId, document: &Element) -> Result<Object, LoadError> {
    mets::read(id.clone(), document).map_err(|cause| {
        broken(store, id, METS, format!("The METS document cannot be used: {cause}."))
    })
}

fn unreadable(store: &Store, id: &ObjectId, path: &str, error: &StoreError) -> LoadError {
    if matches!(error, StoreError::Unreachable(_)) {
        LoadError::Unreachable(store.unusable(error))
    } else {
        broken(store, id, path, format!("It cannot be read: {error}."))
    }
}

fn broken(store: &Store, id: &ObjectId, path: &str, cause: String) -> LoadError {
    LoadError::Broken(Finding::error(Code::PackageBroken, &store.package_path(id).join(path), cause).with_fix(
        "Restore the package from a backup, or pack its source again, alone and with --replace."))
}
