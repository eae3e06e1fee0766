"""What is kept of a table's strata. The tables are made up, and every count is a known multiple."""

import numpy as np
import pytest

from tests.data.files import doubts, notes, read, refusal

WEEKS = {"2024-03-03": 3, "2024-03-10": 1, "2024-03-17": 4, "2024-03-24": 2}
BY_AGE = "age group,cases,deaths"
DECADES = [(f"{age}-{age + 9}", 10, None if age < 50 else 1) for age in range(0, 70, 10)]
DECADES += [("70+", 10, 3), ("under 50", None, 2)]


def weekly(header, *rows, cumulative=False):
    """Each row in each week, with its integers times the week's size."""
    sizes = np.cumsum([*WEEKS.values()]) if cumulative else WEEKS.values()
    lines = [f"date,{header}"]
    for week, size in zip(WEEKS, sizes, strict=True):
        for row in rows:
            cells = [cell * size if isinstance(cell, int) else cell or "" for cell in row]
            lines.append(",".join(map(str, [week, *cells])))
    return "\n".join(lines)


def parts(dataset, name="age", row=0):
    """Each label in order, with its multiples for cases and for deaths."""
    kept = [breakdown for breakdown in dataset.breakdowns if breakdown.name == name]
    assert len({breakdown.labels for breakdown in kept}) == 1
    sums = [np.nansum(one.counts[:, row], axis=1) / sum(WEEKS.values()) for one in kept]
    return list(zip(kept[0].labels, *sums, strict=True))


def test_the_files_groups_are_put_in_order_of_age():
    rows = [("15 ans et plus", 9, 3), ("Inconnu", 1, 0), ("0-11 mois", 5, 1), ("1 à 14 ans", 7, 2)]
    found = parts(read(weekly("tranche d'âge,cas,décès", *rows)))
    assert found == [rows[2], rows[3], rows[0], ("Not stated", 1, 0)]


def test_an_age_group_that_happens_to_equal_the_others_is_no_total():
    rows = [("<5", 20, 2), ("5-14", 10, 1), ("15+", 30, 3)]
    assert parts(read(weekly(BY_AGE, *rows))) == rows


@pytest.mark.parametrize("cumulative", [False, True])
def test_single_years_go_into_the_usual_or_the_chosen_bands(cumulative):
    rows = [(str(age), 2, age // 60) for age in [*range(90), 999]]
    text = weekly("age,cases,deaths", *rows, cumulative=cumulative)
    assert parts(read(text, cumulative=cumulative)) == [
        ("0-4", 10, 0),
        ("5-19", 30, 0),
        ("20-39", 40, 0),
        ("40-59", 40, 0),
        ("60-79", 40, 20),
        ("80+", 20, 10),
        ("Not stated", 2, 16),
    ]
    chosen = read(text, cumulative=cumulative, age_bands="1,15")
    assert parts(chosen)[:3] == [("<1", 2, 0), ("1-14", 28, 0), ("15+", 150, 30)]
    assert 'does not divide the ages "<1"' in refusal(text, age_bands="9m")


def test_numbers_that_stand_for_groups_are_not_split_as_single_years():
    firsts = weekly("age,cases,deaths", *[(str(age), 3, 1) for age in (0, 10, 20, 30)])
    assert parts(read(firsts, age_bands="20")) == [("0-19", 6, 2), ("20+", 6, 2)]
    assert 'does not divide the ages "0-9"' in refusal(firsts, age_bands="5")
    codes = weekly(BY_AGE, *[(str(code), 3, 1) for code in range(1, 7)])
    assert "age bands were not used" in notes(read(codes, age_bands="5"))


CASES_BY_DECADE = [(age, cases) for age, cases, _ in DECADES if cases]
DEATHS_FROM_50 = [(age, deaths) for age, _, deaths in DECADES if deaths]
UNLIKE_GROUPS = {
    "blanks": weekly(BY_AGE, *DECADES),
    "zeros": weekly(BY_AGE, *[(age, cases or 0, deaths or 0) for age, cases, deaths in DECADES]),
    "stacked": weekly(
        "indicator,age,value",
        *[("cases", *row) for row in CASES_BY_DECADE],
        *[("deaths", *row) for row in DEATHS_FROM_50],
    ),
    "two files": {
        "cases.csv": weekly("age,cases", *CASES_BY_DECADE),
        "deaths.csv": weekly("age,deaths", *DEATHS_FROM_50),
    },
}


@pytest.mark.parametrize("layout", UNLIKE_GROUPS)
def test_unlike_groups_of_cases_and_deaths_get_the_finest_shared_bands(layout):
    content = UNLIKE_GROUPS[layout]
    data = read(content)
    assert parts(data) == [("0-49", 50, 2), ("50-59", 10, 1), ("60-69", 10, 1), ("70+", 10, 3)]
    assert "finest bands that they share" in notes(data)
    assert not doubts(data)
    assert parts(read(content, age_bands="60")) == [("0-59", 60, 3), ("60+", 20, 4)]
    assert 'in this file: "50", "60" and "70".' in refusal(content, age_bands="20,60")


@pytest.mark.parametrize(
    ("younger", "older"),
    [
        ("{} <5", "{} 5+"),
        ("{}_0_4", "{}_5plus"),
        ("{}_u5", "{}_o5"),
        ("New {} (under 5)", "New {} (5 and over)"),
        ("{} de moins de 5 ans", "{} de 5 ans et plus"),
        ("Measles {} 0-59 months", "Measles {} >=5 years"),
    ],
)
def test_ages_in_the_names_of_columns_or_of_rows(younger, older):
    names = [form.format(series) for series in ("cases", "deaths") for form in (older, younger)]
    counts = (10, 20, 1, 2)
    as_columns = weekly(",".join(names), counts)
    as_rows = weekly("indicator,value", *zip(names, counts, strict=True))
    for text in (as_columns, as_rows):
        data = read(text, age_bands="5")
        assert parts(data) == [("0-4", 20, 2), ("5+", 10, 1)]
        assert (np.nansum(data.cases), np.nansum(data.deaths)) == (300, 30)


@pytest.mark.parametrize("has_totals", [False, True])
def test_infants_among_the_under_fives_count_once(has_totals):
    header = "cases <1,cases <5,cases 5+,deaths <1,deaths <5,deaths 5+"
    counts = (5, 20, 10, 1, 2, 1)
    if has_totals:
        header, counts = header + ",cases,deaths", (*counts, 30, 3)
    data = read(weekly(header, counts))
    assert parts(data) == [("<5", 20, 2), ("5+", 10, 1)]
    assert np.nansum(data.cases) == 300


def test_columns_by_age_and_sex_are_added_up_by_age():
    groups = ("<5 M", "<5 F", "5+ M", "5+ F")
    header = ",".join(f"{series} {group}" for series in ("cases", "deaths") for group in groups)
    data = read(weekly(header, (10, 11, 5, 6, 1, 2, 1, 1)))
    assert parts(data) == [("0-4", 21, 3), ("5+", 11, 2)]


def test_under_fives_beside_all_cases_give_the_older_too():
    data = read(weekly("cases,deaths,cases <5,deaths <5", (30, 3, 20, 2)))
    assert parts(data) == [("<5", 20, 2), ("5+", 10, 1)]
    assert 'All others are taken to be "5+"' in notes(data)


@pytest.mark.parametrize("all_ages", ["", "All ages", "Tout le monde"])
def test_totals_without_parts_get_those_of_their_places(all_ages):
    rows = [
        ("North", "Arba", "<5", 5, 1),
        ("North", "Arba", "5+", 7, 0),
        ("North", "Kesh", "<5", 3, 1),
        ("North", "Kesh", "5+", 8, 1),
        ("North", "Total", all_ages, 23, 3),
        ("South", "Lomi", "<5", 9, 1),
        ("South", "Lomi", "5+", 1, 0),
        ("South", "Mara", "<5", 2, 1),
        ("South", "Mara", "5+", 4, 0),
        ("South", "Total", all_ages, 16, 2),
        ("Total", "Total", all_ages, 39, 5),
    ]
    data = read(weekly(f"province,district,{BY_AGE}", *rows))
    assert parts(data, row=data.row_of(data.whole)) == [("<5", 19, 4), ("5+", 20, 1)]
    assert parts(data, row=data.row_of("Total (North)")) == [("<5", 8, 2), ("5+", 15, 1)]


def test_a_mistyped_running_total_leaves_no_spike_in_its_part():
    young, old = [10, 20, 3000, 40, 50], [5, 10, 15, 20, 25]
    lines = [
        f"2024-03-0{day + 1},{age},{totals[day]},{day}"
        for day in range(5)
        for age, totals in (("0-4", young), ("5+", old))
    ]
    data = read("\n".join(["date,age,total_cases,total_deaths", *lines]), cumulative=True)
    np.testing.assert_array_equal(data.breakdowns[0].counts.sum(axis=0), data.cases)


@pytest.mark.parametrize(
    "header",
    [
        "confirmed cases,suspected cases,confirmed deaths,suspected deaths",
        "confirmed cases,suspected cases,deaths among confirmed cases,deaths among suspected cases",
        "cas confirmés,cas suspects,décès parmi les cas confirmés,décès parmi les cas suspects",
    ],
)
def test_each_kind_of_case_keeps_its_own_deaths(header):
    data = read(weekly(header, (10, 30, 2, 1)))
    assert parts(data, "classification") == [("confirmed", 10, 2), ("suspected", 30, 1)]


@pytest.mark.parametrize(
    "text",
    [
        weekly("cases,deaths in health facility,deaths in community", (30, 1, 2)),
        weekly("cas,décès dans les structures de santé,décès dans la communauté", (30, 1, 2)),
        weekly(
            "place of death,cases,deaths",
            ("", 30, None),
            ("facility", None, 1),
            ("community", None, 2),
        ),
    ],
)
def test_a_place_of_death_divides_the_deaths_alone(text):
    data = read(text)
    assert parts(data, "place of death") == [("facility", 1), ("community", 2)]
    assert not doubts(data)
