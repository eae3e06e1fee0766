"""Why a place's latest figures may mislead. Each doubt has its sentence in `narration`."""

from collections.abc import Iterator
from enum import Enum
from typing import Any

import numpy as np

from cfr_dash.analysis.methods import fits
from cfr_dash.analysis.methods.table import Target
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.place.headline import best_estimate
from cfr_dash.estimators import BiasFlag
from cfr_dash.estimators.estimate import PROVISIONAL
from cfr_dash.estimators.series import trailing_sum

Doubt = Enum(
    "Doubt",
    "STALE CAUTIONED LAGGED_BIAS BACKLOG POOR_FIT LESS_TESTING NAIVE_BIAS FEW_DEATHS "
    "DEATHS_BLANK CASES_BLANK LATER_DEATHS",
)
Doubts = Iterator[tuple[Doubt, *tuple[Any, ...]]]
"""Each with the facts that its sentence needs."""

_MONTH = 28
_FEW_DEATHS = 10
_POOR_FIT = 1.3
_MATERIAL = 0.05


def doubts(place: PlaceAnalysis) -> Doubts:
    last, day = place.shown.stop - 1, place.latest(best_estimate(place))
    if day is not None:
        for check in (_notes, _lagged_bias, _backlog, _poor_fit, _less_testing, _naive_bias):
            yield from check(place, day)
        if (deaths := np.nansum(place.deaths[max(last + 1 - _MONTH, 0) : last + 1])) < _FEW_DEATHS:
            yield Doubt.FEW_DEATHS, deaths
    yield from _uneven_gaps(place, last)
    later = np.nansum(place.deaths[last + 1 :])
    if not place.display.end and later > _MATERIAL * np.nansum(place.deaths):
        yield Doubt.LATER_DEATHS, later


def misfit(place: PlaceAnalysis, day: int) -> float:
    """The factor between the last four weeks' reported and fitted deaths; 1 if within chance."""
    seen, expected = _recent_fit(place, day)
    if abs(seen - expected) <= 3 * np.sqrt(expected + 1):
        return 1.0
    return max(seen, expected) / max(min(seen, expected), 1)


def _recent_fit(place: PlaceAnalysis, day: int) -> tuple[float, float]:
    month = slice(max(day + 1 - _MONTH, 0), day + 1)
    deaths, fitted = place.deaths[month], fits.deconvolution(place.given).fitted_deaths[month]
    compared = np.isfinite(deaths + fitted) & ~place.estimates.opening_stretch[month]
    return float(deaths[compared].sum()), float(fitted[compared].sum())


def _uneven_gaps(place: PlaceAnalysis, day: int) -> Doubts:
    """Gaps in both series at once leave the cumulative rate about right. Others do not."""
    both = place.cases[: day + 1], place.deaths[: day + 1]
    for doubt, (counts, other) in ((Doubt.DEATHS_BLANK, both), (Doubt.CASES_BLANK, both[::-1])):
        unmatched = np.nansum(counts[np.isnan(other)])
        if np.isfinite(other).any() and unmatched > _MATERIAL * np.nansum(counts):
            yield (doubt,)
            return


def _notes(place: PlaceAnalysis, day: int) -> Doubts:
    note, last = best_estimate(place).note, place.shown.stop - 1
    if day < last:
        yield Doubt.STALE, place.dataset.date_of(day), note[last]
    if note[day] not in ("", PROVISIONAL):
        yield Doubt.CAUTIONED, note[day]


def _lagged_bias(place: PlaceAnalysis, day: int) -> Doubts:
    flag, factor = place.flags.flag[day], place.flags.factor[day]
    if flag != BiasFlag.NONE and abs(factor - 1) >= _MATERIAL:
        yield Doubt.LAGGED_BIAS, BiasFlag(flag), factor


def _backlog(place: PlaceAnalysis, day: int) -> Doubts:
    first = max(day - place.chosen.window + 1, 0)
    recent, before = place.deaths[first : day + 1], place.deaths[max(first - 28, 0) : first]
    usual = np.nanmax(before, initial=0)
    if usual and np.nanmax(recent) >= max(5 * usual, 20):
        yield Doubt.BACKLOG, place.dataset.date_of(first + int(np.nanargmax(recent)))


def _poor_fit(place: PlaceAnalysis, day: int) -> Doubts:
    if misfit(place, day) > _POOR_FIT:
        yield Doubt.POOR_FIT, *_recent_fit(place, day)


def _less_testing(place: PlaceAnalysis, day: int) -> Doubts:
    """When testing winds down, only severe cases are confirmed, and the rate soars."""
    monthly = trailing_sum(np.nan_to_num(place.cases[: day + 1]), _MONTH)
    peak, estimate = int(np.argmax(monthly)), best_estimate(place)
    if monthly[day] < _MATERIAL * monthly[peak] and estimate.lower[day] > 2 * estimate.upper[peak]:
        yield Doubt.LESS_TESTING, estimate.rate[peak], place.dataset.date_of(peak)


def _naive_bias(place: PlaceAnalysis, day: int) -> Doubts:
    naive, adjusted = place.estimates["naive"], best_estimate(place, Target.CUMULATIVE).rate[day]
    if not naive.note[day] and naive.rate[day] < 0.85 * adjusted:
        yield Doubt.NAIVE_BIAS, 1 - naive.rate[day] / adjusted
