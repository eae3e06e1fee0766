"""Choosing the age bands of a line list, and how that choice is given and saved."""

from datetime import date, timedelta
from itertools import combinations

import numpy as np
import orjson
import pandas as pd
import pytest

import cfr_dash
from cfr_dash.cli import main
from cfr_dash.data.reading import ReadOptions, saved
from cfr_dash.data.reading.values.age_bands import bands_between, chosen_limits, label_of
from cfr_dash.data.reading.values.age_texts import parse_range
from tests.data.files import notes, read, refusal

ONSET = date(2024, 3, 15)


def people(ages, header="age"):
    lines = (f"{ONSET},{'died' if n % 4 == 0 else 'recovered'},{age}" for n, age in enumerate(ages))
    return "\n".join([f"date_onset,outcome,{header}", *lines])


def sizes(dataset):
    (age,) = dataset.groupings
    counts = np.bincount(age.cases[:, 0], age.cases[:, 3])
    return list(zip(age.labels, counts.tolist(), strict=True))


def test_every_label_reads_back_as_its_band():
    limits = chosen_limits("1m,2m,6m,9m,1,18m,2,3,59m,5,15,120")
    for pair in combinations(limits, 2):
        for band in bands_between(pair):
            assert parse_range(label_of(band)) == band


def test_bands_hold_the_people_that_pandas_puts_there():
    months = np.random.default_rng(0).integers(0, 300, 2000)
    ages = [f"{age} months" if age < 24 else age // 12 for age in months]
    expected = pd.cut(months, [0, 2, 9, 60, 180, 999], right=False).value_counts().tolist()
    labels = ["<2 months", "2-8 months", "9 months-4 years", "5-14", "15+"]
    found = sizes(read(people(ages), age_bands="2m, 9m, 5, 15"))
    assert found == list(zip(labels, expected, strict=True))


def test_a_band_begins_on_the_birthday():
    birthdays = [date(2023, 6, 15), date(2023, 3, 15), date(2019, 3, 15)]
    born = [day + timedelta(later) for day in birthdays for later in (0, 1)]
    found = sizes(read(people(born * 5, "date_of_birth"), age_bands="9m,1,5"))
    assert found == [("<9 months", 5), ("9-11 months", 10), ("1-4", 10), ("5+", 5)]


def test_ranges_are_merged_but_never_split():
    text = people(["0-11 months", "1-4", "5-9", "10-14", ">14"] * 6)
    assert sizes(read(text, age_bands="5,15")) == [("0-4", 12), ("5-14", 12), ("15+", 6)]
    message = refusal(text, age_bands="5,12")
    assert 'cannot begin at "12", because the file does not divide the ages "10-14"' in message
    assert '"1", "5", "10" and "15"' in message


def test_a_rare_range_across_a_limit_is_not_stated():
    data = read(people([*range(40), "0-9"]), age_bands="5")
    assert sizes(data) == [("0-4", 5), ("5+", 35), ("Not stated", 1)]
    assert "fits no one age group: 1 case" in notes(data)


def test_whole_years_do_not_give_months_unless_a_birthday_does():
    assert 'does not divide the ages "<1"' in refusal(people(range(60)), age_bands="9m,5")
    rows = ["0,2024-01-01", "0,2023-04-01", "30,"] * 5
    found = sizes(read(people(rows, "age,date_of_birth"), age_bands="9m,5"))
    assert found == [("<9 months", 5), ("9 months-4 years", 5), ("5+", 5)]


def test_fractions_of_a_year_give_months():
    found = sizes(read(people([0, 0.25, 0.33, 0.5, 7] * 5), age_bands="4m"))
    assert found == [("<4 months", 10), ("4+ months", 15)]


def test_small_bands_are_folded_like_any_group():
    text = people([0, 0, 3, 3, 3, *[30] * 20])
    assert "under 5 people" in notes(read(text, age_bands="1,5"))
    folded = read(text, age_bands="1,5", fold_small_groups=True)
    assert sizes(folded) == [("5+", 20), ("Small groups", 5)]


@pytest.mark.parametrize(
    ("bands", "cause"),
    [
        ("five", 'cannot begin at "five"'),
        ("0-4,5+", 'cannot begin at "0-4"'),
        ("1.5", 'cannot begin at "1.5"'),
        ("-1", 'cannot begin at "-1"'),
        ("6w", 'cannot begin at "6w"'),
        ("5,200", 'cannot begin at "200"'),
        ("15,5", "must rise"),
        ("12m,1", "must rise"),
        ("0", "at least one age above 0"),
        ("", "at least one age above 0"),
        (",".join(map(str, range(1, 21))), "at most 20 age bands, and these are 21"),
    ],
)
def test_bad_limits_name_the_cause(bands, cause):
    assert cause in refusal(people(range(30)), age_bands=bands)


@pytest.mark.parametrize(
    "text", [people(["child", "adult"] * 6), "date,cases,deaths\n2024-03-01,9,1"]
)
def test_bands_without_ages_get_a_note(text):
    assert "age bands were not used" in notes(read(text, age_bands="5"))


def test_the_flag_the_keyword_and_saved_choices_agree(tmp_path, capsys):
    path, choices = tmp_path / "list.csv", tmp_path / "choices.json"
    path.write_text(people([*range(30)] * 2))
    choices.write_text(saved.to_text(ReadOptions(age_bands="1,5,15")))
    for options in ({"age_bands": [1, 5, 15]}, {"age_bands": "0,12m,5,15"}, {"reading": choices}):
        table = cfr_dash.groups(path, by="age", **options)
        assert table["group"].tolist() == ["<1", "1-4", "5-14", "15+"]
        assert table["cases"].tolist() == [2, 8, 20, 30]
    main(["groups", str(path), "--by", "age", "--age-bands", "1,5,15"])
    assert "age,5-14,20," in capsys.readouterr().out


def test_only_choices_with_bands_need_the_later_format():
    for options, version in ((ReadOptions(age_bands="5"), 3), (ReadOptions(name="Ours"), 2)):
        assert orjson.loads(saved.to_text(options))["cfr-dash-reading"] == version
