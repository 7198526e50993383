//! `recto verify`, and the checksums that come with sources.

use std::fs;

use sha2::Digest;

use crate::harness::{Lab, assert_has, each, png};

fn hex(digest: &[u8]) -> String {
    digest.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().concat()
}

#[test]
fn each_kind_of_damage_is_caught_and_packing_again_mends_it() {
    let lab = Lab::with(&["a/1.png", "a/2.png"]);
    lab.ok(&["pack", "a", "--out", "whole", "--checksums", "md5,sha1,sha512"]);
    let edit = |path: &str, change: &dyn Fn(&mut Vec<u8>)| {
        let mut bytes = fs::read(lab.path(path)).unwrap();
        change(&mut bytes);
        lab.write(path, bytes);
    };
    let assert_caught = |damage: &dyn Fn(), codes: &[&str], what: &str| {
        _ = fs::remove_dir_all(lab.path("packages"));
        lab.copy("whole", "packages");
        damage();
        let result = lab.json(&["verify"], 1);
        assert!(
            each(&result["findings"], "/code").iter().any(|code| codes.contains(code)),
            "{what}: {result}"
        );
        lab.ok(&["pack", "a", "--replace"]);
        lab.json(&["verify", "packages/a"], 0);
    };
    for (name, _) in lab.files("whole/a") {
        let path = format!("packages/a/{name}");
        if !name.starts_with("tagmanifest") || name.contains("sha256") {
            assert_caught(&|| fs::remove_file(lab.path(&path)).unwrap(), &["file-missing"], &name);
        }
        assert_caught(
            &|| edit(&path, &|bytes| bytes[20] ^= 1),
            &["file-altered", "bag-invalid"],
            &name,
        );
    }
    let master = "packages/a/data/master/1.png";
    assert_caught(&|| edit(master, &Vec::clear), &["file-altered"], "emptied");
    assert_caught(
        &|| _ = lab.write("packages/a/data/master/3.png", "x"),
        &["file-unlisted"],
        "added",
    );
    assert_caught(
        &|| fs::rename(lab.path(master), lab.path("packages/a/data/master/9.png")).unwrap(),
        &["file-unlisted"],
        "renamed",
    );
    let with_its_manifest = || {
        let [old, new] =
            [png(12, 16, 0), png(12, 16, 9)].map(|bytes| hex(&sha2::Sha256::digest(bytes)));
        lab.write(master, png(12, 16, 9)).write(
            "packages/a/manifest-sha256.txt",
            lab.text("packages/a/manifest-sha256.txt").replace(&old, &new),
        );
    };
    assert_caught(&with_its_manifest, &["mets-disagrees"], "with its manifest");

    lab.write("packages/a/data/.DS_Store", "x").ok(&["verify"]);
    let finding = &lab.write(master, "x").json(&["verify"], 1)["findings"][0];
    assert_eq!(
        [&finding["expected"], &finding["found"]],
        [&hex(&sha2::Sha256::digest(png(12, 16, 0))), &hex(&sha2::Sha256::digest("x"))]
    );
}

#[test]
fn a_service_copy_is_made_again_from_the_package_alone() {
    let lab = Lab::with(&["a/1.png"]);
    lab.ok(&["pack", "a"]);
    let before = lab.files("packages/a/data/service");
    fs::remove_dir_all(lab.path("a")).unwrap();
    assert_has(
        &lab.write("packages/a/data/service/1.tif", "x").run(&["verify"]).stdout,
        &["recto pack \"packages/a\" --out \"packages\" --replace"],
    );
    lab.ok(&["pack", "packages/a", "--out", "packages", "--replace"]);
    lab.ok(&["verify"]);
    assert_eq!(lab.files("packages/a/data/service"), before);
}

#[test]
fn a_vendors_checksums_are_checked_in_each_form() {
    let bytes = png(12, 16, 0);
    let (md5, sha256) = (hex(&md5::Md5::digest(&bytes)), hex(&sha2::Sha256::digest(&bytes)));
    for (scan, list, text) in [
        ("s/a/1.png", "s/a/1.png.md5", md5.to_uppercase()),
        ("s/a/1.png", "s/a/1.sha256", format!("{sha256} *1.png\r\n")),
        ("s/a/1.png", "s/md5sums.txt", format!("{md5}  .\\a\\1.png\n")),
        ("s/a/1.png", "s/a/checksums.md5", format!("MD5 (1.png) = {md5}\n")),
        ("s/a/data/1.png", "s/a/manifest-md5.txt", format!("{md5}  data/1.png\n")),
    ] {
        let lab = Lab::with(&[scan, "s/b/1.png"]);
        if scan.contains("data") {
            lab.write("s/a/bagit.txt", "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n");
        }
        let result = lab.write(list, text).write(scan, png(12, 16, 5)).json(&["pack", "s"], 1);
        assert_eq!(each(&result["objects"], "/status"), ["failed", "packed"], "{list}");
        assert!(each(&result["findings"], "/code").contains(&"checksum-mismatch"));
        lab.write(scan, &bytes).ok(&["pack", "s"]);
        assert_has(&lab.text("packages/a/data/mets.xml"), &["fixity check"]);
    }
}

#[test]
fn a_package_of_format_1_opens_whole_and_a_newer_one_is_refused() {
    let lab = Lab::with(&["leaflet/1.png"]);
    lab.copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1"), "packages");
    assert_eq!(lab.json(&["verify"], 0)["findings"], serde_json::json!([]));
    let server = lab.start(&["serve"]);
    let [page, manifest, ..] = server.documents("leaflet");
    assert_has(&page, &["A leaflet", "Ames, Ada", "Gift of a friend", "Fixtures"]);
    assert_has(&manifest, &["Tune", "#t=0.1,0.4"]);
    assert_has(&server.text("/objects/leaflet/pages/manifest.json"), &["Inside", "\"iv\""]);
    assert_has(&server.text("/objects/leaflet/search?q=walrus"), &["canvas/2"]);
    assert_eq!(
        server.get("/iiif/leaflet~1/512,0,8,16/8,16/0/default.jpg").header("server-timing"),
        "stored"
    );
    assert!(
        !page.contains("Shelved")
            && lab.ok(&["export", "--to", "csv", "--all"]).contains("Shelved")
    );

    lab.write("packages/leaflet/bag-info.txt", "Recto-Package-Version: 99\n");
    for command in [&["verify"][..], &["pack", "leaflet", "--replace"]] {
        assert!(each(&lab.json(command, 1)["findings"], "/code").contains(&"package-newer"));
    }
    assert_eq!(lab.start(&["serve"]).get("/objects/leaflet").status, 404);
}

#[test]
fn a_package_of_format_2_opens_whole_and_withholds_what_it_did() {
    let lab = Lab::with(&[]);
    lab.copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-2"), "packages");
    assert_eq!(lab.json(&["verify"], 0)["findings"], serde_json::json!([]));

    let server = lab.start(&["serve"]);
    let manifest = server.json("/objects/letters/manifest.json");
    assert_eq!(each(&manifest["items"], "/label/none/0"), ["1", "3"]);
    assert!(!server.documents("letters").concat().to_lowercase().contains("form."));
    assert!(!server.documents("letters").concat().contains("Medical"));
    assert_eq!(server.get("/objects/letters/files/master/letters.pdf").status, 404);

    let copy = lab.json(&["pack", "packages", "--out", "copy"], 0);
    assert_eq!(
        each(&copy["objects"][0]["withheld"], ""),
        ["release-form.png", "letters.pdf, page 2"]
    );
}

#[test]
fn a_list_beside_a_source_and_a_bag_around_it_count_too() {
    let wrong = "0".repeat(32);
    for (source, list, name) in [
        ("s/data/a", "s/data/a.md5", "1.png"),
        ("s/data/a", "s/data/all.md5", r"D:\Scans\a\1.png"),
        ("s/data/a/1.png", "s/data/a/1.md5", ""),
        ("s/data/a", "s/manifest-md5.txt", "data/a/1.png"),
    ] {
        let lab = Lab::with(&["s/data/a/1.png"]);
        let result = lab
            .write("s/bagit.txt", "")
            .write(list, format!("{wrong}  {name}"))
            .json(&["pack", source], 1);
        assert!(each(&result["findings"], "/code").contains(&"checksum-mismatch"), "{list}");
    }
    let lab = Lab::with(&["s/data/1.png", "s/data/2.png"]);
    lab.write("s/bagit.txt", "").write(
        "s/manifest-md5.txt",
        format!("{}  data/1.png", hex(&md5::Md5::digest(png(12, 16, 0)))),
    );
    let result = lab
        .write("s/tagmanifest-md5.txt", format!("{wrong}  manifest-md5.txt"))
        .json(&["pack", "s"], 1);
    assert_has(
        &each(&result["findings"], "/code").join(" "),
        &["file-unlisted", "checksum-mismatch"],
    );
}

#[test]
fn a_lost_package_is_an_error_until_someone_says_that_it_is_meant() {
    let lab = Lab::with(&["s/a/1.png", "s/b/1.png"]);
    lab.write("s/a/recto.toml", "access = 'private'").ok(&["pack", "s"]);
    fs::remove_dir_all(lab.path("packages/a")).unwrap();
    lab.ok(&["pack", "s/b"]);
    assert_eq!(each(&lab.json(&["verify"], 1)["findings"], "/code"), ["package-missing"]);
    lab.ok(&["withdraw", "a"]);
    lab.ok(&["verify"]);
}

#[test]
fn mending_loses_nothing_in_silence() {
    for broken in ["bag-info.txt", "data/mets.xml"] {
        let lab = Lab::with(&["a/1.png", "a/2.png"]);
        lab.ok(&["pack", "a"]);
        assert_eq!(lab.write("packages/a/data/master/9.png", "x").run(&["pack", "a"]).status, 1);
        assert!(lab.path("packages/a/data/master/9.png").exists());
        fs::remove_file(lab.path("a/2.png")).unwrap();
        lab.write(&format!("packages/a/{broken}"), "").ok(&["pack", "a", "--replace"]);
        assert_has(
            &lab.text("packages/a/data/mets.xml"),
            &["Removed or replaced master/2.png", "recovery"],
        );
    }
}
