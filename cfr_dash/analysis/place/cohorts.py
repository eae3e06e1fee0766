"""A line list says whose deaths they are, so a period's rate needs no deconvolution."""

from dataclasses import dataclass

import numpy as np

from cfr_dash.analysis.methods.inputs import Inputs
from cfr_dash.arrays import Floats
from cfr_dash.errors import or_reason
from cfr_dash.estimators import truncation_corrected_delay
from cfr_dash.estimators.binomial import clopper_pearson
from cfr_dash.estimators.delays.learning import days_to_settle

_FEWEST_DEATHS = 10


@dataclass(frozen=True)
class Cohorts:
    deaths: Floats
    """So far, by day of confirmation."""
    due: Floats
    """Each day's cases, times the share of their deaths that should have come."""
    settled: int
    """The number of days whose deaths are mostly in."""

    @classmethod
    def of(cls, given: Inputs) -> "Cohorts | None":
        """None unless this is a line list that shows its own delay."""
        if not given.counts.has_dated_deaths:
            return None
        cases, by_delay, chosen = given.line_list
        delay = chosen or or_reason(truncation_corrected_delay, by_delay)
        if isinstance(delay, str) or by_delay.sum() < _FEWEST_DEATHS:
            return None
        settled = max(cases.size - days_to_settle(delay), 0)
        return cls(by_delay.sum(axis=1), cases * delay.cdf(cases.size)[::-1], settled)

    def band(self, days: slice, level: float) -> tuple[float, float, float]:
        deaths, due = self._counts(days)
        lower, upper = clopper_pearson(np.array([deaths]), np.array([due]), level)
        return deaths / due, lower[0], upper[0]

    def change(self, earlier: slice, later: slice) -> tuple[float, float]:
        """The log odds ratio, and its standard error by Woolf's method."""
        table = np.array([(dead, due - dead) for dead, due in map(self._counts, (earlier, later))])
        before, after = np.log((table[:, 0] + 0.5) / (table[:, 1] + 0.5))
        return after - before, np.sqrt((1 / (table + 0.5)).sum())

    def _counts(self, days: slice) -> tuple[float, float]:
        return self.deaths[days].sum(), max(self.due[days].sum(), self.deaths[days].sum())
