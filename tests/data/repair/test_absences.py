"""Weekly and monthly tables in which a place has no row for some periods."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from cfr_dash.analysis.place.epidemic_curve import epidemic_curve
from cfr_dash.data.reading import read_files
from cfr_dash.data.repair.daily import daily_counts
from cfr_dash.narration.repairs import describe_repairs
from cfr_dash.web.pages.data.figures import repairs_figure
from tests.samples import analysis_of, dataset_of

NO_ROW = np.nan
WEEKS = 20
BUSY = [60, 50, 70, 55] * 5


def weekly_table(*places, whole="All places", **fields):
    """Each place is given as its weekly cases, and has no deaths."""
    cases = np.full((len(places), 7 * WEEKS), np.nan)
    cases[:, 6::7] = places
    return dataset_of(cases, 0 * cases, listed=np.isfinite(cases), whole=whole, **fields)


def by_week(dataset, **options):
    """The first place's cases. Its deaths must be unreported in the same weeks."""
    counts = daily_counts(dataset, 0, **options)
    np.testing.assert_array_equal(np.isnan(counts.deaths.counts), np.isnan(counts.cases.counts))
    return counts.cases.counts.reshape(-1, 7).sum(axis=1)


@pytest.mark.parametrize("step", ["W-SUN", "ME", "MS"])
@pytest.mark.parametrize("seed", range(5))
def test_dropping_the_rows_of_zeros_changes_nothing(tmp_path, step, seed):
    random = np.random.default_rng(seed)
    dates = pd.date_range("2021-01-01", periods=40, freq=step)
    # A wave, and then so few cases that some periods have no row at all.
    wave = 0.02 + np.exp(-0.5 * ((np.arange(dates.size) - 10) / 4) ** 2)
    cases = random.poisson(np.outer([0.3, 1, 3, 10, 30], wave))
    cases[0, [0, -1]] = 1
    table = pd.DataFrame(
        {
            "date": np.tile(dates, len(cases)),
            "district": np.repeat(["Ash", "Beech", "Cedar", "Damson", "Elm"], dates.size),
            "new_cases": cases.ravel(),
            "new_deaths": random.binomial(cases, 0.2).ravel(),
        }
    )
    table.to_csv(tmp_path / "full.csv", index=False)
    table[table.new_cases > 0].to_csv(tmp_path / "sparse.csv", index=False)
    full, sparse = (read_files([tmp_path / name]) for name in ("full.csv", "sparse.csv"))

    assert len(sparse.places) == len(cases)
    assert not sparse.listed[:, [sparse.day_of(day) for day in dates.date]].any(axis=0).all()
    days = min(full.days, sparse.days)
    for row, place in enumerate(sparse.places):
        found, expected = daily_counts(sparse, row), daily_counts(full, full.row_of(place.name))
        np.testing.assert_allclose(found.cases.counts[-days:], expected.cases.counts[-days:])
        np.testing.assert_allclose(found.deaths.counts[-days:], expected.deaths.counts[-days:])


@pytest.mark.parametrize("as_reported", [False, True])
@pytest.mark.parametrize(
    "cases",
    [
        [NO_ROW] * 5 + [2] + [NO_ROW] * 8 + [1] + [NO_ROW] * 5,
        [NO_ROW] * 10 + [1, 0, 0, 2, 0] + [NO_ROW] * 5,
        [5, 20, 60, 80, 50, 30, 14, 8, 3, 2, 1] + [NO_ROW] * 9,
    ],
    ids=["stray cases", "zeros only while it had suspects", "an outbreak that died away"],
)
def test_a_quiet_place_has_zeros_and_has_not_stopped(cases, as_reported):
    rare = [3] + [NO_ROW] * 18 + [1]
    weeks = by_week(weekly_table(cases, rare, rare, BUSY), as_reported=as_reported)
    np.testing.assert_allclose(weeks, np.nan_to_num(cases))


@pytest.mark.parametrize("as_reported", [False, True])
@pytest.mark.parametrize(
    "cases",
    [
        [0, 1, 0, 0, NO_ROW, 2] + [0] * 11 + [NO_ROW] * 3,
        [NO_ROW] * 10 + [0, 1, 0, 0, 0, 1, 0] + [NO_ROW] * 3,
        [2, 1] * 8 + [1] + [NO_ROW] * 3,
        [12] * 19 + [NO_ROW],
    ],
    ids=["lists its zeros", "joined late", "had cases every week", "is a week late"],
)
def test_a_regular_reporter_without_a_row_has_not_reported(cases, as_reported):
    np.testing.assert_allclose(by_week(weekly_table(cases, BUSY), as_reported=as_reported), cases)


def test_a_busy_place_that_misses_a_week_has_not_reported_unless_it_catches_up():
    missed = [70] * 10 + [NO_ROW] + [70] * 9
    np.testing.assert_allclose(by_week(weekly_table(missed, BUSY)), missed)
    caught_up = [0] + [70] * 9 + [NO_ROW, 140] + [70] * 8
    np.testing.assert_allclose(by_week(weekly_table(caught_up, BUSY)), [0] + [70] * 19)


def test_a_week_that_a_busy_table_lacks_is_lost_unless_the_next_holds_it():
    small = [NO_ROW] * 11 + [2] + [NO_ROW] * 8
    lost = by_week(weekly_table(small, [20] * 10 + [NO_ROW] + [20] * 9))
    np.testing.assert_allclose(lost, [0] * 10 + [np.nan, 2] + [0] * 8)
    held = by_week(weekly_table(small, [20] * 10 + [NO_ROW, 40] + [20] * 8))
    np.testing.assert_allclose(held, [0] * 10 + [1, 1] + [0] * 8)


def test_a_mistyped_date_does_not_shorten_the_week_of_other_places():
    table = weekly_table([NO_ROW] * 10 + [7] + [NO_ROW] * 9, BUSY, BUSY)
    for matrix in (table.cases, table.deaths, table.listed):
        matrix[1, [74, 76]] = matrix[1, [76, 74]]
    assert daily_counts(table, 0).cases.counts.tolist() == [0] * 70 + [1] * 7 + [0] * 63
    assert daily_counts(table, 1).cases.counts.sum() == pytest.approx(sum(BUSY))


@pytest.mark.parametrize("fields", [{"whole": None}, {"from_totals": (True, True)}])
def test_countries_and_running_totals_cover_the_time_since_their_last_row(fields):
    cases = [1, 1, 1, NO_ROW, 2] + [NO_ROW] * 15
    weeks = by_week(weekly_table(cases, BUSY, **fields))
    np.testing.assert_allclose(weeks, [1] * 5 + [np.nan] * 15)


def test_the_bars_and_the_data_page_agree_with_the_repairs():
    cases = [3] + [NO_ROW] * 12 + [2] + [NO_ROW] * 6
    place = analysis_of(weekly_table(cases, BUSY), "location=Place 0")
    assert epidemic_curve(place).cases.reported.tolist() == np.nan_to_num(cases).tolist()
    assert not any("after repairs" in trace["name"] for trace in repairs_figure(place)["data"])
    assert "18 dates without a row were counted as zero" in describe_repairs(place)[0]


def test_nigerias_small_states_have_their_cases_in_their_weeks(reference_dir):
    dataset = read_files([reference_dir / "districts/nigeria_lassa.csv.gz"])
    for row in range(len(dataset.places)):
        assert np.isfinite(daily_counts(dataset, row).cases.counts[-1])
    # Lagos had no confirmed case in 2021.
    lagos = daily_counts(dataset, dataset.row_of("Lagos")).cases.counts
    year = slice(dataset.day_of(date(2021, 1, 1)), dataset.day_of(date(2022, 1, 1)))
    assert np.nansum(lagos[year]) == np.nansum(dataset.cases[dataset.row_of("Lagos"), year]) == 0
