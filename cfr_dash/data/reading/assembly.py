"""Reports laid out on one daily date axis."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.dataset import Dataset, Place, Source
from cfr_dash.data.reading.reports import Reports
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted

MAX_YEARS = 30
MAX_PLACE_DAYS = 10_000_000
MAX_LEAD_IN_DAYS = 30


def assemble(parts: Sequence[Reports], source: Source) -> Dataset:
    reports = _pool(parts)
    first, days = _date_axis(reports)
    shape = (len(reports.places), days)
    cells = reports.place * days + (reports.day - first)
    rows_in_cell = np.bincount(cells, minlength=shape[0] * days).reshape(shape)
    listed = rows_in_cell > 0
    lead_in = _lead_in_days(listed)
    padding = ((0, 0), (lead_in, 0))

    def lay_out(series: str, counts: Floats) -> Floats:
        matrix = np.full(shape, np.nan)
        known = ~np.isnan(counts)
        np.put(matrix, cells[known], counts[known])
        _refuse_conflicts(reports, series, counts, kept=matrix.take(cells))
        return np.pad(matrix, padding, constant_values=np.nan)

    return Dataset(
        source=source,
        places=tuple(
            replace(place, duplicate_dates=int(duplicates))
            for place, duplicates in zip(reports.places, (rows_in_cell > 1).sum(1), strict=True)
        ),
        start=date.fromordinal(first - lead_in),
        cases=lay_out("cases", reports.cases),
        deaths=lay_out("deaths", reports.deaths),
        listed=np.pad(listed, padding),
    )


def _pool(parts: Sequence[Reports]) -> Reports:
    """The reports of all files, with each place named once, in alphabetical order."""
    described: dict[str, Place] = {}
    for part in parts:
        for place in part.places:
            known = described.get(place.name, place)
            described[place.name] = Place(
                name=place.name,
                iso_code=known.iso_code or place.iso_code,
                population=known.population or place.population,
                aggregate=known.aggregate or place.aggregate,
            )
    rows = {name: row for row, name in enumerate(sorted(described, key=str.casefold))}

    def renumbered(part: Reports) -> Integers:
        return np.array([rows[place.name] for place in part.places])[part.place]

    return Reports(
        places=[described[name] for name in rows],
        place=np.concatenate([renumbered(part) for part in parts]),
        day=np.concatenate([part.day for part in parts]),
        cases=np.concatenate([part.cases for part in parts]),
        deaths=np.concatenate([part.deaths for part in parts]),
    )


def _date_axis(reports: Reports) -> tuple[int, int]:
    """The first day and the number of days, checked before any matrix is that wide."""
    first, last = int(reports.day.min()), int(reports.day.max())
    days = last - first + 1
    if days > MAX_YEARS * 366:
        middle = np.median(reports.day)
        stray, other = (first, last) if middle - first > last - middle else (last, first)
        raise InputError(
            f"The date {date.fromordinal(stray)} is more than {MAX_YEARS} years from "
            f"{date.fromordinal(other)}. Is its year mistyped?"
        )
    if days * len(reports.places) > MAX_PLACE_DAYS:
        raise InputError(
            f"{len(reports.places):,} places from {date.fromordinal(first)} to "
            f"{date.fromordinal(last)} are more than the limit of {MAX_PLACE_DAYS:,} places "
            "times days. Keep fewer rows with --where HEADER=VALUE."
        )
    return first, days


def _lead_in_days(listed: Mask) -> int:
    """Days to add at the front, so that a first weekly report has a week to be spread over."""
    lead_in = 0
    for row in listed:
        days = np.flatnonzero(row)
        if days.size > 1:
            covered = min(days[1] - days[0] - 1, MAX_LEAD_IN_DAYS)
            lead_in = max(lead_in, int(covered - days[0]))
    return lead_in


def _refuse_conflicts(reports: Reports, series: str, counts: Floats, kept: Floats) -> None:
    """Two numbers for one day could be parts to add up, or a correction. Only the user knows."""
    overwritten = np.flatnonzero(~np.isnan(counts) & (counts != kept))
    if overwritten.size:
        row = overwritten[0]
        raise InputError(
            f"{quoted(reports.places[reports.place[row]].name)} has rows with different {series} "
            f"for {date.fromordinal(reports.day[row])}: {counts[row]:.12g} and {kept[row]:.12g}. "
            "If the rows are for different groups, keep one with --where HEADER=VALUE, or tell "
            "them apart with --column location=HEADER."
        )
