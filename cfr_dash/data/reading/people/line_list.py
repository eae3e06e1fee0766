"""The rows of a line list that still count. None leaves without an entry in the ledger."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from cfr_dash.arrays import Integers, Mask
from cfr_dash.data.reading.layouts.reports import Context
from cfr_dash.data.reading.layouts.scanning import Tally
from cfr_dash.data.reading.options import ReadOptions
from cfr_dash.data.reading.people.identifiers import Identifiers
from cfr_dash.data.reading.people.wordings import UserMeanings
from cfr_dash.data.reading.table import Column, Table, first_filled, select
from cfr_dash.data.reading.values.dates import has_date


class LineList:
    """A line list while it is being read. In a long one, a row stands for all that are alike."""

    def __init__(self, tally: Tally, context: Context) -> None:
        self.context = context
        self.findings = context.findings
        self.table = tally.table
        self.row_counts = tally.repeats
        """How many of the file's rows each row stands for."""
        self.people = tally.repeats
        """How many people each row stands for."""
        self.ids = None if tally.ids is None else Identifiers.of(tally.ids)
        self.user_meanings = UserMeanings(context.options.outcomes)
        self.has_date = cache(has_date)
        """Each date is asked about many times. The cache ends with the list, and keeps no cells."""
        self.headers = dict(context.layout.columns)
        """By role. The rows may show a role that the layout did not know."""

    @property
    def columns(self) -> Table:
        """By role."""
        table = self.table
        return {role: table[header] for role, header in self.headers.items() if header in table}

    @property
    def areas(self) -> list[Column]:
        """The columns of places besides the location."""
        return [self.table[header] for header in self.context.layout.areas if header in self.table]

    @property
    def row_numbers(self) -> Integers:
        return next(iter(self.table.values())).row_numbers

    def column(self, role: str) -> Column:
        """The column with this role, or a blank one. A second column of dates fills its gaps."""
        columns = self.columns
        column = columns.get(role)
        if column is None:
            column = Column("", [""], np.zeros(self.row_counts.size, np.int32), self.row_numbers)
        second = columns.get(f"{role} too")
        if second is None:
            return column
        return first_filled(column, second, self.has_date)

    def is_death_date(self, text: str) -> bool:
        """In a column of dates of death, a 1 means yes."""
        return text != "1" and self.has_date(text)

    def has_death_date(self) -> Mask:
        return self.column("died").rows_where(self.is_death_date)

    def count(self, rows: Mask) -> int:
        """The people in these rows."""
        return int(self.people[rows].sum())

    def share(self, rows: Mask, among: Mask) -> float:
        """The share of the people in `among` who are also in `rows`. It is 0 among nobody."""
        return self.count(rows & among) / max(self.count(among), 1)

    def set_aside(self, rows: Mask, code: str) -> None:
        """Removes these rows, and enters them in the ledger."""
        if not rows.any():
            return
        self.findings.ledger.set_aside(code, self.row_counts[rows].sum(), self.row_numbers[rows])
        keep = ~rows
        self.table = select(self.table, keep)
        self.row_counts = self.row_counts[keep]
        self.people = self.people[keep]
        if self.ids is not None:
            self.ids = self.ids.select(keep)

    def note_cases(
        self, rows: Mask, code: str, choices: Sequence[ReadOptions] = (), **facts: Any
    ) -> None:
        """A note with the number of these people as the fact `cases`, if there are any."""
        if rows.any():
            self.findings.note(code, choices, cases=self.count(rows), **facts)
