//! Joins and pads JPEG tiles without decoding them, which is fast and loses nothing.
//!
//! The tiles of a pyramid share their tables and consist of whole blocks, so their coded data can
//! be copied a row of minimum coded units (MCUs) at a time. Only the first DC coefficients of each
//! copied stretch are coded anew, because they are stored as differences from the block before.

use std::ops::Range;

use rayon::prelude::*;

use super::huffman::BitWriter;
use super::marker;
use super::tile_coding::{OpenTile, TileCoding, foreign_tiles};
use crate::media::error::{MediaError, Result};
use crate::object::Size;

/// Makes one JPEG of `size` from the tiles of a pyramid's level, which are `tile_side` pixels
/// square. `read_tile_row` returns the tiles of the row with the given number, from the left.
pub fn join(
    size: Size,
    tile_side: u32,
    read_tile_row: impl Fn(u32) -> Result<Vec<Vec<u8>>> + Sync,
) -> Result<Vec<u8>> {
    let mut coding = TileCoding::read(read_tile_row(0)?.first().ok_or_else(foreign_tiles)?)?;

    let bands: Vec<Vec<u8>> = (0..size.height.div_ceil(tile_side))
        .into_par_iter()
        .map(|tile_row| {
            let top = tile_row * tile_side;
            let bottom = (top + tile_side).min(size.height);
            let mcu_rows = top / coding.mcu_side..bottom.div_ceil(coding.mcu_side);
            join_tile_row(&coding, &read_tile_row(tile_row)?, size.width, mcu_rows)
        })
        .collect::<Result<_>>()?;

    // Each row of MCUs is a restart interval, so that no band depends on the one above it.
    let mcus_across = size.width.div_ceil(coding.mcu_side) as u16;
    coding.header.add_table(marker::DRI, &mcus_across.to_be_bytes());

    let mut jpeg = coding.into_header_bytes(size)?;
    jpeg.reserve_exact(bands.iter().map(Vec::len).sum::<usize>() + 2);
    for band in bands {
        jpeg.extend(band);
    }
    jpeg.extend([0xff, marker::EOI]);
    Ok(jpeg)
}

/// Enlarges a JPEG tile to `side` pixels square, by adding blocks at its right and its bottom. The
/// new blocks are flat, each in the colour of the block before it.
pub fn pad(tile: &Vec<u8>, side: u32) -> Result<Vec<u8>> {
    let coding = TileCoding::read(tile)?;
    let stored_rows = coding.header.frame()?.size.height.div_ceil(coding.mcu_side);
    let mcus_per_side = side / coding.mcu_side;
    let mut tile = coding.open(tile)?;

    let mut writer = BitWriter::default();
    for row in 0..mcus_per_side {
        let stored_mcus = if row < stored_rows { tile.mcus_across } else { 0 };
        if stored_mcus > 0 {
            let written_dc = tile.reader.last_dc;
            coding
                .copy_mcu_row(&mut tile, written_dc, &mut writer)
                .ok_or_else(MediaError::truncated)?;
        }
        for _ in stored_mcus..mcus_per_side {
            coding.write_flat_mcu(&mut writer);
        }
    }

    let mut jpeg = coding.into_header_bytes(Size::new(side, side))?;
    writer.drain_into(&mut jpeg);
    jpeg.extend([0xff, marker::EOI]);
    Ok(jpeg)
}

/// Returns the coded data of the band that one row of tiles covers, with a restart marker before
/// each row of MCUs but the image's first.
///
/// `width` is the width of the joined image, and `mcu_rows` are counted from its top.
fn join_tile_row(
    coding: &TileCoding,
    tiles: &[Vec<u8>],
    width: u32,
    mcu_rows: Range<u32>,
) -> Result<Vec<u8>> {
    let mut band = Vec::with_capacity(tiles.iter().map(Vec::len).sum());

    let mut tiles: Vec<OpenTile> =
        tiles.iter().map(|tile| coding.open(tile)).collect::<Result<_>>()?;
    let mcus_across: u32 = tiles.iter().map(|tile| tile.mcus_across).sum();
    if mcus_across != width.div_ceil(coding.mcu_side) {
        return Err(foreign_tiles());
    }

    let mut writer = BitWriter::default();
    for row in mcu_rows {
        // A restart sets the DC coefficients back to zero.
        let mut written_dc = [0; 3];
        for tile in &mut tiles {
            coding.copy_mcu_row(tile, written_dc, &mut writer).ok_or_else(MediaError::truncated)?;
            written_dc = tile.reader.last_dc;
        }

        if row > 0 {
            band.extend([0xff, marker::RST0 + ((row - 1) % 8) as u8]);
        }
        writer.drain_into(&mut band);
    }

    if !tiles.iter().all(|tile| tile.reader.is_at_end()) {
        return Err(MediaError::truncated());
    }
    Ok(band)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::media::jpeg::{Chroma, decode_tile, encode};

    /// The side of the tiles in these tests.
    const SIDE: u32 = 32;
    /// The channels and the chroma of each kind of tile that Recto writes.
    const KINDS: [(u32, Chroma); 3] = [(1, Chroma::Full), (3, Chroma::Full), (3, Chroma::Halved)];

    /// Returns a sample of an endless test pattern. It is noise on steep slopes, so that every
    /// length of Huffman code comes up.
    fn pattern_sample(x: u32, y: u32, channel: u32) -> u8 {
        if (x / 16 + y / 16).is_multiple_of(3) {
            ((x * 7919 + y * 104_729 + channel).wrapping_mul(2_654_435_761) >> 24) as u8
        } else {
            ((x / 8 + y / 8 * 3) * 77 * (channel + 1)) as u8
        }
    }

    /// Returns a rectangle of the test pattern.
    fn pixels(left: u32, top: u32, size: Size, channels: u32) -> Vec<u8> {
        let mut pixels = Vec::new();
        for y in top..top + size.height {
            for x in left..left + size.width {
                pixels.extend((0..channels).map(|channel| pattern_sample(x, y, channel)));
            }
        }
        pixels
    }

    /// Encodes one row of the tiles of a test pattern of `size`.
    fn tiles(size: Size, row: u32, channels: u32, chroma: Chroma) -> Vec<Vec<u8>> {
        let top = row * SIDE;

        let mut tiles = Vec::new();
        for left in (0..size.width).step_by(SIDE as usize) {
            let tile_size = Size::new(SIDE.min(size.width - left), SIDE.min(size.height - top));
            tiles.push(encode(&pixels(left, top, tile_size, channels), tile_size, chroma).unwrap());
        }
        tiles
    }

    proptest! {
        #![proptest_config(crate::seeded(60))]

        #[test]
        fn joined_tiles_are_the_picture_encoded_whole(width in 1..150_u32, height in 1..200_u32, kind in 0..3_usize) {
            let (channels, chroma) = KINDS[kind];
            let size = Size::new(width, height);

            let joined = join(size, SIDE, |row| Ok(tiles(size, row, channels, chroma))).unwrap();
            let whole = encode(&pixels(0, 0, size, channels), size, chroma).unwrap();

            prop_assert!(decode_tile(&joined).unwrap() == decode_tile(&whole).unwrap());
        }

        #[test]
        fn a_padded_tile_keeps_its_picture(width in 1..=SIDE, height in 1..=SIDE, kind in 0..3_usize) {
            let (channels, chroma) = KINDS[kind];
            let size = Size::new(width, height);

            let exact = &tiles(size, 0, channels, chroma)[0];
            let padded = pad(exact, SIDE * 2).unwrap();
            let found = decode_tile(&padded).unwrap();
            let expected = decode_tile(exact).unwrap();
            prop_assert_eq!(found.len() as u32, SIDE * SIDE * 4 * channels);

            // Halved colour is smoothed with what lies beyond the last pixel.
            let edge = u32::from(chroma == Chroma::Halved);
            let row_bytes = (width * channels) as usize;
            let rows = found.chunks((SIDE * 2 * channels) as usize).zip(expected.chunks(row_bytes));
            for (found, expected) in rows.take((height - edge) as usize) {
                let compared = ..((width - edge) * channels) as usize;
                prop_assert_eq!(&found[compared], &expected[compared]);
            }
        }

        #[test]
        fn a_tile_that_has_lost_bytes_is_an_error(lost in 3..200_usize) {
            let size = Size::new(64, 32);
            let mut row = tiles(size, 0, 3, Chroma::Halved);
            let end = row[1].len() - 2;
            row[1].drain(end - lost..end);

            prop_assert!(join(size, SIDE, |_| Ok(row.clone())).is_err());
        }
    }
}
