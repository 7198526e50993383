//! Writes small files in the image formats other than TIFF, without the readers' code.

use image::{ExtendedColorType, ImageFormat};

use crate::media::jpeg::{self, Chroma};
use crate::object::Size;

/// Returns a colour JPEG of the test pattern.
pub fn jpeg(size: Size) -> Vec<u8> {
    jpeg::encode(&rgb_pattern(size), size, Chroma::Halved).unwrap()
}

/// Returns the test pattern as the `image` crate encodes it in `format`.
pub fn by_image_crate(format: ImageFormat, size: Size) -> Vec<u8> {
    let pixels = rgb_pattern(size);
    let Size { width, height } = size;
    let mut file = std::io::Cursor::new(Vec::new());
    image::write_buffer_with_format(
        &mut file,
        &pixels,
        width,
        height,
        ExtendedColorType::Rgb8,
        format,
    )
    .unwrap();
    file.into_inner()
}

/// Returns an 8-bit grey JP2 that has its boxes and codestream headers, but no image data.
pub fn jp2_headers(size: Size) -> Vec<u8> {
    let width = size.width.to_be_bytes();
    let height = size.height.to_be_bytes();
    let image_header = jp2_box(b"ihdr", &[&height[..], &width, &[0, 1, 7, 7, 0, 0]].concat());
    let grey_colour_space = jp2_box(b"colr", &[1, 0, 0, 0, 0, 0, 17]);

    let codestream: &[&[u8]] = &[
        // SOC: the start of the codestream.
        &[0xff, 0x4f],
        // SIZ: the image's size and offset, the same for its only tile, and one 8-bit component.
        &[0xff, 0x51, 0, 41, 0, 0],
        &width,
        &height,
        &[0; 8],
        &width,
        &height,
        &[0; 8],
        &[0, 1, 7, 1, 1],
        // COD: the coding style.
        &[0xff, 0x52, 0, 12, 0, 0, 0, 1, 0, 0, 4, 4, 0, 1],
        // QCD: the quantization.
        &[0xff, 0x5c, 0, 4, 0x40, 0x40],
        // SOT and SOD: a tile with one empty packet.
        &[0xff, 0x90, 0, 10, 0, 0, 0, 0, 0, 15, 0, 1],
        &[0xff, 0x93, 0],
        // EOC: the end of the codestream.
        &[0xff, 0xd9],
    ];

    [
        jp2_box(b"jP  ", b"\r\n\x87\n"),
        jp2_box(b"ftyp", b"jp2 \0\0\0\0jp2 "),
        jp2_box(b"jp2h", &[image_header, grey_colour_space].concat()),
        jp2_box(b"jp2c", &codestream.concat()),
    ]
    .concat()
}

/// Returns a JP2 box: its length, its four-letter type and its content.
fn jp2_box(box_type: &[u8], content: &[u8]) -> Vec<u8> {
    let length = content.len() as u32 + 8;
    [&length.to_be_bytes(), box_type, content].concat()
}

/// Returns RGB pixels that vary enough for every block of a JPEG to have data.
fn rgb_pattern(size: Size) -> Vec<u8> {
    (0..size.area() * 3).map(|index| (index * index / 97 % 251) as u8).collect()
}
