"""Everything that a user can choose: the data, the estimates, and how they are shown."""

from dataclasses import dataclass
from datetime import date

from cfr_dash.analysis.choices.estimation import Estimation
from cfr_dash.analysis.choices.record import Choices, choice, list_of
from cfr_dash.analysis.choices.selection import Selection
from cfr_dash.analysis.methods.table import METHODS, Target
from cfr_dash.data.dataset import Dataset
from cfr_dash.errors import InputError
from cfr_dash.parsing import integer_between, one_of, parse_date, parse_rate, parse_switch

CHECKS = {"replay": "Replay", "fit": "Fit", "sensitivity": "Sensitivity", "found": "Cases found"}
OUTBREAK_VIEW = "outbreak"
VIEWS = (OUTBREAK_VIEW, *Target, *CHECKS)
DEFAULT_METHODS = tuple(name for name, method in METHODS.items() if method.on_by_default)


@dataclass(frozen=True)
class Display(Choices):
    """None of these changes an estimate."""

    start: date | None = choice(None, parse_date, "first date shown; earlier counts still count")
    end: date | None = choice(None, parse_date, "last date shown")
    last: int | None = choice(
        None, integer_between(1, 100_000), "without a start, show only so many days"
    )
    method: tuple[str, ...] = choice(
        DEFAULT_METHODS, list_of(one_of(METHODS), commas=True), ", ".join(METHODS)
    )
    pick: str | None = choice(None, one_of(METHODS), "the comparison that is drawn with its band")
    baseline: float | None = choice(None, parse_rate, "the rate if every case were found")
    view: str | None = choice(None, one_of(VIEWS), "the Country page's tab")
    replay: date | None = choice(None, parse_date, "the date that the replay has reached")
    log: bool = choice(False, parse_switch, "logarithmic rate axis")
    embed: bool = choice(False, parse_switch, "leave out the navigation")
    truth: bool = choice(False, parse_switch, "show the true rate of simulated data")

    @property
    def target(self) -> Target:
        """The chosen view, or else the first one that has something to show."""
        if self.view:
            is_cumulative = self.view in (Target.CUMULATIVE, OUTBREAK_VIEW)
            return Target.CUMULATIVE if is_cumulative else Target.OVER_TIME
        targets = {METHODS[name].target for name in self.method}
        return Target.CUMULATIVE if targets == {Target.CUMULATIVE} else Target.OVER_TIME


@dataclass(frozen=True)
class Query(Choices):
    selection: Selection = Selection()
    estimation: Estimation = Estimation()
    display: Display = Display()

    def within(self, dataset: Dataset) -> tuple["Query", dict[str, str]]:
        """The query without the dates that leave nothing to show, and why each was dropped."""
        as_of, compared = self.selection.as_of, self.estimation.date
        start, end = self.display.start, self.display.end
        first, last = dataset.start, dataset.end
        if as_of and as_of >= first:
            last = dataset.as_of(as_of).end
        outside = {
            "as-of": as_of and as_of < first,
            "start": start and start > last,
            "end": end and end < first,
            "date": compared and not first <= compared <= last,
        }
        dropped = {
            name: f"{self.text(name)} lies outside the data, which runs from {first} to {last}."
            for name in filter(outside.get, outside)
        }
        if start and end and start > end and not dropped.keys() & {"start", "end"}:
            dropped["end"] = f"{end} is before the start, {start}."
        return self.changed(**{name.replace("-", "_"): None for name in dropped}), dropped

    def require_within(self, dataset: Dataset) -> None:
        for name, cause in self.within(dataset)[1].items():
            raise InputError(f"The {name} cannot be used. {cause}")
