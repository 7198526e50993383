//! The numbers of the types that a TIFF tag's values can have.

/// An unsigned integer of 8 bits.
pub const BYTE: u16 = 1;
/// A byte of a text that ends in a zero.
pub const ASCII: u16 = 2;
/// An unsigned integer of 16 bits.
pub const SHORT: u16 = 3;
/// An unsigned integer of 32 bits.
pub const LONG: u16 = 4;
/// A numerator and a denominator, each an unsigned integer of 32 bits.
pub const RATIONAL: u16 = 5;
/// A signed integer of 8 bits.
pub const SBYTE: u16 = 6;
/// A byte whose meaning depends on the tag.
pub const UNDEFINED: u16 = 7;
/// A signed integer of 16 bits.
pub const SSHORT: u16 = 8;
/// A signed integer of 32 bits.
pub const SLONG: u16 = 9;
/// A numerator and a denominator, each a signed integer of 32 bits.
pub const SRATIONAL: u16 = 10;
/// A floating-point number of 32 bits.
pub const FLOAT: u16 = 11;
/// A floating-point number of 64 bits.
pub const DOUBLE: u16 = 12;
/// The offset of a directory, in 32 bits.
pub const IFD: u16 = 13;
/// An unsigned integer of 64 bits, in BigTIFF.
pub const LONG8: u16 = 16;
/// A signed integer of 64 bits, in BigTIFF.
pub const SLONG8: u16 = 17;
/// The offset of a directory in 64 bits, in BigTIFF.
pub const IFD8: u16 = 18;
