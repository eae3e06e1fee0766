"""Telling a batched report from the true zeros of a small place.

A span is the number of days that a report covers, its own day included.
"""

import numpy as np

from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.estimators.series import WEEK, runs, trailing_sum

_LONGEST_ROUTINE_GAP = 35
_LONGEST_CATCH_UP = 200
_MORE_THAN_ORDINARY = 1.4
_WEEKLY_GAPS_IN_A_ROW = 4
# Zeros are a batch only if this many events were due in them: a chance below 1 in 100.
_IMPLAUSIBLY_MISSED = 5


def stated_spans(values: Floats, listed: Mask, from_totals: bool) -> Integers:
    """The spans that a file's own shape implies: rows weeks apart, or running totals with gaps."""
    spans = np.ones(values.size, dtype=np.int64)
    reports, rows = np.flatnonzero(np.isfinite(values)), np.flatnonzero(listed)
    if reports.size < 2:
        return spans
    rows = rows[(rows >= reports[0]) & (rows <= reports[-1])]
    # A column that is blank on most rows is filled in periodically; it has not lost its numbers.
    weekly = (np.diff(reports) == WEEK).all()
    periodic = from_totals or weekly or 2 * reports.size < rows.size
    entries = reports if periodic else rows
    gaps = np.diff(entries)
    sparse = np.median(gaps) > 1
    spans[entries[1:]] = gaps if sparse or periodic else np.where(gaps <= WEEK, gaps, 1)
    if sparse:
        spans[entries[0]] = min(gaps[0], entries[0] + 1)
    return np.where(np.isfinite(values), spans, 1)


def detected_spans(values: Floats) -> Integers:
    """The spans of reports that follow zeros which cannot be true."""
    spans = np.ones(values.size, dtype=np.int64)
    reports = np.flatnonzero(values > 0)
    if reports.size < 2:
        return spans
    gaps = zeros_before(values)[reports] + 1
    fortnight = np.append(0, trailing_sum(np.nan_to_num(values), 2 * WEEK))
    rate_before = fortnight[reports - gaps + 1] / (2 * WEEK)
    rate_during = values[reports] / gaps
    rate = np.minimum(rate_before, rate_during)

    routine = np.where(on_weekly_schedule(reports), np.minimum(gaps, WEEK), 1)
    implausible = (rate >= 1) & (rate * (gaps - routine) >= _IMPLAUSIBLY_MISSED)
    # A week or more of zeros is a batch only if the report is large enough to be catching up.
    rate_after = np.append(fortnight, np.full(2 * WEEK, np.inf))[reports + 2 * WEEK + 1] / (
        2 * WEEK
    )
    unusual = values[reports] >= _MORE_THAN_ORDINARY * routine * np.minimum(rate_before, rate_after)
    keeping_pace = (gaps <= _LONGEST_CATCH_UP) & (rate_during >= rate_before / 4)
    catching_up = (gaps - routine < WEEK) | (
        unusual & ((gaps <= _LONGEST_ROUTINE_GAP) | keeping_pace)
    )
    found = np.where(implausible & catching_up, gaps, routine)
    # The first of a run of batches has no past to be judged by, so it follows the second.
    opening = np.flatnonzero((rate_before[:-1] == 0) & (found[1:] >= WEEK))
    found[opening] = np.minimum(gaps[opening], np.maximum(found[opening], found[opening + 1]))
    spans[reports] = found
    return spans


def on_weekly_schedule(reports: Integers) -> Mask:
    """Whether each report is one of a run that all fall on the same day of the week."""
    same_weekday = np.diff(reports) % WEEK == 0
    needed = np.clip(same_weekday.size, 2, _WEEKLY_GAPS_IN_A_ROW)
    scheduled = np.zeros(reports.size, dtype=bool)
    for first, end in runs(same_weekday):
        scheduled[first : end + 1] |= end - first >= needed
    return scheduled


def zeros_before(values: Floats) -> Integers:
    """How many zeros directly precede each day."""
    days = np.arange(values.size)
    last_other = np.maximum.accumulate(np.where(values != 0, days, -1))
    return days - np.append(-1, last_other[:-1]) - 1


def covered_days(spans: Integers) -> tuple[Integers, Integers]:
    """Every day that a batch covers, and beside it the day of that batch's report."""
    batches = np.flatnonzero(spans > 1)
    lengths = spans[batches]
    report = np.repeat(batches, lengths)
    days_back = np.repeat(np.cumsum(lengths), lengths) - np.arange(lengths.sum()) - 1
    return report - days_back, report


def spread(values: Floats, spans: Integers) -> Floats:
    """Share each batch evenly among the days that it covers."""
    day, report = covered_days(spans)
    result = values.copy()
    # Adding, since a batch may reach back over one that reported a zero.
    result[day] = 0
    np.add.at(result, day, values[report] / spans[report])
    return result
