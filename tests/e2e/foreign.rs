//! Other systems' METS and bags as sources.

use serde_json::{Value, json};

use crate::harness::{Lab, assert_has, each, mods, wav};

fn mets(inner: &str) -> String {
    format!(
        "<m:mets xmlns:m='http://www.loc.gov/METS/' xmlns:x='http://www.w3.org/1999/xlink' xmlns='http://www.loc.gov/METS/'>{inner}</m:mets>"
    )
}

fn record(id: &str, title: &str, rest: &str) -> String {
    format!(
        "<dmdSec ID='{id}'><mdWrap MDTYPE='MODS'><xmlData>{}</xmlData></mdWrap></dmdSec>",
        mods(&format!("<titleInfo><title>{title}</title></titleInfo>{rest}"))
    )
}

/// Two pages, in the other order than their names have, and a chapter on the second.
fn book(first: &str, attributes: &str) -> String {
    mets(&format!(
        "{}{}<fileSec><fileGrp><file ID='a' {attributes}><FLocat x:href='{first}'/></file><file ID='b'><FLocat x:href='https://example.org/x/img/1.jpg'/></file>\
         <file ID='t'><FLocat x:href='ocr/words%20one.txt'/></file></fileGrp></fileSec>\
         <structMap TYPE='logical'><div ID='l0' DMDID='d0'><div ID='l1' DMDID='d1'/></div></structMap>\
         <structMap TYPE='Physical'><div ID='p0'><div ID='p2' TYPE='page' ORDER='2' ORDERLABEL='ii'><fptr FILEID='b'/><fptr FILEID='t'/></div>\
         <div ID='p1' TYPE='page' ORDER='1' ORDERLABEL='i'><fptr FILEID='a'/></div></div></structMap>\
         <structLink><smLink x:from='l0' x:to='p0'/><smLink x:from='l1' x:to='p2'/></structLink>",
        record("d0", "Book", ""),
        record("d1", "Chapter", "<note>Its own note</note>")
    ))
}

fn codes(result: &Value) -> Vec<&str> {
    each(&result["findings"], "/code")
}

#[test]
fn a_document_gives_the_order_the_labels_the_parts_and_the_text() {
    let lab = Lab::with(&["b/img/1.png", "b/img/2.png"]);
    let server = lab
        .write("b/anything.xml", book("img/2.png", ""))
        .write("b/ocr/words one.txt", "walrus")
        .publish("b", &[]);
    let manifest = server.json("/objects/b/manifest.json");
    assert_eq!(
        (
            each(&manifest["items"], "/label/none/0"),
            each(&manifest["items"], "/rendering/0/label/none/0")
        ),
        (vec!["i", "ii"], vec!["2.png", "1.png"])
    );
    assert_eq!(manifest["structures"][0]["items"][0]["id"], manifest["items"][1]["id"]);
    assert_has(&manifest["structures"][0].to_string(), &["Chapter", "Its own note"]);
    assert_has(
        &server.text("/objects/b/search?q=walrus"),
        &[manifest["items"][1]["id"].as_str().unwrap()],
    );
    assert_eq!(lab.text("packages/b/data/attachment/anything.xml"), lab.text("b/anything.xml"));
    let read = lab.json(&["inspect", "b/anything.xml"], 0);
    assert_eq!(
        json!([read["kind"], read["title"], read["pages"], read["files"], read["parts"]]),
        json!(["mets", "Book", 2, 3, [{ "title": "Chapter", "parts": [] }]])
    );
}

#[test]
fn a_wrong_checksum_or_a_way_out_of_the_folder_fails_the_object() {
    let lab = Lab::with(&["b/img/1.png", "b/img/2.png", "outside.png"]);
    let wrong = format!("CHECKSUMTYPE='MD5' CHECKSUM='{}'", "0".repeat(32));
    let whole = format!("file://{}", lab.path("outside.png").display());
    for (href, attributes, code) in [
        ("img/2.png", &*wrong, "checksum-mismatch"),
        ("../outside.png", "", "href-outside"),
        ("img/%2e%2e/..%2Foutside.png", "", "href-outside"),
        (&whole, "", "href-outside"),
    ] {
        assert!(
            codes(&lab.write("b/mets.xml", book(href, attributes)).json(&["pack", "b"], 1))
                .contains(&code),
            "{href}"
        );
        assert!(!lab.path("packages/b").exists());
    }
    assert!(
        codes(
            &lab.write("b/mets.xml", book("https://example.org/9.png", "")).json(&["pack", "b"], 0)
        )
        .contains(&"file-missing")
    );
}

#[test]
fn bad_xml_is_refused_with_its_place_and_no_entity_is_fetched() {
    let lab = Lab::with(&[]);
    let inspect = |text: String| lab.write("mets.xml", text).json(&["inspect", "mets.xml"], 1);
    let broken = inspect(mets("\n\n  <div></dvi>"));
    assert_eq!(
        (&broken["findings"][0]["row"], broken["findings"][0]["column"].is_string()),
        (&3.into(), true)
    );
    lab.write("secret.txt", "SECRET");
    assert!(
        !inspect(format!(
            "<!DOCTYPE mets [<!ENTITY e SYSTEM 'secret.txt'>]>{}",
            mets(&record("d", "&e;", ""))
        ))
        .to_string()
        .contains("SECRET")
    );
    assert_eq!(codes(&inspect(mets(&("<div>".repeat(5000) + &"</div>".repeat(5000))))).len(), 1);
    lab.write(
        "mets.xml",
        mets("<structMap><div DMDID='no'><fptr FILEID='none'/></div></structMap>"),
    );
    assert_eq!(codes(&lab.json(&["inspect", "mets.xml"], 0)), ["mets-dangling"; 2]);
}

#[test]
fn constituents_with_times_go_out_as_a_disc_and_come_back() {
    let lab = Lab::with(&[]);
    lab.write("tape/a.wav", wav(9, &[])).write(
        "tape/contents.csv",
        "Level,Title,Start,End\n1,Suite\n2,Slow,0:01,0:04\n2,Fast,0:04,0:08\n",
    );
    let before = lab.json(&["pack", "tape"], 0);
    lab.ok(&["export", "--to", "mets-lc", "--out", "out"]);
    assert_has(
        &lab.text("out/tape/mets.xml"),
        &["profiles/00000007.xml", "cd:trackSegment", "BETYPE=\"TIME\""],
    );
    assert_eq!(
        lab.json(&["pack", "out", "--out", "again"], 0)["objects"][0]["parts"]
            .to_string()
            .replace("master/", ""),
        before["objects"][0]["parts"].to_string()
    );
}

#[test]
fn an_anchor_is_the_collection_of_its_volumes() {
    let lab = Lab::with(&["work/v1/img/1.png", "work/v1/img/2.png", "work/v2/1.png"]);
    let anchor = mets(&format!(
        "{}<structMap TYPE='LOGICAL'><div DMDID='d'><div><mptr x:href='https://example.org/v1.xml'/></div></div></structMap>",
        record("d", "Whole Works", "")
    ));
    let result = lab
        .write("work/mets.xml", anchor)
        .write("work/v1/mets.xml", book("img/2.png", ""))
        .json(&["pack", "work"], 0);
    assert_eq!(
        (each(&result["objects"], "/id"), each(&result["objects"], "/collections/0/title")),
        (vec!["v1", "v2"], vec!["Whole Works"; 2])
    );
}

#[test]
fn a_package_is_a_source_and_keeps_its_limits() {
    let lab = Lab::with(&["s/a/1.png", "s/b/1.png", "s/c/1.png"]);
    lab.write("s/list.csv", "Folder,Title,Access,Staff note\na,A,,SECRET\nb,B,private\nc,C\n")
        .write("s/recto.toml", "institution = 'Town Library'")
        .ok(&["pack", "s"]);
    lab.ok(&["withdraw", "c"]);
    lab.ok(&["pack", "packages", "--out", "again"]);
    assert!(lab.files("again/a/data")[..1] == lab.files("packages/a/data")[..1]);
    assert_has(&lab.text("again/a/data/mets.xml"), &["SECRET", "ingestion", "fixity check"]);
    let server = lab.start(&["serve", "again"]);
    assert_eq!(
        ["a", "b", "c"].map(|id| server.get(&format!("/objects/{id}")).status),
        [200, 404, 404]
    );
    assert_has(&server.text("/"), &["Town Library"]);
}

#[test]
fn a_document_counts_in_its_own_folder_and_a_pages_limit_closes_the_object() {
    let lab = Lab::with(&["b/img/1.png", "b/img/2.png"]);
    let limit = record(
        "d9",
        "Page",
        "<accessCondition type='restriction on access'>private</accessCondition>",
    );
    let document = book("../img/2.png", "")
        .replace("<fileSec>", &format!("{limit}<fileSec>"))
        .replace("ID='p1'", "ID='p1' DMDID='d9'");
    let object = &lab
        .write("b/metadata/any.xml", format!("<!--{}-->{document}", " ".repeat(9000)))
        .json(&["pack", "b"], 0)["objects"][0];
    assert_eq!([&object["title"], &object["access"]], ["Book", "private"]);
}
