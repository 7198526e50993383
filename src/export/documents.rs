//! Exports a folder for each object, with its METS in another institution's profile.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::{BTreeSet, HashSet};
use std::io;

use super::{Export, Folder, Scope, Tally};
use crate::catalog::CachedObject;
use crate::finding::Finding;
use crate::mets::{encode_path, lc};
use crate::object::{File, FileGroup, Object, PackagePath, Page};
use crate::publish::{Urls, exchange};
use crate::store::ChangeToken;
use crate::xml;

/// Gives a METS document the addresses of files that lie beside it, and notes which it asks for.
#[derive(Default)]
struct RelativeAddresses {
    listed_files: RefCell<BTreeSet<PackagePath>>,
}

/// Exports each object in the Library of Congress's profile for its kind, with the files that its
/// document lists and a JPEG of each page.
pub fn lc(export: &Export, folder: &Folder) -> Result<Tally, Finding> {
    let (_, tally) =
        export.map_objects(|object, version| write_lc_object(export, folder, object, version))?;

    Ok(tally)
}

/// Exports each object in the profile of the DFG Viewer. No files are copied, since the documents
/// refer to them by the site's URLs.
pub fn dfg(export: &Export, folder: &Folder, urls: Urls<'_>) -> Result<Tally, Finding> {
    let (_, tally) = export.map_views(|cached| {
        let Some(document) = exchange::dfg(&cached.object, &export.site, urls) else {
            return Ok(None);
        };

        folder.write(&format!("{}/mets.xml", cached.object.id), xml::to_string(&document))?;
        Ok(Some(()))
    })?;

    Ok(tally)
}

impl lc::Addresses for RelativeAddresses {
    fn file(&self, file: &File) -> String {
        self.listed_files.borrow_mut().insert(file.path.clone());

        encode_path(file.path.as_str()).to_string()
    }

    fn picture(&self, page: &Page) -> String {
        encode_path(&jpeg_path(page)).to_string()
    }
}

/// Writes the folder of one object. Returns `None` if no profile of the Library of Congress fits
/// it.
fn write_lc_object(
    export: &Export,
    folder: &Folder,
    object: Object,
    version: ChangeToken,
) -> io::Result<Option<()>> {
    // A view knows nothing of what is withheld, so this is noted first.
    let withheld_files: Vec<File> = match export.scope {
        Scope::All => object.supplied_withheld_files().cloned().collect(),
        Scope::Public => Vec::new(),
    };
    let partly_withheld_masters = masters_of_withheld_pages(&object);

    let cached = export.view(object, version);
    let id = &cached.object.id;

    // The name of this folder keeps them withheld if the export is packed again.
    for file in &withheld_files {
        let path = format!("{id}/private/{}", file.path.source_name());
        copy_file(export, &cached, file, folder, &path)?;
    }

    let object: Cow<'_, Object> = match export.scope {
        Scope::All => Cow::Owned(with_masters_listed(&cached.object, &partly_withheld_masters)),
        Scope::Public => Cow::Borrowed(&cached.object),
    };
    let addresses = RelativeAddresses::default();
    let Some(document) = lc::write(&object, &addresses) else { return Ok(None) };

    let listed_files = addresses.listed_files.into_inner();
    for file in object.files.iter().filter(|file| listed_files.contains(&file.path)) {
        copy_file(export, &cached, file, folder, &format!("{id}/{}", file.path))?;
    }

    for page in &object.pages {
        let jpeg = export.catalog.jpeg(&cached, page, "full", "max")?;
        folder.write(&format!("{id}/{}", jpeg_path(page)), jpeg)?;
    }

    // The document comes last, so a folder that has it is complete.
    folder.write(&format!("{id}/mets.xml"), xml::to_string(&document))?;
    Ok(Some(()))
}

/// Returns the paths of the multi-page masters that have a withheld frame.
fn masters_of_withheld_pages(object: &Object) -> HashSet<PackagePath> {
    (object.pages.iter())
        .filter(|page| page.is_withheld)
        .map(|page| object.files[page.master].path.clone())
        .collect()
}

/// Returns a copy of an object in which every master but the `excepted` ones is marked as public,
/// since a document lists only public files.
fn with_masters_listed(object: &Object, excepted: &HashSet<PackagePath>) -> Object {
    let mut object = object.clone();

    for master in object.files.iter_mut().filter(|file| file.group == FileGroup::Master) {
        master.public = !excepted.contains(&master.path);
    }

    object
}

/// Copies a file of an object to `path` in the folder, and checks its checksum.
fn copy_file(
    export: &Export,
    cached: &CachedObject,
    file: &File,
    folder: &Folder,
    path: &str,
) -> io::Result<()> {
    export.catalog.copy_file(cached, file, &[], &mut folder.create(path)?)?;

    Ok(())
}

/// Returns the path of a page's JPEG in its object's folder.
fn jpeg_path(page: &Page) -> String {
    format!("jpeg/{}.jpg", page.name)
}
