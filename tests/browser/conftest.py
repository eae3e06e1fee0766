import logging
from contextlib import ExitStack
from functools import cache
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect, sync_playwright

from cfr_dash.data.sources.loader import Loader
from cfr_dash.settings import Settings
from cfr_dash.web.app import create_app
from tests.browser.actions import SIGN_IN
from tests.driving import chromium_path, launch_profile, serving
from tests.servers import PATIENCE

expect.set_options(timeout=1000 * PATIENCE)
logging.getLogger("werkzeug").setLevel(logging.ERROR)

WINDOW = {
    "viewport": {"width": 1440, "height": 1000},
    "permissions": ["clipboard-read", "clipboard-write"],
    "http_credentials": SIGN_IN,
}


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    if not chromium_path():
        pytest.skip("Chromium was not found on PATH or in CFR_DASH_CHROMIUM")
    with sync_playwright() as playwright:
        yield launch_profile(playwright, tmp_path_factory.mktemp("profile"), **WINDOW)


@pytest.fixture
def page(browser):
    """The test fails on any error in its console."""
    with browser.new_page() as page:
        page.set_default_timeout(1000 * PATIENCE)
        page.errors = errors = []
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        yield page
        assert errors == []


@pytest.fixture(scope="session")
def site(browser, shared_cache):
    """One address for every dashboard, since a browser caches by address."""

    @cache
    def offline_app(**settings):
        chosen = Settings(cache_dir=shared_cache, offline=True, **settings)
        loader = Loader(chosen)
        if chosen.data:
            loader.load_now()
        stack.callback(loader.stop)
        return create_app(chosen, loader)

    with ExitStack() as stack:
        site = SimpleNamespace(offline_app=offline_app, app=offline_app())
        site.address = stack.enter_context(serving(lambda *call: site.app.server(*call)))
        # An idle tab keeps the process, and all that it has compiled, from ending between tests.
        browser.new_page().goto(f"{site.address}healthz")
        yield site


@pytest.fixture
def dashboard(site, cache_dir):
    """Gives a dashboard's address. `addresses` stand in for Our World in Data's."""
    with ExitStack() as stack:

        def start(addresses=(), **settings):
            if addresses:
                chosen = Settings(cache_dir=cache_dir, **settings)
                stack.callback((loader := Loader(chosen, addresses)).stop)
                site.app = create_app(chosen, loader)
            else:
                site.app = site.offline_app(**settings)
            return site.address

        yield start
