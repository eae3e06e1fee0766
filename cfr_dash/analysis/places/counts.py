"""The counts of many places: day by day, over a period, and when they were last reported."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cfr_dash.analysis.counts.all_places import AllPlaces, all_places, repaired_places
from cfr_dash.analysis.work.memo import memoized
from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.dataset import Dataset, Events
from cfr_dash.estimators.places.evidence import Counts
from cfr_dash.estimators.series import WEEK

_DAYS_OF_SILENCE = 2 * WEEK
"""A place that has missed two weekly reports has stopped. After one, it may merely be late."""


def counts_of(dataset: Dataset, rows: Integers, as_reported: bool) -> AllPlaces:
    """Repaired, with a line list's deaths on the days of their cases. All are sums, or none is."""
    if dataset.places[rows[0]].aggregate:
        places = _repaired_sums(dataset, rows, as_reported)
    else:
        places = all_places(dataset, as_reported, 1).among(rows)
    if dataset.cohort_deaths is None:
        return places
    events = Events.of(dataset.cohort_deaths)
    deaths = np.zeros(dataset.cases.shape)
    np.add.at(deaths, (events.place, events.day), events.people)
    return replace(places, deaths=deaths[rows])


@memoized(8)
def _repaired_sums(dataset: Dataset, rows: Integers, as_reported: bool) -> AllPlaces:
    return repaired_places(dataset, rows, as_reported)


def undated_counts(places: AllPlaces, days: slice) -> Counts:
    """What a first running total held from before, if the period has the place's first cases."""
    is_opening = (places.earlier_cases > 0) | (places.earlier_deaths > 0)
    first_case = np.argmax(places.cases[is_opening] > 0, axis=1)
    is_opening[is_opening] = (days.start <= first_case) & (first_case < days.stop)
    return Counts(places.earlier_cases * is_opening, places.earlier_deaths * is_opening)


def totals_of(places: AllPlaces, days: slice) -> Counts:
    """In whole people, as `summary` gives them. NaN where nothing was reported."""
    undated = undated_counts(places, days)

    def total(daily: Floats, earlier: Floats) -> Floats:
        is_reported = np.isfinite(daily[:, days])
        dated = daily[:, days].sum(axis=1, where=is_reported)
        return np.where(is_reported.any(axis=1), dated + earlier, np.nan).round()

    return Counts(total(places.cases, undated.cases), total(places.deaths, undated.deaths))


class Silence(NamedTuple):
    has_stopped: Mask
    only_of_deaths: Mask
    last_report: Integers
    """The last day with both counts."""


def silence_by(places: AllPlaces, stop: int) -> Silence:
    """Which places had stopped reporting before a day. The repairs have made their zeros blank."""
    has_cases = np.isfinite(places.cases[:, :stop])
    has_both = has_cases & np.isfinite(places.deaths[:, :stop])
    days_silent = np.argmax(has_both[:, ::-1], axis=1)
    has_stopped = days_silent >= _DAYS_OF_SILENCE
    still_has_cases = has_cases[:, -_DAYS_OF_SILENCE:].any(axis=1)
    return Silence(has_stopped, has_stopped & still_has_cases, stop - 1 - days_silent)
