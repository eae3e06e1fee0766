"""Speed and honesty of the robust rate: `python benchmarks/robust_fit.py`.

The parts on real data need CFR_DASH_REFERENCE_DIR.
"""

import os
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from cfr_dash.arrays import Floats
from cfr_dash.estimators.robust import RobustHistory, bic_table, robust_history, robust_rates
from cfr_dash.estimators.series import delayed, trailing_sum
from cfr_dash.simulation.places import simulate_places

CHUNK_DATES = 128
LARGE_FROM_DEATHS = 100
SMALL_BELOW_DEATHS = 1


def median_ms(work: Callable[[], object], repeats: int) -> float:
    return 1000 * float(np.median(timeit.repeat(work, number=1, repeat=repeats)))


def report_one_date(folder: Path) -> None:
    table = pd.read_csv(folder / "reference/robust_rates_input.csv")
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


def weekly_file_as_windows(path: Path) -> tuple[Floats, Floats, Floats]:
    """Population, and dates by places of cases and deaths for window 7 and lag 14."""
    table = pd.read_csv(path).dropna(subset="continent")
    table["date"] = pd.to_datetime(table["date"])

    def window_sums(column: str) -> Floats:
        sundays = table.groupby(["location", "date"])[column].max().unstack().to_numpy()
        spread_over_the_week = trailing_sum(sundays, 7)[:, 6:] / 7
        return trailing_sum(spread_over_the_week, 7)

    population = table.groupby("location")["population"].max().to_numpy(dtype=float)
    return population, delayed(window_sums("new_cases"), 14).T, window_sums("new_deaths").T


def report_whole_pandemic(folder: Path) -> None:
    population, cases, deaths = weekly_file_as_windows(folder / "data/owid_legacy_2024-08.zip")

    def fit_all() -> RobustHistory:
        chunks = (slice(first, first + CHUNK_DATES) for first in range(0, len(cases), CHUNK_DATES))
        fits = [robust_history(population, cases[dates], deaths[dates]) for dates in chunks]
        return RobustHistory.concatenate(fits)

    print(
        f"{len(cases):,} dates of {population.size} places: {median_ms(fit_all, 5) / 1000:.2f} s; "
        f"then one place's curve: {median_ms(partial(fit_all().estimate, 0), 20):.1f} ms"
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
    if folder := os.environ.get("CFR_DASH_REFERENCE_DIR"):
        report_one_date(Path(folder))
        report_whole_pandemic(Path(folder))
    else:
        print("Skipping real data: CFR_DASH_REFERENCE_DIR is not set.")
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
