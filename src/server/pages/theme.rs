//! The institution's colour, in shades that can be read as text on the pages' backgrounds.

use crate::settings::Colour;

/// The darkest background of the light scheme in `style.css`, where text has the least contrast.
const LIGHT_BACKGROUND: Colour = Colour([0xef, 0xea, 0xe1]);

/// The lightest background of the dark scheme in `style.css`.
const DARK_BACKGROUND: Colour = Colour([0x2d, 0x2a, 0x27]);

const BLACK: Colour = Colour([0; 3]);
const WHITE: Colour = Colour([255; 3]);

/// The least contrast that text must have: the 4.5 that WCAG asks for, and a margin.
const MIN_CONTRAST: f64 = 4.7;

/// In how many steps a colour is moved all the way to black or to white.
const SHADE_STEPS: u8 = 50;

/// The site's colours, each written for CSS as `#rrggbb`.
pub struct Theme {
    /// The colour as it was given, for what bears no text.
    pub brand: String,
    /// Its shade for text on a light background.
    pub on_light: String,
    /// Its shade for text on a dark background.
    pub on_dark: String,
}

impl Theme {
    /// Works out the shades of the institution's colour.
    pub fn new(colour: Colour) -> Self {
        Self {
            brand: colour.into(),
            on_light: readable_shade(colour, LIGHT_BACKGROUND, BLACK).into(),
            on_dark: readable_shade(colour, DARK_BACKGROUND, WHITE).into(),
        }
    }
}

/// Moves a colour towards `target`, just until it stands out from the background.
fn readable_shade(colour: Colour, background: Colour, target: Colour) -> Colour {
    (0..=SHADE_STEPS)
        .map(|step| mix(colour, target, step))
        .find(|shade| contrast(*shade, background) >= MIN_CONTRAST)
        .unwrap_or(colour)
}

/// Returns the colour that lies `step` of the [`SHADE_STEPS`] from `colour` towards `target`.
fn mix(colour: Colour, target: Colour, step: u8) -> Colour {
    Colour(std::array::from_fn(|channel| {
        let from = f64::from(colour.0[channel]);
        let to = f64::from(target.0[channel]);

        (from + (to - from) * f64::from(step) / f64::from(SHADE_STEPS)) as u8
    }))
}

/// Returns the contrast ratio of two colours as WCAG 2 defines it, from 1 to 21.
fn contrast(first: Colour, second: Colour) -> f64 {
    let first = relative_luminance(first) + 0.05;
    let second = relative_luminance(second) + 0.05;

    first.max(second) / first.min(second)
}

/// Returns the relative luminance of an sRGB colour as WCAG 2 defines it, from 0 to 1.
fn relative_luminance(colour: Colour) -> f64 {
    let [red, green, blue] = colour.0.map(|channel| {
        let value = f64::from(channel) / 255.0;
        if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
    });

    0.2126 * red + 0.7152 * green + 0.0722 * blue
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_colour_changes_only_as_far_as_it_must() {
        assert!((contrast(Colour([0x77; 3]), WHITE) - 4.48).abs() < 0.01);

        let navy = Theme::new(Colour([0, 0, 128]));
        assert_eq!(navy.on_light, "#000080");
        assert!(contrast(navy.on_dark.try_into().unwrap(), DARK_BACKGROUND) >= 4.5);

        let yellow = Theme::new(Colour([255, 221, 0]));
        assert_eq!(yellow.on_dark, "#ffdd00");
        assert!(contrast(yellow.on_light.try_into().unwrap(), LIGHT_BACKGROUND) >= 4.5);
    }
}
