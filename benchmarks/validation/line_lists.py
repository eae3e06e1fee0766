"""The unbiased estimators in the abrupt scenarios of Alvarez et al., section 3."""

from collections.abc import Iterator
from functools import cache
from itertools import product

import numpy as np

from benchmarks.validation.document import Rows
from benchmarks.validation.scenarios import world
from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import Dataset
from cfr_dash.estimators import Delay, unbiased_classic_rate
from cfr_dash.estimators.line_list.observed_delay import T_BACK
from cfr_dash.simulation.epidemic import simulate_cohort_deaths
from cfr_dash.simulation.study import STUDIED, Replicates, Study, run_replicates, summarise

ABRUPT_RISK = np.where(np.arange(401) <= 120, 0.05, 0.02)
DAYS = [50, 75, 100, 150, 200, 300, 400]
REPLICATES = 1000
T_BACK_BY_MEAN = {12.6: 45, 6: 23}
SCENARIOS = list(product(("India", "Argentina"), T_BACK_BY_MEAN))
HEADING = ["Cases, mu", "Estimator", *(f"Day {day}" for day in DAYS)]

# Coverage on `DAYS`, in percent, as printed by Alvarez et al.
TABLE_1 = {
    ("India", 12.6): [None, 52.2, 72.0, 85.0, 88.2, 93.4, 94.8],
    ("India", 6): [None, 91.8, 91.8, 93.6, 94.0, 95.2, 94.4],
    ("Argentina", 12.6): [None, None, 83.0, 92.0, 93.5, 95.0, 94.8],
    ("Argentina", 6): [None, 95.2, 91.6, 93.8, 94.3, 95.5, 95.2],
}
TABLE_2 = {
    ("India", 12.6): [95.7, 95.6, 96.4, 96.0, 95.8, 93.9, 94.7],
    ("India", 6): [95.6, 95.3, 95.6, 95.0, 95.5, 94.9, 94.1],
    ("Argentina", 12.6): [94.9, 96.2, 95.5, 95.3, 95.0, 95.2, 94.9],
    ("Argentina", 6): [95.8, 96.3, 95.5, 95.2, 95.0, 95.4, 95.3],
}
PAPER_REPLICATES = {"India": 500, "Argentina": 1000}


def paper_cases(dataset: Dataset, location: str) -> Floats:
    """401 days. India's start 36 days after its first case, and Argentina's with its first."""
    cases = np.nan_to_num(dataset.cases[dataset.row_of(location)]).clip(min=0)
    start = np.flatnonzero(cases)[0] + (36 if location == "India" else 0)
    return cases[start : start + ABRUPT_RISK.size]


def paper_delay(mean: float) -> Delay:
    return Delay("zinb", (mean, 1.2, 0.1))


@cache
def simulate(
    location: str, mean: float, given_delay: bool, scale: float = 1
) -> tuple[Study, Replicates]:
    cases, delay = np.rint(scale * paper_cases(world(), location)), paper_delay(mean)
    study = Study(cases, ABRUPT_RISK, delay, delay, given_delay)
    replicates = run_replicates(study, range(REPLICATES))
    if not given_delay and T_BACK_BY_MEAN[mean] != T_BACK:
        redo_classic(study, replicates, T_BACK_BY_MEAN[mean])
    return study, replicates


def redo_classic(study: Study, replicates: Replicates, t_back: int) -> None:
    """A study keeps to the default `t_back`, whereas the paper shortens it for a short delay."""
    method, truth = STUDIED.index("unbiased-classic"), study.truth
    for row in range(REPLICATES):
        rng = np.random.default_rng((study.seed, row))
        deaths = simulate_cohort_deaths(study.cases, study.risk, study.true_delay, rng)
        estimate = unbiased_classic_rate(study.cases, deaths, t_back=t_back)
        replicates.rate[method, row] = estimate.rate
        replicates.covered[method, row] = (estimate.lower <= truth) & (truth <= estimate.upper)


def with_error(shares: Floats, errors: Floats, places: int = 1) -> Iterator[str]:
    for share, error in zip(100 * shares, 100 * errors, strict=True):
        yield "-" if np.isnan(share) else f"{share:z.{places}f} ± {error:.{places}f}"


def coverage_cells(coverage: Floats, replicates: Floats | int) -> Iterator[str]:
    return with_error(coverage, np.sqrt(coverage * (1 - coverage) / replicates))


def coverage_row(label: str, name: str, study: Study, replicates: Replicates) -> list[str]:
    summary, at = summarise(study, replicates), (STUDIED.index(name), DAYS)
    cells = coverage_cells(summary.coverage[at], REPLICATES * summary.estimated_share[at])
    return [label, f"`{name}`", *cells]


def error_row(label: str, name: str, study: Study, replicates: Replicates) -> list[str]:
    summary, at = summarise(study, replicates), (STUDIED.index(name), DAYS)
    bias, truth = summary.bias[at], summary.truth[DAYS]
    error = np.sqrt((summary.mse[at] - bias**2) / (REPLICATES * summary.estimated_share[at]))
    return [label, f"`{name}`", *with_error(bias / truth, error / truth, 2)]


def against_paper(printed: dict[tuple[str, float], list], given_delay: bool) -> Rows:
    yield HEADING
    for location, mean in SCENARIOS:
        theirs = np.array(printed[location, mean], dtype=float) / 100
        yield [f"{location}, {mean}", "Paper", *coverage_cells(theirs, PAPER_REPLICATES[location])]
        for name in ("unbiased-classic", "unbiased"):
            yield coverage_row("", name, *simulate(location, mean, given_delay))


def known_delay() -> Rows:
    return against_paper(TABLE_2, True)


def estimated_delay() -> Rows:
    yield from against_paper(TABLE_1, False)
    yield coverage_row("India / 100, 12.6", "unbiased", *simulate("India", 12.6, False, 0.01))


def mean_error() -> Rows:
    yield HEADING
    for location, mean in SCENARIOS:
        yield error_row(f"{location}, {mean}", "unbiased", *simulate(location, mean, False))
    yield error_row("India / 100, 12.6", "unbiased", *simulate("India", 12.6, False, 0.01))
    yield error_row("India, 12.6", "unbiased-classic", *simulate("India", 12.6, False))


TABLES = {"known-delay": known_delay, "estimated-delay": estimated_delay, "mean-error": mean_error}
