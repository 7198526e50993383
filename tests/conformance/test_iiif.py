"""The official Image API validator, the Presentation 3 schema, and a browser."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from harness import ROOT, VALIDATOR_IMAGE, get_json, run, served, validate_manifest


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


def test_every_manifest_passes_the_schema_and_holds_together(store, site):
    with_masters = {path.parts[-3] for path in store.glob("*/data/master")}
    assert len(with_masters) > 60
    for name in with_masters:
        validate_manifest(get_json(f"{site}/objects/{name}/manifest.json"))


@pytest.mark.parametrize("name", ["turner", "player"])
def test_the_pages_in_chromium(site, name):
    script = ROOT / f"tests/conformance/browser/{name}.test.js"
    run("node", "--test", script, env=os.environ | {"SITE": site})
