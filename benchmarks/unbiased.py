"""Speed of the line list estimators."""

from functools import partial

import numpy as np

from benchmarks.common import seconds
from benchmarks.validation.line_lists import paper_delay
from cfr_dash.estimators import (
    daily_rates,
    final_rate,
    fit_delay,
    unbiased_classic_rate,
    unbiased_rate,
)
from cfr_dash.simulation.epidemic import simulate_cohort_deaths

DELAY = paper_delay(12.6)


def main() -> None:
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


if __name__ == "__main__":
    main()
