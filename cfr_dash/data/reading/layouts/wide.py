"""Wide tables as reports: a column for each date, or a column for each place."""

from collections.abc import Iterator

import numpy as np

from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.dataset import Place
from cfr_dash.data.reading.layouts.reports import (
    Context,
    Reports,
    describe_places,
    locate,
    report_days,
    report_left_out,
    without_undated_rows,
)
from cfr_dash.data.reading.table import Column, Table, distinct_rows, select
from cfr_dash.data.reading.text import is_total, key, listed
from cfr_dash.data.reading.values.numbers import is_number
from cfr_dash.data.reading.vocabulary import is_called, matching_series, series_called, split_series
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted


def wide_reports(table: Table, context: Context) -> list[Reports]:
    read = _places_across if "date" in context.layout.columns else _dates_across
    return list(read(table, context))


def _dates_across(table: Table, context: Context) -> Iterator[Reports]:
    across = list(context.layout.across)
    positions = np.arange(len(across), dtype=np.int32)
    [days] = context.dates(Column("", across, positions, np.full(len(across), context.header_row)))
    table = _without_remarks(table, context)
    for series, label, rows in _by_series(table, context):
        columns = context.by_role(rows)
        values = np.column_stack(context.numbers(*(rows[header] for header in across)))
        names, place = locate(rows, context)
        population = context.numbers(columns["population"])[0] if "population" in columns else None
        if "part" in columns:
            whole = _whole_places(values, place, columns["part"], context)
            values = _summed(values, place, whole)
            population = None if population is None else _summed(population, place, whole)
            place = np.arange(len(names))
        yield Reports(
            describe_places(names, place, {}, population),
            np.repeat(place, days.size),
            np.tile(days, place.size),
            {series: context.series(values.ravel(), label)},
            [
                one.select(np.repeat(np.arange(place.size), days.size))
                for one in context.labels(rows)
            ],
        )


def _places_across(table: Table, context: Context) -> Iterator[Reports]:
    layout = context.layout
    table = without_undated_rows(table, layout.across, context)
    paired = "series" not in layout.columns and all(map(split_series, layout.across))
    stacked = len(layout.across) == 1 and (
        "location" in layout.columns
        or "value" in layout.columns
        or is_called("value", layout.across[0])
    )
    if "location" in layout.columns and not stacked:
        raise InputError(
            f"Any of the columns {listed(layout.across)} could hold the counts. "
            "Choose the right one (--column value=HEADER)."
        )
    for series, label, rows in [("", "", table)] if paired else _by_series(table, context):
        columns = context.by_role(rows)
        day = report_days(columns, context)
        numbers = context.numbers(*(rows[header] for header in layout.across))
        for header, values in zip(layout.across, numbers, strict=True):
            own_label, name = (paired and split_series(header)) or (label, header)
            places, place = [Place(name)], np.zeros(day.size, np.int64)
            if stacked:
                names, place = locate(rows, context)
                people = context.numbers(columns["population"]) if "population" in columns else []
                places = describe_places(names, place, columns, next(iter(people), None))
            own_series = series_called(own_label) or series
            found = {own_series: context.series(values, own_label)}
            yield Reports(places, place, day, found, context.labels(rows))


def _by_series(table: Table, context: Context) -> Iterator[tuple[str, str, Table]]:
    """Each series, what the file calls it, and its rows."""
    layout = context.layout
    if "series" not in layout.columns:
        series = layout.series or ""
        context.findings.note(f"{quoted(context.title)} holds {series}, going by its name.")
        yield series, context.title, table
        return
    column = table[layout.columns["series"]]
    chosen = matching_series(column.texts, bool(context.options.cumulative))
    if not chosen:
        raise InputError(f'The {column.cite(column.texts[0])} is neither "cases" nor "deaths".')
    spellings = list(map(key, chosen.values()))
    which = column.mapped(lambda text: spellings.index(key(text)) if key(text) in spellings else -1)
    other = which < 0
    if other.any():
        kind = f"of other series: {listed(column.select(other).texts)}"
        context.findings.ledger.set_aside(kind, int(other.sum()))
    for index, (series, label) in enumerate(chosen.items()):
        yield series, label, select(table, which == index)


def _without_remarks(table: Table, context: Context) -> Table:
    """A row is a remark if it has no number. A mistyped cell alone does not make it one."""
    across = [table[header] for header in context.layout.across]
    counted = np.zeros(across[0].codes.size, bool)
    for column in across:
        if counted.all():
            break
        counted |= column.rows_where(is_number)
    if not counted.any():
        raise InputError("There are no numbers under the dates.")
    report_left_out(across[0].row_numbers[~counted], context.findings)
    return select(table, counted)


def _whole_places(values: Floats, place: Integers, part: Column, context: Context) -> Mask:
    """The rows that add up to each place, with nobody counted twice."""
    first, which = distinct_rows(place, part.codes)
    differs = np.any(~np.isclose(values, values[first[which]], rtol=0, equal_nan=True), axis=1)
    if differs.any():
        raise InputError(f"The {part.cite_first(differs)} repeats a place with other numbers.")
    keep = np.isin(np.arange(place.size), first)
    unnamed, total = ~part.rows_where(bool), part.rows_where(is_total)
    # A row without a province is the mainland, unless it is just the sum of the provinces.
    for row in np.flatnonzero(keep & (unnamed | total)):
        others = keep & (place == place[row]) & (np.arange(place.size) != row)
        if total[row] or np.array_equal(values[row], values[others].sum(axis=0)):
            keep &= ~others
    report_left_out(part.row_numbers[~keep], context.findings)
    context.findings.note("Provinces and territories were added up into the place they belong to.")
    return keep


def _summed(values: Floats, place: Integers, keep: Mask) -> Floats:
    """A blank in any part leaves the sum blank."""
    sums = np.zeros((place.max() + 1, *values.shape[1:]))
    np.add.at(sums, place[keep], values[keep])
    return sums
