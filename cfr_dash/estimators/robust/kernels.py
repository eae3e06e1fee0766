"""A mixture of narrow beta kernels on a fixed grid: how rates vary among places.

Only the kernels' masses are unknown, so the likelihood has one peak. And unlike a mass point, a
kernel lets a place with much data keep its own rate. Kernels run along the last axis.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import betaln, expit, gammaln, logit, logsumexp, ndtr, ndtri, softmax

from cfr_dash.arrays import Floats, Integers

_KERNEL_SD = 0.25
"""On the log odds. Neighbours stand close enough for equal masses to give a flat density."""
_LOG_ODDS = np.arange(logit(0.97), logit(1e-5), -1.2 * _KERNEL_SD)[::-1]
CENTRES = expit(_LOG_ODDS)
# The log odds of Beta(a, b) have a variance of about 1/a + 1/b.
_DIED = 1 / (_KERNEL_SD**2 * (1 - CENTRES))
_SURVIVED = 1 / (_KERNEL_SD**2 * CENTRES)

EM_STEPS = 30
"""EM stops early, while the mixture is still smooth."""
VAGUE_PLACES = 3
_VAGUE_SD = 1.5
"""Imaginary places, with this SD of log odds, keep a small sample from ruling out other rates."""
_LEAST_MASS = 1e-9
"""No kernel is ruled out, so a place with much data can have any rate."""
_NEGLIGIBLE_WEIGHT = 1e-6
"""Lighter kernels cannot move a quantile, and leaving them out saves time."""
_HALVINGS = 6
"""Steps of bisection for a quantile. Interpolation does the rest."""


def fit_masses(cases: Floats, deaths: Floats) -> Floats:
    """The kernels' masses on each date, by EM. A place without cases is not counted.

    The counts are dates by places, and the result is dates by kernels.
    """
    counted = cases > 0
    likelihood = np.ones((*cases.shape, CENTRES.size))
    likelihood[counted] = softmax(log_likelihood(cases[counted], deaths[counted]), axis=-1)
    masses = np.full((len(cases), CENTRES.size), 1 / CENTRES.size)
    for _ in range(EM_STEPS):
        # The expected number of places in each kernel: the sum of their posterior probabilities.
        marginal_likelihood = (likelihood @ masses[..., None])[..., 0]
        place_weight = counted / marginal_likelihood
        places = masses * (place_weight[:, None] @ likelihood)[:, 0]

        mean_log_odds = (places @ _LOG_ODDS / places.sum(axis=1))[:, None]
        vague = softmax(-0.5 * ((_LOG_ODDS - mean_log_odds) / _VAGUE_SD) ** 2, axis=1)
        places += VAGUE_PLACES * vague + _LEAST_MASS
        masses = places / places.sum(axis=1, keepdims=True)
    return masses


def log_marginal_likelihood(masses: Floats, cases: Floats, deaths: Floats) -> Floats:
    """Of each place's outcomes, taken in a given order, under the mixture."""
    return logsumexp(np.log(masses) + log_likelihood(cases, deaths), axis=-1)


def _updated_kernels(cases: Floats, deaths: Floats) -> tuple[Floats, Floats]:
    """Each kernel's two beta parameters after seeing the counts."""
    died = _DIED + deaths[..., None]
    survived = _SURVIVED + (cases - deaths)[..., None]
    return died, survived


def log_likelihood(cases: Floats, deaths: Floats) -> Floats:
    """The beta-binomial log-likelihood under each kernel, without a term that all share."""
    died, survived = _updated_kernels(cases, deaths)
    return gammaln(died) + gammaln(survived) - gammaln(died + survived) - betaln(_DIED, _SURVIVED)


class Moments(NamedTuple):
    mean: Floats
    variance: Floats


class _WeightyKernels(NamedTuple):
    """The kernels that matter, of all rates in one list, with their terms in Paulson's formula."""

    rate_index: Integers
    """The rate that each kernel belongs to."""
    weight: Floats
    scale: Floats
    """The cube root of `survived / died`."""
    died_variance: Floats
    """`1 / (9 died)`: the variance of the cube root of a gamma variable over its mean."""
    survived_variance: Floats
    extra_variance: Floats
    """A ninth of the log odds' own, since a cube root divides their SD by three."""


@dataclass(frozen=True)
class RateDistribution:
    """What is known of each of several rates: a mixture of Beta(`died`, `survived`)."""

    weights: Floats
    died: Floats
    survived: Floats
    extra_variance: Floats | float = 0
    """Of a further, normal error in each rate's log odds."""

    @classmethod
    def among_places(cls, masses: Floats) -> "RateDistribution":
        """The prior: what is known of a place's rate before seeing its counts."""
        return cls(masses, _DIED, _SURVIVED)

    @classmethod
    def after(cls, masses: Floats, cases: Floats, deaths: Floats) -> "RateDistribution":
        """The posterior, after seeing a place's counts."""
        weights = softmax(np.log(masses) + log_likelihood(cases, deaths), axis=-1)
        died, survived = _updated_kernels(cases, deaths)
        return cls(weights, died, survived)

    def mixed_with(self, other: "RateDistribution", share: Floats) -> "RateDistribution":
        """Each rate follows the other distribution with its own chance `share`."""
        share = share[..., None]
        return RateDistribution(
            np.concatenate([(1 - share) * self.weights, share * other.weights], axis=-1),
            np.concatenate([self.died, other.died], axis=-1),
            np.concatenate([self.survived, other.survived], axis=-1),
        )

    @cached_property
    def log_odds(self) -> Moments:
        """The mean and variance of each rate's log odds."""
        # For large x, digamma(x) is log(x - 1/2), and trigamma(x) is 1 / (x - 1/2).
        died = self.died - 0.5
        survived = self.survived - 0.5
        kernel_means = np.log(died / survived)
        kernel_variances = 1 / died + 1 / survived
        mean = (self.weights * kernel_means).sum(axis=-1)
        squares = kernel_variances + (kernel_means - mean[..., None]) ** 2
        return Moments(mean, (self.weights * squares).sum(axis=-1) + self.extra_variance)

    def quantile(self, share: float) -> Floats:
        """The rate with this share of the distribution below it, by bisection on the log odds."""
        # Cantelli's inequality bounds the quantile of any distribution.
        mean, variance = self.log_odds
        odds = share / (1 - share)
        low = mean - np.sqrt(variance / odds)
        high = mean + np.sqrt(variance * odds)
        share_at_low = np.zeros_like(low)
        share_at_high = np.ones_like(high)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            share_at_middle = self.share_below(middle)
            too_low = share_at_middle < share
            low = np.where(too_low, middle, low)
            share_at_low = np.where(too_low, share_at_middle, share_at_low)
            high = np.where(too_low, high, middle)
            share_at_high = np.where(too_low, share_at_high, share_at_middle)

        # As normal scores, the shares lie nearly on a line.
        z_low = ndtri(share_at_low.clip(1e-12, 1 - 1e-12))
        z_high = ndtri(share_at_high.clip(1e-12, 1 - 1e-12))
        return expit(low + (high - low) * (ndtri(share) - z_low) / (z_high - z_low))

    def share_below(self, log_odds: Floats) -> Floats:
        """The distribution function of each rate at its own log odds.

        It uses Paulson's approximation: the cube root of a beta variable's odds is nearly normal.
        """
        kernels = self._weighty_kernels
        root = np.exp(log_odds / 3).ravel()[kernels.rate_index] * kernels.scale
        difference = root * (1 - kernels.survived_variance) - 1 + kernels.died_variance
        variance = kernels.died_variance + kernels.survived_variance * root**2
        sd = np.sqrt(variance + kernels.extra_variance * root)
        below = kernels.weight * ndtr(difference / sd)
        shares = np.bincount(kernels.rate_index, weights=below, minlength=log_odds.size)
        return shares.astype(float).reshape(log_odds.shape)

    @cached_property
    def _weighty_kernels(self) -> _WeightyKernels:
        weighty = self.weights > _NEGLIGIBLE_WEIGHT
        died = np.broadcast_to(self.died, weighty.shape)[weighty]
        survived = np.broadcast_to(self.survived, weighty.shape)[weighty]
        rate_index = np.flatnonzero(weighty) // weighty.shape[-1]
        extra_variance = np.broadcast_to(self.extra_variance, weighty.shape[:-1]).ravel()
        return _WeightyKernels(
            rate_index=rate_index,
            weight=self.weights[weighty],
            scale=np.cbrt(survived / died),
            died_variance=1 / (9 * died),
            survived_variance=1 / (9 * survived),
            extra_variance=extra_variance[rate_index] / 9,
        )
