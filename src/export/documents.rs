//! A folder for each object, with its METS in another institution's profile.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::{BTreeSet, HashSet};

use super::{Export, Folder, Tally};
use crate::finding::Finding;
use crate::mets::{encode_path, lc};
use crate::object::{File, FileGroup, Object, PackagePath, Page};
use crate::publish::{Urls, exchange};
use crate::xml;

/// Paths from the document, and the files that it has asked for.
#[derive(Default)]
struct Beside(RefCell<BTreeSet<PackagePath>>);

impl lc::Addresses for Beside {
    fn file(&self, file: &File) -> String {
        self.0.borrow_mut().insert(file.path.clone());
        encode_path(file.path.as_str()).to_string()
    }

    fn picture(&self, page: &Page) -> String {
        encode_path(&picture(page)).to_string()
    }
}

fn picture(page: &Page) -> String {
    format!("jpeg/{}.jpg", page.name)
}

/// The files from its source that an object withholds, if the export is to have them.
fn withheld_files(export: &Export, object: &Object) -> Vec<File> {
    if export.has_all { object.supplied_withheld_files().cloned().collect() } else { Vec::new() }
}

/// With the files. Withheld ones go into a folder whose name keeps them withheld in a repack.
pub fn lc(export: &Export, folder: &Folder) -> Result<Tally, Finding> {
    let (_, tally) = export.each_whole(|object, version| {
        let withheld = withheld_files(export, &object);
        let has_withheld_page: HashSet<_> = (object.pages.iter())
            .filter(|page| page.is_withheld)
            .map(|page| object.files[page.master].path.clone())
            .collect();
        let entry = &export.entry(object, version);
        let mut object = Cow::<Object>::Borrowed(&entry.object);
        if export.has_all {
            let files = object.to_mut().files.iter_mut();
            for master in files.filter(|file| file.group == FileGroup::Master) {
                master.public = !has_withheld_page.contains(&master.path);
            }
        }
        let (object, id, beside) = (&*object, &entry.object.id, Beside::default());

        for file in withheld {
            let path = format!("{id}/private/{}", file.path.source_name());
            export.catalog.copy(entry, &file, &[], &mut folder.create(&path)?)?;
        }

        let Some(document) = lc::write(object, &beside) else { return Ok(None) };
        let listed = beside.0.into_inner();
        for file in object.files.iter().filter(|file| listed.contains(&file.path)) {
            export.catalog.copy(
                entry,
                file,
                &[],
                &mut folder.create(&format!("{id}/{}", file.path))?,
            )?;
        }
        for page in &object.pages {
            folder.write(
                &format!("{id}/{}", picture(page)),
                export.catalog.jpeg(entry, page, "full", "max")?,
            )?;
        }
        // It comes last, so a folder that has it is whole.
        folder.write(&format!("{id}/mets.xml"), xml::to_string(&document)).map(Some)
    })?;
    Ok(tally)
}

/// With the URLs of the site.
pub fn dfg(export: &Export, folder: &Folder, urls: Urls<'_>) -> Result<Tally, Finding> {
    let (_, tally) = export.each(|entry| {
        let document = exchange::dfg(&entry.object, &export.site, urls);
        document
            .map(|document| {
                folder.write(&format!("{}/mets.xml", entry.object.id), xml::to_string(&document))
            })
            .transpose()
    })?;
    Ok(tally)
}
