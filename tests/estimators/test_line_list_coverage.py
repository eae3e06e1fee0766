"""Seeded simulations against a known truth."""

from functools import partial

import numpy as np
import pytest

from benchmarks.unbiased import ABRUPT_RISK, DAYS, DELAY, paper_cases, study
from cfr_dash.estimators import daily_rates, unbiased_classic_rate, unbiased_rate
from cfr_dash.estimators.delay import DEFAULT_DELAY
from cfr_dash.simulation.epidemic import simulate_cohort_deaths

FROM_DAY_75 = slice(DAYS.index(75), None)
TWO_WAVES = np.rint(
    3000 * np.exp(-(((np.arange(401) - 130) / 55) ** 2)) + 2 * np.exp(np.arange(401) / 45)
)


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
    # Alvarez et al., first rows of Tables 1 and 2. Both sides have Monte Carlo error.
    np.testing.assert_allclose(estimated, [0.522, 0.720, 0.850, 0.882, 0.934, 0.948], atol=0.09)
    np.testing.assert_allclose(known, [0.956, 0.964, 0.960, 0.958, 0.939, 0.947], atol=0.04)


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
