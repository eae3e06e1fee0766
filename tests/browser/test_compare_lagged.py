import re

import pytest
from playwright.sync_api import expect

from tests.browser.actions import (
    caption,
    choose,
    downloaded,
    field,
    legend,
    settled,
    shared,
    type_in,
)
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
    page.goto(dashboard() + "compare?date=2021-06-01&window=14&panel=ranking")
    choose(page, "lag", "10 days")
    expect(caption(page, "lagged-chart")).to_contain_text("Lag 10 days")
    expect(field(page, "panel")).not_to_contain_text("Map")
    settled(page)
    click_on(page, page.locator("#lagged-chart .scatterlayer .point").last)
    expect(caption(page)).to_contain_text("Lag 10 days. Window 14 days")
    expect(page.locator("h1")).to_contain_text("to 1 Jun 2021")
    assert "location=" in page.url


def test_the_map_works_offline_by_rate_and_by_cluster(page, world):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(world)
    expect(page.locator(".choroplethlocation").nth(150)).to_be_attached()
    expect(caption(page, "lagged-chart")).to_contain_text("Boundaries imply no position")
    assert all(url.startswith("http://127.0.0.1") for url in asked)
    expect(page.locator(".extremes tr")).to_have_count(10)
    expect(page.locator(".extremes tr").last).to_be_in_viewport()
    expect(field(page, "colour")).to_be_hidden()
    page.get_by_text("with clusters").click()
    choose(page, "colour", "Cluster")
    expect(page.locator(".colorbar text")).to_have_text([f"Cluster {n}" for n in (1, 2, 3, 4)])
    assert downloaded(page, shared(page, "PNG")).startswith(b"\x89PNG")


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
    assert downloaded(page, shared(page, "CSV")).count(b"\n") == 219
    first.click()
    expect(page.locator("h1")).to_contain_text("San Marino")


def test_the_other_tabs_and_the_model_controls(page, world):
    page.goto(world + "&model=paper&window=1&start=2021-01-01&end=2021-12-31")
    open_tab(page, "Shrinkage")
    expect(legend(page, "lagged-chart").first).to_have_text("Fitted = raw")
    open_tab(page, "One place")
    choose(page, "location", "San Marino")
    expect(page.locator("#lagged-chart-title")).to_contain_text("San Marino")
    expect(caption(page, "lagged-chart")).to_contain_text("Days with a fitted rate: 365")
    open_tab(page, "Overlay")
    choose(page, "place", "Bonaire Sint Eustatius and Saba")
    page.keyboard.press("Escape")
    choose(page, "overlay", "Crude rate, cumulative (naive)")
    expect(page.locator("#lagged-chart-title")).to_contain_text("naive")
    page.reload()
    expect(legend(page, "lagged-chart")).to_have_count(4)
    open_tab(page, "Model")
    expect(page.locator("#lagged-model")).to_contain_text("(best)")
    choose(page, "death-points", "2")
    expect(page.locator(".clusters li")).to_have_count(2)


def test_the_dates_play_from_the_start_and_a_typed_date_moves_the_slider(page, dashboard):
    page.goto(dashboard() + "compare?panel=overview")
    slider = page.get_by_role("slider")
    expect(slider).to_have_attribute("aria-valuenow", "19232")
    assert "date" not in page.url
    page.get_by_role("button", name="Play").click()
    expect(page.locator("h1")).to_contain_text("May 2020")
    page.get_by_role("button", name="Pause").click()
    type_in(page, "date", "2021-06-01")
    expect(slider).to_have_attribute("aria-valuenow", "18779")
    slider.press("ArrowRight")
    expect(page.locator("h1")).to_contain_text("to 2 Jun 2021")


def test_a_place_is_found_among_a_continents_tiles_and_opened(page, dashboard):
    page.goto(dashboard() + "compare?panel=overview")
    choose(page, "continent", "Auremar")
    type_in(page, "find", "veld")
    found = page.get_by_role("table", name="Found")
    expect(found).to_contain_text("Veldoria")
    expect(page.locator("h1")).to_contain_text("Auremar")
    settled(page)
    click_on(page, page.locator(".heatmap-label").filter(has_text="Veldoria"))
    expect(page.locator("h1")).to_contain_text("Veldoria")
