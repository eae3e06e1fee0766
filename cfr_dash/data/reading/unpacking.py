"""The text inside a plain, gzip or zip file. The content decides: a download may have no suffix."""

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO, cast

from cfr_dash.errors import InputError

GZIP_SIGNATURE = b"\x1f\x8b"
ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")


def is_compressed(file: IO[bytes]) -> bool:
    return _signature(file).startswith((GZIP_SIGNATURE, *ZIP_SIGNATURES))


@contextmanager
def unpacked(file: IO[bytes]) -> Iterator[IO[bytes]]:
    """Damage that shows only while the caller reads also becomes an `InputError`."""
    signature = _signature(file)
    try:
        if signature.startswith(GZIP_SIGNATURE):
            with gzip.GzipFile(fileobj=file, mode="rb") as stream:
                yield cast(IO[bytes], stream)
        elif signature.startswith(ZIP_SIGNATURES):
            with _open_zipped_table(file) as member:
                yield member
        else:
            yield file
    except (EOFError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error):
        raise InputError("The compressed file is cut off or damaged.") from None


def _signature(file: IO[bytes]) -> bytes:
    file.seek(0)
    signature = file.read(4)
    file.seek(0)
    return signature


def _open_zipped_table(file: IO[bytes]) -> IO[bytes]:
    try:
        archive = zipfile.ZipFile(file)
        tables = _tables_in(archive)
        if len(tables) == 1:
            return archive.open(tables[0])
    except RuntimeError:
        raise InputError("The zip file needs a password or another program. Unpack it.") from None
    except (ValueError, OSError) as error:
        raise zipfile.BadZipFile from error
    raise InputError(f"The zip file should hold one CSV file, but holds {len(tables)}.")


def _tables_in(archive: zipfile.ZipFile) -> list[str]:
    # macOS adds a hidden twin of every file that it zips.
    files = [
        name
        for name in archive.namelist()
        if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")
    ]
    return files if len(files) == 1 else [name for name in files if name.lower().endswith(".csv")]
