//! Manifests and collections, in both versions and behind a proxy.

use serde_json::{Value, json};

use crate::harness::{Lab, each, mods, wav};

fn strings(value: &Value) -> Vec<&str> {
    match value {
        Value::String(text) => vec![text],
        Value::Array(items) => items.iter().flat_map(strings).collect(),
        Value::Object(keys) => keys.values().flat_map(strings).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn a_manifest_says_who_when_and_where_in_both_versions() {
    let lab =
        Lab::with(&["maps/harbour/01 Sheet/1.png", "maps/harbour/02 Key/2.png", "maps/logo.png"]);
    lab.write(
        "maps/recto.toml",
        "institution = 'Town Library'\nlogo = 'logo.png'\nwebsite = 'https://example.org'",
    );
    lab.write("maps/harbour/mods.xml", mods(
        "<titleInfo lang='ger'><title>Hafen</title></titleInfo><titleInfo type='translated' xml:lang='en'><title>Harbour</title></titleInfo>
        <abstract lang='ger'>Ein Plan.</abstract><abstract lang='eng'>A &lt;plan&gt;.</abstract>
        <originInfo><dateIssued>May 1912</dateIssued></originInfo>
        <subject><cartographics><coordinates>53.5 N, 10 E</coordinates></cartographics></subject>
        <accessCondition>Ask first.</accessCondition>
        <accessCondition>https://creativecommons.org/licenses/by/4.0/</accessCondition>"));
    let server = lab.publish("maps", &[]);
    let new = server.json("/objects/harbour/manifest.json");
    assert_eq!(new["label"], json!({ "de": ["Hafen"], "en": ["Harbour"] }));
    assert_eq!(
        new["summary"],
        json!({ "de": ["Ein Plan."], "en": ["<span>A &lt;plan&gt;.</span>"] })
    );
    assert_eq!(new["rights"], "http://creativecommons.org/licenses/by/4.0/");
    assert_eq!(new["requiredStatement"]["value"]["none"], json!(["Ask first.", "Town Library"]));
    assert_eq!(new["navDate"], "1912-05-01T00:00:00Z");
    assert_eq!(new["navPlace"]["features"][0]["geometry"]["coordinates"], json!([10.0, 53.5]));
    assert_eq!(new["@context"][1], "http://iiif.io/api/presentation/3/context.json");
    assert_eq!(new["provider"][0]["homepage"][0]["id"], "https://example.org");
    assert_eq!(server.get(new["provider"][0]["logo"][0]["id"].as_str().unwrap()).status, 200);
    assert_eq!(server.json(new["partOf"][0]["id"].as_str().unwrap())["items"][0]["id"], new["id"]);

    let old = server.json("/v2/objects/harbour/manifest.json");
    assert_eq!((&old["license"], &old["navDate"]), (&new["rights"], &new["navDate"]));
    assert_eq!(old["label"][0], json!({ "@language": "de", "@value": "Hafen" }));
    assert_eq!(server.json(old["within"].as_str().unwrap())["manifests"][0]["@id"], old["@id"]);
    let canvas = &old["sequences"][0]["canvases"][1];
    assert_eq!(
        (&canvas["@id"], &canvas["images"][0]["on"]),
        (&new["items"][1]["id"], &canvas["@id"])
    );
    let service = canvas["images"][0]["resource"]["service"]["@id"].as_str().unwrap();
    assert_eq!(
        server.json(&format!("{service}/info.json"))["@context"],
        "http://iiif.io/api/image/2/context.json"
    );
    assert_eq!(old["structures"][0]["ranges"], json!(each(&old["structures"], "/@id")[1..]));
    assert_eq!(old["structures"][2]["canvases"][0], canvas["@id"]);
}

#[test]
fn collections_nest_from_folders_and_from_descriptions() {
    let lab = Lab::with(&["all/1912/a/1.png", "all/1912/b/1.png"]);
    let hosts = "<relatedItem type='host'><titleInfo><title>Letters</title></titleInfo><relatedItem type='host'><titleInfo><title>Papers</title></titleInfo></relatedItem></relatedItem>";
    let server = lab
        .write("all/1912/b/mods.xml", mods(hosts))
        .write("all/1912/c/1.wav", wav(1, &[]))
        .publish("all", &[]);
    let labels = |path: &str| each(&server.json(path)["items"], "/label/none/0").join(",");
    assert_eq!(labels("/collection.json"), "all,Papers");
    assert_eq!(labels("/collections/all.1912/collection.json"), "a,b,c");
    assert_eq!(labels("/collections/papers/collection.json"), "Letters");
    assert_eq!(labels("/collections/papers.letters/collection.json"), "b");
    // Version 2 has no time.
    assert_eq!(
        each(&server.json("/v2/collections/all.1912/collection.json")["manifests"], "/label"),
        ["a", "b"]
    );
    assert_eq!(server.get("/v2/objects/c/manifest.json").status, 404);
    assert_eq!(server.get("/collections/none/collection.json").status, 404);
}

#[test]
fn a_large_collection_is_cut_into_sections() {
    let lab = Lab::with(&["many/p0.png"]);
    lab.json(&["pack", "many", "--layout", "each-file"], 0);
    for (name, bytes) in lab
        .files("packages/p0")
        .iter()
        .filter(|(name, _)| name.contains("mets") || name.contains("info"))
    {
        (1..=500).for_each(|number| _ = lab.write(&format!("packages/p{number}/{name}"), bytes));
    }
    let server = lab.start(&["serve"]);
    let whole = server.json("/collections/many/collection.json");
    let sections: Vec<Value> =
        each(&whole["items"], "/id").into_iter().map(|id| server.json(id)).collect();
    assert_eq!(
        sections.iter().map(|own| each(&own["items"], "/id").len()).collect::<Vec<_>>(),
        [500, 1]
    );
    assert!(each(&sections[1]["items"], "/id")[0].ends_with("/objects/p500/manifest.json"));
    assert_eq!(server.get("/collections/many/collection.json?page=3").status, 404);
    assert!(server.text("/collections/many?page=21").contains("/objects/p500\""));
}

#[test]
fn every_id_is_below_the_base_url() {
    let lab = Lab::with(&["shelf/a/01 One/1.png", "shelf/a/2.png"]);
    let server = lab
        .write("shelf/a/2.txt", "fugue")
        .publish("shelf", &["--base-url", "https://example.org/library"]);
    let paths = [
        "objects/a/manifest.json",
        "collection.json",
        "collections/shelf/collection.json",
        "iiif/a/info.json",
        "objects/a/search?q=fugue",
        "objects/a/autocomplete?q=f",
        "objects/a/annotations/2",
    ];
    for path in paths
        .iter()
        .flat_map(|path| ["/", "/v2/", "/library/v2/"].map(|start| format!("{start}{path}")))
    {
        let document = server.json(&path);
        let is_ours = |text: &&str| {
            text.contains("://")
                && !["iiif.io", "loc.gov", "openarchives", "worldcat", "vraweb"]
                    .iter()
                    .any(|other| text.contains(other))
        };
        let urls: Vec<&str> = strings(&document).into_iter().filter(is_ours).collect();
        assert!(
            !urls.is_empty()
                && urls.iter().all(|url| url.starts_with("https://example.org/library/")),
            "{path}: {urls:?}"
        );
    }
    for page in ["/", "/search?q=fugue", "/collections/shelf", "/objects/a?q=fugue"]
        .map(|path| server.text(path))
    {
        assert_eq!(page.matches("=\"/").count(), page.matches("=\"/library/").count());
    }
}

#[test]
fn forwarded_headers_count_only_from_a_trusted_proxy() {
    let lab = Lab::with(&["a/1.png"]);
    let older = [
        "Host: inner",
        "X-Forwarded-Host: forged.test, example.org",
        "X-Forwarded-Proto: https",
        "X-Forwarded-Prefix: /iiif-site/",
    ];
    let standard = [
        "Host: inner",
        "Forwarded: host=forged.test, for=1.2.3.4;Proto=https;host=\"example.org:8443\"",
    ];
    for (proxy, bases) in [
        ("192.0.2.0/24", ["http://inner"; 2]),
        ("::1,127.0.0.1", ["https://example.org/iiif-site", "https://example.org:8443"]),
    ] {
        let server = lab.publish("a", &["--trusted-proxy", proxy]);
        for (headers, base) in [&older[..], &standard].into_iter().zip(bases) {
            assert_eq!(
                server.request("GET", "/iiif/a", headers).header("location"),
                format!("{base}/iiif/a/info.json")
            );
        }
    }
    assert_eq!(lab.run(&["serve", "--trusted-proxy", "nginx"]).status, 2);
}
