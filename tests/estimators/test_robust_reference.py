"""The robust rate on real counts, and against the tables of Almohaimeed et al. (2022)."""

import numpy as np
import pandas as pd
import pytest

from cfr_dash.estimators.robust import robust_history, robust_rates
from cfr_dash.estimators.series import delayed, trailing_sum

# Fitted death rates on 21 June 2022: Table 2 (no lag) and Table 3 (lag 14).
PRINTED_RATES = pd.DataFrame.from_dict(
    {
        "Afghanistan": (0.0039064, 0.0066713),
        "Albania": (0.0010937, 0.0012918),
        "Algeria": (0.0019397, 0.0018068),
        "Andorra": (0.0019828, 0.0018613),
        "Angola": (0.0019489, 0.0018185),
        "Anguilla": (0.0019829, 0.0018614),
        "Antigua and Barbuda": (0.0019828, 0.0018612),
        "Argentina": (0.0019386, 0.0018054),
        "Armenia": (0.0019801, 0.0018576),
        "Aruba": (0.0019828, 0.0018612),
        "Australia": (0.0020744, 0.0014574),
        "Austria": (0.0007830, 0.0017305),
        "Azerbaijan": (0.0016807, 0.0018483),
        "Bahamas": (0.0015891, 0.0016104),
        "Bahrain": (0.0007595, 0.0003224),
        "Bangladesh": (0.0014636, 0.0119116),
        "Barbados": (0.0011807, 0.0010537),
        "Belarus": (0.0019734, 0.0018492),
        "Belgium": (0.0019714, 0.0001910),
        "Belize": (0.0018169, 0.0029986),
    },
    orient="index",
    columns=["Table 2", "Table 3"],
)


@pytest.fixture(scope="module")
def june(reference_dir):
    table = pd.read_csv(reference_dir / "reference/robust_rates_input.csv")
    return table.pivot(index="location", columns="date")


@pytest.fixture(scope="module")
def daily(reference_dir):
    table = pd.read_csv(reference_dir / "data/jhu_daily_owid_layout.csv.gz")
    return table.dropna(subset="continent").pivot(index="location", columns="date")


def fit_21_june(june, case_date):
    today = june.xs("2022-06-21", axis=1, level="date")
    return robust_rates(today["population"], june["new_cases", case_date], today["new_deaths"])


def gap_to_print(june, case_date, table):
    rates = pd.Series(fit_21_june(june, case_date).rate, june.index)
    return (rates[PRINTED_RATES.index] / PRINTED_RATES[table] - 1).abs()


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
    np.testing.assert_allclose(mass_points[:3], [-8.564, -6.531, -5.458], atol=0.05)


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
