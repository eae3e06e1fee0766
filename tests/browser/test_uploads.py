import re

from playwright.sync_api import expect

from tests.browser.actions import (
    caption,
    choose,
    downloaded,
    field,
    legend,
    pick,
    press,
    shared,
    upload,
)
from tests.samples import counts_csv


def test_an_unknown_layout_is_corrected_used_and_deleted(page, dashboard):
    rows = [f"0{day}/03/2021,{day * 100},{day % 2},{ward}" for day in (1, 2, 3) for ward in "AB"]
    page.goto(dashboard() + "data")
    upload(page, ("wards.csv", "\n".join(["t,x,y,z", *rows])))
    expect(page.locator("#upload-form .warning")).to_be_visible()
    expect(page.locator("#data-repairs")).to_be_hidden()
    for header, role in (("t", "Date, week or month"), ("x", "Cases"), ("y", "Deaths")):
        pick(page, f"Column {header}", role)
    page.get_by_text("More options").click()
    pick(page, "Column to filter by", "z")
    page.get_by_label("Values to keep").fill("A")
    press(page, "Keep these rows")
    pick(page, "Numbers are", "New counts")
    expect(page.locator("#upload-result")).to_contain_text("01/03/2021")
    press(page, "The day comes first")
    expect(page.locator("#upload-form")).to_contain_text("600 cases and 2 deaths")
    press(page, "Use this data")
    expect(page.locator("h1")).to_have_text("wards, 1 to 3 Mar 2021")
    expect(page.locator("#banner")).to_contain_text(
        re.compile(r"until \d+ \w+ \d{4}, \d\d:\d\d UTC")
    )

    address = page.url
    page.get_by_role("link", name="Data", exact=True).click()
    upload(page, ("broken.csv", "<html>"))
    expect(page.locator("#upload-form .warning")).to_be_visible()
    expect(page.locator(".facts")).to_contain_text("wards.csv")
    press(page, "Delete this upload")
    expect(page.locator(".facts")).to_contain_text("Simulated")
    page.goto(address)
    expect(page.locator("main > .notice")).to_contain_text("expired or was deleted")


def test_names_stay_text_in_pages_and_charts(page, dashboard):
    names = ["<b>x</b>", "=1+1", "%{y}", "a, b", "<a href='#'>y</a>"]
    page.goto(dashboard() + "data")
    upload(page, ("<i>f.csv", counts_csv(places=[f'"{name}"' for name in names])))
    press(page, "Use this data")
    expect(page.locator(".source")).to_contain_text("<i>f.csv")
    choose(page, "location", "<b>x</b>")
    expect(page.locator("h1")).to_contain_text("<b>x</b>")
    page.get_by_role("link", name="Compare").click()
    expect(page.locator(".places-grid a")).to_have_count(5)
    assert sorted(page.locator(".places-grid a").all_text_contents()) == sorted(names)
    expect(page.locator("#compare-chart .ytick")).to_have_count(5)
    assert sorted(page.locator("#compare-chart .ytick").all_text_contents()) == sorted(names)
    page.get_by_role("link", name="Week by week, lagged").click()
    tiles = page.locator("#lagged-chart .heatmap-label")
    for name in names[:4]:
        expect(tiles.filter(has_text=name)).to_have_count(1)
    expect(page.locator(".extremes a")).to_have_text(sorted(names, key=str.casefold))
    page.get_by_text("Ranking").click()
    ticks = page.locator("#lagged-chart .ytick")
    expect(ticks).to_have_count(5)
    assert sorted(ticks.all_text_contents()) == sorted(names)


def test_an_oversized_file_is_refused_before_it_is_sent(page, dashboard):
    sent = []
    page.on("request", lambda request: sent.append(request.url))
    page.goto(dashboard(upload_megabytes=1) + "data")
    upload(page, ("large.csv", "x" * 1_100_000))
    expect(page.locator("#upload-status")).to_contain_text("1 MB at most")
    assert not any(url.endswith("/upload") for url in sent)


def test_two_jhu_files_together(page, dashboard, reference_dir):
    page.goto(dashboard() + "data")
    upload(
        page,
        *(reference_dir / "data" / f"jhu_{what}_global.csv.gz" for what in ("confirmed", "deaths")),
    )
    press(page, "Use this data")
    expect(page.locator(".answer")).to_contain_text("case fatality rate is")


def test_argentinas_line_list_needs_no_mapping(page, dashboard, reference_dir):
    page.goto(dashboard() + "data")
    upload(page, reference_dir / "data" / "argentina_line_list_2020-06-25.csv.gz")
    expect(page.locator("#upload-form")).to_contain_text("52,409 cases and 1,150 deaths")
    press(page, "Use this data")
    expect(page.locator(".tiles")).to_contain_text("52,409")
    page.get_by_role("link", name="Line list", exact=True).click()
    expect(page.locator("#line-list-warnings")).to_contain_text("132")
    expect(legend(page, "line-list-groups")).to_have_count(5)


def test_the_line_list_page_opens_on_a_simulation_and_hands_on_its_delay(page, dashboard):
    page.goto(dashboard() + "line-list")
    expect(page.locator(".notice.simulated")).to_contain_text("Daily totals say")
    expect(legend(page, "line-list-cumulative")).to_have_count(6)
    choose(page, "given-delay", "Given")
    expect(field(page, "delay")).to_be_visible()
    expect(caption(page, "line-list-cumulative")).to_contain_text(
        "Delay: gamma (mean 13.59, SD 7.85)"
    )
    assert b",unbiased-classic," in downloaded(page, shared(page, "CSV"))
    page.get_by_role("row", name="Zero-inflated").get_by_role("link").click()
    expect(caption(page)).to_contain_text("Delay zero-inflated")


def test_outcomes_are_asked_about_and_the_answers_saved_and_reused(page, dashboard):
    rows = [f"{n},2024-03-{n:02},2024-03-{n + 4:02},{1 + (n % 4 == 0)}" for n in range(1, 21)]
    export = "export.csv", "\n".join(["id,date_onset,date_outcome,outcome", *rows, rows[0]])
    form = page.locator("#upload-form")
    page.goto(dashboard() + "data")
    upload(page, export)
    role = page.get_by_label("Column date_outcome").locator("option:checked")
    expect(role).to_have_text("Date of any outcome")
    expect(page.get_by_label("Encoding of the letters")).to_be_hidden()
    pick(page, re.compile("“1”"), "Recovered, or died of another cause")
    pick(page, "“2”: 5 cases", "Died")
    page.get_by_label("Name of this data set").fill("Ward 7")
    expect(form.get_by_role("row", name="Entered twice (row 22)")).to_contain_text("1")
    saved = downloaded(page, page.get_by_role("button", name="Save these choices")).decode()

    page.reload()
    upload(page, export, ("choices.json", saved))
    expect(form).to_contain_text("20 cases and 5 deaths")
    press(page, "Use this data")
    expect(page.locator("h1")).to_contain_text("Ward 7")
