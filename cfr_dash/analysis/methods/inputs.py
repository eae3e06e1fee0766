"""All that a method is given."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cfr_dash.analysis.choices.estimation import Estimation
from cfr_dash.analysis.comparison.robust_curves import RobustCurves
from cfr_dash.analysis.counts.outbreak import entry_of, outbreak_until
from cfr_dash.analysis.counts.prepared import PlaceCounts
from cfr_dash.analysis.work.memo import memoized
from cfr_dash.arrays import Floats, Integers
from cfr_dash.data.storage.shelf import Shelf, shelf_key
from cfr_dash.estimators import Delay, best_lag
from cfr_dash.estimators.deconvolution.case_backlogs import without_case_backlogs
from cfr_dash.estimators.delays.candidates import Candidates, DelayPrior
from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY
from cfr_dash.estimators.delays.entry import Completed
from cfr_dash.estimators.delays.learning import learn_delay
from cfr_dash.estimators.outbreak.evidence import Outbreak
from cfr_dash.estimators.outbreak.rates import Posterior
from cfr_dash.estimators.ratios.lagged import DEFAULT_LAG
from cfr_dash.estimators.series import WEEK, runs

_QUARTER = 13 * WEEK
_LONGEST_TELLING_BATCH = 2 * WEEK
_LEAST_DOUBT = 0.1
"""About a given delay's log mean, so that the prior still spans some candidates."""
_NOWHERE = Shelf()
_NO_DELAY = Delay("fixed", (0,))


class CasesAndDeaths(NamedTuple):
    cases: Floats
    deaths: Floats


class CaseBacklogs(NamedTuple):
    cases: Floats
    """With each backlog shared among the earlier days."""
    days: Integers
    """Those that held one."""


class LineList(NamedTuple):
    cases: Floats
    deaths_by_delay: Floats
    delay: Delay | None
    """None if the list is to estimate its own."""


@dataclass(frozen=True, eq=False)
class Inputs:
    counts: PlaceCounts
    settings: Estimation
    shelf: Shelf
    wanted: slice
    """A slow method may leave out the other days."""

    @cached_property
    def _completed(self) -> tuple[Completed, Completed]:
        is_dated_by_case = self.counts.selection.deaths_by == "case"
        return self.counts.completed(self.to_death if is_dated_by_case else None)

    @property
    def series(self) -> CasesAndDeaths:
        """Cases and deaths, completed for late entry."""
        cases, deaths = self._completed
        return CasesAndDeaths(cases.counts, deaths.counts)

    @cached_property
    def case_backlogs(self) -> CaseBacklogs:
        """For a fit of all days at once."""
        if self.counts.selection.as_reported or self.counts.dataset.is_line_list:
            return CaseBacklogs(self.series.cases, np.empty(0, dtype=np.int64))
        return CaseBacklogs(*without_case_backlogs(self.series.cases))

    @cached_property
    def entry_error(self) -> Floats:
        """The relative error that late entry adds to each day's deaths over the cases due."""
        cases, deaths = self._completed
        due = self.delay.convolve(cases.error) if cases.error.any() else 0
        return np.hypot(deaths.error, due)

    @property
    def is_delay_given(self) -> bool:
        """A line list shows its own delay, unless the user insists."""
        settings = self.settings
        return bool(settings.delay and (settings.given_delay or not self.counts.has_dated_deaths))

    @property
    def delay_prior(self) -> DelayPrior:
        prior = self.counts.disease.delay_prior(self.counts.selection.cases_by)
        if self.settings.delay is None:
            return prior
        mean = max(self.settings.delay.mean, 1)
        doubt = max(self.settings.delay_mean_error / mean, _LEAST_DOUBT)
        return DelayPrior(mean, doubt, may_be_dead_already=prior.may_be_dead_already)

    @cached_property
    def _deaths_without_long_batches(self) -> Floats:
        """Once it is spread like its cases, a long batch looks like deaths without any delay."""
        deaths = self.series.deaths.copy()
        reported_later = self.counts.daily.deaths.reported_later
        if reported_later is not None:
            for first_day, day_of_report in runs(reported_later):
                if day_of_report - first_day >= _LONGEST_TELLING_BATCH:
                    deaths[first_day : day_of_report + 1] = np.nan
        return deaths

    def delays_by(self, day: int) -> Candidates:
        """As the prior has them, and as deaths had followed cases from week to week by that day."""
        if self.settings.delay and self.is_delay_given:
            return Candidates.around(self.settings.delay, self.settings.delay_mean_error)
        if self.counts.says_whose_deaths:
            return Candidates.under(self.delay_prior)
        days, shelf = day + 1, self.shelf
        if days < self.counts.dataset.days:
            # A history needs many of these. They change slowly, and are not worth keeping.
            days -= days % (WEEK if days < _QUARTER else _QUARTER)
            shelf = _NOWHERE
        known = slice(max(days, 1))
        return _learned(
            shelf,
            self.case_backlogs.cases[known],
            self._deaths_without_long_batches[known],
            self.counts.daily.starts_mid_epidemic,
            self.delay_prior,
        )

    def posterior(
        self, outbreak: Outbreak, delays: Candidates, learns_delay: bool = True
    ) -> Posterior:
        usual = self.counts.disease.usual_rate
        return Posterior(
            outbreak,
            delays,
            usual.value if usual else None,
            entry_of(self.counts, outbreak),
            learns_delay=learns_delay and not self.is_delay_given,
        )

    @cached_property
    def outbreak(self) -> Posterior:
        """Of all the place's cases."""
        counts = self.counts
        days = counts.dataset.days
        return self.posterior(
            outbreak_until(counts, counts.reported_until(days)), self.delays_by(days - 1)
        )

    @property
    def delays(self) -> Candidates:
        """What all the data says of the delay. The answer and every curve rest on this."""
        return self.outbreak.delays

    @property
    def learned(self) -> Candidates | None:
        """None if the user has given the delay, or said that the dates have none."""
        is_told = self.settings.delay or self.counts.selection.deaths_by == "case"
        return None if is_told else self.delays

    @property
    def to_death(self) -> Delay:
        return self.settings.delay or self.delays.delay

    @property
    def delay(self) -> Delay:
        """From the cases' dates to the deaths' dates."""
        return _NO_DELAY if self.counts.selection.deaths_by == "case" else self.to_death

    @property
    def delay_mean_error(self) -> float:
        return self.learned.mean_error if self.learned else self.settings.delay_mean_error

    @property
    def line_list(self) -> LineList:
        delay = None
        if self.settings.given_delay:
            delay = self.settings.delay or DEFAULT_DELAY
        return LineList(self.counts.cases, self.counts.deaths_by_delay, delay)

    @cached_property
    def fitted_lag(self) -> int | None:
        return best_lag(*self.series)

    @property
    def lag(self) -> int:
        if self.settings.lag is not None:
            return self.settings.lag
        return DEFAULT_LAG if self.fitted_lag is None else self.fitted_lag

    @cached_property
    def robust_curves(self) -> RobustCurves:
        return RobustCurves(self.counts, self.settings, self.lag, self.wanted, self.shelf)


@memoized(64)
def _learned(
    shelf: Shelf, cases: Floats, deaths: Floats, mid_epidemic: bool, prior: DelayPrior
) -> Candidates:
    before = Candidates.under(prior)
    key = shelf_key("delay", cases, deaths, mid_epidemic, prior)
    stored = shelf.get(key)
    if stored is None:
        stored = {"weights": learn_delay(cases, deaths, before, mid_epidemic=mid_epidemic).weights}
        shelf.put(key, stored)
    return Candidates.weighted(stored["weights"], before.weights)
