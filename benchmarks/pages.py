"""A real server on the full OWID file: its start, its answers to controls, and its memory."""

import random
import sys
import time
from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qs, urlencode

import requests
from playwright.sync_api import sync_playwright

from benchmarks.common import megabytes, real_file, report, seconds, wait_until_idle, warm_cache
from cfr_dash.narration.stories import STORIES
from cfr_dash.web.page import Page
from cfr_dash.web.pages.compare import page as compare
from cfr_dash.web.pages.country import page as country
from cfr_dash.web.pages.lab import page as lab
from tests.driving import ask, free_port, launch_browser, running

CHANGES = 150
View = Callable[..., dict[str, Any]]


def finish(view: View, page: Page, **choices: object) -> None:
    """Keep asking, as the browser does, until no slow work is left."""
    slots = view(page, **choices)
    while slots["unfinished"]["data"]:
        slots = view(page, continuing=True, **choices)


def measure_country(view: View, names: list[str], rng: random.Random) -> None:
    for label, choices in (
        ("Another country, drawn ahead", {"view": "over-time"}),
        ("Another country, not drawn ahead", {"log": 1}),
    ):
        times = [
            seconds(view, country.PAGE, location=rng.choice(names), **choices)
            for _ in range(CHANGES)
        ]
        report(label, times)
    report("A lag not seen before", [seconds(view, country.PAGE, lag=lag) for lag in range(30, 50)])
    report(
        "The same with the paper's robust curve",
        [seconds(finish, view, country.PAGE, lag=lag, method="robust") for lag in range(30, 35)],
    )
    controls = [
        {
            "lag": rng.choice(["auto", *range(30)]),
            "window": rng.choice([1, 7, 14, 28]),
            "view": rng.choice(["over-time", "cumulative"]),
        }
        for _ in range(CHANGES)
    ]
    report("Lag, window and tab", [seconds(view, country.PAGE, **one) for one in controls])
    for one in controls:
        one["location"] = rng.choice(names)
        one["delay"] = f"gamma:{rng.randint(8, 24)},{rng.randint(4, 12)}"
    report(
        "Country and delay too, so a new deconvolution",
        [seconds(view, country.PAGE, **one) for one in controls],
    )


def measure_compare(view: View, dates: list[str], rng: random.Random) -> None:
    for choices in (
        *({"panel": panel} for panel in ("overview", "ranking", "shrinkage", "table")),
        {"panel": "model", "model": "paper"},
        {"case-points": "auto", "death-points": "auto"},
    ):
        times = [seconds(view, compare.PAGE, date=rng.choice(dates), **choices) for _ in range(40)]
        report(f"Compare: date, {urlencode(choices)}", times)


def measure_lab(view: View, rng: random.Random) -> None:
    for name, story in STORIES.items():
        choices = parse_qs(story.scenario.to_search()[1:])
        times = [
            seconds(view, lab.PAGE, **choices | {"rate": rng.uniform(0.005, 0.1)})
            for _ in range(30)
        ]
        report(f"Lab: a slider, in the story {name}", times)


def main() -> None:
    url = f"http://127.0.0.1:{(port := free_port())}"
    session = requests.Session()

    def post(path: str, **body: Any) -> requests.Response:
        return session.post(url + path, **body)

    with warm_cache(real_file()) as (settings, dataset), sync_playwright() as playwright:

        def view(page: Page, continuing: bool = False, **choices: object) -> dict[str, Any]:
            return ask(
                post,
                page,
                f"?{urlencode(choices, doseq=True)}",
                dataset.version,
                continuing=continuing,
            )

        browser = launch_browser(playwright)
        tab = browser.new_page()
        command = [sys.executable, "app.py", "--port", port, "--data", settings.data]
        started = time.perf_counter()
        with running(command, url, CFR_DASH_CACHE_DIR=settings.cache_dir) as server:
            print(
                f"Start from the cache to the first response: {time.perf_counter() - started:.2f} s"
            )
            tab.goto(url)
            tab.wait_for_selector(".answer:not(:empty)")
            print(f"  to the answer in a new browser: {time.perf_counter() - started:.2f} s")
            tab.wait_for_selector(".js-line", state="attached")
            print(f"  to the drawn chart: {time.perf_counter() - started:.2f} s")
            browser.close()
            print(f"Drawing all default views ahead: {wait_until_idle([server.pid]):.0f} s")
            names = [place.name for place in dataset.places]
            links = [view(country.PAGE, location=name)["csv"]["href"] for name in names[::5]]
            report("A default view's CSV", [seconds(session.get, f"{url}/{one}") for one in links])
            measure_country(view, names, random.Random(1))
            measure_compare(view, dataset.dates[90:-30].astype(str).tolist(), random.Random(2))
            measure_lab(view, random.Random(3))
            print(f"Peak memory of the server: {megabytes(server.pid):.0f} MB")


if __name__ == "__main__":
    main()
