"""A mixture of narrow beta kernels on a fixed grid: how rates vary among places.

Only the kernels' masses are unknown, so the likelihood has one peak. And unlike a mass point, a
kernel lets a place with much data keep its own rate. Kernels run along the last axis.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import betaln, expit, gammaln, logit, ndtr, ndtri, softmax

from cfr_dash.arrays import Floats

_KERNEL_SD = 0.25
"""On the log odds. Neighbours stand close enough for equal masses to give a flat density."""
_LOG_ODDS = np.arange(logit(0.97), logit(1e-5), -1.2 * _KERNEL_SD)[::-1]
CENTRES = expit(_LOG_ODDS)
# The log odds of Beta(a, b) have a variance of about 1/a + 1/b.
_DIED, _SURVIVED = 1 / (_KERNEL_SD**2 * (1 - CENTRES)), 1 / (_KERNEL_SD**2 * CENTRES)
_EM_STEPS = 30
_VAGUE_PLACES, _VAGUE_SD = 3, 1.5
_LEAST_MASS = 1e-9
_HALVINGS = 6


def fit_masses(cases: Floats, deaths: Floats) -> Floats:
    """Dates by kernels, from dates by places. A place without cases has no say.

    EM stops early, while the mixture is still smooth. A few imaginary places with vague rates keep
    a small sample from ruling out the rates that it happens to lack.
    """
    counted, likelihood = cases > 0, np.ones((*cases.shape, CENTRES.size))
    likelihood[counted] = softmax(_log_likelihood(cases[counted], deaths[counted]), axis=-1)
    masses = np.full((len(cases), CENTRES.size), 1 / CENTRES.size)
    for _ in range(_EM_STEPS):
        say = counted / (likelihood @ masses[..., None])[..., 0]
        places = masses * (say[:, None] @ likelihood)[:, 0]
        middle = (places @ _LOG_ODDS / places.sum(axis=1))[:, None]
        vague = softmax(-0.5 * ((_LOG_ODDS - middle) / _VAGUE_SD) ** 2, axis=1)
        places += _VAGUE_PLACES * vague + _LEAST_MASS
        masses = places / places.sum(axis=1, keepdims=True)
    return masses


def _log_likelihood(cases: Floats, deaths: Floats) -> Floats:
    """Beta-binomial, but for a term that all kernels share."""
    died, survived = _DIED + deaths[..., None], _SURVIVED + (cases - deaths)[..., None]
    return gammaln(died) + gammaln(survived) - gammaln(died + survived) - betaln(_DIED, _SURVIVED)


@dataclass(frozen=True)
class RateDistribution:
    """What is known of each of several rates: a mixture of Beta(`died`, `survived`)."""

    weights: Floats
    died: Floats
    survived: Floats

    @classmethod
    def among_places(cls, masses: Floats) -> "RateDistribution":
        return cls(masses, _DIED, _SURVIVED)

    @classmethod
    def after(cls, masses: Floats, cases: Floats, deaths: Floats) -> "RateDistribution":
        weights = softmax(np.log(masses) + _log_likelihood(cases, deaths), axis=-1)
        return cls(weights, _DIED + deaths[..., None], _SURVIVED + (cases - deaths)[..., None])

    @cached_property
    def log_odds(self) -> tuple[Floats, Floats]:
        """Their mean and variance."""
        # For large x, digamma(x) is log(x - 1/2), and trigamma(x) is 1 / (x - 1/2).
        died, survived = self.died - 0.5, self.survived - 0.5
        means = np.log(died / survived)
        mean = (self.weights * means).sum(axis=-1)
        squares = 1 / died + 1 / survived + (means - mean[..., None]) ** 2
        return mean, (self.weights * squares).sum(axis=-1)

    def quantile(self, share: float) -> Floats:
        """By halving Cantelli's bounds on the log odds, and interpolating in what is left."""
        (mean, variance), odds = self.log_odds, share / (1 - share)
        low, high = mean - np.sqrt(variance / odds), mean + np.sqrt(variance * odds)
        at_low, at_high = np.zeros_like(low), np.ones_like(high)
        for _ in range(_HALVINGS):
            at_middle = self._share_below(middle := (low + high) / 2)
            too_low = at_middle < share
            low, at_low = np.where(too_low, [middle, at_middle], [low, at_low])
            high, at_high = np.where(too_low, [high, at_high], [middle, at_middle])
        # As normal scores, the shares lie nearly on a line.
        z_low, z_high = ndtri(np.clip([at_low, at_high], 1e-12, 1 - 1e-12))
        return expit(low + (high - low) * (ndtri(share) - z_low) / (z_high - z_low))

    def _share_below(self, log_odds: Floats) -> Floats:
        """By Paulson's approximation: the cube root of a beta variable's odds is nearly normal."""
        rate, weights, scale, per_died, per_survived = self._weighty_kernels
        root = np.exp(log_odds / 3).ravel()[rate] * scale
        z = (root * (1 - per_survived) - 1 + per_died) / np.sqrt(per_died + per_survived * root**2)
        shares = np.bincount(rate, weights * ndtr(z), log_odds.size)
        return shares.astype(float).reshape(log_odds.shape)

    @cached_property
    def _weighty_kernels(self) -> tuple[Any, ...]:
        weighty = self.weights > 1e-6
        died, survived = (
            np.broadcast_to(one, weighty.shape)[weighty] for one in (self.died, self.survived)
        )
        rate, scale = np.flatnonzero(weighty) // CENTRES.size, np.cbrt(survived / died)
        return rate, self.weights[weighty], scale, 1 / (9 * died), 1 / (9 * survived)
