"""Everything that a user can choose about an analysis."""

import datetime as dt
from dataclasses import dataclass, replace

from cfr_dash.analysis.choices import Choices, choice, list_of
from cfr_dash.analysis.methods import METHODS, Target
from cfr_dash.data.dataset import Dataset
from cfr_dash.errors import InputError
from cfr_dash.estimators.delay import DEFAULT_DELAY, Delay
from cfr_dash.estimators.lagged import DEFAULT_LAG
from cfr_dash.estimators.observed_delay import T_BACK
from cfr_dash.parsing import (
    integer_between,
    number_between,
    one_of,
    or_auto,
    parse_date,
    parse_rate,
    parse_switch,
)

LONGEST_LAG = 90
LONGEST_WINDOW = 365
VIEWS: dict[str, str] = {
    Target.OVER_TIME: "Over time",
    Target.CUMULATIVE: "Cumulative",
    "replay": "Replay",
    "fit": "Fit",
    "sensitivity": "Sensitivity",
    "found": "Cases found",
}
DEFAULT_METHODS = tuple(name for name, method in METHODS.items() if method.on_by_default)


@dataclass(frozen=True)
class Query(Choices):
    data: str | None = choice(None, str.strip, "`demo` for the demonstration data")
    location: str | None = choice(None, str, "a place's name or ISO code")
    start: dt.date | None = choice(None, parse_date, "first date shown; earlier counts still count")
    end: dt.date | None = choice(None, parse_date, "last date shown")
    date: dt.date | None = choice(None, parse_date, "the date on which places are compared")
    as_of: dt.date | None = choice(None, parse_date, "ignore all data after this date")
    method: tuple[str, ...] = choice(
        DEFAULT_METHODS, list_of(one_of(METHODS), commas=True), ", ".join(METHODS)
    )
    lag: int | None = choice(
        DEFAULT_LAG,
        or_auto(integer_between(0, LONGEST_LAG)),
        "days from cases to deaths, or auto",
        none="auto",
    )
    window: int = choice(7, integer_between(1, LONGEST_WINDOW), "days summed for each estimate")
    delay: Delay = choice(DEFAULT_DELAY, Delay.parse, "delay distribution, such as gamma:14,8")
    given_delay: bool = choice(False, parse_switch, "use that delay on a line list, not its own")
    t_back: int = choice(
        T_BACK, integer_between(0, 365), "least age of the cases behind the empirical delay"
    )
    level: float = choice(0.95, number_between(0.5, 0.999), "confidence level of the bands")
    as_reported: bool = choice(False, parse_switch, "no spreading; negatives count as zero")
    case_points: int | None = choice(
        30, or_auto(integer_between(1, 100)), "mass points for case rates, or auto", none="auto"
    )
    death_points: int | None = choice(
        4, or_auto(integer_between(1, 20)), "mass points for death rates, or auto", none="auto"
    )
    wide_bands: bool = choice(False, parse_switch, "widen bands for the delay and overdispersion")
    delay_mean_error: float = choice(
        2.0, number_between(0, 20), "standard error of the delay's mean"
    )
    delay_sd_error: float = choice(1.0, number_between(0, 20), "standard error of the delay's SD")
    penalty: float | None = choice(
        None, or_auto(number_between(1e-6, 1e18)), "of fused-lasso, or auto", none="auto"
    )
    growth_start: dt.date | None = choice(None, parse_date, "first day of the growth phase")
    growth_end: dt.date | None = choice(None, parse_date, "last day of the growth phase")
    growth_window: int = choice(21, integer_between(3, 120), "days of growth, if no phase is given")
    underreporting: bool = choice(False, parse_switch, "make growth a rate per infection")
    missed_weight: float = choice(
        10.0, number_between(0.01, 1e6), "a, where the share missed is Beta(a, b)"
    )
    found_weight: float = choice(4.0, number_between(0.01, 1e6), "b, likewise")
    baseline: float | None = choice(None, parse_rate, "the rate if every case were found")
    view: str | None = choice(None, one_of(VIEWS), "the Country page's tab")
    replay: dt.date | None = choice(None, parse_date, "the date that the replay has reached")
    log: bool = choice(False, parse_switch, "logarithmic rate axis")
    embed: bool = choice(False, parse_switch, "leave out the navigation")
    truth: bool = choice(False, parse_switch, "show the true rate of simulated data")

    @property
    def target(self) -> Target:
        """The chosen view, or else the first one that has something to show."""
        if self.view:
            return Target.CUMULATIVE if self.view == Target.CUMULATIVE else Target.OVER_TIME
        targets = {METHODS[name].target for name in self.method}
        return Target.CUMULATIVE if targets == {Target.CUMULATIVE} else Target.OVER_TIME

    def within(self, dataset: Dataset) -> tuple["Query", dict[str, str]]:
        """The query without the dates that leave nothing to show, and why each was dropped."""
        first, last = dataset.start, dataset.end
        if self.as_of and self.as_of >= first:
            last = min(last, self.as_of)
        usable = {
            "as-of": self.as_of is None or self.as_of >= first,
            "start": self.start is None or self.start <= last,
            "end": self.end is None or self.end >= first,
            "date": self.date is None or first <= self.date <= last,
        }
        dropped = {
            name: f"{self.text(name)} lies outside the data, which runs from {first} to {last}."
            for name, fits in usable.items()
            if not fits
        }
        if (
            not dropped.keys() & {"start", "end"}
            and self.start
            and self.end
            and self.start > self.end
        ):
            dropped["end"] = f"{self.end} is before the start, {self.start}."
        return replace(self, **{name.replace("-", "_"): None for name in dropped}), dropped  # type: ignore[arg-type]

    def require_within(self, dataset: Dataset) -> None:
        for name, cause in self.within(dataset)[1].items():
            raise InputError(f"The {name} cannot be used. {cause}")
