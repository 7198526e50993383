"""Page text from real OCR files, PDFs and Tesseract."""

import json
import re
import shutil
from urllib.parse import quote

import pytest
from harness import BOOK, MASTERS, REFERENCE, ROOT, get_json, recto, run, served, validate_xml
from harness import validate_document as validate
from lxml import etree
from PIL import Image

TEXT = REFERENCE / "corpus/text"
# Each file's page size, and a phrase in it, over a line end where the file breaks words.
FILES = {
    "alto2-inch1200.xml": (9148, 10928, "kongelig"),
    "alto2-kant-0017.xml": (1457, 2083, "ausgang des menschen"),
    "alto3-mm10.xml": (3140, 4790, "a l'unanimite"),
    "alto3-pixel.xml": (1951, 2654, "bronzezeit fragwürdig*"),
    "alto4-no-space-elements.xml": (1269, 1947, "siebenjahrigen krieges"),
    "hocr-hyphens.html": (1662, 2618, "eng verbunden"),
    "hocr-tesseract.hocr": (2488, 3507, "cupboards and book-shelves"),
    "page-kant-0017.xml": (1457, 2083, "ausgang des menschen"),
    "page-mannheim.xml": (2609, 3598, "chief contributions"),
}


def boxes(site, name, query):
    items = get_json(f"{site}/objects/{name}/search?q={quote(query)}")["items"]
    targets = (item["target"].split("/")[-1].split("#xywh=") for item in items)
    return [(page, *map(int, box.split(","))) for page, box in targets]


def test_every_ocr_file_is_read_and_scaled(tmp_path):
    assert {path.name for path in TEXT.glob("[ahp][loa][tcg]*")} == set(FILES)
    for shade, (name, (width, height, _)) in enumerate(FILES.items()):
        folder = tmp_path / "scans" / name.split(".")[0]
        folder.mkdir(parents=True)
        Image.new("L", (1000, 1000 * height // width), shade).save(folder / "1.png")
        shutil.copy(TEXT / name, folder / f"1.{name.split('.')[1]}")
    result = json.loads(recto("pack", tmp_path / "scans", "--out", tmp_path / "store", "--json"))
    assert {finding["code"] for finding in result["findings"]} == {"no-description"}
    validate_xml(*tmp_path.glob("store/*/data/service/*.alto.xml"), schema="alto-4-4.xsd")
    validate_xml(*tmp_path.glob("store/*/data/mets.xml"))
    with served(tmp_path / "store") as site:
        for name, (_, _, phrase) in FILES.items():
            assert boxes(site, name.split(".")[0], f'"{phrase}"'), name
            validate(get_json(f"{site}/objects/{name.split('.')[0]}/annotations/1"))
        # The file has it at 2448, 1168, 968 x 288, on a page 9148 wide.
        assert boxes(site, "alto2-inch1200", "kongelig")[0] == ("1", 268, 128, 105, 31)
        kant = [boxes(site, f"{kind}-kant-0017", "aufklärung") for kind in ("alto2", "page")]
        assert len(kant[0]) > 1
        for one, other in zip(*kant, strict=True):
            assert one[1:] == pytest.approx(other[1:], abs=2)


def test_a_word_of_1696_is_found_by_its_modern_spelling_on_its_line(site):
    lines = [
        (path.stem, *(float(string.get(key)) for key in ("HPOS", "VPOS", "WIDTH", "HEIGHT")))
        for path in sorted(BOOK.glob("alto/*.xml"))
        for string in etree.parse(path).iter("{*}String")
        for _ in re.findall("(?i)\\bvo\N{LATIN SMALL LETTER LONG S}tre\\b", string.get("CONTENT"))
    ]
    found = boxes(site, BOOK.name, "vostre")
    assert lines
    for page, left, top, width, height in lines:
        assert any(
            (name, y, h) == (page, top, height) and left <= x < x + w <= left + width + 1
            for name, x, y, w, h in found
        )


def test_a_pdf_gives_the_words_and_places_that_poppler_reads(site):
    compared = 0
    for path in MASTERS.glob("*.pdf"):
        page = etree.HTML(run("pdftotext", "-bbox", "-l", "1", path, "-").stdout).find(".//page")
        canvas = get_json(f"{site}/objects/{path.stem}/manifest.json")["items"][0]
        scale = canvas["width"] / float(page.get("width"))
        for word in [word for word in page if re.fullmatch("[A-Za-z]{4,}", word.text)][:60]:
            x, y = (
                (float(word.get(f"{axis}min")) + float(word.get(f"{axis}max"))) / 2 * scale
                for axis in "xy"
            )
            found = boxes(site, path.stem, word.text)
            assert any(a < x < a + w and b < y < b + h for _, a, b, w, h in found), word.text
            compared += 1
    assert compared > 20


def test_tesseract_reads_only_pages_without_text_and_its_work_is_kept(tmp_path):
    notes = ROOT / "sample-objects/concert-programme/03 Notes"
    source, store = tmp_path / "notes", tmp_path / "store"
    source.mkdir()
    for name in ("0004.jpg", "0007.jpg"):
        shutil.copy(notes / name, source)
    (source / "0004.txt").write_text("typed")
    recto("pack", source, "--out", store, "--ocr", "klingon", status=2)
    recto("pack", source, "--out", store, "--ocr", "eng")
    assert "1 object unchanged" in recto("pack", source, "--out", store, alone=True)
    with served(store) as site:
        assert [box[0] for box in boxes(site, "notes", "commotion")] == ["0007", "0007"]
        assert not boxes(site, "notes", "orchestra")


def test_the_text_of_a_searchable_pdf_goes_to_the_scans_that_it_copies(tmp_path):
    source = tmp_path / "notes"
    source.mkdir()
    for name in ("0006.jpg", "0007.jpg"):
        shutil.copy(ROOT / "sample-objects/concert-programme/03 Notes" / name, source)
    (tmp_path / "list").write_text("".join(f"{path}\n" for path in sorted(source.iterdir())))
    run("tesseract", tmp_path / "list", source / "whole", "pdf")
    recto("pack", source, ROOT / "sample-objects/concert-programme", "--out", tmp_path / "store")
    with served(tmp_path / "store") as site:
        (own,), (known,) = (boxes(site, name, "sluice") for name in ("notes", "concert-programme"))
        assert own[0] == "0007"
        assert own[1:] == pytest.approx(known[1:], abs=20)
