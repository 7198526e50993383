"""One very large master: memory, and how time grows with the pixels, beside `vips tiffsave`."""

import shutil
from pathlib import Path

from common import PLATE, PYRAMID, RECTO, require_alike, run, table, timed
from PIL import Image

SIZES = [(9487, 6325), (30000, 20000)]
ROUNDS = 3


def measure(work: Path) -> None:
    rows = []
    for name, options in [
        ("strips", ""),
        ("one strip", "tile-height=20000"),
        ("LZW tiles", "tile,compression=lzw"),
    ]:
        first = 0.0
        for width, height in SIZES:
            master, store, theirs = work / "map.tif", work / "packages", work / "theirs.tif"
            run(
                "vips",
                "embed",
                PLATE,
                f"{master}[{options}]",
                0,
                0,
                width,
                height,
                "--extend",
                "mirror",
            )
            run("sync")
            tries = []
            for _ in range(ROUNDS):
                shutil.rmtree(store, ignore_errors=True)
                tries.append(timed(RECTO, "pack", master, "--out", store))
            seconds, megabytes = min(tries)[0], max(memory for _, memory in tries)
            vips = timed("vips", "tiffsave", master, theirs, *PYRAMID.split())
            require_alike(level(store / "map/data/service/map.tif"), level(theirs), "The pyramid")
            first = first or seconds
            ours = [f"{seconds:.1f} s", f"{seconds / first:.1f}", f"{megabytes:.0f} MB"]
            rows.append(
                [f"{width} x {height}, {name}", *ours, f"{vips[0]:.1f} s, {vips[1]:.0f} MB"]
            )
    table(["Master", "Recto", "Against the smaller", "Memory", "vips, pyramid only"], rows)


def level(pyramid: Path) -> Image.Image:
    image = Image.open(pyramid)
    image.seek(3)
    return image
