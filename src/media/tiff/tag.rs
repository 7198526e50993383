//! The numbers of the TIFF and EXIF tags that Recto reads or writes.

/// Flags for an image's role: 1 for a reduced copy, 2 for a page and 4 for a mask.
pub const NEW_SUBFILE_TYPE: u16 = 254;
/// An image's role in older files, where 2 is a reduced copy.
pub const SUBFILE_TYPE: u16 = 255;
/// The width of the image in pixels.
pub const WIDTH: u16 = 256;
/// The height of the image in pixels.
pub const HEIGHT: u16 = 257;
/// The bit depth of each sample of a pixel.
pub const BITS_PER_SAMPLE: u16 = 258;
/// The number of the compression scheme.
pub const COMPRESSION: u16 = 259;
/// The photometric interpretation, which is TIFF's term for the colour space.
pub const PHOTOMETRIC: u16 = 262;
/// The order of the bits in a byte: 1 for the highest first, and 2 for the lowest first.
pub const FILL_ORDER: u16 = 266;
/// The maker of the scanner or camera.
pub const MAKE: u16 = 271;
/// The model of the scanner or camera.
pub const MODEL: u16 = 272;
/// The offset of each strip in the file.
pub const STRIP_OFFSETS: u16 = 273;
/// How the stored image must be turned or mirrored to be upright, from 1 to 8.
pub const ORIENTATION: u16 = 274;
/// The number of channels, extra ones included.
pub const SAMPLES_PER_PIXEL: u16 = 277;
/// The height of every strip but the last.
pub const ROWS_PER_STRIP: u16 = 278;
/// The compressed length of each strip.
pub const STRIP_BYTE_COUNTS: u16 = 279;
/// The pixels in one unit of width.
pub const X_RESOLUTION: u16 = 282;
/// The pixels in one unit of height.
pub const Y_RESOLUTION: u16 = 283;
/// How channels are stored: 1 for interleaved, and 2 for a separate plane each.
pub const PLANAR_CONFIGURATION: u16 = 284;
/// Flags for Group 3 fax compression, where 1 is two-dimensional coding.
pub const T4_OPTIONS: u16 = 292;
/// The unit of the resolution: 1 for none, 2 for an inch and 3 for a centimetre.
pub const RESOLUTION_UNIT: u16 = 296;
/// The number of this page, and then the number of pages in the file.
pub const PAGE_NUMBER: u16 = 297;
/// The program that wrote the file.
pub const SOFTWARE: u16 = 305;
/// When the file was last saved.
pub const DATE_TIME: u16 = 306;
/// How samples were changed before compression, where 2 is horizontal differencing.
pub const PREDICTOR: u16 = 317;
/// The palette: all red levels, then all green, then all blue, in 16 bits each.
pub const COLOUR_MAP: u16 = 320;
/// The width of each tile. An image in strips lacks this tag.
pub const TILE_WIDTH: u16 = 322;
/// The height of each tile.
pub const TILE_HEIGHT: u16 = 323;
/// The offset of each tile in the file.
pub const TILE_OFFSETS: u16 = 324;
/// The compressed length of each tile.
pub const TILE_BYTE_COUNTS: u16 = 325;
/// The offsets of child directories, which are outside the file's chain of directories.
pub const SUB_DIRECTORIES: u16 = 330;
/// The meaning of each channel beyond the colours, such as alpha.
pub const EXTRA_SAMPLES: u16 = 338;
/// The kind of number that a sample is, such as unsigned, signed or floating-point.
pub const SAMPLE_FORMAT: u16 = 339;
/// A JPEG stream with the tables that all strips or tiles share.
pub const JPEG_TABLES: u16 = 347;
/// The offset of a JPEG stream, in old-style JPEG compression.
pub const OLD_JPEG_STREAM: u16 = 513;
/// The restart interval, in old-style JPEG compression.
pub const OLD_JPEG_RESTART_INTERVAL: u16 = 515;
/// The offset of each component's quantization table, in old-style JPEG compression.
pub const OLD_JPEG_QUANTIZATION: u16 = 519;
/// The offset of each component's DC Huffman table, in old-style JPEG compression.
pub const OLD_JPEG_DC_TABLES: u16 = 520;
/// The offset of each component's AC Huffman table, in old-style JPEG compression.
pub const OLD_JPEG_AC_TABLES: u16 = 521;
/// How many pixels across and down share one pair of chroma samples.
pub const YCBCR_SUBSAMPLING: u16 = 530;
/// The sample values that stand for zero and for full scale, in each component.
pub const REFERENCE_BLACK_WHITE: u16 = 532;
/// The offset of the directory of EXIF tags.
pub const EXIF: u16 = 34665;
/// The embedded colour profile.
pub const ICC_PROFILE: u16 = 34675;
/// When the photograph was taken. This tag is in the EXIF directory.
pub const DATE_TIME_ORIGINAL: u16 = 36867;
/// When the image was digitized. This tag is in the EXIF directory.
pub const DATE_TIME_DIGITIZED: u16 = 36868;
