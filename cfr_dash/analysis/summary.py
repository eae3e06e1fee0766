"""What the Country page says in words: the answer, the headline figures and the warnings."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from cfr_dash.analysis import words
from cfr_dash.analysis.methods import Curve
from cfr_dash.analysis.place import PlaceAnalysis
from cfr_dash.analysis.query import Query
from cfr_dash.arrays import Floats
from cfr_dash.estimators import Delay, Estimate, Flag
from cfr_dash.estimators.series import runs

HEADLINE_METHOD = "convolutional"
_FEW_DEATHS = 10


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    detail: str


def heading(place: PlaceAnalysis) -> str:
    return f"{place.place.name}, {shown_period(place)}"


def shown_period(place: PlaceAnalysis) -> str:
    return words.period(*map(place.dataset.date_of, (place.shown.start, place.shown.stop - 1)))


def answer(place: PlaceAnalysis) -> str:
    estimate = place.estimate(HEADLINE_METHOD)
    day = place.latest(estimate)
    if day is None:
        return f"There is no fatality rate for these dates: {estimate.note[place.shown][-1]}."
    # The deaths of the last days belong to people who were confirmed a delay earlier.
    behind = round(place.query.delay.mean + (place.query.window - 1) / 2)
    when = words.day(place.dataset.date_of(max(day - behind, int(np.argmax(place.cases > 0)))))
    return in_people(estimate, day, f"around {when}")


def in_people(estimate: Estimate, day: int, when: str) -> str:
    rate, lower, upper = estimate.rate[day], estimate.lower[day], estimate.upper[day]
    if upper - lower > 0.5:
        return f"There were too few cases {when} to say how deadly the disease was."
    size = max(rate, upper / 10)
    people = next((n for n in (100, 1_000, 10_000) if size * n >= 2 + 8 * (n == 100)), 100_000)
    opening = f"Of {people:,} people confirmed {when},"
    if rate == 0:
        return f"{opening} at most {_people(upper * people)} are expected to die."
    return f"{opening} about {_people(rate * people)} are expected to die."


def _people(number: float) -> str:
    return f"{number:,.0f}" if 2 <= number < 100 else words.significant(number)


def figures(place: PlaceAnalysis) -> list[Figure]:
    cumulative = "garske" if place.dataset.cohort_deaths is None else "unbiased"
    rates = {
        "Recent rate": HEADLINE_METHOD,
        "Since the first case": cumulative,
        "Naive rate": "naive",
    }
    return [
        *(rate_figure(place, label, place.estimate(name)) for label, name in rates.items()),
        *totals(place),
    ]


def totals(place: PlaceAnalysis) -> list[Figure]:
    return [
        _total_figure("Cases", place.cases[place.shown]),
        _total_figure("Deaths", place.deaths[place.shown]),
    ]


def rate_figure(place: PlaceAnalysis, label: str, estimate: Estimate) -> Figure:
    day = place.latest(estimate)
    if day is None:
        return Figure(label, "None", words.sentence(estimate.note[place.shown][-1]))
    detail = words.percent_range(estimate.lower[day], estimate.upper[day])
    if day < place.shown.stop - 1:
        detail += f", on {words.day(place.dataset.date_of(day))}"
    return Figure(label, words.percent(estimate.rate[day]), detail)


def _total_figure(label: str, counts: Floats) -> Figure:
    unreported = np.isnan(counts).sum()
    if unreported == counts.size:
        return Figure(label, "None", "Not reported.")
    detail = f"{words.count(unreported, 'day')} unreported" if unreported else "in these dates"
    return Figure(label, words.count(np.nansum(counts)), detail)


def warnings(place: PlaceAnalysis) -> list[str]:
    """Why the latest figures may mislead."""
    day = place.latest(place.estimate(HEADLINE_METHOD))
    if day is None:
        return []
    checks = (_stale, _cautioned, _lagged_bias, _backlog, _few_deaths, _naive_bias)
    return [warning for check in checks if (warning := check(place, day))]


def _stale(place: PlaceAnalysis, day: int) -> str | None:
    if day == place.shown.stop - 1:
        return None
    reason = place.estimate(HEADLINE_METHOD).note[place.shown][-1]
    return f"There is no rate after {words.day(place.dataset.date_of(day))}: {reason}."


def _cautioned(place: PlaceAnalysis, day: int) -> str | None:
    note = place.estimate(HEADLINE_METHOD).note[day]
    return words.sentence(note) if note else None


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
        "If that is a backlog being entered, the recent rate reads too high."
    )


def _few_deaths(place: PlaceAnalysis, day: int) -> str | None:
    deaths = place.estimate(HEADLINE_METHOD).deaths[day]
    if deaths >= _FEW_DEATHS:
        return None
    return (
        f"The recent rate rests on {words.count(deaths, 'death')}, so it is uncertain. "
        "A longer window steadies it."
    )


def _naive_bias(place: PlaceAnalysis, day: int) -> str | None:
    naive, adjusted = place.estimate("naive").rate[day], place.estimate("garske").rate[day]
    if not naive < 0.85 * adjusted:
        return None
    return (
        "Many cases are too recent for their outcome to be known: the naive rate probably "
        f"reads about {1 - naive / adjusted:.0%} too low."
    )


def curve_notes(place: PlaceAnalysis, curves: Iterable[Curve]) -> list[str]:
    """The reason for every gap in the shown curves, and every caution on them."""
    labels: dict[tuple[str, str, bool], list[str]] = {}
    for curve in curves:
        estimate = curve.estimate[place.shown]
        for note in dict.fromkeys(estimate.note[estimate.note != ""]):
            days = estimate.note == note
            periods = [
                words.period(*map(place.dataset.date_of, place.shown.start + run - [0, 1]))
                for run in runs(days)
            ]
            key = (note, words.listing(periods, most=2), bool(np.isnan(estimate.rate[days]).all()))
            labels.setdefault(key, []).append(curve.label)
    return [
        f"{words.listing(names)}, {when}: {'no estimate, as ' if missing else ''}{note}."
        for (note, when, missing), names in labels.items()
    ]


def settings(query: Query, lag: int, *, with_delay: bool = True) -> str:
    """The choices behind a chart, for its caption."""
    parts = [
        f"Lag {words.count(lag, 'day')}{' (automatic)' if query.lag is None else ''}",
        f"window {words.count(query.window, 'day')}",
        *([f"delay {delay_name(query.delay)}"] if with_delay else []),
        f"{100 * query.level:g}% bands",
        "counts as reported" if query.as_reported else "counts repaired",
        *([f"as known on {words.day(query.as_of)}"] if query.as_of else []),
    ]
    return ", ".join(parts) + "."


def delay_name(delay: Delay) -> str:
    return f"table with mean {delay.mean:.1f}" if delay.family == "table" else str(delay)
