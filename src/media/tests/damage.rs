//! Tests that a damaged file is refused or warned of, and never causes a panic.

use image::ImageFormat;
use proptest::prelude::*;
use proptest::sample::Index;

use super::tiff_specimen::{TiffKind, tag, tiff_kinds};
use super::{decode_pages, seeded, specimens};
use crate::media::error::{MAX_PIXELS, MediaError, Warnings};
use crate::media::pyramid::Pyramid;
use crate::media::{Format, master};
use crate::object::Size;

/// The size of the specimens that are not generated at random.
const SIZE: Size = Size::new(70, 50);

/// How many bytes of a specimen are taken to be its headers.
const HEADER_BYTES: usize = 220;

/// Generates undamaged files of every image format. Half of them are TIFFs.
fn files() -> impl Strategy<Value = (Format, Vec<u8>)> {
    let tiffs =
        (tiff_kinds(), 1..3_usize).prop_map(|(kind, pages)| (Format::Tiff, kind.file(pages, &[])));
    let others = vec![
        (Format::Png, specimens::by_image_crate(ImageFormat::Png, SIZE)),
        (Format::Gif, specimens::by_image_crate(ImageFormat::Gif, SIZE)),
        (Format::Bmp, specimens::by_image_crate(ImageFormat::Bmp, SIZE)),
        (Format::Webp, specimens::by_image_crate(ImageFormat::WebP, SIZE)),
        (Format::Jpeg, specimens::jpeg(SIZE)),
        (Format::Jpeg2000, specimens::jp2_headers(SIZE)),
    ];
    prop_oneof![tiffs, prop::sample::select(others)]
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_file_cut_short_never_loses_anything_in_silence((format, file) in files(), cut: Index) {
        let all_pages = decode_pages(format, &file).unwrap();
        let truncated = file[..cut.index(file.len())].to_vec();

        let warnings = Warnings::default();
        let decoded = decode_pages(format, &truncated);
        let probed = master::probe(format, &truncated, &warnings);
        if let (Ok(pages), Ok(_)) = (decoded, probed) {
            let is_warned = !warnings.findings("a".as_ref()).is_empty();
            prop_assert!(pages == all_pages || (all_pages.starts_with(&pages) && is_warned));
        }
    }

    #[test]
    fn overwritten_headers_never_panic_or_give_a_size_out_of_bounds(
        (format, mut file) in files(),
        changes in prop::collection::vec((any::<Index>(), any::<u8>()), 1..4),
    ) {
        let length = file.len();
        for (position, byte) in changes {
            let distance = position.index(length.min(HEADER_BYTES));
            // A TIFF specimen has its directory at the end.
            let offset = if format == Format::Tiff { length - 1 - distance } else { distance };
            file[offset] = byte;
        }

        let probed = master::probe(format, &file, &Warnings::default());
        for image in probed.map(|probe| probe.images).unwrap_or_default() {
            prop_assert!((1..=MAX_PIXELS).contains(&image.size.area()));
            if image.size.area() < 1 << 20 {
                // Decoding may fail, but it must not panic.
                let _ = decode_pages(format, &file);
            }
        }
    }

    #[test]
    fn noise_is_no_pyramid(noise in prop::collection::vec(any::<u8>(), 0..40)) {
        let file = [&[0; 16][..], b"RECTOIX1", &noise].concat();
        prop_assert!(Pyramid::open(file).is_err());
    }
}

/// Returns a small TIFF whose directory claims a width and height of `side`.
fn tiff_claiming(side: u64) -> Vec<u8> {
    TiffKind::plain(SIZE).file(1, &[(tag::IMAGE_WIDTH, side), (tag::IMAGE_LENGTH, side)])
}

#[test]
fn absurd_sizes_are_refused_from_the_header() {
    // The height and the width are five bytes into a JPEG's frame header.
    let mut jpeg = specimens::jpeg(SIZE);
    let frame = jpeg.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
    jpeg[frame + 5..frame + 9].copy_from_slice(&[0x70, 0, 0x70, 0]);

    let files = [
        (Format::Tiff, tiff_claiming(4_000_000_000)),
        (Format::Tiff, tiff_claiming(100_000)),
        (Format::Jpeg, jpeg),
        (Format::Jpeg2000, specimens::jp2_headers(Size::new(200_000, 200_000))),
    ];
    for (format, file) in files {
        let probed = master::probe(format, &file, &Warnings::default());
        assert!(
            matches!(probed, Err(MediaError::TooLarge(_) | MediaError::Damaged(_))),
            "{format:?}"
        );
    }
}

#[test]
fn a_jpeg_that_lost_its_middle_is_not_filled_with_grey() {
    let mut file = specimens::jpeg(Size::new(200, 200));
    file.drain(file.len() / 3..file.len() * 2 / 3);
    assert!(matches!(decode_pages(Format::Jpeg, &file), Err(MediaError::Damaged(_))));
}
