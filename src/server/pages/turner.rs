//! The page turner on an object's page: the page that is shown, and the thumbnails of all.

use askama::Template;
use recto_iiif::image::Dimensions;

use super::Link;
use crate::access::ObjectView;
use crate::describe::values::display;
use crate::object::{PageIdx, PerPage, Size};
use crate::publish::{self, Urls};

/// The longest side of the plain image that is shown where there is no deep zoom.
const MAX_PLAIN_SIDE: u32 = 2400;

/// The page turner, with all of an object's pages.
#[derive(Template)]
#[template(path = "turner.html")]
pub struct PageTurner {
    pages: PerPage<TurnerPage>,
    /// The page that is shown first.
    current: PageIdx,
    /// The x, y, width and height of each box that marks a search's hit on that page.
    hit_boxes: Vec<[u32; 4]>,
    is_right_to_left: bool,
    /// The IIIF behavior that says whether pages are shown in pairs, or empty if the record has
    /// none.
    behavior: &'static str,
}

/// A page, with all that the script needs to show it.
struct TurnerPage {
    /// The URL that opens the object at this page.
    url: String,
    label: String,
    /// The base URI of its image service.
    service: String,
    /// The URL of its thumbnail.
    thumbnail: String,
    /// The URL of the whole image that is shown where there is no deep zoom.
    plain: String,
    /// The size of the largest image that may be seen.
    image: Dimensions,
    /// The size of its canvas, in whose pixels the boxes of hits are given.
    canvas: Size,
    /// Its IIIF behavior, if it is a foldout or a spread.
    behavior: Option<&'static str>,
    /// The link to its master, if that may be downloaded.
    master: Option<Link>,
}

impl PageTurner {
    /// Makes the page turner of an object, open at the `current` page.
    pub fn new(
        object: &ObjectView,
        current: PageIdx,
        hit_boxes: Vec<[u32; 4]>,
        urls: Urls<'_>,
    ) -> Self {
        Self {
            pages: object.pages.keys().map(|page| TurnerPage::new(object, page, urls)).collect(),
            current,
            hit_boxes,
            is_right_to_left: display::direction(&object.record) == Some("right-to-left"),
            behavior: display::behavior(&object.record).unwrap_or_default(),
        }
    }

    /// Returns the link to the master of the page that is shown, if that may be downloaded.
    pub(super) fn master(&self) -> Option<&Link> {
        self.pages[self.current].master.as_ref()
    }

    /// Returns the page before the one that is shown.
    fn previous(&self) -> Option<&TurnerPage> {
        self.pages.get(PageIdx(self.current.0.checked_sub(1)?))
    }

    /// Returns the page after the one that is shown.
    fn next(&self) -> Option<&TurnerPage> {
        self.pages.get(PageIdx(self.current.0 + 1))
    }
}

impl TurnerPage {
    fn new(object: &ObjectView, index: PageIdx, urls: Urls<'_>) -> Self {
        let id = &object.id;
        let page = &object.pages[index];

        let plain_size = publish::image_service(object, page)
            .levels()
            .find(|level| level.width.max(level.height) <= MAX_PLAIN_SIDE);
        let master = &object.files[page.master];

        Self {
            url: urls.page(id, index),
            label: object.page_label(index),
            service: urls.image(id, Some(page.name.as_str())),
            thumbnail: urls.jpeg(id, &page.name, Some(publish::thumbnail_size(object, page))),
            plain: urls.jpeg(id, &page.name, plain_size),
            image: publish::image_size(object, page),
            canvas: object.canvas_size(page),
            behavior: page.behavior.behavior(),
            master: if master.public { Some(Link::download(object, master, urls)) } else { None },
        }
    }
}
