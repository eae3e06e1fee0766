"""One place's counts, as known on a date and repaired."""

from functools import cached_property

import numpy as np

from cfr_dash.analysis.choices.selection import Selection
from cfr_dash.analysis.counts.groups import ALL_GROUPS
from cfr_dash.analysis.counts.sums import MendedSum, without_lopsided_members
from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.repair.daily import daily_counts
from cfr_dash.estimators import Delay
from cfr_dash.estimators.delays import entry


class PlaceCounts:
    """Arrays cover all days of `dataset`, which ends at the as-of date."""

    def __init__(self, dataset: Dataset, selection: Selection) -> None:
        said = {name: text for name, text in dataset.source.meanings.items() if text}
        chosen = {name: text for name, text in selection.values.items() if text and name in said}
        # A line list's own dates are what they are.
        self.selection = selection.changed(
            **(chosen | said if dataset.is_line_list else said | chosen)
        )
        self.whole = dataset
        self.dataset = dataset.as_of(selection.as_of)
        self.row = dataset.row_of(selection.location) if selection.location else _default(dataset)
        self.place = dataset.places[self.row]
        source, row = self.dataset, self.row
        self.sum: MendedSum | None = None
        if self.place.aggregate and not (selection.as_reported or dataset.is_line_list):
            self.sum = without_lopsided_members(source, row)
            source, row = self.sum.dataset, 0
        self.daily = daily_counts(source, row, as_reported=selection.as_reported)
        self.cases, self.deaths = self.daily.cases.counts, self.daily.deaths.counts
        self.reported = np.isfinite(self.cases + self.deaths)

    def completed(self, to_death: Delay) -> tuple[entry.Completed, entry.Completed]:
        """Cases and deaths, allowing for those not yet entered when the file was made.

        `to_death` is the time for which deaths that are dated by their case keep coming.
        """
        cases = {"onset": entry.SINCE_ONSET, "admission": entry.SINCE_ADMISSION}
        deaths = entry.SINCE_DEATH if self.selection.deaths_by == "death" else None
        if self.selection.deaths_by == "case":
            deaths = entry.one_after_another(to_death, entry.SINCE_DEATH)
        if self.has_dated_deaths:
            # Whoever is not entered yet is missing with their death.
            cases = {}
        age = self.dataset.day_of(self.whole.last_count) - np.arange(self.dataset.days)
        return (
            entry.completed(self.cases, cases.get(self.selection.cases_by or ""), age),
            entry.completed(self.deaths, deaths, age),
        )

    @property
    def has_dated_deaths(self) -> bool:
        """Whether this is a line list that says how long after each case its death came."""
        return self.dataset.is_line_list and self.dataset.source.deaths_by != "case"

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
