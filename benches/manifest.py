"""The manifest of a book of 1,000 pages, beside nginx on the same compressed bytes."""

import gzip
import http.client
import json
import shutil
import statistics
import time
from pathlib import Path

from common import RECTO, run, table
from PIL import Image
from serving import ROUNDS, rate, servers

PAGES = 1000
PATH = "/objects/book/manifest.json"


def measure(work: Path) -> None:
    work.chmod(0o755)
    for folder in ("book", "static"):
        (work / folder).mkdir()
    for page in range(PAGES):
        Image.new("RGB", (600, 900), (page % 256, page // 256, 0)).save(work / f"book/{page}.png")
    run(RECTO, "pack", work / "book", "--out", work / "packages")
    firsts: list[list[float]] = [[], []]
    for _ in range(ROUNDS):
        shutil.rmtree(work / "cache", ignore_errors=True)
        # The first start reads the package for the index, and the second does not.
        for times in firsts:
            with servers(work) as (recto, _):
                ask(recto, "/healthz")
                times.append(ask(recto, PATH)[1])
    with servers(work) as (recto, nginx):
        body, _ = ask(recto, PATH)
        if len(json.loads(gzip.decompress(body))["items"]) != PAGES:
            raise SystemExit("The manifest lacks pages")
        (work / "static/manifest.json.gz").write_bytes(body)
        peers = [(recto, PATH), (nginx, "/static/manifest.json")]
        rounds = [[rate(work, url, [path]) for url, path in peers] for _ in range(ROUNDS)]
    rates = [f"{statistics.median(column):,.0f}" for column in zip(*rounds, strict=True)]
    ratio = f"{statistics.median(ours / theirs for ours, theirs in rounds):.2f}"
    row = [
        f"{len(body) / 1000:.0f} kB",
        *(f"{statistics.median(times) * 1000:.1f} ms" for times in firsts),
        *rates,
        ratio,
    ]
    table(
        [
            "Compressed",
            "The first time",
            "After a restart",
            "Recto, a second",
            "nginx",
            "Recto / nginx",
        ],
        [row],
    )


def ask(site: str, path: str) -> tuple[bytes, float]:
    connection = http.client.HTTPConnection(site.removeprefix("http://"))
    connection.connect()
    start = time.perf_counter()
    connection.request("GET", path, headers={"Accept-Encoding": "gzip"})
    return connection.getresponse().read(), time.perf_counter() - start
