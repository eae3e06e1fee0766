import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax
from scipy.stats import poisson

from benchmarks.validation.almohaimeed import MASS_POINTS, MASSES
from cfr_dash.estimators.robust.mixture import Mixtures, Sample, fit_mixtures


def fit(counts, exposure, points, bounds=(1e-9, np.inf)):
    sample = Sample(*(np.array([part], dtype=float) for part in (counts, exposure, *bounds)))
    return fit_mixtures(sample, points).model(sample, 0)


def disparity(counts, exposure, mass_points, masses):
    log_pmf = poisson.logpmf(counts[:, None], np.outer(exposure, np.exp(mass_points)))
    return -2 * logsumexp(log_pmf, b=masses, axis=1).sum()


@pytest.fixture(scope="module")
def three_groups():
    rng = np.random.default_rng(0)
    exposure = rng.lognormal(6, 1.5, 2000)
    rates = rng.choice([0.002, 0.01, 0.05], exposure.size, p=[0.5, 0.3, 0.2])
    return rng.poisson(exposure * rates), exposure


def test_one_point_is_the_pooled_rate():
    model = fit([1, 0, 9], [100, 50, 350], 1)
    assert np.exp(model.mass_points) == pytest.approx([10 / 500])
    assert model.disparity == pytest.approx(-2 * poisson.logpmf([1, 0, 9], [2, 1, 7]).sum())


def test_it_recovers_a_known_mixture(three_groups):
    model = fit(*three_groups, 3)
    np.testing.assert_allclose(np.exp(model.mass_points), [0.002, 0.01, 0.05], rtol=0.05)
    np.testing.assert_allclose(model.masses, [0.5, 0.3, 0.2], atol=0.03)


def test_disparity_and_bic_against_scipy(three_groups):
    model = fit(*three_groups, 3)
    expected = disparity(*three_groups, model.mass_points, model.masses)
    assert model.disparity == pytest.approx(expected)
    assert model.bic == pytest.approx(expected + 5 * np.log(2000))


def test_a_general_optimiser_finds_nothing_better(three_groups):
    truth = np.log([0.002, 0.01, 0.05, 0.5, 0.3, 0.2])
    best = minimize(lambda x: disparity(*three_groups, x[:3], softmax(x[3:])), truth)
    assert fit(*three_groups, 3).disparity == pytest.approx(best.fun, abs=0.1)


def test_spare_points_are_dropped():
    model = fit([100, 200, 300, 5000, 10_000], [1e4, 2e4, 3e4, 1e4, 2e4], 30)
    np.testing.assert_allclose(np.exp(model.mass_points), [0.01, 0.5])
    np.testing.assert_allclose(model.masses, [0.6, 0.4])


def test_points_stay_within_their_bounds():
    model = fit([0, 0, 0, 50, 1000], [1e5, 1e5, 1e5, 1000, 1000], 4, bounds=(1e-4, 0.9))
    np.testing.assert_allclose(np.exp(model.mass_points), [1e-4, 0.05, 0.9])


def test_one_e_step_gives_table_4_of_almohaimeed():
    """From Table 4's mass points and masses, Table 3's fitted cases and Table 2's deaths."""
    printed = Mixtures(np.array([MASS_POINTS]), np.array([MASSES]))
    rows = {  # Deaths, fitted cases, fitted rate, and the four posterior probabilities.
        "Afghanistan": (1, 65.833, 0.0066713, 0.020, 0.174, 0.230, 0.577),
        "Albania": (0, 54.046, 0.0012918, 0.313, 0.369, 0.172, 0.145),
        "Andorra": (0, 0.017, 0.0018613, 0.254, 0.320, 0.174, 0.252),
        "Australia": (62, 33031.390, 0.0014574, 0.000, 1.000, 0.000, 0.000),
        "Austria": (5, 2284.134, 0.0017305, 0.000, 0.839, 0.161, 0.000),
        "Bahrain": (0, 1054.167, 0.0003224, 0.746, 0.247, 0.007, 0.000),
        "Bangladesh": (2, 60.609, 0.0119116, 0.000, 0.025, 0.099, 0.875),
        "Belgium": (0, 6189.447, 0.0001910, 1.000, 0.000, 0.000, 0.000),
        "Belize": (1, 212.846, 0.0029986, 0.054, 0.397, 0.348, 0.201),
    }
    deaths, fitted_cases, rates, *posterior = np.array(list(rows.values())).T
    counts = deaths[None], fitted_cases[None]
    np.testing.assert_allclose(printed.posterior(*counts)[0], posterior, atol=0.002)
    np.testing.assert_allclose(printed.shrunk_rates(*counts)[0], rates, rtol=0.005)
