"""The model of rates by place, against closed forms and simulations with a known truth."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import expit, logit

from cfr_dash.estimators import Delay
from cfr_dash.estimators.places.evidence import Counts, Evidence, evidence_of
from cfr_dash.estimators.places.expected import Deaths, WholeFit
from cfr_dash.estimators.places.rates import RobustRates
from cfr_dash.estimators.places.unsteadiness import unsteadiness
from cfr_dash.estimators.robust.kernels import CENTRES, RateDistribution
from cfr_dash.simulation.epidemic import simulate_deaths

DAYS = 280
LAST_MONTH = slice(238, 266)
DELAY = Delay.parse("gamma:10,6")


def whole(rate, delay=DELAY):
    return WholeFit(np.broadcast_to(rate, DAYS), delay, np.ones(DAYS), np.ones(DAYS))


def evidence(cases, deaths, fit, period=LAST_MONTH):
    return evidence_of(cases, deaths, fit, period, Counts(*np.zeros((2, len(cases)))))


def fitted(cases, deaths, rate=0.02):
    found = evidence(cases, deaths, whole(rate))
    return RobustRates.of(found, np.ones(len(cases), bool), rate, 0)


def test_under_a_fixed_delay_a_period_has_the_deaths_of_so_many_days_later():
    rng = np.random.default_rng(0)
    cases, deaths = rng.poisson(50, (2, 3, DAYS)) + 1.0
    found = Deaths.of(cases, deaths, whole(0.02, Delay.parse("fixed:9")), slice(100, 128))
    np.testing.assert_allclose(found.observed_of_period.sum(axis=1), deaths[:, 109:137].sum(axis=1))
    np.testing.assert_allclose(
        found.expected_of_period.sum(axis=1), 0.02 * cases[:, 100:128].sum(axis=1)
    )


def test_exact_deaths_give_each_place_its_cohorts_rate_while_cases_and_the_rate_move():
    day = np.arange(DAYS)
    cases = 100 * np.exp(np.array([[0.02], [-0.01], [0]]) * day)
    rate = np.linspace(0.05, 0.01, DAYS)
    factors = np.array([[0.5], [1], [3]])
    own = evidence(cases, DELAY.convolve(cases * rate * factors), whole(rate)).own
    true = (cases * rate * factors)[:, LAST_MONTH].sum(axis=1) / cases[:, LAST_MONTH].sum(axis=1)
    np.testing.assert_allclose(own.deaths / own.cases, true, rtol=1e-3)


def test_deaths_not_yet_entered_and_days_not_reported_do_not_lower_a_rate():
    cases = np.full((2, DAYS), 200.0)
    entered = np.linspace(8, 0.3, DAYS).clip(max=1)
    deaths = DELAY.convolve(0.02 * cases) * entered
    deaths[1, 255:] = np.nan
    own = evidence(cases, deaths, replace(whole(0.05), deaths_entered=entered)).own
    np.testing.assert_allclose(own.deaths / own.cases, 0.02, rtol=1e-3)


def test_unsteadiness_is_each_places_own():
    rng = np.random.default_rng(1)
    expected = np.full((60, 30), 200.0)
    sd = np.repeat([0, 0.1, 0.4], 20)[:, None]
    log_factor = sd * rng.normal(size=expected.shape).cumsum(axis=1)
    noise = sd * rng.normal(size=expected.shape)
    found = np.sqrt(unsteadiness(rng.poisson(expected * np.exp(log_factor + noise)), expected))
    steady, mild, wild = np.median(found.reshape(3, 20), axis=1)
    assert steady < 0.04
    assert (mild, wild) == pytest.approx((0.1, 0.4), rel=0.25)


def test_a_place_that_reports_in_lumps_gets_a_wide_interval_and_the_others_do_not():
    rng = np.random.default_rng(2)
    cases = np.full((20, DAYS), 1000.0)
    deaths = simulate_deaths(cases, 0.02, DELAY, rng)
    for first in range(0, DAYS, 70):
        held = deaths[0, first : first + 69] // 1.5
        deaths[0, first : first + 69] -= held
        deaths[0, first + 69] += held.sum()
    lower, upper = fitted(cases, deaths).interval(0.95)
    assert lower[0] < 0.02 < upper[0]
    assert np.log(upper / lower)[0] > 4 * np.log(upper / lower)[1:].max()


def test_a_steady_past_narrows_an_interval_but_hides_no_leap():
    cases = np.full((30, DAYS), 20.0)
    rate = np.full(cases.shape, 0.02)
    rate[0, 230:] = 0.08
    with_past = fitted(cases, DELAY.convolve(cases * rate))
    cases[:, :230] = 0
    without = fitted(cases, DELAY.convolve(cases * rate))
    lower, upper = with_past.interval(0.95)
    assert lower[0] < 0.08 < upper[0]
    assert with_past.chance_above(0.02)[0] > 0.99
    assert (upper - lower)[1] < np.diff(without.interval(0.95), axis=0)[0, 1]


@pytest.mark.parametrize(
    ("others", "outliers", "plausible"),
    [
        (0.005, [(2, 2)], 0.2),
        (0.005, [(2, 2), (1, 1), (2, 2), (3, 3)], 0.2),
        (0.005, [(10, 3)], 0.08),
        (0.6, [(10, 0)], 0.25),
    ],
)
def test_a_tiny_outlier_is_not_its_own_prior(others, outliers, plausible):
    """`plausible` lies inside the first outlier's exact binomial interval, towards the others."""
    cases, deaths = np.array([*outliers, *[(900, 900 * others)] * 12], dtype=float).T
    none = np.zeros_like(cases)
    found = Evidence(Counts(cases, deaths), Counts(none, none), none, none > 0)
    lower, upper = RobustRates.of(found, cases > 0, others, 0).interval(0.95)
    assert lower[0] < plausible < upper[0]


@pytest.mark.parametrize("variance", [0.04, 0.5])
def test_extra_variance_is_a_normal_error_in_the_log_odds(variance):
    rng = np.random.default_rng(3)
    masses = np.full(CENTRES.size, 1 / CENTRES.size)
    plain = RateDistribution.after(masses, np.array([400.0]), np.array([12.0]))
    kernel = rng.choice(CENTRES.size, 200_000, p=plain.weights[0])
    draws = logit(rng.beta(plain.died[0, kernel], plain.survived[0, kernel]))
    draws += rng.normal(0, np.sqrt(variance), draws.size)
    widened = replace(plain, extra_variance=variance)
    for share in (0.025, 0.975):
        assert widened.quantile(share) == pytest.approx(expit(np.quantile(draws, share)), rel=0.04)


@given(seed=st.integers(0, 10**6), places=st.integers(1, 8), size=st.floats(-2, 4))
def test_any_counts_give_ordered_rates_whatever_the_order_of_the_places(seed, places, size):
    rng = np.random.default_rng(seed)
    cases = rng.poisson(10**size * rng.random((places, DAYS)) ** 4).astype(float)
    deaths = rng.poisson(cases * rng.random((places, 1)) ** 4 * 1.5).astype(float)
    deaths[rng.random(deaths.shape) < 0.1] = np.nan
    cases[0, rng.integers(DAYS) :] = np.nan
    rates = fitted(cases, deaths)
    lower, upper = rates.interval(0.95)
    assert ((lower > 0) & (lower <= rates.rate) & (rates.rate <= upper) & (upper <= 1)).all()
    assert ((rates.borrowed >= 0) & (rates.borrowed <= 1)).all()
    assert rates.chance_above(lower[0])[0] == pytest.approx(0.975, abs=0.003)
    np.testing.assert_allclose(fitted(cases[::-1], deaths[::-1]).rate[::-1], rates.rate, rtol=1e-6)
