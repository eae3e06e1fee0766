import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfr_dash.data.repair.daily import Kind, daily_counts
from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY
from tests.samples import LEGACY, OWID_FILES, dataset_of

NAN = np.nan


def repaired(cases, deaths=None, *, as_reported=False, **fields):
    dataset = dataset_of(cases, np.zeros(len(cases)) if deaths is None else deaths, **fields)
    return daily_counts(dataset, 0, as_reported=as_reported)


def batch(total, days):
    return [0] * (days - 1) + [total]


def kinds(series):
    return {repair.kind for repair in series.repairs}


def test_daily_then_weekly_then_monthly():
    counts = repaired([10] * 30 + batch(70, 7) * 5 + batch(300, 30) * 3)
    assert counts.cases.counts == pytest.approx(10)
    (repair,) = counts.cases.repairs
    assert (repair.kind, repair.days.size, repair.total) == (Kind.BATCH, 8, 1250)


def test_cases_and_deaths_may_keep_different_schedules():
    counts = repaired([100] * 35, batch(1, 7) * 5)
    assert counts.cases.repairs == ()
    assert counts.deaths.counts == pytest.approx(1 / 7)


def test_rare_deaths_follow_the_schedule_of_the_cases():
    counts = repaired(batch(700, 7) * 4, batch(1, 21) + [0] * 7)
    assert counts.deaths.counts == pytest.approx([0] * 14 + [1 / 7] * 7 + [0] * 7)


def test_weekends_are_covered_by_monday():
    assert repaired([50] * 14 + [0, 0, 150, 50, 50, 50, 50] * 3).cases.counts == pytest.approx(50)


@pytest.mark.parametrize("daily_rate", [0.03, 0.3, 1, 3])
def test_the_true_zeros_of_a_small_place_stay(daily_rate):
    cases = np.random.default_rng(2).poisson(daily_rate, 2000)
    assert np.mean(repaired(cases).cases.counts == cases) > 0.99


def test_a_cluster_after_a_quiet_spell_is_no_batch():
    cases = [1, 0, 2, 0, 1] + [0] * 60 + [25, 14, 9, 3]
    assert repaired(cases).cases.counts.tolist() == cases


def test_a_one_off_outbreak_really_ends():
    cases = [0, 60, 80, 10] + [0] * 60
    assert repaired(cases).cases.counts.tolist() == cases


def test_an_outbreak_that_tapers_off_has_ended():
    cases = [30] * 30 + [20, 10, 5, 2, 1] + [0] * 70
    assert repaired(cases).cases.counts.tolist() == cases


def test_an_abrupt_end_is_real_if_the_deaths_fade_out_after_it():
    cases = np.array([100.0] * 30 + [0] * 70)
    assert np.isfinite(repaired(cases, 0.2 * DEFAULT_DELAY.convolve(cases)).cases.counts).all()
    assert np.isnan(repaired(cases, [20] * 100).cases.counts[30:]).all()


def test_lost_rows_before_an_ordinary_report_are_unreported():
    listed = (np.arange(100) < 40) | (np.arange(100) >= 60)
    counts = repaired(np.where(listed, 100, NAN), listed=listed).cases
    np.testing.assert_array_equal(counts.counts, np.where(listed, 100, NAN))
    assert kinds(counts) == {Kind.SILENCE}


def test_a_large_correction_thins_the_past_instead_of_emptying_it():
    deaths = repaired([0] * 102, [200] * 100 + [-1918, 200]).deaths
    assert deaths.counts.sum() == pytest.approx(20_200 - 1918)
    assert deaths.counts[:100].min() >= 160
    assert Kind.CORRECTION in kinds(deaths)


def test_as_reported_only_zeroes_negatives():
    counts = repaired(batch(70, 7) * 4 + [-5, NAN, 3], as_reported=True).cases
    np.testing.assert_array_equal(counts.counts, batch(70, 7) * 4 + [0, NAN, 3])


def test_a_blank_stays_unreported():
    deaths = repaired([5, 5, 5], [1, NAN, 0]).deaths
    np.testing.assert_array_equal(deaths.counts, [1, NAN, 0])
    assert kinds(deaths) == {Kind.BLANK}


def test_zeros_after_reporting_stopped_are_unreported_in_both_series():
    counts = repaired([100] * 30 + [0] * 90 + [100] * 5, [1] * 30 + [0] * 90 + [1] * 5)
    for series in (counts.cases, counts.deaths):
        assert np.flatnonzero(np.isnan(series.counts)).tolist() == list(range(30, 120))


def test_the_days_since_the_last_weekly_report_are_not_yet_reported():
    counts = repaired(batch(3, 7) * 6 + [0] * 4).cases.counts
    assert np.flatnonzero(np.isnan(counts)).tolist() == [42, 43, 44, 45]


def test_a_row_covers_the_days_since_the_last_row_but_a_blank_row_covers_nothing():
    listed = np.arange(28) % 7 == 6
    cases = np.full(28, NAN)
    cases[listed] = [7, 14, NAN, 0]
    expected = np.repeat([1, 2, NAN, 0], 7)
    np.testing.assert_array_equal(repaired(cases, listed=listed).cases.counts, expected)


def test_a_running_total_covers_the_blanks_before_it():
    counts = repaired([1, 1, NAN, NAN, 9, 1], from_totals=(True, False))
    assert counts.cases.counts.tolist() == [1, 1, 3, 3, 3, 1]


def test_only_a_series_that_opens_with_deaths_starts_mid_epidemic():
    assert repaired([900] * 30, [20] * 30).starts_mid_epidemic
    assert repaired([0] + [900] * 29, [20] * 30).starts_mid_epidemic
    assert repaired([15] * 30, [1, 0, 0] * 10).starts_mid_epidemic
    assert not repaired([900] * 30, np.arange(30)).starts_mid_epidemic
    assert not repaired([1] + [0] * 29, [3] + [0] * 29).starts_mid_epidemic


reports = st.lists(
    st.sampled_from([0, 0, 0, 0, NAN, 1, 7, 90, 4000, -3, -200]), min_size=1, max_size=90
)


@given(reports, st.booleans(), st.randoms())
def test_repairs_keep_the_totals(values, from_totals, random):
    listed = np.array([random.random() < 0.8 for _ in values])
    cases = np.where(listed, values, NAN)
    deaths = np.where(listed, random.sample(values, len(values)), NAN)
    counts = repaired(cases, deaths, listed=listed, from_totals=(from_totals, False))
    for series, read in ((counts.cases, cases), (counts.deaths, deaths)):
        assert not (series.counts < 0).any()
        assert series.balance + np.nansum(series.counts) == pytest.approx(
            max(np.nansum(read), 0), abs=1e-6
        )


@pytest.mark.parametrize("name", OWID_FILES)
def test_every_real_place_keeps_its_totals(real_data, name):
    dataset = real_data(name)
    for row in range(len(dataset.places)):
        counts = daily_counts(dataset, row)
        assert np.nansum(counts.cases.counts) == pytest.approx(np.nansum(dataset.cases[row]))
        assert np.nansum(counts.deaths.counts) == pytest.approx(np.nansum(dataset.deaths[row]))


@pytest.mark.parametrize(
    ("place", "last"), [("United States", "2023-05-14"), ("Brazil", "2023-05-14")]
)
def test_real_reporting_stops_are_found_whether_blank_or_zero(real_data, place, last):
    dataset = real_data(LEGACY)
    cases = daily_counts(dataset, dataset.row_of(place)).cases.counts
    assert str(dataset.dates[np.isfinite(cases)][-1]) == last
