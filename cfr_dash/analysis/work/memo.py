"""Bounded memory of results that depend only on their arguments."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import cachetools
import numpy as np

from cfr_dash.data.dataset import Dataset

Function = TypeVar("Function", bound=Callable[..., Any])


def memoized(
    capacity: int, size: Callable[[Any], int] = lambda _: 1
) -> Callable[[Function], Function]:
    """Like `lru_cache`, but it keeps no data set alive, and threads share one computation.

    `capacity` counts results, or whatever `size` measures. The latest result always fits.
    """
    cache: cachetools.LRUCache[Hashable, Any] = cachetools.LRUCache(
        capacity, lambda result: min(size(result), capacity)
    )
    return cachetools.cached(cache, key=_key, condition=threading.Condition())  # type: ignore[return-value]


def _key(*arguments: Any) -> Hashable:
    return tuple(map(_identity, arguments))


def _identity(argument: Any) -> Hashable:
    if isinstance(argument, np.ndarray):
        return argument.tobytes()
    return argument.version if isinstance(argument, Dataset) else argument


def is_memoized(function: Any, *arguments: Any) -> bool:
    with function.cache_lock:
        return _key(*arguments) in function.cache
