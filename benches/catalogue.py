"""The catalogue on 10,000 and 100,000 objects, beside SQLite's FTS5 on their descriptions alone."""

import json
import os
import random
import shutil
import sqlite3
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from pathlib import Path

from common import RECTO, peak_memory, run, served, table
from PIL import Image

SIZES = (10_000, 100_000)
ROUNDS = 9
SEARCH = """select rowid, snippet(objects, -1, '<', '>', '', 12), (select count(*) from objects(?1))
    from objects(?1) order by rank limit 24"""


def measure(work: Path) -> None:
    columns = [figures(work / str(objects), objects) for objects in SIZES]
    header = [f"{name}, {objects:,}" for objects in SIZES for name in ("Recto", "SQLite")]
    table(
        ["Objects", *header],
        [[name, *(cell for own in columns for cell in own[name])] for name in columns[0]],
    )


def figures(work: Path, objects: int) -> dict[str, list[str]]:
    rows = make(work, objects)
    start, peer = time.perf_counter(), sqlite3.connect(":memory:")
    peer.execute("create virtual table objects using fts5(title, creator, subject, description)")
    peer.executemany("insert into objects values (?, ?, ?, ?)", rows)
    indexing, found = f"{time.perf_counter() - start:.1f} s", {}
    for name, other in (("The first start", indexing), ("A later start", "")):
        start = time.perf_counter()
        with served(work / "packages") as (site, process):
            while not get(f"{site}healthz"):
                pass
            found[f"{name}, until it is ready"] = [f"{time.perf_counter() - start:.2f} s", other]
            answers = requests(site, peer)
            found[f"{name}'s peak memory, with the requests"] = [
                f"{peak_memory(process):.0f} MB",
                "",
            ]
    return found | answers


def requests(site: str, peer: sqlite3.Connection) -> dict[str, list[str]]:
    def ours(word: str) -> str:
        return get(f"{site}search?q={word}")

    def theirs(word: str) -> list[tuple[int, str, int]]:
        return peer.execute(SEARCH, [word]).fetchall()

    if f">{theirs('w7')[0][2]:,} objects<" not in ours("w7"):
        raise SystemExit("Recto finds other objects than SQLite")
    chance = random.Random(1)
    searches = {
        "A search, for words as often as texts have them": [word(chance) for _ in range(99)],
        "A search for a word that nearly all have": ["w1"] * ROUNDS,
    }
    found = {
        name: [median(own, words) for own in (ours, theirs)] for name, words in searches.items()
    }
    whole = f"{site}collections/all/collection.json"
    pages = {
        "The front page": site,
        "The IIIF collection": whole,
        "Its last section": json.loads(get(whole))["items"][-1]["id"],
        "A page of 100 OAI-PMH records": f"{site}oai?verb=ListRecords&metadataPrefix=oai_qdc",
    }
    return found | {name: [median(get, [url] * ROUNDS), ""] for name, url in pages.items()}


def word(chance: random.Random) -> str:
    """Zipf's law, over 20,000 words."""
    return f"w{int(20_000 ** chance.random())}"


def get(url: str) -> str:
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as response:
            return str(response.read().decode())
    except urllib.error.HTTPError:
        return ""


def median(work: Callable[[str], object], inputs: list[str]) -> str:
    times = []
    for own in inputs:
        start = time.perf_counter()
        work(own)
        times.append(time.perf_counter() - start)
    return f"{sorted(times)[len(times) // 2] * 1000:.1f} ms"


def make(work: Path, objects: int) -> list[list[str]]:
    """Copies of one package's METS, each with a description of its own."""
    source, marks = work / "all", ["TITLEMARK", "Creatormark", "Subjectmark", "DESCRIPTIONMARK"]
    source.mkdir(parents=True)
    Image.new("RGB", (8, 8)).save(source / "o.png")
    header = "File,Date,Title,Creator,Subject,Description"
    (source / "metadata.csv").write_text(f"{header}\no.png,1912,{','.join(marks)}\n")
    run(RECTO, "pack", source, "--out", work / "one")
    mets, chance, rows = (work / "one/o/data/mets.xml").read_text(), random.Random(1696), []
    (traces := work / "packages/.recto/public").mkdir(parents=True)
    for number in range(objects):
        words = [word(chance) for _ in range(45)]
        row = [" ".join(words[:5]), f"N{number % 5000}", f"S{number % 800}", " ".join(words[5:])]
        package, text = work / f"packages/o{number}", mets
        for mark, value in zip(marks, row, strict=True):
            text = text.replace(mark, value)
        (package / "data").mkdir(parents=True)
        (package / "data/mets.xml").write_text(text)
        (package / "bag-info.txt").write_text("Recto-Package-Version: 1\n")
        shutil.copy(work / "one/.recto/public/o", traces / package.name)
        rows.append(row)
    os.sync()
    # A store that has only just changed is looked through at each request.
    time.sleep(2)
    return rows
