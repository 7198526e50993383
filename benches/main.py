"""Runs the benchmarks that the arguments name, or all of them, and prints Markdown tables."""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import catalogue
import large
import manifest
import overload
import packing
import quality
import serving
import sheets

import mets

BENCHMARKS: dict[str, Callable[[Path], None]] = {
    "serving": serving.measure,
    "manifest": manifest.measure,
    "packing": packing.measure,
    "quality": quality.measure,
    "overload": overload.measure,
    "mets": mets.measure,
    "large": large.measure,
    "sheets": sheets.measure,
    "catalogue": catalogue.measure,
}


def main() -> None:
    names = sys.argv[1:] or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from: {', '.join(BENCHMARKS)}.")
    for name in names:
        print(f"\n## {name}\n", flush=True)
        with tempfile.TemporaryDirectory(prefix="recto-bench-") as folder:
            BENCHMARKS[name](Path(folder))


if __name__ == "__main__":
    main()
