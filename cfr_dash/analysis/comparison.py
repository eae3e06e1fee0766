"""All places on one date, under the robust model."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from cfr_dash.analysis.all_places import all_places
from cfr_dash.data.dataset import Dataset
from cfr_dash.estimators import RobustFit, best_lag, robust_rates
from cfr_dash.estimators.lagged import DEFAULT_LAG
from cfr_dash.estimators.robust import BicTable, bic_table
from cfr_dash.estimators.series import divide, trailing_sum

if TYPE_CHECKING:
    from cfr_dash.analysis.query import Query

_BUSY_SHARE = 0.8


class Comparison:
    """Arrays have an entry for each of `places`."""

    def __init__(self, dataset: Dataset, query: "Query") -> None:
        query.require_within(dataset)
        self.dataset = dataset.as_of(query.as_of)
        self.query = query
        self.counts = all_places(self.dataset, query.as_reported)
        self.places = [dataset.places[row] for row in self.counts.rows]
        self.day = self.dataset.day_of(query.date) if query.date else self._last_busy_day()
        self.date = self.dataset.date_of(self.day)
        self.lag = self._pooled_lag() if query.lag is None else query.lag
        (self.cases,), (self.deaths,) = self.counts.windows(
            slice(self.day, self.day + 1), self.lag, query.window
        )

    @cached_property
    def fit(self) -> RobustFit:
        return robust_rates(
            self.counts.population,
            self.cases,
            self.deaths,
            case_points=self.query.case_points,
            death_points=self.query.death_points,
            level=self.query.level,
        )

    @cached_property
    def bic(self) -> BicTable:
        return bic_table(
            self.counts.population, self.cases, self.deaths, case_points=self.query.case_points
        )

    @cached_property
    def table(self) -> pd.DataFrame:
        fit = self.fit
        posteriors = {f"posterior_{n}": column for n, column in enumerate(fit.posterior.T, 1)}
        return pd.DataFrame(
            {
                "location": [place.name for place in self.places],
                "population": self.counts.population,
                "cases": self.cases,
                "fitted_cases": fit.fitted_cases,
                "deaths": self.deaths,
                "fitted_deaths": fit.fitted_deaths,
                "raw_rate": divide(self.deaths, self.cases),
                "estimate": fit.rate,
                "lower": fit.lower,
                "upper": fit.upper,
                "cluster": pd.Series(fit.cluster, dtype="Int64").mask(fit.cluster == 0),
                **posteriors,
                "raw_case_rate": divide(self.cases, self.counts.population),
                "fitted_case_rate": divide(fit.fitted_cases, self.counts.population),
                "borrowed": fit.borrowed,
                "note": fit.note,
            }
        )

    def _pooled_lag(self) -> int:
        totals = (np.nansum(counts, axis=0) for counts in (self.counts.cases, self.counts.deaths))
        lag = best_lag(*totals)
        return DEFAULT_LAG if lag is None else lag

    def _last_busy_day(self) -> int:
        """The last day on which nearly as many places reported cases as ever did at once."""
        reporting = (trailing_sum(self.counts.cases, 7) > 0).sum(axis=0)
        return int(np.flatnonzero(reporting >= _BUSY_SHARE * reporting.max())[-1])
