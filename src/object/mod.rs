//! The plain model of a digital object. METS is read into it; METS, IIIF and pages are
//! written from it.

mod access;
mod element;
mod file;
mod image;
mod name;

use jiff::Timestamp;

pub use access::{Access, Level};
pub use element::{Element, Name, Namespace, Node};
pub use file::{Checksum, File, FileGroup, PackagePath};
pub use image::{ByteOrder, ImageFacts, Orientation, Resolution, ResolutionUnit, Size};
pub use name::{ObjectId, PageName, ascii_slug, natural_order, nfc, slug};

#[derive(Clone, Debug, PartialEq)]
pub struct Object {
    pub id: ObjectId,
    /// The public MODS record. Each part is a nested constituent of it.
    pub record: Element,
    /// Values for staff alone, as a MODS record that nothing publishes.
    pub staff_record: Option<Element>,
    /// The name of the profile that its description was read with.
    pub profile: Option<String>,
    pub access: Access,
    pub collections: Vec<Collection>,
    pub files: Vec<File>,
    /// In reading order.
    pub pages: Vec<Page>,
    /// The picture that the description picks to stand for it, which need not be a page.
    pub preview: Option<Page>,
    pub parts: Vec<Part>,
    pub created: Timestamp,
    pub modified: Timestamp,
    /// What was done to the package, oldest first.
    pub events: Vec<Event>,
}

/// One picture to be seen. Its files are indexes into [`Object::files`].
#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    pub name: PageName,
    /// What the page is called, where that is not its place in the order.
    pub label: Option<String>,
    pub master: usize,
    /// The pyramid.
    pub service: usize,
    /// OCR and transcriptions.
    pub text: Vec<usize>,
}

/// A constituent part, such as the piccolo part of a score.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Part {
    /// The `ID` of the constituent in the record that describes this part.
    pub id: String,
    /// Indexes into [`Object::pages`], in order, with those of the parts below.
    pub pages: Vec<usize>,
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Collection {
    /// ASCII, as an OAI-PMH set must be.
    pub id: String,
    pub title: String,
    /// The id of the collection that holds this one.
    pub parent: Option<String>,
}

/// A preservation event.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    /// A term from the Library of Congress's event type vocabulary.
    pub kind: String,
    pub time: Timestamp,
    pub detail: String,
    /// The program and version that did it.
    pub agent: String,
}

impl Object {
    /// The size of the page's service copy, which is upright.
    pub fn image_size(&self, page: &Page) -> Size {
        self.files[page.service].images.first().map_or_else(Size::default, |image| image.size)
    }

    /// The shape of the page as it should be seen. It differs from the image's where the scan
    /// has unequal resolutions: the coarser side is stretched.
    pub fn canvas_size(&self, page: &Page) -> Size {
        let Size { width, height } = self.image_size(page);
        let master = self.files[page.master].images.get(page.name.frame());
        let aspect = master.map_or(1.0, ImageFacts::upright_pixel_aspect);
        let stretch = |side: u32, by: f64| (f64::from(side) * by.max(1.0)).round() as u32;
        Size::new(stretch(width, aspect), stretch(height, 1.0 / aspect))
    }

    /// The picture that stands for the object.
    pub fn cover(&self) -> Option<&Page> {
        self.preview.as_ref().or(self.pages.first())
    }

    /// The page's label, or else its number.
    pub fn page_label(&self, index: usize) -> String {
        self.pages[index].label.clone().unwrap_or_else(|| (index + 1).to_string())
    }

    pub fn files_in(&self, group: FileGroup) -> impl Iterator<Item = &File> {
        self.files.iter().filter(move |file| file.group == group)
    }
}

impl Part {
    /// These parts and all below them, each before its own.
    pub fn flatten(parts: &[Self]) -> Vec<&Self> {
        parts.iter().flat_map(|part| [vec![part], Self::flatten(&part.parts)].concat()).collect()
    }
}
