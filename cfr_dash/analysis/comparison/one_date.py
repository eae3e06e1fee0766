"""All places on one date, under the robust model."""

from functools import cached_property

import numpy as np
import pandas as pd

from cfr_dash.analysis.choices.estimation import Estimation
from cfr_dash.analysis.choices.selection import Selection
from cfr_dash.analysis.counts.all_places import all_places
from cfr_dash.arrays import Mask
from cfr_dash.data.dataset import Dataset
from cfr_dash.estimators import RobustFit, best_lag, robust_rates
from cfr_dash.estimators.ratios.lagged import DEFAULT_LAG
from cfr_dash.estimators.robust.rates import BicTable, bic_table
from cfr_dash.estimators.series import divide, trailing_sum

_BUSY_SHARE = 0.8


class Comparison:
    """Arrays have an entry for each of `places`."""

    def __init__(self, dataset: Dataset, selection: Selection, chosen: Estimation) -> None:
        self.dataset, self.selection, self.chosen = (
            dataset.as_of(selection.as_of),
            selection,
            chosen,
        )
        self.counts = all_places(self.dataset, selection.as_reported)
        self.places = [dataset.places[row] for row in self.counts.rows]
        self.day = self.dataset.day_of(chosen.date) if chosen.date else self._last_busy_day()
        self.date = self.dataset.date_of(self.day)
        self.lag = self._pooled_lag() if chosen.lag is None else chosen.lag
        (self.cases,), (self.deaths,) = self.counts.windows(
            slice(self.day, self.day + 1), self.lag, chosen.window
        )

    @cached_property
    def fit(self) -> RobustFit:
        return robust_rates(
            self.counts.population,
            self.cases,
            self.deaths,
            case_points=self.chosen.case_points,
            death_points=self.chosen.death_points,
            level=self.chosen.level,
        )

    @property
    def unsure(self) -> Mask:
        """Places that are likelier to lie outside their cluster than in it."""
        return self.fit.posterior.max(axis=1) < 0.5

    @cached_property
    def bic(self) -> BicTable:
        return bic_table(
            self.counts.population, self.cases, self.deaths, case_points=self.chosen.case_points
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
