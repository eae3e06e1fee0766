"""How unsteady each place's deaths are against its cases, beyond chance.

A place's factor is its observed deaths over the expected ones. From one fortnight to the next, its
log drifts with an SD of s, and is reported with an error of the same SD. Counts cannot tell a drift
from a growing backlog, so one s stands for both. Each place has its own s, from a grid. How the
places are spread over the grid is estimated from all of them, and is then each one's prior.
"""

import numpy as np
from scipy.special import gammaln, softmax

from cfr_dash.arrays import Floats

_SDS = 0.025 * 2.0 ** np.arange(6)
"""From as steady as chance allows, to deaths that come only in lumps."""
_PRIOR = (1 / _SDS) / (1 / _SDS).sum()
"""Until the counts show otherwise, each doubling is half as common. That gives an SD of 0.14."""
_FORTNIGHTS = 30
"""The past year and a recent period. A longer period is judged by its end."""
_PRIOR_PLACES = 2
_EM_STEPS = 15
_FIRST_DEATHS = 0.5
"""Observed and expected, before any fortnight is seen: a vague factor of 1."""
_LEAST_DEATHS = 0.01
"""Added at each step, so that long runs without a death rule out no factor."""


def unsteadiness(observed: Floats, expected: Floats) -> Floats:
    """The posterior mean of s squared, for each place. The counts are places by fortnights."""
    latest = slice(-_FORTNIGHTS, None)
    likelihood = softmax(_log_likelihood(observed[:, latest], expected[:, latest]), axis=0)
    masses = _PRIOR
    for _ in range(_EM_STEPS):
        posterior = likelihood * masses[:, None]
        posterior /= posterior.sum(axis=0)
        places = posterior.sum(axis=1) + _PRIOR_PLACES * _PRIOR
        masses = places / places.sum()
    return _SDS**2 @ posterior


def _log_likelihood(observed: Floats, expected: Floats) -> Floats:
    """`[SD, place]`: each fortnight is predicted from those before it, by a Poisson-gamma filter.

    What is known of the factor is a gamma distribution, held as observed and expected deaths.
    """
    variance = _SDS[:, None] ** 2
    known_observed = np.full((_SDS.size, len(observed)), _FIRST_DEATHS)
    known_expected = known_observed.copy()
    total = np.zeros_like(known_observed)
    for deaths, due in zip(observed.T, expected.T, strict=True):
        mean = due * known_observed / known_expected + _LEAST_DEATHS
        size = 1 / (1 / known_observed + variance)
        total += np.where(due > 0, _log_negative_binomial(deaths, mean, size), 0)

        factor = (known_observed + deaths) / (known_expected + due)
        weight = 1 / (1 + variance * factor * due)
        known_observed += weight * deaths
        known_expected += weight * due
        kept = 1 / (1 + variance * known_observed)
        known_observed = kept * known_observed + _LEAST_DEATHS
        known_expected = kept * known_expected + _LEAST_DEATHS
    return total


def _log_negative_binomial(count: Floats, mean: Floats, size: Floats) -> Floats:
    """Without the term that depends on the count alone."""
    chance = mean / (mean + size)
    return gammaln(count + size) - gammaln(size) + count * np.log(chance) + size * np.log1p(-chance)
