"""When the lagged ratio misleads: Goldwasser et al.'s three heuristics, made into rules."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cfr_dash.arrays import Counts, Floats, Integers
from cfr_dash.estimators.bias import misspecification_factor
from cfr_dash.estimators.delay import Delay
from cfr_dash.estimators.series import as_counts, delayed, divide, trailing_sum

_WEEK = 7
_FAST_WEEKLY_CHANGE = 1.1
_FEWEST_WEEKLY_CASES = 30
_PEAK_MEMORY_DAYS = 90
_FALLEN_TO = 0.7
# A flag needs a large error on several days to start, and a small one to end, so it cannot flicker.
_ERROR_TO_START = np.log(1.1)
_ERROR_TO_END = np.log(1.04)
_DAYS_TO_START = 3


class Flag(IntEnum):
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
    """A `Flag` for each day."""
    factor: Floats
    """The lagged ratio over the delay-based one: 1.25 means a quarter too high."""


def flag_lagged_bias(cases: Counts, delay: Delay, lag: int, *, window: int = 7) -> BiasFlags:
    """Flag each day from the cases up to that day, with `delay` standing in for the true one."""
    cases = as_counts(cases, "cases")
    # Over less than a week, the factor would mostly measure the day of the week.
    factor = misspecification_factor(
        cases, delay, Delay("fixed", (lag,)), window=max(window, _WEEK)
    )
    error = np.log(np.where(factor > 0, factor, np.nan))
    suspected = _suspected(cases, error)

    flags = np.zeros(cases.size, dtype=np.int64)
    current, streak = Flag.NONE, 0
    for day, suspect in enumerate(suspected):
        streak = streak + 1 if day and suspect == suspected[day - 1] else 1
        direction = -1 if current == Flag.FALLING else 1
        if not direction * error[day] > _ERROR_TO_END:
            current = Flag.NONE
        if suspect and streak >= _DAYS_TO_START:
            current = Flag(suspect)
        flags[day] = current
    return BiasFlags(flags, factor)


def _suspected(cases: Floats, error: Floats) -> list[int]:
    """The phase of each day, where the error is large and has the sign that the phase predicts."""
    weekly = trailing_sum(cases, _WEEK)
    change = divide(weekly, delayed(weekly, _WEEK))
    history = np.pad(np.nan_to_num(weekly), (_PEAK_MEMORY_DAYS - 1, 0))
    peak = sliding_window_view(history, _PEAK_MEMORY_DAYS).max(axis=1)
    too_high, too_low = error > _ERROR_TO_START, error < -_ERROR_TO_START
    phases = {
        Flag.RISING: too_high & (change > _FAST_WEEKLY_CHANGE) & (weekly >= _FEWEST_WEEKLY_CASES),
        Flag.FALLING: too_low & (change < 1 / _FAST_WEEKLY_CHANGE),
        Flag.LEVELLING: too_high & (weekly < _FALLEN_TO * peak),
    }
    enough = np.maximum(weekly, delayed(weekly, 2 * _WEEK)) >= _FEWEST_WEEKLY_CASES
    return (np.select(list(phases.values()), list(phases)) * enough).tolist()
