"""Packing, packing again and verifying, beside `cp`, `openssl dgst` and `vips`, two at a time."""

import json
import shutil
import statistics
import tempfile
from pathlib import Path

from common import PYRAMID, RECTO, make_book, require_alike, run, table, timed
from PIL import Image

ROUNDS = 5
OBJECTS, PAGES = 100, 100
PIPELINE = """ls "$1" | xargs -P 2 -I @ sh -ec '
  cp "$1/@" "$2/@"
  openssl dgst -sha256 "$2/@" > "$2/@.sha256"
  vips {}' sh "$1" "$2"
"""
PLAIN = f'tiffsave "$1/@" "$2/@.pyramid.tif" {PYRAMID}'
OPTIONS = "tile,pyramid,compression=jpeg,Q=85,tile-width=512,tile-height=512"
MANAGED = f'icc_transform "$1/@" "$2/@.pyramid.tif[{OPTIONS}]" srgb --embedded --depth 8'
# How vips makes each kind of master from the page, and how it then makes an sRGB pyramid of it.
KINDS = {
    "Uncompressed TIFF, 8 bits": ("copy {} {}.tif", PLAIN),
    "LZW TIFF, 16 bits, with a profile": (
        "icc_transform {} {}.tif[compression=lzw] p3 --input-profile srgb --depth 16",
        MANAGED,
    ),
    "Group 4 TIFF": ("colourspace {} {}.tif[compression=ccittfax4,bitdepth=1] b-w", PLAIN),
    "JPEG": ("copy {} {}.jpg[Q=95]", PLAIN),
    "JPEG 2000, lossless": ("copy {} {}.jp2[lossless]", PLAIN),
}


def measure(work: Path) -> None:
    pages, rows = make_book(work / "pages"), []
    for name, (making, pyramid) in KINDS.items():
        with tempfile.TemporaryDirectory(prefix="recto-bench-", dir="/dev/shm") as folder:
            book, ours, theirs = (Path(folder) / own for own in ("book", "ours", "theirs"))
            book.mkdir()
            for page in pages[: 8 if name.startswith(("Unc", "Group")) else 4]:
                run("vips", *making.format(page, book / page.stem).split())
            rounds = []
            for _ in range(ROUNDS):
                for old in (ours, theirs):
                    shutil.rmtree(old, ignore_errors=True)
                theirs.mkdir()
                recto = timed(RECTO, "pack", book, "--out", ours, "--jobs", 2)
                rounds.append(
                    (recto, timed("sh", "-c", PIPELINE.format(pyramid), "sh", book, theirs))
                )
            check(book, ours / "book", theirs)
            rows.append(row(f"{name}, {len(list(book.iterdir()))} pages", rounds))
            if name.startswith("Unc"):
                files = f"find {ours}/book -type f | sort | xargs -P 2 -n 2 openssl dgst -sha256"
                verifying = [
                    (timed(RECTO, "verify", ours, "--jobs", 2), timed("sh", "-c", files))
                    for _ in range(ROUNDS * 2)
                ]
    rows.append(row("`verify` of the first, against `openssl` alone", verifying))
    table(["Work", "Recto", "Pipeline", "Times as fast"], rows)
    print()
    again(work)


def row(name: str, rounds: list[tuple[tuple[float, float], tuple[float, float]]]) -> list[str]:
    ours, theirs = (statistics.median(pair[side][0] for pair in rounds) for side in (0, 1))
    ratios = sorted(pipeline[0] / recto[0] for recto, pipeline in rounds)
    memory = max(recto[1] for recto, _ in rounds)
    spread = f"{statistics.median(ratios):.2f} ({ratios[0]:.2f} to {ratios[-1]:.2f})"
    return [name, f"{ours:.2f} s, {memory:.0f} MB", f"{theirs:.2f} s", spread]


def check(book: Path, package: Path, theirs: Path) -> None:
    manifest = (package / "manifest-sha256.txt").read_text()
    for page in book.iterdir():
        digest = (theirs / f"{page.name}.sha256").read_text().split()[-1]
        if f"{digest}  data/master/{page.name}" not in manifest:
            raise SystemExit(f"The digests of {page.name} differ")
        pyramids = (package / f"data/service/{page.stem}.tif", theirs / f"{page.name}.pyramid.tif")
        require_alike(Image.open(pyramids[0]), Image.open(pyramids[1]), str(page))


def again(work: Path) -> None:
    """On the disk, with small pages: no byte of them but their headers is read again."""
    for number in range(OBJECTS * PAGES):
        page = work / f"all/o{number // PAGES}/{number}.tif"
        page.parent.mkdir(parents=True, exist_ok=True)
        Image.new("RGB", (200, 300), (number % 256, number // 256, 0)).save(page)
    command: list[str | Path] = [RECTO, "pack", work / "all", "--out", work / "packages"]
    first = timed(*command)[0]
    if json.loads(run(*command, "--json"))["summary"]["unchanged"] != OBJECTS:
        raise SystemExit("Not all objects are unchanged")
    seconds = statistics.median(timed(*command)[0] for _ in range(ROUNDS))
    listing = timed("find", work / "all", work / "packages", "-printf", "%s %T@")[0]
    figures = [f"{OBJECTS * PAGES:,}", *(f"{own:.2f} s" for own in (first, seconds, listing))]
    table(["Small pages", "Packing", "Packing again", "`find`, with each file's time"], [figures])
