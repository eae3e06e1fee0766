"""Operations on daily series. Days run along the last axis, and NaN is an unreported day."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cfr_dash.arrays import Counts, Floats, Integers, Mask
from cfr_dash.errors import InputError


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


def delayed(series: Floats, days: int, fill: float = 0.0) -> Floats:
    """`result[t] = series[t - days]`."""
    if days < 0:
        raise InputError("lag must not be negative.")
    return _pad_front(series, days, fill)[..., : series.shape[-1]]


def trailing_sum(series: Floats, window: int) -> Floats:
    """Sum over each day and the `window - 1` before it; NaN if any of them is unreported."""
    if window < 1:
        raise InputError("window must be at least 1 day.")
    # Summed directly: a difference of running totals leaves rounding dust where zeros belong.
    return sliding_window_view(_pad_front(series, window - 1, 0.0), window, axis=-1).sum(axis=-1)


def runs(mask: Mask) -> Integers:
    """One row `[first, last + 1]` for each unbroken run of True."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def divide(numerator: Floats, denominator: Floats) -> Floats:
    """The quotient, or NaN where the denominator is not positive."""
    return numerator / np.where(denominator > 0, denominator, np.nan)


def _pad_front(series: Floats, days: int, fill: float) -> Floats:
    return np.concatenate([np.full((*series.shape[:-1], days), fill), series], axis=-1)
