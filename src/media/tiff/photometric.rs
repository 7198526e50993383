//! The values of the photometric interpretation tag, which states a TIFF's colour space.

/// Grey or bitonal, where 0 is white.
pub const WHITE_IS_ZERO: u64 = 0;
/// Grey or bitonal, where 0 is black.
pub const BLACK_IS_ZERO: u64 = 1;
/// Red, green and blue.
pub const RGB: u64 = 2;
/// Indexes into a colour map.
pub const PALETTE: u64 = 3;
/// A transparency mask for another image of the file.
pub const MASK: u64 = 4;
/// Printing inks.
pub const CMYK: u64 = 5;
/// Luma and two chroma channels.
pub const YCBCR: u64 = 6;
/// Lab with signed a and b.
pub const CIE_LAB: u64 = 8;
/// Lab with unsigned a and b.
pub const ICC_LAB: u64 = 9;
/// A camera's raw data, with one colour for each pixel.
pub const COLOUR_FILTER_ARRAY: u64 = 32803;
/// A camera's raw data, with all colours for each pixel.
pub const LINEAR_RAW: u64 = 34892;

/// Returns the name under which a photometric interpretation is recorded.
pub fn name(photometric: u64) -> &'static str {
    match photometric {
        WHITE_IS_ZERO => "WhiteIsZero",
        RGB => "RGB",
        PALETTE => "Palette",
        CMYK => "CMYK",
        YCBCR => "YCbCr",
        CIE_LAB => "CIELab",
        ICC_LAB => "ICCLab",
        _ => "BlackIsZero",
    }
}
