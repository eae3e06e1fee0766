import logging
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from cfr_dash.data.sources.loader import Loader
from cfr_dash.settings import Settings
from cfr_dash.web.app import create_app
from tests.driving import chromium_path, launch_browser, serving

expect.set_options(timeout=20_000)
logging.getLogger("werkzeug").setLevel(logging.ERROR)


@pytest.fixture(scope="session")
def browser():
    if not chromium_path():
        pytest.skip("Chromium was not found on PATH or in CFR_DASH_CHROMIUM")
    with sync_playwright() as playwright:
        yield launch_browser(playwright)


@pytest.fixture
def new_page(browser):
    """Opens pages. The test fails on any error in their consoles."""
    contexts, errors = [], []

    def open_page(**options):
        contexts.append(browser.new_context(viewport={"width": 1440, "height": 1000}, **options))
        contexts[-1].grant_permissions(["clipboard-read", "clipboard-write"])
        page = contexts[-1].new_page()
        page.errors = errors
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        return page

    yield open_page
    seen = list(errors)
    for context in contexts:
        context.close()
    assert seen == []


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture
def dashboard(tmp_path, browser):
    """Starts a dashboard and gives its address. `addresses` stand in for Our World in Data's."""
    with ExitStack() as stack:

        def start(addresses=(), **settings):
            chosen = Settings(
                **{"cache_dir": tmp_path / "cache", "offline": not addresses} | settings
            )
            loader = Loader(chosen, addresses) if addresses else Loader(chosen)
            stack.callback(loader.stop)
            if chosen.data:
                loader.load_now()
            return stack.enter_context(serving(create_app(chosen, loader).server))

        yield start
