//! Tests that the TIFF reader gives the same pixels however a file stores them.

use proptest::prelude::*;

use super::tiff_specimen::{Chunking, TiffKind, tag, tiff_kinds};
use super::{decode_pages, seeded};
use crate::media::Format;
use crate::object::Size;

/// Returns the value, from 0 to 255, that the sample at `index` of a decoded page should have.
fn expected_sample(kind: &TiffKind, index: u32) -> f64 {
    let pixel = index / kind.samples;
    let stored =
        kind.sample(pixel % kind.size.width, pixel / kind.size.width, index % kind.samples);
    let fraction = f64::from(stored) / f64::from((1 << kind.bits) - 1);
    255.0 * if kind.white_is_zero { 1.0 - fraction } else { fraction }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_layout_gives_the_same_image(kind in tiff_kinds(), page_count in 1..3_usize) {
        let pages = decode_pages(Format::Tiff, &kind.file(page_count, &[])).unwrap();
        prop_assert_eq!(pages.len(), page_count);

        let last_page = &pages[page_count - 1];
        prop_assert_eq!(last_page.len() as u64, kind.size.area() * u64::from(kind.samples));
        for (found, index) in last_page.iter().zip(0..) {
            let expected = expected_sample(&kind, index);
            let error = (f64::from(*found) - expected).abs();
            prop_assert!(error <= 1.0, "sample {index}: {found}, not {expected}");
        }
    }
}

#[test]
fn a_first_tiled_image_is_a_page_however_small() {
    let mut kind = TiffKind::plain(Size::new(1, 1));
    kind.chunking = Chunking::Tiles(16);

    assert_eq!(decode_pages(Format::Tiff, &kind.file(1, &[])).unwrap().len(), 1);
}

#[test]
fn wrong_fields_that_libtiff_tolerates_do_no_harm() {
    let kind = TiffKind::plain(Size::new(9, 7));
    let clean = decode_pages(Format::Tiff, &kind.file(1, &[])).unwrap();

    let wrong_fields = [
        (tag::STRIP_BYTE_COUNTS, 0),
        (tag::STRIP_BYTE_COUNTS, 1 << 30),
        (tag::ROWS_PER_STRIP, 0),
        (tag::ORIENTATION, 0),
        (tag::DATE_TIME, 7),
        (tag::ICC_PROFILE, 1),
    ];
    for field in wrong_fields {
        let pages = decode_pages(Format::Tiff, &kind.file(1, &[field])).unwrap();
        assert_eq!(pages, clean, "{field:?}");
    }
}
