//! Conversions that need no profile.

use std::sync::LazyLock;

use super::Model;

/// `colours` holds the model's samples for each pixel, on the scale from 0 to 65,535, to which
/// they were widened from `bits`.
pub(super) fn to_srgb(model: &Model, bits: usize, colours: &[u16], result: &mut [u8]) {
    match *model {
        Model::Cmyk => {
            for ([inks @ .., black], to) in
                colours.as_chunks::<4>().0.iter().zip(result.as_chunks_mut().0)
            {
                *to = inks.map(|ink| narrow((u32::from(!ink) * u32::from(!black) / 0xffff) as u16));
            }
        }
        Model::Lab { signed } => {
            let axis = |level: u16| {
                if signed {
                    f32::from((level & (u16::MAX << (16 - bits))) as i16) / 256.0
                } else {
                    f32::from(level) / 257.0 - 128.0
                }
            };
            for ([lightness, a, b], to) in
                colours.as_chunks().0.iter().zip(result.as_chunks_mut().0)
            {
                *to = lab_to_srgb(f32::from(*lightness) / 655.35, axis(*a), axis(*b));
            }
        }
        _ => result.iter_mut().zip(colours).for_each(|(to, level)| *to = narrow(*level)),
    }
}

pub(super) fn narrow(level: u16) -> u8 {
    ((u32::from(level) * 255 + 0x807f) >> 16) as u8
}

pub(super) fn on_white(colour: &mut [u8], alpha: u8) {
    for sample in colour {
        *sample = !(((u16::from(!*sample) * u16::from(alpha) + 127) / 255) as u8);
    }
}

/// ITU-R BT.601 at full range, as in JFIF and sYCC. `middle` is the chroma of grey, and the
/// results run from 0 to just under twice that.
pub fn ycbcr_to_rgb([luma, blue, red]: [f32; 3], middle: f32) -> [f32; 3] {
    let (blue, red) = (blue - middle, red - middle);
    [luma + 1.402 * red, luma - 0.344_136 * blue - 0.714_136 * red, luma + 1.772 * blue]
        .map(|value| (value + 0.5).clamp(0.0, middle * 2.0 - 1.0))
}

/// CIE Lab under D50, adapted to D65 by the Bradford method.
fn lab_to_srgb(lightness: f32, a: f32, b: f32) -> [u8; 3] {
    const STEPS: f32 = 8191.0;
    const FROM_XYZ: [[f32; 3]; 3] = [
        [3.133_856, -1.616_867, -0.490_615],
        [-0.978_768, 1.916_142, 0.033_454],
        [0.071_945, -0.228_991, 1.405_243],
    ];
    static CURVE: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let curve = |linear: f32| {
            if linear <= 0.003_130_8 {
                12.92 * linear
            } else {
                1.055 * linear.powf(1.0 / 2.4) - 0.055
            }
        };
        (0..=STEPS as u16)
            .map(|step| (curve(f32::from(step) / STEPS) * 255.0).round() as u8)
            .collect()
    });
    let expand = |root: f32| {
        if root > 6.0 / 29.0 { root.powi(3) } else { (root - 4.0 / 29.0) * 108.0 / 841.0 }
    };
    let middle = (lightness + 16.0) / 116.0;
    let xyz = [
        0.964_22 * expand(middle + a / 500.0),
        expand(middle),
        0.825_21 * expand(middle - b / 200.0),
    ];
    FROM_XYZ.map(|row| {
        let linear = row[0] * xyz[0] + row[1] * xyz[1] + row[2] * xyz[2];
        CURVE[(linear.clamp(0.0, 1.0) * STEPS + 0.5) as usize]
    })
}
