//! The server as something that must stay up.

use std::io::{Read, Write};
use std::net::TcpStream;

use crate::harness::{Lab, assert_has, jpeg_size, png};

#[test]
fn no_answer_mixes_two_versions_of_a_package() {
    let lab = Lab::with(&[]);
    let versions = [png(600, 40, 1), png(700, 30, 2)];
    let server = lab.write("a/1.png", &versions[0]).publish("a", &[]);
    std::thread::scope(|scope| {
        let packer = scope.spawn(|| {
            (1..12).for_each(|turn| {
                _ = lab.write("a/1.png", &versions[turn % 2]).ok(&["pack", "a", "--replace"]);
            });
        });
        while !packer.is_finished() {
            assert!(versions.contains(&server.get("/objects/a/files/master/1.png").body));
            let size = jpeg_size(&server.get("/iiif/a/full/max/0/default.jpg").body);
            assert!(matches!(size, Some((600, 40) | (700, 30))));
        }
    });
    assert_eq!(server.json("/iiif/a/info.json")["width"], 700);
}

#[test]
fn a_damaged_picture_is_an_error_and_a_broken_package_is_skipped() {
    let lab = Lab::with(&["s/a/1.png", "s/b/1.png", "s/c/1.png"]);
    lab.ok(&["pack", "s"]);
    let mut pyramid = std::fs::read(lab.path("packages/a/data/service/1.tif")).unwrap();
    pyramid[100..].fill(0);
    let server = lab
        .write("packages/a/data/service/1.tif", pyramid)
        .write("packages/b/data/mets.xml", "<mets")
        .start(&["serve"]);
    let before = lab.files("packages");
    let paths = [
        "/iiif/a/full/max/0/default.jpg",
        "/iiif/a/full/5,/0/default.jpg",
        "/objects/b",
        "/objects/c",
        "/healthz",
    ];
    assert_eq!(paths.map(|path| server.get(path).status), [500, 500, 404, 200, 200]);
    assert!(!server.text("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc").contains("deleted"));
    assert_has(
        &server.text("/metrics"),
        &[
            "recto_requests_total{route=\"image\",status=\"500\"} 2",
            "recto_objects 2",
            "recto_render_memory_bytes 0",
        ],
    );
    assert_eq!(lab.files("packages"), before);
}

#[test]
fn long_requests_are_refused_and_silent_clients_are_let_go() {
    let lab = Lab::with(&["a/1.png"]);
    let server = lab.publish("a", &["--timeout", "1"]);
    assert_eq!(server.get(&format!("/search?q={}", "a".repeat(9000))).status, 414);
    assert_eq!(
        server.send("POST", "/oai", &["Content-Length: 9000"], &"a".repeat(9000)).status,
        413
    );
    assert_eq!(server.send("POST", "/oai", &["Content-Length: 20"], "verb").status, 408);
    let mut silent = TcpStream::connect(&server.address).unwrap();
    silent.write_all(b"GET / HTTP/1.1\r\nHost").unwrap();
    silent.set_read_timeout(Some(std::time::Duration::from_mins(1))).unwrap();
    assert!(silent.read_to_end(&mut Vec::new()).is_ok());
}

#[test]
fn a_manifest_is_compressed_for_those_who_ask() {
    let lab = Lab::with(&["a/1.png"]);
    let server = lab.publish("a", &[]);
    let (plain, packed) = (
        server.get("/objects/a/manifest.json"),
        server.request("GET", "/objects/a/manifest.json", &["Accept-Encoding: br, gzip"]),
    );
    let mut bytes = Vec::new();
    flate2::read::GzDecoder::new(&packed.body[..]).read_to_end(&mut bytes).unwrap();
    assert!(
        bytes == plain.body
            && packed.header("content-encoding") == "gzip"
            && packed.header("etag") != plain.header("etag")
    );
}

#[cfg(unix)]
#[test]
fn a_download_that_has_begun_outlasts_the_signal_to_stop() {
    let lab = Lab::with(&[]);
    let master = [png(12, 16, 0), vec![0; 30 << 20]].concat();
    let mut server = lab.write("a/1.png", &master).publish("a", &[]);
    let mut client = TcpStream::connect(&server.address).unwrap();
    client.write_all(b"GET /objects/a/files/master/1.png HTTP/1.1\r\nHost: a\r\n\r\n").unwrap();
    let mut bytes = vec![0; 12];
    client.read_exact(&mut bytes).unwrap();
    rustix::process::kill_process(
        rustix::process::Pid::from_child(&server.process),
        rustix::process::Signal::TERM,
    )
    .unwrap();
    client.read_to_end(&mut bytes).unwrap();
    assert!(bytes.ends_with(&master) && server.process.wait().unwrap().success());
}

#[test]
fn a_store_that_has_gone_is_not_taken_for_an_empty_one() {
    let lab = Lab::with(&["a/1.png"]);
    let (server, paths) = (
        lab.publish("a", &[]),
        ["/healthz", "/objects/a", "/oai?verb=ListRecords&metadataPrefix=mods"],
    );
    assert_eq!(paths.map(|path| server.get(path).status), [200; 3]);
    std::fs::rename(lab.path("packages"), lab.path("away")).unwrap();
    assert_eq!(paths.map(|path| server.get(path).status), [503; 3]);
}
