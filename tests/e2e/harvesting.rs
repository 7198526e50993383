//! OAI-PMH, Change Discovery and the sitemap.

use base64::Engine;
use sha2::Digest;

use crate::harness::{Lab, Server, assert_has, each, png, tags};

const FREE: &str = "http://rightsstatements.org/vocab/NoC-US/1.0/";
const BASE: [&str; 2] = ["--base-url", "https://example.org/d"];

fn oai(server: &Server, query: &str) -> String {
    server.text(&format!("/oai?{query}"))
}

fn error(server: &Server, query: &str) -> String {
    oai(server, query)
        .split_once("<error code=\"")
        .map_or("", |(_, rest)| rest.split('"').next().unwrap())
        .to_owned()
}

/// Each as "id day", with a minus before one that is deleted.
fn headers(server: &Server, query: &str) -> Vec<String> {
    let text = oai(server, &format!("verb=ListIdentifiers&metadataPrefix=oai_dc{query}"));
    let header = |own: &str| {
        format!(
            "{}{} {}",
            if own.contains("deleted") { "-" } else { "" },
            tags(own, "identifier")[0].rsplit(':').next().unwrap(),
            &tags(own, "datestamp")[0][8..10]
        )
    };
    text.split("<header").skip(1).map(header).collect()
}

#[test]
fn each_mistake_has_its_own_code() {
    let lab = Lab::with(&["a/1.png"]);
    let server = lab.publish("a", &BASE);
    let list = "verb=ListRecords&metadataPrefix=oai_dc";
    for (query, code) in [
        ("", "badVerb"),
        ("verb=identify", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=Identify&set=a", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        ("verb=GetRecord&metadataPrefix=mods", "badArgument"),
        (&format!("{list}&metadataPrefix=mods"), "badArgument"),
        (&format!("{list}&resumptionToken=x"), "badArgument"),
        (&format!("{list}&from=2023-02-30"), "badArgument"),
        (&format!("{list}&from=2023-11-14T00:00:00"), "badArgument"),
        (&format!("{list}&from=2023-11-14&until=2023-11-15T00:00:00Z"), "badArgument"),
        (&format!("{list}&from=2023-11-15&until=2023-11-14"), "badArgument"),
        (&format!("{list}&from=2023-11-15"), "noRecordsMatch"),
        (&format!("{list}&until=2023-11-14T22:13:19Z"), "noRecordsMatch"),
        (&format!("{list}&from=2023-11-14&until=2023-11-14"), ""),
        (&format!("{list}&from=2023-11-14T22:13:20Z&until=2023-11-14T22:13:20Z"), ""),
        (&format!("{list}&until=9999-12-31"), ""),
        (&format!("{list}&set=a"), "noSetHierarchy"),
        ("verb=ListSets", "noSetHierarchy"),
        ("verb=ListRecords&resumptionToken=x.y", "badResumptionToken"),
        ("verb=ListRecords&metadataPrefix=marc", "cannotDisseminateFormat"),
        (
            "verb=GetRecord&metadataPrefix=marc&identifier=oai:example.org:a",
            "cannotDisseminateFormat",
        ),
        ("verb=GetRecord&metadataPrefix=mods&identifier=oai:example.org:b", "idDoesNotExist"),
        ("verb=ListMetadataFormats&identifier=%22%3C", "idDoesNotExist"),
    ] {
        assert_eq!(error(&server, query), code, "{query}");
        assert_eq!(
            oai(&server, query).contains("<request>"),
            matches!(code, "badVerb" | "badArgument"),
            "{query}"
        );
    }
    let posted = server.send("POST", "/oai", &["Content-Length: 13"], "verb=Identify");
    assert_eq!(posted.header("content-type"), "text/xml; charset=UTF-8");
    assert_eq!(
        tags(str::from_utf8(&posted.body).unwrap(), "baseURL"),
        ["https://example.org/d/oai"]
    );
}

#[test]
fn a_token_outlasts_a_restart_and_new_objects_and_the_last_is_empty() {
    let scans: Vec<String> = (1..=200).map(|number| format!("s/o{number}/1.png")).collect();
    let lab = Lab::with(&scans.iter().map(String::as_str).collect::<Vec<_>>());
    let first = oai(&lab.publish("s", &BASE), "verb=ListRecords&metadataPrefix=mods&set=s");
    lab.write("s/o0/1.png", png(9, 9, 999));
    let (server, next) = (
        lab.publish("s", &BASE),
        format!("verb=ListRecords&resumptionToken={}", tags(&first, "resumptionToken")[0]),
    );
    let second = oai(&server, &next);
    let ids: Vec<String> = (1..=200).map(|number| format!("oai:example.org:o{number}")).collect();
    assert_eq!([tags(&first, "identifier"), tags(&second, "identifier")].concat(), ids);
    assert_has(&second, &[r#"<resumptionToken completeListSize="200" cursor="100"/>"#]);
    assert_eq!(tags(&oai(&server, &next), "identifier"), tags(&second, "identifier"));
    assert_eq!(
        error(&server, &next.replace("ListRecords", "ListIdentifiers")),
        "badResumptionToken"
    );
}

#[test]
fn a_datestamp_moves_with_what_is_public_and_only_then() {
    let mut lab = Lab::with(&["s/a.png", "s/b.png", "s/c.png", "s/d.png", "s/e.png", "s/f.png"]);
    let sheet = |rows| {
        format!("File,Title,Staff note,Access,Embargo\n{rows}e,E,,private\nf,F,,,2023-11-20\n")
    };
    let server = lab.write("s/list.csv", sheet("a,A,x\nb,B\nc,C\nd,D\n")).publish("s", &[]);
    assert_eq!(headers(&server, ""), ["a 14", "b 14", "c 14", "d 14", "f 20"]);
    lab.on_day(1)
        .write("s/list.csv", sheet("a,A,y\nb,Better\nc,C,,private\nd,D\n"))
        .ok(&["pack", "s"]);
    lab.on_day(2).ok(&["withdraw", "d"]);
    assert_eq!(headers(&server, ""), ["a 14", "b 15", "-c 15", "-d 16", "f 20"]);
    assert_eq!(
        headers(&server, "&from=2023-11-15&until=2023-11-16&set=s"),
        ["b 15", "-c 15", "-d 16"]
    );
    assert!(
        !oai(&server, "verb=GetRecord&metadataPrefix=mets&identifier=oai:localhost.localdomain:c")
            .contains("<metadata")
    );
    let activities = server.json(server.json("/activity.json")["last"]["id"].as_str().unwrap());
    assert_eq!(
        each(&activities["orderedItems"], "/type"),
        ["Create", "Update", "Delete", "Delete", "Update"]
    );
    assert_eq!(tags(&server.text("/sitemap.xml"), "lastmod").len(), 3);

    lab.on_day(3).ok(&["pack", "s", "--replace"]);
    lab.on_day(4).ok(&["withdraw", "d", "--undo"]);
    drop(server);
    std::fs::remove_dir_all(lab.path("cache")).unwrap();
    let server = lab.start(&["serve"]);
    assert_eq!(headers(&server, ""), ["a 14", "b 15", "-c 15", "d 18", "f 20"]);
    std::fs::remove_dir_all(lab.path("packages/a")).unwrap();
    assert!(headers(&server, "")[0].starts_with("-a"));
}

#[test]
fn a_set_has_those_below_it() {
    let lab = Lab::with(&["s/maps/a/1.png", "s/maps/old/b/1.png", "s/songs/c/1.png"]);
    let server = lab.publish("s", &[]);
    let specs: Vec<String> =
        tags(&oai(&server, "verb=ListSets"), "setSpec").into_iter().map(str::to_owned).collect();
    let sizes: Vec<usize> =
        specs.iter().map(|spec| headers(&server, &format!("&set={spec}")).len()).collect();
    assert_eq!(sizes, [3, 2, 1, 1], "{specs:?}");
}

#[test]
fn a_record_is_worded_as_the_hub_reads_it() {
    let lab = Lab::with(&["s/a/1.png"]);
    let mut bitmap = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(600, 700).write_to(&mut bitmap, image::ImageFormat::Bmp).unwrap();
    lab.write("s/a/2.bmp", bitmap.into_inner())
        .write("s/recto.toml", "institution = 'Town Library'\nintermediate_provider = 'County'");
    let sheet = format!(
        "Folder,Title,Alternative title,Date,Type,Genre,Place,Rights,Rights,Bibliography\na,Quilt,Cover,1912,StillImage,Textiles;Photographs,Erie,{FREE},Free to use.,A book\n"
    );
    let server = lab.write("s/list.csv", sheet).publish("s", &BASE);
    let record = |prefix| {
        oai(
            &server,
            &format!("verb=GetRecord&identifier=oai:example.org:a&metadataPrefix={prefix}"),
        )
    };
    let (qualified, outbound, page) =
        (record("oai_qdc"), record("pa-digital"), "https://example.org/d/objects/a");
    let masters = [
        &*format!("{page}/files/master/1.png"),
        "https://example.org/d/iiif/a~2/full/max/0/default.jpg",
    ]
    .map(str::to_owned);
    for (text, name, values) in [
        (&qualified, "dc:title", vec!["Quilt"]),
        (&qualified, "dcterms:alternative", vec!["Cover"]),
        (&qualified, "dc:date", vec!["1912"]),
        (&qualified, "dc:type", vec!["Still Image", "Photographs"]),
        (&qualified, "dc:format", vec!["Textiles"]),
        (&qualified, "dc:rights", vec!["Free to use.", FREE]),
        (&qualified, "dcterms:isReferencedBy", vec![&format!("{page}/manifest.json")]),
        (&qualified, "dcterms:hasFormat", vec![&masters[0], &masters[1]]),
        (&outbound, "dcterms:format", vec!["Textiles", "Photographs"]),
        (&outbound, "dcterms:spatial", vec!["Erie"]),
        (&outbound, "dcterms:isPartOf", vec!["s"]),
        (&outbound, "edm:rights", vec![FREE]),
        (&outbound, "edm:isShownAt", vec![page]),
        (&outbound, "edm:dataProvider", vec!["Town Library"]),
        (&outbound, "dpla:intermediateProvider", vec!["County"]),
        (&outbound, "svcs:hasService", vec!["https://example.org/d/iiif/a~1"]),
        (&outbound, "padig:mediaMaster", vec![&masters[0], &masters[1]]),
    ] {
        assert_eq!(tags(text, name), values, "{name}");
    }
    assert!(!record("oai_dc").contains("dcterms"));

    for path in masters.iter().map(|url| url.strip_prefix("https://example.org").unwrap()) {
        let whole = server.get(path);
        let digest = base64::prelude::BASE64_STANDARD.encode(sha2::Sha256::digest(&whole.body));
        let rest = server.request(
            "GET",
            path,
            &["Range: bytes=10-", &format!("If-Range: {}", whole.header("etag"))],
        );
        assert_eq!(
            (rest.status, &rest.body[..], rest.header("repr-digest")),
            (206, &whole.body[10..], &*format!("sha-256=:{digest}:"))
        );
        assert_eq!(whole.header("content-length"), whole.body.len().to_string());
        assert_has(whole.header("content-disposition"), &["filename="]);
    }
}

#[test]
fn the_check_and_the_feed_agree_on_what_can_reach_commons() {
    let lab =
        Lab::with(&["s/a.png", "s/b.png", "s/c.png", "s/d.png", "s/e.png", "s/f.png", "s/g.png"]);
    let rows = format!(
        "a,A,{FREE}\nb,B,,Public domain\nc,C,{FREE},,view-only\nd,D\ne,E pdcp_noharvest,{FREE}\nf,F,{FREE}\ng,G,http://rightsstatements.org/vocab/InC/1.0/,,,f\n"
    );
    lab.write("s/list.csv", format!("File,Title,Rights URI,Rights,Access,Parent\n{rows}"))
        .write("s/recto.toml", "institution = 'Town Library'");
    let server = lab.publish("s", &[]);
    for place in ["s", "packages"] {
        let result = lab.json(&["check", place, "--profile", "pa-digital"], 0);
        let ready = |key: &str| {
            result["objects"]
                .as_array()
                .unwrap()
                .iter()
                .map(|own| own[key]["ready"] == true)
                .collect::<Vec<_>>()
        };
        assert_eq!(
            (ready("hub"), ready("commons")),
            (
                vec![true, true, true, false, false, true],
                vec![true, false, false, false, false, false]
            )
        );
    }
    assert_has(
        &lab.ok(&["check", "s", "--profile", "pa-digital"]),
        &["c: hub yes, Commons no\n  Commons: It is view-only.", "Hub: It has no rights statement"],
    );
    for id in ["c", "f"] {
        let record = oai(
            &server,
            &format!(
                "verb=GetRecord&metadataPrefix=pa-digital&identifier=oai:localhost.localdomain:{id}"
            ),
        );
        assert!(
            record.contains(FREE)
                && !record.contains("mediaMaster")
                && !record.contains("manifest.json")
        );
    }
}

#[test]
fn the_samples_have_their_institution_one_rights_uri_and_no_thumbnail_for_a_master() {
    let lab = Lab::with(&[]);
    lab.ok(&[
        &["pack".to_owned()][..],
        &["song-sheets", "stage-archive"]
            .map(|name| format!("{}/{name}", crate::harness::samples())),
    ]
    .concat()
    .iter()
    .map(String::as_str)
    .collect::<Vec<_>>());
    let server = lab.start(&["serve"]);
    let outbound = oai(&server, "verb=ListRecords&metadataPrefix=pa-digital");
    assert!(tags(&outbound, "edm:dataProvider").iter().all(|name| *name == "Recto samples"));
    assert!(
        tags(&outbound, "padig:mediaMaster")
            .iter()
            .all(|url| !url.contains("/service/") && !url.contains("thumbnail"))
    );
    assert!(!tags(&outbound, "dcterms:date").contains(&"1948"));
    for record in oai(&server, "verb=ListRecords&metadataPrefix=oai_qdc").split("<record>") {
        assert!(
            tags(record, "dc:rights").iter().filter(|text| text.starts_with("http")).count() <= 1
        );
    }
}
