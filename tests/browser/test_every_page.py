"""What must hold on every page and tab. The `page` fixture also fails on any console error."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.actions import caption, downloaded, key, settled, shared
from tests.samples import JHU, LEGACY

VIEWS = [
    "?wide-bands=1&delay=zinb:12,1,0.1",
    "?view=cumulative&method=growth&underreporting=1&end=2020-06-01",
    "?view=replay&method=lagged",
    "?view=sensitivity",
    "?view=found&baseline=0.01",
    "?data=demo-outbreak",
    "?data=demo-districts",
    "compare?data=demo-districts",
    "compare",
    "compare?data=demo&start=2021-01-01",
    "compare?panel=overview",
    "compare?panel=ranking&model=paper",
    "compare?panel=table",
    "compare?panel=overlay",
    "compare?panel=model",
    "line-list",
    "lab",
    "lab?tab=study&run=1&replicates=20",
    "data",
    "methods",
]


@pytest.mark.parametrize("view", VIEWS)
def test_it_is_self_contained_accessible_and_fits_a_phone(page, dashboard, reference_dir, view):
    address, asked = dashboard(data=str(reference_dir / "data" / JHU)), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(address + view)
    settled(page)
    for chart in page.locator("figure:visible").all():
        expect(chart.locator(".main-svg").first).to_be_attached()
        assert len(chart.locator("[id$=-summary]").text_content()) > 60

    violations = Axe().run(page).response["violations"]
    grave = [one for one in violations if one["impact"] in ("serious", "critical")]
    assert [(one["id"], [node["html"][:200] for node in one["nodes"][:3]]) for one in grave] == []
    assert [url for url in asked if not url.startswith((address, "data:", "blob:"))] == []

    page.set_viewport_size({"width": 390, "height": 800})
    # Unlike the window's width, this leaves out the room that is kept for a scroll bar.
    expect(page.locator("html")).to_have_js_property(
        "scrollWidth", page.evaluate("document.documentElement.offsetWidth")
    )


@pytest.mark.parametrize("view", ["compare?panel=overview", "?data=demo-outbreak"])
def test_no_number_in_a_table_is_cut_off_on_a_laptop(page, dashboard, reference_dir, view):
    page.goto(dashboard(data=str(reference_dir / "data" / LEGACY)) + view)
    settled(page)
    cells_and_frames = page.locator("td:visible, :has(> table):visible")
    for width in (1440, 1280, 1024):
        page.set_viewport_size({"width": width, "height": 800})
        assert cells_and_frames.count() > 20
        assert not cells_and_frames.evaluate_all(
            "all => all.filter(one => one.scrollWidth > one.clientWidth).map(one => one.innerText)"
        )


def test_the_country_page_works_by_keyboard(page, dashboard):
    def tab_to(target):
        for _ in range(60):
            page.keyboard.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                return
        pytest.fail("The control cannot be reached with Tab")

    page.goto(dashboard())
    settled(page)
    tab_to(page.get_by_role("button", name="Country: "))
    page.keyboard.press("Enter")
    expect(page.locator(".dash-dropdown-content :focus")).to_have_count(1)
    page.keyboard.type("Veldo")
    expect(page.get_by_role("option")).to_have_count(1)
    for name in ("ArrowDown", "Enter"):
        page.keyboard.press(name)
    expect(page.locator("h1")).to_contain_text("Veldoria")
    tab_to(page.get_by_role("checkbox", name="Adjusted ratio"))
    page.keyboard.press("Space")
    expect(key(page)).to_contain_text(["Adjusted ratio"])
    tab_to(page.get_by_role("radio", name="Over time"))
    page.keyboard.press("ArrowRight")
    expect(page.locator("#country-chart-title")).to_contain_text("Cumulative")


@pytest.mark.parametrize(("entry", "opening"), [("Briefing", b"<!DOCTYPE"), ("PNG", b"\x89PNG")])
def test_a_file_asked_for_before_the_chart_is_drawn_still_comes(page, dashboard, entry, opening):
    held = []
    page.route("**/plotly.min.js", lambda route: held.append(route))
    page.goto(dashboard(), wait_until="commit")
    with page.expect_download() as download:
        shared(page, entry).click()
        expect(page.locator(".main-svg")).to_have_count(0)
        [request] = held
        request.continue_()
    assert download.value.path().read_bytes().startswith(opening)


def test_the_briefing_stands_alone(page, dashboard, tmp_path):
    page.goto(dashboard() + "?location=Veldoria&lag=18")
    settled(page)
    expect(key(page)).to_have_count(3)
    seen = [
        one.inner_text()
        for one in (page.locator(".answer"), page.locator(".warning").first, caption(page))
    ]
    file = tmp_path / "briefing.html"
    file.write_bytes(downloaded(page, shared(page, "Briefing")))
    assert b"<script" not in file.read_bytes()

    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(file.as_uri())
    for text in (*seen, "Simulated data", "counts to 28 Aug 2022", "lag=18"):
        expect(page.locator("body")).to_contain_text(text)
    assert page.locator("img").evaluate("image => image.naturalWidth") > 0
    assert [url for url in asked if not url.startswith("data:")] == [file.as_uri()]
    assert page.pdf(format="A4").count(b"/Type /Page\n") == 1


def test_the_browsers_title_names_the_page(page, dashboard):
    address = dashboard()
    page.goto(address)
    expect(page).to_have_title("Country · CFR Dashboard")
    page.goto(address + "?data=demo-outbreak")
    expect(page).to_have_title("Outbreak · CFR Dashboard")
