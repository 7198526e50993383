//! The numbers by which the colour box (`colr`) of a JPEG 2000 file names a colour space.

/// The variant of YCbCr that the standard calls YCbCr(2).
pub const YCBCR_2: u64 = 3;
/// The variant of YCbCr that the standard calls YCbCr(3).
pub const YCBCR_3: u64 = 4;
/// Four printing inks.
pub const CMYK: u64 = 12;
/// Printing inks, of which cyan, magenta and yellow are stored as YCbCr.
pub const YCCK: u64 = 13;
/// The Lab space of the CIE.
pub const CIE_LAB: u64 = 14;
/// The Jab space of the CIE's colour appearance model.
pub const CIE_JAB: u64 = 19;
/// Greyscale.
pub const GREY: u64 = 17;
/// The YCbCr form of sRGB.
pub const SYCC: u64 = 18;
/// ROMM RGB, which is also known as `ProPhoto` RGB.
pub const ROMM_RGB: u64 = 21;
/// The form of sYCC with a wider range, called e-sYCC.
pub const EXTENDED_SYCC: u64 = 24;
