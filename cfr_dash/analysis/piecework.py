"""Slow work, cut into pieces that any worker can take up where another left off.

Nothing runs in the background. When no one asks for more, the work has stopped.
"""

import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import takewhile
from typing import TypeVar

from cfr_dash.data.shelf import Arrays, Shelf

Part = TypeVar("Part")
Recipe = tuple[str, Callable[[], Arrays]]
"""A piece's key on the shelf, and the means to compute it."""


def finished_pieces(
    parts: Iterable[Part],
    recipe: Callable[[Part], Recipe],
    shelf: Shelf,
    seconds: float,
    threads: int = 1,
) -> list[Arrays]:
    """The first pieces, as far as they are done after about so many seconds. With 0, only look."""
    deadline = time.monotonic() + seconds

    def fetch(part: Part) -> Arrays:
        key, compute = recipe(part)
        if (piece := shelf.get(key)) is None and time.monotonic() < deadline:
            shelf.put(key, piece := compute())
        return piece or {}

    with ThreadPoolExecutor(threads) as pool:
        done = list(takewhile(bool, pool.map(fetch, parts)))
        pool.shutdown(cancel_futures=True)
    return done
