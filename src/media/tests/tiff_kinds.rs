use proptest::prelude::*;

use super::specimens::{TiffKind, tiff_kinds};
use super::{read, seeded};
use crate::media::Format;
use crate::object::Size;

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_layout_gives_the_same_picture(kind in tiff_kinds(), pages in 1..3_usize) {
        let read = read(Format::Tiff, &kind.file(pages, &[])).unwrap();
        prop_assert_eq!(read.len(), pages);
        prop_assert_eq!(read[pages - 1].len() as u64, kind.size.area() * u64::from(kind.samples));
        for (found, index) in read[pages - 1].iter().zip(0..) {
            let (pixel, most) = (index / kind.samples, f64::from((1 << kind.bits) - 1));
            let level = f64::from(kind.sample(pixel % kind.size.width, pixel / kind.size.width, index % kind.samples)) / most;
            let expected = 255.0 * if kind.white_is_zero { 1.0 - level } else { level };
            prop_assert!((f64::from(*found) - expected).abs() <= 1.0, "sample {index}: {found}, not {expected}");
        }
    }
}

#[test]
fn slips_that_libtiff_passes_over_do_no_harm() {
    let kind = TiffKind::plain(Size::new(9, 7));
    let clean = read(Format::Tiff, &kind.file(1, &[])).unwrap();
    // A byte count of zero or too large, no rows to a strip, an orientation and a date that are none.
    for slip in [(279, 0), (279, 1 << 30), (278, 0), (274, 0), (306, 7), (34675, 1)] {
        assert_eq!(read(Format::Tiff, &kind.file(1, &[slip])).unwrap(), clean, "{slip:?}");
    }
}
