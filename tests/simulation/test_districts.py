from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from cfr_dash.analysis.catalog import DEMO_DISTRICTS, Catalog
from cfr_dash.analysis.counts.groups import with_total
from cfr_dash.analysis.methods.table import Target
from cfr_dash.data.repair.daily import daily_counts
from cfr_dash.data.sources.loader import Loader
from cfr_dash.settings import Settings
from cfr_dash.simulation.districts import (
    COUNTRY,
    WEEKS_SILENT,
    demonstration_districts,
    district_geojson,
    simulate_districts,
)
from tests.samples import analysis_of


def test_a_few_districts_are_truly_high_and_tiny_ones_only_look_so():
    dataset = demonstration_districts()
    true_rate = dataset.true_rate[:, -1]
    cases, deaths = np.nansum(dataset.cases, axis=1), np.nansum(dataset.deaths, axis=1)
    assert (true_rate > 0.01).sum() == 4
    assert np.median(true_rate) == pytest.approx(0.006, rel=0.1)
    assert ((true_rate < 0.01) & (deaths / cases > 0.015)).sum() >= 2
    assert deaths.sum() == pytest.approx(cases @ true_rate, rel=0.1)


def test_one_district_has_stopped_reporting():
    dataset = demonstration_districts()
    unreported = [np.isnan(daily_counts(dataset, row).cases.counts).sum() for row in range(30)]
    assert sorted(unreported) == [0] * 29 + [7 * WEEKS_SILENT]


def test_the_true_rate_of_the_whole_is_that_of_all_its_cases():
    districts = demonstration_districts()
    whole = analysis_of(with_total(districts))
    cases = np.nansum(districts.cases, axis=1)
    expected = cases @ districts.true_rate[:, 0] / cases.sum()
    assert whole.name == COUNTRY
    assert not whole.dataset.has_countries
    assert whole.truth(Target.CUMULATIVE)[-1] == pytest.approx(expected)


def test_every_district_has_an_outline_of_its_own(tmp_path):
    settings = Settings(cache_dir=tmp_path, offline=True)
    catalog = Catalog(settings, Loader(settings))
    outlines = catalog.outlines(catalog.edition(DEMO_DISTRICTS))
    ids = [outlines.ids_of(place.name) for place in demonstration_districts().places]
    assert len(set(ids)) == 30
    assert {len(own) for own in ids} == {1}
    assert catalog.dataset(DEMO_DISTRICTS).source.simulated


@pytest.mark.parametrize(("districts", "weeks"), [(2, 8), (30, 40), (300, 60)])
def test_any_number_of_districts_fit_together(districts, weeks):
    dataset = simulate_districts(districts, weeks)
    features = district_geojson(districts)["features"]
    assert dataset.cases.shape == (districts, 7 * weeks)
    assert len({place.name for place in dataset.places}) == districts
    assert {place.code for place in dataset.places} == {
        feature["properties"]["code"] for feature in features
    }
    # An inland border belongs to two districts, and so every district shares some of its own.
    borders = [
        [frozenset(side) for side in pairwise(map(tuple, feature["geometry"]["coordinates"][0]))]
        for feature in features
    ]
    uses = Counter(side for sides in borders for side in sides if len(side) == 2)
    assert all(max(uses[side] for side in sides) == 2 for sides in borders)
