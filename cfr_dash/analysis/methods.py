"""The table of estimators. A new one is a file in `estimators` and a row here."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, StrEnum
from typing import TYPE_CHECKING

from cfr_dash.estimators import convolutional_ratio, garske_ratio, lagged_ratio, naive_ratio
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
        "garske", "Delay-adjusted (Garske)", Target.CUMULATIVE, Needs.DELAY,
        lambda p: garske_ratio(p.cases, p.deaths, p.query.delay, level=p.query.level),
        "#b0568f", "solid", on_by_default=True,
    ),
    Method(
        "naive", "Naive", Target.CUMULATIVE, Needs.COUNTS,
        lambda p: naive_ratio(p.cases, p.deaths, level=p.query.level),
        "#555555", "9px,4px", on_by_default=True,
    ),
)  # fmt: skip
METHODS = {method.name: method for method in _ROWS}
