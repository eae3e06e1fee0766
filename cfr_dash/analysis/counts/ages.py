"""Cases and deaths by age, from a table's strata or a line list. Unstated ages are left out."""

import numpy as np

from cfr_dash.analysis.counts.groups import daily, everybody
from cfr_dash.analysis.work.memo import memoized
from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.dataset import Breakdown, Dataset, Grouping
from cfr_dash.data.reading.text import NOT_STATED
from cfr_dash.estimators import Delay
from cfr_dash.estimators.age_mix import RelativeRisks, relative_risks
from cfr_dash.estimators.delays.learning import LONGEST_WAIT

_AGE = "age"
_FEWEST_DEATHS = 10
"""Fewer say next to nothing of how the risk differs by age."""
_TIMELY_SHARE = 0.9
"""The delay is cut here. Its tail is little known, and in a trough brings in the last wave."""
_LEAST_SHARE_STATED = 0.5
"""The cases of unstated age are taken to be like the others, which must be most."""


def has_ages(dataset: Dataset) -> bool:
    """Whether both the cases and the deaths are known by age."""
    return len(age_labels(dataset)) > 1


def has_ages_by_place(dataset: Dataset) -> bool:
    """A line list's ages are never crossed with its places, which could identify people."""
    return has_ages(dataset) and _grouping(dataset) is None


def age_labels(dataset: Dataset) -> list[str]:
    grouping = _grouping(dataset)
    if grouping is not None:
        return [label for label in grouping.labels if label != NOT_STATED]
    cases, deaths = _breakdown(dataset, "cases"), _breakdown(dataset, "deaths")
    if cases is None or deaths is None or set(deaths.labels) - {*cases.labels, NOT_STATED}:
        return []
    return [label for label in cases.labels if label != NOT_STATED]


def cases_by_age(dataset: Dataset, rows: Integers) -> Floats:
    """Ages by places by days. All are 0 for a place whose ages are unknown."""
    return _by_age(dataset, "cases", rows)


def are_mostly_stated(by_age: Floats, cases: Floats, days: slice = slice(None)) -> Mask:
    """For one place or for each: whether its counts by age hold most of these days' cases."""
    stated = by_age[..., days].sum(axis=(0, -1))
    return stated > _LEAST_SHARE_STATED * np.nansum(cases[..., days], axis=-1)


def shares(dataset: Dataset, by_age: Floats) -> dict[str, float]:
    """Of one place's cases, by age band."""
    cases = by_age.sum(axis=1)
    return dict(zip(age_labels(dataset), (cases / cases.sum()).tolist(), strict=True))


def risks_among(dataset: Dataset, delay: Delay, cohorts: slice) -> RelativeRisks | None:
    """Among some days' cases in all places together, since a small one cannot show its own."""
    # Earlier deaths are mostly those of earlier cases, unless there are none.
    first = cohorts.start + round(delay.mean) if cohorts.start else 0
    days = slice(first, cohorts.stop + LONGEST_WAIT)
    cases, deaths = _pooled(dataset)
    if deaths[:, days].sum() < _FEWEST_DEATHS:
        return None
    timely = Delay("table", tuple(delay.pmf[: delay.quantile(_TIMELY_SHARE) + 1].tolist()))
    return relative_risks(timely.convolve(cases)[:, days], deaths[:, days])


@memoized(4)
def _pooled(dataset: Dataset) -> tuple[Floats, Floats]:
    if _grouping(dataset) is None:
        rows = np.flatnonzero([not place.aggregate for place in dataset.places])
    else:
        rows = np.array([everybody(dataset)])
    return _by_age(dataset, "cases", rows).sum(axis=1), _by_age(dataset, "deaths", rows).sum(axis=1)


def _by_age(dataset: Dataset, series: str, rows: Integers) -> Floats:
    labels = age_labels(dataset)
    counts = np.zeros((len(labels), rows.size, dataset.days))
    grouping = _grouping(dataset)
    if grouping is not None:
        by_label = daily(getattr(grouping, series), len(grouping.labels), dataset.days)
        stated = by_label[[grouping.labels.index(label) for label in labels]]
        counts[:, rows == everybody(dataset)] = stated[:, None]
        return counts
    breakdown = _breakdown(dataset, series)
    for age, label in enumerate(labels):
        if breakdown and label in breakdown.labels:
            # A correction belongs to other days, so it must not count against this day's shares.
            counts[age] = np.fmax(breakdown.counts[breakdown.labels.index(label)][rows], 0)
    return counts


def _grouping(dataset: Dataset) -> Grouping | None:
    return next((grouping for grouping in dataset.groupings if grouping.name == _AGE), None)


def _breakdown(dataset: Dataset, series: str) -> Breakdown | None:
    for breakdown in dataset.breakdowns:
        if (breakdown.name, breakdown.series) == (_AGE, series):
            return breakdown
    return None
