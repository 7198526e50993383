//! Notes what a row's values say about its object's structure: its identifiers, its files, and its
//! place among the other rows.

use super::field_index;
use super::values::Value;
use crate::describe::profile::{Profile, Use};
use crate::describe::values::{folded, is_web_url};
use crate::describe::{DescriptionEntry, Model, NamedFile};

/// Notes `value` in the entry once for each [`Use`] that its field has.
pub fn note_uses(profile: &Profile, value: &Value<'_>, entry: &mut DescriptionEntry) {
    let text = &*value.text;

    for purpose in &value.field.uses {
        match purpose {
            Use::Title => {}
            Use::Id => entry.identifiers.extend(identifier(value).map(str::to_owned)),
            Use::Key => entry.keys.push(text.to_owned()),
            Use::Package => {
                entry.package = Some(text.to_owned());
                entry.keys.push(text.to_owned());
            }
            Use::Parent => {
                if entry.parent_key.is_none() {
                    entry.parent_key = Some((text.to_owned(), value.cell.location()));
                }
            }
            Use::Order => entry.order = text.parse().ok(),
            Use::Model => entry.model = parse_model(text).unwrap_or(entry.model),
            Use::File
            | Use::Folder
            | Use::Download
            | Use::Thumbnail
            | Use::Attachment
            | Use::PageText => {
                entry.files.push(NamedFile {
                    name: text.to_owned(),
                    purpose: *purpose,
                    rank: field_index(profile, value.field),
                    column: Some(value.cell.column.header.clone()),
                });
            }
        }
    }
}

/// Takes the folders out of a row's files, and applies the last of them.
///
/// If the row names files in a field that comes earlier in the profile, the folder goes before
/// those that have no folder yet. Otherwise the folder is itself what the row describes.
pub fn resolve_folder(files: &mut Vec<NamedFile>) {
    let last_folder = files.extract_if(.., |file| file.purpose == Use::Folder).last();
    let Some(folder) = last_folder else { return };

    let mut has_files = false;
    for file in files.iter_mut().filter(|file| file.purpose == Use::File && file.rank < folder.rank)
    {
        has_files = true;
        if !file.name.contains(['/', '\\']) {
            file.name = format!("{}/{}", folder.name, file.name);
        }
    }

    if !has_files {
        files.push(NamedFile { purpose: Use::File, ..folder });
    }
}

/// Returns the identifier that a value gives, which for a file is its name without its folders.
///
/// A web address, markup and a value that only staff see give none.
fn identifier<'a>(value: &'a Value<'_>) -> Option<&'a str> {
    let text = &*value.text;
    if is_web_url(text) || text.contains('<') || value.is_placeholder || value.field.is_staff_only()
    {
        return None;
    }

    if value.field.uses.contains(&Use::File) { text.rsplit(['/', '\\']).next() } else { Some(text) }
}

/// Reads an exporter's word for a collection or a compound object, such as `Paged Content`.
fn parse_model(text: &str) -> Option<Model> {
    match &*folded(text) {
        "collection" | "newspaper" | "serial" => Some(Model::Collection),
        "compound" | "compoundobject" | "pagedcontent" | "publicationissue" => {
            Some(Model::Compound)
        }
        _ => None,
    }
}
