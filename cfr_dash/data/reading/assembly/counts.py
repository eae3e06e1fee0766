"""Reports laid out on one daily date axis."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.dataset import Dataset, Place, Source
from cfr_dash.data.reading.assembly.differencing import differenced
from cfr_dash.data.reading.assembly.places import mark_aggregates, pool_places
from cfr_dash.data.reading.assembly.totals import which_are_totals
from cfr_dash.data.reading.findings import Findings
from cfr_dash.data.reading.layouts.reports import Reports
from cfr_dash.data.reading.limits import LIMITS
from cfr_dash.data.reading.vocabulary import SERIES
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted

MAX_LEAD_IN_DAYS = 30


def assemble(
    parts: Sequence[Reports], source: Source, cumulative: bool | None, findings: Findings
) -> Dataset:
    places, rows = pool_places([(part.places, part.place) for part in parts], findings)
    first, days = date_axis([part.day for part in parts], len(places))
    shape = (len(places), days)
    cells = [row * days + (part.day - first) for row, part in zip(rows, parts, strict=True)]
    most_rows = np.zeros(shape, np.int64)
    series, matrices, as_totals = {}, {}, {}
    for name in SERIES:
        having = [index for index, part in enumerate(parts) if name in part.series]
        if not having:
            raise InputError(
                f"There are no {name} here. Give the file of cases and the file of deaths "
                "together, or both in one zip file."
            )
        series[name] = own = [parts[index].series[name] for index in having]
        own_cells = np.concatenate([cells[index] for index in having])
        counts = np.concatenate([one.values for one in own])
        rows_in_cell = np.bincount(own_cells, minlength=most_rows.size).reshape(shape)
        np.maximum(most_rows, rows_in_cell, out=most_rows)
        matrices[name] = as_totals[name] = matrix = _laid_out(counts, own_cells, shape)
        for row in np.flatnonzero(np.isfinite(counts) & (counts != matrix.take(own_cells))):
            place, day = divmod(int(own_cells[row]), days)
            raise _conflict(places[place], name, first + day, counts[row], matrix[place, day])
        if any(one.carried is not None for one in own):
            carried = np.concatenate(
                [one.values if one.carried is None else one.carried for one in own]
            )
            as_totals[name] = _laid_out(carried, own_cells, shape)

    is_total = which_are_totals(matrices, series, cumulative, findings)
    findings.cumulative = is_total["cases"] if len(set(is_total.values())) == 1 else None
    if repeats := int((most_rows - 1).clip(min=0).sum()):
        findings.note("Rows that repeat a place and date, and agree, were merged.")
        findings.ledger.set_aside("repeating an earlier row", repeats * (findings.kind == "counts"))
    cases, deaths = ((as_totals if is_total[name] else matrices)[name] for name in SERIES)
    listed = most_rows > 0
    lead_in = _lead_in_days(listed)
    padding = ((0, 0), (lead_in, 0))
    duplicates = (most_rows > 1).sum(axis=1).tolist()
    dataset = Dataset(
        source=source,
        places=tuple(
            replace(place, duplicate_dates=count)
            for place, count in zip(mark_aggregates(places, findings), duplicates, strict=True)
        ),
        start=date.fromordinal(first - lead_in),
        cases=np.pad(cases, padding, constant_values=np.nan),
        deaths=np.pad(deaths, padding, constant_values=np.nan),
        listed=np.pad(listed, padding),
        from_totals=(is_total["cases"], is_total["deaths"]),
    )
    return differenced(dataset, findings)


def _laid_out(counts: Floats, cells: Integers, shape: tuple[int, int]) -> Floats:
    matrix, known = np.full(shape, np.nan), np.isfinite(counts)
    np.put(matrix, cells[known], counts[known])
    return matrix


def date_axis(parts: Sequence[Integers], places: int) -> tuple[int, int]:
    """The first day and the number of days, checked before any matrix is that wide."""
    first, last = min(int(days.min()) for days in parts), max(int(days.max()) for days in parts)
    days = last - first + 1
    span = f"from {date.fromordinal(first)} to {date.fromordinal(last)}"
    if days > LIMITS.years * 366:
        raise InputError(
            f"The dates run {span}, more than the limit of {LIMITS.years} years. "
            "Is a year mistyped?"
        )
    if days * places > LIMITS.place_days:
        raise InputError(
            f"{places:,} places {span} are more than the limit of {LIMITS.place_days:,} places "
            "times days. Keep fewer rows with a filter (--where HEADER=VALUE)."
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


def _conflict(place: Place, series: str, day: int, one: float, other: float) -> InputError:
    """Two numbers for one day could be parts to add up, or a correction. Only the user knows."""
    return InputError(
        f"{quoted(place.name)} has rows with different {series} for {date.fromordinal(day)}: "
        f"{one:.12g} and {other:.12g}. If one corrects the other, delete the wrong one. If they "
        "count different people, name a column that tells them apart (--column stratum=HEADER)."
    )
