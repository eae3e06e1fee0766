"""The text inside a plain, gzip or zip file. The content decides: a download may have no suffix."""

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, cast

from cfr_dash.errors import InputError

GZIP_SIGNATURE = b"\x1f\x8b"
ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")


@contextmanager
def unpacked(path: Path) -> Iterator[IO[bytes]]:
    """Open for reading. Damage that shows only while reading also becomes an `InputError`."""
    try:
        with path.open("rb") as file:
            opening = file.peek(4)
            if opening.startswith(GZIP_SIGNATURE):
                with gzip.open(file) as stream:
                    yield cast(IO[bytes], stream)
            elif opening.startswith(ZIP_SIGNATURES):
                with zipfile.ZipFile(file) as archive, _open_only_table(archive) as member:
                    yield member
            else:
                yield file
    except (EOFError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error):
        raise InputError("The compressed file is cut off or damaged.") from None
    except FileNotFoundError:
        raise InputError("There is no such file.") from None
    except OSError as error:
        raise InputError(f"The file cannot be read ({error.strerror or 'damaged'}).") from None


def _open_only_table(archive: zipfile.ZipFile) -> IO[bytes]:
    # macOS adds a hidden twin of every file that it zips.
    files = [
        name
        for name in archive.namelist()
        if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")
    ]
    tables = [name for name in files if name.lower().endswith(".csv")]
    candidates = tables or files
    if len(candidates) != 1:
        raise InputError(f"The zip file should hold one CSV file, but holds {len(tables)}.")
    try:
        return archive.open(candidates[0])
    except RuntimeError:
        raise InputError("The zip file needs a password or another program. Unpack it.") from None
