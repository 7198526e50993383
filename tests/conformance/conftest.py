"""A store of the reference material, packed once and served for all checks."""

import shutil

import pytest
from harness import (
    BOOK,
    MASTERS,
    REFERENCE,
    ROOT,
    VALIDATOR_IMAGE,
    recordings,
    recto,
    served,
    stills,
)


@pytest.fixture(scope="session")
def store(tmp_path_factory):
    work = tmp_path_factory.mktemp("reference")
    loose = work / "loose"
    loose.mkdir()
    for row in stills():
        shutil.copy(MASTERS / row["file"], loose)
    shutil.copy(REFERENCE / "corpus/rare/tiff-oldjpeg-ycbcr.tif", loose)
    shutil.copy(REFERENCE / f"iiif/validator/{VALIDATOR_IMAGE}.png", loose)
    for row in recordings():
        shutil.copy(MASTERS / row["file"], loose)
    packages = work / "packages"
    recto("pack", ROOT / "sample-objects", BOOK, "--out", packages)
    recto("pack", loose, "--layout", "each-file", "--out", packages)
    return packages


@pytest.fixture(scope="session")
def site(store):
    with served(store) as url:
        yield url
