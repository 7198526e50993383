//! An object as a Presentation 3 manifest.

use std::collections::{HashMap, HashSet};

use recto_iiif::presentation::{Entry, Kind, LanguageMap, Resource};

use super::{Document, Urls};
use crate::describe::{self, mods};
use crate::object::{Element, File, Object, Page, Part};

/// None for an object with no page, since a manifest needs a canvas.
pub fn manifest(object: &Object, urls: Urls<'_>, institution: Option<&str>) -> Option<Resource> {
    let (id, record, first) =
        (&object.id, &object.record, object.cover().filter(|_| !object.pages.is_empty())?);
    let mut manifest = Resource::new(Kind::Manifest, urls.document(id, Document::Manifest))
        .with_label(plain(mods::shown_title(record)));
    if let Some(summary) = describe::summary(record) {
        manifest.summary.push_plain(None, &summary);
    }
    manifest.metadata = metadata(record);
    manifest.rights = describe::rights(record).map(|rights| rights.uri);
    let is_credit = |field: &describe::Field| field.label.eq_ignore_ascii_case("credit line");
    let credits = describe::fields(record)
        .into_iter()
        .filter(is_credit)
        .flat_map(|field| field.values)
        .map(|value| value.text);
    let mut value = LanguageMap::default();
    credits
        .chain(institution.map(str::to_owned))
        .for_each(|credit| value.push_plain(None, &credit));
    manifest.required_statement =
        (!value.is_empty()).then(|| Entry { label: english("Credit"), value });
    manifest.behavior.extend((object.pages.len() > 1).then_some("paged"));
    manifest.thumbnail = vec![thumbnail(object, first, urls)];
    manifest.homepage = vec![
        Resource::new(Kind::Text, urls.object(id))
            .with_label(manifest.label.clone())
            .with_format("text/html"),
    ];
    manifest.rendering =
        super::downloads(object).map(|file| download(object, file, urls)).collect();
    manifest.see_also.extend(Document::ALL.into_iter().filter_map(
        |(document, _, label, namespace)| {
            Some(
                Resource::new(Kind::Dataset, urls.document(id, document))
                    .with_label(plain(label))
                    .with_format("application/xml")
                    .with_profile(namespace?),
            )
        },
    ));
    manifest.items = (0..object.pages.len()).map(|index| canvas(object, index, urls)).collect();
    let constituents = mods::constituents(record);
    manifest.structures =
        object.parts.iter().filter_map(|part| range(object, part, &constituents, urls)).collect();
    Some(manifest.into_document())
}

fn metadata(record: &Element) -> Vec<Entry> {
    let entry = |field: describe::Field| {
        let mut value = LanguageMap::default();
        // A viewer shows one language of a map, and would hide the other values.
        let language = field.values[0]
            .language
            .filter(|first| field.values.iter().all(|other| other.language == Some(first)));
        field.values.iter().for_each(|statement| value.push_plain(language, &statement.text));
        Entry { label: english(field.label), value }
    };
    describe::fields(record).into_iter().map(entry).collect()
}

fn canvas(object: &Object, index: usize, urls: Urls<'_>) -> Resource {
    let page = &object.pages[index];
    let (size, largest) = (object.canvas_size(page), super::image_service(object, page).max_size());
    let image = picture(object, page, urls.picture(&object.id, &page.name, None), urls)
        .with_size(largest.width, largest.height);
    let mut canvas = Resource::new(Kind::Canvas, urls.canvas(&object.id, &page.name))
        .with_label(plain(object.page_label(index)));
    canvas.thumbnail = vec![thumbnail(object, page, urls)];
    let master = &object.files[page.master];
    canvas.rendering.extend(
        (master.public && master.images.len() == 1).then(|| download(object, master, urls)),
    );
    canvas.with_size(size.width, size.height).painted_with(image)
}

fn thumbnail(object: &Object, page: &Page, urls: Urls<'_>) -> Resource {
    let size = super::thumbnail_size(object, page);
    picture(object, page, urls.picture(&object.id, &page.name, Some(size)), urls)
        .with_size(size.width, size.height)
}

fn picture(object: &Object, page: &Page, url: String, urls: Urls<'_>) -> Resource {
    let mut image = Resource::new(Kind::Image, url).with_format("image/jpeg");
    image.service = vec![
        Resource::new(Kind::ImageService3, urls.image(&object.id, Some(page.name.as_str())))
            .with_profile("level2"),
    ];
    image
}

fn download(object: &Object, file: &File, urls: Urls<'_>) -> Resource {
    let kind = match file.mime.split_once('/') {
        Some(("image", _)) => Kind::Image,
        Some(("text", _) | (_, "pdf")) => Kind::Text,
        _ => Kind::Dataset,
    };
    Resource::new(kind, urls.file(&object.id, &file.path))
        .with_label(plain(file.path.file_name()))
        .with_format(&file.mime)
}

/// None for a part with no page, since a range needs an item.
fn range(
    object: &Object,
    part: &Part,
    constituents: &HashMap<&str, &Element>,
    urls: Urls<'_>,
) -> Option<Resource> {
    let below: HashSet<usize> =
        part.parts.iter().flat_map(|inner| inner.pages.iter().copied()).collect();
    let own = part.pages.iter().filter(|page| !below.contains(page));
    let mut items: Vec<_> = own
        .map(|page| {
            (*page, Resource::new(Kind::Canvas, urls.canvas(&object.id, &object.pages[*page].name)))
        })
        .collect();
    items.extend(part.parts.iter().filter_map(|inner| {
        Some((*inner.pages.first()?, range(object, inner, constituents, urls)?))
    }));
    items.sort_by_key(|(page, _)| *page);
    let record = constituents.get(part.id.as_str()).filter(|_| !items.is_empty())?;
    let mut range = Resource::new(Kind::Range, urls.range(&object.id, &part.id))
        .with_label(plain(mods::title(record)));
    range.metadata = Some(metadata(record)).filter(|fields| fields.len() > 1).unwrap_or_default();
    range.items = items.into_iter().map(|(_, item)| item).collect();
    Some(range)
}

fn plain(text: impl Into<String>) -> LanguageMap {
    LanguageMap::new(None, text)
}

fn english(text: impl Into<String>) -> LanguageMap {
    LanguageMap::new(Some("en"), text)
}
