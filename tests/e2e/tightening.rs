//! A stricter description always reaches the store, and a looser one never does so in silence.

use crate::harness::{Lab, assert_has, each, messages, png, wav};

#[test]
fn a_row_closes_its_object_after_the_scans_have_been_moved_away() {
    for (settings, scans, header, rows, id) in [
        ("", &["s/diary.png"][..], "File", "diary.png", "diary"),
        ("id_prefix = 'x-'", &["s/diary/1.png"], "Folder", "diary", "x-diary"),
        ("id_from = 'path'", &["s/box/diary/1.png"], "Folder", "diary", "box-diary"),
        ("", &["s/ms7_1.png", "s/ms7_2.png"], "Identifier", "ms7", "ms7"),
        ("", &["s/ms7_1.png", "s/ms7_2.png"], "File", "ms7", "ms7_1"),
    ] {
        let lab = Lab::with(scans);
        lab.write("s/recto.toml", settings)
            .write("s/list.csv", format!("{header},Title\n{rows},Diary\n"));
        let server = lab.publish("s", &[]);
        assert_eq!(server.get(&format!("/objects/{id}")).status, 200);

        for scan in scans {
            lab.remove(scan);
        }
        let result = lab
            .write("s/list.csv", format!("{header},Title,Access\n{rows},Diary,private\n"))
            .json(&["pack", "s"], 0);

        assert_eq!(each(&result["tightened"], "/id"), [id]);
        assert_eq!(server.get(&format!("/objects/{id}")).status, 404);
        assert_has(
            &server.text("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc"),
            &["status=\"deleted\""],
        );
        lab.ok(&["verify"]);
    }
}

#[test]
fn every_kind_of_limit_reaches_an_object_that_fails() {
    for (columns, cells, object_status, master_status) in [
        ("Access", "private", 404, 404),
        ("Embargo", "2199-01-01", 404, 404),
        ("Hide", "yes", 404, 404),
        ("Access", "ask the donor", 404, 404),
        ("Access", "view-only", 200, 404),
        ("Other file", "1.png", 200, 404),
        ("Note", "Nothing to hide", 200, 200),
    ] {
        let lab = Lab::with(&["s/a/1.png", "s/a/2.png"]);
        let server = lab.write("s/list.csv", "Folder,Title\na,A\n").publish("s", &[]);

        lab.write("s/a/3.tif", "")
            .write("s/list.csv", format!("Folder,Title,{columns}\na,A,{cells}\n"));
        assert_eq!(each(&lab.json(&["pack", "s"], 1)["objects"], "/status"), ["failed"]);

        let statuses =
            ["/objects/a", "/objects/a/files/master/1.png"].map(|path| server.get(path).status);
        assert_eq!(statuses, [object_status, master_status], "{columns} = {cells}");
    }
}

#[test]
fn a_page_is_hidden_although_its_scan_was_deleted_from_the_source() {
    let lab = Lab::with(&["s/1.png", "s/2.png"]);
    let sheet = "ID,File,Title,Parent,Hide\nx,,Album,,\n,1.png,Front,x,\n,2.png,Ward list,x,";
    let server = lab.write("s/list.csv", sheet).publish("s", &[]);

    let result =
        lab.remove("s/2.png").write("s/list.csv", format!("{sheet}yes")).json(&["pack", "s"], 1);
    assert_eq!(each(&result["tightened"][0]["withheld"], ""), ["2.png"]);
    assert_eq!(server.get("/iiif/x~2/info.json").status, 404);
    assert!(!server.documents("x").concat().contains("Ward"));
}

#[test]
fn hidden_pages_that_cannot_be_placed_close_the_object_until_they_can() {
    let lab = Lab::with(&["a/1.png", "a/2.png"]);
    let server = lab.publish("a", &[]);

    lab.write("a/0.tif", "").write("a/contents.csv", "Page,Hide\n2,yes\n").json(&["pack", "a"], 1);
    assert_eq!(server.get("/objects/a").status, 404);

    lab.remove("a/0.tif").ok(&["pack", "a"]);
    assert_eq!(each(&server.json("/objects/a/manifest.json")["items"], "/id").len(), 1);
}

#[test]
fn a_view_only_recording_stops_playing_from_its_master() {
    let lab = Lab::with(&[]);
    let server = lab
        .write("s/tape.wav", wav(1, &[]))
        .write("s/list.csv", "File,Title\ntape,Tape\n")
        .publish("s", &[]);

    lab.remove("s/tape.wav")
        .write("s/list.csv", "File,Title,Access\ntape,Tape,view-only\n")
        .ok(&["pack", "s"]);
    assert_eq!(server.get("/objects/tape/files/master/tape.wav").status, 404);
    assert_eq!(server.get("/objects/tape").status, 200);
}

#[test]
fn a_package_that_cannot_be_rewritten_is_withdrawn() {
    let lab = Lab::with(&["s/a.png"]);
    let server = lab.write("s/list.csv", "File,Title\na,A\n").publish("s", &[]);

    lab.remove("s/a.png").remove("packages/a/data/service/a.tif");
    let result =
        lab.write("s/list.csv", "File,Title,Access\na,A,private\n").json(&["pack", "s"], 0);
    assert_has(&messages(&result, "access-tightened"), &["withdrawn"]);
    assert_eq!(server.get("/objects/a").status, 404);
}

#[test]
fn a_row_with_no_scans_neither_opens_its_object_nor_closes_another() {
    let lab = Lab::with(&["s/a.png", "old/letters/1.png", "new/letters/1.png"]);
    lab.write("s/list.csv", "File,Title,Access\na,A,private\n").ok(&["pack", "s"]);
    lab.write("old/list.csv", "Folder,Title\nletters,Old letters\n").ok(&["pack", "old"]);

    lab.remove("s/a.png")
        .write("s/list.csv", "File,Title,Access\na,A,view-only\n")
        .ok(&["pack", "s"]);
    lab.write("new/letters/1.png", png(50, 50, 9))
        .write("new/list.csv", "Folder,Title,Access\nletters,New letters,private\n");
    assert_has(&messages(&lab.json(&["pack", "new"], 1), "id-taken"), &["letters"]);

    let server = lab.start(&["serve"]);
    assert_eq!(["/objects/a", "/objects/letters"].map(|path| server.get(path).status), [404, 200]);
}

#[test]
fn every_loosening_earns_a_warning() {
    let tomorrow = jiff::Timestamp::now() + jiff::SignedDuration::from_hours(24);
    let until_tomorrow = format!(",{}", tomorrow.strftime("%F"));

    for (before, after, is_looser) in [
        ("private,", until_tomorrow.as_str(), true),
        (",2199-01-01", ",2150-01-01", true),
        ("view-only,", ",2199-01-01", true),
        ("view-only,2199-01-01", "view-only,", true),
        (",2150-01-01", ",2199-01-01", false),
        (",2199-01-01", "private,", false),
        (",2001-01-01", ",", false),
    ] {
        let lab = Lab::with(&["s/a.png"]);
        let pack = |limits: &str| {
            lab.write("s/list.csv", format!("File,Title,Access,Embargo\na,A,{limits}\n"))
                .json(&["pack", "s"], 0)
        };

        pack(before);
        assert_eq!(
            !messages(&pack(after), "access-loosened").is_empty(),
            is_looser,
            "{before} to {after}"
        );
    }
}

#[test]
fn renaming_a_private_folder_does_not_publish_it() {
    let lab = Lab::with(&["s/diary/1.png", "s/diary/2.png"]);
    lab.write("s/list.csv", "Folder,Title,Access\ndiary,Diary,private\n").ok(&["pack", "s"]);
    lab.copy("s/diary", "done/diary-scanned");

    assert_has(
        &messages(&lab.json(&["pack", "done"], 1), "access-loosened"),
        &["\"diary\", which is private"],
    );
    lab.ok(&["pack", "done", "--replace"]);
}

#[test]
fn a_row_that_also_changes_the_id_closes_the_old_package() {
    for (cells, old_path) in
        [("private,", "/objects/a"), (",2.png", "/objects/a/files/master/2.png")]
    {
        let lab = Lab::with(&["s/a/1.png", "s/a/2.png", "s/b/1.png"]);
        let server = lab.write("s/list.csv", "Folder,Title\na,Diary\n").publish("s", &[]);
        assert_eq!(server.get(old_path).status, 200);

        let header = "Identifier,Folder,Title,Access,Other file";
        lab.write("s/list.csv", format!("{header}\nx1,a,Diary,{cells}\n"));
        for flags in [&["--dry-run"][..], &[]] {
            let result = lab.json(&[&["pack", "s"], flags].concat(), 0);

            assert_eq!(each(&result["tightened"], "/id"), ["a"], "{cells}");
        }

        assert_eq!(server.get(old_path).status, 404);
        assert_eq!(server.get("/objects/b").status, 200);
    }
}

#[test]
fn a_row_closes_its_object_although_something_else_stops_the_folder() {
    let sound = "Folder,Title,Access\na,One,private\nb,Two,\n";

    for (sheet, other_file, text) in [
        ("Folder,Title,Access,Restricted\na,One,private,\nb,Two,,yes\n", "s/note.doc", ""),
        ("Folder,Title,Access\na,One,private\nb,Two,or,three\n", "s/note.doc", ""),
        (sound, "s/old.xlsx", "PK broken"),
        (sound, "s/recto.toml", "acess = 'open'"),
    ] {
        let lab = Lab::with(&["s/a/1.png", "s/b/1.png"]);
        let server = lab.write("s/list.csv", "Folder,Title\na,One\nb,Two\n").publish("s", &[]);

        let result = lab.write("s/list.csv", sheet).write(other_file, text).json(&["pack", "s"], 1);

        assert_eq!(result["tightened"][0]["id"], "a", "{sheet} beside {other_file}");
        assert_eq!(server.get("/objects/a").status, 404);
    }
}
