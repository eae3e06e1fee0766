"""One place's counts, as known on a date and repaired."""

from functools import cached_property

import numpy as np

from cfr_dash.analysis.choices.selection import Selection
from cfr_dash.analysis.counts.groups import ALL_GROUPS
from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.repair.daily import daily_counts


class PlaceCounts:
    """Arrays cover all days of `dataset`, which ends at the as-of date."""

    def __init__(self, dataset: Dataset, selection: Selection) -> None:
        self.selection, self.dataset = selection, dataset.as_of(selection.as_of)
        self.row = dataset.row_of(selection.location) if selection.location else _default(dataset)
        self.place = dataset.places[self.row]
        self.daily = daily_counts(self.dataset, self.row, as_reported=selection.as_reported)
        self.cases, self.deaths = self.daily.cases.counts, self.daily.deaths.counts
        self.reported = np.isfinite(self.cases + self.deaths)

    @cached_property
    def deaths_by_delay(self) -> Floats:
        return self.dataset.deaths_by_delay(self.row)


def _default(dataset: Dataset) -> int:
    """A line list's total, or the place with the most recent deaths that also reports cases."""
    if dataset.places[-1].name == ALL_GROUPS:
        return len(dataset.places) - 1
    recent = slice(max(dataset.day_of(dataset.last_count) - 60, 0), None)
    cases, deaths = (np.nansum(m[:, recent], axis=1) for m in (dataset.cases, dataset.deaths))
    single = np.array([not place.aggregate for place in dataset.places])
    return int(np.lexsort((deaths, cases > deaths, single))[-1])
