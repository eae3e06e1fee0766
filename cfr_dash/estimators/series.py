"""Operations on daily series. Days run along the last axis, and NaN is an unreported day."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cfr_dash.arrays import Counts, Floats, Integers, Mask
from cfr_dash.errors import InputError
from cfr_dash.language import gettext

WEEK = 7
_ROUNDING = 1e-9
"""Counts that differ by less than this are equal."""


def as_counts(counts: Counts, name: str) -> Floats:
    """The counts as an array, once checked. `name` is the argument that an error names."""
    series = np.asarray(counts, dtype=float)
    if series.ndim == 0 or series.shape[-1] == 0:
        raise InputError(gettext("{name} must hold a count for each day.", name=name))
    if (series < 0).any() or np.isinf(series).any():
        raise InputError(gettext("{name} must be finite and not negative.", name=name))
    return series


def paired_counts(cases: Counts, deaths: Counts) -> tuple[Floats, Floats]:
    """Cases and deaths as checked arrays that cover the same days."""
    daily_cases = as_counts(cases, "cases")
    daily_deaths = as_counts(deaths, "deaths")
    if daily_cases.shape[-1] != daily_deaths.shape[-1]:
        raise InputError(gettext("cases and deaths must cover the same days."))
    return daily_cases, daily_deaths


def zero_before_first_report(series: Floats) -> Floats:
    """Blanks before the first number are the time before the outbreak, not a gap in it."""
    reported = np.isfinite(series)
    has_begun = np.logical_or.accumulate(reported, axis=-1)
    is_ever_reported = reported.any(axis=-1, keepdims=True)
    return np.where(is_ever_reported & ~has_begun, 0.0, series)


def running_total(series: Floats) -> Floats:
    """Total of what was reported so far; NaN on the unreported days themselves."""
    return np.where(np.isnan(series), np.nan, np.nancumsum(series, axis=-1))


def delayed(series: Floats, days: int) -> Floats:
    """`result[t] = series[t - days]`, and 0 before the start."""
    if days < 0:
        raise InputError(gettext("lag must not be negative."))
    result = np.zeros(series.shape)
    result[..., days:] = series[..., : max(series.shape[-1] - days, 0)]
    return result


def trailing_sum(series: Floats, window: int) -> Floats:
    """Sum over each day and the `window - 1` before it; NaN if any of them is unreported."""
    if not isinstance(window, int | np.integer) or window < 1:
        raise InputError(gettext("window must be a whole number, and at least 1 day."))
    # The window is built from blocks of 1, 2, 4, ... days, one for each of its binary digits.
    # A difference of running totals would be simpler, but leaves rounding errors in place of zeros.
    total = np.zeros(series.shape)
    days_summed = 0
    block_sums = series
    block_days = 1
    while True:
        if window & block_days:
            total += delayed(block_sums, days_summed)
            days_summed += block_days
        if days_summed == window:
            return total
        block_sums = block_sums + delayed(block_sums, block_days)
        block_days *= 2


def with_neighbours(totals: Floats) -> Floats:
    """The mean of each total and the two beside it.

    Weighting a week by its own total alone would favour those that are high by chance. The means
    are rounded, so that floating-point error decides no comparison with a threshold.
    """
    padded = np.concatenate([totals[:1], totals, totals[-1:]])
    return ((padded[:-2] + totals + padded[2:]) / 3).round(9)


def runs(mask: Mask) -> Integers:
    """One row `[first, last + 1]` for each unbroken run of True."""
    changes = np.diff(mask, prepend=False, append=False)
    return np.flatnonzero(changes).reshape(-1, 2)


def block_starts(days: int, length: int) -> Integers:
    """The first day of each block. The blocks end with the last day, so only the first is short."""
    return np.append(0, np.arange((days - 1) % length + 1, days, length))


def next_report(is_report: Mask) -> Integers:
    """For each day, the first report on or after it. Days after the last report get that one."""
    days = np.arange(is_report.shape[-1])
    last_report = np.where(is_report, days, 0).max(axis=-1, keepdims=True)
    own_or_last = np.where(is_report, days, last_report)
    return np.minimum.accumulate(own_or_last[..., ::-1], axis=-1)[..., ::-1]


def divide(numerator: Floats, denominator: Floats) -> Floats:
    """The quotient, or NaN where the denominator is not positive."""
    return numerator / np.where(denominator > 0, denominator, np.nan)


def follows_gap(cases: Floats, deaths: Floats) -> Mask:
    """Whether either series has had an unreported day since anything was first counted."""
    begun = np.logical_or.accumulate((cases > 0) | (deaths > 0), axis=-1)
    return np.logical_or.accumulate(begun & np.isnan(cases + deaths), axis=-1)


def carried_forward(series: Floats) -> Floats:
    """Each unreported day takes the mean of the last reported week, or 0 if there is none."""
    reported = np.flatnonzero(np.isfinite(series))
    days_in_mean = np.arange(1, reported.size + 1).clip(max=WEEK)
    weekly_means = trailing_sum(series[reported], WEEK) / days_in_mean
    reports_so_far = np.searchsorted(reported, np.arange(series.size))
    latest_mean = np.append(0, weekly_means)[reports_so_far]
    return np.where(np.isnan(series), latest_mean, series)


def reporting_week_ends(deaths: Floats) -> slice:
    """The last day of each whole week, in step with any weekly totals spread over their days.

    Weeks that straddled two such totals would average them, and look calmer than they are.
    """
    if deaths.ndim != 1:
        raise InputError(gettext("Give one series at a time."))
    # A spread total is level within its week, so the counts change most often where weeks end.
    days_before_a_change = np.flatnonzero(np.abs(np.diff(deaths)) > _ROUNDING)
    changes_by_weekday = np.bincount(days_before_a_change % WEEK, minlength=WEEK)
    last_weekday = int(changes_by_weekday.argmax())
    first_week_start = (last_weekday + 1) % WEEK
    return slice(first_week_start + WEEK - 1, None, WEEK)


def period_totals_due(
    series: Floats, pmfs: Floats, ends: Integers, days: int = WEEK, before: float = 0
) -> Floats:
    """`[end, delay]`: the outcomes that fall due in the `days` up to each of `ends`.

    Each row of `pmfs` is one delay's daily probabilities. `before` is the count on every day
    before the series.
    """
    reach = pmfs.shape[1]
    padded = np.pad(series, (reach - 1, 0), constant_values=before)
    counts_up_to_end = sliding_window_view(padded, reach)[ends]
    # Reversed, so that the longest delay meets the oldest count.
    chance_in_period = trailing_sum(pmfs, days)[:, ::-1]
    return counts_up_to_end @ chance_in_period.T


def matern(distance: Floats) -> Floats:
    """The Matern 3/2 correlation of a smooth process, at distances in units of its own scale."""
    return (1 + distance) * np.exp(-distance)
