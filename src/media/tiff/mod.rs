//! TIFF and BigTIFF, read at the level of directories and strips so that every kind opens and
//! memory follows the width alone.

mod chunk;
mod directory;
mod layout;
mod old_jpeg;
mod rows;
mod stream;
pub mod tag;

use std::collections::HashSet;

pub use directory::{Directory, Tiff};

use self::layout::Layout;
use super::fault::{MediaError, Result, Warnings, check_page_count};
use super::raster::{Job, Probe, Raster};
use super::{colour, exif};
use crate::object::ImageFacts;
use crate::read_at::ReadAt;

pub fn probe(source: &dyn ReadAt, slips: &Warnings) -> Result<Probe> {
    let tiff = Tiff::open(source)?;
    let (mut probe, mut chunks) = (Probe::default(), 0);
    for directory in pages(chain(tiff, slips)?, slips) {
        let layout = Layout::read(&directory, slips)?;
        for lost in directory.lost_tags() {
            let what = if lost == tag::ICC_PROFILE {
                "colour profile".to_owned()
            } else {
                format!("tag {lost}")
            };
            slips.note(format!("Its {what} lies past the end of the file, and is not used."));
        }
        chunks += layout.chunks.len() as u64;
        if chunks > tiff.length {
            return Err(MediaError::damaged("its pages claim more strips than it has bytes"));
        }
        let mut facts = ImageFacts {
            size: layout.size,
            bits: vec![layout.encoding.bits as u16; layout.encoding.samples],
            colour_space: layout.colour_space.to_owned(),
            compression: layout.compression.name().to_owned(),
            byte_order: Some(tiff.order),
            icc_description: layout.encoding.profile.as_deref().and_then(colour::describe),
            ..ImageFacts::default()
        };
        exif::read(&directory, &mut facts, slips);
        probe.images.push(facts);
        probe.frames.push(directory.offset);
    }
    Ok(probe)
}

/// Decodes the picture whose directory is at `offset`.
pub fn decode(offset: u64, job: Job<'_>) -> Result<Raster<'_>> {
    let layout = Layout::read(&Tiff::open(job.source)?.directory(offset)?, job.slips)?;
    let lease = job.reserve(layout.size, layout.memory());
    let (size, encoding) = (layout.size, layout.encoding.clone());
    Ok(Raster { size, encoding, rows: Box::new(rows::Reader::new(layout, job)), lease })
}

fn chain<'a>(tiff: Tiff<'a>, slips: &Warnings) -> Result<Vec<Directory<'a>>> {
    let mut directories = vec![tiff.directory(tiff.first)?];
    let mut seen = HashSet::from([tiff.first]);
    let mut entries = 0;
    while let Some(next) = directories.last().map(|last| last.next).filter(|next| *next != 0) {
        // A page may bring a thumbnail and a mask.
        check_page_count(directories.len() / 3)?;
        if !seen.insert(next) {
            slips.note("Its list of pages loops back on itself. Each page is taken once.");
            break;
        }
        match tiff.directory(next).ok().filter(|directory| directory.has(tag::WIDTH)) {
            Some(directory) if entries <= tiff.length => {
                entries += directory.len() as u64;
                directories.push(directory);
            }
            _ if points_at_nothing(next, &directories) => {
                slips.note("It points to a further page where there is none.");
                break;
            }
            _ => {
                return Err(MediaError::Damaged(format!(
                    "it breaks off after page {}",
                    directories.len()
                )));
            }
        }
    }
    if directories.last().is_some_and(Directory::is_cut) {
        slips.note(
            "It ends where it should say whether more pages follow. If any did, they are lost.",
        );
    }
    Ok(directories)
}

/// Some writers leave rubbish in the last directory's link. It differs from a link to a lost page
/// in that the file holds nothing that the directories so far do not account for.
fn points_at_nothing(next: u64, directories: &[Directory<'_>]) -> bool {
    let length = directories[0].tiff.length;
    let used = directories.iter().map(Directory::end).max().unwrap_or(0);
    let promises_more = directories
        .last()
        .and_then(|last| last.numbers(tag::PAGE_NUMBER).ok())
        .is_some_and(|page| page.get(1).is_some_and(|total| *total > directories.len() as u64));
    // A file cut right at the end of a page still links to where the next would have been.
    let could_be_next_page = (length.saturating_sub(16)..=length + 16).contains(&next);
    used + 16 >= length && !could_be_next_page && !promises_more
}

/// The directories that are pages, and not thumbnails, masks or levels of a pyramid.
fn pages<'a>(directories: Vec<Directory<'a>>, slips: &Warnings) -> Vec<Directory<'a>> {
    let is_flagged = |directory: &Directory<'_>| {
        directory.number(tag::NEW_SUBFILE_TYPE).is_some_and(|kind| kind & 0b101 != 0)
            || directory.number(tag::SUBFILE_TYPE) == Some(2)
            || directory.number(tag::PHOTOMETRIC) == Some(4)
    };
    if directories.iter().all(is_flagged) {
        // TIFF/EP puts the thumbnail first, and the picture in a directory below it.
        let first = &directories[0];
        let offsets = first.numbers(tag::SUB_DIRECTORIES).unwrap_or_default();
        let below: Vec<_> = offsets
            .into_iter()
            .take(8)
            .filter_map(|offset| first.tiff.directory(offset).ok())
            .collect();
        if below.is_empty() && directories.iter().all(|directory| sides(directory) == sides(first))
        {
            return directories;
        }
        let area =
            |directory: &Directory<'_>| sides(directory).0.saturating_mul(sides(directory).1);
        return directories.into_iter().chain(below).rev().max_by_key(area).into_iter().collect();
    }
    let (mut pages, mut previous): (Vec<Directory<'_>>, _) = (Vec::new(), (0, 0));
    for directory in directories {
        let before = std::mem::replace(&mut previous, sides(&directory));
        let says_page = directory.number(tag::NEW_SUBFILE_TYPE) == Some(2);
        let is_level = directory.has(tag::TILE_WIDTH) && is_half(previous, before);
        let is_preview = pages.last().is_some_and(|page| is_thumbnail(previous, sides(page)));
        if is_flagged(&directory) {
            continue;
        }
        if is_level && !says_page {
            slips.note("It holds a tiled picture of half a page's size, which is taken as a level of a pyramid and not as a page.");
        } else if is_preview && !says_page {
            slips.note("It holds a small picture of a page's shape, which is taken as a thumbnail and not as a page.");
        } else {
            pages.push(directory);
        }
    }
    pages
}

fn sides(directory: &Directory<'_>) -> (u64, u64) {
    (directory.number(tag::WIDTH).unwrap_or(0), directory.number(tag::HEIGHT).unwrap_or(0))
}

fn is_half(small: (u64, u64), large: (u64, u64)) -> bool {
    small != large && small.0.abs_diff(large.0 / 2) <= 1 && small.1.abs_diff(large.1 / 2) <= 1
}

fn is_thumbnail(small: (u64, u64), large: (u64, u64)) -> bool {
    let shape = |(width, height): (u64, u64)| width as f64 / height as f64;
    let side = small.0.max(small.1);
    side <= 512
        && side * 4 <= large.0.max(large.1)
        && (shape(small) / shape(large) - 1.0).abs() < 0.03
}
