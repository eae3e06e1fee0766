"""The Lab's stories, which set a scenario with one click."""

from dataclasses import dataclass

from cfr_dash.analysis.lab.scenario import Scenario
from cfr_dash.estimators import Delay
from cfr_dash.language import gettext_noop


@dataclass(frozen=True)
class Story:
    """Its texts are to be passed to `gettext`."""

    title: str
    heading: str
    what_to_watch: str
    scenario: Scenario


_LONG_TAILED = Delay.parse("gamma:20,18")
_ARGENTINE = Delay.parse("zinb:12.6,1.2,0.1")
_STORIES = (
    Story(
        title=gettext_noop("An early outbreak"),
        heading=gettext_noop("Simulation: an early outbreak"),
        what_to_watch=gettext_noop(
            "The crude (naive) rate is far too low, because most cases are too recent to have "
            "died. Add days: it comes near the true rate only after cases stop growing."
        ),
        scenario=Scenario(),
    ),
    Story(
        title=gettext_noop("From 5% to 2%"),
        heading=gettext_noop("Simulation: from 5% to 2%"),
        what_to_watch=gettext_noop(
            "The rate drops on day 120, and the delay-adjusted rate stays too high for weeks. "
            "The unbiased rate changes at once, because a line list says which cases died."
        ),
        scenario=Scenario(
            story="drop", days=220, size=3.8, risk="step", rate=0.05, later_rate=0.02,
            change_day=120, true_delay=_ARGENTINE, assumed_delay=_ARGENTINE,
            show=("deconvolution", "convolutional", "lagged", "unbiased", "garske", "naive"),
        ),
    ),
    Story(
        title=gettext_noop("A worse variant"),
        heading=gettext_noop("Simulation: a worse variant"),
        what_to_watch=gettext_noop(
            "A more severe variant arrives on day 170, and the ratios need weeks to show it. "
            "Deconvolution finds the right date, but with only 175 days it cannot know yet either."
        ),
        scenario=Scenario(
            story="variant", curve="waves", days=260, risk="step", rate=0.01, later_rate=0.025,
            change_day=170, tab="over-time",
        ),
    ),
    Story(
        title=gettext_noop("A false alarm"),
        heading=gettext_noop("Simulation: a false alarm"),
        what_to_watch=gettext_noop(
            "The true rate never moves, but the lagged ratio rises sharply after the wave. "
            "It divides late deaths from the peak by the few cases that came after the peak."
        ),
        scenario=Scenario(
            story="false-alarm", curve="wave", days=260, true_delay=_LONG_TAILED,
            assumed_delay=_LONG_TAILED, assumed_lag=16, noise=False, tab="over-time",
        ),
    ),
    Story(
        title=gettext_noop("A wrong delay"),
        heading=gettext_noop("Simulation: a wrong delay"),
        what_to_watch=gettext_noop(
            "Deaths take 24 days on average, but the analyst assumes 12. Every estimate is too "
            "low while cases rise and too high while they fall, and no interval shows this."
        ),
        scenario=Scenario(
            story="wrong-delay", curve="waves", days=400, true_delay=Delay.parse("gamma:24,14"),
            assumed_delay=Delay.parse("gamma:12,7"), assumed_lag=12, tab="over-time",
        ),
    ),
    Story(
        title=gettext_noop("A tiny country"),
        heading=gettext_noop("Simulation: a tiny country"),
        what_to_watch=gettext_noop(
            "With a few cases a day, the lagged ratio is mostly zero and otherwise far too high. "
            "The robust rate also uses similar places, and deconvolution also uses other weeks."
        ),
        scenario=Scenario(
            story="tiny", curve="waves", days=400, size=1.2, rate=0.02, tab="over-time",
            show=("deconvolution", "lagged", "robust-smooth", "garske", "naive"),
        ),
    ),
    Story(
        title=gettext_noop("Older cases"),
        heading=gettext_noop("Simulation: older cases"),
        what_to_watch=gettext_noop(
            "The risk at each age never changes, but the cases become older, and the rate "
            "doubles. The age-standardised rate keeps one age mix, and stays level."
        ),
        scenario=Scenario(
            story="ages", curve="steady", days=300, size=3.7, risk="drift", rate=0.01,
            later_rate=0.02, by_age=True, tab="over-time",
            show=("deconvolution", "age-standardised", "garske", "naive"),
        ),
    ),
)  # fmt: skip
STORIES = {story.scenario.story: story for story in _STORIES}
