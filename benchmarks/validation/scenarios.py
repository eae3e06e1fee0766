"""Real case curves, and the true rates and delays that are laid over them."""

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.common import real_file
from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.reading import read_files
from cfr_dash.data.repair.daily import daily_counts
from cfr_dash.estimators import Delay, best_lag
from cfr_dash.simulation.epidemic import expected_deaths

JHU = "jhu_daily_owid_layout.csv.gz"
OWID = "owid_legacy_2024-08.zip"

DAYS = 450
FIRST_SCORED = 60
HELD_OUT = {
    "Brazil": "gamma:13.59,7.85",
    "India": "zinb:12.59,1.2191,0.103",
    "Italy": "gamma:20,18",
    "United Kingdom": "gamma:24,21.6",
    "United States": "lognormal:16,10",
}
"""Case curves on which no constant was set, each with its true delay."""
_DAY = np.arange(DAYS)
CHANGING_RATES = {
    "Drifting": np.interp(_DAY, [0, 280, DAYS], [0.035, 0.012, 0.022]),
    "Stepped": np.select([_DAY <= 120, _DAY <= 243, _DAY <= 352], [0.05, 0.02, 0.03], 0.015),
    "Oscillating": 0.025 + 0.009 * np.sin(2 * np.pi * _DAY / 120),
}
RATES = CHANGING_RATES | {"Constant": np.full(DAYS, 0.02)}


class HospitalSetting(NamedTuple):
    name: str
    admissions: Floats
    deaths: Floats
    rate: Floats
    delay: Delay
    lag: int


@cache
def world(file: str = JHU) -> Dataset:
    return read_files([real_file(f"data/{file}")])


def repaired_cases(location: str, file: str = JHU) -> Floats:
    return daily_counts(world(file), world(file).row_of(location)).cases.counts


def case_curve(location: str) -> Floats:
    """From the end of May 2020, when testing had become widespread."""
    return repaired_cases(location)[130 : 130 + DAYS]


def reference_delay(name: str) -> Delay:
    return Delay.parse(f"table:{real_file(f'reference/{name}_delay.txt').read_text()}")


def us_hospitals() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Daily counts, and Goldwasser et al.'s weekly estimates with the `day` of each."""
    counts = pd.read_csv(real_file("data/us_hospital_admissions.csv"), index_col="date")
    published = pd.read_csv(real_file("reference/us_hospital_ratios.csv"))
    return counts, published.assign(day=counts.index.get_indexer(published.date))


def hospital_settings() -> Iterator[HospitalSetting]:
    """The six noiseless simulations of Goldwasser et al., section 3.2."""
    counts = us_hospitals()[0].dropna(subset="survey_hfr")
    admissions, survey = counts.admissions.to_numpy(), counts.survey_hfr.to_numpy()
    rates = {
        "Survey": survey,
        "Inverted": survey.min() * survey.max() / survey,
        "Constant": np.full(survey.size, 0.1),
    }
    for (shape, rate), mean in product(rates.items(), (12, 24)):
        delay = Delay("gamma", (mean, 0.9 * mean))
        deaths = expected_deaths(admissions, rate, delay)
        lag = best_lag(admissions, deaths)
        yield HospitalSetting(f"{shape}, mean delay {mean}", admissions, deaths, rate, delay, lag)
