"""Rebuild the tables of docs/validation.md."""

import argparse
import time
from pathlib import Path

from benchmarks.validation import (
    ages,
    agreement,
    almohaimeed,
    bulletins,
    deconvolution,
    flags,
    hospital,
    line_lists,
    outbreaks,
    places,
    real_truth,
    robust,
)
from benchmarks.validation.document import with_table

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"
TOPICS = {
    "real-truth": real_truth.TABLES,
    "places": places.TABLES,
    "ages": ages.TABLES,
    "bulletins": bulletins.TABLES,
    "outbreaks": outbreaks.TABLES,
    "agreement": agreement.TABLES,
    "almohaimeed": almohaimeed.TABLES,
    "deconvolution": deconvolution.TABLES,
    "hospital": hospital.TABLES,
    "flags": flags.TABLES,
    "line-lists": line_lists.TABLES,
    "robust": robust.TABLES,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.validation", description=__doc__)
    parser.add_argument(
        "topics", nargs="*", metavar="TOPIC", help=f"{', '.join(TOPICS)}; all by default"
    )
    topics = parser.parse_args().topics
    if unknown := [topic for topic in topics if topic not in TOPICS]:
        parser.error(f"no topic {unknown[0]}; choose from {', '.join(TOPICS)}")
    for topic in topics or TOPICS:
        for name, table in TOPICS[topic].items():
            started = time.perf_counter()
            rows = list(table())
            PAGE.write_text(with_table(PAGE.read_text("utf-8"), name, rows), "utf-8")
            print(f"{name}: {time.perf_counter() - started:.0f} s", flush=True)


if __name__ == "__main__":
    main()
