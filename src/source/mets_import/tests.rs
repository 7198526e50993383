//! Tests of importing a folder that has another system's METS document.

use std::fs;

use super::*;
use crate::describe::values::access;
use crate::object::Level;
use crate::source::files::Purpose;
use crate::source::names::Role;
use crate::source::rows::test_folder;

/// Wraps sections in a `mets` element. The prefix `m` is for MODS, and `x` for `XLink`.
fn document(sections: &[&str]) -> String {
    format!(
        r#"<mets xmlns="http://www.loc.gov/METS/" xmlns:m="http://www.loc.gov/mods/v3"
                 xmlns:x="http://www.w3.org/1999/xlink" LABEL="Diary">{}</mets>"#,
        sections.concat()
    )
}

/// Returns a `fileSec` and a physical map with a page for each href. The pages are `p0`, `p1` and
/// so on.
fn pages(hrefs: &[&str]) -> String {
    let mut files = Vec::new();
    let mut divs = Vec::new();

    for (index, href) in hrefs.iter().enumerate() {
        files.push(format!(r#"<file ID="f{index}"><FLocat x:href="{href}"/></file>"#));
        divs.push(format!(r#"<div ID="p{index}" TYPE="page"><fptr FILEID="f{index}"/></div>"#));
    }

    format!(
        "<fileSec>{}</fileSec><structMap><div>{}</div></structMap>",
        files.concat(),
        divs.concat()
    )
}

/// Writes a temporary folder with `mets.xml` and an empty file at each of `paths`.
fn write_folder(mets: &str, paths: &[&str]) -> tempfile::TempDir {
    let root = test_folder::with_empty_files(paths);
    fs::write(root.path().join("mets.xml"), mets).unwrap();
    root
}

/// Makes a draft of all the files in a folder, and imports its METS document.
fn import_folder(root: &Path) -> RawDraft {
    let mut draft = RawDraft::default();
    draft.content.files = crate::source::files::in_page_order(&test_folder::list(root), &|_| true);

    assert!(import_into(&mut draft, &DescriptionReader::default()));
    draft
}

/// Imports a folder that has a METS document with these sections, and empty files at `paths`.
fn import_sections(sections: &[&str], paths: &[&str]) -> RawDraft {
    import_folder(write_folder(&document(sections), paths).path())
}

/// Returns the key of each leaf's page, or "none" for a leaf that is left out.
fn page_keys(draft: &RawDraft) -> Vec<&str> {
    let divs = &draft.content.struct_map.as_ref().unwrap().physical_divs;

    divs.iter().map(|div| div.as_ref().map_or("none", |div| &div.key)).collect()
}

/// Returns the messages of the draft's findings that have a code.
fn messages(draft: &RawDraft, code: Code) -> Vec<&str> {
    draft
        .findings
        .iter()
        .filter(|finding| finding.code == code)
        .map(|finding| &*finding.message)
        .collect()
}

#[test]
fn files_take_the_order_of_the_document_and_unlisted_variants_follow_their_pages() {
    let paths = ["a.jpg", "b.jpg", "masters/a.tif", "masters/b.tif"];
    let draft = import_sections(&[&pages(&["b.jpg", "a.jpg"])], &paths);
    let files: Vec<_> =
        draft.content.files.iter().map(|file| (&*file.relative, file.role)).collect();

    assert_eq!(
        files,
        [
            ("b.jpg", Role::Derivative),
            ("masters/b.tif", Role::Master),
            ("a.jpg", Role::Derivative),
            ("masters/a.tif", Role::Master),
            ("mets.xml", Role::Neutral),
        ]
    );
    assert_eq!(mods::title(&draft.description.record), "Diary");
}

#[test]
fn an_href_may_be_encoded_or_absolute_or_a_web_address() {
    let hrefs = [
        "e%20f.tif",
        "g+h.tif",
        r"D:\scans\d.tif",
        "https://example.org/iiif/book~c.jp2/full/max/0/default.jpg",
        "https://example.org/get?id=7&amp;file=b.tif",
    ];
    let paths = ["b.tif", "c.tif", "d.tif", "e f.tif", "g h.tif"];

    assert_eq!(
        page_keys(&import_sections(&[&pages(&hrefs)], &paths)),
        ["e f", "g h", "d", "c", "b"]
    );
}

#[test]
fn an_href_that_climbs_out_of_the_folder_is_an_error() {
    let draft = import_sections(&[&pages(&["a.tif", "../b.tif"])], &["a.tif"]);

    assert_eq!(
        messages(&draft, Code::HrefOutside),
        ["The href \"../b.tif\" leads out of the object's folder."]
    );
}

#[test]
fn a_page_without_a_file_is_left_out_and_a_scan_without_a_page_is_attached() {
    let draft = import_sections(&[&pages(&["a.tif", "lost.tif"])], &["a.tif", "extra.tif"]);
    let extra = &draft.content.files[1];

    assert_eq!(page_keys(&draft), ["a", "none"]);
    assert_eq!(
        messages(&draft, Code::FileMissing),
        [
            "No one file in the folder is \"lost.tif\", so its page or recording is left out: 1 in all."
        ]
    );
    assert_eq!((&*extra.relative, extra.purpose), ("extra.tif", Purpose::Attachment));
}

#[test]
fn scans_with_other_names_are_matched_by_order_only_if_there_is_one_for_each_page() {
    let sections = pages(&["x.tif", "y.tif"]);

    let matched = import_sections(&[&sections], &["1.tif", "2.tif"]);
    assert_eq!(page_keys(&matched), ["1", "2"]);

    let unmatched = import_sections(&[&sections], &["1.tif", "2.tif", "3.tif"]);
    assert!(unmatched.content.struct_map.is_none());
    assert_eq!(
        messages(&unmatched, Code::MetsUnmatched),
        ["No master in the folder has a name that the document gives to a page. \
          Its order, labels and parts are not used."]
    );
}

#[test]
fn pages_that_share_a_master_are_its_frames() {
    let draft =
        import_sections(&[&pages(&["all.tif", "one.tif", "all.tif"])], &["all.tif", "one.tif"]);
    let divs = draft.content.struct_map.unwrap().physical_divs;
    let frames: Vec<_> = divs.iter().flatten().map(|div| (&*div.key, div.frame)).collect();

    assert_eq!(frames, [("all", Some(0)), ("one", None), ("all", Some(1))]);
}

#[test]
fn a_checksum_is_expected_only_of_the_very_file_that_is_listed() {
    let md5 = "d41d8cd98f00b204e9800998ecf8427e";
    let files = format!(
        r#"<fileSec>
             <file ID="a" CHECKSUM="{md5}"><FLocat x:href="a.tif"/></file>
             <file ID="b" CHECKSUM="{md5}"><FLocat x:href="b.jpg"/></file>
             <file ID="small" CHECKSUM="{md5}"><FLocat x:href="https://example.org/s/c.tif"/></file>
             <file ID="large" CHECKSUM="{md5}"><FLocat x:href="https://example.org/l/c.tif"/></file>
           </fileSec>"#
    );
    let root = write_folder(&document(&[&files]), &["a.tif", "b.tif", "c.tif"]);
    let draft = import_folder(root.path());
    let expected = &draft.content.expected_checksums;

    assert_eq!(expected.keys().collect::<Vec<_>>(), [&root.path().join("a.tif")]);
    assert_eq!(expected[&root.path().join("a.tif")][0].digest, md5);
    assert_eq!(
        messages(&draft, Code::ChecksumsUnreadable),
        ["The checksum of small may be that of another file of the same name, \
          so it is not checked: 2 such checksums in all."]
    );
}

#[test]
fn a_logical_div_becomes_a_constituent_with_its_pages() {
    let logical = r#"
        <structMap TYPE="LOGICAL"><div><div ID="log1" LABEL="Spring"/></div></structMap>
        <structLink><smLink x:from="log1" x:to="p0"/><smLink x:from="log1" x:to="p2"/></structLink>"#;
    let paths = ["a.tif", "b.tif", "c.tif"];
    let draft = import_sections(&[&pages(&paths), logical], &paths);
    let parts = &draft.content.struct_map.as_ref().unwrap().parts;

    assert_eq!(parts.len(), 1);
    assert_eq!(parts[0].id, "part-log1");
    assert_eq!(parts[0].physical_divs, [0..1, 2..3]);
    assert_eq!(mods::title(mods::constituents(&draft.description.record)["part-log1"]), "Spring");
}

#[test]
fn a_limit_in_the_rights_section_holds_even_if_a_supplied_record_replaces_the_description() {
    let rights = r#"
        <amdSec><rightsMD ID="r"><mdWrap><xmlData>
          <m:accessCondition type="restriction on access">private</m:accessCondition>
        </xmlData></mdWrap></rightsMD></amdSec>"#;
    let supplied = r#"<mods xmlns="http://www.loc.gov/mods/v3">
                        <titleInfo><title>Travel diary</title></titleInfo>
                      </mods>"#;
    let root = write_folder(&document(&[rights, &pages(&["a.tif"])]), &["a.tif"]);
    fs::write(root.path().join("mods.xml"), supplied).unwrap();
    let record = import_folder(root.path()).description.record;

    assert_eq!(mods::title(&record), "Travel diary");
    assert_eq!(access::from_record(&record, Level::Open).unwrap().level, Level::Private);
}

#[test]
fn of_two_documents_the_one_with_more_masters_is_used_and_other_scans_are_an_error() {
    let root = write_folder(&document(&[&pages(&["a.tif"])]), &["a.tif", "b.tif", "c.tif"]);
    let larger = root.path().join("larger.xml");
    fs::write(&larger, document(&[&pages(&["c.tif", "b.tif"])])).unwrap();
    let draft = import_folder(root.path());

    assert_eq!(page_keys(&draft), ["c", "b"]);
    assert_eq!(
        messages(&draft, Code::RecordAmbiguous),
        [format!("It describes other scans than {} does, in the same folder.", larger.display())]
    );
}

#[test]
fn an_anchor_describes_a_collection_unless_it_lies_among_scans() {
    let mets = document(&[
        r#"<structMap TYPE="LOGICAL"><div><div><mptr x:href="1.xml"/></div></div></structMap>"#,
    ]);
    let reader = DescriptionReader::default();

    let set = write_folder(&mets, &["volume 1/a.tif"]);
    let mut folder = test_folder::list(set.path());
    let (title, collection) = take_anchor(&mut folder, &reader).unwrap();
    assert_eq!(title, "Diary");
    assert_eq!(collection.files, [set.path().join("mets.xml")]);
    assert_eq!(folder.files.len(), 0);

    let volume = write_folder(&mets, &["a.tif"]);
    let mut folder = test_folder::list(volume.path());
    assert!(take_anchor(&mut folder, &reader).is_none());
    assert_eq!(
        folder.files.iter().map(|file| file.kind).collect::<Vec<_>>(),
        [FileKind::Image, FileKind::Other]
    );
}
