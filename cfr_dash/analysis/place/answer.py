"""The answer for one place, computed once. Pages, commands and downloads only show it."""

from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from weakref import WeakKeyDictionary

import numpy as np

from cfr_dash.analysis.counts.outbreak import entry_of
from cfr_dash.analysis.methods import fits
from cfr_dash.analysis.place.age_mix import AgeMix, age_mix
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.place.best import best_estimate
from cfr_dash.analysis.place.doubts import Reason, doubts, on_reading
from cfr_dash.analysis.place.fit_checks import has_too_few_cases, is_contradicted
from cfr_dash.analysis.place.recent import PeriodRate, recent_rate
from cfr_dash.data.diseases import Disease
from cfr_dash.data.finding import Note
from cfr_dash.estimators import Delay
from cfr_dash.estimators.delays.candidates import DelayPrior
from cfr_dash.estimators.outbreak.rates import Range

_USELESS_WIDTH = 0.5
"""An interval that spans half of all possible rates is stated without an estimate."""
_FEWEST_DATED_DEATHS = 5
"""Fewer cannot show a delay, however they move its weights."""


class Obstacle(Enum):
    """Why there is no recent rate."""

    MORE_DEATHS_THAN_CASES = auto()
    NO_CURVE = auto()
    FEW_DEATHS = auto()
    UNSETTLED = auto()
    CONTRADICTED = auto()
    FEW_CASES = auto()
    TOO_WIDE = auto()


class Basis(StrEnum):
    """What the delay to death mostly rests on."""

    GIVEN = auto()
    COUNTS = auto()
    PRIOR = auto()


@dataclass(frozen=True)
class People:
    """All those up to the last day shown that has both counts."""

    cases: float
    dead: float
    recovered: float

    @property
    def still_open(self) -> float:
        return max(self.cases - self.dead - self.recovered, 0)

    @property
    def share_dead(self) -> float:
        """The crude rate, and the final one if no open case dies."""
        return self.dead / self.cases

    @property
    def worst_case(self) -> float:
        return (self.dead + self.still_open) / self.cases


@dataclass(frozen=True)
class DelayToDeath:
    distribution: Delay
    mean: Range
    basis: Basis
    prior: DelayPrior
    allows_for_late_entry: bool


@dataclass(frozen=True)
class Answer:
    disease: Disease
    is_outbreak: bool
    """Whether it is told in people, with one rate."""
    cases: float
    deaths: float
    """These two are of the shown days."""
    people: People
    cumulative: PeriodRate | None
    deaths_to_come: Range | None
    rests_on_usual_rate: bool
    """Whether the disease's usual rate still says more than these deaths do."""
    recent: PeriodRate | None
    age_mix: AgeMix | None
    """Its part in the recent rate's change, where the ages are known."""
    obstacle: Obstacle | None
    withheld: PeriodRate | None
    """The recent rate that the obstacle holds back, if there is one."""
    delay: DelayToDeath
    doubts_on_reading: tuple[Note, ...]
    doubts: tuple[Reason, ...]
    """The weightiest first."""

    @property
    def eventual_deaths(self) -> Range | None:
        if (to_come := self.deaths_to_come) is None:
            return None
        dead = self.people.dead
        return Range(dead + to_come.estimate, dead + to_come.lower, dead + to_come.upper)


_ANSWERS: WeakKeyDictionary[PlaceAnalysis, Answer] = WeakKeyDictionary()


def answer_for(place: PlaceAnalysis) -> Answer:
    if place not in _ANSWERS:
        _ANSWERS[place] = _answer(place)
    return _ANSWERS[place]


def is_clear(rate: Range) -> bool:
    """A rate without an interval is clear too."""
    return not rate.upper - rate.lower > _USELESS_WIDTH


def _answer(place: PlaceAnalysis) -> Answer:
    posterior = place.outbreak
    level = place.settings.level
    outbreak = posterior.outbreak
    people = People(outbreak.total_cases, outbreak.total_deaths, outbreak.recovered)
    is_impossible = round(people.dead) > round(people.cases)
    is_reported = place.counts.reported[: place.shown.stop].any()
    cumulative = to_come = None
    if people.cases and is_reported and not is_impossible:
        rate, to_come = posterior.rate(level), posterior.deaths_to_come(level)
        days = slice(0, place.counts.reported_until(place.shown.stop))
        cumulative = PeriodRate(rate.estimate, rate.lower, rate.upper, days)
    recent = None if is_impossible else recent_rate(place)
    if recent and cumulative and _has_the_same_cases(place, recent, cumulative):
        recent = replace(cumulative, days=recent.days)
    obstacle = Obstacle.MORE_DEATHS_THAN_CASES if is_impossible else _obstacle(place, recent)
    return Answer(
        disease=place.counts.disease,
        is_outbreak=place.counts.is_outbreak and cumulative is not None,
        cases=place.totals.cases,
        deaths=place.totals.deaths,
        people=people,
        cumulative=cumulative,
        deaths_to_come=to_come,
        rests_on_usual_rate=to_come is not None and posterior.rests_on_usual_rate,
        recent=None if obstacle else recent,
        age_mix=age_mix(place, recent) if recent and not obstacle else None,
        obstacle=obstacle,
        withheld=recent if obstacle else None,
        delay=delay_to_death(place),
        doubts_on_reading=tuple(on_reading(place)),
        doubts=tuple(sorted(doubts(place, recent, cumulative), key=lambda reason: reason.doubt)),
    )


def _has_the_same_cases(place: PlaceAnalysis, recent: PeriodRate, cumulative: PeriodRate) -> bool:
    return recent.days.stop == cumulative.days.stop and not np.nansum(
        place.cases[: recent.days.start]
    )


def _obstacle(place: PlaceAnalysis, recent: PeriodRate | None) -> Obstacle | None:
    if recent is None:
        if place.latest(best_estimate(place)) is None:
            return Obstacle.NO_CURVE
        is_fitted = place.counts.has_dated_deaths or fits.deconvolution(place.inputs).periods
        return Obstacle.UNSETTLED if is_fitted else Obstacle.FEW_DEATHS
    if not place.dataset.is_line_list and is_contradicted(place, recent):
        return Obstacle.CONTRADICTED
    if has_too_few_cases(place, recent):
        return Obstacle.FEW_CASES
    return None if is_clear(recent) else Obstacle.TOO_WIDE


def delay_to_death(place: PlaceAnalysis) -> DelayToDeath:
    """As all the data shows it, whichever dates are shown."""
    inputs = place.inputs
    if inputs.is_delay_given:
        basis = Basis.GIVEN
    elif inputs.outbreak.shows_delay and np.nansum(place.deaths) >= _FEWEST_DATED_DEATHS:
        basis = Basis.COUNTS
    else:
        basis = Basis.PRIOR
    distribution = inputs.to_death if inputs.is_delay_given else inputs.delays.delay
    mean = Range(distribution.mean, *inputs.delays.mean_range(place.settings.level))
    entry = entry_of(place.counts, inputs.outbreak.outbreak)
    return DelayToDeath(
        distribution=distribution,
        mean=mean,
        basis=basis,
        prior=inputs.delay_prior,
        allows_for_late_entry=entry is not None and not entry.head_start,
    )
