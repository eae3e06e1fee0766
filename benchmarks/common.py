"""What the benchmarks share."""

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from cfr_dash.data.sources.loader import Loader
from cfr_dash.settings import Settings


def real_file(name: str = "data/owid_legacy_2024-08.zip") -> Path:
    if folder := os.environ.get("CFR_DASH_REFERENCE_DIR"):
        return Path(folder).resolve() / name
    sys.exit("Set CFR_DASH_REFERENCE_DIR.")


def seconds(work: Callable[..., object], *arguments: Any, **keywords: Any) -> float:
    started = time.perf_counter()
    work(*arguments, **keywords)
    return time.perf_counter() - started


def report(label: str, times: Sequence[float]) -> None:
    median, slow = 1000 * np.quantile(times, [0.5, 0.95])
    print(f"{label:<52} median {median:6.0f} ms   95th percentile {slow:6.0f} ms")


def megabytes(process: int | str, field: str = "VmHWM") -> float:
    """A process's peak memory, or with `VmRSS` its present memory. Linux only."""
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


@contextmanager
def warm_cache(data: Path) -> Iterator[tuple[Settings, Any]]:
    """Settings whose cache already holds the file, and the file's data set."""
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(data=str(data), cache_dir=Path(folder), offline=True)
        yield settings, Loader(settings).load_now()


def wait_until_idle(processes: Sequence[int]) -> float:
    """Returns the seconds for which they went on working. Linux only."""

    def ticks() -> int:
        facts = (Path(f"/proc/{one}/stat").read_text().rpartition(")")[2] for one in processes)
        return sum(int(field) for one in facts for field in one.split()[11:13])

    started, before = time.monotonic(), -100
    while (now := ticks()) > before + 10:
        before = now
        time.sleep(2)
    return time.monotonic() - started - 2
