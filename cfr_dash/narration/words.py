"""Numbers and dates as they stand in sentences."""

from collections.abc import Sequence
from datetime import date, datetime

import numpy as np


def significant(number: float, digits: int = 2) -> str:
    rounded = float(f"{number:.{digits}g}")
    decimals = max(digits - 1 - int(np.floor(np.log10(abs(rounded)))), 0) if rounded else 0
    return f"{rounded:,.{decimals}f}"


def percent(share: float) -> str:
    """Three significant digits from 1% up, and two below."""
    if np.isnan(share):
        return "none"
    if 0 < share < 1e-6:
        return "under 0.0001%"
    return significant(100 * share, 3 if share >= 0.01 else 2) + "%"


def percent_range(lower: float, upper: float) -> str:
    return "no band" if np.isnan(lower) else f"{percent(lower)} to {percent(upper)}"


def rough_percent(share: float) -> str:
    """For an outbreak's few people, of whom a third digit says nothing."""
    return f"{significant(100 * share)}%" if 0.01 <= share < 0.995 else percent(share)


def rough_range(lower: float, upper: float) -> str:
    return f"{rough_percent(lower)} to {rough_percent(upper)}"


def count(number: float, noun: str = "") -> str:
    """`count(1200, "death")` is "1,200 deaths"."""
    return f"{number:,.0f} {noun}{'s' if noun and round(number) != 1 else ''}".strip()


def day(when: date) -> str:
    return f"{when.day} {when:%b %Y}"


def moment(when: datetime) -> str:
    return f"{day(when)}, {when:%H:%M %Z}"


def period(first: date, last: date) -> str:
    if first == last:
        return day(last)
    opening = day(first).removesuffix(f" {last.year}").removesuffix(f" {last:%b}")
    return f"{opening} to {day(last)}"


def listing(items: Sequence[str], most: int = 4) -> str:
    """ "a, b and c", cut short after `most` items."""
    shown = [*items[:most], f"{len(items) - most:,} more"] if len(items) > most else items
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))


def sentence(phrase: str) -> str:
    return phrase[0].upper() + phrase[1:].removesuffix(".") + "."
