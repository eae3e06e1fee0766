"""The robust rate on real counts, and against the tables of Almohaimeed et al. (2022)."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.validation.almohaimeed import MASS_POINTS, fit_21_june, gap_to_print, read_june
from cfr_dash.estimators.robust.rates import robust_history
from cfr_dash.estimators.series import delayed, trailing_sum


@pytest.fixture(scope="module")
def june(reference_dir):
    return read_june(reference_dir / "reference/robust_rates_input.csv")


@pytest.fixture(scope="module")
def daily(reference_dir):
    table = pd.read_csv(reference_dir / "data/jhu_daily_owid_layout.csv.gz")
    return table.dropna(subset="continent").pivot(index="location", columns="date")


@pytest.mark.parametrize(("case_date", "at_most"), [("2022-06-21", 2300), ("2022-06-07", 2230)])
def test_the_case_model_escapes_poor_local_optima(june, case_date, at_most):
    """The R package npmlreg reaches 3,157 and 2,725 at the best of 15 starts."""
    assert fit_21_june(june, case_date).case_model.disparity <= at_most


def test_table_2(june):
    assert gap_to_print(june, "2022-06-21", "Table 2").max(skipna=False) < 0.08


def test_table_3(june):
    gap = gap_to_print(june, "2022-06-07", "Table 3")
    # Bangladesh sits on the top mass point: -3.90 here, and -4.25 for the 221 places of the paper.
    assert gap.pop("Bangladesh") < 0.30
    assert gap.max(skipna=False) < 0.16


def test_the_lower_mass_points_of_table_4(june):
    mass_points = fit_21_june(june, "2022-06-07").death_model.mass_points
    np.testing.assert_allclose(mass_points[:3], MASS_POINTS[:3], atol=0.05)


@pytest.mark.parametrize(("lag", "window"), [(0, 1), (14, 1), (14, 7)])
def test_every_date_has_sound_rates_and_the_case_studies_have_all_of_2021(daily, lag, window):
    cases, deaths = (
        trailing_sum(daily[column].clip(lower=0).to_numpy(), window)
        for column in ("new_cases", "new_deaths")
    )
    history = robust_history(daily["population"].max(axis=1), delayed(cases, lag).T, deaths.T)
    assert 0 < np.nanmin(history.rate) < np.nanmax(history.rate) < 1

    in_2021 = daily["new_cases"].columns.str.startswith("2021")
    for name in ("San Marino", "Saudi Arabia"):
        year = history.estimate(daily.index.get_loc(name))[in_2021]
        assert ((year.lower > 0) & (year.upper < 1)).sum() == 365
