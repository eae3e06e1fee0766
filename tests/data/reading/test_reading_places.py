"""A table's places: its key, their parents and codes, their spellings, and their whole."""

import numpy as np
import pytest

from cfr_dash.analysis.counts.groups import with_total
from cfr_dash.data.reading import read_files
from cfr_dash.data.reading.trials import totals_of
from tests.data.files import doubts, notes, preview, read, refusal

DAYS = 12
RNG = np.random.default_rng(5)
A, B, C, D = RNG.poisson([[30], [20], [12], [8]], (4, DAYS))


def table(header, places, total=False):
    """`places` has each place's cells, and its new cases. A tenth of those die. None is no row."""
    rows = []
    for labels, cases in places.items():
        sums = np.zeros(2, int)
        for day, count in enumerate(cases, 1):
            if count is not None:
                new = count if isinstance(count, tuple) else (count, 0)
                sums += new
                rows.append(
                    f"2024-03-{day:02},{labels},{','.join(map(str, sums if total else new))}"
                )
    counts = "total_cases,total_deaths" if total else "cases,deaths"
    return "\n".join([f"date,{header},{counts}", *rows])


def cases_of(dataset):
    dataset = with_total(dataset)
    return {
        place.name: np.nansum(row) for place, row in zip(dataset.places, dataset.cases, strict=True)
    }


def renamed(old, new, at=5):
    """A running total of A under two names, beside one of B."""
    text = table("district", {"?": A, "Brenvik": B}, total=True).splitlines()
    return "\n".join(
        row.replace("?", old if number <= at else new) for number, row in enumerate(text)
    )


def test_places_under_an_unknown_header_stay_places_and_get_their_sum():
    data = read(table("kecamatan", {"Arlo": A, "Brenvik": B}))
    assert [place.name for place in data.places] == ["Arlo", "Brenvik"]
    assert cases_of(data) == {"Arlo": A.sum(), "Brenvik": B.sum(), "All places": (A + B).sum()}


def test_parents_and_codes_are_kept_and_each_parent_is_a_sum():
    rows = {"Vale,Arlo,V1": A, "Vale,Brenvik,V2": B, "Coast,Cray,C1": C}
    data = read(table("province,district,pcode", rows))
    assert [(one.parents, one.code) for one in data.places] == [
        (("Vale",), "V1"),
        (("Vale",), "V2"),
        (("Coast",), "C1"),
    ]
    assert cases_of(data)["Vale"] == (A + B).sum()
    assert data.places[data.row_of("c1")].name == "Cray"


def test_two_districts_of_one_name_stay_two():
    rows = {"Vale,Central": A, "Coast,Central": B, "Coast,Cray": C, "Vale,Dun": D}
    found = cases_of(read(table("province,district", rows)))
    assert (found["Central (Vale)"], found["Central (Coast)"]) == (A.sum(), B.sum())


def test_a_province_with_the_name_of_its_district_does_not_hide_it():
    rows = {"Arlo,Arlo": A, "Arlo,Brenvik": B, "Coast,Cray": C, "Coast,Dun": D}
    found = cases_of(read(table("province,district", rows)))
    assert (found["Arlo (Arlo)"], found["Arlo"]) == (A.sum(), (A + B).sum())


def test_namesakes_that_report_by_turns_stay_two():
    odd, even = ([count if day % 2 == at else None for day, count in enumerate(A)] for at in (1, 0))
    rows = {
        "Vale,Unknown": odd,
        "Coast,Unknown": even,
        "Vale,Arlo": B,
        "Coast,Cray": C,
        "Coast,Dun": D,
    }
    assert cases_of(read(table("province,district", rows)))["Vale"] == A[1::2].sum() + B.sum()


@pytest.mark.parametrize(("later", "is_doubted"), [("VALE", False), ("Dale", True)])
def test_a_province_that_changes_its_name_keeps_its_districts(later, is_doubted):
    rows = {"Vale,Arlo": A, "Vale,Brenvik": B, "Coast,Cray": C, "Coast,Dun": D}
    lines = table("province,district", rows, total=True).splitlines()
    data = read(
        "\n".join(row.replace("Vale", later) if row > "2024-03-07" else row for row in lines)
    )
    sums = with_total(data)
    assert np.nansum(sums.cases[sums.row_of(later)]) == (A + B).sum()
    assert bool(doubts(data)) == is_doubted


def test_subtotals_are_found_beside_their_rows_in_however_few_dates():
    rows = {"Vale": A + B, "Arlo": A, "Brenvik": B, "Coast": C + D, "Cray": C, "Dun": D}
    data = read(table("unit", {name: own[:3] for name, own in rows.items()}))
    assert [one.name for one in data.places if one.aggregate] == ["Coast", "Vale"]


def test_districts_with_like_names_and_rows_now_and_then_are_not_merged():
    names = ["Kalungo", "Kayungo", "Amuro", "Amurio", "Bugwero", "Bugiro", "Kaseso", "Kasewo"]
    for seed in range(30):
        counts = np.random.default_rng(seed).poisson(0.25, (len(names), 25))
        rows = {name: [n or None for n in own] for name, own in zip(names, counts, strict=True)}
        assert totals_of(read(table("district", rows, total=True))).cases == counts.sum(), seed


def test_an_empty_column_of_provinces_leaves_the_districts_their_names():
    data = read(table("province,district", {",Arlo": A, ",Brenvik": B}))
    assert [place.name for place in data.places] == ["Arlo", "Brenvik"]


def test_a_chosen_parent_that_does_not_hold_the_places_is_pointed_out():
    rows = table("district", {"Arlo": A, "Brenvik": B}).splitlines()
    text = "\n".join(f"{row},{'shift' if not at else 'xyz'[at % 3]}" for at, row in enumerate(rows))
    assert '"shift" was not read as larger areas' in notes(read(text, columns={"parent": "shift"}))


@pytest.mark.parametrize("header", ["focal_point", "district_focal_person", "DSO"])
@pytest.mark.parametrize("third", ["first officer", "third officer"])
def test_a_column_that_names_staff_is_never_kept(header, third):
    rows = {"Arlo,first officer": A, "Brenvik,other officer": B, f"Cray,{third}": C}
    data = read(table(f"district,{header}", rows))
    assert "officer" not in repr(data.places) + notes(data)


def test_a_remark_among_the_places_or_the_sexes_is_never_kept():
    text = table("district,sex", {"Arlo,F": A, "Arlo,M": B, "Cray,F": C})
    data = read(text + "\n2024-03-02,ring the officer,,,\n2024-03-03,Cray,M (ring the officer),1,0")
    assert "officer" not in repr(
        [data.places, data.source, [one.labels for one in data.breakdowns]]
    )
    assert totals_of(data).cases == (A + B + C).sum() + 1


@pytest.mark.parametrize("name", ["Total", "Veldrania", ""])
def test_the_files_own_total_is_the_whole_and_counts_once(name):
    data = read(table("district", {"Arlo": A, "Brenvik": B, "Cray": C, name: A + B + C}))
    assert data.whole == (name or "All places")
    assert totals_of(data).cases == (A + B + C).sum()
    assert not doubts(data)


def test_regions_among_their_districts_are_found_by_their_sums():
    rows = {"Arlo": A, "Brenvik": B, "Cray": C, "Dun": D, "Vale": A + B, "Coast": C + D}
    data = read(table("unit", rows | {"Veldrania": A + B + C + D}))
    assert {one.name for one in data.places if one.aggregate} == {"Vale", "Coast", "Veldrania"}
    assert data.whole == "Veldrania"
    assert data.places[data.row_of("Arlo")].parents == ("Veldrania", "Vale")


def test_a_place_near_the_sum_of_the_others_is_asked_about():
    text = table("district", {"Arlo": A, "Brenvik": B, "Cray": C, "Veldrania": A + B + C + 4})
    found = preview(text)
    assert "everybody counts twice" in doubts(found.dataset)
    parts, own = (A + B + C).sum(), (A + B + C + 4).sum()
    assert [one.totals.cases for one in found.questions[0].answers] == [own, own + parts]


def test_a_total_that_its_places_do_not_add_up_to_leaves_a_doubt():
    data = read(table("district", {"Arlo": A, "Brenvik": B, "Total": A + B + C}))
    assert f"its places add up to {(A + B).sum()}" in doubts(data)


def test_small_places_are_not_taken_for_sums_by_chance():
    for seed in range(150):
        rng = np.random.default_rng(seed)
        counts = rng.poisson(rng.choice([0.3, 1, 2, 5], (rng.integers(3, 7), 1)), None) * np.ones(8)
        counts = rng.poisson(counts + 0.2)
        text = table("district", {f"Ward {at}": row for at, row in enumerate(counts)}, seed % 2)
        assert totals_of(read(text, cumulative=bool(seed % 2))).cases == counts.sum(), seed


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("country", ["Arlo", "Brenvik"]),
        ("location", ["France", "Sénégal"]),
        ("outbreak", ["First", "Second"]),
        ("location", ["Cholera 2019", "Measles 2019"]),
    ],
)
def test_countries_outbreaks_and_diseases_have_no_whole(header, names):
    assert read(table(header, dict(zip(names, (A, B), strict=True)))).whole is None


@pytest.mark.parametrize(
    ("old", "new"), [("Ma'arlo", "Marlo"), ("Arlo_East", "Arlo East"), ("Arlo", "City of Arlo")]
)
def test_a_total_that_goes_on_under_a_new_spelling_is_one_place(old, new):
    data = read(renamed(old, new))
    np.testing.assert_array_equal(data.cases[data.row_of(old)], A)
    assert f'"{old}" as "{new}"' in notes(data)
    assert len(read(renamed(old, new), merges=[(old, old)]).places) == 3


def test_a_total_that_goes_on_under_another_name_leaves_a_doubt_and_is_offered():
    found = preview(renamed("Arlo", "Quillan"))
    assert "they count twice" in doubts(found.dataset)
    assert found.questions[0].answers[0].totals.cases == (A + B).sum()


@pytest.mark.parametrize("names", [("Zone 11", "Zone 12"), ("Arlo East", "Arlo West")])
def test_neighbours_are_no_spellings_of_each_other(names):
    assert len(read(renamed(*names)).places) == 3


def test_an_abbreviation_on_one_date_leaves_a_doubt():
    text = table("district", {"Arlo": A, "Brenvik": B}, total=True)
    assert "they count twice" in doubts(read(text.replace("07,Brenvik", "07,BVK")))


def test_new_counts_under_two_spellings_are_offered_and_merged_on_request():
    halves = {"Mobalu": [*A[:6], *[None] * 6], "Mobwalu": [*[None] * 6, *A[6:]], "Brenvik": B}
    text = table("district", halves)
    assert '"Mobalu" and "Mobwalu" look alike' in notes(read(text))
    assert cases_of(read(text, merges=[("mobalu", "Mobwalu")]))["Mobwalu"] == A.sum()


def test_merged_totals_that_stand_side_by_side_are_added():
    text = table("district", {"Arlo": A, "Brenvik": [*B[:-1], None], "Cray": C}, total=True)
    data = read(text, merges=[("Arlo", "Vale"), ("Brenvik", "Vale")])
    assert cases_of(data)["Vale"] == A.sum() + B[:-1].sum()


def test_people_without_a_place_count_unless_their_total_stops():
    assert cases_of(read(table("district", {"Arlo": A, "": D})))["Not stated"] == D.sum()
    data = read(table("district", {"Arlo": A, "Brenvik": B, "N/A": [1, 1]}, total=True))
    assert totals_of(data).cases == (A + B).sum()
    assert '"N/A" stops at 2' in notes(data)


def test_a_conflict_is_set_aside_and_named_and_the_rest_is_read():
    text = table("district", {"Arlo": A, "Brenvik": B}) + "\n2024-03-02,Arlo,999,0"
    data = read(text)
    assert cases_of(data)["All places"] == (A + B).sum() - A[1]
    assert "2 rows. See rows 3 and 26." in doubts(data)
    assert sum(rows for rows, _ in data.source.ledger) == 2 * DAYS + 1


def test_two_versions_of_every_row_stop_the_reading():
    text = table("district,source", {"Arlo,lab": A, "Arlo,field": B})
    assert f"--where source=lab gives {A.sum()} cases" in refusal(text)


def test_a_serial_number_does_not_hide_that_there_are_two_diseases():
    rows = table("maladie", {"cholera": A, "rougeole": B}).splitlines()
    text = "\n".join(f"{number or 'num'},{row}" for number, row in enumerate(rows))
    assert "--where maladie=rougeole" in refusal(text)


@pytest.mark.parametrize(
    ("name", "cases", "deaths", "places"),
    [
        ("yemen_cholera", 1_063_786, 2_258, 22),
        ("north_kivu_ebola", 3_310, 2_130, 32),
        ("nigeria_lassa", 5_482, 778, 37),
    ],
)
def test_real_districts_give_their_published_totals(reference_dir, name, cases, deaths, places):
    data = read_files([reference_dir / "districts" / f"{name}.csv.gz"])
    found = totals_of(data)
    assert (found.cases, found.deaths, found.places) == (cases, deaths, places)
    assert not doubts(data)


def test_a_total_without_a_name_of_its_own_is_no_province():
    places = {"North,Ash": A, "North,Birch": B, "South,Cedar": C, "South,Elm": D}
    data = with_total(read(table("district,subcounty", places | {"Total,NA": A + B + C + D})))
    sums = {place.name for place in data.places if place.aggregate}
    assert sums == {data.whole, "North", "South"}
