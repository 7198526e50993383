//! `recto check`.

use crate::harness::{Lab, assert_has, each, places, png};

fn untidy() -> Lab {
    let lab = Lab::with(&[
        "s/book/p1.png",
        "s/book/p2.png",
        "s/book/p5.png",
        "s/book/p6.png",
        "s/card.png",
    ]);
    lab.write("s/book/p3.png", png(40, 60, 9))
        .write("s/book/p7.png", std::fs::read(lab.path("s/book/p1.png")).unwrap());
    lab.write("s/list.csv", "File,Title,Date,Language,Rights,Rights_URI,Data_Provider\nbook,<i>Book</i>,Feb 30 1900,Elvish,Public domain,http://rightsstatements.org/vocab/InC/1.0/,Us\ncard,,1900,,CC0,,Us\n");
    lab
}

#[test]
fn all_findings_come_at_once_and_pack_gives_the_same() {
    let lab = untidy();
    let result = lab.json(&["check", "s"], 0);
    for (code, at) in [
        ("date-unreadable", "2 Date"),
        ("value-unlisted", "2 Language"),
        ("rights-conflict", "2 Rights"),
        ("field-missing", "3 Title"),
    ] {
        assert_eq!(places(&result, code), [at], "{code}");
    }
    for (code, file) in
        [("page-gap", "p5.png"), ("page-odd", "p3.png"), ("page-duplicate", "p7.png")]
    {
        let own: Vec<_> = result["findings"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|finding| finding["code"] == code)
            .collect();
        assert!(
            matches!(own[..], [only] if only["file"].as_str().unwrap().ends_with(file) && only["object"] == "book"),
            "{code}"
        );
    }
    assert!(!lab.path("packages").exists() && lab.run(&["check", "s", "--strict"]).status == 1);
    assert_eq!(lab.json(&["pack", "s"], 0)["findings"], result["findings"]);
}

#[test]
fn a_store_is_checked_without_its_sources() {
    let lab = untidy();
    lab.json(&["pack", "s"], 0);
    std::fs::remove_dir_all(lab.path("s")).unwrap();
    let result = lab.json(&["check", "packages"], 0);
    assert_eq!(
        each(&result["findings"], "/code"),
        [
            "rights-conflict",
            "date-unreadable",
            "page-gap",
            "page-odd",
            "field-missing",
            "page-duplicate"
        ]
    );
    assert!(
        places(&lab.json(&["check", "packages", "--profile", "uo-ephemera"], 0), "field-missing")
            .contains(&"null Work Type".to_owned())
    );
}

#[test]
fn the_report_is_one_page_that_needs_nothing_else() {
    let lab = untidy();
    lab.json(&["check", "s", "--report", "r.html"], 0);
    let page = lab.text("r.html");
    assert_has(
        &page,
        &[
            "Title</th><td>required</td><td class=\"number\">1 of 2<",
            "Elvish",
            "p7.png</figcaption>",
        ],
    );
    assert_eq!(
        (page.matches("src=\"data:image/jpeg;base64,").count(), page.matches("src=").count()),
        (7, 7)
    );
    assert!(!page.contains("<i>Book") && !page.contains("<link"));
}
