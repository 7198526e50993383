//! The rules of each profile, and profiles of an institution's own.

use crate::harness::{Lab, assert_has, each, places, samples};

/// Packs a sheet with the profile that its headers pick. Returns the findings and the documents of `a`.
fn packed(profile: &str, sheet: &str) -> (serde_json::Value, [String; 7]) {
    let lab = Lab::with(&["s/a.png", "s/b.png"]);
    assert_eq!(
        lab.write("s/list.csv", sheet).json(&["inspect", "s/list.csv"], 0)["profile"],
        profile
    );
    (lab.json(&["pack", "s"], 0), lab.start(&["serve"]).documents("a"))
}

#[test]
fn each_sample_picks_its_profile_and_has_nothing_to_mend() {
    let result = Lab::with(&[]).json(&["check", samples(), "--strict"], 0);
    let used = each(&result["objects"], "/profile");
    assert!(
        ["pa-digital", "lc-pae", "uo-ephemera", "reed-art", "glopad"]
            .iter()
            .all(|name| used.contains(name)),
        "{used:?}"
    );
}

#[test]
fn pa_digital_splits_types_and_titles_and_drops_placeholders() {
    let sheet = "File,Title,Title,Type,Format,Creator,Identifier,Place,Rights_URI,Data_Provider\n\
        a,One,Two,Text; Letters,JPEG,Unknown,https://example.org/1,\"40.1, -75.2\",https://rightsstatements.org/page/NoC-US/1.0/?language=en,Us\nb,B\n";
    let (result, [_, _, record, simple, ..]) = packed("pa-digital", sheet);
    assert_has(
        &record,
        &[
            "<titleInfo type=\"alternative\"><title>Two<",
            ">text</typeOfResource>",
            "<genre>Letters<",
            ">image/jpeg<",
            "object in context\">https://example.org/1<",
            "<coordinates>40.1, -75.2<",
            "href=\"http://rightsstatements.org/vocab/NoC-US/1.0/\"",
        ],
    );
    assert!(!record.contains("Unknown") && !simple.contains("Two"));
    assert_eq!(
        (places(&result, "value-placeholder"), places(&result, "field-missing")),
        (vec!["2 Creator".to_owned()], vec!["3 Rights".to_owned()])
    );
}

#[test]
fn lc_pae_brackets_the_genre_and_hides_its_codes() {
    let sheet = "Identifier,Title,Genre,Personal Name,Date,datesort,Date recorded,membership,Copyright notice\na,Quartet,Concert,\"Ives, Charles\",1874-1954,1997-11-03,1997,whittall; whittall,Ours\nb,B\n";
    let (result, [page, manifest, record, ..]) = packed("lc-pae", sheet);
    assert_has(
        &page,
        &["Quartet [Concert]</h1>", "<dt>Date recorded</dt>", "Ives, Charles, 1874-1954"],
    );
    assert_has(
        &record,
        &[
            "<title>Quartet</title>",
            "<note type=\"local\">datesort:19971103<",
            ">text</typeOfResource>",
            "<note type=\"copyright notice\">Ours<",
        ],
    );
    assert!(!page.contains("19971103") && !manifest.contains("\"value\":{\"none\":[\"whittall"));
    assert_eq!(each(&result["objects"][0]["collections"], "/id"), ["s", "whittall"]);
}

#[test]
fn uo_ephemera_hides_its_range_and_sends_one_title_and_date() {
    let sheet = "Identifier,Title,View,Creator,Date,Earliest Date,Latest Date,Inscription,Language,Cataloging Status,Full Text\n\
        a,Cloth,Detail,unknown,ca. 1999,1995,2000,Uhuru,,uncat12,Words on it\nb,B,,,1980,1995,2000,,,done\n";
    let (result, [page, _, record, simple, ..]) = packed("uo-ephemera", sheet);
    assert_has(
        &record,
        &["<partName>Detail<", "point=\"start\" encoding=\"w3cdtf\" keyDate=\"yes\">1995<"],
    );
    assert_has(
        &simple,
        &["<dc:title>Cloth. Detail</dc:title><dc:date>ca. 1999</dc:date><dc:description>Uhuru"],
    );
    assert!(
        !page.contains("1995") && !simple.contains("unknown") && !record.contains("Words on it")
    );
    assert_eq!(
        (places(&result, "date-range"), places(&result, "value-unlisted")),
        (vec!["3 Date".to_owned()], vec!["3 Cataloging Status".to_owned()])
    );
    assert!(
        places(&result, "field-missing").contains(&"2 Language".to_owned())
            && !places(&result, "field-missing").contains(&"3 Language".to_owned())
    );
}

#[test]
fn reed_art_spreads_its_collections_statement_and_tells_work_from_view() {
    let sheet = "Filename,Title,View Description,Work Date,Usage Statement,Item Usage Statement,Copyright Holder,Reed Digital Collection\n\
        b.png,Temple,North,,For teaching,,,Antiquity\nD:\\vrc\\a.png,Temple,South,450 BCE,,CC BY 4.0,Public Domain,\n";
    let (_, [page, _, record, _, qualified, vra, _]) = packed("reed-art", sheet);
    assert_has(&page, &["Antiquity", "CC BY 4.0"]);
    assert!(
        !record.contains("For teaching")
            && !record.contains("vrc")
            && !qualified.contains("rightsHolder")
    );
    assert_has(
        vra.split_once("<vra:image").unwrap().1,
        &["<vra:description>South<", ">a.png</vra:refid>"],
    );
    assert_has(&vra, &["<vra:earliestDate>-450<"]);
}

#[test]
fn glopad_nests_its_entities_with_their_roles() {
    let sheet = "Digital Object: Digital Object Upload,Digital Object: Title,Digital Object: Creation Date,Source Object: Creation Date,Performance: Performance Date,\
        Performance: Performance Production,Performance: Performance Person,Performance: Performance Person Function,Production: Production Name,Production: Beginning Date,\
        Person: Person Primary Name,Person: Death Date,Digital Object: Rights Statement,Digital Object: Credit Line\n\
        a.png,\"\"\"Noh\"\"\",2005,1978-FEB-17,Edo period,Aoi,Zeami,Actor,Aoi,1977,Zeami,1443,3,By courtesy\n";
    let (_, [page, manifest, record, simple, ..]) = packed("glopad", sheet);
    let performance = record.split_once("displayLabel=\"Performance\"").unwrap().1;
    assert_has(
        performance,
        &[
            "<temporal>Edo period<",
            "type=\"host\" displayLabel=\"Production\"><titleInfo><title>Aoi<",
            "point=\"start\">1977<",
            ">act</roleTerm>",
            ">–1443<",
        ],
    );
    assert_has(&page, &["Performance: Actor", "Level 3", "By courtesy"]);
    assert_has(manifest.split_once("requiredStatement").unwrap().1, &["By courtesy"]);
    assert!(
        simple.contains("1978-FEB-17")
            && !simple.contains("2005")
            && simple.matches("<dc:title>").count() == 1
    );
}

#[test]
fn a_complex_media_object_has_a_page_a_download_and_a_preview_but_no_manifest() {
    let lab = Lab::with(&["s/small.png"]);
    lab.write("s/stage.zip", "PK").write("s/list.csv", "Digital Object: Complex Media Object Upload,Digital Object: Thumbnail Image Upload,Digital Object: Title\nstage.zip,small.png,Stage\n");
    let server = lab.publish("s", &[]);
    assert_has(
        &server.text("/objects/stage"),
        &["/objects/stage/files/attachment/stage.zip", "/iiif/stage~preview/full/"],
    );
    let statuses = [
        "/objects/stage/files/attachment/stage.zip",
        "/iiif/stage/info.json",
        "/objects/stage/manifest.json",
        "/objects/small",
    ]
    .map(|path| server.get(path).status);
    assert_eq!(statuses, [200, 200, 404, 404]);
}

#[test]
fn an_institution_extends_a_profile_without_a_rebuild() {
    let lab = Lab::with(&["s/a.png"]);
    lab.write("s/list.csv", "File,Title,Publisher,Glaze\na,Bowl,Kept Close,celadn\n")
        .write("s/recto.toml", "profile = 'ours.toml'");
    let fields = "[[field]]\nlabel = 'Publisher'\nvisibility = 'staff'\n[[field]]\nlabel = 'Glaze'\nvocabulary = ['Celadon']\ndc = 'format'\nmods = ";
    lab.write(
        "s/ours.toml",
        format!("extends = 'pa-digital'\n{fields}'physicalDescription/form[@type=\"glaze\"]'"),
    );
    assert!(
        each(&lab.json(&["check", "s"], 0)["findings"], "/fix")
            .contains(&"Did you mean \"Celadon\"?")
    );
    let documents = lab.publish("s", &[]).documents("a");
    assert_has(&documents[3], &["<dc:format>celadn<"]);
    assert!(!documents.concat().contains("Kept Close"));
    lab.write("s/ours.toml", format!("{fields}'physicalDescription/glaze'"));
    assert_eq!(places(&lab.json(&["check", "s"], 1), "profile-invalid"), ["8 8"]);
    assert!(
        lab.run(&["check", "s", "--profile", "glopadd"])
            .stderr
            .contains("Did you mean \"glopad\"?")
    );
}
