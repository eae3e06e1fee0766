"""The Lab's choices, and the stories that set them with one click."""

from dataclasses import dataclass

from cfr_dash.analysis.choices import Choices, choice, list_of
from cfr_dash.analysis.methods import METHODS
from cfr_dash.estimators.delay import DEFAULT_DELAY, Delay
from cfr_dash.parsing import integer_between, number_between, one_of, parse_rate, parse_switch
from cfr_dash.simulation.case_curves import CURVES
from cfr_dash.simulation.risks import SHAPES, Risk

LOADED_PLACE = "place"
MOST_DAYS = 1000
PANELS = {"over-time": "Over time", "cumulative": "Cumulative", "bias": "Bias", "study": "Study"}
_STORY_NAMES = ("early", "drop", "variant", "false-alarm", "wrong-delay", "tiny")


@dataclass(frozen=True)
class Scenario(Choices):
    """The defaults are the first story."""

    story: str = choice("early", one_of(_STORY_NAMES), "whose text is shown")
    curve: str = choice("outbreak", one_of([*CURVES, LOADED_PLACE]), "the shape of the cases")
    days: int = choice(90, integer_between(30, MOST_DAYS), "the length of the simulation")
    size: float = choice(5.3, number_between(0, 6), "log10 of the daily cases at the peak")
    own_size: bool = choice(False, parse_switch, "keep a loaded place's own number of cases")
    risk: str = choice("constant", one_of(SHAPES), "the shape of the true rate")
    rate: float = choice(0.03, parse_rate, "the true rate at first")
    later_rate: float = choice(0.015, parse_rate, "the true rate after a change")
    change_day: int = choice(60, integer_between(0, MOST_DAYS), "the last day before a step")
    true_delay: Delay = choice(DEFAULT_DELAY, Delay.parse, "the delay that deaths follow")
    assumed_delay: Delay = choice(DEFAULT_DELAY, Delay.parse, "the delay that estimators are given")
    assumed_lag: int = choice(14, integer_between(0, 60), "the lag that estimators are given")
    assume_for_unbiased: bool = choice(False, parse_switch, "else they estimate the delay")
    noise: bool = choice(True, parse_switch, "draw deaths at random")
    seed: int = choice(1, integer_between(0, 10**9), "picks the random draw")
    show: tuple[str, ...] = choice(
        ("deconvolution", "convolutional", "lagged", "garske", "naive"),
        list_of(one_of(METHODS), commas=True),
        "the estimators to draw",
    )
    tab: str = choice("cumulative", one_of(PANELS), "the open tab")
    bias_of: str = choice("lagged", one_of(("lagged", "convolutional")), "whose bias is split")
    replicates: int = choice(200, integer_between(20, 10_000), "the size of the study")
    against: str = choice("day", one_of(("day", "cases")), "the x axis of the study's errors")
    run: bool = choice(False, parse_switch, "run the study")

    @property
    def true_risk(self) -> Risk:
        numbers = (self.rate, self.later_rate, self.change_day)
        return Risk(self.risk, numbers[: {"constant": 1, "step": 3}.get(self.risk, 2)])


@dataclass(frozen=True)
class Story:
    title: str
    what_to_watch: str
    scenario: Scenario


_LONG_TAILED = Delay.parse("gamma:20,18")
_ARGENTINE = Delay.parse("zinb:12.6,1.2,0.1")
_STORIES = (
    Story(
        "An early outbreak",
        "The naive rate stays far below the truth, because most cases are too recent to have died. "
        "Add days, and it catches up only once the growth stops.",
        Scenario(),
    ),
    Story(
        "From 5% to 2%",
        "The rate drops on day 120, and the delay-adjusted rate stays too high for weeks. "
        "The unbiased rate turns at once, because a line list says whose deaths they are.",
        Scenario(
            story="drop", days=220, size=3.8, risk="step", rate=0.05, later_rate=0.02,
            change_day=120, true_delay=_ARGENTINE, assumed_delay=_ARGENTINE,
            show=("deconvolution", "convolutional", "lagged", "unbiased", "garske", "naive"),
        ),
    ),
    Story(
        "A worse variant",
        "A more severe variant takes over on day 170, and the ratios take weeks to show it. "
        "Deconvolution dates it correctly, but cut the days to 175 and it cannot know yet either.",
        Scenario(
            story="variant", curve="waves", days=260, risk="step", rate=0.01, later_rate=0.025,
            change_day=170, tab="over-time",
        ),
    ),
    Story(
        "A false alarm",
        "The true rate never moves, yet the lagged ratio soars after the wave. "
        "Late deaths from the peak are being set against the few cases that came after it.",
        Scenario(
            story="false-alarm", curve="wave", days=260, true_delay=_LONG_TAILED,
            assumed_delay=_LONG_TAILED, assumed_lag=16, noise=False, tab="over-time",
        ),
    ),
    Story(
        "A wrong delay",
        "Deaths take 24 days on average, but the analyst assumes 12. "
        "Every estimate reads low as a wave rises and high as it falls, and no band shows it.",
        Scenario(
            story="wrong-delay", curve="waves", days=400, true_delay=Delay.parse("gamma:24,14"),
            assumed_delay=Delay.parse("gamma:12,7"), assumed_lag=12, tab="over-time",
        ),
    ),
    Story(
        "A tiny country",
        "With a few cases a day, the lagged ratio is mostly zero and otherwise far too high. "
        "The robust rate borrows from similar places, and deconvolution from other weeks.",
        Scenario(
            story="tiny", curve="waves", days=400, size=1.2, rate=0.02, tab="over-time",
            show=("deconvolution", "lagged", "robust", "garske", "naive"),
        ),
    ),
)  # fmt: skip
STORIES = {story.scenario.story: story for story in _STORIES}
