"""The analysis of one place under one query."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from cfr_dash.analysis import words
from cfr_dash.analysis.groups import ALL_GROUPS
from cfr_dash.analysis.methods import METHODS, Curve, Method, Target, Widening
from cfr_dash.analysis.query import Query
from cfr_dash.analysis.robust_curves import RobustCurves
from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.repair import daily_counts
from cfr_dash.data.shelf import Shelf
from cfr_dash.estimators import BiasFlags, Delay, Estimate, best_lag, flag_lagged_bias
from cfr_dash.estimators.estimate import CASES_UNREPORTED, DEATHS_UNREPORTED
from cfr_dash.estimators.lagged import DEFAULT_LAG
from cfr_dash.estimators.overdispersion import cumulative_error, overdispersion, window_error
from cfr_dash.estimators.series import trailing_sum
from cfr_dash.estimators.widening import widened
from cfr_dash.simulation.epidemic import cumulative_truth

MID_EPIDEMIC = "the series starts mid-epidemic, so early deaths stem from cases that it never saw"
NEEDS_LINE_LIST = "it needs a line list: daily totals do not say whose deaths they are"
_NEGLIGIBLE_SHARE = 0.03
_USABLE_MONTHLY_CASES = 20


class PlaceAnalysis:
    """Arrays cover all days of `dataset`, which already ends at the query's as-of date."""

    query: Query
    row: int
    cases: Floats
    deaths: Floats

    def __init__(self, dataset: Dataset, query: Query, shelf: Shelf) -> None:
        query.require_within(dataset)
        self.dataset = dataset.as_of(query.as_of)
        self.query = query
        self.shelf = shelf
        self.row = dataset.row_of(query.location) if query.location else default_row(dataset)
        self.place = dataset.places[self.row]
        self.counts = daily_counts(self.dataset, self.row, as_reported=query.as_reported)
        self.cases, self.deaths = self.counts.cases.counts, self.counts.deaths.counts
        self._estimates: dict[str, Estimate] = {}

    def estimate(self, method: str) -> Estimate:
        if not METHODS[method].applies_to(self.dataset):
            return Estimate.unavailable(self.dataset.days, NEEDS_LINE_LIST)
        if method not in self._estimates:
            self._estimates[method] = (
                self._run(METHODS[method])
                .withheld(np.isnan(self.deaths), DEATHS_UNREPORTED)
                .withheld(np.isnan(self.cases), CASES_UNREPORTED)
                .cautioned(self._marred_by_the_start(method), MID_EPIDEMIC)
            )
        return self._estimates[method]

    def _marred_by_the_start(self, method: str) -> Mask:
        """A cumulative ratio carries unseen cases' deaths until they are a small part of it."""
        if not self.counts.starts_mid_epidemic or METHODS[method].target == Target.OVER_TIME:
            return self.opening_stretch
        if self.counts.cases.balance:
            return np.zeros(self.dataset.days, dtype=bool)
        if method == "deconvolution-cumulative":
            return self.opening_stretch
        deaths = np.nancumsum(self.deaths)
        of_unseen_cases = deaths[
            min(int(np.argmax(self.reported) + self.query.delay.mean), deaths.size - 1)
        ]
        return self.opening_stretch | (of_unseen_cases > _NEGLIGIBLE_SHARE * deaths)

    def _run(self, method: Method) -> Estimate:
        query = self.query
        if not query.wide_bands or method.widening == Widening.NOTHING:
            return method.run(self)
        weekly = 0.0
        if method.widening == Widening.DELAY_AND_OVERDISPERSION:
            weekly = overdispersion(self.cases, self.deaths, query.delay)
        over_time = method.target == Target.OVER_TIME
        return widened(
            lambda delay: method.run(self.varied(delay=delay)),
            query.delay,
            mean_error=query.delay_mean_error,
            extra_sd=window_error(weekly, query.window)
            if over_time
            else cumulative_error(weekly, self.deaths),
            level=query.level,
        )

    def curve(self, method: str) -> Curve:
        curve = METHODS[method].curve(self.estimate(method))
        per_infection = method == "growth" and self.query.underreporting
        return replace(curve, label=f"{curve.label}, per infection") if per_infection else curve

    def varied(self, **changes: Any) -> "PlaceAnalysis":
        """The same data and, unless changed, the same place, under other choices."""
        query = replace(replace(self.query, location=self.place.name), **changes)
        return PlaceAnalysis(self.dataset, query, self.shelf)

    @cached_property
    def headline_method(self) -> str:
        """Deconvolution, unless it has nothing to say."""
        return (
            "convolutional"
            if self.latest(self.estimate("deconvolution")) is None
            else "deconvolution"
        )

    @property
    def headline(self) -> Estimate:
        return self.estimate(self.headline_method)

    @property
    def cumulative_headline(self) -> Estimate:
        best_first = map(self.estimate, ("unbiased", "deconvolution-cumulative"))
        return next(
            (one for one in best_first if self.latest(one) is not None), self.estimate("garske")
        )

    @cached_property
    def deaths_by_delay(self) -> Floats:
        matrix = self.dataset.deaths_by_delay(self.row)
        assert matrix is not None, "only a line list has deaths by delay"
        return matrix

    @property
    def line_list_delay(self) -> Delay | None:
        """None has the line list estimate its own."""
        return self.query.delay if self.query.given_delay else None

    @cached_property
    def fitted_lag(self) -> int | None:
        return best_lag(self.cases, self.deaths)

    @cached_property
    def lag(self) -> int:
        if self.query.lag is not None:
            return self.query.lag
        return DEFAULT_LAG if self.fitted_lag is None else self.fitted_lag

    def describe_lag(self) -> str:
        if self.fitted_lag is None:
            return f"The data suggests no lag, so {DEFAULT_LAG} days is used."
        return f"The lag chosen from the data is {words.count(self.fitted_lag, 'day')}."

    @cached_property
    def flags(self) -> BiasFlags:
        return flag_lagged_bias(self.cases, self.query.delay, self.lag, window=self.query.window)

    @cached_property
    def robust_curves(self) -> RobustCurves:
        return RobustCurves(self.dataset, self.query, self.lag, self.requested, self.shelf)

    @cached_property
    def reported(self) -> Mask:
        return np.isfinite(self.cases + self.deaths)

    @cached_property
    def opening_stretch(self) -> Mask:
        """The days whose deaths may stem from cases before the first report."""
        stretch = np.zeros(self.dataset.days, dtype=bool)
        if self.counts.starts_mid_epidemic:
            first = np.argmax(self.reported)
            reach = max(self.query.delay.quantile(0.95), self.lag) + self.query.window - 1
            stretch[first : first + reach] = True
        return stretch

    @cached_property
    def requested(self) -> slice:
        """The chosen dates, or else all that the source lists for this place."""
        return self._range(self._listed[:1], self._listed[-1:])

    @cached_property
    def shown(self) -> slice:
        """The chosen dates, or else from the first case to the last usable data."""
        active = np.flatnonzero(np.nan_to_num(self.cases) + np.nan_to_num(self.deaths) > 0)
        monthly = trailing_sum(np.nan_to_num(self.cases), 28)
        usable = np.flatnonzero(self.reported & (monthly >= _USABLE_MONTHLY_CASES))
        return self._range(
            [*active[:1], *self._listed[:1]],
            [*usable[-1:], *np.flatnonzero(self.reported)[-1:], *self._listed[-1:]],
        )

    @property
    def _listed(self) -> Integers:
        return np.flatnonzero(self.dataset.listed[self.row])

    def _range(self, starts: Iterable[int], ends: Iterable[int]) -> slice:
        """Each end that was not chosen takes its first default that leaves some days."""
        dataset, query = self.dataset, self.query
        last = dataset.day_of(query.end) if query.end else dataset.days - 1
        default_first = next((day for day in starts if day <= last), 0)
        first = dataset.day_of(query.start) if query.start else default_first
        if not query.end:
            last = next((day for day in ends if day >= first), last)
        return slice(max(int(first), 0), min(int(last) + 1, dataset.days))

    @property
    def first_date(self) -> date | None:
        """Of the shown days. None would have them counted from 0."""
        return self.dataset.date_of(self.shown.start)

    def period(self, first: int, last: int) -> str:
        return words.period(self.dataset.date_of(first), self.dataset.date_of(last))

    def latest(self, estimate: Estimate) -> int | None:
        """The last shown day that has a rate."""
        days = np.flatnonzero(np.isfinite(estimate.rate[self.shown]))
        return int(days[-1]) + self.shown.start if days.size else None

    def truth(self, target: Target) -> Floats | None:
        """Known for simulated data only."""
        if self.dataset.true_rate is None:
            return None
        rate = self.dataset.true_rate[self.row]
        return (
            rate
            if target == Target.OVER_TIME
            else cumulative_truth(np.nan_to_num(self.cases), rate)
        )


def default_row(dataset: Dataset) -> int:
    """A line list's total, or the place with the most recent deaths that also reports cases."""
    if dataset.places[-1].name == ALL_GROUPS:
        return len(dataset.places) - 1
    recent = slice(max(dataset.day_of(dataset.last_count) - 60, 0), None)
    cases, deaths = (np.nansum(m[:, recent], axis=1) for m in (dataset.cases, dataset.deaths))
    single = np.array([not place.aggregate for place in dataset.places])
    return int(np.lexsort((deaths, cases > deaths, single))[-1])
