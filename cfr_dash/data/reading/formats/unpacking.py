"""The tables inside a file. The content decides what it is: a download may have no suffix."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import PurePosixPath
from typing import IO, cast

from cfr_dash.data.reading.formats.csv_text import CsvText
from cfr_dash.data.reading.formats.grid import OPENING_ROWS, Grid
from cfr_dash.data.reading.formats.parquet_table import ParquetTable
from cfr_dash.data.reading.formats.workbook import sheets_as_csv
from cfr_dash.data.reading.limits import LIMITS, TOO_MANY_ROWS, refuse_above, refuse_larger
from cfr_dash.errors import InputError
from cfr_dash.language import gettext, ngettext_noop

BLOCK_BYTES = 2 * 1024 * 1024
# The first bytes of each format.
GZIP = b"\x1f\x8b"
PARQUET = b"PAR1"
OLD_EXCEL = b"\xd0\xcf\x11\xe0"
ZIP = (b"PK\x03\x04", b"PK\x05\x06")
WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml"}
TABLE_SUFFIXES = (".csv", ".tsv", ".gz", ".parquet", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
MAX_LAYERS = 3
"""Of compression inside compression. A zip file can be made to contain itself."""
_NEAR_A_LIMIT = 0.8
"""A file that is forecast to stay under this share of the limits is not measured to its end."""
_BYTES_FOR_A_FORECAST = 64 * 1024
"""Decompression reads ahead, so fewer packed bytes say little about the whole file."""
DAMAGE = (EOFError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error)
"""What reading a compressed file may raise, at any point."""
_TOO_MANY_LAYERS = ngettext_noop(
    "There is more than {limit} layer of compression, which is the limit.",
    "There are more than {limit} layers of compression, which is the limit.",
)
_TOO_MANY_TABLES = ngettext_noop(
    "There is more than {limit} table in the zip file, which is the limit.",
    "There are more than {limit} tables in the zip file, which is the limit.",
)


@dataclass(frozen=True)
class Member:
    """One file: its only table under the name "", or the sheets of a workbook."""

    name: str
    sheets: dict[str, Callable[[], Grid]]
    has_siblings: bool = False


@dataclass(frozen=True)
class _Outermost:
    """The file as it was given, around whatever is packed in it."""

    file: IO[bytes]
    size: int
    encoding: str | None


def shows_its_own_end(file: IO[bytes]) -> bool:
    """Whether the reader would notice if it were cut off."""
    return _signature(file).startswith((GZIP, PARQUET, OLD_EXCEL, *ZIP))


def members(file: IO[bytes], name: str, encoding: str | None) -> Iterator[Member]:
    """The file itself, or each file that is packed in it."""
    size = file.seek(0, io.SEEK_END)
    refuse_larger(LIMITS.unpacked_bytes, size)
    return _members(file, name, _Outermost(file, size, encoding), layers=0, siblings=False)


def _members(
    file: IO[bytes], name: str, outermost: _Outermost, layers: int, siblings: bool
) -> Iterator[Member]:
    refuse_above(MAX_LAYERS, layers, _TOO_MANY_LAYERS)
    signature = _signature(file)
    if signature.startswith(GZIP):
        with gzip.GzipFile(fileobj=file, mode="rb") as stream:
            yield from _members(cast(IO[bytes], stream), name, outermost, layers + 1, siblings)
        return
    if signature not in (PARQUET, OLD_EXCEL, *ZIP):
        _refuse_early(file, outermost)
        yield Member(name, {"": partial(CsvText, _chunks(file), outermost.encoding)}, siblings)
        return
    if layers:
        # These formats are read from the end, which a compressed stream is slow to reach.
        file = io.BytesIO(b"".join(_chunks(file, LIMITS.workbook_bytes)))
    if signature == PARQUET:
        yield Member(name, {"": partial(ParquetTable, file)}, siblings)
    elif signature == OLD_EXCEL:
        size = file.seek(0, io.SEEK_END)
        yield Member(name, _sheets(file, size), siblings)
    else:
        yield from _zip_members(file, name, outermost, layers, siblings)


def _zip_members(
    file: IO[bytes], name: str, outermost: _Outermost, layers: int, siblings: bool
) -> Iterator[Member]:
    """A zip file is a workbook, or holds other files."""
    archive = open_zip(file)
    size = sum(entry.file_size for entry in archive.infolist())
    if WORKBOOK_PARTS.intersection(archive.namelist()):
        refuse_larger(LIMITS.workbook_bytes, size)
        yield Member(name, _sheets(file, size), siblings)
        return
    refuse_larger(LIMITS.unpacked_bytes, size)
    paths = _tables_in(archive)
    holds_several = len(paths) > 1
    for path in paths:
        with open_entry(archive, path) as entry:
            own_name = PurePosixPath(path).name if holds_several else name
            yield from _members(entry, own_name, outermost, layers + 1, siblings or holds_several)


def _refuse_early(text: IO[bytes], outermost: _Outermost) -> None:
    """Refuse a text that is too long before any of it is parsed, which is far slower.

    It is measured only for as long as the part so far forecasts a whole near the limits.
    """
    packed_start = outermost.file.tell()
    size = 0
    lines = 0
    for chunk in _chunks(text):
        size += len(chunk)
        lines += chunk.count(b"\n")
        refuse_above(LIMITS.line_list_rows, lines - OPENING_ROWS, TOO_MANY_ROWS)
        packed_bytes = outermost.file.tell() - packed_start
        if packed_bytes > _BYTES_FOR_A_FORECAST:
            share_of_limit = max(size / LIMITS.unpacked_bytes, lines / LIMITS.line_list_rows)
            forecast = share_of_limit * outermost.size / packed_bytes
            if forecast < _NEAR_A_LIMIT:
                break
    text.seek(0)


def _signature(file: IO[bytes]) -> bytes:
    file.seek(0)
    signature = file.read(4)
    file.seek(0)
    return signature


def _chunks(file: IO[bytes], limit: int | None = None) -> Iterator[bytes]:
    size = 0
    while chunk := file.read(BLOCK_BYTES):
        size += len(chunk)
        refuse_larger(limit or LIMITS.unpacked_bytes, size)
        yield chunk


def _sheets(file: IO[bytes], unpacked_bytes: int) -> dict[str, Callable[[], Grid]]:
    file.seek(0)
    sheets = sheets_as_csv(b"".join(_chunks(file, LIMITS.workbook_bytes)), unpacked_bytes)
    if not sheets:
        raise InputError(gettext("The workbook is empty."))
    return {name: partial(_sheet, text) for name, text in sheets.items()}


def _sheet(text: bytes) -> Grid:
    return CsvText(_chunks(io.BytesIO(text)))


def open_zip(file: IO[bytes]) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(file)
    except (ValueError, OSError, RuntimeError) as error:
        raise zipfile.BadZipFile from error


def open_entry(archive: zipfile.ZipFile, path: str) -> IO[bytes]:
    try:
        # Python unpacks the other methods without a bound on memory.
        if archive.getinfo(path).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise NotImplementedError
        return archive.open(path)
    except RuntimeError:
        raise InputError(
            gettext("The zip file needs a password or another program. Unpack it.")
        ) from None
    except (ValueError, OSError, OverflowError) as error:
        raise zipfile.BadZipFile from error


def files_in(archive: zipfile.ZipFile) -> list[str]:
    # macOS adds a hidden twin of every file that it zips, and Excel one of every open file.
    return [
        path
        for path in archive.namelist()
        if not path.endswith("/")
        and "__MACOSX" not in path
        and not PurePosixPath(path).name.startswith((".", "~$"))
    ]


def _tables_in(archive: zipfile.ZipFile) -> list[str]:
    files = files_in(archive)
    tables = [path for path in files if path.lower().endswith(TABLE_SUFFIXES)]
    if not tables:
        # Beside a table, a .txt file would be its documentation.
        tables = [path for path in files if len(files) == 1 or path.lower().endswith(".txt")]
    if not tables:
        raise InputError(gettext("The zip file holds no CSV, Excel or Parquet file."))
    refuse_above(LIMITS.files, len(tables), _TOO_MANY_TABLES)
    return tables
