"""NumPy and SciPy each bring a pool of threads. On small matrices, they only fight."""

from collections.abc import Callable
from functools import cache, wraps
from typing import ParamSpec, TypeVar

from threadpoolctl import ThreadpoolController

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
_pools = cache(ThreadpoolController)


def single_threaded(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    @wraps(function)
    def limited(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        with _pools().limit(limits=1):
            return function(*arguments, **keywords)

    return limited
