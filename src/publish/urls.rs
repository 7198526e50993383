//! How every public URL is written.

use std::str::FromStr;

use percent_encoding::percent_decode_str;
use recto_iiif::Version;
use recto_iiif::image::Dimensions;

use crate::describe::Facet;
use crate::mets::encode_path;
use crate::object::{ObjectId, PackagePath, PageIdx, PageName, Time, TrackIdx};
use crate::xml::ns;

/// The address that the site has in the world, with no slash at its end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BaseUrl {
    text: String,
    is_static: bool,
}

/// Writes URLs below a base, which is whole or only a path.
#[derive(Clone, Copy, Default, Hash)]
pub struct Urls<'a> {
    base: &'a str,
    /// That of the IIIF documents and services.
    pub version: Version,
    /// Where an object has both, the one that its manifest and its search are about.
    pub medium: Option<Medium>,
    /// Whether the site is plain files, where a query changes nothing and nothing can be searched.
    pub is_static: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Medium {
    Tracks,
    Pages,
}

/// The documents that every object has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Document {
    Manifest,
    Record(Record),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Record {
    Mets,
    Mods,
    DublinCore,
    QualifiedDublinCore,
    Vra,
}

impl BaseUrl {
    /// For a request's `Host` header, or the address that the server listens on.
    pub fn of_host(host: &str) -> Option<Self> {
        is_host(host).then(|| Self { text: format!("http://{host}"), is_static: false })
    }

    pub fn urls(&self) -> Urls<'_> {
        Urls { base: &self.text, is_static: self.is_static, ..Urls::default() }
    }

    /// For a site that is plain files.
    pub fn of_files(self) -> Self {
        Self { is_static: true, ..self }
    }

    /// Links between our own pages name no host, so that they work under any.
    pub fn links(&self) -> Urls<'_> {
        Urls { base: self.path(), ..self.urls() }
    }

    /// Without a port.
    pub fn host(&self) -> &str {
        let host = self.text.split('/').nth(2).unwrap_or_default();
        host.rsplit_once(':')
            .filter(|(_, port)| !port.ends_with(']'))
            .map_or(host, |(name, _)| name)
    }

    /// Empty, or a slash and more.
    pub fn path(&self) -> &str {
        self.text.match_indices('/').nth(2).map_or("", |(start, _)| &self.text[start..])
    }
}

impl FromStr for BaseUrl {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.trim().split_once("://").map(|(scheme, rest)| {
            (scheme.to_ascii_lowercase(), rest.split_at(rest.find('/').unwrap_or(rest.len())))
        });
        match parts {
            Some((scheme, (host, path)))
                if matches!(&*scheme, "http" | "https")
                    && is_host(host)
                    && !path.contains(['?', '#'])
                    && !path.contains("//") =>
            {
                let path = percent_decode_str(path).decode_utf8_lossy();
                Ok(Self {
                    text: format!("{scheme}://{host}{}", encode_path(path.trim_end_matches('/'))),
                    is_static: false,
                })
            }
            _ => Err(
                "write it like https://example.org or https://example.org/library, with no ? or #",
            ),
        }
    }
}

impl Document {
    /// Each with its file's name, its label, and the namespace of its XML.
    pub const ALL: [(Self, &str, &str, Option<&str>); 6] = [
        (Self::Manifest, "manifest.json", "IIIF manifest", None),
        (Self::Record(Record::Mets), "mets.xml", "METS", Some(ns::METS)),
        (Self::Record(Record::Mods), "mods.xml", "MODS", Some(ns::MODS)),
        (Self::Record(Record::DublinCore), "dc.xml", "Dublin Core", Some(ns::OAI_DC)),
        (
            Self::Record(Record::QualifiedDublinCore),
            "qdc.xml",
            "Qualified Dublin Core",
            Some(ns::OAI_QDC),
        ),
        (Self::Record(Record::Vra), "vra.xml", "VRA Core", Some(ns::VRA)),
    ];

    fn name(self) -> &'static str {
        Self::ALL.iter().find(|(document, ..)| *document == self).map_or("", |(_, name, ..)| name)
    }
}

impl Urls<'_> {
    pub fn in_version(self, version: Version) -> Self {
        Self { version, ..self }
    }

    /// One of the site's own documents, such as `sitemap.xml`.
    pub fn own(self, name: &str) -> String {
        format!("{}/{name}", self.base)
    }

    /// One part of the list at `url`, which has no query. The first page of a catalogue is the list itself.
    pub fn numbered(self, url: &str, number: usize) -> String {
        match url.rsplit_once('.').filter(|(_, extension)| !extension.contains('/')) {
            _ if !self.is_static => format!("{url}?page={number}"),
            Some((stem, extension)) => format!("{stem}-{number}.{extension}"),
            None if number == 1 => url.to_owned(),
            None => format!("{url}page-{number}.html"),
        }
    }

    /// A file server finds a folder's page after a final slash.
    fn end(self) -> &'static str {
        if self.is_static { "/" } else { "" }
    }

    fn folder(self, id: &ObjectId) -> String {
        format!("{}/objects/{}", self.base, encode_path(id.as_str()))
    }

    pub fn of_medium(self, medium: Option<Medium>) -> Self {
        Self { medium, ..self }
    }

    /// What stands between the base and a path that each version has.
    fn infix(self) -> &'static str {
        if self.version == Version::V2 { "/v2" } else { "" }
    }

    fn service(self, id: &ObjectId, rest: &str) -> String {
        let medium =
            self.medium.map_or("", |own| if own == Medium::Pages { "pages/" } else { "tracks/" });
        format!("{}{}/objects/{}/{medium}{rest}", self.base, self.infix(), encode_path(id.as_str()))
    }

    pub fn search(self) -> String {
        format!("{}/search", self.base)
    }

    /// All that has this value.
    pub fn facet(self, facet: Facet, value: &str) -> String {
        with_query(self.search(), [(facet.parameter(), value)])
    }

    pub fn collection(self, id: &str) -> String {
        format!("{}/collections/{}{}", self.base, encode_path(id), self.end())
    }

    pub fn collection_document(self, id: Option<&str>) -> String {
        let folder = id.map(|id| format!("/collections/{}", encode_path(id))).unwrap_or_default();
        format!("{}{}{folder}/collection.json", self.base, self.infix())
    }

    pub fn annotations(self, id: &ObjectId, page: &PageName) -> String {
        self.of_medium(None).service(id, &format!("annotations/{}", encode_path(page.as_str())))
    }

    pub fn content_search(self, id: &ObjectId) -> String {
        self.service(id, "search")
    }

    pub fn autocomplete(self, id: &ObjectId) -> String {
        self.service(id, "autocomplete")
    }

    pub fn home(self) -> String {
        format!("{}/", self.base)
    }

    /// A file server tells a file's type by its `name`.
    pub fn logo(self, name: &str) -> String {
        self.own(if self.is_static { name } else { "logo" })
    }

    pub fn asset(self, name: &str) -> String {
        format!("{}/assets/{name}", self.base)
    }

    pub fn object(self, id: &ObjectId) -> String {
        self.folder(id) + self.end()
    }

    /// `index` counts from 0, and the URL from 1.
    pub fn page(self, id: &ObjectId, index: PageIdx) -> String {
        format!("{}?page={}", self.object(id), index.number())
    }

    pub fn track(self, id: &ObjectId, index: TrackIdx) -> String {
        let (page, number) = (self.object(id), index.number());
        if self.is_static {
            format!("{page}track-{number}.html?track={number}")
        } else {
            format!("{page}?track={number}")
        }
    }

    pub fn moment(self, id: &ObjectId, track: TrackIdx, time: Time) -> String {
        format!("{}&t={}", self.track(id, track), time.seconds())
    }

    pub fn part(self, id: &ObjectId, part: &str) -> String {
        format!("{}?part={}", self.object(id), encode_path(part))
    }

    pub fn document(self, id: &ObjectId, document: Document) -> String {
        let urls = if document == Document::Manifest {
            self
        } else {
            Self { base: self.base, ..Self::default() }
        };
        urls.service(id, document.name())
    }

    pub fn canvas(self, id: &ObjectId, page: &PageName) -> String {
        format!("{}/canvas/{}", self.folder(id), encode_path(page.as_str()))
    }

    /// Of the range that holds all the others.
    pub fn ranges(self, id: &ObjectId) -> String {
        format!("{}/range", self.folder(id))
    }

    pub fn range(self, id: &ObjectId, part: &str) -> String {
        format!("{}/{}", self.ranges(id), encode_path(part))
    }

    pub fn file(self, id: &ObjectId, path: &PackagePath) -> String {
        format!("{}/files/{}", self.folder(id), encode_path(path.as_str()))
    }

    /// The base URI of an image service; with no page, of the object's first image.
    pub fn image(self, id: &ObjectId, page: Option<&str>) -> String {
        let joint = if page.is_some() { "~" } else { "" };
        format!(
            "{}{}/iiif/{}{joint}{}",
            self.base,
            self.infix(),
            encode_path(id.as_str()),
            encode_path(page.unwrap_or_default())
        )
    }

    /// The whole page as a JPEG, at `size` or else at its largest.
    pub fn picture(self, id: &ObjectId, page: &PageName, size: Option<Dimensions>) -> String {
        let size = size.map_or("max".to_owned(), |size| format!("{},{}", size.width, size.height));
        format!("{}/full/{size}/0/default.jpg", self.image(id, Some(page.as_str())))
    }
}

/// Adds parameters to a URL, which may have some.
pub fn with_query<'a>(url: String, pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    pairs.into_iter().fold(url, |url, (name, value)| {
        format!("{url}{}{name}={}", if url.contains('?') { '&' } else { '?' }, encode_path(value))
    })
}

fn is_host(host: &str) -> bool {
    (1..=260).contains(&host.len())
        && host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_:[]".contains(&byte))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::publish::Route;

    #[test]
    fn a_url_that_we_write_reads_back() {
        let id = ObjectId::clean("Brücke").unwrap();
        let path = PackagePath::parse("master/a b/100% #1+.tif").unwrap();
        assert_eq!(
            Urls::default().file(&id, &path),
            "/objects/Br%C3%BCcke/files/master/a%20b/100%25%20%231%2B.tif"
        );
        assert_eq!(
            Route::parse(&Urls::default().file(&id, &path)),
            Some((Route::File(id.clone(), path.to_string()), Version::V3, None))
        );
        assert_eq!(
            Route::parse(&Urls::default().in_version(Version::V2).image(&id, Some("p~2"))),
            Some((Route::Image(id, Some("p~2".into()), vec![]), Version::V2, None))
        );
    }

    #[test]
    fn a_base_url_keeps_its_path_and_refuses_a_query() {
        let base: BaseUrl = "HTTPS://example.org/our library/".parse().unwrap();
        assert_eq!(
            (base.urls().base, base.path()),
            ("https://example.org/our%20library", "/our%20library")
        );
        assert!(
            ["example.org", "ftp://a", "http://a/?b", "http://a b"]
                .iter()
                .all(|text| text.parse::<BaseUrl>().is_err())
        );
    }
}
