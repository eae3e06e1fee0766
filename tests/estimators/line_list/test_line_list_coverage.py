"""Seeded simulations against a known truth."""

from functools import partial

import numpy as np
import pytest

from benchmarks.validation.line_lists import (
    ABRUPT_RISK,
    DAYS,
    TABLE_1,
    TABLE_2,
    paper_cases,
    paper_delay,
)
from cfr_dash.estimators import daily_rates, unbiased_classic_rate, unbiased_rate
from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY
from cfr_dash.simulation.epidemic import cumulative_truth, simulate_cohort_deaths

pytestmark = pytest.mark.slow

DELAY = paper_delay(12.6)
FROM_DAY_75 = slice(DAYS.index(75), None)
TWO_WAVES = np.rint(
    3000 * np.exp(-(((np.arange(401) - 130) / 55) ** 2)) + 2 * np.exp(np.arange(401) / 45)
)


def study(cases, delay, estimators, replicates):
    """Relative errors and whether the band covers, by replicate, estimator and day of `DAYS`.

    Both are NaN where there is no estimate.
    """
    rng, truth = np.random.default_rng(0), cumulative_truth(cases, ABRUPT_RISK)[DAYS]
    errors, covered = np.empty((2, replicates, len(estimators), len(DAYS)))
    for replicate in range(replicates):
        deaths = simulate_cohort_deaths(cases, ABRUPT_RISK, delay, rng)
        for column, estimator in enumerate(estimators):
            estimate = estimator(cases, deaths)[DAYS]
            errors[replicate, column] = estimate.rate / truth - 1
            covered[replicate, column] = (estimate.lower <= truth) & (truth <= estimate.upper)
    return errors, np.where(np.isnan(errors), np.nan, covered)


def assert_unbiased_and_honest(errors, covered):
    assert (np.isnan(errors).mean(axis=0) < 0.02).all()
    np.testing.assert_allclose(np.nanmean(errors, axis=0), 0, atol=0.01)
    np.testing.assert_allclose(np.nanmean(covered, axis=0), 0.95, atol=0.03)


@pytest.fixture(scope="module")
def india(real_data):
    return paper_cases(real_data("jhu_daily_owid_layout.csv.gz"), "India")


def test_unbiased_covers_where_the_papers_band_does_not(india):
    errors, covered = study(india, DELAY, [unbiased_rate], 500)
    assert_unbiased_and_honest(errors[:, 0, FROM_DAY_75], covered[:, 0, FROM_DAY_75])


def test_classic_has_the_coverage_that_the_paper_reports(india):
    estimators = [unbiased_classic_rate, partial(unbiased_classic_rate, delay=DELAY)]
    _, covered = study(india, DELAY, estimators, 300)
    estimated, known = covered[..., FROM_DAY_75].mean(axis=0)
    first, second = (np.array(one["India", 12.6][FROM_DAY_75]) / 100 for one in (TABLE_1, TABLE_2))
    # Both sides have Monte Carlo error.
    np.testing.assert_allclose(estimated, first, atol=0.09)
    np.testing.assert_allclose(known, second, atol=0.04)


@pytest.mark.parametrize("delay", [DELAY, DEFAULT_DELAY], ids=str)
def test_unbiased_on_a_made_up_epidemic(delay):
    errors, covered = study(TWO_WAVES, delay, [unbiased_rate], 400)
    assert_unbiased_and_honest(errors[:, 0, FROM_DAY_75], covered[:, 0, FROM_DAY_75])


def test_daily_bands_cover_up_to_the_last_day():
    cases, risk, rng = TWO_WAVES[:150], ABRUPT_RISK[:150], np.random.default_rng(0)
    days, covered = [20, 100, 135, 149], []
    for _ in range(300):
        estimate = daily_rates(cases, simulate_cohort_deaths(cases, risk, DELAY, rng))[days]
        covered.append((estimate.lower <= risk[days]) & (risk[days] <= estimate.upper))
    np.testing.assert_allclose(np.mean(covered, axis=0), 0.96, atol=0.035)
