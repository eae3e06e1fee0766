from datetime import date

import pytest

from cfr_dash.analysis.methods.table import Target
from cfr_dash.analysis.query import Query
from cfr_dash.errors import InputError
from cfr_dash.settings import Settings
from tests.samples import dataset_of


def test_a_query_survives_its_url():
    search = (
        "?location=A+%26+B&as-of=2021-05-01&as-reported=1&lag=auto&window=14"
        "&delay=zinb:12.59,1.2,0.1&level=0.9&start=2021-01-02&method=naive&method=lagged&view=cumulative&log=1"
    )
    query, refused = Query.from_search(search)
    assert not refused
    assert (query.selection.location, query.estimation.lag, query.selection.as_of) == (
        "A & B",
        None,
        date(2021, 5, 1),
    )
    assert query.to_search() == search


def test_no_estimator_at_all_is_a_choice_too():
    assert Query.from_search(Query().changed(method=()).to_search())[0].display.method == ()


def test_methods_may_share_a_parameter_and_imply_the_view():
    query, _ = Query.from_search("method=naive,garske")
    assert (query.display.method, query.display.target) == (("naive", "garske"), Target.CUMULATIVE)


@pytest.mark.parametrize(
    "pair",
    [
        "lag=-1",
        "lag=1.5",
        "window=0",
        "level=95",
        "level=nan",
        "start=31/01/2021",
        "delay=x",
        "method=best",
    ],
)
def test_a_bad_value_is_refused_alone(pair):
    query, refused = Query.from_search(f"{pair}&location=A")
    assert query == Query().changed(location="A")
    assert list(refused) == [pair.partition("=")[0]]


@pytest.mark.parametrize(
    ("search", "dropped"),
    [
        ("start=2030-01-01", "start"),
        ("end=2020-01-01", "end"),
        ("start=2021-01-05&end=2021-01-02", "end"),
        ("as-of=2020-01-01", "as-of"),
        ("as-of=2021-01-03&start=2021-01-05", "start"),
    ],
)
def test_dates_that_leave_nothing_are_dropped(search, dropped):
    query, causes = Query.from_search(search)[0].within(dataset_of([1] * 10, [0] * 10))
    assert list(causes) == [dropped]
    assert query.text(dropped) == ""


def test_a_bad_setting_names_its_variable():
    assert Settings.from_environment({"CFR_DASH_OFFLINE": "true"}).offline
    with pytest.raises(InputError, match="CFR_DASH_OFFLINE"):
        Settings.from_environment({"CFR_DASH_OFFLINE": "perhaps"})
