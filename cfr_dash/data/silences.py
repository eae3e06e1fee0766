"""Zeros that mean "no report": the days since the last batch, and the end of reporting."""

import numpy as np

from cfr_dash.arrays import Floats, Mask
from cfr_dash.data.batches import WEEK, on_weekly_schedule
from cfr_dash.estimators.series import runs

_LONG_SILENCE = 28
# An epidemic that had this many events last week does not end overnight.
_BUSY_WEEK = 35


def silent_days(reported: Floats, spread: Floats) -> Mask:
    """The zeros left in `spread` that are not counts. `reported` is the series before spreading."""
    silent = np.zeros(spread.size, dtype=bool)
    reports = np.flatnonzero(reported > 0)
    weekly_reports = set(reports[on_weekly_schedule(reports)].tolist())
    zeros = runs(spread == 0)
    open_ended = np.isnan(np.append(spread, np.nan)[zeros[:, 1]])
    suspect = open_ended | (zeros[:, 1] - zeros[:, 0] >= _LONG_SILENCE)
    for (first, end), is_open in zip(zeros[suspect], open_ended[suspect], strict=True):
        if _was_busy(spread[:first]):
            silent[first:end] = True
        elif is_open and first - 1 in weekly_reports:
            silent[end - (end - first) % WEEK : end] = True
    return silent


def _was_busy(before: Floats) -> bool:
    """Busy to the last, and for weeks: a one-off cluster does end overnight."""
    if before.size < 3 * WEEK:
        return False
    weeks = np.nansum(before[-3 * WEEK :].reshape(3, WEEK), axis=1)
    return bool(weeks[-1] >= _BUSY_WEEK and weeks.all())
