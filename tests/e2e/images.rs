//! The Image API over HTTP.

use crate::harness::{Lab, png};

#[test]
fn every_tile_of_a_viewer_is_bytes_of_the_service_copy() {
    let (width, height) = (1025_u32, 600_u32);
    let lab = Lab::with(&[]);
    let server = lab.write("map/a.png", png(width, height, 0)).publish("map", &[]);
    let pyramid = std::fs::read(lab.path("packages/map/data/service/a.tif")).unwrap();
    assert_eq!(
        server.json("/iiif/map~a/info.json")["tiles"][0]["scaleFactors"],
        serde_json::json!([1, 2, 4])
    );
    for scale in [1, 2, 4] {
        let span = 512 * scale;
        for (x, y) in (0..width)
            .step_by(span as usize)
            .flat_map(|x| (0..height).step_by(span as usize).map(move |y| (x, y)))
        {
            let (across, down) = (span.min(width - x), span.min(height - y));
            let reply = server.get(&format!(
                "/iiif/map~a/{x},{y},{across},{down}/{},{}/0/default.jpg",
                across.div_ceil(scale),
                down.div_ceil(scale)
            ));
            assert_eq!((reply.status, reply.header("server-timing")), (200, "stored"));
            assert!(memchr::memmem::find(&pyramid, &reply.body).is_some());
            let mut decoder = zune_jpeg::JpegDecoder::new(std::io::Cursor::new(&reply.body));
            decoder.decode().unwrap();
            assert_eq!(
                decoder.dimensions(),
                Some((across.div_ceil(scale) as usize, down.div_ceil(scale) as usize))
            );
        }
    }
}

#[test]
fn each_answer_has_its_status_and_allows_any_origin() {
    let lab = Lab::with(&["book/1.png"]);
    let server = lab.publish("book", &[]);
    for (path, status) in [
        ("/iiif/book", 303),
        ("/iiif/book~1/square/!6,6/!90/gray.png", 200),
        ("/iiif/book/full/!99,99/0/default.jpg", 200),
        ("/iiif/book/full/13,/0/default.jpg", 400),
        ("/iiif/book/full/full/0/default.jpg", 400),
        ("/iiif/book/20,20,5,5/max/0/default.jpg", 400),
        ("/iiif/book/full/%5E13,/0/default.jpg", 200),
        ("/iiif/book/full/%5E2001,/0/default.jpg", 400),
        ("/v2/iiif/book", 303),
        ("/v2/iiif/book/full/full/0/default.jpg", 200),
        ("/v2/iiif/book/full/max/0/default.jpg", 200),
        ("/v2/iiif/book/full/2001,/0/default.jpg", 404),
        ("/v2/objects/book", 404),
        ("/iiif/book~2/info.json", 404),
        ("/iiif/nothing/info.json", 404),
    ] {
        let reply = server.get(path);
        assert_eq!(
            (reply.status, reply.header("access-control-allow-origin")),
            (status, "*"),
            "{path}"
        );
    }
}

#[test]
fn a_rescanned_page_is_never_stale() {
    let lab = Lab::with(&["book/1.png", "book/2.png"]);
    let (server, path) = (lab.publish("book", &[]), "/iiif/book~1/full/max/0/default.jpg");
    let old = server.get(path);
    let held = format!("If-None-Match: {}", old.header("etag"));
    assert_eq!(server.request("GET", path, &[&held]).status, 304);
    let head = server.request("HEAD", path, &[]);
    assert_eq!((head.body.len(), head.header("content-length")), (0, old.header("content-length")));
    lab.write("book/1.png", png(30, 20, 7)).json(&["pack", "book", "--replace"], 0);
    let new = server.request("GET", path, &[&held]);
    assert!(new.status == 200 && new.body != old.body);
    assert_eq!(server.json("/iiif/book~1/info.json")["width"], 30);
}

#[test]
fn a_slanted_picture_has_clear_corners_in_each_format_that_can() {
    let lab = Lab::with(&[]);
    let server = lab.write("a/1.png", png(200, 100, 0)).publish("a", &[]);
    for format in ["png", "webp", "tif", "gif"] {
        for quality in ["default", "gray", "bitonal"] {
            let reply = server.get(&format!("/iiif/a/full/max/!30/{quality}.{format}"));
            let picture = image::load_from_memory(&reply.body).unwrap().into_rgba8();
            assert_eq!(picture.dimensions(), (224, 187));
            assert_eq!((picture[(2, 2)][3], picture[(112, 93)][3]), (0, 255), "{quality}.{format}");
            // Mirrored, the red right edge is on the left, which the turn lifts.
            let [red, green, ..] = picture[(35, 50)].0;
            assert!(if quality == "default" { red > 230 && green < 150 } else { red == green });
        }
        assert_eq!(server.get(&format!("/iiif/a/full/max/0/gray.{format}")).status, 200);
    }
}

#[test]
fn each_version_has_its_own_media_type_and_links() {
    let lab = Lab::with(&["a/1.png"]);
    let server = lab.publish("a", &[]);
    let linked = "application/ld+json;profile=\"http://iiif.io/api/image/3/context.json\"";
    for (version, accept, media_type) in [
        ("", "*/*", linked),
        ("", "application/ld+json;q=0.1, application/json", "application/json"),
        ("/v2", "*/*", "application/json"),
        ("/v2", "application/ld+json", "application/ld+json"),
    ] {
        let reply = server.request(
            "GET",
            &format!("{version}/iiif/a/info.json"),
            &[&format!("Accept: {accept}")],
        );
        assert_eq!(
            (reply.header("content-type"), reply.header("vary")),
            (media_type, "Accept, Accept-Encoding")
        );
    }
    let (root, reply) = (
        format!("http://{}/v2/iiif/a", server.address),
        server.get("/v2/iiif/a/square/6,6/0.0/default.jpg"),
    );
    assert_eq!(
        reply.header("link"),
        format!(
            "<{root}/0,2,12,12/6,/0/default.jpg>;rel=\"canonical\", <http://iiif.io/api/image/2/level2.json>;rel=\"profile\""
        )
    );
    assert_eq!(server.json("/v2/iiif/a/info.json")["@id"], root);
}
