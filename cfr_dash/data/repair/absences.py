"""What it means that a place has no row in a weekly or monthly table: zero, or no report."""

from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.repair.batches import IMPLAUSIBLY_MISSED
from cfr_dash.data.repair.schedule import Schedule, shared_schedule

_REGULAR_SHARE = 0.75
"""A regular reporter has a row in this share of the periods. Late returns cost it the rest."""
_FEWEST_ROWS = 4
"""Fewer show no habit."""
_STEADY_PERIODS = 8
"""A place with cases in so many periods in a row is seldom without any."""
_PERIODS_FORESEEN = 3
"""A place's last so many reports tell what is due in as many periods, and no further."""
_FADING = 0.5
"""Cases that fall to this share within a few periods may soon end."""


class Absences(NamedTuple):
    """The report days on which a place has no row."""

    days: Integers
    unreported: Integers
    """Those of them that do not stand for a zero."""


NO_ABSENCES = Absences(np.empty(0, np.int64), np.empty(0, np.int64))


class _Table:
    """What holds for a table as a whole. It is asked for once for each of thousands of places."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.listed = schedule.listed[:, schedule.has_rows]

    @cached_property
    def is_mostly_filled(self) -> bool:
        """Whether places usually have a row in the periods from their first to their last."""
        listed = self.listed[self.listed.any(axis=1)]
        periods = listed.shape[1] - listed.argmax(axis=1) - listed[:, ::-1].argmax(axis=1)
        return bool(listed.sum() >= _REGULAR_SHARE * periods.sum())

    def reports_regularly(self, row: int) -> bool:
        rows = np.flatnonzero(self.listed[row])
        if rows.size < _FEWEST_ROWS:
            return False
        # Among regular reporters one may join late. Elsewhere a late run of rows is one outbreak.
        first = rows[0] if self.is_mostly_filled else 0
        return bool(rows.size >= _REGULAR_SHARE * (rows[-1] - first + 1))


_TABLES: WeakKeyDictionary[Dataset, _Table | None] = WeakKeyDictionary()


def absences_of(dataset: Dataset, row: int) -> Absences:
    if dataset not in _TABLES:
        found = shared_schedule(dataset)
        _TABLES[dataset] = _Table(found) if found else None
    table = _TABLES[dataset]
    if table is None:
        return NO_ABSENCES
    schedule = table.schedule
    is_absent = ~schedule.listed[row]
    if not is_absent.any():
        return NO_ABSENCES

    cases, deaths = dataset.cases[row, schedule.days], dataset.deaths[row, schedule.days]
    lists_zeros = ((cases == 0) & (np.nan_to_num(deaths) == 0)).any()
    if lists_zeros and table.reports_regularly(row):
        is_unreported = is_absent
    else:
        is_unreported = is_absent & schedule.is_lost
        if not is_absent.all() and _broke_off(
            cases[~schedule.is_lost], is_absent[~schedule.is_lost]
        ):
            is_unreported[np.flatnonzero(~is_absent)[-1] + 1 :] = True
    return Absences(schedule.days[is_absent], schedule.days[is_unreported])


def _broke_off(cases: Floats, is_absent: Mask) -> bool:
    """Whether a place had cases in every period, and its rows ended before those died away."""
    periods_since = int(is_absent[::-1].argmin())
    last_reports = cases[: cases.size - periods_since][-_STEADY_PERIODS:]
    if periods_since == 0 or last_reports.size < _FEWEST_ROWS or not (last_reports > 0).all():
        return False
    recent = last_reports[-_PERIODS_FORESEEN:].mean()
    trend = min(recent / last_reports[:-_PERIODS_FORESEEN].mean(), 1)
    if periods_since >= _PERIODS_FORESEEN and trend > _FADING:
        return True
    cases_due = min(recent, last_reports[-1]) * trend * min(periods_since, _PERIODS_FORESEEN)
    return bool(cases_due >= IMPLAUSIBLY_MISSED)
