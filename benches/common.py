"""What the benchmarks share: the page, running commands, and comparing pictures."""

import os
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import Image

RECTO = Path(os.environ.get("CARGO_TARGET_DIR", "target")).resolve() / "release/recto"
PLATE = Path(os.environ["REFERENCE"]).resolve() / "corpus/large/plate-colour-6083x4236.jpg"
PAGES = 8
PYRAMID = "--tile --pyramid --compression jpeg --Q 85 --tile-width 512 --tile-height 512"

Image.MAX_IMAGE_PIXELS = None


def run(*command: str | Path | int) -> str:
    return subprocess.run(
        list(map(str, command)), check=True, capture_output=True, text=True
    ).stdout


def timed(*command: str | Path | int) -> tuple[float, float]:
    """The seconds that a command takes, and the megabytes of its largest process."""
    start = time.perf_counter()
    done = subprocess.run(["time", "-f", "%M", *map(str, command)], check=True, capture_output=True)
    return time.perf_counter() - start, int(done.stderr.split()[-1]) * 1024 / 1e6


@contextmanager
def served(store: Path, *flags: str) -> Iterator[tuple[str, int]]:
    """The site's URL with a final slash, and the server's process id."""
    command = [RECTO, "serve", store, "--listen", "0", "--cache", store.parent / "cache", *flags]
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            yield server.stdout.readline().split()[-1], server.pid
        finally:
            server.terminate()


def peak_memory(process: int) -> float:
    """In megabytes."""
    return (
        int(Path(f"/proc/{process}/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    )


def make_book(folder: Path) -> list[Path]:
    """The plate as uncompressed TIFFs, each shifted so that no two pages share a tile."""
    folder.mkdir(parents=True)
    pages = [folder / f"{number}.tif" for number in range(1, PAGES + 1)]
    for number, page in enumerate(pages):
        run("vips", "wrap", PLATE, f"{page}[strip]", "--x", 0, "--y", number * 37)
    return pages


def require_alike(found: Image.Image, expected: Image.Image, what: str) -> None:
    """Stops the benchmark unless `found` is the picture `expected`, but for JPEG and rounding."""
    if max(abs(a - b) for a, b in zip(found.size, expected.size, strict=True)) > 1:
        raise SystemExit(f"{what} is {found.size}, not {expected.size}")
    small = (max(1, expected.width // 16), max(1, expected.height // 16))
    a, b = (
        np.asarray(image.convert("RGB").resize(small, Image.Resampling.BOX), float)
        for image in (found, expected)
    )
    if (difference := np.abs(a - b).mean()) > 4:
        raise SystemExit(f"{what} differs from the master by {difference:.1f}")


def table(header: list[str], rows: list[list[str]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print(f"| {' | '.join(row)} |", flush=True)
