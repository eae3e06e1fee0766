"""Each place's rate, from its own evidence and from how rates vary among the places.

A place has either kept its rate, so that its past counts too, or changed it, so that only the
period does. Its counts weigh these two against each other.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, logit

from cfr_dash.arrays import Floats, Mask
from cfr_dash.estimators.estimate import tail_probability
from cfr_dash.estimators.places.evidence import Counts, Evidence
from cfr_dash.estimators.places.prior import masses_among_the_others
from cfr_dash.estimators.robust.kernels import RateDistribution, log_marginal_likelihood
from cfr_dash.estimators.robust.smooth import share_borrowed

_HIGHEST_THRESHOLD = 1 - 1e-9
"""The whole's rate may be 100%, which has no log odds."""
_SHARE_CHANGED = 0.1
_PRIOR_PLACES = 3
"""So many imaginary places, of which that share has changed, are added to the real ones."""
_EM_STEPS = 20


@dataclass(frozen=True)
class RobustRates:
    posterior: RateDistribution
    borrowed: Floats
    """The share of the prior's variance that each place's counts of the period leave."""

    @classmethod
    def of(
        cls, evidence: Evidence, is_usable: Mask, whole_rate: float, shared_variance: float
    ) -> "RobustRates":
        """`shared_variance` is that of an error in the log odds that all places have in common."""
        own = Counts(*np.where(is_usable, evidence.own, 0))
        past = Counts(*np.where(is_usable, evidence.past, 0))
        both = Counts(own.cases + past.cases, own.deaths + past.deaths)
        masses_if_kept = masses_among_the_others(both, whole_rate)
        masses_if_changed = masses_among_the_others(own, whole_rate)
        log_bayes_factor = (
            log_marginal_likelihood(masses_if_changed, *own)
            + log_marginal_likelihood(masses_if_kept, *past)
            - log_marginal_likelihood(masses_if_kept, *both)
        )
        if_kept = RateDistribution.after(masses_if_kept, *both)
        if_changed = RateDistribution.after(masses_if_changed, *own)
        posterior = if_kept.mixed_with(if_changed, _chance_changed(log_bayes_factor, is_usable))

        borrowed = _borrowed(masses_if_changed, if_changed, own.cases)
        # An error in a place's own reports matters only as far as its rate rests on them.
        extra_variance = (1 - borrowed) * evidence.lasting_variance + shared_variance
        return cls(replace(posterior, extra_variance=extra_variance), borrowed)

    @property
    def rate(self) -> Floats:
        """At the posterior mean of the log odds."""
        return expit(self.posterior.log_odds.mean)

    def interval(self, level: float) -> tuple[Floats, Floats]:
        tail = tail_probability(level)
        lower = np.minimum(self.posterior.quantile(tail), self.rate)
        upper = np.maximum(self.posterior.quantile(1 - tail), self.rate)
        return lower, upper

    def chance_above(self, threshold: float) -> Floats:
        log_odds = np.full_like(self.borrowed, logit(min(threshold, _HIGHEST_THRESHOLD)))
        return (1 - self.posterior.share_below(log_odds)).clip(0, 1)


def _borrowed(masses: Floats, posterior: RateDistribution, cases: Floats) -> Floats:
    """An outlier's posterior is wider than its prior, though it rests on the place's own counts."""
    prior = RateDistribution.among_places(masses)
    rate = expit(posterior.log_odds.mean)
    left_at_own_rate = 1 / (1 + cases * rate * (1 - rate) * prior.log_odds.variance)
    return np.minimum(share_borrowed(prior, posterior, cases), left_at_own_rate)


def _chance_changed(log_bayes_factor: Floats, is_usable: Mask) -> Floats:
    """For each place. The share of places that have changed is estimated from all, by EM."""
    share = _SHARE_CHANGED
    for _ in range(_EM_STEPS):
        chance = expit(logit(share) + log_bayes_factor)
        changed = chance[is_usable].sum() + _PRIOR_PLACES * _SHARE_CHANGED
        share = changed / (is_usable.sum() + _PRIOR_PLACES)
    return chance
