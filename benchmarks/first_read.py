"""Time the first read of a large file against a plain `pandas.read_csv` of it."""

import sys
import timeit
from pathlib import Path
from statistics import median

import pandas as pd

from benchmarks.common import real_file
from cfr_dash.data.reading import read_files

REPEATS = 7


def main() -> None:
    path = Path(sys.argv[1]) if len(sys.argv) > 1 else real_file()
    readers = {"read_files": lambda: read_files([path]), "read_csv": lambda: pd.read_csv(path)}
    # Taking turns exposes both readers to the same load from other programs.
    turns = [[timeit.timeit(read, number=1) for read in readers.values()] for _ in range(REPEATS)]
    ours, theirs = zip(*turns, strict=True)
    for name, seconds in zip(readers, (ours, theirs), strict=True):
        print(f"{name:<10}  first {seconds[0]:.2f} s  median {median(seconds):.2f} s")
    print(f"ratio of medians {median(ours) / median(theirs):.2f} (target: at most 1)")


if __name__ == "__main__":
    main()
