"""Zeros that mean "no report": the days since the last batch, and the end of reporting."""

import numpy as np

from cfr_dash.arrays import Floats, Mask
from cfr_dash.data.repair.batches import on_weekly_schedule
from cfr_dash.estimators.series import WEEK, runs

# An epidemic with this many events a day does not end overnight.
_BUSY_DAY = 5
_LAST_DAYS = 3
_FADED_TO = 0.2


def silent_days(
    reported: Floats, spread: Floats, deaths: Floats | None = None, cases: Floats | None = None
) -> Mask:
    """The zeros left in `spread` that are not counts. `reported` is the series before spreading.

    The other series can show that an abrupt end was real: `deaths` by dwindling after it, and
    `cases` by having ended before it.
    """
    silent = np.zeros(spread.size, dtype=bool)
    reports = np.flatnonzero(reported > 0)
    weekly_reports = set(reports[on_weekly_schedule(reports)].tolist())
    zeros = runs(spread == 0)
    open_ended = np.isnan(np.append(spread, np.nan)[zeros[:, 1]])
    suspect = open_ended | (zeros[:, 1] - zeros[:, 0] >= WEEK)
    for (first, end), is_open in zip(zeros[suspect], open_ended[suspect], strict=True):
        if cases is not None and first >= WEEK and (cases[first - WEEK : end] == 0).all():
            continue
        if _was_busy(spread[:first]):
            silent[first:end] = deaths is None or not _fades_out(deaths[first:end])
        elif is_open and first - 1 in weekly_reports:
            silent[end - (end - first) % WEEK : end] = True
    return silent


def _was_busy(before: Floats) -> bool:
    """Busy to the last, and for weeks. An outbreak tapers off, and a one-off cluster is brief."""
    if before.size < 3 * WEEK:
        return False
    weeks = np.nansum(before[-3 * WEEK :].reshape(3, WEEK), axis=1)
    last_days = np.nansum(before[-_LAST_DAYS:])
    return bool(weeks.all() and min(weeks[-1] / WEEK, last_days / _LAST_DAYS) >= _BUSY_DAY)


def _fades_out(deaths: Floats) -> bool:
    """Whether deaths went on being reported after the last case, and then dwindled."""
    first, second, third = (
        np.nansum(deaths[start : start + 2 * WEEK]) for start in WEEK * np.arange(0, 6, 2)
    )
    return bool(deaths.size >= 6 * WEEK and first > second > 0 and third < _FADED_TO * first)
