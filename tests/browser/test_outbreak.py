import threading

from playwright.sync_api import expect

from cfr_dash.data.reading import MPOX_SOURCE
from cfr_dash.data.sources.loader import Loader
from cfr_dash.settings import Settings
from cfr_dash.web.app import create_app
from tests.browser.actions import downloaded, field, key, pick, settled, shared, type_in, upload
from tests.servers import FileServer, Reply


def open_source(page, name):
    page.locator(".source summary").click()
    page.get_by_role("link", name=name, exact=True).click()


def test_from_the_example_spreadsheet_to_a_one_page_report(page, dashboard, tmp_path):
    answer = page.locator(".answer")
    page.goto(dashboard() + "data")
    example = downloaded(page, page.get_by_role("link", name="a simulated outbreak", exact=True))
    upload(page, ("ward.csv", example.decode()))
    pick(page, "Disease", "Ebola")
    page.get_by_role("button", name="Use this data").click()
    expect(answer).to_contain_text("15 of 72 have died. Between")
    expect(page.locator("#country-basis")).to_contain_text("assumption was 8.9 days")
    expect(page.get_by_role("row", name="Female")).to_contain_text("38")
    for name in ("lag", "delay", "log", "cases-by"):
        expect(field(page, name)).to_be_hidden()
    expect(page.locator(".barlayer .point").first).to_be_attached()
    (report := tmp_path / "report.html").write_bytes(downloaded(page, shared(page, "Briefing")))

    type_in(page, "as-of", "2025-12-01")
    expect(answer).to_contain_text("No more deaths are expected")
    page.get_by_text("Cumulative", exact=True).click()
    page.get_by_role("checkbox", name="With recoveries").click()
    expect(key(page).last).to_contain_text("ghani")

    page.goto(report.as_uri())
    expect(page.locator("body")).to_contain_text("Who is at risk")
    assert page.pdf(format="A4").count(b"/Type /Page\n") == 1


def test_the_simulated_outbreak_says_so_and_mpox_says_why_it_is_missing(page, dashboard):
    page.goto(dashboard())
    open_source(page, "A simulated outbreak")
    expect(page.locator("h1")).to_contain_text("Simulated outbreak")
    expect(page.locator("#banner")).to_contain_text("fictional")
    open_source(page, "Mpox, from Our World in Data")
    expect(page.locator("#banner")).to_contain_text("Downloads are switched off")


def test_mpox_is_downloaded_on_first_use(page, site, cache_dir):
    totals = [(day, 5 * day + day % 3, day // 9) for day in range(1, 29)]
    rows = [
        f"{place},2024-02-{day:02},{code},{cases},{deaths},,"
        for place, code in (("Northmarch", "XXA"), ("World", "OWID_WRL"))
        for day, cases, deaths in totals
    ]
    header = "country,date,iso_code,total_cases,total_deaths,suspected_cases_cumulative,annotation"
    rest = threading.Event()
    with FileServer(Reply("\n".join([header, *rows, ""]).encode(), hold=rest)) as server:
        offline = Settings(cache_dir=cache_dir, offline=True)
        mpox = Loader(Settings(cache_dir=cache_dir), [server.url], source=MPOX_SOURCE)
        site.app = create_app(offline, Loader(offline), mpox)
        try:
            page.goto(site.address)
            settled(page)
            assert server.requests == []
            open_source(page, "Mpox, from Our World in Data")
            expect(page.locator("#banner progress")).to_be_visible()
            rest.set()
            expect(page.locator(".answer")).to_contain_text("3 of 141 have died")
            page.get_by_role("link", name="Data", exact=True).click()
            expect(page.locator(".facts")).to_contain_text("Our World in Data, mpox")
        finally:
            mpox.stop()
