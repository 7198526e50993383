"""A METS document of many files, read and written, beside `xmllint`."""

import json
import shutil
import tempfile
from pathlib import Path

from common import RECTO, run, table, timed
from PIL import Image


def measure(_: Path) -> None:
    rows = []
    for files in (5_000, 50_000):
        with tempfile.TemporaryDirectory(prefix="recto-bench-", dir="/dev/shm") as folder:
            work = Path(folder)
            make(work / "volume", files // 2)
            run(RECTO, "pack", work / "volume", "--out", work / "first")
            run(RECTO, "export", work / "first", "--to", "mets-lc", "--out", work / "lc")
            shutil.rmtree(work / "volume")
            source, store = work / "lc/volume", work / "packages"
            if json.loads(run(RECTO, "inspect", source / "mets.xml", "--json"))["files"] != files:
                raise SystemExit("The document lacks files")
            commands: list[list[str | Path]] = [
                [RECTO, "inspect", source / "mets.xml"],
                ["xmllint", "--noout", source / "mets.xml"],
                [RECTO, "pack", source, "--out", store],
                [
                    RECTO,
                    "export",
                    store,
                    "--to",
                    "mets-dfg",
                    "--base-url",
                    "http://example.org",
                    "--out",
                    work / "dfg",
                ],
            ]
            rows.append(
                [f"{files:,}", *("{:.2f} s, {:.0f} MB".format(*timed(*own)) for own in commands)]
            )
    table(["Files", "`inspect`", "`xmllint --noout`", "`pack`", "`export --to mets-dfg`"], rows)


def make(volume: Path, pages: int) -> None:
    """Each page comes to two files: its master and its JPEG."""
    for page in range(pages):
        (issue := volume / f"{page // 8} Issue").mkdir(parents=True, exist_ok=True)
        Image.new("RGB", (8, 8), (page % 256, page // 256, 0)).save(issue / f"{page}.png")
    (volume / "recto.toml").write_text("layout = 'object'")
