"""A table's rows as reports: a place, a date, and its new cases and deaths."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from cfr_dash.arrays import Floats, Integers
from cfr_dash.data.dataset import Place
from cfr_dash.data.reading.dates import parse_dates
from cfr_dash.data.reading.numbers import parse_numbers
from cfr_dash.data.reading.table import Column
from cfr_dash.errors import InputError


@dataclass(frozen=True)
class Reports:
    """The arrays have an entry for each row, in any order. A place and date may recur."""

    places: list[Place]
    place: Integers
    """Positions in `places`."""
    day: Integers
    """As `date.toordinal` numbers them."""
    cases: Floats
    deaths: Floats


def parse_reports(columns: Mapping[str, Column], default_place: str) -> Reports:
    """`columns` are by role. Without a location, all rows belong to `default_place`."""
    day = parse_dates(columns["date"])
    names, place = [default_place], np.zeros(day.size, np.int64)
    if location := columns.get("location"):
        if "" in location.texts:
            raise InputError(f"The {location.cite(location.texts.index(''))} should name a place.")
        names, place = location.texts, location.codes.astype(np.int64)
    return Reports(
        places=_describe_places(names, place, columns),
        place=place,
        day=day,
        cases=parse_numbers(columns["cases"]),
        deaths=parse_numbers(columns["deaths"]),
    )


def _describe_places(
    names: list[str], place: Integers, columns: Mapping[str, Column]
) -> list[Place]:
    def text_by_place(column: Column) -> list[str]:
        text_codes = np.full(len(names), -1)
        filled = ~column.equals_any("")
        text_codes[place[filled]] = column.codes[filled]
        return [column.texts[code] if code >= 0 else "" for code in text_codes]

    populations = np.zeros(len(names))
    if "population" in columns:
        np.fmax.at(populations, place, parse_numbers(columns["population"]))
    codes = text_by_place(columns["code"]) if "code" in columns else [""] * len(names)
    continents = text_by_place(columns["continent"]) if "continent" in columns else None
    return [
        Place(
            name=name,
            # OWID makes up codes for aggregates, but also for Kosovo: only the continent tells.
            iso_code=None if codes[row].startswith("OWID_") else codes[row] or None,
            population=float(populations[row]) or None,
            aggregate=continents is not None and not continents[row],
        )
        for row, name in enumerate(names)
    ]
