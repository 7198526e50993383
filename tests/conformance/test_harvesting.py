"""Sickle, the schemas, and the route that the Commons uploader takes."""

import csv
import hashlib
import io
import json
import re
import shutil
import subprocess
from urllib.parse import urlencode, urljoin

import pytest
from harness import (
    BINARY,
    BOOK,
    MASTERS,
    REFERENCE,
    ROOT,
    get,
    get_json,
    recto,
    run,
    served,
    validate_xml,
)
from lxml import etree
from PIL import Image
from sickle import Sickle

FORMATS = ["oai_dc", "oai_qdc", "mods", "mets", "pa-digital"]
OBJECTS = 10_000
FREE = "http://creativecommons.org/publicdomain/mark/1.0/"
# What Commons takes, as libmagic names it.
TAKEN = r"image/(jpeg|png|gif|tiff|webp)|application/pdf|(audio|video)/(ogg|flac|x-wav|mpeg|webm)"
# The only paths that the uploader can cut back to an image's base.
IMAGE = re.compile(r"(http://[^/]+(?:/[^/]+){0,2}/iiif/[^/]+)(?:(?:/[^/]+){4}|/)?")


def harvester(site):
    return Sickle(f"{site}/oai", proxies={"http": None})


def validate(site, folder, queries):
    """Against the protocol's schema, the formats' own, and the two that the server gives."""
    imports = {"urn:all": REFERENCE / "schemas/all.xsd"}
    for own in harvester(site).ListMetadataFormats():
        if own.schema.startswith(site):
            imports[own.metadataNamespace] = folder / f"{own.metadataPrefix}.xsd"
            imports[own.metadataNamespace].write_bytes(get(own.schema))
    whole = etree.parse(imports.pop("urn:all"))
    for old in whole.getroot().findall("{*}import"):
        old.set("schemaLocation", urljoin(f"{REFERENCE}/schemas/", old.get("schemaLocation")))
    for namespace, path in imports.items():
        whole.getroot().append(
            etree.Element(old.tag, namespace=namespace, schemaLocation=str(path))
        )
    whole.write(folder / "whole.xsd")
    files = [folder / f"{number}.xml" for number in range(len(queries))]
    for file, query in zip(files, queries, strict=True):
        file.write_bytes(get(f"{site}/oai?{query}"))
    validate_xml(*files, schema=folder / "whole.xsd")
    return "".join(file.read_text() for file in files)


def test_each_kind_of_response_passes_the_schemas(store, tmp_path):
    shutil.copytree(store, tmp_path / "packages")
    recto("withdraw", "little-suite", tmp_path / "packages")
    queries = ["verb=Identify", "verb=ListSets", "verb=ListMetadataFormats", "", "verb=%00%3C"]
    queries += [
        "verb=ListRecords",
        "verb=ListRecords&resumptionToken=%01%22",
        "verb=ListSets&%3C=%3E",
    ]
    queries += [
        f"verb=ListIdentifiers&metadataPrefix={rest}"
        for rest in ("mods", "x", "a+b", "mods&set=%22", "mods&from=1", "mods&from=2999-01-01")
    ]
    for name in (
        "oai:localhost.localdomain:winter-concert",
        "oai:localhost.localdomain:little-suite",
        "a b%#[",
        "oai:é:\x7f<",
    ):
        queries += [
            urlencode({"verb": "GetRecord", "identifier": name, "metadataPrefix": own})
            for own in FORMATS
        ]
    with served(tmp_path / "packages") as site:
        for prefix in FORMATS:
            query = f"verb=ListRecords&metadataPrefix={prefix}"
            while query:
                queries.append(query)
                token = etree.fromstring(get(f"{site}/oai?{query}")).findtext(
                    ".//{*}resumptionToken"
                )
                query = token and f"verb=ListRecords&resumptionToken={token}"
        text = validate(site, tmp_path, queries)
    for piece in ('status="deleted"', "<padig:mediaMaster>", "<mets:structLink", "idDoesNotExist"):
        assert piece in text


def make_objects(folder, names):
    folder.mkdir()
    for number, name in enumerate(names):
        colour = (number % 256, number // 256, len(folder.name))
        Image.new("RGB", (4, 4), colour).save(folder / f"{name}.png")
    rows = "".join(f"{name}.png,Title of {name},{FREE}\n" for name in names)
    (folder / "list.csv").write_text(f"File,Title,Rights\n{rows}")
    return folder


def test_sickle_misses_and_repeats_nothing_while_others_are_packed(tmp_path):
    names, store = [f"o{number * 2}" for number in range(OBJECTS)], tmp_path / "packages"
    recto("pack", make_objects(tmp_path / "first", names), "--out", store)
    with served(store) as site:
        for turn, prefix in enumerate(FORMATS):
            others = [f"o{number * 100 + turn * 2 + 1}" for number in range(200)]
            source = make_objects(tmp_path / ("later" + "r" * (turn + 1)), others)
            records = harvester(site).ListRecords(metadataPrefix=prefix)
            with subprocess.Popen(
                [BINARY, "pack", source, "--out", store], stdout=subprocess.DEVNULL
            ) as packer:
                found = [(own.header.identifier.split(":")[-1], own.raw) for own in records]
            assert packer.returncode == 0
            assert all(f"Title of {name}<" in raw for name, raw in found)
            ids = [name for name, _ in found]
            assert len(ids) == len(set(ids))
            assert set(names) <= set(ids) <= set(names + others)
            names += others


def by_manifest(url):
    """The pictures that the uploader asks for."""
    manifest = get_json(url)
    if "http://iiif.io/api/presentation/3/context.json" in manifest["@context"]:
        urls = [canvas["items"][0]["items"][0]["body"]["id"] for canvas in manifest["items"]]
    else:
        assert manifest["@context"] == "http://iiif.io/api/presentation/2/context.json"
        canvases = [canvas for own in manifest["sequences"] for canvas in own["canvases"]]
        urls = [image["resource"]["service"]["@id"] for own in canvases for image in own["images"]]
    return [IMAGE.fullmatch(url)[1] + "/full/max/0/default.jpg" for url in urls]


def upload(site, folder):
    """For each object that qualifies and each route to it, the SHA-1 of its files."""

    def fetch(url):
        (folder / "fetched").write_bytes(body := get(url))
        assert re.fullmatch(
            TAKEN, run("file", "-b", "--mime-type", folder / "fetched").stdout.strip()
        ), url
        return hashlib.sha1(body).hexdigest()

    found = {}
    for record in harvester(site).ListRecords(metadataPrefix="pa-digital"):
        rights = record.xml.findall(".//{http://www.europeana.eu/schemas/edm/}rights")
        if rights and re.search("/NoC-US/|/NKC/|/publicdomain/|/by/|/by-sa/", rights[0].text):
            assert len(rights) == 1
            routes = [record.metadata["mediaMaster"]]
            (manifest,) = record.metadata["isReferencedBy"]
            # The uploader can use no sound or video in a manifest.
            if "duration" not in get_json(manifest)["items"][0]:
                routes += [
                    by_manifest(manifest),
                    by_manifest(manifest.replace("/objects/", "/v2/objects/")),
                ]
            found[record.header.identifier.split(":")[-1]] = [
                list(map(fetch, own)) for own in routes
            ]
    return found


def test_the_uploader_gets_every_page_and_the_same_bytes_after_a_restart(tmp_path):
    source, packages = tmp_path / "free", tmp_path / "packages"
    shutil.copytree(BOOK, source / "book")
    for pattern in ("*.jp2", "*.bmp", "*.m4a", "*.mp4", "*.aif*"):
        master = sorted(MASTERS.glob(pattern))[0]
        (folder := source / f"item{master.suffix[1:]}").mkdir()
        shutil.copy(master, folder)
    names = [folder.name for folder in source.iterdir()]
    (source / "list.csv").write_text(
        "Folder,Title,Rights\n" + "".join(f"{own},{own},{FREE}\n" for own in names)
    )
    packed = recto("pack", source, ROOT / "sample-objects", "--out", packages, "--json")
    objects = json.loads(packed)["objects"]
    pages = {own["id"]: own["pages"] + len(own["recordings"]) for own in objects}
    with served(packages) as site:
        first = upload(site, tmp_path)
    with served(packages) as site:
        assert upload(site, tmp_path) == first
    assert set(names) < set(first)
    for name, routes in first.items():
        assert [len(set(route)) for route in routes] == [pages[name]] * len(routes), name
        assert routes[1:2] == routes[2:]
    sheet = recto("export", packages, "--to", "wikimedia-csv", "--base-url", "https://example.org")
    listed = [(row["ID"], row["SHA1"]) for row in csv.DictReader(io.StringIO(sheet))]
    assert listed == [(name, digest) for name, routes in first.items() for digest in routes[0]]


@pytest.mark.parametrize("path", ["activity.json", "activity.json?page=1"])
def test_the_activity_stream_has_what_its_specification_requires(site, path):
    document = get_json(f"{site}/{path}")
    assert document["@context"] == "http://iiif.io/api/discovery/1/context.json"
    assert document["id"] == f"{site}/{path}"
    page = get_json(document["last"]["id"]) if document["type"] == "OrderedCollection" else document
    times = [own["endTime"] for own in page["orderedItems"]]
    assert page["type"] == "OrderedCollectionPage"
    assert times == sorted(times)
    assert all(
        get_json(own["object"]["id"])["type"] == own["object"]["type"]
        for own in page["orderedItems"]
    )
