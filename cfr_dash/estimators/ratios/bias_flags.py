"""When the lagged ratio misleads: Goldwasser et al.'s three heuristics, made into rules."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cfr_dash.arrays import Counts, Floats, Integers, Mask
from cfr_dash.estimators.delays.distribution import Delay
from cfr_dash.estimators.ratios.bias import misspecification_factor
from cfr_dash.estimators.series import WEEK, as_counts, delayed, divide, trailing_sum

_FAST_WEEKLY_CHANGE = 1.1
_FEWEST_WEEKLY_CASES = 30
_PEAK_MEMORY_DAYS = 90
_FALLEN_TO = 0.7
_TREND_MEMORY_DAYS = 21
# A flag needs a large error on several days to start, and a small one to end, so it cannot flicker.
_ERROR_TO_START = np.log(1.13)
_ERROR_TO_END = np.log(1.02)
_DAYS_TO_START = 3
_POISSON_ERRORS_TO_START = 3
_ROUGHNESS_DAYS = 84
# Soon after it ends, the same flag comes back only for a much larger error.
_REST_DAYS = 42
_MARGIN_TO_RETURN = 2


class BiasFlag(IntEnum):
    NONE = 0
    RISING = 1
    """Cases rise fast, and the lagged ratio reads too high."""
    FALLING = 2
    """Cases fall fast, and the lagged ratio drops though severity has not."""
    LEVELLING = 3
    """Cases level off after a fall, and the lagged ratio jumps: a false alarm."""


@dataclass(frozen=True)
class BiasFlags:
    flag: Integers
    """A `BiasFlag` for each day."""
    factor: Floats
    """The lagged ratio over the delay-based one: 1.25 means a quarter too high."""


def flag_lagged_bias(cases: Counts, delay: Delay, lag: int, *, window: int = 7) -> BiasFlags:
    """Flag each day from the cases up to that day, with `delay` standing in for the true one."""
    cases = as_counts(cases, "cases")
    # Over less than a week, the factor would mostly measure the day of the week.
    factor = misspecification_factor(cases, delay, Delay("fixed", (lag,)), window=max(window, WEEK))
    error = np.log(np.where(factor > 0, factor, np.nan))
    weekly = trailing_sum(cases, WEEK)
    margin = np.abs(error) / np.maximum(_ERROR_TO_START, _noise(weekly, lag))
    large = margin > 1
    rising, falling, well_down = _phases(weekly)
    too_high, too_low = error > _ERROR_TO_END, error < -_ERROR_TO_END
    starts = {
        BiasFlag.RISING: too_high & large & rising,
        BiasFlag.FALLING: too_low & large & falling,
        BiasFlag.LEVELLING: too_high & large & well_down,
    }
    # The error outlasts the trend that caused it, but a flag's description must stay true.
    holds = {
        BiasFlag.RISING: too_high & _lately(rising),
        BiasFlag.FALLING: too_low & _lately(falling),
        BiasFlag.LEVELLING: too_high & well_down,
    }
    suspected = np.select(list(starts.values()), list(starts)).tolist()

    flags = np.zeros(cases.size, dtype=np.int64)
    current, streak, rests_until = BiasFlag.NONE, 0, dict.fromkeys(BiasFlag, 0)
    for day, suspect in enumerate(suspected):
        streak = streak + 1 if day and suspect == suspected[day - 1] else 1
        if current and not holds[current][day]:
            current = BiasFlag.NONE
        allowed = day >= rests_until[suspect] or margin[day] > _MARGIN_TO_RETURN
        if suspect and streak >= _DAYS_TO_START and allowed:
            current = BiasFlag(suspect)
        flags[day], rests_until[current] = current, day + _REST_DAYS
    return BiasFlags(flags, factor)


def _phases(weekly: Floats) -> tuple[Mask, Mask, Mask]:
    """Whether cases are rising fast, falling fast, and well down from a wave."""
    change = divide(weekly, delayed(weekly, WEEK))
    peak = _trailing(np.nan_to_num(weekly), _PEAK_MEMORY_DAYS).max(axis=1)
    enough = np.maximum(weekly, delayed(weekly, 2 * WEEK)) >= _FEWEST_WEEKLY_CASES
    return (
        (change > _FAST_WEEKLY_CHANGE) & (weekly >= _FEWEST_WEEKLY_CASES),
        (change < 1 / _FAST_WEEKLY_CHANGE) & enough,
        (weekly < _FALLEN_TO * peak) & enough,
    )


def _noise(weekly: Floats, lag: int) -> Floats:
    """The log error that chance or erratic reporting could cause without any wave."""
    weekly = np.nan_to_num(weekly)
    chance = _POISSON_ERRORS_TO_START / np.sqrt(delayed(weekly, lag) + 1)
    # Steady growth or decline has no second difference, and the median ignores a wave's few turns.
    level = np.log1p(weekly)
    bend = np.abs(level - 2 * delayed(level, WEEK) + delayed(level, 2 * WEEK))
    return np.maximum(chance, np.median(_trailing(bend, _ROUGHNESS_DAYS), axis=1))


def _lately(phase: Mask) -> Mask:
    return trailing_sum(phase.astype(float), _TREND_MEMORY_DAYS) > 0


def _trailing(series: Floats, days: int) -> Floats:
    return sliding_window_view(np.pad(series, (days - 1, 0)), days)
