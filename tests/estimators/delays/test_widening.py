from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY, Delay
from cfr_dash.estimators.delays.widening import stretched, widened
from cfr_dash.estimators.ratios.convolutional import convolutional_ratio
from cfr_dash.estimators.ratios.garske import garske_ratio
from cfr_dash.estimators.ratios.overdispersion import cumulative_error, overdispersion, window_error

DAY = np.arange(420)
WAVES = 4000 * np.exp(1.5 * np.sin(DAY / 22 - 1.5))
SPECS = ["gamma:14,8", "lognormal:14,8", "weibull:14,8", "nbinom:14,3", "zinb:14,2,0.1"]
SPECS += ["fixed:14", "fixed:0", "table:1,2,0,3"]


def noisy(expected, size, random):
    return random.negative_binomial(size, size / (size + expected)).astype(float)


@pytest.mark.parametrize("spec", SPECS)
@pytest.mark.parametrize("mean", [3, 17.3])
def test_stretching_gives_the_mean(spec, mean):
    assert stretched(Delay.parse(spec), mean).mean == pytest.approx(mean, rel=1e-4)


def test_stretching_keeps_the_shape():
    assert stretched(Delay.parse("gamma:14,8"), 7) == Delay.parse("gamma:7,4")
    assert stretched(Delay.parse("fixed:2"), 2.25).pmf.tolist() == [0, 0, 0.75, 0.25]
    assert stretched(Delay.parse("table:1,0,1"), 2).pmf.tolist() == [0.5, 0, 0, 0, 0.5]


def test_nothing_uncertain_changes_nothing():
    under = partial(garske_ratio, WAVES, 0.02 * DEFAULT_DELAY.convolve(WAVES))
    same, plain = widened(under, DEFAULT_DELAY, mean_error=0), under(DEFAULT_DELAY)
    np.testing.assert_allclose([same.lower, same.upper], [plain.lower, plain.upper])


def coverage(method, runs=150):
    """Of the plain and widened bands, with noisy deaths and a delay whose mean is misjudged."""
    random, covered = np.random.default_rng(0), []
    for _ in range(runs):
        true_delay = stretched(DEFAULT_DELAY, random.normal(DEFAULT_DELAY.mean, 2))
        deaths = noisy(0.02 * true_delay.convolve(WAVES), 10, random)
        error = overdispersion(WAVES, deaths, DEFAULT_DELAY)
        extra = (
            cumulative_error(error, deaths) if method is garske_ratio else window_error(error, 7)
        )
        under = partial(method, WAVES, deaths)
        bands = under(DEFAULT_DELAY), widened(under, DEFAULT_DELAY, extra_sd=extra)
        covered.append([((b.lower <= 0.02) & (b.upper >= 0.02))[30:].mean() for b in bands])
    return np.mean(covered, axis=0)


@pytest.mark.parametrize("method", [convolutional_ratio, garske_ratio])
def test_widening_restores_coverage(method):
    plain, wide = coverage(method)
    assert plain < 0.7
    assert 0.92 < wide < 0.98


@pytest.mark.parametrize("weekly", [False, True])
@pytest.mark.parametrize("error", [0, 0.1, 0.25])
def test_overdispersion_is_recovered_despite_drift_and_a_dump(error, weekly):
    random, found = np.random.default_rng(0), []
    expected = DEFAULT_DELAY.convolve(WAVES * np.linspace(0.04, 0.01, DAY.size))
    for _ in range(20):
        deaths = noisy(expected, 1 / (7 * error**2 + 1e-9), random)
        deaths[200] += 5000
        if weekly:
            deaths[3:-4] = np.repeat(deaths[3:-4].reshape(-1, 7).mean(axis=1), 7)
        found.append(overdispersion(WAVES, deaths, DEFAULT_DELAY))
    assert np.mean(found) == pytest.approx(error, abs=0.025)


def test_steady_deaths_give_the_same_error_by_either_route():
    assert cumulative_error(0.1, np.ones(700))[-1] == pytest.approx(window_error(0.1, 700), 0.01)


@pytest.mark.filterwarnings("error")
@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(st.tuples(*[st.sampled_from([0, 1, 40, 1e6, np.nan])] * 2), min_size=1, max_size=50),
    st.sampled_from(SPECS),
)
def test_never_narrows(days, spec):
    (cases, deaths), delay = np.transpose(days), Delay.parse(spec)
    under = partial(garske_ratio, cases, deaths)
    extra = cumulative_error(overdispersion(cases, deaths, delay), deaths)
    plain, wide = under(delay), widened(under, delay, extra_sd=extra)
    np.testing.assert_array_equal(wide.rate, plain.rate)
    contains = (wide.lower <= plain.lower) & (wide.upper >= plain.upper) & (wide.upper <= 1)
    assert (contains == np.isfinite(plain.rate)).all()
