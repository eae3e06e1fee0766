import numpy as np
import pytest
from scipy import stats

from cfr_dash.estimators import (
    Delay,
    InputError,
    empirical_delay,
    fit_delay,
    truncation_corrected_delay,
)
from cfr_dash.simulation.epidemic import simulate_cohort_deaths

ZINB = Delay.parse("zinb:12.6,1.2,0.1")
GROWING = np.rint(200 * np.exp(np.arange(100) / 20))


def draw(delay, cases=GROWING):
    return simulate_cohort_deaths(cases, 0.05, delay, np.random.default_rng(0))


def test_empirical_delay_leaves_out_recent_cohorts():
    deaths = [[1, 0, 2], [0, 1, 0], [5, 5, 0], [7, 0, 0]]
    assert str(empirical_delay(deaths, t_back=2)) == "table:0.25,0.25,0.5"


def test_truncation_is_undone_exactly_without_noise():
    delay = Delay.parse("table:0,1,4,0,3,2")
    deaths = np.outer(2.0 ** np.arange(8), delay.pmf)
    np.testing.assert_allclose(truncation_corrected_delay(deaths).pmf, delay.pmf)
    assert empirical_delay(deaths, t_back=0).mean < delay.mean - 0.5


@pytest.mark.parametrize("spec", ["nbinom:9,2.5", "zinb:12.6,1.2,0.1", "gamma:13.59,7.85"])
def test_fit_recovers_the_delay_from_a_growing_epidemic_without_noise(spec):
    delay = Delay.parse(spec)
    fit = fit_delay(np.outer(GROWING, delay.pmf), delay.family)
    np.testing.assert_allclose(fit.delay.parameters, delay.parameters, rtol=1e-3)
    assert Delay.parse(str(fit.delay)) == fit.delay


def test_likelihood_is_that_of_truncated_delays():
    deaths = draw(Delay.parse("nbinom:9,2.5"))
    fit = fit_delay(deaths, "nbinom")
    mean, size = fit.delay.parameters
    law = stats.nbinom(size, size / (size + mean))
    day, delay = np.nonzero(deaths)
    expected = deaths[day, delay] @ (law.logpmf(delay) - law.logcdf(99 - day))
    assert fit.log_likelihood == pytest.approx(expected, abs=0.01)
    assert fit.aic == pytest.approx(4 - 2 * expected, abs=0.02)
    assert fit.deaths == deaths.sum()


def test_aic_prefers_the_true_family():
    fits = [fit_delay(draw(ZINB), family) for family in ("nbinom", "zinb", "gamma")]
    assert min(fits, key=lambda fit: fit.aic).delay.family == "zinb"


def test_a_mistyped_year_does_not_spoil_the_delay():
    deaths = draw(ZINB, np.full(1200, 2000))
    deaths = np.pad(deaths, ((0, 0), (0, 1100 - deaths.shape[1])))
    deaths[0, 1096] = 1
    assert fit_delay(deaths, "zinb").delay.mean == pytest.approx(ZINB.mean, rel=0.02)
    assert truncation_corrected_delay(deaths).mean == pytest.approx(ZINB.mean, rel=0.02)


@pytest.mark.parametrize("family", ["nbinom", "zinb", "gamma"])
def test_a_fit_that_truncation_leaves_open_is_refused(family):
    with pytest.raises(InputError, match="followed for long enough"):
        fit_delay(draw(Delay.parse("gamma:40,30"), 50 * GROWING[:12]), family)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: empirical_delay(np.ones((30, 3))), "45 days"),
        (lambda: empirical_delay(np.ones((30, 3)), t_back=-1), "t_back"),
        (lambda: truncation_corrected_delay(np.zeros((30, 3))), "no deaths"),
        (lambda: truncation_corrected_delay([[0, 0, 1], [0, 0, 0], [1, 0, 0]]), "long enough"),
        (lambda: fit_delay(np.eye(5), "gamma"), "at least 10 deaths"),
        (lambda: fit_delay(np.ones((30, 1)), "gamma"), "different delays"),
        (lambda: fit_delay(np.ones((30, 9)), "weibull"), "not one of"),
    ],
)
def test_too_little_data_names_its_cause(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
