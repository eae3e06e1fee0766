"""A column of dates. Whether the day or the month comes first is decided for the whole column."""

import re
from datetime import date

import numpy as np

from cfr_dash.arrays import Integers
from cfr_dash.data.reading.table import Column
from cfr_dash.errors import InputError

YEARS = range(1800, 2201)
YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")


def parse_dates(column: Column) -> Integers:
    """Each row's date, as `date.toordinal` numbers it."""
    day_first, month_first = zip(
        *(_both_readings(column, code) for code in range(len(column.texts))), strict=True
    )
    if None in day_first and None in month_first:
        raise InputError(
            f"The dates are in two orders: the {column.cite(month_first.index(None))} has the day "
            f"first, but the {column.cite(day_first.index(None))} has the month first."
        )
    if None not in day_first and None not in month_first and day_first != month_first:
        unclear = int(np.argmax(np.not_equal(day_first, month_first)))
        raise InputError(
            f"The {column.cite(unclear)} could have the day or the month first, and no "
            "other date settles it. Write the dates in the form 2021-03-31."
        )
    return np.array(month_first if None in day_first else day_first, np.int64)[column.codes]


def _both_readings(column: Column, code: int) -> tuple[int | None, int | None]:
    """The date if days come before months, and if they come after. One may be impossible."""
    text = column.texts[code]
    readings: tuple[int | None, int | None] = (None, None)
    if match := YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, match.groups())
        readings = (_ordinal(year, month, day),) * 2
    elif match := YEAR_LAST.fullmatch(text):
        first, second, year = map(int, match.groups())
        readings = (_ordinal(year, second, first), _ordinal(year, first, second))
    if readings == (None, None):
        raise InputError(f"The {column.cite(code)} is not a date such as 2021-03-31.")
    if year not in YEARS:
        raise InputError(
            f"The {column.cite(code)} is not between the years {YEARS[0]} and {YEARS[-1]}."
        )
    return readings


def _ordinal(year: int, month: int, day: int) -> int | None:
    try:
        return date(year, month, day).toordinal()
    except ValueError:
        return None
