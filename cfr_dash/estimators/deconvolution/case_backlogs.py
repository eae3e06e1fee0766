"""Old cases that were reported in one lump. No deaths follow them, so they would dent the rate."""

import numpy as np

from cfr_dash.arrays import Floats, Integers
from cfr_dash.estimators.series import WEEK, trailing_sum

_LUMP = 2.2
"""A week with this many times the cases of the busier one beside it: more than a late report."""
_PLATEAU = 0.5
"""Around the peak of a real wave, the weeks further out have far fewer cases still."""
_ROUTINE_GAP = 6 * WEEK
"""Lumps that come this often are batches of recent cases."""
_SMALLEST_LUMP = 100
_EARLIER_CASES_FOR_EACH = 3
"""With fewer, the lump is rather an outbreak of its own."""


def without_case_backlogs(cases: Floats) -> tuple[Floats, Integers]:
    """Each lump shared among all earlier cases, and the day on which it stood."""
    weekly, result, days = trailing_sum(cases, WEEK), cases.copy(), []
    around = np.pad(weekly, 2 * WEEK, constant_values=np.nan)
    far_before, before, after, far_after = (
        around[weeks * WEEK :][: cases.size] for weeks in (0, 1, 3, 4)
    )
    usual = np.maximum(before, after)
    level = np.fmax(far_before, far_after) > _PLATEAU * usual
    excess = np.where(level & (weekly > _LUMP * usual), weekly - (before + after) / 2, 0)
    lumps = np.flatnonzero(excess)
    while excess[last := int(np.argmax(excess))] >= _SMALLEST_LUMP:
        week, earlier = result[last + 1 - WEEK : last + 1], result[: last + 1 - WEEK]
        apart = np.abs(lumps - last)
        recurs = ((apart >= WEEK) & (apart <= _ROUTINE_GAP)).any()
        if not recurs and np.nansum(earlier) >= _EARLIER_CASES_FOR_EACH * excess[last]:
            days.append(last + 1 - WEEK + np.argmax(week))
            above = (week - (weekly[last] - excess[last]) / WEEK).clip(min=0)
            week -= excess[last] * above / above.sum()
            earlier *= 1 + excess[last] / np.nansum(earlier)
        excess[last + 1 - WEEK : last + WEEK] = 0
    return result.clip(min=0), np.array(days, dtype=np.int64)
