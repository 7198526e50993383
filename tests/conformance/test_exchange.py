"""Other systems' METS in, their profiles out, and the static site."""

import json
import re
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlparse

import pytest
from harness import (
    BINARY,
    NS,
    REFERENCE,
    ROOT,
    browse,
    get,
    get_json,
    recto,
    run,
    served,
    table,
    validate_manifest,
    validate_xml,
)
from lxml import etree
from PIL import Image

CORPUS = REFERENCE / "corpus/mets"
HREF = f"{{{NS['xlink']}}}href"
# For each div of each of the Library of Congress's profiles, the divs that it may hold.
DIVISIONS = {
    "http://www.loc.gov/mets/profiles/00000009.xml": "re:recordedEvent>segment insertedDoc text,"
    "segment>audio video text,insertedDoc>page,page>image",
    "http://www.loc.gov/mets/profiles/00000007.xml": "cd:compactDiscObject>disc booklet text,"
    "disc>track,track>trackSegment audio text,trackSegment>audio,booklet>page,page>image",
    "lc:score": "sc:scoreObject>score parts text,score>page,parts>part,part>page",
    "lc:printMaterial": "pm:printMaterialObject>printMaterial text,printMaterial>page",
    "lc:sheetMusic": "sm:sheetMusic>page text,page>image",
}


def inspect(path):
    return json.loads(recto("inspect", path, "--json"))


def tree(parts):
    return [(part["title"], tree(part["parts"])) for part in parts]


def ranges(items):
    own = [item for item in items if item["type"] == "Range"]
    return [(next(iter(item["label"].values()))[0], ranges(item["items"])) for item in own]


@pytest.mark.parametrize("row", table(CORPUS / "expected.tsv"), ids=lambda row: row["file"])
def test_inspect_reads_the_corpus(row):
    read = inspect(CORPUS / row["file"])
    if row["root"].startswith("mods"):
        assert read["records"][0]["title"] == row["title"]
    else:
        expected = ("mets", row["title"], int(row["physical_page_divs"]), int(row["files"]))
        assert (read["kind"], read["title"], read["pages"], read["files"]) == expected


def test_the_score_has_its_parts_though_it_has_no_files():
    document = etree.parse(CORPUS / "lc-score-and-parts.xml")
    parts = tree(inspect(CORPUS / "lc-score-and-parts.xml")["parts"])
    constituents = document.xpath(
        "//mods:mods/mods:relatedItem[@type='constituent']", namespaces=NS
    )
    assert len(parts) == len(constituents) == 3
    for (title, inner), constituent in zip(parts, constituents, strict=True):
        assert not inner
        assert (
            " ".join(constituent.xpath("string(mods:titleInfo/*)", namespaces=NS).split()) in title
        )


def with_stand_ins(name, work):
    """The manifest of a document of the corpus, with made-up files and so without its checksums."""
    folder, document = work / "object", etree.parse(CORPUS / name)
    folder.mkdir()
    etree.strip_attributes(document, "CHECKSUM", "CHECKSUMTYPE")
    document.write(folder / name)
    for number, location in enumerate(document.iterfind(".//{*}FLocat")):
        href = next(value for key, value in location.items() if key.endswith("href"))
        steps = unquote(urlparse(href).path).removesuffix("/full/full/0/default.tif").split("/")
        file = folder / steps[-1]
        if file.suffix in (".wav", ".mp3"):
            run("ffmpeg", "-y", "-f", "lavfi", "-i", f"sine={200 + number}:r=8000:d=4000", file)
        else:
            Image.new("L", (20, 30), number).save(
                file.with_suffix(".tif") if file.suffix else f"{file}.tif"
            )
    recto("pack", folder, "--out", work / "packages")
    with served(work / "packages") as site:
        validate_manifest(manifest := get_json(f"{site}/objects/object/manifest.json"))
    return document, manifest


def leaves(items):
    for item in items:
        yield from leaves(item["items"]) if item["type"] == "Range" else [item["id"]]


def test_the_disc_packs_with_its_tree_and_its_times(tmp_path):
    name = "lc-compact-disc-track-segments.xml"
    document, manifest = with_stand_ins(name, tmp_path)
    found, expected = ranges(manifest["structures"]), tree(inspect(CORPUS / name)["parts"])
    assert expected in (found, found[0][1])

    def seconds(clock):
        return sum(float(own) * 60**place for place, own in enumerate(reversed(clock.split(":"))))

    areas = [
        (seconds(own.get("BEGIN")), seconds(own.get("EXTENT")))
        for own in document.iterfind(".//{*}area")
    ]
    times = [
        tuple(map(float, own.split("#t=")[1].split(","))) for own in leaves(manifest["structures"])
    ]
    stated = list(dict.fromkeys((start, start + length) for start, length in areas))
    assert [own for own in times if own in stated] == stated


def test_the_goobi_monograph_which_has_no_links_keeps_its_tree_in_its_record(tmp_path):
    _, manifest = with_stand_ins("goobi-sbb-monograph.xml", tmp_path)
    assert len(manifest["items"]) == 195
    record = etree.parse(tmp_path / "packages/object/data/mets.xml")
    assert len(record.xpath("//mods:relatedItem[@type='constituent']", namespaces=NS)) == 43
    assert "links no page" in run(BINARY, "pack", tmp_path / "object", "--dry-run").stderr


def test_a_monograph_with_links_packs_with_its_tree_and_its_pages(tmp_path):
    document, manifest = with_stand_ins("wellcome-monograph.xml", tmp_path)
    assert ranges(manifest["structures"]) == tree(
        inspect(CORPUS / "wellcome-monograph.xml")["parts"]
    )
    places = {canvas["id"]: order for order, canvas in enumerate(manifest["items"], 1)}
    divs = document.xpath("//mets:structMap[@TYPE='LOGICAL']/mets:div/mets:div", namespaces=NS)
    for div, part in zip(divs, manifest["structures"], strict=True):
        linked = "//mets:div[@ID=//mets:smLink[@xlink:from=$own]/@xlink:to]/@ORDER"
        ids = div.xpath("descendant-or-self::*/@ID")
        orders = {
            int(order) for own in ids for order in document.xpath(linked, own=own, namespaces=NS)
        }
        assert {places[canvas] for canvas in leaves(part["items"])} == orders


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    work = tmp_path_factory.mktemp("samples")
    packed = json.loads(
        recto("pack", ROOT / "sample-objects", "--out", work / "packages", "--json")
    )
    return work / "packages", {own["id"]: own for own in packed["objects"]}


def check_lc(path):
    document = etree.parse(path)
    prefix, rules = DIVISIONS[document.getroot().get("PROFILE")].split(":")
    allowed = {rule.split(">")[0]: rule.split(">")[1].split() for rule in rules.split(",")}
    (root,) = document.xpath(
        "/*[not(mets:structLink)][count(mets:dmdSec)=1]/mets:structMap[not(@TYPE)]/*", namespaces=NS
    )
    assert root.get("TYPE") == f"{prefix}:{next(iter(allowed))}"
    described = document.xpath(
        "//mods:mods/@ID | //mods:relatedItem[@type='constituent']/@ID", namespaces=NS
    )
    for div in root.iter("{*}div"):
        assert set(div.get("DMDID", "").split()) <= set(described)
        for inner in div.findall("{*}div"):
            assert inner.get("TYPE").removeprefix(f"{prefix}:") in allowed[div.get("TYPE")[3:]]
    assert set(document.xpath("//mets:fileGrp/@USE", namespaces=NS)) <= {"MASTER", "SERVICE"}
    for area in root.iter("{*}area"):
        assert (prefix, area.get("BETYPE"), area.get("EXTTYPE")) == ("cd", "TIME", "TIME")
    assert all(
        (path.parent / unquote(own.get(HREF))).is_file()
        for own in document.iterfind(".//{*}FLocat")
    )
    return prefix


def test_a_library_of_congress_export_is_valid_and_packs_to_the_same(samples, tmp_path):
    store, objects = samples
    recto("export", store, "--to", "mets-lc", "--out", tmp_path / "out")
    documents = sorted((tmp_path / "out").glob("*/mets.xml"))
    validate_xml(*documents)
    profiles = {path.parent.name: check_lc(path) for path in documents}
    assert [profiles[own] for own in ("winter-concert", "little-suite", "concert-programme")] == [
        "cd",
        "sc",
        "pm",
    ]
    assert set(profiles) == {
        name for name, own in objects.items() if own["pages"] or own["recordings"]
    }
    again = json.loads(recto("pack", tmp_path / "out", "--out", tmp_path / "again", "--json"))
    with served(store) as before, served(tmp_path / "again") as after:
        for own in again["objects"]:
            for key in ("title", "pages", "labels", "parts"):
                found = re.sub(r'"file": "(master|service)/', '"file": "', json.dumps(own[key]))
                assert json.loads(found) == objects[own["id"]][key], (own["id"], key)
            records = [
                etree.fromstring(get(f"{site}/objects/{own['id']}/mods.xml"))
                for site in (before, after)
            ]
            for record in records:
                record.attrib.pop("ID", None)
            assert etree.canonicalize(records[0], strip_text=True) == etree.canonicalize(
                records[1], strip_text=True
            )
            path = f"/objects/{own['id']}/qdc.xml"
            assert get(before + path) == get(after + path)
            (tmp_path / "served.xml").write_bytes(
                get(f"{before}/objects/{own['id']}/mets.xml?profile=lc")
            )
            validate_xml(tmp_path / "served.xml")


def test_a_dfg_export_keeps_the_viewers_rules_and_the_objects_shape(samples, tmp_path):
    store, objects = samples
    with served(store) as site:
        recto("export", store, "--to", "mets-dfg", "--base-url", site, "--out", tmp_path)
        validate_xml(*tmp_path.glob("*/mets.xml"))
        for path in tmp_path.glob("*/mets.xml"):
            name, document = path.parent.name, etree.parse(path)
            find = partial(document.xpath, namespaces=NS | {"dv": "http://dfg-viewer.de/"})
            assert get(f"{site}/objects/{name}/mets.xml?profile=dfg") == path.read_bytes()
            assert (
                {"DEFAULT"} <= set(find("//mets:fileGrp/@USE")) <= {"DEFAULT", "THUMBS", "FULLTEXT"}
            )
            assert all(
                get(url) for url in find("//mets:FLocat/@xlink:href | //dv:ownerLogo/text()")
            )
            assert (
                len(find("/*[count(mets:amdSec)=1]//dv:rights/*[text()] | //dv:links/dv:reference"))
                == 5
            )
            own = "//mets:dmdSec[@ID=//mets:structMap[@TYPE='LOGICAL']/*[@TYPE]/@DMDID]//mods:mods"
            assert find(f"{own}[mods:recordInfo/mods:recordIdentifier][mods:titleInfo[not(@type)]]")
            divs = find("//mets:structMap[@TYPE='PHYSICAL']/*[@TYPE='physSequence']/*")
            assert all(
                div.get("TYPE") in ("page", "track") and div.get("ORDER") and len(div)
                for div in divs
            )
            for start in find("//mets:structMap[@TYPE='LOGICAL']//@ID"):
                ends = find("//mets:smLink[@xlink:from=$start]/@xlink:to", start=start)
                assert ends
                assert ends == sorted(ends)
            read, stored = inspect(path), inspect(store / name / "data/mets.xml")
            assert (read["title"], read["pages"]) == (stored["title"], objects[name]["pages"])
            assert tree(read["parts"]) == tree(objects[name]["parts"])


def test_a_plain_file_server_gives_mirador_and_the_pages_all_they_ask_for(samples, tmp_path):
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        site = f"http://127.0.0.1:{server.server_port}"
        recto(
            "export",
            samples[0],
            "--to",
            "static",
            "--base-url",
            f"{site}/d",
            "--out",
            tmp_path / "d",
        )
        shutil.copy(ROOT / "target/viewers/mirador-4.0.0/dist/mirador.min.js", tmp_path)
        page = '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">'
        (tmp_path / "index.html").write_text(
            f'{page}<div id="viewer"></div><script src="mirador.min.js"></script>'
        )
        for manifest in tmp_path.glob("d/objects/**/manifest.json"):
            validate_manifest(json.loads(manifest.read_text()))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            browse("static", site)
        finally:
            server.shutdown()
