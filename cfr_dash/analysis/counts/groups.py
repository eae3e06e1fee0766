"""A line list's further places: the total of its groups, their parents, and each class of case."""

from dataclasses import replace

import numpy as np

from cfr_dash.analysis.counts.wholes import missing_sums, with_sums
from cfr_dash.analysis.work.memo import memoized
from cfr_dash.arrays import Floats, Integers
from cfr_dash.data.dataset import Dataset, Events, Grouping, Place, no_rows
from cfr_dash.data.reading.assembly.cohorts import added_up
from cfr_dash.estimators.series import divide

ALL_GROUPS = "All groups"
_IN_NO_SUM = -1


def with_total(dataset: Dataset) -> Dataset:
    """With the sums of places that share no person: a list's groups, or a table's districts."""
    if dataset.whole:
        return with_sums(dataset, dataset.source)
    if not dataset.is_line_list or any(place.aggregate for place in dataset.places):
        return dataset
    return _totalled(dataset, dataset.source)


def everybody(dataset: Dataset) -> int:
    """The row of a line list that holds all its people, if it has been given its total."""
    names = [place.name for place in dataset.places]
    return names.index(ALL_GROUPS) if ALL_GROUPS in names else 0


def by_place(dataset: Dataset) -> Grouping:
    """A line list's own places, as a grouping like the others."""
    names = tuple(place.name for place in dataset.places if not place.aggregate)
    places, days = np.nonzero(dataset.cases[: len(names)])
    people = dataset.cases[places, days].astype(np.int64)
    cases = np.column_stack(Events(places, days, np.zeros_like(days), people))

    def of_single_places(rows: Integers) -> Integers:
        return rows[Events.of(rows).place < len(names)]

    deaths = no_rows() if dataset.cohort_deaths is None else dataset.cohort_deaths
    recoveries = dataset.cohort_recoveries
    return Grouping("place", names, cases, of_single_places(deaths), of_single_places(recoveries))


def daily(rows: Integers, labels: int, days: int) -> Floats:
    """Labels by days, with each event on the day that it happened."""
    events = Events.of(rows)
    cells = events.place * days + events.day + events.delay
    return np.bincount(cells, events.people, labels * days).reshape(labels, days).astype(float)


@memoized(3)
def _totalled(dataset: Dataset, _source: object) -> Dataset:
    """The source is part of the key, since a version leaves out when and how a file was read."""
    names = {place.name for place in dataset.places}
    if len(names) > 1 and ALL_GROUPS not in names:
        dataset = _with_sums_of_places(dataset)
    for classes in dataset.groupings:
        if classes.name == "classification" and len(classes.labels) > 1:
            places = [Place(f"Classed as {label}", aggregate=True) for label in classes.labels]
            dataset = _with_places(dataset, places, classes)
    return dataset


def _with_sums_of_places(dataset: Dataset) -> Dataset:
    """With the total, and then each parent. One that holds everybody is the total's other name."""
    *parents, (_, all_rows) = missing_sums(dataset.places, ALL_GROUPS).items()
    other_names = tuple(place.name for place, rows in parents if rows == all_rows)
    sums = {Place(ALL_GROUPS, aggregate=True, aliases=other_names): all_rows}
    sums.update((place, rows) for place, rows in parents if rows != all_rows)

    # A place lies in at most one sum of each depth, so each depth takes one pass over the events.
    sum_by_depth: dict[int, Integers] = {}
    for position, (place, rows) in enumerate(sums.items()):
        depth = 0 if place.name == ALL_GROUPS else len(place.parents) + 1
        sum_by_depth.setdefault(depth, np.full(len(all_rows), _IN_NO_SUM))[rows] = position

    def summed(rows: Integers) -> Integers:
        events = Events.of(rows)
        parts = []
        for sum_of_place in sum_by_depth.values():
            in_sums = np.column_stack(events._replace(place=sum_of_place[events.place]))
            parts.append(in_sums[Events.of(in_sums).place != _IN_NO_SUM])
        return added_up(Events.of(np.vstack(parts)))

    own = by_place(dataset)
    labels = tuple(place.name for place in sums)
    events = Grouping("", labels, summed(own.cases), summed(own.deaths), summed(own.recoveries))
    return _with_places(dataset, list(sums), events)


def _moved_down(rows: Integers, places: int) -> Integers:
    events = Events.of(rows)
    return np.column_stack(events._replace(place=events.place + places))


def _with_places(dataset: Dataset, places: list[Place], added: Grouping) -> Dataset:
    """They hold people whom the data set has already, so they are sums, and never pooled."""
    shape = len(added.labels), dataset.days
    earlier = len(dataset.places)
    true_rate = dataset.true_rate
    if true_rate is not None:
        pooled = divide((true_rate * dataset.cases).sum(axis=0), dataset.cases.sum(axis=0))
        pooled = np.where(pooled >= 0, pooled, true_rate.mean(axis=0))
        true_rate = np.vstack([true_rate, np.broadcast_to(pooled, shape)])
    deaths = no_rows() if dataset.cohort_deaths is None else dataset.cohort_deaths
    return replace(
        dataset,
        places=(*dataset.places, *places),
        cases=np.vstack([dataset.cases, daily(added.cases, *shape)]),
        deaths=np.vstack([dataset.deaths, daily(added.deaths, *shape)]),
        listed=np.vstack([dataset.listed, np.ones(shape, bool)]),
        true_rate=true_rate,
        cohort_deaths=np.vstack([deaths, _moved_down(added.deaths, earlier)]),
        cohort_recoveries=np.vstack(
            [dataset.cohort_recoveries, _moved_down(added.recoveries, earlier)]
        ),
    )
