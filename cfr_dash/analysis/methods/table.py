"""The table of estimators. A new one is a file in `estimators` and a row here."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from functools import partial
from typing import Any

from cfr_dash import estimators
from cfr_dash.analysis.counts.ages import has_ages
from cfr_dash.analysis.methods import fits, fixed_ages, history, recoveries
from cfr_dash.analysis.methods.inputs import Inputs
from cfr_dash.data.dataset import Dataset
from cfr_dash.estimators import Estimate
from cfr_dash.language import gettext, gettext_noop


class Target(StrEnum):
    OVER_TIME = "over-time"
    CUMULATIVE = "cumulative"


class Widening(Enum):
    """What a method's interval leaves out, and the switch for wider intervals adds."""

    NOTHING = auto()
    DELAY = auto()
    DELAY_AND_OVERDISPERSION = auto()


class Needs(Enum):
    COUNTS = auto()
    ANYTHING = auto()
    """It takes counts or a line list as they stand, and allows for late entry itself."""
    LINE_LIST = auto()
    RECOVERIES = auto()
    AGES = auto()
    ALL_PLACES = auto()


@dataclass(frozen=True)
class Method:
    name: str
    plain: str
    """What a reader who is no statistician meets first."""
    label: str
    """For the pages whose subject is the estimators themselves."""
    target: Target
    run: Callable[[Inputs], Estimate]
    reads: Collection[str] = ()
    """Which of `lag`, `window` and `delay` it uses, and any choices that are its own."""
    widening: Widening = Widening.NOTHING
    needs: Needs = Needs.COUNTS
    on_by_default: bool = False
    models_earlier_cases: bool = False
    """It allows for deaths of cases from before the series."""
    fit: Callable[[Inputs], Any] | None = None
    """What it finds along the way."""
    work: Callable[[Inputs, float], float] = lambda inputs, seconds: 1
    """A slow method works for about so many seconds, and gives the share that is done."""

    @property
    def full_label(self) -> str:
        if self.target == Target.CUMULATIVE:
            return gettext(
                "{method}, cumulative ({name})", method=gettext(self.plain), name=self.name
            )
        return f"{gettext(self.plain)} ({self.name})"

    def applies_to(self, dataset: Dataset) -> bool:
        return dataset.is_line_list or self.needs not in (Needs.LINE_LIST, Needs.RECOVERIES)

    def is_offered(self, dataset: Dataset) -> bool:
        """Whether a page has a control for it."""
        if self.needs == Needs.AGES:
            return has_ages(dataset)
        lacking = self.needs == Needs.RECOVERIES and not dataset.cohort_recoveries.size
        return self.applies_to(dataset) and not lacking


def _convolutional(inputs: Inputs) -> Estimate:
    settings = inputs.settings
    return estimators.convolutional_ratio(
        *inputs.series, inputs.delay, window=settings.window, level=settings.level
    )


def _lagged(inputs: Inputs) -> Estimate:
    settings = inputs.settings
    return estimators.lagged_ratio(
        *inputs.series, inputs.lag, window=settings.window, level=settings.level
    )


def _robust_done(inputs: Inputs, seconds: float) -> float:
    return 1 if inputs.counts.place.aggregate else inputs.robust_curves.work(seconds)


def _unbiased_classic(inputs: Inputs) -> Estimate:
    settings = inputs.settings
    return estimators.unbiased_classic_rate(
        *inputs.line_list, t_back=settings.t_back, level=settings.level
    )


def _garske(inputs: Inputs) -> Estimate:
    ratio = partial(estimators.garske_ratio, delay=inputs.delay)
    return fits.with_balances(inputs, ratio, inputs.series)


def _crude(inputs: Inputs) -> Estimate:
    """Of the counts as they stand, without any allowance for late entry."""
    counts = inputs.counts
    return fits.with_balances(inputs, estimators.naive_ratio, (counts.cases, counts.deaths))


_ROWS = (
    Method(
        name="deconvolution",
        plain=gettext_noop("Best estimate"),
        label=gettext_noop("Deconvolution"),
        target=Target.OVER_TIME,
        run=lambda inputs: fits.deconvolution(inputs).over_time,
        reads=["delay"],
        widening=Widening.DELAY,
        on_by_default=True,
        fit=fits.deconvolution,
    ),
    Method(
        name="age-standardised",
        plain=gettext_noop("At a fixed age mix"),
        label=gettext_noop("Age-standardised"),
        target=Target.OVER_TIME,
        run=lambda inputs: fixed_ages.age_standardised(inputs).estimate,
        reads=["delay"],
        widening=Widening.DELAY,
        needs=Needs.AGES,
        fit=fixed_ages.age_standardised,
    ),
    Method(
        name="convolutional",
        plain=gettext_noop("Adjusted ratio"),
        label=gettext_noop("Convolutional"),
        target=Target.OVER_TIME,
        run=_convolutional,
        reads=["delay", "window"],
        widening=Widening.DELAY_AND_OVERDISPERSION,
    ),
    Method(
        name="lagged",
        plain=gettext_noop("Simple ratio"),
        label=gettext_noop("Lagged"),
        target=Target.OVER_TIME,
        run=_lagged,
        reads=["lag", "window"],
        on_by_default=True,
    ),
    Method(
        name="robust-smooth",
        plain=gettext_noop("Robust rate"),
        label=gettext_noop("Robust"),
        target=Target.OVER_TIME,
        run=fits.smooth_robust,
        reads=["lag", "window"],
        needs=Needs.ALL_PLACES,
        on_by_default=True,
        work=fits.smooth_robust_done,
    ),
    Method(
        name="robust",
        plain=gettext_noop("Robust, as published"),
        label=gettext_noop("Robust (paper)"),
        target=Target.OVER_TIME,
        run=lambda inputs: inputs.robust_curves.estimate(inputs.counts.row),
        reads=["lag", "window", "case-points", "death-points"],
        needs=Needs.ALL_PLACES,
        work=_robust_done,
    ),
    Method(
        name="fused-lasso",
        plain=gettext_noop("Stepwise rate"),
        label=gettext_noop("Fused lasso"),
        target=Target.OVER_TIME,
        run=lambda inputs: fits.fused_lasso(inputs).estimate,
        reads=["delay", "penalty"],
        fit=fits.fused_lasso,
    ),
    Method(
        name="deconvolution-cumulative",
        plain=gettext_noop("Best estimate"),
        label=gettext_noop("Deconvolution"),
        target=Target.CUMULATIVE,
        run=lambda inputs: fits.needing_all_cases(inputs, fits.deconvolution(inputs).cumulative),
        reads=["delay"],
        widening=Widening.DELAY,
        on_by_default=True,
        models_earlier_cases=True,
    ),
    Method(
        name="unbiased",
        plain=gettext_noop("Case by case"),
        label=gettext_noop("Unbiased"),
        target=Target.CUMULATIVE,
        run=lambda inputs: estimators.unbiased_rate(*inputs.line_list, level=inputs.settings.level),
        reads=["delay"],
        needs=Needs.LINE_LIST,
    ),
    Method(
        name="unbiased-classic",
        plain=gettext_noop("Case by case, as published"),
        label=gettext_noop("Unbiased (classic)"),
        target=Target.CUMULATIVE,
        run=_unbiased_classic,
        reads=["delay", "t-back"],
        needs=Needs.LINE_LIST,
    ),
    Method(
        name="garske",
        plain=gettext_noop("Adjusted for delay"),
        label=gettext_noop("Delay-adjusted"),
        target=Target.CUMULATIVE,
        run=_garske,
        reads=["delay"],
        widening=Widening.DELAY_AND_OVERDISPERSION,
        on_by_default=True,
    ),
    Method(
        name="naive",
        plain=gettext_noop("Crude rate"),
        label=gettext_noop("Naive"),
        target=Target.CUMULATIVE,
        run=_crude,
        on_by_default=True,
    ),
    Method(
        name="growth",
        plain=gettext_noop("Adjusted for growth"),
        label=gettext_noop("Growth-adjusted"),
        target=Target.CUMULATIVE,
        run=lambda inputs: fits.needing_all_cases(inputs, fits.growth(inputs).estimate),
        reads=["delay", "growth-start", "growth-end", "growth-window", "underreporting"],
        fit=fits.growth,
    ),
    Method(
        name="outbreak",
        plain=gettext_noop("Outbreak estimate"),
        label=gettext_noop("Outbreak"),
        target=Target.CUMULATIVE,
        run=history.outbreak_method,
        needs=Needs.ANYTHING,
    ),
    Method(
        name="resolved",
        plain=gettext_noop("Deaths over outcomes"),
        label=gettext_noop("Resolved"),
        target=Target.CUMULATIVE,
        run=recoveries.resolved,
        needs=Needs.RECOVERIES,
    ),
    Method(
        name="ghani",
        plain=gettext_noop("With recoveries"),
        label=gettext_noop("Ghani"),
        target=Target.CUMULATIVE,
        run=recoveries.ghani,
        needs=Needs.RECOVERIES,
    ),
)
METHODS = {method.name: method for method in _ROWS}
