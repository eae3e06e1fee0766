"""The table of estimators. A new one is a file in `estimators` and a row here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, StrEnum
from typing import TYPE_CHECKING

from cfr_dash.data.dataset import Dataset
from cfr_dash.estimators import (
    convolutional_ratio,
    garske_ratio,
    lagged_ratio,
    naive_ratio,
    unbiased_classic_rate,
    unbiased_rate,
)
from cfr_dash.estimators.estimate import Estimate

if TYPE_CHECKING:
    from cfr_dash.analysis.place import PlaceAnalysis


class Target(StrEnum):
    OVER_TIME = "over-time"
    CUMULATIVE = "cumulative"


class Needs(Enum):
    COUNTS = "Cases and deaths"
    DELAY = "Cases, deaths and a delay"
    ALL_PLACES = "Cases, deaths and populations of many places"
    LINE_LIST = "A line list"


@dataclass(frozen=True)
class Curve:
    """An estimate with the name and look that it has in every chart."""

    label: str
    colour: str
    dash: str
    estimate: Estimate

    def __getitem__(self, days: slice) -> "Curve":
        return replace(self, estimate=self.estimate[days])


@dataclass(frozen=True)
class Method:
    name: str
    label: str
    target: Target
    needs: Needs
    run: Callable[["PlaceAnalysis"], Estimate]
    colour: str
    dash: str
    on_by_default: bool = False

    def applies_to(self, dataset: Dataset) -> bool:
        return self.needs != Needs.LINE_LIST or dataset.cohort_deaths is not None


# Colours are Okabe and Ito's, safe for colour-blind readers.
_ROWS = (
    Method(
        "convolutional", "Convolutional", Target.OVER_TIME, Needs.DELAY,
        lambda p: convolutional_ratio(
            p.cases, p.deaths, p.query.delay, window=p.query.window, level=p.query.level
        ),
        "#0072b2", "solid", on_by_default=True,
    ),
    Method(
        "lagged", "Lagged", Target.OVER_TIME, Needs.COUNTS,
        lambda p: lagged_ratio(
            p.cases, p.deaths, p.lag, window=p.query.window, level=p.query.level
        ),
        "#d55e00", "5px,3px", on_by_default=True,
    ),
    Method(
        "robust", "Robust", Target.OVER_TIME, Needs.ALL_PLACES,
        lambda p: p.robust_curves.estimate(p.row),
        "#009e73", "2px,2px", on_by_default=True,
    ),
    Method(
        "unbiased", "Unbiased", Target.CUMULATIVE, Needs.LINE_LIST,
        lambda p: unbiased_rate(p.cases, p.deaths_by_delay, p.line_list_delay, level=p.query.level),
        "#14568c", "solid", on_by_default=True,
    ),
    Method(
        "unbiased-classic", "Unbiased (classic)", Target.CUMULATIVE, Needs.LINE_LIST,
        lambda p: unbiased_classic_rate(
            p.cases, p.deaths_by_delay, p.line_list_delay,
            t_back=p.query.t_back, level=p.query.level,
        ),
        "#c28500", "9px,3px,2px,3px",
    ),
    Method(
        "garske", "Delay-adjusted", Target.CUMULATIVE, Needs.DELAY,
        lambda p: garske_ratio(p.cases, p.deaths, p.query.delay, level=p.query.level),
        "#b0568f", "5px,2px", on_by_default=True,
    ),
    Method(
        "naive", "Naive", Target.CUMULATIVE, Needs.COUNTS,
        lambda p: naive_ratio(p.cases, p.deaths, level=p.query.level),
        "#555555", "9px,4px", on_by_default=True,
    ),
)  # fmt: skip
METHODS = {method.name: method for method in _ROWS}
