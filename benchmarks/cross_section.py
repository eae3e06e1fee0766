"""Many places on one date, with true rates that vary continuously rather than in clusters."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from cfr_dash.arrays import Floats


class CrossSection(NamedTuple):
    population: Floats
    cases: Floats
    deaths: Floats
    true_rate: Floats


def simulate_places(
    places: int, rng: np.random.Generator, *, median_rate: float = 0.015, spread: float = 0.7
) -> CrossSection:
    """A week of counts in places sized like countries. `spread` is the SD of the log odds."""
    population = np.rint(rng.lognormal(np.log(4e6), 2.4, places).clip(1e3, 1.5e9))
    incidence = expit(rng.normal(logit(2e-4), 1.5, places))
    cases = rng.poisson(population * incidence)
    true_rate = expit(rng.normal(logit(median_rate), spread, places))
    deaths = rng.binomial(cases, true_rate)
    return CrossSection(population, cases.astype(float), deaths.astype(float), true_rate)
