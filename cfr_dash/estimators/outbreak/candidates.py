"""The delays that an outbreak may have: a fixed grid, on which a prior is a set of weights."""

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from cfr_dash.arrays import Floats
from cfr_dash.estimators.delays.diseases import DelayPrior
from cfr_dash.estimators.delays.distribution import Delay

REACH = 240
"""Days. Whoever is alive by then has survived."""
_MEANS = np.exp(np.arange(0, 4.2, 0.1))
_VARIATIONS = (0.45, 0.7, 1.0)
"""A gamma's SD over its mean."""
_STRAY_SHARE = 0.01
"""From an exponential of the same mean, so that one odd date cannot rule a candidate out."""
_DEAD_ALREADY = 0.3
_TAIL_FREEDOM = 6


@dataclass(frozen=True, eq=False)
class Candidates:
    pmfs: Floats
    """Daily probabilities, a candidate a row."""
    weights: Floats

    @classmethod
    def under(cls, prior: DelayPrior) -> "Candidates":
        """Student's t on the log mean lets an outbreak's own delays overrule a wrong preset."""
        pmfs = _gammas()
        if prior.may_be_dead_already:
            at_once = (1 - _DEAD_ALREADY) * pmfs + _DEAD_ALREADY * (np.arange(REACH) == 0)
            pmfs = np.vstack([pmfs, at_once])
        distance = np.log(pmfs @ np.arange(REACH) / max(prior.mean, 0.5)) / prior.doubt
        weights = (1 + distance**2 / _TAIL_FREEDOM) ** (-(_TAIL_FREEDOM + 1) / 2)
        return cls(pmfs, weights / weights.sum())

    @property
    def delay(self) -> Delay:
        """The weighted mean of the candidates."""
        pmf = (self.weights @ self.pmfs).round(6)
        return Delay("table", tuple(np.trim_zeros(pmf, "b").tolist()))

    @property
    def means(self) -> Floats:
        return self.pmfs @ np.arange(REACH)


@cache
def _gammas() -> Floats:
    delays = (
        Delay("gamma", (mean, variation * mean)) for mean, variation in product(_MEANS, _VARIATIONS)
    )
    pmfs = np.diff([delay.cdf(REACH) for delay in delays], prepend=0)
    exponentials = np.repeat(pmfs[2::3], len(_VARIATIONS), axis=0)
    pmfs = (1 - _STRAY_SHARE) * pmfs + _STRAY_SHARE * exponentials + 1e-7
    return pmfs / pmfs.sum(axis=1, keepdims=True)
