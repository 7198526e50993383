//! `recto export`.

use sha1::Digest;

use crate::harness::{Lab, assert_has, each, jpeg_size, objects, png, samples};

const BASE: &str = "https://example.org/d";

fn table(text: &str) -> Vec<std::collections::HashMap<String, String>> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

#[test]
fn the_catalogue_reads_back_as_the_same_objects_and_runs_no_formula() {
    let lab = Lab::with(&["s/a.png", "s/b.png", "s/c.png", "s/book/1.png", "s/book/2.png"]);
    let sheet = "ID,File,Folder,Parent,Title,Creator,Name,Role,Date,Subject,Note,Rights,Access,Staff note\n\
        x1,a.png,,,=1+1,\"Ames, Ada;@Bo\",Cy,pianist,ca. 1912,Boats;+Ships,\"-one\ntwo\",CC BY 4.0,view-only,SECRET\n\
        x2,b.png,,,Both\n,c.png,,x2,''=Back\nx3,,book,,Book\n";
    let before = lab.write("s/list.csv", sheet).publish("s", &["--base-url", BASE]);
    let exported = lab.ok(&["export", "--to", "csv"]);
    let mut reader = csv::Reader::from_reader(exported.as_bytes());
    assert!(
        reader
            .records()
            .all(|row| row.unwrap().iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])))
    );
    assert!(
        !exported.contains("SECRET")
            && lab.ok(&["export", "--to", "csv", "--all"]).contains("SECRET")
    );

    lab.write("s/list.csv", &exported);
    let result = lab.json(&["pack", "s", "--out", "again"], 0);
    assert_eq!(
        (each(&result["objects"], "/id"), &result["summary"]["warnings"]),
        (vec!["x1", "x2", "x3"], &0.into())
    );
    let after = lab.start(&["serve", "again", "--base-url", BASE]);
    for id in ["x1", "x2", "x3"] {
        let [one, other] =
            [&before, &after].map(|server| server.json(&format!("/objects/{id}/manifest.json")));
        let fields = |manifest: &serde_json::Value| {
            manifest["metadata"]
                .as_array()
                .unwrap()
                .iter()
                .map(ToString::to_string)
                .collect::<std::collections::BTreeSet<_>>()
        };
        assert_eq!(
            (fields(&one), &one["items"], each(&one["structures"], "/label/none/0")),
            (fields(&other), &other["items"], each(&other["structures"], "/label/none/0"))
        );
    }
}

#[test]
fn the_hubs_sheets_have_what_the_server_gives() {
    let lab = Lab::with(&["s/a/1.png", "s/b/1.png"]);
    let mut bitmap = std::io::Cursor::new(Vec::new());
    image::load_from_memory(&png(700, 600, 3))
        .unwrap()
        .write_to(&mut bitmap, image::ImageFormat::Bmp)
        .unwrap();
    lab.write("s/a/2.bmp", bitmap.into_inner()).write(
        "s/list.csv",
        "Folder,Title,Subject,Rights\na,=A,Boats;Ships,CC0\nb,B,,In Copyright\n",
    );
    let server = lab.publish("s", &[]);
    let export = |format| {
        table(&lab.ok(&[
            "export",
            "--to",
            format,
            "--base-url",
            &format!("http://{}", server.address),
        ]))
    };
    let (hub, commons) = (export("pa-digital-csv"), export("wikimedia-csv"));
    assert_eq!(
        [&hub[0]["Title"], &hub[0]["Subject"], &hub[1]["ID"], &hub[1]["Rights_URI"]],
        ["'=A", "Boats; Ships", "b", "http://rightsstatements.org/vocab/InC/1.0/"]
    );
    assert_eq!(
        hub[0]["mediaMaster"],
        format!("{};{}", commons[0]["File_URL"], commons[1]["File_URL"])
    );
    assert_eq!(
        commons.iter().map(|row| &*row["Media_Type"]).collect::<Vec<_>>(),
        ["image/png", "image/jpeg"]
    );
    for row in commons {
        let digest = sha1::Sha1::digest(server.get(&row["File_URL"]).body);
        assert_eq!(
            digest.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().concat(),
            row["SHA1"]
        );
    }
    assert_eq!(lab.run(&["export", "--to", "pa-digital-csv"]).status, 2);
}

#[test]
fn a_static_site_has_every_file_that_it_names_and_loses_what_is_closed() {
    let lab = Lab::with(&["s/b/1.png"]);
    lab.write("s/a/1.png", png(1100, 600, 5))
        .write("s/c/1.png", png(1300, 700, 6))
        .write("s/c/recto.toml", "access = 'view-only'");
    lab.ok(&["pack", "s", &format!("{}/winter-concert", samples())]);
    let export =
        || lab.run(&["export", "--to", "static", "--base-url", BASE, "--out", "site"]).status;
    assert_eq!(export(), 0);
    let files = lab.files("site");
    for (name, bytes) in
        files.iter().filter(|(name, _)| ["json", "html"].iter().any(|end| name.ends_with(end)))
    {
        let quoted = str::from_utf8(bytes).unwrap().split('"').filter_map(|text| {
            text.strip_prefix(BASE).or(text.strip_prefix("/d")).filter(|path| path.starts_with('/'))
        });
        for path in quoted.filter(|path| !path.contains("/canvas/") && !path.contains("/range")) {
            let path =
                percent_encoding::percent_decode_str(path.split(['?', '#', '&']).next().unwrap())
                    .decode_utf8()
                    .unwrap();
            assert!(
                ["", "index.html", "/info.json"]
                    .iter()
                    .any(|end| lab.path(&format!("site{path}{end}")).is_file()),
                "{name} names {path}"
            );
        }
    }
    assert_has(&lab.text("site/iiif/a~1/info.json"), &["level0"]);
    assert!(
        lab.path("site/iiif/a~1/1024,512,76,88/76,88/0/default.jpg").is_file()
            && !lab.path("site/objects/c/files").exists()
    );
    assert_eq!(
        jpeg_size(&std::fs::read(lab.path("site/iiif/c~1/full/max/0/default.jpg")).unwrap()),
        Some((650, 350))
    );

    lab.write("site/CNAME", "example.org").ok(&["withdraw", "a"]);
    assert_eq!(export(), 0);
    assert!(
        lab.path("site/CNAME").exists()
            && !lab.path("site/iiif/a~1").exists()
            && !lab.path("site/objects/a").exists()
    );
    assert_eq!(lab.run(&["export", "--to", "mets-lc", "--out", "s"]).status, 2);
}

#[test]
fn an_export_or_a_report_takes_nothing_that_is_not_its_own() {
    let lab = Lab::with(&["s/a/1.png", "s/b/1.png"]);
    lab.write("s/list.csv", "File,Title\na,A\nb,B\n").ok(&["pack", "s"]);
    let (sources, lc) = (lab.files("s"), ["export", "--to", "mets-lc", "--out", "lc"]);
    assert_eq!(lab.run(&["export", "--to", "csv", "--out", "s/a/1.png"]).status, 2);
    assert_eq!(lab.run(&["check", "s", "--report", "s/list.csv"]).status, 2);
    assert_eq!(lab.files("s"), sources);
    lab.ok(&lc);
    lab.write("lc/a/notes.txt", "Mine").ok(&["withdraw", "b"]);
    lab.ok(&lc);
    assert_eq!((&*lab.text("lc/a/notes.txt"), lab.path("lc/b").exists()), ("Mine", false));
    let other =
        lab.run(&["export", "--to", "mets-dfg", "--out", "lc", "--base-url", "http://a.example"]);
    assert_has(&other.stderr, &["an export to mets-lc"]);
    assert!(lab.path("lc/a/master/1.png").exists());
    assert_has(&lab.ok(&["export", "--to", "csv", "--all"]), &["private"]);
}

#[test]
fn an_export_replaces_an_earlier_one_and_never_a_sheet_that_staff_made() {
    let lab = Lab::with(&["s/a.png"]);
    let sheet = "File,Title\na,A\n";
    let export =
        |format, out| lab.run(&["export", "--to", format, "--out", out, "--base-url", BASE]).status;
    lab.write("s/list.csv", sheet).ok(&["pack", "s"]);

    assert_eq!(export("csv", "s/list.csv"), 2);
    assert_eq!(lab.text("s/list.csv"), sheet);

    for format in ["csv", "pa-digital-csv", "wikimedia-csv", "csv"] {
        assert_eq!(export(format, "out.csv"), 0, "{format}");

        // An export from another machine is known by its form.
        lab.remove("cache/exports");
    }

    // Staff edit it as text, or save it with Excel.
    assert_eq!(export("csv", "out.csv"), 0);
    let exported = lab.text("out.csv");
    for edited in [exported.replace("\"A\"", "\"Better\""), exported.replace('"', "")] {
        lab.write("out.csv", &edited);
        assert_eq!((export("csv", "out.csv"), lab.text("out.csv")), (2, edited));
    }
    lab.remove("cache/exports");
    assert_eq!(export("csv", "out.csv"), 2);
}

#[test]
fn repacking_an_export_shows_no_value_that_was_hidden() {
    for (profile, sheet, hidden) in [
        (
            "lc-pae",
            "File,Title,datesort,Index Identifier\na,A,1912-05-04,hiddencode\n",
            &["datesort:", "hiddencode"][..],
        ),
        ("uo-ephemera", "File,Title,Earliest Date,Latest Date\na,A,1871,1873\n", &["1871", "1873"]),
    ] {
        let lab = Lab::with(&["s/a.png"]);
        lab.write("s/list.csv", sheet).ok(&["pack", "s", "--profile", profile]);

        let exported = lab.ok(&["export", "--to", "csv", "--all"]);
        lab.write("s/list.csv", exported).ok(&["pack", "s"]);

        let server = lab.start(&["serve"]);
        let shown = server.json("/objects/a/manifest.json")["metadata"].to_string();
        for value in hidden {
            assert!(!shown.contains(value), "{value} is in {shown}");
            assert_has(&server.text("/objects/a/mods.xml"), &[value]);
        }
    }
}

#[test]
fn repacking_an_export_brings_out_nothing_that_is_withheld() {
    let lab =
        Lab::with(&["s/1.png", "s/2.png", "s/3.png", "s/form.png", "s/book/a.png", "s/book/b.png"]);
    let sheet = "ID,File,Title,Parent,Hide,Release form\nx,1.png;2.png,Letter,,,form.png\n,3.png,Note,x,yes,\ny,book,Book,,,b.png\n";
    lab.write("s/list.csv", sheet).ok(&["pack", "s"]);
    let expected = [
        "x: Letter, open, 2 pages, withholds 3.png + form.png",
        "y: Book, open, 1 pages, withholds b.png",
    ];
    let public = lab.ok(&["export", "--to", "csv"]);
    let all = lab.ok(&["export", "--to", "csv", "--all"]);

    // The sheet for staff says it all itself, and the public one leaves it to the store.
    assert_eq!(
        objects(&lab.write("s/list.csv", all).json(&["pack", "s", "--out", "new"], 0)),
        expected
    );
    assert_eq!(objects(&lab.write("s/list.csv", public).json(&["pack", "s"], 0)), expected);

    lab.ok(&["export", "new", "--to", "mets-lc", "--all", "--out", "lc"]);
    let again = objects(&lab.json(&["pack", "lc/y", "--out", "third"], 0));
    assert_eq!(again, ["y: Book, open, 1 pages, withholds private/b.png"]);
}
