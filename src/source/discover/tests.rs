//! Tests of discovery, on temporary folders. No master is opened, so the files can be empty.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use tempfile::TempDir;

use super::{DiscoverOptions, Discovery, Watcher, discover};
use crate::cancel::{Cancel, Cancelled};
use crate::describe::mods;
use crate::finding::{Code, Finding};
use crate::object::{Level, WithheldBy};
use crate::settings::Layout;
use crate::source::draft::Draft;
use crate::source::names::Role;

/// A temporary folder that holds the sources of one test.
struct Scans(TempDir);

impl Scans {
    /// Makes the folder, with an empty file at each of `paths`.
    fn with_files(paths: &[&str]) -> Self {
        // The usual prefix starts with a dot, which would make it a folder of thumbnails.
        let scans = Self(TempDir::with_prefix("recto-test-").unwrap());

        for path in paths {
            scans.write(path, "");
        }
        scans
    }

    fn path(&self, relative: &str) -> PathBuf {
        self.0.path().join(relative)
    }

    fn write(&self, relative: &str, text: &str) {
        let path = self.path(relative);

        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn discover(&self, source: &str) -> Discovery {
        self.discover_with(source, DiscoverOptions::default())
    }

    fn discover_with(&self, source: &str, options: DiscoverOptions) -> Discovery {
        let watcher = Watcher { cancel: &Cancel::default(), on_folder: &|_| {} };

        discover(&[self.path(source)], options, watcher).unwrap()
    }
}

fn names(found: &Discovery) -> Vec<&str> {
    found.drafts().map(|draft| draft.name.as_str()).collect()
}

fn only_draft(found: &Discovery) -> &Draft {
    assert_eq!(found.candidates.len(), 1, "{:?}", found.findings);
    found.drafts().next().unwrap()
}

fn file_paths(draft: &Draft) -> Vec<&str> {
    draft.content.files.iter().map(|file| file.relative.as_str()).collect()
}

fn codes(findings: &[Finding]) -> Vec<Code> {
    findings.iter().map(|finding| finding.code).collect()
}

#[test]
fn a_folder_of_masters_is_one_object_with_its_pages_in_natural_order() {
    let scans = Scans::with_files(&["diary/p10.tif", "diary/p2.tif", "diary/p1.tif"]);

    let found = scans.discover("diary");

    let diary = only_draft(&found);
    assert_eq!(diary.name, "diary");
    assert_eq!(file_paths(diary), ["p1.tif", "p2.tif", "p10.tif"]);
    assert_eq!(codes(&diary.findings), [Code::NoDescription]);
}

#[test]
fn scans_beside_a_contents_sheet_that_cannot_be_read_are_not_published() {
    let scans = Scans::with_files(&["box/book/1.tif", "box/book/2.tif"]);
    scans.write("box/metadata.csv", "File,Title\nbook/1.tif,Front\nbook/2.tif,Back\n");
    scans.write("box/book/contents.xlsx", "PK\x03\x04 and then nothing that a workbook has");

    let found = scans.discover("box");

    let described = found.drafts().filter(|draft| draft.is_described);
    let levels: Vec<Level> = described.map(|draft| draft.access.level).collect();
    assert_eq!(levels, [Level::Private, Level::Private]);
}

#[test]
fn a_folder_of_folders_is_a_collection_of_objects() {
    let scans = Scans::with_files(&["maps/asia/china/1.tif", "maps/world/1.tif"]);

    let found = scans.discover("maps");

    let collection_ids: Vec<Vec<&str>> = found
        .drafts()
        .map(|draft| {
            draft.description.collections.iter().map(|collection| &*collection.id).collect()
        })
        .collect();
    assert_eq!(names(&found), ["china", "world"]);
    assert_eq!(collection_ids, [vec!["maps", "maps.asia"], vec!["maps"]]);
}

#[test]
fn the_each_file_layout_makes_an_object_of_each_master_with_its_variants() {
    let scans = Scans::with_files(&["photos/barn.tif", "photos/mill.tif", "photos/jpg/barn.jpg"]);
    let options = DiscoverOptions { layout: Some(Layout::EachFile), ..DiscoverOptions::default() };

    let found = scans.discover_with("photos", options);

    let files: Vec<Vec<&str>> = found.drafts().map(file_paths).collect();
    assert_eq!(names(&found), ["barn", "mill"]);
    assert_eq!(files, [vec!["barn.tif", "jpg/barn.jpg"], vec!["mill.tif"]]);
}

#[test]
fn a_stray_master_beside_folders_of_masters_is_an_error_and_no_guess() {
    let scans = Scans::with_files(&["box/target.tif", "box/diary/1.tif", "box/ledger/1.tif"]);

    let found = scans.discover("box");

    assert_eq!(found.candidates.len(), 0);
    assert_eq!(codes(&found.findings), [Code::LayoutAmbiguous]);
}

#[test]
fn numbered_subfolders_are_parts_that_follow_the_objects_own_pages() {
    let scans =
        Scans::with_files(&["march/02 Oboe/1.tif", "march/01 Flute/1.tif", "march/cover.tif"]);

    let found = scans.discover("march");

    let march = only_draft(&found);
    let parts: Vec<_> =
        march.content.parts.iter().map(|part| (&*part.title, part.files.clone())).collect();
    assert_eq!(file_paths(march), ["cover.tif", "01 Flute/1.tif", "02 Oboe/1.tif"]);
    assert_eq!(parts, [("Flute", vec![1]), ("Oboe", vec![2])]);
}

#[test]
fn the_variants_and_the_text_of_a_page_share_its_key() {
    let scans = Scans::with_files(&["diary/tiff/p1.tif", "diary/jpg/p1.jpg", "diary/ocr/p1.txt"]);

    let found = scans.discover("diary");

    let files = &only_draft(&found).content.files;
    let keys_and_roles: Vec<_> = files.iter().map(|file| (&*file.key, file.role)).collect();
    assert_eq!(
        keys_and_roles,
        [("p1", Role::Derivative), ("p1", Role::Text), ("p1", Role::Master)]
    );
}

#[test]
fn an_access_copy_and_captions_get_the_key_of_their_recording() {
    let scans = Scans::with_files(&[
        "talk/tape_master.wav",
        "talk/tape_access.mp3",
        "talk/tape_access.en.vtt",
    ]);

    let found = scans.discover("talk");

    let files = &only_draft(&found).content.files;
    let keys: Vec<&str> = files.iter().map(|file| &*file.key).collect();
    assert_eq!(keys, ["tape_master"; 3]);
}

#[test]
fn each_row_of_a_sheet_is_an_object_and_a_file_without_a_row_gets_a_warning() {
    let scans = Scans::with_files(&["photos/barn.tif", "photos/mill.tif", "photos/well.tif"]);
    scans.write("photos/metadata.csv", "Title,File\nThe mill,mill.tif\nThe barn,barn.tif\n");

    let found = scans.discover("photos");

    let drafts: Vec<&Draft> = found.drafts().collect();
    let titles: Vec<String> =
        drafts.iter().map(|draft| mods::title(&draft.description.record)).collect();
    assert_eq!(names(&found), ["mill", "barn", "well"]);
    assert_eq!(titles, ["The mill", "The barn", "well"]);
    assert_eq!(codes(&drafts[2].findings), [Code::FileWithoutRow]);
}

#[test]
fn a_sheet_above_the_source_describes_it_and_adds_no_other_object() {
    let scans = Scans::with_files(&["box/diary/1.tif", "box/ledger/1.tif"]);
    scans.write(
        "box/metadata.csv",
        "Title,File,Access\nA diary,diary,private\nA ledger,ledger,open\n",
    );

    let found = scans.discover("box/diary");

    let diary = only_draft(&found);
    assert_eq!(mods::title(&diary.description.record), "A diary");
    assert_eq!(diary.access.level, Level::Private);
    assert_eq!(codes(&found.findings), [Code::RowUsed]);
}

#[test]
fn settings_come_from_the_folders_above_and_the_nearest_wins() {
    let scans = Scans::with_files(&["box/diary/1.tif", "box/diary/1_target.tif"]);
    scans.write("recto.toml", "id_prefix = 'ms-'\naccess = 'private'\nwithhold = '*_target'");
    scans.write("box/recto.toml", "access = 'view-only'");

    let found = scans.discover("box/diary");

    let diary = only_draft(&found);
    let withheld: Vec<_> = diary.content.files.iter().map(|file| file.withheld).collect();
    assert_eq!(diary.name, "ms-diary");
    assert_eq!(diary.access.level, Level::ViewOnly);
    assert_eq!(withheld, [None, Some(WithheldBy::Setting)]);
}

#[test]
fn litter_is_counted_and_left_out() {
    let scans = Scans::with_files(&[
        "diary/1.tif",
        "diary/._1.tif",
        "diary/Thumbs.db",
        "diary/__MACOSX/2.tif",
    ]);

    let found = scans.discover("diary");

    assert_eq!(file_paths(only_draft(&found)), ["1.tif"]);
    assert_eq!(found.litter, 3);
}

#[test]
fn a_supplied_checksum_goes_to_its_file_and_one_for_no_file_gets_a_warning() {
    let digest = "d41d8cd98f00b204e9800998ecf8427e";
    let scans = Scans::with_files(&["diary/1.tif"]);
    scans.write("diary/checksums.md5", &format!("{digest}  D:\\scans\\1.TIF\n{digest}  2.tif\n"));

    let found = scans.discover("diary");

    let diary = only_draft(&found);
    let expected = &diary.content.expected_checksums[&scans.path("diary/1.tif")];
    assert_eq!(expected.len(), 1);
    assert_eq!((&*expected[0].digest, expected[0].location.row), (digest, Some(1)));
    assert_eq!(codes(&diary.findings), [Code::NoDescription, Code::FileMissing]);
}

#[test]
fn the_watcher_is_told_of_each_folder_that_is_listed() {
    let scans = Scans::with_files(&["maps/asia/china/1.tif", "maps/world/1.tif", "maps/.git/HEAD"]);
    let source = scans.path("maps");
    let listed = Mutex::new(BTreeSet::new());
    let on_folder = |folder: &Path| {
        if folder.starts_with(&source) {
            listed.lock().unwrap().insert(folder.to_owned());
        }
    };
    let watcher = Watcher { cancel: &Cancel::default(), on_folder: &on_folder };

    discover(std::slice::from_ref(&source), DiscoverOptions::default(), watcher).unwrap();

    let expected =
        ["maps", "maps/asia", "maps/asia/china", "maps/world"].map(|path| scans.path(path));
    assert_eq!(listed.into_inner().unwrap(), BTreeSet::from(expected));
}

#[test]
fn a_discovery_that_is_cancelled_beforehand_lists_nothing() {
    let scans = Scans::with_files(&["diary/1.tif"]);
    let cancel = Cancel::default();
    cancel.request();
    let watcher =
        Watcher { cancel: &cancel, on_folder: &|folder| panic!("{} was listed", folder.display()) };

    for source in ["diary", "diary/1.tif", "not there"] {
        let outcome = discover(&[scans.path(source)], DiscoverOptions::default(), watcher);

        assert_eq!(outcome.err(), Some(Cancelled), "{source}");
    }
}

#[test]
fn a_cancel_at_any_folder_ends_the_listing_there_and_gives_no_partial_result() {
    let scans = Scans::with_files(&["box/diary/1.tif", "box/ledger/1.tif", "atlas/1.tif"]);
    scans.write("box/metadata.csv", "Title,File\nA diary,diary\nA ledger,ledger\n");
    // An empty folder has no entry after which the listing could notice the cancel.
    fs::create_dir(scans.path("empty")).unwrap();
    let sources = ["atlas", "box/diary", "empty"].map(|source| scans.path(source));

    for last_folder in ["atlas", "box", "box/diary", "box/ledger", "empty"] {
        let cancel = Cancel::default();
        let on_folder = |folder: &Path| {
            assert!(!cancel.is_requested(), "{} was listed after the cancel", folder.display());
            if folder == scans.path(last_folder) {
                cancel.request();
            }
        };

        let watcher = Watcher { cancel: &cancel, on_folder: &on_folder };
        let outcome = discover(&sources, DiscoverOptions::default(), watcher);

        assert_eq!(outcome.err(), Some(Cancelled), "{last_folder}");
    }
}
