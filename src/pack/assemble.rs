//! Puts the object together from its plan, from what the work made, and from the package that it
//! replaces.

use std::collections::{HashMap, HashSet};

use jiff::Timestamp;

use super::plan::Plan;
use super::previous;
use crate::finding::count;
use crate::object::{
    Checksum, Event, File, FileGroup, ImageFacts, Object, ObjectId, PackagePath, Page, PageName,
};

const AGENT: &str = concat!("Recto ", env!("CARGO_PKG_VERSION"));

/// A pyramid that has been written.
pub struct Made {
    pub facts: ImageFacts,
    pub size: u64,
    pub sha256: Checksum,
}

/// Where a page's pyramid is until the page has its name. No name starts with a dot.
pub fn draft_pyramid(page: usize) -> PackagePath {
    PackagePath::service(&format!(".{page}"))
}

/// `checksums` go with the plan's files, and `pyramids` with its pages. If nothing differs from
/// `before`, the result equals it.
pub fn object(
    id: &ObjectId,
    plan: &Plan,
    checksums: &[Checksum],
    pyramids: &[&Made],
    before: Option<&Object>,
    now: Timestamp,
) -> Object {
    let names = page_names(plan, checksums, before);
    let group_ids: HashMap<usize, String> = plan
        .pictures
        .iter()
        .zip(&names)
        .map(|(page, name)| (page.file, name.without_frame().to_string()))
        .collect();
    let copies = plan.files.iter().zip(checksums).map(|(source, sha256)| File {
        path: source.target.clone(),
        group: source.what.group,
        mime: source.mime.clone(),
        size: source.size,
        sha256: *sha256,
        public: source.what.public,
        version_of: source.what.master.and_then(|master| group_ids.get(&master).cloned()),
        images: source
            .what
            .picture
            .as_ref()
            .map_or_else(Vec::new, |picture| picture.images().to_vec()),
    });
    let services = pyramids.iter().zip(&names).map(|(made, name)| File {
        path: PackagePath::service(name.as_str()),
        group: FileGroup::Service,
        mime: "image/tiff".to_owned(),
        size: made.size,
        sha256: made.sha256,
        public: true,
        version_of: Some(name.without_frame().to_string()),
        images: vec![made.facts.clone()],
    });
    let mut files: Vec<(usize, File)> = copies.chain(services).enumerate().collect();
    files.sort_by_key(|(_, file)| file.group);
    let places: HashMap<usize, usize> =
        files.iter().enumerate().map(|(place, (index, _))| (*index, place)).collect();
    let mut texts: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, source) in
        plan.files.iter().enumerate().filter(|(_, source)| source.what.group == FileGroup::Text)
    {
        texts.entry(source.what.master).or_default().push(places[&index]);
    }
    let pages = plan.pictures.iter().zip(names).enumerate().map(|(index, (page, name))| Page {
        name,
        label: None,
        master: places[&page.file],
        service: places[&(plan.files.len() + index)],
        text: texts.remove(&Some(page.file)).unwrap_or_default(),
    });
    let mut pages: Vec<Page> = pages.collect();
    let preview = plan.preview.map(|picture| pages[picture].clone());
    pages.truncate(plan.pages);
    let mut object = Object {
        id: id.clone(),
        record: plan.record.clone(),
        staff_record: plan.staff_record.clone(),
        // An object that is packed alone stays in the collections that it was in.
        collections: before
            .filter(|_| plan.collections.is_empty())
            .map_or(&plan.collections, |before| &before.collections)
            .clone(),
        pages,
        preview,
        access: plan.access,
        profile: plan.profile.as_ref().map(|profile| profile.name.clone()),
        files: files.into_iter().map(|(_, file)| file).collect(),
        parts: plan.parts.clone(),
        created: before.map_or(now, |before| before.created),
        modified: before.map_or(now, |before| before.modified),
        events: before.map_or_else(Vec::new, |before| before.events.clone()),
    };
    if before != Some(&object) {
        let events = events(&object, before, checksums);
        object.modified = now;
        object.events.extend(events.into_iter().map(|(kind, detail)| Event {
            kind: kind.to_owned(),
            time: now,
            detail,
            agent: AGENT.to_owned(),
        }));
    }
    object
}

/// A master keeps the name that it has in the package, even where its file has been renamed.
fn page_names(plan: &Plan, checksums: &[Checksum], before: Option<&Object>) -> Vec<PageName> {
    let masters: Vec<usize> =
        plan.pictures.iter().filter(|page| page.frame == 0).map(|page| page.file).collect();
    let old: Vec<(&File, PageName)> = before
        .iter()
        .flat_map(|before| {
            before
                .pages
                .iter()
                .chain(&before.preview)
                .map(|page| (&before.files[page.master], page.name.without_frame()))
        })
        .collect();
    let (mut chosen, mut taken) = (HashMap::new(), HashSet::new());
    let mut claim = |master: usize, name: &PageName| {
        let is_free = !chosen.contains_key(&master) && taken.insert(name.as_str().to_lowercase());
        is_free.then(|| chosen.insert(master, name.clone())).is_some()
    };
    for (by_content, by_path) in [(true, true), (true, false), (false, true)] {
        let key = |sha256: Checksum, path| (by_content.then_some(sha256), by_path.then_some(path));
        let mut known: HashMap<_, Vec<&PageName>> = HashMap::new();
        for (file, name) in &old {
            known.entry(key(file.sha256, &file.path)).or_default().push(name);
        }
        for &master in &masters {
            known
                .get(&key(checksums[master], &plan.files[master].target))
                .into_iter()
                .flatten()
                .any(|name| claim(master, name));
        }
    }
    let wishes: Vec<_> = plan
        .pictures
        .iter()
        .filter(|page| page.frame == 0)
        .map(|page| (page.file, page.name.without_frame()))
        .collect();
    let mut waiting: Vec<_> =
        wishes.iter().filter(|(master, wish)| !claim(*master, wish)).collect();
    waiting.retain(|(master, _)| !chosen.contains_key(master));
    let mut numbers = HashMap::new();
    for (master, wish) in waiting {
        let numbered = numbers
            .entry(wish)
            .or_insert(2..)
            .map(|number| PageName::clean(&format!("{wish}-{number}")));
        chosen.extend(
            numbered
                .filter(|name| taken.insert(name.as_str().to_lowercase()))
                .take(1)
                .map(|name| (*master, name)),
        );
    }
    let name = |page: &super::plan::PlannedPage| {
        if page.name == page.name.without_frame() {
            chosen[&page.file].clone()
        } else {
            chosen[&page.file].with_frame(page.frame)
        }
    };
    plan.pictures.iter().map(name).collect()
}

/// The kind and detail of each event of this packing.
fn events(
    object: &Object,
    before: Option<&Object>,
    checksums: &[Checksum],
) -> Vec<(&'static str, String)> {
    let Some(before) = before else {
        let pyramids = (!object.pages.is_empty()).then(|| {
            (
                "creation",
                format!(
                    "Made {}, upright and in sRGB or grey.",
                    count(object.pages.len(), "tiled pyramid")
                ),
            )
        });
        let copied = (
            "ingestion",
            format!("Copied {} from the source, byte for byte.", count(checksums.len(), "file")),
        );
        return [
            copied,
            ("message digest calculation", "Calculated the SHA-256 of every file.".to_owned()),
        ]
        .into_iter()
        .chain(pyramids)
        .collect();
    };
    let removed = previous::lost_masters(before, checksums).into_iter().map(|file| {
        (
            "deletion",
            format!("Removed or replaced {}, whose SHA-256 was {}.", file.path, file.sha256),
        )
    });
    let changed = if before.files == object.files {
        ("metadata modification", "Packed again, with the same files.")
    } else {
        ("modification", "Packed again, with other files.")
    };
    removed.chain([(changed.0, changed.1.to_owned())]).collect()
}
