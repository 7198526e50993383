//! The institution's colour, in shades that can be read.

use crate::settings::Colour;

/// The backgrounds in `style.css` that have the least contrast with text.
const LIGHT_TINT: Colour = Colour([0xef, 0xea, 0xe1]);
const DARK_TINT: Colour = Colour([0x2d, 0x2a, 0x27]);
/// WCAG's 4.5 for text, and a margin.
const CONTRAST: f64 = 4.7;

/// As CSS has them.
pub struct Theme {
    /// As it was given, for what bears no text.
    pub own: String,
    pub on_light: String,
    pub on_dark: String,
}

impl Theme {
    pub fn new(colour: Colour) -> Self {
        let (on_light, on_dark) =
            (readable(colour, LIGHT_TINT, 0.0), readable(colour, DARK_TINT, 255.0));
        Self { own: colour.into(), on_light: on_light.into(), on_dark: on_dark.into() }
    }
}

/// Moves `colour` towards a grey until it stands out from `ground`.
fn readable(colour: Colour, ground: Colour, grey: f64) -> Colour {
    let mixed =
        |step: u8| {
            Colour(colour.0.map(|own| {
                (f64::from(own) + (grey - f64::from(own)) * f64::from(step) / 50.0) as u8
            }))
        };
    (0..=50).map(mixed).find(|shade| contrast(*shade, ground) >= CONTRAST).unwrap_or(colour)
}

fn contrast(one: Colour, other: Colour) -> f64 {
    let luminance = |colour: Colour| {
        let linear = colour.0.map(|own| f64::from(own) / 255.0).map(|own| {
            if own <= 0.04045 { own / 12.92 } else { ((own + 0.055) / 1.055).powf(2.4) }
        });
        0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05
    };
    (luminance(one) / luminance(other)).max(luminance(other) / luminance(one))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_colour_changes_only_as_far_as_it_must() {
        assert!((contrast(Colour([0x77; 3]), Colour([255; 3])) - 4.48).abs() < 0.01);
        let (navy, yellow) = (Theme::new(Colour([0, 0, 128])), Theme::new(Colour([255, 221, 0])));
        assert_eq!((&*navy.on_light, &*yellow.on_dark), ("#000080", "#ffdd00"));
        assert!(contrast(yellow.on_light.try_into().unwrap(), LIGHT_TINT) >= 4.5);
        assert!(contrast(navy.on_dark.try_into().unwrap(), DARK_TINT) >= 4.5);
    }
}
