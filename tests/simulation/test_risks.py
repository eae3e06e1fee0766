import pytest
from numpy.testing import assert_allclose

from cfr_dash.errors import InputError
from cfr_dash.simulation.risks import Risk


def test_a_step_comes_after_its_last_day_before():
    assert Risk.parse("step:0.05,0.02,1").daily(4).tolist() == [0.05, 0.05, 0.02, 0.02]


def test_the_inverted_risk_mirrors_the_drift():
    drift, inverted = (Risk(shape, (0.04, 0.01)).daily(200) for shape in ("drift", "inverted"))
    assert_allclose(drift[[0, -1]], [0.04, 0.01])
    assert_allclose(drift * inverted, 0.04 * 0.01)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("days", [1, 50])
@pytest.mark.parametrize("spec", ["constant:1", "step:0,1,7", "drift:0,1", "inverted:1,0"])
def test_extreme_risks_are_proportions_and_keep_their_spec(spec, days):
    risk = Risk.parse(spec)
    daily = risk.daily(days)
    assert str(risk) == spec
    assert daily.shape == (days,)
    assert ((daily >= 0) & (daily <= 1)).all()


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("flat:0.02", "constant:P"),
        ("step:0.05,0.02", "step:BEFORE,AFTER,LAST_DAY_BEFORE"),
        ("constant:2", "from 0 to 1"),
        ("drift:0.1,-0.1", "from 0 to 1"),
        ("constant:nan", "needs numbers"),
    ],
)
def test_a_bad_risk_is_explained(spec, cause):
    with pytest.raises(InputError, match=cause):
        Risk.parse(spec)
