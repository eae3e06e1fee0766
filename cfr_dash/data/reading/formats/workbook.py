"""The sheets of an Excel or OpenDocument workbook, as CSV text."""

import subprocess
import sys
from pathlib import Path

import orjson

from cfr_dash.errors import InputError

PATIENCE_SECONDS = 100


def sheets_as_csv(workbook: bytes) -> dict[str, bytes]:
    """The visible sheets that are not empty, by name.

    The parser lays a sheet out in full, and aborts its process if it cannot: one stray cell in
    the far corner is enough. So it gets a process of its own, and the data goes through pipes.
    """
    script = Path(__file__).with_name("workbook_script.py")
    try:
        done = subprocess.run(
            [sys.executable, "-P", script],
            input=workbook,
            capture_output=True,
            timeout=PATIENCE_SECONDS,
            check=True,
        )
    except subprocess.SubprocessError:
        raise InputError(
            "The workbook is damaged, has a password, or spans too many cells. "
            "Save the table as CSV."
        ) from None
    return {name: text.encode() for name, text in orjson.loads(done.stdout).items()}
