"""What only a line list can tell: the unbiased rate, each day's own rate, and the delay."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cfr_dash import estimators
from cfr_dash.analysis import summary, words
from cfr_dash.analysis.memo import memoized
from cfr_dash.analysis.methods import METHODS, Curve
from cfr_dash.analysis.place import PlaceAnalysis
from cfr_dash.data.dataset import Dataset
from cfr_dash.errors import InputError
from cfr_dash.estimators import Delay
from cfr_dash.estimators.delay import FAMILIES
from cfr_dash.estimators.delay_fit import FITTED_FAMILIES, DelayFit
from cfr_dash.estimators.garske_line_list import garske_line_list_ratio

MOST_GROUPS = 8
LATE_ENTRY = "Deaths are often entered late, so the last days of a line list tend to read low."


@dataclass(frozen=True)
class DelayFinding:
    label: str
    delay: Delay | None
    remark: str
    """The AIC of a fit, or why there is no delay."""


def cumulative_curves(place: PlaceAnalysis) -> dict[str, Curve]:
    """All but the final rate use only what was known on each day."""
    cases, by_delay, level = place.cases, place.deaths_by_delay, place.query.level
    curves = {name: place.curve(name) for name in ("unbiased", "unbiased-classic")}
    if place.line_list_delay is None:
        own_delay = METHODS["garske"].curve(garske_line_list_ratio(cases, by_delay, level=level))
        curves["garske-own-delay"] = replace(own_delay, label="Adjusted, own delay")
    else:
        curves["garske"] = place.curve("garske")
    curves["naive"] = place.curve("naive")
    final = estimators.final_rate(cases, by_delay, level=level)
    return curves | {"final": Curve("Final, as known now", "#009e73", "2px,2px", final)}


def daily_curve(place: PlaceAnalysis) -> Curve:
    estimate = estimators.daily_rates(
        place.cases, place.deaths_by_delay, place.line_list_delay, level=place.query.level
    )
    return Curve("Rate of each week's cases", METHODS["unbiased"].colour, "solid", estimate)


def largest_groups(place: PlaceAnalysis) -> list[PlaceAnalysis]:
    """Empty if the line list has no groups."""
    dataset = place.dataset
    by_size = [
        row for row in np.argsort(-dataset.cases.sum(axis=1)) if not dataset.places[row].aggregate
    ]
    names = [dataset.places[row].name for row in sorted(by_size[:MOST_GROUPS])]
    others = [place.varied(location=name) for name in names]
    return others if len(others) > 1 else []


def answer(place: PlaceAnalysis) -> str:
    estimate = place.estimate("unbiased")
    day = place.latest(estimate)
    if day is None:
        return f"There is no unbiased rate: {estimate.note[place.shown][-1]}."
    when = f"up to {words.day(place.dataset.date_of(day))}"
    sentence = summary.in_people(estimate, day, when)
    so_far = place.estimate("naive").rate[day]
    return f"{sentence} Deaths so far come to {words.percent(so_far)}."


def warnings(place: PlaceAnalysis) -> list[str]:
    day = place.latest(place.estimate("unbiased"))
    caution = "" if day is None else place.estimate("unbiased").note[day]
    return [
        *([words.sentence(caution)] if caution else []),
        *([] if place.dataset.source.simulated else [LATE_ENTRY]),
    ]


@memoized(16)
def delay_findings(dataset: Dataset, row: int, t_back: int) -> list[DelayFinding]:
    by_delay = dataset.deaths_by_delay(row)
    assert by_delay is not None, "only a line list has deaths by delay"
    ways: dict[str, Callable[[], Delay | DelayFit]] = {
        f"Empirical, cases {t_back} days old": partial(
            estimators.empirical_delay, by_delay, t_back
        ),
        "Corrected for truncation": partial(estimators.truncation_corrected_delay, by_delay),
        **{
            FAMILIES[name].label: partial(estimators.fit_delay, by_delay, name)
            for name in FITTED_FAMILIES
        },
    }
    return [_finding(label, find) for label, find in ways.items()]


def _finding(label: str, find: Callable[[], Delay | DelayFit]) -> DelayFinding:
    try:
        found = find()
    except InputError as reason:
        return DelayFinding(label, None, str(reason))
    if isinstance(found, DelayFit):
        return DelayFinding(label, found.delay, f"AIC {found.aic:,.1f}")
    return DelayFinding(label, found, "")
