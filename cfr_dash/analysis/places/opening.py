"""The comparison that a page opens on, which must have something to show."""

from cfr_dash.analysis.places.period import Span, opening_span, whole_of
from cfr_dash.analysis.places.rates import RatesByPlace, rates_by_place
from cfr_dash.analysis.query import Query
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.storage.shelf import Shelf

_FEWEST_PLACES_WITH_CASES = 5
"""When an outbreak has shrunk to fewer, its last weeks say little about its places."""


def opening_rates(dataset: Dataset, query: Query, shelf: Shelf) -> RatesByPlace:
    """Unless a period is chosen, over the one that the whole's own page leads with."""
    display = query.display
    if display.start or display.end:
        # Dates may have been typed on another page, which has no control for the span.
        return rates_by_place(dataset, query.changed(span=None), shelf)
    if display.span:
        return rates_by_place(dataset, query, shelf)
    span = opening_span(whole_of(dataset, query, shelf))
    rates = rates_by_place(dataset, query.changed(span=span), shelf)
    if rates.span == Span.RECENT and _has_mostly_ended(rates):
        return rates_by_place(dataset, query.changed(span=Span.ALL), shelf)
    return rates


def _has_mostly_ended(rates: RatesByPlace) -> bool:
    has_rate = rates.table.estimate[~rates.table.is_sum].notna()
    return bool(has_rate.sum() < min(_FEWEST_PLACES_WITH_CASES, has_rate.size / 2))
