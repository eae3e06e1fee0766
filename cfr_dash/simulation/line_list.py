"""A fictional line list, for use when none is loaded.

Cases are still growing on the last day, so the naive rate reads low. Part-way, wider testing finds
milder cases and the risk falls, so Garske's rate, which leans on the older cohorts, reads high.
"""

from datetime import date
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from cfr_dash.data.dataset import Dataset, Place, Source
from cfr_dash.estimators.delays.distribution import Delay
from cfr_dash.simulation.epidemic import daily_deaths, simulate_cohort_deaths

START = date(2020, 3, 2)
DAYS = 200
SEED = 2020
TRUE_DELAY = Delay.parse("zinb:12.6,1.2,0.1")


class AgeGroup(NamedTuple):
    name: str
    share_of_cases: float
    early_risk: float
    late_risk: float


GROUPS = (
    AgeGroup("Age 0-39", 0.45, 0.01, 0.002),
    AgeGroup("Age 40-59", 0.33, 0.04, 0.009),
    AgeGroup("Age 60-79", 0.17, 0.18, 0.04),
    AgeGroup("Age 80+", 0.05, 0.40, 0.11),
)
_RISK_FALLS_ON_DAY = 165


@cache
def demonstration_line_list() -> Dataset:
    """The same data in every process."""
    rng = np.random.default_rng(SEED)
    day = np.arange(DAYS)
    share, early_risk, late_risk = np.array([group[1:] for group in GROUPS]).T[..., None]
    # A first rise to a plateau, and then a wave that doubles every two weeks.
    expected_cases = 250 * expit((day - 15) / 5) + 6000 * np.exp((day - DAYS) / 20)
    cases = rng.poisson(share * expected_cases).astype(float)
    risk = early_risk + (late_risk - early_risk) * expit((day - _RISK_FALLS_ON_DAY) / 3)
    by_delay = simulate_cohort_deaths(cases, risk, TRUE_DELAY, rng)

    deaths, listed = daily_deaths(by_delay), np.ones(cases.shape, dtype=bool)
    cohort_deaths = np.column_stack([np.argwhere(by_delay), by_delay[by_delay > 0]]).astype(
        np.int64
    )
    for matrix in (cases, deaths, risk, listed, cohort_deaths):
        matrix.flags.writeable = False  # Every caller gets these same arrays.
    return Dataset(
        source=Source(name="Simulated line list", simulated=True),
        places=tuple(Place(group.name) for group in GROUPS),
        start=START,
        cases=cases,
        deaths=deaths,
        listed=listed,
        true_rate=risk,
        cohort_deaths=cohort_deaths,
    )
