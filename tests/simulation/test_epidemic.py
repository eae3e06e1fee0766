import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfr_dash.errors import InputError
from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY, Delay
from cfr_dash.simulation.epidemic import cumulative_truth, expected_deaths, simulate_deaths


def test_expected_deaths_by_hand():
    deaths = expected_deaths([100, 200, 0, 0], [0.1, 0.2, 0.5, 0.5], Delay.parse("table:1,3"))
    np.testing.assert_allclose(deaths, [2.5, 7.5 + 10, 30, 0])


def test_cumulative_truth_weights_the_risk_by_cases():
    truth = cumulative_truth([0, 100, 300], [0.9, 0.1, 0.02])
    np.testing.assert_allclose(truth, [np.nan, 0.1, 0.04])


def test_certain_death_after_a_fixed_delay_shifts_the_cases():
    deaths = simulate_deaths([5, 7, 9, 11], 1, Delay.parse("fixed:2"), np.random.default_rng(0))
    np.testing.assert_array_equal(deaths, [0, 0, 5, 7])


def test_one_cohort_has_the_moments_of_a_multinomial():
    cases = np.broadcast_to([50, 0, 0], (40_000, 3))
    deaths = simulate_deaths(cases, 0.6, Delay.parse("table:2,5,3,0"), np.random.default_rng(1))
    chance = 0.6 * np.array([0.2, 0.5, 0.3])
    np.testing.assert_allclose(deaths.mean(axis=0), 50 * chance, rtol=0.01)
    covariance = 50 * (np.diag(chance) - np.outer(chance, chance))
    np.testing.assert_allclose(np.cov(deaths.T), covariance, atol=0.2)


def test_a_huge_epidemic_follows_its_expectation():
    cases, risk = np.full(80, 1e12), np.linspace(0.05, 0.01, 80)
    deaths = simulate_deaths(cases, risk, DEFAULT_DELAY, np.random.default_rng(2))
    np.testing.assert_allclose(deaths, expected_deaths(cases, risk, DEFAULT_DELAY), rtol=1e-3)


@given(st.lists(st.integers(0, 10**6), min_size=1, max_size=40), st.floats(0, 1))
def test_deaths_are_whole_and_never_outrun_cases(cases, risk):
    deaths = simulate_deaths(cases, risk, Delay.parse("gamma:3,2"), np.random.default_rng(3))
    assert (deaths % 1 == 0).all()
    assert (np.cumsum(deaths) <= np.cumsum(cases)).all()


@pytest.mark.parametrize(
    ("cases", "risk", "cause"),
    [
        ([1, np.nan], 0.1, "every day"),
        ([1, -1], 0.1, "not negative"),
        ([1, 1], 1.5, "between 0 and 1"),
        ([1, 1], np.nan, "between 0 and 1"),
        ([1, 1], [0.1, 0.1, 0.1], "each day"),
    ],
)
def test_bad_input_names_its_cause(cases, risk, cause):
    with pytest.raises(InputError, match=cause):
        expected_deaths(cases, risk, DEFAULT_DELAY)
