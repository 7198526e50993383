use image::ImageFormat;
use proptest::prelude::*;
use proptest::sample::Index;

use super::specimens::{self, TiffKind, tiff_kinds};
use super::{read, seeded};
use crate::media::fault::{MediaError, Warnings};
use crate::media::pyramid::Pyramid;
use crate::media::{Format, master};
use crate::object::Size;

const SIZE: Size = Size::new(70, 50);

fn files() -> impl Strategy<Value = (Format, Vec<u8>)> {
    let others = [
        (Format::Png, ImageFormat::Png),
        (Format::Gif, ImageFormat::Gif),
        (Format::Bmp, ImageFormat::Bmp),
        (Format::Webp, ImageFormat::WebP),
    ];
    let mut files =
        others.map(|(format, theirs)| (format, specimens::by_image_crate(theirs, SIZE))).to_vec();
    files.extend([
        (Format::Jpeg, specimens::jpeg(SIZE)),
        (Format::Jpeg2000, specimens::jp2_headers(SIZE)),
    ]);
    prop_oneof![
        (tiff_kinds(), 1..3_usize).prop_map(|(kind, pages)| (Format::Tiff, kind.file(pages, &[]))),
        prop::sample::select(files)
    ]
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_file_cut_short_never_loses_anything_in_silence((format, file) in files(), cut: Index) {
        let whole = read(format, &file).unwrap();
        let (rest, slips) = (file[..cut.index(file.len())].to_vec(), Warnings::default());
        if let (Ok(pages), Ok(_)) = (read(format, &rest), master::probe(format, &rest, &slips)) {
            let is_warned = !slips.findings("a".as_ref()).is_empty();
            prop_assert!(pages == whole || (whole.starts_with(&pages) && is_warned));
        }
    }

    #[test]
    fn overwritten_headers_never_panic_or_give_a_size_out_of_bounds((format, mut file) in files(), changes in prop::collection::vec((any::<Index>(), any::<u8>()), 1..4)) {
        // A TIFF of ours has its directory at the end.
        let length = file.len();
        for (place, byte) in changes {
            let place = place.index(length.min(220));
            file[if format == Format::Tiff { length - 1 - place } else { place }] = byte;
        }
        for image in master::probe(format, &file, &Warnings::default()).map(|probe| probe.images).unwrap_or_default() {
            prop_assert!((1..=crate::media::fault::MAX_PIXELS).contains(&image.size.area()));
            if image.size.area() < 1 << 20 {
                let _ = read(format, &file);
            }
        }
    }

    #[test]
    fn noise_is_no_pyramid(noise in prop::collection::vec(any::<u8>(), 0..40)) {
        prop_assert!(Pyramid::open([&[0; 16][..], b"RECTOIX1", &noise].concat()).is_err());
    }
}

#[test]
fn absurd_sizes_are_refused_from_the_header() {
    let tiff = |side| TiffKind::plain(SIZE).file(1, &[(256, side), (257, side)]);
    let mut jpeg = specimens::jpeg(SIZE);
    let frame = jpeg.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
    jpeg[frame + 5..frame + 9].copy_from_slice(&[0x70, 0, 0x70, 0]);
    let files = [
        (Format::Tiff, tiff(4_000_000_000)),
        (Format::Tiff, tiff(100_000)),
        (Format::Jpeg, jpeg),
        (Format::Jpeg2000, specimens::jp2_headers(Size::new(200_000, 200_000))),
    ];
    for (format, file) in files {
        assert!(
            matches!(
                master::probe(format, &file, &Warnings::default()),
                Err(MediaError::TooLarge(_) | MediaError::Damaged(_))
            ),
            "{format:?}"
        );
    }
}

#[test]
fn a_jpeg_that_lost_its_middle_is_not_filled_with_grey() {
    let mut file = specimens::jpeg(Size::new(200, 200));
    file.drain(file.len() / 3..file.len() * 2 / 3);
    assert!(matches!(read(Format::Jpeg, &file), Err(MediaError::Damaged(_))));
}
