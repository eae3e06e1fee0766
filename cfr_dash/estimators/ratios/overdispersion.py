"""How much deaths scatter beyond Poisson noise, and what that does to a rate."""

import numpy as np
from scipy.special import ndtri

from cfr_dash.arrays import Counts, Floats
from cfr_dash.errors import InputError
from cfr_dash.estimators.delays.distribution import Delay
from cfr_dash.estimators.ratios.convolutional import resolving_cases
from cfr_dash.estimators.series import (
    as_counts,
    divide,
    paired_counts,
    reporting_week_ends,
    trailing_sum,
)

_FEWEST_WEEKLY_DEATHS = 5
_FEWEST_COMPARISONS = 4
_CANDIDATES = np.append(0, np.geomspace(0.002, 2, 350))


def overdispersion(cases: Counts, deaths: Counts, delay: Delay) -> float:
    """The relative error of a week's deaths, beyond Poisson noise and smooth change in the rate.

    Each week's log ratio is set against the mean of its neighbours', which cancels a trend. The
    error is the least that gives those gaps the median size of normal noise, so a few wild weeks
    do not move it. It is 0 when there are too few deaths to tell.
    """
    cases, deaths = paired_counts(cases, deaths)
    week_ends = reporting_week_ends(deaths)
    died = trailing_sum(deaths, 7)[week_ends]
    due = resolving_cases(cases, delay, 7)[week_ends]
    log_ratio = np.log(divide(died + 0.5, np.where(due >= 1, due, 0)))
    gaps = np.abs(np.diff(log_ratio, 2))
    typical_deaths = (died[:-2] + died[1:-1] + died[2:]) / 3
    usable = np.isfinite(gaps) & (typical_deaths >= _FEWEST_WEEKLY_DEATHS)
    if usable.sum() < _FEWEST_COMPARISONS:
        return 0.0
    # A second difference has 1 + 4 + 1 times the variance of its terms.
    gap_sd = np.sqrt(6 * (1 / typical_deaths[usable] + _CANDIDATES[:, None] ** 2))
    too_small = np.median(gaps[usable] / gap_sd, axis=1) > ndtri(0.75)
    return float(_CANDIDATES[min(too_small.sum(), _CANDIDATES.size - 1)])


def window_error(weekly_error: float, window: int) -> float:
    """The relative error of the deaths in `window` days, if days err independently."""
    if window < 1:
        raise InputError("window must be at least 1 day.")
    return weekly_error * float(np.sqrt(7 / window))


def cumulative_error(weekly_error: float, deaths: Counts) -> Floats:
    """The relative error of all deaths up to each day, if weeks err independently."""
    daily = np.nan_to_num(as_counts(deaths, "deaths"))
    squared_weeks = np.cumsum(daily * trailing_sum(daily, 7), axis=-1)
    share = divide(np.sqrt(squared_weeks), np.cumsum(daily, axis=-1))
    return weekly_error * np.nan_to_num(share, nan=1)
