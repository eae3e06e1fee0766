"""What the Country page says in words: the answer, the headline figures and the notes."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np

from cfr_dash.analysis import cautions, fits, words
from cfr_dash.analysis.methods import Curve
from cfr_dash.analysis.place import PlaceAnalysis
from cfr_dash.analysis.query import Query
from cfr_dash.arrays import Floats
from cfr_dash.estimators import Delay, Estimate
from cfr_dash.estimators.delay import FAMILIES
from cfr_dash.estimators.estimate import PROVISIONAL
from cfr_dash.estimators.series import runs

_USELESS_WIDTH = 0.5
_GROSS_MISFIT = 3


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    detail: str


def heading(place: PlaceAnalysis) -> str:
    return f"{place.place.name}, {place.period(place.shown.start, place.shown.stop - 1)}"


def answer(place: PlaceAnalysis) -> str:
    estimate = place.headline
    day = place.latest(estimate)
    if day is None:
        return f"There is no fatality rate for these dates: {estimate.note[place.shown][-1]}."
    if _is_contradicted(place, day):
        when = words.day(place.dataset.date_of(day))
        return f"Deaths around {when} do not fit the cases, so there is no reliable recent rate."
    overall = place.cumulative_headline
    if (
        not _is_clear(estimate, day)
        and (last := place.latest(overall)) is not None
        and _is_clear(overall, last)
    ):
        return in_people(overall, last, f"up to {words.day(place.dataset.date_of(last))}")
    # A ratio's deaths belong to people who were confirmed a delay earlier.
    late = place.headline_method == "convolutional"
    behind = round(place.query.delay.mean + (place.query.window - 1) / 2) if late else 0
    when = words.day(place.dataset.date_of(max(day - behind, int(np.argmax(place.cases > 0)))))
    return in_people(estimate, day, f"around {when}")


def _is_clear(estimate: Estimate, day: int) -> bool:
    return not estimate.upper[day] - estimate.lower[day] > _USELESS_WIDTH


def _is_contradicted(place: PlaceAnalysis, day: int) -> bool:
    return cautions.misfit(place, day) > _GROSS_MISFIT


def in_people(estimate: Estimate, day: int, when: str) -> str:
    rate, upper = estimate.rate[day], estimate.upper[day]
    if not _is_clear(estimate, day):
        return f"The counts {when} are too few or too patchy to say how deadly the disease is."
    # Where the band dwarfs the estimate, only its upper end says anything.
    qualifier, share = ("at most", upper) if upper > 10 * rate else ("about", rate)
    people = 100 if share >= 0.1 else 10 ** max(int(np.ceil(np.log10(2 / share))), 3)
    deaths = f"{qualifier} {share * people:,.0f}"
    return f"Of {people:,} people confirmed {when}, {deaths} are expected to die."


def figures(place: PlaceAnalysis) -> list[Figure]:
    day = place.latest(place.headline)
    provisional = day is not None and place.headline.note[day] == PROVISIONAL
    recent = rate_figure(
        place, "Provisional rate" if provisional else "Recent rate", place.headline
    )
    if day is not None and _is_contradicted(place, day):
        recent = Figure("Recent rate", "Unclear", "Deaths do not fit the cases.")
    return [
        recent,
        rate_figure(place, "Cumulative rate", place.cumulative_headline),
        rate_figure(place, "Naive rate", place.estimate("naive")),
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
    return Figure(
        label, words.percent(estimate.rate[day]) if _is_clear(estimate, day) else "Unclear", detail
    )


def _total_figure(label: str, counts: Floats) -> Figure:
    unreported = np.isnan(counts).sum()
    if unreported == counts.size:
        return Figure(label, "None", "Not reported.")
    detail = f"{words.count(unreported, 'day')} unreported" if unreported else "in these dates"
    return Figure(label, words.count(np.nansum(counts)), detail)


def curve_notes(place: PlaceAnalysis, curves: Iterable[Curve]) -> list[str]:
    """The reason for every gap in the shown curves, and every caution on them."""
    labels: dict[tuple[str, str, bool], list[str]] = {}
    for curve in curves:
        estimate = curve.estimate[place.shown]
        for note in dict.fromkeys(estimate.note[estimate.note != ""]):
            days = estimate.note == note
            periods = [place.period(*(place.shown.start + run - [0, 1])) for run in runs(days)]
            key = (note, words.listing(periods, most=2), bool(np.isnan(estimate.rate[days]).all()))
            labels.setdefault(key, []).append(curve.label)
    return [
        f"{words.listing(names)}, {when}: {'no estimate, as ' if missing else ''}{note}."
        for (note, when, missing), names in labels.items()
    ]


def method_remarks(place: PlaceAnalysis, methods: Collection[str]) -> list[str]:
    """What the methods fitted along the way."""
    remarks = {"growth": _growth_remark, "fused-lasso": _penalty_remark}
    return [text for name, remark in remarks.items() if name in methods and (text := remark(place))]


def _growth_remark(place: PlaceAnalysis) -> str | None:
    day = place.latest(place.estimate("growth"))
    if day is None:
        return None
    rate = fits.growth(place).growth_rate[day]
    return (
        f"Growth-adjusted, {words.day(place.dataset.date_of(day))}: cases grew at a rate of "
        f"{words.significant(rate)} a day, doubling every "
        f"{words.significant(np.log(2) / rate)} days."
    )


def _penalty_remark(place: PlaceAnalysis) -> str:
    penalty = fits.fused_lasso(place).penalty
    return "Fused lasso has no band." + (
        f" Its penalty is {penalty:.3g}." if np.isfinite(penalty) else ""
    )


def settings(query: Query, lag: int, *, with_delay: bool = True) -> str:
    """The choices behind a chart, for its caption."""
    parts = [
        f"Lag {words.count(lag, 'day')}{' (automatic)' if query.lag is None else ''}",
        f"window {words.count(query.window, 'day')}",
        *([f"delay {delay_name(query.delay)}"] if with_delay else []),
        f"{100 * query.level:g}% bands{' (widened)' if query.wide_bands and with_delay else ''}",
        "counts as reported" if query.as_reported else "counts repaired",
        *([f"as known on {words.day(query.as_of)}"] if query.as_of else []),
    ]
    return ", ".join(parts) + "."


def delay_name(delay: Delay) -> str:
    """Such as "gamma (mean 14, SD 8)"."""
    if delay.family == "table":
        return f"from a table (mean {delay.mean:.1f})"
    family = FAMILIES[delay.family]
    names = (name if name.isupper() else name.lower() for name in family.parameters)
    values = ", ".join(
        f"{name} {value:g}" for name, value in zip(names, delay.parameters, strict=True)
    )
    return f"{family.label if delay.family == 'weibull' else family.label.lower()} ({values})"
