"""Records of line lists reduced to counts: daily totals, and deaths by cohort and delay."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.dataset import UNDATED, Dataset, Events, Grouping, Source
from cfr_dash.data.reading.assembly.axis import date_axis
from cfr_dash.data.reading.assembly.places import pool_places
from cfr_dash.data.reading.findings import Findings
from cfr_dash.data.reading.options import ReadOptions
from cfr_dash.data.reading.people.codes import ListCode
from cfr_dash.data.reading.people.dating import NO_DATE
from cfr_dash.data.reading.people.duplicates import without_duplicates
from cfr_dash.data.reading.people.groups import Groups
from cfr_dash.data.reading.people.locations import Locations
from cfr_dash.data.reading.people.records import Records
from cfr_dash.data.reading.table import distinct_rows
from cfr_dash.data.reading.values.outcomes import Outcome

_GOLDEN_RATIO = (5**0.5 - 1) / 2
_FEWEST_DATED_DEATHS = 10
_LEAST_DATED_SHARE = 0.01
"""Shared out over the delays of fewer deaths, the undated ones would make those look certain."""
_TOO_MANY_FOR_ALL_TO_DIE = 10
"""If so many have all died, the list is likely to be one of deaths only."""


@dataclass(frozen=True)
class _Cases:
    """The records of all the lists. Each array has an entry for each record."""

    day: Integers
    delay: Integers
    """The days until death or recovery, or `UNDATED`."""
    people: Integers
    died: Mask
    recovered: Mask
    """Or died of another cause."""
    day_count: int

    def cases_by(self, group: Integers) -> Integers:
        return self._counted(group, self.people > 0, np.zeros_like(self.delay))

    def recoveries_by(self, group: Integers) -> Integers:
        return self._counted(group, self.recovered, self.delay)

    def deaths_by(self, group: Integers) -> Integers:
        """Those without a date are shared out over the delays of the others."""
        rows = self._counted(group, self.died, self.delay)
        is_undated = Events.of(rows).delay == UNDATED
        if not is_undated.any():
            return rows
        dated = rows[~is_undated]
        imputed = _with_imputed_delays(rows[is_undated], dated, self.day_count)
        return added_up(Events.of(np.vstack([dated, imputed])))

    def _counted(self, group: Integers, rows: Mask, delay: Integers) -> Integers:
        return added_up(Events(group[rows], self.day[rows], delay[rows], self.people[rows]))


def assemble_cohorts(
    lists: Sequence[Records], source: Source, options: ReadOptions, findings: Findings
) -> Dataset:
    """Joins the lists, and keeps only counts of their people."""
    if len(lists) > 1:
        findings.note(ListCode.JOINED, lists=len(lists))
    lists = without_duplicates(lists, findings)
    groups = Groups(lists, options, findings)
    start = np.concatenate([records.start for records in lists])
    end = np.concatenate([records.end for records in lists])
    entered = np.concatenate([records.entered for records in lists])
    outcome = np.concatenate([records.outcome for records in lists])
    people = np.concatenate([records.people for records in lists])
    latest = np.maximum.reduce([start, end, entered])
    locations = Locations(lists, groups, options, findings)
    found = locations.places(days=int(latest.max() - start.min()) + 1)
    places, positions = pool_places(found, findings)
    place = np.concatenate(positions)
    first, day_count = date_axis([start, latest], len(places))

    died = outcome == Outcome.DIED
    delay = np.where(end > NO_DATE, end - start, UNDATED)
    if _too_few_deaths_are_dated(people[died], delay[died] == UNDATED, findings):
        delay[died] = 0
        source = replace(source, deaths_by="case")
    if died.all() and people.sum() >= _TOO_MANY_FOR_ALL_TO_DIE:
        findings.doubt(ListCode.EVERYBODY_DIED)
    cases = _Cases(
        day=start - first,
        delay=delay,
        people=people,
        died=died,
        recovered=(outcome >= Outcome.RECOVERED) & ~died,
        day_count=day_count,
    )

    groupings = tuple(
        Grouping(
            name=division.name,
            labels=division.labels,
            cases=cases.cases_by(division.group),
            deaths=cases.deaths_by(division.group),
            recoveries=cases.recoveries_by(division.group),
        )
        for division in groups.divisions()
    )
    groups.report_small_groups()

    cohort_deaths = cases.deaths_by(place)
    deaths = Events.of(cohort_deaths)
    has_entry = entered > NO_DATE
    entries = Events(
        place=np.zeros_like(end[has_entry]),
        day=end[has_entry] - first,
        delay=entered[has_entry] - end[has_entry],
        people=people[has_entry],
    )
    shape = (len(places), day_count)
    return Dataset(
        source=source,
        places=tuple(places),
        start=date.fromordinal(first),
        cases=_daily_totals(place, cases.day, people, shape),
        deaths=_daily_totals(deaths.place, deaths.day + deaths.delay, deaths.people, shape),
        listed=np.ones(shape, bool),
        cohort_deaths=cohort_deaths,
        cohort_recoveries=cases.recoveries_by(place),
        death_entries=added_up(entries),
        groupings=groupings,
    )


def _too_few_deaths_are_dated(deaths: Integers, is_undated: Mask, findings: Findings) -> bool:
    """Whether all deaths must stand on their cases' dates. It notes what becomes of the undated."""
    dated = deaths[~is_undated].sum()
    undated = deaths[is_undated].sum()
    if dated < min(undated, _FEWEST_DATED_DEATHS) or dated < _LEAST_DATED_SHARE * deaths.sum():
        findings.note(ListCode.DEATHS_ON_CASE_DATES, kind="most" if dated else "all")
        return True
    if is_undated.any():
        findings.note(ListCode.DEATHS_SHARED_OUT, cases=undated)
    return False


def _daily_totals(
    place: Integers, day: Integers, people: Integers, shape: tuple[int, int]
) -> Floats:
    place_count, day_count = shape
    totals = np.bincount(place * day_count + day, people, place_count * day_count)
    return totals.reshape(shape).astype(np.float64)


def added_up(events: Events) -> Integers:
    """Rows of (place, day, delay, people), sorted, and added up where they repeat."""
    # `distinct_rows` takes no negative numbers.
    first, which = distinct_rows(events.place, events.day, events.delay - UNDATED)
    people = np.bincount(which, events.people, first.size).astype(np.int64)
    return np.column_stack([events.place[first], events.day[first], events.delay[first], people])


def _with_imputed_delays(undated: Integers, dated: Integers, day_count: int) -> Integers:
    """Shares each cohort's undated deaths over the delays that fit before the last day."""
    hazard = _reverse_hazard(Events.of(dated), day_count)
    imputed = []
    for index, (place, day, _, people) in enumerate(undated.tolist()):
        possible = hazard[: day_count - day]
        # The chance of a delay of at most k days is the product of 1 - hazard over all longer ones.
        from_longest = (1 - possible[1:])[::-1]
        distribution = np.append(np.cumprod(from_longest)[::-1], 1.0)
        # Offsets that fill (0, 1) evenly keep single deaths from all landing on the median.
        offset = (0.5 + index * _GOLDEN_RATIO) % 1
        deaths = np.diff(np.floor(people * distribution + offset), prepend=0)
        imputed += [(place, day, delay, deaths[delay]) for delay in np.flatnonzero(deaths)]
    return np.array(imputed, np.int64)


def _reverse_hazard(deaths: Events, day_count: int) -> Floats:
    """The chance of a delay of k days, given at most k, among cohorts old enough to show it.

    The plain shares would favour short delays, which are all that recent cohorts have shown.
    """
    size = deaths.delay.max() + 1
    exactly = np.bincount(deaths.delay, deaths.people, size)
    too_recent = np.bincount(day_count - deaths.day, deaths.people, size)[:size]
    at_most = np.cumsum(exactly - too_recent)
    return exactly / np.maximum(at_most, 1)
