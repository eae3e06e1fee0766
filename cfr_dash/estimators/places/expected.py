"""The deaths that each place would report if its cases had the rates of the whole.

With cases c, the whole's daily rates p and its delay f, a place expects `m = (c p) * f`. The part
of m that stems from a period's cases says what share of each day's deaths belongs to that period.
Arrays are places by days, and NaN is unreported.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from cfr_dash.arrays import Floats
from cfr_dash.estimators.delays.distribution import Delay
from cfr_dash.estimators.series import WEEK, block_starts

FORTNIGHT = 2 * WEEK
FORTNIGHTS_OF_PAST = 26
"""A year. Older reports say little of a place's rate or of its reporting today."""
_NEARLY_ALL_DEATHS = 0.995
_ROUNDING = 1e-12
"""Of a place's largest count. A convolution by Fourier transform leaves less in place of zeros."""


@dataclass(frozen=True)
class WholeFit:
    """What all places share. Arrays have an entry for each day."""

    rate: Floats
    """Among that day's cases. Only its course matters, and not its level."""
    delay: Delay | None
    """From a case's date to its death's. None if deaths stand on the dates of their cases."""
    cases_entered: Floats
    deaths_entered: Floats
    """These two are the shares that are in the data so far. NaN where too few are to be used."""


@dataclass(frozen=True)
class Deaths:
    """Places by fortnights, from a year before the period until its deaths have come."""

    observed: Floats
    expected: Floats
    observed_of_period: Floats
    expected_of_period: Floats
    age: Floats
    """The fortnights from each one's first day until the period begins. Negative after that."""
    expected_rate: Floats
    """For each place: the whole's daily rates, weighted by its own cases of the period."""
    purity: Floats
    """For each place: the share of the period in the days that its deaths are taken from."""

    @classmethod
    def of(cls, cases: Floats, deaths: Floats, whole: WholeFit, period: slice) -> "Deaths":
        reach = whole.delay.quantile(_NEARLY_ALL_DEATHS) if whole.delay else 0
        first = max(period.start - FORTNIGHTS_OF_PAST * FORTNIGHT, 0)
        # A fortnight more, so that the period's end is seen from both sides.
        stop = min(period.stop + reach + FORTNIGHT, cases.shape[1])
        stop = _after_last_report(cases, deaths, whole, period, stop)
        needed = slice(max(first - reach, 0), stop)
        in_period = slice(period.start - needed.start, period.stop - needed.start)

        completed = cases[:, needed] / whole.cases_entered[needed]
        is_seen = np.isfinite(completed + deaths[:, needed] + whole.deaths_entered[needed])
        completed[np.isnan(completed)] = 0
        fatal = completed * whole.rate[needed]
        fatal_of_period = np.zeros_like(fatal)
        fatal_of_period[:, in_period] = fatal[:, in_period]

        entered = np.where(is_seen, whole.deaths_entered[needed], 0)
        expected = _delayed(fatal, whole.delay) * entered
        expected_of_period = expected
        if not np.array_equal(fatal_of_period, fatal):
            expected_of_period = _delayed(fatal_of_period, whole.delay) * entered
        observed = np.where(is_seen, deaths[:, needed], 0)
        # A death that no case explains belongs to the period in which it was reported.
        share = np.zeros_like(expected)
        share[:, in_period] = 1
        np.divide(expected_of_period, expected, out=share, where=expected > 0)

        first_days = first - needed.start + block_starts(stop - first, FORTNIGHT)

        def by_fortnight(daily: Floats) -> Floats:
            return np.add.reduceat(daily, first_days, axis=1)

        return cls(
            observed=by_fortnight(observed),
            expected=by_fortnight(expected),
            observed_of_period=by_fortnight(share * observed),
            expected_of_period=by_fortnight(expected_of_period),
            age=(in_period.start - first_days) / FORTNIGHT,
            expected_rate=_weighted_mean(whole.rate[period], completed[:, in_period]),
            purity=_weighted_mean(share, expected_of_period),
        )


def _after_last_report(
    cases: Floats, deaths: Floats, whole: WholeFit, period: slice, stop: int
) -> int:
    """Blank days at the end would hide that the last fortnight's deaths may be held back."""
    days = slice(period.stop, stop)
    counts = cases[:, days] + deaths[:, days] + whole.deaths_entered[days]
    reported = np.flatnonzero(np.isfinite(counts).any(axis=0))
    return period.stop + int(reported.max(initial=-1)) + 1


def _delayed(counts: Floats, delay: Delay | None) -> Floats:
    """As `Delay.convolve`, but quick for thousands of places."""
    if delay is None:
        return counts
    days = counts.shape[1]
    pmf = delay.pmf[:days]
    length = fft.next_fast_len(days + pmf.size, real=True)
    moved = fft.irfft(fft.rfft(counts, length) * fft.rfft(pmf, length), length)[:, :days]
    return np.where(moved > _ROUNDING * counts.max(axis=1, keepdims=True), moved, 0)


def _weighted_mean(values: Floats, weights: Floats) -> Floats:
    """Of each row. 1 where it has no weight, so that it can always be divided by."""
    total = weights.sum(axis=1)
    weighted = (values * weights).sum(axis=1)
    return np.divide(weighted, total, out=np.ones_like(total), where=weighted > 0)
