import numpy as np
import pytest

from cfr_dash.estimators import Delay, garske_ratio
from cfr_dash.estimators.line_list.garske import garske_line_list_ratio
from tests.samples import wave

DELAY = Delay.parse("table:2,3,2,1,1,1")


def test_noiseless_cohorts_give_the_rate_under_the_true_delay():
    fatal = wave() * np.where(np.arange(200) < 90, 0.05, 0.02)
    ours = garske_line_list_ratio(wave(), np.outer(fatal, DELAY.pmf))
    known = garske_ratio(wave(), DELAY.convolve(fatal), DELAY)
    assert ours.rate[6:] == pytest.approx(known.rate[6:])
    assert ours.upper[6:] == pytest.approx(known.upper[6:])


def test_each_day_uses_only_its_past():
    by_delay = np.random.default_rng(0).poisson(np.outer(0.03 * wave(), DELAY.pmf))
    whole, past = (garske_line_list_ratio(wave()[:n], by_delay[:n]) for n in (200, 70))
    np.testing.assert_allclose(whole.rate[:70], past.rate)
