"""Packages, as xmllint, bagit and libvips see them."""

import shutil
from collections import Counter
from urllib.parse import unquote

import bagit
import pytest
from harness import BOOK, NS, REFERENCE, ROOT, get, recto, run, table, validate_xml
from lxml import etree


def packages(store):
    return sorted(path for path in store.iterdir() if path.name != ".recto")


def dangling(document):
    ids = document.xpath("//@ID")
    assert len(ids) == len(set(ids))
    paths = "//@FILEID | //@DMDID | //@ADMID | //mets:smLink/@xlink:from | //mets:smLink/@xlink:to"
    used = {name for value in document.xpath(paths, namespaces=NS) for name in value.split()}
    assert used
    return used - set(ids)


def test_every_mets_is_valid_and_every_reference_resolves(store):
    documents = [package / "data/mets.xml" for package in packages(store)]
    validate_xml(*documents)
    for path in documents:
        document = etree.parse(path)
        assert not dangling(document), path
        for href in document.xpath("//mets:FLocat/@xlink:href", namespaces=NS):
            assert (path.parent / unquote(href)).is_file()


def test_served_records_are_valid(store, site, tmp_path):
    for package in packages(store):
        for name in ("mets.xml", "mods.xml"):
            path = tmp_path / f"{package.name}-{name}"
            path.write_bytes(get(f"{site}/objects/{package.name}/{name}"))
        assert not dangling(etree.parse(tmp_path / f"{package.name}-mets.xml"))
    validate_xml(*tmp_path.iterdir())


def test_every_bag_is_valid(store):
    for package in packages(store):
        assert bagit.Bag(str(package)).validate()


def test_libvips_reads_every_level_without_a_warning(store):
    for pyramid in store.glob("*/data/service/*.tif"):
        header = run("vipsheader", "-a", pyramid)
        fields = dict(line.split(": ", 1) for line in header.stdout.splitlines() if ": " in line)
        levels = int(fields.get("n-pages", 1))
        read = [run("vips", "avg", f"{pyramid}[page={page}]") for page in {0, levels - 1}]
        assert [done.stderr for done in [header, *read] if done.stderr] == [], pyramid


def test_the_book_has_its_pages_in_order_with_their_values(store):
    document = etree.parse(store / BOOK.name / "data/mets.xml")
    pages = document.xpath("//mets:structMap[@TYPE='PHYSICAL']/*/mets:div", namespaces=NS)
    rows = table(BOOK / "expected.tsv")
    assert len(pages) == 14
    by_id = {element.get("ID"): element for element in document.xpath("//*[@ID]")}
    for page, row in zip(pages, rows, strict=True):
        master, _, _, text = (by_id[pointer.get("FILEID")] for pointer in page)
        assert master.xpath("*/@xlink:href", namespaces=NS) == [f"master/{row['file']}"]
        assert (master.get("MIMETYPE"), master.get("CHECKSUM")) == (row["mime"], row["sha256"])
        assert text.getparent().get("USE") == "TEXT"
        mix = by_id[master.get("ADMID").split()[1]]
        for name, column in {
            "imageWidth": "stored_width",
            "imageHeight": "stored_height",
            "bitsPerSampleValue": "bits_per_sample",
            "samplesPerPixel": "samples_per_pixel",
            "colorSpace": "colour_space",
            "compressionScheme": "compression",
            "iccProfileName": "icc_description",
        }.items():
            assert mix.findtext(f".//mix:{name}", namespaces=NS) == row[column]
        numerator, denominator = mix.find(".//mix:xSamplingFrequency", namespaces=NS)
        assert int(numerator.text) / int(denominator.text) == float(row["x_dpi"])


def foreign_records():
    for path in sorted((REFERENCE / "corpus/mets").glob("*.xml")):
        records = list(etree.parse(path).iter(f"{{{NS['mods']}}}mods"))
        yield from (pytest.param(record, id=path.stem) for record in records[:3])


@pytest.mark.parametrize("record", list(foreign_records()))
def test_another_institutions_mods_loses_nothing_and_is_valid(record, tmp_path):
    source = tmp_path / "book"
    source.mkdir()
    shutil.copy(ROOT / "sample-objects/little-suite/02 Piccolo/piccolo-01.png", source)
    (source / "mods.xml").write_bytes(etree.tostring(record, with_tail=False))
    recto("pack", source, "--out", tmp_path / "packages")
    mets = tmp_path / "packages/book/data/mets.xml"
    validate_xml(mets)
    document = etree.parse(mets)
    assert not dangling(document)

    def words(elements):
        values = [value for root in elements for value in root.xpath(".//text() | ./*//@*")]
        return Counter(
            word.lower() for value in values for word in value.split() if "://" not in word
        )

    assert not words([record]) - words(document.findall(".//mods:mods", namespaces=NS))
