//! From samples as a file stores them to 8-bit sRGB or grey, with transparency on white.

mod formula;
mod profile;

use std::sync::Arc;

use moxcms::{Transform8BitExecutor, Transform16BitExecutor};

pub use formula::ycbcr_to_rgb;
pub use profile::{describe, of_gamma};

use self::profile::Profile;
use super::fault::Warnings;

/// How a row of pixels is stored. Samples are packed from the high bit, and a row starts on a byte.
#[derive(Clone, Debug)]
pub struct Encoding {
    pub model: Model,
    /// Of each sample, 1 to 16.
    pub bits: usize,
    /// Of each pixel: those of the model, then any others.
    pub samples: usize,
    /// Whether 16-bit samples have their low byte first.
    pub little_endian: bool,
    /// Whether the samples of the model run from full to none.
    pub inverted: bool,
    pub signed: bool,
    pub alpha: Option<Alpha>,
    pub profile: Option<Vec<u8>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Model {
    Grey,
    /// Red, green, blue and alpha for each index.
    Palette(Vec<[u8; 4]>),
    Rgb,
    Cmyk,
    /// With `a` and `b` as signed numbers, or else with an offset as in ICC profiles.
    Lab {
        signed: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Alpha {
    /// Its place among a pixel's samples.
    pub sample: usize,
    pub premultiplied: bool,
}

impl Alpha {
    pub fn straight(sample: usize) -> Self {
        Self { sample, premultiplied: false }
    }
}

impl Model {
    pub fn samples(&self) -> usize {
        match self {
            Self::Grey | Self::Palette(_) => 1,
            Self::Rgb | Self::Lab { .. } => 3,
            Self::Cmyk => 4,
        }
    }
}

impl Encoding {
    pub fn new(model: Model, bits: usize, samples: usize) -> Self {
        Self {
            model,
            bits,
            samples,
            little_endian: false,
            inverted: false,
            signed: false,
            alpha: None,
            profile: None,
        }
    }

    pub fn row_bytes(&self, width: u32) -> usize {
        (width as usize * self.samples * self.bits).div_ceil(8)
    }

    /// The samples of a row as numbers.
    fn unpack(&self, row: &[u8], samples: &mut [u16]) {
        let pairs = row.as_chunks().0;
        match self.bits {
            8 => samples.iter_mut().zip(row).for_each(|(to, from)| *to = (*from).into()),
            16 if self.little_endian => {
                samples
                    .iter_mut()
                    .zip(pairs)
                    .for_each(|(to, from)| *to = u16::from_le_bytes(*from));
            }
            16 => {
                samples
                    .iter_mut()
                    .zip(pairs)
                    .for_each(|(to, from)| *to = u16::from_be_bytes(*from));
            }
            bits => samples
                .iter_mut()
                .enumerate()
                .for_each(|(index, to)| *to = sample_at(row, index, bits)),
        }
    }

    /// A stored sample of the model on the scale from 0 to 65,535.
    fn level(&self, sample: u16) -> u16 {
        let sample = if self.signed { sample ^ (1 << (self.bits - 1)) } else { sample };
        let level = self.widen(sample);
        if self.inverted { !level } else { level }
    }

    fn widen(&self, sample: u16) -> u16 {
        match self.bits {
            16 => sample,
            8 => sample * 257,
            bits => (u32::from(sample) * 0xffff / ((1 << bits) - 1)) as u16,
        }
    }
}

/// The sample at `index` of a row of packed samples.
pub fn sample_at(row: &[u8], index: usize, bits: usize) -> u16 {
    let start = index * bits;
    let byte = |step: usize| row.get(start / 8 + step).copied().unwrap_or(0);
    let window = u32::from_be_bytes([byte(0), byte(1), byte(2), 0]);
    (window << (start % 8) >> (32 - bits)) as u16
}

/// One converter serves a whole picture, so its colour is the same in every tile.
pub struct Converter {
    encoding: Encoding,
    method: Method,
    /// Of the result: 1 or 3.
    pub channels: usize,
}

enum Method {
    Copy,
    /// The result for each value of the first sample.
    Table(Vec<u8>),
    /// The results for each byte of a row that holds only that sample, several to a byte.
    ByteTable(Vec<u8>),
    Narrow(Arc<Transform8BitExecutor>),
    Wide(Arc<Transform16BitExecutor>),
    Formula,
}

/// Working space for one row.
#[derive(Default)]
pub struct Scratch {
    samples: Vec<u16>,
    colours: Vec<u16>,
    rgb: Vec<u16>,
}

impl Converter {
    pub fn new(mut encoding: Encoding, slips: &Warnings) -> Self {
        let profile =
            encoding.profile.take().and_then(|bytes| Profile::new(&bytes, &encoding.model, slips));
        let plain = encoding.bits == 8
            && encoding.samples == encoding.model.samples()
            && !encoding.inverted
            && !encoding.signed;
        let (method, channels) = match (&encoding.model, &profile) {
            (Model::Grey, None) if plain => (Method::Copy, 1),
            (Model::Rgb, None) if plain => (Method::Copy, 3),
            (Model::Grey, _) => (table(&encoding, greys(&encoding, profile.as_ref()), 1), 1),
            (Model::Palette(entries), _) => {
                let (colours, channels) = palette(entries, encoding.bits, profile.as_ref());
                (table(&encoding, colours, channels), channels)
            }
            (Model::Rgb, Some(profile)) if plain => (Method::Narrow(profile.narrow.clone()), 3),
            (_, Some(profile)) => (profile.wide().map_or(Method::Formula, Method::Wide), 3),
            (_, None) => (Method::Formula, 3),
        };
        Self { encoding, method, channels }
    }

    /// Whether stored rows already are the result.
    pub fn is_copy(&self) -> bool {
        matches!(self.method, Method::Copy)
    }

    pub fn convert(&self, stored: &[u8], result: &mut [u8], scratch: &mut Scratch) {
        match &self.method {
            Method::Copy => result.copy_from_slice(stored),
            Method::ByteTable(table) => expand_bytes(table, stored, result),
            // A transform fails only for slices of unequal lengths.
            Method::Narrow(transform) => drop(transform.transform(stored, result)),
            Method::Table(_) | Method::Wide(_) | Method::Formula => {
                self.convert_samples(stored, result, scratch);
            }
        }
    }

    fn convert_samples(&self, stored: &[u8], result: &mut [u8], scratch: &mut Scratch) {
        let (encoding, channels) = (&self.encoding, self.channels);
        scratch.samples.resize(result.len() / channels * encoding.samples, 0);
        encoding.unpack(stored, &mut scratch.samples);
        let pixels = scratch.samples.chunks_exact(encoding.samples);
        if let Method::Table(table) = &self.method {
            for (pixel, to) in pixels.clone().zip(result.chunks_exact_mut(channels)) {
                let index = usize::from(unmultiply(encoding, pixel, pixel[0])) * channels;
                to.copy_from_slice(&table[index..index + channels]);
            }
        } else {
            let wanted = encoding.model.samples();
            scratch.colours.clear();
            if encoding.samples == wanted {
                scratch
                    .colours
                    .extend(scratch.samples.iter().map(|sample| encoding.level(*sample)));
            } else {
                for pixel in pixels.clone() {
                    let levels = pixel[..wanted]
                        .iter()
                        .map(|sample| encoding.level(unmultiply(encoding, pixel, *sample)));
                    scratch.colours.extend(levels);
                }
            }
            if let Method::Wide(transform) = &self.method {
                scratch.rgb.resize(result.len(), 0);
                drop(transform.transform(&scratch.colours, &mut scratch.rgb));
                formula::to_srgb(&Model::Rgb, 16, &scratch.rgb, result);
            } else {
                formula::to_srgb(&encoding.model, encoding.bits, &scratch.colours, result);
            }
        }
        if let Some(alpha) = encoding.alpha {
            for (pixel, to) in pixels.zip(result.chunks_exact_mut(channels)) {
                formula::on_white(to, formula::narrow(encoding.widen(pixel[alpha.sample])));
            }
        }
    }
}

fn unmultiply(encoding: &Encoding, pixel: &[u16], sample: u16) -> u16 {
    match encoding.alpha {
        Some(Alpha { sample: alpha, premultiplied: true }) if pixel[alpha] > 0 => {
            let full = (1 << encoding.bits) - 1;
            (u32::from(sample) * full / u32::from(pixel[alpha])).min(full) as u16
        }
        _ => sample,
    }
}

fn greys(encoding: &Encoding, profile: Option<&Profile>) -> Vec<u8> {
    let levels: Vec<u16> =
        (0..1u32 << encoding.bits).map(|sample| encoding.level(sample as u16)).collect();
    let mut rgb = vec![0; levels.len() * 3];
    match profile.and_then(Profile::wide).map(|transform| transform.transform(&levels, &mut rgb)) {
        Some(Ok(())) => rgb.chunks_exact(3).map(|pixel| formula::narrow(pixel[1])).collect(),
        _ => levels.into_iter().map(formula::narrow).collect(),
    }
}

/// The result for every possible index, and its number of channels.
fn palette(entries: &[[u8; 4]], bits: usize, profile: Option<&Profile>) -> (Vec<u8>, usize) {
    let entry = |index: usize| entries.get(index).copied().unwrap_or([0, 0, 0, u8::MAX]);
    let mut colours: Vec<u8> =
        (0..1 << bits).flat_map(|index| entry(index).into_iter().take(3)).collect();
    if let Some(profile) = profile {
        drop(profile.narrow.transform(&colours.clone(), &mut colours));
    }
    for (index, colour) in colours.chunks_exact_mut(3).enumerate() {
        formula::on_white(colour, entry(index)[3]);
    }
    if entries.iter().all(|[red, green, blue, _]| red == green && green == blue) {
        return (colours.into_iter().skip(1).step_by(3).collect(), 1);
    }
    (colours, 3)
}

fn table(encoding: &Encoding, results: Vec<u8>, channels: usize) -> Method {
    let bits = encoding.bits;
    if encoding.samples > 1 || 8 % bits != 0 {
        return Method::Table(results);
    }
    let samples = (0..=u8::MAX)
        .flat_map(|byte| (0..8 / bits).map(move |index| sample_at(&[byte], index, bits)));
    Method::ByteTable(
        samples
            .flat_map(|sample| &results[usize::from(sample) * channels..][..channels])
            .copied()
            .collect(),
    )
}

fn expand_bytes(table: &[u8], stored: &[u8], result: &mut [u8]) {
    /// With the length known, each copy is one move.
    fn by<const STEP: usize>(table: &[u8], stored: &[u8], result: &mut [u8]) -> usize {
        let (entries, whole) = (table.as_chunks::<STEP>().0, result.as_chunks_mut::<STEP>().0);
        whole.iter_mut().zip(stored).for_each(|(to, byte)| *to = entries[usize::from(*byte)]);
        whole.len()
    }
    let step = table.len() / 256;
    let done = match step {
        1 => by::<1>(table, stored, result),
        3 => by::<3>(table, stored, result),
        8 => by::<8>(table, stored, result),
        _ => 0,
    };
    for (to, byte) in result.chunks_mut(step).zip(stored).skip(done) {
        to.copy_from_slice(&table[usize::from(*byte) * step..][..to.len()]);
    }
}

#[cfg(test)]
mod tests {
    use moxcms::ColorProfile;

    use super::*;

    fn convert(encoding: Encoding, stored: &[u8], width: usize) -> Vec<u8> {
        let converter = Converter::new(encoding, &Warnings::default());
        let mut result = vec![0; width * converter.channels];
        converter.convert(stored, &mut result, &mut Scratch::default());
        result
    }

    #[track_caller]
    fn assert_near(actual: &[u8], expected: &[u8]) {
        assert_eq!(actual.len(), expected.len());
        assert!(
            actual.iter().zip(expected).all(|(a, b)| a.abs_diff(*b) <= 1),
            "{actual:?} is not {expected:?}"
        );
    }

    #[test]
    fn every_depth_spans_black_to_white() {
        let grey = |bits| Encoding::new(Model::Grey, bits, 1);
        assert_eq!(convert(Encoding { inverted: true, ..grey(1) }, &[0b1010_0000], 3), [0, 255, 0]);
        assert_eq!(convert(grey(4), &[0x0f, 0x80], 3), [0, 255, 136]);
        assert_eq!(convert(grey(12), &[0xff, 0xf8, 0x00], 2), [255, 128]);
        assert_eq!(
            convert(Encoding { little_endian: true, ..grey(16) }, &[0x40, 0x40, 0xff, 0xff], 2),
            [64, 255]
        );
    }

    #[test]
    fn transparency_is_shown_on_white() {
        let rgba = |premultiplied| Encoding {
            alpha: Some(Alpha { sample: 3, premultiplied }),
            ..Encoding::new(Model::Rgb, 8, 4)
        };
        assert_near(
            &convert(rgba(false), &[200, 0, 0, 128, 9, 9, 9, 0], 2),
            &[227, 127, 127, 255, 255, 255],
        );
        assert_near(&convert(rgba(true), &[100, 0, 0, 128], 1), &[227, 127, 127]);
    }

    #[test]
    fn a_grey_palette_stays_grey() {
        let palette = Model::Palette(vec![[200, 200, 200, 255], [0, 0, 0, 0]]);
        assert_eq!(convert(Encoding::new(palette, 1, 1), &[0b0100_0000], 2), [200, 255]);
    }

    #[test]
    fn adobe_rgb_is_converted_alike_at_both_depths() {
        // By the two specifications' matrices and curves, (60, 140, 90) and (180, 100, 60) are these.
        let expected = [0, 141, 86, 203, 100, 55];
        let adobe = |bits| Encoding {
            profile: ColorProfile::new_adobe_rgb().encode().ok(),
            ..Encoding::new(Model::Rgb, bits, 3)
        };
        let stored = [60, 140, 90, 180, 100, 60];
        assert_near(&convert(adobe(8), &stored, 2), &expected);
        assert_near(&convert(adobe(16), &stored.map(|sample| [sample; 2]).concat(), 2), &expected);
    }

    #[test]
    fn lab_white_and_red_are_those_of_srgb() {
        let lab = Encoding::new(Model::Lab { signed: true }, 8, 3);
        assert_near(&convert(lab, &[255, 0, 0, 139, 81, 70], 2), &[255, 255, 255, 255, 0, 0]);
    }
}
