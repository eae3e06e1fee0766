"""All places on one date: what the robust models share."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
import pandas as pd

from cfr_dash.analysis.choices.estimation import Estimation
from cfr_dash.analysis.choices.selection import Selection
from cfr_dash.analysis.counts.all_places import all_places
from cfr_dash.analysis.work.memo import memoized
from cfr_dash.data.dataset import Dataset
from cfr_dash.estimators import best_lag
from cfr_dash.estimators.ratios.lagged import DEFAULT_LAG
from cfr_dash.estimators.robust.stages import FEWEST_PLACES
from cfr_dash.estimators.series import WEEK, trailing_sum

_BUSY_SHARE = 0.8
"""Of the most places that ever had cases in one week. With fewer, a map is largely blank."""
_MOST_BORROWED_IF_RANKED = 0.5
"""Above this share, a rate says more about the other places than about its own."""
_CASES_TO_BE_RANKED = 20
_DEATHS_TO_BE_RANKED = 3
"""Either is enough, so that small districts with a very deadly disease are ranked too."""


class Comparison(ABC):
    """The rates of all places on one date. Arrays have an entry for each of `places`."""

    method: str
    """The name of the estimator that gives one place's curve under the same model."""

    def __init__(self, dataset: Dataset, selection: Selection, settings: Estimation) -> None:
        self.dataset = dataset.as_of(selection.as_of)
        self.selection = selection
        self.settings = settings
        self.counts = all_places(self.dataset, selection.as_reported, 1)
        self.places = [dataset.places[row] for row in self.counts.rows]
        self.busy_days = _busy_days(self.dataset, selection.as_reported)
        self.day = self.dataset.day_of(settings.date) if settings.date else self.busy_days[-1]
        self.date = self.dataset.date_of(self.day)
        self.lag = self._pooled_lag() if settings.lag is None else settings.lag

        only_this_day = slice(self.day, self.day + 1)
        cases, deaths = self.counts.windows(only_this_day, self.lag, settings.window)
        self.cases = cases[0]
        self.deaths = deaths[0]

    @property
    @abstractmethod
    def table(self) -> pd.DataFrame:
        """One row for each place. Raises `NotEnoughData` if the date has too little data."""

    @property
    @abstractmethod
    def models(self) -> dict[str, object]:
        """What was fitted, as plain data."""

    @cached_property
    def rated(self) -> pd.DataFrame:
        """The places with a rate, from the highest. Those with data of their own are `ranked`."""
        rows = self.table.assign(
            code=[self.dataset.iso_codes[row] for row in self.counts.rows],
            continent=[place.continent for place in self.places],
        ).dropna(subset="estimate")
        has_enough = (rows.cases >= _CASES_TO_BE_RANKED) | (rows.deaths >= _DEATHS_TO_BE_RANKED)
        is_mostly_own = rows.borrowed <= _MOST_BORROWED_IF_RANKED
        is_ranked = has_enough & is_mostly_own & (rows.note == "")
        # Large places on one mass point differ only by rounding, so their raw rates break the tie.
        order = np.lexsort((-rows.raw_rate, -np.log(rows.estimate).round(3)))
        return rows.assign(ranked=is_ranked).iloc[order]

    def _pooled_lag(self) -> int:
        """The lag that best fits the sum of all places."""
        cases = np.nansum(self.counts.cases, axis=0)
        deaths = np.nansum(self.counts.deaths, axis=0)
        lag = best_lag(cases, deaths)
        return DEFAULT_LAG if lag is None else lag


def has_enough_places(dataset: Dataset) -> bool:
    """Whether a robust model could be fitted on any date. Sums of places do not count."""
    return sum(not place.aggregate for place in dataset.places) >= FEWEST_PLACES


@memoized(8)
def _busy_days(dataset: Dataset, as_reported: bool) -> range:
    """From the first to the last day on which nearly as many places had cases as ever at once."""
    weekly_cases = trailing_sum(all_places(dataset, as_reported, 1).cases, WEEK)
    places_with_cases = (weekly_cases > 0).sum(axis=0)
    days = np.flatnonzero(places_with_cases >= _BUSY_SHARE * places_with_cases.max())
    return range(days[0], days[-1] + 1)
