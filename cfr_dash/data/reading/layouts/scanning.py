"""One pass over a grid, keeping the rows and columns that are wanted, as codes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cfr_dash.arrays import Integers, Mask
from cfr_dash.data.reading.findings import Findings, counted
from cfr_dash.data.reading.formats.grid import Grid
from cfr_dash.data.reading.layouts.detection import Layout
from cfr_dash.data.reading.limits import LIMITS, refuse_above
from cfr_dash.data.reading.table import Codes, Column, Table, distinct_rows, select
from cfr_dash.data.reading.text import could_be_western, decode, is_utf8, plain
from cfr_dash.data.reading.values.date_forms import TIME_OF_DAY
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted

DATE_ROLES = ("date", "confirmed", "died")
ISO_DATE_OR_BLANK = r"^(\d{4}-\d\d-\d\d([T ]\d\d:\d\d[-+:.\dZ]*)?)?$"
NEW = -1
SMALLEST_MERGE = 500_000
ENCODING_FIX = "save the file as CSV UTF-8, or name its encoding (--encoding cp1250, say)"


@dataclass(frozen=True)
class Rows:
    codes: list[Codes]
    numbers: Integers
    repeats: Integers

    @staticmethod
    def joined(parts: Sequence["Rows"]) -> "Rows":
        return Rows(
            [np.concatenate(codes) for codes in zip(*(part.codes for part in parts), strict=True)],
            np.concatenate([part.numbers for part in parts]),
            np.concatenate([part.repeats for part in parts]),
        )

    def tallied(self) -> "Rows":
        first, which = distinct_rows(*self.codes)
        repeats = np.bincount(which, self.repeats).astype(np.int64)
        return Rows([codes[first] for codes in self.codes], self.numbers[first], repeats)


class Scan:
    def __init__(
        self, grid: Grid, layout: Layout, findings: Findings, progress: Callable[[int], None]
    ) -> None:
        self._grid, self._layout, self._findings, self._progress = grid, layout, findings, progress
        dates = [layout.columns.get(role) for role in DATE_ROLES]
        self._coders = [
            _Coder(header, header in dates, findings)
            for header in dict.fromkeys([*layout.columns.values(), *layout.across])
        ]

    def every_row(self) -> Table:
        """The columns by header."""
        limit = LIMITS.count_rows // max(len(self._layout.across), 1)
        table = self._table(Rows.joined(list(self._blocks(limit))))
        filled = [column.rows_where(bool) for column in table.values()]
        return select(table, np.logical_or.reduce(filled))

    def tally(self) -> tuple[Table, Integers]:
        """The distinct rows and how often each occurs, so that no record is ever held for long."""
        parts: list[Rows] = []
        for block in self._blocks(LIMITS.line_list_rows):
            for coder in self._coders:
                things = f"different values in column {quoted(coder.header)}"
                refuse_above(LIMITS.distinct_values, len(coder.codes), things)
            parts.append(block.tallied())
            sizes = [part.numbers.size for part in parts]
            if sum(sizes[1:]) > max(sizes[0], SMALLEST_MERGE):
                parts = [Rows.joined(parts).tallied()]
                refuse_above(LIMITS.count_rows, parts[0].numbers.size, "different rows")
        rows = Rows.joined(parts).tallied()
        return self._table(rows), rows.repeats

    def _table(self, rows: Rows) -> Table:
        return {
            coder.header: Column(coder.header, list(coder.codes), codes, rows.numbers)
            for coder, codes in zip(self._coders, rows.codes, strict=True)
        }

    def _blocks(self, limit: int) -> Iterator[Rows]:
        grid, where = self._grid, self._layout.where
        read = [coder.header for coder in self._coders]
        headers = list(dict.fromkeys([*read, *where]))
        positions = [_position(grid.headers, header) for header in headers]
        # A record whose dates are blank is told from an empty row by its first cell.
        if self._layout.kind == "line list" and 0 not in positions:
            positions.append(0)
        seen, kept, filled_rows = 0, 0, 0
        for block in grid.blocks(positions):
            numbers = grid.first_row + seen + np.arange(len(block[0]))
            seen += numbers.size
            refuse_above(limit, seen, "rows")
            self._progress(seen)
            keep = _filled(block)
            filled_rows += int(keep.sum())
            for header, values in where.items():
                keep &= _matching(block[headers.index(header)], values)
            kept += int(keep.sum())
            numbers = numbers[keep]
            pairs = zip(self._coders, block, strict=False)
            codes = [coder.encode(cells, keep, numbers) for coder, cells in pairs]
            yield Rows(codes, numbers, np.ones(numbers.size, np.int64))
        self._report_filter(filled_rows, kept)

    def _report_filter(self, rows: int, kept: int) -> None:
        if not rows:
            raise InputError("The file has a header but no rows.")
        condition = " and ".join(
            f"{' or '.join(map(quoted, values))} in column {quoted(header)}"
            for header, values in self._layout.where.items()
        )
        if not kept:
            raise InputError(f"No row is left with {condition}.")
        if kept < rows:
            self._findings.note(f"Kept {kept:,} of {counted(rows, 'row')}: those with {condition}.")


class _Coder:
    """Numbers the distinct texts of one column, across blocks."""

    def __init__(self, header: str, holds_dates: bool, findings: Findings) -> None:
        self.header, self._holds_dates, self._findings = header, holds_dates, findings
        self.codes: dict[str, int] = {}
        self._known: dict[bytes, int] = {}

    def encode(self, cells: pa.DictionaryArray, keep: Mask, row_numbers: Integers) -> Codes:
        distinct, indices = cells.dictionary, _indices(cells)[keep]
        if self._holds_dates:
            # With their times, ten million dates would all differ.
            days = _without_times(distinct)
            if not days.equals(distinct):
                self._findings.note("Times of day are ignored: each date counts as it is written.")
                shortened = days.dictionary_encode()
                distinct, indices = shortened.dictionary, _indices(shortened)[indices]
        raw = distinct.to_pylist()
        codes = np.fromiter(map(self._known.get, raw, repeat(NEW)), np.int32, len(raw))
        # The texts of rows that are not kept are never looked at.
        wanted = keep.all() or np.bincount(indices, minlength=len(raw)) > 0
        for index in np.flatnonzero((codes == NEW) & wanted).tolist():
            cell = raw[index]
            if not (cell.isascii() or is_utf8(cell)):
                self._accept_code_page(cell, row_numbers[np.argmax(indices == index)])
            text = cell.decode() if cell.isdigit() else decode(cell)
            codes[index] = self._known[cell] = self.codes.setdefault(text, len(self.codes))
        return codes.take(indices)

    def _accept_code_page(self, cell: bytes, row: int) -> None:
        if not could_be_western(cell):
            raise InputError(
                f"Row {row} of column {quoted(self.header)} is neither UTF-8 nor Western European "
                f"text. Please {ENCODING_FIX}."
            )
        self._findings.note(
            "The file is not UTF-8, and was read as Western European (Windows-1252). "
            f"If names look wrong, {ENCODING_FIX}."
        )


def _position(headers: list[str], header: str) -> int:
    if headers.count(header) > 1:
        raise InputError(f"More than one column is called {quoted(header)}. Rename all but one.")
    return headers.index(header)


def _indices(cells: pa.DictionaryArray) -> Codes:
    # `to_numpy` would import pandas, which takes as long as reading a file.
    return np.from_dlpack(cells.indices).astype(np.int32, copy=False)


def _without_times(dates: pa.Array) -> pa.Array:
    # Cutting is several times faster than replacing, and registries mostly write this form.
    if pc.all(pc.match_substring_regex(dates, ISO_DATE_OR_BLANK)).as_py():
        return pc.binary_slice(dates, 0, len("2021-03-31"))
    return pc.replace_substring_regex(dates, TIME_OF_DAY, r"\1\2")


def _filled(block: Sequence[pa.DictionaryArray]) -> Mask:
    filled = np.zeros(len(block[0]), bool)
    for cells in block:
        lengths = pc.binary_length(cells.dictionary)
        filled |= np.from_dlpack(lengths)[_indices(cells)] > 0
        if filled.all():
            break
    return filled


def _matching(cells: pa.DictionaryArray, values: Sequence[str]) -> Mask:
    wanted = {plain(" ".join(value.split())) for value in values}
    matches = [plain(decode(cell)) in wanted for cell in cells.dictionary.to_pylist()]
    return np.array(matches, bool)[_indices(cells)]
