"""Runs the release binary, and other people's checkers on what it makes."""

import csv
import io
import json
import os
import subprocess
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import jsonschema
import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = Path(os.environ["REFERENCE"]).resolve()
BINARY = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "conformance/recto"
MASTERS = REFERENCE / "corpus/masters"
BOOK = REFERENCE / "corpus/objects/foire-saint-germain-1696"
VALIDATOR_IMAGE = "67352ccc-d1b0-11e1-89ae-279075081939"
NS = {
    "mets": "http://www.loc.gov/METS/",
    "mods": "http://www.loc.gov/mods/v3",
    "mix": "http://www.loc.gov/mix/v20",
    "xlink": "http://www.w3.org/1999/xlink",
}

Image.MAX_IMAGE_PIXELS = None


def run(*command, status=0, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def recto(*arguments, status=0, alone=False):
    """With `alone`, no other program is on the PATH."""
    environment = os.environ | ({"PATH": ""} if alone else {})
    return run(BINARY, *arguments, status=status, env=environment).stdout


@contextmanager
def served(store, *flags, binary=BINARY, **variables):
    command = [binary, "serve", store, "--listen", "127.0.0.1:0", *flags]
    command += ["--cache", Path(store).parent / "cache"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | variables
    ) as server:
        try:
            yield server.stdout.readline().split()[-1].rstrip("/")
        finally:
            server.terminate()


def get(url):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as response:
        return response.read()


def get_json(url):
    return json.loads(get(url))


def get_image(url):
    return Image.open(io.BytesIO(get(url)))


def table(path):
    with path.open(encoding="utf-8") as file:
        lines = (line for line in file if not line.startswith("#"))
        return list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))


def stills():
    rows = table(MASTERS / "expected.tsv")
    return [row for row in rows if not row["mime"].startswith(("audio/", "video/"))]


def recordings():
    return [row for row in table(MASTERS / "expected.tsv") if row["duration_s"]]


def resources(value):
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    if isinstance(value, list):
        for inner in value:
            yield from resources(inner)


def validate_document(document):
    schema = json.loads((REFERENCE / "iiif/schema/iiif_3_0.json").read_text())
    jsonschema.Draft7Validator(schema).validate(document)


def validate_manifest(manifest):
    """The schema, and what it misses: each range's targets exist, and lie within their canvases."""
    validate_document(manifest)
    canvases = {canvas["id"]: canvas for canvas in manifest["items"]}
    assert len(canvases) == len(manifest["items"])
    for resource in resources(manifest.get("structures", [])):
        assert resource.get("type") != "Range" or resource["items"]
        if resource.get("type") == "Canvas":
            target, _, times = resource["id"].partition("#t=")
            assert bool(times) == ("duration" in canvases[target])
            if times:
                start, end = map(float, times.split(","))
                assert 0 <= start < end <= canvases[target]["duration"]


def validate_xml(*files, schema="all.xsd"):
    schemas = REFERENCE / "schemas"
    environment = os.environ | {"XML_CATALOG_FILES": str(schemas / "catalog.xml")}
    flags = ["--nonet", "--nowarning", "--noout", "--schema", schemas / schema]
    assert files
    run("xmllint", *flags, *files, env=environment)


def browse(name, site, **variables):
    script = ROOT / f"tests/conformance/browser/{name}.test.js"
    run("node", "--test", script, env=os.environ | {"SITE": site, **variables})


def difference(a, b, blocks=8):
    """The mean difference of two pictures' block averages, on a scale to 255."""

    def averages(image):
        pixels = np.asarray(image.convert("RGB").resize((512, 512), Image.LANCZOS), dtype=float)
        return pixels.reshape(blocks, 512 // blocks, blocks, 512 // blocks, 3).mean(axis=(1, 3))

    return np.abs(averages(a) - averages(b)).mean()
