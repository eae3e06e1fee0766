"""One place's counts by age, sex, class of case or place of death."""

from copy import copy
from dataclasses import replace

import numpy as np

from cfr_dash.analysis.counts.prepared import PlaceCounts
from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import Breakdown
from cfr_dash.data.reading.text import NOT_STATED
from cfr_dash.data.reading.values.age_groups import ranges_of

CLASSIFICATION = "classification"
PLACE_OF_DEATH = "place of death"


class Strata:
    """One way in which a table divides a place's cases, its deaths, or both.

    Attributes:
        cases, deaths: Each label's counts as read. Empty if that series is not divided.
    """

    def __init__(self, place: PlaceCounts, name: str) -> None:
        self.name = name
        self._place = place
        self.cases: dict[str, Floats] = {}
        self.deaths: dict[str, Floats] = {}
        for breakdown in place.dataset.breakdowns:
            if breakdown.name == name and breakdown.series == "cases":
                self.cases = _by_label(place, breakdown)
            elif breakdown.name == name:
                self.deaths = _by_label(place, breakdown)

    @property
    def labels(self) -> list[str]:
        """In order of age or name, with those whose group is not stated last."""
        labels = list(self.cases | self.deaths)
        if self.name == "age":
            # The reader sorts ages, but a stored upload may have them in its file's order.
            ages = ranges_of(labels)
            if set(labels) <= {*ages, NOT_STATED}:
                labels.sort(key=lambda label: ages[label].first if label in ages else np.inf)
        else:
            labels.sort(key=str.casefold)
        return sorted(labels, key=lambda label: label == NOT_STATED)

    def of_deaths_only(self) -> "Strata":
        strata = copy(self)
        strata.cases = {}
        return strata

    def reported_until(self, stop: int) -> int:
        """As the place's own, unless the table has stopped dividing its counts before then."""
        place = self._place
        stop = place.reported_until(stop)
        for by_label, undivided in (
            (self.cases, place.dataset.cases[place.row]),
            (self.deaths, place.dataset.deaths[place.row]),
        ):
            if by_label:
                is_divided = np.isfinite(list(by_label.values())).any(axis=0)
                divided_until = int(np.flatnonzero(is_divided)[-1]) + 1
                if np.nansum(undivided[divided_until:]) > 0:
                    stop = min(stop, divided_until)
        return stop

    def repaired(self, label: str) -> PlaceCounts:
        """As if the label were the place. Where it has no series of its own, it has the place's."""
        place, dataset = self._place, self._place.dataset
        cases, deaths = dataset.cases.copy(), dataset.deaths.copy()
        if label in self.cases:
            cases[place.row] = self.cases[label]
        if label in self.deaths:
            deaths[place.row] = self.deaths[label]
        # A sum would be mended from its members, whose rows are not divided here.
        places = list(dataset.places)
        is_sum = place.place.aggregate and bool(dataset.whole)
        places[place.row] = replace(place.place, aggregate=is_sum, on_request=False)
        stratum = replace(dataset, places=tuple(places), cases=cases, deaths=deaths, breakdowns=())
        return PlaceCounts(stratum, place.selection.changed(location=place.place.name))


def _by_label(place: PlaceCounts, breakdown: Breakdown) -> dict[str, Floats]:
    counts = breakdown.counts[:, place.row]
    is_reported = np.isfinite(counts).any(axis=0)
    if not is_reported.any():
        return {}
    # Tables leave out a stratum that has nobody. So beside another's number, a blank is a zero.
    daily = np.where(is_reported, np.nan_to_num(counts), np.nan)
    by_label = dict(zip(breakdown.labels, daily, strict=True))
    if breakdown.name == CLASSIFICATION:
        # But a class that is always blank is not given. Suspected cases' deaths often are not.
        for label, matrix in zip(breakdown.labels, breakdown.counts, strict=True):
            if np.isnan(matrix).all():
                del by_label[label]
    return by_label
