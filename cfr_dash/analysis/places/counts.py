"""The counts of many places as the model of their rates takes them, and the fit of their whole."""

from typing import NamedTuple

import numpy as np

from cfr_dash.analysis.counts.all_places import AllPlaces, all_places, repaired_places
from cfr_dash.analysis.counts.outbreak import entry_of
from cfr_dash.analysis.methods import fits
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.work.memo import memoized
from cfr_dash.arrays import Floats, Integers
from cfr_dash.data.dataset import Dataset, Events
from cfr_dash.estimators.delays.distribution import NO_DELAY
from cfr_dash.estimators.outbreak.rates import chance_known
from cfr_dash.estimators.places.evidence import WholeFit

_LOWEST_RATE = 1e-6
"""The whole's rate only shares out the deaths among the days, and so must not be 0."""


def counts_of(dataset: Dataset, rows: Integers, as_reported: bool) -> AllPlaces:
    """Repaired, with a line list's deaths on the days of their cases. All are sums, or none is."""
    if dataset.places[rows[0]].aggregate:
        places = _repaired_sums(dataset, rows, as_reported)
    else:
        places = all_places(dataset, as_reported, 1).among(rows)
    if dataset.cohort_deaths is None:
        return places
    events = Events.of(dataset.cohort_deaths)
    cells = events.place * dataset.days + events.day
    deaths = np.bincount(cells, events.people, dataset.cases.size).reshape(dataset.cases.shape)
    return places.with_deaths(deaths[rows].astype(float))


@memoized(8)
def _repaired_sums(dataset: Dataset, rows: Integers, as_reported: bool) -> AllPlaces:
    return repaired_places(dataset, rows, as_reported)


class Whole(NamedTuple):
    fit: WholeFit
    cases_entered: Floats
    """The share of each day's cases that has been entered so far."""


def fit_of(whole: PlaceAnalysis) -> Whole:
    """How the rate moved in all places together, and when their deaths came and were entered."""
    counts, inputs = whole.counts, whole.inputs
    days = whole.dataset.days
    if whole.dataset.is_line_list:
        entry = entry_of(counts, inputs.outbreak.outbreak)
        delays = inputs.delays
        known_by_age = delays.weights @ chance_known(delays.pmfs, entry)
        ages = np.arange(days)[::-1].clip(max=known_by_age.size - 1)
        return Whole(WholeFit(_daily_rate(whole), NO_DELAY, known_by_age[ages]), np.ones(days))
    is_dated_by_case = counts.selection.deaths_by == "case"
    cases_entered, deaths_entered = counts.shares_entered(
        inputs.to_death if is_dated_by_case else None
    )
    return Whole(WholeFit(_daily_rate(whole), inputs.delay, deaths_entered), cases_entered)


def _daily_rate(whole: PlaceAnalysis) -> Floats:
    """The deconvolution's, bridging its gaps. A small or young outbreak has one rate."""
    days = np.arange(whole.dataset.days)
    if not whole.counts.is_outbreak:
        rate = fits.deconvolution(whole.inputs).over_time.rate
        has_rate = np.isfinite(rate)
        if has_rate.any():
            return np.interp(days, days[has_rate], rate[has_rate]).clip(min=_LOWEST_RATE)
    rate = whole.inputs.outbreak.rate(whole.settings.level).estimate
    return np.full(days.size, max(rate, _LOWEST_RATE))
