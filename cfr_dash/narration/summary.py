"""What the Country page says in words: the answer, the headline figures and the notes."""

from dataclasses import dataclass

import numpy as np

from cfr_dash.analysis.methods.table import Target
from cfr_dash.analysis.place import doubts
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.place.headline import best_estimate, best_method
from cfr_dash.arrays import Floats
from cfr_dash.estimators import Estimate
from cfr_dash.estimators.estimate import PROVISIONAL
from cfr_dash.narration import captions, words

_USELESS_WIDTH = 0.5
_GROSS_MISFIT = 3


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    detail: str


def heading(place: PlaceAnalysis) -> str:
    return f"{place.name}, {captions.period(place, place.shown.start, place.shown.stop - 1)}"


def answer(place: PlaceAnalysis) -> str:
    estimate = best_estimate(place)
    day = place.latest(estimate)
    if day is None:
        return f"There is no fatality rate for these dates: {estimate.note[place.shown][-1]}."
    if _is_contradicted(place, day):
        when = words.day(place.dataset.date_of(day))
        return f"Deaths around {when} do not fit the cases, so there is no reliable recent rate."
    overall = best_estimate(place, Target.CUMULATIVE)
    if (
        not _is_clear(estimate, day)
        and (last := place.latest(overall)) is not None
        and _is_clear(overall, last)
    ):
        return in_people(overall, last, f"up to {words.day(place.dataset.date_of(last))}")
    # A ratio's deaths belong to people who were confirmed a delay earlier.
    late = "window" in best_method(place).reads
    behind = round(place.chosen.delay.mean + (place.chosen.window - 1) / 2) if late else 0
    when = words.day(place.dataset.date_of(max(day - behind, int(np.argmax(place.cases > 0)))))
    return in_people(estimate, day, f"around {when}")


def _is_clear(estimate: Estimate, day: int) -> bool:
    return not estimate.upper[day] - estimate.lower[day] > _USELESS_WIDTH


def _is_contradicted(place: PlaceAnalysis, day: int) -> bool:
    return doubts.misfit(place, day) > _GROSS_MISFIT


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
    day = place.latest(best_estimate(place))
    provisional = day is not None and best_estimate(place).note[day] == PROVISIONAL
    recent = rate_figure(
        place, "Provisional rate" if provisional else "Recent rate", best_estimate(place)
    )
    if day is not None and _is_contradicted(place, day):
        recent = Figure("Recent rate", "Unclear", "Deaths do not fit the cases.")
    return [
        recent,
        rate_figure(place, "Cumulative rate", best_estimate(place, Target.CUMULATIVE)),
        rate_figure(place, "Naive rate", place.estimates["naive"]),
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
