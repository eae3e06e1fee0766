"""A loopback HTTP server that serves a file well, or badly in a chosen way.

with FileServer(Reply(body, etag='"1"')) as server:
    ...  # download server.url
    server.serve(Reply(status=500), Reply(body))  # one failure, then the file from now on
"""

import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from ssl import SSLContext

PATIENCE = 180
"""Seconds. No test is timed: this only keeps a broken one from hanging."""


@dataclass(frozen=True)
class Reply:
    body: bytes = b""
    status: int = 200
    etag: str | None = None
    last_modified: str | None = None
    headers: Mapping[str, str] = field(default_factory=dict)
    send_length: bool = True
    cut_at: int | None = None
    """Close the connection after this many bytes of the body."""
    hold: threading.Event | None = None
    """Send half of the body, and the rest once this is set."""
    seconds_a_byte: float = 0


@dataclass(frozen=True)
class Request:
    path: str
    headers: Mapping[str, str]


class FileServer:
    def __init__(self, *replies: Reply, tls: SSLContext | None = None):
        self.requests: list[Request] = []
        self._replies = list(replies) or [Reply(status=404)]
        self._lock = threading.Lock()
        self._closing = threading.Event()
        file_server = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                with suppress(ConnectionError):
                    file_server._answer(self)

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self._server.server_port}/counts.csv"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()

    def serve(self, *replies: Reply):
        """Give these replies in turn, and the last one ever after."""
        with self._lock:
            self._replies = list(replies)

    def _answer(self, handler):
        with self._lock:
            self.requests.append(Request(handler.path, dict(handler.headers)))
            reply = self._replies.pop(0) if len(self._replies) > 1 else self._replies[0]
        unchanged = any(
            value and handler.headers[name] == value
            for name, value in (
                ("If-None-Match", reply.etag),
                ("If-Modified-Since", reply.last_modified),
            )
        )
        handler.send_response(304 if unchanged else reply.status)
        length = str(len(reply.body)) if reply.send_length and not unchanged else None
        usual = {"ETag": reply.etag, "Last-Modified": reply.last_modified, "Content-Length": length}
        for name, value in {**usual, **reply.headers}.items():
            if value:
                handler.send_header(name, value)
        handler.end_headers()
        if not unchanged:
            self._send_body(handler.wfile, reply)

    def _send_body(self, connection, reply):
        body = reply.body[: reply.cut_at]
        if reply.hold:
            half = len(body) // 2
            connection.write(body[:half])
            body = body[half:]
            while not (reply.hold.wait(0.01) or self._closing.is_set()):
                pass
        while body and reply.seconds_a_byte and not self._closing.wait(reply.seconds_a_byte):
            connection.write(body[:1])
            body = body[1:]
        connection.write(body)


def eventually(condition: Callable[[], object], patience: float = PATIENCE):
    """The first true value of `condition`."""
    give_up, pause = time.monotonic() + patience, 0.005
    while not (value := condition()):
        assert time.monotonic() < give_up, "the condition never came true"
        time.sleep(pause := min(1.5 * pause, 0.25))
    return value
