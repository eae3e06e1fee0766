"""The Country page's controls. A method's own settings appear only while it is ticked."""

from collections.abc import Callable
from typing import Any

from dash import html

from cfr_dash.analysis.methods.table import METHODS, Target
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.data.dataset import CASE_EVENTS, DEATH_EVENTS
from cfr_dash.estimators.ratios.growth import found_share
from cfr_dash.narration import captions
from cfr_dash.web.components import controls, widgets
from cfr_dash.web.components.delay_control import delay_control, sketch
from cfr_dash.web.visit import Slots, Visit

_BOXES = (
    *(f"methods-{target}" for target in Target),
    "for-growth",
    "for-lasso",
    "for-beta",
    "for-points",
)
SLOTS = ("lag", "learned", "found", *(f"{box}.hidden" for box in _BOXES))
_ADVANCED = ("window", "level", "wide-bands", "as-of", "as-reported")


def layout(visit: Visit, slot_id: Callable[[str], str]) -> list[Any]:
    query, dataset = visit.query, visit.dataset

    def box(name: str, *children: Any) -> html.Div:
        return html.Div(children, id=slot_id(name), className="stack", hidden=True)

    method_lists = [
        controls.method_list(
            query,
            "method",
            (one for one in METHODS.values() if one.target == target and one.applies_to(dataset)),
            part=target,
            label=lambda method: html.Span(widgets.both_names(method.plain, method.name)),
            id=slot_id(f"methods-{target}"),
            hidden=target != query.display.target,
        )
        for target in Target
    ]
    growth = box(
        "for-growth",
        controls.pair(
            controls.day(query, "growth-start", "Growth from", dataset, "Trailing"),
            controls.day(query, "growth-end", "to", dataset, "window"),
        ),
        controls.text(query, "growth-window", "Trailing window, days"),
        controls.switch(query, "underreporting", "Allow for missed infections"),
        box(
            "for-beta",
            controls.pair(
                controls.text(query, "missed-weight", "Weight: missed"),
                controls.text(query, "found-weight", "Weight: found"),
            ),
            controls.hint(id=slot_id("found")),
        ),
    )
    advanced = [
        controls.window(query),
        controls.level(query),
        controls.switch(
            query, "wide-bands", "Widen bands for an uncertain delay and erratic reporting"
        ),
        controls.pair(
            controls.text(query, "delay-mean-error", "Delay's mean ±"),
            controls.text(query, "delay-sd-error", "Its SD ±"),
        ),
        controls.hint("Standard errors in days, for wider bands and the growth adjustment."),
        controls.day(query, "as-of", "As known on", dataset, "Today"),
        controls.as_reported(query),
    ]
    return [
        controls.location(query, dataset, visit.place().name),
        controls.dates(query, dataset),
        controls.lag(query, controls.hint(id=slot_id("lag"))),
        delay_control(query, auto=True),
        html.Div(id=slot_id("learned"), className="delay-preview"),
        controls.pair(
            controls.dropdown(query, "cases-by", "Cases dated by", _events(CASE_EVENTS)),
            controls.dropdown(query, "deaths-by", "Deaths dated by", _events(DEATH_EVENTS)),
        ),
        *method_lists,
        html.A("Which should I use?", href=visit.link("methods"), className="hint keeps-choices"),
        growth,
        box("for-points", *controls.mass_points(query)),
        box("for-lasso", controls.text(query, "penalty", "Fused lasso penalty")),
        *[controls.switch(query, "truth", "Show the true rate")] * (dataset.true_rate is not None),
        controls.advanced(query, _ADVANCED, advanced),
    ]


def _events(names: tuple[str, ...]) -> dict[str, str]:
    return {"": "Not known"} | {name: name.capitalize() for name in names}


def slots(place: PlaceAnalysis) -> Slots:
    query, learned = place.query, place.given.learned
    chosen, shown = query.estimation, (METHODS[name] for name in query.display.method)
    low, high = found_share((chosen.missed_weight, chosen.found_weight))
    read = {name for one in shown if one.target == query.display.target for name in one.reads}
    return {
        "lag": captions.lag_remark(place) if chosen.lag is None else None,
        "learned": learned and sketch(learned.delay),
        "found": f"That is: between {low:.0%} and {high:.0%} of infections are found.",
        "for-growth.hidden": "growth-window" not in read,
        "for-lasso.hidden": "penalty" not in read,
        "for-points.hidden": "death-points" not in read,
        "for-beta.hidden": not chosen.underreporting,
        **{f"methods-{target}.hidden": target != query.display.target for target in Target},
    }
