//! An object's METS in other institutions' profiles, with the URLs of a site.

use super::{Urls, feed, image_service, thumbnail_size};
use crate::access::ObjectView;
use crate::mets::{dfg, lc};
use crate::object::{Element, File, Page};
use crate::store::Site;

/// The longest side of an image for the DFG-Viewer, which asks for about this many pixels.
const DFG_VIEWER_SIDE: u32 = 3000;

/// Returns an object's METS in a Library of Congress profile, or `None` if it has no page or track.
pub fn lc(object: &ObjectView, urls: Urls<'_>) -> Option<Element> {
    lc::write(object, &FileUrls { object, urls, max_side: None })
}

/// Returns an object's METS for the DFG-Viewer, or `None` if it has no page or track.
pub fn dfg(object: &ObjectView, site: &Site, urls: Urls<'_>) -> Option<Element> {
    let owner = feed::institution(&object.record, &object.providers, site)
        .unwrap_or_else(|| site.name().to_owned());
    let logo = site.logo.as_ref().map_or_else(|| urls.asset("icon.svg"), |name| urls.logo(name));
    let website = site.website.as_ref().map_or_else(|| urls.home(), |address| address.0.clone());
    let contact = match &site.admin_email {
        Some(address) => format!("mailto:{}", address.0),
        None => website.clone(),
    };

    dfg::write(
        object,
        &dfg::DfgOptions {
            owner: &owner,
            logo: &logo,
            contact: &contact,
            website: &website,
            reference: &urls.object(&object.id),
            addresses: &FileUrls { object, urls, max_side: Some(DFG_VIEWER_SIDE) },
            thumbnail: &|page| {
                urls.jpeg(&object.id, &page.name, Some(thumbnail_size(object, page)))
            },
        },
    )
}

/// Gives a METS writer the URLs of one object's files and images.
struct FileUrls<'a> {
    object: &'a ObjectView,
    urls: Urls<'a>,
    /// The longest side that an image may have, in pixels.
    max_side: Option<u32>,
}

impl lc::Addresses for FileUrls<'_> {
    fn file(&self, file: &File) -> String {
        self.urls.file(&self.object.id, &file.path)
    }

    /// Returns the URL of the page's largest level that is within the limit.
    fn picture(&self, page: &Page) -> String {
        let size = self.max_side.and_then(|max_side| {
            let service = image_service(self.object, page);
            service.levels().find(|size| size.width.max(size.height) <= max_side)
        });

        self.urls.jpeg(&self.object.id, &page.name, size)
    }
}
