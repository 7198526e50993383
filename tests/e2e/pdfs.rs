//! PDFs as masters.

use crate::harness::{Lab, each};

/// Objects 1 and 2 are the catalogue and the list of pages; `rest` are numbered from 3.
fn pdf(kids: &str, count: usize, rest: &[&str]) -> String {
    let pages = format!("<</Type/Pages/Kids[{kids}]/Count {count}>>");
    let (mut pdf, mut table) =
        ("%PDF-1.4\n".to_owned(), format!("xref\n0 {}\n0000000000 65535 f \n", rest.len() + 3));
    for (object, number) in ["<</Type/Catalog/Pages 2 0 R>>", &pages].iter().chain(rest).zip(1..) {
        table = format!("{table}{:010} 00000 n \n", pdf.len());
        pdf = format!("{pdf}{number} 0 obj\n{object}\nendobj\n");
    }
    format!(
        "{pdf}{table}trailer\n<</Size {}/Root 1 0 R>>\nstartxref\n{}\n%%EOF\n",
        rest.len() + 3,
        pdf.len()
    )
}

/// A page of one inch, filled by a grey picture of `side` pixels that has `bytes` of data.
fn scan(side: usize, bytes: usize) -> String {
    let stream = |keys: &str, data: &str| {
        format!("<<{keys}/Length {}>>\nstream\n{data}\nendstream", data.len())
    };
    let picture = stream(
        &format!(
            "/Subtype/Image/Width {side}/Height {side}/ColorSpace/DeviceGray/BitsPerComponent 8"
        ),
        &"x".repeat(bytes),
    );
    let page = "<</Type/Page/Parent 2 0 R/MediaBox[0 0 72 72]/Contents 4 0 R/Resources<</XObject<</Scan 5 0 R>>>>>>";
    pdf("3 0 R", 1, &[page, &stream("", "72 0 0 72 0 0 cm /Scan Do"), &picture])
}

const BLANK: &str = "<</Type/Page/Parent 2 0 R/MediaBox[0 0 72 36]>>";

/// A PDF of so many blank pages.
pub fn blank_pages(count: usize) -> String {
    let kids: Vec<String> = (3..count + 3).map(|number| format!("{number} 0 R")).collect();

    pdf(&kids.join(" "), count, &vec![BLANK; count])
}

#[test]
fn each_page_is_a_page_and_the_pdf_a_download() {
    let (lab, file) = (Lab::with(&[]), pdf("3 0 R 4 0 R", 2, &[BLANK, BLANK]));
    let server = lab.write("report/text.pdf", &file).publish("report", &[]);
    assert_eq!(server.json("/iiif/report~text~2/info.json")["width"], 300);
    assert_eq!(
        server.text(each(&server.json("/objects/report/manifest.json")["rendering"], "/id")[0]),
        file
    );
}

#[test]
fn a_scan_keeps_its_pixels_and_a_stretched_background_is_no_scan() {
    let lab = Lab::with(&[]);
    let server = lab
        .write("book/a.pdf", scan(401, 401 * 401))
        .write("book/b.pdf", scan(2, 4))
        .publish("book", &[]);
    assert_eq!(
        ["a", "b"].map(|page| server.json(&format!("/iiif/book~{page}/info.json"))["width"].take()),
        [401, 300]
    );
}

#[test]
fn a_pdf_that_has_lost_anything_is_refused() {
    let whole = scan(401, 401 * 401);
    let lost = [
        ("its end", whole[..whole.len() / 2].to_owned()),
        ("half a scan", scan(401, 401 * 200)),
        ("a picture", whole.replace("Scan 5 0", "Scan 9 0")),
        ("its content", whole.replace("Contents 4", "Contents 9")),
        ("a page", pdf("3 0 R 9 0 R", 2, &[BLANK])),
    ];
    for (what, file) in lost {
        let result = Lab::with(&[]).write("book/a.pdf", file).json(&["pack", "book"], 1);
        assert!(each(&result["findings"], "/code").contains(&"master-damaged"), "{what}");
    }
}
