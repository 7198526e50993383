//! Manifests, records, downloads and pages.

use crate::harness::{Lab, each, mods, samples};

#[test]
fn the_samples_are_packed_and_served_by_one_command() {
    let lab = Lab::with(&[]);
    let server = lab.start(&["pack", &format!("{}/little-suite", samples()), "--serve"]);
    assert!(server.text("/").contains("Little Suite"));
    let manifest = server.json("/objects/little-suite/manifest.json");
    assert_eq!(
        each(&manifest["structures"], "/label/none/0"),
        ["Score", "Piccolo", "Clarinet", "Bassoon"]
    );
    assert_eq!(
        each(&manifest["structures"][1]["items"], "/id"),
        each(&manifest["items"], "/id")[5..7]
    );
    assert_eq!(manifest["rights"], "http://creativecommons.org/publicdomain/zero/1.0/");
    assert!(each(&manifest["metadata"], "/value/none/0").contains(&"Recto Sample Press"));
    let canvas = &manifest["items"][5];
    for list in
        [&manifest["seeAlso"], &manifest["homepage"], &canvas["thumbnail"], &canvas["rendering"]]
    {
        assert!(matches!(each(list, "/id")[..], [first, ..] if server.get(first).status == 200));
    }
    assert_eq!(
        server.get(canvas["id"].as_str().unwrap()).header("location"),
        "/objects/little-suite?page=6"
    );
    assert!(server.text("/objects/little-suite?part=part-03-Clarinet").contains("data-page=\"8\""));
}

#[test]
fn a_master_downloads_whole_or_by_range() {
    let lab = Lab::with(&["book/é 100% #1.png"]);
    let server = lab.publish("book", &[]);
    let manifest = server.json("/objects/book/manifest.json");
    let (url, master) =
        (each(&manifest["items"][0]["rendering"], "/id")[0], lab.files("book").remove(0).1);
    assert_eq!(server.get(url).body, master);
    let part = server.request("GET", url, &["Range: bytes=1-3"]);
    assert_eq!(
        (part.status, &part.body[..], part.header("content-range")),
        (206, &b"PNG"[..], &*format!("bytes 1-3/{}", master.len()))
    );
    assert_eq!(server.request("GET", url, &["Range: bytes=99999-"]).status, 416);
    assert_eq!(
        server.request("GET", url, &["Range: bytes=1-3", "If-Range: \"other\""]).body,
        master
    );
}

#[test]
fn only_what_mets_lists_as_public_is_served() {
    let lab = Lab::with(&["book/1.png"]);
    let server = lab.write("book/donor-letter.txt", "private").publish("book", &[]);
    lab.write("packages/book/data/master/unlisted.png", "private");
    for path in [
        "attachment/donor-letter.txt",
        "master/unlisted.png",
        "mets.xml",
        "../bag-info.txt",
        "master/../attachment/donor-letter.txt",
        "master%2F..%2Fmets.xml",
    ] {
        assert_eq!(server.get(&format!("/objects/book/files/{path}")).status, 404, "{path}");
    }
    for path in ["", "/mets.xml", "/manifest.json"] {
        assert!(!server.text(&format!("/objects/book{path}")).contains("donor"));
    }
}

#[test]
fn a_description_stays_text() {
    let lab = Lab::with(&["book/1.png"]);
    let markup = "&lt;script>alert(1)&lt;/script>";
    lab.write("book/mods.xml", mods(&format!("<titleInfo><title>{markup}</title></titleInfo><abstract>{markup}</abstract><note xlink:href='javascript:alert(1)'>n</note>")));
    let server = lab.publish("book", &[]);
    for page in ["/", "/objects/book"].map(|path| server.text(path)) {
        assert!(
            page.contains("alert(1)")
                && !page.contains("<script>alert")
                && !page.contains("javascript:")
        );
    }
    assert_eq!(
        server.json("/objects/book/manifest.json")["summary"]["none"][0],
        "<span>&lt;script&gt;alert(1)&lt;/script&gt;</span>"
    );
}

#[test]
fn ids_follow_the_base_url_or_else_a_sound_host() {
    let lab = Lab::with(&["book/1.png"]);
    let proxied = lab.publish("book", &["--base-url", "https://example.org/library/"]);
    for path in ["/library/iiif/book~1/info.json", "/iiif/book~1/info.json"] {
        assert_eq!(proxied.json(path)["id"], "https://example.org/library/iiif/book~1");
    }
    assert!(proxied.text("/library").contains("href=\"/library/objects/book\""));
    let direct = lab.start(&["serve"]);
    assert_eq!(
        direct.request("GET", "/iiif/book", &["Host: scans.example"]).header("location"),
        "http://scans.example/iiif/book/info.json"
    );
    assert_eq!(direct.request("GET", "/iiif/book", &["Host: a\"><b"]).status, 400);
}

#[test]
fn a_broken_package_costs_only_itself() {
    let lab = Lab::with(&["scans/a/1.png", "scans/b/1.png", "scans/c/1.png"]);
    let server = lab.publish("scans", &[]);
    lab.write("packages/a/data/mets.xml", "<mets").write("packages/b/data/service/1.tif", "cut");
    let statuses =
        ["a", "b", "c"].map(|id| server.get(&format!("/iiif/{id}/full/max/0/default.jpg")).status);
    assert_eq!(statuses, [404, 500, 200]);
    assert!(server.text("/").contains("2 objects"));
}
