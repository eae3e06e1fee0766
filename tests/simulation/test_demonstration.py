import numpy as np
import pandas as pd
import pytest

from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY
from cfr_dash.simulation.demonstration import (
    CORRECTED_PLACE,
    SILENT_PLACE,
    WEEKLY_REPORTERS,
    demonstration_data,
)
from cfr_dash.simulation.epidemic import expected_deaths


@pytest.fixture
def data():
    return demonstration_data()


@pytest.fixture
def largest(data):
    return np.argmax([place.population for place in data.places])


def names_where(data, holds):
    return {data.places[row].name for row in np.flatnonzero(holds)}


def test_it_is_labelled_and_spans_tiny_to_huge(data):
    assert data.source.simulated
    assert len({place.name for place in data.places}) == 60
    assert not any(place.iso_code for place in data.places)
    populations = [place.population for place in data.places]
    assert min(populations) < 10_000
    assert max(populations) > 200e6
    assert (np.nansum(data.cases, axis=1) < populations).all()


def test_no_name_is_a_real_country(data, reference_dir):
    real = pd.read_csv(reference_dir / "reference/robust_rates_input.csv")["location"]
    assert not {place.name for place in data.places} & set(real)


def test_it_is_built_once_and_the_same_every_time(data):
    assert demonstration_data() is data
    assert demonstration_data.__wrapped__().version == data.version
    assert not data.cases.flags.writeable


def test_deaths_are_counting_noise_around_the_stated_truth(data, largest):
    expected = expected_deaths(data.cases[largest], data.true_rate[largest], DEFAULT_DELAY)
    residuals = (data.deaths[largest] - expected)[50:] / np.sqrt(expected[50:])
    assert residuals.mean() == pytest.approx(0, abs=0.15)
    assert residuals.std() == pytest.approx(1, abs=0.1)


def test_severity_falls_rises_and_falls(data, largest):
    first, treated, variant, last = data.true_rate[largest, [0, 350, 550, -1]]
    assert first > variant > 1.5 * treated > last


def test_it_ends_while_cases_climb_in_the_largest_place(data, largest):
    weeks = data.cases[largest].reshape(-1, 7).sum(axis=1)
    assert weeks[-1] > 1.5 * weeks[-3]


def test_weekly_reporters_give_everything_on_sundays(data):
    other_days = pd.DatetimeIndex(data.dates).day_of_week != 6
    silent_in_the_week = ~data.cases[:, other_days].any(axis=1)
    assert names_where(data, silent_in_the_week) == set(WEEKLY_REPORTERS)


def test_one_place_corrects_itself_and_one_stops_reporting(data):
    assert (data.cases < 0).sum() == 1
    assert names_where(data, (data.cases < 0).any(axis=1)) == {CORRECTED_PLACE}
    assert names_where(data, np.isnan(data.cases[:, -1])) == {SILENT_PLACE}
