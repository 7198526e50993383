//! A subfolder or a single file is packed as it would be with all of its tree.

use crate::harness::{Lab, assert_has, each, messages, mods, objects, png};

const PRIVATE_RECORD: &str = "<titleInfo><title>Diary</title></titleInfo><accessCondition type='restriction on access'>private</accessCondition>";

#[test]
fn a_sheet_describes_a_source_from_any_height_and_from_a_metadata_folder() {
    for sheet in ["s/list.csv", "s/metadata/list.csv"] {
        let lab = Lab::with(&[
            "s/shelf/box1/a/1.png",
            "s/shelf/box1/a/2.png",
            "s/shelf/box1/b/1.png",
            "s/shelf/box2/c/1.png",
        ]);
        lab.write(
            sheet,
            "Title,File,Access\nDiary,shelf/box1/a,private\nLetter,box1/b,view-only\nMap,c,\n",
        );
        let both = ["a: Diary, private, 2 pages", "b: Letter, view-only, 1 pages"];

        assert_eq!(lab.planned("s/shelf/box1"), both);
        assert_eq!(lab.planned("s/shelf/box1/a"), both[..1]);
        assert_eq!(lab.planned("s/shelf/box1/a/2.png"), both[..1]);
        assert_eq!(lab.planned(sheet), lab.planned("s"));
    }
}

#[test]
fn the_way_a_source_is_spelt_makes_no_difference() {
    let lab = Lab::with(&["s/box/diary/1.png", "s/box/diary/2.png", "s/other/1.png"]);
    lab.write("s/list.csv", "Title,Folder,Access\nDiary,box/diary,private\n");
    let whole_path = lab.path("s/box").to_string_lossy().into_owned();

    for (working_folder, sources) in [
        ("s/box/diary", &["."][..]),
        ("s/box/diary", &["1.png", "2.png"]),
        ("s/other", &["../box/diary/"]),
        ("s/other", &[&whole_path]),
    ] {
        let mut command = lab.command(&[&["pack", "--dry-run", "--json"], sources].concat());
        let output = command.current_dir(lab.path(working_folder)).output().unwrap();

        let result = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(objects(&result), ["diary: Diary, private, 2 pages"], "{sources:?}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_has_the_sheet_above_itself_or_above_its_target() {
    let lab = Lab::with(&["s/diary/1.png", "elsewhere/map/1.png"]);
    lab.write("s/list.csv", "Title,Folder,Access\nDiary,diary,private\nMap,map,private\n");
    std::os::unix::fs::symlink(lab.path("s/diary"), lab.path("shortcut")).unwrap();
    std::os::unix::fs::symlink(lab.path("elsewhere/map"), lab.path("s/map")).unwrap();

    assert_eq!(lab.planned("shortcut"), ["diary: Diary, private, 1 pages"]);
    assert_eq!(lab.planned("s/map"), ["map: Map, private, 1 pages"]);
}

#[test]
fn a_sheet_that_lists_only_some_files_describes_those() {
    let lab = Lab::with(&["s/box/a.png", "s/box/b.png"]);
    lab.write("s/list.csv", "Title,File,Access\nDiary,box/a.png,private\n");

    assert_eq!(lab.planned("s/box"), ["a: Diary, private, 1 pages", "b: b, open, 1 pages"]);
    assert_eq!(lab.planned("s/box"), lab.planned("s"));
}

#[test]
fn a_piece_of_an_object_with_a_record_packs_that_object() {
    let lab = Lab::with(&["book/masters/1.png", "book/Plates/2.png"]);
    lab.write("book/mods.xml", mods(PRIVATE_RECORD));

    for source in ["book/masters", "book/masters/1.png", "book/Plates"] {
        assert_eq!(lab.planned(source), ["book: Diary, private, 2 pages"], "{source}");
    }
}

#[test]
fn a_record_above_a_shelf_lends_its_limits_and_packs_no_neighbour() {
    for (file, text) in [
        ("s/mods.xml", mods(PRIVATE_RECORD)),
        ("s/about.csv", "Title,Access\nDiary,private\n".to_owned()),
    ] {
        let lab = Lab::with(&["s/cover.png", "s/a/1.png"]);
        lab.write(file, text)
            .write("s/a/mods.xml", mods("<titleInfo><title>One</title></titleInfo>"));

        assert_eq!(lab.planned("s/a"), ["a: One, private, 1 pages"], "{file}");
    }
}

#[test]
fn a_file_with_no_description_is_packed_alone_with_the_limits_of_its_folder() {
    let lab = Lab::with(&["photos/1.png", "photos/2.png", "photos/back/3.png"]);
    assert_eq!(lab.planned("photos/1.png"), ["1: 1, open, 1 pages"]);

    lab.write("photos/back/recto.toml", "access = 'private'");
    assert_eq!(lab.planned("photos/1.png"), ["1: 1, private, 1 pages"]);
}

#[test]
fn a_description_above_the_source_that_cannot_be_read_stops_the_run() {
    for (sheet, content) in [
        ("s/list.csv", &b"Title,File,Access\n\"Diary,box/a,private\n"[..]),
        ("s/list.csv", b"Titel,File,Access\nDiary,box/a,private\n"),
        ("s/list.csv", b"File,Access\nbox/a,private\n"),
        ("s/Smith papers.xlsx", b"PK\x03\x04 and no more"),
        ("s/Smith papers.xlsx", b""),
        ("s/metadata/metadata.csv", b""),
        ("s/box/mods.xml", b"<mods><titleInfo>"),
    ] {
        let lab = Lab::with(&["s/box/a/1.png"]);
        let result = lab.write(sheet, content).json(&["pack", "s/box/a"], 1);

        let name = sheet.rsplit('/').next().unwrap();
        assert!(
            each(&result["findings"], "/file").iter().any(|file| file.ends_with(name)),
            "{result}"
        );
        assert!(!lab.path("packages").exists(), "{sheet}");
    }
}

#[test]
fn a_workbook_that_cannot_be_opened_can_be_declared_unrelated() {
    let lab = Lab::with(&["s/box/a/1.png"]);
    let refused = lab.write("s/2019.xlsx", b"PK\x03\x04").run(&["pack", "s/box"]);
    assert_has(&refused.stderr, &["ignore_sheets = [\"2019.xlsx\"]"]);

    lab.write("s/box/recto.toml", "ignore_sheets = ['2019.xlsx']");
    assert_eq!(lab.planned("s/box"), ["a: a, open, 1 pages"]);
}

#[test]
fn an_unrelated_spreadsheet_higher_up_does_not_get_in_the_way() {
    let lab = Lab::with(&["work/scans/book/1.png", "work/scans/book/2.png", "work/other/1.png"]);
    lab.write("work/hours.csv", "Name,Hours\n\"Ada,3\n")
        .write("work/budget.xlsx", b"PK\x03\x04 with a password")
        .write("work/reading.csv", "ID,Title\n1,Emma\n2,Persuasion\n")
        .write("work/wishes.csv", "Title,Author\nEmma,Austen,one cell too many\n")
        .write("work/next.csv", "Title,Author\nEmma,Austen\n")
        .write("work/old.csv", "File,Title,Access\nletter-7.tif,Letter,private\n1.jp2,Poster,\n")
        .write("work/other.csv", "File,Title,Access\nother/1.png,Other,private\n");

    let result = lab.json(&["pack", "work/scans"], 0);
    assert_eq!(objects(&result), ["book: book, open, 2 pages"]);
    assert_eq!(result["summary"]["warnings"], 1);
}

#[test]
fn a_closed_row_with_a_slip_in_its_name_holds_back_a_source_that_has_no_row() {
    for rows in ["Diary,dairy,private", "Diary,journal,private\nMap,map.png,"] {
        let lab = Lab::with(&["s/box/diary/1.png", "s/map.png"]);
        lab.write("s/list.csv", format!("Title,File,Access\n{rows}\n"));

        assert_has(&messages(&lab.json(&["pack", "s/box"], 1), "access-unknown"), &["row 2"]);
    }
}

#[test]
fn a_row_that_could_mean_a_file_of_the_source_says_so() {
    let lab = Lab::with(&["s/a/diary.png", "s/b/diary.png"]);
    lab.write("s/list.csv", "Title,File,Access\nDiary,diary.png,private\n");

    assert_has(&messages(&lab.json(&["pack", "s/a"], 1), "file-ambiguous"), &["b/diary.png"]);
}

#[test]
fn the_limits_of_a_description_that_another_overrules_still_hold() {
    for (file, text, expected) in [
        (
            "s/a/list.csv",
            "File,Title,Access\n1.png,Inner,private\n".to_owned(),
            ["1: Outer, private, 1 pages", "2: 2, open, 1 pages"],
        ),
        (
            "s/a/mods.xml",
            mods(PRIVATE_RECORD),
            ["1: Outer, private, 1 pages", "2: 2, private, 1 pages"],
        ),
        (
            "s/a/contents.csv",
            "Page,Hide\n1,yes\n".to_owned(),
            ["1: Outer, private, 1 pages", "2: 2, private, 1 pages"],
        ),
    ] {
        let lab = Lab::with(&["s/a/1.png", "s/a/2.png"]);
        lab.write("s/list.csv", "File,Title\na/1.png,Outer\n").write(file, text);

        assert_eq!(lab.planned("s"), expected, "{file}");
        assert_eq!(lab.planned("s/a"), expected, "{file}");
    }
}

#[test]
fn a_row_does_not_open_a_folder_whose_settings_cannot_be_read() {
    let lab = Lab::with(&["s/a/deep/1.png"]);
    lab.write("s/list.csv", "File,Title\n1.png,One\n").write("s/a/recto.toml", "access = private");

    assert_eq!(each(&lab.json(&["pack", "s"], 1)["objects"], "/status"), ["failed"]);
}

#[test]
fn recycle_bins_are_skipped_and_are_no_source() {
    let lab = Lab::with(&[
        "s/album/1.png",
        "s/#recycle/2.png",
        "s/album/@Recycle/3.png",
        "s/.Trash-1000/files/4.png",
    ]);

    assert_eq!(lab.planned("s"), ["album: album, open, 1 pages"]);
    assert_eq!(lab.run(&["pack", "s/#recycle/2.png"]).status, 1);
}

#[test]
fn settings_come_from_all_sources_and_must_agree_on_the_store() {
    let lab = Lab::with(&["a/1.png", "s/shelf/b/1.png"]);
    lab.write("s/recto.toml", "store = '../archive'").ok(&["pack", "s"]);

    // The second source names the store, which remembers its collections.
    let result = lab.write("s/shelf/c/1.png", png(9, 9, 9)).json(&["pack", "a", "s/shelf/c"], 0);
    assert_eq!(each(&result["objects"][1]["collections"], "/id"), ["s", "s.shelf"]);
    assert!(lab.path("archive/a").exists());

    let refused = lab.write("a/recto.toml", "store = '../public'").run(&["pack", "a", "s"]);
    assert_eq!((refused.status, lab.path("public").exists()), (2, false));
    lab.write("a/recto.toml", "store = '../archive'").ok(&["pack", "a", "s"]);
}

#[test]
fn a_closed_row_in_a_folder_beside_the_scans_is_not_lost() {
    let sheet = "Folder,Title,Access\na,Diary,private\n";

    let lab = Lab::with(&["s/a/1.png"]);
    lab.write("s/Spreadsheets/list.csv", sheet);
    assert_eq!(lab.planned("s"), ["a: Diary, private, 1 pages"]);
    assert_eq!(lab.planned("s/a"), ["a: Diary, private, 1 pages"]);

    let lab = Lab::with(&["s/a/1.png"]);
    let result = lab.write("s/admin/list.csv", sheet).json(&["pack", "s"], 1);
    assert_eq!(result["objects"][0]["status"], "failed");
}

#[test]
fn a_description_that_was_saved_empty_stops_the_run() {
    let lab = Lab::with(&["s/a/1.png"]);

    lab.write("s/readings.csv", "");
    assert_eq!(lab.planned("s/a"), ["a: a, open, 1 pages"]);

    lab.write("s/inventory.csv", "");
    for source in ["s", "s/a"] {
        let result = lab.json(&["pack", source], 1);

        assert_eq!(result["findings"][0]["code"], "sheet-unreadable", "{source}");
    }
}

#[test]
fn hidden_pages_close_only_the_pieces_below_their_contents_sheet() {
    let lab = Lab::with(&["s/stray.png", "s/book/1.png", "s/book/2.png"]);
    lab.write("s/book/contents.csv", "Page,Hide\n2,yes\n").write("s/notes/recto.toml", "");

    assert_eq!(lab.planned("s/book"), ["book: book, open, 1 pages, withholds 2.png"]);
}
