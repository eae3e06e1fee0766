"""The Monte Carlo study of Alvarez et al., section 3: one epidemic, its deaths drawn many times."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cfr_dash.arrays import Floats, Mask
from cfr_dash.estimators.delay import Delay
from cfr_dash.estimators.estimate import Estimate
from cfr_dash.estimators.garske import garske_ratio
from cfr_dash.estimators.naive import naive_ratio
from cfr_dash.estimators.series import divide
from cfr_dash.estimators.unbiased import unbiased_rate
from cfr_dash.estimators.unbiased_classic import unbiased_classic_rate
from cfr_dash.simulation.epidemic import cumulative_truth, daily_deaths, simulate_cohort_deaths

STUDIED = ("unbiased", "unbiased-classic", "garske", "naive")
"""The order of every `method` axis below."""


@dataclass(frozen=True)
class Study:
    cases: Floats
    risk: Floats
    """The chance that a case confirmed on each day ends in death."""
    true_delay: Delay
    assumed_delay: Delay
    """What Garske's rate takes the delay to be."""
    given_delay: bool = False
    """Whether the unbiased rates assume it too, rather than estimate it from each line list."""
    seed: int = 0
    level: float = 0.95

    @property
    def truth(self) -> Floats:
        return cumulative_truth(self.cases, self.risk)


@dataclass(frozen=True)
class Replicates:
    """Arrays of `[method, replicate, day]`."""

    rate: NDArray[np.float32]
    """NaN where the method gave no estimate."""
    covered: Mask
    """Whether the band held the truth."""

    @classmethod
    def concatenate(cls, pieces: Sequence["Replicates"]) -> "Replicates":
        return cls(
            np.concatenate([piece.rate for piece in pieces], axis=1),
            np.concatenate([piece.covered for piece in pieces], axis=1),
        )


@dataclass(frozen=True)
class Summary:
    """`truth[day]` is the cumulative rate, and the others are `[method, day]`.

    The measures are over the replicates that gave an estimate. They are NaN where under half did,
    since those few are no fair sample.
    """

    truth: Floats
    bias: Floats
    mse: Floats
    coverage: Floats
    estimated_share: Floats


def run_replicates(study: Study, replicates: range) -> Replicates:
    """Each replicate has its own seed, so a study can be run in pieces of any size."""
    shape, truth = (len(STUDIED), len(replicates), study.cases.size), study.truth
    rate, covered = np.empty(shape, dtype=np.float32), np.empty(shape, dtype=bool)
    for row, replicate in enumerate(replicates):
        for method, estimate in enumerate(_estimates(study, replicate)):
            rate[method, row] = estimate.rate
            covered[method, row] = (estimate.lower <= truth) & (truth <= estimate.upper)
    return Replicates(rate, covered)


def summarise(study: Study, replicates: Replicates) -> Summary:
    truth, estimated = study.truth, ~np.isnan(replicates.rate)
    count, share = estimated.sum(axis=1), estimated.mean(axis=1)
    enough = np.where(share >= 0.5, count, 0)
    errors = np.where(estimated, replicates.rate - truth, 0)
    return Summary(
        truth=truth,
        bias=divide(errors.sum(axis=1), enough),
        mse=divide(np.einsum("mrt,mrt->mt", errors, errors), enough),
        coverage=divide(replicates.covered.sum(axis=1), enough),
        estimated_share=share,
    )


def _estimates(study: Study, replicate: int) -> tuple[Estimate, ...]:
    cases, level = study.cases, study.level
    rng = np.random.default_rng((study.seed, replicate))
    by_delay = simulate_cohort_deaths(cases, study.risk, study.true_delay, rng)
    deaths, delay = daily_deaths(by_delay), study.assumed_delay if study.given_delay else None
    return (
        unbiased_rate(cases, by_delay, delay, level=level),
        unbiased_classic_rate(cases, by_delay, delay, level=level),
        garske_ratio(cases, deaths, study.assumed_delay, level=level),
        naive_ratio(cases, deaths, level=level),
    )
