"""Chosen columns of a CSV stream, parsed a block at a time so that the rest takes no memory."""

import csv
import re
from collections.abc import Collection, Iterator
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from cfr_dash.data.reading.table import MAX_ROWS, Column, Table
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted

BLOCK_BYTES = 2 << 20
MAX_ROW_BYTES = 16 << 20
NOT_UTF8 = "The file is not UTF-8 text. Save it as CSV UTF-8."


class CsvText:
    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        opening = stream.read(BLOCK_BYTES)
        first_line, *rest = re.split(rb"\r\n|\n|\r", opening.lstrip(), maxsplit=1)
        self._unparsed = b"".join(rest)
        self.headers = _parse_headers(first_line)

    def read(self, headers: Collection[str]) -> Table:
        for header in headers:
            if self.headers.count(header) > 1:
                raise InputError(f"More than one column is called {quoted(header)}.")
        parts, rows = [], 0
        for block in self._blocks():
            parts.append(self._parse(block, headers, rows_before=rows + 1))
            rows += parts[-1].num_rows
            if rows > MAX_ROWS:
                raise InputError(f"The file has more than {MAX_ROWS:,} rows, which is the limit.")
        if not rows:
            raise InputError("The file has a header but no rows.")
        table = pa.concat_tables(parts)
        row_numbers = np.arange(2, rows + 2)
        columns = {}
        for header in headers:
            cells = table[header].combine_chunks()
            texts = [text.strip() for text in cells.dictionary.to_pylist()]
            # `to_numpy` would import pandas, which takes as long as reading the file.
            codes = np.from_dlpack(cells.indices).astype(np.int32)
            columns[header] = Column(header, texts, codes, row_numbers)
        return columns

    def _blocks(self) -> Iterator[bytes]:
        """Runs of whole rows.

        pyarrow's own streaming reader would read ahead on a thread that outlives an error.
        """
        pending = self._unparsed
        while more := self._stream.read(BLOCK_BYTES):
            if end := _end_of_whole_rows(pending):
                yield pending[:end]
            elif len(pending) > MAX_ROW_BYTES:
                raise InputError("A row never ends. Is a quotation mark left open?")
            pending = pending[end:] + more
        if pending:
            yield pending

    def _parse(self, block: bytes, headers: Collection[str], rows_before: int) -> pa.Table:
        # A copy in pyarrow's own memory can be freed by its threads while Python shuts down.
        copy = pa.BufferOutputStream()
        copy.write(block)
        try:
            return arrow_csv.read_csv(
                copy.getvalue(),
                arrow_csv.ReadOptions(
                    column_names=self.headers, use_threads=False, block_size=len(block) + 1
                ),
                arrow_csv.ParseOptions(newlines_in_values=True, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(
                    include_columns=list(headers),
                    column_types=dict.fromkeys(headers, pa.dictionary(pa.int32(), pa.string())),
                ),
            )
        except pa.ArrowInvalid as error:
            raise InputError(_explain(str(error), rows_before)) from None


def _end_of_whole_rows(text: bytes) -> int:
    """The position after the last line end that is outside quotation marks, or 0."""
    line_end = b"\n" if b"\n" in text else b"\r"
    end = text.rfind(line_end) + 1
    if b'"' in text:
        quotes = text.count(b'"', 0, end)
        while quotes % 2:
            earlier = text.rfind(line_end, 0, end - 1) + 1
            quotes -= text.count(b'"', earlier, end)
            end = earlier
    return end


def _parse_headers(line: bytes) -> list[str]:
    try:
        text = line.decode("utf-8-sig").strip()
    except UnicodeDecodeError:
        raise InputError(NOT_UTF8) from None
    if not text:
        raise InputError("The file is empty.")
    if text.startswith("<"):
        raise InputError("This is a web page (HTML), not a table of counts.")
    if "\0" in text:
        raise InputError(NOT_UTF8)
    try:
        return [header.strip() for header in next(csv.reader([text]))]
    except csv.Error:
        raise InputError("The first line is not a row of column names.") from None


def _explain(arrow_message: str, rows_before: int) -> str:
    if ragged := re.search(r"Row #(\d+): Expected (\d+) columns, got (\d+)", arrow_message):
        row, expected, found = map(int, ragged.groups())
        cause = "Is the file cut off?" if found < expected else "Is there a stray comma?"
        return f"The header has {expected} cells, but row {rows_before + row} has {found}. {cause}"
    return NOT_UTF8 if "UTF8" in arrow_message else "The file is not a well-formed CSV table."
