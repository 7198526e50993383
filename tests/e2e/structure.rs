//! Parts and page labels, from each kind of source.

use serde_json::Value;

use crate::harness::{Lab, assert_has, chunk, each, mods, places, samples, wav};

/// An object `x` with a track of a minute for each name that ends in `.wav`, and else a page.
fn lab(files: &[&str]) -> Lab {
    let (tracks, pages): (Vec<_>, Vec<_>) =
        files.iter().map(|file| format!("x/{file}")).partition(|file| file.contains(".wav"));
    let lab = Lab::with(&pages.iter().map(String::as_str).collect::<Vec<_>>());
    for track in &tracks {
        lab.write(track, wav(60, &[("note", track.clone().into_bytes())]));
    }
    lab
}

fn book() -> Lab {
    lab(&["01.png", "02.png", "03.png", "04.png", "05.png", "06.png", "07.png", "08.png"])
}

fn plan(lab: &Lab, status: i32) -> Value {
    lab.json(&["pack", "x", "--layout", "object", "--dry-run"], status)
}

/// Each part with its spans or its number of pages, and its own parts in brackets.
fn outline(parts: &Value) -> String {
    let part = |part: &Value| {
        let spans = part["spans"].as_array().unwrap().iter().map(|span| {
            let file = span["file"].as_str().unwrap().trim_end_matches(".wav");
            format!(" {file}:{}-{}", span["start"].as_f64().unwrap(), span["end"].as_f64().unwrap())
        });
        let pages = (part["pages"] != 0).then(|| format!(" {}p", part["pages"]));
        let inner = Some(outline(&part["parts"])).filter(|inner| !inner.is_empty());
        let rest: String =
            spans.chain(pages).chain(inner.map(|inner| format!(" [{inner}]"))).collect();
        format!("{}{rest}", part["title"].as_str().unwrap())
    };
    parts.as_array().unwrap().iter().map(part).collect::<Vec<_>>().join(", ")
}

#[track_caller]
fn check(lab: &Lab, expected: &str) {
    assert_eq!(outline(&plan(lab, 0)["objects"][0]["parts"]), expected);
}

fn item(title: &str, inner: &str) -> String {
    format!(
        "<relatedItem type='constituent'><titleInfo><title>{title}</title></titleInfo>{inner}</relatedItem>"
    )
}

#[test]
fn files_and_folders_are_parts() {
    let lab =
        lab(&["01 Suite/01 Air.wav", "01 Suite/02 Jig.wav", "02 Encore/a.wav", "03 Notes/1.png"]);
    check(
        &lab,
        "Suite 01 Suite/01 Air:0-60 01 Suite/02 Jig:0-60 [Air 01 Suite/01 Air:0-60, Jig 01 Suite/02 Jig:0-60], Encore 02 Encore/a:0-60, Notes 1p",
    );
}

#[test]
fn a_part_runs_across_files_however_the_sheet_says_it() {
    let lab = lab(&["a.wav", "b.wav", "Programme/1.png"]);
    for sheet in [
        "Level,Title,File,Start,End file,End\n1,Suite\n2,Air,a.wav,0:10\n2,Jig,,0:40,B,0:20\n1,Encore,,0:30",
        "Level;Title;Start;End\n1;Suite;a 0:10;\n2;Air;a 0:10;\n2;Jig;a.wav@40s;b.wav 0:20\n1;Encore;C:\\tapes\\b.wav#t=30;",
        "Our concert\n\nLEVEL\tTitle\tStart time (m:ss)\tEnd time\nwork\tSuite\nmovement\tAir\t10\nmovement\tJig\t00:00:40\t1:20\nwork\tEncore\t12:01:30 AM",
        "Level,Title,Start,Duration\n1,Suite\n1.1,Air,0:10,0:30\n1.2,Jig,,40 sec\n2,Encore,1:30",
    ] {
        lab.write("x/contents.csv", sheet);
        check(
            &lab,
            "Suite a:10-60 b:0-20 [Air a:10-40, Jig a:40-60 b:0-20], Encore b:30-60, Programme 1p",
        );
    }
}

#[test]
fn a_part_is_a_constituent_a_div_with_areas_and_a_range() {
    let lab = lab(&["a.wav", "b.wav"]);
    lab.write("x/contents.csv", "Level,Title,File,Start,Composer,Shelf\n1,Suite,a,0:05,Anon,marker\n2,Air,,0:10\n2,Jig,,0:40.5\n1,Encore,b,0:20");
    let server = lab.publish("x", &[]);
    let manifest = server.json("/objects/x/manifest.json");
    let suite = &manifest["structures"][0]["items"][0];
    assert_eq!(
        [&manifest["behavior"][0], &suite["metadata"][1]["value"]["none"][0]],
        ["auto-advance", "Anon"]
    );
    let targets = |range: &Value| {
        each(&range["items"], "/id")
            .iter()
            .map(|id| id.rsplit('/').next().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(targets(suite), "a#t=5,10 part-Suite-Air part-Suite-Jig");
    assert_eq!(targets(&suite["items"][2]), "a#t=40.5,60 b#t=0,20");
    let documents = server.documents("x");
    assert_has(
        &documents[6],
        &[
            "type=\"constituent\" ID=\"part-Suite-Jig\"",
            "DMDID=\"part-Suite-Jig\"><mets:fptr><mets:seq><mets:area FILEID=\"FILE_0001\" BETYPE=\"TIME\" BEGIN=\"00:00:40.500\" END=\"00:01:00.000\"",
        ],
    );
    assert!(
        lab.text("packages/x/data/mets.xml").contains("marker")
            && !documents.concat().contains("marker")
    );
    assert_has(&server.text("/objects/x?part=part-Encore"), &["b.wav#t=20\""]);
    assert_eq!(lab.json(&["pack", "x"], 0)["summary"]["unchanged"], 1);
}

#[test]
fn a_row_that_cannot_be_is_an_error_with_its_row_and_column() {
    let lab = lab(&["a.wav", "b.wav", "1.png", "2.png"]);
    lab.write("x/contents.csv", "Title,File,Start,End\nLate,a,1:02\nBack,a,0:30,0:20\nGone,,3\nLost,c.wav\nOdd,b,soon\nExcel,b,0:45:00\nFine,b,0:10,1:01\nLeaf,,2,1");
    let result = plan(&lab, 1);
    assert_eq!(
        places(&result, "contents-invalid"),
        ["2 Start", "3 End", "4 Start", "5 File", "6 Start", "7 Start", "9 End"]
    );
    assert_has(
        &result.to_string(),
        &["past the end of a, which is at 1:00", "has 2 pages", "Write 0:0:45"],
    );
    lab.write("x/contents.csv", "Title,Strat,End\nA,1,2");
    assert_eq!(places(&plan(&lab, 1), "sheet-ambiguous"), ["1 Strat"]);
}

#[test]
fn a_closed_part_closes_its_object() {
    let lab = lab(&["a.wav"]);
    lab.write("x/contents.csv", "Title,Start,Access\nOpen,0:00,\nClosed,0:30,private");
    assert_eq!(plan(&lab, 0)["objects"][0]["access"], "private");
}

#[test]
fn tracks_play_in_the_order_in_which_they_are_named() {
    let lab = lab(&["Adagio.wav", "Presto.wav", "Vivace.wav"]);
    lab.write("x/contents.csv", "Title,File\nOne,Vivace\nTwo,adagio.wav");
    assert_eq!(
        each(&plan(&lab, 0)["objects"][0]["recordings"], ""),
        ["Vivace.wav", "Presto.wav", "Adagio.wav"]
    );
    check(&lab, "One Vivace:0-60, Presto Presto:0-60, Two Adagio:0-60");
}

#[test]
fn labels_run_on_and_a_foldout_stands_alone() {
    let lab = book();
    lab.write("x/contents.csv", "Level,Title,Start,End,Label,Foldout\n,,1,,Cover\n1,Preface,ii\n,,2,,i\n1,Text,04.png,,1r\n2,Map,6,,,yes\n2,Notes,f. 2r,7\n,,8,,Plate 3");
    check(&lab, "Preface 1p, Text 5p [Map 1p, Notes 1p]");
    let manifest = lab.publish("x", &[]).json("/objects/x/manifest.json");
    assert_eq!(
        each(&manifest["items"], "/label/none/0").join("|"),
        "Cover|i|ii|1r|1v|Foldout|2r|Plate 3"
    );
    assert_eq!(each(&manifest["items"], "/behavior/0"), ["non-paged"]);
    assert_eq!(lab.json(&["pack", "x"], 0)["summary"]["unchanged"], 1);
}

#[test]
fn chapters_end_where_the_next_begins() {
    let lab = book();
    check(
        lab.write("x/contents.csv", "Title,Page\nA,1\nB,3\nC,3\nD,6-7"),
        "A 2p, B 1p, C 3p, D 2p",
    );
    check(lab.write("x/contents.csv", "Title,File\nA,02.png\nB,5"), "A 3p, B 4p");
}

#[test]
fn a_description_sets_direction_and_display() {
    let lab = book();
    let server = lab
        .write(
            "all.csv",
            "Folder,Title,Reading direction,Display\nx,Scroll,Right to left,Individual",
        )
        .publish("all.csv", &[]);
    let manifest = server.json("/objects/x/manifest.json");
    assert_eq!(
        [&manifest["viewingDirection"], &manifest["behavior"][0]],
        ["right-to-left", "individuals"]
    );
    lab.write("x/mods.xml", mods("<note type='viewingDirection'>sideways</note>"));
    assert_eq!(places(&plan(&lab, 0), "value-unlisted").len(), 1);
}

#[test]
fn a_cue_sheet_gives_tracks_in_one_file_or_several() {
    let lab = lab(&["z.wav", "a.wav"]);
    let cue = "TITLE Odes\nPERFORMER Band\nFILE \"z.flac\" WAVE\nTRACK 01 AUDIO\nTITLE One\nINDEX 01 00:00:00\n\
        TRACK 02 AUDIO\nINDEX 01 00:30:15\nFILE \"A.WAV\" WAVE\nTRACK 03 AUDIO\nTITLE Three\nINDEX 01 00:10:00";
    check(lab.write("x/disc.cue", cue), "One z:0-30.2, Track 2 z:30.2-60 a:0-10, Three a:10-60");
    assert_has(
        &lab.publish("x", &[]).text("/objects/x"),
        &["<title>Odes", "Performer</span> <bdi><a href=\"/search?creator=Band\">Band"],
    );
    lab.write("x/disc.cue", cue.replace("00:10:00", "01:10:00"));
    assert_eq!(places(&plan(&lab, 1), "cue-invalid"), ["12 -"]);
}

#[test]
fn cue_points_in_a_wav_are_parts() {
    let words = |numbers: &[u32]| {
        numbers.iter().flat_map(|number| number.to_le_bytes()).collect::<Vec<_>>()
    };
    let points = words(&[3, 7, 0, 0, 0, 0, 40_000, 2, 8000, 0, 0, 0, 8000, 9, 0, 0, 0, 0, 900_000]);
    let notes = [
        b"adtl".to_vec(),
        chunk("labl", b"\x02\0\0\0Air\0\0"),
        chunk("ltxt", &words(&[2, 16_000, 0, 0, 0])),
    ];
    let lab = Lab::with(&[]);
    lab.write("x/a.wav", wav(10, &[("cue ", points), ("LIST", notes.concat())]));
    check(&lab, "Air a:1-3, Part 2 a:5-10");
    assert_eq!(places(&plan(&lab, 0), "master-irregular").len(), 1);
}

#[test]
fn supplied_constituents_find_their_files_by_name_or_by_order() {
    let lab = lab(&["t1.wav", "t2.wav", "t3.wav", "Programme/1.png"]);
    let expected = "Suite t1:0-60 t2:0-60 [Air t1:0-60, Jig t2:0-60], Encore t3:0-60, Programme 1p";
    let record = |names: [&str; 3]| {
        mods(
            &(item("Suite", &(item("Air", names[0]) + &item("Jig", names[1])))
                + &item("Encore", names[2])),
        )
    };
    let named = [
        "<identifier>T1.wav</identifier>",
        "<location><url>http://example.org/t2.mp3</url></location>",
        "<identifier>t3</identifier>",
    ];
    for (names, notices) in [(named, 0), (["", "", ""], 1)] {
        check(lab.write("x/mods.xml", record(names)), expected);
        assert_eq!(places(&plan(&lab, 0), "parts-by-order").len(), notices);
    }
}

#[test]
fn supplied_constituents_may_state_pages_or_times() {
    let extent = |unit, start, end| {
        format!(
            "<part><extent unit='{unit}'><start>{start}</start><end>{end}</end></extent></part>"
        )
    };
    let parts = item("Talk", &extent("time", "0:05", "0:30"))
        + &item("Essay", &extent("pages", "1", "2"))
        + &item("Map", "<identifier>c.png</identifier>")
        + &item("Lost", "");
    let lab = lab(&["tape.wav", "a.png", "b.png", "c.png"]);
    check(lab.write("x/mods.xml", mods(&parts)), "Talk tape:5-30, Essay 2p, Map 1p");
    assert_eq!(places(&plan(&lab, 0), "part-unmatched").len(), 1);
}

#[test]
fn inspect_reads_a_contents_sheet_as_one() {
    let result =
        Lab::with(&[]).json(&["inspect", &format!("{}/winter-concert/contents.csv", samples())], 0);
    assert_eq!(result["findings"], serde_json::json!([]));
    assert!(result["records"].as_array().unwrap().len() > 1);
    let lab = Lab::with(&[]);
    lab.write("contents.xml", mods("<titleInfo><title>A record</title></titleInfo>"));
    assert_has(&lab.ok(&["inspect", "contents.xml"]), &["1 record", "A record"]);
}
