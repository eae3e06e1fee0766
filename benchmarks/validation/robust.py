"""The robust rate against a known truth."""

import numpy as np

from benchmarks.cross_section import simulate_places
from benchmarks.validation.document import Rows
from cfr_dash.estimators import robust_rates

REPLICATES = 200
LARGE_FROM_DEATHS = 100
SMALL_BELOW_DEATHS = 1
MEDIANS_AND_SPREADS = [(0.015, 0.3), (0.015, 0.7), (0.015, 1.2), (0.002, 0.7), (0.1, 0.7)]


def scores(median_rate: float, spread: float) -> list[str]:
    rng = np.random.default_rng(0)
    results = []
    for _ in range(REPLICATES):
        world = simulate_places(220, rng, median_rate=median_rate, spread=spread)
        fit = robust_rates(world.population, world.cases, world.deaths)
        results.append([world.cases, world.deaths, world.true_rate, fit.rate, fit.lower, fit.upper])
    cases, deaths, truth, rate, lower, upper = np.concatenate(results, axis=1)

    covered = (lower <= truth) & (truth <= upper)
    large = cases * median_rate >= LARGE_FROM_DEATHS
    small = (cases > 0) & (cases * median_rate < SMALL_BELOW_DEATHS)
    ours, raw = np.abs([rate[small], deaths[small] / cases[small]] - truth[small]).mean(axis=1)
    coverage = (f"{among.mean():.1%}" for among in (covered, covered[large], covered[small]))
    return [*coverage, f"{ours / raw:.2f}"]


def bands() -> Rows:
    yield ["Median rate", "SD", "Bands cover: all", "Large", "Small", "Small places' error"]
    for median_rate, spread in MEDIANS_AND_SPREADS:
        yield [f"{median_rate:.1%}", str(spread), *scores(median_rate, spread)]


TABLES = {"robust-bands": bands}
