"""Running the methods on one place: each once, with the cautions and the band that it needs."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from cfr_dash.analysis.methods.inputs import Inputs
from cfr_dash.analysis.methods.table import METHODS, Method, Needs, Target, Widening
from cfr_dash.arrays import Mask
from cfr_dash.estimators.delays.widening import widened
from cfr_dash.estimators.estimate import Estimate
from cfr_dash.estimators.ratios.overdispersion import cumulative_error, overdispersion, window_error

MID_EPIDEMIC = "the series starts mid-epidemic, so early deaths stem from cases that it never saw"
NEEDS_LINE_LIST = "it needs a line list: daily totals do not say whose deaths they are"
DEATHS_UNDATED = "it needs dates of death, and this list has none"
NOT_ENTERED = "too few of these days' counts have been entered yet"
STILL_ENTERED = "these days' counts are still being entered"
_NEGLIGIBLE_SHARE = 0.03
_NOTABLE_ERROR = 0.1


class Estimates(dict[str, Estimate]):
    """By method name. Each is computed when it is first asked for."""

    def __init__(self, given: Inputs) -> None:
        self._given, self._counts, self._chosen = given, given.counts, given.chosen

    def __missing__(self, name: str) -> Estimate:
        method = METHODS[name]
        if not method.applies_to(self._counts.dataset):
            return Estimate.unavailable(self._counts.dataset.days, NEEDS_LINE_LIST)
        if method.needs == Needs.LINE_LIST and not self._counts.has_dated_deaths:
            return Estimate.unavailable(self._counts.dataset.days, DEATHS_UNDATED)
        estimate = self._run(method)
        if method.needs in (Needs.COUNTS, Needs.ALL_PLACES):
            estimate = estimate.where_reported(self._counts.cases, self._counts.deaths)
            too_early = self._counts.reported & np.isnan(np.add(*self._given.series))
            estimate = estimate.withheld(too_early & bool(method.reads), NOT_ENTERED)
            estimate = estimate.cautioned(self._given.entry_error > _NOTABLE_ERROR, STILL_ENTERED)
        return self.setdefault(name, estimate.cautioned(self._marred(method), MID_EPIDEMIC))

    @cached_property
    def opening_stretch(self) -> Mask:
        """The days whose deaths may stem from cases before the first report."""
        stretch = np.zeros(self._counts.dataset.days, dtype=bool)
        if self._counts.daily.starts_mid_epidemic:
            first = np.argmax(self._counts.reported)
            reach = max(self._given.delay.quantile(0.95), self._given.lag) + self._chosen.window
            stretch[first : first + reach - 1] = True
        return stretch

    def _marred(self, method: Method) -> Mask:
        """A cumulative ratio carries unseen cases' deaths until they are a small part of it."""
        counts, opening = self._counts, self.opening_stretch
        if method.target == Target.CUMULATIVE and counts.daily.cases.balance:
            return np.zeros_like(opening)
        if method.target == Target.OVER_TIME or method.models_earlier_cases or not opening.any():
            return opening
        deaths = np.nancumsum(counts.deaths)
        due = min(int(np.argmax(counts.reported) + self._given.delay.mean), deaths.size - 1)
        return opening | (deaths[due] > _NEGLIGIBLE_SHARE * deaths)

    def _run(self, method: Method) -> Estimate:
        given, chosen = self._given, self._chosen
        if method.widening == Widening.NOTHING:
            return method.run(given)
        # Only the ratios' own bands leave out a learned delay's doubt.
        is_ratio = method.widening == Widening.DELAY_AND_OVERDISPERSION
        if not (is_ratio if given.learned else chosen.wide_bands):
            return method.run(given)
        weekly = overdispersion(*given.series, given.delay) if is_ratio and chosen.wide_bands else 0
        return widened(
            lambda delay: method.run(replace(given, chosen=replace(chosen, delay=delay))),
            given.to_death,
            mean_error=given.delay_mean_error,
            extra_sd=window_error(weekly, chosen.window)
            if method.target == Target.OVER_TIME
            else cumulative_error(weekly, self._counts.deaths),
            level=chosen.level,
        )
