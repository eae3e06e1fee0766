"""Each place's cases and deaths in a few equal steps, for a small curve beside its rate."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np

from cfr_dash.arrays import Floats, Integers
from cfr_dash.data.dataset import Dataset
from cfr_dash.estimators.series import WEEK, block_starts

_MOST_STEPS = 52
_DAYS_OF_CONTEXT = 22 * WEEK
"""Shown before the period, so that a recent month stands at the end of half a year."""
_DAYS_AFTER = 8 * WEEK
"""Shown after the period, where the data goes on. Most of its deaths have come by then."""


@dataclass(frozen=True)
class Curves:
    cases: Floats
    deaths: Floats
    """These two are places by steps, and NaN in a step without any report."""
    period: slice
    """The steps that hold the period."""
    start: date
    end: date


@dataclass(frozen=True)
class Steps:
    """They end with the last day, so only the first can be short."""

    days: slice
    length: int

    @classmethod
    def around(cls, period: slice, reported: slice) -> "Steps":
        first = max(period.start - _DAYS_OF_CONTEXT, min(reported.start, period.start))
        stop = min(period.stop + _DAYS_AFTER, max(reported.stop, period.stop))
        if stop - first <= _MOST_STEPS:
            return cls(slice(first, stop), 1)
        return cls(slice(first, stop), WEEK * math.ceil((stop - first) / (WEEK * _MOST_STEPS)))

    @property
    def firsts(self) -> Integers:
        """Each step's first day, counted from that of the first step."""
        return block_starts(self.days.stop - self.days.start, self.length)

    def totals(self, daily: Floats) -> Floats:
        shown = daily[:, self.days]
        is_reported = np.logical_or.reduceat(np.isfinite(shown), self.firsts, axis=1)
        totals = np.add.reduceat(np.nan_to_num(shown), self.firsts, axis=1)
        return np.where(is_reported, totals, np.nan)

    def curves(self, cases: Floats, deaths: Floats, period: slice, dataset: Dataset) -> Curves:
        """Of totals that have these steps."""
        ends_of_period = np.array([period.start, period.stop - 1]) - self.days.start
        first, last = np.searchsorted(self.firsts, ends_of_period, side="right") - 1
        return Curves(
            cases=cases,
            deaths=deaths,
            period=slice(int(first), int(last) + 1),
            start=dataset.date_of(self.days.start),
            end=dataset.date_of(self.days.stop - 1),
        )
