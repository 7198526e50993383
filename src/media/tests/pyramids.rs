use image::imageops::{self, FilterType};
use image::{DynamicImage, RgbImage};
use proptest::prelude::*;
use recto_iiif::image::{Dimensions, Request, Service};

use super::seeded;
use crate::media::fault::Warnings;
use crate::media::pyramid::{self, Pyramid, TILE};
use crate::media::raster::Raster;
use crate::media::{MemoryBudget, jpeg, render};
use crate::object::{Orientation, Size};

/// No flip or turn of it looks the same.
fn gradient(width: u32, height: u32) -> RgbImage {
    RgbImage::from_fn(width, height, |x, y| {
        [(x * 250 / width) as u8, (y * 250 / height) as u8, 60].into()
    })
}

fn pyramid_of(picture: &RgbImage, orientation: u8) -> Pyramid<std::fs::File> {
    let (budget, file) = (MemoryBudget::new(1), tempfile::tempfile().unwrap());
    let raster = Raster::from_rgb(
        Size::new(picture.width(), picture.height()),
        picture.to_vec(),
        None,
        budget.lease(1),
    );
    pyramid::write(
        raster,
        Orientation::new(orientation.into()).unwrap(),
        &Warnings::default(),
        &file,
    )
    .unwrap();
    Pyramid::open(file).unwrap()
}

fn answer(pyramid: &Pyramid<std::fs::File>, region: &str, size: &str, rotation: &str) -> RgbImage {
    let full = pyramid.levels[0].size;
    let plan = Service::new(Dimensions::new(full.width, full.height), TILE).plan(
        &Request::parse(recto_iiif::Version::V3, region, size, rotation, "default.png").unwrap(),
    );
    image::load_from_memory(&render(pyramid, &plan.unwrap()).unwrap()).unwrap().into_rgb8()
}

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
        let pyramid = pyramid_of(&stored, orientation);
        assert_eq!(pyramid.levels.len(), 3);
        for Size { width, height } in pyramid.levels.iter().map(|level| level.size) {
            assert_alike(
                &answer(&pyramid, "full", &format!("{width},{height}"), "0"),
                &upright.thumbnail_exact(width, height).into_rgb8(),
            );
        }
    }
}

#[test]
fn an_edge_tile_is_stored_at_its_own_size() {
    let pyramid = pyramid_of(&gradient(513, 515), 1);
    let corner = pyramid.read(pyramid.levels[0].tile(1, 1).unwrap()).unwrap();
    assert_eq!(jpeg::decode_tile(&corner).unwrap().len(), 3 * 3);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_region_is_cut_scaled_mirrored_and_turned_in_that_order(x in 0..700_u32, y in 0..500_u32, (width, height) in (300..900_u32, 300..600_u32), (across, down) in (20..100_u32, 20..100_u32), mirror: bool, turns in 0..4_u32) {
        static SOURCE: std::sync::LazyLock<(RgbImage, Pyramid<std::fs::File>)> = std::sync::LazyLock::new(|| (gradient(1100, 701), pyramid_of(&gradient(1100, 701), 1)));
        let rotation = format!("{}{}", if mirror { "!" } else { "" }, turns * 90);
        let found = answer(&SOURCE.1, &format!("{x},{y},{width},{height}"), &format!("{across},{down}"), &rotation);
        let mut expected = imageops::resize(&imageops::crop_imm(&SOURCE.0, x, y, width, height).to_image(), across, down, FilterType::Nearest);
        if mirror {
            imageops::flip_horizontal_in_place(&mut expected);
        }
        assert_alike(&found, &(0..turns).fold(expected, |picture, _| imageops::rotate90(&picture)));
    }
}
