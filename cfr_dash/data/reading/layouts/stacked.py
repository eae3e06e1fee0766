"""Which series each row or column holds, in a table that is not long."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.reading.codes import Code
from cfr_dash.data.reading.layouts import count_labels
from cfr_dash.data.reading.layouts.reports import Context, Series
from cfr_dash.data.reading.questions import MOST_ANSWERS, Unreadable
from cfr_dash.data.reading.table import Column, Table, select
from cfr_dash.data.reading.text import key
from cfr_dash.data.reading.vocabulary import SERIES, series_counted

_MOST_CELLS_TO_CHECK = 2_000_000
"""In a larger table, the series that serve only as checks are left out to save time and memory."""
_NO_BLOCK = -1


@dataclass(frozen=True)
class Block:
    """The entries that have one label, such as "New cases"."""

    name: str
    """Cases or deaths."""
    label: str
    is_read: bool = True


def rows_by_series(table: Table, context: Context) -> tuple[Table, Integers, list[Block]]:
    """The rows that hold cases or deaths, each one's position among the blocks, and the blocks."""
    layout = context.layout
    findings = context.findings
    rows = next(iter(table.values())).codes.size
    if "series" not in layout.columns:
        findings.note(Code.SERIES_BY_TITLE, title=context.title, series=layout.series)
        return table, np.zeros(rows, np.int64), [Block(layout.series or "", context.title)]
    column = table[layout.columns["series"]]
    spellings: dict[str, str] = {}
    for text in column.texts:
        spellings.setdefault(_identity(text), text)
    found = _counted(spellings, column, context)
    findings.series_labels = found
    blocks = [Block(name, label) for name, labels in found.items() for label in labels]
    read = {_identity(block.label) for block in blocks}
    unread = column.rows_where(lambda text: _identity(text) not in read)
    findings.ledger.set_aside(Code.OTHER_SERIES, int(unread.sum()))
    if rows * len(layout.across) <= _MOST_CELLS_TO_CHECK and not layout.publisher.is_fixed:
        for label in count_labels.other_counts(found, list(spellings.values())):
            blocks.append(Block(series_counted(label) or "", label, is_read=False))
    positions = {_identity(block.label): position for position, block in enumerate(blocks)}
    block_of_row = column.mapped(lambda text: positions.get(_identity(text), _NO_BLOCK))
    keep = block_of_row != _NO_BLOCK
    return select(table, keep), block_of_row[keep], blocks


def numbers_across(columns: Sequence[Column], is_read: Mask, context: Context) -> Floats:
    """The numbers, as rows by columns. Only the rows that are read cause notes or errors."""
    if is_read.all():
        return np.column_stack(context.numbers(*columns))
    read = context.numbers(*(column.select(is_read) for column in columns))
    others = [context.numbers_if_sound(column.select(~is_read)) for column in columns]
    values = np.empty((is_read.size, len(columns)))
    values[is_read] = np.column_stack(read)
    values[~is_read] = np.column_stack(others)
    return values


def series_of(
    blocks: Sequence[Block], block_of_entry: Integers, values: Floats, context: Context
) -> list[Series]:
    """A series for each block, which is blank in the entries of the other blocks."""
    series = []
    for position, block in enumerate(blocks):
        own_values = np.where(block_of_entry == position, values, np.nan)
        series.append(context.series(block.name, block.label, own_values, block.is_read, position))
    return series


def _counted(spellings: dict[str, str], column: Column, context: Context) -> count_labels.Counted:
    """The labels of cases and deaths. `spellings` has the first of each, by its identity."""
    labels = list(spellings.values())
    chosen = {}
    for name, wanted in context.layout.chosen_labels.items():
        for label in wanted:
            if _identity(label) not in spellings:
                raise Unreadable(Code.NO_SUCH_SERIES, wanted=label, header=column.header)
        chosen[name] = [spellings[_identity(label)] for label in wanted]
    cumulative = bool(context.options.cumulative)
    found = count_labels.named_outright(labels, chosen, cumulative)
    found = count_labels.completed(found, labels, cumulative)
    if len(found) == len(SERIES):
        return found
    # One series is enough if another file may hold the other.
    if found and (len(labels) == 1 or not context.layout.is_alone):
        return found
    choices = count_labels.choices_among(found, labels)
    offered = choices if len(choices) <= MOST_ANSWERS else []
    raise Unreadable(Code.WHICH_SERIES, offered, header=column.header, quotes=labels)


def _identity(label: str) -> str:
    """The same for two spellings of a label. Only their signs tell "<5" from "5+"."""
    return key(label) + "".join(re.findall(r"[<>≤≥](?==? ?\d)|(?<=\d)\+", label))
