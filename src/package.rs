//! Opens a package of the store as an object.

use std::fs;

use crate::finding::Finding;
use crate::object::{Object, ObjectId, PackagePath};
use crate::store::{BAG_INFO, Store};
use crate::{mets, xml};

/// The key in `bag-info.txt` that gives the format.
pub const FORMAT_KEY: &str = "Recto-Package-Version";
/// The format that this version writes, and the newest that it reads.
pub const FORMAT: u32 = 1;

pub fn load(store: &Store, id: &ObjectId) -> Result<Object, Finding> {
    let info_path = store.package(id).join(BAG_INFO);
    let info = fs::read_to_string(&info_path).unwrap_or_default();
    match info.lines().find_map(|line| {
        line.strip_prefix(FORMAT_KEY)?.strip_prefix(':')?.trim().parse::<u32>().ok()
    }) {
        Some(FORMAT) => {}
        Some(newer) => {
            let message =
                format!("The package has format {newer}, and this Recto reads format {FORMAT}.");
            return Err(
                Finding::error("package-newer", &info_path, message).fix("Use a newer Recto.")
            );
        }
        None => {
            let message = "The folder is in the store, but is no package of Recto's.";
            return Err(Finding::error("package-foreign", &store.package(id), message)
                .fix("Move it out of the store."));
        }
    }
    let path = store.path(id, &PackagePath::mets());
    let broken = |cause: String| {
        let fix = "Restore the package from a backup, or pack its source again with --replace.";
        Finding::error("package-broken", &path, cause).fix(fix)
    };
    let document = xml::read_file(&path)
        .map_err(|finding| Finding { place: finding.place, ..broken(finding.message) })?;
    mets::read(id.clone(), &document)
        .map_err(|cause| broken(format!("The METS document cannot be used: {cause}.")))
}
