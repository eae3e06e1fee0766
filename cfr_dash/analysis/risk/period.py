"""The outbreak model's rate among the cases of a period, from counts."""

from dataclasses import replace

import numpy as np

from cfr_dash.analysis.counts.outbreak import outbreak_of, outbreak_until
from cfr_dash.analysis.counts.prepared import PlaceCounts
from cfr_dash.analysis.place.analysis import PlaceAnalysis, Totals
from cfr_dash.estimators import Delay
from cfr_dash.estimators.delays.learning import LONGEST_WAIT
from cfr_dash.estimators.outbreak.evidence import Outbreak
from cfr_dash.estimators.outbreak.rates import Posterior, Range

_MOST_DUE_FROM_EARLIER = 0.25
"""Of a period's deaths. They are shared out as if the rate were the same on both sides of its
start, and with more of them that guess would decide the result."""


def days_covered(place: PlaceAnalysis, stop: int) -> slice:
    """The shown days before `stop`, or all of them if earlier cases cannot be told apart."""
    counts, start = place.counts, place.shown.start
    from_the_first_case = slice(min(int(np.argmax(place.cases > 0)), start, stop - 1), stop)
    if start >= stop or counts.has_all_cases_from(start):
        return from_the_first_case
    if counts.says_whose_deaths:
        return slice(start, stop)
    outbreak = outbreak_until(counts, stop)
    reported = outbreak.deaths[start:].sum()
    from_earlier = reported - _since(outbreak, start, place.inputs.delay).deaths.sum()
    if from_earlier > _MOST_DUE_FROM_EARLIER * reported:
        return from_the_first_case
    return slice(start, stop)


def totals_in(place: PlaceAnalysis, counts: PlaceCounts, days: slice) -> Totals:
    """In whole people, as reported on these days. `counts` are the place's, or a stratum's."""
    if place.counts.has_all_cases_from(days.start):
        outbreak = outbreak_until(counts, days.stop)
        return Totals(round(outbreak.total_cases), round(outbreak.total_deaths))
    return Totals(round(np.nansum(counts.cases[days])), round(np.nansum(counts.deaths[days])))


def adjusted_rate(place: PlaceAnalysis, counts: PlaceCounts, days: slice) -> Range:
    """As the place's cumulative rate is found, and under its delay and late entry."""
    start = 0 if place.counts.has_all_cases_from(days.start) else days.start

    def posterior(stop: int) -> Posterior:
        if counts.says_whose_deaths:
            outbreak = outbreak_of(counts, slice(start, stop))
        else:
            outbreak = _since(outbreak_until(counts, stop), start, place.inputs.delay)
        return place.inputs.posterior(outbreak, place.inputs.delays, learns_delay=False)

    then = posterior(days.stop)
    # The next weeks' deaths are largely those of the cases that were still open.
    later = min(
        place.counts.reported_until(days.stop + LONGEST_WAIT),
        counts.reported_until(days.stop + LONGEST_WAIT),
    )
    if later > days.stop and not counts.says_whose_deaths:
        then = then.with_hindsight(posterior(later))
    return then.rate(place.settings.level)


def _since(outbreak: Outbreak, start: int, delay: Delay) -> Outbreak:
    """Without the cases before a day, and without their share of each day's deaths."""
    if start == 0:
        return outbreak
    days = outbreak.cases.size
    is_since = np.arange(days) >= start
    # The cases whose outcome falls due on each day.
    own = delay.convolve(outbreak.cases * is_since)
    of_all = delay.convolve(outbreak.cases_by_age[::-1])[-days:]
    # A death that no case is due to explain stays where it was reported.
    share = np.divide(own, of_all, out=is_since.astype(float), where=of_all > 0)
    return replace(
        outbreak,
        cases=outbreak.cases * is_since,
        deaths=outbreak.deaths * share,
        earlier_cases=0,
        earlier_deaths=0,
    )
