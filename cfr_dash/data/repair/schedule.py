"""The weeks or months that all places of a table share, whichever of them have a row."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cfr_dash.arrays import Integers, Mask
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.repair.batches import IMPLAUSIBLY_MISSED
from cfr_dash.estimators.series import WEEK

_FEWEST_REPORTS = 3
_ON_SCHEDULE = 0.9
"""This share of a table's gaps must be whole periods. The rest allows for a mistyped date."""


@dataclass(frozen=True)
class Schedule:
    """`days`, `has_rows` and `is_lost` have an entry for each period, from the first report on."""

    days: Integers
    """The day on which a period's report is dated, which is its last."""
    has_rows: Mask
    """Whether the table has any number for it."""
    is_lost: Mask
    """Whether it has none, though it was too busy for that to mean that nothing happened."""
    listed: Mask
    """Places by periods: whether the place has a row."""


def shared_schedule(dataset: Dataset) -> Schedule | None:
    """That of a weekly or monthly table of new counts. Countries each have their own."""
    belong_together = dataset.whole is not None or len(dataset.places) == 1
    if any(dataset.from_totals) or dataset.has_countries or not belong_together:
        return None
    listed_days = np.flatnonzero(dataset.listed.any(axis=0))
    if listed_days.size < _FEWEST_REPORTS or _most_common(np.diff(listed_days)) < WEEK:
        return None
    has_number = np.isfinite(dataset.cases[:, listed_days]).any(axis=0)
    reports, strays = _without_strays(listed_days[has_number], dataset.listed)
    if reports.size < _FEWEST_REPORTS:
        return None
    days = _every_month(reports, dataset.dates)
    if days is None:
        days = _every_week(reports)
    if days is None:
        return None

    days, is_lost = _with_gaps_judged(days, reports, dataset)
    listed = dataset.listed[:, days]
    for stray in strays:
        listed[:, np.abs(days - stray).argmin()] |= dataset.listed[:, stray]
    return Schedule(days, np.isin(days, reports), is_lost, listed)


def _most_common(gaps: Integers) -> int:
    return int(np.bincount(gaps).argmax())


def _without_strays(days: Integers, listed: Mask) -> tuple[Integers, Integers]:
    """Of two dates within half a week, the one with fewer rows is a slip for the other."""
    is_stray = np.zeros(days.size, dtype=bool)
    for first in np.flatnonzero(np.diff(days) < WEEK / 2):
        rows = listed[:, days[first : first + 2]].sum(axis=0)
        is_stray[first + rows.argmin()] = True
    if is_stray.mean() > 1 - _ON_SCHEDULE:
        return days, days[:0]
    return days[~is_stray], days[is_stray]


def _every_week(reports: Integers) -> Integers | None:
    """The reports and the weeks, or fortnights, between them. None if they keep no such step."""
    gaps = np.diff(reports)
    step = _most_common(gaps)
    if step % WEEK or np.mean(gaps % step == 0) < _ON_SCHEDULE:
        return None
    days = [reports]
    for before in np.flatnonzero(gaps > step):
        days.append(np.arange(reports[before] + step, reports[before + 1] - step // 2, step))
    return np.sort(np.concatenate(days))


def _every_month(reports: Integers, dates: NDArray[np.datetime64]) -> Integers | None:
    """Likewise for months or quarters, which are dated on the same day of each, or on its last."""
    # The day after a month's last is always a first.
    following = dates[reports] + 1
    months = following.astype("datetime64[M]")
    into_month = following - months
    if (into_month != into_month[0]).any():
        return None
    step = _most_common(np.diff(months).astype(np.int64))
    every_month = np.arange(months[0], months[-1], step) + into_month[0] - 1
    return np.union1d((every_month - dates[0]).astype(np.int64), reports)


def _with_gaps_judged(days: Integers, reports: Integers, dataset: Dataset) -> tuple[Integers, Mask]:
    """The periods that remain, and which of them are lost.

    Where no place has a row, either nothing happened, or the next report made up for it and the
    periods are one, or the reports are lost.
    """
    is_single = np.array([not place.aggregate for place in dataset.places])
    positions = np.searchsorted(days, reports)
    lengths = np.ones(reports.size, dtype=np.int64)
    is_lost, is_merged = np.zeros((2, days.size), dtype=bool)
    for before in np.flatnonzero(np.diff(positions) > 1):
        gap = slice(positions[before] + 1, positions[before + 1])
        cases = dataset.cases[:, reports[before : before + 2]][is_single]
        previous, following = np.nansum(cases, axis=0)
        if min(previous, following) < IMPLAUSIBLY_MISSED:
            continue
        periods = gap.stop - gap.start + 1
        # The root lies halfway, as a ratio, between one period's cases and those of all.
        if following >= previous / lengths[before] * np.sqrt(periods):
            is_merged[gap] = True
            lengths[before + 1] = periods
        else:
            is_lost[gap] = True
    return days[~is_merged], is_lost[~is_merged]
