"""The one error that users are meant to see."""

from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")


class InputError(ValueError):
    """Something that the user gave cannot be used. The message names the cause, in plain words."""


def or_reason(find: Callable[..., Result], *arguments: Any) -> Result | str:
    try:
        return find(*arguments)
    except InputError as reason:
        return str(reason)
