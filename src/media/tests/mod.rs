//! Seeded property tests of the readers that we write ourselves, and of the pyramid.

mod damage;
mod pyramids;
mod specimens;
mod tiff_kinds;

use super::colour::{Converter, Scratch};
use super::fault::{Result, Warnings};
use super::raster::Job;
use super::{Format, MemoryBudget, master};
use crate::seeded;

/// The pixels of each page in sRGB or grey, with no guard against panics.
#[allow(clippy::ptr_arg, reason = "a Vec is a source of bytes, and a slice is not")]
fn read(format: Format, file: &Vec<u8>) -> Result<Vec<Vec<u8>>> {
    let (slips, budget) = (Warnings::default(), MemoryBudget::new(u64::MAX));
    let page = |frame| {
        let mut raster =
            master::decode(format, frame, Job { source: file, slips: &slips, budget: &budget })?;
        let mut stored = vec![0; raster.encoding.row_bytes(raster.size.width)];
        let (converter, mut pixels) = (Converter::new(raster.encoding, &slips), Vec::new());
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
        raster.rows.finish().map(|()| pixels)
    };
    master::probe(format, file, &slips)?.frames.into_iter().map(page).collect()
}
