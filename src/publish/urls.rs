//! How every public URL is written.

use recto_iiif::Version;
use recto_iiif::image::Dimensions;

use crate::describe::Facet;
use crate::mets::encode_path;
use crate::object::{ObjectId, PackagePath, PageIdx, PageName, Time, TrackIdx};
use crate::xml::ns;

/// Writes the URLs of a site. A [`BaseUrl`](super::BaseUrl) makes one.
///
/// The examples in the docs of its methods leave out the base.
#[derive(Clone, Copy, Default, Hash)]
pub struct Urls<'a> {
    /// What every URL starts with: a whole URL or only a path, with no slash at its end.
    pub(super) base: &'a str,
    /// The version of IIIF that documents and services are in.
    pub version: Version,
    /// Whether manifests and searches are about an object's pages or its tracks, if it has both.
    pub medium: Option<Medium>,
    /// Whether the site is plain files, where a query changes nothing and nothing can be searched.
    pub is_static: bool,
}

/// One of the two kinds of canvas. A manifest has only one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Medium {
    /// An object's recordings.
    Tracks,
    /// An object's images.
    Pages,
}

/// A document that describes an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Document {
    /// Its IIIF manifest.
    Manifest,
    /// One of its XML records.
    Record(Record),
}

/// An XML format in which an object is described.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Record {
    /// METS, which has the files and the structure as well as the description.
    Mets,
    /// MODS, from which the formats below are derived.
    Mods,
    /// Simple Dublin Core.
    DublinCore,
    /// Dublin Core with the DCMI terms.
    QualifiedDublinCore,
    /// VRA Core.
    Vra,
}

impl Document {
    /// Every document, with its file name, its label, and its namespace if it is XML.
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

    fn file_name(self) -> &'static str {
        Self::ALL.iter().find(|(document, ..)| *document == self).map_or("", |(_, name, ..)| name)
    }
}

impl Urls<'_> {
    /// Returns a writer of URLs for another version of IIIF.
    pub fn with_version(self, version: Version) -> Self {
        Self { version, ..self }
    }

    /// Returns a writer of URLs for one medium, or with `None` of URLs that name no medium.
    pub fn with_medium(self, medium: Option<Medium>) -> Self {
        Self { medium, ..self }
    }

    /// Returns the URL of the home page: `/`.
    pub fn home(self) -> String {
        format!("{}/", self.base)
    }

    /// Returns the URL of a path below the base, such as `sitemap.xml`. The path is not encoded.
    pub fn site_path(self, name: &str) -> String {
        format!("{}/{name}", self.base)
    }

    /// Returns the URL of the institution's logo: `/logo`.
    ///
    /// A static site uses the file's `name`, since a file server tells the media type from it.
    pub fn logo(self, name: &str) -> String {
        self.site_path(if self.is_static { name } else { "logo" })
    }

    /// Returns the URL of a script, a style sheet or an icon: `/assets/NAME`.
    pub fn asset(self, name: &str) -> String {
        format!("{}/assets/{name}", self.base)
    }

    /// Returns the URL of one page of a long list. `url` is the list's, and must have no query.
    ///
    /// | List | Served | Static |
    /// |---|---|---|
    /// | `/sitemap.xml` | `/sitemap.xml?page=2` | `/sitemap-2.xml` |
    /// | `/` | `/?page=2` | `/page-2.html`, but `/` for page 1 |
    pub fn numbered(self, url: &str, number: usize) -> String {
        if !self.is_static {
            return format!("{url}?page={number}");
        }

        match url.rsplit_once('.') {
            Some((stem, extension)) if !extension.contains('/') => {
                format!("{stem}-{number}.{extension}")
            }
            _ if number == 1 => url.to_owned(),
            _ => format!("{url}page-{number}.html"),
        }
    }

    /// Returns the URL of the search page: `/search`.
    pub fn search(self) -> String {
        format!("{}/search", self.base)
    }

    /// Returns the URL of a search for all objects that have one value of a facet.
    pub fn facet(self, facet: Facet, value: &str) -> String {
        with_query(self.search(), [(facet.parameter(), value)])
    }

    /// Returns the URL of a collection's web page: `/collections/ID`.
    pub fn collection(self, id: &str) -> String {
        format!("{}/collections/{}{}", self.base, encode_path(id), self.final_slash())
    }

    /// Returns the URL of a collection's IIIF document: `/collections/ID/collection.json`.
    ///
    /// With no `id`, the collection is the whole site: `/collection.json`.
    pub fn collection_document(self, id: Option<&str>) -> String {
        let folder = id.map(|id| format!("/collections/{}", encode_path(id))).unwrap_or_default();

        format!("{}{}{folder}/collection.json", self.base, self.version_prefix())
    }

    /// Returns the URL of an object's web page: `/objects/ID`.
    pub fn object(self, id: &ObjectId) -> String {
        self.object_folder(id) + self.final_slash()
    }

    /// Returns the URL that opens an object at a page: `/objects/ID?page=1` for the first.
    pub fn page(self, id: &ObjectId, page: PageIdx) -> String {
        format!("{}?page={}", self.object(id), page.number())
    }

    /// Returns the URL that opens an object at a track: `/objects/ID?track=1` for the first.
    ///
    /// A static site has an HTML file for each track.
    pub fn track(self, id: &ObjectId, track: TrackIdx) -> String {
        let object_url = self.object(id);
        let number = track.number();

        if self.is_static {
            format!("{object_url}track-{number}.html?track={number}")
        } else {
            format!("{object_url}?track={number}")
        }
    }

    /// Returns the URL that opens an object at a time in a track: `/objects/ID?track=1&t=90`.
    pub fn moment(self, id: &ObjectId, track: TrackIdx, time: Time) -> String {
        format!("{}&t={}", self.track(id, track), time.seconds())
    }

    /// Returns the URL that opens an object at a part: `/objects/ID?part=PART`.
    pub fn part(self, id: &ObjectId, part: &str) -> String {
        format!("{}?part={}", self.object(id), encode_path(part))
    }

    /// Returns the URL of a manifest or a record, such as `/objects/ID/mods.xml`.
    ///
    /// Only a manifest's URL depends on the version and the medium.
    pub fn document(self, id: &ObjectId, document: Document) -> String {
        let urls = match document {
            Document::Manifest => self,
            Document::Record(_) => Self { base: self.base, ..Self::default() },
        };

        urls.versioned(id, document.file_name())
    }

    /// Returns the URL of a page's text as annotations: `/objects/ID/annotations/PAGE`.
    pub fn annotations(self, id: &ObjectId, page: &PageName) -> String {
        self.with_medium(None).versioned(id, &format!("annotations/{}", encode_path(page.as_str())))
    }

    /// Returns the URL of an object's IIIF Content Search service: `/objects/ID/search`.
    pub fn content_search(self, id: &ObjectId) -> String {
        self.versioned(id, "search")
    }

    /// Returns the URL of the service that completes search words: `/objects/ID/autocomplete`.
    pub fn autocomplete(self, id: &ObjectId) -> String {
        self.versioned(id, "autocomplete")
    }

    /// Returns the id of the canvas of a page or a track: `/objects/ID/canvas/NAME`.
    pub fn canvas(self, id: &ObjectId, page: &PageName) -> String {
        format!("{}/canvas/{}", self.object_folder(id), encode_path(page.as_str()))
    }

    /// Returns the id of the range that holds all the others: `/objects/ID/range`.
    pub fn ranges(self, id: &ObjectId) -> String {
        format!("{}/range", self.object_folder(id))
    }

    /// Returns the id of a part's range: `/objects/ID/range/PART`.
    pub fn range(self, id: &ObjectId, part: &str) -> String {
        format!("{}/{}", self.ranges(id), encode_path(part))
    }

    /// Returns the URL of a file in an object's package: `/objects/ID/files/PATH`.
    pub fn file(self, id: &ObjectId, path: &PackagePath) -> String {
        format!("{}/files/{}", self.object_folder(id), encode_path(path.as_str()))
    }

    /// Returns the base URI of a page's image service: `/iiif/ID~PAGE`.
    ///
    /// With no `page`, the service is that of the object's first image: `/iiif/ID`.
    pub fn image(self, id: &ObjectId, page: Option<&str>) -> String {
        let prefix = self.version_prefix();
        let id = encode_path(id.as_str());

        match page {
            Some(page) => format!("{}{prefix}/iiif/{id}~{}", self.base, encode_path(page)),
            None => format!("{}{prefix}/iiif/{id}", self.base),
        }
    }

    /// Returns the URL of a whole page as a JPEG, at `size` or else at its largest.
    pub fn jpeg(self, id: &ObjectId, page: &PageName, size: Option<Dimensions>) -> String {
        let size = match size {
            Some(size) => format!("{},{}", size.width, size.height),
            None => "max".to_owned(),
        };

        format!("{}/full/{size}/0/default.jpg", self.image(id, Some(page.as_str())))
    }

    /// Returns `/objects/ID`, which starts the URLs that are the same in every version of IIIF.
    fn object_folder(self, id: &ObjectId) -> String {
        format!("{}/objects/{}", self.base, encode_path(id.as_str()))
    }

    /// Returns a URL below an object that names the version and the medium, such as
    /// `/v2/objects/ID/pages/search`.
    fn versioned(self, id: &ObjectId, path: &str) -> String {
        let prefix = self.version_prefix();
        let medium = match self.medium {
            Some(Medium::Pages) => "pages/",
            Some(Medium::Tracks) => "tracks/",
            None => "",
        };

        format!("{}{prefix}/objects/{}/{medium}{path}", self.base, encode_path(id.as_str()))
    }

    /// Returns what follows the base in a URL that depends on the version of IIIF.
    fn version_prefix(self) -> &'static str {
        if self.version == Version::V2 { "/v2" } else { "" }
    }

    /// Returns what ends the URL of a web page. A file server needs a slash to find a folder's
    /// page.
    fn final_slash(self) -> &'static str {
        if self.is_static { "/" } else { "" }
    }
}

/// Adds query parameters to a URL, which may already have some. The values are percent-encoded.
pub fn with_query<'a>(url: String, pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    pairs.into_iter().fold(url, |url, (name, value)| {
        let separator = if url.contains('?') { '&' } else { '?' };
        format!("{url}{separator}{name}={}", encode_path(value))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_encodes_ids_and_paths() {
        let id = ObjectId::clean("Brücke").unwrap();
        let path = PackagePath::parse("master/a b/100% #1+.tif").unwrap();
        assert_eq!(
            Urls::default().file(&id, &path),
            "/objects/Br%C3%BCcke/files/master/a%20b/100%25%20%231%2B.tif"
        );
    }
}
