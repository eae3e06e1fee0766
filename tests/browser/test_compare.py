import re

import pytest
from playwright.sync_api import expect

from tests.browser.actions import choose, downloaded, field, settled, shared, type_in


@pytest.fixture
def districts(dashboard):
    return dashboard() + "compare?data=demo-districts"


def period(page, name):
    return page.get_by_role("radio", name=name)


def cell(page, row, column):
    return page.locator(f'.places-grid [row-index="{row}"] [col-id="{column}"]')


def click_the_labelled_place(page):
    """Gives its name. A label stands in the middle of its outline."""
    settled(page)
    label = page.locator("#compare-chart .scattergeo text").first
    name = label.text_content()
    box = label.bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(*middle)
    expect(page.locator(".hovertext")).to_contain_text(name)
    page.mouse.click(*middle)
    return name


def test_the_period_changes_and_the_outlines_come_once(page, districts):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(districts)
    answer = page.locator(".answer")
    expect(answer).to_contain_text("very likely above 1% (the benchmark for cholera)")
    expect(page.locator(".choroplethlocation")).to_have_count(30)
    expect(period(page, "Recent")).to_be_checked()
    expect(field(page, "start")).to_be_hidden()
    recent = answer.inner_text()
    all_cases = page.locator('.ag-row-pinned [col-id="cases"]')
    expect(all_cases).to_have_text(re.compile(r"^\d\d,\d+$"))

    period(page, "Whole outbreak").check()
    expect(answer).to_contain_text("from 6 Jan")
    expect(all_cases).to_have_text(re.compile(r"^\d\d\d,\d+$"))
    period(page, "Chosen dates").check()
    expect(field(page, "start").locator("input")).to_have_value("2025-01-06")
    type_in(page, "start", "2025-03-03")
    expect(answer).to_contain_text("from 3 Mar")
    assert len([url for url in asked if "outlines.json" in url]) == 1

    page.reload()
    expect(period(page, "Chosen dates")).to_be_checked()
    period(page, "Recent").check()
    expect(answer).to_have_text(recent)
    assert "start" not in page.url


def test_clicks_go_down_to_a_province_and_a_district_and_back_up(page, districts):
    page.goto(districts + "&span=all&threshold=0.5%25&tier=1")
    province = click_the_labelled_place(page)
    expect(page.locator("h1")).to_contain_text(province)
    expect(field(page, "tier")).to_have_count(0)
    highest = cell(page, 0, "estimate").locator("strong")
    expect(highest).to_contain_text("%", use_inner_text=True)
    rate = highest.inner_text()
    district = click_the_labelled_place(page)
    expect(page.locator("h1")).to_contain_text(district)
    expect(page.locator(".standing-out")).to_contain_text(f"gives {rate} (")

    page.locator(".trail").get_by_role("link", name=province).click()
    expect(page.locator(".standing-out").get_by_role("link", name=district)).to_be_visible()
    page.get_by_role("link", name="Compare all places").click()
    expect(page.locator("h1")).to_contain_text("by place")
    page.locator(".trail a").click()
    expect(page.locator(".choroplethlocation")).to_have_count(30)


def test_the_table_sorts_with_blanks_last_and_keeps_its_choices_in_the_url(page, districts):
    page.goto(districts)
    expect(cell(page, 0, "location")).to_contain_text("▲")
    expect(cell(page, 0, "curves").locator(".cases")).to_have_attribute("d", re.compile("^M"))
    heading = page.get_by_role("columnheader", name="Cases", exact=True)
    for order in ("-cases", "cases"):
        heading.click()
        expect(page).to_have_url(re.compile(f"sort={order}"))
        page.reload()
        for row in range(5):
            expect(cell(page, row, "cases")).to_have_text(re.compile(r"\d"))
        counts = [int(cell(page, row, "cases").inner_text().replace(",", "")) for row in range(5)]
        assert counts == sorted(counts, reverse=order == "-cases")
    type_in(page, "find", "pretend marsh")
    expect(cell(page, 0, "note")).to_contain_text("No report since")
    expect(cell(page, 1, "note")).to_have_count(0)


def test_the_threshold_the_level_and_the_files(page, districts):
    page.goto(districts)
    type_in(page, "threshold", "20%")
    expect(page.locator(".answer")).to_contain_text("is very likely above 20%")
    choose(page, "tier", "5 areas, such as Central Examplia")
    expect(page.locator(".answer")).to_contain_text("None of the 5 places")
    assert downloaded(page, shared(page, "CSV")).count(b"\n") == 1 + 1 + 5 + 30
    assert downloaded(page, shared(page, "PNG")).startswith(b"\x89PNG")


def test_the_lagged_views_are_one_tab_away_and_say_how_they_differ(page, districts):
    page.goto(districts)
    page.get_by_role("link", name="Week by week, lagged").click()
    expect(page.locator(".results")).to_contain_text("fixed lag")
    expect(page.get_by_role("link", name="Compare")).to_have_attribute("aria-current", "page")
    choose(page, "lag", "7 days")
    expect(page.locator("#lagged-chart-caption")).to_contain_text("Lag 7 days")
    page.get_by_role("link", name="Rates by place").click()
    expect(page.locator(".answer")).to_contain_text("very likely above")


def test_no_number_is_cut_off(page, dashboard):
    page.goto(dashboard() + "compare?span=all")
    numbers = page.locator(".ag-right-aligned-cell :is(.ag-cell-value, small)")
    expect(numbers.nth(50)).to_be_attached()
    assert not numbers.evaluate_all(
        "all => all.filter(one => one.scrollWidth > one.clientWidth).map(one => one.innerText)"
    )
