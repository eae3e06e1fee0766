"""Bringing boundaries, and mending what did not match."""

import json
import re

from playwright.sync_api import expect

from tests import maps
from tests.browser.actions import downloaded, pick, press, upload
from tests.data.files import zipped
from tests.samples import counts_csv


def test_boundaries_are_added_mended_and_kept(page, dashboard, tmp_path):
    names = ["Northmarch", "Southmark", "Westisle"]
    good, projected = tmp_path / "districts.zip", tmp_path / "projected.zip"
    good.write_bytes(maps.zipped_shapefile(name=names))
    projected.write_bytes(zipped(maps.shapefile_parts(name=names) | {"areas.prj": maps.UTM}))
    result = page.locator("#upload-boundaries-result")
    page.goto(dashboard() + "data")

    # Before their data.
    upload(page, good)
    expect(page.locator("#upload-result")).to_contain_text("Now choose the file")
    upload(page, ("cholera.csv", counts_csv(days=30)))
    expect(result).to_have_text('"districts.zip" has outlines for 1 of 2 places.')
    pick(page, "Outline for Southmarch", "Southmark (suggested)")
    expect(result).to_contain_text("2 of 2 places")

    # Neither bad boundaries nor their removal lose the data or the mend.
    with page.expect_file_chooser() as chooser:
        press(page, "Replace boundaries")
    chooser.value.set_files(projected)
    expect(result).to_contain_text("UTM Zone 38N")
    expect(result).to_be_focused()
    press(page, "Remove boundaries")
    expect(page.get_by_role("button", name="Add boundaries")).to_be_focused()

    # After their data, and with the ending that saved choices have.
    upload(page, ("map.json", maps.geojson(name=names).decode()))
    expect(result).to_have_text('"map.json" has outlines for 2 of 2 places.')
    choices = downloaded(page, page.get_by_role("button", name="Save these choices"))
    assert json.loads(choices)["outlines"] == [["Southmarch", "Southmark"]]

    press(page, "Use this data")
    page.wait_for_url(re.compile("data=upload-"))
    page.get_by_role("link", name="Data", exact=True).click()
    expect(page.get_by_text('"map.json" has outlines for 2 of 2 places.')).to_be_visible()
    expect(page.get_by_text('Outlines without a place: "Westisle".')).to_be_visible()
