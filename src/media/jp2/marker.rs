//! The codes of the markers in a JPEG 2000 codestream. Each code follows a byte 0xff.

/// Starts the codestream.
pub const SOC: u8 = 0x4f;
/// States the size of the image, its tiles and its components.
pub const SIZ: u8 = 0x51;
/// States the default coding style.
pub const COD: u8 = 0x52;
/// An index of the lengths of all tile-parts.
pub const TLM: u8 = 0x55;
/// An index of the lengths of all packets.
pub const PLM: u8 = 0x57;
/// Holds the packet headers of all tiles, in the main header.
pub const PPM: u8 = 0x60;
/// Starts a tile-part.
pub const SOT: u8 = 0x90;
/// Ends the codestream.
pub const EOC: u8 = 0xd9;
