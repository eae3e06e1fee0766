import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfr_dash.estimators.deconvolution.case_backlogs import without_case_backlogs
from tests.samples import wave

DAY = np.arange(280)


def test_a_lump_goes_to_the_earlier_days_in_proportion():
    cases, days = without_case_backlogs(100.0 + 2000 * (DAY == 206))
    assert days.tolist() == [206]
    assert cases == pytest.approx(np.where(DAY < 200, 110, 100))


@given(st.lists(st.sampled_from([0, 0, 0, 1 / 3, 70, 70, 9000.1, np.nan]), min_size=1, max_size=30))
def test_the_total_is_kept_and_nothing_turns_negative(weeks):
    cases = np.repeat(np.array([5000.0, 5000, *weeks]), 7)
    result, _ = without_case_backlogs(cases)
    assert (np.nansum(result), np.nanmin(result) >= 0) == (pytest.approx(np.nansum(cases)), True)


@pytest.mark.parametrize("width", [3, 5, 10])
def test_a_sharp_wave_is_no_backlog(width):
    cases = wave(280, 70, 20, 3000, 0) + wave(280, 230, width, 3000, 5)
    assert without_case_backlogs(cases)[1].size == 0


def test_monthly_batches_are_no_backlog():
    assert without_case_backlogs(100.0 + 3000 * (DAY % 30 == 29))[1].size == 0
