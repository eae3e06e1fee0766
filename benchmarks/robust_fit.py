"""Speed and honesty of the robust rate."""

import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.common import real_file
from cfr_dash.estimators.robust import bic_table, robust_rates
from cfr_dash.simulation.places import simulate_places

LARGE_FROM_DEATHS = 100
SMALL_BELOW_DEATHS = 1


def median_ms(work: Callable[[], object], repeats: int) -> float:
    return 1000 * float(np.median(timeit.repeat(work, number=1, repeat=repeats)))


def report_one_date() -> None:
    table = pd.read_csv(real_file("reference/robust_rates_input.csv"))
    today = table[table["date"] == "2022-06-21"]
    for case_date in ("2022-06-21", "2022-06-07"):
        cases = table.loc[table["date"] == case_date, "new_cases"]
        counts = today["population"], cases, today["new_deaths"]
        fit = robust_rates(*counts)
        print(
            f"Cases of {case_date}, {len(cases)} places: "
            f"both models {median_ms(partial(robust_rates, *counts), 50):.1f} ms, "
            f"BIC table {median_ms(partial(bic_table, *counts), 5):.0f} ms, "
            f"disparities {fit.case_model.disparity:.1f} and {fit.death_model.disparity:.1f}"
        )


def report_scaling() -> None:
    for places in (240, 2_400, 24_000):
        world = simulate_places(places, np.random.default_rng(0))
        fit = partial(robust_rates, world.population, world.cases, world.deaths)
        tracemalloc.start()
        fit()
        peak_bytes = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"{places:>6,} places: {median_ms(fit, 5):6.1f} ms, peak {peak_bytes / 1e6:.1f} MB")


def report_honesty(median_rate: float, spread: float, replicates: int = 200) -> None:
    rng = np.random.default_rng(0)
    results = []
    for _ in range(replicates):
        world = simulate_places(220, rng, median_rate=median_rate, spread=spread)
        fit = robust_rates(world.population, world.cases, world.deaths)
        results.append([world.cases, world.deaths, world.true_rate, fit.rate, fit.lower, fit.upper])
    cases, deaths, truth, rate, lower, upper = np.concatenate(results, axis=1)

    covered = (lower <= truth) & (truth <= upper)
    large = cases * median_rate >= LARGE_FROM_DEATHS
    small = (cases > 0) & (cases * median_rate < SMALL_BELOW_DEATHS)
    errors = np.abs([rate[small], deaths[small] / cases[small]] - truth[small])
    mean_absolute, root_mean_square = errors.mean(axis=1), np.sqrt((errors**2).mean(axis=1))
    print(
        f"{median_rate:11.1%} {spread:6.1f} {covered.mean():8.1%} {covered[large].mean():8.1%} "
        f"{covered[small].mean():8.1%} {np.divide(*mean_absolute):9.2f} "
        f"{np.divide(*root_mean_square):10.2f}"
    )


def main() -> None:
    report_one_date()
    report_scaling()
    print(
        "\nCoverage of 95% bands, and the error in small places over that of the raw rate.\n"
        f"At the median rate, a large place expects {LARGE_FROM_DEATHS} deaths or more, "
        f"and a small one under {SMALL_BELOW_DEATHS}.\n"
        "Median rate Spread  Overall    Large    Small MAE ratio RMSE ratio"
    )
    for median_rate, spread in [(0.015, 0.3), (0.015, 0.7), (0.015, 1.2), (0.002, 0.7), (0.1, 0.7)]:
        report_honesty(median_rate, spread)


if __name__ == "__main__":
    main()
