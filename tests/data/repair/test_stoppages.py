import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfr_dash.data.repair.stoppages import without_stoppages

DAY = np.arange(600)
CASES = np.full(600, 200.0)


def drawn(rate, cases=CASES, seed=0):
    return np.random.default_rng(seed).poisson(rate * cases).astype(float)


@pytest.mark.parametrize("fade", [1, 30, 100])
@pytest.mark.parametrize("stray", [0, 2])
def test_deaths_that_end_while_cases_go_on_are_unreported(fade, stray):
    deaths = drawn(np.interp(DAY, [300 - fade, 300], [0.01, 0]))
    deaths[450] = stray
    repaired, stopped = without_stoppages(CASES, deaths)
    assert stopped[300:].all()
    assert not stopped[:250].any()
    assert np.nansum(repaired) == deaths.sum()


def test_a_pause_is_unreported_unless_its_deaths_come_afterwards():
    deaths = np.where((DAY >= 200) & (DAY < 300), 0, 2.0)
    assert np.flatnonzero(without_stoppages(CASES, deaths)[1]).tolist() == list(range(200, 300))
    deaths[300] = 200
    assert not without_stoppages(CASES, deaths)[1].any()


@pytest.mark.parametrize("daily_cases", [1, 5, 30, 200])
def test_zeros_by_chance_stay(daily_cases):
    cases = np.full(600, float(daily_cases))
    for seed in range(50):
        assert not without_stoppages(cases, drawn(0.003, cases, seed))[1].any()


def test_a_surge_of_a_milder_variant_is_no_stoppage():
    cases = np.where(DAY < 540, 3.0, 100)
    assert not without_stoppages(cases, drawn(np.where(DAY < 540, 0.02, 0), cases))[1].any()


@given(st.lists(st.sampled_from([0, 0, 0, 0.02, 3, 50, np.nan]), min_size=12, max_size=12))
def test_the_total_is_kept(levels):
    deaths = np.repeat(levels, 50).astype(float)
    assert np.nansum(without_stoppages(CASES, deaths)[0]) == pytest.approx(np.nansum(deaths))
