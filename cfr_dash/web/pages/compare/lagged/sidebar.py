"""The lagged views' controls.

Each is shown only with the data, the tabs and the model that it acts on. A hidden control stays in
the page, so that its choice stays in the URL.
"""

from collections.abc import Callable
from typing import Any

from dash import html

from cfr_dash.analysis.comparison.one_date import has_enough_places
from cfr_dash.analysis.comparison.paper import PaperComparison, has_enough_populations
from cfr_dash.analysis.methods.table import METHODS, Needs
from cfr_dash.data.dataset import Dataset
from cfr_dash.language import gettext
from cfr_dash.web.components import controls
from cfr_dash.web.components.delay_control import delay_control
from cfr_dash.web.pages.compare.lagged.choices import (
    COLOURINGS,
    LaggedChoices,
    overlaid,
)
from cfr_dash.web.pages.compare.shared import filter_controls
from cfr_dash.web.visit import Slots, Visit

_BOXES = (
    "for-places",
    "for-map",
    "for-place",
    "for-overlay",
    "for-curves",
    "for-timing",
    "for-rates",
    "for-points",
)
SLOTS = tuple(f"{box}.hidden" for box in _BOXES)


def layout(visit: Visit, choices: LaggedChoices, slot_id: Callable[[str], str]) -> list[Any]:
    query = visit.query
    dataset = visit.dataset

    def box(name: str, *children: Any) -> html.Div:
        return html.Div(children, id=slot_id(name), className="stack", hidden=True)

    colourings = {name: gettext(label) for name, label in COLOURINGS.items()}
    places = controls.place_options(dataset)
    advanced = [
        controls.level(query),
        # A line list's counts are never repaired.
        html.Div(controls.as_reported(query), hidden=dataset.is_line_list),
    ]
    return [
        box("for-places", *filter_controls(dataset, choices)),
        box("for-place", controls.location(query, dataset, visit.place().name)),
        box(
            "for-overlay",
            controls.several(
                choices, "place", gettext("Places (up to eight)"), places, overlaid(visit, choices)
            ),
            controls.dropdown(choices, "overlay", gettext("Estimator"), _estimators(dataset)),
            delay_control(query, auto=True),
        ),
        box(
            "for-curves",
            controls.dates(query, dataset),
            controls.switch(query, "log", gettext("Log scale")),
        ),
        box("for-timing", controls.lag(query), controls.window(query)),
        _model(visit),
        box("for-map", controls.dropdown(choices, "colour", gettext("Colour by"), colourings)),
        box("for-points", *controls.mass_points(query)),
        box("for-rates", controls.advanced(query, ("level", "as-reported"), advanced)),
    ]


def _estimators(dataset: Dataset) -> dict[str, str]:
    """The labels of those that can give a rate for this data."""
    labels = {}
    for name, method in METHODS.items():
        if not method.is_offered(dataset):
            continue
        if method.needs == Needs.ALL_PLACES and not has_enough_places(dataset):
            continue
        if name == PaperComparison.method and not has_enough_populations(dataset):
            continue
        labels[name] = method.full_label
    return labels


def _model(visit: Visit) -> html.Div:
    """The choice of model. A link to the paper's always shows it, as the way back."""
    model = visit.query.estimation.model
    label = gettext("Model")
    models = {"smooth": gettext("Smooth"), "paper": gettext("The paper's, with clusters")}
    radios = controls.tabs(visit.query, "model", label, models, model, "radios")
    is_offered = model == "paper" or has_enough_populations(visit.dataset)
    return html.Div(
        [html.Div(label, className="field-label"), radios], className="field", hidden=not is_offered
    )


def slots(dataset: Dataset, panel: str, *, paper: bool) -> Slots:
    can_compare = has_enough_places(dataset)
    has_curves = panel in ("place", "overlay")
    is_shown = {
        "for-places": can_compare and panel in ("overview", "ranking", "table", "shrinkage"),
        "for-map": paper and panel == "overview",
        "for-place": panel == "place",
        "for-overlay": panel == "overlay",
        "for-curves": has_curves,
        "for-timing": can_compare or has_curves,
        "for-rates": can_compare or has_curves,
        "for-points": paper,
    }
    return {f"{box}.hidden": not is_shown[box] for box in _BOXES}
