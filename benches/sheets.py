"""`recto check` on a sheet of many rows and their files, beside Python only reading the sheet."""

import csv
import io
import json
import sys
from pathlib import Path

from common import RECTO, run, table, timed
from PIL import Image

ROUNDS = 3
HEADER = "File,Identifier,Title,Creator,Date,Description,Subject,Place,Language,Type,"
HEADER += "Format,Extent,Collection Name,Rights URI,Data_Provider"
DATES = ["1912", "ca. 1920", "May 4, 1933", "1940-49", "[195-?]", "1961-07-01"]
READ = "import csv, sys; print(sum(1 for _ in csv.DictReader(open(sys.argv[1], newline=''))))"


def measure(work: Path) -> None:
    rows = []
    for count in (10_000, 100_000):
        source = work / str(count)
        make(source, count)
        summary = json.loads(run(RECTO, "check", source, "--json"))["summary"]
        if (summary["objects"], summary["errors"], summary["warnings"]) != (count, 0, count // 100):
            raise SystemExit(f"The check found {summary}")
        seconds, megabytes = min(timed(RECTO, "check", source) for _ in range(ROUNDS))
        peer = min(
            timed(sys.executable, "-c", READ, source / "metadata.csv") for _ in range(ROUNDS)
        )[0]
        rows.append(
            [
                f"{count:,}",
                f"{seconds:.1f} s, {megabytes:.0f} MB",
                f"{peer:.2f} s",
                f"{seconds / peer:.0f}",
            ]
        )
    table(["Rows", "Recto, all checks", "Python's csv, reading only", "Ratio"], rows)


def make(source: Path, count: int) -> None:
    """Each row has a small PNG of its own, and one row in a hundred has a bad date."""
    picture = io.BytesIO()
    Image.new("RGB", (8, 8)).save(picture, "PNG")
    source.mkdir()
    with (source / "metadata.csv").open("w", newline="") as file:
        sheet = csv.writer(file)
        sheet.writerow(HEADER.split(","))
        for number in range(count):
            (source / f"scan{number}.png").write_bytes(picture.getvalue() + str(number).encode())
            date = DATES[number % len(DATES)] if number % 100 else "some time ago"
            sheet.writerow(
                [
                    f"SCAN{number}",
                    f"pc-{number}",
                    f"View {number} of the harbour",
                    f"Studio {number % 97}",
                    date,
                    "Boats at their moorings, seen from the hill above the town. " * 3,
                    "Harbors; Boats; Hills",
                    "Sampleton",
                    "English",
                    "Still Image; Postcards",
                    "image/png",
                    "9 x 14 cm",
                    "Harbour views",
                    "http://rightsstatements.org/vocab/NoC-US/1.0/",
                    "Recto Sample Library",
                ]
            )
