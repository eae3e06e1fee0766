"""The rows of a line list that still count. None leaves without an entry in the ledger."""

import numpy as np

from cfr_dash.arrays import Integers, Mask
from cfr_dash.data.reading.findings import counted
from cfr_dash.data.reading.layouts.reports import Context
from cfr_dash.data.reading.layouts.scanning import Tally
from cfr_dash.data.reading.table import Column, Table, first_filled, select
from cfr_dash.data.reading.values.dates import has_date


class Roll:
    def __init__(self, tally: Tally, context: Context) -> None:
        self.context, self.findings, self.table = context, context.findings, tally.table
        self.rows = self.people = tally.repeats
        self.positions = np.arange(self.rows.size)
        """In the tally."""

    @property
    def columns(self) -> Table:
        return self.context.by_role(self.table)

    @property
    def row_numbers(self) -> Integers:
        return next(iter(self.table.values())).row_numbers

    def column(self, role: str) -> Column:
        """A blank one, if no column has that role."""
        blank = Column("", [""], np.zeros(self.rows.size, np.int32), self.row_numbers)
        column, other = self.columns.get(role, blank), self.columns.get(f"{role} too")
        return first_filled(column, other, has_date) if other else column

    def set_aside(self, rows: Mask, kind: str) -> None:
        if rows.any():
            self.findings.ledger.set_aside(kind, self.rows[rows].sum(), self.row_numbers[rows])
            self.table = select(self.table, ~rows)
            self.rows, self.people = self.rows[~rows], self.people[~rows]
            self.positions = self.positions[~rows]

    def report(self, rows: Mask, sentence: str) -> None:
        """With the number of those cases in place of `{}`, if there are any."""
        if rows.any():
            self.findings.note(sentence.replace("{}", counted(self.people[rows].sum(), "case"), 1))
