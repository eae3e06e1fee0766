"""One place under one query: its prepared counts, its dates and its estimates, side by side."""

from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from cfr_dash.analysis.counts.outbreak import outbreak_until
from cfr_dash.analysis.counts.prepared import PlaceCounts
from cfr_dash.analysis.methods.estimates import Estimates
from cfr_dash.analysis.methods.inputs import Inputs
from cfr_dash.analysis.methods.table import Target
from cfr_dash.analysis.place.dates import requested_and_shown
from cfr_dash.analysis.query import Query
from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.storage.shelf import Shelf
from cfr_dash.estimators import BiasFlags, Estimate, flag_lagged_bias
from cfr_dash.estimators.delays.learning import LONGEST_WAIT
from cfr_dash.estimators.outbreak.rates import Posterior
from cfr_dash.simulation.epidemic import cumulative_truth


class Totals(NamedTuple):
    cases: float
    deaths: float


class PlaceAnalysis:
    def __init__(
        self, dataset: Dataset, query: Query, shelf: Shelf, counts: PlaceCounts | None = None
    ) -> None:
        """`counts` may be those that the same selection has given before."""
        query.require_within(dataset)
        self.query = query
        self.settings = query.estimation
        self.display = query.display
        self.counts = counts or PlaceCounts(dataset, query.selection)
        self.dataset = self.counts.dataset
        self.name = self.counts.place.name
        self.cases = self.counts.cases
        self.deaths = self.counts.deaths
        self.requested, self.shown = requested_and_shown(self.counts, query.display)
        self.inputs = Inputs(self.counts, query.estimation, shelf, self.requested)
        self.estimates = Estimates(self.inputs)
        self.first_date: date | None = self.dataset.date_of(self.shown.start)
        """Of the shown days. None has them counted from 0."""

    def varied(self, **changes: Any) -> "PlaceAnalysis":
        """The same data and, unless changed, the same place, under other choices."""
        query = self.query.changed(**{"location": self.name} | changes)
        same = query.selection == self.query.selection.changed(location=self.name)
        return PlaceAnalysis(
            self.counts.whole, query, self.inputs.shelf, self.counts if same else None
        )

    @cached_property
    def flags(self) -> BiasFlags:
        inputs = self.inputs
        return flag_lagged_bias(
            inputs.series.cases, inputs.delay, inputs.lag, window=self.settings.window
        )

    @cached_property
    def outbreak(self) -> Posterior:
        """Of all the cases up to the last day shown that has both counts."""
        counts, inputs = self.counts, self.inputs
        stop = counts.reported_until(self.shown.stop)
        if stop == counts.reported_until(self.dataset.days):
            return inputs.outbreak
        then = inputs.posterior(outbreak_until(counts, stop), inputs.delays, learns_delay=False)
        if counts.says_whose_deaths:
            return then
        # The next weeks' deaths are largely those of the cases that were still open.
        later = outbreak_until(counts, counts.reported_until(stop + LONGEST_WAIT))
        return then.with_hindsight(inputs.posterior(later, inputs.delays, learns_delay=False))

    @cached_property
    def totals(self) -> Totals:
        """The cases and deaths of the shown days, with all that a first running total holds."""
        cases = np.nansum(self.cases[self.shown])
        deaths = np.nansum(self.deaths[self.shown])
        if self.counts.has_all_cases_from(self.shown.start):
            cases += self.counts.daily.cases.balance
            deaths += self.counts.daily.deaths.balance
        return Totals(float(cases), float(deaths))

    def latest(self, estimate: Estimate) -> int | None:
        """The last shown day that has a rate."""
        days = np.flatnonzero(np.isfinite(estimate.rate[self.shown]))
        return int(days[-1]) + self.shown.start if days.size else None

    def truth(self, target: Target) -> Floats | None:
        """Known for simulated data only."""
        if self.dataset.true_rate is None:
            return None
        rate, cases = self.dataset.true_rate[self.counts.row], np.nan_to_num(self.cases)
        return rate if target == Target.OVER_TIME else cumulative_truth(cases, rate)
