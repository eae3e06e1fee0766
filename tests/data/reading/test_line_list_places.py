"""A line list's columns of places, as a hierarchy."""

from collections import Counter

import pytest

from cfr_dash.analysis.counts.groups import with_total
from cfr_dash.data.reading import ReadOptions, saved
from tests.data.files import notes, preview, read

DISTRICTS = {"North,Ash": 20, "North,Birch": 12, "South,Cedar": 15, "South,Elm": 9}
TREE = {
    "Ash": (20, "North"),
    "Birch": (12, "North"),
    "Cedar": (15, "South"),
    "Elm": (9, "South"),
}


def listed(header, people_by_cells):
    rows = [
        f"2025-03-{1 + person % 28:02},{'recovered' if person % 4 else 'died'},{cells}"
        for person, cells in enumerate(Counter(people_by_cells).elements())
    ]
    return "\n".join([f"date_onset,outcome,{header}", *rows])


def tree(dataset):
    return {
        place.name: (cases.sum(), *place.parents)
        for place, cases in zip(dataset.places, dataset.cases, strict=True)
    }


def guessed(header, people_by_cells, **options):
    return read(listed(header, people_by_cells), guess_group=True, **options)


@pytest.mark.parametrize(
    "header",
    [
        "province,district",
        "responsibleRegion,responsibleDistrict",
        "State,LGA",
        "Province,Zone de santé",
        "adm1_name__res,adm2_name__res",
        "Location_Admin1,Location_Admin2",
        "Region of residence,District of residence",
        "region,sub_prefecture",
        "county,region",
    ],
)
def test_the_rows_show_which_column_has_the_smaller_places(header):
    assert tree(guessed(header, DISTRICTS)) == TREE


def test_three_levels_in_any_order_and_no_village():
    people = {f"V{number},D{number // 2},R{number // 8},P{number // 4}": 6 for number in range(16)}
    found = tree(guessed("village,district,region,province", people))
    assert found == {
        f"D{number}": (12, f"R{number // 4}", f"P{number // 2}") for number in range(8)
    }


def test_a_few_wrong_or_blank_parents_are_mended_and_noted():
    data = guessed("province,district", DISTRICTS | {"South,Ash": 2, ",Elm": 3, "Nroth,birch": 1})
    mended = {"Ash": (22, "North"), "Elm": (12, "South"), "Birch": (13, "North")}
    assert tree(data) == TREE | mended
    assert "unusual for 6 cases" in notes(data)


def test_people_without_a_district_stay_in_their_province():
    data = with_total(
        guessed("province,district", DISTRICTS | {"North,": 5, "South,NA": 1, ",": 2})
    )
    found = tree(data)
    assert found["Not stated (North)"] == (5, "North")
    assert (found["North"], found["South"], found["Not stated"]) == ((37,), (25,), (2,))


def test_two_districts_of_one_name_stay_apart():
    data = guessed("province,district", DISTRICTS | {"North,Central": 90, "South,Central": 8})
    assert tree(data) == TREE | {"Central (North)": (90, "North"), "Central (South)": (8, "South")}


def test_a_province_keeps_its_name_and_its_people():
    people = DISTRICTS | {"North,North": 7}
    data = with_total(guessed("province,district", people))
    flat = guessed("province,district", people, columns={"location": "province"})
    assert tree(flat) == {"North": (39,), "South": (24,)}
    assert tree(data)["North (North)"] == (7, "North")
    for name in ("North", "South"):
        row, flat_row = data.row_of(name), flat.row_of(name)
        assert data.cases[row].tolist() == flat.cases[flat_row].tolist()
        assert data.deaths_by_delay(row).tolist() == flat.deaths_by_delay(flat_row).tolist()
        recoveries = data.cohort_recoveries[data.cohort_recoveries[:, 0] == row]
        expected = flat.cohort_recoveries[flat.cohort_recoveries[:, 0] == flat_row]
        assert recoveries[:, 1:].tolist() == expected[:, 1:].tolist()


def test_districts_that_would_identify_people_give_way_to_provinces():
    people = {f"{'North' if number % 2 else 'South'},Secret {number}": 1 for number in range(30)}
    data = guessed("province,district", people)
    assert tree(data) == {"North": (15,), "South": (15,)}
    assert "could identify" in notes(data)
    assert "Secret" not in repr(data)


def test_columns_that_cross_are_no_hierarchy():
    people = {f"{one},{other}": 10 for one in ("North", "South") for other in ("A", "B", "C")}
    assert tree(guessed("province,district", people)) == {"North": (30,), "South": (30,)}


def test_small_districts_are_folded_within_their_province():
    people = DISTRICTS | {"North,Fir": 3, "North,Oak": 2, "South,Yew": 1}
    found = tree(guessed("province,district", people, fold_small_groups=True))
    assert found.pop("Small groups (North)") == (5, "North")
    assert found.pop("Small groups (South)") == (10, "South")
    assert sorted(found) == ["Ash", "Birch", "Cedar"]


def test_places_of_any_level_can_be_merged():
    merges = [("Elm", "Ash"), ("South", "Coast")]
    found = tree(guessed("province,district", DISTRICTS, merges=merges))
    assert found == {"Ash": (29, "North"), "Birch": (12, "North"), "Cedar": (15, "Coast")}


def test_saved_choices_keep_the_hierarchy_and_commands_do_not_guess_it():
    text = listed("province,district", DISTRICTS)
    understood = saved.as_understood(ReadOptions(), preview(text, guess_group=True))
    assert tree(read(text, columns=understood.columns)) == TREE
    assert len(read(text).places) == 1
    assert tree(read(text, columns={"location": "district"}))["Ash"] == (20,)
