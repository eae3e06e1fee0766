"""Starting the dashboard and a browser, for tests and benchmarks."""

import json
import os
import shutil
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import requests
from werkzeug.serving import make_server

from cfr_dash.web.pages import page_at
from tests.servers import PATIENCE, eventually

ROOT = Path(__file__).parents[1]
# Chromium would otherwise call its maker's servers.
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# Pages live for seconds: too short for a process each, for optimised code or for tidying memory.
_THRIFTY = [
    "--disable-gpu",
    "--process-per-site",
    "--js-flags=--max-optimized-bytecode-size=0 --no-maglev --no-flush-bytecode "
    "--min-semi-space-size=64 --initial-old-space-size=1024",
]
_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")


def chromium_path():
    names = (os.environ.get("CFR_DASH_CHROMIUM"), *_BROWSERS)
    return next(filter(None, (name and shutil.which(name) for name in names)), None)


def launch_browser(playwright):
    return playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET)


def launch_profile(playwright, folder, **options):
    """A browser that keeps its cache, so that it compiles plotly.js once and not for each page."""
    return playwright.chromium.launch_persistent_context(
        folder, executable_path=chromium_path(), args=[*_QUIET, *_THRIFTY], **options
    )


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
            return requests.get(url, timeout=PATIENCE) is not None
        except requests.ConnectionError:
            return False

    try:
        eventually(answers)
        yield process
    finally:
        process.terminate()
        process.wait(PATIENCE)


@contextmanager
def gunicorn(app="app:server", flags=(), checkout=ROOT, **environment):
    """The production server, as the repository configures it. Gives its address and process."""
    address = f"127.0.0.1:{free_port()}"
    command = [sys.executable, "-m", "gunicorn", app, "--bind", address, *flags]
    url = f"http://{address}"
    with running(command, url, cwd=checkout, **environment) as server:
        eventually(lambda: len(workers_of(server)) == 2)
        yield url, server


def workers_of(server):
    """The ids of a process's children. Linux only."""
    listing = Path(f"/proc/{server.pid}/task/{server.pid}/children").read_text()
    return [int(worker) for worker in listing.split()]


def ask(post, page, search, edition, *, continuing=False, prefix="/", sent=None):
    """Ask for a page's view as the browser does, and return its slots. `post` sends the JSON."""
    page = page_at(page.path, search)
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
            "state": [
                {"id": "edition", "property": "data", "value": edition},
                {"id": page.id("sent"), "property": "data", "value": sent},
            ],
            "changedPropIds": ["turn.data" if continuing else "search.data"],
        },
    )
    assert response.status_code == 200, response.text
    body = json.loads(response.text)
    return {name.removeprefix(f"{page.name}-"): slot for name, slot in body["response"].items()}


def open_page(post, page, search=""):
    """Ask for a page's frame as the browser does on opening it, and return its components."""
    response = post(
        "/_dash-update-component",
        json={
            "output": "shell.children",
            "outputs": {"id": "shell", "property": "children"},
            "inputs": [{"id": "url", "property": "pathname", "value": f"/{page.path}"}],
            "state": [{"id": "url", "property": "search", "value": search}],
            "changedPropIds": ["url.pathname"],
        },
    )
    assert response.status_code == 200, response.text
    return response.json() if callable(response.json) else response.json


def edition_of(opened):
    """The edition that a page from `open_page` names in all its further requests."""
    components = opened["response"]["shell"]["children"]
    return next(c["props"]["data"] for c in components if c and c["props"].get("id") == "edition")
