//! Exports the whole site as files that any web server can serve.
//!
//! Pages and documents are the answers of Recto's own server, which is asked without a network.
//! Images are written for level 0 of the IIIF Image API: a file for each size and each tile.

use std::io;

use percent_encoding::percent_decode_str;
use recto_iiif::image::Dimensions;

use super::{Export, Folder, Tally};
use crate::catalog::{CachedObject, Snapshot};
use crate::finding::Finding;
use crate::media::pyramid::TILE_SIZE;
use crate::object::Page;
use crate::publish::{self, BaseUrl, Document, Medium, Urls, discovery};
use crate::server::pages::assets;
use crate::server::{self, Offline};

/// Writes the files of a static site.
struct SiteWriter<'a> {
    export: &'a Export,
    folder: &'a Folder,
    server: Offline,
    urls: Urls<'a>,
}

/// Writes the files of one page's image service.
struct ImageWriter<'a> {
    site: &'a SiteWriter<'a>,
    cached: &'a CachedObject,
    page: &'a Page,

    /// The folder that stands for the service's URL.
    service_path: String,
}

/// Writes the site into a folder, which is then to be served at `base`.
pub fn write(export: &Export, folder: &Folder, base: BaseUrl) -> Result<Tally, Finding> {
    let unwritable = |error| super::unwritable(folder.root(), &error);
    let store = &export.catalog.store;
    let base = base.into_static();

    let options = server::Options { base_url: Some(base.clone()), ..server::Options::default() };
    let server = Offline::new(store.clone(), options).map_err(unwritable)?;
    let snapshot = server.snapshot().map_err(|error| store.unusable(&error))?;
    let writer = SiteWriter { export, folder, server, urls: base.urls() };

    let (_, tally) = export.map_views(|cached| writer.write_object(cached).map(Some))?;
    writer.write_collections(&snapshot).map_err(unwritable)?;
    writer.write_assets().map_err(unwritable)?;
    writer.write_sitemap(&snapshot).map_err(unwritable)?;

    Ok(tally)
}

impl SiteWriter<'_> {
    /// Writes all that belongs to one object: its images, public files, documents and web pages.
    fn write_object(&self, cached: &CachedObject) -> io::Result<()> {
        let object = &cached.object;
        let id = &object.id;
        let urls = self.urls;

        for page in object.images() {
            self.write_image_service(cached, page)?;
        }

        for file in object.files.iter().filter(|file| file.public) {
            let mut output = self.folder.create(&self.file_path(&urls.file(id, &file.path)))?;
            self.export.catalog.copy_file(cached, file, &[], &mut output)?;
        }

        for page in object.pages.iter().filter(|page| page.alto.is_some()) {
            self.save(&urls.annotations(id, &page.name))?;
        }

        for (document, ..) in Document::ALL {
            self.save(&urls.document(id, document))?;
        }

        // An object with both tracks and pages also has a manifest of its pages alone.
        if !object.tracks.is_empty() && !object.pages.is_empty() {
            self.save(&urls.with_medium(Some(Medium::Pages)).document(id, Document::Manifest))?;
        }

        for track in object.tracks.keys() {
            let request = format!("{}?track={}", urls.object(id), track.number());
            self.save_as(&request, &urls.track(id, track))?;
        }

        self.save(&urls.object(id))
    }

    /// Writes a page whole at each of its sizes, the tiles of each size, and `info.json`.
    fn write_image_service(&self, cached: &CachedObject, page: &Page) -> io::Result<()> {
        let service = publish::image_service(&cached.object, page);
        let service_url = self.urls.image(&cached.object.id, Some(page.name.as_str()));
        let images =
            ImageWriter { site: self, cached, page, service_path: self.file_path(&service_url) };

        // IIIF viewers ask for the largest image in either of two ways.
        let largest = service.max_size();
        images.write("full", &["max", &size_parameter(largest)])?;

        for (level, size) in service.levels().enumerate() {
            if size.width < largest.width || size.height < largest.height {
                images.write("full", &[&size_parameter(size)])?;
            }
            images.write_tiles(level)?;
        }

        let info = serde_json::to_vec(&service.static_info(&service_url))?;
        self.folder.write(&format!("{}/info.json", images.service_path), info)
    }

    /// Writes the lists of each collection, and then those of the whole site.
    fn write_collections(&self, snapshot: &Snapshot) -> io::Result<()> {
        for node in snapshot.collections() {
            self.write_collection(
                Some(node.collection.id.as_str()),
                snapshot.all_objects(node).len(),
            )?;
        }

        self.write_collection(None, snapshot.listings().len())
    }

    /// Writes the web pages that list a collection's objects, and its IIIF collection. With no
    /// `id`, the collection is the whole site.
    fn write_collection(&self, id: Option<&str>, object_count: usize) -> io::Result<()> {
        let page_url = id.map_or_else(|| self.urls.home(), |id| self.urls.collection(id));
        let page_count = object_count.div_ceil(server::PER_PAGE).max(1);
        for number in 1..=page_count {
            self.save_numbered(&page_url, number)?;
        }

        let document_url = self.urls.collection_document(id);
        self.save(&document_url)?;

        // A large IIIF collection comes in sections, which end where the server has no more.
        for number in 1.. {
            let exists = self.save_numbered(&document_url, number)?;
            if !exists {
                break;
            }
        }

        Ok(())
    }

    /// Writes the files that all web pages share: styles, scripts and the logo.
    fn write_assets(&self) -> io::Result<()> {
        for (name, _) in assets::ASSETS {
            self.save(&self.urls.asset(name))?;
        }

        if let Some(logo) = &self.export.site.logo {
            self.save_as(&self.urls.site_path("logo"), &self.urls.logo(logo))?;
        }

        Ok(())
    }

    /// Writes the sitemap, and its parts if it has more than one.
    fn write_sitemap(&self, snapshot: &Snapshot) -> io::Result<()> {
        let url = self.urls.site_path("sitemap.xml");
        let part_count = discovery::sitemap_parts(snapshot);

        if part_count > 1 {
            for number in 1..=part_count {
                self.save_numbered(&url, number)?;
            }
        }

        self.save(&url)
    }

    /// Saves the server's answer for a URL as the file for that URL, if it has an answer.
    fn save(&self, url: &str) -> io::Result<()> {
        self.save_as(url, url)?;

        Ok(())
    }

    /// Saves one page of a list, counted from 1. Returns whether the list has such a page.
    ///
    /// A file server ignores `?page=2`, so each page has a URL of its own in the static site.
    fn save_numbered(&self, url: &str, number: usize) -> io::Result<bool> {
        self.save_as(&format!("{url}?page={number}"), &self.urls.numbered(url, number))
    }

    /// Saves the server's answer for `request_url` as the file for `static_url`. Returns whether
    /// the server had an answer.
    fn save_as(&self, request_url: &str, static_url: &str) -> io::Result<bool> {
        let Some(bytes) = self.server.get(request_url)? else { return Ok(false) };

        self.folder.write(&self.file_path(static_url), bytes)?;
        Ok(true)
    }

    /// Returns the path below the site's folder at which a file server looks for a URL.
    fn file_path(&self, url: &str) -> String {
        let relative_url = url.strip_prefix(&self.urls.home()).unwrap_or(url);
        let encoded_path = relative_url.split('?').next().unwrap_or_default();

        let mut path = percent_decode_str(encoded_path).decode_utf8_lossy().into_owned();
        if encoded_path.is_empty() || encoded_path.ends_with('/') {
            path.push_str("index.html");
        }

        path
    }
}

impl ImageWriter<'_> {
    /// Writes the tiles of the image after it is halved `level` times.
    fn write_tiles(&self, level: usize) -> io::Result<()> {
        let full_size = publish::image_size(&self.cached.object, self.page);
        let scale_factor = 1 << level;

        // How many pixels of the full image a tile covers each way, except at the edges.
        let region_side = TILE_SIZE << level;

        for y in (0..full_size.height).step_by(region_side as usize) {
            for x in (0..full_size.width).step_by(region_side as usize) {
                let width = region_side.min(full_size.width - x);
                let height = region_side.min(full_size.height - y);
                let tile_size =
                    Dimensions::new(width.div_ceil(scale_factor), height.div_ceil(scale_factor));

                self.write(&format!("{x},{y},{width},{height}"), &[&size_parameter(tile_size)])?;
            }
        }

        Ok(())
    }

    /// Renders a region once, and writes it under each of the `size_spellings`, which must all mean
    /// the same size.
    fn write(&self, region: &str, size_spellings: &[&str]) -> io::Result<()> {
        let catalog = &self.site.export.catalog;
        let jpeg = catalog.jpeg(self.cached, self.page, region, size_spellings[0])?;

        for size in size_spellings {
            let path = format!("{}/{region}/{size}/0/default.jpg", self.service_path);
            self.site.folder.write(&path, &jpeg)?;
        }

        Ok(())
    }
}

/// Returns a size as an Image API URL has it, such as `512,384`.
fn size_parameter(size: Dimensions) -> String {
    format!("{},{}", size.width, size.height)
}
