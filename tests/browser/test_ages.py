import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.analysis.place.test_age_mix import DELAY, IS_LATE, table
from tests.browser.actions import key


@pytest.fixture
def by_age(dashboard, tmp_path):
    older_of_late = np.where(IS_LATE, 0.3, 0.1)
    counts = pd.concat([table(older_of_late), table(older_of_late + 0.4, district="Kesh")])
    counts.to_csv(path := tmp_path / "ages.csv", index=False)
    return dashboard(data=str(path))


def test_the_answer_names_the_ages_and_the_chart_can_fix_their_mix(page, by_age):
    page.goto(f"{by_age}?delay={DELAY}")
    expect(page.locator(".answer")).to_contain_text("only because the cases have become older")
    page.get_by_role("checkbox", name="At a fixed age mix").check()
    expect(key(page).filter(has_text="At a fixed age mix")).to_be_visible()
    expect(page.get_by_text("The fixed age mix is that of all cases")).to_be_visible()


def test_on_one_age_mix_the_older_place_no_longer_stands_out(page, by_age):
    page.goto(f"{by_age}compare?delay={DELAY}")
    expect(page.locator(".answer")).to_contain_text("Kesh")
    page.get_by_role("checkbox", name="Put all places on one age mix").check()
    expect(page.locator(".answer")).to_contain_text("None of the 2 places")
    expect(page.locator("#compare-remarks")).to_contain_text("50% aged 0-59 and 50% aged 60+")


def test_without_ages_the_switch_is_hidden_and_a_link_to_it_says_why(page, dashboard):
    address = f"{dashboard()}compare?data=demo-districts"
    page.goto(address)
    expect(page.locator(".answer")).to_contain_text("very likely above")
    expect(page.get_by_text("Put all places on one age mix")).to_be_hidden()
    page.goto(f"{address}&age-standardised=1")
    expect(page.get_by_text("The rates are not adjusted for age.")).to_be_visible()
    expect(page.locator(".answer")).to_contain_text("very likely above")
