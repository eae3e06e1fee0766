"""Which places are too high: the table's period, rows, threshold and notes."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import cfr_dash
from benchmarks.validation import places as validation
from cfr_dash.analysis.counts.groups import with_total
from cfr_dash.analysis.place.answer import answer_for
from cfr_dash.analysis.places.period import Span
from cfr_dash.analysis.places.rates import ThresholdBasis, rates_by_place
from cfr_dash.analysis.query import Query
from cfr_dash.analysis.tables import counts_table
from cfr_dash.data.dataset import Place
from cfr_dash.data.storage.shelf import Shelf
from cfr_dash.errors import InputError
from cfr_dash.estimators import Delay
from cfr_dash.estimators.remarks import Remark
from cfr_dash.simulation.districts import LAST_DAY, WEEKS_SILENT, demonstration_districts
from tests.samples import JHU, analysis_of, dataset_of

DESIGNED_COLUMNS = (
    "location,parent,start,end,cases,deaths,crude,estimate,lower,upper,above,borrowed,note"
)


def rates_of(dataset, search=""):
    query, refused = Query.from_search(search)
    assert not refused
    return rates_by_place(with_total(dataset), query, Shelf())


def districts(cases, deaths, **fields):
    return dataset_of(cases, deaths, whole="All places", **fields)


@pytest.fixture(scope="module")
def weekly_table():
    dataset = demonstration_districts()
    tables = [
        counts_table(dataset, row).assign(province=place.parents[0], population=place.population)
        for row, place in enumerate(dataset.places)
    ]
    frame = pd.concat(tables).rename(columns={"location": "district"})
    return cfr_dash.read(frame, disease="cholera")


def test_the_truly_high_districts_are_named_and_the_silent_one_is_found():
    dataset = demonstration_districts()
    rates = rates_of(dataset)
    table = rates.table[~rates.table.is_sum]
    assert (rates.threshold.rate, rates.threshold.basis) == (0.01, ThresholdBasis.BENCHMARK)
    assert set(table.row[table.is_above]) == set(np.flatnonzero(dataset.true_rate[:, -1] > 0.01))
    [silent] = table[table.last_report.notna()].itertuples()
    assert silent.last_report == LAST_DAY - timedelta(weeks=WEEKS_SILENT)
    assert silent.note == Remark.STOPPED


@pytest.mark.parametrize("options", [{}, {"as_of": "2025-08-03", "level": 0.8}])
def test_the_first_row_is_the_headline_of_the_whole(weekly_table, options):
    table = cfr_dash.places(weekly_table, **options)
    recent = cfr_dash.summary(weekly_table, **options)["recent"]
    assert ",".join(table.columns) == f"{DESIGNED_COLUMNS},cases_per_100000"
    assert set(table.start) == {pd.Timestamp(recent.pop("start"))}
    assert set(table.end) == {pd.Timestamp(recent.pop("end"))}
    for name in ("estimate", "lower", "upper"):
        assert table[name][0] == recent[name]


def test_all_cases_add_up_level_by_level(weekly_table):
    table = cfr_dash.places(weekly_table, span="all").set_index("location")
    summary = cfr_dash.summary(weekly_table)
    whole = table.iloc[0]
    assert (whole.cases, whole.deaths) == (summary["cases"], summary["deaths"])
    assert whole.estimate == summary["cumulative"]["estimate"]
    sums = table.iloc[1:].groupby("parent")[["cases", "deaths"]].sum()
    assert len(sums) == 6
    pd.testing.assert_frame_equal(
        sums, table.loc[sums.index, ["cases", "deaths"]], check_names=False
    )
    for place in demonstration_districts().places:
        row = table.loc[place.name]
        assert row.cases_per_100000 == pytest.approx(1e5 * row.cases / place.population)
        assert row.crude == row.deaths / row.cases


def test_chosen_dates_count_the_reports_of_those_weeks(weekly_table):
    dates = {"start": "2025-03-03", "end": "2025-04-27"}
    table = cfr_dash.places(weekly_table, **dates).set_index("location")
    counts = cfr_dash.counts(weekly_table)
    counts = counts[counts.date.between(*dates.values())].groupby("location").cases.sum()
    assert table.cases[counts.index].tolist() == counts.tolist()
    assert (table.start.iloc[0], table.end.iloc[0]) == tuple(map(pd.Timestamp, dates.values()))


def test_a_district_has_the_same_rate_in_its_provinces_table(weekly_table):
    everything = cfr_dash.places(weekly_table, span="all").set_index("location")
    province = cfr_dash.places(weekly_table, span="all", location="West Examplia")
    own = province.iloc[1:].set_index("location")
    assert province.location[0] == "West Examplia"
    assert set(own.index) == set(everything.index[everything.parent == "West Examplia"])
    np.testing.assert_allclose(own.estimate, everything.estimate[own.index], rtol=0.01)


def test_the_threshold_is_the_given_one_or_else_the_benchmark_or_else_the_wholes_rate():
    dataset = demonstration_districts()
    given = rates_of(dataset, "?threshold=5%25")
    assert (given.threshold.rate, given.threshold.basis) == (0.05, ThresholdBasis.GIVEN)
    assert not given.table.is_above.any()
    other = rates_of(dataset, "?disease=dengue")
    assert other.threshold.basis == ThresholdBasis.WHOLE
    assert other.threshold.rate == other.table.estimate[0]


def test_growth_in_one_district_does_not_make_it_look_safer():
    day = np.arange(140)
    cases = np.array([40 * np.exp(0.035 * day), 5000 * np.exp(-0.02 * day), 300 + 0 * day])
    deaths = Delay.parse("gamma:16,8").convolve(0.02 * cases)
    table = rates_of(districts(cases, deaths), "?delay=gamma:16,8").table
    assert table.crude[1] < 0.013 < 0.027 < table.crude[2]
    np.testing.assert_allclose(table.estimate, 0.02, rtol=0.05)


def test_a_first_running_total_counts_among_all_cases():
    cases, deaths = np.full((2, 2, 60), [[[20.0]], [[1.0]]])
    cases[0, 0], deaths[0, 0] = 3000, 600
    dataset = districts(cases, deaths, from_totals=(True, True))
    place = rates_of(dataset, "?span=all&disease=cholera").table.iloc[1]
    assert (place.cases, place.deaths) == (4180, 659)
    assert place.estimate == pytest.approx(659 / 4180, rel=0.05)


def test_without_any_death_no_place_is_too_high():
    cases = np.zeros((3, 200))
    cases[:, :30] = [[1], [5], [50]]
    rates = rates_of(districts(cases, 0 * cases), "?span=all")
    assert rates.threshold.basis == ThresholdBasis.NO_DEATHS
    assert not rates.table.is_above.any()
    assert rates.table.upper[1:].between(0, 0.05).all()


def test_a_place_without_a_death_is_not_named_for_its_neighbours():
    cases = np.full((12, 100), 100.0)
    cases[0] = 0.1
    deaths = 0.05 * cases
    deaths[0] = 0
    table = rates_of(districts(cases, deaths), "?span=all&disease=cholera").table
    assert table.is_above.tolist() == [False, False] + [True] * 11
    assert table.borrowed[1] > 0.8


def test_more_deaths_than_cases_give_a_high_but_vague_rate_with_a_caution():
    cases = np.full((6, 100), 3.0)
    deaths = cases * np.array([[1.3], [0.3], [0.4], [0.5], [0.6], [0.7]])
    place = rates_of(districts(cases, deaths), "?span=all&disease=ebola").table.iloc[1]
    assert place.note == Remark.MORE_DEATHS_THAN_CASES
    assert place.lower < 0.5 < place.estimate


def test_each_place_without_a_rate_says_why():
    cases = np.full((4, 200), 100.0)
    deaths = 0.02 * cases
    cases[1] = deaths[1] = 0
    deaths[2, 120:] = np.nan
    cases[3, 120:] = deaths[3, 120:] = np.nan
    table = rates_of(districts(cases, deaths), "?disease=cholera").table
    notes = [Remark.NO_CASES, Remark.DEATHS_STOPPED, Remark.STOPPED]
    assert table.note.tolist() == [Remark.SOME_DEATHS_UNREPORTED, "", *notes]
    assert table.estimate.isna().tolist() == [False, False, True, True, True]


def test_places_without_a_number_of_deaths_do_not_lower_the_threshold_of_the_others():
    cases = np.full((8, 200), 300.0)
    deaths = 0.02 * cases
    deaths[:4] = np.nan
    rates = rates_of(districts(cases, deaths), "?span=all&disease=dengue")
    assert rates.threshold.basis == ThresholdBasis.REPORTING
    assert rates.threshold.rate == pytest.approx(0.02, rel=0.05)
    assert rates.table.note[0] == Remark.SOME_DEATHS_UNREPORTED
    assert not rates.table.is_above.any()


def test_a_late_joiners_first_running_total_is_not_among_recent_cases():
    cases, deaths = np.full((2, 6, 200), [[[50.0]], [[1.0]]])
    cases[0, :180] = deaths[0, :180] = np.nan
    cases[0, 180], deaths[0, 180] = 8000, 500
    dataset = districts(cases, deaths, from_totals=(True, True))
    dates = f"start={dataset.date_of(170)}&end={dataset.end}"
    table = rates_of(dataset, f"?{dates}&disease=cholera").table
    place = table.iloc[1]
    assert (place.cases, place.deaths) == (1000, 20)
    assert place.lower < 0.02 < place.upper
    # The sum shares the 7,950 undated cases among 180 days, of which 10 are in the period.
    assert table.cases[0] == round(5 * 30 * 50 + 1000 + 7950 * 10 / 180)
    assert rates_of(dataset, "?span=all").table.cases[0] == np.nansum(cases)


@pytest.mark.parametrize(("weeks_silent", "has_stopped"), [(4, False), (8, True)])
def test_a_place_has_stopped_once_it_has_missed_two_of_its_own_reports(weeks_silent, has_stopped):
    cases = np.full((5, 28 * 12), np.nan)
    cases[:, 27::28] = 400
    cases[0, -7 * weeks_silent :] = np.nan
    dataset = districts(cases, cases / 50, listed=np.isfinite(cases))
    assert rates_of(dataset).table.last_report.notna().tolist()[1] == has_stopped


def test_a_place_that_still_reports_deaths_has_stopped_only_its_cases():
    cases = np.full((4, 200), 100.0)
    deaths = 0.02 * cases
    cases[0, 120:] = np.nan
    assert rates_of(districts(cases, deaths)).table.note[1] == Remark.CASES_STOPPED


def test_many_cases_without_any_death_get_a_caution():
    cases = np.full((5, 100), 3.0)
    deaths = 0.4 * cases
    deaths[0] = 0
    notes = rates_of(districts(cases, deaths), "?span=all&disease=ebola").table.note
    assert notes.tolist() == ["", Remark.NO_DEATH_AMONG_MANY, "", "", "", ""]


def test_the_cases_without_a_place_are_never_named_as_one():
    places = tuple(map(Place, ("Arba", "Kesh", "Unknown")))
    cases = np.full((3, 60), 100.0)
    dataset = districts(cases, cases * [[0.005], [0.05], [0.05]], places=places)
    table = rates_of(dataset, "?span=all&disease=cholera").table
    assert table.location[table.is_above].tolist() == ["Kesh"]


def test_a_threshold_of_1_is_refused_as_it_would_mean_everybody():
    _, refused = Query.from_search("?threshold=1")
    assert "write 1%" in refused["threshold"]


def test_a_tiny_places_own_page_allows_for_chance_when_all_have_died():
    cases, deaths = np.zeros((2, 200))
    cases[150], deaths[151] = 2, 2
    dataset = dataset_of(cases, deaths)
    rate = answer_for(analysis_of(dataset, f"?disease=cholera&end={dataset.date_of(190)}"))
    assert rate.cumulative.lower < 0.4


def test_without_a_recent_rate_all_cases_are_compared():
    rates = rates_of(districts([[4, 6, 9], [1, 0, 2]], [[1, 0, 1], [0, 0, 1]]), "?span=recent")
    assert rates.span == Span.ALL
    assert rates.table.cases.tolist() == [22, 19, 3]
    assert rates.table.estimate.notna().all()


def test_districts_of_one_name_and_a_province_named_as_its_district_stay_apart():
    places = (
        Place("Arba", parents=("Arba",)),
        Place("Kesh (Arba)", parents=("Arba",)),
        Place("Kesh (Ulm)", parents=("Ulm",)),
    )
    cases = np.full((3, 30), 10.0)
    table = rates_of(districts(cases, cases / 10, places=places), "?span=all").table
    assert list(zip(table.location, table.parent, table.cases, strict=True)) == [
        ("All places", "", 900),
        ("Arba (all)", "All places", 600),
        ("Arba", "Arba (all)", 300),
        ("Kesh (Arba)", "Arba (all)", 300),
        ("Ulm", "All places", 300),
        ("Kesh (Ulm)", "Ulm", 300),
    ]


def test_one_place_or_no_case_is_refused_with_the_reason():
    with pytest.raises(InputError, match="only one place"):
        rates_of(dataset_of([5, 5], [0, 1]))
    with pytest.raises(InputError, match="no cases"):
        rates_of(districts(np.zeros((2, 9)), np.zeros((2, 9))))


def test_the_small_curves_hold_every_count_of_their_days():
    rates = rates_of(demonstration_districts(), "?span=all")
    curves = rates.curves()
    assert curves.cases.shape[1] <= 52
    np.testing.assert_allclose(np.nansum(curves.cases, axis=1), rates.table.cases)
    np.testing.assert_allclose(np.nansum(curves.deaths, axis=1), rates.table.deaths)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in validation.OUTBREAKS if "2 places" not in name])
def test_with_no_true_difference_under_one_place_in_twenty_is_flagged(name):
    table = validation.replicates(name, 1, 0, count=10)
    assert table.is_above.mean() < 0.05
    assert table.is_covered.mean() > 0.93


@pytest.mark.slow
def test_places_with_three_times_the_odds_are_found():
    table = validation.replicates("COVID-19 at 2%, 60 places", 3, 0, count=4)
    assert table.is_above[table.is_raised].mean() > 0.8
    assert table.is_covered[table.is_raised].mean() > 0.9


def test_intervals_hold_the_true_rates_of_real_states(reference_dir):
    error, covered, half_width = np.mean(
        [score for _, score in validation.state_scores("mexico", has_backlogs=False)], axis=0
    )
    assert (error < 0.22, covered > 0.9, half_width < 0.5) == (True, True, True)


def test_countries_agree_with_their_own_pages(real_data):
    dataset = real_data(JHU)
    dataset = replace(dataset, source=replace(dataset.source, disease="covid-19"))
    pairs = list(validation.own_estimates(rates_of(dataset, "?as-of=2021-10-17")))
    assert len(pairs) > 50
    assert np.mean([rate.lower <= own <= rate.upper for rate, own in pairs]) >= 0.9


@pytest.mark.parametrize(
    ("name", "cases", "deaths"),
    [
        ("yemen_cholera", 1063786, 2258),
        ("north_kivu_ebola", 3310, 2130),
        ("nigeria_lassa", 5482, 778),
    ],
)
def test_real_districts_add_up_and_each_has_a_rate(reference_dir, name, cases, deaths):
    table = cfr_dash.places(reference_dir / "districts" / f"{name}.csv.gz", span="all")
    smallest = table[~table.location.isin(table.parent)]
    assert (smallest.cases.sum(), smallest.deaths.sum()) == (cases, deaths)
    with_cases = table[table.cases > 0]
    assert with_cases.estimate.between(with_cases.lower, with_cases.upper).all()
