"""One file over HTTP, with time-outs and retries.

No message quotes an address or a library's error: either may hold a password or a token.
"""

import os
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from threading import Event
from typing import IO

import requests
import urllib3

from cfr_dash import __version__
from cfr_dash.data.reading import is_compressed
from cfr_dash.errors import InputError

USER_AGENT = f"cfr-dash/{__version__} (CFR Dashboard)"
CHUNK_BYTES = 1 << 18
CUT_OFF = "The connection broke before the whole file had arrived."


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
        for pause in self.limits.retry_pauses:
            try:
                return self._attempt(address, file, known, deadline)
            except PassingFault:
                if time.monotonic() + pause > deadline:
                    raise
                if self.stop.wait(pause):
                    raise Stopped from None
        return self._attempt(address, file, known, deadline)

    def _attempt(
        self, address: str, file: IO[bytes], known: Validators, deadline: float
    ) -> Validators | None:
        self.on_progress(0, None)
        with self._request(address, known) as response:
            status = response.status_code
            if status == 304 and known != Validators():
                return None
            if status != 200:
                fault = PassingFault if status >= 500 or status in (408, 429) else InputError
                raise fault(f"The server answered with error {status}.")
            file.seek(0)
            file.truncate()
            for chunk in self._chunks(response, deadline):
                file.write(chunk)
            file.flush()
            if _ends_only_by_closing(response) and _ends_mid_line(file):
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
    # A compressed file has its own checksum, and the reader has a better message for HTML.
    if is_compressed(file) or file.read(1) in (b"", b"<"):
        return False
    file.seek(-1, os.SEEK_END)
    return file.read(1) not in b"\r\n"
