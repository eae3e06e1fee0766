"""A line list's rows as records, with a stated rule for each kind of incomplete one."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from cfr_dash.arrays import Integers, Mask
from cfr_dash.data.reading.findings import counted
from cfr_dash.data.reading.layouts.reports import Context
from cfr_dash.data.reading.layouts.scanning import Tally
from cfr_dash.data.reading.people.dating import NONE, days_of
from cfr_dash.data.reading.people.fates import fates, spelling, stated_outcomes, told_outcomes
from cfr_dash.data.reading.people.roll import Roll
from cfr_dash.data.reading.people.traits import NO_GROUP, groups_of
from cfr_dash.data.reading.table import Column
from cfr_dash.data.reading.text import is_placeholder, is_total, listed, listed_with_counts
from cfr_dash.data.reading.values.dates import has_date
from cfr_dash.data.reading.values.outcomes import Outcome, is_not_a_case
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted

_MOST_PEOPLE = 10**10
_MATERIAL = 0.05


@dataclass(frozen=True)
class Records:
    """The arrays have an entry for each row, or for each set of rows that are alike."""

    start: Integers
    end: Integers
    """Of a death or a recovery. Days are as `date.toordinal` numbers them, and 0 is none."""
    fate: Integers
    people: Integers
    entered: Integers
    """The day on which a death was entered."""
    location: Column
    groups: Mapping[str, Column]
    """By the grouping's name. Neither these nor the location are ever blank."""
    ids: pa.Array | None
    positions: Integers
    """Among the `ids`."""


def parse_records(tally: Tally, context: Context) -> Records | None:
    """None if no row is a case."""
    roll = Roll(tally, context)
    _set_aside_remarks(roll)
    _count_people(roll)
    _set_aside_other_diagnoses(roll)
    stated = stated_outcomes(roll)
    roll.set_aside(excluded := stated == Outcome.NOT_A_CASE, "not cases")
    if not roll.rows.size:
        return None
    fate = fates(roll, stated[~excluded])
    days = days_of(roll, fate)

    undated = (days.start == NONE) & ~days.impossible
    _weigh_losses(roll, undated | days.impossible, fate == Outcome.DIED)
    roll.set_aside(days.impossible, "with an impossible date")
    roll.set_aside(undated[~days.impossible], "without a date for the case")
    start, end, fate = (one[~undated & ~days.impossible] for one in (days.start, days.end, fate))
    early = (end > NONE) & (end < start)
    roll.report(early, "Death before the case's own date: {}, counted as dying on that date.")
    end[early] = start[early]
    entered = days.entered[~undated & ~days.impossible]
    described = entered, _locations(roll), groups_of(roll, start)
    return Records(start, end, fate, roll.people, *described, tally.ids, roll.positions)


def _set_aside_remarks(roll: Roll) -> None:
    """Totals, footnotes and repeated headers."""
    main = roll.column("confirmed")
    dated = np.logical_or.reduce(
        [roll.table[h].rows_where(has_date) for h in roll.context.layout.starts]
    )
    others = (one for one in roll.table.values() if one is not main)
    alone = ~np.logical_or.reduce([dated, *(one.rows_where(bool) for one in others)])
    remark = alone & ~main.rows_where(is_placeholder) if dated.any() else np.zeros_like(dated)
    remark |= main.rows_where(lambda text: is_total(text) or text == main.header)
    # Some systems export further rows of captions under the header.
    captions = np.logical_and.reduce([one.rows_where(_is_caption) for one in roll.table.values()])
    remark |= np.logical_and.accumulate(captions) & dated.any()
    total = roll.column("location").rows_where(is_total)
    roll.set_aside(remark if (remark | total).all() else remark | total, "totals or remarks")


def _is_caption(text: str) -> bool:
    return not (is_placeholder(text) or has_date(text))


def _count_people(roll: Roll) -> None:
    if not (column := roll.columns.get("count")):
        return
    [count] = roll.context.numbers(column)
    count[np.isnan(count) & roll.column("confirmed").rows_where(is_placeholder)] = 0
    if (wrong := ~((count >= 0) & (count == np.round(count)))).any():
        raise InputError(f"The {column.cite_first(wrong)} is not a whole number of people.")
    if (count * roll.rows).sum() > _MOST_PEOPLE:
        raise InputError(f"Column {quoted(column.header)} adds up to more people than there are.")
    roll.findings.note(f"Each row stands for as many people as {quoted(column.header)} says.")
    roll.people = count.astype(np.int64) * roll.rows
    roll.set_aside(count == 0, "for no people")


def _set_aside_other_diagnoses(roll: Roll) -> None:
    column, told = roll.column("classification"), told_outcomes(roll)
    # Whoever filters by this column has chosen for themselves.
    chosen = column.header in roll.context.layout.where

    codes = [one for one in column.tally(roll.people) if spelling(one[0]).isdigit()]
    if len(codes) > 1 and not chosen:
        raise InputError(
            f"Which of the codes in column {quoted(column.header)} are cases: "
            f"{listed_with_counts(codes)}? Keep those (--where HEADER=VALUE, once for each), or "
            "count all rows (--column classification=)."
        )

    def is_excluded(text: str) -> bool:
        # A code means something else in each column.
        meaning = told.get(spelling(text)) if text and not spelling(text).isdigit() else None
        return meaning == Outcome.NOT_A_CASE if meaning else is_not_a_case(text) and not chosen

    if (excluded := column.rows_where(is_excluded)).any():
        roll.findings.note(
            f"Rows with {listed(column.select(excluded).texts)} in column {quoted(column.header)} "
            "are not cases. To count them: --column classification=."
        )
        roll.set_aside(excluded, "not cases")


def _weigh_losses(roll: Roll, lost: Mask, dead: Mask) -> None:
    people = roll.people
    if not lost.any():
        return
    if lost.all():
        raise InputError("No case has a possible date.")
    before, after = (
        people[rows & dead].sum() / people[rows].sum() for rows in (lost | True, ~lost)
    )
    moved = abs(after - before) > _MATERIAL * before
    (roll.findings.doubt if moved else roll.findings.note)(
        f"Left out for want of a possible date: {counted(people[lost].sum(), 'case')}, with "
        f"{counted(people[lost & dead].sum(), 'death')} among them."
        + f" With them, {before:.1%} of the cases have died, not {after:.1%}."
        * bool(moved)
    )


def _locations(roll: Roll) -> Column:
    column = roll.column("location")
    if not column.header:
        return Column("", [roll.context.default_place], column.codes, column.row_numbers)
    # "NA" is also Namibia and North America.
    blank = {text for text in column.texts if is_placeholder(text) and text != "NA"}
    roll.report(column.rows_where(blank.__contains__), f'No group: {{}}, listed as "{NO_GROUP}".')
    names = [NO_GROUP if text in blank else text for text in column.texts]
    return Column(column.header, names, column.codes, column.row_numbers)
