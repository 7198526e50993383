//! Writes and reads the marks on withheld files, pages and parts, which are in Recto's section of a
//! package's METS.

use std::collections::{HashMap, HashSet};

use super::write::MetsWriter;
use crate::object::{Element, FileIdx, Object, Part, WithheldBy};
use crate::xml::ns;

/// The name of the element that marks one file, page or part.
const MARK: &str = "withheld";

impl MetsWriter<'_> {
    /// Makes one element for each file, page and part that is marked as withheld.
    pub(super) fn withheld_marks(&self) -> Vec<Element> {
        let mut marks = Vec::new();

        for (index, file) in self.object.files.iter_enumerated() {
            if let Some(reason) = file.withheld {
                marks.push(mark("file", &self.file_id(index)).with("by", reason.name()));
            }
        }
        for page in self.object.pages.iter().filter(|page| page.is_withheld) {
            marks.push(mark("page", page.name.as_str()));
        }
        for part in Part::flatten(&self.object.parts).into_iter().filter(|part| part.is_withheld) {
            marks.push(mark("part", &part.id));
        }

        marks
    }
}

/// Puts the marks in `section` on the object. A mark that leads nowhere is an error, since the
/// thing that it was meant for would be served.
pub(super) fn read_marks(
    section: &Element,
    file_ids: &HashMap<&str, FileIdx>,
    object: &mut Object,
) -> Result<(), String> {
    let mut pages = HashSet::new();
    let mut parts = HashSet::new();

    for mark in section.children(MARK) {
        pages.extend(mark.get("page"));
        parts.extend(mark.get("part"));

        if let Some(id) = mark.get("file") {
            let file = file_ids.get(id).ok_or(format!("it withholds {id}, which is no file"))?;
            let reason = WithheldBy::parse(mark.get("by").unwrap_or_default());
            object.files[*file].withheld = Some(reason);
        }
    }

    if let Some(preview) = &mut object.preview {
        preview.is_withheld = pages.contains(preview.name.as_str());
    }
    for page in &mut object.pages {
        page.is_withheld = pages.remove(page.name.as_str());
    }
    mark_parts(&mut object.parts, &mut parts);

    match pages.iter().chain(&parts).next() {
        Some(name) => Err(format!("it withholds {name}, which is no page or part")),
        None => Ok(()),
    }
}

/// Marks the parts that have these IDs, and takes their IDs out of the set.
fn mark_parts(parts: &mut [Part], ids: &mut HashSet<&str>) {
    for part in parts {
        part.is_withheld = ids.remove(part.id.as_str());
        mark_parts(&mut part.parts, ids);
    }
}

/// Makes a mark such as `<withheld page="0003"/>`.
fn mark(kind: &'static str, name: &str) -> Element {
    Element::new(ns::RECTO, MARK).with(kind, name)
}
