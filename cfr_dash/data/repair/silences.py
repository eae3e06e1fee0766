"""Zeros that mean "no report": the days since the last batch, and the end of reporting."""

import numpy as np

from cfr_dash.arrays import Floats, Mask
from cfr_dash.data.repair.batches import on_weekly_schedule
from cfr_dash.estimators.series import WEEK, runs, trailing_sum

_BUSY_DAY = 5
"""An epidemic with this many events a day does not end overnight."""
_LAST_DAYS = 3
"""The very last days must be busy too, since a true end may taper off within a week."""
_FADED_TO = 0.2
"""After a true end of cases, the third fortnight has under this share of the first's deaths."""
_FORTNIGHT = 2 * WEEK


def silent_days(
    reported: Floats, spread: Floats, deaths: Floats | None = None, cases: Floats | None = None
) -> Mask:
    """The zeros left in `spread` that are not counts. `reported` is the series before spreading.

    The other series can show that an abrupt end was real: `deaths` by dwindling after it, and
    `cases` by having ended before it.
    """
    silent = np.zeros(spread.size, dtype=bool)

    # A run of zeros is open-ended if a blank or the end of the series follows it.
    zeros = runs(spread == 0)
    firsts, ends = zeros.T
    open_ended = np.isnan(np.append(spread, np.nan)[ends])
    # A small place has hundreds of quiet weeks, which need no closer look.
    may_follow_busy_days = trailing_sum(np.nan_to_num(spread), _LAST_DAYS)[firsts - 1] > _BUSY_DAY
    suspect = open_ended | ((ends - firsts >= WEEK) & may_follow_busy_days)
    for (first, end), is_open_ended in zip(zeros[suspect], open_ended[suspect], strict=True):
        if cases is not None and _had_ended(cases, first, end):
            continue
        if _was_busy(spread[:first]):
            true_end = deaths is not None and _fades_out(deaths[first:end])
            if not true_end:
                silent[first:end] = True
        elif is_open_ended and _is_weekly_report(reported, first - 1):
            # Whole weeks may have been reported as 0. The days since then await their report.
            days_waiting = (end - first) % WEEK
            silent[end - days_waiting : end] = True
    return silent


def _is_weekly_report(reported: Floats, day: int) -> bool:
    reports = np.flatnonzero(reported > 0)
    return day in reports[on_weekly_schedule(reports)]


def _had_ended(cases: Floats, first: int, end: int) -> bool:
    """Whether there was no case from a week before a run of zeros until its end."""
    return bool(first >= WEEK and (cases[first - WEEK : end] == 0).all())


def _was_busy(before: Floats) -> bool:
    """Whether the series was active for three weeks, and busy to the last.

    A true outbreak tapers off, and a one-off cluster is brief.
    """
    if before.size < 3 * WEEK:
        return False
    weekly_totals = np.nansum(before[-3 * WEEK :].reshape(3, WEEK), axis=1)
    rate_in_last_week = weekly_totals[-1] / WEEK
    rate_in_last_days = np.nansum(before[-_LAST_DAYS:]) / _LAST_DAYS
    return bool(weekly_totals.all() and min(rate_in_last_week, rate_in_last_days) >= _BUSY_DAY)


def _fades_out(deaths: Floats) -> bool:
    """Whether deaths went on being reported after the last case, and then dwindled."""
    if deaths.size < 3 * _FORTNIGHT:
        return False
    first, second, third = np.nansum(deaths[: 3 * _FORTNIGHT].reshape(3, _FORTNIGHT), axis=1)
    return bool(first > second > 0 and third < _FADED_TO * first)
