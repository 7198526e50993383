//! Every route, for objects that are not open.

use crate::harness::{Lab, Server, assert_has, jpeg_size, png};

const WORD: &str = "quixotic";

/// An object with a page, its text and a part, and an open one beside it.
fn lab() -> Lab {
    let lab = Lab::with(&["s/open/1.png"]);
    lab.write("s/shelf/secret/Inner/p.png", png(2600, 1400, 7))
        .write("s/shelf/secret/Inner/p.txt", WORD);
    describe(&lab, ",");
    lab
}

fn describe(lab: &Lab, limits: &str) {
    lab.write("s/shelf/list.csv", format!("Folder,Title,Creator,Credit line,Ordering information,Access,Embargo\nsecret,Secret {WORD},Secret Maker,Gift of a friend,Write to us,{limits}\n"));
}

/// In every spelling.
fn spellings(path: &str) -> [String; 7] {
    [
        path.to_owned(),
        path.replacen("secret", "%73ecret", 1),
        path.replacen("secret", "SECRET", 1),
        path.replacen("secret", "open/../secret", 1),
        path.replacen("secret", "open%2F..%2Fsecret", 1),
        path.replacen("/objects/secret", "/objects/open/files/%2e%2e/%2e%2e/secret", 1),
        path.replacen("/files/", "/files/./service/../", 1),
    ]
}

fn files(lab: &Lab) -> Vec<String> {
    let names = lab.files("packages/secret/data").into_iter().map(|(name, _)| name);
    names
        .flat_map(|name| {
            [
                format!("/objects/secret/files/{name}"),
                format!("/objects/open/files/../../secret/data/{name}"),
            ]
        })
        .collect()
}

fn routes() -> Vec<String> {
    let own = [
        "",
        "/",
        "?page=1",
        "/mets.xml",
        "/mets.xml?profile=lc",
        "/mets.xml?profile=dfg",
        "/mods.xml",
        "/dc.xml",
        "/qdc.xml",
        "/vra.xml",
    ];
    let documents = [
        "manifest.json",
        "pages/manifest.json",
        "search?q=quixotic",
        "autocomplete?q=qui",
        "annotations/Inner-p",
    ]
    .map(|rest| format!("/objects/secret/{rest}"));
    let images = [
        "secret/info.json",
        "secret~Inner-p/info.json",
        "secret/full/max/0/default.jpg",
        "secret/0,0,512,512/512,/0/default.jpg",
        "secret/full/50,/0/gray.png",
    ]
    .map(|rest| format!("/iiif/{rest}"));
    let iiif = documents.into_iter().chain(images).flat_map(|path| [format!("/v2{path}"), path]);
    own.map(|rest| format!("/objects/secret{rest}")).into_iter().chain(iiif).collect()
}

#[track_caller]
fn assert_absent(lab: &Lab, server: &Server, was_public: bool) {
    let redirects = [
        "/iiif/secret",
        "/objects/secret/canvas/Inner-p",
        "/collections/s.shelf",
        "/collections/s.shelf/collection.json",
    ]
    .map(str::to_owned);
    for path in
        routes().iter().chain(&files(lab)).chain(&redirects).flat_map(|path| spellings(path))
    {
        for (method, headers) in
            [("GET", &[][..]), ("HEAD", &[]), ("GET", &["If-None-Match: *", "Range: bytes=0-9"])]
        {
            assert_eq!(server.request(method, &path, headers).status, 404, "{path}");
        }
    }
    let feeds = ["oai_dc", "oai_qdc", "mods", "mets", "pa-digital"]
        .map(|prefix| format!("/oai?verb=ListRecords&metadataPrefix={prefix}"));
    let lists = [
        "/",
        "/search",
        "/search?q=maker",
        "/collections/s",
        "/collection.json",
        "/v2/collection.json",
        "/collections/s/collection.json",
        "/sitemap.xml",
        "/metrics",
        "/oai?verb=ListSets",
        "/oai?verb=Identify",
    ];
    let text = lists.map(|path| server.text(path)).concat().to_lowercase();
    assert!(
        !text.contains("secret") && !text.contains("s.shelf") && text.contains("recto_objects 1\n")
    );
    assert_has(&server.text(&format!("/search?q={WORD}")), &[">0 objects<"]);
    let harvest =
        feeds.map(|path| server.text(&path)).concat() + &server.text("/activity.json?page=1");
    assert_eq!((harvest.contains("Secret"), harvest.contains("secret")), (false, was_public));
    for format in ["csv", "pa-digital-csv", "wikimedia-csv"] {
        assert!(
            !lab.ok(&["export", "--to", format, "--base-url", "http://example.org"])
                .to_lowercase()
                .contains("secret")
        );
    }
}

#[test]
fn what_was_never_public_is_nowhere() {
    for limits in ["private,", ",2199-01-01"] {
        let lab = lab();
        describe(&lab, limits);
        assert_absent(&lab, &lab.publish("s", &[]), false);
        assert_eq!(lab.json(&["verify"], 0)["summary"]["packages"], 2);
    }
}

#[test]
fn an_open_object_is_gone_as_soon_as_it_is_repacked_as_private_or_withdrawn() {
    let lab = lab();
    let server = lab.publish("s", &[]);
    let assert_there = || {
        routes()
            .iter()
            .chain([&"/".to_owned()])
            .for_each(|path| assert_eq!(server.get(path).status, 200, "{path}"));
    };
    assert_there();
    describe(&lab, "private,");
    lab.ok(&["pack", "s"]);
    assert_absent(&lab, &server, true);

    describe(&lab, "open,");
    lab.ok(&["pack", "s"]);
    assert_there();
    lab.ok(&["withdraw", "secret"]);
    assert_absent(&lab, &server, true);
    lab.ok(&["pack", "s", "--replace"]);
    assert_eq!(server.get("/objects/secret").status, 404);
    lab.ok(&["withdraw", "secret", "packages", "--undo"]);
    assert_there();
    assert_has(&lab.run(&["withdraw", "secrte"]).stderr, &["Did you mean \"secret\"?"]);
}

#[test]
fn a_view_only_object_gives_no_file_and_no_finer_pixel_and_its_credit_goes_with_it() {
    let lab = lab();
    let server = lab.publish("s", &[]);
    assert_eq!(server.json("/iiif/secret/info.json")["width"], 2600);
    describe(&lab, "view-only,");
    lab.ok(&["pack", "s"]);
    for path in files(&lab).iter().flat_map(|path| spellings(path)) {
        assert_eq!(server.get(&path).status, 404, "{path}");
    }
    for path in routes().into_iter().chain([
        "/oai?verb=GetRecord&metadataPrefix=mets&identifier=oai:localhost.localdomain:secret"
            .to_owned(),
    ]) {
        let body = server.get(&path).body;
        assert!(!String::from_utf8_lossy(&body).contains("/files/"), "{path}");
        assert!(jpeg_size(&body).is_none_or(|(width, _)| width <= 650), "{path}");
    }
    for request in [
        "full/2600,",
        "full/^1300,",
        "0,0,100,100/200,",
        "0,0,100,100/^!400,400",
        "pct:0,0,10,10/pct:200",
        "1000,0,512,512/max",
    ] {
        for version in ["", "/v2"] {
            assert!(
                server.get(&format!("{version}/iiif/secret/{request}/0/default.jpg")).status >= 400,
                "{version} {request}"
            );
        }
    }
    for path in [
        "/",
        "/search?q=secret",
        "/objects/secret",
        "/objects/secret/manifest.json",
        "/v2/objects/secret/manifest.json",
        "/collections/s.shelf/collection.json",
        "/oai?verb=ListRecords&metadataPrefix=oai_dc",
    ] {
        assert_has(&server.text(path), &["Gift of a friend", "Write to us"]);
    }
}
