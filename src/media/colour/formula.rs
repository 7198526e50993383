//! Converts colours by standard formulas, for images that have no usable colour profile.

use std::sync::LazyLock;

use super::Model;

/// The matrix from CIE XYZ under D50 to linear sRGB, adapted to D65 by the Bradford method.
const XYZ_TO_LINEAR_SRGB: [[f32; 3]; 3] = [
    [3.133_856, -1.616_867, -0.490_615],
    [-0.978_768, 1.916_142, 0.033_454],
    [0.071_945, -0.228_991, 1.405_243],
];

/// The X of the white point D50, whose Y is 1.
const D50_X: f32 = 0.964_22;

/// The Z of the white point D50, whose Y is 1.
const D50_Z: f32 = 0.825_21;

/// The number of equal steps into which [`SRGB_CURVE`] divides linear light.
const CURVE_STEPS: f32 = 8191.0;

/// The 8-bit sRGB sample for each step of linear light, from black to white.
static SRGB_CURVE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let steps = 0..=CURVE_STEPS as u16;
    steps.map(|step| (srgb_gamma(f32::from(step) / CURVE_STEPS) * 255.0).round() as u8).collect()
});

/// Converts a row of colours in `model` to 8-bit sRGB. Grey and RGB are only reduced to 8 bits.
///
/// `levels` has each pixel's colour samples, widened from `bits` bits to the scale from 0 to
/// 65,535.
pub(super) fn to_srgb(model: &Model, bits: usize, levels: &[u16], result: &mut [u8]) {
    match *model {
        Model::Cmyk => cmyk_row_to_srgb(levels, result),
        Model::Lab { signed: true } => {
            // Widening filled the low bits, which a signed number must not have.
            let stored_bits = u16::MAX << (16 - bits);
            lab_row_to_srgb(levels, result, |level| {
                f32::from((level & stored_bits) as i16) / 256.0
            });
        }
        Model::Lab { signed: false } => {
            lab_row_to_srgb(levels, result, |level| f32::from(level) / 257.0 - 128.0);
        }
        _ => {
            for (sample, level) in result.iter_mut().zip(levels) {
                *sample = to_8bit(*level);
            }
        }
    }
}

/// Converts a level from 0 to 65,535 to the nearest sample from 0 to 255.
pub(super) fn to_8bit(level: u16) -> u8 {
    ((u32::from(level) * 255 + 0x807f) >> 16) as u8
}

/// Changes `colour` to how it looks on a white background when its opacity is `alpha`.
pub(super) fn blend_on_white(colour: &mut [u8], alpha: u8) {
    for sample in colour {
        let darkness = u16::from(u8::MAX - *sample);
        let visible_darkness = (darkness * u16::from(alpha) + 127) / 255;
        *sample = u8::MAX - visible_darkness as u8;
    }
}

/// Converts a YCbCr colour to RGB by ITU-R BT.601 at full range, as JFIF and sYCC do.
///
/// `middle` is the chroma of grey, which is 128 for 8 bits. The results run from 0 to one less than
/// twice that. They have a half added, so cutting off the fraction rounds them.
pub fn ycbcr_to_rgb([luma, blue_chroma, red_chroma]: [f32; 3], middle: f32) -> [f32; 3] {
    let blue_difference = blue_chroma - middle;
    let red_difference = red_chroma - middle;

    let red = luma + 1.402 * red_difference;
    let green = luma - 0.344_136 * blue_difference - 0.714_136 * red_difference;
    let blue = luma + 1.772 * blue_difference;
    [red, green, blue].map(|value| (value + 0.5).clamp(0.0, middle * 2.0 - 1.0))
}

/// Converts a row of CMYK levels to RGB. Each channel is the light that its ink and black let pass.
fn cmyk_row_to_srgb(levels: &[u16], result: &mut [u8]) {
    let pixels = levels.as_chunks::<4>().0;
    for ([inks @ .., black], rgb) in pixels.iter().zip(result.as_chunks_mut().0) {
        *rgb = inks.map(|ink| {
            let light = u32::from(u16::MAX - ink) * u32::from(u16::MAX - black) / 0xffff;
            to_8bit(light as u16)
        });
    }
}

/// Converts a row of Lab levels to sRGB. `to_axis` maps a level of `a` or `b` to about -128 to 127.
fn lab_row_to_srgb(levels: &[u16], result: &mut [u8], to_axis: impl Fn(u16) -> f32) {
    /// The levels in one unit of lightness, which runs from 0 to 100.
    const LEVELS_PER_LIGHTNESS: f32 = 655.35;

    for ([lightness, a, b], rgb) in levels.as_chunks().0.iter().zip(result.as_chunks_mut().0) {
        *rgb = lab_to_srgb(f32::from(*lightness) / LEVELS_PER_LIGHTNESS, to_axis(*a), to_axis(*b));
    }
}

/// Converts one colour from CIE Lab under D50 to 8-bit sRGB, by way of XYZ.
fn lab_to_srgb(lightness: f32, a_axis: f32, b_axis: f32) -> [u8; 3] {
    let root_of_y = (lightness + 16.0) / 116.0;
    let x = D50_X * undo_lab_root(root_of_y + a_axis / 500.0);
    let y = undo_lab_root(root_of_y);
    let z = D50_Z * undo_lab_root(root_of_y - b_axis / 200.0);

    XYZ_TO_LINEAR_SRGB.map(|row| {
        let linear = row[0] * x + row[1] * y + row[2] * z;
        SRGB_CURVE[(linear.clamp(0.0, 1.0) * CURVE_STEPS + 0.5) as usize]
    })
}

/// Undoes the curve that Lab applies to X, Y and Z: a cube root, with a straight part near black.
fn undo_lab_root(root: f32) -> f32 {
    if root > 6.0 / 29.0 { root.powi(3) } else { (root - 4.0 / 29.0) * 108.0 / 841.0 }
}

/// Applies sRGB's transfer curve to linear light. Both run from 0 to 1.
fn srgb_gamma(linear: f32) -> f32 {
    if linear <= 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}
