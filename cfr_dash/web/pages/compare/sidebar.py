"""The Compare page's controls. Each is shown only with the tabs and the model that it acts on."""

from collections.abc import Callable
from typing import Any

from dash import html

from cfr_dash.analysis.methods.table import METHODS
from cfr_dash.web.components import controls
from cfr_dash.web.components.delay_control import delay_control
from cfr_dash.web.pages.compare.choices import (
    COLOURINGS,
    PANELS,
    CompareChoices,
    continents,
    overlaid,
)
from cfr_dash.web.visit import Slots, Visit

_MODELS = {"smooth": "Smooth", "paper": "The paper's, with clusters"}
_SHOWN_WITH = {
    "for-places": ("overview", "ranking", "table", "shrinkage"),
    "for-map": ("overview",),
    "for-place": ("place",),
    "for-overlay": ("overlay",),
    "for-curves": ("place", "overlay"),
    "for-points": tuple(PANELS),
}
_ONLY_THE_PAPERS = ("for-map", "for-points")
SLOTS = tuple(f"{box}.hidden" for box in _SHOWN_WITH)


def layout(visit: Visit, own: CompareChoices, slot_id: Callable[[str], str]) -> list[Any]:
    query, dataset = visit.query, visit.dataset

    def box(name: str, *children: Any) -> html.Div:
        return html.Div(children, id=slot_id(name), className="stack", hidden=True)

    named = {name: name for name in continents(dataset)}
    continent = controls.dropdown(own, "continent", "Continent", {"": "All"} | named)
    methods = {name: one.full_label for name, one in METHODS.items() if one.is_offered(dataset)}
    options = controls.place_options(dataset)
    model = controls.tabs(query, "model", "Model", _MODELS, query.estimation.model, "radios")
    return [
        box("for-places", controls.text(own, "find", "Find a place"), *[continent] * bool(named)),
        box("for-place", controls.location(query, dataset, visit.place().name)),
        box(
            "for-overlay",
            controls.several(own, "place", "Places (up to eight)", options, overlaid(visit, own)),
            controls.dropdown(own, "overlay", "Estimator", methods),
            delay_control(query, auto=True),
        ),
        box(
            "for-curves", controls.dates(query, dataset), controls.switch(query, "log", "Log scale")
        ),
        controls.lag(query),
        controls.window(query),
        html.Div([html.Div("Model", className="field-label"), model], className="field"),
        box("for-map", controls.dropdown(own, "colour", "Colour by", COLOURINGS)),
        box("for-points", *controls.mass_points(query)),
        controls.advanced(
            query, ("level", "as-reported"), [controls.level(query), controls.as_reported(query)]
        ),
    ]


def slots(panel: str, *, paper: bool) -> Slots:
    return {
        f"{box}.hidden": panel not in panels or (box in _ONLY_THE_PAPERS and not paper)
        for box, panels in _SHOWN_WITH.items()
    }
