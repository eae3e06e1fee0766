import logging
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from cfr_dash.data.loader import Loader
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
def page(browser):
    """A page whose test fails on any error in the console, other than a refusal that it expects."""
    context = browser.new_context(viewport={"width": 1440, "height": 1000})
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    page = context.new_page()
    page.errors = []
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    page.on("console", lambda line: line.type == "error" and page.errors.append(line.text))
    yield page
    errors = list(page.errors)
    context.close()
    assert errors == []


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
