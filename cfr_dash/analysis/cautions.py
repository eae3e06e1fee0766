"""Why a place's latest figures may mislead, in plain sentences."""

import numpy as np

from cfr_dash.analysis import fits, words
from cfr_dash.analysis.place import PlaceAnalysis
from cfr_dash.estimators import Flag
from cfr_dash.estimators.estimate import PROVISIONAL

_MONTH = 28
_FEW_DEATHS = 10
_POOR_FIT = 0.25


def warnings(place: PlaceAnalysis) -> list[str]:
    day = place.latest(place.headline)
    if day is None:
        return []
    checks = (_stale, _cautioned, _lagged_bias, _backlog, _poor_fit, _few_deaths, _naive_bias)
    return [warning for check in checks if (warning := check(place, day))]


def _stale(place: PlaceAnalysis, day: int) -> str | None:
    if day == place.shown.stop - 1:
        return None
    reason = place.headline.note[place.shown][-1]
    return f"There is no rate after {words.day(place.dataset.date_of(day))}: {reason}."


def _cautioned(place: PlaceAnalysis, day: int) -> str | None:
    note = place.headline.note[day]
    return words.sentence(note) if note not in ("", PROVISIONAL) else None


def _lagged_bias(place: PlaceAnalysis, day: int) -> str | None:
    flag, factor = place.flags.flag[day], place.flags.factor[day]
    if flag == Flag.NONE:
        return None
    size = f"{words.significant(factor)} times" if factor >= 2 else f"{abs(factor - 1):.0%}"
    return {
        Flag.RISING: f"Cases have been rising fast: the lagged ratio probably reads about {size} "
        "too high.",
        Flag.FALLING: f"Cases have been falling fast: the lagged ratio probably reads about {size} "
        "too low. Its drop need not mean a milder disease.",
        Flag.LEVELLING: f"Cases are well down from a wave: the lagged ratio probably reads about "
        f"{size} too high. A jump now is likely to be a false alarm.",
    }[Flag(flag)]


def _backlog(place: PlaceAnalysis, day: int) -> str | None:
    first = max(day - place.query.window + 1, 0)
    recent, before = place.deaths[first : day + 1], place.deaths[max(first - 28, 0) : first]
    usual = np.nanmax(before, initial=0)
    if usual == 0 or np.nanmax(recent) < max(5 * usual, 20):
        return None
    when = words.day(place.dataset.date_of(first + int(np.nanargmax(recent))))
    return (
        f"Deaths around {when} are over five times those of any day in the month before. "
        "If that is a backlog, the lagged and convolutional ratios read too high."
    )


def _poor_fit(place: PlaceAnalysis, day: int) -> str | None:
    month = slice(max(day + 1 - _MONTH, 0), day + 1)
    deaths, fitted = place.deaths[month], fits.deconvolution(place).fitted_deaths[month]
    compared = np.isfinite(deaths + fitted) & ~place.opening_stretch[month]
    seen, expected = deaths[compared].sum(), fitted[compared].sum()
    if abs(seen - expected) <= max(_POOR_FIT * expected, 3 * np.sqrt(expected + 1)):
        return None
    return (
        "The deconvolution fits the last four weeks poorly: it expects "
        f"{words.count(expected, 'death')}, against {words.count(seen)} reported. See the Fit tab."
    )


def _few_deaths(place: PlaceAnalysis, day: int) -> str | None:
    deaths = np.nansum(place.deaths[max(day + 1 - _MONTH, 0) : day + 1])
    if deaths >= _FEW_DEATHS:
        return None
    return (
        f"The last four weeks had {words.count(deaths, 'death')}, so the recent rate is uncertain."
    )


def _naive_bias(place: PlaceAnalysis, day: int) -> str | None:
    naive, adjusted = place.estimate("naive").rate[day], place.cumulative_headline.rate[day]
    if not naive < 0.85 * adjusted:
        return None
    return (
        "Many cases are too recent for their outcome to be known: the naive rate probably "
        f"reads about {1 - naive / adjusted:.0%} too low."
    )
