//! Tests of reading other systems' METS, from inline XML.

use super::*;
use crate::object::{Algorithm, Time};

/// A `fileSec` with the files `f1`, `f2` and `f3`.
const THREE_FILES: &str =
    r#"<fileSec><fileGrp><file ID="f1"/><file ID="f2"/><file ID="f3"/></fileGrp></fileSec>"#;

/// A physical map with the pages `p1`, `p2` and `p3`, one for each of [`THREE_FILES`].
const THREE_PAGES: &str = r#"
    <structMap TYPE="PHYSICAL"><div>
      <div ID="p1" TYPE="page"><fptr FILEID="f1"/></div>
      <div ID="p2" TYPE="page"><fptr FILEID="f2"/></div>
      <div ID="p3" TYPE="page"><fptr FILEID="f3"/></div>
    </div></structMap>"#;

/// Parses a METS document that has these sections. The prefix `m` is for MODS, and `x` for `XLink`.
fn document(sections: &[&str]) -> Element {
    let text = format!(
        r#"<mets xmlns="http://www.loc.gov/METS/" xmlns:m="http://www.loc.gov/mods/v3"
                 xmlns:x="http://www.w3.org/1999/xlink">{}</mets>"#,
        sections.concat()
    );

    xml::parse(&text, Path::new("mets.xml")).unwrap()
}

/// Returns a `dmdSec` whose MODS record has a title, followed by the elements in `rest`.
fn dmd_sec(id: &str, title: &str, rest: &str) -> String {
    format!(
        r#"<dmdSec ID="{id}"><mdWrap><xmlData><m:mods>
             <m:titleInfo><m:title>{title}</m:title></m:titleInfo>{rest}
           </m:mods></xmlData></mdWrap></dmdSec>"#
    )
}

/// Returns a tree of parts on one line, as in "Act [0..2] (Scene [1..2])".
fn outline(parts: &[ForeignPart<'_>]) -> String {
    let mut entries = Vec::new();

    for part in parts {
        let inner = if part.parts.is_empty() {
            String::new()
        } else {
            format!(" ({})", outline(&part.parts))
        };
        entries.push(format!("{} {:?}{inner}", part.title, part.leaves));
    }
    entries.join(", ")
}

#[test]
fn a_file_takes_its_rank_from_the_nearest_use_that_says_one() {
    let mets = document(&[r#"
        <fileSec>
          <fileGrp USE="MASTER"><file ID="a"/><file ID="b" USE="image/thumbnail"/></fileGrp>
          <fileGrp USE="OCR-D-IMG-BIN"><fileGrp USE="left"><file ID="c"/></fileGrp></fileGrp>
          <fileGrp USE="DEFAULT"><file ID="d"/></fileGrp>
        </fileSec>"#]);
    let ranks: Vec<_> =
        Foreign::read(&mets).files.iter().map(|file| (file.id, file.rank)).collect();

    assert_eq!(
        ranks,
        [
            ("a", Some(Rank::Master)),
            ("b", Some(Rank::Thumbnail)),
            ("c", Some(Rank::Copy)),
            ("d", None)
        ]
    );
}

#[test]
fn a_checksum_is_taken_only_if_it_has_the_form_of_its_stated_type() {
    let md5 = "d41d8cd98f00b204e9800998ecf8427e";
    let mets = document(&[&format!(
        r#"<fileSec>
             <file CHECKSUMTYPE="MD5" CHECKSUM="{upper_case}"/>
             <file CHECKSUMTYPE="SHA-256" CHECKSUM="{md5}"/>
             <file CHECKSUM="abc"/>
           </fileSec>"#,
        upper_case = md5.to_uppercase()
    )]);
    let files = Foreign::read(&mets).files;
    let digests: Vec<_> = files.iter().map(|file| file.digests.clone()).collect();
    let unusable: Vec<_> = files.iter().map(|file| file.unusable_checksum_type).collect();

    assert_eq!(digests, [vec![(Algorithm::Md5, md5.to_owned())], vec![], vec![]]);
    assert_eq!(unusable, [None, Some("SHA-256"), Some("unknown")]);
}

#[test]
fn pages_follow_their_order_and_keep_only_labels_that_are_for_readers() {
    let map = r#"
        <structMap><div>
          <div TYPE="page" ORDER="10" ORDERLABEL="uncounted" LABEL="FRONT_COVER">
            <fptr FILEID="f1"/>
          </div>
          <div TYPE="page" ORDER="9" ORDERLABEL=" - " LABEL="Seite 7"><fptr FILEID="f2"/></div>
          <div TYPE="lc:Page" ORDER="1" ORDERLABEL="iv"><fptr FILEID="f3"/></div>
        </div></structMap>"#;
    let mets = document(&[THREE_FILES, map]);
    let foreign = Foreign::read(&mets);
    let pages: Vec<_> =
        foreign.leaves.iter().map(|leaf| (leaf.files[0], leaf.label.as_deref())).collect();

    assert_eq!(foreign.page_count, 3);
    assert_eq!(pages, [(2, Some("iv")), (1, Some("7")), (0, None)]);
}

#[test]
fn the_pointers_of_a_div_share_a_leaf_and_the_areas_of_a_sequence_do_not() {
    let map = r#"
        <structMap><div>
          <fptr FILEID="f3"/>
          <div><fptr FILEID="f1"/><fptr FILEID="f2"/></div>
          <div><fptr><seq><area FILEID="f1"/><area FILEID="f2"/></seq></fptr></div>
          <div TYPE="text"><fptr FILEID="f3"/></div>
        </div></structMap>"#;
    let mets = document(&[THREE_FILES, map]);
    let leaves: Vec<_> =
        Foreign::read(&mets).leaves.into_iter().map(|leaf| (leaf.kind, leaf.files)).collect();

    assert_eq!(
        leaves,
        [
            (LeafKind::Whole, vec![2]),
            (LeafKind::Other, vec![0, 1]),
            (LeafKind::Other, vec![0]),
            (LeafKind::Other, vec![1]),
            (LeafKind::Text, vec![2]),
        ]
    );
}

#[test]
fn an_area_gives_a_span_in_clock_time_or_in_frames_but_not_in_bytes() {
    let map = r#"
        <structMap><div><fptr><seq>
          <area FILEID="f1" BETYPE="TIME" BEGIN="00:01:00" EXTENT="00:00:30"/>
          <area FILEID="f1" BETYPE="SMPTE-25" END="00:00:02:05"/>
          <area FILEID="f1" BETYPE="SMIL" BEGIN="npt=12s"/>
          <area FILEID="f1" BETYPE="BYTE" BEGIN="12"/>
        </seq></fptr></div></structMap>"#;
    let mets = document(&[THREE_FILES, map]);
    let spans: Vec<_> = Foreign::read(&mets)
        .leaves
        .iter()
        .map(|leaf| leaf.time.map(|span| (span.start.millis(), span.end.map(Time::millis))))
        .collect();

    assert_eq!(
        spans,
        [Some((60_000, Some(90_000))), Some((0, Some(2_200))), Some((12_000, None)), None]
    );
}

#[test]
fn logical_divs_are_parts_with_their_linked_pages_and_paragraphs_are_not() {
    let logical = r#"
        <structMap TYPE="LOGICAL"><div ID="book">
          <div ID="l1" TYPE="title_page"/>
          <div ID="l2" TYPE="chapter" LABEL="The  voyage">
            <div ID="l3" TYPE="paragraph"/>
            <div ID="l4" TYPE="FoldedMap"/>
          </div>
        </div></structMap>
        <structLink>
          <smLink x:from="l1" x:to="p1"/>
          <smLink x:from="l3" x:to="p2"/>
          <smLink x:from="p3" x:to="l4"/>
        </structLink>"#;
    let mets = document(&[THREE_FILES, THREE_PAGES, logical]);
    let foreign = Foreign::read(&mets);

    assert_eq!(outline(&foreign.parts), "Title page [0..1], The voyage [1..2] (Folded map [2..3])");
    assert!(!foreign.are_constituents);
}

#[test]
fn divs_that_refer_to_constituents_give_those_their_leaves() {
    let constituents = r#"
        <m:relatedItem type="constituent"><m:titleInfo><m:title>Sonata</m:title></m:titleInfo>
          <m:relatedItem type="constituent" ID="c1">
            <m:titleInfo><m:title>Allegro</m:title></m:titleInfo>
          </m:relatedItem>
        </m:relatedItem>"#;
    let map = r#"
        <structMap><div DMDID="d">
          <div><fptr FILEID="f1"/></div>
          <div DMDID="c1"><fptr FILEID="f2"/></div>
        </div></structMap>"#;
    let mets = document(&[&dmd_sec("d", "Concert", constituents), THREE_FILES, map]);
    let foreign = Foreign::read(&mets);

    assert_eq!(foreign.title, "Concert");
    assert_eq!(outline(&foreign.parts), "Sonata [] (Allegro [1..2])");
    assert!(foreign.are_constituents);
}

#[test]
fn a_volume_is_the_object_and_the_div_around_it_is_its_host() {
    let logical = r#"
        <structMap TYPE="LOGICAL"><div LABEL="Annals">
          <mptr x:href="anchor.xml"/>
          <div LABEL="Volume 1"><mptr x:href="1.xml"/></div>
          <div DMDID="d"/>
        </div></structMap>"#;
    let mets = document(&[&dmd_sec("d", "Volume 2", ""), THREE_FILES, THREE_PAGES, logical]);
    let foreign = Foreign::read(&mets);

    assert_eq!(foreign.title, "Volume 2");
    assert_eq!(foreign.hosts, ["Annals"]);
    assert!(!foreign.is_anchor);
}

#[test]
fn a_document_that_only_points_at_volumes_is_an_anchor() {
    let logical = r#"
        <structMap TYPE="LOGICAL"><div DMDID="d">
          <div LABEL="Volume 1"><mptr x:href="1.xml"/></div>
        </div></structMap>"#;
    let mets = document(&[&dmd_sec("d", "Annals", ""), logical]);
    let foreign = Foreign::read(&mets);

    assert!(foreign.is_anchor);
    assert_eq!(outline(&foreign.parts), "Volume 1 []");
}

#[test]
fn version_2_is_read_by_its_names_for_sections_and_references() {
    let mets = document(&[r#"
        <mdSec><mdGrp USE="DESCRIPTIVE"><md ID="d"><mdWrap><xmlData>
          <m:mods><m:titleInfo><m:title>Letter</m:title></m:titleInfo></m:mods>
        </xmlData></mdWrap></md></mdGrp></mdSec>
        <fileSec><file ID="f"><FLocat LOCREF="1.tif"/></file></fileSec>
        <structSec><structMap>
          <div MDID="d"><div TYPE="page"><fptr FILEID="f"/></div></div>
        </structMap></structSec>"#]);
    let foreign = Foreign::read(&mets);

    assert_eq!(foreign.records.title().as_deref(), Some("Letter"));
    assert_eq!(foreign.files[0].hrefs, ["1.tif"]);
    assert_eq!(
        foreign.leaves,
        [Leaf { kind: LeafKind::Page, files: vec![0], label: None, time: None }]
    );
}

#[test]
fn a_document_is_found_inside_a_wrapper_and_other_xml_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mets.xml");

    std::fs::write(&path, r#"<OAI-PMH><a><mets ID="first"/></a><mets ID="last"/></OAI-PMH>"#)
        .unwrap();
    assert_eq!(open(&path).unwrap().get("ID"), Some("first"));

    std::fs::write(&path, "<OAI-PMH><error/></OAI-PMH>").unwrap();
    assert_eq!(open(&path).unwrap_err().message, "The file holds no METS document.");
}
