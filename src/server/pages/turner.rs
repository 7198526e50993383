//! What the page-turner on an object's page needs.

use askama::Template;
use recto_iiif::image::Dimensions;

use super::Link;
use crate::describe::values::display;
use crate::object::{Object, PageIdx, Size};
use crate::publish::{self, Urls};

/// The longest side of the picture that is shown where there is no deep zoom.
const PLAIN_SIDE: u32 = 2400;

#[derive(Template)]
#[template(path = "turner.html")]
pub struct Turner {
    leaves: Vec<Leaf>,
    /// An index into `leaves`.
    current: usize,
    /// The hits of a search on that page.
    boxes: Vec<[u32; 4]>,
    is_right_to_left: bool,
    /// What the description says, if anything, of showing pages in pairs.
    behavior: &'static str,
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
    behavior: Option<&'static str>,
    master: Option<Link>,
}

impl Turner {
    pub fn new(object: &Object, current: PageIdx, boxes: Vec<[u32; 4]>, urls: Urls<'_>) -> Self {
        Self {
            leaves: object.pages.keys().map(|index| Leaf::new(object, index, urls)).collect(),
            current: current.0,
            boxes,
            is_right_to_left: display::direction(&object.record) == Some("right-to-left"),
            behavior: display::behavior(&object.record).unwrap_or_default(),
        }
    }

    /// That of the page that is shown.
    pub fn master(&self) -> Option<&Link> {
        self.leaves[self.current].master.as_ref()
    }
}

impl Leaf {
    fn new(object: &Object, index: PageIdx, urls: Urls<'_>) -> Self {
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
            behavior: page.behavior.behavior(),
            master: Some(&object.files[page.master])
                .filter(|master| master.public)
                .map(|master| Link::download(object, master, urls)),
        }
    }
}
