from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from cfr_dash.errors import InputError
from cfr_dash.simulation.functional_boxplot import functional_boxplot, modified_band_depth

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("missing_share", [0, 0.3])
@pytest.mark.parametrize("distinct_values", [3, 10**9])
def test_depth_against_counting_every_pair(distinct_values, missing_share):
    rng = np.random.default_rng(0)
    curves = rng.integers(distinct_values, size=(15, 12)).astype(float)
    curves[rng.random(curves.shape) < missing_share] = np.nan
    inside = [
        (np.minimum(one, other) <= curves) & (curves <= np.maximum(one, other))
        for one, other in combinations(curves, 2)
    ]
    assert_allclose(modified_band_depth(curves), np.mean(inside, axis=(0, 2)))


def test_parallel_curves_give_an_ordinary_boxplot():
    shape = np.array([np.nan, 0, 5, 2])
    plot = functional_boxplot(np.array([40, 1, 2, 3, 4, 5, 6, 7, 8])[:, None] + shape)
    assert_array_equal(plot.median, shape + 5)
    assert_array_equal(plot.central, [shape + 3, shape + 7])
    assert_array_equal(plot.whiskers, [shape + 1, shape + 8])
    assert plot.outliers.tolist() == [0]


def test_one_stray_day_makes_an_outlier():
    curves = np.tile(np.arange(21.0)[:, None], 10)
    curves[2, 4] = -50
    assert functional_boxplot(curves).outliers.tolist() == [2]


@pytest.mark.parametrize("curves", [[[1.0, 2.0]], [[np.nan, np.nan]] * 3, [[0.0, 0.0]] * 4])
def test_curves_without_spread(curves):
    median, central, whiskers, outliers = functional_boxplot(curves)
    assert_array_equal([median, *central, *whiskers], [curves[0]] * 5)
    assert outliers.size == 0


def test_no_curves_are_refused():
    with pytest.raises(InputError, match="a row for each replicate"):
        functional_boxplot(np.empty((0, 5)))
