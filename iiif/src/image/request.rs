//! Parses the URL of an image request (Image API 3.0, section 4).
//!
//! Such a URL ends in `{region}/{size}/{rotation}/{quality}.{format}`.

use super::Error;
use crate::Version;

/// An image request as the URL gives it, not yet checked against any image.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Request {
    /// The version of the API whose rules apply.
    pub(super) version: Version,
    /// The part of the image to cut out.
    pub(super) region: Region,
    /// The size to scale the region to.
    pub(super) size: Size,
    /// Whether the size began with `^`, which allows it to exceed the region.
    pub(super) may_enlarge: bool,
    /// Whether the rotation began with `!`, which swaps left and right.
    pub(super) mirror: bool,
    /// The angle to turn clockwise by, from 0 to 360.
    pub(super) degrees: f64,
    /// The colour of the result.
    pub(super) quality: Quality,
    /// The file format of the result.
    pub(super) format: Format,
}

impl Request {
    /// Parses the last four segments of an image URL, each already percent-decoded.
    ///
    /// # Errors
    /// [`Error::Syntax`] names the first segment that is malformed.
    pub fn parse(
        version: Version,
        region: &str,
        size: &str,
        rotation: &str,
        file: &str,
    ) -> Result<Self, Error> {
        let region = Region::parse(region)
            .ok_or(syntax_error("region", "full, square, x,y,w,h or pct:x,y,w,h"))?;

        // Only version 2 has the size `full`, and only version 3 has `^`.
        let (may_enlarge, size) = match version {
            Version::V2 if size == "full" => (false, "pct:100"),
            Version::V2 => (false, size),
            Version::V3 => strip_flag('^', size),
        };
        let size = Size::parse(size)
            .ok_or(syntax_error("size", "max, \"w,\", \",h\", pct:n, w,h or !w,h"))?;

        let (mirror, rotation) = strip_flag('!', rotation);
        let degrees = parse_decimal(rotation)
            .filter(|degrees| *degrees <= 360.0)
            .ok_or(syntax_error("rotation", "degrees from 0 to 360, after ! to mirror"))?;

        let (quality_name, extension) = file.rsplit_once('.').unwrap_or((file, ""));
        let quality = Quality::ALL
            .into_iter()
            .find(|quality| quality.name() == quality_name)
            .ok_or(syntax_error("quality", "default, color, gray or bitonal"))?;
        let format = Format::ALL
            .into_iter()
            .find(|format| format.extension() == extension)
            .ok_or(syntax_error("format", "jpg, png, webp, tif or gif"))?;

        Ok(Self { version, region, size, may_enlarge, mirror, degrees, quality, format })
    }
}

/// The colour of the result (section 4.4).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quality {
    /// As the image is.
    Default,
    /// With all the colour that the image has.
    Color,
    /// In shades of grey.
    Gray,
    /// Each pixel black or white.
    Bitonal,
}

impl Quality {
    /// Every quality, in the order in which `info.json` lists them.
    pub(super) const ALL: [Self; 4] = [Self::Default, Self::Color, Self::Gray, Self::Bitonal];

    /// Returns the word that stands for this quality in a URL.
    #[must_use]
    pub fn name(self) -> &'static str {
        match self {
            Self::Default => "default",
            Self::Color => "color",
            Self::Gray => "gray",
            Self::Bitonal => "bitonal",
        }
    }
}

/// The file format of the result (section 4.5).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// JPEG.
    Jpg,
    /// PNG.
    Png,
    /// WebP.
    Webp,
    /// TIFF.
    Tif,
    /// GIF.
    Gif,
}

impl Format {
    /// Every format, in the order in which `info.json` lists them.
    pub(super) const ALL: [Self; 5] = [Self::Jpg, Self::Png, Self::Webp, Self::Tif, Self::Gif];

    /// Returns the longest side, in pixels, that a file of this format can have.
    pub(super) fn max_side(self) -> u32 {
        match self {
            Self::Webp => 16_383,
            Self::Jpg => 65_500,
            Self::Gif => 65_535,
            Self::Png | Self::Tif => u32::MAX >> 1,
        }
    }

    /// Returns the extension that stands for this format in a URL.
    #[must_use]
    pub fn extension(self) -> &'static str {
        match self {
            Self::Jpg => "jpg",
            Self::Png => "png",
            Self::Webp => "webp",
            Self::Tif => "tif",
            Self::Gif => "gif",
        }
    }

    /// Returns the format's media type, for the `Content-Type` header.
    #[must_use]
    pub fn media_type(self) -> &'static str {
        match self {
            Self::Jpg => "image/jpeg",
            Self::Png => "image/png",
            Self::Webp => "image/webp",
            Self::Tif => "image/tiff",
            Self::Gif => "image/gif",
        }
    }
}

/// The part of the image that a request asks for (section 4.1).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Region {
    /// `full`: the whole image.
    Full,
    /// `square`: the largest square, in the middle of the image.
    Square,
    /// `x,y,w,h`: a rectangle in pixels.
    Pixels([u32; 4]),
    /// `pct:x,y,w,h`: a rectangle in percentages of the image's sides.
    Percent([f64; 4]),
}

impl Region {
    /// Parses the region segment of a URL.
    fn parse(text: &str) -> Option<Self> {
        match text {
            "full" => Some(Self::Full),
            "square" => Some(Self::Square),
            _ => match text.strip_prefix("pct:") {
                Some(percentages) => parse_four(percentages, parse_decimal).map(Self::Percent),
                None => parse_four(text, parse_integer).map(Self::Pixels),
            },
        }
    }
}

/// The size to which a request asks that its region be scaled (section 4.2).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Size {
    /// `max`: as large as the service allows.
    Max,
    /// `w,`: this width, and a height in proportion.
    Width(u32),
    /// `,h`: this height, and a width in proportion.
    Height(u32),
    /// `pct:n`: this percentage of each side.
    Percent(f64),
    /// `w,h`: this width and this height, even if that distorts the image.
    Exact(u32, u32),
    /// `!w,h`: as large as fits this width and this height without distortion.
    Confined(u32, u32),
}

impl Size {
    /// Parses the size segment of a URL, after any `^`.
    fn parse(text: &str) -> Option<Self> {
        if text == "max" {
            return Some(Self::Max);
        }
        if let Some(percent) = text.strip_prefix("pct:") {
            return parse_decimal(percent).map(Self::Percent);
        }

        let (is_confined, text) = strip_flag('!', text);
        Some(match text.split_once(',')? {
            (width, height) if is_confined => {
                Self::Confined(parse_integer(width)?, parse_integer(height)?)
            }
            (width, "") => Self::Width(parse_integer(width)?),
            ("", height) => Self::Height(parse_integer(height)?),
            (width, height) => Self::Exact(parse_integer(width)?, parse_integer(height)?),
        })
    }
}

/// Returns the error for a malformed segment, which says what forms it may take.
const fn syntax_error(segment: &'static str, expected: &'static str) -> Error {
    Error::Syntax { segment, expected }
}

/// Returns whether `text` starts with `flag`, and the text without it.
fn strip_flag(flag: char, text: &str) -> (bool, &str) {
    match text.strip_prefix(flag) {
        Some(rest) => (true, rest),
        None => (false, text),
    }
}

/// Parses exactly four numbers that are separated by commas.
fn parse_four<T>(text: &str, parse_number: fn(&str) -> Option<T>) -> Option<[T; 4]> {
    let mut fields = text.split(',');
    let x = parse_number(fields.next()?)?;
    let y = parse_number(fields.next()?)?;
    let width = parse_number(fields.next()?)?;
    let height = parse_number(fields.next()?)?;
    match fields.next() {
        None => Some([x, y, width, height]),
        Some(_) => None,
    }
}

/// Parses a whole number that has only digits.
///
/// A value that is too large to hold is still past any image's edge, so it saturates.
fn parse_integer(text: &str) -> Option<u32> {
    if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    Some(text.parse().unwrap_or(u32::MAX))
}

/// Parses a number that has only digits and perhaps a point.
fn parse_decimal(text: &str) -> Option<f64> {
    // `str::parse` alone would also take signs, exponents and `NaN`.
    if !text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        return None;
    }
    text.parse().ok().filter(|value: &f64| value.is_finite())
}
