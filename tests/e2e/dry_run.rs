//! A dry run compares the sources with the store.

use serde_json::json;

use crate::harness::{Lab, assert_has, each, messages, png};

/// A store, and a source that has changed since in each of the ways.
fn lab() -> Lab {
    let lab = Lab::with(&["s/same/1.png", "s/edited/1.png", "s/opened/1.png", "s/opened/2.png"]);
    lab.write("s/edited/notes.doc", "Notes").write("s/edited/1.txt", "Old");
    lab.write(
        "s/list.csv",
        "Folder,Title,Access,Other file\nsame,Same\nedited,Edited\nopened,Opened,private,2.png\n",
    );
    lab.ok(&["pack", "s"]);

    lab.remove("s/edited/notes.doc")
        .write("s/edited/1.txt", "New")
        .write("s/edited/2.png", png(9, 9, 8));
    lab.write("s/new/1.png", png(9, 9, 9));
    lab.write("s/list.csv", "Folder,Title\nsame,Same\nedited,Better\nopened,Opened\nnew,New\n");
    lab
}

#[test]
fn it_says_what_would_be_added_changed_removed_and_opened_and_writes_nothing() {
    let lab = lab();
    let store = lab.files("packages");

    let result = lab.json(&["pack", "s", "--dry-run"], 0);
    let changes = |object: usize, list: &str| each(&result["objects"][object]["changes"][list], "");

    assert_eq!(
        result["objects"][0]["changes"],
        json!({ "new": false, "added": [], "changed": [], "removed": [], "opened": [], "closed": [] })
    );
    assert_eq!(changes(1, "added"), ["2.png"]);
    assert_eq!(changes(1, "changed")[..2], ["1.txt", "the description"]);
    assert_eq!(changes(1, "removed"), ["notes.doc"]);
    assert_eq!(changes(2, "opened"), ["the object, from private to open", "2.png"]);
    assert_eq!(result["objects"][3]["changes"]["new"], true);
    assert_has(&messages(&result, "access-loosened"), &["would be open"]);

    assert_has(
        &lab.ok(&["pack", "s", "--dry-run"]),
        &[
            "Would stay unchanged in the store.",
            "Would be removed: notes.doc.",
            "Would be opened: the object, from private to open; 2.png.",
            "1 to be added, 2 to be changed, 1 with something removed, 1 with something opened, 1 unchanged.",
        ],
    );
    assert!(lab.files("packages") == store);
}

#[test]
fn it_refuses_what_the_real_run_would_and_tells_what_that_would_close() {
    let lab = lab();
    lab.remove("s/opened/1.png").remove("s/same");
    lab.write(
        "s/list.csv",
        "Folder,Title,Access\nsame,Same,private\nedited,Better\nopened,Opened,private\nnew,New\n",
    );
    let store = lab.files("packages");

    let forecast = lab.json(&["pack", "s", "--dry-run"], 1);
    assert_eq!(each(&forecast["objects"], "/status"), ["planned", "failed", "planned"]);
    assert_eq!(each(&forecast["tightened"], "/id"), ["same"]);
    assert!(lab.files("packages") == store);

    let codes = |result: &serde_json::Value| {
        let mut codes: Vec<String> =
            each(&result["findings"], "/code").into_iter().map(str::to_owned).collect();
        codes.sort();
        codes
    };
    assert_eq!(codes(&lab.json(&["pack", "s"], 1)), codes(&forecast));
}

#[test]
fn it_needs_no_memory_of_the_last_run() {
    let lab = lab();
    let with_memory = lab.ok(&["pack", "s", "--dry-run"]);

    assert_eq!(lab.remove("packages/.recto/seen").ok(&["pack", "s", "--dry-run"]), with_memory);
}
