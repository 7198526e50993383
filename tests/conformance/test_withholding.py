"""Deliveries with something private in them, and packages that withhold files."""

import json
import shutil

import bagit
import pytest
from harness import BOOK, REFERENCE, get, get_json, recto, served, validate_manifest, validate_xml
from lxml import etree
from test_packages import dangling

DELIVERIES = REFERENCE / "corpus/deliveries"


@pytest.mark.parametrize(
    ("source", "public", "closed", "withheld"),
    [
        ("private-subfolder/box1", [], 2, []),
        ("release-form-column", ["Interview"], 0, ["form.png"]),
        ("archivematica-submission-docs", ["The mill", "The weir"], 1, ["gift-agreement.pdf"]),
        ("workbench-commented-row", ["Ready"], 1, []),
        ("synology-recycle", ["album"], 0, []),
    ],
)
def test_a_delivery_publishes_only_what_it_should(source, public, closed, withheld, tmp_path):
    result = json.loads(recto("pack", DELIVERIES / source, "--out", tmp_path, "--json"))

    assert result["summary"]["access"]["private"] == closed
    assert [name for item in result["objects"] for name in item["withheld"]] == withheld

    ids = [item["id"] for item in result["objects"] if item["access"] == "open"]
    with served(tmp_path) as site:
        manifests = [get_json(f"{site}/objects/{name}/manifest.json") for name in ids]

    assert [next(iter(manifest["label"].values()))[0] for manifest in manifests] == public
    assert all(len(manifest["items"]) == 1 for manifest in manifests)


def test_a_book_with_withheld_pages_is_valid_in_the_store_and_on_the_site(tmp_path):
    source = shutil.copytree(BOOK, tmp_path / "book", copy_function=shutil.copyfile)
    source.chmod(0o755)
    (source / "contents.csv").write_text(
        "Title,Start,End,Hide\nOpening,1,4,\n,3,,yes\nSealed,5,7,yes\nRest,8,,\n"
    )
    store = tmp_path / "packages"
    recto("pack", source, "--out", store)

    assert bagit.Bag(str(store / "book")).validate()
    assert bagit.Bag(str(store / "book")).info["Recto-Package-Version"] == "2"

    with served(store) as site:
        manifest = get_json(f"{site}/objects/book/manifest.json")
        (tmp_path / "served.xml").write_bytes(get(f"{site}/objects/book/mets.xml"))

    validate_manifest(manifest)
    assert len(manifest["items"]) == 10
    assert "Sealed" not in json.dumps(manifest)

    for document in (store / "book/data/mets.xml", tmp_path / "served.xml"):
        validate_xml(document)
        assert not dangling(etree.parse(document))
