//! The site as files for any web server: pages, documents, and images at level 0.

use std::io;

use percent_encoding::percent_decode_str;
use recto_iiif::image::Dimensions;

use super::{Export, Folder, Tally};
use crate::catalog::{CachedObject, Snapshot};
use crate::finding::Finding;
use crate::media::pyramid::TILE;
use crate::object::Page;
use crate::publish::{self, BaseUrl, Document, Medium, Urls, discovery};
use crate::server::pages::assets;
use crate::server::{self, Offline};

struct Writer<'a> {
    export: &'a Export,
    folder: &'a Folder,
    server: Offline,
    urls: Urls<'a>,
}

pub fn write(export: &Export, folder: &Folder, base: BaseUrl) -> Result<Tally, Finding> {
    let (base, store, unwritable) =
        (base.of_files(), &export.catalog.store, |error| super::unwritable(folder.root(), &error));
    let server = Offline::new(
        store.clone(),
        server::Options { base_url: Some(base.clone()), ..server::Options::default() },
    )
    .map_err(unwritable)?;
    let shelf = server.shelf().map_err(|error| store.unusable(&error))?;
    let writer = Writer { export, folder, server, urls: base.urls() };
    let (_, tally) = export.each(|entry| writer.object(entry).map(Some))?;
    writer.lists(&shelf).and_then(|()| writer.fittings(&shelf)).map_err(unwritable)?;
    Ok(tally)
}

impl Writer<'_> {
    /// Where a file server looks for what is at `url`.
    fn path(&self, url: &str) -> String {
        let path = url
            .strip_prefix(&self.urls.home())
            .unwrap_or(url)
            .split('?')
            .next()
            .unwrap_or_default();
        format!(
            "{}{}",
            percent_decode_str(path).decode_utf8_lossy(),
            if path.is_empty() || path.ends_with('/') { "index.html" } else { "" }
        )
    }

    /// Writes the server's answer to `asked` at `url`. False where it has none.
    fn save_as(&self, asked: &str, url: &str) -> io::Result<bool> {
        self.server
            .get(asked)?
            .map_or(Ok(false), |bytes| self.folder.write(&self.path(url), bytes).map(|()| true))
    }

    fn save(&self, url: &str) -> io::Result<()> {
        self.save_as(url, url).map(drop)
    }

    fn save_part(&self, url: &str, number: usize) -> io::Result<bool> {
        self.save_as(&format!("{url}?page={number}"), &self.urls.numbered(url, number))
    }

    fn object(&self, entry: &CachedObject) -> io::Result<()> {
        let (object, id, urls) = (&entry.object, &entry.object.id, self.urls);
        object.pictures().try_for_each(|page| self.image(entry, page))?;
        for file in object.files.iter().filter(|file| file.public) {
            self.export.catalog.copy(
                entry,
                file,
                &[],
                &mut self.folder.create(&self.path(&urls.file(id, &file.path)))?,
            )?;
        }
        for page in object.pages.iter().filter(|page| page.alto.is_some()) {
            self.save(&urls.annotations(id, &page.name))?;
        }
        Document::ALL
            .into_iter()
            .try_for_each(|(document, ..)| self.save(&urls.document(id, document)))?;
        if !object.tracks.is_empty() && !object.pages.is_empty() {
            self.save(&urls.of_medium(Some(Medium::Pages)).document(id, Document::Manifest))?;
        }
        for track in object.tracks.keys() {
            self.save_as(
                &format!("{}?track={}", urls.object(id), track.number()),
                &urls.track(id, track),
            )?;
        }
        self.save(&urls.object(id))
    }

    fn image(&self, entry: &CachedObject, page: &Page) -> io::Result<()> {
        let (service, whole) =
            (publish::image_service(&entry.object, page), publish::image_size(&entry.object, page));
        let id = self.urls.image(&entry.object.id, Some(page.name.as_str()));
        let (folder, spelt) =
            (self.path(&id), |size: Dimensions| format!("{},{}", size.width, size.height));
        let save = |region: &str, sizes: &[&str]| {
            let bytes = self.export.catalog.jpeg(entry, page, region, sizes[0])?;
            sizes.iter().try_for_each(|size| {
                self.folder.write(&format!("{folder}/{region}/{size}/0/default.jpg"), &bytes)
            })
        };
        let largest = service.max_size();
        save("full", &["max", &spelt(largest)])?;
        for (level, size) in service.levels().enumerate() {
            if size.width < largest.width || size.height < largest.height {
                save("full", &[&spelt(size)])?;
            }
            let (factor, span) = (1 << level, TILE << level);
            for (x, y) in (0..whole.height)
                .step_by(span as usize)
                .flat_map(|y| (0..whole.width).step_by(span as usize).map(move |x| (x, y)))
            {
                let (width, height) = (span.min(whole.width - x), span.min(whole.height - y));
                save(
                    &format!("{x},{y},{width},{height}"),
                    &[&spelt(Dimensions::new(width.div_ceil(factor), height.div_ceil(factor)))],
                )?;
            }
        }
        self.folder
            .write(&format!("{folder}/info.json"), serde_json::to_vec(&service.static_info(&id))?)
    }

    fn lists(&self, shelf: &Snapshot) -> io::Result<()> {
        let collections = shelf
            .collections()
            .map(|node| (Some(node.collection.id.as_str()), shelf.below(node).len()));
        for (id, objects) in collections.chain([(None, shelf.listings().len())]) {
            let (page, document) = (
                id.map_or_else(|| self.urls.home(), |id| self.urls.collection(id)),
                self.urls.collection_document(id),
            );
            (1..=objects.div_ceil(server::PER_PAGE).max(1))
                .try_for_each(|number| self.save_part(&page, number).map(drop))?;
            self.save(&document)?;
            let mut section = 1;
            while self.save_part(&document, section)? {
                section += 1;
            }
        }
        Ok(())
    }

    fn fittings(&self, shelf: &Snapshot) -> io::Result<()> {
        assets::ASSETS.iter().try_for_each(|(name, _)| self.save(&self.urls.asset(name)))?;
        if let Some(logo) = &self.export.site.logo {
            self.save_as(&self.urls.own("logo"), &self.urls.logo(logo))?;
        }
        let (sitemap, parts) = (self.urls.own("sitemap.xml"), discovery::sitemap_parts(shelf));
        (1..=parts)
            .filter(|_| parts > 1)
            .try_for_each(|part| self.save_part(&sitemap, part).map(drop))?;
        self.save(&sitemap)
    }
}
