import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfr_dash.data.repair.daily import daily_counts
from cfr_dash.estimators import (
    BiasFlag,
    Delay,
    convolutional_ratio,
    flag_lagged_bias,
    lagged_ratio,
    misspecified_bias,
    well_specified_bias,
)
from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY
from cfr_dash.estimators.series import runs
from tests.samples import JHU, LEGACY, wave

TRUE_DELAY = Delay.parse("gamma:20,18")
CASES = wave(width=12)
RATE = 0.05 + 0.03 * np.sin(np.arange(200) / 25)
DEATHS = np.convolve(CASES * RATE, TRUE_DELAY.pmf)[:200]


def test_proposition_1_as_printed():
    day = 110
    weights = CASES[day::-1] * TRUE_DELAY.pmf[: day + 1]
    printed = (weights / weights.sum()) @ (RATE[day::-1] - RATE[day])
    assert well_specified_bias(CASES, RATE, TRUE_DELAY)[day] == pytest.approx(printed)


@given(st.sampled_from(["gamma:20,18", "gamma:12,6", "nbinom:25,2", "fixed:16"]), st.integers(1, 9))
def test_proposition_2_is_the_error_on_noiseless_data(spec, window):
    assumed = Delay.parse(spec)
    error = convolutional_ratio(CASES, DEATHS, assumed, window=window).rate - RATE
    bias = misspecified_bias(CASES, RATE, TRUE_DELAY, assumed, window=window)
    assert bias.total[30:] == pytest.approx(error[30:])


def test_a_wave_gets_three_flags_in_order_each_in_the_right_direction():
    flags = flag_lagged_bias(CASES, TRUE_DELAY, 16)
    starts = [runs(flags.flag[40:] == flag)[:, 0] for flag in list(BiasFlag)[1:]]
    assert [len(one) for one in starts] == [1, 1, 1]
    assert starts[0] < starts[1] < starts[2]

    lagged = lagged_ratio(CASES, np.convolve(CASES * 0.02, TRUE_DELAY.pmf)[:200], 16).rate
    assert (lagged[flags.flag == BiasFlag.FALLING] < 0.02).all()
    assert (lagged[np.isin(flags.flag, [BiasFlag.RISING, BiasFlag.LEVELLING])] > 0.02).all()
    assert lagged[30:] == pytest.approx(0.02 * flags.factor[30:])


@given(st.integers(1, 199))
def test_flags_use_past_data_only(day):
    cases = np.random.default_rng(day).poisson(CASES)
    whole, past = (flag_lagged_bias(one, TRUE_DELAY, 16) for one in (cases, cases[:day]))
    assert whole.flag[:day].tolist() == past.flag.tolist()


def test_noise_and_weekdays_raise_no_flag():
    weekdays = np.resize([1.3, 1.2, 1.1, 1, 1, 0.7, 0.7], 600)
    cases = np.random.default_rng(0).poisson(300 * weekdays)
    assert not flag_lagged_bias(cases, TRUE_DELAY, 16, window=1).flag[100:].any()


def count_runs(flag):
    return sum(len(runs(flag == one)) for one in list(BiasFlag)[1:])


@pytest.mark.parametrize(
    ("daily", "weekly_error", "most_runs"), [(6, 0, 3), (2000, 0.3, 7)], ids=["small", "erratic"]
)
def test_noise_is_seldom_flagged_but_a_wave_within_it_is(daily, weekly_error, most_runs):
    rng = np.random.default_rng(0)
    reporting = np.repeat(rng.lognormal(0, weekly_error, 100), 7)
    cases = rng.poisson(reporting * wave(700, peak=600, width=12, height=60 * daily, floor=daily))
    flag = flag_lagged_bias(cases, TRUE_DELAY, 16).flag
    assert count_runs(flag[100:550]) <= most_runs
    assert {BiasFlag.RISING, BiasFlag.LEVELLING} <= set(flag[550:])


@pytest.mark.parametrize(
    ("file", "place", "waves"),
    [(JHU, "Spain", 7), (LEGACY, "San Marino", 8), (LEGACY, "Tanzania", 6), (LEGACY, "China", 10)],
)
def test_real_series_get_a_few_runs_a_wave(real_data, file, place, waves):
    world = real_data(file)
    cases = daily_counts(world, world.row_of(place)).cases.counts
    assert waves / 2 <= count_runs(flag_lagged_bias(cases, DEFAULT_DELAY, 14).flag) <= 3 * waves


def test_rising_ends_once_growth_has_long_been_slow():
    cases = 100 * np.exp(np.cumsum(np.where(np.arange(200) < 80, 0.06, 0.008)))
    flags = flag_lagged_bias(cases, DEFAULT_DELAY, 21)
    assert flags.flag[79] == BiasFlag.RISING
    assert (flags.factor[120:] > 1.05).all()
    assert not flags.flag[120:].any()
