//! Completes a raw draft. What its description does not say comes from its path, its settings and
//! its files.

use std::path::{Path, PathBuf};

use super::draft::{Draft, DraftPart, RawDraft};
use super::files::Purpose;
use super::names;
use super::tree::FileKind;
use crate::describe::profile::{Profile, conventions};
use crate::describe::values::resource_type::ResourceType;
use crate::describe::values::{access, display, folded, is_web_url};
use crate::describe::{Contents, DescriptionEntry, DescriptionReader, mods};
use crate::finding::{Code, Finding};
use crate::media;
use crate::object::{Access, Collection, Element, Level, Node, Providers, Show, ascii_slug};
use crate::settings::{IdFrom, Settings};

/// Words of a genre or a form, each with the MODS type of resource that it points to.
const GENRES: [(&str, &str); 8] = [
    ("score", "notated music"),
    ("sheet music", "notated music"),
    ("parts", "notated music"),
    ("photograph", "still image"),
    ("poster", "still image"),
    ("picture", "still image"),
    ("drawing", "still image"),
    ("map", "cartographic"),
];

/// The most bytes of a host's title that go into the id of its collection.
const MAX_HOST_NAME_BYTES: usize = 120;

/// Makes a raw draft complete: it gets a name, a title, its collections and its access.
///
/// `sheet` is a sheet that could have had a row for the object, and has none.
pub fn complete(
    mut draft: RawDraft,
    settings: &Settings,
    reader: &DescriptionReader,
    sheet: Option<&Path>,
) -> Draft {
    let name = name_for_id(&draft, settings);
    let is_whole_folder = draft.content.files.iter().all(|file| file.path != draft.source);
    let is_described =
        draft.description.row.is_some() || !draft.description.record.nodes.is_empty();

    if !is_described && !reader.defaults.is_empty() {
        describe_by_defaults(&mut draft, reader);
    }
    add_stand_in_title(&mut draft);
    if !is_described && !draft.findings.iter().any(Finding::is_error) {
        draft.findings.push(no_description(&draft, sheet));
    }
    add_generated_type(&mut draft);

    let description = &mut draft.description;
    description.collections.extend(collections_by_code(&description.record));
    add_hosts(&description.record, &mut description.collections);

    let contents_sheets = read_contents(&mut draft, reader);
    warn_of_unknown_page_layouts(&mut draft);
    let access = settle_access(&mut draft, &contents_sheets, settings.access.unwrap_or_default());

    Draft {
        name,
        stated_id: draft.stated_id,
        source: draft.source,
        is_whole_folder,
        description: draft.description,
        is_described,
        content: draft.content,
        contents_sheets,
        access,
        withheld_names: draft.withheld_names,
        withhold: settings.withhold.clone(),
        providers: Providers {
            institution: settings.institution.clone(),
            intermediate_provider: settings.intermediate_provider.clone(),
        },
        findings: draft.findings,
    }
}

/// Returns the text that the object's id is made from.
///
/// A stated id is used as it is. Otherwise it is `id_prefix` and then the first of these that the
/// object has: its path (under `id_from = "path"`), its row's identifier, its folder's or file's
/// name.
fn name_for_id(draft: &RawDraft, settings: &Settings) -> String {
    if let Some(id) = &draft.stated_id {
        return id.clone();
    }

    let from_path = match settings.id_from {
        Some(IdFrom::Path) => path_below(&draft.source, &settings.id_root),
        _ => None,
    };
    let name = from_path.as_ref().or(draft.identifier.as_ref()).unwrap_or(&draft.title);
    let prefix = settings.id_prefix.as_deref().unwrap_or_default();

    format!("{prefix}{name}")
}

/// Gives an object that has no description the values of the `defaults` setting.
fn describe_by_defaults(draft: &mut RawDraft, reader: &DescriptionReader) {
    let mut entry = DescriptionEntry::new(draft.source.as_path().into());
    let profile = reader.profile.clone().unwrap_or_else(Profile::default_profile);
    reader.add_defaults(&mut entry, &profile);

    draft.findings.append(&mut entry.findings);
    draft.description.keep_for_staff(entry.staff_record, None);
    draft.description.record = entry.record;
}

/// Gives a record that has no title the name of its folder or file.
fn add_stand_in_title(draft: &mut RawDraft) {
    let record = &mut draft.description.record;

    if mods::main_title(record).is_none() {
        record.nodes.insert(0, Node::Element(mods::stand_in_title(&draft.title)));
    }
}

/// Returns the warning for an object that no row or record describes.
fn no_description(draft: &RawDraft, sheet: Option<&Path>) -> Finding {
    let (code, cause) = match sheet {
        Some(sheet) => (Code::FileWithoutRow, format!("No row of {} names it", sheet.display())),
        None => (Code::NoDescription, "The object has no description".to_owned()),
    };
    let title = mods::title(&draft.description.record);

    Finding::warning(code, &draft.source, format!("{cause}, so it is called \"{title}\"."))
        .with_fix("Give it a row in a sheet, or a mods.xml.")
}

/// Adds a `typeOfResource` if the record has none, and its profile asks for one to be worked out.
fn add_generated_type(draft: &mut RawDraft) {
    let description = &draft.description;
    let is_wanted = description.profile.as_ref().is_some_and(|profile| profile.generate_type);
    if !is_wanted || description.record.find("typeOfResource").is_some() {
        return;
    }

    if let Some(resource_type) = ResourceType::parse(generated_type(draft)) {
        draft.description.record.nodes.push(Node::Element(mods::resource_type(resource_type)));
    }
}

/// Warns of each value in the record that asks for a page layout which does not exist.
fn warn_of_unknown_page_layouts(draft: &mut RawDraft) {
    for (value, allowed) in display::unknown_values(&draft.description.record) {
        let message = format!("\"{value}\" is no way to lay out pages.");
        let finding = Finding::warning(Code::ValueUnlisted, draft.location(), message);

        draft.findings.push(finding.with_fix(format!("Write one of {allowed}.")));
    }
}

/// Returns the strictest access that the descriptions of a draft and of its parts state, or
/// `default` if they state none. The error is the text of a value that is not understood.
pub fn stated_access(
    draft: &RawDraft,
    contents_sheets: &[(usize, Contents)],
    default: Level,
) -> Result<Access, String> {
    let parts = draft.content.parts.iter().flat_map(DraftPart::all);
    let part_records = parts.flat_map(|part| &part.record);
    let rows = contents_sheets.iter().flat_map(|(_, sheet)| &sheet.rows);
    let row_records = rows.map(|row| &row.entry.record);

    let inner_elements = part_records.chain(row_records).flat_map(Element::descendants);
    let elements = std::iter::once(&draft.description.record).chain(inner_elements);
    let conditions = elements.flat_map(access::conditions).cloned();

    access::from_record(&mods::empty().with_children(conditions), default)
}

/// Returns the object's final access: what its descriptions state, within the limits around it.
///
/// A value that is not understood adds an error to the draft, and counts as private until it is
/// mended.
fn settle_access(
    draft: &mut RawDraft,
    contents_sheets: &[(usize, Contents)],
    default: Level,
) -> Access {
    let is_reported = draft.findings.iter().any(|finding| finding.code == Code::AccessUnknown);
    let stated = stated_access(draft, contents_sheets, default);

    if let Err(value) = &stated
        && !is_reported
    {
        let message = format!("The restriction \"{value}\" does not tell who may see the object.");
        let fix = "Write open, view-only or private there, and put other wording in a note.";
        let finding = Finding::error(Code::AccessUnknown, draft.location(), message);

        draft.findings.push(finding.with_fix(fix));
    }

    let access = match stated {
        Ok(access) if !is_reported => access,
        _ => Access::of_level(Level::Private),
    };
    access.with_limits_of(draft.least_access)
}

/// Reads the contents sheets among a draft's files, and returns each with its file's index.
///
/// A folder has one contents sheet. Any other there is taken for the same sheet saved in another
/// format, and gets a warning.
fn read_contents(draft: &mut RawDraft, reader: &DescriptionReader) -> Vec<(usize, Contents)> {
    let files = draft.content.files.iter().enumerate();
    let sheet_files: Vec<(usize, PathBuf)> = files
        .filter(|(_, file)| file.kind == FileKind::Contents && file.purpose == Purpose::Content)
        .map(|(index, file)| (index, file.path.clone()))
        .collect();

    // The sheets are read by the profile of the object's description, unless that has entities.
    let object_profile =
        draft.description.profile.clone().filter(|profile| profile.entities.is_empty());
    let reader =
        DescriptionReader { profile: object_profile.or(reader.profile.clone()), ..reader.clone() };

    let mut contents_sheets = Vec::new();
    for in_one_folder in sheet_files.chunk_by(|(_, a), (_, b)| a.parent() == b.parent()) {
        let (file_index, path) = &in_one_folder[0];
        if let Some((_, unread_path)) = in_one_folder.get(1) {
            draft.findings.push(second_contents_sheet(unread_path, path));
        }

        match reader.read_contents(path) {
            Ok(mut sheet) => {
                take_findings_and_staff_values(draft, &mut sheet);
                contents_sheets.push((*file_index, sheet));
            }
            Err(finding) => draft.findings.push(finding),
        }
    }

    contents_sheets
}

/// Returns the warning for a contents sheet that is not read, since its folder has another.
fn second_contents_sheet(unread_path: &Path, read_path: &Path) -> Finding {
    let message =
        format!("The contents are read from {}, and this sheet is only kept.", read_path.display());

    Finding::warning(Code::SheetAttached, unread_path, message).with_fix("Keep one of the two.")
}

/// Moves the findings and the staff-only values of a contents sheet and of its rows to the draft.
fn take_findings_and_staff_values(draft: &mut RawDraft, sheet: &mut Contents) {
    draft.findings.append(&mut sheet.findings);

    for entry in sheet.rows.iter_mut().map(|row| &mut row.entry) {
        draft.findings.append(&mut entry.findings);

        let staff_values = std::mem::take(&mut entry.staff_record);
        draft.description.keep_for_staff(staff_values, Some(&mods::title(&entry.record)));
    }
}

/// Returns the MODS type of resource that the object's first recording points to, or else the words
/// of its genre and form. For want of both, it is "text".
fn generated_type(draft: &RawDraft) -> &'static str {
    if let Some(recording) =
        draft.content.files.iter().find(|file| file.kind == FileKind::Recording)
    {
        let is_video = media::mime_by_name(&recording.path).starts_with("video/");
        return if is_video { "moving image" } else { "sound recording" };
    }

    let record = &draft.description.record;
    let genres = record.children("genre").chain(record.find("physicalDescription/form"));
    let genre_text = genres.map(Element::text).collect::<String>().to_lowercase();

    let known = GENRES.iter().find(|(word, _)| genre_text.contains(word));
    known.map_or("text", |(_, resource_type)| resource_type)
}

/// Returns the collections that a record names by a code, in the order of the codes.
fn collections_by_code(record: &Element) -> Vec<Collection> {
    let mut codes = conventions::collection_codes(record);
    codes.sort();
    codes.dedup();

    codes
        .into_iter()
        .filter(|code| !code.is_empty())
        .map(|code| Collection { id: ascii_slug(&code), title: code, parent: None })
        .collect()
}

/// Adds the collections that a record names as its hosts, and returns the id of the first.
///
/// A host's own host becomes its parent. A host whose id or title is among `collections` already is
/// not added again.
fn add_hosts(record: &Element, collections: &mut Vec<Collection>) -> Option<String> {
    let mut first_id = None;

    for host in record.children("relatedItem").filter(|item| is_host_collection(item)) {
        let parent = add_hosts(host, collections);
        let title = mods::title(host);
        if title.is_empty() || is_web_url(&title) {
            continue;
        }

        let name = host_name(&title);
        let id = match &parent {
            Some(parent) => format!("{parent}.{name}"),
            None => name,
        };

        let known = collections
            .iter()
            .find(|known| known.id == id || folded(&known.title) == folded(&title));
        if let Some(known) = known {
            first_id.get_or_insert_with(|| known.id.clone());
        } else {
            first_id.get_or_insert_with(|| id.clone());
            collections.push(Collection { id, title, parent });
        }
    }

    first_id
}

/// Whether a `relatedItem` names a collection that holds the object. A production is a host too,
/// but it is an entity and no collection.
fn is_host_collection(item: &Element) -> bool {
    item.get("type") == Some("host")
        && !item.is_shown_as(Show::Nested)
        && !conventions::is_entity_host(item)
}

/// Returns the last segment of the id of a collection that is known only by its title.
pub fn host_name(title: &str) -> String {
    let end = title.floor_char_boundary(MAX_HOST_NAME_BYTES);

    ascii_slug(&title[..end]).to_lowercase()
}

/// Returns the path from `root` to `source`, without a file's known extensions. Returns None unless
/// `source` lies below `root`.
fn path_below(source: &Path, root: &Path) -> Option<String> {
    let canonical = source.canonicalize().ok()?;
    let below = source.strip_prefix(root).or_else(|_| canonical.strip_prefix(root)).ok()?;
    let below = below.to_str()?;

    let below = if source.is_file() { names::stem(below) } else { below };
    if below.is_empty() { None } else { Some(below.to_owned()) }
}
