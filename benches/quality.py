"""How close tiles and scaled pages are to the master, beside those made with libvips."""

import io
from pathlib import Path

import numpy as np
from common import PLATE, PYRAMID, RECTO, run, served, table
from PIL import Image
from serving import Ask, fetch, tiles


def measure(work: Path) -> None:
    page, pyramid, rows = work / "page.tif", work / "pyramid.tif", []
    # Off the grid of the plate's own JPEG blocks, which would flatter whoever keeps it.
    run("vips", "wrap", PLATE, f"{page}[strip]", "--x", 3, "--y", 5)
    run(RECTO, "pack", page, "--out", work / "packages")
    run("vips", "tiffsave", page, pyramid, *PYRAMID.split())
    master = Image.open(page).convert("RGB")
    with served(work / "packages") as (site, _):

        def ours(path: str) -> Image.Image:
            return Image.open(io.BytesIO(fetch(f"{site}{path}/0/default.jpg")[0]))

        for level in (0, 1, 2):
            scale, theirs = 2**level, Image.open(pyramid)
            theirs.seek(level)
            whole = Image.new("RGB", theirs.size)
            for ask in tiles(page, *master.size):
                if is_of(ask, scale):
                    tile = Image.open(io.BytesIO(fetch(site + ask.path("iiif/page~"))[0]))
                    whole.paste(tile, (ask.box[0] // scale, ask.box[1] // scale))
            box = (0, 0, theirs.width * scale, theirs.height * scale)
            truth = master.resize(theirs.size, Image.Resampling.LANCZOS, box)
            rows.append(row(f"Tiles at 1:{scale}", truth, whole, theirs))
        for width in (200, 1200, master.width):
            own, made = ours(f"iiif/page/full/{width},"), work / "scaled.jpg"
            size = [own.width, "--height", own.height, "--size", "force"]
            run("vips", "thumbnail", pyramid, f"{made}[Q=85]", *map(str, size))
            truth = master.resize(own.size, Image.Resampling.LANCZOS)
            rows.append(row(f"A page {width:,} wide", truth, own, Image.open(made)))
    table(["PSNR, in dB", "Recto", "libvips", "Difference"], rows)


def is_of(ask: Ask, scale: int) -> bool:
    return ask.size[0] == -((ask.box[0] - ask.box[2]) // scale)


def row(name: str, truth: Image.Image, *pictures: Image.Image) -> list[str]:
    errors = (np.asarray(own.convert("RGB"), np.float32) - np.asarray(truth) for own in pictures)
    ours, theirs = (10 * np.log10(255**2 / np.mean(error**2)) for error in errors)
    return [name, f"{ours:.2f}", f"{theirs:.2f}", f"{ours - theirs:+.2f}"]
