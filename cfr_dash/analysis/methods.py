"""The table of estimators. A new one is a file in `estimators` and a row here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from functools import partial
from typing import TYPE_CHECKING

from cfr_dash import estimators
from cfr_dash.analysis import fits
from cfr_dash.data.dataset import Dataset
from cfr_dash.estimators import Estimate

if TYPE_CHECKING:
    from cfr_dash.analysis.place import PlaceAnalysis


class Target(StrEnum):
    OVER_TIME = "over-time"
    CUMULATIVE = "cumulative"


class Widening(Enum):
    """What a method's band leaves out, and the switch for wider bands adds."""

    NOTHING = auto()
    DELAY = auto()
    DELAY_AND_OVERDISPERSION = auto()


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
    run: Callable[["PlaceAnalysis"], Estimate]
    colour: str
    dash: str
    widening: Widening = Widening.NOTHING
    on_by_default: bool = False
    needs_line_list: bool = False

    def applies_to(self, dataset: Dataset) -> bool:
        return dataset.is_line_list or not self.needs_line_list

    def curve(self, estimate: Estimate) -> Curve:
        return Curve(self.label, self.colour, self.dash, estimate)


# Colours follow Okabe and Ito's, which colour-blind readers can tell apart.
_ROWS = (
    Method(
        "deconvolution", "Deconvolution", Target.OVER_TIME,
        lambda p: fits.deconvolution(p).over_time,
        "#0072b2", "solid", Widening.DELAY, on_by_default=True,
    ),
    Method(
        "convolutional", "Convolutional", Target.OVER_TIME,
        lambda p: estimators.convolutional_ratio(
            p.cases, p.deaths, p.query.delay, window=p.query.window, level=p.query.level
        ),
        "#b0568f", "9px,3px", Widening.DELAY_AND_OVERDISPERSION,
    ),
    Method(
        "lagged", "Lagged", Target.OVER_TIME,
        lambda p: estimators.lagged_ratio(
            p.cases, p.deaths, p.lag, window=p.query.window, level=p.query.level
        ),
        "#d55e00", "5px,3px", on_by_default=True,
    ),
    Method(
        "robust", "Robust", Target.OVER_TIME,
        lambda p: p.robust_curves.estimate(p.row),
        "#009e73", "2px,2px", on_by_default=True,
    ),
    Method(
        "fused-lasso", "Fused lasso", Target.OVER_TIME,
        lambda p: fits.fused_lasso(p).estimate,
        "#c28500", "9px,3px,2px,3px",
    ),
    Method(
        "deconvolution-cumulative", "Deconvolution", Target.CUMULATIVE,
        lambda p: fits.needing_all_cases(p, fits.deconvolution(p).cumulative),
        "#0072b2", "solid", Widening.DELAY, on_by_default=True,
    ),
    Method(
        "unbiased", "Unbiased", Target.CUMULATIVE,
        lambda p: estimators.unbiased_rate(
            p.cases, p.deaths_by_delay, p.line_list_delay, level=p.query.level
        ),
        "#4b2e91", "14px,2px", needs_line_list=True,
    ),
    Method(
        "unbiased-classic", "Unbiased (classic)", Target.CUMULATIVE,
        lambda p: estimators.unbiased_classic_rate(
            p.cases, p.deaths_by_delay, p.line_list_delay,
            t_back=p.query.t_back, level=p.query.level,
        ),
        "#c28500", "9px,3px,2px,3px", needs_line_list=True,
    ),
    Method(
        "garske", "Delay-adjusted", Target.CUMULATIVE,
        lambda p: fits.with_balances(p, partial(estimators.garske_ratio, delay=p.query.delay)),
        "#b0568f", "5px,2px", Widening.DELAY_AND_OVERDISPERSION, on_by_default=True,
    ),
    Method(
        "naive", "Naive", Target.CUMULATIVE,
        lambda p: fits.with_balances(p, estimators.naive_ratio),
        "#555555", "9px,4px", on_by_default=True,
    ),
    Method(
        "growth", "Growth-adjusted", Target.CUMULATIVE,
        lambda p: fits.needing_all_cases(p, fits.growth(p).estimate),
        "#d55e00", "2px,2px",
    ),
)  # fmt: skip
METHODS = {method.name: method for method in _ROWS}
