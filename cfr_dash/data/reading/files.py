"""From files to a data set."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import numpy as np
import pyarrow as pa

from cfr_dash.arrays import Mask
from cfr_dash.data.dataset import Dataset, Source
from cfr_dash.data.reading.assembly import assemble
from cfr_dash.data.reading.csv_text import CsvText
from cfr_dash.data.reading.layouts import find_header, recognise_layout
from cfr_dash.data.reading.options import ReadOptions
from cfr_dash.data.reading.reports import Reports, parse_reports
from cfr_dash.data.reading.table import Table
from cfr_dash.data.reading.unpacking import unpacked
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted

NO_OPTIONS = ReadOptions()


def read_files(paths: Sequence[Path], options: ReadOptions = NO_OPTIONS) -> Dataset:
    """The counts in these files, as they stand there: only duplicate dates are merged.

    Any fault is an `InputError`. Its message may be shown to anyone: it names no folder.
    """
    if not paths:
        raise InputError("Name at least one file to read.")
    parts, sources = [], []
    for path in paths:
        name = path.name or str(path)
        with _reading(name), path.open("rb") as file:
            reports, source = _read_reports(file, name, options)
        parts.append(reports)
        sources.append(source)
    return assemble(parts, _joint_source(sources))


def read_open_file(file: IO[bytes], name: str) -> Dataset:
    """As `read_files`, for a file without a path."""
    with _reading(name):
        reports, source = _read_reports(file, name, NO_OPTIONS)
    return assemble([reports], source)


@contextmanager
def _reading(name: str) -> Iterator[None]:
    """Put the file's name on any fault, and hand the parser's memory back afterwards."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{quoted(name)}: {error}") from None
    except FileNotFoundError:
        raise InputError(f"There is no file {quoted(name)}.") from None
    except OSError as error:
        raise InputError(f"{quoted(name)} cannot be read: {error.strerror or error}.") from None
    finally:
        pa.default_memory_pool().release_unused()


def _read_reports(file: IO[bytes], name: str, options: ReadOptions) -> tuple[Reports, Source]:
    with unpacked(file) as stream:
        text = CsvText(stream)
        layout = recognise_layout(text.headers, options.columns)
        wanted: dict[str, list[str]] = {}
        for header, value in options.where:
            wanted.setdefault(find_header(text.headers, header), []).append(value)
        table = text.read(dict.fromkeys([*layout.headers.values(), *wanted]))
    keep = _rows_to_keep(table, wanted)
    columns = {role: table[header].select(keep) for role, header in layout.headers.items()}
    bare_name = re.sub(r"(\.(csv|txt|gz|zip))+$", "", name, flags=re.IGNORECASE)
    return parse_reports(columns, bare_name or name), layout.source or Source(name)


def _rows_to_keep(table: Table, wanted: Mapping[str, Sequence[str]]) -> Mask:
    keep = ~np.logical_and.reduce([column.equals_any("") for column in table.values()])
    if not keep.any():
        raise InputError("The file has a header but no rows.")
    for header, values in wanted.items():
        keep &= table[header].equals_any(*values)
        if not keep.any():
            choices = " or ".join(map(quoted, values))
            raise InputError(f"No row is left with {choices} in column {quoted(header)}.")
    return keep


def _joint_source(sources: Sequence[Source]) -> Source:
    def joined(texts: list[str]) -> str:
        return ", ".join(dict.fromkeys(filter(None, texts)))

    return Source(
        name=joined([source.name for source in sources]),
        credit=joined([source.credit for source in sources]),
        licence=joined([source.licence for source in sources]),
    )
