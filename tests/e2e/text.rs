//! Page text: how it finds its page, and Content Search.

use serde_json::json;

use crate::harness::{Lab, Server, assert_has, each, places, png, wav};

fn hocr(image: &str, lines: &[&str]) -> String {
    let line = |(text, top): (&&str, usize)| {
        let words = text.split(' ').zip((0..).step_by(100)).map(|(word, left)| {
            format!(
                "<span class='ocrx_word' title='bbox {left} {top} {} {}'>{word}</span> ",
                left + 80,
                top + 20
            )
        });
        format!("<span class='ocr_line'>{}</span>", words.collect::<Vec<_>>().concat())
    };
    let lines: String = lines.iter().zip((0..).step_by(40)).map(line).collect();
    format!("<div class='ocr_page' title='image \"{image}\"; bbox 0 0 600 800'>{lines}</div>")
}

/// The target of each annotation, from its canvas's name on.
fn found(server: &Server, id: &str, query: &str) -> Vec<String> {
    let query = percent_encoding::utf8_percent_encode(query, percent_encoding::NON_ALPHANUMERIC);
    let (new, old) = (
        server.json(&format!("/objects/{id}/search?q={query}")),
        server.json(&format!("/v2/objects/{id}/search?q={query}")),
    );
    assert_eq!(each(&new["items"], "/target"), each(&old["resources"], "/on"));
    each(&new["items"], "/target")
        .iter()
        .map(|target| target.rsplit('/').next().unwrap().to_owned())
        .collect()
}

#[test]
fn words_are_found_in_any_spelling_with_a_box_on_each_line() {
    let lab = Lab::with(&["a/2.png"]);
    lab.write("a/1.png", png(300, 400, 1)).write("a/2.txt", "Война и МИР\n東京都の地図");
    let server =
        lab.write("a/ocr/1.hocr", hocr("", &["Voſtre ﬁne Prä-", "ludium in D"])).publish("a", &[]);
    assert_eq!(found(&server, "a", "vostre"), ["1#xywh=0,0,40,10"]);
    assert_eq!(
        found(&server, "a", "FINE praludium in"),
        ["1#xywh=50,0,90,10", "1#xywh=0,20,90,10"]
    );
    for query in ["мир", "京都", "вой*"] {
        assert_eq!(found(&server, "a", query), ["2"]);
    }
    assert!(
        ["", "ludium", "\"d in\"", "都東"]
            .iter()
            .all(|query| found(&server, "a", query).is_empty())
    );
    let hit = &server.json("/v2/objects/a/search?q=fine&user=me");
    assert_eq!(
        (&hit["hits"][0]["before"], &hit["within"]["ignored"]),
        (&json!("Voſtre "), &json!(["user"]))
    );
    assert_eq!(
        each(&server.json("/objects/a/autocomplete?q=fine%20PR")["items"], "/value"),
        ["fine praludium"]
    );
    let terms = server.json("/v2/objects/a/autocomplete?q=vo");
    assert_eq!(server.json(terms["terms"][0]["url"].as_str().unwrap())["within"]["total"], 1);

    let canvas = &server.json("/objects/a/manifest.json")["items"][0];
    let lines = server.json(canvas["annotations"][0]["id"].as_str().unwrap());
    assert_eq!(each(&lines["items"], "/body/value"), ["Voſtre ﬁne Prä-", "ludium in D"]);
    assert!(
        each(&canvas["seeAlso"], "/id")
            .iter()
            .map(|url| server.text(url))
            .filter(|text| text.contains("Voſtre"))
            .count()
            == 2
    );
    assert_has(
        &server.text("/objects/a?q=%D0%BC%D0%B8%D1%80"),
        &["data-page=\"2\"", "<mark>МИР</mark>"],
    );
    assert_eq!(lab.json(&["pack", "a"], 0)["summary"]["unchanged"], 1);
}

#[test]
fn text_finds_its_page_by_picture_number_or_order() {
    let lab = Lab::with(&["a/front.png", "a/img_07.png", "a/img_08.png", "b/1.png", "b/2.png"]);
    lab.write("a/ocr/x.hocr", hocr("C:\\scans\\FRONT.tif", &["one"]))
        .write("a/txt/text-0008.txt", "two");
    lab.write("a/ocr/9.hocr", hocr("", &["three"]))
        .write("a/readme7.txt", "four")
        .write("b/whole.txt", "one\x0ctwo\x0c");
    lab.write("a/img_07.xml", "<alto><Layout>\n<Page></alto>");
    let result = lab.json(&["pack", "a", "b"], 0);
    assert_eq!(
        (places(&result, "text-unmatched").len(), places(&result, "text-unreadable")),
        (1, vec!["2 7".to_owned()])
    );
    let server = lab.start(&["serve"]);
    assert_eq!(found(&server, "a", "two one three four"), ["front#xywh=0,0,2,1", "img_08"]);
    assert_eq!(found(&server, "b", "two"), ["2"]);
}

#[test]
fn an_empty_file_of_ocr_is_reported_and_a_blank_page_is_not() {
    let lab = Lab::with(&["a/1.png", "a/2.png"]);
    let result = lab.write("a/alto/1.xml", "").write("a/2.txt", "").json(&["pack", "a"], 0);
    assert_eq!(places(&result, "text-unreadable").len(), 1);
}

#[test]
fn hits_come_in_pages_that_miss_none() {
    let lab = Lab::with(&["a/1.png", "a/2.png"]);
    let server = lab
        .write("a/1.txt", "la ".repeat(150))
        .write("a/2.txt", "la ".repeat(250))
        .publish("a", &[]);
    let first = server.json("/objects/a/search?q=la");
    let second = server.json(first["next"]["id"].as_str().unwrap());
    let ids: std::collections::HashSet<_> =
        [&first, &second].iter().flat_map(|page| each(&page["items"], "/id")).collect();
    assert_eq!(
        (ids.len(), &second["next"], &second["partOf"]["total"]),
        (400, &json!(null), &json!(400))
    );
    assert_has(&server.text("/objects/a?q=la&page=2"), &["151–350 of 400 hits", "hit=351"]);
    assert_eq!(server.get("/objects/a/search?q=la&page=18446744073709551615").status, 200);
    assert_eq!(server.get(&format!("/objects/a/search?q={}", "a".repeat(301))).status, 400);
}

#[test]
fn a_hit_in_a_transcript_has_its_time() {
    let lab = Lab::with(&[]);
    let captions = "WEBVTT\n\n00:00.500 --> 00:01.000\nThe old\n\n00:02.000 --> 00:03.000\n<i>ferry</i> sails\n";
    let server =
        lab.write("a/talk.wav", wav(4, &[])).write("a/talk.vtt", captions).publish("a", &[]);
    assert_eq!(found(&server, "a", "old ferry"), ["talk#t=0.5,1", "talk#t=2,3"]);
    assert_has(&server.text("/objects/a?q=sails"), &["talk.wav#t=2\"", "<mark>sails</mark>"]);
    assert_has(
        &server.text("/search?q=sails"),
        &["/objects/a?track=1&#38;t=2&#38;q=sails", "At 0:02"],
    );
}

#[test]
fn a_view_only_text_is_searched_but_not_handed_out() {
    let lab = Lab::with(&["a/1.png"]);
    let server = lab
        .write("a/1.txt", "fugue")
        .write("a/recto.toml", "access = 'view-only'")
        .publish("a", &[]);
    assert_eq!(found(&server, "a", "fugue"), ["1"]);
    assert!(!server.text("/objects/a/manifest.json").contains("annotations"));
    for path in ["annotations/1", "files/service/1.alto.xml", "files/text/1.txt"] {
        assert_eq!(server.get(&format!("/objects/a/{path}")).status, 404);
    }
}

#[test]
fn ocr_without_tesseract_names_it_and_packs() {
    let result = Lab::with(&["a/1.png"]).json(&["pack", "a", "--ocr", "eng"], 0);
    assert_eq!(
        (places(&result, "ocr-missing").len(), &result["summary"]["packed"]),
        (1, &json!(1))
    );
}
