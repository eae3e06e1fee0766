"""The Lab's choices."""

from dataclasses import dataclass

from cfr_dash.analysis.choices.record import Choices, choice, list_of
from cfr_dash.analysis.methods.table import METHODS
from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY, Delay
from cfr_dash.language import gettext_noop
from cfr_dash.parsing import integer_between, number_between, one_of, parse_rate, parse_switch
from cfr_dash.simulation.case_curves import CURVES
from cfr_dash.simulation.risks import SHAPES, Risk

LOADED_PLACE = "place"
MOST_DAYS = 1000
PANELS = {
    "over-time": gettext_noop("Over time"),
    "cumulative": gettext_noop("Cumulative"),
    "bias": gettext_noop("Bias"),
    "study": gettext_noop("Study"),
}
_STORY_NAMES = ("early", "drop", "variant", "false-alarm", "wrong-delay", "tiny", "ages")


@dataclass(frozen=True)
class Scenario(Choices):
    """The defaults are the first story."""

    story: str = choice("early", one_of(_STORY_NAMES), "the story whose text is shown")
    curve: str = choice("outbreak", one_of([*CURVES, LOADED_PLACE]), "the shape of the cases")
    days: int = choice(90, integer_between(30, MOST_DAYS), "the length of the simulation")
    size: float = choice(5.3, number_between(0, 6), "log10 of the daily cases at the peak")
    own_size: bool = choice(False, parse_switch, "keep a loaded place's own number of cases")
    risk: str = choice("constant", one_of(SHAPES), "the shape of the true rate")
    rate: float = choice(0.03, parse_rate, "the true rate at first")
    later_rate: float = choice(0.015, parse_rate, "the true rate after a change")
    change_day: int = choice(60, integer_between(0, MOST_DAYS), "the last day before a step")
    by_age: bool = choice(False, parse_switch, "the cases' ages cause the change of the rate")
    true_delay: Delay = choice(DEFAULT_DELAY, Delay.parse, "the delay that deaths follow")
    assumed_delay: Delay = choice(DEFAULT_DELAY, Delay.parse, "the delay that estimators are given")
    assumed_lag: int = choice(14, integer_between(0, 60), "the lag that estimators are given")
    assume_for_unbiased: bool = choice(False, parse_switch, "give the unbiased rates that delay")
    noise: bool = choice(True, parse_switch, "draw deaths at random")
    seed: int = choice(1, integer_between(0, 10**9), "picks the random draw")
    show: tuple[str, ...] = choice(
        ("deconvolution", "convolutional", "lagged", "garske", "naive"),
        list_of(one_of(METHODS), commas=True),
        "the estimators to draw",
    )
    tab: str = choice("cumulative", one_of(PANELS), "the open tab")
    bias_of: str = choice("lagged", one_of(("lagged", "convolutional")), "the ratio to explain")
    replicates: int = choice(200, integer_between(20, 10_000), "the size of the study")
    against: str = choice("day", one_of(("day", "cases")), "the x axis of the study's errors")
    run: bool = choice(False, parse_switch, "run the study")

    @property
    def true_risk(self) -> Risk:
        if self.risk == "constant":
            return Risk(self.risk, (self.rate,))
        if self.risk == "step":
            return Risk(self.risk, (self.rate, self.later_rate, self.change_day))
        return Risk(self.risk, (self.rate, self.later_rate))
