"""Parsers for single values typed into a flag, a URL, a control or a setting."""

from collections.abc import Callable, Collection
from datetime import date

from cfr_dash.errors import InputError


def quoted(text: str, limit: int = 60) -> str:
    """A user's text as it may stand in a message: one line, and not endless."""
    line = "".join(letter if letter.isprintable() else " " for letter in text[:limit])
    return f'"{line}…"' if len(text) > limit else f'"{line}"'


def parse_switch(text: str) -> bool:
    word = text.strip().lower()
    if word not in ("1", "true", "yes", "on", "0", "false", "no", "off"):
        raise InputError(f"{quoted(text)} is neither 1 nor 0.")
    return word in ("1", "true", "yes", "on")


def parse_date(text: str) -> date:
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        raise InputError(f"{quoted(text)} is not a date of the form 2021-03-31.") from None
    if not 1800 <= day.year <= 2200:
        raise InputError(f"{quoted(text)} is not between the years 1800 and 2200.")
    return day


def number_between(low: float, high: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            if low <= (number := float(text)) <= high:
                return number
        except ValueError:
            pass
        raise InputError(f"{quoted(text)} is not a number from {low:g} to {high:g}.")

    return parse


def integer_between(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        try:
            if low <= (number := int(text)) <= high:
                return number
        except ValueError:
            pass
        raise InputError(f"{quoted(text)} is not a whole number from {low:,} to {high:,}.")

    return parse


def parse_rate(text: str) -> float:
    """`0.014` or `1.4%`."""
    number = text.strip()
    try:
        rate = float(number[:-1]) / 100 if number.endswith("%") else float(number)
        if 1e-9 <= rate <= 1:
            return rate
    except ValueError:
        pass
    raise InputError(f"{quoted(text)} is not a rate such as 1.4% or 0.014.")


def one_of(names: Collection[str]) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if (name := text.strip().lower()) not in names:
            raise InputError(f"{quoted(text)} is not one of {', '.join(names)}.")
        return name

    return parse


def split_spec(spec: str) -> tuple[str, tuple[float, ...]]:
    """`gamma:14,8` as `("gamma", (14.0, 8.0))`."""
    name, _, rest = spec.partition(":")
    parse = number_between(-1e12, 1e12)
    try:
        numbers = tuple(parse(part) for part in rest.split(",")) if rest.strip() else ()
    except InputError:
        raise InputError(f"{quoted(spec)} needs numbers, with commas between them.") from None
    return name.strip().lower(), numbers


def join_spec(name: str, numbers: Collection[float]) -> str:
    return f"{name}:{','.join(f'{number:.12g}' for number in numbers)}"
