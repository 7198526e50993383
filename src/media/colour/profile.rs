//! Embedded ICC profiles.

use std::sync::Arc;

use moxcms::{
    ColorProfile, DataColorSpace, Layout, ProfileText, RenderingIntent, Transform8BitExecutor,
    Transform16BitExecutor, TransformOptions,
};

use super::Model;
use crate::media::fault::Warnings;

/// The profile's own name for itself.
pub fn describe(bytes: &[u8]) -> Option<String> {
    let name = match ColorProfile::new_from_slice(bytes).ok()?.description? {
        ProfileText::PlainString(name) => name,
        ProfileText::Description(name) if name.ascii_string.is_empty() => name.unicode_string,
        ProfileText::Description(name) => name.ascii_string,
        ProfileText::Localizable(names) => {
            names.iter().find(|name| name.language == "en").or(names.first())?.value.clone()
        }
    };
    Some(name.split('\0').next()?.trim().to_owned()).filter(|name| !name.is_empty())
}

/// A profile for a PNG that states only its gamma, unless that is about sRGB's.
pub fn of_gamma(model: &Model, stated: f32) -> Option<Vec<u8>> {
    let gamma = Some(1.0 / stated)
        .filter(|gamma| (0.5..5.0).contains(gamma) && (gamma - 2.2).abs() > 0.1)?;
    if *model == Model::Grey {
        return ColorProfile::new_gray_with_gamma(gamma).encode().ok();
    }
    let (mut profile, curve) = (ColorProfile::new_srgb(), Some(moxcms::curve_from_gamma(gamma)));
    (profile.red_trc, profile.green_trc, profile.blue_trc, profile.cicp) =
        (curve.clone(), curve.clone(), curve, None);
    profile.encode().ok()
}

/// A profile that fits its picture, and that changes it on the way to sRGB.
pub(super) struct Profile {
    source: ColorProfile,
    layout: Layout,
    /// From 8-bit samples to 8-bit sRGB.
    pub narrow: Arc<Transform8BitExecutor>,
}

impl Profile {
    pub fn new(bytes: &[u8], model: &Model, slips: &Warnings) -> Option<Self> {
        let (space, layout, samples) = match model {
            Model::Grey => (DataColorSpace::Gray, Layout::Gray, 1),
            Model::Rgb | Model::Palette(_) => (DataColorSpace::Rgb, Layout::Rgb, 3),
            Model::Cmyk => (DataColorSpace::Cmyk, Layout::Rgba, 4),
            Model::Lab { .. } => return None,
        };
        let usable =
            ColorProfile::new_from_slice(bytes).map_err(|_| "is broken").and_then(|source| {
                if source.color_space != space {
                    return Err("is for another colour space than the picture's");
                }
                let narrow = source.create_transform_8bit(
                    layout,
                    &ColorProfile::new_srgb(),
                    Layout::Rgb,
                    options(&source),
                );
                Ok(Self {
                    narrow: narrow.map_err(|_| "is of a kind that cannot be applied")?,
                    source,
                    layout,
                })
            });
        let profile = usable
            .map_err(|why| slips.note(format!("Its colour profile {why}, and is not used.")))
            .ok()?;
        (!profile.is_srgb(samples)).then_some(profile)
    }

    /// From 16-bit samples to 16-bit sRGB.
    pub fn wide(&self) -> Option<Arc<Transform16BitExecutor>> {
        self.source
            .create_transform_16bit(
                self.layout,
                &ColorProfile::new_srgb(),
                Layout::Rgb,
                options(&self.source),
            )
            .ok()
    }

    /// sRGB comes in many wordings, so the test is whether the profile moves any colour.
    fn is_srgb(&self, samples: usize) -> bool {
        let levels = || (0..=u8::MAX).step_by(17);
        let trial: Vec<u8> = match samples {
            1 => (0..=u8::MAX).collect(),
            3 => levels()
                .flat_map(|red| {
                    levels()
                        .flat_map(move |green| levels().flat_map(move |blue| [red, green, blue]))
                })
                .collect(),
            _ => return false,
        };
        let mut result = vec![0; trial.len() / samples * 3];
        let done = self.narrow.transform(&trial, &mut result).is_ok();
        // Rounding in a matrix shows most in a dark channel of a bright colour.
        let moves = result
            .iter()
            .enumerate()
            .map(|(index, value)| u32::from(value.abs_diff(trial[index * samples / 3])));
        done && moves.clone().all(|by| by <= 4) && moves.sum::<u32>() * 4 <= result.len() as u32
    }
}

fn options(source: &ColorProfile) -> TransformOptions {
    // The darkest ink is far from black, and only the perceptual table makes it look black.
    let is_print = source.color_space == DataColorSpace::Cmyk;
    let colorimetric = !is_print
        && (source.lut_a_to_b_colorimetric.is_some() || source.lut_a_to_b_perceptual.is_none());
    let rendering_intent = if colorimetric {
        RenderingIntent::RelativeColorimetric
    } else {
        RenderingIntent::Perceptual
    };
    TransformOptions { rendering_intent, ..TransformOptions::default() }
}
