//! The ways in which a file or a page comes to be kept and never served. `closed.rs` walks every
//! route for what is withheld.

use crate::harness::{Lab, assert_has, each, messages, objects, png, wav};
use crate::pdfs::blank_pages;

const BOOK: [&str; 3] = ["book/1.png", "book/2.png", "book/3.png"];

#[test]
fn a_hidden_page_may_be_numbered_with_a_decimal_point() {
    let lab = Lab::with(&BOOK);
    lab.write("book/contents.csv", "Page,Hide\n2.0,1.0\n");

    assert_eq!(lab.planned("book"), ["book: book, open, 2 pages, withholds 2.png"]);
}

#[test]
fn a_contents_sheet_hides_a_page_under_any_usual_header() {
    let lab = Lab::with(&BOOK);

    for (header, shown, hidden) in [
        ("Hide", "", "yes"),
        ("Do not display", "no", "x"),
        ("Omit", "", "Y"),
        ("Redact", "-", "the patient's name"),
        ("Show", "yes", "no"),
        ("Display", "yes", "no"),
        ("Restricted", "no", "yes"),
    ] {
        lab.write(
            "book/contents.csv",
            format!("Page,{header}\n1,{shown}\n2,{hidden}\n").replace("1,\n", ""),
        );

        assert_eq!(lab.planned("book"), ["book: book, open, 2 pages, withholds 2.png"], "{header}");
    }
}

#[test]
fn a_hidden_part_takes_its_pages_and_its_title_with_it_and_printed_numbers_stay() {
    let lab = Lab::with(&["book/1.png", "book/2.png", "book/3.png", "book/4.png"]);
    lab.write(
        "book/contents.csv",
        "Title,Start,Label,Hide\nLetters,1,1,\nMedical notes,2,,yes\nIndex,4,,\n",
    );

    let object = &lab.json(&["pack", "book"], 0)["objects"][0];
    assert_eq!(each(&object["withheld"], ""), ["2.png", "3.png"]);
    assert_eq!(each(&object["labels"], ""), ["1", "4"]);

    let server = lab.start(&["serve"]);
    let manifest = server.json("/objects/book/manifest.json");
    assert_eq!(each(&manifest["items"], "/label/none/0"), ["1", "4"]);
    assert_eq!(each(&manifest["structures"], "/label/none/0"), ["Letters", "Index"]);
    assert!(!server.documents("book").concat().contains("Medical"));
    assert_eq!(
        lab.remove("packages/.recto/seen").json(&["pack", "book"], 0)["summary"]["unchanged"],
        1
    );
}

#[test]
fn a_marked_child_row_is_withheld_and_a_marked_object_is_private() {
    let lab = Lab::with(&["s/1.png", "s/2.png", "s/3.png"]);

    for (header, value) in [("Hide", "yes"), ("Show", "no"), ("Do not display", "x")] {
        let rows = format!(
            "x,,Album,,\n,1.png,Front,x,\n,2.png,Ward list,x,{value}\ny,3.png,Diary,,{value}\n"
        );
        lab.write("s/list.csv", format!("ID,File,Title,Parent,{header}\n{rows}"));

        assert_eq!(
            lab.planned("s"),
            ["x: Album, open, 1 pages, withholds 2.png", "y: Diary, private, 1 pages"],
            "{header}"
        );
    }
    assert!(!lab.publish("s", &[]).documents("x").concat().contains("Ward"));
}

#[test]
fn a_hidden_page_takes_down_each_download_that_holds_it() {
    let lab = Lab::with(&BOOK);
    lab.write("book/all.pdf", blank_pages(3)).write("book/contents.csv", "Page,Hide\n2,yes\n");
    assert_eq!(lab.planned("book"), ["book: book, open, 2 pages, withholds 2.png + all.pdf"]);

    lab.write("tape/a.wav", wav(2, &[])).write("tape/b.wav", wav(3, &[]));
    lab.write("tape/contents.csv", "Title,File,Start,End,Hide\nTalk,a,,,\nAside,b,0:01,0:02,yes\n");
    assert_eq!(lab.planned("tape"), ["tape: tape, open, 0 pages, withholds b.wav"]);
}

#[test]
fn a_staff_only_cell_withholds_the_file_that_it_names() {
    let lab =
        Lab::with(&["s/oh1/photo.png", "s/oh1/form.png", "s/oh2/photo.png", "s/oh2/form.png"]);

    for (header, cell) in [
        ("Release form", "form.png"),
        ("Release form", "form"),
        ("Other file", "FORM.PNG"),
        ("Staff note", "\"Signed on paper, see form.png.\""),
        ("Hide", "form.png"),
    ] {
        for files in ["oh1", "oh1/photo.png", "oh1/photo.png; oh1/form.png"] {
            lab.write(
                "s/list.csv",
                format!("ID,File,Title,{header}\noh1,{files},One,{cell}\noh2,oh2,Two,\n"),
            );

            let expected =
                ["oh1: One, open, 1 pages, withholds form.png", "oh2: Two, open, 2 pages"];
            assert_eq!(lab.planned("s"), expected, "{header} = {cell}, for {files}");
        }
    }
}

#[test]
fn a_cell_that_repeats_the_rows_own_name_or_has_a_mere_number_withholds_nothing() {
    let lab = Lab::with(&["s/a.png", "s/book/1.png", "s/book/2.png"]);
    lab.write(
        "s/list.csv",
        "File,Title,Scan name,Batch,Count\na.png,A,a.png,a,1\nbook,Book,book,book,2\n",
    );

    assert_eq!(lab.planned("s"), ["a: A, open, 1 pages", "book: Book, open, 2 pages"]);
}

#[test]
fn an_original_that_a_cell_names_gives_way_to_the_rows_own_copy() {
    let lab = Lab::with(&["s/letter.png"]);
    lab.write("s/letter.tif.png", png(90, 90, 5))
        .write("s/list.csv", "File,Title,Unredacted\nletter.png,Letter,letter.tif.png\n");

    let server = lab.publish("s", &[]);
    assert_eq!(server.json("/iiif/letter/info.json")["width"], 12);
    assert!(lab.holds("packages/letter", &png(90, 90, 5)));
}

#[test]
fn a_withheld_text_is_not_searched() {
    let lab = Lab::with(&BOOK);
    lab.write("book/1.txt", "walrus")
        .write("book/2.txt", "narwhal")
        .write("book/recto.toml", "withhold = '2.txt'");

    let server = lab.publish("book", &[]);
    assert_has(&server.text("/search?q=walrus"), &[">1 object<"]);
    assert_has(&server.text("/search?q=narwhal"), &[">0 objects<"]);
}

#[test]
fn the_withhold_setting_holds_for_all_below_it() {
    let lab = Lab::with(&["s/a/1.png", "s/a/A_Target.png", "s/a/notes/2.png", "s/a/3.png"]);
    lab.write("s/recto.toml", "withhold = ['*_target*']")
        .write("s/a/recto.toml", "withhold = ['notes']");
    let expected = ["a: a, open, 2 pages, withholds A_Target.png + notes/2.png"];

    assert_eq!(lab.planned("s"), expected);
    assert_eq!(lab.planned("s/a"), expected);
    assert_eq!(
        lab.planned("s/a/A_Target.png"),
        ["A_Target: A_Target, private, 0 pages, withholds A_Target.png"]
    );
}

#[test]
fn a_plain_name_withholds_with_a_warning_that_says_how_to_show() {
    let lab = Lab::with(&[
        "a/1.png",
        "a/Private Smith's letters/2.png",
        "a/press release.png",
        "a/Restricted/3.png",
        "a/Deed of gift.png",
    ]);

    let run = lab.run(&["pack", "a"]);
    assert_has(
        &run.stdout,
        &[
            "3 pages, open, withheld: Deed of gift.png, Restricted/3.png",
            "Access: 1 open. Withheld: 2 files or pages.",
        ],
    );
    assert_has(
        &run.stderr,
        &["warning[file-withheld]", "show = [\"Deed of gift.png\"]", "show = [\"Restricted\"]"],
    );
    assert_eq!(
        lab.planned("a/Restricted"),
        ["Restricted: Restricted, private, 0 pages, withholds 3.png"]
    );

    let result = lab.write("a/recto.toml", "show = ['restricted']").json(&["pack", "a"], 0);
    assert_eq!(objects(&result), ["a: a, open, 4 pages, withholds Deed of gift.png"]);
    assert_has(&messages(&result, "access-loosened"), &["Restricted/3.png"]);
}

#[test]
fn a_row_can_show_its_own_file_whatever_the_name() {
    let lab = Lab::with(&["s/deed of gift.png", "s/consent form.png"]);
    lab.write(
        "s/list.csv",
        "ID,File,Title,Show\na,deed of gift,Deed of 1887,yes\nb,consent form,Form,\n",
    );

    assert_eq!(
        lab.planned("s"),
        ["a: Deed of 1887, open, 1 pages", "b: Form, private, 0 pages, withholds consent form.png"]
    );
}

#[test]
fn a_file_that_the_store_shows_is_not_taken_down_for_its_name() {
    let lab = Lab::with(&["a/1.png", "a/colour target.png"]);
    lab.write("a/recto.toml", "show = ['*']").ok(&["pack", "a"]);

    let result = lab.remove("a/recto.toml").json(&["pack", "a"], 0);
    assert_eq!(objects(&result), ["a: a, open, 2 pages"]);
    assert_has(&messages(&result, "file-shown"), &["colour target.png"]);

    let result = lab.write("a/recto.toml", "withhold = ['colour*']").json(&["pack", "a"], 0);
    assert_eq!(objects(&result), ["a: a, open, 1 pages, withholds colour target.png"]);
}

#[test]
fn a_transfers_paperwork_is_kept_and_its_rows_find_their_files() {
    let lab = Lab::with(&["t/objects/a.png"]);
    let agreement = blank_pages(1);
    lab.write("t/metadata/metadata.csv", "filename,dc.title\nobjects/a.png,The ford\n")
        .write("t/metadata/submissionDocumentation/signed.pdf", &agreement);

    let result = lab.json(&["pack", "t"], 0);
    assert_eq!(each(&result["objects"], "/access"), ["open", "private"]);
    assert_eq!(result["objects"][0]["title"], "The ford");
    assert_eq!(
        (&result["summary"]["withheld"], &result["summary"]["access"]["private"]),
        (&1.into(), &1.into())
    );
    assert!(lab.holds("packages", agreement.as_bytes()));
    assert_has(&lab.start(&["serve"]).text("/"), &[">1 object<"]);
}

#[test]
fn a_row_that_is_commented_out_is_not_published() {
    let lab = Lab::with(&["s/a.png", "s/b.png"]);
    let held_back = ["a: Ready, open, 1 pages", "b: Later, private, 1 pages"];

    for sheet in [
        "id,file,title,field_model\n1,a.png,Ready,Image\n#2,b.png,Later,Image\n",
        "File,Title\n# Batch of May\na.png,Ready\n#b.png,Later\n",
        "File,Title\n#a.png,An old title\na.png,Ready\n# b.png,Later\n",
    ] {
        let result = lab.write("s/list.csv", sheet).json(&["pack", "s", "--dry-run"], 0);

        assert_eq!(objects(&result), held_back, "{sheet}");
        assert_has(&messages(&result, "row-commented"), &["not published"]);
    }
}

#[test]
fn a_hash_in_a_title_a_number_or_a_files_name_is_no_comment() {
    let lab = Lab::with(&["s/#1.png", "s/b.png"]);

    for sheet in [
        "File,Title\n#1.png,A\nb,B\n",
        "Title,File\n#1 Mill Lane,#1\nB,b\n",
        "No.,File,Title\n#1,#1,A\n#2,b,B\n",
    ] {
        let result = lab.write("s/list.csv", sheet).json(&["pack", "s", "--dry-run"], 0);

        assert_eq!(each(&result["objects"], "/access"), ["open", "open"], "{sheet}");
    }
}

#[test]
fn a_withheld_file_does_not_come_out_as_an_object_of_its_own() {
    let lab = Lab::with(&["s/photo.png", "s/form.png"]);
    lab.write("s/list.csv", "File,Title,Release form\nphoto.png,Photo,form.png\n")
        .ok(&["pack", "s"]);

    lab.write("s/list.csv", "File,Title\nphoto.png,Photo\n");
    for flags in [&["--dry-run"][..], &[]] {
        let result = lab.json(&[&["pack", "s"], flags].concat(), 1);
        assert_has(
            &messages(&result, "access-loosened"),
            &["withholds it in the object \"photo\""],
        );
    }

    // Nor on the next run, when its old package no longer has it.
    lab.run(&["pack", "s"]);
    assert!(!lab.path("packages/form").exists());
}

#[test]
fn only_a_package_that_withholds_something_needs_the_newer_format() {
    let lab = Lab::with(&["s/a/1.png", "s/b/1.png", "s/b/release form.png"]);
    lab.ok(&["pack", "s"]);

    assert_has(&lab.text("packages/a/bag-info.txt"), &["Recto-Package-Version: 1\n"]);
    assert_has(&lab.text("packages/b/bag-info.txt"), &["Recto-Package-Version: 2\n"]);
}

#[test]
fn a_marked_part_that_names_no_page_is_an_error() {
    let lab = Lab::with(&BOOK);
    lab.write("book/contents.csv", "Title,Start,End,Hide\nLetters,1,2,\nMedical notes,,,yes\n");

    let result = lab.json(&["pack", "book"], 1);
    assert_has(&messages(&result, "contents-invalid"), &["names no page"]);

    // A heading hides the parts below it.
    lab.write(
        "book/contents.csv",
        "Level,Title,Start,Hide\n1,Letters,1,\n1,Medical,,yes\n2,Notes,3,\n",
    );
    assert_eq!(lab.planned("book"), ["book: book, open, 2 pages, withholds 3.png"]);
}

#[test]
fn the_advice_on_showing_a_file_shows_no_namesake_of_it() {
    let lab = Lab::with(&["s/a/1.png", "s/a/2.png", "s/b/1.png", "s/b/2.png"]);
    lab.write("s/list.csv", "Folder,Title,Staff note\na,One,2.png is dark\nb,Two,See 2.png\n");

    let output = lab.run(&["pack", "s", "--dry-run"]);
    assert_has(&output.stderr, &["show = [\"a/2.png\"]"]);

    // It may be put in the object's own folder, and Notepad may add to the file's name.
    for file in ["s/recto.toml", "s/a/recto.toml", "s/recto.toml.txt"] {
        lab.write(file, "show = ['a/2.png']");

        let expected = ["a: One, open, 2 pages", "b: Two, open, 1 pages, withholds 2.png"];
        assert_eq!(lab.planned("s"), expected, "{file}");
        lab.remove(file);
    }
}

#[test]
fn a_form_is_withheld_although_its_cell_names_it_loosely() {
    let lab = Lab::with(&["s/a/1.png", "s/a/papers/signed copy.png"]);

    for cell in ["signed copy.pdf", "papers\\*.*", "file:///S:/a/papers/signed%20copy.png"] {
        lab.write("s/list.csv", format!("Folder,Title,Release form\na,One,{cell}\n"));

        let expected = ["a: One, open, 1 pages, withholds papers/signed copy.png"];
        assert_eq!(lab.planned("s"), expected, "{cell}");
    }
}
