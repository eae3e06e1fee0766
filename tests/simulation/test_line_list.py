import numpy as np
import pytest

from cfr_dash.estimators import Delay, garske_ratio, naive_ratio, unbiased_rate
from cfr_dash.simulation.epidemic import cumulative_truth, daily_deaths, simulate_cohort_deaths
from cfr_dash.simulation.line_list import TRUE_DELAY, demonstration_line_list


def test_deaths_after_the_last_day_are_not_seen():
    deaths = simulate_cohort_deaths([5, 7, 9], 1, Delay.parse("fixed:1"), np.random.default_rng(0))
    np.testing.assert_array_equal(deaths, [[0, 5], [0, 7], [0, 0]])
    np.testing.assert_array_equal(daily_deaths(deaths), [0, 5, 7])


def test_each_cohort_follows_its_own_risk():
    cases, delay = np.full((2, 3), 1e10), Delay.parse("table:1,3")
    deaths = simulate_cohort_deaths(cases, [0.4, 0.04, 0.8], delay, np.random.default_rng(0))
    np.testing.assert_allclose(deaths / 1e10, [[[0.1, 0.3], [0.01, 0.03], [0.2, 0]]] * 2, rtol=1e-3)


def test_demonstration_totals_are_those_of_its_cohorts():
    data = demonstration_line_list()
    assert data.source.simulated
    assert data.version == demonstration_line_list.__wrapped__().version
    for row in range(len(data.places)):
        np.testing.assert_array_equal(daily_deaths(data.deaths_by_delay(row)), data.deaths[row])


@pytest.mark.parametrize("row", range(4))
def test_on_the_demonstrations_last_day_only_the_unbiased_rate_is_right(row):
    data = demonstration_line_list()
    cases, deaths = data.cases[row], data.deaths[row]
    truth = cumulative_truth(cases, data.true_rate[row])[-1]
    unbiased = unbiased_rate(cases, data.deaths_by_delay(row))
    assert unbiased.lower[-1] < truth < unbiased.upper[-1]
    assert naive_ratio(cases, deaths).upper[-1] < truth
    assert garske_ratio(cases, deaths, TRUE_DELAY).lower[-1] > truth
