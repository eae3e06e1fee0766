"""One file over HTTP, with time-outs and retries.

No message quotes an address or a library's error: either may hold a password or a token.
"""

import hashlib
import logging
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from threading import Event
from typing import IO

import requests
import urllib3

from cfr_dash import __version__
from cfr_dash.data.reading import shows_its_own_end
from cfr_dash.errors import InputError

USER_AGENT = f"cfr-dash/{__version__} (CFR Dashboard)"
CHUNK_BYTES = 1 << 18
CUT_OFF = "The connection broke before the whole file had arrived."
_LONGEST_PAUSE = 60
"""Seconds. If a server asks for more, the download has failed for now."""
_LIBRARY_LOGS = ("connection", "connectionpool", "poolmanager", "response", "util.retry")
_downloading = ContextVar("downloading", default=False)


@dataclass(frozen=True)
class Limits:
    """Times are in seconds."""

    connect_timeout: float = 10
    silence_timeout: float = 60
    deadline: float = 30 * 60
    """For one address, all attempts together."""
    retry_pauses: tuple[float, ...] = (2, 8)
    max_bytes: int = 1_000_000_000


@dataclass(frozen=True)
class Validators:
    """What a server needs to tell whether our copy is still current."""

    etag: str = ""
    last_modified: str = ""


class Stopped(Exception):
    """The program is shutting down."""


class PassingFault(InputError):
    """Another attempt may well succeed."""

    def __init__(self, message: str, retry_after: float = 0) -> None:
        super().__init__(message)
        self.retry_after = retry_after
        """The seconds for which the server wants to be left alone."""


@dataclass(frozen=True)
class Downloader:
    limits: Limits
    stop: Event
    on_progress: Callable[[int, float | None], None]
    """Gets the bytes so far, and their share of the whole if the server gave a length."""

    def download(self, address: str, file: IO[bytes], known: Validators) -> Validators | None:
        """Fill `file`, or return None if the `known` copy is still current.

        A failed download raises `InputError`. An `OSError` comes from writing the file.
        """
        deadline = time.monotonic() + self.limits.deadline
        earlier: set[bytes] = set()
        with _library_silenced():
            for usual_pause in self.limits.retry_pauses:
                try:
                    return self._attempt(address, file, known, deadline, earlier)
                except PassingFault as fault:
                    pause = max(usual_pause, fault.retry_after)
                    if pause > _LONGEST_PAUSE or time.monotonic() + pause > deadline:
                        raise
                    if self.stop.wait(pause):
                        raise Stopped from None
            return self._attempt(address, file, known, deadline, earlier)

    def _attempt(
        self, address: str, file: IO[bytes], known: Validators, deadline: float, earlier: set[bytes]
    ) -> Validators | None:
        """`earlier` collects the digests of files that may have been cut off."""
        self.on_progress(0, None)
        with self._request(address, known) as response:
            status = response.status_code
            if status == 304 and known != Validators():
                return None
            if status != 200:
                cause = f"The server answered with error {status}."
                if status >= 500 or status in (408, 429):
                    raise PassingFault(cause, _retry_after(response))
                raise InputError(cause)
            file.seek(0)
            file.truncate()
            digest = hashlib.sha256()
            for chunk in self._chunks(response, deadline):
                file.write(chunk)
                digest.update(chunk)
            file.flush()
            # A connection does not break at the same byte twice: then the file itself ends there.
            is_doubtful = _ends_only_by_closing(response) and _ends_mid_line(file)
            if is_doubtful and digest.digest() not in earlier:
                earlier.add(digest.digest())
                raise PassingFault(CUT_OFF)
            headers = response.headers
            return Validators(headers.get("ETag", ""), headers.get("Last-Modified", ""))

    def _request(self, address: str, known: Validators) -> requests.Response:
        headers = {
            "User-Agent": USER_AGENT,
            "If-None-Match": known.etag,
            "If-Modified-Since": known.last_modified,
        }
        try:
            return requests.get(
                address,
                headers={name: value for name, value in headers.items() if value},
                stream=True,
                timeout=(self.limits.connect_timeout, self.limits.silence_timeout),
            )
        except requests.exceptions.SSLError:
            raise InputError("A secure connection failed. Is the certificate trusted?") from None
        except requests.exceptions.ProxyError:
            raise PassingFault("The proxy could not be reached, or refused.") from None
        except requests.Timeout:
            raise PassingFault("The server did not answer in time.") from None
        except requests.ConnectionError:
            raise PassingFault("The server could not be reached.") from None
        except requests.TooManyRedirects:
            raise InputError("The server redirects without end.") from None
        except (OSError, ValueError):
            raise InputError("The address, or a proxy or certificate setting, is wrong.") from None

    def _chunks(self, response: requests.Response, deadline: float) -> Iterator[bytes]:
        length, received = response.raw.length_remaining, 0
        try:
            # `read1` returns whatever has arrived, so a trickle cannot outlast the deadline.
            while chunk := response.raw.read1(CHUNK_BYTES, decode_content=True):
                received += len(chunk)
                if self.stop.is_set():
                    raise Stopped
                if max(received, length or 0) > self.limits.max_bytes:
                    limit = self.limits.max_bytes / 1e6
                    raise InputError(f"The file is larger than the limit of {limit:,g} MB.")
                if time.monotonic() > deadline:
                    raise InputError("The download took too long.")
                yield chunk
                self.on_progress(received, response.raw.tell() / length if length else None)
        except urllib3.exceptions.TimeoutError:
            raise PassingFault("The server fell silent before the file was complete.") from None
        except urllib3.exceptions.HTTPError:
            raise PassingFault(CUT_OFF) from None


def _ends_only_by_closing(response: requests.Response) -> bool:
    """Then HTTP itself cannot tell a whole file from half of one."""
    return "Content-Length" not in response.headers and not response.raw.chunked


def _ends_mid_line(file: IO[bytes]) -> bool:
    # The reader has a better message for these, and for HTML.
    if shows_its_own_end(file) or file.read(1) in (b"", b"<"):
        return False
    file.seek(max(file.seek(0, os.SEEK_END) - 4, 0))
    # In UTF-16 and UTF-32, zeros follow.
    return not file.read().rstrip(b"\0").endswith((b"\r", b"\n"))


def _retry_after(response: requests.Response) -> float:
    with suppress(urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
        return float(urllib3.Retry().parse_retry_after(response.headers.get("Retry-After", "0")))
    return 0


@contextmanager
def _library_silenced() -> Iterator[None]:
    """urllib3 logs addresses. Other users of it in this process keep their log."""
    for name in _LIBRARY_LOGS:
        logging.getLogger(f"urllib3.{name}").addFilter(_is_not_ours)
    token = _downloading.set(True)
    try:
        yield
    finally:
        _downloading.reset(token)


def _is_not_ours(_: logging.LogRecord) -> bool:
    return not _downloading.get()
