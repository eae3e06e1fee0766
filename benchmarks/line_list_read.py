"""Time and peak memory of `cfr-dash counts` on long line lists. Linux only."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

DAYS, GROUPS, FATALITY = 1000, 20, 0.03
BLOCK_ROWS = 100_000


def write_line_list(path: Path, rows: int) -> None:
    """In random order, with an identifier and a time of day, as a registry would export it."""
    random = np.random.default_rng(1)
    with path.open("w") as file:
        file.write("id,date_confirmed,date_died,outcome,group\n")
        for first in range(0, rows, BLOCK_ROWS):
            seconds = random.integers(DAYS * 86_400, size=BLOCK_ROWS)
            confirmed = np.datetime64("2020-01-01T00:00:00") + seconds
            died = confirmed.astype("datetime64[D]") + random.poisson(14, BLOCK_ROWS)
            dead = random.random(BLOCK_ROWS) < FATALITY
            columns = (
                np.arange(first, first + BLOCK_ROWS),
                confirmed.astype(str),
                np.where(dead, died.astype(str), ""),
                np.where(dead, "died", "recovered"),
                random.integers(GROUPS, size=BLOCK_ROWS),
            )
            file.writelines(map("{},{},{},{},District {}\n".format, *(c.tolist() for c in columns)))


def main() -> None:
    script = "import sys; from cfr_dash.cli import main; sys.exit(main())"
    for rows in (1_000_000, 10_000_000):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "line_list.csv"
            write_line_list(path, rows)
            started = time.perf_counter()
            command = [sys.executable, "-c", script, "counts", path]
            process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
            if status:
                sys.exit("The command failed.")
            print(
                f"{rows:>10,} rows, {path.stat().st_size / 1e6:.0f} MB: "
                f"{time.perf_counter() - started:.1f} s, peak {usage.ru_maxrss / 1024:.0f} MB"
            )
    print("target: 10 million rows in under 30 s and 1,000 MB")


if __name__ == "__main__":
    main()
