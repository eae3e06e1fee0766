"""A place's slower fits. Results are remembered by the counts, whichever query they came from."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from cfr_dash import estimators
from cfr_dash.analysis.memo import memoized
from cfr_dash.arrays import Floats
from cfr_dash.data.shelf import Arrays, Shelf, shelf_key
from cfr_dash.errors import InputError
from cfr_dash.estimators import Deconvolution, Delay, Estimate
from cfr_dash.estimators.delay_suggestion import DelaySuggestion
from cfr_dash.estimators.fused_lasso import FusedLasso
from cfr_dash.estimators.growth import GrowthAdjusted
from cfr_dash.estimators.series import zero_before_first_report

if TYPE_CHECKING:
    from cfr_dash.analysis.place import PlaceAnalysis

UNDATED_CASES = "the running totals began before the series, so their cases have no dates"
PER_INFECTION = "this is a rate per infection, under the assumed under-reporting"


def with_balances(place: "PlaceAnalysis", cumulative: Callable[..., Estimate]) -> Estimate:
    """Count the opening totals too, as if they had been reported long enough ago to be settled."""
    both = place.counts.cases, place.counts.deaths
    if not place.counts.cases.balance:
        return cumulative(place.cases, place.deaths, level=place.query.level)
    settling = np.zeros(place.query.delay.pmf.size)
    extended = (np.r_[one.balance, settling, zero_before_first_report(one.counts)] for one in both)
    return cumulative(*extended, level=place.query.level)[settling.size + 1 :]


def needing_all_cases(place: "PlaceAnalysis", estimate: Estimate) -> Estimate:
    return estimate.withheld(
        np.full(place.dataset.days, place.counts.cases.balance > 0), UNDATED_CASES
    )


def deconvolution(place: "PlaceAnalysis") -> Deconvolution:
    query, mid_epidemic = place.query, place.counts.starts_mid_epidemic
    return _deconvolution(
        place.shelf, place.cases, place.deaths, query.delay, mid_epidemic, query.level
    )


@memoized(8)
def _deconvolution(
    shelf: Shelf, cases: Floats, deaths: Floats, delay: Delay, mid_epidemic: bool, level: float
) -> Deconvolution:
    """Every Country view needs this, and a user's next click may go to another worker."""
    key = shelf_key("deconvolution", cases, deaths, delay.pmf, mid_epidemic, level)
    if arrays := shelf.get(key):
        return _unpacked(arrays)
    fit = estimators.deconvolve(cases, deaths, delay, mid_epidemic=mid_epidemic, level=level)
    shelf.put(key, _packed(fit))
    return fit


def _packed(fit: Deconvolution) -> Arrays:
    both = fit.over_time, fit.cumulative
    codes, notes = pd.factorize(np.concatenate([one.note for one in both]))
    return {
        "series": np.array([[e.rate, e.lower, e.upper, e.deaths, e.cases] for e in both]),
        "notes": notes.astype(str),
        "codes": codes.reshape(2, -1).astype(np.uint8),
        "fitted_deaths": fit.fitted_deaths,
        "reporting_sd": np.array(fit.reporting_sd),
    }


def _unpacked(arrays: Arrays) -> Deconvolution:
    notes = arrays["notes"].astype(object)[arrays["codes"]]
    over_time, cumulative = map(Estimate, *arrays["series"].swapaxes(0, 1), notes)
    return Deconvolution(
        over_time, cumulative, arrays["fitted_deaths"], float(arrays["reporting_sd"])
    )


def fused_lasso(place: "PlaceAnalysis") -> FusedLasso:
    query, mid_epidemic = place.query, place.counts.starts_mid_epidemic
    return _fused_lasso(place.cases, place.deaths, query.delay, mid_epidemic, query.penalty)


@memoized(32)
def _fused_lasso(
    cases: Floats, deaths: Floats, delay: Delay, mid_epidemic: bool, penalty: float | None
) -> FusedLasso:
    return estimators.fused_lasso_rate(
        cases, deaths, delay, penalty=penalty, mid_epidemic=mid_epidemic
    )


def growth(place: "PlaceAnalysis") -> GrowthAdjusted:
    query, days = place.query, place.dataset.days
    phase = None
    if query.growth_start or query.growth_end:
        first = (
            place.dataset.day_of(query.growth_start)
            if query.growth_start
            else np.argmax(place.cases > 0)
        )
        last = place.dataset.day_of(query.growth_end) if query.growth_end else days - 1
        phase = max(int(first), 0), min(last, days - 1)
        if phase[1] - phase[0] < 2:
            reason = "the growth phase must cover at least 3 days of the known data"
            return GrowthAdjusted(Estimate.unavailable(days, reason), np.full(days, np.nan))
    fit = estimators.growth_adjusted_rate(
        place.cases,
        place.deaths,
        query.delay,
        phase=phase,
        window=query.growth_window,
        mean_error=query.delay_mean_error,
        sd_error=query.delay_sd_error,
        underreporting=(query.missed_weight, query.found_weight) if query.underreporting else None,
        level=query.level,
    )
    return replace(
        fit, estimate=fit.estimate.cautioned(np.full(days, query.underreporting), PER_INFECTION)
    )


@memoized(64)
def suggested_delay(cases: Floats, deaths: Floats) -> DelaySuggestion | str:
    """A suggestion, or why the data cannot tell."""
    try:
        return estimators.suggest_delay(cases, deaths)
    except InputError as reason:
        return str(reason)
