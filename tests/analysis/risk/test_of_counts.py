"""The groups of tables of counts, against simulated people and the Dutch cohorts' true deaths."""

import numpy as np
import pandas as pd
import pytest

import cfr_dash
from cfr_dash.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::cfr_dash.DataWarning")

DELAY = "gamma:12,6"
RISKS = {"60+": 0.2, "5-14": 0.005, "<5": 0.03, "15-59": 0.02}
IN_ORDER = ["<5", "5-14", "15-59", "60+"]
DATES = pd.date_range("2024-01-01", periods=60)
CASES = np.array([12, 30, 55, 41, 70, 38, 25, 29])
DEATHS = np.array([0, 1, 2, 1, 3, 1, 2, 0])


def simulated(seed, days=60, risk_factor=lambda day: 1, growth=0.04):
    """Each fatal case has a delay of its own. The old come late, so their crude rate lags most."""
    random = np.random.default_rng(seed)
    tables = []
    for age, risk in RISKS.items():
        day = np.arange(days)
        cases = random.poisson(200 * np.exp(growth * day) * (day / days if age == "60+" else 1))
        fatal = random.binomial(cases, risk * risk_factor(day))
        died_on = np.repeat(day + 0.5, fatal) + random.gamma(4, 3, fatal.sum())
        deaths = np.bincount(died_on.astype(int), minlength=days)[:days]
        dates = pd.date_range("2024-01-01", periods=days)
        columns = {"date": dates, "age": age, "new_cases": cases, "new_deaths": deaths}
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def frame(**columns):
    return pd.DataFrame({"date": DATES[: CASES.size], **columns})


def stacked(header, **groups):
    parts = [frame(**{header: name}, **columns) for name, columns in groups.items()]
    return pd.concat(parts, ignore_index=True)


def grouped(source, by, **options):
    table = cfr_dash.groups(source, by, **options)
    return table.set_index("group"), " ".join(table.attrs["notes"])


def test_adjusted_rates_and_ratios_find_the_simulated_risks():
    truth = np.array([RISKS[age] for age in IN_ORDER])
    tables = [grouped(simulated(seed), "age", delay=DELAY)[0] for seed in range(10)]
    assert list(tables[0].index) == IN_ORDER
    assert np.mean([table.adjusted for table in tables], axis=0) == pytest.approx(truth, rel=0.1)
    assert (np.mean([table.cfr for table in tables], axis=0) < 0.75 * truth).all()
    covered = [(one.adjusted_lower <= truth) & (truth <= one.adjusted_upper) for one in tables]
    assert np.mean(covered) >= 0.9
    ratios = truth / truth[0]
    covered = [((one.ar_lower <= ratios) & (ratios <= one.ar_upper))[1:] for one in tables]
    assert np.mean(covered) >= 0.9


def test_each_group_has_the_rate_that_it_would_have_as_a_place():
    """Also with a first running total, a correction, late entry and an earlier last date."""
    counts = simulated(1)
    totals = counts.assign(**counts.groupby("age")[["new_cases", "new_deaths"]].cumsum())
    totals = totals[totals.date >= DATES[20]].rename(
        columns={"new_cases": "total_cases", "new_deaths": "total_deaths"}
    )
    totals.loc[totals.date == DATES[30], "total_cases"] += 150
    for end in (None, DATES[45]):
        options = {"delay": DELAY, "deaths_by": "death", "end": end}
        table, _ = grouped(totals, "age", **options)
        for age, own in totals.groupby("age"):
            alone = cfr_dash.summary(own.drop(columns="age"), **options)
            assert table.cases[age] == round(alone["cases"])
            assert table.adjusted[age] == pytest.approx(alone["cumulative"]["estimate"], rel=1e-3)


def test_a_long_period_has_the_rate_of_its_own_cases():
    counts = simulated(2, 300, lambda day: np.where(day < 150, 1, 0.5), growth=0)
    table, notes = grouped(counts, "age", delay=DELAY, start="2024-06-15")
    assert "of 15 Jun to 26 Oct 2024." in notes
    assert table.cases.sum() == counts.new_cases[counts.date >= "2024-06-15"].sum()
    assert table.adjusted["60+"] == pytest.approx(0.1, rel=0.12)


def test_a_short_period_is_widened_and_says_so():
    counts = simulated(2)
    table, notes = grouped(counts, "age", delay=DELAY, start=DATES[-10])
    assert "of 1 Jan to 29 Feb 2024. Earlier dates than those chosen are included" in notes
    assert table.cases.sum() == counts.new_cases.sum()


def test_rows_of_zeros_may_be_left_out():
    counts = simulated(3)
    counts.loc[(counts.age == "<5") & (counts.date > DATES[40]), ["new_cases", "new_deaths"]] = 0
    sparse = counts[counts.new_cases + counts.new_deaths > 0]
    pd.testing.assert_frame_equal(grouped(sparse, "age")[0], grouped(counts, "age")[0])


def test_groups_that_stop_being_given_cover_only_their_own_dates():
    given = np.where(np.arange(CASES.size) < 5, 1, np.nan)
    counts = frame(cases=3 * CASES, deaths=3 * DEATHS)
    for sex, size in (("female", 1), ("male", 2)):
        counts[f"{sex}_cases"], counts[f"{sex}_deaths"] = size * CASES * given, DEATHS * given
    table, notes = grouped(counts, "sex")
    assert "of 1 to 5 Jan 2024." in notes
    assert table.cases.tolist() == [208, 416]
    assert "The deaths of the groups add up to 14, but the total is 21. So their rates" in notes


def test_places_of_death_add_up_to_the_whole_rate():
    counts = frame(cases=CASES, facility_deaths=DEATHS, community_deaths=3 * DEATHS)
    table, notes = grouped(counts, "place-of-death", disease="cholera")
    assert table.cfr.to_dict() == {"community": 30 / 300, "facility": 10 / 300}
    whole = cfr_dash.summary(counts, disease="cholera")["cumulative"]["estimate"]
    assert table.adjusted.sum() == pytest.approx(whole, rel=1e-4)
    assert table[["risk_ratio", "adjusted_ratio"]].isna().all(axis=None)
    assert "in the community is 75% (30 of 40)" in notes
    assert "among all reported cases (300)" in notes


def test_cases_in_the_community_are_no_denominator():
    counts = stacked(
        "setting",
        Facility={"cases": CASES, "deaths": DEATHS},
        Community={"cases": DEATHS, "deaths": DEATHS},
    )
    table, notes = grouped(counts, "place of death")
    assert table.cases.tolist() == [310, 310]
    assert "often counted only if they die" in notes


def test_deaths_of_no_stated_class_give_no_class_a_rate():
    counts = frame(suspected_cases=5 * CASES, confirmed_cases=CASES, deaths=DEATHS)
    table, notes = grouped(counts, "classification")
    assert table.cases.to_dict() == {"confirmed": 300, "suspected": 1500}
    assert table[["deaths", "cfr", "adjusted"]].isna().all(axis=None)
    assert "does not say which groups the dead were in" in notes


@pytest.mark.parametrize(
    "counts",
    [
        frame(suspected_cases=5 * CASES, confirmed_cases=CASES, confirmed_deaths=DEATHS),
        stacked(
            "classification",
            suspected={"cases": 5 * CASES, "deaths": np.nan},
            confirmed={"cases": CASES, "deaths": DEATHS},
        ),
    ],
    ids=["columns", "rows"],
)
def test_confirmed_deaths_give_only_the_confirmed_a_rate(counts):
    table, notes = grouped(counts, "classification")
    assert table.cfr.dropna().to_dict() == {"confirmed": 10 / 300}
    assert table.risk_ratio.isna().all()
    assert 'no rate for "suspected", because the file does not give their deaths' in notes


def test_a_group_with_more_deaths_than_cases_has_no_rate():
    counts = stacked(
        "sex",
        F={"cases": DEATHS, "deaths": 2 * DEATHS},
        M={"cases": CASES, "deaths": 0 * DEATHS},
    )
    table, notes = grouped(counts, "sex")
    assert table.adjusted.isna().tolist() == [True, False]
    assert 'no rate for "F", because they have more deaths than cases' in notes


def districts(old_cases):
    few = np.array([old_cases, *[0] * 7])
    parts = []
    for district, old in (("Arba", CASES), ("Kesh", few)):
        for age, cases, deaths in (("0-59", 2 * CASES, DEATHS), ("60+", old, 0)):
            parts.append(frame(district=district, age=age, cases=cases, deaths=deaths))
    return pd.concat(parts, ignore_index=True)


@pytest.mark.parametrize("old_cases", [1, 4])
def test_a_districts_few_old_people_are_not_shown(old_cases):
    with pytest.raises(InputError, match="under 5 people, who could be identified"):
        grouped(districts(old_cases), "age", location="Kesh")
    assert grouped(districts(old_cases), "age")[0].cases["60+"] == 300 + old_cases
    alone = districts(old_cases).query("district == 'Kesh'")
    assert grouped(alone, "age")[0].cases["60+"] == old_cases


@pytest.mark.parametrize(("old_cases", "shown"), [(0, [600]), (5, [600, 5])])
def test_a_district_without_so_small_a_group_is_shown(old_cases, shown):
    assert grouped(districts(old_cases), "age", location="Kesh")[0].cases.tolist() == shown


@pytest.mark.parametrize(
    ("by", "message"),
    [
        ("sex", "this file has age"),
        ("height", "this file has age"),
        ("district", "this file has age"),
        ("place", "cfr-dash places"),
    ],
)
def test_another_grouping_is_refused_with_a_way_out(by, message):
    with pytest.raises(InputError, match=message):
        grouped(districts(5), by)


def test_a_line_lists_groups_are_not_crossed_with_its_places():
    people = pd.DataFrame(
        {
            "date_onset": DATES[:40],
            "district": ["Arba"] * 20 + ["Kesh"] * 20,
            "sex": ["F", "M"] * 20,
            "outcome": ["died", "recovered", "recovered", "recovered"] * 10,
        }
    )
    with pytest.raises(InputError, match="not crossed"):
        grouped(people, "sex", location="Kesh")
    assert grouped(people, "sex", start=DATES[20])[0].deaths.tolist() == [5, 0]


def test_against_the_true_dutch_rates(reference_dir):
    path = reference_dir / "truth" / "netherlands_by_age.csv.gz"
    data, rows = cfr_dash.read(path), pd.read_csv(path)
    results = []
    for as_of in ("2020-03-29", "2020-04-12", "2020-05-10", "2020-10-18", "2020-11-15"):
        table, _ = grouped(data, "age", as_of=as_of)
        cohorts = rows[rows.date <= as_of].groupby("age")[["cases", "cohort_deaths"]].sum()
        results.append(table.assign(truth=cohorts.cohort_deaths / cohorts.cases))
    found = pd.concat(results)
    error = (found.adjusted / found.truth - 1).abs().median()
    assert error < min(0.1, (found.cfr / found.truth - 1).abs().median() / 2)
    assert found.truth.between(found.adjusted_lower, found.adjusted_upper).mean() >= 0.9
