"""The factor of the age mix, against the one that the Dutch cohorts' eventual deaths give."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

import cfr_dash
from benchmarks.common import real_file
from benchmarks.validation.document import Rows


class Factors(NamedTuple):
    said: float
    true: float


@cache
def dutch() -> tuple[pd.DataFrame, cfr_dash.Data]:
    """The truth, and what a user would have."""
    table = pd.read_csv(real_file("truth/netherlands_by_age.csv.gz"), parse_dates=["date"])
    return table, cfr_dash.read(table.drop(columns="cohort_deaths"), disease="covid-19")


def factors(as_of: date, province: str | None = None) -> Factors | None:
    """The true risks are the nation's in both periods together."""
    table, data = dutch()
    recent = cfr_dash.summary(data, as_of=as_of, location=province)["recent"]
    if recent is None or recent["age_mix"] is None:
        return None
    start, end = pd.Timestamp(recent["start"]), pd.Timestamp(recent["end"])
    both = table[table.date.between(start - (end - start) - pd.Timedelta(days=1), end)]
    by_age = both.groupby("age")[["cases", "cohort_deaths"]].sum()
    risk = by_age.cohort_deaths / by_age.cases
    own = both if province is None else both[both.location == province]

    def mean_risk(rows: pd.DataFrame) -> float:
        return np.average(rows.age.map(risk), weights=rows.cases)

    true = mean_risk(own[own.date >= start]) / mean_risk(own[own.date < start])
    return Factors(recent["age_mix"], true)


def errors(first: str, last: str, provinces: list[str | None]) -> Iterator[float]:
    for sunday in pd.date_range(first, last, freq="W"):
        for province in provinces:
            if found := factors(sunday.date(), province):
                yield abs(found.said / found.true - 1)


def age_mix() -> Rows:
    yield ["Sundays of 2020", "Place", "Points", "Within a tenth", "Median error", "Largest"]
    seasons = {
        "May to July": ("2020-05-01", "2020-07-31"),
        "August": ("2020-08-01", "2020-08-31"),
        "September to December": ("2020-09-01", "2020-12-06"),
    }
    places = {"The nation": [None], "Provinces": list(dutch()[0].location.unique())}
    for season, dates in seasons.items():
        for label, provinces in places.items():
            found = np.array(list(errors(*dates, provinces)))
            figures = np.mean(found <= 0.1), np.median(found), found.max()
            yield [season, label, str(found.size), *(f"{figure:.0%}" for figure in figures)]


TABLES = {"age-mix": age_mix}
