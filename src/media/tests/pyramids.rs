//! Tests building pyramids and rendering from them, against what the `image` crate does.

use std::fs::File;
use std::sync::LazyLock;

use image::imageops::{self, FilterType};
use image::{DynamicImage, RgbImage};
use proptest::prelude::*;
use recto_iiif::image::{Dimensions, Request, Service};

use super::seeded;
use crate::cancel::Cancel;
use crate::media::error::Warnings;
use crate::media::pyramid::{self, Pyramid, TILE_SIZE};
use crate::media::raster::Raster;
use crate::media::{MemoryBudget, jpeg, render};
use crate::object::{Orientation, Size};

/// The image from which the property test requests regions.
static SOURCE_IMAGE: LazyLock<RgbImage> = LazyLock::new(|| gradient(1100, 701));

/// The pyramid of [`SOURCE_IMAGE`], which is built once for all cases.
static SOURCE_PYRAMID: LazyLock<Pyramid<File>> = LazyLock::new(|| build_pyramid(&SOURCE_IMAGE, 1));

/// Returns a smooth image that looks different after any flip or turn.
fn gradient(width: u32, height: u32) -> RgbImage {
    RgbImage::from_fn(width, height, |x, y| {
        [(x * 250 / width) as u8, (y * 250 / height) as u8, 60].into()
    })
}

/// Builds and opens the pyramid of an image that is stored in an EXIF `orientation`, 1 to 8.
fn build_pyramid(image: &RgbImage, orientation: u8) -> Pyramid<File> {
    let budget = MemoryBudget::new(1);
    let size = Size::new(image.width(), image.height());
    let raster = Raster::from_rgb(size, image.to_vec(), None, budget.lease(1));
    let orientation = Orientation::new(orientation.into()).unwrap();

    let file = tempfile::tempfile().unwrap();
    pyramid::write(raster, orientation, &Warnings::default(), &file, &Cancel::default()).unwrap();
    Pyramid::open(file).unwrap()
}

/// Renders an IIIF request as a PNG, and returns its pixels.
fn render_request(pyramid: &Pyramid<File>, region: &str, size: &str, rotation: &str) -> RgbImage {
    let full_size = pyramid.levels[0].size;
    let service = Service::new(Dimensions::new(full_size.width, full_size.height), TILE_SIZE);
    let request =
        Request::parse(recto_iiif::Version::V3, region, size, rotation, "default.png").unwrap();

    let png = render(pyramid, &service.plan(&request).unwrap()).unwrap();
    image::load_from_memory(&png).unwrap().into_rgb8()
}

/// Checks that two images differ by no more than JPEG compression and scaling explain.
fn assert_alike(found: &RgbImage, expected: &RgbImage) {
    assert_eq!(found.dimensions(), expected.dimensions());
    let worst = found.iter().zip(expected.iter()).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
    assert!(worst <= 12, "a sample is off by {worst}");
}

#[test]
fn every_orientation_comes_out_upright_at_every_level() {
    let stored = gradient(530, 1030);
    for orientation in 1..=8 {
        let mut upright = DynamicImage::from(stored.clone());
        upright.apply_orientation(image::metadata::Orientation::from_exif(orientation).unwrap());

        let pyramid = build_pyramid(&stored, orientation);
        assert_eq!(pyramid.levels.len(), 3);
        for Size { width, height } in pyramid.levels.iter().map(|level| level.size) {
            let found = render_request(&pyramid, "full", &format!("{width},{height}"), "0");
            assert_alike(&found, &upright.thumbnail_exact(width, height).into_rgb8());
        }
    }
}

#[test]
fn an_edge_tile_is_stored_at_its_true_size() {
    let pyramid = build_pyramid(&gradient(513, 515), 1);
    let corner = pyramid.read_tile(pyramid.levels[0].locate_tile(1, 1).unwrap()).unwrap();
    // The corner is 1 x 3 pixels, of three channels each.
    assert_eq!(jpeg::decode_tile(&corner).unwrap().len(), 3 * 3);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_region_is_cut_scaled_mirrored_and_turned_in_that_order(
        x in 0..700_u32,
        y in 0..500_u32,
        (width, height) in (300..900_u32, 300..600_u32),
        (across, down) in (20..100_u32, 20..100_u32),
        mirror: bool,
        turns in 0..4_u32,
    ) {
        let region = format!("{x},{y},{width},{height}");
        let size = format!("{across},{down}");
        let rotation = format!("{}{}", if mirror { "!" } else { "" }, turns * 90);
        let found = render_request(&SOURCE_PYRAMID, &region, &size, &rotation);

        let cropped = imageops::crop_imm(&*SOURCE_IMAGE, x, y, width, height).to_image();
        let mut expected = imageops::resize(&cropped, across, down, FilterType::Nearest);
        if mirror {
            imageops::flip_horizontal_in_place(&mut expected);
        }
        for _ in 0..turns {
            expected = imageops::rotate90(&expected);
        }

        assert_alike(&found, &expected);
    }
}
