//! Which objects, parts and pages a folder holds.

use serde_json::Value;

use crate::harness::{Lab, each, mods, png};

fn planned(lab: &Lab, flags: &[&str]) -> Value {
    lab.json(&[&["pack", "--dry-run"], flags].concat(), 0)
}

#[test]
fn a_dry_run_draws_the_tree_and_writes_nothing() {
    let lab = Lab::with(&[
        "suite/cover.png",
        "suite/10 Horn/1.png",
        "suite/2 Flute/p10.png",
        "suite/2 Flute/p2.png",
        "suite/2 Flute/Solo/1.png",
    ]);
    lab.write("suite/notes.doc", "x").write("suite/Thumbs.db", "x").write("suite/._cover.png", "x");
    let expected = "\
suite: suite (5 pages, open, from suite)
├─ 1  cover.png
├─ Flute (3 pages)
│  ├─ 2  2 Flute/p2.png
│  ├─ 3  2 Flute/p10.png
│  └─ Solo (1 page)
│     └─ 4  2 Flute/Solo/1.png
├─ Horn (1 page)
│  └─ 5  10 Horn/1.png
└─ 1 attachment
   └─ notes.doc
Would be added to the store.

Would pack 1 object with 5 pages into packages. 1 warning, 2 system files skipped.
Access: 1 open. Withheld: nothing.
Objects in the store: 1 to be added.
";
    assert_eq!(lab.run(&["pack", "suite", "--dry-run"]).stdout, expected);
    assert!(!lab.path("packages").exists());
}

#[test]
fn the_master_is_chosen_by_role_folder_and_then_by_pixels() {
    let lab = Lab::with(&["book/Masters/a.png", "book/b.png", "book/Access/b.png"]);
    lab.write("book/Access/a.png", png(90, 90, 1))
        .write("book/b.tif.png", png(90, 90, 2))
        .write("book/alto/a.xml", "<alto/>");
    assert_eq!(
        each(&planned(&lab, &["book"])["objects"][0]["masters"], ""),
        ["Masters/a.png", "b.tif.png"]
    );
    lab.json(&["pack", "book"], 0);
    let names: Vec<String> =
        lab.files("packages/book/data").into_iter().map(|(name, _)| name).collect();
    let others = [
        "attachment/Access/a.png",
        "attachment/Access/b.png",
        "attachment/b.png",
        "service/a.tif",
        "text/alto/a.xml",
    ];
    assert!(others.iter().all(|other| names.iter().any(|name| name == other)), "{names:?}");
}

#[test]
fn copies_under_other_names_do_not_double_the_book() {
    let lab = Lab::with(&[
        "book/masters/m1.png",
        "book/masters/m2.png",
        "book/jpg/small1.png",
        "book/jpg/small2.png",
    ]);
    let result = planned(&lab, &["book"]);
    assert_eq!(result["objects"][0]["pages"], 2);
    assert!(each(&result["findings"], "/code").contains(&"copy-unmatched"));
}

#[test]
fn a_stray_target_does_not_fuse_a_shelf() {
    let lab = Lab::with(&["shelf/colour-target.png", "shelf/one/1.png", "shelf/two/1.png"]);
    let refused = lab.run(&["pack", "shelf"]);
    assert!(
        refused.status == 1
            && refused.stderr.contains("--layout")
            && !lab.path("packages").exists()
    );
    assert_eq!(
        each(&planned(&lab, &["shelf", "--layout", "collection"])["objects"], "/id"),
        ["colour-target", "one", "two"]
    );
    assert_eq!(
        each(&planned(&lab, &["shelf", "--layout", "object"])["objects"][0]["parts"], "/title"),
        ["one", "two"]
    );
    lab.write("shelf/recto.toml", "logo = 'colour-target.png'");
    assert_eq!(each(&planned(&lab, &["shelf"])["objects"], "/id"), ["one", "two"]);
}

#[test]
fn loose_photographs_are_objects_with_their_copies() {
    let lab = Lab::with(&[
        "photos/masters/Café 1.png",
        "photos/access/Café 1.png",
        "photos/2.png",
        "photos/box/3.png",
    ]);
    assert_eq!(
        each(&planned(&lab, &["photos", "--layout", "each-file"])["objects"], "/id"),
        ["2", "Café-1", "3"]
    );
}

#[test]
fn two_objects_with_one_id_are_both_refused_until_the_path_is_used() {
    let lab = Lab::with(&["scans/a/Book/1.png", "scans/b/book/1.png", "scans/c/1.png"]);
    let result = lab.json(&["pack", "scans"], 1);
    assert_eq!(each(&result["objects"], "/status"), ["failed", "failed", "packed"]);
    assert!(each(&result["findings"], "/fix").iter().any(|fix| fix.contains("id_from")));
    lab.write("scans/recto.toml", "id_from = 'path'\nid_prefix = 'x_'");
    assert_eq!(each(&planned(&lab, &["scans"])["objects"], "/id"), ["x_a-Book", "x_b-book", "x_c"]);
    assert_eq!(each(&planned(&lab, &["scans/b/book"])["objects"], "/id"), ["x_b-book"]);
}

#[test]
fn a_supplied_constituent_describes_the_folder_of_its_name() {
    let lab = Lab::with(&["suite/1 Flute/1.png", "suite/2 Horn/1.png"]);
    lab.write("suite/mods.xml", mods("<relatedItem type='constituent' ID='h'><titleInfo><partName>horn</partName></titleInfo></relatedItem>"));
    lab.write("suite/1 Flute/mods.xml", mods("<titleInfo><title>Flauto</title></titleInfo>"));
    let parts = &planned(&lab, &["suite"])["objects"][0]["parts"];
    assert_eq!(
        (each(parts, "/title"), each(parts, "/id")),
        (vec!["Flauto", "horn"], vec!["part-1-Flute", "h"])
    );
}

#[test]
fn a_store_inside_its_source_is_not_packed() {
    let lab = Lab::with(&["scans/book/1.png"]);
    lab.json(&["pack", "scans", "--out", "scans/packages"], 0);
    assert_eq!(
        each(&lab.json(&["pack", "scans", "--out", "scans/packages"], 0)["objects"], "/status"),
        ["unchanged"]
    );
}

#[test]
fn the_exit_status_tells_bad_input_from_a_command_that_cannot_run() {
    let lab = Lab::with(&["book/1.png"]);
    lab.write("empty/notes.txt", "x").write("book/recto.toml", "id_prefx = 'a'");
    let statuses =
        [&["pack", "nowhere"][..], &["serve", "nowhere"], &["pack", "empty"], &["pack", "book"]]
            .map(|command| lab.run(command).status);
    assert_eq!(statuses, [2, 2, 1, 1]);
    assert!(lab.run(&["pack", "book"]).stderr.contains("Did you mean \"id_prefix\"?"));
}
