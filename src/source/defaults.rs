//! Gives a draft what its description leaves to its place, its settings and its files.

use std::path::Path;

use super::draft::{Draft, DraftPart};
use super::files::Purpose;
use super::names;
use super::tree::Kind;
use crate::describe::profile::{Profile, conventions};
use crate::describe::values::resource_type::ResourceType;
use crate::describe::values::{access, display, folded, is_web_address};
use crate::describe::{DescriptionReader, Entry, mods};
use crate::finding::{Code, Finding};
use crate::media;
use crate::object::{Access, Collection, Element, Level, Providers, Show, ascii_slug};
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

/// `sheet` is one that could have had a row for the draft, and has none.
pub fn complete(
    draft: &mut Draft,
    settings: &Settings,
    reader: &DescriptionReader,
    sheet: Option<&Path>,
) {
    let by_path = (settings.id_from == Some(IdFrom::Path))
        .then(|| path_below(&draft.source, &settings.id_root))
        .flatten();
    let name = by_path.as_ref().or(draft.identifier.as_ref()).unwrap_or(&draft.title);
    draft.name = draft
        .stated_id
        .clone()
        .unwrap_or_else(|| format!("{}{name}", settings.id_prefix.as_deref().unwrap_or_default()));
    draft.is_whole_folder = draft.members.iter().all(|member| member.path != draft.source);
    draft.holders = Providers {
        institution: settings.institution.clone(),
        intermediate_provider: settings.intermediate_provider.clone(),
    };
    let is_described = draft.place.is_some() || !draft.record.nodes.is_empty();
    draft.is_described = is_described;
    draft.withhold = settings.withhold.clone();
    if !is_described && !reader.defaults.is_empty() {
        let mut entry = Entry::new(draft.source.as_path().into());
        reader.complete(&mut entry, &reader.profile.clone().unwrap_or_else(Profile::general));
        draft.findings.append(&mut entry.findings);
        draft.keep_for_staff(entry.staff, None);
        draft.record = entry.record;
    }
    if mods::main_title(&draft.record).is_none() {
        draft
            .record
            .nodes
            .insert(0, crate::object::Node::Element(mods::stand_in_title(&draft.title)));
    }
    if !is_described && !draft.findings.iter().any(Finding::is_error) {
        let (code, lacks) = sheet
            .map_or((Code::NoDescription, "The object has no description".to_owned()), |sheet| {
                (Code::FileWithoutRow, format!("No row of {} names it", sheet.display()))
            });
        let message = format!("{lacks}, so it is called \"{}\".", mods::title(&draft.record));
        draft.findings.push(
            Finding::warning(code, &draft.source, message)
                .with_fix("Give it a row in a sheet, or a mods.xml."),
        );
    }
    if draft.profile.as_ref().is_some_and(|profile| profile.generate_type)
        && draft.record.find("typeOfResource").is_none()
    {
        let kind = ResourceType::parse(generated_type(draft)).map(mods::resource_type);
        draft.record.nodes.extend(kind.map(crate::object::Node::Element));
    }
    let memberships = memberships(&draft.record);
    draft.collections.extend(memberships);
    add_hosts(&draft.record, &mut draft.collections);
    read_contents(draft, reader);
    for (value, known) in display::unknown(&draft.record) {
        let place = draft.place.clone().unwrap_or(draft.source.as_path().into());
        let finding = Finding::warning(
            Code::ValueUnlisted,
            place,
            format!("\"{value}\" is no way to lay out pages."),
        );
        draft.findings.push(finding.with_fix(format!("Write one of {known}.")));
    }
    settle_access(draft, settings.access.unwrap_or_default());
}

/// The strictest access that the descriptions of a draft and of its parts state, or else `default`.
/// The error is a value that is not understood.
pub fn stated_access(draft: &Draft, default: Level) -> Result<Access, String> {
    let rows =
        draft.contents.iter().flat_map(|(_, sheet)| &sheet.rows).map(|row| &row.entry.record);
    let parts = draft.parts.iter().flat_map(DraftPart::all).flat_map(|part| &part.record);
    let records =
        [&draft.record].into_iter().chain(parts.chain(rows).flat_map(Element::descendants));

    access::of(&mods::empty().with_children(records.flat_map(access::conditions).cloned()), default)
}

/// A value that is not understood is an error, and counts as private until it is mended.
fn settle_access(draft: &mut Draft, default: Level) {
    let is_reported = draft.findings.iter().any(|finding| finding.code == Code::AccessUnknown);
    let stated = stated_access(draft, default);

    if let Err(value) = &stated
        && !is_reported
    {
        let place = draft.place.clone().unwrap_or(draft.source.as_path().into());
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
    draft.access = access.with_limits_of(draft.least_access);
}

/// A folder has one contents sheet. Any other there is the same one, saved in another format.
fn read_contents(draft: &mut Draft, reader: &DescriptionReader) {
    let sheets =
        draft.members.iter().enumerate().filter(|(_, member)| {
            member.kind == Kind::Contents && member.purpose == Purpose::Content
        });
    let sheets: Vec<_> = sheets.map(|(index, member)| (index, member.path.clone())).collect();
    let reader = DescriptionReader {
        profile: draft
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
                    draft.keep_for_staff(
                        std::mem::take(&mut entry.staff),
                        Some(&mods::title(&entry.record)),
                    );
                }
                draft.contents.push((*member, sheet));
            }
            Err(finding) => draft.findings.push(finding),
        }
    }
}

fn generated_type(draft: &Draft) -> &'static str {
    let genre = draft
        .record
        .children("genre")
        .chain(draft.record.find("physicalDescription/form"))
        .map(Element::text)
        .collect::<String>()
        .to_lowercase();
    match draft.members.iter().find(|member| member.kind == Kind::Recording) {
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
