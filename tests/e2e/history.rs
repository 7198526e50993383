//! Nothing leaves a package in passing.

use sha2::Digest;

use crate::harness::{Lab, assert_has, each, messages, png};

const HISTORY: &str = "packages/.recto/history/a";

#[test]
fn all_that_a_repack_displaces_is_kept_and_named() {
    let lab = Lab::with(&["a/1.png"]);
    lab.write("a/notes.doc", "Old notes")
        .write("a/1.txt", "Old text")
        .write("a/letter.doc", "A letter")
        .ok(&["pack", "a"]);
    let old_mets = lab.bytes("packages/a/data/mets.xml");

    lab.remove("a/notes.doc").remove("a/letter.doc").write("a/1.txt", "New text");
    let result = lab.json(&["pack", "a"], 0);

    assert_has(
        &messages(&result, "files-removed"),
        &["Removed: letter.doc, notes.doc.", "Replaced: 1.txt."],
    );
    for old in [&b"Old notes"[..], b"A letter", b"Old text", &old_mets] {
        assert!(lab.holds(HISTORY, old));
    }
    assert_eq!(
        lab.files(&format!("{HISTORY}/files")).len(),
        4,
        "no derivative, and no file that stays"
    );
    lab.ok(&["verify"]);
}

#[test]
fn each_replaced_version_has_a_record_that_leads_to_all_its_files() {
    let lab = Lab::with(&["s/a/1.png"]);
    for (title, notes) in
        [("One", "First"), ("Two", "Second"), ("Three", "First"), ("Three", "First")]
    {
        lab.write("s/list.csv", format!("Folder,Title\na,{title}\n"))
            .write("s/a/notes.doc", notes)
            .ok(&["pack", "s"]);
    }

    let digest = |bytes: Vec<u8>| {
        sha2::Sha256::digest(bytes)
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect::<Vec<_>>()
            .concat()
    };
    let in_store: Vec<String> =
        lab.files("packages").into_iter().map(|(_, bytes)| digest(bytes)).collect();
    for version in ["v1", "v2"] {
        let record: serde_json::Value =
            serde_json::from_str(&lab.text(&format!("{HISTORY}/{version}.json"))).unwrap();
        let state = record["state"].as_object().unwrap();

        assert_eq!(state.len(), 3);
        assert!(state.keys().all(|checksum| in_store.contains(checksum)));
    }
    assert!(!lab.path(HISTORY).join("v3.json").exists());
}

#[test]
fn a_package_stays_as_it_is_if_its_history_cannot_be_written() {
    let lab = Lab::with(&["a/1.png"]);
    lab.write("a/notes.doc", "Notes").ok(&["pack", "a"]);
    let before = lab.files("packages/a");

    lab.remove("a/notes.doc").write("packages/.recto/history", "A file is in the way");
    assert_eq!(each(&lab.json(&["pack", "a"], 1)["objects"], "/status"), ["failed"]);
    assert!(lab.files("packages/a") == before);
}

#[test]
fn strays_and_the_files_of_a_broken_package_are_kept_too() {
    let lab = Lab::with(&["a/1.png", "a/2.png"]);
    lab.ok(&["pack", "a"]);
    let scan = lab.bytes("a/2.png");

    lab.remove("a/2.png")
        .write("packages/a/data/mets.xml", "<broken")
        .write("packages/a/data/stray.doc", "Mine");
    let result = lab.json(&["pack", "a", "--replace"], 0);

    assert_has(&messages(&result, "files-removed"), &["data/master/2.png", "data/stray.doc"]);
    assert!([&scan[..], b"Mine", b"<broken"].iter().all(|bytes| lab.holds(HISTORY, bytes)));
}

#[test]
fn an_object_loses_its_description_only_with_replace() {
    let lab = Lab::with(&["s/a/1.png"]);
    lab.write("s/list.csv", "Folder,Title\na,A fine title\n").ok(&["pack", "s"]);

    lab.remove("s/list.csv");
    assert_has(&messages(&lab.json(&["pack", "s"], 1), "description-lost"), &["A fine title"]);
    assert_has(&lab.text("packages/a/data/mets.xml"), &["A fine title"]);

    assert_eq!(each(&lab.json(&["pack", "s", "--replace"], 0)["objects"], "/title"), ["a"]);
}

#[test]
fn an_object_loses_a_camera_raw_file_only_with_replace() {
    for raw in ["1.CR2", "raw/1.nef", "1.orf"] {
        let lab = Lab::with(&["a/1.png"]);
        lab.write(&format!("a/{raw}"), "Sensor data").ok(&["pack", "a"]);

        lab.remove(&format!("a/{raw}"));
        assert_has(&messages(&lab.json(&["pack", "a"], 1), "masters-differ"), &[raw]);
        assert!(lab.holds("packages/a", b"Sensor data"));

        assert_has(&messages(&lab.json(&["pack", "a", "--replace"], 0), "files-removed"), &[raw]);
        assert!(lab.holds(HISTORY, b"Sensor data"));
    }
}

#[test]
fn a_repack_warns_when_it_drops_a_staff_value_or_makes_one_public() {
    let lab = Lab::with(&["s/a.png"]);
    let pack = |sheet: &str| lab.write("s/list.csv", sheet).json(&["pack", "s"], 0);
    pack("File,Title,Staff note,Giver,Valuation\na,A,Fragile,Ada Ames,900\n");

    let result =
        pack("File,Title,Staff note,Giver,Valuation\na.png,Better,Fragile and torn,Ada Ames,900\n");
    assert_eq!(messages(&result, "value-dropped") + &messages(&result, "value-published"), "");

    let result = pack("File,Title,Staff note,Donor\na.png,Better,Fragile and torn,Ada Ames\n");
    assert!(messages(&result, "value-dropped").ends_with("under: Valuation."));
    assert!(messages(&result, "value-published").ends_with("under: Giver."));
}

#[test]
fn replace_names_each_master_that_it_removes_or_replaces() {
    let scans: Vec<String> = (1..=15).map(|number| format!("a/{number}.png")).collect();
    let lab = Lab::with(&scans.iter().map(String::as_str).collect::<Vec<_>>());
    lab.ok(&["pack", "a"]);
    let old_scans = lab.files("a");

    for scan in &scans[3..] {
        lab.remove(scan);
    }
    let run = lab.write("a/3.png", png(9, 9, 99)).run(&["pack", "a", "--replace"]);

    assert_has(&run.stderr, &["Removed: 4.png, 5.png,", "14.png, 15.png.", "Replaced: 3.png."]);
    assert!(old_scans.iter().all(|(_, bytes)| lab.holds("packages", bytes)));
}

#[test]
fn a_shared_colour_target_does_not_make_two_objects_one() {
    // The second has a name that says nothing, and is known for a target by being in every folder.
    for target in ["colour-target.png", "0.png"] {
        let lab = Lab::with(&["old/a/1.png", "old/b/1.png", "new/a/1.png", "new/c/1.png"]);
        for folder in ["old/a", "old/b", "new/a"] {
            lab.write(&format!("{folder}/{target}"), png(30, 30, 77));
        }
        lab.ok(&["pack", "old"]);
        let before = lab.files("packages/a");

        let result = lab.json(&["pack", "new", "--replace"], 1);
        assert_has(&messages(&result, "id-taken"), &["\"a\""]);
        assert!(lab.files("packages/a") == before, "{target}");
    }
}

#[test]
fn one_rescanned_side_leaves_a_postcard_the_same_object() {
    let lab = Lab::with(&["s/a/front.png", "s/a/back.png", "s/b/1.png"]);
    lab.ok(&["pack", "s"]);

    let result = lab.write("s/a/back.png", png(9, 9, 9)).json(&["pack", "s", "--replace"], 0);
    assert_eq!(each(&result["objects"], "/status"), ["updated", "unchanged"]);
}
