from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from cfr_dash.errors import InputError
from cfr_dash.estimators import Delay
from cfr_dash.simulation.study import (
    STUDIED,
    Replicates,
    Study,
    run_on_several_cores,
    run_replicates,
    summarise,
)

UNBIASED, CLASSIC, GARSKE, NAIVE = range(len(STUDIED))
DELAY = Delay.parse("table:4,3,2,1")
DAYS = np.arange(30)
GROWING = Study(np.rint(500 * np.exp(0.1 * DAYS)), np.full(DAYS.size, 0.05), DELAY, DELAY)
COUNT = 400


def summary_of(study):
    return summarise(study, run_replicates(study, range(COUNT)))


def assert_bias(summary, method, expected):
    """To within four Monte Carlo standard errors, on every day."""
    variance = summary.mse[method] - summary.bias[method] ** 2
    assert (np.abs(summary.bias[method] - expected) < 4 * np.sqrt(variance / COUNT)).all()


def expected_total_deaths(study):
    return np.cumsum(np.convolve(study.cases * study.risk, study.true_delay.pmf)[: DAYS.size])


def test_under_a_constant_risk_only_the_naive_rate_is_biased():
    summary = summary_of(replace(GROWING, given_delay=True))
    assert_allclose(summary.truth, 0.05)
    assert_bias(summary, NAIVE, expected_total_deaths(GROWING) / np.cumsum(GROWING.cases) - 0.05)
    for method in (UNBIASED, CLASSIC, GARSKE):
        assert_bias(summary, method, 0)
    assert summary.coverage[NAIVE, -1] == 0


def test_a_falling_risk_biases_garske_but_not_the_unbiased_rates():
    study = replace(GROWING, risk=np.where(DAYS <= 15, 0.2, 0.02), given_delay=True)
    summary = summary_of(study)
    resolved = np.cumsum(np.convolve(study.cases, DELAY.pmf)[: DAYS.size])
    assert_bias(summary, GARSKE, expected_total_deaths(study) / resolved - summary.truth)
    assert (summary.bias[GARSKE, 16:] > 0.003).all()
    assert_bias(summary, UNBIASED, 0)
    assert_bias(summary, CLASSIC, 0)


def test_without_a_delay_every_method_is_a_binomial_proportion():
    at_once = Delay.parse("fixed:0")
    study = replace(GROWING, true_delay=at_once, assumed_delay=at_once, given_delay=True, level=0.8)
    summary, cases = summary_of(study), np.cumsum(study.cases)
    for method in range(len(STUDIED)):
        assert_allclose(summary.mse[method], 0.05 * 0.95 / cases, rtol=4 * np.sqrt(2 / COUNT))
    # The exact band covers unless the deaths fall in either tenth of the tails.
    deaths = stats.binom(cases, 0.05)
    exact = deaths.cdf(deaths.ppf(0.9)) - deaths.cdf(deaths.ppf(0.1) - 1)
    assert_allclose(summary.coverage[NAIVE], exact, atol=4 * np.sqrt(0.8 * 0.2 / COUNT))


def test_a_wrong_delay_reaches_the_unbiased_rates_only_when_given():
    def changed_methods(study):
        wrong = replace(study, assumed_delay=Delay.parse("table:1,1,1,1"))
        one, other = (run_replicates(each, range(2)).rate for each in (study, wrong))
        same = np.isclose(one, other, equal_nan=True).all(axis=(1, 2))
        return np.flatnonzero(~same).tolist()

    assert changed_methods(GROWING) == [GARSKE]
    assert changed_methods(replace(GROWING, given_delay=True)) == [UNBIASED, CLASSIC, GARSKE]


def test_a_replicate_is_the_same_in_any_piece():
    whole = run_replicates(GROWING, range(13))
    pieces = [run_replicates(GROWING, part) for part in (range(1), range(1, 8), range(8, 13))]
    joined = Replicates.concatenate(pieces)
    assert_array_equal(joined.rate, whole.rate)
    assert_array_equal(joined.covered, whole.covered)
    assert_allclose(summarise(GROWING, iter(pieces)).mse, summarise(GROWING, whole).mse)


def test_seeds_share_no_replicate():
    rates = [run_replicates(replace(GROWING, seed=seed), range(6)).rate[NAIVE] for seed in (0, 1)]
    assert len(np.unique(np.concatenate(rates), axis=0)) == 12


def test_replicates_survive_a_file(tmp_path):
    replicates = run_replicates(GROWING, range(3))
    np.savez(tmp_path / "piece.npz", **vars(replicates))
    with np.load(tmp_path / "piece.npz") as arrays:
        loaded = Replicates(**arrays)
    assert (loaded.rate.dtype, loaded.covered.dtype) == (np.float32, bool)
    assert loaded.rate.shape == loaded.covered.shape == (4, 3, DAYS.size)
    assert_array_equal(loaded.rate, replicates.rate)


@pytest.mark.filterwarnings("error")
def test_measures_need_an_estimate_from_half_of_the_replicates():
    study = Study(np.ones(3), np.full(3, 0.25), DELAY, DELAY)
    rate = np.full((4, 4, 3), np.nan, dtype=np.float32)
    rate[:, 0, 1:], rate[:, 1, 2] = 0.25, 0.75
    summary = summarise(study, Replicates(rate, rate == 0.25))
    assert_array_equal(summary.estimated_share[0], [0, 0.25, 0.5])
    assert_array_equal(summary.bias[0], [np.nan, np.nan, 0.25])
    assert_array_equal(summary.mse[0], [np.nan, np.nan, 0.125])
    assert_array_equal(summary.coverage[0], [np.nan, np.nan, 0.5])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("given_delay", [False, True])
@pytest.mark.parametrize("delay", ["fixed:0", "fixed:14", "gamma:14,8"])
@pytest.mark.parametrize("risk", [0, 0.3, 1])
@pytest.mark.parametrize("cases", [[1], [0, 0, 0], [0, 3] * 40])
def test_tiny_epidemics_run_without_warnings(cases, risk, delay, given_delay):
    delay = Delay.parse(delay)
    study = Study(np.array(cases, float), np.full(len(cases), risk), delay, delay, given_delay)
    summary = summarise(study, run_replicates(study, range(2)))
    assert_array_equal(summary.estimated_share[NAIVE], np.cumsum(cases) > 0)


def test_a_study_needs_replicates():
    with pytest.raises(InputError, match="at least one"):
        run_replicates(GROWING, range(0))


def test_other_processes_give_the_same_replicates_in_the_same_order(monkeypatch):
    monkeypatch.setattr("cfr_dash.simulation.study._REPLICATE_DAYS_WORTH_PROCESSES", 0)
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    shared_out = Replicates.concatenate(list(run_on_several_cores(GROWING, 120)))
    assert_array_equal(shared_out.rate, run_replicates(GROWING, range(120)).rate)
