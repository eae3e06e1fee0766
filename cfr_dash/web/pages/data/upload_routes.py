"""Receiving uploads.

The browser keeps the files, and sends them again for each preview and once more to keep them. So
the server holds raw rows only in memory, for one request. They come as the bare request body,
because a form's parser would spool them to disk.
"""

import io
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import IO, Any
from urllib.parse import parse_qsl

from dash import Dash
from flask import Response, request
from plotly.io.json import to_json_plotly
from werkzeug.exceptions import ClientDisconnected, RequestEntityTooLarge

from cfr_dash.analysis.catalog import Catalog
from cfr_dash.data.reading import ReadOptions, preview_files, saved
from cfr_dash.errors import InputError, log_fault
from cfr_dash.parsing import integer_between
from cfr_dash.web.components import widgets
from cfr_dash.web.pages.data import upload_choices, upload_form

# Another site's page cannot set a header, and a header stays out of a proxy's log.
HEADER = "X-Upload"
_MOST_FILES = 10
_PATIENCE_SECONDS = 60
_LARGEST_AT_ONCE = 3
_BUSY = "The server is busy with other uploads. Try again in a minute."

Files = list[tuple[str, IO[bytes]]]


class _Room:
    """A worker's memory for uploads. Each takes only as much as has arrived."""

    def __init__(self, size: int) -> None:
        self._free, self._lock = size, threading.Lock()

    @contextmanager
    def share(self) -> Iterator[Callable[[int], None]]:
        taken = 0

        def take(size: int) -> None:
            nonlocal taken
            with self._lock:
                if size > self._free:
                    raise InputError(_BUSY)
                self._free, taken = self._free - size, taken + size

        try:
            yield take
        finally:
            with self._lock:
                self._free += taken


def register(app: Dash, catalog: Catalog) -> None:
    one_at_a_time = threading.Lock()
    room = _Room(_LARGEST_AT_ONCE * catalog.settings.upload_megabytes * 1_000_000)

    @app.server.route("/upload", methods=["POST", "DELETE"])
    def upload() -> Response:
        fields = dict(parse_qsl(request.headers.get(HEADER, ""), keep_blank_values=True))
        try:
            catalog.require_uploads()
            if request.method == "DELETE":
                catalog.uploads.delete(fields.get("token", ""))
                return _json({})
            with room.share() as take:
                files = _files(fields, catalog.settings.upload_megabytes, take)
                # Reading takes several times a file's size, so it is done for one at a time.
                if not one_at_a_time.acquire(timeout=_PATIENCE_SECONDS):
                    raise InputError(_BUSY)
                try:
                    return _json(_receive(catalog, fields, files))
                finally:
                    one_at_a_time.release()
        except InputError as error:
            return _json({"form": widgets.problem(str(error))}, 400)
        except Exception as error:
            log_fault("Reading an upload", error)
            problem = "The file could not be read, through no fault of yours. Try saving it as CSV."
            return _json({"form": widgets.problem(problem)}, 500)


def _receive(catalog: Catalog, fields: Mapping[str, str], files: Files) -> dict[str, Any]:
    base = ReadOptions()
    for name, file in (one for one in files if one[0].lower().endswith(".json")):
        base = saved.from_bytes(file.read(saved.LARGEST_BYTES), name)
    if not (files := [one for one in files if not one[0].lower().endswith(".json")]):
        raise InputError("Those are saved choices. Now choose the file that they are for.")
    options = upload_choices.read_options(fields, base)
    preview = preview_files(files, options)
    if preview.dataset is None or "keep" not in fields:
        saving = preview.dataset is not None and "save" in fields
        text = saved.to_text(saved.as_understood(options, preview)) if saving else None
        return {"form": upload_form.preview_form(preview, options), "saved": text}
    return {"address": f"./?data={catalog.uploads.add(preview.dataset)}"}


def _files(fields: Mapping[str, str], megabytes: int, take: Callable[[int], None]) -> Files:
    """The body is the files one after another. Fields `name-0`, `size-0`, ... divide it."""
    request.max_content_length = megabytes * 1_000_000
    if f"size-{_MOST_FILES}" in fields:
        raise InputError(f"Choose at most {_MOST_FILES} files.")
    if connection := request.environ.get("gunicorn.socket"):
        # gunicorn would wait for a silent sender for ever.
        connection.settimeout(_PATIENCE_SECONDS)
    files: Files = []
    while (size := fields.get(f"size-{len(files)}")) is not None:
        buffer, left = io.BytesIO(), integer_between(0, 10**12)(size)
        try:
            while left and (block := request.stream.read(min(left, 1 << 20))):
                take(len(block))
                left -= buffer.write(block)
        except RequestEntityTooLarge:
            raise InputError(upload_form.too_large(megabytes)) from None
        except (ClientDisconnected, OSError):
            pass
        if left:
            raise InputError("The upload was cut off. Try again.")
        buffer.seek(0)
        files.append((fields.get(f"name-{len(files)}", "")[:120] or "Upload", buffer))
    if not files:
        raise InputError("Choose a file.")
    return files


def _json(content: dict[str, Any], status: int = 200) -> Response:
    return Response(to_json_plotly(content), status, mimetype="application/json")
