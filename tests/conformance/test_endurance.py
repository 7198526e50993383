"""Kills, a disk that takes no more, and more requests than can be rendered. KILLS sets how many."""

import os
import random
import resource
import shutil
import signal
import subprocess
import time
import urllib.error
from concurrent.futures import ThreadPoolExecutor

import bagit
import numpy as np
from harness import BINARY, REFERENCE, get, recto, run, served
from PIL import Image

OBJECTS, PAGES = 4, 3


def write_source(source, edition):
    """Each edition has other titles, and another first page in every second object."""
    for number in range(OBJECTS):
        (source / f"o{number}").mkdir(parents=True, exist_ok=True)
        for page in range(PAGES):
            seed = [number, page, edition if page == number % 2 == 0 else 0]
            pixels = np.random.default_rng(seed).integers(0, 256, (700, 600, 3), np.uint8)
            Image.fromarray(pixels).save(source / f"o{number}/{page}.tif")
    rows = "".join(f"o{number},Edition {edition}.\n" for number in range(OBJECTS))
    (source / "list.csv").write_text(f"Folder,Title\n{rows}")
    return snapshot(source)


def snapshot(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def editions(store, sources):
    """Of each package, which must be valid and wholly of one edition."""
    found = {}
    for package in store.glob("o*"):
        bagit.Bag(str(package)).validate()
        mets = (package / "data/mets.xml").read_text()
        (found[package.name],) = [own for own in sources if f"Edition {own}." in mets]
        for name, content in snapshot(package / "data/master").items():
            assert content == sources[found[package.name]][f"{package.name}/{name}"]
    if found:
        recto("verify", store)
    return found


def test_a_kill_at_any_moment_leaves_each_object_old_or_new(tmp_path):
    source, store, chance = tmp_path / "source", tmp_path / "packages", random.Random(1696)
    command, sources = (
        [BINARY, "pack", source, "--out", store, "--replace"],
        {0: write_source(source, 0)},
    )
    start = time.monotonic()
    run(*command)
    span, kills, edition = time.monotonic() - start, 0, 0
    while kills < int(os.environ.get("KILLS", "25")):
        edition += 1
        if edition % 3 == 0:
            shutil.rmtree(store)
        before, sources[edition] = editions(store, sources), write_source(source, edition)
        for _ in range(2):
            with subprocess.Popen(
                command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            ) as packer:
                time.sleep(chance.random() * span)
                packer.kill()
            kills += packer.returncode == -signal.SIGKILL
            after = editions(store, sources)
            assert set(before) <= set(after)
            assert all(own in (edition, before.get(name)) for name, own in after.items())
        run(*command)
        assert list(editions(store, sources).values()) == [edition] * OBJECTS
        assert snapshot(source) == sources[edition]
        assert not snapshot(store / ".recto/staging")
        sources.pop(edition - 1)


def test_a_write_that_fails_anywhere_leaves_the_old_packages(tmp_path):
    source, store = tmp_path / "source", tmp_path / "packages"
    sources, command = (
        {0: write_source(source, 0)},
        [BINARY, "pack", source, "--out", store, "--replace"],
    )
    run(*command)
    sources[1] = write_source(source, 1)
    for size in (0, 100, 5_000, 100_000, 1_000_000):

        def limit(size=size):
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

        assert "has room" in run(*command, status=1, preexec_fn=limit).stderr
        assert editions(store, sources)["o0"] == 0
    run(*command)
    assert set(editions(store, sources).values()) == {1}
    assert snapshot(source) == sources[1]


def test_a_rush_gets_503_and_never_500_and_tiles_go_on(tmp_path):
    """benches/overload.py measures the same for a minute, with the server's memory."""
    (tmp_path / "map").mkdir()
    shutil.copy(REFERENCE / "corpus/large/plate-colour-6083x4236.jpg", tmp_path / "map")
    recto("pack", tmp_path / "map", "--out", tmp_path / "packages")

    def status(url):
        try:
            return get(url) and 200
        except urllib.error.HTTPError as error:
            return error.code if error.headers["Retry-After"] else None

    with (
        served(tmp_path / "packages", "--render-memory", "256", RAYON_NUM_THREADS="2") as site,
        ThreadPoolExecutor(60) as pool,
    ):
        rush = pool.map(status, [f"{site}/iiif/map/full/6000,/0/default.jpg"] * 60)
        others = [
            status(f"{site}/iiif/map/{own}/0/default.jpg")
            for own in ("0,0,512,512/512,512", "full/200,") * 10
        ]
        assert set(rush) == {200, 503}
    assert set(others) == {200}
