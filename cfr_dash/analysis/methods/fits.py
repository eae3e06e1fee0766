"""A place's slower fits. Results are remembered by the counts, whichever query they came from."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cfr_dash import estimators
from cfr_dash.analysis.comparison.smooth import spread_key, spread_of
from cfr_dash.analysis.methods.inputs import Inputs
from cfr_dash.analysis.methods.stored_fit import packed, unpacked
from cfr_dash.analysis.work.memo import memoized
from cfr_dash.analysis.work.priority import standing_aside
from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.storage.shelf import Shelf, shelf_key
from cfr_dash.estimators import Deconvolution, Delay, Estimate
from cfr_dash.estimators.deconvolution.fused_lasso import FusedLasso
from cfr_dash.estimators.deconvolution.rates import deconvolve_uncertain
from cfr_dash.estimators.delays.candidates import Candidates
from cfr_dash.estimators.ratios.growth import GrowthAdjusted
from cfr_dash.estimators.remarks import Remark
from cfr_dash.estimators.robust.smooth import OwnCounts, smooth_rates
from cfr_dash.estimators.series import zero_before_first_report

_FEWEST_DAYS_OF_GROWTH = 3


def with_balances(
    inputs: Inputs, cumulative: Callable[..., Estimate], series: tuple[Floats, Floats]
) -> Estimate:
    """Count the opening totals too, as if they had been reported long enough ago to be settled."""
    daily = inputs.counts.daily
    if not daily.cases.balance:
        return cumulative(*series, level=inputs.settings.level)
    quiet_days = np.zeros(inputs.delay.pmf.size)
    cases, deaths = series
    cases = np.concatenate([[daily.cases.balance], quiet_days, zero_before_first_report(cases)])
    deaths = np.concatenate([[daily.deaths.balance], quiet_days, zero_before_first_report(deaths)])
    return cumulative(cases, deaths, level=inputs.settings.level)[1 + quiet_days.size :]


def needing_all_cases(inputs: Inputs, estimate: Estimate) -> Estimate:
    return estimate.withheld(
        np.full(inputs.counts.dataset.days, inputs.counts.daily.cases.balance > 0),
        Remark.UNDATED_CASES,
    )


def deconvolution(inputs: Inputs, weights: Floats | float = 1) -> Deconvolution:
    """Each of a day's cases counts as `weights` cases."""
    learned = inputs.learned
    # Candidates cannot be a key of the memo, but their weights can.
    timing = np.array([learned.weights, learned.prior_weights]) if learned else inputs.delay
    return _deconvolution(
        inputs.shelf,
        inputs.case_backlogs.cases * weights,
        inputs.series.deaths,
        timing,
        inputs.entry_error,
        inputs.counts.daily.starts_mid_epidemic,
        inputs.settings.level,
    )


@memoized(8)
def _deconvolution(
    shelf: Shelf,
    cases: Floats,
    deaths: Floats,
    timing: Delay | Floats,
    entry_error: Floats,
    mid_epidemic: bool,
    level: float,
) -> Deconvolution:
    """Every view of the first page needs this, and a user's next click may go to another worker."""
    key = shelf_key("deconvolution", cases, deaths, timing, entry_error, mid_epidemic, level)
    stored = shelf.get(key)
    if stored:
        return unpacked(stored)
    delay = timing if isinstance(timing, Delay) else Candidates.weighted(*timing)
    fit = deconvolve_uncertain(cases, deaths, delay, entry_error, mid_epidemic, level)
    shelf.put(key, packed(fit))
    return fit


def smooth_robust(inputs: Inputs) -> Estimate:
    dataset = inputs.counts.dataset
    days = np.arange(dataset.days)[inputs.wanted]
    if inputs.counts.place.aggregate:
        return Estimate.unavailable(dataset.days, Remark.AGGREGATE)
    spread = spread_of(*_spread_arguments(inputs), inputs.shelf)
    cases, deaths = map(zero_before_first_report, inputs.series)
    own = OwnCounts.of(cases, deaths, inputs.lag, inputs.settings.window)
    wanted, _ = smooth_rates(own[days], spread, days, inputs.settings.level)
    return Estimate.unavailable(dataset.days, Remark.NOT_ASKED).with_days(days, wanted)


def smooth_robust_done(inputs: Inputs, seconds: float) -> float:
    """An earlier date has all places repaired anew, which a replay's frames should not wait for."""
    counts, arguments = inputs.counts, _spread_arguments(inputs)
    if counts.dataset is counts.whole or counts.place.aggregate:
        return 1
    if seconds:
        with standing_aside():
            spread_of(*arguments, inputs.shelf)
        return 1
    return 1 if inputs.shelf.get(spread_key(*arguments)) else 0


def _spread_arguments(inputs: Inputs) -> tuple[Dataset, bool, int, int]:
    return (
        inputs.counts.dataset,
        inputs.counts.selection.as_reported,
        inputs.lag,
        inputs.settings.window,
    )


def fused_lasso(inputs: Inputs) -> FusedLasso:
    settings, mid_epidemic = inputs.settings, inputs.counts.daily.starts_mid_epidemic
    return _fused_lasso(*inputs.series, inputs.delay, mid_epidemic, settings.penalty)


@memoized(32)
def _fused_lasso(
    cases: Floats, deaths: Floats, delay: Delay, mid_epidemic: bool, penalty: float | None
) -> FusedLasso:
    return estimators.fused_lasso_rate(
        cases, deaths, delay, penalty=penalty, mid_epidemic=mid_epidemic
    )


def _growth_phase(inputs: Inputs) -> tuple[int, int] | None:
    """Its first and last day, if the user has chosen either."""
    start, end = inputs.settings.growth_start, inputs.settings.growth_end
    if not (start or end):
        return None
    dataset = inputs.counts.dataset
    first = dataset.day_of(start) if start else int(np.argmax(inputs.counts.cases > 0))
    last = dataset.day_of(end or dataset.end)
    return max(first, 0), min(last, dataset.days - 1)


def growth(inputs: Inputs) -> GrowthAdjusted:
    settings = inputs.settings
    days = inputs.counts.dataset.days
    phase = _growth_phase(inputs)
    if phase is not None:
        first, last = phase
        if last - first + 1 < _FEWEST_DAYS_OF_GROWTH:
            no_rate = Estimate.unavailable(days, Remark.SHORT_GROWTH_PHASE)
            return GrowthAdjusted(no_rate, np.full(days, np.nan))
    weights = settings.missed_weight, settings.found_weight
    fit = estimators.growth_adjusted_rate(
        *inputs.series,
        inputs.delay,
        phase=phase,
        window=settings.growth_window,
        mean_error=inputs.delay_mean_error,
        sd_error=settings.delay_sd_error,
        underreporting=weights if settings.underreporting else None,
        level=settings.level,
    )
    return replace(
        fit,
        estimate=fit.estimate.cautioned(
            np.full(days, settings.underreporting), Remark.PER_INFECTION
        ),
    )
