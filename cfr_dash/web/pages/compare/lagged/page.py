"""All places on one date, by a week's deaths over the cases of a fixed lag before."""

from dataclasses import replace
from typing import Any

from dash import Dash, dcc, html

from cfr_dash import formatting
from cfr_dash.analysis.catalog import Catalog
from cfr_dash.analysis.comparison.one_date import Comparison, has_enough_places
from cfr_dash.analysis.comparison.paper import PaperComparison
from cfr_dash.analysis.comparison.smooth import SmoothComparison
from cfr_dash.analysis.methods.table import METHODS, Needs
from cfr_dash.analysis.query import Query
from cfr_dash.estimators.robust.stages import NotEnoughData
from cfr_dash.language import gettext, gettext_noop
from cfr_dash.narration import captions
from cfr_dash.narration import comparison as narration
from cfr_dash.web.charts import base
from cfr_dash.web.charts.comparisons import overlay_figure
from cfr_dash.web.charts.rates import RATE_TITLES
from cfr_dash.web.charts.styles import curve_of
from cfr_dash.web.components import controls, player, widgets
from cfr_dash.web.page import Page
from cfr_dash.web.pages.compare import shared
from cfr_dash.web.pages.compare.lagged import figures, overview, places_table, sidebar
from cfr_dash.web.pages.compare.lagged.case_study import case_study_figure
from cfr_dash.web.pages.compare.lagged.choices import (
    LaggedChoices,
    is_asked_for,
    overlaid,
    resolved,
    tab_labels,
)
from cfr_dash.web.pages.compare.lagged.extremes import extremes
from cfr_dash.web.pages.compare.lagged.model_tables import model_tables
from cfr_dash.web.pages.compare.lagged.shown import ShownPlaces
from cfr_dash.web.visit import Slots, Visit

_OVER_TIME = ("place", "overlay")
_BOXES = ("chart-box", "png", "table-box", "model", "extremes")
"""Each is hidden unless the open tab fills it."""
_WITHOUT_A_LAGGED_MODEL = {
    name: Query().values[name] for name in ("date", "model", "case_points", "death_points")
}


def layout(visit: Visit) -> Any:
    visit, choices = resolved(visit)
    tab_names = tab_labels(visit.dataset, choices.panel)
    tabs = controls.tabs(choices, "panel", gettext("View"), tab_names, choices.panel)
    share = widgets.share_menu(
        *widgets.share_entries(PAGE.id("csv"), gettext("The table of all places on this date")),
        widgets.picture_tool(PAGE.id("chart"), id=PAGE.id("png")),
    )
    dates = player.layout(
        PAGE.id, visit.query, "date", gettext("Date"), visit.dataset, gettext("Default date")
    )
    chart = widgets.chart(
        PAGE.id("chart"),
        410,
        beside=html.Div(id=PAGE.id("extremes"), className="extremes"),
        below=html.Div(id=PAGE.id("notes")),
    )
    table = [places_table.grid(PAGE.id("grid")), controls.relay(choices, "sort")]
    card = [
        widgets.bar(html.Div(tabs, hidden=True) if len(tab_names) == 1 else tabs, share),
        html.Div(dates, className="player", hidden=not has_enough_places(visit.dataset)),
        html.Figure([html.H2(id=PAGE.id("chart-title")), *chart], id=PAGE.id("chart-box")),
        html.Div(table, id=PAGE.id("table-box")),
        html.Div(id=PAGE.id("model")),
    ]
    results = [
        shared.view_tabs(PAGE.id, is_lagged=True),
        widgets.notice(narration.how_lagged_rates_differ()),
        html.H1(id=PAGE.id("heading")),
        html.P(id=PAGE.id("answer"), className="answer lesser", role="status"),
        html.Div(card, className="card"),
        html.Div(id=PAGE.id("clusters")),
        dcc.Store(id=PAGE.id("place-links")),
    ]
    return PAGE.frame(sidebar.layout(visit, choices, PAGE.id), results)


def draw(visit: Visit) -> Slots:
    visit, choices = resolved(visit)
    comparison = visit.comparison()
    shown = ShownPlaces(comparison, choices.continent, choices.find)
    place_link = _place_link(visit, comparison)
    slots: Slots = {
        "heading": narration.heading(comparison, choices.continent),
        "place-links.data": [place_link],
        **shared.other_view(visit, choices, **_WITHOUT_A_LAGGED_MODEL),
        "notes": None,
        "csv.href": visit.download("robust.csv", date=comparison.date),
        "csv.hidden": False,
        **{f"{box}.hidden": True for box in _BOXES},
        **sidebar.slots(
            visit.dataset, choices.panel, paper=isinstance(comparison, PaperComparison)
        ),
        **_player(comparison),
    }
    if choices.panel in _OVER_TIME:
        slots |= _over_time(visit, choices, comparison)
    try:
        slots |= {"answer": narration.overview(shown.rated), "clusters": _clusters(shown)}
        return slots | _on_the_date(shown, choices, place_link)
    except NotEnoughData as error:
        answer = narration.no_comparison(error.remark)
        return slots | {"answer": answer, "clusters": None, "csv.hidden": True}


def _place_link(visit: Visit, comparison: Comparison) -> str:
    """A link to the first page up to this date, with the same model's curve."""
    methods = {
        name for name in visit.query.display.method if METHODS[name].needs != Needs.ALL_PLACES
    }
    methods.add(comparison.method)
    return visit.link(
        "",
        location=None,
        date=None,
        start=None,
        end=comparison.date,
        lag=comparison.lag,
        method=tuple(name for name in METHODS if name in methods),
    )


def _player(comparison: Comparison) -> Slots:
    dataset = comparison.dataset
    first = min(dataset.date_of(comparison.busy_days[0]), comparison.date)
    last = max(dataset.last_count, comparison.date)
    return player.slots(PAGE.id, first, last, comparison.date, shown=True)


def _clusters(shown: ShownPlaces) -> list[Any]:
    """What stands beneath the chart: the paper's clusters, and the places that are not ranked."""
    caveats = controls.hint(" ".join(narration.caveats(shown.table, shown.rated)))
    if not isinstance(shown.comparison, PaperComparison):
        return [caveats]
    items = []
    clusters = narration.clusters(shown.comparison)
    for cluster, colour in zip(clusters, shown.cluster_colours, strict=True):
        title = gettext(
            "Cluster {number}, {rate}.",
            number=cluster.number,
            rate=formatting.percent(cluster.rate),
        )
        items.append(
            html.Li([html.Strong(title), " ", cluster.sentence], style={"borderColor": colour})
        )
    return [html.Ul(items, className="clusters"), caveats]


def _on_the_date(shown: ShownPlaces, choices: LaggedChoices, place_link: str) -> Slots:
    """The open tab, if it is one that shows all places on one date."""
    comparison = shown.comparison
    if choices.panel == "overview":
        figure = overview.overview_figure(shown, by_cluster=choices.colour == "cluster")
        return _chart(figure) | {"extremes": extremes(shown, place_link), "extremes.hidden": False}
    if choices.panel == "ranking":
        return _chart(figures.ranking_figure(shown))
    if choices.panel == "shrinkage":
        return _chart(figures.shrinkage_figure(shown))
    if choices.panel == "table":
        return {
            "grid.columnDefs": places_table.grid_columns(shown.table, choices.sort),
            "grid.rowData": places_table.grid_rows(shown, place_link),
            "table-box.hidden": False,
        }
    if choices.panel == "model" and isinstance(comparison, PaperComparison):
        return {"model": model_tables(comparison), "model.hidden": False}
    if choices.panel == "model" and isinstance(comparison, SmoothComparison):
        return _chart(figures.spread_figure(shown, comparison.masses))
    return {}


def _over_time(visit: Visit, choices: LaggedChoices, comparison: Comparison) -> Slots:
    """The open tab, if it is one that shows the curves of one place or of a few."""
    lag = comparison.lag
    if choices.panel == "place":
        method = METHODS[comparison.method]
        places = [visit.place(lag=lag)]
    else:
        method = METHODS[choices.overlay]
        places = [visit.place(lag=lag, location=name) for name in overlaid(visit, choices)]

    # One fit serves all places, but a sum of places would not start it.
    single_places = [place for place in places if not place.counts.place.aggregate]
    _, progress = visit.ready(single_places[0] if single_places else places[0], [method.name])
    if progress:
        return progress | _chart(
            base.empty_figure(gettext("Robust rates over time"), gettext("Fitting…"))
        )

    if choices.panel == "place":
        with_cases = isinstance(comparison, PaperComparison)
        figure = case_study_figure(places[0], method.name, with_cases=with_cases)
    else:
        title = gettext(
            "{rate}: {estimator} ({code})",
            rate=gettext(RATE_TITLES[method.target]),
            estimator=gettext(method.plain),
            code=method.name,
        )
        remarks = [
            gettext("Places differ in how they test and count."),
            captions.settings(visit.query, lag),
        ]
        figure = overlay_figure(places, method.name, title=title, remarks=remarks)
    notes = []
    for place in places:
        curve = replace(curve_of(place, method.name), label=place.name)
        notes.append(widgets.chart_notes(place, [curve]))
    return _chart(figure) | {"notes": notes}


def _chart(figure: base.Json) -> Slots:
    height = figure["layout"].pop("height", 560)
    return widgets.chart_contents("chart", figure) | {
        "chart.style": {"height": height},
        "chart-box.hidden": False,
        "png.hidden": False,
    }


def wire(app: Dash, _: Catalog) -> None:
    player.register(app, PAGE.id, "date")
    shared.wire(app, PAGE.id)


PAGE = Page(
    "lagged",
    shared.PATH,
    gettext_noop("Compare"),
    layout,
    draw,
    slots=(
        "heading",
        "answer",
        "clusters",
        "notes",
        "model",
        "extremes",
        "place-links.data",
        "other-view.href",
        "csv.href",
        "csv.hidden",
        "grid.columnDefs",
        "grid.rowData",
        "chart.style",
        *(f"{box}.hidden" for box in _BOXES),
        *sidebar.SLOTS,
        *player.SLOTS,
        *widgets.chart_slots("chart"),
    ),
    wire=wire,
    takes=is_asked_for,
)
