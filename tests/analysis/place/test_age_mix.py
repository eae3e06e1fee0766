"""The ages of the cases: their part in a change, and rates at one mix."""

import re
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cfr_dash
from benchmarks.validation import ages as validation
from cfr_dash.analysis.lab.simulated_place import SimulatedPlace, scenario_cases
from cfr_dash.data.storage.shelf import Shelf
from cfr_dash.estimators import Delay
from cfr_dash.estimators.age_mix import RelativeRisks, daily_mean_risk, mix_factor, relative_risks
from cfr_dash.narration.stories import STORIES

DAYS = 280
DELAY = "gamma:7,4"
RISK = {"0-59": 0.005, "60+": 0.05}
IS_LATE = np.arange(DAYS) >= DAYS - 40
"""From the first day of the recent period."""
DATES = pd.date_range("2025-01-06", periods=DAYS)


def table(share_old, factor=1.0, district="Arba", daily_cases=4000):
    """Expected counts, whose risk at each age is `RISK` times the factor."""
    parts = []
    for age, share in {"0-59": 1 - share_old, "60+": share_old}.items():
        cases = np.broadcast_to(daily_cases * share, DAYS)
        deaths = Delay.parse(DELAY).convolve(cases * RISK[age] * factor)
        counts = {"new_cases": cases.round(), "new_deaths": deaths.round()}
        parts.append(pd.DataFrame({"date": DATES, "district": district, "age": age, **counts}))
    return pd.concat(parts)


def mean_risk(share_old):
    return share_old * RISK["60+"] + (1 - share_old) * RISK["0-59"]


def summary(*change):
    return cfr_dash.summary(table(*change), delay=DELAY)


def test_older_cases_are_not_taken_for_a_deadlier_disease():
    said = summary(np.where(IS_LATE, 0.3, 0.1))
    assert said["recent"]["age_mix"] == pytest.approx(mean_risk(0.3) / mean_risk(0.1), rel=0.05)
    assert "risen, but only because the cases have become older" in said["sentence"]
    assert "clearly risen" not in said["sentence"]


def test_a_real_rise_at_steady_ages_is_still_called_one():
    said = summary(0.2, np.where(IS_LATE, 2, 1))
    assert said["recent"]["age_mix"] == pytest.approx(1)
    assert "clearly risen" in said["sentence"]
    assert "age" not in said["sentence"]


def test_a_rise_with_two_causes_is_shared_between_them():
    said = summary(np.where(IS_LATE, 0.3, 0.1), np.where(IS_LATE, 1.95, 1))
    assert "clearly risen" in said["sentence"]
    # Half, but the curve rounds off the step, so the rise that it shows is a little smaller.
    assert re.search(r"The age mix explains about [56]0% of the rise\.", said["sentence"])


def test_younger_cases_that_hide_a_rise_are_named():
    hidden = mean_risk(0.3) / mean_risk(0.1)
    said = summary(np.where(IS_LATE, 0.1, 0.3), np.where(IS_LATE, hidden, 1))
    assert "no clear change" in said["sentence"]
    assert "become younger. The age mix alone would have lowered the rate by 4" in said["sentence"]


def by_month(counts):
    months = counts.assign(date=counts.date + pd.offsets.MonthEnd(0))
    return (
        months[months.date <= DATES[-1]].groupby(["date", "district", "age"], as_index=False).sum()
    )


def test_a_monthly_reports_ages_are_spread_over_its_days():
    share_old = np.where(DATES >= "2025-09-01", 0.3, 0.1)
    recent = cfr_dash.summary(by_month(table(share_old)), delay=DELAY)["recent"]
    first = DATES.get_loc(recent["start"])
    before, now = mean_risk(share_old[first - 28 : first + 28]).reshape(2, 28).mean(axis=1)
    assert now / before > 1.3
    assert recent["age_mix"] == pytest.approx(now / before, rel=0.1)


def test_a_correction_of_ages_is_no_change_of_ages():
    counts = table(0.2)
    is_corrected = counts.date == DATES[-30]
    counts.loc[is_corrected, "new_cases"] += np.array([-30_000, 30_000])
    assert cfr_dash.summary(counts, delay=DELAY)["recent"]["age_mix"] == pytest.approx(1)


def with_ages_unstated(counts, rows):
    unstated = counts.assign(age=counts.age.where(~rows, "Unknown"))
    return unstated.groupby(["date", "district", "age"], as_index=False).sum()


def test_a_district_that_stops_stating_ages_is_no_change_of_ages():
    counts = pd.concat([table(0.1), table(0.6, district="Kesh", daily_cases=800)])
    is_unstated = (counts.district == "Kesh") & (counts.date >= DATES[-40])
    data = cfr_dash.read(with_ages_unstated(counts, is_unstated))
    assert cfr_dash.summary(data, delay=DELAY)["recent"]["age_mix"] is None
    curve = cfr_dash.estimate(data, "age-standardised", location="Kesh", delay=DELAY)
    assert curve.estimate[20:-40].notna().all()
    assert set(curve.note[-30:]) == {"too many of these cases have no stated age"}
    places = cfr_dash.places(data, age_standardised=True, delay=DELAY).set_index("location")
    assert places.estimate.notna().to_dict() == {"All places": True, "Arba": True, "Kesh": False}


def deaths_without_age(share):
    counts = table(np.where(IS_LATE, 0.3, 0.1))
    moved = (share * counts.new_deaths).round()
    unstated = counts.assign(age="Unknown", new_cases=0, new_deaths=moved)
    counts = pd.concat([counts.assign(new_deaths=counts.new_deaths - moved), unstated])
    return cfr_dash.read(counts.groupby(["date", "district", "age"], as_index=False).sum())


def test_deaths_without_an_age_give_no_factor_and_no_rates_that_look_right():
    half = deaths_without_age(0.5)
    assert cfr_dash.summary(half, delay=DELAY)["recent"]["age_mix"] is None
    assert "probably too low" in " ".join(cfr_dash.groups(half, "age").attrs["notes"])
    assert cfr_dash.groups(deaths_without_age(1), "age").adjusted.isna().all()


def test_the_mix_of_a_place_with_very_few_people_is_not_shown():
    tiny = table(0.25, district="Kesh", daily_cases=4).query("date == date.max()")
    curve = cfr_dash.estimate(pd.concat([table(0.2), tiny]), "age-standardised", location="Kesh")
    notes = " ".join(curve.attrs["notes"])
    assert "shares are not shown" in notes
    assert "aged" not in notes


def test_an_age_is_not_deadlier_for_living_in_a_deadlier_place():
    cases = np.repeat([[[100.0], [900]], [[900], [100]]], 56, axis=2)
    risk = relative_risks(cases, cases * [[0.08], [0.01]] * [[[1]], [[3]]]).risk
    assert risk[1] / risk[0] == pytest.approx(3, rel=0.02)


def test_a_late_places_first_total_is_not_taken_from_each_of_the_sums_ages():
    counts = pd.concat([table(0.2), table(0.2, district="Kesh")], ignore_index=True)
    totals = counts.groupby(["district", "age"])[["new_cases", "new_deaths"]].cumsum()
    counts = counts.assign(total_cases=totals.new_cases, total_deaths=totals.new_deaths)
    counts = counts[(counts.district == "Arba") | (counts.date >= DATES[100])]
    counts = counts.drop(columns=["new_cases", "new_deaths"])
    groups = cfr_dash.groups(counts, "age", start=DATES[150], delay=DELAY)
    assert groups.cases.tolist() == [130 * 6400, 130 * 1600]
    until_then = cfr_dash.groups(counts, "age", end=DATES[90], delay=DELAY)
    assert until_then.cases[0] / until_then.cases[1] == pytest.approx(4)


def test_the_older_are_found_across_blanks_in_a_running_total_of_the_young():
    weeks = np.arange(1.0, 13)
    totals = pd.DataFrame({"date": DATES[::7][:12], "cases": 100 * weeks, "deaths": 5 * weeks})
    young = {"cases <5": 40 * weeks, "deaths <5": 4 * weeks}
    totals = totals.assign(**young)
    totals.loc[[0, 5, 6], list(young)] = np.nan
    groups = cfr_dash.groups(totals, "age", cumulative=True)
    assert (groups.cases.tolist(), groups.deaths.tolist()) == ([480, 720], [48, 12])


@pytest.mark.filterwarnings("ignore::cfr_dash.DataWarning")
def test_deaths_in_the_community_among_all_deaths_are_set_against_the_others():
    counts = pd.DataFrame({"date": DATES[::7], "cases": 500, "deaths": 5, "community deaths": 3})
    groups = cfr_dash.groups(counts, "place-of-death", disease="cholera")
    assert dict(zip(groups.group, groups.deaths, strict=True)) == {"community": 120, "other": 80}


def test_without_ages_there_is_no_factor_and_the_curve_says_why():
    plain = table(0.2).groupby("date", as_index=False)[["new_cases", "new_deaths"]].sum()
    assert cfr_dash.summary(plain, delay=DELAY)["recent"]["age_mix"] is None
    curve = cfr_dash.estimate(plain, "age-standardised", delay=DELAY)
    assert curve.estimate.isna().all()
    assert set(curve.note) == {"it needs this place's cases and deaths by age"}
    with pytest.raises(cfr_dash.InputError, match="needs their cases and deaths by age"):
        cfr_dash.places(
            pd.concat([plain.assign(district="Arba"), plain[9:].assign(district="Kesh")]),
            age_standardised=True,
        )


def test_the_rate_at_a_fixed_mix_is_that_of_all_cases_throughout():
    share_old = np.linspace(0.1, 0.4, DAYS)
    curve = cfr_dash.estimate(table(share_old), "age-standardised", delay=DELAY)
    np.testing.assert_allclose(curve.estimate[20:-20], mean_risk(0.25), rtol=0.03)
    assert any("75% aged 0-59 and 25% aged 60+" in note for note in curve.attrs["notes"])


def test_on_one_mix_only_the_place_with_a_higher_risk_at_each_age_stands_out():
    shares = {"Arba": 0.05, "Kesh": 0.5, "Ulm": 0.1, "Vesh": 0.15}
    factors = {"Ulm": 1.8}
    counts = pd.concat(table(old, factors.get(name, 1), name) for name, old in shares.items())
    options = {"delay": DELAY, "threshold": 0.02}
    plain = cfr_dash.places(counts, **options).set_index("location")
    same = cfr_dash.places(counts, age_standardised=True, **options).set_index("location")
    assert plain.index[plain.above > 0.975].tolist() == ["Kesh"]
    assert same.index[same.above > 0.975].tolist() == ["Ulm"]
    true = mean_risk(0.2) * np.array([1, 1, 1.8, 1])
    np.testing.assert_allclose(same.estimate[1:], true, rtol=0.08)
    pd.testing.assert_frame_equal(same[["cases", "crude"]], plain[["cases", "crude"]])
    assert any("80% aged 0-59 and 20% aged 60+" in note for note in same.attrs["notes"])


def test_a_line_list_has_a_factor_but_its_ages_stay_apart_from_its_places():
    rng = np.random.default_rng(0)
    day = rng.integers(DAYS, size=30_000)
    is_old = rng.random(day.size) < np.where(IS_LATE[day], 0.3, 0.1)
    death = day + rng.gamma(3, 2.3, day.size).round().astype(int)
    has_died = (rng.random(day.size) < 4 * np.where(is_old, 0.05, 0.005)) & (death < DAYS)
    people = pd.DataFrame(
        {
            "date_onset": DATES[day],
            "age": np.where(is_old, 70, 30),
            "district": rng.choice(["Arba", "Kesh"], day.size),
            "date_death": DATES[death.clip(max=DAYS - 1)].where(has_died),
        }
    )
    data = cfr_dash.read(people)
    said = cfr_dash.summary(data)
    assert said["recent"]["age_mix"] == pytest.approx(mean_risk(0.3) / mean_risk(0.1), rel=0.15)
    assert "become older" in said["sentence"]
    assert cfr_dash.summary(data, location="Arba")["recent"]["age_mix"] is None
    with pytest.raises(cfr_dash.InputError, match="ages are not kept by place"):
        cfr_dash.places(data, age_standardised=True)


def test_an_age_is_not_deadlier_for_having_fallen_ill_in_a_deadlier_wave():
    cases = np.repeat([[100.0, 900], [900, 100]], 56, axis=1)
    monthly_rate = np.repeat([0.1, 0.01], 56)
    risk = relative_risks(cases[:, None], (cases * monthly_rate * [[1], [3]])[:, None]).risk
    assert risk[1] / risk[0] == pytest.approx(3, rel=0.02)


def test_the_factors_standard_error_is_that_of_repeated_draws():
    rng = np.random.default_rng(1)
    risk, deaths = np.array([0.2, 1, 5]), np.array([30.0, 60, 200])
    shares = np.array([[0.6, 0.3, 0.1], [0.4, 0.35, 0.25]])
    draws = []
    for _ in range(2000):
        drawn_risk = risk * rng.poisson(deaths) / deaths
        draws.append(mix_factor(*rng.multinomial(500, shares), RelativeRisks(drawn_risk, deaths)))
    factors, errors = np.transpose(draws)
    assert errors.mean() == pytest.approx(np.log(factors).std(), rel=0.05)


@given(st.integers(0, 10**6))
def test_a_days_mean_risk_is_that_of_the_report_that_covers_it(seed):
    rng = np.random.default_rng(seed)
    cases = rng.poisson(2, (3, 2, 30)) * (rng.random((2, 30)) < 0.3)
    risk = rng.random(3)
    found = daily_mean_risk(cases.astype(float), risk)
    for place, day in np.ndindex(found.shape):
        reports = np.flatnonzero(cases[:, place].sum(axis=0))
        if reports.size:
            report = next(iter(reports[reports >= day]), reports[-1])
            expected = np.average(risk, weights=cases[:, place, report])
            assert found[place, day] == pytest.approx(expected)


def test_in_the_labs_story_the_rate_doubles_and_the_risk_at_each_age_does_not():
    scenario = STORIES["ages"].scenario
    place = SimulatedPlace(scenario, scenario_cases(scenario, None), Shelf())
    assert place.risk[-1] / place.risk[0] == pytest.approx(2)
    cases, deaths = (part.counts[:, 0] for part in place.dataset.breakdowns)
    due = scenario.true_delay.convolve(cases)
    early, late = (
        deaths[:, days].sum(axis=1) / due[:, days].sum(axis=1)
        for days in (slice(150), slice(150, None))
    )
    np.testing.assert_allclose(early, late, rtol=0.06)
    level = place.estimates["age-standardised"].rate
    assert level.max() / level.min() < 1.1


@pytest.mark.parametrize("as_of", [date(2020, 7, 19), date(2020, 10, 4), date(2020, 11, 15)])
def test_the_dutch_factor_is_within_a_tenth_of_the_true_one(reference_dir, as_of):
    found = validation.factors(as_of)
    assert found.said == pytest.approx(found.true, rel=0.1)


def test_the_dutch_are_told_of_their_ages_and_not_of_a_rise(reference_dir):
    _, data = validation.dutch()
    sentence = cfr_dash.summary(data, as_of="2020-11-15")["sentence"]
    assert "have become older" in sentence
    assert "clearly risen" not in sentence
