//! Reads the ICC colour profiles that are embedded in masters, and makes transforms to sRGB.

use std::sync::Arc;

use moxcms::{
    ColorProfile, DataColorSpace, Layout, ProfileText, RenderingIntent, Transform8BitExecutor,
    Transform16BitExecutor, TransformOptions,
};

use super::Model;
use crate::media::error::Warnings;

/// The gamma that comes closest to sRGB's curve.
const SRGB_GAMMA: f32 = 2.2;

/// Returns the name that an ICC profile gives itself, such as "Adobe RGB (1998)".
///
/// Of names in several languages, the English one is preferred.
pub fn profile_name(bytes: &[u8]) -> Option<String> {
    let text = match ColorProfile::new_from_slice(bytes).ok()?.description? {
        ProfileText::PlainString(name) => name,
        ProfileText::Description(name) if name.ascii_string.is_empty() => name.unicode_string,
        ProfileText::Description(name) => name.ascii_string,
        ProfileText::Localizable(names) => {
            let english = names.iter().find(|name| name.language == "en");
            english.or(names.first())?.value.clone()
        }
    };

    let name = text.split('\0').next()?.trim();
    if name.is_empty() { None } else { Some(name.to_owned()) }
}

/// Makes an ICC profile for a PNG that states only its gamma.
///
/// `file_gamma` is the number as PNG states it, such as 0.45455 for a gamma of 2.2. Returns `None`
/// if the gamma is implausible, or so near to sRGB's that no profile is needed.
pub fn profile_for_gamma(model: &Model, file_gamma: f32) -> Option<Vec<u8>> {
    let gamma = 1.0 / file_gamma;
    let is_plausible = (0.5..5.0).contains(&gamma);
    if !is_plausible || (gamma - SRGB_GAMMA).abs() <= 0.1 {
        return None;
    }
    if *model == Model::Grey {
        return ColorProfile::new_gray_with_gamma(gamma).encode().ok();
    }

    // Keep sRGB's primaries, and replace all that describes its curve.
    let curve = moxcms::curve_from_gamma(gamma);
    let mut profile = ColorProfile::new_srgb();
    profile.red_trc = Some(curve.clone());
    profile.green_trc = Some(curve.clone());
    profile.blue_trc = Some(curve);
    profile.cicp = None;
    profile.encode().ok()
}

/// An ICC profile that suits its image's colour model and differs from sRGB.
pub(super) struct ColourProfile {
    /// The parsed profile.
    source: ColorProfile,
    /// The samples of a pixel that the profile takes.
    layout: Layout,
    /// Converts 8-bit samples to 8-bit sRGB.
    pub transform_8bit: Arc<Transform8BitExecutor>,
}

impl ColourProfile {
    /// Parses the profile of an image in `model`, or returns `None` if it is not to be applied.
    ///
    /// A Lab image needs no profile, and one that equals sRGB would change nothing. A profile that
    /// cannot be used is noted in `warnings`.
    pub fn new(bytes: &[u8], model: &Model, warnings: &Warnings) -> Option<Self> {
        let (space, layout, samples) = match model {
            Model::Grey => (DataColorSpace::Gray, Layout::Gray, 1),
            Model::Rgb | Model::Palette(_) => (DataColorSpace::Rgb, Layout::Rgb, 3),
            // moxcms takes four inks in the layout of RGBA.
            Model::Cmyk => (DataColorSpace::Cmyk, Layout::Rgba, 4),
            Model::Lab { .. } => return None,
        };

        match Self::parse(bytes, space, layout) {
            Ok(profile) if profile.is_srgb(samples) => None,
            Ok(profile) => Some(profile),
            Err(why) => {
                warnings.add(format!("Its colour profile {why}, and is not used."));
                None
            }
        }
    }

    /// Makes a transform from 16-bit samples to 16-bit sRGB, if the profile allows one.
    pub fn transform_16bit(&self) -> Option<Arc<Transform16BitExecutor>> {
        let srgb = ColorProfile::new_srgb();
        let options = transform_options(&self.source);
        self.source.create_transform_16bit(self.layout, &srgb, Layout::Rgb, options).ok()
    }

    /// Parses a profile that must be for `space`. The error continues "Its colour profile".
    fn parse(bytes: &[u8], space: DataColorSpace, layout: Layout) -> Result<Self, &'static str> {
        let source = ColorProfile::new_from_slice(bytes).map_err(|_| "is broken")?;
        if source.color_space != space {
            return Err("is for another colour space than the picture's");
        }

        let srgb = ColorProfile::new_srgb();
        let transform_8bit = source
            .create_transform_8bit(layout, &srgb, Layout::Rgb, transform_options(&source))
            .map_err(|_| "is of a kind that cannot be applied")?;
        Ok(Self { source, layout, transform_8bit })
    }

    /// Returns whether the profile is in effect sRGB. A pixel has `samples` colour samples.
    ///
    /// Many different files describe sRGB, so the test is whether the profile changes any colour.
    fn is_srgb(&self, samples: usize) -> bool {
        /// The most that one sample may change. Rounding in a matrix does this much to a dark
        /// channel of a bright colour.
        const MAX_CHANGE: u32 = 4;

        let trial: Vec<u8> = match samples {
            1 => (0..=u8::MAX).collect(),
            3 => trial_colours(),
            _ => return false,
        };
        let mut result = vec![0; trial.len() / samples * 3];
        if self.transform_8bit.transform(&trial, &mut result).is_err() {
            return false;
        }

        let mut total_change = 0;
        for (index, after) in result.iter().enumerate() {
            let before = trial[index * samples / 3];
            let change = u32::from(after.abs_diff(before));
            if change > MAX_CHANGE {
                return false;
            }
            total_change += change;
        }

        // On average, a sample may change by a quarter.
        total_change * 4 <= result.len() as u32
    }
}

/// Returns RGB pixels that cover all colours evenly, with 16 values for each channel.
fn trial_colours() -> Vec<u8> {
    let values = (0..=u8::MAX).step_by(17);
    let mut colours = Vec::new();
    for red in values.clone() {
        for green in values.clone() {
            for blue in values.clone() {
                colours.extend([red, green, blue]);
            }
        }
    }
    colours
}

/// Chooses the rendering intent for a transform from `source`.
///
/// It is relative colorimetric, unless the profile is for print or has only a perceptual table.
fn transform_options(source: &ColorProfile) -> TransformOptions {
    // The darkest ink is far from black, and only the perceptual table makes it look black.
    let is_print = source.color_space == DataColorSpace::Cmyk;
    let is_only_perceptual =
        source.lut_a_to_b_perceptual.is_some() && source.lut_a_to_b_colorimetric.is_none();

    let rendering_intent = if is_print || is_only_perceptual {
        RenderingIntent::Perceptual
    } else {
        RenderingIntent::RelativeColorimetric
    };
    TransformOptions { rendering_intent, ..TransformOptions::default() }
}
