from playwright.sync_api import expect

from tests.browser.actions import settled, shared
from tests.servers import FileServer, Reply


def test_the_snippet_works_only_from_an_allowed_origin(page, dashboard):
    with FileServer() as allowed, FileServer() as stranger:
        origin = allowed.url.rpartition("/")[0]
        page.goto(dashboard(frame_ancestors=origin) + "?location=Veldoria&lag=9")
        settled(page)
        shared(page, "embed code").click()
        snippet = page.evaluate("navigator.clipboard.readText()")
        for server in (allowed, stranger):
            server.serve(Reply(snippet.encode(), headers={"Content-Type": "text/html"}))

        page.goto(allowed.url)
        frame = page.frame_locator("iframe")
        expect(frame.locator("figcaption")).to_contain_text("Lag 9 days")
        expect(frame.locator("#banner")).to_contain_text("Simulated data")
        expect(frame.locator("nav")).to_have_count(0)
        assert page.frames[1].evaluate("document.featurePolicy.allowsFeature('clipboard-write')")

        with page.expect_console_message(lambda line: "frame-ancestors" in line.text):
            page.goto(stranger.url)
        expect(frame.locator("main")).to_have_count(0)
        page.errors[:] = [error for error in page.errors if "frame-ancestors" not in error]
