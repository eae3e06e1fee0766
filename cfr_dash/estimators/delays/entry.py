"""Counts that are dated by an earlier event than their report, and so are incomplete at the end."""

from dataclasses import dataclass

import numpy as np

from cfr_dash.arrays import Floats, Integers
from cfr_dash.estimators.delays.distribution import Delay

# Round figures for the time from an event to its entry in a national register.
SINCE_ONSET = Delay("gamma", (8, 6))
SINCE_ADMISSION = Delay("gamma", (3, 3))
SINCE_DEATH = Delay("lognormal", (10, 15))

_LEAST_ENTERED = 0.3
_ERROR_OF_THE_MISSING = 0.6
"""Registers differ: the part that is still missing is known only to this relative error."""


@dataclass(frozen=True)
class Completed:
    counts: Floats
    """Scaled up to what they should become. NaN where too little has been entered to say."""
    error: Floats
    """The relative standard error that the scaling adds to each day."""


def completed(counts: Floats, entry: Delay | None, age: Integers) -> Completed:
    """`entry` is the time from a count's date to its report, and `age` the time that it has had."""
    if entry is None:
        return Completed(counts, np.zeros(counts.size))
    entered = entry.cdf(entry.pmf.size)[age.clip(0, entry.pmf.size - 1)]
    scaled = counts / np.where(entered < _LEAST_ENTERED, np.nan, entered)
    return Completed(scaled, _ERROR_OF_THE_MISSING * (1 - entered))


def one_after_another(first: Delay, second: Delay) -> Delay:
    return Delay("table", tuple(np.convolve(first.pmf, second.pmf)[:1000].tolist()))
