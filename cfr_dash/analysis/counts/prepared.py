"""One place's counts, as known on a date and repaired."""

from functools import cached_property

import numpy as np

from cfr_dash.analysis.choices.selection import Selection
from cfr_dash.analysis.counts.groups import everybody
from cfr_dash.analysis.counts.late_joiners import repaired
from cfr_dash.analysis.counts.sums import MendedSum, without_lopsided_members
from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import UNDATED, Dataset, Events, by_delay
from cfr_dash.data.diseases import DISEASES, UNKNOWN, Disease
from cfr_dash.data.repair.daily import daily_counts
from cfr_dash.estimators import Delay
from cfr_dash.estimators.delays import entry

_FEW_CASES = 1000
"""So few cannot show how a rate moves, however long they took."""
_YOUNG_DAYS = 90
"""Before then, there are no two settled months to compare, however many the cases."""
_STRAY_CASES = 100
"""The first few may come long before an epidemic does."""
_YEAR = 365
_FEW_DEATHS = 50
_RECENT_DAYS = 60


class PlaceCounts:
    """Arrays cover all days of `dataset`, which ends at the as-of date."""

    def __init__(self, dataset: Dataset, selection: Selection) -> None:
        self.selection = as_the_data_says(selection, dataset)
        self.whole = dataset
        """With the days after the as-of date."""
        self.dataset = dataset.as_of(selection.as_of)
        self.row = dataset.row_of(selection.location) if selection.location else _default(dataset)
        self.place = dataset.places[self.row]
        self.sum: MendedSum | None = None
        # A district without deaths has had none, while a country may have stopped reporting them.
        is_sum_of_countries = self.place.aggregate and not dataset.is_one_epidemic
        if is_sum_of_countries and not selection.as_reported:
            self.sum = without_lopsided_members(self.dataset, self.row)
            self.daily = daily_counts(self.sum.dataset, 0)
        else:
            self.daily = repaired(self.dataset, self.row, selection.as_reported)
        self.cases = self.daily.cases.counts
        self.deaths = self.daily.deaths.counts
        self.reported = np.isfinite(self.cases + self.deaths)

    def completed(self, to_death: Delay | None) -> tuple[entry.Completed, entry.Completed]:
        """Cases and deaths, allowing for those not yet entered when the file was made.

        `to_death` is the time for which deaths that are dated by their case keep coming.
        """
        return self._completed(self.cases, self.deaths, to_death)

    def shares_entered(self, to_death: Delay | None) -> tuple[Floats, Floats]:
        """Of each day's cases and deaths. NaN where too little has been entered to use them."""
        one_a_day = np.ones(self.dataset.days)
        cases, deaths = self._completed(one_a_day, one_a_day, to_death)
        return 1 / cases.counts, 1 / deaths.counts

    def _completed(
        self, cases: Floats, deaths: Floats, to_death: Delay | None
    ) -> tuple[entry.Completed, entry.Completed]:
        entry_of_cases = None
        # In a list with dates of death, whoever is not entered yet is missing with their death.
        if self.selection.cases_by == "onset" and not self.has_dated_deaths:
            entry_of_cases = entry.SINCE_ONSET
        elif self.selection.cases_by == "admission" and not self.has_dated_deaths:
            entry_of_cases = entry.SINCE_ADMISSION
        entry_of_deaths = None
        if to_death:
            entry_of_deaths = entry.one_after_another(to_death, entry.SINCE_DEATH)
        elif self.selection.deaths_by == "death":
            entry_of_deaths = entry.SINCE_DEATH
        age = self.dataset.day_of(self.whole.last_count) - np.arange(self.dataset.days)
        return (
            entry.completed(cases, entry_of_cases, age),
            entry.completed(deaths, entry_of_deaths, age),
        )

    @cached_property
    def is_outbreak(self) -> bool:
        """Whether it is told in people, with one rate: a line list, few counts, or young ones."""
        if self.dataset.is_line_list or np.nansum(self.dataset.cases[self.row]) <= _FEW_CASES:
            return True
        cases_so_far = np.nancumsum(self.cases)
        if np.count_nonzero(cases_so_far > _STRAY_CASES) <= _YOUNG_DAYS:
            return True
        is_in_first_year = np.count_nonzero(cases_so_far > 0) <= _YEAR
        return bool(is_in_first_year and np.nansum(self.dataset.deaths[self.row]) < _FEW_DEATHS)

    def has_all_cases_from(self, day: int) -> bool:
        """Whether no dated case lies before this day."""
        return not np.nansum(self.cases[:day])

    def reported_until(self, stop: int) -> int:
        """The day after the last one before `stop` that has both counts, if there is one."""
        days = np.flatnonzero(self.reported[:stop])
        return int(days[-1]) + 1 if days.size else min(stop, self.dataset.days)

    @property
    def disease(self) -> Disease:
        return DISEASES[self.selection.disease or UNKNOWN]

    @property
    def says_whose_deaths(self) -> bool:
        """Whether each death belongs to the cases of a known day."""
        return self.dataset.is_line_list or self.selection.deaths_by == "case"

    @property
    def has_dated_deaths(self) -> bool:
        return self.dataset.has_dated_deaths

    @cached_property
    def deaths_by_delay(self) -> Floats:
        return self.dataset.deaths_by_delay(self.row)

    @cached_property
    def recoveries_by_delay(self) -> Floats:
        return by_delay(self.dataset.cohort_recoveries, self.row, self.dataset.days)

    def recoveries(self, cohorts: slice = slice(None)) -> Floats:
        """Of some days' cases, by the day of recovery. Those without one stand on the last."""
        days = self.dataset.days
        events = Events.of(self.dataset.cohort_recoveries)
        among = (events.place == self.row) & np.isin(events.day, np.arange(days)[cohorts])
        day_of_recovery = np.where(events.delay == UNDATED, days - 1, events.day + events.delay)
        return np.bincount(day_of_recovery[among], events.people[among], days).astype(float)


def as_the_data_says(selection: Selection, dataset: Dataset) -> Selection:
    """What the user leaves open. Of a line list's dates, its own columns have the last word."""
    changes = {}
    for name, in_the_data in dataset.source.meanings.items():
        is_fixed = dataset.is_line_list and name in ("cases_by", "deaths_by")
        if in_the_data and (is_fixed or not selection.values[name]):
            changes[name] = in_the_data
    return selection.changed(**changes)


def _default(dataset: Dataset) -> int:
    """The whole, or else the place with the most recent deaths that also reports cases."""
    if dataset.is_line_list:
        return everybody(dataset)
    for row, place in enumerate(dataset.places):
        if place.name == dataset.whole:
            return row
    first_recent_day = max(dataset.day_of(dataset.last_count) - _RECENT_DAYS, 0)
    cases = np.nansum(dataset.cases[:, first_recent_day:], axis=1)
    deaths = np.nansum(dataset.deaths[:, first_recent_day:], axis=1)
    is_single = np.array([not place.aggregate for place in dataset.places])
    # The last key weighs most.
    return int(np.lexsort((deaths, cases > deaths, is_single))[-1])
