import pytest

from cfr_dash.analysis.catalog import Catalog
from cfr_dash.analysis.query import Query
from cfr_dash.data.sources.loader import Loader
from cfr_dash.settings import Settings
from cfr_dash.web.app import create_app
from cfr_dash.web.visit import Visit


@pytest.fixture
def settings(tmp_path):
    return Settings(offline=True, cache_dir=tmp_path)


@pytest.fixture(scope="session")
def catalog(shared_cache):
    settings = Settings(offline=True, cache_dir=shared_cache)
    return Catalog(settings, Loader(settings))


@pytest.fixture
def client(settings):
    return create_app(settings).server.test_client()


@pytest.fixture
def visit(catalog):
    """A patient visit to any data set."""

    def open_visit(dataset, search=""):
        query, refused = Query.from_search(search)
        assert not refused
        return Visit(catalog, "", dataset, search, query, [], patience=600)

    return open_visit
