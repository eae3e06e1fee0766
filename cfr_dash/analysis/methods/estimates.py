"""Running the methods on one place: each once, with the cautions and the interval that it needs."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from cfr_dash.analysis.methods.inputs import Inputs
from cfr_dash.analysis.methods.table import METHODS, Method, Needs, Target, Widening
from cfr_dash.arrays import Floats, Mask
from cfr_dash.estimators import Delay
from cfr_dash.estimators.delays.widening import widened
from cfr_dash.estimators.estimate import Estimate
from cfr_dash.estimators.ratios.overdispersion import cumulative_error, overdispersion, window_error
from cfr_dash.estimators.remarks import Remark

_NEGLIGIBLE_SHARE = 0.03
"""Of all deaths. So few from unseen cases move a cumulative rate less than chance does."""
_NOTABLE_ERROR = 0.1
"""A smaller relative error from late entry needs no caution."""


class Estimates(dict[str, Estimate]):
    """By method name. Each is computed when it is first asked for."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._counts = inputs.counts
        self._settings = inputs.settings

    def __missing__(self, name: str) -> Estimate:
        method = METHODS[name]
        if not method.applies_to(self._counts.dataset):
            return Estimate.unavailable(self._counts.dataset.days, Remark.NEEDS_LINE_LIST)
        if method.needs == Needs.LINE_LIST and not self._counts.has_dated_deaths:
            return Estimate.unavailable(self._counts.dataset.days, Remark.DEATHS_UNDATED)
        estimate = self._run(method)
        if method.needs in (Needs.COUNTS, Needs.AGES, Needs.ALL_PLACES):
            estimate = estimate.where_reported(self._counts.cases, self._counts.deaths)
            completed = self._inputs.series
            too_early = self._counts.reported & np.isnan(completed.cases + completed.deaths)
            estimate = estimate.withheld(too_early & bool(method.reads), Remark.NOT_ENTERED)
            estimate = estimate.cautioned(
                self._inputs.entry_error > _NOTABLE_ERROR, Remark.STILL_ENTERED
            )
        return self.setdefault(
            name, estimate.cautioned(self._includes_unseen_cases(method), Remark.MID_EPIDEMIC)
        )

    @cached_property
    def opening_stretch(self) -> Mask:
        """The days whose deaths may stem from cases before the first report."""
        stretch = np.zeros(self._counts.dataset.days, dtype=bool)
        if self._counts.daily.starts_mid_epidemic:
            first = np.argmax(self._counts.reported)
            reach = max(self._inputs.delay.quantile(0.95), self._inputs.lag) + self._settings.window
            stretch[first : first + reach - 1] = True
        return stretch

    def _includes_unseen_cases(self, method: Method) -> Mask:
        """A cumulative ratio carries unseen cases' deaths until they are a small part of it."""
        counts, opening = self._counts, self.opening_stretch
        if method.target == Target.CUMULATIVE and counts.daily.cases.balance:
            return np.zeros_like(opening)
        if method.target == Target.OVER_TIME or method.models_earlier_cases or not opening.any():
            return opening
        deaths = np.nancumsum(counts.deaths)
        due = min(int(np.argmax(counts.reported) + self._inputs.delay.mean), deaths.size - 1)
        return opening | (deaths[due] > _NEGLIGIBLE_SHARE * deaths)

    def _run(self, method: Method) -> Estimate:
        inputs, settings = self._inputs, self._settings
        if method.widening == Widening.NOTHING:
            return method.run(inputs)
        is_ratio = method.widening == Widening.DELAY_AND_OVERDISPERSION
        # Only the ratios' own intervals leave out the doubt about a learned delay.
        needs_widening = is_ratio if inputs.learned else settings.wide_bands
        if not needs_widening:
            return method.run(inputs)

        weekly_sd = 0.0
        if is_ratio and settings.wide_bands:
            weekly_sd = overdispersion(*inputs.series, inputs.delay)
        extra_sd: Floats | float
        if method.target == Target.OVER_TIME:
            extra_sd = window_error(weekly_sd, settings.window)
        else:
            extra_sd = cumulative_error(weekly_sd, self._counts.deaths)

        def under(delay: Delay) -> Estimate:
            return method.run(replace(inputs, settings=replace(settings, delay=delay)))

        return widened(
            under,
            inputs.to_death,
            mean_error=inputs.delay_mean_error,
            extra_sd=extra_sd,
            level=settings.level,
        )
