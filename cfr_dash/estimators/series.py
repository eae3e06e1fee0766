"""Operations on daily series. Days run along the last axis, and NaN is an unreported day."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cfr_dash.arrays import Counts, Floats, Integers, Mask
from cfr_dash.errors import InputError

WEEK = 7


def as_counts(counts: Counts, name: str) -> Floats:
    series = np.asarray(counts, dtype=float)
    if series.ndim == 0 or series.shape[-1] == 0:
        raise InputError(f"{name} must hold a count for each day.")
    if (series < 0).any() or np.isinf(series).any():
        raise InputError(f"{name} must be finite and not negative.")
    return series


def paired_counts(cases: Counts, deaths: Counts) -> tuple[Floats, Floats]:
    pair = as_counts(cases, "cases"), as_counts(deaths, "deaths")
    if pair[0].shape[-1] != pair[1].shape[-1]:
        raise InputError("cases and deaths must cover the same days.")
    return pair


def zero_before_first_report(series: Floats) -> Floats:
    """Blanks before the first number are the time before the outbreak, not a gap in it."""
    reported = np.isfinite(series)
    waiting = ~np.logical_or.accumulate(reported, axis=-1) & reported.any(axis=-1, keepdims=True)
    return np.where(waiting, 0.0, series)


def running_total(series: Floats) -> Floats:
    """Total of what was reported so far; NaN on the unreported days themselves."""
    return np.where(np.isnan(series), np.nan, np.nancumsum(series, axis=-1))


def delayed(series: Floats, days: int) -> Floats:
    """`result[t] = series[t - days]`, and 0 before the start."""
    if days < 0:
        raise InputError("lag must not be negative.")
    result = np.zeros(series.shape)
    result[..., days:] = series[..., : max(series.shape[-1] - days, 0)]
    return result


def trailing_sum(series: Floats, window: int) -> Floats:
    """Sum over each day and the `window - 1` before it; NaN if any of them is unreported."""
    if not isinstance(window, int | np.integer) or window < 1:
        raise InputError("window must be a whole number, and at least 1 day.")
    # Built from sums over 1, 2, 4, ... days. A difference of running totals would be simpler,
    # but it leaves rounding dust where zeros belong.
    total, block, size, summed = np.zeros(series.shape), series, 1, 0
    while True:
        if window & size:
            total += delayed(block, summed)
            summed += size
        if summed == window:
            return total
        block, size = block + delayed(block, size), 2 * size


def with_neighbours(totals: Floats) -> Floats:
    """The mean of each total and those beside it, rounded so that dust decides no comparison.

    Weighting a week by its own total alone would favour those that are high by chance.
    """
    padded = np.r_[totals[:1], totals, totals[-1:]]
    return ((padded[:-2] + totals + padded[2:]) / 3).round(9)


def runs(mask: Mask) -> Integers:
    """One row `[first, last + 1]` for each unbroken run of True."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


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
    weekly = trailing_sum(series[reported], 7) / np.arange(1, reported.size + 1).clip(max=7)
    last_week = np.append(0, weekly)[np.searchsorted(reported, np.arange(series.size))]
    return np.where(np.isnan(series), last_week, series)


def reporting_week_ends(deaths: Floats) -> slice:
    """The last day of each whole week, in step with any weekly totals spread over their days.

    Weeks that straddled two such totals would average them, and look calmer than they are.
    """
    if deaths.ndim != 1:
        raise InputError("Give one series at a time.")
    before_change = np.flatnonzero(np.abs(np.diff(deaths)) > 1e-9)
    last_weekday = int(np.bincount(before_change % 7, minlength=7).argmax())
    return slice(6 + (last_weekday + 1) % 7, None, 7)


def period_totals_due(
    series: Floats, pmfs: Floats, ends: Integers, days: int = WEEK, before: float = 0
) -> Floats:
    """`[end, delay]`: the outcomes in the `days` up to each end, under each row of `pmfs`.

    `before` is the count on every day before the series.
    """
    reach = pmfs.shape[1]
    history = sliding_window_view(np.pad(series, (reach - 1, 0), constant_values=before), reach)
    return history[ends] @ trailing_sum(pmfs, days)[:, ::-1].T


def matern(distance: Floats) -> Floats:
    """The Matern 3/2 correlation of a smooth process, at distances in units of its own scale."""
    return (1 + distance) * np.exp(-distance)
