"""All that a method is given."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cfr_dash.analysis.choices.estimation import Estimation
from cfr_dash.analysis.comparison.robust_curves import RobustCurves
from cfr_dash.analysis.counts.prepared import PlaceCounts
from cfr_dash.analysis.work.memo import memoized
from cfr_dash.arrays import Floats, Integers
from cfr_dash.data.storage.shelf import Shelf, shelf_key
from cfr_dash.estimators import Delay, best_lag
from cfr_dash.estimators.deconvolution.case_backlogs import without_case_backlogs
from cfr_dash.estimators.delays.diseases import COVID, DelayPrior, delay_prior
from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY
from cfr_dash.estimators.delays.entry import Completed
from cfr_dash.estimators.delays.learning import REPORTED_COVID, LearnedDelay, learn_delay
from cfr_dash.estimators.ratios.lagged import DEFAULT_LAG

NOT_ASKED = "this day was not asked for"
_NO_DELAY = Delay("fixed", (0,))


@dataclass(frozen=True, eq=False)
class Inputs:
    counts: PlaceCounts
    chosen: Estimation
    shelf: Shelf
    wanted: slice
    """A slow method may leave out the other days."""

    @cached_property
    def _completed(self) -> tuple[Completed, Completed]:
        return self.counts.completed(self.chosen.delay or DEFAULT_DELAY)

    @property
    def series(self) -> tuple[Floats, Floats]:
        """Cases and deaths, completed for late entry."""
        cases, deaths = self._completed
        return cases.counts, deaths.counts

    @cached_property
    def case_backlogs(self) -> tuple[Floats, Integers]:
        """The cases for a fit of all days at once, and the days that held a backlog."""
        if self.counts.selection.as_reported or self.counts.dataset.is_line_list:
            return self.series[0], np.empty(0, dtype=np.int64)
        return without_case_backlogs(self.series[0])

    @cached_property
    def entry_error(self) -> Floats:
        """The relative error that late entry adds to each day's deaths over the cases due."""
        cases, deaths = self._completed
        due = self.delay.convolve(cases.error) if cases.error.any() else 0
        return np.hypot(deaths.error, due)

    @cached_property
    def learned(self) -> LearnedDelay | None:
        """None if the user has given the delay, or said that the dates have none."""
        if self.chosen.delay or self.counts.selection.deaths_by == "case":
            return None
        counts = self.counts
        prior = delay_prior(counts.disease, counts.selection.cases_by)
        if counts.disease == COVID:
            prior = REPORTED_COVID
        series = self.case_backlogs[0], self.series[1]
        return _learned(self.shelf, *series, self.counts.daily.starts_mid_epidemic, prior)

    @property
    def to_death(self) -> Delay:
        return self.learned.delay if self.learned else self.chosen.delay or DEFAULT_DELAY

    @property
    def delay(self) -> Delay:
        """From the cases' dates to the deaths' dates."""
        return _NO_DELAY if self.counts.selection.deaths_by == "case" else self.to_death

    @property
    def delay_mean_error(self) -> float:
        return self.learned.mean_error if self.learned else self.chosen.delay_mean_error

    @property
    def line_list(self) -> tuple[Floats, Floats, Delay | None]:
        """Cases, deaths by delay, and None for a line list that is to estimate its own delay."""
        delay = (self.chosen.delay or DEFAULT_DELAY) if self.chosen.given_delay else None
        return self.counts.cases, self.counts.deaths_by_delay, delay

    @cached_property
    def fitted_lag(self) -> int | None:
        return best_lag(*self.series)

    @property
    def lag(self) -> int:
        if self.chosen.lag is not None:
            return self.chosen.lag
        return DEFAULT_LAG if self.fitted_lag is None else self.fitted_lag

    @cached_property
    def robust_curves(self) -> RobustCurves:
        return RobustCurves(self.counts, self.chosen, self.lag, self.wanted, self.shelf)


@memoized(64)
def _learned(
    shelf: Shelf, cases: Floats, deaths: Floats, mid_epidemic: bool, prior: DelayPrior
) -> LearnedDelay:
    key = shelf_key("delay", cases, deaths, mid_epidemic, prior)
    if (arrays := shelf.get(key)) is None:
        learned = learn_delay(cases, deaths, mid_epidemic=mid_epidemic, prior=prior)
        shelf.put(key, arrays := {"weights": learned.weights})
    return LearnedDelay(arrays["weights"], prior)
