"""Speed of the robust rate."""

import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.common import real_file, seconds
from benchmarks.cross_section import simulate_places
from cfr_dash.analysis.counts.all_places import all_places
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.query import Query
from cfr_dash.data.reading import read_files
from cfr_dash.data.storage.shelf import Shelf
from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY
from cfr_dash.estimators.robust.rates import bic_table, robust_rates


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


def report_cold_curves() -> None:
    """For a new lag: the places are already repaired, and nothing else is."""
    dataset = read_files([real_file()])
    all_places(dataset, False, 1)

    def curve(method: str, lag: int) -> object:
        query = Query().changed(location="India", lag=lag, delay=DEFAULT_DELAY)
        return PlaceAnalysis(dataset, query, Shelf()).estimates[method]

    smooth, paper = np.median(
        [[seconds(curve, name, lag) for name in ("robust-smooth", "robust")] for lag in range(5)],
        axis=0,
    )
    print(f"Cold curve: smooth {smooth:.2f} s, paper's {paper:.2f} s, ratio {smooth / paper:.2f}")


def main() -> None:
    report_cold_curves()
    report_one_date()
    report_scaling()


if __name__ == "__main__":
    main()
