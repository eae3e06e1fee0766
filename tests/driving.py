"""Starting the dashboard and a browser, for tests and benchmarks."""

import os
import shutil
import socket
import subprocess
import threading
from contextlib import contextmanager

import requests
from werkzeug.serving import make_server

from tests.servers import eventually

# Chromium would otherwise call its maker's servers.
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def chromium_path():
    names = (os.environ.get("CFR_DASH_CHROMIUM"), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, (name and shutil.which(name) for name in names)), None)


def launch_browser(playwright):
    return playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(wsgi_app):
    """Serve in a thread of this process, and give the address."""
    server = make_server("127.0.0.1", 0, wsgi_app, threaded=True)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.port}/"
    finally:
        server.shutdown()
        server.server_close()


@contextmanager
def running(command, url, *, cwd=None, **environment):
    """Run a server's command, offline unless told otherwise, from its first answer on."""
    variables = os.environ | {"CFR_DASH_OFFLINE": "1"} | {k: str(v) for k, v in environment.items()}
    process = subprocess.Popen([str(part) for part in command], cwd=cwd, env=variables)

    def answers():
        assert process.poll() is None, "the server ended before it answered"
        try:
            return requests.get(url, timeout=30) is not None
        except requests.ConnectionError:
            return False

    try:
        eventually(answers, patience=60)
        yield process
    finally:
        process.terminate()
        process.wait(60)


def ask(post, page, search, edition, *, continuing=False, prefix="/"):
    """Ask for a page's view as the browser does, and return its slots. `post` sends the JSON."""
    names = [
        (page.id(slot.partition(".")[0]), slot.partition(".")[2] or "children")
        for slot in page.all_slots
    ]
    response = post(
        f"{prefix}_dash-update-component",
        json={
            "output": ".." + "...".join(f"{name}.{prop}" for name, prop in names) + "..",
            "outputs": [{"id": name, "property": prop} for name, prop in names],
            "inputs": [
                {"id": "search", "property": "data", "value": search},
                {"id": "turn", "property": "data"},
            ],
            "state": [{"id": "edition", "property": "data", "value": edition}],
            "changedPropIds": ["turn.data" if continuing else "search.data"],
        },
    )
    assert response.status_code == 200, response.text
    body = response.json() if callable(response.json) else response.json
    return {name.removeprefix(f"{page.name}-"): slot for name, slot in body["response"].items()}
