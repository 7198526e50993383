//! The report's contact sheet: a small JPEG of each page.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use rayon::ThreadPool;
use recto_iiif::Version;
use recto_iiif::image::{Dimensions, Request, Service};

use crate::cancel::Cancel;
use crate::check::subject::{Subject, SubjectImage};
use crate::media::pyramid::{Pyramid, TILE_SIZE};
use crate::media::{self, Master, MasterReader, MemoryBudget, PixelResources};
use crate::store::{Blob, payload_path};
use crate::threads::{self, lock};

/// The most thumbnails that a report has. At about 8 kB each, the page stays under 20 MB.
const MAX_THUMBNAILS: usize = 2000;

/// The memory that the images in work may hold between them.
const MEMORY: u64 = 1 << 30;

/// One image of the contact sheet.
pub struct Thumbnail {
    /// The name of its master.
    pub name: String,
    /// A JPEG in Base64. It is missing where the image cannot be read.
    pub data: Option<String>,
}

/// Makes the thumbnails of each object that has images. Where there are too many, each object gets
/// its first few.
pub fn thumbnails<'a>(
    subjects: &'a [Subject<'a>],
    pool: &ThreadPool,
    cancel: &Cancel,
) -> Vec<(&'a Subject<'a>, Vec<Thumbnail>)> {
    // Each image is named by the positions of its object and of itself in that object.
    let mut wanted: Vec<(usize, usize)> = Vec::new();
    for (object, subject) in subjects.iter().enumerate() {
        wanted.extend((0..subject.images.len()).map(|image| (object, image)));
    }
    wanted.sort_unstable_by_key(|(object, image)| (*image, *object));
    wanted.truncate(MAX_THUMBNAILS);
    wanted.sort_unstable();

    let budget = MemoryBudget::new(MEMORY);
    let resources = PixelResources { budget: &budget, pool, cancel };
    let maker = ThumbnailMaker { resources, open_master: Mutex::default() };
    let made = threads::map(&wanted, pool.current_num_threads(), |(object, image)| {
        maker.make(&subjects[*object].images[*image])
    });

    let mut made = made.into_iter();
    wanted
        .chunk_by(|(a, _), (b, _)| a == b)
        .map(|of_object| {
            let (object, _) = of_object[0];
            (&subjects[object], made.by_ref().take(of_object.len()).collect())
        })
        .collect()
}

/// What the threads that make thumbnails share.
struct ThumbnailMaker<'a> {
    resources: PixelResources<'a>,
    /// The master that was last opened, so that a PDF is parsed once for all its pages.
    open_master: Mutex<Option<(PathBuf, Arc<MasterReader>)>>,
}

impl ThumbnailMaker<'_> {
    fn make(&self, image: &SubjectImage<'_>) -> Thumbnail {
        let jpeg = self.pyramid(image).and_then(small_jpeg);

        Thumbnail { name: name_of(image), data: jpeg.map(|jpeg| BASE64_STANDARD.encode(jpeg)) }
    }

    /// Opens an image's pyramid. For a master of the source, it is first written to a temporary
    /// file.
    fn pyramid(&self, image: &SubjectImage<'_>) -> Option<Blob> {
        self.resources.cancel.check().ok()?;

        match *image {
            SubjectImage::Stored { store, object, page } => {
                store.open(&object.id, &payload_path(&object.files[page.service].path)).ok()
            }
            SubjectImage::Planned { master, frame } => {
                let file = tempfile::tempfile().ok()?;
                let reader = self.open(master)?;

                master.write_pyramid(&reader, frame, self.resources, &file).ok()?;
                Some(Blob::Local(file))
            }
        }
    }

    fn open(&self, master: &Master) -> Option<Arc<MasterReader>> {
        let mut open_master = lock(&self.open_master);

        if open_master.as_ref().is_none_or(|(path, _)| *path != master.path) {
            *open_master = Some((master.path.clone(), master.open().ok()?.into()));
        }
        open_master.as_ref().map(|(_, reader)| Arc::clone(reader))
    }
}

fn name_of(image: &SubjectImage<'_>) -> String {
    match image {
        SubjectImage::Stored { object, page, .. } => {
            object.files[page.master].path.file_name().to_owned()
        }
        SubjectImage::Planned { master, frame } => {
            let name = master.path.file_name().unwrap_or_default().to_string_lossy();

            if master.page_count() > 1 {
                format!("{name}, page {}", frame + 1)
            } else {
                name.into_owned()
            }
        }
    }
}

/// Renders a pyramid as a JPEG that fits in 160 by 160 pixels.
fn small_jpeg(file: Blob) -> Option<Vec<u8>> {
    let pyramid = Pyramid::open(file).ok()?;
    let size = pyramid.levels[0].size;

    let service = Service::new(Dimensions::new(size.width, size.height), TILE_SIZE);
    let request = Request::parse(Version::V3, "full", "!160,160", "0", "default.jpg").ok()?;

    media::render(&pyramid, &service.plan(&request).ok()?).ok()
}
