//! What a package holds, and what packing again does to it.

use std::fs;

use sha2::{Digest, Sha256};

use crate::harness::{Lab, each, mods, png};

#[test]
fn a_package_is_a_whole_bag_and_the_same_every_time() {
    let lab = Lab::with(&["book/1 #.png", "book/2.png"]);
    let source = lab.files("book");
    lab.json(&["pack", "book", "--jobs", "1"], 0);
    lab.json(&["pack", "book", "--out", "again", "--jobs", "3"], 0);
    assert!(lab.files("packages/book") == lab.files("again/book"));
    assert!(lab.files("packages/book/data/master") == source && lab.files("book") == source);
    let (manifest, payload) =
        (lab.text("packages/book/manifest-sha256.txt"), lab.files("packages/book/data"));
    assert_eq!(manifest.lines().count(), payload.len());
    for (name, bytes) in payload {
        let digest = Sha256::digest(bytes)
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect::<Vec<_>>()
            .concat();
        assert!(manifest.contains(&format!("{digest}  data/{name}\n")), "{name}");
    }
    assert!(lab.text("packages/book/bag-info.txt").contains("Recto-Package-Version: 1\n"));
    assert!(lab.text("packages/book/data/mets.xml").contains("xlink:href=\"master/1%20%23.png\""));
}

#[test]
fn a_damaged_master_fails_its_own_object_and_leaves_nothing() {
    let lab = Lab::with(&["scans/a/1.png", "scans/b/1.png", "scans/c/1.png", "scans/d/1.png"]);
    let mut overwritten = png(300, 300, 0);
    let middle = overwritten.len() / 2;
    overwritten[middle..middle + 40].fill(0x55);
    lab.write("scans/a/2.png", overwritten)
        .write("scans/c/2.tif", "")
        .write("scans/d/mods.xml", "<mods>\n<note>A & B</note></mods>");
    let result = lab.json(&["pack", "scans"], 1);
    assert_eq!(each(&result["objects"], "/status"), ["failed", "packed", "failed", "failed"]);
    let errors: Vec<_> = result["findings"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|finding| finding["severity"] == "error")
        .cloned()
        .collect();
    assert_eq!(errors[1]["row"], 2);
    let files: Vec<String> =
        each(&errors.into(), "/file").iter().map(|file| file.replace('\\', "/")).collect();
    assert_eq!(files, ["scans/c/2.tif", "scans/d/mods.xml", "scans/a/2.png"]);
    assert!(lab.files("packages").iter().all(|(name, _)| name.starts_with("b/")
        || name.starts_with(".recto/") && !name.contains("staging")));
}

#[test]
fn a_wrong_extension_earns_a_warning_and_the_true_type() {
    let lab = Lab::with(&["book/1.tif", "book/2"]);
    let facts = lab.json(&["inspect", "book/1.tif"], 0);
    assert_eq!(
        (&facts["kind"], &facts["mime"], &facts["stored_height"]),
        (&"master".into(), &"image/png".into(), &16.into())
    );
    assert_eq!(each(&facts["findings"], "/code"), ["wrong-extension"]);
    assert!(facts.get("x_dpi").is_none());
    lab.json(&["pack", "book"], 0);
    assert_eq!(
        lab.text("packages/book/data/mets.xml").matches("MIMETYPE=\"image/png\"").count(),
        2
    );
}

#[test]
fn a_supplied_record_keeps_its_extensions() {
    let lab = Lab::with(&["book/1.png"]);
    lab.write("book/mods.xml", mods("<titleInfo><title>T</title></titleInfo><extension><x:shelf xmlns:x='urn:x' x:row='4'>A <x:b>B</x:b></x:shelf></extension>"));
    let record = lab.publish("book", &[]).text("/objects/book/mods.xml");
    assert!(record.contains(":row=\"4\">A <ns") && record.contains("=\"urn:x\""), "{record}");
}

#[test]
fn a_master_is_lost_only_with_replace_and_the_loss_is_recorded() {
    let lab = Lab::with(&["book/1.png", "book/2.png"]);
    lab.json(&["pack", "book"], 0);
    let before = lab.files("packages/book");
    lab.write("book/2.png", png(20, 20, 9));
    assert!(each(&lab.json(&["pack", "book"], 1)["findings"], "/code").contains(&"masters-differ"));
    assert!(lab.files("packages/book") == before);
    assert_eq!(
        each(&lab.json(&["pack", "book", "--replace"], 0)["objects"], "/status"),
        ["updated"]
    );
    assert!(lab.text("packages/book/data/mets.xml").contains("Removed or replaced master/2.png"));
}

#[test]
fn another_object_takes_an_id_only_alone_and_with_replace() {
    let lab = Lab::with(&["old/book/1.png", "new/book/1.png", "new/other/1.png"]);
    lab.json(&["pack", "old"], 0);
    assert!(
        each(&lab.json(&["pack", "new", "--replace"], 1)["findings"], "/code")
            .contains(&"id-taken")
    );
    lab.json(&["pack", "new/book", "--replace"], 0);
    assert!(lab.files("packages/book/data/master") == lab.files("new/book"));
}

#[test]
fn inserting_a_page_and_renumbering_moves_no_url() {
    let lab = Lab::with(&["book/1.png", "book/2.png"]);
    let server = lab.publish("book", &[]);
    fs::rename(lab.path("book/2.png"), lab.path("book/3.png")).unwrap();
    lab.write("book/2.png", png(20, 20, 9)).json(&["pack", "book"], 0);
    let manifest = server.json("/objects/book/manifest.json");
    let names: Vec<_> = each(&manifest["items"], "/id")
        .into_iter()
        .filter_map(|id| id.rsplit('/').next())
        .collect();
    assert_eq!(names, ["1", "2-2", "2"]);
    assert_eq!(server.json("/iiif/book~2/info.json")["width"], 12);
}

#[test]
fn a_package_of_a_newer_format_is_left_alone() {
    let lab = Lab::with(&["book/1.png"]);
    lab.json(&["pack", "book"], 0);
    lab.write("packages/book/bag-info.txt", "Recto-Package-Version: 99\n");
    assert!(
        each(&lab.json(&["pack", "book", "--replace"], 1)["findings"], "/code")
            .contains(&"package-newer")
    );
}

#[test]
fn packing_again_mends_a_rotten_package_and_tells_what_is_gone_or_moved() {
    let lab = Lab::with(&["book/1.png"]);
    lab.write("book/notes.doc", "x").json(&["pack", "book"], 0);
    let mut rotten = lab.files("book").remove(0).1;
    rotten[40] ^= 1;
    lab.write("packages/book/data/master/1.png", rotten).json(&["pack", "book"], 0);
    assert!(lab.files("packages/book/data/master")[0] == lab.files("book")[0]);
    fs::remove_file(lab.path("book/notes.doc")).unwrap();
    assert!(each(&lab.json(&["pack", "book"], 0)["findings"], "/code").contains(&"files-removed"));
    fs::rename(lab.path("book"), lab.path("tome")).unwrap();
    assert!(each(&lab.json(&["pack", "tome"], 0)["findings"], "/code").contains(&"master-moved"));
}
