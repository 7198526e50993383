//! Flips, transposes and halves images in memory.
//!
//! All pixels here are 8-bit grey (1 channel) or RGB (3 channels), row by row. Each inner loop is
//! compiled once for either number of channels, so that it moves whole pixels.

use rayon::prelude::*;

use crate::object::Size;

/// The fewest rows of a halved image that are worth giving to another thread.
const MIN_ROWS_PER_TASK: usize = 32;

/// Reverses the order of pixels. That mirrors a single row, and turns a whole image by 180 degrees.
pub(in crate::media) fn reverse_pixels(pixels: &mut [u8], channels: usize) {
    if channels == 1 {
        pixels.reverse();
    } else {
        pixels.as_chunks_mut::<3>().0.reverse();
    }
}

/// Returns an image of `size` with its rows and columns swapped.
pub(in crate::media) fn transpose(pixels: &[u8], size: Size) -> Vec<u8> {
    let is_grey = pixels.len() as u64 == size.area();
    if is_grey {
        transpose_pixels::<1>(pixels, size.width as usize)
    } else {
        transpose_pixels::<3>(pixels, size.width as usize)
    }
}

/// Reverses the order of an image's rows, each of which is `row_bytes` long.
pub(super) fn reverse_rows(pixels: &mut [u8], row_bytes: usize) {
    let rows = pixels.len() / row_bytes;
    let (upper, lower) = pixels.split_at_mut(rows / 2 * row_bytes);
    for (upper_row, lower_row) in upper.chunks_mut(row_bytes).zip(lower.rchunks_mut(row_bytes)) {
        upper_row.swap_with_slice(lower_row);
    }
}

/// Writes an image at half its size to the start of `result`, by averaging each 2 x 2 pixels.
///
/// An odd last row or column is averaged with itself.
pub(super) fn halve(pixels: &[u8], width: usize, channels: usize, result: &mut [u8]) {
    let row_bytes = width * channels;
    let row_pairs = pixels.par_chunks(row_bytes * 2);
    let result_rows = result.par_chunks_mut(width.div_ceil(2) * channels);

    let tasks = row_pairs.zip(result_rows).with_min_len(MIN_ROWS_PER_TASK);
    tasks.for_each_init(Vec::new, |means, (pair, result_row)| {
        let upper = &pair[..row_bytes];
        let lower = &pair[pair.len() - row_bytes..];
        if channels == 1 {
            halve_row_pair::<1>(upper, lower, result_row, means);
        } else {
            halve_row_pair::<3>(upper, lower, result_row, means);
        }
    });
}

/// Returns the columns of an image that is `width` pixels wide, one after another.
fn transpose_pixels<const CHANNELS: usize>(samples: &[u8], width: usize) -> Vec<u8> {
    let pixels = samples.as_chunks::<CHANNELS>().0;
    let mut result: Vec<[u8; CHANNELS]> = Vec::with_capacity(pixels.len());
    for x in 0..width {
        result.extend(pixels[x..].iter().step_by(width));
    }
    result.into_flattened()
}

/// Averages two rows into one of half the width. `means` is working space.
fn halve_row_pair<const CHANNELS: usize>(
    upper: &[u8],
    lower: &[u8],
    result: &mut [u8],
    means: &mut Vec<u8>,
) {
    // Average the 2 x 2 block that begins at every pixel, though only every second one is needed.
    // The compiler can vectorize a loop that has no gaps.
    let left_samples = upper.iter().zip(lower);
    let right_samples = upper[CHANNELS..].iter().zip(&lower[CHANNELS..]);
    let blocks = left_samples.clone().zip(right_samples);
    means.clear();
    means.extend(blocks.map(|((a, b), (c, d))| mean([*a, *b, *c, *d])));

    // The last pixel has no neighbour to its right.
    let last_samples = left_samples.skip(means.len());
    means.extend(last_samples.map(|(a, b)| mean([*a, *b, *a, *b])));

    // Keep the first of each two means. The padding completes the last pair of an odd row.
    means.extend([0; CHANNELS]);
    let mean_pairs = means.as_chunks::<CHANNELS>().0.as_chunks::<2>().0;
    for (pixel, [first, _]) in result.as_chunks_mut::<CHANNELS>().0.iter_mut().zip(mean_pairs) {
        *pixel = *first;
    }
}

/// Returns the mean of four samples, rounded to the nearest whole number.
fn mean(samples: [u8; 4]) -> u8 {
    let sum: u16 = samples.map(u16::from).iter().sum();
    ((sum + 2) / 4) as u8
}
