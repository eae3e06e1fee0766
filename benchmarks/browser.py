"""What a user waits for in a browser: the first chart, and the chart of another country.

python -m benchmarks.browser [OTHER_CHECKOUT]
"""

import random
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import requests
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.common import real_file, report, wait_until_idle, warm_cache
from tests.driving import gunicorn, launch_browser, workers_of
from tests.servers import eventually

OPENINGS, CHANGES = 15, 40
OURS, BARE = "this checkout", "bare Dash"

# Notes the time of the first frame after the answer and after a line is drawn, and of each click.
WATCH = """
// For one stack trace, a remote-controlled browser would parse all of plotly.js a second time.
Error.stackTraceLimit = undefined;
new MutationObserver(changes => {
  if (changes.some(({ target }) => target.matches?.(".js-line")))
    requestAnimationFrame(() => setTimeout(() => (window.drawn ??= performance.now())));
}).observe(document, { subtree: true, attributeFilter: ["d"] });
new MutationObserver((_, observer) => {
  if (!document.querySelector(".answer")?.textContent) return;
  observer.disconnect();
  requestAnimationFrame(() => (window.answered = performance.now()));
}).observe(document, { subtree: true, childList: true });
addEventListener("click", event => { window.clicked = event.timeStamp; window.drawn = null }, true);
"""


def opened(browser: Browser, url: str) -> tuple[Page, float]:
    """A page with nothing in its cache, and the seconds until its first chart."""
    page = browser.new_context(viewport={"width": 1440, "height": 900}, bypass_csp=True).new_page()
    page.add_init_script(WATCH)
    page.goto(url, wait_until="commit")
    return page, page.wait_for_function("window.drawn", polling=100).json_value() / 1000


def change_of_country(page: Page, name: str) -> float:
    page.locator('[data-field="location"] button').first.click()
    page.locator(".dash-dropdown-search").fill(name)
    time.sleep(0.2)
    page.get_by_role("option", name=name, exact=True).click()
    waited = page.wait_for_function("window.drawn && window.drawn - window.clicked", polling=100)
    return waited.json_value() / 1000


def main() -> None:
    checkouts = {OURS: Path(__file__).parents[1]} | {one: Path(one) for one in sys.argv[1:]}
    with ExitStack() as stack:
        _, dataset = stack.enter_context(warm_cache(real_file()))
        browser = launch_browser(stack.enter_context(sync_playwright()))
        urls = {BARE: stack.enter_context(gunicorn("benchmarks.bare_dash:server"))[0]}
        for label, folder in checkouts.items():
            cache = stack.enter_context(tempfile.TemporaryDirectory())
            settings = {"CFR_DASH_DATA": real_file(), "CFR_DASH_CACHE_DIR": cache}
            url, server = stack.enter_context(gunicorn(checkout=folder, **settings))
            eventually(lambda url=url: requests.get(f"{url}/healthz", timeout=60).ok)
            urls[label] = url
            page = opened(browser, url)[0]
            wait_until_idle(workers_of(server))
            page.close()

        # The servers take turns, so that a noisy machine slows them alike.
        first, answers, changes = (defaultdict(list) for _ in range(3))
        for _ in range(OPENINGS):
            for label, url in urls.items():
                page, waited = opened(browser, url)
                first[label].append(waited)
                if label != BARE:
                    answers[label].append(page.evaluate("window.answered") / 1000)
                page.context.close()
        pages = {label: opened(browser, urls[label])[0] for label in checkouts}
        time.sleep(1)
        deadly = (np.nansum(dataset.deaths, axis=1) > 100).tolist()
        names = [one.name for one, keep in zip(dataset.places, deadly, strict=True) if keep]
        names = [name for name in names if not dataset.places[dataset.row_of(name)].aggregate]
        for name in random.Random(1).sample(names, CHANGES):
            for label, page in pages.items():
                changes[label].append(change_of_country(page, name))
    results = {"First chart": first, "The answer": answers, "Another country": changes}
    for what, measured in results.items():
        for label, times in measured.items():
            ratio = np.median(measured[OURS]) / np.median(times)
            report(f"{what}, {label}" + f" (ours is {ratio:.2f} of it)" * (label != OURS), times)


if __name__ == "__main__":
    main()
