//! The syntax of an image request (Image API 3.0, section 4).

use super::Error;
use crate::Version;

/// An image request as the URL gives it, not yet checked against any image.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Request {
    pub(super) version: Version,
    pub(super) region: Region,
    pub(super) size: Size,
    /// The size began with `^`.
    pub(super) may_enlarge: bool,
    pub(super) mirror: bool,
    pub(super) degrees: f64,
    pub(super) quality: Quality,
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
        let (may_enlarge, size) =
            if version == Version::V2 { (false, size) } else { flag('^', size) };
        let size = if version == Version::V2 && size == "full" { "pct:100" } else { size };
        let (mirror, rotation) = flag('!', rotation);
        let (quality, format) = file.rsplit_once('.').unwrap_or((file, ""));
        Ok(Self {
            version,
            region: Region::parse(region)
                .ok_or(syntax("region", "full, square, x,y,w,h or pct:x,y,w,h"))?,
            size: Size::parse(size)
                .ok_or(syntax("size", "max, \"w,\", \",h\", pct:n, w,h or !w,h"))?,
            may_enlarge,
            mirror,
            degrees: decimal(rotation)
                .filter(|degrees| *degrees <= 360.0)
                .ok_or(syntax("rotation", "degrees from 0 to 360, after ! to mirror"))?,
            quality: Quality::ALL
                .into_iter()
                .find(|known| known.name() == quality)
                .ok_or(syntax("quality", "default, color, gray or bitonal"))?,
            format: Format::ALL
                .into_iter()
                .find(|known| known.extension() == format)
                .ok_or(syntax("format", "jpg, png, webp, tif or gif"))?,
        })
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
    pub(super) const ALL: [Self; 4] = [Self::Default, Self::Color, Self::Gray, Self::Bitonal];

    /// The word in a URL.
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
    pub(super) const ALL: [Self; 5] = [Self::Jpg, Self::Png, Self::Webp, Self::Tif, Self::Gif];

    /// The longest side that a file of this format has.
    pub(super) fn max_side(self) -> u32 {
        match self {
            Self::Webp => 16_383,
            Self::Jpg => 65_500,
            Self::Gif => 65_535,
            Self::Png | Self::Tif => u32::MAX >> 1,
        }
    }

    /// The extension in a URL.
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

    /// The value for `Content-Type`.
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

/// Section 4.1; the arrays are x, y, width and height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Region {
    Full,
    Square,
    Pixels([u32; 4]),
    Percent([f64; 4]),
}

impl Region {
    fn parse(text: &str) -> Option<Self> {
        match (text, text.strip_prefix("pct:")) {
            ("full", _) => Some(Self::Full),
            ("square", _) => Some(Self::Square),
            (_, Some(values)) => four(values, decimal).map(Self::Percent),
            (_, None) => four(text, integer).map(Self::Pixels),
        }
    }
}

/// Section 4.2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Size {
    Max,
    Width(u32),
    Height(u32),
    Percent(f64),
    Exact(u32, u32),
    Confined(u32, u32),
}

impl Size {
    fn parse(text: &str) -> Option<Self> {
        if text == "max" {
            return Some(Self::Max);
        }
        if let Some(percent) = text.strip_prefix("pct:") {
            return decimal(percent).map(Self::Percent);
        }
        let (confined, text) = flag('!', text);
        Some(match text.split_once(',')? {
            (width, height) if confined => Self::Confined(integer(width)?, integer(height)?),
            (width, "") => Self::Width(integer(width)?),
            ("", height) => Self::Height(integer(height)?),
            (width, height) => Self::Exact(integer(width)?, integer(height)?),
        })
    }
}

const fn syntax(segment: &'static str, expected: &'static str) -> Error {
    Error::Syntax { segment, expected }
}

fn flag(mark: char, text: &str) -> (bool, &str) {
    text.strip_prefix(mark).map_or((false, text), |rest| (true, rest))
}

fn four<T>(text: &str, number: fn(&str) -> Option<T>) -> Option<[T; 4]> {
    let mut parts = text.split(',').map(number);
    let values = [parts.next()??, parts.next()??, parts.next()??, parts.next()??];
    parts.next().is_none().then_some(values)
}

/// Digits alone. A value too large to hold is still past any image's edge, so it saturates.
fn integer(text: &str) -> Option<u32> {
    let digits = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    digits.then(|| text.parse().unwrap_or(u32::MAX))
}

/// Digits and a point alone: `str::parse` would also take signs, exponents and `NaN`.
fn decimal(text: &str) -> Option<f64> {
    let plain = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    text.parse().ok().filter(|value: &f64| plain && value.is_finite())
}
