"""A sum of running totals, one of whose places first reports late, with all that it had by then."""

from dataclasses import replace

import numpy as np

from cfr_dash.analysis.counts.wholes import names_for_sum
from cfr_dash.analysis.work.memo import memoized
from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import Dataset, Place
from cfr_dash.data.repair.daily import DailyCounts, Kind, Repair, Series, daily_counts


def repaired(dataset: Dataset, row: int, as_reported: bool) -> DailyCounts:
    """Any place's daily counts. A file's own total may have held its late places all along."""
    if dataset.places[row].on_request and dataset.from_totals.cases and not as_reported:
        return _sum_with_late_totals_shared(dataset, row)
    return daily_counts(dataset, row, as_reported=as_reported)


@memoized(16)
def _sum_with_late_totals_shared(dataset: Dataset, row: int) -> DailyCounts:
    """Those people did not fall ill that week. They go to the sum's earlier days, in proportion."""
    joiners = _late_joiners(dataset, row)
    if not joiners:
        return daily_counts(dataset, row)
    cases, case_repairs = _shared(
        dataset.cases[row], [(dataset.cases[at], own.cases) for at, own in joiners.items()]
    )
    deaths, death_repairs = _shared(
        dataset.deaths[row], [(dataset.deaths[at], own.deaths) for at, own in joiners.items()]
    )
    alone = replace(
        dataset,
        places=(dataset.places[row],),
        cases=cases[None],
        deaths=deaths[None],
        listed=dataset.listed[[row]],
    )
    daily = daily_counts(alone, 0)
    return DailyCounts(
        replace(daily.cases, repairs=(*daily.cases.repairs, *case_repairs)),
        replace(daily.deaths, repairs=(*daily.deaths.repairs, *death_repairs)),
    )


def _late_joiners(dataset: Dataset, row: int) -> dict[int, DailyCounts]:
    """By row: the sum's places that begin after it has, with an opening total."""
    first_reports = np.argmax(np.isfinite(dataset.cases), axis=1)
    joiners = {}
    for at in np.flatnonzero(first_reports > first_reports[row]).tolist():
        if _lies_in(dataset.places[at], dataset.places[row], dataset):
            counts = daily_counts(dataset, at)
            if counts.cases.balance:
                joiners[at] = counts
    return joiners


def _lies_in(place: Place, area: Place, dataset: Dataset) -> bool:
    if place.aggregate or area.name == dataset.whole:
        return not place.aggregate
    depth = len(area.parents)
    if len(place.parents) <= depth or place.parents[:depth] != area.parents:
        return False
    return area.name in names_for_sum(place.parents[depth], area.parents)


def _shared(total: Floats, joiners: list[tuple[Floats, Series]]) -> tuple[Floats, list[Repair]]:
    """Each joiner is given as reported and as repaired."""
    total = total.copy()
    moved: dict[int, float] = {}
    for reported, own in joiners:
        day = int(np.argmax(np.isfinite(reported)))
        earlier = np.fmax(total[:day], 0)
        if own.balance and earlier.any():
            total[:day] += own.balance * earlier / earlier.sum()
            total[day] -= own.balance
            moved[day] = moved.get(day, 0) + own.balance
    if not moved:
        return total, []
    return total, [Repair(Kind.LATE_TOTAL, np.array(sorted(moved)), sum(moved.values()))]
