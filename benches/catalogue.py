"""The catalogue on 100,000 objects, beside SQLite's FTS5 on their descriptions alone."""

import json
import os
import random
import sqlite3
import subprocess
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from functools import partial
from pathlib import Path

from common import RECTO, run, table
from PIL import Image

OBJECTS = 100_000
ROUNDS = 9
SEARCH = """select rowid, snippet(objects, -1, '<', '>', '', 12), (select count(*) from objects(?1))
    from objects(?1) order by rank limit 24"""


def measure(work: Path) -> None:
    rows = make(work)
    start, peer = time.perf_counter(), sqlite3.connect(":memory:")
    peer.execute("create virtual table objects using fts5(title, creator, subject, description)")
    peer.executemany("insert into objects values (?, ?, ?, ?)", rows)
    figures = [["The first start, until it answers", "", f"{time.perf_counter() - start:.1f} s"]]
    command = [RECTO, "serve", work / "packages", "--listen", "0", "--cache", work / "cache"]
    for is_first in (True, False):
        start = time.perf_counter()
        with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True) as server:
            assert server.stdout
            site = server.stdout.readline().split()[-1]
            while not get(f"{site}healthz"):
                pass
            seconds = f"{time.perf_counter() - start:.1f} s"
            if is_first:
                figures[0][1] = seconds
            else:
                figures += [["A later start", seconds, ""], *requests(site, peer)]
                status = Path(f"/proc/{server.pid}/status").read_text()
                peak = int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6
                figures.append(["Memory after those", f"{peak:.0f} MB", ""])
            server.terminate()
    table([f"{OBJECTS:,} objects", "Recto", "SQLite"], figures)


def requests(site: str, peer: sqlite3.Connection) -> list[list[str]]:
    figures = []
    for name, word in (("common", "w1"), ("rare", "w4000")):
        found = peer.execute(SEARCH, [word]).fetchall()[0][2]
        if f">{found:,} objects<" not in get(f"{site}search?q={word}"):
            raise SystemExit(f"Recto does not find {found} objects for {word}")
        own = median(partial(get, f"{site}search?q={word}"))
        other = median(partial(lambda word: peer.execute(SEARCH, [word]).fetchall(), word))
        figures.append([f"A {name} word, in {found:,} objects", own, other])
    whole = f"{site}collections/all/collection.json"
    last = json.loads(get(whole))["items"][-1]["id"]
    pages = {"The front page": site, "The IIIF collection": whole, "Its last section": last}
    return figures + [[name, median(partial(get, url)), ""] for name, url in pages.items()]


def get(url: str) -> str:
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as response:
            return str(response.read().decode())
    except urllib.error.HTTPError:
        return ""


def median(work: Callable[[], object]) -> str:
    times = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return f"{sorted(times)[ROUNDS // 2] * 1000:.1f} ms"


def make(work: Path) -> list[list[str]]:
    """Copies of one package's METS, each with a description of its own."""
    source, marks = work / "all", ["TITLEMARK", "Creatormark", "Subjectmark", "DESCRIPTIONMARK"]
    source.mkdir()
    Image.new("RGB", (8, 8)).save(source / "o.png")
    header = "File,Date,Title,Creator,Subject,Description"
    (source / "metadata.csv").write_text(f"{header}\no.png,1912,{','.join(marks)}\n")
    run(RECTO, "pack", source, "--out", work / "one")
    mets, chance, rows = (work / "one/o/data/mets.xml").read_text(), random.Random(1696), []
    for number in range(OBJECTS):
        words = [f"w{int(20_000 ** chance.random())}" for _ in range(45)]
        row = [" ".join(words[:5]), f"N{number % 5000}", f"S{number % 800}", " ".join(words[5:])]
        package, text = work / f"packages/o{number}", mets
        for mark, value in zip(marks, row, strict=True):
            text = text.replace(mark, value)
        (package / "data").mkdir(parents=True)
        (package / "data/mets.xml").write_text(text)
        (package / "bag-info.txt").write_text("Recto-Package-Version: 1\n")
        rows.append(row)
    os.sync()
    return rows
