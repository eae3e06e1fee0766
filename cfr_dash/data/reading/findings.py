"""What the reader has understood so far. It outlives an error, so that a preview can show it."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from cfr_dash.arrays import Integers

Kind = Literal["counts", "wide", "line list"]
_ROWS_NAMED = 10


class Wording(NamedTuple):
    """One value of a column of outcomes."""

    text: str
    people: int
    meaning: str
    """One of `options.MEANINGS`, or "" if it is not understood."""


@dataclass
class Ledger:
    """Every row of the files is counted, or set aside for one reason."""

    rows: int = 0
    _aside: dict[str, int] = field(default_factory=dict)
    _named: dict[str, list[int]] = field(default_factory=dict)

    def set_aside(self, kind: str, rows: int, row_numbers: Integers | None = None) -> None:
        """`kind` follows a number of rows, as in "3 entered twice"."""
        if rows:
            self._aside[kind] = self._aside.get(kind, 0) + int(rows)
            first = [] if row_numbers is None else np.sort(row_numbers)[:_ROWS_NAMED].tolist()
            self._named.setdefault(kind, []).extend(first)

    def entries(self, label: str) -> tuple[tuple[int, str], ...]:
        """The rows that count, under `label`, and then each kind that was set aside."""
        entries = [(self.rows - sum(self._aside.values()), label)]
        for kind, rows in self._aside.items():
            named = self._named[kind][:_ROWS_NAMED]
            numbers = ", ".join(map(str, named)) + ", …" * (rows > len(named))
            entries.append((rows, f"{kind} (row{'s' * (rows > 1)} {numbers})" if named else kind))
        return tuple(entries)


@dataclass
class Findings:
    headers: list[str] = field(default_factory=list)
    first_rows: list[list[str]] = field(default_factory=list, repr=False)
    """Under `all_headers`. They may be people's records: for their owner's eyes, and never kept."""
    all_headers: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    kind: Kind | None = None
    layout: str = ""
    """The publisher's, such as "WHO"."""
    columns: dict[str, str] = field(default_factory=dict)
    also_read: dict[str, str] = field(default_factory=dict)
    """By header, the role of further columns: `fallback` or `stratum`."""
    date_orders: set[str] = field(default_factory=set)
    decimal: str | None = None
    """The mark, if some number proves it."""
    period: str | None = None
    cumulative: bool | None = None
    """None if it is unknown or does not apply, or if cases and deaths differ."""
    cases_by: str | None = None
    outcomes: list[Wording] = field(default_factory=list)
    ledger: Ledger = field(default_factory=Ledger)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def doubt(self, sentence: str) -> None:
        """A note so weighty that it stands beside every answer."""
        self.note(sentence)
        if sentence not in self.doubts:
            self.doubts.append(sentence)


def counted(number: float, thing: str) -> str:
    """Such as "1 row" or "2,500 rows"."""
    return f"{number:,.0f} {thing}{'' if number == 1 else 's'}"
