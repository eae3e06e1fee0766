"""Slow work, cut into pieces that any worker can take up where another left off.

Nothing runs in the background. When no one asks for more, the work has stopped.
"""

import math
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import takewhile
from typing import TypeVar

from cfr_dash.data.shelf import Arrays, Shelf

Part = TypeVar("Part")
Recipe = tuple[str, Callable[[], Arrays]]
"""A piece's key on the shelf, and the means to compute it."""

_NICENESS = 5
# However many users wait for slow work, it takes no more of the processor than for one. Work that
# must be done whole, as for a download, queues apart: it has no progress bar to show meanwhile.
_turns, _whole_jobs = threading.Lock(), threading.Lock()


def finished_pieces(
    parts: Iterable[Part],
    recipe: Callable[[Part], Recipe],
    shelf: Shelf,
    seconds: float,
    threads: int = 1,
) -> list[Arrays]:
    """The first pieces, as far as they are done after about so many seconds. With 0, only look."""
    recipes = list(map(recipe, parts))
    found = _leading(shelf.get(key) for key, _ in recipes)
    if len(found) == len(recipes) or seconds == 0:
        return found
    queue, wait = (_whole_jobs, -1) if math.isinf(seconds) else (_turns, seconds)
    if not queue.acquire(timeout=wait):
        return found
    try:
        return found + _computed(recipes[len(found) :], shelf, seconds, threads)
    finally:
        queue.release()


def _computed(recipes: list[Recipe], shelf: Shelf, seconds: float, threads: int) -> list[Arrays]:
    deadline = time.monotonic() + seconds

    def fetch(recipe: Recipe) -> Arrays | None:
        key, compute = recipe
        if (piece := shelf.get(key)) is None and time.monotonic() < deadline:
            shelf.put(key, piece := compute())
        return piece

    with ThreadPoolExecutor(threads, initializer=_give_way) as pool:
        done = _leading(pool.map(fetch, recipes))
        pool.shutdown(cancel_futures=True)
    return done


def _leading(pieces: Iterable[Arrays | None]) -> list[Arrays]:
    return list(filter(None, takewhile(bool, pieces)))


def _give_way() -> None:
    """Let clicks go first. Elsewhere than on Linux, this would slow the whole process."""
    if sys.platform == "linux":
        os.nice(_NICENESS)
