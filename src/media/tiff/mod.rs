//! Reads TIFF and BigTIFF masters.
//!
//! A TIFF is a chain of *directories*, each with the tags of one image. An image's pixels are
//! stored in strips or in tiles, and this module calls either a *chunk*. It reads directories and
//! chunks itself, so that every kind of TIFF opens, and so that memory grows with an image's width
//! and not with its height.

mod chunk;
mod compression;
mod decompress;
mod directory;
mod encoding;
mod fax;
mod layout;
mod old_jpeg;
mod pages;
mod photometric;
mod rows;
pub mod tag;
mod value_type;
mod ycbcr;

pub use directory::{Directory, TiffFile};

use self::layout::Layout;
use self::rows::TiffRows;
use super::error::{MediaError, Result, Warnings};
use super::raster::{DecodeJob, Probe, Raster};
use super::{colour, exif};
use crate::object::ImageFacts;
use crate::read_at::ReadAt;

/// Reads the facts of each page of a TIFF, and the offset of the page's directory, without decoding
/// any pixels.
pub fn probe(source: &dyn ReadAt, warnings: &Warnings) -> Result<Probe> {
    let file = TiffFile::open(source)?;
    let mut probe = Probe::default();
    let mut chunk_count = 0;

    for directory in pages::find_pages(file, warnings)? {
        let layout = Layout::read(&directory, warnings)?;
        warn_of_lost_tags(&directory, warnings);

        chunk_count += layout.chunks.len() as u64;
        if chunk_count > file.length {
            return Err(MediaError::damaged("its pages claim more strips than it has bytes"));
        }

        let mut facts = ImageFacts {
            size: layout.size,
            bits: vec![layout.encoding.bits as u16; layout.encoding.samples],
            colour_space: layout.colour_space.to_owned(),
            compression: layout.compression.name().to_owned(),
            byte_order: Some(file.byte_order),
            icc_description: layout.encoding.profile.as_deref().and_then(colour::profile_name),
            ..ImageFacts::default()
        };
        exif::read_tags(&directory, &mut facts, warnings);

        probe.images.push(facts);
        probe.frames.push(directory.offset);
    }
    Ok(probe)
}

/// Opens the image whose directory is at `offset`. Its rows are decoded as they are read.
pub fn decode(offset: u64, job: DecodeJob<'_>) -> Result<Raster<'_>> {
    let directory = TiffFile::open(job.source)?.read_directory(offset)?;
    let layout = Layout::read(&directory, job.warnings)?;
    let lease = job.reserve(layout.size, layout.memory_to_decode());

    Ok(Raster {
        size: layout.size,
        encoding: layout.encoding.clone(),
        rows: Box::new(TiffRows::new(layout, job)),
        lease,
    })
}

/// Adds a warning for each tag whose values lie past the end of the file.
fn warn_of_lost_tags(directory: &Directory<'_>, warnings: &Warnings) {
    for lost in directory.lost_tags() {
        let what = if lost == tag::ICC_PROFILE {
            "colour profile".to_owned()
        } else {
            format!("tag {lost}")
        };
        warnings.add(format!("Its {what} lies past the end of the file, and is not used."));
    }
}
