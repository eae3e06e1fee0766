"""Each place's rate from its own evidence and from how rates vary among places."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit, ndtr

from cfr_dash.arrays import Floats
from cfr_dash.estimators.estimate import normal_quantile, tail_probability
from cfr_dash.estimators.robust.kernels import RateDistribution, fit_masses
from cfr_dash.estimators.robust.smooth import share_borrowed


@dataclass(frozen=True)
class PlaceRates:
    rate: Floats
    lower: Floats
    upper: Floats
    above: Floats
    borrowed: Floats


def robust_rates_of(cases, deaths, whole_rate, shared_sd, threshold, level) -> PlaceRates:
    masses = fit_masses(cases[None], deaths[None])[0]
    posterior = RateDistribution.after(masses, cases, deaths)
    tail = tail_probability(level)
    mean, variance = posterior.log_odds
    margin = normal_quantile(level) * shared_sd
    lower = mean - np.hypot(mean - logit(posterior.quantile(tail)), margin)
    upper = mean + np.hypot(mean - logit(posterior.quantile(1 - tail)), margin)
    above = ndtr((mean - logit(threshold)) / np.sqrt(variance + shared_sd**2))
    borrowed = share_borrowed(RateDistribution.among_places(masses), posterior, cases)
    return PlaceRates(expit(mean), expit(lower), expit(upper), above, borrowed)
