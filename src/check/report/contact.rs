//! The report's contact sheet. It is the one part of a check that reads pixels.

use std::path::PathBuf;
use std::sync::Mutex;

use base64::Engine;
use recto_iiif::image::{Dimensions, Request, Service};

use super::Subject;
use crate::media::pyramid::{Pyramid, TILE};
use crate::media::{self, Master, MemoryBudget};
use crate::object::{Object, Page};
use crate::store::{Blob, Store, payload_path};

/// At about 8 kB each, the page stays under 20 MB.
const MAX_PRINTS: usize = 2000;
const MEMORY: u64 = 1 << 30;

pub enum Picture<'a> {
    /// With the page of it, from 0.
    Master(&'a Master, usize),
    Stored(&'a Store, &'a Object, &'a Page),
}

#[derive(Clone, Default)]
pub struct Print {
    pub name: String,
    /// A JPEG in Base64; None where the picture cannot be read.
    pub data: Option<String>,
}

/// Where there are too many, each object gets its first few.
pub fn prints<'a>(subjects: &'a [Subject<'a>]) -> Vec<(&'a Subject<'a>, Vec<Print>)> {
    let mut wanted: Vec<(usize, usize)> = subjects
        .iter()
        .enumerate()
        .flat_map(|(subject, own)| (0..own.pictures.len()).map(move |page| (page, subject)))
        .collect();
    wanted.sort_unstable();
    wanted.truncate(MAX_PRINTS);
    wanted.sort_unstable_by_key(|(page, subject)| (*subject, *page));
    let (budget, open) = (MemoryBudget::new(MEMORY), Mutex::new(None));
    let make = |(page, subject): &(usize, usize)| {
        print(&subjects[*subject].pictures[*page], &budget, &open)
    };
    let mut made = crate::threads::map(&wanted, rayon::current_num_threads(), make).into_iter();
    wanted
        .chunk_by(|a, b| a.1 == b.1)
        .map(|own| (&subjects[own[0].1], made.by_ref().take(own.len()).collect()))
        .collect()
}

type Open = Mutex<Option<(PathBuf, std::sync::Arc<media::MasterReader>)>>;

fn print(picture: &Picture<'_>, budget: &MemoryBudget, open: &Open) -> Print {
    let (name, file) = match picture {
        Picture::Stored(store, object, page) => (
            object.files[page.master].path.file_name().to_owned(),
            store.open(&object.id, &payload_path(&object.files[page.service].path)).ok(),
        ),
        Picture::Master(master, page) => {
            let name = master.path.file_name().unwrap_or_default().to_string_lossy();
            let reader = || {
                let mut last = crate::threads::lock(open);
                if last.as_ref().is_none_or(|(path, _)| *path != master.path) {
                    *last = Some((master.path.clone(), master.open().ok()?.into()));
                }
                last.as_ref().map(|(_, reader)| std::sync::Arc::clone(reader))
            };
            let file = tempfile::tempfile().ok().filter(|file| {
                reader().is_some_and(|reader| {
                    master.write_pyramid(&reader, *page, budget, file).is_ok()
                })
            });
            (
                if master.pages() > 1 {
                    format!("{name}, page {}", page + 1)
                } else {
                    name.into_owned()
                },
                file.map(Blob::Local),
            )
        }
    };
    Print {
        name,
        data: file.and_then(small).map(|jpeg| base64::prelude::BASE64_STANDARD.encode(jpeg)),
    }
}

fn small(file: Blob) -> Option<Vec<u8>> {
    let pyramid = Pyramid::open(file).ok()?;
    let service = Service::new(
        Dimensions::new(pyramid.levels[0].size.width, pyramid.levels[0].size.height),
        TILE,
    );
    media::render(
        &pyramid,
        &service
            .plan(
                &Request::parse(recto_iiif::Version::V3, "full", "!160,160", "0", "default.jpg")
                    .ok()?,
            )
            .ok()?,
    )
    .ok()
}
