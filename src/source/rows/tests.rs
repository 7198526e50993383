//! Tests of how rows find their files and each other, in temporary folders.

use std::fs;

use super::relation::{self, Relation};
use super::*;
use crate::describe::mods;
use crate::source::draft::DraftPart;
use crate::source::files::Purpose;

/// A temporary folder with one sheet and some empty files.
struct Source {
    /// Keeps the folder on disk until the test ends.
    _root: tempfile::TempDir,
    folder: Folder,
}

impl Source {
    /// Writes `sheet` as `metadata.csv`, and an empty file at each of `paths`.
    fn new(sheet: &str, paths: &[&str]) -> Self {
        let root = test_folder::with_empty_files(paths);
        fs::write(root.path().join("metadata.csv"), sheet).unwrap();

        let folder = test_folder::list(root.path());
        Self { _root: root, folder }
    }

    fn sheet(&self) -> Description {
        let path = self.folder.path.join("metadata.csv");

        DescriptionReader::default().read(&path, true).unwrap().unwrap()
    }

    fn describe(&self) -> RowMatches {
        match_rows(&self.folder, vec![self.sheet()], &DescriptionReader::default(), None)
    }
}

/// Returns each draft's title and the paths of its files, as in "Letter: 1.tif 2.tif".
fn objects(described: &RowMatches) -> Vec<String> {
    let mut lines = Vec::new();

    for draft in &described.drafts {
        let paths: Vec<&str> = draft.content.files.iter().map(|file| &*file.relative).collect();
        lines.push(format!("{}: {}", mods::title(&draft.description.record), paths.join(" ")));
    }
    lines
}

/// Returns each part's title and the indexes of its files.
fn parts(parts: &[DraftPart]) -> Vec<(String, Vec<usize>)> {
    parts
        .iter()
        .map(|part| (mods::title(part.record.as_ref().unwrap()), part.files.clone()))
        .collect()
}

/// Returns the path of each withheld file of a draft, with the reason.
fn withheld(draft: &RawDraft) -> Vec<(&str, WithheldBy)> {
    draft.content.files.iter().filter_map(|file| Some((&*file.relative, file.withheld?))).collect()
}

/// Returns the messages of the findings that have a code.
fn messages(findings: &[Finding], code: Code) -> Vec<&str> {
    findings
        .iter()
        .filter(|finding| finding.code == code)
        .map(|finding| &*finding.message)
        .collect()
}

#[test]
fn a_row_finds_its_files_by_its_file_cell_or_else_by_its_identifier() {
    let sheet = "Title,Identifier,File\nLetter,ms1,letter.tif\nDiary,ms2,\nMap,MS 3/a,\n";
    let paths = ["letter.tif", "ms1.tif", "ms2/1.tif", "ms2/2.tif", "ms-3-a.tif"];
    let source = Source::new(sheet, &paths);
    let described = source.describe();

    assert_eq!(
        objects(&described),
        ["Letter: letter.tif", "Diary: 1.tif 2.tif", "Map: ms-3-a.tif"]
    );
    assert_eq!(described.drafts[1].source, source.folder.path.join("ms2"));
    assert!(!described.claimed.contains(&source.folder.path.join("ms1.tif")));
}

#[test]
fn a_name_that_two_files_have_is_an_error_and_claims_both() {
    let source = Source::new("Title,File\nLetter,1.tif\n", &["a/1.tif", "b/1.tif"]);
    let described = source.describe();

    assert_eq!(described.drafts.len(), 0);
    assert_eq!(
        messages(&described.findings, Code::FileAmbiguous),
        ["The row could mean a/1.tif or b/1.tif."]
    );
    assert_eq!(
        described.ambiguous,
        ["a/1.tif", "b/1.tif"].map(|path| source.folder.path.join(path))
    );
}

#[test]
fn a_path_does_not_take_the_file_that_another_row_names_more_exactly() {
    let sheet = "Title,File\nHere,a/1.tif\nGone,b/1.tif\n";
    let described = Source::new(sheet, &["a/1.tif"]).describe();

    assert_eq!(objects(&described), ["Here: 1.tif"]);
    assert_eq!(
        messages(&described.findings, Code::RowWithoutFile),
        ["No file or folder is called \"b/1.tif\"."]
    );
    assert_eq!(described.absent.len(), 1);
    assert_eq!(described.absent[0].paths, ["b/1.tif"]);
}

#[test]
fn rows_with_a_parent_are_its_parts_in_the_order_that_they_state() {
    let sheet = "Title,Identifier,Parent,Order,File\n\
                 Album,album,,,\n\
                 Second,p2,album,2,a.tif\n\
                 First,p1,album,1,b.tif\n";
    let described = Source::new(sheet, &["a.tif", "b.tif"]).describe();

    assert_eq!(objects(&described), ["Album: b.tif a.tif"]);
    assert_eq!(
        parts(&described.drafts[0].content.parts),
        [("First".to_owned(), vec![0]), ("Second".to_owned(), vec![1])]
    );
}

#[test]
fn a_row_whose_file_lies_in_the_folder_of_another_row_is_its_part() {
    let sheet = "Title,File\nPlate,book/2.tif\nBook,book\n";
    let described = Source::new(sheet, &["book/1.tif", "book/2.tif"]).describe();

    assert_eq!(objects(&described), ["Book: 1.tif 2.tif"]);
    assert_eq!(parts(&described.drafts[0].content.parts), [("Plate".to_owned(), vec![1])]);
}

#[test]
fn an_object_is_in_the_collection_of_its_parent_row_and_inherits_its_limits() {
    let sheet = "Title,Identifier,Parent,Model,Hide,File\n\
                 Papers,papers,,Collection,yes,\n\
                 Letter,ms1,papers,,,letter.tif\n";
    let described = Source::new(sheet, &["letter.tif"]).describe();
    let description = &described.drafts[0].description;
    let papers = Collection { id: "papers".into(), title: "Papers".into(), parent: None };

    assert_eq!(objects(&described), ["Letter: letter.tif"]);
    assert_eq!(description.collections, [papers]);
    assert_eq!(
        access::from_record(&description.record, Level::Open).unwrap().level,
        Level::Private
    );
}

#[test]
fn a_hidden_part_withholds_its_file_and_leaves_its_object_open() {
    let sheet = "Title,Identifier,Parent,Hide,File\n\
                 Album,album,,,\n\
                 Shown,p1,album,,1.tif\n\
                 Hidden,p2,album,yes,2.tif\n";
    let described = Source::new(sheet, &["1.tif", "2.tif"]).describe();
    let draft = &described.drafts[0];

    assert_eq!(withheld(draft), [("2.tif", WithheldBy::Mark)]);
    assert_eq!(access::from_record(&draft.description.record, Level::Open), Ok(Access::default()));
}

#[test]
fn a_staff_note_withholds_the_file_that_it_names_and_remembers_an_absent_one() {
    let sheet = "Title,File,Staff note\nTalk,talk.tif,See donor.pdf\nWalk,walk.tif,lost.pdf\n";
    let described = Source::new(sheet, &["talk.tif", "walk.tif", "donor.pdf"]).describe();
    let talk = &described.drafts[0];

    assert_eq!(objects(&described), ["Talk: talk.tif donor.pdf", "Walk: walk.tif"]);
    assert_eq!(withheld(talk), [("donor.pdf", WithheldBy::Cell)]);
    assert_eq!(talk.content.files[1].purpose, Purpose::Attachment);
    assert_eq!(described.drafts[1].withheld_names, [("lost.pdf".to_owned(), WithheldBy::Cell)]);
}

#[test]
fn a_staff_note_that_only_repeats_the_file_of_its_row_withholds_nothing() {
    let sheet = "Title,File,Staff note\nTalk,talk.tif,Rescanned talk.tif in May\n";
    let described = Source::new(sheet, &["talk.tif"]).describe();

    assert_eq!(objects(&described), ["Talk: talk.tif"]);
    assert_eq!(withheld(&described.drafts[0]), []);
}

#[test]
fn a_commented_row_closes_its_file_unless_a_live_row_has_that_file() {
    let sheet = "File,Title\n#a.tif,Old title\na.tif,New title\n#b.tif,Not yet\n";
    let described = Source::new(sheet, &["a.tif", "b.tif"]).describe();
    let is_limited: Vec<bool> =
        described.drafts.iter().map(|draft| limits_access(&draft.description.record)).collect();

    assert_eq!(objects(&described), ["New title: a.tif", "Not yet: b.tif"]);
    assert_eq!(is_limited, [false, true]);
}

#[test]
fn a_common_name_in_a_subfolder_only_makes_it_possible_that_a_sheet_is_about_it() {
    let source = Source::new("Title,File,Hide\nPage,1.tif,yes\n", &["book/1.tif"]);

    assert_eq!(
        relation::between(&source.sheet(), &source.folder),
        Relation {
            is_sure: false,
            is_possible: true,
            may_hold_back: true,
            rows_with_file: 1,
            rows_by_identifier: 0
        }
    );
}

#[test]
fn a_distinctive_identifier_makes_it_sure_that_a_sheet_is_about_a_file() {
    let source = Source::new("Title,Identifier\nLetter,smith12\n", &["box/smith12.tif"]);

    assert_eq!(
        relation::between(&source.sheet(), &source.folder),
        Relation {
            is_sure: true,
            is_possible: true,
            may_hold_back: false,
            rows_with_file: 0,
            rows_by_identifier: 1
        }
    );
}
