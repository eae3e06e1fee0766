"""A fictional cholera outbreak, as a ministry's weekly table of districts, with their outlines.

A second wave is under way. Most districts lose about 0.6% of their cases, and a few lose far more.
Some are so small that one death gives them a high crude rate, and one has stopped reporting.
"""

from datetime import date, timedelta
from functools import cache
from itertools import product
from typing import Any

import numpy as np
from scipy.special import expit

from cfr_dash.arrays import Floats, Integers
from cfr_dash.data.boundaries.geojson import boundaries_from_geojson
from cfr_dash.data.boundaries.shapes import Boundaries
from cfr_dash.data.dataset import Dataset, Place, Source
from cfr_dash.estimators.delays.distribution import Delay
from cfr_dash.estimators.series import WEEK
from cfr_dash.language import gettext_noop
from cfr_dash.simulation.epidemic import simulate_deaths
from cfr_dash.simulation.geography import island

NAME = gettext_noop("Simulated districts")
COUNTRY = "Examplia"
DISTRICTS = 30
WEEKS = 40
SEED = 18
"""One with which tiny districts have deaths, so that their crude rates mislead."""
LAST_DAY = date(2025, 10, 12)  # A Sunday.
TRUE_DELAY = Delay.parse("gamma:1.5,1.3")
WEEKS_SILENT = 6

_PROVINCES = tuple(f"{part} {COUNTRY}" for part in ("Central", "West", "South", "East", "North"))
_FIRST_WORDS = "Example Fable Fiction Figment Madeup Mockup Notional Pretend Sample Whimsy"
_SECOND_WORDS = "Bay Ford Heights Marsh Plains Ridge Vale"

_USUAL_RATE = 0.006
_HIGH_RATES = (0.018, 0.032)
_SHARE_HIGH = 0.13
_SHARE_TINY = 0.1
_SHARE_SILENT = 0.03

_WEEKS_BETWEEN_WAVES = 26
_WEEKLY_CASES_AT_A_PEAK = 8e-4
"""For each inhabitant."""
_WEEKS_TO_CROSS = 8
"""The outbreak comes ashore in the west, and takes so long to reach the east."""


@cache
def demonstration_districts() -> Dataset:
    """The same data in every process."""
    return simulate_districts(DISTRICTS, WEEKS)


def demonstration_boundaries() -> Boundaries:
    return boundaries_from_geojson(district_geojson(DISTRICTS), NAME)


def district_geojson(districts: int, seed: int = SEED) -> dict[str, Any]:
    """The outlines for `simulate_districts`, with each district's code."""
    features = []
    for number, ring in enumerate(island(districts, np.random.default_rng(seed)).rings):
        geometry = {"type": "Polygon", "coordinates": [ring.tolist()]}
        properties = {"code": _code(number)}
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    return {"type": "FeatureCollection", "features": features}


def simulate_districts(districts: int, weeks: int, seed: int = SEED) -> Dataset:
    """Every district has a row for each Sunday, with its zeros, until it stops reporting."""
    # The order of the draws is part of the data: changing it changes every number.
    rng = np.random.default_rng(seed)
    centres = island(districts, rng).centres
    population = (250_000 * rng.lognormal(0, 0.55, districts)).round(-2)
    by_size = np.argsort(population)
    tiny = by_size[: round(_SHARE_TINY * districts)]
    population[tiny] = rng.uniform(4_000, 9_000, tiny.size).round(-2)
    # Only a large district can show that its rate is high, or that its silence is no lull.
    large = rng.permutation(by_size[districts // 2 :])
    high = large[: round(_SHARE_HIGH * districts)]
    silent = large[high.size :][: round(_SHARE_SILENT * districts)]
    rate = _USUAL_RATE * rng.lognormal(0, 0.1, districts)
    rate[high] = rng.uniform(*_HIGH_RATES, high.size)

    weekly_means = population[:, None] * _incidence(centres, weeks, rng)
    daily_cases = rng.poisson(np.repeat(weekly_means / WEEK, WEEK, axis=1))
    daily_deaths = simulate_deaths(daily_cases, rate[:, None], TRUE_DELAY, rng)

    listed = np.zeros(daily_cases.shape, dtype=bool)
    listed[:, WEEK - 1 :: WEEK] = True
    listed[silent, -WEEKS_SILENT * WEEK :] = False
    cases = np.where(listed, _weekly_totals(daily_cases), np.nan)
    deaths = np.where(listed, _weekly_totals(daily_deaths), np.nan)

    names, provinces = _names(districts, rng), _provinces(centres)
    by_name = np.argsort(names)
    cases, deaths, listed = cases[by_name], deaths[by_name], listed[by_name]
    for matrix in (cases, deaths, listed):
        matrix.flags.writeable = False  # Every caller gets these same arrays.
    places = [
        Place(
            names[number],
            population=float(population[number]),
            parents=(_PROVINCES[provinces[number]],),
            code=_code(number),
        )
        for number in by_name
    ]
    return Dataset(
        source=Source(NAME, simulated=True, disease="cholera"),
        places=tuple(places),
        start=LAST_DAY - timedelta(days=weeks * WEEK - 1),
        cases=cases,
        deaths=deaths,
        listed=listed,
        true_rate=np.broadcast_to(rate[by_name, None], cases.shape),
        whole=COUNTRY,
    )


def _incidence(centres: Floats, weeks: int, rng: np.random.Generator) -> Floats:
    """Districts by weeks: the cases due for each inhabitant."""
    week = np.arange(weeks)
    arrival = _WEEKS_TO_CROSS * (centres[:, :1] + 1) / 2 + rng.normal(0, 1, (len(centres), 1))
    # The last wave has just peaked in the west.
    weeks_from_peak = week - weeks - arrival + _WEEKS_TO_CROSS / 2
    waves = np.exp(np.cos(2 * np.pi * weeks_from_peak / _WEEKS_BETWEEN_WAVES) - 1)
    has_arrived = expit(week - arrival - 4)
    level = _WEEKLY_CASES_AT_A_PEAK * rng.lognormal(0, 0.3, (len(centres), 1))
    return level * waves * has_arrived * rng.gamma(40, 1 / 40, waves.shape)


def _weekly_totals(daily: Floats | Integers) -> Floats:
    """On each day of its week."""
    totals = daily.reshape(len(daily), -1, WEEK).sum(axis=2, dtype=float)
    return np.repeat(totals, WEEK, axis=1)


def _provinces(centres: Floats) -> Integers:
    """Each district's position in `_PROVINCES`: the middle fifth, and the four quarters around."""
    east, north = centres.T
    quarter = np.round(np.arctan2(north, east) / (np.pi / 2)).astype(np.int64)
    distance = np.hypot(east, north)
    return np.where(distance < np.quantile(distance, 1 / len(_PROVINCES)), 0, 1 + (quarter + 2) % 4)


def _names(districts: int, rng: np.random.Generator) -> list[str]:
    """Once all pairs of words are used, they come again with a number."""
    pairs = [" ".join(words) for words in product(_FIRST_WORDS.split(), _SECOND_WORDS.split())]
    rng.shuffle(pairs)
    names = []
    for number in range(districts):
        repeat, pair = divmod(number, len(pairs))
        names.append(f"{pairs[pair]} {repeat + 1}" if repeat else pairs[pair])
    return names


def _code(number: int) -> str:
    return f"SIM{number + 1:04}"
