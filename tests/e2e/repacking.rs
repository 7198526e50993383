//! Packing again, and packing beside other runs.

use std::fs;
use std::process::Stdio;

use crate::harness::{Lab, assert_has, each, png};

fn statuses(lab: &Lab, arguments: &[&str], status: i32) -> String {
    each(&lab.json(arguments, status)["objects"], "/status").join(" ")
}

#[test]
fn a_corrected_sheet_touches_no_pixel_and_no_other_object() {
    let lab = Lab::with(&["s/a/1.png", "s/b/1.png"]);
    lab.write("s/list.csv", "Folder,Title\na,A\nb,B\n").ok(&["pack", "s"]);
    let times = || {
        ["a/data/master/1.png", "a/data/service/1.tif", "b/data/mets.xml"]
            .map(|path| lab.path("packages").join(path).metadata().unwrap().modified().unwrap())
    };
    let before = times();
    assert_eq!(statuses(&lab, &["pack", "s"], 0), "unchanged unchanged");
    lab.write("s/list.csv", "Folder,Title\na,Better\nb,B\n");
    assert_eq!(statuses(&lab, &["pack", "s"], 0), "updated unchanged");
    fs::remove_dir_all(lab.path("packages/.recto/seen")).unwrap();
    assert_eq!(
        (statuses(&lab, &["pack", "s"], 0).as_str(), times()),
        ("unchanged unchanged", before)
    );
    assert_has(&lab.text("packages/a/data/mets.xml"), &["Better", "metadata modification"]);
    lab.ok(&["verify"]);
}

#[test]
fn a_master_that_changed_under_its_old_time_is_noticed() {
    let lab = Lab::with(&["a/1.png", "a/2.png"]);
    let mut bytes = [png(12, 16, 1), vec![1]].concat();
    lab.write("a/2.png", &bytes).ok(&["pack", "a"]);
    let time = lab.path("a/2.png").metadata().unwrap().modified().unwrap();
    *bytes.last_mut().unwrap() = 2;
    lab.write("a/2.png", bytes);
    fs::File::options().write(true).open(lab.path("a/2.png")).unwrap().set_modified(time).unwrap();
    assert!(each(&lab.json(&["pack", "a"], 1)["findings"], "/code").contains(&"masters-differ"));
    assert_eq!(statuses(&lab, &["pack", "a", "--replace"], 0), "updated");
    assert_has(&lab.text("packages/a/data/mets.xml"), &["Removed or replaced master/2.png"]);
}

#[test]
fn shards_part_a_batch_and_packers_on_one_store_do_no_harm() {
    let scans: Vec<String> = (0..24).map(|number| format!("s/o{number}/1.png")).collect();
    let lab = Lab::with(&scans.iter().map(String::as_str).collect::<Vec<_>>());
    let shares = ["1/3", "2/3", "3/3"].map(|shard| {
        lab.json(&["pack", "s", "--dry-run", "--shard", shard], 0)["summary"]["planned"]
            .as_u64()
            .unwrap()
    });
    assert!(shares.iter().sum::<u64>() == 24 && !shares.contains(&0));
    let runs = ["1/1", "1/1", "1/2", "2/2"].map(|shard| {
        lab.command(&["pack", "s", "--shard", shard])
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    });
    assert!(runs.map(|mut run| run.wait().unwrap().success()).iter().all(|done| *done));
    assert_eq!(lab.json(&["verify"], 0)["summary"]["packages"], 24);
    assert_eq!(lab.json(&["pack", "s"], 0)["summary"]["unchanged"], 24);
}

#[test]
fn a_store_inside_a_source_is_not_packed_into_itself() {
    let lab = Lab::with(&["s/a/1.png"]);
    assert_eq!(statuses(&lab, &["pack", "s", "--out", "s/done"], 0), "packed");
    assert_eq!(statuses(&lab, &["pack", "s", "--out", "s/done"], 0), "unchanged");
    assert_eq!(lab.run(&["pack", "s", "--out", "s"]).status, 2);
}

#[cfg(unix)]
#[test]
fn a_link_out_of_the_source_is_never_followed_in_silence() {
    let lab = Lab::with(&["a/1.png", "elsewhere/2.png"]);
    std::os::unix::fs::symlink(lab.path("elsewhere/2.png"), lab.path("a/2.png")).unwrap();
    lab.write("a/list.csv", "File,Title\n2.png,Two\n");
    for source in ["a", "a/list.csv"] {
        assert_has(&lab.run(&["pack", source]).stderr, &["link-outside"]);
    }
}

#[test]
fn what_is_packed_from_further_down_stays_in_its_collections() {
    let lab = Lab::with(&["s/cards/a.png", "s/cards/book/1.png", "s/shelf/b/1.png"]);
    lab.write("s/cards/list.csv", "File,Title\na,A\nbook,Book\n")
        .write("s/cards/recto.toml", "collection = 'Post cards'");
    let alone = lab.json(&["pack", "s/cards/a.png", "--dry-run"], 0);
    assert_eq!(alone["objects"][0]["collections"], serde_json::json!([]));
    let whole = lab.json(&["pack", "s"], 0);
    for source in ["s/cards", "s/cards/a.png", "s/cards/book", "s/cards/list.csv", "s/shelf/b"] {
        let summary = &lab.json(&["pack", source], 0)["summary"];
        assert_eq!((&summary["updated"], &summary["packed"]), (&0.into(), &0.into()), "{source}");
    }
    let new = lab.write("s/shelf/c/1.png", png(9, 9, 9)).json(&["pack", "s/shelf/c"], 0);
    assert_eq!(new["objects"][0]["collections"], whole["objects"][2]["collections"]);
    assert_eq!(new["objects"][0]["collections"].as_array().unwrap().len(), 2);
}
