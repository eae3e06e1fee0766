import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from cfr_dash.analysis.choices.estimation import MODELS, Estimation
from cfr_dash.analysis.choices.selection import Selection
from cfr_dash.analysis.comparison.paper import PaperComparison
from cfr_dash.analysis.counts.all_places import all_places
from cfr_dash.data.dataset import Place
from cfr_dash.narration.remarks import SENTENCES
from cfr_dash.simulation.demonstration import demonstration_data
from cfr_dash.web.pages.compare.lagged import page as compare
from cfr_dash.web.pages.compare.lagged.choices import PANELS
from tests.samples import COMPACT, JHU, LEGACY, OWID_FILES, analysis_of, dataset_of
from tests.web.components import visible_controls


@pytest.mark.parametrize("name", OWID_FILES)
@pytest.mark.parametrize("lag", [0, 14])
@pytest.mark.parametrize("window", [1, 7])
def test_every_real_date_has_rates_inside_the_unit_interval_or_a_reason(
    real_data, name, lag, window
):
    dataset = real_data(name)
    curves = analysis_of(dataset, f"lag={lag}&window={window}").inputs.robust_curves
    histories = [curves.history(row) for row in all_places(dataset, False, 1).rows]
    rates = np.hstack([history.rate for history in histories])
    assert len(rates) == dataset.days
    for history in histories:
        estimate = history.estimate(0)
        rated = np.isfinite(estimate.rate)
        lower, rate, upper = estimate.lower[rated], estimate.rate[rated], estimate.upper[rated]
        assert ((lower > 0) & (lower <= rate) & (rate <= upper) & (upper < 1)).all()
        assert (estimate.note[~rated] != "").all()
    assert np.isfinite(rates).any(axis=1).mean() > 0.9 or name == COMPACT


@pytest.mark.parametrize("location", ["San Marino", "Saudi Arabia"])
@pytest.mark.parametrize("settings_", ["lag=0", "lag=14&as-reported=1"])
def test_the_papers_case_studies_have_a_rate_on_every_day(real_data, location, settings_):
    search = f"location={location}&window=1&start=2021-01-01&end=2021-12-31&{settings_}"
    place = analysis_of(real_data(JHU), search)
    rate = place.estimates["robust"].rate[place.shown]
    assert ((rate > 0) & (rate < 1)).sum() == 365


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("panel", PANELS)
def test_every_panel_draws_from_the_first_date_to_the_last(visit, real_data, panel, model):
    dataset = real_data(LEGACY)
    for day in np.linspace(0, dataset.days - 1, 12):
        search = f"panel={panel}&model={model}&date={dataset.date_of(day)}"
        view = compare.draw(visit(dataset, search))
        assert "enough data" in view["answer"] or "cannot be compared" in view["answer"]


def alike(places, population, deaths):
    named = tuple(Place(f"Place {row}", population=population) for row in range(places))
    return dataset_of(np.full((places, 40), 100), np.full((places, 40), deaths), places=named)


@pytest.mark.parametrize(
    ("model", "dataset", "reason"),
    [
        *((model, alike(3, 1e6, 5), "at least 5 places") for model in MODELS),
        *((model, alike(9, 1e6, 0), "5 deaths") for model in MODELS),
        ("paper", alike(9, None, 5), "needs populations"),
    ],
)
def test_too_little_gives_a_reason_instead_of_a_chart(visit, model, dataset, reason):
    view = compare.draw(visit(dataset, f"model={model}"))
    assert reason in view["answer"]
    assert view["chart-box.hidden"]
    assert not compare.draw(visit(dataset, f"model={model}&panel=overlay"))["chart-box.hidden"]


def test_small_districts_with_a_deadly_disease_are_ranked(visit):
    deaths = np.linspace(0.5, 1.4, 10)[:, None] * np.ones(60)
    assert (
        "Of 10 places with enough"
        in compare.draw(visit(dataset_of(0 * deaths + 2, deaths)))["answer"]
    )


def test_the_default_model_needs_no_populations(visit):
    assert (
        "In the 9 places with enough data, the case fatality rate is 5."
        in compare.draw(visit(alike(9, None, 5)))["answer"]
    )


@pytest.mark.parametrize(
    "search", ["panel=model", "colour=cluster", "sort=-cluster", "death-points=3"]
)
def test_a_link_to_what_only_the_papers_model_has_opens_that_model(visit, search):
    def has_clusters(search):
        return "Cluster 1" in str(compare.draw(visit(demonstration_data(), search))["clusters"])

    assert has_clusters(search)
    assert not has_clusters(f"{search}&model=smooth")


@pytest.mark.parametrize("model", MODELS)
def test_only_places_with_data_of_their_own_are_ranked(visit, real_data, model):
    def drawn(panel):
        return compare.draw(visit(real_data(LEGACY), f"panel={panel}&model={model}"))

    ranked = set(drawn("ranking")["chart.figure"]["layout"]["yaxis"]["ticktext"])
    listed = {row["location"] for row in drawn("table")["grid.rowData"]}
    assert {"Peru", "Japan"} <= ranked
    assert {"North Korea", "Vatican"} <= listed - ranked


def test_a_continent_narrows_the_view_and_changes_no_rate(visit, real_data):
    def rates(search):
        rows = compare.draw(visit(real_data(LEGACY), f"panel=table&{search}"))["grid.rowData"]
        return {row["location"]: row["estimate"] for row in rows if row["estimate"] > 0}

    some = rates("continent=south+america")
    assert "Peru" in some
    assert "Japan" not in some
    assert some.items() < rates("").items()


def test_bic_chooses_the_number_that_its_table_shows_as_best():
    comparison = PaperComparison(
        demonstration_data(), Selection(), Estimation(case_points=None, death_points=None)
    )
    bics = [model.bic for model in comparison.bic.death_models.values()]
    assert comparison.fit.death_model.bic == min(bics) < bics[0]


def test_at_most_eight_places_are_overlaid(visit):
    names = [place.name for place in demonstration_data().places[:9]]
    opened = visit(
        demonstration_data(), "panel=overlay&overlay=garske&place=" + "&place=".join(names)
    )
    traces = compare.draw(opened)["chart.figure"]["data"]
    assert {trace["name"] for trace in traces if "customdata" in trace} == set(names[:8])
    assert opened.fallbacks == ["Only the first eight places are drawn."]


def test_the_download_is_the_whole_table(client):
    table = pd.read_csv(io.BytesIO(client.get("/download/robust.csv?date=2021-06-01").data))
    assert len(table) == 60
    assert table.filter(like="posterior").sum(axis=1).tolist() == pytest.approx([1] * 60)
    assert table.fitted_deaths.tolist() == pytest.approx(
        (table.fitted_cases * table.estimate).tolist()
    )


def test_the_heading_names_the_disease_where_it_is_known(visit):
    dataset = alike(9, None, 5)
    assert compare.draw(visit(dataset))["heading"].startswith("All places")
    assert compare.draw(visit(dataset, "disease=cholera"))["heading"].startswith("Cholera")


def test_the_table_gives_notes_as_sentences_and_no_column_of_blanks(visit):
    dataset = alike(9, None, 5)
    dataset.cases[0] = dataset.deaths[0] = 0
    view = compare.draw(visit(dataset, "panel=table"))
    assert view["grid.rowData"][0]["note"] in SENTENCES.values()
    assert "population" not in [column["field"] for column in view["grid.columnDefs"]]


def controls_of(visit, dataset, search=""):
    return visible_controls(compare.PAGE.opened(visit(dataset, search)))


def test_the_papers_model_is_offered_only_with_populations(visit):
    with_populations = controls_of(visit, alike(9, 1e6, 5), "panel=overlay")
    without = controls_of(visit, alike(9, None, 5), "panel=overlay")
    assert "model" in with_populations.keys() - without.keys()
    assert set(with_populations["overlay"]) - set(without["overlay"]) == {"robust"}


def test_a_link_to_the_papers_model_has_a_way_back_without_populations(visit):
    assert "model" in controls_of(visit, alike(9, None, 5), "model=paper")
    assert "enough data" in compare.draw(visit(alike(9, None, 5), "panel=model"))["answer"]


def test_too_few_places_leave_only_the_overlay(visit):
    assert controls_of(visit, alike(3, 1e6, 5)) == {"panel": ["overview", "overlay"]}
    assert controls_of(visit, alike(1, 1e6, 5)) == {}
    overlay = controls_of(visit, alike(3, 1e6, 5), "panel=overlay")
    assert "lag" in overlay
    assert "robust-smooth" not in overlay["overlay"]


def test_one_continent_is_no_filter(visit):
    dataset = alike(9, None, 5)
    places = tuple(replace(place, continent="Africa") for place in dataset.places)
    assert "continent" not in controls_of(visit, replace(dataset, places=places))
    assert "continent" in controls_of(visit, demonstration_data())
