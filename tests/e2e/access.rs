//! What must never leave the server.

use crate::harness::{Lab, each, mods, places, png};

/// Every header of every field that is for staff only, in the profile or in the default one.
fn staff_headers(profile: &str) -> Vec<String> {
    let read = |name: &str| {
        std::fs::read_to_string(format!(
            "{}/templates/profiles/{name}.toml",
            env!("CARGO_MANIFEST_DIR")
        ))
        .unwrap()
        .parse::<toml::Table>()
        .unwrap()
    };
    let table = read(profile);
    let is_plain = |field: &&toml::Value| {
        field.get("use").is_none_or(|uses| uses[0].as_str() == Some("page-text"))
    };
    let fields = table["field"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|field| field.get("visibility").and_then(toml::Value::as_str) == Some("staff"))
        .filter(is_plain);
    let headers = fields.flat_map(|field| {
        field
            .get("headers")
            .and_then(toml::Value::as_array)
            .into_iter()
            .flatten()
            .chain([&field["label"]])
    });
    headers
        .map(|header| header.as_str().unwrap().to_owned())
        .chain(["A column of our own".to_owned()])
        .collect()
}

#[test]
fn a_marker_in_each_staff_only_field_is_in_the_package_and_in_nothing_served() {
    for profile in ["default", "pa-digital", "lc-pae", "uo-ephemera", "reed-art", "glopad"] {
        let (lab, headers) = (Lab::with(&["s/a.png", "s/b.png"]), staff_headers(profile));
        let markers = |row: &str| {
            (0..headers.len()).map(|number| format!("SECRET{row}{number}x")).collect::<Vec<_>>()
        };
        let file =
            if profile == "glopad" { "Digital Object: Repository Assigned ID" } else { "File" };
        let sheet = format!(
            "{file},Title,Parent,{}\nC:\\SECRETpath\\a.png,Whole,,{}\nb,Part,a,{}\n",
            headers.join(","),
            markers("w").join(","),
            markers("p").join(",")
        );
        lab.write("s/list.csv", sheet).json(&["pack", "s", "--profile", profile], 0);
        let package = lab.text("packages/a/data/mets.xml");
        for (marker, header) in markers("w").iter().chain(&markers("p")).zip(headers.iter().cycle())
        {
            assert!(package.contains(marker), "{profile}: {header}");
        }
        assert!(package.contains("SECRETpath"));
        let server = lab.start(&["serve"]);
        let files = lab
            .files("packages/a/data")
            .into_iter()
            .map(|(name, _)| server.get(&format!("/objects/a/files/{name}")).body);
        let sent = server.documents("a").concat()
            + &server.text("/")
            + &String::from_utf8_lossy(&files.flatten().collect::<Vec<u8>>());
        assert!(sent.contains("Whole") && !sent.contains("SECRET"), "{profile}");
    }
}

#[test]
fn a_profile_takes_its_staff_only_fields_out_of_a_supplied_record() {
    let lab = Lab::with(&["book/1.png"]);
    lab.write("book/mods.xml", mods("<targetAudience displayLabel='Courses'>SECRET</targetAudience><targetAudience>Anyone</targetAudience>"));
    lab.json(&["pack", "book", "--profile", "reed-art"], 0);
    let sent = lab.start(&["serve"]).documents("book").concat();
    assert!(
        lab.text("packages/book/data/mets.xml").contains("SECRET")
            && sent.contains("Anyone")
            && !sent.contains("SECRET")
    );
}

#[test]
fn the_copy_block_leaves_no_master_and_no_full_size() {
    let lab = Lab::with(&[]);
    lab.write("s/a.png", png(1300, 700, 0)).write("s/list.csv", "Digital Object: Digital Object Upload,Digital Object: Title,Digital Object: Rights Statement\na.png,A,1\n");
    let server = lab.publish("s", &[]);
    assert_eq!(server.json("/iiif/a/info.json")["width"], 650);
    assert!(!server.documents("a").concat().contains("/files/"));
    for (path, status) in [
        ("/objects/a/files/master/a.png", 404),
        ("/objects/a/files/service/a.tif", 404),
        ("/iiif/a/full/1300,/0/default.jpg", 400),
        ("/iiif/a/0,0,9,9/18,/0/default.jpg", 400),
    ] {
        assert_eq!(server.get(path).status, status, "{path}");
    }
    assert_eq!(
        server.get("/iiif/a/512,0,138,350/138,350/0/default.jpg").header("server-timing"),
        "stored"
    );
    let corner =
        image::load_from_memory(&server.get("/iiif/a/640,340,10,10/max/0/default.png").body)
            .unwrap()
            .into_rgb8();
    assert!(corner[(5, 5)][0] > 240 && corner[(5, 5)][1] > 240);
}

#[test]
fn a_private_or_embargoed_object_is_packed_and_nowhere_to_be_seen() {
    let lab = Lab::with(&["s/a.png", "s/b.png", "s/c.png", "s/d.png", "s/e.png", "s/f.png"]);
    lab.write("s/list.csv", "File,Title,Access,Embargo,Parent\na,A,Private\nb,B,,2199-01-01\nc,C,open,2001-01-01\nd,D,open\ne,E,private,,d\nf,F,ask the curator\n");
    assert_eq!(
        each(&lab.json(&["pack", "s"], 1)["objects"], "/status"),
        ["packed", "packed", "packed", "packed", "failed"]
    );
    let server = lab.start(&["serve"]);
    for (id, status) in [("a", 404), ("b", 404), ("c", 200), ("d", 404)] {
        for path in [
            format!("/objects/{id}"),
            format!("/objects/{id}/mods.xml"),
            format!("/objects/{id}/files/master/{id}.png"),
            format!("/iiif/{id}/full/max/0/default.jpg"),
        ] {
            assert_eq!(server.get(&path).status, status, "{path}");
        }
    }
    assert!(server.text("/").contains(">1 object<"));
}

#[test]
fn an_exporters_flag_and_a_collections_level_keep_an_object_private() {
    let lab = Lab::with(&["s/a.png", "s/b.png", "s/c.png"]);
    lab.write("s/list.csv", "ID,Title,Model,Parent,Access,o:is_public\nall,All,Collection,,private\na,A,,all\nb,B,,,,0\nc,C,,,,1\n");
    assert_eq!(
        each(&lab.json(&["pack", "s"], 0)["objects"], "/access"),
        ["private", "private", "open"]
    );
}

#[test]
fn a_column_that_may_be_about_access_never_leaves_an_object_open() {
    for (header, value) in [
        ("Embargoed until", "2199-01-01"),
        ("Embrago date", "2199-01-01"),
        ("Access status", "private"),
        ("Online access", "private"),
        ("dcterms:accessRights", "private"),
    ] {
        let lab = Lab::with(&["s/a.png"]);
        lab.write("s/list.csv", format!("File,Title,{header}\na.png,A,{value}\n"))
            .write("packages/.keep", "")
            .run(&["pack", "s"]);
        assert_eq!(lab.start(&["serve"]).get("/objects/a").status, 404, "{header}");
    }
}

#[test]
fn a_folder_inside_an_object_closes_it_and_a_lost_sheet_does_not_open_it() {
    let lab = Lab::with(&["s/a/1.png", "s/a/p/2.png", "s/b/1.png", "s/b/p/2.png", "s/c/1.png"]);
    lab.write("s/a/p/recto.toml", "access = 'private'")
        .write("s/b/p/recto.toml", "access = 'private'");
    let result = lab
        .write("s/list.csv", "Folder,Title,Access\nb,B,open\nc,C,private\n")
        .json(&["pack", "s"], 0);
    assert_eq!(each(&result["objects"], "/access"), ["private"; 3]);
    std::fs::remove_file(lab.path("s/list.csv")).unwrap();
    assert!(each(&lab.json(&["pack", "s"], 1)["findings"], "/code").contains(&"access-loosened"));
    assert_eq!(lab.start(&["serve"]).get("/objects/c").status, 404);
}

#[test]
fn an_unknown_column_that_seems_to_close_an_object_stops_the_sheet() {
    let lab = Lab::with(&["s/a.png"]);
    for (header, value, stops) in [
        ("Restricted", "yes", true),
        ("Is private?", "TRUE", true),
        ("Do not publish", "x", true),
        ("Publish", "No", true),
        ("Status", "private", true),
        ("Release date", "2090-01-01", true),
        ("Restricted", "no", false),
        ("Status", "scanned", false),
        ("Release date", "1954-01-01", false),
        ("Colour cast", "dark", false),
    ] {
        lab.write("s/list.csv", format!("File,Title,{header}\na,A,{value}\n"));
        let result = lab.json(&["check", "s"], stops.into());
        assert_eq!(places(&result, "sheet-ambiguous").len(), usize::from(stops), "{header}");
    }
}

#[test]
fn files_with_no_row_wait_while_a_closed_row_has_no_file() {
    let lab = Lab::with(&["s/diary/1.png", "s/map.png"]);
    lab.write("s/list.csv", "File,Title,Access\nmap,Map,\ndairy,Diary,private\n");
    let result = lab.json(&["pack", "s"], 1);
    assert_eq!(each(&result["objects"], "/status"), ["packed", "failed"]);
    assert_eq!(places(&result, "access-unknown").len(), 1);
    lab.write("s/list.csv", "File,Title,Access\nmap,Map,\ndairy,Diary,\n").ok(&["pack", "s"]);
}

#[test]
fn a_forgotten_profile_does_not_publish_what_it_kept_for_staff() {
    let lab = Lab::with(&["s/a.png"]);
    lab.write("s/list.csv", "File,Title,Publisher\na,A,Secret\n").write(
        "own.toml",
        "extends = 'default'\n[[field]]\nlabel = 'Publisher'\nvisibility = 'staff'",
    );
    lab.ok(&["pack", "s", "--profile", "own.toml"]);
    assert_eq!(places(&lab.json(&["pack", "s"], 1), "access-loosened").len(), 1);
    assert!(!lab.ok(&["export", "--to", "csv"]).contains("Secret"));
    lab.ok(&["pack", "s", "--replace"]);
    assert!(lab.ok(&["export", "--to", "csv"]).contains("Secret"));
}
