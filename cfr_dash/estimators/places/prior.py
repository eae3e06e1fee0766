"""Each place's prior: how rates vary among the other places.

It is the smooth NPML mixture of `robust/kernels.py`. A district can be far smaller than any
country, and EM would build a spike under one whose two cases both died. So a place's own share is
taken out of its prior, and the smallest places count for less in those of the others.
"""

import numpy as np
from scipy.special import logit, softmax

from cfr_dash.arrays import Floats
from cfr_dash.estimators.places.evidence import Counts
from cfr_dash.estimators.robust.kernels import CENTRES, EM_STEPS, VAGUE_PLACES, log_likelihood

_VAGUE_SCALE = 0.8
_DEGREES_OF_FREEDOM = 3
"""The imaginary places follow Student's t on the log odds, so that no outlier is ruled out."""


def masses_among_the_others(counts: Counts, whole_rate: float) -> Floats:
    """`[place, kernel]`. The imaginary places lie around the whole's rate."""
    centre = np.clip(whole_rate, CENTRES[0], CENTRES[-1])
    distance = (logit(CENTRES) - logit(centre)) / _VAGUE_SCALE
    density = (1 + distance**2 / _DEGREES_OF_FREEDOM) ** (-(_DEGREES_OF_FREEDOM + 1) / 2)
    imaginary = VAGUE_PLACES * density / density.sum()
    # A place that expects under one death at the whole's rate counts in proportion.
    weight = (counts.cases * centre * (1 - centre)).clip(max=1)

    likelihood = softmax(log_likelihood(*counts), axis=1)
    masses = imaginary
    for _ in range(EM_STEPS):
        shares = likelihood * masses
        shares *= (weight / shares.sum(axis=1))[:, None]
        masses = shares.sum(axis=0) + imaginary
    others = (shares.sum(axis=0) - shares).clip(min=0) + imaginary
    return others / others.sum(axis=1, keepdims=True)
