"""The results of the commands, before they are printed or returned.

Tables come a place at a time, so that a command can print them as it goes. Whatever the user should
know besides is passed to `tell`, as sentences.
"""

from collections.abc import Callable, Iterator

import pandas as pd

from cfr_dash.analysis.counts.groups import with_total
from cfr_dash.analysis.methods.table import METHODS, Needs
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.places.rates import places_table, rates_by_place
from cfr_dash.analysis.query import Query
from cfr_dash.analysis.tables import counts_table, estimates_table
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.storage.shelf import Shelf
from cfr_dash.errors import InputError
from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY
from cfr_dash.language import gettext
from cfr_dash.library.options import Options, parse_choices
from cfr_dash.narration import places
from cfr_dash.narration.basis import delay_remark
from cfr_dash.narration.captions import lag_remark, method_remarks
from cfr_dash.narration.cautions import warnings_about_dates
from cfr_dash.narration.line_list import LATE_ENTRY
from cfr_dash.narration.repairs import describe_repairs

Tell = Callable[[str], None]


def query_of(options: Options) -> Query:
    """A delay among the options is obeyed, even by a line list that shows its own."""
    query = parse_choices(Query, options)
    return query.changed(given_delay=query.estimation.delay is not None)


def counts_tables(dataset: Dataset, options: Options) -> Iterator[pd.DataFrame]:
    query = query_of(options)
    if query.selection.location and dataset.is_one_epidemic:
        dataset = with_total(dataset)
    dataset = dataset.as_of(query.selection.as_of)
    for row in _rows(dataset, query):
        yield counts_table(dataset, row)


def estimates_tables(dataset: Dataset, options: Options, tell: Tell) -> Iterator[pd.DataFrame]:
    query = query_of(options)
    if options.get("delay") is None and options.get("disease") is None:
        query = query.changed(delay=DEFAULT_DELAY)
    _check_methods(dataset, query, options, tell)
    if query.selection.location:
        dataset = with_total(dataset)
    query.require_within(dataset)

    is_one_place = bool(query.selection.location) or len(dataset.places) == 1
    if dataset.is_line_list:
        tell(gettext(LATE_ENTRY))
    elif not is_one_place and not query.selection.as_reported:
        tell(gettext("Counts are repaired where needed. Name a --location to see how."))
    shelf = Shelf()
    for position, row in enumerate(_rows(dataset, query)):
        place = PlaceAnalysis(dataset, query.changed(location=dataset.places[row].name), shelf)
        for remark in _remarks_on(place, is_first=position == 0, is_alone=is_one_place):
            tell(remark)
        yield estimates_table(place, query.display.method, place.requested)


def _check_methods(dataset: Dataset, query: Query, options: Options, tell: Tell) -> None:
    for flag, field in query.declared().items():
        readers = [name for name, method in METHODS.items() if flag in method.reads]
        is_idle = len(readers) == 1 and readers[0] not in query.display.method
        if is_idle and options.get(field.name):
            tell(
                gettext(
                    "--{flag} has no effect without --method {method}.",
                    flag=flag,
                    method=readers[0],
                )
            )
    for method in query.display.method:
        if not METHODS[method].applies_to(dataset):
            raise InputError(
                gettext(
                    "The method {method} needs a line list. "
                    "Daily totals do not say which cases died.",
                    method=method,
                )
            )


def _remarks_on(place: PlaceAnalysis, *, is_first: bool, is_alone: bool) -> Iterator[str]:
    """Among several places, only what the numbers cannot be understood without."""
    methods = [METHODS[name] for name in place.display.method]
    of_counts = [method for method in methods if method.needs in (Needs.COUNTS, Needs.AGES)]
    uses_delay = any("delay" in method.reads for method in of_counts)
    if is_alone:
        yield from describe_repairs(place)
    if uses_delay and place.inputs.learned:
        yield gettext("{place}: {remark}", place=place.name, remark=delay_remark(place))
    elif uses_delay and is_first and not place.settings.given_delay:
        advice = gettext("Give another with --delay, or try --delay auto.")
        yield f"{delay_remark(place)} {advice}"
    if uses_delay and is_alone:
        yield from warnings_about_dates(place)
    if place.settings.lag is None:
        yield gettext("{place}: {remark}", place=place.name, remark=lag_remark(place))
    if is_alone:
        yield from method_remarks(place, place.display.method)


def summarised_place(dataset: Dataset, options: Options) -> PlaceAnalysis:
    return PlaceAnalysis(with_total(dataset), query_of(options), Shelf())


def rates_of_places(dataset: Dataset, options: Options, tell: Tell) -> pd.DataFrame:
    if dataset.is_line_list and len(dataset.places) == 1:
        raise InputError(
            gettext(
                "This list has only one place, so there is nothing to compare. "
                "Name its column of places (--column location=HEADER)."
            )
        )
    rates = rates_by_place(with_total(dataset), query_of(options), Shelf())
    if remark := places.no_recent_period(rates):
        tell(remark)
    for remark in places.remarks_on(rates):
        tell(remark)
    return places_table(rates)


def _rows(dataset: Dataset, query: Query) -> list[int]:
    if query.selection.location:
        return [dataset.row_of(query.selection.location)]
    return [row for row, place in enumerate(dataset.places) if not place.on_request]
