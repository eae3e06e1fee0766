"""The Lab's controls: the truth, and what the analyst assumes."""

from collections.abc import Callable
from typing import Any

from dash import html

from cfr_dash.analysis.lab.scenario import LOADED_PLACE, MOST_DAYS, Scenario
from cfr_dash.analysis.methods.table import METHODS, Needs, Target
from cfr_dash.simulation.case_curves import CURVES
from cfr_dash.web.components import controls
from cfr_dash.web.components.delay_control import delay_control
from cfr_dash.web.visit import Slots, Visit

_RISKS = {"constant": "Constant", "step": "Step", "drift": "Drift", "inverted": "Inverted drift"}
_SHOWN_IF: dict[str, Callable[[Scenario], bool]] = {
    "for-place": lambda one: one.curve == LOADED_PLACE,
    "for-size": lambda one: one.curve != LOADED_PLACE or not one.own_size,
    "for-later": lambda one: one.risk != "constant",
    "for-step": lambda one: one.risk == "step",
    "for-noise": lambda one: one.tab != "study",
    "for-over-time": lambda one: one.tab == Target.OVER_TIME,
    "for-cumulative": lambda one: one.tab == Target.CUMULATIVE,
    "for-bias": lambda one: one.tab == "bias",
}
SLOTS = tuple(f"{box}.hidden" for box in _SHOWN_IF)


def layout(visit: Visit, scenario: Scenario, slot_id: Callable[[str], str]) -> list[Any]:
    def box(name: str, *children: Any) -> html.Div:
        return html.Div(
            children, id=slot_id(name), className="stack", hidden=not _SHOWN_IF[name](scenario)
        )

    def rate(name: str, label: str) -> html.Div:
        return controls.slider(scenario, name, label, 0.001, 0.1, 0.001, shown_as="asPercent")

    def methods(target: Target) -> html.Div:
        offered = (
            one
            for one in METHODS.values()
            if one.target == target and one.needs != Needs.RECOVERIES
        )
        return box(f"for-{target}", controls.method_list(scenario, "show", offered, target))

    curves = {name: label for name, (label, _) in CURVES.items()} | {LOADED_PLACE: "A loaded place"}
    ratios = {name: METHODS[name].label for name in ("lagged", "convolutional")}
    return [
        controls.dropdown(scenario, "curve", "Cases", curves),
        box(
            "for-place",
            controls.location(visit.query, visit.dataset, visit.place().name),
            controls.switch(scenario, "own-size", "At its own size"),
        ),
        box(
            "for-size",
            controls.slider(
                scenario, "size", "Daily cases at the peak", 0, 6, 0.1, shown_as="asPowerOfTen"
            ),
        ),
        controls.slider(scenario, "days", "Days", 30, MOST_DAYS // 2, 5),
        controls.dropdown(scenario, "risk", "True rate", _RISKS),
        rate("rate", "Rate at first"),
        box("for-later", rate("later-rate", "Rate later")),
        box(
            "for-step",
            controls.slider(
                scenario, "change-day", "Last day before the step", 0, MOST_DAYS // 2, 5
            ),
        ),
        delay_control(scenario, "true-delay", "True delay"),
        delay_control(scenario, "assumed-delay", "Assumed delay"),
        controls.slider(scenario, "assumed-lag", "Assumed lag, days", 0, 40, 1),
        controls.switch(scenario, "assume-for-unbiased", "Unbiased rates use the assumed delay"),
        box("for-noise", controls.switch(scenario, "noise", "Random noise")),
        controls.text(scenario, "seed", "Seed"),
        *map(methods, Target),
        box("for-bias", controls.dropdown(scenario, "bias-of", "Bias of", ratios)),
        controls.relay(scenario, "story"),
    ]


def slots(scenario: Scenario) -> Slots:
    return {f"{box}.hidden": not shown(scenario) for box, shown in _SHOWN_IF.items()}
