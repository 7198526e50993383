//! Every route, for objects that are not open and for what open ones withhold.

use crate::harness::{Lab, Server, assert_has, jpeg_size, png, wav};
use crate::pdfs::blank_pages;

const WORD: &str = "quixotic";

/// The routes that tell of all objects.
const LISTS: [&str; 11] = [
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

fn feeds() -> [String; 5] {
    ["oai_dc", "oai_qdc", "mods", "mets", "pa-digital"]
        .map(|prefix| format!("/oai?verb=ListRecords&metadataPrefix={prefix}"))
}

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
    let text = LISTS.map(|path| server.text(path)).concat().to_lowercase();
    assert!(
        !text.contains("secret") && !text.contains("s.shelf") && text.contains("recto_objects 1\n")
    );
    assert_has(&server.text(&format!("/search?q={WORD}")), &[">0 objects<"]);
    let harvest =
        feeds().map(|path| server.text(&path)).concat() + &server.text("/activity.json?page=1");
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

/// The open object of [`lab`], with a file or a page withheld in each of the ways. All that is
/// withheld has "veiled" in its name or its text.
fn lab_with_withheld_files() -> Lab {
    let lab = lab();
    let write =
        |name: &str, bytes: Vec<u8>| _ = lab.write(&format!("s/shelf/secret/{name}"), bytes);

    for (name, seed) in [
        "a-veiled.png",
        "jpg/a-veiled.png",
        "veiled-cell.png",
        "veiled_grey.png",
        "private/veiled.png",
        "veiled release form.png",
    ]
    .into_iter()
    .zip(20..)
    {
        write(name, png(40, 30, seed));
    }
    write("a-veiled.txt", "veiledword".into());
    write("private/veiled.wav", wav(1, &[]));
    write("private/veiled.vtt", "WEBVTT\n\n00:00.000 --> 00:00.500\nveiledword\n".into());
    write("Later/masters/letters.pdf", blank_pages(2).into());
    write("contents.csv", "Title,File,Start,End,Label,Hide\nVeiled part,a-veiled,,a-veiled,Veiled label,yes\n,letters.pdf,2,,,yes\n".into());

    lab.write("s/recto.toml", "withhold = ['*_grey*']").write(
        "s/shelf/list.csv",
        format!("Folder,Title,Rights,Thumbnail,Other file\nsecret,Secret {WORD},CC0,a-veiled.png,veiled-cell.png\n"),
    );
    lab
}

#[test]
fn what_an_open_object_withholds_is_nowhere() {
    let lab = lab_with_withheld_files();
    let server = lab.publish("s", &[]);
    let has_veiled =
        |bytes: &[u8]| String::from_utf8_lossy(bytes).to_lowercase().contains("veiled");

    // Nothing that is served names, counts or quotes it.
    let others =
        ["/activity.json?page=1", "/collections/s.shelf/collection.json"].map(str::to_owned);
    let all = routes().into_iter().chain(LISTS.map(str::to_owned)).chain(feeds()).chain(others);
    for path in all {
        let reply = server.get(&path);
        let text = String::from_utf8_lossy(&reply.body);

        assert_eq!(reply.status, 200, "{path}");
        assert!(
            !has_veiled(&reply.body)
                && !text.contains("letters~2")
                && !text.contains("letters.pdf\""),
            "{path}: {text}"
        );
    }
    assert_eq!(server.json("/objects/secret/manifest.json")["items"].as_array().unwrap().len(), 2);
    assert_has(&server.text("/"), &["2 pages"]);
    assert_has(&server.text("/search?q=veiledword"), &[">0 objects<"]);
    assert!(!server.text("/objects/secret/search?q=veiledword").contains("canvas"));
    assert!(!server.text("/objects/secret/autocomplete?q=vei").contains("veiledword"));

    // No route gives it.
    let pages = [
        "a-veiled",
        "veiled-cell",
        "veiled_grey",
        "private-veiled",
        "veiled-release-form",
        "Later-letters~2",
    ];
    let page_routes = pages.into_iter().flat_map(|page| {
        [
            format!("/iiif/secret~{page}/info.json"),
            format!("/v2/iiif/secret~{page}/info.json"),
            format!("/iiif/secret~{page}/full/max/0/default.jpg"),
            format!("/objects/secret/annotations/{page}"),
            format!("/objects/secret/canvas/{page}"),
        ]
    });
    let withheld_files: Vec<String> = files(&lab)
        .into_iter()
        .filter(|path| {
            has_veiled(path.as_bytes())
                || path.ends_with("letters.pdf")
                || path.contains("letters~2")
        })
        .collect();
    assert!(withheld_files.len() > 30);
    for path in
        page_routes.chain(withheld_files).flat_map(|path| spellings(&path.replace(' ', "%20")))
    {
        assert_eq!(server.get(&path).status, 404, "{path}");
    }
    assert_eq!(server.get("/iiif/secret~Later-letters~1/info.json").status, 200);

    // No public export has it.
    let base = ["--base-url", "http://example.org"];
    for format in ["csv", "pa-digital-csv", "wikimedia-csv"] {
        assert!(
            !has_veiled(lab.ok(&[&["export", "--to", format][..], &base].concat()).as_bytes()),
            "{format}"
        );
    }
    for format in ["static", "mets-lc", "mets-dfg"] {
        lab.ok(&[&["export", "--to", format, "--out", format][..], &base].concat());

        for (name, bytes) in lab.files(format) {
            assert!(
                !has_veiled(name.as_bytes())
                    && !has_veiled(&bytes)
                    && !name.ends_with("letters.pdf"),
                "{format}: {name}"
            );
        }
    }

    // The package has all of it.
    lab.ok(&["verify"]);
    for (name, bytes) in lab.files("s/shelf/secret") {
        assert!(lab.holds("packages/secret", &bytes), "{name}");
    }
}
