"""A line list's crude rate by the week of its cases. It needs no dates of death."""

from typing import NamedTuple

import numpy as np

from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.estimators import Estimate
from cfr_dash.estimators.binomial import binomial_estimate
from cfr_dash.estimators.series import WEEK

_SETTLED = 0.95


class Weeks(NamedTuple):
    days: list[slice]
    """From Monday to Sunday, but for the first and the last."""
    crude: Estimate
    is_open: list[bool]
    """Whether its last cases are too recent for nearly all their deaths to have come."""


def by_week(place: PlaceAnalysis) -> Weeks:
    first, end = place.shown.start, place.shown.stop
    monday = first - place.dataset.date_of(first).weekday()
    days = [slice(max(day, first), min(day + WEEK, end)) for day in range(monday, end, WEEK)]
    cohort_deaths = place.counts.deaths_by_delay.sum(axis=1)
    cases, deaths = (
        np.array([one[week].sum() for week in days]) for one in (place.cases, cohort_deaths)
    )
    settled = place.dataset.days - place.given.to_death.quantile(_SETTLED)
    crude = binomial_estimate(deaths, cases, place.chosen.level)
    return Weeks(days, crude, [week.stop > settled for week in days])
