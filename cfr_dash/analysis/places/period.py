"""The whole that places are seen within, and the period of the cases that are compared."""

from enum import StrEnum, auto
from typing import NamedTuple

from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.place.answer import answer_for
from cfr_dash.analysis.place.recent import period_rate
from cfr_dash.analysis.places.hierarchy import members_within, whole_row, with_whole
from cfr_dash.analysis.query import Query
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.storage.shelf import Shelf
from cfr_dash.estimators.outbreak.rates import Range


class Span(StrEnum):
    RECENT = auto()
    ALL = auto()
    CHOSEN = auto()


class Period(NamedTuple):
    span: Span
    days: slice


def whole_of(dataset: Dataset, query: Query, shelf: Shelf) -> PlaceAnalysis:
    """The query's place if it holds others, and otherwise all places together."""
    dataset = with_whole(dataset)
    row = whole_row(dataset)
    if query.selection.location:
        chosen = dataset.row_of(query.selection.location)
        if members_within(dataset, chosen):
            row = chosen
    return PlaceAnalysis(
        dataset, query.changed(location=dataset.places[row].name, last=None), shelf
    )


def opening_span(whole: PlaceAnalysis) -> str:
    """The span that the whole's own page leads with."""
    answer = answer_for(whole)
    return Span.RECENT if answer.recent and not answer.is_outbreak else Span.ALL


def period_of(whole: PlaceAnalysis) -> Period:
    """The chosen dates, or else the recent period, or all the cases where there is none."""
    display = whole.display
    has_dates = bool(display.start or display.end)
    wants_recent = display.span == Span.RECENT or not (display.span or has_dates)
    recent = answer_for(whole).recent if wants_recent else None
    if recent:
        return Period(Span.RECENT, recent.days)
    return Period(Span.CHOSEN if has_dates else Span.ALL, whole.shown)


def rate_of_whole(whole: PlaceAnalysis, days: slice) -> Range | None:
    """As its own page gives it. None if that has no rate for these days."""
    counts = whole.counts
    is_to_the_end = days.stop >= counts.reported_until(whole.shown.stop)
    if is_to_the_end and counts.has_all_cases_from(days.start):
        return answer_for(whole).cumulative
    return period_rate(whole, days)
