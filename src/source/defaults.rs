//! Gives a draft what its description leaves to its place, its settings and its files.

use std::path::Path;

use super::draft::{Draft, DraftPart, RawDraft};
use super::files::Purpose;
use super::names;
use super::tree::Kind;
use crate::describe::profile::{Profile, conventions};
use crate::describe::values::resource_type::ResourceType;
use crate::describe::values::{access, display, folded, is_web_address};
use crate::describe::{Contents, DescriptionReader, Entry, mods};
use crate::finding::{Code, Finding};
use crate::media;
use crate::object::{Access, Collection, Element, Level, Node, Providers, Show, ascii_slug};
use crate::settings::{IdFrom, Settings};

/// Words of a genre or form, and the type of resource that they point to.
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
    description.collections.extend(memberships(&description.record));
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

/// The text that the object's id is made from.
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
    let mut entry = Entry::new(draft.source.as_path().into());
    let profile = reader.profile.clone().unwrap_or_else(Profile::general);
    reader.complete(&mut entry, &profile);

    draft.findings.append(&mut entry.findings);
    draft.description.keep_for_staff(entry.staff, None);
    draft.description.record = entry.record;
}

/// Gives a record that has no title the name of its folder or file.
fn add_stand_in_title(draft: &mut RawDraft) {
    let record = &mut draft.description.record;

    if mods::main_title(record).is_none() {
        record.nodes.insert(0, Node::Element(mods::stand_in_title(&draft.title)));
    }
}

/// The warning for an object that no row or record describes.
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

fn warn_of_unknown_page_layouts(draft: &mut RawDraft) {
    for (value, allowed) in display::unknown(&draft.description.record) {
        let message = format!("\"{value}\" is no way to lay out pages.");
        let finding = Finding::warning(Code::ValueUnlisted, draft.location(), message);

        draft.findings.push(finding.with_fix(format!("Write one of {allowed}.")));
    }
}

/// The strictest access that the descriptions of a draft and of its parts state, or else `default`.
/// The error is a value that is not understood.
pub fn stated_access(
    draft: &RawDraft,
    contents_sheets: &[(usize, Contents)],
    default: Level,
) -> Result<Access, String> {
    let rows =
        contents_sheets.iter().flat_map(|(_, sheet)| &sheet.rows).map(|row| &row.entry.record);
    let parts = draft.content.parts.iter().flat_map(DraftPart::all).flat_map(|part| &part.record);
    let records = [&draft.description.record]
        .into_iter()
        .chain(parts.chain(rows).flat_map(Element::descendants));

    access::of(&mods::empty().with_children(records.flat_map(access::conditions).cloned()), default)
}

/// A value that is not understood is an error, and counts as private until it is mended.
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
        let place = draft.location();
        let message = format!("The restriction \"{value}\" does not tell who may see the object.");
        let finding = Finding::error(Code::AccessUnknown, place, message);

        draft.findings.push(
            finding.with_fix(
                "Write open, view-only or private there, and put other wording in a note.",
            ),
        );
    }

    let access = match stated {
        Ok(access) if !is_reported => access,
        _ => Access::of_level(Level::Private),
    };
    access.with_limits_of(draft.least_access)
}

/// A folder has one contents sheet. Any other there is the same one, saved in another format.
fn read_contents(draft: &mut RawDraft, reader: &DescriptionReader) -> Vec<(usize, Contents)> {
    let mut contents_sheets = Vec::new();
    let sheets =
        draft.content.files.iter().enumerate().filter(|(_, member)| {
            member.kind == Kind::Contents && member.purpose == Purpose::Content
        });
    let sheets: Vec<_> = sheets.map(|(index, member)| (index, member.path.clone())).collect();
    let reader = DescriptionReader {
        profile: draft
            .description
            .profile
            .clone()
            .filter(|own| own.entities.is_empty())
            .or(reader.profile.clone()),
        ..reader.clone()
    };
    for own in sheets.chunk_by(|(_, a), (_, b)| a.parent() == b.parent()) {
        let (member, path) = &own[0];
        if let Some((_, other)) = own.get(1) {
            let message = format!(
                "The contents are read from {}, and this sheet is only kept.",
                path.display()
            );
            draft.findings.push(
                Finding::warning(Code::SheetAttached, other, message)
                    .with_fix("Keep one of the two."),
            );
        }
        match reader.read_contents(path) {
            Ok(mut sheet) => {
                draft.findings.append(&mut sheet.findings);
                for entry in sheet.rows.iter_mut().map(|row| &mut row.entry) {
                    draft.findings.append(&mut entry.findings);
                    draft.description.keep_for_staff(
                        std::mem::take(&mut entry.staff),
                        Some(&mods::title(&entry.record)),
                    );
                }
                contents_sheets.push((*member, sheet));
            }
            Err(finding) => draft.findings.push(finding),
        }
    }

    contents_sheets
}

fn generated_type(draft: &RawDraft) -> &'static str {
    let genre = draft
        .description
        .record
        .children("genre")
        .chain(draft.description.record.find("physicalDescription/form"))
        .map(Element::text)
        .collect::<String>()
        .to_lowercase();
    match draft.content.files.iter().find(|member| member.kind == Kind::Recording) {
        Some(recording) if media::mime_by_name(&recording.path).starts_with("video/") => {
            "moving image"
        }
        Some(_) => "sound recording",
        None => {
            GENRES.iter().find(|(word, _)| genre.contains(word)).map_or("text", |(_, kind)| kind)
        }
    }
}

/// The collections that a record names by a code.
fn memberships(record: &Element) -> Vec<Collection> {
    let mut codes = conventions::collection_codes(record);
    codes.sort();
    codes.dedup();
    codes
        .into_iter()
        .filter(|code| !code.is_empty())
        .map(|code| Collection { id: ascii_slug(&code), title: code, parent: None })
        .collect()
}

/// Adds the collections that a record names as its hosts, unless it is in one of that title
/// already. Returns the first one's id. A production is a host too, but is an entity of its own.
fn add_hosts(record: &Element, collections: &mut Vec<Collection>) -> Option<String> {
    let is_host = |item: &&Element| {
        item.get("type") == Some("host")
            && !item.is_shown_as(Show::Nested)
            && !conventions::is_entity_host(item)
    };
    let mut first = None;
    for host in record.children("relatedItem").filter(is_host) {
        let (title, parent) = (mods::title(host), add_hosts(host, collections));
        if title.is_empty() || is_web_address(&title) {
            continue;
        }
        let name = host_name(&title);
        let id = parent.as_ref().map_or(name.clone(), |parent| format!("{parent}.{name}"));
        let known = collections
            .iter()
            .find(|known| known.id == id || folded(&known.title) == folded(&title));
        first = first.or(Some(known.map_or(&id, |known| &known.id).clone()));
        if known.is_none() {
            collections.push(Collection { id, title, parent });
        }
    }
    first
}

/// What a collection that is known only by its title has in its id.
pub fn host_name(title: &str) -> String {
    ascii_slug(&title[..title.floor_char_boundary(120)]).to_lowercase()
}

fn path_below(source: &Path, root: &Path) -> Option<String> {
    let whole = source.canonicalize().ok()?;
    let below = source.strip_prefix(root).or_else(|_| whole.strip_prefix(root)).ok()?.to_str()?;
    Some(if source.is_file() { names::stem(below) } else { below }.to_owned())
        .filter(|below| !below.is_empty())
}
