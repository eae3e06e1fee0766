"""Deconvolution against the convolutional ratio, on scenarios that its constants never saw.

They were set on the case curves of Argentina, Germany and Russia, with other rates and delays.
"""

from collections.abc import Iterator

import numpy as np

from benchmarks.common import real_file, report, seconds
from cfr_dash.arrays import Floats
from cfr_dash.data.reading import read_files
from cfr_dash.data.repair import daily_counts
from cfr_dash.estimators import Delay, convolutional_ratio, deconvolve
from cfr_dash.estimators.delay import DEFAULT_DELAY
from cfr_dash.simulation.epidemic import cumulative_truth, simulate_deaths

DAYS = 450
FIRST_SCORED = 60
REAL_TIME_EVERY = 5
CURVES = {
    "Brazil": "gamma:13.59,7.85",
    "India": "zinb:12.59,1.2191,0.103",
    "Italy": "gamma:20,18",
    "United Kingdom": "gamma:24,21.6",
    "United States": "lognormal:16,10",
}
_DAY = np.arange(DAYS)
RATES = {
    "Drifting": np.interp(_DAY, [0, 280, DAYS], [0.035, 0.012, 0.022]),
    "Stepped": np.select([_DAY <= 120, _DAY <= 243, _DAY <= 352], [0.05, 0.02, 0.03], 0.015),
    "Oscillating": 0.025 + 0.009 * np.sin(2 * np.pi * _DAY / 120),
    "Constant": np.full(DAYS, 0.02),
}
SIZES = {"Large": 1, "Small": 0.002}


def score(cases: Floats, rate: Floats, delay: Delay, seed: int) -> list[float]:
    deaths = simulate_deaths(cases, rate, delay, np.random.default_rng(seed))
    fit, ratio = deconvolve(cases, deaths, delay), convolutional_ratio(cases, deaths, delay).rate
    back, live = _DAY[FIRST_SCORED:], _DAY[FIRST_SCORED + seed % REAL_TIME_EVERY :: REAL_TIME_EVERY]
    then = [deconvolve(cases[: day + 1], deaths[: day + 1], delay).over_time[-1] for day in live]
    said, lower, upper = np.array([[one.rate, one.lower, one.upper] for one in then]).T
    both = np.isfinite(said + ratio[live])
    total = cumulative_truth(cases, rate)
    return [
        np.nanmean(np.abs(fit.over_time.rate - rate)[back]),
        np.nanmean(np.abs(ratio - rate)[back]),
        np.abs(said - rate[live])[both].mean(),
        np.abs(ratio - rate)[live][both].mean(),
        ((fit.over_time.lower <= rate) & (rate <= fit.over_time.upper))[back].mean(),
        ((lower <= rate[live]) & (rate[live] <= upper))[both].mean(),
        ((fit.cumulative.lower <= total) & (total <= fit.cumulative.upper))[back].mean(),
    ]


def held_out_table() -> Iterator[list[str]]:
    world = read_files([real_file("data/jhu_daily_owid_layout.csv.gz")])
    curves = {
        name: daily_counts(world, world.row_of(name)).cases.counts[130 : 130 + DAYS]
        for name in CURVES
    }
    yield [
        "Counts",
        "Rate",
        "Error, looking back",
        "In real time",
        "Bands cover, looking back",
        "In real time",
        "Cumulative",
    ]

    def row(size: str, shape: str, scores: Floats) -> list[str]:
        ours, theirs, ours_live, theirs_live, *covered = scores
        return [
            size,
            shape,
            f"{ours / theirs:.2f}",
            f"{ours_live / theirs_live:.2f}",
            *(f"{share:.0%}" for share in covered),
        ]

    for size, scale in SIZES.items():
        scores = {
            shape: np.mean(
                [
                    score(np.round(scale * curves[name]), rate, Delay.parse(spec), seed)
                    for seed, (name, spec) in enumerate(CURVES.items())
                ],
                axis=0,
            )
            for shape, rate in RATES.items()
        }
        yield from (row(size, shape, one) for shape, one in scores.items())
        yield row(size, "The three that change", np.mean(list(scores.values())[:3], axis=0))


def main() -> None:
    for row in held_out_table():
        print(" | ".join(row))
    world = read_files([real_file()])
    places = [daily_counts(world, row) for row in range(0, len(world.places), 3)]
    times = [
        seconds(deconvolve, one.cases.counts, one.deaths.counts, DEFAULT_DELAY) for one in places
    ]
    report(f"Deconvolution of {world.days:,} days", times)


if __name__ == "__main__":
    main()
