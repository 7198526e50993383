//! What a draft gets from the folders around it: its collections, and limits on its access.
//!
//! However an object is reached, it must be no more open than if all of its tree were packed.

use std::path::Path;

use crate::describe::DescriptionReader;
use crate::finding::{Code, Finding, Location};
use crate::object::{Access, Collection, Level};
use crate::settings::{Layout, Settings};
use crate::source::defaults;
use crate::source::draft::{Draft, RawDraft};
use crate::source::tree::{Folder, parent_of};

/// What a folder has from the folders above it, apart from its settings.
#[derive(Clone, Copy, Default)]
pub struct Inherited<'a> {
    /// The layout that the caller's options state.
    pub layout: Option<Layout>,
    /// The collections that hold the folder, from the outermost.
    pub collections: &'a [Collection],
    /// A sheet that could have had a row for what is here.
    pub sheet: Option<&'a Path>,
    /// A row that closes its object and found no file, and so may be meant for what is here.
    pub stray_row: Option<&'a Location>,
    /// The object that the folder would be a piece of, if all of the tree were packed.
    pub enclosing: Option<EnclosingObject<'a>>,
}

/// An object whose pieces are packed as objects of their own, and which passes its limits to them.
#[derive(Clone, Copy)]
pub struct EnclosingObject<'a> {
    /// Its access, with the limits of any object that encloses it in turn.
    access: Access,
    /// The folder that it is.
    folder: &'a Path,
}

impl<'a> Inherited<'a> {
    /// Notes that what follows is a piece of the object in `folder`, which has this access.
    pub fn enclose(&mut self, folder: &'a Path, access: Access) {
        let outer_access = self.enclosing.map(|outer| outer.access).unwrap_or_default();

        self.enclosing =
            Some(EnclosingObject { access: access.with_limits_of(outer_access), folder });
    }
}

/// Completes a draft with its settings and with what it has from the folders above it.
pub fn complete_draft(
    mut draft: RawDraft,
    settings: &Settings,
    reader: &DescriptionReader,
    inherited: Inherited<'_>,
) -> Draft {
    draft.description.collections = inherited.collections.to_vec();
    let mut draft = defaults::complete(draft, settings, reader, inherited.sheet);

    if let Some(enclosing) = inherited.enclosing {
        limit_as_piece_of(&mut draft, enclosing);
    }
    block_for_stray_row(&mut draft, inherited.stray_row);
    draft
}

/// Gives a draft the limits of the subfolders of `top` that its files lie in, and the error of the
/// first whose settings cannot be read. `object_settings` are those that it is completed with.
pub fn inherit_from_folders(draft: &mut RawDraft, top: &Folder, object_settings: &Settings) {
    let mut paths: Vec<&Path> =
        draft.content.files.iter().filter_map(|file| file.path.parent()).collect();
    paths.dedup();
    let folders: Vec<&Folder> = paths.into_iter().map(|path| top.nearest_to(path)).collect();

    if let Some(error) = folders.iter().find_map(|folder| folder.broken_settings.as_ref())
        && !draft.findings.contains(error)
    {
        draft.findings.push(error.clone());
    }
    draft.least_access = stricter_access(folders.into_iter(), object_settings);
}

/// Returns the strictest access level that the settings of `folders` have beyond the object's own.
/// It is open if none is stricter than that.
pub fn stricter_access<'a>(
    folders: impl Iterator<Item = &'a Folder>,
    object_settings: &Settings,
) -> Access {
    let levels = folders.map(|folder| folder.settings.access);
    let strictest = levels.filter(|level| *level > object_settings.access).max().flatten();

    Access::of_level(strictest.unwrap_or_default())
}

/// Adds an error to a draft that has no row and is not private, if there is a stray row: one that
/// limits access and found no file. That row may be meant for the draft, with a slip in its name.
pub fn block_for_stray_row(draft: &mut Draft, stray_row: Option<&Location>) {
    let Some(row) = stray_row else { return };
    if draft.access.level == Level::Private {
        return;
    }

    let message = format!(
        "It has no row, and may be what is meant by {row}, which limits access and finds no file."
    );
    let fix = "Correct the name in that row, or give this a row of its own.";
    draft.findings.push(Finding::error(Code::AccessUnknown, &draft.source, message).with_fix(fix));
}

/// Returns the access that a piece of `whole` has when it is packed as an object of its own.
///
/// `holds_piece` tells which folders lie above the piece. The error is that of a description of the
/// whole that cannot be read.
pub fn access_for_piece(
    whole: &Draft,
    holds_piece: &dyn Fn(&Path) -> bool,
) -> Result<Access, Finding> {
    let files = &whole.content.files;

    let describes_whole = |path: &Path| {
        files.iter().any(|file| file.path == path && !file.is_master() && !file.key.contains('/'))
    };
    let mut errors = whole.findings.iter().filter(|finding| finding.is_error());
    if let Some(error) = errors.find(|error| describes_whole(&error.location.file)) {
        return Err(error.clone());
    }

    // Which pages a contents sheet above the piece hides is known only for the whole.
    let sheets_above = whole
        .contents_sheets
        .iter()
        .filter(|(index, _)| holds_piece(parent_of(&files[*index].path)));
    let hides_pages =
        sheets_above.flat_map(|(_, sheet)| &sheet.rows).any(|row| row.entry.is_held_back());
    if hides_pages {
        return Ok(Access::of_level(Level::Private));
    }

    Ok(whole.access)
}

/// Gives a draft the limits of the object that it is a piece of, and warns if that changes it.
fn limit_as_piece_of(draft: &mut Draft, enclosing: EnclosingObject<'_>) {
    let limited = draft.access.with_limits_of(enclosing.access);
    if limited == draft.access {
        return;
    }
    draft.access = limited;

    let message = format!(
        "It is a piece of {}, which limits access, and so it has the same limits.",
        enclosing.folder.display()
    );
    let fix =
        "If that folder holds separate objects, put layout = \"collection\" in a recto.toml there.";
    draft
        .findings
        .push(Finding::warning(Code::AccessInherited, &draft.source, message).with_fix(fix));
}
