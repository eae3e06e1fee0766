"""A user's Parquet file, with every value turned into text as if it came from a CSV file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO

import pyarrow as pa
import pyarrow.parquet as pq

from cfr_dash.data.reading.formats.grid import OPENING_ROWS, name_columns
from cfr_dash.data.reading.limits import LIMITS, refuse_above, refuse_larger
from cfr_dash.data.reading.text import decode
from cfr_dash.errors import InputError

BLOCK_CELLS = 500_000


class ParquetTable:
    first_row = 1
    usual_decimal: str | None = None

    def __init__(self, file: IO[bytes]) -> None:
        with _damage_refused():
            self._file = pq.ParquetFile(file, pre_buffer=False)
            facts = self._file.metadata
            refuse_above(LIMITS.line_list_rows, facts.num_rows, "rows")
            groups = map(facts.row_group, range(facts.num_row_groups))
            refuse_larger(LIMITS.unpacked_bytes, sum(group.total_byte_size for group in groups))
            self._names = [
                field.name
                for field in self._file.schema_arrow
                if not pa.types.is_nested(field.type)
            ]
            self.headers = name_columns([decode(name.encode()) for name in self._names])
            opening = next(self._batches(self._names, OPENING_ROWS), [])
            rows = zip(*(column.to_pylist() for column in opening), strict=True)
            self.sample = [list(map(decode, row)) for row in rows]

    def blocks(self, positions: Sequence[int]) -> Iterator[list[pa.DictionaryArray]]:
        names = [self._names[position] for position in positions]
        with _damage_refused():
            yield from self._batches(names, BLOCK_CELLS // len(names))

    def _batches(self, names: list[str], rows: int) -> Iterator[list[pa.DictionaryArray]]:
        for batch in self._file.iter_batches(rows, columns=names, use_threads=False):
            batch.validate(full=True)
            yield [
                batch[name].cast(pa.string()).cast(pa.binary()).fill_null(b"").dictionary_encode()
                for name in names
            ]


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError):
        raise InputError("The Parquet file is damaged, or is not a plain table.") from None
