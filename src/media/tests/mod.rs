//! Tests the image readers that Recto implements itself, and the pyramid.
//!
//! Most are property tests with a fixed seed, so every run tries the same cases.

mod damage;
mod pyramids;
mod specimens;
mod tiff_kinds;
mod tiff_specimen;

use super::colour::{Converter, Scratch};
use super::error::{Result, Warnings};
use super::raster::{DecodeJob, Raster};
use super::{Format, MemoryBudget, master};
use crate::seeded;

/// Decodes every page of a file to sRGB or grey. A decoder's panic is not caught, and fails the
/// test.
#[allow(clippy::ptr_arg, reason = "a Vec is a source of bytes, and a slice is not")]
fn decode_pages(format: Format, file: &Vec<u8>) -> Result<Vec<Vec<u8>>> {
    let warnings = Warnings::default();
    let budget = MemoryBudget::new(u64::MAX);
    let job = DecodeJob { source: file, warnings: &warnings, budget: &budget };

    let mut pages = Vec::new();
    for frame in master::probe(format, file, &warnings)?.frames {
        let raster = master::decode(format, frame, job)?;
        pages.push(read_pixels(raster, &warnings)?);
    }
    Ok(pages)
}

/// Reads all rows of a raster one by one, and converts them to sRGB or grey.
fn read_pixels(mut raster: Raster<'_>, warnings: &Warnings) -> Result<Vec<u8>> {
    let mut stored = vec![0; raster.encoding.row_bytes(raster.size.width)];
    let converter = Converter::new(raster.encoding, warnings);

    let mut pixels = Vec::new();
    for _ in 0..raster.size.height {
        raster.rows.read(&mut stored)?;
        let mut row = vec![0; raster.size.width as usize * converter.channels];
        if converter.is_copy() {
            row.clone_from(&stored);
        } else {
            converter.convert(&stored, &mut row, &mut Scratch::default());
        }
        pixels.append(&mut row);
    }

    raster.rows.finish()?;
    Ok(pixels)
}
