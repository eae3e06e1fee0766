"""Which days of a place are wanted, and which are shown."""

from collections.abc import Iterable

import numpy as np

from cfr_dash.analysis.counts.prepared import PlaceCounts
from cfr_dash.analysis.query import Display
from cfr_dash.data.dataset import Dataset
from cfr_dash.estimators.series import trailing_sum

_MONTH = 28
_USABLE_MONTHLY_CASES = 20
"""Fewer are what is left when a country has stopped testing."""
_LONG_SERIES_DAYS = 730
"""Only after years does a trickle of cases count as the end of usable reporting."""


def requested_and_shown(counts: PlaceCounts, display: Display) -> tuple[slice, slice]:
    """Unless dates are chosen: all that is listed, and from the first case to the last usable."""
    listed = np.flatnonzero(counts.dataset.listed[counts.row])
    listed = np.union1d(listed, counts.daily.cases.missing_rows)
    reported = np.flatnonzero(counts.reported)
    active = np.flatnonzero(np.nan_to_num(counts.cases) + np.nan_to_num(counts.deaths) > 0)
    monthly_cases = trailing_sum(np.nan_to_num(counts.cases), _MONTH)
    usable = np.flatnonzero(counts.reported & (monthly_cases >= _USABLE_MONTHLY_CASES))
    is_long = active.size > 0 and active[-1] - active[0] >= _LONG_SERIES_DAYS
    if counts.is_outbreak:
        usable = np.union1d(reported, active)
    elif not is_long:
        usable = np.union1d(usable, active)

    requested = _range(counts.dataset, display, starts=listed[:1], ends=listed[-1:])
    shown = _range(
        counts.dataset,
        display,
        starts=[*active[:1], *listed[:1]],
        ends=[*usable[-1:], *reported[-1:], *listed[-1:]],
    )
    if display.last and not display.start:
        shown = slice(max(shown.start, shown.stop - display.last), shown.stop)
    return requested, shown


def _range(dataset: Dataset, display: Display, starts: Iterable[int], ends: Iterable[int]) -> slice:
    """Each end that was not chosen takes its first default that leaves some days."""
    last = dataset.day_of(display.end or dataset.end)
    default_first = next((day for day in starts if day <= last), 0)
    first = dataset.day_of(display.start) if display.start else default_first
    if not display.end:
        last = next((day for day in ends if day >= first), last)
    return slice(max(int(first), 0), min(int(last) + 1, dataset.days))
