"""Answering the reader's questions, and correcting its reading."""

import re

import pytest
from playwright.sync_api import expect

from tests import tables
from tests.browser.actions import choose, downloaded, pick, press, upload


@pytest.fixture
def result(page, dashboard):
    """The form's first sentence, on a Data page that is open."""
    page.goto(dashboard() + "data")
    return page.locator("#upload-result")


def chosen(page, label):
    return page.get_by_label(label, exact=True).locator("option:checked")


def unfold(page, title):
    summary = page.locator("summary", has_text=title)
    if summary.locator("..").get_attribute("open") is None:
        summary.click()


def merge(page, name, into):
    unfold(page, "Merge places")
    pick(page, "Place to merge", name)
    pick(page, "Place to count it under", into)
    page.get_by_role("button", name="Merge", exact=True).click()


def keep_and_open_the_data_page(page):
    press(page, "Use this data")
    page.wait_for_url(re.compile("data=upload-"))
    page.get_by_role("link", name="Data", exact=True).click()


def test_an_answer_gives_the_totals_on_its_button_and_can_be_undone(page, result):
    rows = [("01/03/2021", 30, 1), ("02/03/2021", 10, 2), ("03/03/2021", 20, 0)]
    upload(page, ("ward.csv", tables.table("date,cases,deaths", rows)))
    expect(result).to_be_focused()
    expect(page.locator(".answers button")).to_have_text(
        [
            "The day comes first Gives 60 cases and 3 deaths, 1 to 3 Mar 2021.",
            "The month comes first Gives 60 cases and 3 deaths, 3 Jan to 3 Mar 2021.",
        ]
    )
    expect(page.get_by_role("button", name="Use this data")).to_have_count(0)
    press(page, "The month comes first")
    expect(result).to_contain_text("60 cases and 3 deaths, 3 Jan to 3 Mar 2021")
    expect(result).to_be_focused()
    expect(page.locator(".answers")).to_have_count(0)

    press(page, "Undo: The month comes first")
    expect(result).to_contain_text("could have the day or the month first")
    press(page, "The day comes first")
    expect(result).to_contain_text("60 cases and 3 deaths, 1 to 3 Mar 2021")


def test_renamed_places_are_kept_apart_all_at_once_or_one_by_one(page, result):
    upload(page, ("cholera.csv", tables.renamed_districts()))
    expect(result).to_contain_text("720 cases and 36 deaths in 3 places")
    expect(page.locator(".answers button")).to_contain_text(
        ["Keeps 720 cases and 36 deaths in 3 places", "Gives 870 cases and 42 deaths in 5 places"]
    )
    press(page, "Keep them all apart")
    expect(result).to_contain_text("870 cases and 42 deaths in 5 places")
    press(page, 'Undo: Keep "Tarvo-Lenda" apart')
    expect(result).to_contain_text("780 cases and 42 deaths in 4 places")

    unfold(page, "Merge places")
    press(page, 'Keep apart: "Tarvo-Lenda"')
    expect(result).to_contain_text("870 cases and 42 deaths in 5 places")


def test_places_are_merged_by_hand_and_the_merge_is_saved(page, result):
    export = "cholera.csv", tables.districts()
    upload(page, export)
    expect(result).to_contain_text("240 cases and 6 deaths in 3 places")
    merge(page, "Ulm", "Arba")
    expect(result).to_contain_text("240 cases and 6 deaths in 2 places")
    expect(page.get_by_label("What was read").get_by_role("row", name="Arba")).to_contain_text(
        "160"
    )
    saved = downloaded(page, page.get_by_role("button", name="Save these choices")).decode()

    page.reload()
    upload(page, export, ("choices.json", saved))
    expect(result).to_contain_text("in 2 places")
    unfold(page, "Your choices")
    press(page, 'Undo: Count "Ulm" under "Arba"')
    expect(result).to_contain_text("in 3 places")


def test_a_place_is_named_as_the_total_of_all(page, result):
    upload(page, ("cholera.csv", tables.districts(("Arba", "Kesh", "Ulm", "Zed"))))
    expect(result).to_contain_text("400 cases and 8 deaths in 4 places")
    unfold(page, "Merge places")
    pick(page, "Total of all places", "Zed")
    expect(result).to_contain_text("160 cases and 2 deaths in 3 places")
    expect(result).to_contain_text('the numbers of "Zed"')
    pick(page, "Total of all places", "Decide from the file")
    expect(result).to_contain_text("400 cases and 8 deaths in 4 places")


def test_weeks_are_given_a_year(page, result):
    upload(page, ("weeks.csv", tables.weeks_without_year()))
    expect(result).to_contain_text("have no year")
    page.get_by_label("Year of the first week").fill("2022")
    page.keyboard.press("Enter")
    expect(result).to_contain_text("100 cases and 4 deaths, 13 Mar to 3 Apr 2022")
    press(page, 'Undo: Year of the date: "2022"')
    expect(result).to_contain_text("have no year")


def test_series_are_chosen_among_too_many_for_buttons(page, result):
    upload(page, ("stacked.csv", tables.stacked(["alfa", "bravo", "delta", "echo", "golf"])))
    expect(result).to_contain_text("names several series")
    pick(page, "Cases are the rows called", "golf")
    pick(page, "Deaths are the rows called", "alfa")
    press(page, "Read these rows")
    expect(result).to_contain_text("50 cases and 10 deaths")

    page.get_by_label("Deaths are the rows called").fill("bravo")
    press(page, "Read these rows")
    expect(result).to_contain_text("50 cases and 20 deaths")


def test_a_columns_role_is_changed_with_the_keyboard_alone(page, result):
    rows = [("2024-03-01", 30, 1, 4), ("2024-03-02", 10, 2, 0), ("2024-03-03", 20, 0, 3)]
    upload(page, ("ward.csv", tables.table("date,cases,deaths,x", rows)))
    expect(result).to_contain_text("60 cases and 3 deaths")
    menu = page.get_by_role("combobox", name="Column x")
    page.get_by_role("combobox", name="Column deaths").focus()
    page.keyboard.press("Tab")
    page.keyboard.type("Deaths")
    expect(result).to_contain_text("60 cases and 7 deaths")
    expect(menu).to_be_focused()
    expect(chosen(page, "Column deaths")).to_have_text("Not read")
    expect(page.locator("#upload-status")).to_contain_text("60 cases and 7 deaths")

    pick(page, "Column deaths", "More deaths, to add")
    expect(result).to_contain_text("60 cases and 10 deaths")


def test_a_column_far_to_the_right_is_found_and_given_a_role(page, result):
    others = [f"q{number}" for number in range(60)]
    rows = [(f"2024-03-0{day}", 9 - day, 0, *[""] * 59, 1) for day in (1, 2, 3)]
    upload(page, ("wide.csv", tables.table(",".join(["date,cases,deaths", *others]), rows)))
    expect(result).to_contain_text("21 cases and 0 deaths")
    expect(page.get_by_label("Column q59")).to_have_count(0)
    pick(page, "Show another column", "q59")
    pick(page, "Column q59", "Deaths")
    expect(result).to_contain_text("21 cases and 3 deaths")


def test_parents_and_codes_are_chosen_and_shown_on_the_data_page(page, result):
    header, *rows = tables.districts().splitlines()
    details = {"Arba": "North,N01", "Kesh": "North,N02", "Ulm": "South,S01"}
    lines = [f"{header},x,y", *(f"{row},{details[row.split(',')[1]]}" for row in rows)]
    upload(page, ("cholera.csv", "\n".join(lines)))
    pick(page, "Column x", "Not read")
    pick(page, "Column x", "Larger area (province)")
    pick(page, "Column y", "Not read")
    pick(page, "Column y", "Code of the place")
    merge(page, "Kesh", "Arba")
    expect(result).to_contain_text("in 2 places")

    keep_and_open_the_data_page(page)
    expect(page.locator(".facts")).to_contain_text("with 240 cases and 6 deaths")
    page.get_by_text("Places, with their larger areas, codes and other names").click()
    row = page.get_by_role("region", name="Places").get_by_role("row", name="Arba")
    expect(row.get_by_role("cell")).to_have_text(["North", "N01", "Kesh"])
    choose(page, "location", "Ulm")
    expect(page.locator("#data-place dd")).to_have_text(["South", "S01"])


def test_the_data_page_shows_the_totals_of_each_breakdown(page, result):
    rows = [
        (f"2024-03-0{day}", district, age, cases * size, day % 2, size)
        for day, cases in enumerate((12, 7, 13), 1)
        for district in ("Arba", "Kesh")
        for size, age in enumerate(("0-4", "5+"), 1)
    ]
    header = "date,district,age_group,cases,facility_deaths,community_deaths"
    upload(page, ("cholera.csv", tables.table(header, rows)))
    expect(result).to_contain_text("192 cases and 26 deaths in 2 places")
    keep_and_open_the_data_page(page)
    by_age = page.get_by_role("region", name="Totals by age")
    expect(by_age.get_by_role("cell")).to_have_text(["64", "10", "128", "16"])
    by_place = page.get_by_role("region", name="Totals by place of death")
    expect(by_place.locator("tbody tr")).to_have_text(["facility8", "community18"])


def test_age_bands_are_chosen_for_a_file_with_ages(page, result):
    field = page.get_by_label("Age bands begin at")
    upload(page, ("plain.csv", tables.table("date,cases,deaths", [("2024-03-01", 9, 1)])))
    expect(result).to_contain_text("9 cases")
    expect(field).to_have_count(0)

    rows = [
        (f"2024-03-0{day}", age, cases * size, day % 2)
        for day, cases in enumerate((12, 7, 13), 1)
        for size, age in enumerate(("<1", "1-4", "5-14", "15+"), 1)
    ]
    upload(page, ("measles.csv", tables.table("date,age_group,cases,deaths", rows)))
    expect(page.get_by_text("The bands are now <1, 1-4, 5-14 and 15+.")).to_be_visible()
    for text, cause in (("five", "cannot begin at"), ("10", '"1", "5" and "15"')):
        field.fill(text)
        field.press("Enter")
        expect(result).to_contain_text(cause)
        expect(field).to_have_value(text)
    field.fill("5")
    field.press("Enter")
    expect(page.get_by_text("The bands are now 0-4 and 5+.")).to_be_visible()
    keep_and_open_the_data_page(page)
    by_age = page.get_by_role("region", name="Totals by age")
    expect(by_age.get_by_role("cell")).to_have_text(["96", "4", "224", "4"])


def test_hundreds_of_outcomes_are_answered_one_by_one_or_all_at_once(page, result):
    wordings = [f"wording {number} {'x' * 80}" for number in range(400)]
    upload(page, ("list.csv", tables.people(["died"] * 10 + ["recovered"] * 10 + wordings)))
    expect(page.get_by_text("(400 not understood)")).to_be_visible()
    page.get_by_text("390 more outcomes").click()
    # Together these outgrow the largest header that a server takes.
    for menu in page.get_by_label(re.compile("“wording")).all()[:120]:
        menu.select_option(label="Died")
    expect(page.get_by_text("(280 not understood)")).to_be_visible()
    pick(page, "Every other outcome", "Recovered, or died of another cause")
    expect(result).to_contain_text("420 cases and 130 deaths")
    press(page, "Use this data")
    expect(page.locator(".answer")).to_contain_text("130 of 420")


def test_small_groups_are_folded_before_anything_is_kept(page, result):
    groups = ["North"] * 30 + ["South"] * 20 + ["Hamlet"] * 2 + ["Island"] * 3
    upload(page, ("list.csv", tables.people(["died", *["recovered"] * 4] * 11, groups)))
    largest = page.get_by_label("What was read")
    expect(largest).to_contain_text("Hamlet")
    page.get_by_role("checkbox", name="Fold groups of under five people").check()
    expect(largest).not_to_contain_text("Hamlet")
    expect(result).to_contain_text("55 cases and 11 deaths")
    press(page, "Use this data")
    expect(page.locator("main")).to_contain_text("South")
    expect(page.locator("main")).not_to_contain_text("Hamlet")


def test_a_line_lists_places_are_merged(page, result):
    groups = ["North"] * 20 + ["South"] * 20 + ["Upland"] * 10
    upload(page, ("list.csv", tables.people(["died", *["recovered"] * 4] * 10, groups)))
    expect(result).to_contain_text("50 cases and 10 deaths in 3 groups")
    merge(page, "Upland", "North")
    expect(result).to_contain_text("50 cases and 10 deaths in 2 groups")


def test_markup_in_a_file_stays_text_in_the_form(page, result):
    markup = "<img src=x id=planted>"
    header, *rows = tables.districts((markup, "Kesh", "Ulm")).splitlines()
    lines = [f"{header},{markup}", *(f"{row},{markup}" for row in rows)]
    upload(page, (f"{markup}.csv", "\n".join(lines)))
    expect(chosen(page, f"Column {markup}")).to_have_count(1)
    expect(page.locator(".first-rows tbody")).to_contain_text(markup)
    merge(page, markup, "Kesh")
    expect(page.get_by_role("button", name=f'Undo: Count "{markup}"')).to_be_visible()
    expect(page.locator("#planted")).to_have_count(0)


def test_a_change_that_does_not_arrive_leaves_the_form_as_it_was(page, result):
    upload(page, ("cholera.csv", tables.districts()))
    expect(result).to_contain_text("240 cases")
    page.route("**/upload", lambda route: route.fulfill(body="A proxy's page"), times=1)
    pick(page, "Column new_cases", "Population")
    expect(page.locator("#upload-status")).to_contain_text("could not be sent")
    expect(chosen(page, "Column new_cases")).to_have_text("Cases")

    pick(page, "Disease", "Ebola")
    expect(page.locator("#upload-status")).to_contain_text("240 cases")


def test_the_form_fits_a_phone(page, result):
    page.set_viewport_size({"width": 390, "height": 800})
    upload(page, ("cholera.csv", tables.renamed_districts("Mobwalu " + "W" * 70)))
    expect(result).to_contain_text("720 cases")
    unfold(page, "Merge places")
    unfold(page, "More options")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
