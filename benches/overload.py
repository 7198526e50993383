"""A minute of large pictures at ten times what the server can render, and tiles meanwhile."""

import statistics
import time
import urllib.error
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from common import PLATE, RECTO, peak_memory, run, served, table
from serving import fetch

BUDGET, SECONDS, FACTOR = 512, 60, 10
# More than the server lets wait, so that they can overload it.
CLIENTS = 600
WORKS = {"Full size": "max", "6,000 wide, which is scaled": "6000,"}


def measure(work: Path) -> None:
    run("vips", "copy", PLATE, work / "map.tif[strip]")
    run(RECTO, "pack", work / "map.tif", "--out", work / "packages")
    rows = []
    for name, size in WORKS.items():
        with (
            served(work / "packages", "--render-memory", str(BUDGET)) as (site, process),
            ThreadPoolExecutor(CLIENTS) as pool,
        ):
            tile, url = (
                f"{site}iiif/map/{own}/0/default.jpg"
                for own in ("0,0,512,512/512,512", f"full/{size}")
            )
            quiet, start = [ask(tile)[1] for _ in range(100)], time.perf_counter()
            for _ in range(10):
                list(pool.map(ask, [url] * 2))
            capacity, start = 20 / (time.perf_counter() - start), time.perf_counter()
            tiles, pictures = pool.submit(keep_asking, tile, start + SECONDS), []
            for number in range(int(capacity * FACTOR * SECONDS)):
                time.sleep(max(0, start + number / capacity / FACTOR - time.perf_counter()))
                pictures.append(pool.submit(ask, url))
            pictures = [own for own in pictures if not own.cancel()]
            statuses = [
                ", ".join(
                    f"{count:,} of {status}" for status, count in sorted(Counter(own).items())
                )
                for own in (
                    (own.result()[0] for own in pictures),
                    (own[0] for own in tiles.result()),
                )
            ]
            waits = [
                statistics.median(own) * 1000 for own in ([own[1] for own in tiles.result()], quiet)
            ]
            rows.append(
                [
                    name,
                    *statuses,
                    "{:.1f} ms, against {:.1f}".format(*waits),
                    f"{peak_memory(process):.0f} MB",
                ]
            )
    table(
        [
            "Pictures",
            "Their answers",
            "Tiles",
            "A tile takes",
            f"Memory, with {BUDGET} MiB allowed",
        ],
        rows,
    )


def ask(url: str) -> tuple[int, float]:
    start, status = time.perf_counter(), 200
    try:
        fetch(url)
    except urllib.error.HTTPError as error:
        status = error.code
    return status, time.perf_counter() - start


def keep_asking(url: str, end: float) -> list[tuple[int, float]]:
    answers = []
    while time.perf_counter() < end:
        answers.append(ask(url))
        time.sleep(0.05)
    return answers
