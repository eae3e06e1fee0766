"""Telling a batched report from the true zeros of a small place.

A span is the number of days that a report covers, its own day included.
"""

import numpy as np

from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.estimators.series import WEEK, runs, trailing_sum

_FORTNIGHT = 2 * WEEK

# Zeros are a batch only if this many events were due in them: a chance below 1 in 100.
IMPLAUSIBLY_MISSED = 5
_LEAST_DAILY_RATE = 1
"""Below this, days without an event are common, and no batch is suspected."""

# A week or more of zeros may be a true lull. The report after it must look like catching up.
_MORE_THAN_ORDINARY = 1.4
"""It must be so many times an ordinary report."""
_LONGEST_ROUTINE_GAP = 35
"""Up to this gap, which allows for monthly reports, that is enough."""
_LEAST_SHARE_OF_PACE = 0.25
"""After a longer gap, it must also amount to this share of the earlier daily rate."""
_LONGEST_CATCH_UP = 200
"""A report after a still longer gap is taken to be new events."""

_WEEKLY_GAPS_IN_A_ROW = 4
"""Five reports in a row seldom fall on one weekday by chance."""
_FEWEST_WEEKLY_GAPS = 2
"""A series with fewer reports needs all of them on one weekday, and at least three."""


def stated_spans(values: Floats, listed: Mask, from_totals: bool) -> Integers:
    """The spans that a file's own shape implies: rows weeks apart, or running totals with gaps."""
    spans = np.ones(values.size, dtype=np.int64)
    reports = np.flatnonzero(np.isfinite(values))
    if reports.size < 2:
        return spans
    rows = np.flatnonzero(listed)
    rows = rows[(rows >= reports[0]) & (rows <= reports[-1])]

    # A column that is blank on most rows is filled in periodically; it has not lost its numbers.
    mostly_blank = reports.size < rows.size / 2
    weekly = (np.diff(reports) == WEEK).all()
    periodic = from_totals or weekly or mostly_blank
    entries = reports if periodic else rows
    gaps = np.diff(entries)
    days_apart = np.median(gaps) > 1
    if days_apart or periodic:
        spans[entries[1:]] = gaps
    else:
        # In a daily file, a row covers a short gap before it, but not a long one.
        spans[entries[1:]] = np.where(gaps <= WEEK, gaps, 1)
    if days_apart:
        # The first entry covers as long as the second, as far as the series reaches back.
        spans[entries[0]] = min(gaps[0], entries[0] + 1)
    return np.where(np.isfinite(values), spans, 1)


def detected_spans(values: Floats) -> Integers:
    """The spans of reports that follow zeros which cannot be true."""
    spans = np.ones(values.size, dtype=np.int64)
    reports = np.flatnonzero(values > 0)
    if reports.size < 2:
        return spans

    # From here on, arrays have an entry for each report. A gap is its zeros and its own day.
    sizes = values[reports]
    gaps = zeros_before(values)[reports] + 1
    rate_before, rate_after = _daily_rates_around(values, reports, gaps)
    rate_during = sizes / gaps
    # The span that a report has without any evidence: a week on a weekly schedule, or else a day.
    routine_span = np.where(on_weekly_schedule(reports), np.minimum(gaps, WEEK), 1)
    unexplained_zeros = gaps - routine_span

    cautious_rate = np.minimum(rate_before, rate_during)
    events_missed = cautious_rate * unexplained_zeros
    implausible = (cautious_rate >= _LEAST_DAILY_RATE) & (events_missed >= IMPLAUSIBLY_MISSED)

    large = sizes >= _MORE_THAN_ORDINARY * routine_span * np.minimum(rate_before, rate_after)
    keeps_pace = (gaps <= _LONGEST_CATCH_UP) & (rate_during >= _LEAST_SHARE_OF_PACE * rate_before)
    catches_up = large & ((gaps <= _LONGEST_ROUTINE_GAP) | keeps_pace)
    is_batch = implausible & ((unexplained_zeros < WEEK) | catches_up)
    report_spans = np.where(is_batch, gaps, routine_span)

    # The first of a run of batches has no past to be judged by, so it follows the second.
    first = np.flatnonzero((rate_before[:-1] == 0) & (report_spans[1:] >= WEEK))
    longer_span = np.maximum(report_spans[first], report_spans[first + 1])
    report_spans[first] = np.minimum(gaps[first], longer_span)
    spans[reports] = report_spans
    return spans


def _daily_rates_around(values: Floats, reports: Integers, gaps: Integers) -> tuple[Floats, Floats]:
    """Events a day in the fortnight before each report's zeros, and in the one after the report.

    The second is infinite where the series ends sooner, so that it is never the lower of the two.
    """
    fortnight_totals = trailing_sum(np.nan_to_num(values), _FORTNIGHT)
    # Entry d is the total of the fortnight that ends just before day d.
    total_before = np.concatenate([[0], fortnight_totals, np.full(_FORTNIGHT, np.inf)])
    first_days = reports - gaps + 1
    rate_before = total_before[first_days] / _FORTNIGHT
    rate_after = total_before[reports + _FORTNIGHT + 1] / _FORTNIGHT
    return rate_before, rate_after


def on_weekly_schedule(reports: Integers) -> Mask:
    """Whether each report is one of a run that all fall on the same day of the week."""
    same_weekday = np.diff(reports) % WEEK == 0
    needed = np.clip(same_weekday.size, _FEWEST_WEEKLY_GAPS, _WEEKLY_GAPS_IN_A_ROW)
    scheduled = np.zeros(reports.size, dtype=bool)
    for first, end in runs(same_weekday):
        if end - first >= needed:
            scheduled[first : end + 1] = True
    return scheduled


def zeros_before(values: Floats) -> Integers:
    """How many zeros directly precede each day."""
    days = np.arange(values.size)
    latest_nonzero = np.maximum.accumulate(np.where(values != 0, days, -1))
    previous_nonzero = np.append(-1, latest_nonzero[:-1])
    return days - previous_nonzero - 1


def covered_days(spans: Integers) -> tuple[Integers, Integers]:
    """Every day that a batch covers, and beside it the day of that batch's report."""
    batches = np.flatnonzero(spans > 1)
    lengths = spans[batches]
    report = np.repeat(batches, lengths)
    # Counts down to 0 within each batch: 2, 1, 0, 1, 0 for spans of 3 and 2.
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
