import re

import pytest
from playwright.sync_api import expect

from tests.browser.actions import caption, choose, downloaded, field, legend, settled, type_in
from tests.samples import JHU


@pytest.fixture
def world(dashboard, reference_dir):
    return dashboard(data=str(reference_dir / "data" / JHU)) + "compare?date=2022-06-21"


def open_tab(page, name):
    field(page, "panel").get_by_text(name, exact=True).click()


def click_on(page, shape):
    shape.scroll_into_view_if_needed()
    box = shape.bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(*middle)
    expect(page.locator(".hovertext")).to_be_visible()
    page.mouse.click(*middle)


def test_a_click_on_the_ranking_opens_the_place_with_the_same_settings(page, dashboard):
    page.goto(dashboard() + "compare?date=2021-06-01&window=14")
    choose(page, "lag", "10 days")
    expect(caption(page, "compare-chart")).to_contain_text("Lag 10 days")
    expect(field(page, "panel")).not_to_contain_text("Map")
    settled(page)
    click_on(page, page.locator("#compare-chart .scatterlayer .point").last)
    expect(caption(page)).to_contain_text("Lag 10 days, window 14 days")
    expect(page.locator("h1")).to_contain_text("to 1 Jun 2021")
    assert "location=" in page.url


def test_the_map_works_offline_by_rate_and_by_cluster(page, world):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(world)
    open_tab(page, "Map")
    expect(page.locator(".choroplethlocation").nth(150)).to_be_attached()
    expect(caption(page, "compare-chart")).to_contain_text("Boundaries imply no position")
    assert all(url.startswith("http://127.0.0.1") for url in asked)
    choose(page, "colour", "Cluster")
    expect(legend(page, "compare-chart")).to_have_text([f"Cluster {n}" for n in (1, 2, 3, 4)])
    assert downloaded(page, page.get_by_role("button", name="PNG")).startswith(b"\x89PNG")


def test_the_table_sorts_and_searches_and_keeps_both_in_the_url(page, world):
    page.goto(world)
    open_tab(page, "Table")
    page.get_by_role("columnheader", name="Population").click()
    expect(page).to_have_url(re.compile("sort=population"))
    type_in(page, "find", "san")
    expect(page).to_have_url(re.compile("find=san"))
    page.reload()
    first = page.locator('[row-index="0"] a')
    expect(first).to_have_text("San Marino")
    assert downloaded(page, page.get_by_role("link", name="CSV")).count(b"\n") == 219
    first.click()
    expect(page.locator("h1")).to_contain_text("San Marino")


def test_the_other_tabs_and_the_model_controls(page, world):
    page.goto(world + "&window=1&start=2021-01-01&end=2021-12-31")
    open_tab(page, "Shrinkage")
    expect(legend(page, "compare-chart").first).to_have_text("Fitted = raw")
    open_tab(page, "One place")
    choose(page, "location", "San Marino")
    expect(page.locator("#compare-chart-title")).to_contain_text("San Marino")
    expect(caption(page, "compare-chart")).to_contain_text("the fitted one exists on 365")
    open_tab(page, "Overlay")
    choose(page, "place", "Bonaire Sint Eustatius and Saba")
    page.keyboard.press("Escape")
    choose(page, "overlay", "Naive, cumulative")
    expect(page.locator("#compare-chart-title")).to_contain_text("Naive")
    page.reload()
    expect(legend(page, "compare-chart")).to_have_count(4)
    open_tab(page, "Model")
    expect(page.locator("#compare-model")).to_contain_text("(best)")
    page.get_by_text("Advanced").click()
    choose(page, "death-points", "2")
    expect(page.locator(".clusters li")).to_have_count(2)
