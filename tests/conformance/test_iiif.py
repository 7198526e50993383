"""The official Image API validator, the Presentation 3 schema, and a browser."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
from harness import REFERENCE, ROOT, VALIDATOR_IMAGE, get_json, run, served


@pytest.mark.parametrize(("flags", "failures"), [(["--strict-sizes"], []), ([], ["size_noup"])])
def test_the_image_validator_at_level_2(store, flags, failures):
    with served(store, *flags) as url:
        validator = Path(sys.executable).with_name("iiif-validate.py")
        options = ["-s", url.removeprefix("http://"), "-p", "iiif", "-i", VALIDATOR_IMAGE]
        command = [sys.executable, validator, *options, "--version=3.0", "--level=2", "-v"]
        environment = os.environ | {"no_proxy": "127.0.0.1"}
        log = subprocess.run(command, capture_output=True, text=True, env=environment).stderr
    assert f"Done (33 tests, {len(failures)} failures)" in log, log
    assert re.findall(r"test (\w+) FAIL", log) == failures


def resources(value):
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    if isinstance(value, list):
        for inner in value:
            yield from resources(inner)


def test_every_manifest_passes_the_schema_and_holds_together(store, site):
    schema = json.loads((REFERENCE / "iiif/schema/iiif_3_0.json").read_text())
    with_pages = {path.parts[-3] for path in store.glob("*/data/master")}
    assert len(with_pages) > 50
    for name in with_pages:
        manifest = get_json(f"{site}/objects/{name}/manifest.json")
        jsonschema.Draft7Validator(schema).validate(manifest)
        canvases = [canvas["id"] for canvas in manifest["items"]]
        assert len(canvases) == len(set(canvases))
        for resource in resources(manifest.get("structures", [])):
            assert resource.get("type") != "Canvas" or resource["id"] in canvases
            assert resource.get("type") != "Range" or resource["items"]


def test_the_pages_in_chromium(site):
    run(
        "node",
        "--test",
        ROOT / "tests/conformance/browser.test.js",
        env=os.environ | {"SITE": site},
    )
