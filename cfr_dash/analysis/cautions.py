"""Why a place's latest figures may mislead, in plain sentences."""

import numpy as np

from cfr_dash.analysis import fits, words
from cfr_dash.analysis.place import PlaceAnalysis
from cfr_dash.estimators import BiasFlag
from cfr_dash.estimators.estimate import PROVISIONAL
from cfr_dash.estimators.series import trailing_sum

_MONTH = 28
_FEW_DEATHS = 10
_POOR_FIT = 1.3
_MATERIAL = 0.05


def warnings(place: PlaceAnalysis) -> list[str]:
    last, day = place.shown.stop - 1, place.latest(place.headline)
    of_the_rate = (
        _stale,
        _cautioned,
        _lagged_bias,
        _backlog,
        _poor_fit,
        _less_testing,
        _naive_bias,
    )
    found = (
        []
        if day is None
        else [*(check(place, day) for check in of_the_rate), _few_deaths(place, last)]
    )
    return list(
        filter(
            None,
            [
                *place.dataset.source.doubts,
                *found,
                _uneven_gaps(place, last),
                _later_deaths(place, last),
            ],
        )
    )


def misfit(place: PlaceAnalysis, day: int) -> float:
    """The factor between the last four weeks' reported and fitted deaths; 1 if within chance."""
    seen, expected = _recent_fit(place, day)
    if abs(seen - expected) <= 3 * np.sqrt(expected + 1):
        return 1.0
    return max(seen, expected) / max(min(seen, expected), 1)


def _recent_fit(place: PlaceAnalysis, day: int) -> tuple[float, float]:
    month = slice(max(day + 1 - _MONTH, 0), day + 1)
    deaths, fitted = place.deaths[month], fits.deconvolution(place).fitted_deaths[month]
    compared = np.isfinite(deaths + fitted) & ~place.opening_stretch[month]
    return float(deaths[compared].sum()), float(fitted[compared].sum())


def _uneven_gaps(place: PlaceAnalysis, day: int) -> str | None:
    """Gaps in both series at once leave the cumulative rate about right. Others do not."""
    cases, deaths = place.cases[: day + 1], place.deaths[: day + 1]
    for counts, other, missing, side in (
        (cases, deaths, "Deaths", "low"),
        (deaths, cases, "Cases", "high"),
    ):
        if np.isfinite(other).any() and np.nansum(counts[np.isnan(other)]) > _MATERIAL * np.nansum(
            counts
        ):
            return f"{missing} are blank on many days, so cumulative rates may read too {side}."
    return None


def _later_deaths(place: PlaceAnalysis, day: int) -> str | None:
    later = np.nansum(place.deaths[day + 1 :])
    if place.query.end or later <= _MATERIAL * np.nansum(place.deaths):
        return None
    return f"Usable case counts end here. Later reports add {words.count(later, 'death')}."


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
    if flag == BiasFlag.NONE or abs(factor - 1) < _MATERIAL:
        return None
    size = f"{words.significant(factor)} times" if factor >= 2 else f"{abs(factor - 1):.0%}"
    reads = f"the lagged ratio probably reads about {size}"
    return {
        BiasFlag.RISING: f"Cases have been rising fast: {reads} too high.",
        BiasFlag.FALLING: f"Cases have been falling fast: {reads} too low. "
        "Its drop need not mean a milder disease.",
        BiasFlag.LEVELLING: f"Cases are well down from a wave: {reads} too high. "
        "A jump now is likely to be a false alarm.",
    }[BiasFlag(flag)]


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
    if misfit(place, day) <= _POOR_FIT:
        return None
    seen, expected = _recent_fit(place, day)
    return (
        "The deconvolution fits the last four weeks poorly: it expects "
        f"{words.count(expected, 'death')}, against {words.count(seen)} reported. See the Fit tab."
    )


def _less_testing(place: PlaceAnalysis, day: int) -> str | None:
    """When testing winds down, only severe cases are confirmed, and the rate soars."""
    monthly = trailing_sum(np.nan_to_num(place.cases[: day + 1]), _MONTH)
    busiest, estimate = int(np.argmax(monthly)), place.headline
    if not (
        monthly[day] < _MATERIAL * monthly[busiest]
        and estimate.lower[day] > 2 * estimate.upper[busiest]
    ):
        return None
    return (
        f"The rate was {words.percent(estimate.rate[busiest])} in "
        f"{place.dataset.date_of(busiest):%b %Y}, "
        "when far more cases were confirmed. Less testing, rather than a worse disease, "
        "may explain the rise."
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
    if place.estimate("naive").note[day] or not naive < 0.85 * adjusted:
        return None
    return (
        "Many cases are too recent for their outcome to be known: the naive rate probably "
        f"reads about {1 - naive / adjusted:.0%} too low."
    )
