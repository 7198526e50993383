//! Makes one JPEG of a level's tiles without decoding them, so it is fast and loses nothing.
//!
//! Tiles have the same tables, and whole blocks. Their coded data can be copied a row of blocks at
//! a time, but for the first DC coefficients of each stretch, which are coded as differences from
//! the block before.

use rayon::prelude::*;

use super::coded::{Bits, Coding, Tile, unlike};
use super::marker;
use crate::media::fault::{MediaError, Result};
use crate::object::Size;

/// `row` gives the tiles of each row of `side` pixels, from the left.
pub fn join(
    size: Size,
    side: u32,
    row: impl Fn(u32) -> Result<Vec<Vec<u8>>> + Sync,
) -> Result<Vec<u8>> {
    let mut coding = Coding::new(row(0)?.first().ok_or_else(unlike)?)?;
    let band = |number: u32| {
        let rows = number * side / coding.side
            ..((number + 1) * side).min(size.height).div_ceil(coding.side);
        coding.band(&row(number)?, size.width, rows)
    };
    let bands: Vec<Vec<u8>> =
        (0..size.height.div_ceil(side)).into_par_iter().map(band).collect::<Result<_>>()?;
    // Each row starts afresh, so that bands need not wait for each other.
    coding.header.add_table(marker::DRI, &(size.width.div_ceil(coding.side) as u16).to_be_bytes());
    let mut jpeg = coding.head(size)?;
    jpeg.reserve_exact(bands.iter().map(Vec::len).sum::<usize>() + 2);
    for band in bands {
        jpeg.extend(band);
    }
    jpeg.extend([0xff, marker::EOI]);
    Ok(jpeg)
}

/// A tile made `side` pixels wide and high. Its new blocks are flat, each in the colour of the one before.
pub fn pad(tile: &Vec<u8>, side: u32) -> Result<Vec<u8>> {
    let coding = Coding::new(tile)?;
    let (rows, units) =
        (coding.header.frame()?.size.height.div_ceil(coding.side), side / coding.side);
    let (mut tile, mut bits) = (coding.open(tile)?, Bits::default());
    for row in 0..units {
        let (own, before) = (if row < rows { tile.units } else { 0 }, tile.dc);
        if own > 0 {
            coding.copy_row(&mut tile, before, &mut bits).ok_or_else(MediaError::truncated)?;
        }
        for _ in own..units {
            for &component in &coding.blocks {
                // No difference, and the end of the block, are both the symbol 0.
                let [(dc, first), (end, second)] =
                    coding.tables[component].each_ref().map(|table| table.codes[0]);
                bits.put(dc << second | end, first + second);
            }
        }
    }
    let mut jpeg = coding.head(Size::new(side, side))?;
    bits.drain_into(&mut jpeg);
    jpeg.extend([0xff, marker::EOI]);
    Ok(jpeg)
}

impl Coding {
    /// The coded data of these rows of units, each after its restart marker.
    fn band(&self, tiles: &[Vec<u8>], width: u32, rows: std::ops::Range<u32>) -> Result<Vec<u8>> {
        let mut output = Vec::with_capacity(tiles.iter().map(Vec::len).sum());
        let mut tiles: Vec<Tile> =
            tiles.iter().map(|tile| self.open(tile)).collect::<Result<_>>()?;
        if tiles.iter().map(|tile| tile.units).sum::<u32>() != width.div_ceil(self.side) {
            return Err(unlike());
        }
        let mut bits = Bits::default();
        for row in rows {
            let mut dc = [0; 3];
            for tile in &mut tiles {
                self.copy_row(tile, dc, &mut bits).ok_or_else(MediaError::truncated)?;
                dc = tile.dc;
            }
            output.extend(
                (row > 0).then(|| [0xff, 0xd0 + ((row - 1) % 8) as u8]).into_iter().flatten(),
            );
            bits.drain_into(&mut output);
        }
        let is_used_up = |tile: &Tile| tile.at <= tile.bits && tile.bits - tile.at < 8;
        if tiles.iter().all(is_used_up) { Ok(output) } else { Err(MediaError::truncated()) }
    }

    /// `before` has the last DC coefficients that were written.
    fn copy_row(&self, tile: &mut Tile, mut before: [i32; 3], output: &mut Bits) -> Option<()> {
        let mut copied = tile.at;
        for unit in 0..tile.units {
            for &component in &self.blocks {
                let ([dc, ac], start) = (&self.tables[component], tile.at);
                tile.read_dc(dc, component)?;
                if unit == 0 {
                    output.copy(tile, copied..start);
                    output.put_dc(dc, tile.dc[component] - before[component])?;
                    (before[component], copied) = (tile.dc[component], tile.at);
                }
                tile.skip_ac(ac)?;
            }
        }
        output.copy(tile, copied..tile.at);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::media::jpeg::{Chroma, decode_tile, encode};

    const SIDE: u32 = 32;
    const KINDS: [(u32, Chroma); 3] = [(1, Chroma::Full), (3, Chroma::Full), (3, Chroma::Halved)];

    /// Noise on steep slopes, so that every length of code comes up.
    fn pixels(left: u32, top: u32, size: Size, channels: u32) -> Vec<u8> {
        let sample = |x: u32, y: u32, channel: u32| {
            let noise = (x * 7919 + y * 104_729 + channel).wrapping_mul(2_654_435_761) >> 24;
            (if (x / 16 + y / 16).is_multiple_of(3) {
                noise
            } else {
                (x / 8 + y / 8 * 3) * 77 * (channel + 1)
            }) as u8
        };
        let row = |y| {
            (left..left + size.width)
                .flat_map(move |x| (0..channels).map(move |channel| sample(x, y, channel)))
        };
        (top..top + size.height).flat_map(row).collect()
    }

    fn tiles(size: Size, row: u32, channels: u32, chroma: Chroma) -> Vec<Vec<u8>> {
        let tile = |left: u32| {
            let own = Size::new(SIDE.min(size.width - left), SIDE.min(size.height - row * SIDE));
            encode(&pixels(left, row * SIDE, own, channels), own, chroma).unwrap()
        };
        (0..size.width).step_by(SIDE as usize).map(tile).collect()
    }

    proptest! {
        #![proptest_config(crate::seeded(60))]

        #[test]
        fn joined_tiles_are_the_picture_encoded_whole(width in 1..150_u32, height in 1..200_u32, kind in 0..3_usize) {
            let ((channels, chroma), size) = (KINDS[kind], Size::new(width, height));
            let joined = join(size, SIDE, |row| Ok(tiles(size, row, channels, chroma))).unwrap();
            let whole = encode(&pixels(0, 0, size, channels), size, chroma).unwrap();
            prop_assert!(decode_tile(&joined).unwrap() == decode_tile(&whole).unwrap());
        }

        #[test]
        fn a_padded_tile_keeps_its_picture(width in 1..=SIDE, height in 1..=SIDE, kind in 0..3_usize) {
            let ((channels, chroma), size) = (KINDS[kind], Size::new(width, height));
            let exact = &tiles(size, 0, channels, chroma)[0];
            let padded = pad(exact, SIDE * 2).unwrap();
            let (found, expected) = (decode_tile(&padded).unwrap(), decode_tile(exact).unwrap());
            prop_assert_eq!(found.len() as u32, SIDE * SIDE * 4 * channels);
            // Halved colour is smoothed with what lies beyond the last pixel.
            let (row, edge) = ((width * channels) as usize, u32::from(chroma == Chroma::Halved));
            let rows = found.chunks((SIDE * 2 * channels) as usize).zip(expected.chunks(row));
            for (found, expected) in rows.take((height - edge) as usize) {
                let own = ..((width - edge) * channels) as usize;
                prop_assert_eq!(&found[own], &expected[own]);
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
