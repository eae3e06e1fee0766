import numpy as np
import pytest
from scipy import stats

from cfr_dash.estimators.robust.band import GammaPrior

PRIOR = GammaPrior(deaths=np.array(2.0), cases=np.array(100.0))


@pytest.mark.parametrize("variance", [0.3, 1.0, 5.0, 60.0])
def test_the_prior_has_the_given_log_moments(variance):
    prior = GammaPrior.matching(np.array(-4.0), np.array(variance))
    log_rate = stats.loggamma(prior.deaths, loc=-np.log(prior.cases))
    assert log_rate.stats() == pytest.approx((-4.0, variance))


def test_one_mass_point_does_not_make_the_prior_certain():
    prior = GammaPrior.matching(np.array(-4.0), np.array(0.0))
    assert stats.loggamma(prior.deaths).std() == pytest.approx(0.5)


def test_the_band_is_the_gamma_posterior_when_everything_agrees():
    band = PRIOR.band(0.02, deaths=18, cases=900, fitted_cases=900, level=0.9)
    assert band == pytest.approx(stats.gamma(20, scale=1 / 1000).interval(0.9))
    assert PRIOR.borrowed(900) == pytest.approx(0.1)


def test_the_band_of_a_large_place_spans_its_raw_rate_and_its_mass_point():
    lower, upper = PRIOR.band(0.03, deaths=1e4, cases=1e6, fitted_cases=0.8e6, level=0.95)
    assert lower == pytest.approx(0.01 * (1 - 1.96 / 100), rel=1e-3)
    assert upper == 0.03


def test_impossible_counts_keep_the_band_below_one():
    lower, upper = PRIOR.band(0.05, deaths=5000, cases=0, fitted_cases=0.1, level=0.95)
    assert lower == 0.05
    assert upper < 1
