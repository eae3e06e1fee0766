"""Weekly deaths as a function of the rate: `E y = (c p) * f`, with the log odds of p on knots.

Weeks are counted back from the last day. Totals over whole weeks carry no weekday effect, and
lose little, since the delay has already blurred anything faster.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from cfr_dash.arrays import Floats, Mask
from cfr_dash.estimators.delays.distribution import Delay
from cfr_dash.estimators.series import period_totals_due

_TOLERATED_UNSEEN_SHARE = 0.1
_LEAST_CASES_DUE = 1e-3


@dataclass(frozen=True)
class WeeklyModel:
    """Knot 0 lies just before the first day, and knot w + 1 on the last day of week w."""

    cases: Floats
    """Weeks by days of the week."""
    deaths: Floats
    used: Mask
    """The weeks whose deaths are reported, and stem from cases that are known."""
    mostly_seen: Mask
    """The weeks whose deaths stem mostly from known cases: enough for a total, not for a fit."""
    passage: Floats
    """`[lag, day]`: the chance that a death falls `lag` weeks after its case's week."""

    @classmethod
    def of(
        cls, cases: Floats, deaths: Floats, unseen: Mask, delay: Delay, week: int
    ) -> "WeeklyModel":
        """`unseen` marks days whose cases were filled in. The series hold whole weeks."""
        weeks = cases.size // week
        cdf = np.append(np.zeros(week), delay.cdf(cases.size))
        week_start = week * np.arange(weeks)[:, None] - np.arange(week) + week
        passage = cdf[week_start + week - 1] - cdf[week_start - 1]
        weekly_deaths, due, blind = (
            series.reshape(weeks, week).sum(axis=1)
            for series in (deaths, delay.convolve(cases), delay.convolve(unseen / week))
        )
        used = (
            np.isfinite(weekly_deaths)
            & (due > _LEAST_CASES_DUE)
            & (blind < _TOLERATED_UNSEEN_SHARE)
        )
        return cls(cases.reshape(weeks, week), weekly_deaths, used, blind < 0.5, passage)

    @property
    def towards_next_knot(self) -> Floats:
        week = self.cases.shape[1]
        return np.arange(1, week + 1) / week

    def daily(self, at_knots: Floats) -> Floats:
        """Weeks by days, interpolated."""
        return at_knots[:-1, None] + np.diff(at_knots)[:, None] * self.towards_next_knot

    def by_week_of_death(self, per_case_day: Floats) -> Floats:
        """`[week of death, week of case]`, for an amount that each day's cases send forward."""
        weeks = len(per_case_day)
        # Row v holds week v's lags. Reading the rows one cell short shifts each by one more.
        by_lag = np.pad(per_case_day @ self.passage.T, ((0, 0), (0, weeks)))
        return by_lag.ravel()[:-weeks].reshape(weeks, 2 * weeks - 1)[:, :weeks].T

    def expected(self, log_odds: Floats) -> Floats:
        fatal = self.cases * expit(self.daily(log_odds))
        return np.sum([np.convolve(*day) for day in zip(fatal.T, self.passage.T, strict=True)], 0)[
            : len(fatal)
        ]

    def under(self, pmfs: Floats, log_odds: Floats) -> Floats:
        """`[week, delay]`: the expected deaths under other delays."""
        fatal, week = (self.cases * expit(self.daily(log_odds))).ravel(), self.cases.shape[1]
        return period_totals_due(fatal, pmfs, np.arange(week - 1, fatal.size, week), week)

    def knot_effects(self, log_odds: Floats) -> tuple[Floats, Floats]:
        """How each day's fatal cases move with the knot before it, and with the one after."""
        rate = expit(self.daily(log_odds))
        slope = self.cases * rate * (1 - rate)
        return slope * (1 - self.towards_next_knot), slope * self.towards_next_knot

    def jacobian(self, log_odds: Floats) -> Floats:
        """Weeks of death by knots."""
        before, after = self.knot_effects(log_odds)
        jacobian = np.pad(self.by_week_of_death(before), ((0, 0), (0, 1)))
        jacobian[:, 1:] += self.by_week_of_death(after)
        return jacobian
