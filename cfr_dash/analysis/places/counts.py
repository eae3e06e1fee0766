"""The counts of many places: day by day, over a period, and when they were last reported."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from cfr_dash.analysis.counts.all_places import AllPlaces, all_places, repaired_places
from cfr_dash.analysis.work.memo import memoized
from cfr_dash.arrays import Floats, Integers
from cfr_dash.data.dataset import Dataset, Events
from cfr_dash.estimators.places.evidence import Counts
from cfr_dash.estimators.remarks import Remark
from cfr_dash.estimators.series import WEEK

_SHORTEST_SILENCE = 2 * WEEK
_REPORTS_MISSED = 1.5
"""A place has stopped once it has missed a second report. After one, it may merely be late."""


def counts_of(dataset: Dataset, rows: Integers, as_reported: bool) -> AllPlaces:
    """Repaired, with a line list's deaths on the days of their cases. All are sums, or none is."""
    if dataset.places[rows[0]].aggregate:
        places = _repaired_sums(dataset, rows, as_reported)
    else:
        places = all_places(dataset, as_reported, 1).among(rows)
    if dataset.cohort_deaths is None:
        return places
    all_deaths = dataset.cohort_deaths
    events = Events.of(all_deaths[np.isin(Events.of(all_deaths).place, rows)])
    deaths = np.zeros(places.cases.shape)
    np.add.at(deaths, (np.searchsorted(rows, events.place), events.day), events.people)
    return replace(places, deaths=deaths)


@memoized(8)
def _repaired_sums(dataset: Dataset, rows: Integers, as_reported: bool) -> AllPlaces:
    return repaired_places(dataset, rows, as_reported)


def undated_counts(places: AllPlaces, days: slice, has_all_cases: bool) -> Counts:
    """What first running totals held from before. Only a period from the very start has them."""
    if not has_all_cases:
        return Counts(*np.zeros((2, places.rows.size)))
    has_begun = (places.cases[:, : days.stop] > 0).any(axis=1)
    return Counts(places.earlier_cases * has_begun, places.earlier_deaths * has_begun)


def totals_of(places: AllPlaces, days: slice, undated: Counts) -> Counts:
    """In whole people, as `summary` gives them. NaN where nothing was reported."""

    def total(daily: Floats, earlier: Floats) -> Floats:
        is_reported = np.isfinite(daily[:, days])
        dated = daily[:, days].sum(axis=1, where=is_reported)
        return np.where(is_reported.any(axis=1), dated + earlier, np.nan).round()

    return Counts(total(places.cases, undated.cases), total(places.deaths, undated.deaths))


def share_with_deaths(places: AllPlaces, days: slice) -> float:
    """Of the period's cases: those of the places and days that have a number of deaths."""
    cases = np.nan_to_num(places.cases[:, days])
    if not cases.any():
        return 1.0
    return float(cases.sum(where=np.isfinite(places.deaths[:, days])) / cases.sum())


class Stop(NamedTuple):
    last_report: date
    """The last day with both counts."""
    remark: Remark


def stops_before(dataset: Dataset, places: AllPlaces, day: int) -> dict[int, Stop]:
    """Of the places that had stopped reporting, by position. The repairs have left those blank."""
    has_cases = np.isfinite(places.cases[:, :day])
    has_deaths = np.isfinite(places.deaths[:, :day])
    days_silent = np.argmax((has_cases & has_deaths)[:, ::-1], axis=1)
    stops = {}
    for at in np.flatnonzero(days_silent >= _SHORTEST_SILENCE).tolist():
        last_report = day - 1 - days_silent[at]
        gaps = np.diff(np.flatnonzero(dataset.listed[places.rows[at], : last_report + 1]))
        if gaps.size and days_silent[at] < _REPORTS_MISSED * np.median(gaps):
            continue
        remark = Remark.STOPPED
        if has_cases[at, -_SHORTEST_SILENCE:].any():
            remark = Remark.DEATHS_STOPPED
        elif has_deaths[at, -_SHORTEST_SILENCE:].any():
            remark = Remark.CASES_STOPPED
        stops[at] = Stop(dataset.date_of(last_report), remark)
    return stops
