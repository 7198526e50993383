//! The codes of JPEG markers. In a stream, each code follows a byte 0xff.

/// A marker for private use in arithmetic coding, which has no segment.
pub const TEM: u8 = 0x01;
/// Starts the frame header of a baseline JPEG.
pub const SOF0: u8 = 0xc0;
/// Starts the frame header of an extended sequential JPEG.
pub const SOF1: u8 = 0xc1;
/// Starts the frame header of a progressive JPEG.
pub const SOF2: u8 = 0xc2;
/// Defines Huffman tables.
pub const DHT: u8 = 0xc4;
/// The first of the eight restart markers, which take turns in the coded data.
pub const RST0: u8 = 0xd0;
/// The last of the eight restart markers.
pub const RST7: u8 = 0xd7;
/// Starts the image.
pub const SOI: u8 = 0xd8;
/// Ends the image.
pub const EOI: u8 = 0xd9;
/// Starts a scan: a short header, and then coded data.
pub const SOS: u8 = 0xda;
/// Defines quantization tables.
pub const DQT: u8 = 0xdb;
/// Defines the restart interval.
pub const DRI: u8 = 0xdd;
/// The application segment that JFIF uses.
pub const APP0: u8 = 0xe0;
/// The application segment that EXIF uses.
pub const APP1: u8 = 0xe1;
/// The application segment that holds a piece of an ICC profile.
pub const APP2: u8 = 0xe2;
/// The application segment in which Adobe's programs state the colour transform.
pub const APP14: u8 = 0xee;
/// The last application segment.
pub const APP15: u8 = 0xef;
/// A comment.
pub const COM: u8 = 0xfe;
