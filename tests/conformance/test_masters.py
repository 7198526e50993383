"""Every kind of still master: its recorded values, and how it looks when it is served."""

import json
from pathlib import Path

import pytest
from harness import (
    BOOK,
    MASTERS,
    REFERENCE,
    difference,
    get_image,
    get_json,
    recto,
    run,
    stills,
    table,
)
from PIL import Image

ROWS = [pytest.param(MASTERS, row, id=row["file"]) for row in stills()]
PICTURES = [row["file"] for row in stills() if row["mime"] != "application/pdf"]


def tolerance(name):
    if name == "tiff-uncompressed-cmyk8.tif":
        return 30
    if any(word in name for word in ("cielab", "cmyk-icc", "jp2-rgb16-icc", "jp2-lossy-tiled")):
        return 6
    # Ignoring Adobe RGB would score 2.
    return 1 if "adobergb" in name else 3


def test_the_corpus_is_whole():
    assert (len(PICTURES), len(ROWS)) == (49, 51)


@pytest.mark.parametrize(("folder", "row"), [*ROWS, (BOOK, table(BOOK / "expected.tsv")[0])])
def test_inspect_gives_the_expected_values(folder, row):
    facts = json.loads(recto("inspect", folder / row["file"], "--json"))
    if facts["mime"] == "image/jpx" and row["file"].endswith(".jp2"):
        facts["mime"] = "image/jp2"
    expected = {key: value for key, value in row.items() if value and key != "file"}
    assert {key: str(facts[key]) for key in row if key in facts and key != "file"} == expected


@pytest.mark.parametrize("name", PICTURES)
def test_the_served_picture_looks_right_at_every_level(site, name):
    service = f"{site}/iiif/{Path(name).stem}"
    expected = Image.open(MASTERS / f"appearance/{name}.png")
    for size in get_json(f"{service}/info.json")["sizes"]:
        image = get_image(f"{service}/full/{size['width']},{size['height']}/0/default.jpg")
        assert difference(image, expected) <= tolerance(name), size
    row = next(row for row in stills() if row["file"] == name)
    assert (image.mode == "L") == (row["colour_space"] in ("Gray", "WhiteIsZero", "BlackIsZero"))


def test_unequal_resolutions_shape_the_canvas_and_not_the_image(site):
    canvas = get_json(f"{site}/objects/tiff-g3-minisblack-204x98dpi/manifest.json")["items"][0]
    image = canvas["items"][0]["items"][0]["body"]
    assert (image["width"], image["height"]) == (1728, 1103)
    assert (canvas["width"], canvas["height"]) == (1728, round(1103 * 204 / 98))


def test_old_style_jpeg_looks_as_libtiff_reads_it(site, tmp_path):
    master = REFERENCE / "corpus/rare/tiff-oldjpeg-ycbcr.tif"
    run("tiff2rgba", "-c", "none", master, tmp_path / "plain.tif")
    image = get_image(f"{site}/iiif/{master.stem}/full/max/0/default.png")
    assert difference(image, Image.open(tmp_path / "plain.tif"), blocks=32) <= 3


@pytest.mark.parametrize("name", ["pdf-born-digital", "pdf-scanned-6-pages"])
def test_pdf_pages_look_as_poppler_draws_them(site, name, tmp_path):
    manifest = get_json(f"{site}/objects/{name}/manifest.json")
    run("pdftoppm", "-png", "-cropbox", "-scale-to", 1200, MASTERS / f"{name}.pdf", tmp_path / "p")
    for canvas, drawn in zip(manifest["items"], sorted(tmp_path.iterdir()), strict=True):
        assert difference(get_image(canvas["thumbnail"][0]["id"]), Image.open(drawn)) <= 6
    assert [file["format"] for file in manifest["rendering"]] == ["application/pdf"]


def test_a_scanned_pdf_keeps_the_pixels_of_its_scans(site):
    canvases = get_json(f"{site}/objects/pdf-scanned-6-pages/manifest.json")["items"]
    listed = run("pdfimages", "-list", MASTERS / "pdf-scanned-6-pages.pdf").stdout.splitlines()[2:]
    scans = {(int(page), int(width)) for page, _, _, width, *_ in map(str.split, listed)}
    assert (1, canvases[0]["width"]) in scans
