"""Records of line lists reduced to counts: daily totals, and deaths by cohort and delay."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from cfr_dash.arrays import Floats, Integers
from cfr_dash.data.dataset import Dataset, Place, Source
from cfr_dash.data.reading.assembly.counts import date_axis
from cfr_dash.data.reading.assembly.places import pool_places
from cfr_dash.data.reading.findings import Findings, counted
from cfr_dash.data.reading.people.records import Records
from cfr_dash.data.reading.people.repeats import without_repeats
from cfr_dash.data.reading.table import distinct_rows
from cfr_dash.data.reading.values.outcomes import Outcome

GOLDEN_RATIO = (5**0.5 - 1) / 2
_MOST_UNDATED = 0.99
_TOO_MANY_FOR_ALL_TO_DIE = 10


def assemble_cohorts(parts: Sequence[Records], source: Source, findings: Findings) -> Dataset:
    if len(parts) > 1:
        findings.note(f"The {len(parts)} line lists were joined.")
    parts = without_repeats(parts, findings)
    located = (part.traits["location"] for part in parts)
    named = [([Place(name) for name in one.texts], one.codes.astype(np.int64)) for one in located]
    places, groups = pool_places(named, findings)
    group = np.concatenate(groups)
    confirmed, end, fate, people = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("start", "end", "fate", "people")
    )
    dead = fate == Outcome.DIED
    first, days = date_axis([confirmed, np.maximum(confirmed, end * dead)], len(places))
    rows = np.column_stack([group, confirmed - first, (end - confirmed).clip(min=0), people])
    deaths, undated = rows[dead & (end > 0)], rows[dead & (end == 0)]
    if undated[:, 3].sum() > _MOST_UNDATED * people[dead].sum():
        deaths, source = rows[dead] * np.array([1, 1, 0, 1]), replace(source, deaths_by="case")
        findings.note(
            "The deaths have few dates or none, so each is counted on the date of its case. "
            "The latest cases may yet die."
        )
    elif undated.size:
        deaths = np.vstack([deaths, _given_delays(undated, deaths, days)])
        findings.note(
            f"Died, with no date of death: {counted(undated[:, 3].sum(), 'case')}, counted as "
            "deaths and shared out over the delays of the dated deaths."
        )
    if dead.all() and people.sum() >= _TOO_MANY_FOR_ALL_TO_DIE:
        findings.doubt(
            "Everybody in this list has died. If it lists only the dead, it has no rate."
        )
    deaths = _merged(deaths)

    def daily(place: Integers, day: Integers, count: Integers) -> Floats:
        totals = np.bincount(place * days + day, count, len(places) * days)
        return totals.reshape(len(places), days).astype(np.float64)

    return Dataset(
        source=source,
        places=tuple(places),
        start=date.fromordinal(first),
        cases=daily(group, confirmed - first, people),
        deaths=daily(deaths[:, 0], deaths[:, 1] + deaths[:, 2], deaths[:, 3]),
        listed=np.ones((len(places), days), bool),
        cohort_deaths=deaths,
    )


def _merged(rows: Integers) -> Integers:
    """Rows of (place, day, delay, people), sorted, and added up where they repeat."""
    first, which = distinct_rows(*rows[:, :3].T)
    people = np.bincount(which, rows[:, 3], first.size).astype(np.int64)
    return np.column_stack([rows[first, :3], people])


def _given_delays(undated: Integers, dated: Integers, days: int) -> Integers:
    """Share each cohort's undated deaths over the delays that fit before the last day."""
    hazard = _reverse_hazard(dated, days)
    shared = []
    for index, (place, day, _, people) in enumerate(
        _merged(undated * np.array([1, 1, 0, 1])).tolist()
    ):
        within_reach = hazard[: days - day]
        distribution = np.append(np.cumprod(1 - within_reach[:0:-1])[::-1], 1.0)
        # Offsets that fill (0, 1) evenly keep single deaths from all landing on the median.
        offset = (0.5 + index * GOLDEN_RATIO) % 1
        deaths = np.diff(np.floor(people * distribution + offset), prepend=0)
        shared += [(place, day, delay, deaths[delay]) for delay in np.flatnonzero(deaths)]
    return np.array(shared, np.int64)


def _reverse_hazard(dated: Integers, days: int) -> Floats:
    """The chance of a delay of k days, given at most k, among cohorts old enough to show it.

    The plain shares would favour short delays, which are all that recent cohorts have shown.
    """
    _, day, delay, deaths = dated.T
    size = delay.max() + 1
    exactly = np.bincount(delay, deaths, size)
    too_recent = np.bincount(days - day, deaths, size)[:size]
    return exactly / np.maximum(np.cumsum(exactly - too_recent), 1)
