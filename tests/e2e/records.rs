//! MODS, MARCXML, Dublin Core and VRA Core as input.

use crate::harness::{Lab, assert_has, each, mods};

fn served(name: &str, record: &str) -> [String; 7] {
    let lab = Lab::with(&["book/1.png", "book/2.png"]);
    lab.write(&format!("book/{name}"), record).publish("book", &[]).documents("book")
}

#[test]
fn marc_keeps_its_structure_and_not_its_private_notes() {
    let field = |tag: &str, second: char, subfields: &[(char, &str)]| {
        let subfields: Vec<String> = subfields
            .iter()
            .map(|(code, text)| format!("<subfield code='{code}'>{text}</subfield>"))
            .collect();
        format!(
            "<datafield tag='{tag}' ind1='1' ind2='{second}'>{}</datafield>",
            subfields.concat()
        )
    };
    let fields = [
        field("100", ' ', &[('a', "Purcell, Henry,"), ('d', "1659-1695,"), ('e', "composer.")]),
        field("245", '4', &[('a', "The tempest :"), ('b', "an opera /"), ('c', "by H. Purcell.")]),
        field("260", ' ', &[('a', "London :"), ('c', "[1786?]")]),
        field("541", ' ', &[('a', "Bought for a song")]),
        field("650", '0', &[('a', "Operas"), ('v', "Scores.")]),
    ];
    let documents = served(
        "marc.xml",
        &format!("<record><leader>00000ncm</leader>{}</record>", fields.concat()),
    );
    assert_has(
        &documents[0],
        &[
            "The tempest: an opera</h1>",
            "<dt>Composer</dt>",
            "Purcell, Henry, 1659-1695",
            "Operas -- Scores<",
            "notated music",
        ],
    );
    assert_has(&documents[2], &["<nonSort>The </nonSort>", "encoding=\"edtf\">1786?<"]);
    assert!(!documents.concat().contains("a song"));
}

#[test]
fn dublin_core_and_vra_core_come_back_as_they_went_in() {
    let record = "<m xmlns:dc='http://purl.org/dc/elements/1.1/' xmlns:t='http://purl.org/dc/terms/'><dc:title>T</dc:title><dc:subject>A; B</dc:subject><t:spatial>Here</t:spatial></m>";
    assert_has(
        &served("about.xml", record)[4],
        &[
            "<dc:title>T</dc:title><dc:subject>A</dc:subject><dc:subject>B</dc:subject><dcterms:spatial>Here<",
        ],
    );
    let work = "<agentSet><agent><name>N</name><role>painter</role></agent></agentSet><materialSet><material>oil</material></materialSet><titleSet><title>T</title></titleSet>";
    let documents = served(
        "vra.xml",
        &format!("<vra xmlns='http://www.vraweb.org/vracore4.htm'><work>{work}</work></vra>"),
    );
    assert_has(
        &documents[5],
        &["<vra:name>N</vra:name><vra:role>painter<", ">oil</vra:material>", ">T</vra:title>"],
    );
}

#[test]
fn records_find_their_files_by_identifier_or_by_their_own_name() {
    let lab = Lab::with(&["many/a.png", "many/b/1.png", "each/c.png", "each/d.png"]);
    let record = |id: &str| {
        mods(&format!(
            "<titleInfo><title>About {id}</title></titleInfo><identifier>{id}</identifier>"
        ))
    };
    lab.write(
        "many/mods.xml",
        format!("<modsCollection>{}{}</modsCollection>", record("b"), record("a")),
    );
    lab.write("each/c.xml", record("c-1")).write("each/d.mods.xml", record("d-1"));
    assert_eq!(
        each(&lab.json(&["pack", "many", "each"], 0)["objects"], "/title"),
        ["About b", "About a", "About c-1", "About d-1"]
    );
    let kept = lab.text("packages/a/data/attachment/supplied-record.xml");
    assert!(kept.contains("About a") && !kept.contains("About b"));
}
