"""Packing, beside `cp`, `openssl dgst` and `vips tiffsave` run two at a time, in memory."""

import shutil
import statistics
import tempfile
from pathlib import Path

from common import PAGES, PYRAMID, RECTO, make_book, require_alike, table, timed
from PIL import Image

ROUNDS = 9
PIPELINE = f"""ls "$1" | xargs -P 2 -I @ sh -ec '
  cp "$1/@" "$2/@"
  openssl dgst -sha256 "$2/@" > "$2/@.sha256"
  vips tiffsave "$1/@" "$2/pyramid-@" {PYRAMID}' sh "$1" "$2"
"""


def measure(_: Path) -> None:
    with tempfile.TemporaryDirectory(prefix="recto-bench-", dir="/dev/shm") as folder:
        book, ours, theirs = (Path(folder) / name for name in ("book", "ours", "theirs"))
        pages = make_book(book)
        rounds = []
        for number in range(ROUNDS + 1):
            theirs.mkdir()
            recto = timed(RECTO, "pack", book, "--out", ours, "--jobs", 2)
            pipeline = timed("sh", "-c", PIPELINE, "sh", book, theirs)
            if number == 0:
                check(pages, ours / "book", theirs)
            else:
                rounds.append((recto, pipeline))
            shutil.rmtree(ours)
            shutil.rmtree(theirs)
    recto_seconds, pipeline_seconds = (
        statistics.median(pair[side][0] for pair in rounds) for side in (0, 1)
    )
    ratios = sorted(pipeline[0] / recto[0] for recto, pipeline in rounds)
    row = [
        f"{PAGES} pages",
        f"{recto_seconds:.2f} s, {max(recto[1] for recto, _ in rounds):.0f} MB",
        f"{pipeline_seconds:.2f} s",
        f"{statistics.median(ratios):.2f} ({ratios[0]:.2f} to {ratios[-1]:.2f})",
    ]
    table(["Work", "Recto", "Pipeline", "Times as fast"], [row])


def check(pages: list[Path], package: Path, theirs: Path) -> None:
    manifest = (package / "manifest-sha256.txt").read_text()
    for page in pages:
        digest = (theirs / f"{page.name}.sha256").read_text().split()[-1]
        if f"{digest}  data/master/{page.name}" not in manifest:
            raise SystemExit(f"The digests of {page.name} differ")
        for pyramid in (package / "data/service" / page.name, theirs / f"pyramid-{page.name}"):
            require_alike(Image.open(pyramid), Image.open(page), str(pyramid))
