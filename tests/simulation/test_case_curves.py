import numpy as np
import pytest
from numpy.testing import assert_array_equal

from cfr_dash.errors import InputError
from cfr_dash.simulation.case_curves import CURVES, built_in_cases, cases_from


@pytest.mark.parametrize("curve", CURVES)
def test_built_in_curves_are_whole_people_and_peak_as_asked(curve):
    cases = built_in_cases(curve, 400, 1000)
    assert_array_equal(cases, np.abs(np.rint(cases)))
    assert cases.max() == pytest.approx(1000, rel=0.03)
    assert_array_equal(built_in_cases(curve, 50, 1000), cases[:50])


def test_fractions_of_a_case_add_up():
    assert built_in_cases("steady", 100, 0.25).sum() == 25


def test_a_place_runs_from_its_first_case_to_its_last_report():
    reported = np.array([np.nan, 0, 2, np.nan, 4, 0, np.nan])
    assert cases_from(reported, 10).tolist() == [2, 0, 4, 0]
    assert cases_from(reported, 2).tolist() == [2, 0]


def test_the_peak_is_that_of_the_days_used():
    assert cases_from(np.array([1.0, 2, 50]), 2, peak=100).tolist() == [50, 100]


def test_a_place_without_cases_is_refused():
    with pytest.raises(InputError, match="no cases"):
        cases_from(np.array([0, np.nan]), 2)
