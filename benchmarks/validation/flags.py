"""Whether the warnings about the lagged ratio are right, catch its large errors, and stay calm."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import product

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks

from benchmarks.validation import scenarios
from benchmarks.validation.document import Rows
from benchmarks.validation.scenarios import CHANGING_RATES, HELD_OUT, JHU, OWID, RATES
from cfr_dash.arrays import Floats
from cfr_dash.estimators import BiasFlag, Delay, convolutional_ratio, flag_lagged_bias, lagged_ratio
from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY
from cfr_dash.estimators.ratios.lagged import DEFAULT_LAG
from cfr_dash.estimators.series import divide
from cfr_dash.simulation.epidemic import simulate_deaths

LARGE_ERROR = 0.2
FEWEST_WEEKLY_DEATHS = 100
BUSY_WEEK = 1000
SEEDS = 5
TUNED_ON = dict(
    zip(("Argentina", "Germany", "Russia", "Spain", "Japan"), HELD_OUT.values(), strict=True)
)
NOISY = {"Spain": JHU, "San Marino": OWID, "Tanzania": OWID, "China": OWID}
FLAGS = (BiasFlag.RISING, BiasFlag.FALLING, BiasFlag.LEVELLING)


def outcomes(
    cases: Floats, deaths: Floats, rate: Floats, delay: Delay, lag: int, assumed: Delay
) -> Floats:
    """By scored day: the flag, and the lagged ratio's error against the truth and the oracle."""
    lagged, oracle = lagged_ratio(cases, deaths, lag), convolutional_ratio(cases, deaths, delay)
    flag = flag_lagged_bias(cases, assumed, lag).flag
    scored = (lagged.deaths >= FEWEST_WEEKLY_DEATHS) & np.isfinite(lagged.rate + oracle.rate)
    scored[: scenarios.FIRST_SCORED] = False
    return np.array([flag, lagged.rate / rate - 1, divide(lagged.rate, oracle.rate) - 1])[:, scored]


def countries(
    curves: Mapping[str, str], rates: Iterable[Floats], assumed: Delay | None = None
) -> Iterator[Floats]:
    rng = np.random.default_rng(0)
    for (name, spec), rate in product(curves.items(), rates):
        cases, delay = scenarios.case_curve(name), Delay.parse(spec)
        believed = assumed or delay
        for deaths in simulate_deaths(np.tile(cases, (SEEDS, 1)), rate, delay, rng):
            yield outcomes(cases, deaths, rate, delay, round(believed.mean), believed)


def scores(label: str, simulations: Iterable[Floats]) -> list[str]:
    flag, error, from_lag = np.concatenate(list(simulations), axis=1)
    direction = np.select([flag == BiasFlag.FALLING, flag != BiasFlag.NONE], [-1, 1])
    right, large = direction * error > 0, np.abs(error) > LARGE_ERROR
    shares = [
        flag != BiasFlag.NONE,
        *(right[flag == one] for one in FLAGS),
        right[large],
        (direction * from_lag > 0)[np.abs(from_lag) > LARGE_ERROR],
    ]
    return [label, *(f"{share.mean():.0%}" if share.size else "-" for share in shares)]


def accuracy() -> Rows:
    yield [
        "Simulation",
        "Days flagged",
        "Right: rising",
        "Falling",
        "Levelling",
        "Caught: large errors",
        "Large lag errors",
    ]
    settings = {
        one.name: outcomes(one.admissions, one.deaths, one.rate, one.delay, one.lag, one.delay)
        for one in scenarios.hospital_settings()
    }
    yield from (scores(name, [one]) for name, one in settings.items())
    yield scores("**The six together**", settings.values())
    changing = CHANGING_RATES.values()
    yield scores("Tuning countries, changing rates", countries(TUNED_ON, changing))
    for shape, rate in RATES.items():
        yield scores(f"Held out, {shape.lower()}", countries(HELD_OUT, [rate]))
    yield scores("**Held out, changing rates together**", countries(HELD_OUT, changing))
    yield scores(
        "The same, assuming the default delay", countries(HELD_OUT, changing, DEFAULT_DELAY)
    )


def waves_and_runs(cases: Floats) -> tuple[int, ...]:
    """A wave is a smoothed peak of 30 cases a week or more, and twice the troughs beside it."""
    weekly = 7 * gaussian_filter1d(np.nan_to_num(cases), 7)
    waves, _ = find_peaks(np.log1p(weekly), height=np.log1p(30), prominence=np.log(2))
    flags = flag_lagged_bias(cases, DEFAULT_DELAY, DEFAULT_LAG)
    flag, large = flags.flag, (np.abs(flags.factor - 1) > LARGE_ERROR) & (weekly >= BUSY_WEEK)
    starts = np.flatnonzero(np.diff(flag, prepend=0, append=0))
    lengths = np.diff(starts)[flag[starts[:-1]] != BiasFlag.NONE]
    return waves.size, lengths.size, (lengths < 4).sum(), large.sum(), np.count_nonzero(flag[large])


def calmness() -> Rows:
    def row(label: str, waves: int, runs: int, short: int, large: int, caught: int) -> list[str]:
        share = f"{caught / large:.0%}" if large else "-"
        return [label, f"{waves:,}", f"{runs:,}", f"{runs / waves:.1f}", f"{short:,}", share]

    yield [
        "Real cases",
        "Waves",
        "Runs",
        "Runs a wave",
        "Runs under 4 days",
        "Large lag errors caught",
    ]
    for name, file in NOISY.items():
        yield row(name, *waves_and_runs(scenarios.repaired_cases(name, file)))
    for source, file in {"JHU": JHU, "OWID": OWID}.items():
        places = scenarios.world(file).places
        counts = [waves_and_runs(scenarios.repaired_cases(one.name, file)) for one in places]
        yield row(f"All {len(places)} {source} places", *np.sum(counts, axis=0))


TABLES = {"flag-accuracy": accuracy, "flag-calmness": calmness}
