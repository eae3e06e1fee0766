"""Which rows of one place and date to add up, so that everybody counts once.

Here `cell` numbers each row's place and date, and `amounts` are each row's cases and deaths.
"""

import re
from collections.abc import Sequence

import numpy as np

from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.reading.structure.ages import leaves_out_ages
from cfr_dash.data.reading.table import Column, distinct_rows
from cfr_dash.data.reading.text import key
from cfr_dash.data.reading.vocabulary import is_called
from cfr_dash.data.reading.word_lists import CELLS, pattern

_CELLS = {kind: pattern(words) for kind, words in CELLS["cells"].items()}
_SHARE_ADDING_UP = 0.8
"""A total must match its parts on this share of the dates. Real tables have some errors."""
_FEWEST_DATES = 3
"""On fewer dates, a row may be the sum of the others by chance."""
_CELLS_TO_LOOK_AT = 50
"""Keeps a column of free text from slowing the reading down."""


def is_sum(candidate: Floats, sum_of_parts: Floats, part_count: Floats, is_hinted: bool) -> bool:
    """Whether a row is the total of others, of which `part_count` are above zero on each date.

    A total also holds the withheld parts, and those of unknown age, sex or place. How many of
    those are believable depends on whether its name hints at a total.
    """
    if is_hinted:
        informative = (part_count >= 1) & (candidate > 0)
        fewest_dates = 1
        largest = _largest_named_total(sum_of_parts)
    else:
        informative = part_count >= 2
        fewest_dates = _FEWEST_DATES
        largest = _largest_equal_count(sum_of_parts)
    if informative.sum() < fewest_dates:
        return False
    fits = (candidate >= sum_of_parts) & (candidate <= largest)
    return bool(fits[informative].mean() >= _SHARE_ADDING_UP)


def _largest_equal_count(counts: Floats) -> Floats:
    """Two counts of the same people may differ by 2%, and by two people where they are small."""
    return 1.02 * counts + 2


def _largest_named_total(sum_of_parts: Floats) -> Floats:
    """A third of a total, and ten more people, may be withheld from its parts or be in none."""
    return 1.5 * sum_of_parts + 10


def total_rows(column: Column, strata: Sequence[Column], cell: Integers, amounts: Floats) -> Mask:
    """The rows that are totals over one column of strata, by their label or by their numbers."""
    kinds = ["total", "total_of_strata"]
    if is_called("sex", column.header):
        kinds.append("total_of_sexes")
    named = column.rows_where(lambda text: any(_CELLS[kind].fullmatch(key(text)) for kind in kinds))
    if named.any():
        return named

    _, group = distinct_rows(cell, *(other.codes for other in strata if other is not column))
    largest = int(np.argmax(np.bincount(column.codes, amounts)))
    hinted = [
        code for code, text in enumerate(column.texts) if _CELLS["maybe_total"].fullmatch(key(text))
    ]
    for code in dict.fromkeys([*hinted, largest]):
        if is_called("age", column.header) and leaves_out_ages(column.texts[code], column):
            continue
        rows = column.codes == code
        candidate = np.bincount(group, amounts * rows).astype(float)
        sum_of_parts = np.bincount(group, amounts * ~rows).astype(float)
        part_count = np.bincount(group, (amounts > 0) & ~rows).astype(float)
        if is_sum(candidate, sum_of_parts, part_count, is_hinted=code in hinted):
            return rows
    return np.zeros_like(named)


def parts_exceed_total(grand_total: Mask, kept: Mask, cell: Integers, amounts: Floats) -> bool:
    """Whether on most dates the rows that were kept hold more people than the grand total."""
    stated = np.bincount(cell, amounts * grand_total).astype(float)
    added_up = np.bincount(cell, amounts * kept)
    has_total = stated > 0
    exceeds = added_up > _largest_equal_count(stated)
    return bool(has_total.any() and exceeds[has_total].mean() > 1 / 2)


def names_breakdowns(column: Column) -> bool:
    """Whether its cells say "age" or "by sex", and so what another column's cells are."""
    names = (re.sub("(?i)^by ", "", text) for text in column.texts[:_CELLS_TO_LOOK_AT])
    return any(is_called(role, name) for name in names for role in ("age", "sex"))


def breakdown_columns(strata: Sequence[Column]) -> list[Column]:
    """The columns whose cells name breakdowns, of which each holds everybody."""
    return [
        column for column in strata if is_called("level", column.header) or names_breakdowns(column)
    ]


def fullest_breakdown(cell: Integers, breakdown: Integers, amounts: Floats, usable: Mask) -> Mask:
    """The rows of the breakdown that holds the most people, for each place and date.

    Rows that are totals in the same columns are one breakdown: one way to count everybody. The
    fullest is the grand total where parts were withheld, and the parts where it was left blank.
    """
    if not breakdown.any():
        return usable
    first, candidate = distinct_rows(cell, breakdown)
    people = np.bincount(candidate, amounts * usable)
    has_rows = np.bincount(candidate, usable) > 0
    order = np.lexsort((breakdown[first], people, has_rows, cell[first]))
    is_last_of_cell = np.diff(cell[first][order], append=-1) != 0
    return usable & np.isin(candidate, order[is_last_of_cell])
