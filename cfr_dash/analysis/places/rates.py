"""The answer for all places, computed once. Pages, commands and downloads only show it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import Enum, auto

import numpy as np
import pandas as pd
from scipy.special import logit, ndtr

from cfr_dash.analysis.counts.all_places import AllPlaces
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.places.counts import counts_of, share_with_deaths
from cfr_dash.analysis.places.curves import Curves, Steps
from cfr_dash.analysis.places.hierarchy import Member, members_within, rows_by_level, whole_row
from cfr_dash.analysis.places.model import Model
from cfr_dash.analysis.places.period import Span, period_of, rate_of_whole, whole_of
from cfr_dash.analysis.places.same_ages import SameAges
from cfr_dash.analysis.query import Query
from cfr_dash.arrays import Integers
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.reading.structure.place_names import is_unstated
from cfr_dash.data.storage.shelf import Shelf
from cfr_dash.errors import InputError
from cfr_dash.estimators.estimate import normal_quantile
from cfr_dash.estimators.outbreak.rates import Range
from cfr_dash.estimators.remarks import Remark
from cfr_dash.estimators.series import divide
from cfr_dash.language import gettext

VERY_LIKELY = 0.975
"""The chance at which a 95% interval lies wholly above the threshold."""
_NEARLY_ALL_CASES = 0.95
"""If the deaths of fewer are reported, the whole's rate is noticeably too low."""
_COLUMNS = (
    *("location", "parent", "start", "end", "cases", "deaths", "crude"),
    *("estimate", "lower", "upper", "above", "borrowed", "note"),
)


class ThresholdBasis(Enum):
    GIVEN = auto()
    BENCHMARK = auto()
    WHOLE = auto()
    REPORTING = auto()
    """The whole's rate, without the cases of the places that did not report deaths."""
    NO_DEATHS = auto()
    """The whole has had no death, so the upper end of its interval stands in for its rate."""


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
    counts: tuple[AllPlaces, ...]
    """Those of the whole, and then those of the places of each level."""
    same_ages: SameAges | None
    """Set if the rates are age-standardised."""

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
        rows = np.concatenate([places.rows for places in self.counts])
        # A province may stand twice, as the whole and in its level.
        distinct, positions = np.unique(rows, return_index=True)
        order = positions[np.searchsorted(distinct, self.table.row)]
        cases = np.vstack([steps.totals(places.cases) for places in self.counts])
        deaths = np.vstack([steps.totals(places.deaths) for places in self.counts])
        return steps.curves(cases[order], deaths[order], self.days, dataset)


def rates_by_place(dataset: Dataset, query: Query, shelf: Shelf) -> RatesByPlace:
    """Of the places within the query's place, or of all if that is a single one.

    All places are fitted either way, so a district has the same rate in its province's table.
    """
    whole = whole_of(dataset, query, shelf)
    dataset, all_days = whole.dataset, whole.counts.whole
    members = members_within(all_days, whole.counts.row)
    if not members:
        raise InputError(gettext("This data has only one place, so there is nothing to compare."))
    if not np.nansum(whole.cases):
        raise InputError(gettext("There are no cases, so there is nothing to compare."))
    span, days = period_of(whole)
    top = all_days.places[whole_row(all_days)].name
    model = Model.of(whole if whole.name == top else whole.varied(location=top), days)

    as_reported = query.selection.as_reported
    own_counts = _own_counts(whole)
    levels = [counts_of(dataset, rows, as_reported) for rows in rows_by_level(all_days)]
    singles = counts_of(dataset, _single_rows(all_days, members), as_reported)
    first_row, threshold = _whole_and_threshold(whole, own_counts, singles, model)
    same_ages = SameAges.of(whole, days) if query.display.age_standardised else None
    of_places = pd.concat([model.table(places, threshold.rate, same_ages) for places in levels])
    table = pd.concat([first_row, of_places.loc[[member.row for member in members]]])

    table = table.reset_index(names="row")
    places = [dataset.places[row] for row in table.row]
    depth = np.array([0, *(member.depth for member in members)])
    # The cases without a place are no place that anybody could visit.
    is_named = np.array([not is_unstated(place) for place in places])
    table = table.assign(
        location=[place.name for place in places],
        parent=["", *(dataset.places[member.parent].name for member in members)],
        start=dataset.date_of(days.start),
        end=dataset.date_of(days.stop - 1),
        crude=divide(table.deaths.to_numpy(), table.cases.to_numpy()),
        depth=depth,
        is_sum=[place.aggregate for place in places],
        # A place without a death is never named for what its neighbours or its past suggest.
        is_above=(table.above >= VERY_LIKELY) & (table.deaths > 0) & (depth > 0) & is_named,
    )
    return RatesByPlace(whole, span, days, threshold, table, (own_counts, *levels), same_ages)


def places_table(rates: RatesByPlace) -> pd.DataFrame:
    """What `places` prints."""
    columns = list(_COLUMNS)
    if rates.table.cases_per_100000.notna().any():
        columns.append("cases_per_100000")
    return rates.table[columns]


def _own_counts(whole: PlaceAnalysis) -> AllPlaces:
    """Those of its own page, which leaves out of a sum the countries that report only one count."""
    counts = whole.counts
    own = counts_of(whole.dataset, np.array([counts.row]), counts.selection.as_reported)
    if counts.sum is None:
        return own
    return replace(own, cases=counts.cases[None], deaths=counts.deaths[None])


def _single_rows(dataset: Dataset, members: Sequence[Member]) -> Integers:
    return np.sort([member.row for member in members if not dataset.places[member.row].aggregate])


def _whole_and_threshold(
    whole: PlaceAnalysis, counts: AllPlaces, members: AllPlaces, model: Model
) -> tuple[pd.DataFrame, Threshold]:
    """The whole has the rate of its own page. Failing that, it is treated as a place."""
    rate = rate_of_whole(whole, model.days)
    if rate is None:
        row = model.table(counts, model.typical_rate)
        rate = Range(*row[["estimate", "lower", "upper"]].iloc[0])
    else:
        row = model.counts_table(counts).assign(
            estimate=rate.estimate, lower=rate.lower, upper=rate.upper, borrowed=0.0, note=""
        )

    of_the_whole = Threshold(rate.estimate, ThresholdBasis.WHOLE)
    if whole.counts.sum is not None:
        if any(_overlap(member.days, model.days) for member in whole.counts.sum.left_out):
            row = row.assign(note=Remark.LOPSIDED_LEFT_OUT)
    elif 0 < (share := share_with_deaths(members, model.days)) < _NEARLY_ALL_CASES:
        row = row.assign(note=Remark.SOME_DEATHS_UNREPORTED)
        of_the_whole = Threshold(min(rate.estimate / share, 1), ThresholdBasis.REPORTING)
    if not np.nansum(whole.deaths[model.days.start :]) + row.deaths.sum():
        of_the_whole = Threshold(rate.upper, ThresholdBasis.NO_DEATHS)

    threshold = _stated_threshold(whole) or of_the_whole
    return row.assign(above=_chance_above(rate, threshold.rate, whole.settings.level)), threshold


def _overlap(days: slice, others: slice) -> bool:
    return bool(days.start < others.stop and others.start < days.stop)


def _stated_threshold(whole: PlaceAnalysis) -> Threshold | None:
    if whole.display.threshold:
        return Threshold(whole.display.threshold, ThresholdBasis.GIVEN)
    benchmark = whole.counts.disease.benchmark
    return Threshold(benchmark.value, ThresholdBasis.BENCHMARK) if benchmark else None


def _chance_above(rate: Range, threshold: float, level: float) -> float:
    """Taking each side of the interval to be normal on the log odds."""
    bound = rate.lower if threshold < rate.estimate else rate.upper
    estimate, end, limit = logit(np.clip([rate.estimate, bound, threshold], 1e-9, 1 - 1e-9))
    margin = max(abs(end - estimate), 1e-9)
    return float(ndtr(normal_quantile(level) * (estimate - limit) / margin))
