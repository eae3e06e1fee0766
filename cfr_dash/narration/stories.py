"""The Lab's stories, which set a scenario with one click."""

from dataclasses import dataclass

from cfr_dash.analysis.lab.scenario import Scenario
from cfr_dash.estimators import Delay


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
            show=("deconvolution", "lagged", "robust-smooth", "garske", "naive"),
        ),
    ),
)  # fmt: skip
STORIES = {story.scenario.story: story for story in _STORIES}
