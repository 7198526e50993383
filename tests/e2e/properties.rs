//! Two promises, tried on generated trees, sheets and sequences of runs. The cases are seeded.

use std::collections::{BTreeSet, HashMap};

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

use crate::harness::{Lab, each, mods, png};

/// The scans that a tree may have. No two have the same name.
const SCANS: [&str; 9] = [
    "s/loose.png",
    "s/box1/card.png",
    "s/box1/diary/monday.png",
    "s/box1/diary/tuesday.png",
    "s/box1/diary/inserts/ticket.png",
    "s/box1/album/masters/beach.png",
    "s/box1/album/private/ward.png",
    "s/box2/letters/first.png",
    "s/box2/letters/release form.png",
];
const FOLDERS: [&str; 7] = [
    "s",
    "s/box1",
    "s/box2",
    "s/box1/diary",
    "s/box1/album",
    "s/box2/letters",
    "s/box1/diary/inserts",
];

/// `PROPTEST_CASES` asks for more cases than these.
fn seeded(cases: u32) -> Config {
    let cases =
        if std::env::var_os("PROPTEST_CASES").is_some() { Config::default().cases } else { cases };

    Config {
        cases,
        rng_seed: RngSeed::Fixed(1913),
        failure_persistence: None,
        max_shrink_iters: 60,
        ..Config::default()
    }
}

/// A file that describes or limits what is in its folder.
#[derive(Clone, Debug)]
enum Description {
    Sheet { name: &'static str, rows: Vec<Row>, is_damaged: bool },
    Record { is_private: bool },
    Settings(&'static str),
}

#[derive(Clone, Debug)]
struct Row {
    /// Picks one of the files and folders below the sheet.
    target: prop::sample::Index,
    /// Whether the target is named by its path, and not by its name alone.
    has_path: bool,
    has_slip: bool,
    /// The cells under `Access`, `Embargo`, `Hide` and `Release form`.
    limits: &'static str,
}

fn row() -> impl Strategy<Value = Row> {
    let limits = select(
        &[",,,", ",,,", "private,,,", "view-only,,,", ",2199-01-01,,", ",,yes,", ",,,tuesday.png"]
            [..],
    );

    (any::<prop::sample::Index>(), any::<bool>(), prop::bool::weighted(0.1), limits)
        .prop_map(|(target, has_path, has_slip, limits)| Row { target, has_path, has_slip, limits })
}

fn description() -> impl Strategy<Value = Description> {
    let name = select(&["list.csv", "metadata.csv", "metadata/items.csv"][..]);
    let sheet = (name, prop::collection::vec(row(), 1..4), prop::bool::weighted(0.1));

    prop_oneof![
        4 => sheet.prop_map(|(name, rows, is_damaged)| Description::Sheet { name, rows, is_damaged }),
        1 => any::<bool>().prop_map(|is_private| Description::Record { is_private }),
        1 => select(&["access = 'private'", "access = 'view-only'", "withhold = ['t*']"][..]).prop_map(Description::Settings),
    ]
}

fn write_description(lab: &Lab, folder: &str, description: &Description) {
    let (name, text) = match description {
        Description::Settings(text) => ("recto.toml", (*text).to_owned()),
        Description::Record { is_private } => {
            let level = if *is_private { "private" } else { "open" };
            let access =
                format!("<accessCondition type='restriction on access'>{level}</accessCondition>");
            (
                "mods.xml",
                mods(&format!("<titleInfo><title>Record of {folder}</title></titleInfo>{access}")),
            )
        }
        Description::Sheet { name, rows, is_damaged } => {
            let below = SCANS
                .iter()
                .chain(&FOLDERS)
                .filter_map(|path| path.strip_prefix(&format!("{folder}/")));
            let below: Vec<&str> = below.collect();
            let mut lines = vec!["File,Title,Access,Embargo,Hide,Release form".to_owned()];

            for row in rows {
                let path = *row.target.get(&below);
                let named = if row.has_path { path } else { path.rsplit('/').next().unwrap() };
                let named = if row.has_slip {
                    format!("{}x", named.trim_end_matches(".png"))
                } else {
                    named.to_owned()
                };
                let quote = if *is_damaged { "\"" } else { "" };
                lines.push(format!("{named},{quote}Row for {path},{}", row.limits));
            }
            (*name, lines.join("\n"))
        }
    };

    lab.write(&format!("{folder}/{name}"), text);
}

/// How much of a scan the public gets.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Openness {
    Nothing,
    ViewOnly,
    Open,
}

/// By its name, each scan that a result packs and shows, with its object.
fn shown_scans(result: &Value) -> HashMap<&str, &Value> {
    let objects = result["objects"].as_array().unwrap().iter();
    let packed = objects.filter(|object| object["status"] != "failed");

    packed
        .flat_map(|object| {
            each(&object["masters"], "")
                .into_iter()
                .map(move |path| (path.rsplit('/').next().unwrap(), object))
        })
        .collect()
}

fn openness(object: Option<&Value>) -> Openness {
    match object
        .filter(|object| object["embargo"].is_null())
        .and_then(|object| object["access"].as_str())
    {
        Some("open") => Openness::Open,
        Some("view-only") => Openness::ViewOnly,
        _ => Openness::Nothing,
    }
}

/// Whether the whole stops at a folder that could be one object or many. That says nothing about
/// who may see the scans in it.
fn is_under_doubt_of_layout(whole: &Value, scan: &str) -> bool {
    let findings = whole["findings"].as_array().unwrap().iter();
    let mut doubts = findings.filter(|finding| finding["code"] == "layout-ambiguous");

    doubts.any(|finding| scan.starts_with(&finding["file"].as_str().unwrap().replace('\\', "/")))
}

/// Whether only the folder rule makes the scan part of an object, whose folder lies far above it.
/// Such a folder cannot be told from any other that has a stray picture in it.
fn is_far_below_undescribed(object: &Value, scan: &str) -> bool {
    let folder = object["source"].as_str().unwrap().replace('\\', "/");
    let is_undescribed = folder.ends_with(object["title"].as_str().unwrap());

    is_undescribed && scan.strip_prefix(&folder).is_some_and(|rest| rest.matches('/').count() > 3)
}

fn dry_run(lab: &Lab, source: &str) -> Value {
    serde_json::from_str(&lab.run(&["pack", source, "--dry-run", "--json"]).stdout).unwrap()
}

/// What staff may do to the source between two runs.
#[derive(Clone, Debug)]
enum Step {
    Write(&'static str),
    Remove(&'static str),
    Rename(&'static str, &'static str),
    Describe(&'static str),
}

const FILES: [&str; 9] = [
    "s/a/1.png",
    "s/a/2.png",
    "s/a/1.txt",
    "s/a/1.cr2",
    "s/a/notes.doc",
    "s/a/private/form.png",
    "s/a/jpg/1.png",
    "s/b/1.png",
    "s/b/notes.doc",
];

fn step() -> impl Strategy<Value = Step> {
    let file = || select(&FILES[..]);
    let sheets = [
        "Folder,Title\na,One\nb,Two\n",
        "Folder,Title,Access,Staff note\na,Other,private,Fragile\n",
        "ID,File,Title\na,b/1.png,Swapped\n",
        "Folder,Title,Other file\na,One,2.png\n",
        "Name,Hours\n",
    ];

    prop_oneof![
        3 => file().prop_map(Step::Write),
        3 => file().prop_map(Step::Remove),
        1 => (file(), file()).prop_map(|(from, to)| Step::Rename(from, to)),
        2 => select(sheets.to_vec()).prop_map(Step::Describe),
    ]
}

/// `seed` makes what is written differ from all that was written before.
fn take_step(lab: &Lab, step: &Step, seed: u32) {
    match *step {
        Step::Write(file) if std::path::Path::new(file).extension().unwrap() == "png" => {
            _ = lab.write(file, png(8, 8, seed));
        }
        Step::Write(file) => _ = lab.write(file, format!("Text {seed}")),
        Step::Remove(file) => _ = std::fs::remove_file(lab.path(file)),
        Step::Rename(from, to) => _ = std::fs::rename(lab.path(from), lab.path(to)),
        Step::Describe(sheet) => _ = lab.write("s/list.csv", sheet),
    }
}

/// The bytes of every file in the packages but their derivatives and their bags' lists.
fn packed_files(lab: &Lab) -> BTreeSet<Vec<u8>> {
    let is_packed = |name: &str| {
        name.contains("/data/") && !name.contains("/data/service/") && !name.starts_with(".recto")
    };

    lab.files("packages")
        .into_iter()
        .filter(|(name, _)| is_packed(name))
        .map(|(_, bytes)| bytes)
        .collect()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn packing_a_subtree_is_never_more_open_than_packing_the_whole(
        scans in prop::sample::subsequence(&SCANS[..], 5..=SCANS.len()),
        descriptions in prop::collection::vec((select(&FOLDERS[..]), description()), 1..4),
        picks in prop::collection::vec(any::<prop::sample::Index>(), 4),
    ) {
        let lab = Lab::with(&scans);
        for (folder, description) in descriptions.iter().filter(|(folder, _)| lab.path(folder).exists()) {
            write_description(&lab, folder, description);
        }
        let whole = dry_run(&lab, "s");
        let in_whole = shown_scans(&whole);

        let folders = FOLDERS[1..].iter().filter(|folder| lab.path(folder).exists());
        let sources: Vec<&str> = folders.chain(&scans).copied().collect();
        for source in picks.iter().map(|pick| *pick.get(&sources)) {
            let part = dry_run(&lab, source);

            for (name, object) in shown_scans(&part) {
                let scan = scans.iter().find(|scan| scan.ends_with(name)).unwrap();
                let of_whole = in_whole.get(name).copied();
                if of_whole.is_none() && is_under_doubt_of_layout(&whole, scan) {
                    continue;
                }
                if of_whole.is_some_and(|object| is_far_below_undescribed(object, scan)) {
                    continue;
                }

                prop_assert!(openness(Some(object)) <= openness(of_whole), "{name} from {source}: {object}\nin the whole: {whole:#}");

                // What a row describes is the very same object.
                if let Some(of_whole) = of_whole.filter(|object| object["title"].as_str().unwrap().starts_with("Row for")) {
                    for key in ["id", "title", "access", "embargo", "withheld", "masters"] {
                        prop_assert_eq!(&object[key], &of_whole[key], "{} from {}", name, source);
                    }
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn no_sequence_of_runs_leaves_a_once_packed_file_nowhere_in_the_store(
        runs in prop::collection::vec(
            (prop::collection::vec(step(), 1..4), select(&["s", "s", "s/a", "s/b"][..]), any::<bool>()),
            3..6,
        ),
    ) {
        let lab = Lab::with(&[]);
        let mut seeds = 0..;
        for (file, seed) in FILES.into_iter().zip(&mut seeds) {
            take_step(&lab, &Step::Write(file), seed);
        }
        lab.ok(&["pack", "s"]);
        let mut once_packed = packed_files(&lab);

        for (steps, source, replaces) in &runs {
            for (step, seed) in steps.iter().zip(&mut seeds) {
                take_step(&lab, step, seed);
            }
            let flags: &[&str] = if *replaces { &["--replace"] } else { &[] };
            lab.run(&[&["pack", source], flags].concat());

            let in_store: BTreeSet<Vec<u8>> = lab.files("packages").into_iter().map(|(_, bytes)| bytes).collect();
            prop_assert!(once_packed.is_subset(&in_store), "after {steps:?}");
            once_packed.extend(packed_files(&lab));
        }
        lab.ok(&["verify"]);
    }
}
