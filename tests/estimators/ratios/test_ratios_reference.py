"""Against the R package cfr 0.2.0, and Goldwasser et al.'s published estimates."""

import numpy as np
import pandas as pd
import pytest

from cfr_dash import estimators
from cfr_dash.estimators import BiasFlag, Delay


def delay_table(reference_dir, name):
    return Delay.parse(f"table:{(reference_dir / 'reference' / f'{name}_delay.txt').read_text()}")


def bands(estimate):
    return np.column_stack([estimate.rate, estimate.lower, estimate.upper])


@pytest.fixture
def admissions(reference_dir):
    return pd.read_csv(reference_dir / "data" / "us_hospital_admissions.csv", index_col="date")


@pytest.mark.parametrize("outbreak", ["ebola", "germany"])
def test_cumulative_rates_against_cfr(reference_dir, outbreak):
    cfr = pd.read_csv(reference_dir / "reference" / f"{outbreak}_cumulative.csv")
    naive = bands(estimators.naive_ratio(cfr.cases, cfr.deaths))
    np.testing.assert_allclose(
        naive, cfr[["naive", "naive_lower", "naive_upper"]], atol=1e-6, rtol=0
    )

    delay = delay_table(reference_dir, outbreak)
    adjusted = bands(estimators.garske_ratio(cfr.cases, cfr.deaths, delay))
    theirs = cfr[["adjusted", "adjusted_lower", "adjusted_upper"]].to_numpy()
    compared = (cfr.deaths.cumsum() >= 10) & cfr.adjusted.notna()
    assert compared.sum() > 30
    np.testing.assert_allclose(adjusted[compared], theirs[compared], atol=2e-4, rtol=0.02)
    assert np.isnan(adjusted[cfr.adjusted.isna()]).all()


def test_ratios_against_goldwasser(reference_dir, admissions):
    published = pd.read_csv(reference_dir / "reference" / "us_hospital_ratios.csv")
    days = admissions.index.get_indexer(published.date)
    counts = admissions.admissions, admissions.deaths
    lagged = estimators.lagged_ratio(*counts, 20)
    convolutional = estimators.convolutional_ratio(
        *counts, delay_table(reference_dir, "us_hospital")
    )
    np.testing.assert_allclose(lagged.rate[days], published.lagged, atol=1e-6, rtol=0)
    np.testing.assert_allclose(convolutional.rate[days], published.convolutional, atol=1e-6, rtol=0)


def test_best_lag_is_the_papers(admissions):
    assert estimators.best_lag(admissions.admissions, admissions.deaths) == 20


def test_flags_of_the_omicron_wave_are_the_papers(admissions):
    flags = estimators.flag_lagged_bias(admissions.admissions, Delay.parse("gamma:20,18"), 16)
    flag = pd.Series(flags.flag, admissions.index)
    assert set(flag["2022-01-08":"2022-01-14"]) == {BiasFlag.RISING}
    assert set(flag["2022-02-01":"2022-02-10"]) == {BiasFlag.FALLING}
    assert set(flag["2022-03-25":"2022-04-08"]) == {BiasFlag.LEVELLING}
    assert (flag["2021-12-25":"2022-04-10"].diff().dropna() != 0).sum() <= 6

    # Section 2.3 gives 1.25, below 0.8 and 1.68, under a delay of its own fitting.
    factor = pd.Series(flags.factor, admissions.index)
    assert factor["2022-01":"2022-02"].max() == pytest.approx(1.25, abs=0.05)
    assert factor["2022-02":"2022-03"].min() < 0.8
    assert factor["2022-03":"2022-05"].max() == pytest.approx(1.68, abs=0.1)
