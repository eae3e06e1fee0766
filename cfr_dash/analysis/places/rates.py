"""The answer for all places, computed once. Pages, commands and downloads only show it."""

from dataclasses import dataclass
from datetime import date
from enum import Enum, auto

import numpy as np
import pandas as pd

from cfr_dash.analysis.counts.all_places import AllPlaces
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.places.counts import counts_of, fit_of
from cfr_dash.analysis.places.curves import Curves, Steps
from cfr_dash.analysis.places.hierarchy import members_within, whole_row
from cfr_dash.analysis.places.level import last_reports, rates_of_level
from cfr_dash.analysis.places.period import Span, opening_span, period_of, whole_of
from cfr_dash.analysis.query import Query
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.storage.shelf import Shelf
from cfr_dash.errors import InputError
from cfr_dash.estimators.series import divide
from cfr_dash.language import gettext

__all__ = [
    "RatesByPlace",
    "Span",
    "Threshold",
    "ThresholdBasis",
    "opening_span",
    "places_table",
    "rates_by_place",
    "whole_of",
]

VERY_LIKELY = 0.975
"""The chance at which a 95% interval lies wholly above the threshold."""
_COLUMNS = [
    "location",
    "parent",
    "start",
    "end",
    "cases",
    "deaths",
    "crude",
    "estimate",
    "lower",
    "upper",
    "above",
    "borrowed",
    "note",
]


class ThresholdBasis(Enum):
    GIVEN = auto()
    BENCHMARK = auto()
    WHOLE = auto()


@dataclass(frozen=True)
class Threshold:
    rate: float
    basis: ThresholdBasis


@dataclass(frozen=True, eq=False)
class RatesByPlace:
    whole: PlaceAnalysis
    span: Span
    days: slice
    threshold: Threshold
    table: pd.DataFrame
    """The whole, and then each parent followed by its places. Besides the columns that `places`
    prints, it has `row`, `depth`, `is_sum`, `is_above`, and the `last_report` of a place that has
    stopped reporting."""
    levels: tuple[AllPlaces, ...]
    """The counts of the table's rows."""

    @property
    def start(self) -> date:
        return self.whole.dataset.date_of(self.days.start)

    @property
    def end(self) -> date:
        return self.whole.dataset.date_of(self.days.stop - 1)

    def curves(self) -> Curves:
        """For each row of the table."""
        dataset = self.whole.dataset
        has_cases = np.flatnonzero(self.whole.cases > 0)
        reported = slice(int(has_cases[0]), self.whole.counts.reported_until(dataset.days))
        steps = Steps.around(self.days, reported)
        rows = pd.Index(np.concatenate([level.rows for level in self.levels]))
        order = rows.get_indexer(self.table.row)
        cases = np.vstack([steps.totals(level.cases) for level in self.levels])
        deaths = np.vstack([steps.totals(level.deaths) for level in self.levels])
        return steps.curves(cases[order], deaths[order], self.days, dataset)


def rates_by_place(dataset: Dataset, query: Query, shelf: Shelf) -> RatesByPlace:
    """Of the places within the query's place, or of all if that is a single one."""
    whole = whole_of(dataset, query, shelf)
    dataset = whole.dataset
    everything = whole.counts.whole
    members = members_within(everything, whole.counts.row)
    if not members:
        raise InputError(gettext("This data has only one place, so there is nothing to compare."))
    if not np.nansum(whole.cases):
        raise InputError(gettext("There are no cases, so there is nothing to compare."))
    period = period_of(whole)
    as_reported = query.selection.as_reported
    level = query.estimation.level
    top = whole_row(everything)
    fit = fit_of(
        whole if whole.counts.row == top else whole.varied(location=dataset.places[top].name)
    )

    own = counts_of(dataset, np.array([whole.counts.row]), as_reported)
    whole_rate = period.rate or whole.inputs.outbreak.rate(level)
    threshold = _threshold(whole, whole_rate.estimate)
    levels = [own, *(counts_of(dataset, rows, as_reported) for rows in _levels(everything, top))]
    last_day = whole.counts.reported_until(dataset.days) - 1
    parts = []
    for places in levels:
        part = rates_of_level(places, fit, period.days, whole_rate, threshold.rate, level)
        part["population"] = places.population
        part["last_report"] = [
            dataset.date_of(day) if day >= 0 else None for day in last_reports(places, last_day)
        ]
        parts.append(part)
    if period.rate:
        parts[0][["estimate", "lower", "upper"]] = [
            [whole_rate.estimate, whole_rate.lower, whole_rate.upper]
        ]
    table = pd.concat([parts[0], pd.concat(parts[1:]).loc[[member.row for member in members]]])
    table = table.rename_axis("row").reset_index()
    table["location"] = [dataset.places[row].name for row in table.row]
    table["parent"] = ["", *(dataset.places[member.parent].name for member in members)]
    table["depth"] = [0, *(member.depth for member in members)]
    table["is_sum"] = [dataset.places[row].aggregate for row in table.row]
    table["start"] = dataset.date_of(period.days.start)
    table["end"] = dataset.date_of(period.days.stop - 1)
    table["crude"] = divide(table.deaths.to_numpy(), table.cases.to_numpy())
    table["cases_per_100000"] = 100_000 * table.cases / table.pop("population")
    table["is_above"] = (table.above >= VERY_LIKELY) & (table.depth > 0)
    levels[1:] = [
        places.among(places.rows[places.rows != whole.counts.row]) for places in levels[1:]
    ]
    return RatesByPlace(whole, period.span, period.days, threshold, table, tuple(levels))


def places_table(rates: RatesByPlace) -> pd.DataFrame:
    """What `places` prints."""
    columns = list(_COLUMNS)
    if rates.table.cases_per_100000.notna().any():
        columns.append("cases_per_100000")
    return rates.table[columns]


def _threshold(whole: PlaceAnalysis, whole_rate: float) -> Threshold:
    if whole.display.threshold:
        return Threshold(whole.display.threshold, ThresholdBasis.GIVEN)
    if benchmark := whole.counts.disease.benchmark:
        return Threshold(benchmark.value, ThresholdBasis.BENCHMARK)
    return Threshold(whole_rate, ThresholdBasis.WHOLE)


def _levels(dataset: Dataset, top: int) -> list:
    """The rows of all single places, and those of the sums at each depth."""
    rows_by_level: dict[int, list[int]] = {}
    for member in members_within(dataset, top):
        is_sum = dataset.places[member.row].aggregate
        rows_by_level.setdefault(member.depth if is_sum else 0, []).append(member.row)
    return [np.array(sorted(rows)) for rows in rows_by_level.values()]
