//! An object's METS in other institutions' profiles, with the URLs of a site.

use super::Urls;
use crate::access::ObjectView;
use crate::mets::{dfg, lc};
use crate::object::{Element, File, Page};
use crate::store::Site;

/// The DFG-Viewer asks for pictures about this wide.
const VIEWER_SIDE: u32 = 3000;

struct Addresses<'a> {
    object: &'a ObjectView,
    urls: Urls<'a>,
    /// The longest side that a picture may have.
    side: Option<u32>,
}

impl lc::Addresses for Addresses<'_> {
    fn file(&self, file: &File) -> String {
        self.urls.file(&self.object.id, &file.path)
    }

    fn picture(&self, page: &Page) -> String {
        let fitting = |side| {
            super::image_service(self.object, page)
                .levels()
                .find(|size| size.width.max(size.height) <= side)
        };
        self.urls.picture(&self.object.id, &page.name, self.side.and_then(fitting))
    }
}

/// None for an object with no page and no recording.
pub fn lc(object: &ObjectView, urls: Urls<'_>) -> Option<Element> {
    lc::write(object, &Addresses { object, urls, side: None })
}

/// None for an object with no page and no recording.
pub fn dfg(object: &ObjectView, site: &Site, urls: Urls<'_>) -> Option<Element> {
    let website = site.website.as_ref().map_or_else(|| urls.home(), |address| address.0.clone());
    dfg::write(
        object,
        &dfg::Setting {
            owner: &super::feed::institution(&object.record, &object.providers, site)
                .unwrap_or(site.name().to_owned()),
            logo: &site
                .logo
                .as_ref()
                .map_or_else(|| urls.asset("icon.svg"), |name| urls.logo(name)),
            contact: &site
                .admin_email
                .as_ref()
                .map_or(website.clone(), |address| format!("mailto:{}", address.0)),
            website: &website,
            reference: &urls.object(&object.id),
            addresses: &Addresses { object, urls, side: Some(VIEWER_SIDE) },
            thumbnail: &|page| {
                urls.picture(&object.id, &page.name, Some(super::thumbnail_size(object, page)))
            },
        },
    )
}
