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
from cfr_dash.data.reading.limits import LIMITS, refuse_above, refuse_larger
from cfr_dash.errors import InputError

BLOCK_BYTES = 2 << 20
GZIP, PARQUET, OLD_EXCEL = b"\x1f\x8b", b"PAR1", b"\xd0\xcf\x11\xe0"
ZIP = (b"PK\x03\x04", b"PK\x05\x06")
WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml"}
TABLE_SUFFIXES = (".csv", ".tsv", ".gz", ".parquet", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
MAX_LAYERS = 3
_NEAR_A_LIMIT = 0.8
_TELLING_BYTES = 1 << 16
DAMAGE = (EOFError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error)
"""What reading a compressed file may raise, at any point."""


@dataclass(frozen=True)
class Member:
    """One file: its only table under the name "", or the sheets of a workbook."""

    name: str
    sheets: dict[str, Callable[[], Grid]]
    has_siblings: bool = False


@dataclass(frozen=True)
class _Whole:
    """The file as it was given, around whatever is packed in it."""

    file: IO[bytes]
    size: int
    encoding: str | None


def shows_its_own_end(file: IO[bytes]) -> bool:
    """Whether the reader would notice if it were cut off."""
    return _signature(file).startswith((GZIP, PARQUET, OLD_EXCEL, *ZIP))


def members(file: IO[bytes], name: str, encoding: str | None) -> Iterator[Member]:
    refuse_larger(LIMITS.unpacked_bytes, size := file.seek(0, io.SEEK_END))
    return _members(file, name, _Whole(file, size, encoding), layers=0, siblings=False)


def _members(
    file: IO[bytes], name: str, whole: _Whole, layers: int, siblings: bool
) -> Iterator[Member]:
    refuse_above(MAX_LAYERS, layers, "layers of compression")
    signature = _signature(file)
    if signature.startswith(GZIP):
        with gzip.GzipFile(fileobj=file, mode="rb") as stream:
            yield from _members(cast(IO[bytes], stream), name, whole, layers + 1, siblings)
        return
    if signature not in (PARQUET, OLD_EXCEL, *ZIP):
        _refuse_early(file, whole)
        yield Member(name, {"": partial(CsvText, _chunks(file), whole.encoding)}, siblings)
        return
    if layers:
        # These formats are read from the end, which a compressed stream is slow to reach.
        file = io.BytesIO(b"".join(_chunks(file, LIMITS.workbook_bytes)))
    if signature == PARQUET:
        yield Member(name, {"": partial(ParquetTable, file)}, siblings)
    elif signature == OLD_EXCEL:
        yield Member(name, _sheets(file, file.seek(0, io.SEEK_END)), siblings)
    else:
        archive = _open_zip(file)
        size = sum(entry.file_size for entry in archive.infolist())
        if WORKBOOK_PARTS.intersection(archive.namelist()):
            refuse_larger(LIMITS.workbook_bytes, size)
            yield Member(name, _sheets(file, size), siblings)
            return
        refuse_larger(LIMITS.unpacked_bytes, size)
        paths = _tables_in(archive)
        for path in paths:
            with _open_entry(archive, path) as entry:
                own_name = PurePosixPath(path).name if len(paths) > 1 else name
                yield from _members(entry, own_name, whole, layers + 1, siblings or len(paths) > 1)


def _refuse_early(text: IO[bytes], whole: _Whole) -> None:
    """Measure the text for as long as it foretells too much. That is far quicker than parsing."""
    before, size, lines = whole.file.tell(), 0, 0
    for chunk in _chunks(text):
        size, lines = size + len(chunk), lines + chunk.count(b"\n")
        refuse_above(LIMITS.line_list_rows, lines - OPENING_ROWS, "rows")
        packed = whole.file.tell() - before
        share = max(size / LIMITS.unpacked_bytes, lines / LIMITS.line_list_rows)
        if packed > _TELLING_BYTES and share * whole.size / packed < _NEAR_A_LIMIT:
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
        raise InputError("The workbook is empty.")
    return {name: partial(_sheet, text) for name, text in sheets.items()}


def _sheet(text: bytes) -> Grid:
    return CsvText(_chunks(io.BytesIO(text)))


def _open_zip(file: IO[bytes]) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(file)
    except (ValueError, OSError, RuntimeError) as error:
        raise zipfile.BadZipFile from error


def _open_entry(archive: zipfile.ZipFile, path: str) -> IO[bytes]:
    try:
        # Python unpacks the other methods without a bound on memory.
        if archive.getinfo(path).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise NotImplementedError
        return archive.open(path)
    except RuntimeError:
        raise InputError("The zip file needs a password or another program. Unpack it.") from None
    except (ValueError, OSError, OverflowError) as error:
        raise zipfile.BadZipFile from error


def _tables_in(archive: zipfile.ZipFile) -> list[str]:
    # macOS adds a hidden twin of every file that it zips, and Excel one of every open file.
    files = [
        path
        for path in archive.namelist()
        if not path.endswith("/")
        and "__MACOSX" not in path
        and not PurePosixPath(path).name.startswith((".", "~$"))
    ]
    tables = [path for path in files if path.lower().endswith(TABLE_SUFFIXES)]
    tables = tables or [path for path in files if len(files) == 1 or path.lower().endswith(".txt")]
    if not tables:
        raise InputError("The zip file holds no CSV, Excel or Parquet file.")
    refuse_above(LIMITS.files, len(tables), "tables in the zip file")
    return tables
