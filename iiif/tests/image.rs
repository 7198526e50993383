//! Tests image requests against each section of the Image API, and as OpenSeadragon makes them.
#![cfg(test)]

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use recto_iiif::Version::{self, V2, V3};
use recto_iiif::image::{Dimensions, Error, Plan, Request, Service, Tile};

/// Returns a service without limits, with tiles of 512 pixels.
fn service(width: u32, height: u32) -> Service {
    Service::new(Dimensions::new(width, height), 512)
}

/// Plans a version 3 request for `path`, the last four segments of a URL.
fn plan(service: &Service, path: &str) -> Result<Plan, Error> {
    plan_in(V3, service, path)
}

/// Plans a request for `path`, the last four segments of a URL, in either version.
fn plan_in(version: Version, service: &Service, path: &str) -> Result<Plan, Error> {
    let [region, size, rotation, file] = path.split('/').collect::<Vec<_>>()[..] else {
        panic!("{path} needs four segments");
    };
    service.plan(&Request::parse(version, region, size, rotation, file)?)
}

/// Asserts the canonical region and size that `request` gives on an image of 300 by 200 pixels.
fn check(request: &str, expected: Result<&str, Error>) {
    let service = service(300, 200);
    let actual = plan(&service, &format!("{request}/0/default.jpg"));
    let expected = expected.map(|path| format!("{path}/0/default.jpg"));
    assert_eq!(actual.map(|plan| service.canonical(V3, &plan)), expected, "{request}");
}

#[test]
fn regions_are_clipped_and_never_padded() {
    check("250,150,100,100/max", Ok("250,150,50,50/max"));
    check("0,0,99999999999999,200/max", Ok("full/max"));
    check("square/max", Ok("50,0,200,200/max"));
    check("pct:41.6,7.5,66.6,100/max", Ok("125,15,175,185/max"));
    check("300,0,10,10/max", Err(Error::EmptyRegion));
    check("0,0,0,10/max", Err(Error::EmptyRegion));
}

#[test]
fn sizes_refer_to_the_clipped_region() {
    check("full/150,", Ok("full/150,100"));
    check("full/,150", Ok("full/225,150"));
    check("full/pct:50", Ok("full/150,100"));
    check("full/225,100", Ok("full/225,100"));
    check("full/!225,100", Ok("full/150,100"));
    check("full/^150,", Ok("full/150,100"));
    check("250,150,100,100/25,", Ok("250,150,50,50/25,25"));
    check("full/0,", Err(Error::EmptySize));
    check("full/!0,10", Err(Error::EmptySize));
    check("full/pct:0.01", Err(Error::EmptySize));
}

#[test]
fn nothing_is_enlarged_unless_the_service_offers_it() {
    check("full/301,", Err(Error::Enlarges));
    check("full/pct:100.01", Err(Error::Enlarges));
    check("full/^360,", Err(Error::Unsupported("enlarging")));
    check("full/!2000,3000", Ok("full/max"));
    let strict = service(300, 200).with_strict_sizes(true);
    assert_eq!(plan(&strict, "full/!2000,3000/0/default.jpg"), Err(Error::Enlarges));
}

#[test]
fn each_version_enlarges_up_to_the_limits_in_its_own_way() {
    let service = service(300, 200).with_limits(900, 500_000).with_enlarging(true);
    for (version, size, expected) in [
        (V3, "^360,", Ok("^360,240")),
        (V3, "^pct:200", Ok("^600,400")),
        (V3, "^!600,600", Ok("^600,400")),
        (V3, "^!99999999999,5000", Ok("^max")),
        (V3, "^866,577", Ok("^max")),
        (V3, "!600,600", Ok("max")),
        (V3, "360,", Err(400)),
        (V3, "^901,10", Err(400)),
        (V3, "full", Err(400)),
        (V2, "max", Ok("full")),
        (V2, "full", Ok("full")),
        (V2, ",400", Ok("600,")),
        (V2, "!600,600", Ok("600,")),
        (V2, "150,150", Ok("150,150")),
        (V2, "901,10", Err(404)),
        (V2, "^360,", Err(400)),
    ] {
        let actual = plan_in(version, &service, &format!("full/{size}/0/default.jpg"));
        assert_eq!(
            actual
                .map(|plan| service.canonical(version, &plan))
                .map_err(|error| error.status(version)),
            expected.map(|size| format!("full/{size}/0/default.jpg")),
            "{version:?} {size}"
        );
    }
}

#[test]
fn a_turned_picture_gets_a_frame_that_is_within_the_limits() {
    let strip = service(20_000, 100).with_limits(40_000, 50_000_000);
    let frame = |rest: &str| plan(&strip, &format!("full/max/{rest}")).map(|plan| plan.frame());
    assert_eq!(frame("270/default.png"), Ok(Dimensions::new(100, 20_000)));
    assert_eq!(frame("1.50/default.png"), Ok(Dimensions::new(19_996, 624)));
    assert_eq!(frame("45/default.png"), Err(Error::OverLimit));
    assert_eq!(frame("0/default.webp"), Err(Error::OverFormat(16_383)));
    let turned = plan(&strip, "full/max/!1.50/gray.tif").unwrap();
    assert_eq!(strip.canonical(V3, &turned), "full/max/!1.5/gray.tif");
}

#[test]
fn max_shrinks_to_the_limits_and_other_sizes_are_refused() {
    let limited = service(4000, 2000).with_limits(3000, 1_000_000);
    let max = plan(&limited, "full/max/0/default.jpg").unwrap();
    assert_eq!(max.size, Dimensions::new(1414, 707));
    assert_eq!(plan(&limited, "full/2000,/0/default.jpg"), Err(Error::OverLimit));
    let info = serde_json::to_value(limited.info(V3, "http://localhost/a")).unwrap();
    assert_eq!(info["sizes"].as_array().unwrap().len(), 2);
    assert_eq!(info["tiles"][0]["scaleFactors"], serde_json::json!([1, 2, 4, 8]));
}

#[test]
fn malformed_segments_are_named() {
    for (path, name) in [
        ("1,2,3/max/0/default.jpg", "region"),
        ("1,2,3,4,5/max/0/default.jpg", "region"),
        ("+1,2,3,4/max/0/default.jpg", "region"),
        ("pct:1e1,0,5,5/max/0/default.jpg", "region"),
        ("full/full/0/default.jpg", "size"),
        ("full/,/0/default.jpg", "size"),
        ("full/!10,/0/default.jpg", "size"),
        ("full/pct:NaN/0/default.jpg", "size"),
        ("full/max/361/default.jpg", "rotation"),
        ("full/max/-90/default.jpg", "rotation"),
        ("full/max/0/grey.jpg", "quality"),
        ("full/max/0/default", "format"),
    ] {
        let error = plan(&service(300, 200), path).unwrap_err();
        assert!(matches!(error, Error::Syntax { segment, .. } if segment == name), "{path}");
    }
}

#[test]
fn a_tile_asked_for_by_width_keeps_its_own_height() {
    let service = service(4096 + 561, 4096 + 2048);
    let plan = plan(&service, "4096,4096,561,2048/71,/0/default.jpg").unwrap();
    assert_eq!(plan.size, Dimensions::new(71, 256));
    assert_eq!(service.tile(&plan), Some(Tile { level: 3, column: 1, row: 1 }));
}

#[test]
fn a_changed_tile_is_not_a_stored_one() {
    let service = service(3000, 2000);
    for rest in ["90/default.jpg", "!0/default.jpg", "0/gray.jpg", "0/default.png"] {
        let plan = plan(&service, &format!("0,0,512,512/512,512/{rest}")).unwrap();
        assert_eq!(service.tile(&plan), None, "{rest}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1696),
        cases: 2000,
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_tile_that_a_viewer_computes_is_a_stored_one(
        width in prop_oneof![1..7000u32, Just(3073), Just(2609), Just(1024)],
        height in prop_oneof![1..7000u32, Just(3073), Just(6143), Just(513)],
    ) {
        let service = service(width, height);
        for (level, size) in service.levels().enumerate() {
            let span = 512 << level;
            for y in (0..height).step_by(span as usize) {
                for x in (0..width).step_by(span as usize) {
                    let region = format!("{x},{y},{},{}", span.min(width - x), span.min(height - y));
                    let tile_width = 512.min(size.width - x / span * 512);
                    let tile_height = 512.min(size.height - y / span * 512);
                    let plan = plan(&service, &format!("{region}/{tile_width},{tile_height}/0/default.jpg"))?;
                    prop_assert!(service.tile(&plan).is_some(), "{region} at {tile_width},{tile_height}");
                }
            }
        }
    }

    #[test]
    fn a_plan_lies_inside_the_image_and_its_canonical_form_gives_it_again(
        (width, height) in (1..3000u32, 1..3000u32),
        region in "full|square|([0-9]{1,3},){3}[0-9]{1,11}|pct:([0-9]{1,2}(\\.[0-9])?,){3}[0-9]{1,3}",
        size in "\\^?(max|full|[0-9]{1,4},|,[0-9]{1,4}|!?[0-9]{1,4},[0-9]{1,11}|pct:[0-9]{1,3})",
        rest in "!?(0|90|180|270|360|[0-9]{1,3}\\.[0-9]{1,3})/(default|gray)\\.(jpg|png|webp|tif|gif)",
        version in prop_oneof![Just(V2), Just(V3)],
        enlarges: bool,
    ) {
        let service = service(width, height).with_limits(1500, 900_000).with_enlarging(enlarges);
        if let Ok(first) = plan_in(version, &service, &format!("{region}/{size}/{rest}")) {
            prop_assert!(first.region.x + first.region.size.width <= width);
            prop_assert!(first.region.y + first.region.size.height <= height);
            prop_assert!((1..=900_000).contains(&first.frame().area()));
            prop_assert!(first.size.width.max(first.size.height) <= 1500);
            let grows = first.size.width > first.region.size.width || first.size.height > first.region.size.height;
            prop_assert!(!grows || (enlarges && (version == V2 || size.starts_with('^'))));
            prop_assert_eq!(plan_in(version, &service, &service.canonical(version, &first)), Ok(first));
        }
    }

    #[test]
    fn any_text_gives_a_plan_or_a_client_error(
        segments in prop::array::uniform4("[-+!^,.:0-9e]{0,14}|\\PC{0,6}|(pct:)?([0-9]{1,24},?){1,4}|full|max|0|default.jpg"),
        version in prop_oneof![Just(V2), Just(V3)],
    ) {
        let service = service(3073, 1).with_limits(7000, 900_000).with_enlarging(true);
        let [region, size, rotation, file] = &segments;
        match Request::parse(version, region, size, rotation, file).and_then(|request| service.plan(&request)) {
            Ok(plan) => prop_assert!((1..=900_000).contains(&plan.size.area())),
            Err(error) => prop_assert!([400, 404].contains(&error.status(version))),
        }
    }
}
