"""The repaired counts of all single places, as the robust models take them."""

from dataclasses import dataclass

import numpy as np

from cfr_dash.analysis.counts.late_joiners import repaired
from cfr_dash.analysis.work.memo import memoized
from cfr_dash.analysis.work.priority import give_way
from cfr_dash.arrays import Floats, Integers
from cfr_dash.data.dataset import Dataset
from cfr_dash.estimators.series import delayed, trailing_sum, zero_before_first_report


@dataclass(frozen=True)
class AllPlaces:
    rows: Integers
    """Each place's row in the data set. Aggregates are left out, or they would count twice."""
    population: Floats
    cases: Floats
    deaths: Floats
    earlier_cases: Floats
    earlier_deaths: Floats
    """These two are what each first running total held from before the series."""

    def among(self, rows: Integers) -> "AllPlaces":
        """Only the places in these rows of the data set, which are in rising order."""
        if np.array_equal(rows, self.rows):
            return self
        positions = np.searchsorted(self.rows, rows)
        return AllPlaces(**{name: array[positions] for name, array in vars(self).items()})

    def windows(self, days: slice, lag: int, window: int) -> tuple[Floats, Floats]:
        """Dates by places: cases in the window `lag` days before, and deaths in the window."""
        first = max(days.start - lag - window, 0)
        needed, wanted = slice(first, days.stop), slice(days.start - first, None)
        cases = trailing_sum(delayed(self.cases[:, needed], lag), window)[:, wanted]
        deaths = trailing_sum(self.deaths[:, needed], window)[:, wanted]
        # A place that has stopped reporting cases gets no rate, though its older cases exist.
        return np.where(np.isnan(self.cases[:, days]), np.nan, cases).T, deaths.T


@memoized(24_000_000, size=lambda places: 2 * places.cases.nbytes + 10_000)
def all_places(dataset: Dataset, as_reported: bool, step: int) -> AllPlaces:
    """With a `step` above 1, an even selection of them."""
    rows = np.flatnonzero([not place.aggregate for place in dataset.places])[::step]
    return repaired_places(dataset, rows, as_reported)


def repaired_places(dataset: Dataset, rows: Integers, as_reported: bool) -> AllPlaces:
    cases, deaths = np.empty((2, rows.size, dataset.days))
    earlier_cases, earlier_deaths = np.empty((2, rows.size))
    for index, row in enumerate(rows.tolist()):
        give_way()
        counts = repaired(dataset, row, as_reported)
        cases[index], deaths[index] = counts.cases.counts, counts.deaths.counts
        earlier_cases[index], earlier_deaths[index] = counts.cases.balance, counts.deaths.balance
    return AllPlaces(
        rows=rows,
        population=np.array([dataset.places[row].population for row in rows], dtype=float),
        cases=zero_before_first_report(cases),
        deaths=zero_before_first_report(deaths),
        earlier_cases=earlier_cases,
        earlier_deaths=earlier_deaths,
    )
