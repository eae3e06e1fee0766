from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cfr_dash.errors import InputError
from cfr_dash.estimators.delays.distribution import Delay
from cfr_dash.estimators.delays.suggestion import suggest_delay

DAY = np.arange(700)
WAVES = 3000 * np.exp(1.2 * np.sin(DAY / 21 - 1.5) + 0.6 * np.sin(DAY / 47))
DRIFTING = 0.03 * np.exp(-DAY / 600 + 0.25 * np.sin(DAY / 70))


def deaths_from(cases, spec="gamma:14,8", rate=0.02, size=50, seed=0):
    expected = Delay.parse(spec).convolve(cases * rate)
    return np.random.default_rng(seed).negative_binomial(size, size / (size + expected)) * 1.0


@pytest.mark.parametrize("start", [0, 200])
@pytest.mark.parametrize("spec", ["gamma:6,4", "gamma:14,8", "gamma:25,18", "lognormal:18,10"])
def test_recovers_the_delay_under_a_drifting_rate(spec, start):
    truth = Delay.parse(spec)
    found = suggest_delay(WAVES[start:], deaths_from(WAVES, spec, DRIFTING)[start:])
    assert found.delay.mean == pytest.approx(truth.mean, abs=1.5)
    assert found.lowest_mean <= truth.mean <= found.highest_mean


def test_copes_with_weekly_totals_a_gap_and_a_dump():
    cases, deaths = (
        np.repeat(series.reshape(-1, 7).mean(axis=1), 7)
        for series in (WAVES, deaths_from(WAVES, rate=DRIFTING))
    )
    cases[301:315] = np.nan
    deaths[497:504] *= 6
    assert suggest_delay(cases, deaths).delay.mean == pytest.approx(14, abs=1.5)


@pytest.mark.parametrize(
    ("cases", "options", "reason"),
    [
        (np.full(400, 5000.0), {}, "too steadily"),
        (100 * np.exp(0.03 * DAY[:300]), {}, "too steadily"),
        (WAVES, {"rate": 1e-5}, "too few weeks"),
        (WAVES[:40], {}, "too few weeks"),
        (WAVES, {"spec": "fixed:0"}, "No delay"),
        (100 * np.exp(0.4 * np.sin(DAY[:260] / 25)), {"size": 2}, "cannot tell"),
    ],
)
def test_says_when_the_data_cannot_tell(cases, options, reason):
    with pytest.raises(InputError, match=reason):
        suggest_delay(cases, deaths_from(cases, **options))


@pytest.mark.filterwarnings("error")
@settings(derandomize=True, max_examples=30, deadline=None)
@given(
    st.lists(st.tuples(*[st.sampled_from([0, 3, 500, 1e6, np.nan])] * 2), min_size=1, max_size=9)
)
def test_answers_within_its_range_or_refuses(months):
    with suppress(InputError):
        found = suggest_delay(*np.repeat(months, 45, axis=0).T)
        assert found.lowest_mean <= found.delay.parameters[0] <= found.highest_mean
