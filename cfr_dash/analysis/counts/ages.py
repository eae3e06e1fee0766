"""Cases and deaths by age and day, from a table's strata or from a line list."""

from dataclasses import dataclass

import numpy as np

from cfr_dash.analysis.counts.groups import daily, everybody
from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.dataset import Breakdown, Dataset, Grouping
from cfr_dash.data.reading.people.privacy import SMALLEST_GROUP
from cfr_dash.data.reading.text import NOT_STATED
from cfr_dash.estimators import Delay
from cfr_dash.estimators.age_mix import RelativeRisks, relative_risks
from cfr_dash.estimators.delays.learning import LONGEST_WAIT
from cfr_dash.estimators.series import WEEK, divide, next_report, trailing_sum

_AGE = "age"
_FEWEST_DEATHS = 10
"""Fewer say next to nothing of how the risk differs by age."""
_LEAST_SHARE_STATED = 0.8
"""Those of unstated age are taken to be like the others, which is safe only if they are few."""
_MOST_MISFIT = 0.1
"""Of a report. If its ages correct or exceed more than this, they are not of its own people."""
_MONTH = 4 * WEEK


@dataclass(frozen=True)
class ByAge:
    """Each report is spread over the days since the table's last one."""

    stated: Floats
    """Ages by places by days."""
    everybody: Floats
    """Places by days, with those whose age is not stated."""

    def share_stated(self, days: slice = slice(None)) -> Floats:
        """For each place. NaN if it has nobody on these days."""
        stated = self.stated[..., days].sum(axis=(0, -1))
        return divide(stated, self.everybody[:, days].sum(axis=-1))

    def are_known(self, days: slice = slice(None)) -> Mask:
        return self.share_stated(days) >= _LEAST_SHARE_STATED

    @property
    def unknown_days(self) -> Mask:
        """Places by days: whether too many of the last month's people lack an age."""
        stated = trailing_sum(self.stated.sum(axis=0), _MONTH)
        return stated < _LEAST_SHARE_STATED * trailing_sum(self.everybody, _MONTH)

    def without(self, days: Integers) -> "ByAge":
        is_kept = ~np.isin(np.arange(self.everybody.shape[1]), days)
        return ByAge(self.stated * is_kept, self.everybody * is_kept)

    def totals(self, days: slice = slice(None)) -> Floats:
        """For each age, in all these places."""
        return self.stated[..., days].sum(axis=(1, 2))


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


def cases_by_age(dataset: Dataset, rows: Integers | int) -> ByAge:
    return _by_age(dataset, "cases", np.atleast_1d(rows), slice(0, dataset.days))


def shares_to_show(dataset: Dataset, cases: Floats) -> dict[str, float]:
    """Of some cases, by age band. Empty if a band is so small that it could point to a person."""
    if ((cases > 0) & (cases.round() < SMALLEST_GROUP)).any():
        return {}
    return dict(zip(age_labels(dataset), (cases / cases.sum()).tolist(), strict=True))


def risks_among(dataset: Dataset, delay: Delay, cohorts: slice) -> RelativeRisks | None:
    """Among some days' cases, in all places whose ages are known. A small one cannot show its own.

    Deaths are set against the cases of a median delay earlier. The delay's tail is little known,
    and in a trough it would bring in the last wave.
    """
    lag = min(delay.quantile(0.5), dataset.days - 1)
    stop = min(cohorts.stop + LONGEST_WAIT, dataset.days)
    first = min(cohorts.start + lag, stop - 1)
    if _grouping(dataset) is None:
        rows = np.flatnonzero([not place.aggregate for place in dataset.places])
    else:
        rows = np.array([everybody(dataset)])
    cases = _by_age(dataset, "cases", rows, slice(first - lag, stop - lag))
    deaths = _by_age(dataset, "deaths", rows, slice(first, stop))
    is_used = cases.are_known() & (deaths.are_known() | ~deaths.everybody.any(axis=1))
    if deaths.stated[:, is_used].sum() < _FEWEST_DEATHS:
        return None
    return relative_risks(cases.stated[:, is_used], deaths.stated[:, is_used])


def _by_age(dataset: Dataset, series: str, rows: Integers, days: slice) -> ByAge:
    labels = age_labels(dataset)
    totals = getattr(dataset, series)
    stated = np.zeros((len(labels), rows.size, days.stop - days.start))
    grouping = _grouping(dataset)
    if grouping is not None:
        by_label = daily(getattr(grouping, series), len(grouping.labels), dataset.days)
        own = by_label[[grouping.labels.index(label) for label in labels], days]
        stated[:, rows == everybody(dataset)] = own[:, None]
        return ByAge(stated, totals[rows, days])

    report, days_covered = _covering_reports(totals)
    cells = np.ix_(rows, report[days])
    breakdown = _breakdown(dataset, series)
    for age, label in enumerate(labels):
        if breakdown and label in breakdown.labels:
            stated[age] = np.nan_to_num(breakdown.counts[breakdown.labels.index(label)][cells])
    total = np.fmax(totals[cells], 0)
    # A correction of ages, or ages that catch up on earlier reports, belongs to other days.
    corrected = -stated.clip(max=0).sum(axis=0)
    excess = stated.sum(axis=0) - total
    is_own = np.maximum(corrected, excess) <= _MOST_MISFIT * total
    weight = is_own / days_covered[days]
    return ByAge(stated.clip(min=0) * weight, total * weight)


def _covering_reports(totals: Floats) -> tuple[Integers, Floats]:
    """For each day: that of the table's next report, and the number of days which that covers."""
    is_report = np.isfinite(totals).sum(axis=0) > 0
    # Blank days at the end are no part of the report before them.
    is_report[-1] = True
    report = next_report(is_report)
    return report, np.bincount(report)[report].astype(float)


def _grouping(dataset: Dataset) -> Grouping | None:
    return next((grouping for grouping in dataset.groupings if grouping.name == _AGE), None)


def _breakdown(dataset: Dataset, series: str) -> Breakdown | None:
    for breakdown in dataset.breakdowns:
        if (breakdown.name, breakdown.series) == (_AGE, series):
            return breakdown
    return None
