"""The official Image API validator, the Presentation checkers, and a browser."""

import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import tripoli
from harness import (
    VALIDATOR_IMAGE,
    browse,
    get,
    get_json,
    recto,
    served,
    validate_document,
    validate_manifest,
)
from PIL import Image

# These crash on Python 3, whatever the server does.
CRASHING = ["format_jp2", "format_pdf", "format_webp"]


@pytest.mark.parametrize(
    ("version", "level", "flags", "tests", "failures"),
    [
        ("3.0", 2, ["--strict-sizes"], 33, []),
        # It wants 400 for a box that is larger than the image, against the specification.
        ("3.0", 2, [], 33, ["size_noup"]),
        # It wants ^max not to enlarge, against the specification.
        ("3.0", 3, ["--strict-sizes"], 45, [*CRASHING, "size_up"]),
        ("2.0", 2, [], 30, []),
        ("2.0", 3, [], 42, CRASHING),
    ],
)
def test_the_image_validator(store, version, level, flags, tests, failures):
    with served(store, *flags) as url:
        validator = Path(sys.executable).with_name("iiif-validate.py")
        prefix = "iiif" if version == "3.0" else "v2/iiif"
        options = ["-s", url.removeprefix("http://"), "-p", prefix, "-i", VALIDATOR_IMAGE]
        command = [sys.executable, validator, *options, f"--version={version}", f"--level={level}"]
        environment = os.environ | {"no_proxy": "127.0.0.1"}
        done = subprocess.run([*command, "-v"], capture_output=True, text=True, env=environment)
    assert f"Done ({tests} tests, {len(failures)} failures)" in done.stderr, done.stderr
    assert sorted(re.findall(r"test (\w+) FAIL", done.stderr)) == failures


def test_every_manifest_passes_its_checker_and_holds_together(store, site):
    with_masters = {path.parts[-3] for path in store.glob("*/data/master")}
    assert len(with_masters) > 60
    for name in with_masters:
        manifest = get_json(f"{site}/objects/{name}/manifest.json")
        validate_manifest(manifest)
        apart = [link["id"] for link in manifest["seeAlso"] if link["type"] == "Manifest"]
        for url in apart:
            validate_manifest(get_json(url))
        if apart or "duration" not in manifest["items"][0]:
            checker = tripoli.IIIFValidator()
            checker.validate(get_json(f"{site}/v2/objects/{name}/manifest.json"))
            assert checker.is_valid, [str(error) for error in checker.errors]


def test_every_collection_passes_the_schema(site):
    waiting, seen = [f"{site}/collection.json"], 0
    while waiting:
        collection = get_json(waiting.pop())
        validate_document(collection)
        waiting += [item["id"] for item in collection["items"] if item["type"] == "Collection"]
        seen += 1
    assert seen > 6


@pytest.mark.parametrize("name", ["turner", "player", "catalogue", "viewers"])
def test_the_pages_in_chromium(site, name):
    browse(name, site)


def test_the_tiles_of_each_openseadragon_are_stored_and_leave_no_seam(tmp_path):
    sizes = [(3073, 3073), (2609, 6143), (513, 1024), (512, 300), (4657, 700)]
    (tmp_path / "scans").mkdir()
    for width, height in sizes:
        y, x = np.mgrid[:height, :width]
        waves = 128 + 50 * np.sin(x / 90) + 50 * np.sin(y / 70)
        Image.fromarray(waves.astype(np.uint8)).save(tmp_path / f"scans/{width}x{height}.tif")
    recto("pack", tmp_path / "scans", "--layout", "each-file", "--out", tmp_path / "packages")
    with served(tmp_path / "packages") as site:
        services = [f"{site}{v}/iiif/{w}x{h}" for w, h in sizes for v in ("", "/v2")]
        (tmp_path / "services.json").write_text(json.dumps(services))
        browse("tiles", site, FOLDER=str(tmp_path))
        levels = json.loads((tmp_path / "levels.json").read_text())
        assert {level["viewer"][0] for level in levels} == set("456")
        for level in levels:
            master = Image.open(tmp_path / "scans" / f"{level['service'].split('/')[-1]}.tif")
            expected = np.asarray(master.reduce(level["scale"]), dtype=int)
            stitched = np.full(expected.shape, -99)
            for x, y, url in level["tiles"]:
                tile = np.asarray(Image.open(io.BytesIO(get(url))))
                place = stitched[y * 512 : (y + 1) * 512, x * 512 : (x + 1) * 512]
                # In version 2 a corner of one pixel's width has one URL for several levels.
                is_ambiguous = "/v2/" in url and "/1,/" in url and len(tile) > len(place)
                assert is_ambiguous or tile.shape == place.shape, url
                place[:] = Image.fromarray(tile).resize(place.shape[::-1])
            assert np.abs(stitched - expected).max() <= 6, level["service"]
