"""Bias, coverage and speed of the line list estimators, in the scenarios of Alvarez et al."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from benchmarks.common import real_file, seconds
from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.reading import read_files
from cfr_dash.estimators import (
    Delay,
    Estimate,
    daily_rates,
    final_rate,
    fit_delay,
    unbiased_classic_rate,
    unbiased_rate,
)
from cfr_dash.simulation.epidemic import cumulative_truth, simulate_cohort_deaths

Estimator = Callable[[Floats, Floats], Estimate]

DELAY = Delay.parse("zinb:12.6,1.2,0.1")
ABRUPT_RISK = np.where(np.arange(401) <= 120, 0.05, 0.02)
DAYS = [50, 75, 100, 150, 200, 300, 400]
REPLICATES = 2000


def paper_cases(world: Dataset, location: str) -> Floats:
    """401 days. India's start 36 days after its first case, and Argentina's with its first."""
    cases = np.nan_to_num(world.cases[world.row_of(location)]).clip(min=0)
    start = np.flatnonzero(cases)[0] + (36 if location == "India" else 0)
    return cases[start : start + ABRUPT_RISK.size]


def study(
    cases: Floats, delay: Delay, estimators: Sequence[Estimator], replicates: int
) -> tuple[Floats, Floats]:
    """Relative errors and whether the band covers, by replicate, estimator and day of `DAYS`.

    Both are NaN where there is no estimate.
    """
    rng, truth = np.random.default_rng(0), cumulative_truth(cases, ABRUPT_RISK)[DAYS]
    errors, covered = np.empty((2, replicates, len(estimators), len(DAYS)))
    for replicate in range(replicates):
        deaths = simulate_cohort_deaths(cases, ABRUPT_RISK, delay, rng)
        for column, estimator in enumerate(estimators):
            estimate = estimator(cases, deaths)[DAYS]
            errors[replicate, column] = estimate.rate / truth - 1
            covered[replicate, column] = (estimate.lower <= truth) & (truth <= estimate.upper)
    return errors, np.where(np.isnan(errors), np.nan, covered)


def percent_and_error(draws: Floats) -> str:
    draws = draws[np.isfinite(draws)]
    if draws.size < 2:
        return "-"
    return f"{100 * draws.mean():.1f} ± {100 * draws.std(ddof=1) / np.sqrt(draws.size):.1f}"


def report_study(title: str, cases: Floats, delay: Delay = DELAY) -> None:
    estimators = {
        "unbiased": unbiased_rate,
        "classic": unbiased_classic_rate,
        "unbiased, known delay": partial(unbiased_rate, delay=delay),
        "classic, known delay": partial(unbiased_classic_rate, delay=delay),
    }
    errors, covered = study(cases, delay, list(estimators.values()), REPLICATES)
    print(f"\n{title:<36}" + "".join(f"{f'day {day}':>12}" for day in DAYS))
    for measure, draws in (("coverage", covered), ("bias", errors), ("withheld", np.isnan(errors))):
        for column, name in enumerate(estimators):
            cells = (percent_and_error(one_day) for one_day in draws[:, column].T)
            print(f"{measure + ' %':<12}{name:<24}" + "".join(f"{cell:>12}" for cell in cells))


def report_speed() -> None:
    for days in (400, 1_000, 10_000):
        cases = np.full(days, 20_000.0)
        deaths = simulate_cohort_deaths(cases, 0.02, DELAY, np.random.default_rng(0))
        jobs = {
            "unbiased": partial(unbiased_rate, cases, deaths),
            "classic": partial(unbiased_classic_rate, cases, deaths),
            "final": partial(final_rate, cases, deaths),
            "daily": partial(daily_rates, cases, deaths),
            "zinb fit": partial(fit_delay, deaths, "zinb"),
        }
        medians = (
            f"{name} {1000 * np.median([seconds(job) for _ in range(21)]):.1f}"
            for name, job in jobs.items()
        )
        print(f"{days:>6,} days, delays to {deaths.shape[1] - 1}, ms: {', '.join(medians)}")


def main() -> None:
    report_speed()
    world = read_files([real_file("data/jhu_daily_owid_layout.csv.gz")])
    india = paper_cases(world, "India")
    report_study("India", india)
    report_study("Argentina", paper_cases(world, "Argentina"))
    report_study("India, a hundredth of the cases", np.rint(india / 100))
    report_study("India, delay gamma:13.59,7.85", india, Delay.parse("gamma:13.59,7.85"))


if __name__ == "__main__":
    main()
