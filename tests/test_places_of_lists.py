"""Rates by place from simulated line lists, against their truth and plain counts of their rows."""

import numpy as np
import pandas as pd
import pytest

import cfr_dash
from cfr_dash.errors import InputError

FIRST_DAY = pd.Timestamp("2025-01-01")
DAYS = 70


def simulated(seed, people=12_000, districts=60, growth=0.05, is_finished=False):
    """A list as known on its last day, with ten districts a province, and their true rates."""
    rng = np.random.default_rng(seed)
    rates = rng.beta(9, 21, districts)
    sizes = rng.lognormal(0, 0.8, districts)
    district = rng.choice(districts, people, p=sizes / sizes.sum())
    curve = np.exp(growth * np.arange(DAYS))
    onset = rng.choice(DAYS, people, p=curve / curve.sum())
    death = onset + rng.gamma(4, 2.5, people).round()
    has_died = (rng.random(people) < rates[district]) & (is_finished | (death < DAYS))
    frame = pd.DataFrame(
        {
            "date_onset": FIRST_DAY + pd.to_timedelta(onset, "D"),
            "province": [f"Province {number // 10}" for number in district],
            "district": [f"District {number}" for number in district],
            "outcome": np.where(has_died, "died", "recovered" if is_finished else ""),
            "date_died": (FIRST_DAY + pd.to_timedelta(death, "D")).where(has_died),
        }
    )
    return frame, pd.Series(rates, [f"District {number}" for number in range(districts)])


def counted(frame, column):
    died = (frame.outcome == "died").groupby(frame[column])
    return pd.DataFrame({"cases": died.size(), "deaths": died.sum()})


def assert_counts(table, frame, column):
    expected = counted(frame, column)
    found = table.set_index("location").loc[expected.index, ["cases", "deaths"]]
    assert found.to_numpy().tolist() == expected.to_numpy().tolist()


def test_in_a_growing_outbreak_the_intervals_hold_the_truth_and_crude_rates_are_too_low():
    covered = []
    for seed in range(3):
        frame, truth = simulated(seed)
        table = cfr_dash.places(frame, span="all").set_index("location").loc[truth.index]
        assert (table.crude / truth).mean() < 0.75
        assert (table.estimate / truth).mean() == pytest.approx(1, abs=0.12)
        assert (table.upper - table.lower).median() < 0.25
        covered += list((table.lower <= truth) & (truth <= table.upper))
    assert np.mean(covered) >= 0.9


def test_a_list_without_dates_of_death_has_rates_by_place():
    frame, truth = simulated(3, growth=-0.08, is_finished=True)
    table = cfr_dash.places(frame.drop(columns="date_died"), span="all", as_of="2025-06-01")
    assert_counts(table, frame, "district")
    table = table.set_index("location").loc[truth.index]
    assert ((table.lower <= truth) & (truth <= table.upper)).mean() >= 0.9


def test_the_counts_are_those_of_the_periods_people_at_every_level():
    frame, _ = simulated(4, people=3000, growth=0, is_finished=True)
    table = cfr_dash.places(frame, start="2025-01-20", end="2025-02-10")
    of_period = frame[frame.date_onset.between("2025-01-20", "2025-02-10")]
    assert_counts(table, of_period, "district")
    assert_counts(table, of_period, "province")
    assert table.cases[0] == len(of_period)
    parent_of = table.set_index("location").parent
    assert parent_of["District 37"] == "Province 3"
    assert parent_of["Province 3"] == table.location[0]


def test_data_that_was_read_before_gives_the_same_places():
    frame, _ = simulated(5, people=600, districts=20)
    data = cfr_dash.read(frame)
    pd.testing.assert_frame_equal(cfr_dash.places(data), cfr_dash.places(frame))
    assert len(data.places) == cfr_dash.counts(data).location.nunique() == 1


@pytest.mark.parametrize("column", ["province", "district"])
def test_a_summary_finds_a_place_of_any_level_without_a_flag(column):
    frame, _ = simulated(6, people=600, districts=20)
    name = frame[column][0]
    found = cfr_dash.summary(frame, location=name)
    assert [found["cases"], found["deaths"]] == counted(frame, column).loc[name].tolist()
    chosen = cfr_dash.summary(frame, location=name, column={"location": column})
    assert found["cumulative"] == chosen["cumulative"]


def test_the_only_province_is_another_name_for_everybody():
    frame, _ = simulated(7, people=300, districts=10)
    assert len(cfr_dash.places(frame)) == 1 + frame.district.nunique()
    assert cfr_dash.summary(frame, location="Province 0")["cases"] == 300


def test_age_groups_are_places_only_if_the_user_says_so():
    frame, _ = simulated(8, people=300)
    frame = frame.drop(columns=["province", "district"]).assign(age_group=["0-39", "40+"] * 150)
    with pytest.raises(InputError, match="--column location=HEADER"):
        cfr_dash.places(frame)
    table = cfr_dash.places(frame, column={"location": "age_group"})
    assert list(table.location[1:]) == ["0-39", "40+"]


def test_an_earlier_wave_that_was_milder_everywhere_does_not_pull_the_places_down():
    frame, truth = simulated(9, people=1000, districts=100, growth=0, is_finished=True)
    earlier, _ = simulated(9, people=12_000, districts=100, growth=0, is_finished=True)
    survives = np.arange(len(earlier)) % 3 == 0
    earlier.loc[survives, ["outcome", "date_died"]] = ["recovered", pd.NaT]
    earlier[["date_onset", "date_died"]] -= pd.Timedelta(days=DAYS)
    table = cfr_dash.places(pd.concat([earlier, frame]), start=FIRST_DAY)
    estimates = table.set_index("location").estimate.reindex(truth.index)
    assert estimates.mean() == pytest.approx(table.estimate[0], rel=0.07)
