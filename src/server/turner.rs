//! An object's own page. It is whole without scripts, which then turn pages in place and zoom.

use std::collections::HashMap;
use std::sync::Arc;

use askama::Template;
use axum::http::request::Parts;
use axum::response::Response;
use recto_iiif::image::Dimensions;

use super::pages::{Frame, html};
use super::problem::Result;
use super::{App, assets, reply};
use crate::catalog::Entry;
use crate::describe::{self, Field, mods};
use crate::finding::bytes;
use crate::object::{Element, File, Object, Part, Size};
use crate::publish::{self, Document, Urls};

/// The longest side of the picture that is shown where there is no deep zoom.
const PLAIN_SIDE: u32 = 2400;

#[derive(Template)]
#[template(path = "object.html")]
struct Turner<'a> {
    frame: Frame<'a>,
    title: String,
    fields: Vec<Field>,
    /// For an object with no page.
    preview: Option<String>,
    leaves: Vec<Leaf>,
    /// An index into `leaves`.
    current: usize,
    contents: Vec<Branch>,
    downloads: Vec<Link>,
    records: Vec<Link>,
    openseadragon: String,
    integrity: &'static str,
}

/// A page, with all that the script needs to show it.
struct Leaf {
    url: String,
    label: String,
    service: String,
    thumbnail: String,
    plain: String,
    image: Dimensions,
    canvas: Size,
    master: Option<Link>,
}

#[derive(Template)]
#[template(path = "branch.html")]
struct Branch {
    id: String,
    url: String,
    title: String,
    /// The numbers of its pages, with spaces between.
    pages: String,
    first_label: String,
    fields: Vec<Field>,
    branches: Vec<Branch>,
}

struct Link {
    url: String,
    text: String,
}

pub async fn answer(app: &Arc<App>, request: &Parts, entry: Arc<Entry>) -> Result<Response> {
    let (page, part) = (reply::parameter(request, "page"), reply::parameter(request, "part"));
    app.blocking(move |app| {
        let (object, urls) = (&entry.object, app.links());
        let part =
            Part::flatten(&object.parts).into_iter().find(|known| Some(&known.id) == part.as_ref());
        let asked = page
            .and_then(|page| page.trim().parse::<usize>().ok())
            .map(|number| number.saturating_sub(1));
        let records = Document::ALL.into_iter().skip(object.pages.is_empty().into());
        html(&Turner {
            frame: Frame::new(app),
            title: mods::shown_title(&object.record),
            preview: object.preview.as_ref().filter(|_| object.pages.is_empty()).map(|page| {
                urls.picture(&object.id, &page.name, Some(publish::thumbnail_size(object, page)))
            }),
            fields: details(&object.record),
            leaves: (0..object.pages.len()).map(|index| Leaf::new(object, index, urls)).collect(),
            current: asked
                .or(part.and_then(|part| part.pages.first().copied()))
                .unwrap_or(0)
                .min(object.pages.len().saturating_sub(1)),
            contents: branches(object, &object.parts, &mods::constituents(&object.record), urls),
            downloads: publish::downloads(object)
                .map(|file| Link::download(object, file, urls))
                .collect(),
            records: records
                .map(|(document, _, name, _)| Link {
                    url: urls.document(&object.id, document),
                    text: name.to_owned(),
                })
                .collect(),
            openseadragon: assets::openseadragon(urls),
            integrity: assets::INTEGRITY,
        })
    })
    .await
}

impl Leaf {
    fn new(object: &Object, index: usize, urls: Urls<'_>) -> Self {
        let (id, page) = (&object.id, &object.pages[index]);
        let fits = |level: &Dimensions| level.width.max(level.height) <= PLAIN_SIDE;
        Self {
            url: urls.page(id, index),
            label: object.page_label(index),
            service: urls.image(id, Some(page.name.as_str())),
            thumbnail: urls.picture(id, &page.name, Some(publish::thumbnail_size(object, page))),
            plain: urls.picture(
                id,
                &page.name,
                publish::image_service(object, page).levels().find(fits),
            ),
            image: publish::image_size(object, page),
            canvas: object.canvas_size(page),
            master: Some(&object.files[page.master])
                .filter(|master| master.public)
                .map(|master| Link::download(object, master, urls)),
        }
    }
}

impl Link {
    fn download(object: &Object, file: &File, urls: Urls<'_>) -> Self {
        Self {
            url: urls.file(&object.id, &file.path),
            text: format!("{} ({})", file.path.file_name(), bytes(file.size)),
        }
    }
}

fn branches(
    object: &Object,
    parts: &[Part],
    constituents: &HashMap<&str, &Element>,
    urls: Urls<'_>,
) -> Vec<Branch> {
    let branch = |part: &Part| {
        let record = constituents.get(part.id.as_str())?;
        Some(Branch {
            id: part.id.clone(),
            url: urls.part(&object.id, &part.id),
            title: mods::title(record),
            pages: part
                .pages
                .iter()
                .map(|page| (page + 1).to_string())
                .collect::<Vec<_>>()
                .join(" "),
            first_label: part
                .pages
                .first()
                .map(|page| object.page_label(*page))
                .unwrap_or_default(),
            fields: details(record),
            branches: branches(object, &part.parts, constituents, urls),
        })
    };
    parts.iter().filter_map(branch).collect()
}

/// The title stands above them already.
fn details(record: &Element) -> Vec<Field> {
    let title = mods::title(record);
    describe::fields(record)
        .into_iter()
        .filter(|field| field.values.iter().any(|value| value.text != title))
        .collect()
}
