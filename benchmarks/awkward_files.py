"""Small files that unpack, or lay out, to something huge. Each is read in a process of its own."""

import gzip
import itertools
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from tests.data.files import workbook

COLUMNS, ROWS = 19_000, 20_000


def write_packed(path: Path, header: str, blocks: Iterable[bytes]) -> None:
    with gzip.open(path, "wb", compresslevel=1) as file:
        file.writelines(itertools.chain([f"{header}\n".encode()], blocks))


def write_files(folder: Path) -> None:
    headers = "".join(f",x{number}" for number in range(COLUMNS))
    rows = "".join(f"2020-01-0{day},5,1{',ab' * COLUMNS}\n" for day in range(1, 6))
    (folder / "many-columns.csv").write_text(f"date,cases,deaths{headers}\n{rows}")
    names = (f"{number}{'a' * 100_000},2020-01-01,1,0\n".encode() for number in range(ROWS))
    write_packed(folder / "long-names.csv.gz", "location,date,cases,deaths", names)
    people = itertools.repeat(b"2020-01-01,\n" * 1_000_000, 51)
    write_packed(folder / "too-many-rows.csv.gz", "date_confirmed,date_died", people)
    notes = itertools.repeat((b"2020-01-01,," + b"x" * 187 + b"\n") * 50_000, 401)
    write_packed(folder / "too-large.csv.gz", "date_confirmed,date_died,notes", notes)
    long = pa.DictionaryArray.from_arrays(np.zeros(ROWS, np.int32), ["a" * 50_000])
    counts = {"date": ["2020-01-01"] * ROWS, "cases": [1] * ROWS, "deaths": [0] * ROWS}
    pq.write_table(
        pa.table({"location": long, **counts}), folder / "long-text.parquet", store_schema=False
    )
    cells = {"A1": "date", "B1": "cases", "C1": "deaths", "Z1048576": "x"}
    (folder / "far-cell.xlsx").write_bytes(workbook(Data=cells))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        write_files(Path(name))
        for path in sorted(Path(name).iterdir()):
            started = time.perf_counter()
            command = [Path(sys.executable).with_name("cfr-dash"), "counts", path]
            with subprocess.Popen(
                command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
            ) as run:
                said, usage = run.stderr.read().decode().strip(), os.wait4(run.pid, 0)[2]
            waited, megabytes = time.perf_counter() - started, usage.ru_maxrss / 1024
            print(f"{path.name:<22} {waited:5.1f} s {megabytes:5.0f} MB  {said[:110] or 'Read.'}")


if __name__ == "__main__":
    main()
