//! Sheets as people save them, and the objects that their rows make.

use serde_json::Value;

use crate::harness::{Lab, assert_has, each, mods, places};

fn planned(lab: &Lab) -> Value {
    lab.json(&["pack", "s", "--dry-run"], 0)
}

#[test]
fn a_sheet_gives_the_same_however_it_was_saved() {
    let lab = Lab::with(&[]);
    let read = |bytes: &[u8]| {
        let mut records =
            lab.write("a.csv", bytes).json(&["inspect", "a.csv"], 0)["records"].take();
        records.as_array_mut().unwrap().iter_mut().for_each(|record| record["row"] = Value::Null);
        records
    };
    let clean = read("File,Title,Subject\na.tif,\"Café, \"\"Zur Post\"\"\",x; y\n".as_bytes());
    assert_eq!(
        (&clean[0]["title"], &clean[0]["fields"]["Subject"][1]),
        (&"Café, \"Zur Post\"".into(), &"y".into())
    );
    let utf16: Vec<u8> = "\u{feff}FILE\ttitle\tSubject\ra.tif\tCafé, \"Zur Post\"\tx|y"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for saved in [
        &utf16[..],
        b"Our postcards;;\r\n;;\r\nfile_name; TITLE ;Subjects\r\n\r\n a.tif ;\"Caf\xe9, \"\"Zur Post\"\"\";\"x;y;\"\r\n;;\r\nfile_name;Title;Subjects\r\n",
        "sep=;\nFile;dc.title;Subject;Subject\na.tif;Café, \"Zur Post\";x;y".as_bytes(),
    ] {
        assert_eq!(read(saved), clean);
    }
}

#[test]
fn a_sheet_that_could_be_misread_stops_its_folder_and_no_other() {
    for (text, row) in [
        ("File,Title,Staff note\na,One, two,secret\n", 2),
        ("File,Title\na,One\nb,\"Two\nc,Three\n", 3),
        ("File,Title,Acess\na,One,private\n", 1),
    ] {
        let lab = Lab::with(&["s/bad/a.png", "s/good/1.png"]);
        let result = lab.write("s/bad/list.csv", text).json(&["pack", "s"], 1);
        assert!(places(&result, "sheet-ambiguous")[0].starts_with(&format!("{row} ")));
        assert_eq!(each(&result["objects"], "/id"), ["good"]);
    }
    let lab = Lab::with(&["s/a.png"]);
    assert_eq!(
        places(
            &lab.write("s/list.xlsx", b"PK\x03\x04cut").json(&["pack", "s"], 1),
            "sheet-unreadable"
        )
        .len(),
        1
    );
}

#[test]
fn rows_find_their_files_by_any_form_of_the_name() {
    let lab = Lab::with(&[
        "s/A.png",
        "s/box/b.png",
        "s/masters/c.png",
        "s/access/c.png",
        "s/book/1.png",
        "s/book/2.png",
        "s/0007.png",
        "s/ms9_1.png",
        "s/ms9_2.png",
        "s/byid.png",
    ]);
    lab.write("s/list.csv", "File,Title,Identifier\na,T\nD:\\Scans\\Box\\B.PNG,T\nc.tif,T\nBook,T\n7,T\nms9,T,ms9\n,T,byid\n");
    let result = planned(&lab);
    assert_eq!(each(&result["objects"], "/id"), ["A", "b", "c", "book", "0007", "ms9", "byid"]);
    assert_eq!(
        each(&result["objects"], "/masters/0"),
        ["A.png", "b.png", "masters/c.png", "1.png", "0007.png", "ms9_1.png", "byid.png"]
    );
    assert_eq!(
        (&result["summary"]["pages"], &result["summary"]["warnings"]),
        (&9.into(), &0.into())
    );
}

#[test]
fn what_does_not_match_is_reported_and_the_rest_is_packed() {
    let lab =
        Lab::with(&["s/a.png", "s/b.png", "s/c.png", "s/stray.png", "s/x/1.png", "s/y/1.png"]);
    lab.write(
        "s/list.csv",
        "File,Title,Identifier,Creater\na,A,one,N\nb,B,two\nc,C,TWO\nlost,L\n1.png,Which\n",
    );
    let result = lab.json(&["pack", "s"], 1);
    for (code, at) in [
        ("column-unknown", &["1 Creater"][..]),
        ("id-duplicate", &["3 -", "4 -"]),
        ("row-without-file", &["5 File"]),
        ("file-ambiguous", &["6 File"]),
        ("file-without-row", &["null -"]),
    ] {
        assert_eq!(places(&result, code), at, "{code}");
    }
    assert!(each(&result["findings"], "/fix").contains(&"Did you mean \"Creator\"?"));
    assert_eq!(each(&result["objects"], "/status"), ["packed", "failed", "failed", "packed"]);
}

#[test]
fn child_rows_are_described_parts_in_their_order() {
    let lab = Lab::with(&["s/x.png", "s/y.png", "s/z.png"]);
    lab.write("s/list.csv", "ID,Parent,Order,Title,File,Creator,Model\nall,,,Cards,,,Collection\nback,card,2,Back,x\ncard,all,,Card\nfront,card,1,Front,z,A Studio\ninset,back,,Stamp,y\n");
    let object = planned(&lab)["objects"][0].take();
    assert_eq!(planned(&lab)["summary"]["warnings"], 0);
    assert_eq!(
        (each(&object["masters"], ""), each(&object["collections"], "/id")),
        (vec!["z.png", "x.png", "y.png"], vec!["s", "s.all"])
    );
    let ranges = lab.publish("s", &[]).json("/objects/card/manifest.json")["structures"].take();
    assert_eq!(
        (each(&ranges, "/label/none/0"), each(&ranges[1]["items"], "/type")),
        (vec!["Front", "Back"], vec!["Canvas", "Range"])
    );
    assert!(each(&ranges[0]["metadata"], "/value/none/0").contains(&"A Studio"));
    assert!(lab.text("packages/.recto/collections/s.all/mods.xml").contains("Cards"));
}

#[test]
fn one_row_in_an_objects_folder_describes_it_and_a_row_above_follows_it() {
    let lab = Lab::with(&["own/1.png", "own/2.png", "s/book/1.png", "s/other/1.png"]);
    lab.write("own/about.csv", "Title\nMine\n").write("own/mods.xml", mods("<note>Kept</note>"));
    assert_has(
        &lab.publish("own", &[]).documents("own")[2],
        &["<title>Mine</title>", "<note>Kept</note>"],
    );
    lab.write("s/list.csv", "Folder,Title,Identifier\nbook,A Book,b-1\nother,Other,b-2\n")
        .json(&["pack", "s"], 0);
    let alone = lab.json(&["pack", "s/book"], 0);
    assert_eq!(
        (each(&alone["objects"], "/id"), each(&alone["objects"], "/status")),
        (vec!["b-1"], vec!["unchanged"])
    );
}

#[test]
fn values_get_their_standard_forms() {
    let lab = Lab::with(&["s/a.png"]);
    lab.write("s/list.csv", "File,Title,Date,Language,Name,Role,Type,Rights\na,T\u{1}<b>,ca. 1930s,\"French, ger\",A; B,; Photographer,Image;StillImage,CC BY 4.0\n");
    let [_, manifest, record, simple, ..] = lab.publish("s", &[]).documents("a");
    assert_has(
        &record,
        &[
            "<title>T&lt;b&gt;</title>",
            ">ca. 1930s<",
            "encoding=\"edtf\">193X~<",
            "point=\"start\" keyDate=\"yes\">1930<",
            "point=\"end\">1939<",
            "authority=\"iso639-2b\">fre<",
            ">German<",
            "<name><namePart>A</namePart></name>",
            "authority=\"marcrelator\">pht<",
            ">still image<",
        ],
    );
    assert_has(
        &simple,
        &[
            "<dc:type>StillImage<",
            "<dc:date>ca. 1930s</dc:date><dc:language>fre<",
            "<dc:rights>http://creativecommons.org/licenses/by/4.0/<",
        ],
    );
    assert_has(&manifest, &["\"rights\":\"http://creativecommons.org/licenses/by/4.0/\""]);
}

#[test]
fn day_and_month_follow_the_settings_or_the_column_and_are_never_guessed() {
    let lab = Lab::with(&[]);
    let read = |more: &str| {
        lab.write("a.csv", format!("Title,Date\nT,3/4/1912\n{more}")).json(&["inspect", "a.csv"], 0)
    };
    let alone = read("");
    assert_eq!(
        (&alone["records"][0]["dates"][0]["edtf"], places(&alone, "date-ambiguous")),
        (&"1912".into(), vec!["2 Date".to_owned()])
    );
    let proved = read("T,25/4/1912\n");
    assert_eq!(
        (&proved["records"][0]["dates"][0]["edtf"], places(&proved, "date-order").len()),
        (&"1912-04-03".into(), 1)
    );
    lab.write("recto.toml", "date_order = 'month-first'");
    assert_eq!(read("")["records"][0]["dates"][0]["edtf"], "1912-03-04");
}

#[test]
fn defaults_fill_only_what_is_empty() {
    let lab = Lab::with(&["s/a.png", "s/b.png", "s/book/1.png"]);
    lab.write("s/list.csv", "File,Title,Publisher\na,A,Own Press\nb,B,\n")
        .write("s/recto.toml", "[defaults]\nPublisher = 'Usual Press'");
    let server = lab.publish("s", &[]);
    assert_eq!(
        ["a", "b", "book"].map(|id| server.documents(id)[2].contains("Usual Press")),
        [false, true, true]
    );
}

#[test]
fn a_folder_column_is_a_shelf_mark_beside_a_box_and_a_path_beside_a_file() {
    let lab = Lab::with(&["s/001.png", "s/002.png"]);
    lab.write("s/list.csv", "Identifier,Title,Box,Folder\n001,A,1,2\n002,B,1,1\n");
    assert_eq!(each(&planned(&lab)["objects"], "/masters/0"), ["001.png", "002.png"]);
    let lab = Lab::with(&["s/a/1.png", "s/a/2.png", "s/b/1.png"]);
    let result = planned(lab.write(
        "s/list.csv",
        "Folder,File,Title,ID\na,1.png,A,a1\nb,1.png,B,b1\nb,2.png,Not in b,b2\n",
    ));
    assert_eq!(
        (each(&result["objects"], "/id"), places(&result, "row-without-file")),
        (vec!["a1", "b1", "2"], vec!["4 File".to_owned()])
    );
}

#[test]
fn a_row_that_names_a_folder_of_one_format_is_told_why_it_finds_nothing() {
    let lab = Lab::with(&["s/book/1.png", "s/png/a.png"]);
    let result = planned(lab.write("s/list.csv", "File,Title\nbook,A\npng,B\n"));
    assert_eq!(places(&result, "row-without-file"), ["3 File"]);
    assert!(
        each(&result["findings"], "/fix").contains(&"Rename the folder, or name a file in it.")
    );
    let result = planned(lab.write("s/list.csv", "File,Title\nbook,A\n./lost.png,B\n"));
    assert!(each(&result["findings"], "/fix").contains(&"Correct the name, or add the file."));
}

#[test]
fn a_compound_of_contentdm_leaves_the_item_before_its_pages_alone() {
    let lab = Lab::with(&["s/1.png", "s/2.png", "s/3.png"]);
    let sheet = "Title,Creator,Date,Subject,CONTENTdm number,CONTENTdm file name\nBarn,A Studio,1920,,0,1.png\nPage 1,,,,1,2.png\nMap of Iowa,,,,2,3.png\nAtlas,A Press,1875,Maps,3,4.cpd\n";
    let result = planned(lab.write("s/export.csv", sheet));
    assert_eq!(
        (each(&result["objects"], "/title"), each(&result["objects"][1]["masters"], "")),
        (vec!["Barn", "Atlas"], vec!["2.png", "3.png"])
    );
    assert_eq!(places(&result, "compound-guessed"), ["5 -"]);
}
