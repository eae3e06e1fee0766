import io
import subprocess
import sys
from dataclasses import replace
from datetime import date
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest
from plotly.io.json import to_json_plotly

from cfr_dash.analysis.catalog import DEMO
from cfr_dash.analysis.methods.table import METHODS
from cfr_dash.analysis.query import VIEWS
from cfr_dash.estimators.deconvolution.rates import NOT_CONVERGED
from cfr_dash.simulation.demonstration import demonstration_data
from cfr_dash.web.faults import UNEXPECTED
from cfr_dash.web.pages.country import page as country
from cfr_dash.web.pages.data import page as data
from tests.driving import ask
from tests.samples import OWID_FILES, dataset_of


def curves(figure):
    return [trace["name"] for trace in figure["data"] if "customdata" in trace]


def check_every_place(visit, dataset):
    for place in dataset.places:
        opened = visit(dataset, urlencode({"location": place.name}))
        view = country.draw(opened)
        assert NOT_CONVERGED not in opened.place().estimates["deconvolution"].note
        assert view["heading"].startswith(place.name)
        assert (
            "nan" not in to_json_plotly([view["answer"], view["figures"], view["warnings"]]).split()
        )
        assert (
            "died or will die" in view["answer"]
            or "too few" in view["answer"]
            or "no reliable" in view["answer"]
            or "no estimate" in str(view["notes"])
        )
        assert data.draw(opened)["repairs"]


@pytest.mark.parametrize("name", OWID_FILES)
def test_every_real_location_renders(visit, real_data, name):
    check_every_place(visit, real_data(name))


@pytest.mark.parametrize("counts", [([5], [1]), ([float("nan")], [float("nan")]), ([0, 0], [3, 0])])
def test_the_smallest_data_renders(visit, counts):
    check_every_place(visit, dataset_of(*counts))


def test_ratio_curves_do_not_wait_for_the_robust_one(client):
    view = ask(client.post, country.PAGE, "?lag=11", DEMO)
    assert "Lagged" in curves(view["chart"]["figure"])
    assert "Robust" not in curves(view["chart"]["figure"])
    while view["unfinished"]["data"]:
        view = ask(client.post, country.PAGE, "?lag=11", DEMO, continuing=True)
    assert "Robust" in curves(view["chart"]["figure"])

    other = demonstration_data().places[9]
    view = ask(client.post, country.PAGE, f"?lag=11&location={other.name}", DEMO)
    assert "Robust" in curves(view["chart"]["figure"])


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(
    "counts", [([5], [1]), ([np.nan] * 9, [np.nan] * 9), ([90] * 60, [0] * 60)]
)
def test_every_view_copes_with_next_to_nothing(visit, view, counts):
    search = f"view={view}&method={','.join(METHODS)}&baseline=0.01&wide-bands=1&log=1"
    assert country.draw(visit(dataset_of(*counts), search))["chart-title"]


def test_a_replay_does_not_change_with_the_future(visit):
    data = demonstration_data()
    future = np.arange(data.days) > data.day_of(date(2020, 9, 1))
    changed = replace(data, cases=data.cases * (1 + 4 * future), deaths=data.deaths * (1 + future))
    search = f"view=replay&replay=2020-09-01&location=Quorland&lag=auto&method={','.join(METHODS)}"
    first, second = (country.draw(visit(one, search)) for one in (data, changed))

    def said(view):
        hindsight, *traces = view["chart.figure"]["data"]
        assert hindsight["name"] == "As we know now"
        return to_json_plotly([traces, view["answer"], view["figures"]])

    assert said(first) == said(second)
    assert first["chart.figure"]["data"][0] != second["chart.figure"]["data"][0]


def test_a_fault_of_ours_shows_no_traceback(catalog):
    broken = replace(country.PAGE, draw=lambda _: 1 / 0)
    view = broken.respond(catalog, DEMO, "", continuing=False)
    assert view["results.hidden"]
    assert [notice.children for notice in view["notices"]] == [UNEXPECTED]


def test_the_download_holds_the_views_numbers(client):
    response = client.get("/download/estimates.csv?method=naive&start=2021-01-01&end=2021-01-03")
    assert "simulated" in response.headers["Content-Disposition"]
    table = pd.read_csv(io.BytesIO(response.data))
    assert table.date.tolist() == ["2021-01-01", "2021-01-02", "2021-01-03"]
    assert table.estimate.between(table.lower, table.upper).all()


def test_a_download_does_not_fall_back_silently(client):
    response = client.get("/download/estimates.csv?location=Nowhere")
    assert (response.status_code, response.mimetype) == (400, "text/plain")
    assert "Nowhere" in response.text


def test_importing_starts_no_thread(pytestconfig):
    code = "import app, threading; print(threading.active_count())"
    ran = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, cwd=pytestconfig.rootpath
    )
    assert ran.stdout.strip() == b"1"


def test_a_views_download_learns_the_delay_as_the_view_does(client):
    view = ask(client.post, country.PAGE, "?method=garske", DEMO)
    linked = client.get(view["csv"]["href"].removeprefix(".")).text
    assert linked == client.get("/download/estimates.csv?method=garske&delay=auto").text
    assert linked != client.get("/download/estimates.csv?method=garske").text
