"""Libraries' own sheets and records."""

import csv
import datetime
import io
import json

import openpyxl
import pytest
import xlwt
from harness import REFERENCE, get, recto, run, served, table, validate_xml
from lxml import etree
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from PIL import Image

METADATA = REFERENCE / "corpus/metadata"
SHEETS = table(METADATA / "expected.tsv")
TEXT_SHEETS = [row["file"] for row in SHEETS if not row["file"].endswith("xlsx")]


def inspect(path):
    return json.loads(recto("inspect", path, "--json"))


def rows_of(name):
    with (METADATA / name).open(encoding="utf-8-sig") as file:
        return list(csv.reader(file, delimiter="\t" if name.endswith("tsv") else ","))


def write_sheet(path, rows, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.getvalue().encode(encoding))
    return path


def stand_in(path, number):
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix.lower() in (".jpg", ".jpeg", ".png", ".tif", ".tiff", ".jp2", ".pdf"):
        Image.new("RGB", (40 + number, 40), "tan").save(path)
    elif path.suffix.lower() in (".mp3", ".wav", ".mp4", ".mov", ".m4a"):
        tone = ["-f", "lavfi", "-i", f"sine={200 + number}:d=1"]
        run("ffmpeg", "-v", "error", "-y", *tone, path)
    else:
        path.write_text(f"stand-in {number}")


def validate_site(store, folder):
    """Checks each package's METS and every record that is served of it."""
    folder.mkdir()
    names = [path.name for path in store.iterdir() if path.name != ".recto"]
    with served(store) as site:
        for name in names:
            for record in ("mets", "mods", "dc", "vra"):
                (folder / f"{name}.{record}").write_bytes(
                    get(f"{site}/objects/{name}/{record}.xml")
                )
    validate_xml(*folder.iterdir(), *store.glob("*/data/mets.xml"))
    validate_xml(*folder.glob("*.vra"), schema="vra-strict.xsd")


@pytest.mark.parametrize("expected", SHEETS, ids=[row["file"] for row in SHEETS])
def test_a_sheet_has_its_count_and_first_title(expected):
    records = inspect(METADATA / expected["file"])["records"]
    assert (len(records), records[0]["title"]) == (
        int(expected["records"]),
        expected["first_title"],
    )


@pytest.mark.parametrize("name", TEXT_SHEETS)
def test_a_sheet_reads_the_same_however_it_is_saved(name, tmp_path):
    # Python drops the bare quotation marks that Recto keeps, so its own copy is the measure.
    rows = rows_of(name)
    clean = inspect(write_sheet(tmp_path / "clean.csv", rows))["records"]
    for encoding, delimiter, end in [
        ("utf-8-sig", ";", "\r\n"),
        ("utf-16", "\t", "\r\n"),
        ("utf-16-le", ",", "\r"),
        ("cp1252", ",", "\n"),
    ]:
        try:
            path = write_sheet(
                tmp_path / "sheet.csv",
                rows,
                encoding,
                delimiter=delimiter,
                lineterminator=end,
                quoting=csv.QUOTE_ALL,
            )
        except UnicodeEncodeError:
            continue
        assert inspect(path)["records"] == clean, encoding


def test_the_three_workbook_formats_read_alike(tmp_path):
    rows = [
        ["Inventory"],
        [],
        ["File", "Title", "Date"],
        [7, "Café", datetime.date(1912, 4, 3)],
        ["b", 1984, 1950],
    ]
    xlsx, xls, ods = openpyxl.Workbook(), xlwt.Workbook(), OpenDocumentSpreadsheet()
    old, free = xls.add_sheet("One"), Table(name="One")
    ods.spreadsheet.addElement(free)
    for number, row in enumerate(rows):
        xlsx.active.append(row)
        free.addElement(line := TableRow())
        for column, value in enumerate(row or [""]):
            is_date = isinstance(value, datetime.date)
            old.write(
                number,
                column,
                value,
                xlwt.easyxf(num_format_str="M/D/YY" if is_date else "General"),
            )
            kind = (
                {"valuetype": "date", "datevalue": value}
                if is_date
                else {"valuetype": "float", "value": value}
            )
            line.addElement(
                TableCell(
                    **{"valuetype": "string", "stringvalue": value}
                    if isinstance(value, str)
                    else kind
                )
            )
    for book, name in [(xlsx, "a.xlsx"), (xls, "a.xls"), (ods, "a.ods")]:
        book.save(str(tmp_path / name))
        read = [
            (one["row"], one["files"], one["title"], one["dates"][0]["edtf"])
            for one in inspect(tmp_path / name)["records"]
        ]
        assert read == [(4, ["7"], "Café", "1912-04-03"), (5, ["b"], "1984", "1950")], name


def test_a_cell_is_read_as_its_format_shows_it_and_a_merged_one_in_every_row(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ["File", "Title", "Date"],
        [1998.1, "Both", datetime.date(1955, 5, 1)],
        [1, None, datetime.date(1955, 1, 1)],
    ]:
        book.active.append(row)
    for cell, shown in {"A2": "0.00", "A3": "0000", "C2": "mmm-yy", "C3": "yyyy"}.items():
        book.active[cell].number_format = shown
    book.active.merge_cells("B2:B3")
    book.save(tmp_path / "a.xlsx")
    read = [
        (one["files"], one["title"], one["dates"][0]["edtf"])
        for one in inspect(tmp_path / "a.xlsx")["records"]
    ]
    assert read == [(["1998.10"], "Both", "1955-05"), (["0001"], "Both", "1955")]


def test_every_date_comes_out_right(tmp_path):
    cases = table(REFERENCE / "spec/dates.tsv")
    rows = [["Title", "Date"], *(["t", case["input"]] for case in cases)]
    records = inspect(write_sheet(tmp_path / "dates.csv", rows))["records"]
    for case, record in zip(cases, records, strict=True):
        [date] = record["dates"]
        assert date["text"] == case["input"]
        assert (date["edtf"] or "-") in [case["edtf"], *case["also_acceptable"].split(" | ")]


def test_every_usual_header_is_known(tmp_path):
    headers = [
        header
        for row in table(REFERENCE / "spec/headers.tsv")
        for header in row["spellings"].split(" | ")
    ]
    findings = inspect(write_sheet(tmp_path / "all.csv", [headers, ["x"]]))["findings"]
    assert [finding["column"] for finding in findings if finding["code"] == "column-unknown"] == []


def pack_with_stand_ins(name, columns, work, sheet="metadata.csv"):
    header, *rows = rows_of(name)
    cells = [row[header.index(column)] for row in rows for column in columns]
    for number, cell in enumerate(cells):
        if cell and not cell.endswith((".cpd", "/artwork")):
            stand_in(
                work / "source" / (cell.split("/")[-1] if "://" in cell else cell.lstrip("/")),
                number,
            )
    write_sheet(work / "source" / sheet, [header, *rows])
    result = json.loads(recto("pack", work / "source", "--out", work / "packages", "--json"))
    assert not {"file-without-row", "not-packed"} & {
        finding["code"] for finding in result["findings"]
    }
    validate_site(work / "packages", work / "served")
    return {found["title"]: found for found in result["objects"]}, result["objects"]


def test_contentdm_compounds_own_the_pages_before_them(tmp_path):
    _, objects = pack_with_stand_ins("contentdm-africa-maps.tsv", ["File Name"], tmp_path)
    assert sorted(found["pages"] for found in objects) == [1] * 15 + [4, 4]
    first = next(found for found in objects if found["pages"] == 4)
    assert [part["title"] for part in first["parts"]] == [f"Page {page}" for page in (1, 2, 3, 4)]


def test_collectionbuilder_children_are_parts(tmp_path):
    _, objects = pack_with_stand_ins(
        "collectionbuilder-compound.csv", ["object_location"], tmp_path
    )
    parts = {found["id"]: len(found["parts"]) for found in objects if found["parts"]}
    assert parts == {"demo_008": 4, "demo_013": 3, "demo_018": 2, "demo_021": 9, "demo_032": 2}
    assert len(objects) == 14


def test_workbench_collections_hold_objects_and_books_hold_pages(tmp_path):
    columns = ["file", "thumbnail", "service", "fits", "extracted", "Supplemental_PDF"]
    titled, objects = pack_with_stand_ins("workbench-demo-objects.csv", columns, tmp_path)
    assert titled["Excerpt from 'Wild flowers of Western Canada'"]["pages"] == 40
    assert titled["1910 Grand Parade"]["pages"] == 2
    issue = titled["The Cadre (Volume 1., No. 13)"]
    assert [held["title"] for held in issue["collections"]][1:] == [
        "Newspaper Collection",
        "University of Prince Edward Island Cadre",
    ]
    assert "Book Collection" not in titled
    assert len(objects) == 24


def test_a_collection_row_is_no_object(tmp_path):
    _, objects = pack_with_stand_ins("ucla-posters.csv", ["File Name"], tmp_path)
    assert len(objects) == 39
    assert {found["collections"][1]["id"] for found in objects} == {"source.21198-zz002kck7w"}


def test_archivematica_rows_inside_a_folder_are_its_parts(tmp_path):
    titled, objects = pack_with_stand_ins(
        "archivematica-demo.csv", ["filename"], tmp_path, "metadata/metadata.csv"
    )
    assert [part["title"] for part in titled["Directory containing artwork"]["parts"]] == [
        "Marble Madness",
        "Flag of Montreal",
    ]
    assert len(objects) == 6


@pytest.mark.parametrize("path", sorted(METADATA.glob("*.xml")), ids=lambda path: path.name)
def test_each_xml_record_becomes_valid_mods(path, tmp_path):
    records = inspect(path)["records"]
    kinds = ("leader", "work", "dc", "qualifieddc")
    assert len(records) == sum(
        etree.QName(element).localname in kinds for element in etree.parse(path).iter(etree.Element)
    )
    assert all(record["title"] for record in records)
    source = tmp_path / "source"
    ids = sorted({record["id"] for record in records if record["id"]} or {path.stem})
    for number, name in enumerate(ids):
        stand_in(source / f"{name}.png", number)
    (source / path.name).write_bytes(path.read_bytes())
    result = json.loads(recto("pack", source, "--out", tmp_path / "packages", "--json"))
    assert len(result["objects"]) == len(ids)
    assert not {"no-description", "file-without-row"} & {
        finding["code"] for finding in result["findings"]
    }
    validate_site(tmp_path / "packages", tmp_path / "served")


def test_the_samples_records_are_valid(store, site, tmp_path):
    paths = []
    for package in store.glob("[!.]*"):
        for record in ("dc", "vra"):
            paths.append(tmp_path / f"{package.name}.{record}")
            paths[-1].write_bytes(get(f"{site}/objects/{package.name}/{record}.xml"))
    validate_xml(*paths)
    validate_xml(*tmp_path.glob("*.vra"), schema="vra-strict.xsd")
