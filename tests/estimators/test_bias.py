import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfr_dash.estimators import (
    Delay,
    Flag,
    convolutional_ratio,
    flag_lagged_bias,
    lagged_ratio,
    misspecified_bias,
    well_specified_bias,
)
from cfr_dash.estimators.series import runs
from tests.samples import wave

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
    starts = [runs(flags.flag[40:] == flag)[:, 0] for flag in list(Flag)[1:]]
    assert [len(one) for one in starts] == [1, 1, 1]
    assert starts[0] < starts[1] < starts[2]

    lagged = lagged_ratio(CASES, np.convolve(CASES * 0.02, TRUE_DELAY.pmf)[:200], 16).rate
    assert (lagged[flags.flag == Flag.FALLING] < 0.02).all()
    assert (lagged[np.isin(flags.flag, [Flag.RISING, Flag.LEVELLING])] > 0.02).all()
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
