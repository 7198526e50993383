//! Converts pixels from the way a file stores them to 8-bit sRGB or grey.
//!
//! A decoder describes its rows with an [`Encoding`]. A [`Converter`] then turns each row into
//! the result, applying any colour profile and showing transparent pixels on white.

mod encoding;
mod formula;
mod profile;

use std::sync::Arc;

use moxcms::{Transform8BitExecutor, Transform16BitExecutor};

pub use encoding::{Alpha, Encoding, Model, sample_at};
pub use formula::ycbcr_to_rgb;
pub use profile::{profile_for_gamma, profile_name};

use self::profile::ColourProfile;
use super::error::Warnings;

/// Converts the stored rows of one image to 8-bit sRGB or grey.
///
/// One converter serves the whole image, so that its colour is the same in every tile.
pub struct Converter {
    /// How the rows are stored.
    encoding: Encoding,
    /// The fastest way to convert that encoding.
    method: Method,
    /// The samples in a pixel of the result: 1 for grey, or 3 for sRGB.
    pub channels: usize,
}

/// Working space for converting a row. Reusing it saves allocating for every row.
#[derive(Default)]
pub struct Scratch {
    /// All the row's samples, unpacked.
    samples: Vec<u16>,
    /// The row's colour samples as levels from 0 to 65,535.
    levels: Vec<u16>,
    /// The row in 16-bit sRGB, after a colour profile has been applied.
    rgb: Vec<u16>,
}

/// A way to convert a row.
enum Method {
    /// The stored row already is the result.
    Copy,
    /// Each pixel's first sample is looked up in this table, which has one pixel for each value.
    SampleTable(Vec<u8>),
    /// Each stored byte is looked up in this table, which has all the pixels packed in that byte.
    ByteTable(Vec<u8>),
    /// A colour profile is applied straight to the stored bytes.
    Profile8Bit(Arc<Transform8BitExecutor>),
    /// A colour profile is applied after the samples have been widened to 16 bits.
    Profile16Bit(Arc<Transform16BitExecutor>),
    /// The colour model's standard formula is applied, without a colour profile.
    Formula,
}

impl Converter {
    /// Prepares to convert rows of `encoding`.
    ///
    /// A colour profile that cannot be used is ignored, and noted in `warnings`.
    pub fn new(mut encoding: Encoding, warnings: &Warnings) -> Self {
        let profile_bytes = encoding.profile.take();
        let profile =
            profile_bytes.and_then(|bytes| ColourProfile::new(&bytes, &encoding.model, warnings));
        let is_plain = encoding.is_plain_bytes();

        let (method, channels) = match (&encoding.model, &profile) {
            (Model::Grey, None) if is_plain => (Method::Copy, 1),
            (Model::Rgb, None) if is_plain => (Method::Copy, 3),
            (Model::Grey, _) => {
                let table = grey_table(&encoding, profile.as_ref());
                (lookup_method(&encoding, table, 1), 1)
            }
            (Model::Palette(entries), _) => {
                let (table, channels) = palette_table(entries, encoding.bits, profile.as_ref());
                (lookup_method(&encoding, table, channels), channels)
            }
            (Model::Rgb, Some(profile)) if is_plain => {
                (Method::Profile8Bit(profile.transform_8bit.clone()), 3)
            }
            (_, Some(profile)) => {
                (profile.transform_16bit().map_or(Method::Formula, Method::Profile16Bit), 3)
            }
            (_, None) => (Method::Formula, 3),
        };
        Self { encoding, method, channels }
    }

    /// Returns whether stored rows already are the result, so that converting can be skipped.
    pub fn is_copy(&self) -> bool {
        matches!(self.method, Method::Copy)
    }

    /// Converts one stored row into `result`, which has [`Self::channels`] bytes for each pixel.
    pub fn convert(&self, stored: &[u8], result: &mut [u8], scratch: &mut Scratch) {
        match &self.method {
            Method::Copy => result.copy_from_slice(stored),
            Method::ByteTable(table) => look_up_bytes(table, stored, result),
            // A transform fails only for slices of unequal lengths.
            Method::Profile8Bit(transform) => drop(transform.transform(stored, result)),
            Method::SampleTable(_) | Method::Profile16Bit(_) | Method::Formula => {
                self.convert_samples(stored, result, scratch);
            }
        }
    }

    /// Converts a row by one of the methods that need its samples unpacked.
    fn convert_samples(&self, stored: &[u8], result: &mut [u8], scratch: &mut Scratch) {
        let encoding = &self.encoding;
        let width = result.len() / self.channels;
        scratch.samples.resize(width * encoding.samples, 0);
        encoding.unpack(stored, &mut scratch.samples);

        match &self.method {
            Method::SampleTable(table) => self.look_up_samples(table, &scratch.samples, result),
            Method::Profile16Bit(transform) => {
                self.collect_levels(&scratch.samples, &mut scratch.levels);
                scratch.rgb.resize(result.len(), 0);
                drop(transform.transform(&scratch.levels, &mut scratch.rgb));
                formula::to_srgb(&Model::Rgb, 16, &scratch.rgb, result);
            }
            _ => {
                self.collect_levels(&scratch.samples, &mut scratch.levels);
                formula::to_srgb(&encoding.model, encoding.bits, &scratch.levels, result);
            }
        }

        if let Some(alpha) = encoding.alpha {
            let pixels = scratch.samples.chunks_exact(encoding.samples);
            for (pixel, colour) in pixels.zip(result.chunks_exact_mut(self.channels)) {
                let opacity = formula::to_8bit(encoding.widen(pixel[alpha.sample]));
                formula::blend_on_white(colour, opacity);
            }
        }
    }

    /// Fills `result` with the entry of `table` for the first sample of each pixel.
    fn look_up_samples(&self, table: &[u8], samples: &[u16], result: &mut [u8]) {
        let channels = self.channels;
        let pixels = samples.chunks_exact(self.encoding.samples);
        for (pixel, colour) in pixels.zip(result.chunks_exact_mut(channels)) {
            let start = usize::from(self.encoding.unmultiply(pixel, pixel[0])) * channels;
            colour.copy_from_slice(&table[start..start + channels]);
        }
    }

    /// Replaces `levels` with the levels of a row's colour samples, leaving out all other samples.
    fn collect_levels(&self, samples: &[u16], levels: &mut Vec<u16>) {
        let encoding = &self.encoding;
        let colour_samples = encoding.model.samples();
        levels.clear();

        if encoding.samples == colour_samples {
            levels.extend(samples.iter().map(|sample| encoding.level(*sample)));
            return;
        }
        for pixel in samples.chunks_exact(encoding.samples) {
            let colour = pixel[..colour_samples].iter();
            levels.extend(colour.map(|sample| encoding.level(encoding.unmultiply(pixel, *sample))));
        }
    }
}

/// Returns the 8-bit grey for every value that a grey sample can have.
fn grey_table(encoding: &Encoding, profile: Option<&ColourProfile>) -> Vec<u8> {
    let all_samples = 0..1u32 << encoding.bits;
    let levels: Vec<u16> = all_samples.map(|sample| encoding.level(sample as u16)).collect();

    if let Some(transform) = profile.and_then(ColourProfile::transform_16bit) {
        let mut rgb = vec![0; levels.len() * 3];
        if transform.transform(&levels, &mut rgb).is_ok() {
            // The result is grey, so its green can stand for all three channels.
            return rgb.chunks_exact(3).map(|pixel| formula::to_8bit(pixel[1])).collect();
        }
    }
    levels.into_iter().map(formula::to_8bit).collect()
}

/// Returns the colour for every index of `bits` bits, and the number of channels in a colour.
///
/// There is one channel if the whole palette is grey. An index past the palette's end is black.
fn palette_table(
    entries: &[[u8; 4]],
    bits: usize,
    profile: Option<&ColourProfile>,
) -> (Vec<u8>, usize) {
    const OPAQUE_BLACK: [u8; 4] = [0, 0, 0, u8::MAX];
    let entry = |index: usize| entries.get(index).copied().unwrap_or(OPAQUE_BLACK);

    let mut colours: Vec<u8> =
        (0..1 << bits).flat_map(|index| entry(index).into_iter().take(3)).collect();
    if let Some(profile) = profile {
        drop(profile.transform_8bit.transform(&colours.clone(), &mut colours));
    }
    for (index, colour) in colours.chunks_exact_mut(3).enumerate() {
        let [.., alpha] = entry(index);
        formula::blend_on_white(colour, alpha);
    }

    let is_grey = entries.iter().all(|[red, green, blue, _]| red == green && green == blue);
    if is_grey {
        let greens = colours.into_iter().skip(1).step_by(3).collect();
        return (greens, 1);
    }
    (colours, 3)
}

/// Returns the fastest method that applies `sample_table`, which has a colour for each sample.
///
/// If every stored byte holds whole pixels, the table is rebuilt to look up a byte at a time.
fn lookup_method(encoding: &Encoding, sample_table: Vec<u8>, channels: usize) -> Method {
    let bits = encoding.bits;
    if encoding.samples > 1 || 8 % bits != 0 {
        return Method::SampleTable(sample_table);
    }

    let mut byte_table = Vec::new();
    for byte in 0..=u8::MAX {
        for index in 0..8 / bits {
            let sample = usize::from(sample_at(&[byte], index, bits));
            byte_table.extend_from_slice(&sample_table[sample * channels..][..channels]);
        }
    }
    Method::ByteTable(byte_table)
}

/// Fills `result` with the entry of `table` for each stored byte. The table has 256 entries.
fn look_up_bytes(table: &[u8], stored: &[u8], result: &mut [u8]) {
    let entry_length = table.len() / 256;
    // The common lengths are those of 8-bit grey, an 8-bit palette and a bitonal image.
    let bytes_done = match entry_length {
        1 => copy_whole_entries::<1>(table, stored, result),
        3 => copy_whole_entries::<3>(table, stored, result),
        8 => copy_whole_entries::<8>(table, stored, result),
        _ => 0,
    };

    // That leaves other lengths, and a last byte that is only partly used.
    for (pixels, byte) in result.chunks_mut(entry_length).zip(stored).skip(bytes_done) {
        pixels.copy_from_slice(&table[usize::from(*byte) * entry_length..][..pixels.len()]);
    }
}

/// Looks up as many stored bytes as `result` has room for whole entries, and returns how many.
///
/// With an entry's length known to the compiler, each copy is a single move.
fn copy_whole_entries<const LENGTH: usize>(
    table: &[u8],
    stored: &[u8],
    result: &mut [u8],
) -> usize {
    let entries = table.as_chunks::<LENGTH>().0;
    let targets = result.as_chunks_mut::<LENGTH>().0;
    for (target, byte) in targets.iter_mut().zip(stored) {
        *target = entries[usize::from(*byte)];
    }
    targets.len()
}

#[cfg(test)]
mod tests {
    use moxcms::ColorProfile;

    use super::*;

    /// Converts one stored row of `width` pixels.
    fn convert(encoding: Encoding, stored: &[u8], width: usize) -> Vec<u8> {
        let converter = Converter::new(encoding, &Warnings::default());
        let mut result = vec![0; width * converter.channels];
        converter.convert(stored, &mut result, &mut Scratch::default());
        result
    }

    /// Checks that no sample is off by more than 1.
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
        // The stored colours in sRGB, worked out from the two specifications' matrices and curves.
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
