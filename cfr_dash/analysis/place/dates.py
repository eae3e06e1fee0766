"""Which days of a place are wanted, and which are shown."""

from collections.abc import Iterable

import numpy as np

from cfr_dash.analysis.counts.prepared import PlaceCounts
from cfr_dash.analysis.query import Display
from cfr_dash.data.dataset import Dataset
from cfr_dash.estimators.series import trailing_sum

_USABLE_MONTHLY_CASES = 20
_LONG_SERIES_DAYS = 730


def requested_and_shown(counts: PlaceCounts, display: Display) -> tuple[slice, slice]:
    """Unless dates are chosen: all that is listed, and from the first case to the last usable."""
    listed = np.flatnonzero(counts.dataset.listed[counts.row])
    active = np.flatnonzero(np.nan_to_num(counts.cases) + np.nan_to_num(counts.deaths) > 0)
    monthly = trailing_sum(np.nan_to_num(counts.cases), 28)
    usable = np.flatnonzero(counts.reported & (monthly >= _USABLE_MONTHLY_CASES))
    # Only after years does a trickle of cases count as the end of usable reporting.
    if counts.is_outbreak or np.ptp(active if active.size else [0]) < _LONG_SERIES_DAYS:
        usable = np.union1d(usable, active)
        usable = (
            np.union1d(usable, np.flatnonzero(counts.reported)) if counts.is_outbreak else usable
        )
    ends = [*usable[-1:], *np.flatnonzero(counts.reported)[-1:], *listed[-1:]]
    requested = _range(counts.dataset, display, listed[:1], listed[-1:])
    shown = _range(counts.dataset, display, [*active[:1], *listed[:1]], ends)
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
