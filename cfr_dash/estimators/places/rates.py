"""Each place's rate, from its own evidence and from how rates vary among the places.

That variation is the smooth NPML mixture of `robust/kernels.py`, and is each place's prior.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, logit

from cfr_dash.arrays import Floats, Mask
from cfr_dash.estimators.estimate import tail_probability
from cfr_dash.estimators.places.evidence import Evidence
from cfr_dash.estimators.robust.kernels import RateDistribution, fit_masses
from cfr_dash.estimators.robust.smooth import share_borrowed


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
        cases, deaths = np.where(is_usable, evidence.with_past, 0)
        (masses,) = fit_masses(cases[None], deaths[None], centre=whole_rate)
        posterior = RateDistribution.after(masses, cases, deaths)
        borrowed = share_borrowed(
            RateDistribution.among_places(masses),
            RateDistribution.after(masses, *evidence.own),
            evidence.own.cases,
        )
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
        if threshold >= 1:
            return np.zeros_like(self.borrowed)
        log_odds = np.full_like(self.borrowed, logit(threshold))
        return (1 - self.posterior.share_below(log_odds)).clip(0, 1)
