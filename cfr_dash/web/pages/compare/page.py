"""On this date, how do all places compare, small ones included?"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html

from cfr_dash.analysis.catalog import Catalog
from cfr_dash.analysis.choices.record import Choices, choice, list_of
from cfr_dash.analysis.comparison.one_date import Comparison
from cfr_dash.analysis.methods.table import METHODS
from cfr_dash.data.dataset import Dataset
from cfr_dash.errors import InputError
from cfr_dash.estimators.robust.stages import NotEnoughData
from cfr_dash.narration import captions, clusters, words
from cfr_dash.parsing import one_of
from cfr_dash.web.charts import base
from cfr_dash.web.charts.comparisons import overlay_figure
from cfr_dash.web.charts.rates import RATE_TITLES
from cfr_dash.web.charts.styles import curve_of
from cfr_dash.web.components import controls, widgets
from cfr_dash.web.components.delay_control import delay_control
from cfr_dash.web.page import Page
from cfr_dash.web.pages.compare import figures, places_table
from cfr_dash.web.pages.compare.case_study import case_study_figure
from cfr_dash.web.visit import Slots, Visit

MOST_OVERLAID = 8
PANELS = {
    "ranking": "Ranking",
    "map": "Map",
    "shrinkage": "Shrinkage",
    "table": "Table",
    "place": "One place",
    "overlay": "Overlay",
    "model": "Model",
}
_COLOURINGS = {"rate": "Rate", "cluster": "Cluster"}
_SHOWN_WITH = {
    "chart-box": ("ranking", "map", "shrinkage", "place", "overlay"),
    "table-box": ("table",),
    "model": ("model",),
    "for-map": ("map",),
    "for-place": ("place",),
    "for-overlay": ("overlay",),
    "for-curves": ("place", "overlay"),
}


@dataclass(frozen=True)
class CompareChoices(Choices):
    panel: str = choice("ranking", one_of(PANELS), "the open tab")
    colour: str = choice("rate", one_of(_COLOURINGS), "what the map shows")
    place: tuple[str, ...] = choice((), list_of(str, commas=False), "the places to overlay")
    overlay: str = choice("deconvolution", one_of(METHODS), "the estimator to overlay")
    find: str | None = choice(None, str, "part of a name to look for in the table")
    sort: str | None = choice(None, str, "the table's sorted column; a leading - descends")


def layout(visit: Visit) -> Any:
    query, own = visit.query, visit.choices(CompareChoices)
    side = [
        controls.day(query, "date", "Date", visit.dataset, "Latest with enough reports"),
        controls.lag(query),
        controls.window(query),
        *_panel_controls(visit, own),
        controls.advanced(
            query,
            ("case-points", "death-points", "level", "as-reported"),
            [*controls.mass_points(query), controls.level(query), controls.as_reported(query)],
        ),
    ]
    table = [
        controls.text(own, "find", "Find a place"),
        places_table.grid(PAGE.id("grid")),
        controls.relay(own, "sort"),
    ]
    notes = html.Div(id=PAGE.id("notes"))
    tabs = controls.tabs(own, "panel", "View", _panels(visit.dataset), _panel(visit, own))
    tools = widgets.share_tools(PAGE.id("csv"), "The table of all places on this date")
    results = [
        html.H1(id=PAGE.id("heading")),
        html.P(id=PAGE.id("answer"), className="answer", role="status"),
        html.Div(id=PAGE.id("clusters")),
        html.Div([tabs, html.Div(tools, className="tools")], className="card-bar panel-bar"),
        html.Div(widgets.chart_card(PAGE.id("chart"), 560, below=notes), id=PAGE.id("chart-box")),
        html.Div(table, id=PAGE.id("table-box"), className="stack"),
        html.Div(id=PAGE.id("model")),
        dcc.Store(id=PAGE.id("place-link")),
    ]
    return PAGE.frame(side, results)


def _panel_controls(visit: Visit, own: CompareChoices) -> list[html.Div]:
    query, dataset = visit.query, visit.dataset
    labels = {name: one.full_label for name, one in METHODS.items() if one.applies_to(dataset)}
    options, overlaid = controls.place_options(dataset), _overlaid(visit, own)
    groups = {
        "for-map": [controls.dropdown(own, "colour", "Colour by", _COLOURINGS)],
        "for-place": [controls.location(query, dataset, visit.place().name)],
        "for-overlay": [
            controls.several(own, "place", "Places (up to eight)", options, overlaid),
            controls.dropdown(own, "overlay", "Estimator", labels),
            delay_control(query, auto=True),
        ],
        "for-curves": [controls.dates(query, dataset), controls.switch(query, "log", "Log scale")],
    }
    return [
        html.Div(group, id=PAGE.id(name), className="stack", hidden=True)
        for name, group in groups.items()
    ]


def _panels(dataset: Dataset) -> dict[str, str]:
    mappable = any(place.iso_code in figures.outlined_codes() for place in dataset.places)
    return {name: label for name, label in PANELS.items() if mappable or name != "map"}


def _panel(visit: Visit, own: CompareChoices) -> str:
    if own.panel in _panels(visit.dataset):
        return own.panel
    visit.fallbacks.append("This data has no ISO country codes, so there is no map.")
    return "ranking"


def _overlaid(visit: Visit, own: CompareChoices) -> list[str]:
    names = []
    for name in own.place[:MOST_OVERLAID]:
        try:
            names.append(visit.dataset.places[visit.dataset.row_of(name)].name)
        except InputError as error:
            visit.fallbacks.append(str(error))
    if len(own.place) > MOST_OVERLAID:
        visit.fallbacks.append("Only the first eight places are drawn.")
    return list(dict.fromkeys(names)) or _largest(visit.dataset)


def _largest(dataset: Dataset) -> list[str]:
    by_deaths = (dataset.places[row] for row in np.argsort(-np.nansum(dataset.deaths, axis=1)))
    single = [place.name for place in by_deaths if not place.aggregate]
    return single[:3] or [dataset.places[0].name]


def draw(visit: Visit) -> Slots:
    own = visit.choices(CompareChoices)
    panel, comparison = _panel(visit, own), visit.comparison()
    link = visit.link(
        "", location=None, date=None, start=None, end=comparison.date, lag=comparison.lag
    )
    slots: Slots = {
        "heading": clusters.heading(comparison),
        "place-link.data": link,
        "notes": None,
        "csv.href": visit.download("robust.csv", date=comparison.date),
        "csv.hidden": False,
        **{f"{box}.hidden": panel not in panels for box, panels in _SHOWN_WITH.items()},
    }
    if panel in ("place", "overlay"):
        slots |= _over_time(visit, own, comparison.lag)
    try:
        slots |= {"answer": clusters.overview(comparison), "clusters": _cluster_list(comparison)}
        slots |= _on_the_date(comparison, own, panel, link)
    except NotEnoughData as reason:
        slots |= {"answer": f"Places cannot be compared on this date: {reason}.", "clusters": None}
        slots["csv.hidden"] = True
        if panel not in ("place", "overlay"):
            slots |= {f"{box}.hidden": True for box in ("chart-box", "table-box", "model")}
    return slots


def _cluster_list(comparison: Comparison) -> list[Any]:
    described = clusters.clusters(comparison)
    items = [
        html.Li(
            [html.Strong(f"Cluster {one.number}, {words.percent(one.rate)}. "), one.sentence],
            style={"borderColor": colour},
        )
        for one, colour in zip(described, figures.cluster_colours(len(described)), strict=True)
    ]
    return [
        html.Ul(items, className="clusters"),
        controls.hint(" ".join(clusters.caveats(comparison))),
    ]


def _on_the_date(comparison: Comparison, own: CompareChoices, panel: str, link: str) -> Slots:
    match panel:
        case "ranking":
            return _chart(figures.ranking_figure(comparison))
        case "map":
            return _chart(figures.map_figure(comparison, by_cluster=own.colour == "cluster"))
        case "shrinkage":
            return _chart(figures.shrinkage_figure(comparison))
        case "table":
            return {
                "grid.columnDefs": places_table.grid_columns(comparison.table, own.sort),
                "grid.rowData": places_table.grid_rows(comparison, own.find, link),
            }
        case "model":
            return {"model": places_table.model_tables(comparison)}
    return {}


def _over_time(visit: Visit, own: CompareChoices, lag: int) -> Slots:
    if own.panel == "place":
        method, analyses = METHODS["robust"], [visit.place(lag=lag)]
    else:
        method = METHODS[own.overlay]
        analyses = [visit.place(lag=lag, location=name) for name in _overlaid(visit, own)]
    single = next((one for one in analyses if not one.counts.place.aggregate), analyses[0])
    if waiting := visit.ready(single, [method.name])[1]:
        return waiting | _chart(base.empty_figure("Robust rates over time", "Fitting…"))
    remarks = ["Places differ in how they test and count.", captions.settings(visit.query, lag)]
    title = f"{RATE_TITLES[method.target]}: {method.label}"
    figure = (
        case_study_figure(analyses[0])
        if own.panel == "place"
        else overlay_figure(analyses, method.name, title=title, remarks=remarks)
    )
    notes = [
        widgets.chart_notes(one, [replace(curve_of(one, method.name), label=one.name)])
        for one in analyses
    ]
    return _chart(figure) | {"notes": notes}


def _chart(figure: base.Json) -> Slots:
    height = figure["layout"].pop("height", 560)
    return widgets.chart_contents("chart", figure) | {"chart.style": {"height": height}}


def wire(app: Dash, _: Catalog) -> None:
    app.clientside_callback(
        ClientsideFunction("cfr", "openPlace"),
        Input(PAGE.id("chart"), "clickData"),
        State(PAGE.id("place-link"), "data"),
    )
    app.clientside_callback(
        ClientsideFunction("cfr", "sortChoice"),
        Output(controls.choice_id(CompareChoices(), "sort"), "value"),
        Input(PAGE.id("grid"), "columnState"),
        prevent_initial_call=True,
    )


PAGE = Page(
    "compare",
    "compare",
    "Compare",
    layout,
    draw,
    slots=(
        *("heading", "answer", "clusters", "notes", "model", "place-link.data"),
        *("csv.href", "csv.hidden", "grid.columnDefs", "grid.rowData", "chart.style"),
        *(f"{box}.hidden" for box in _SHOWN_WITH),
        *widgets.chart_slots("chart"),
    ),
    wire=wire,
)
