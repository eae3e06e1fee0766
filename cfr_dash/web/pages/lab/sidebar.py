"""The Lab's controls: the truth, and what the analyst assumes."""

from collections.abc import Callable
from typing import Any

from dash import html

from cfr_dash.analysis.lab.scenario import LOADED_PLACE, MOST_DAYS, Scenario
from cfr_dash.analysis.methods.table import METHODS, Needs, Target
from cfr_dash.language import gettext
from cfr_dash.simulation.case_curves import CURVES
from cfr_dash.web.components import controls
from cfr_dash.web.components.delay_control import delay_control
from cfr_dash.web.visit import Slots, Visit


def slots(scenario: Scenario) -> Slots:
    """Each box of controls is hidden while the scenario makes no use of it."""
    is_shown = {
        "for-place": scenario.curve == LOADED_PLACE,
        "for-size": scenario.curve != LOADED_PLACE or not scenario.own_size,
        "for-later": scenario.risk != "constant",
        "for-step": scenario.risk == "step",
        "for-noise": scenario.tab != "study",
        "for-over-time": scenario.tab == Target.OVER_TIME,
        "for-cumulative": scenario.tab == Target.CUMULATIVE,
        "for-bias": scenario.tab == "bias",
    }
    return {f"{box}.hidden": not shown for box, shown in is_shown.items()}


SLOTS = tuple(slots(Scenario()))


def layout(visit: Visit, scenario: Scenario, slot_id: Callable[[str], str]) -> list[Any]:
    hidden = slots(scenario)

    def box(name: str, *children: Any) -> html.Div:
        return html.Div(
            children, id=slot_id(name), className="stack", hidden=hidden[f"{name}.hidden"]
        )

    curves = {name: gettext(label) for name, (label, _) in CURVES.items()}
    curves[LOADED_PLACE] = gettext("A loaded place")
    risks = {
        "constant": gettext("Constant"),
        "step": gettext("Step"),
        "drift": gettext("Drift"),
        "inverted": gettext("Inverted drift"),
    }
    ratios = {name: gettext(METHODS[name].label) for name in ("lagged", "convolutional")}
    location = controls.location(visit.query, visit.dataset, visit.place().name)
    size = controls.slider(
        scenario, "size", gettext("Daily cases at the peak"), 0, 6, 0.1, shown_as="asPowerOfTen"
    )
    change_day = controls.slider(
        scenario, "change-day", gettext("Last day before the step"), 0, MOST_DAYS // 2, 5
    )
    return [
        controls.dropdown(scenario, "curve", gettext("Cases"), curves),
        box(
            "for-place",
            html.Div(location, hidden=len(visit.dataset.places) == 1),
            controls.switch(scenario, "own-size", gettext("At its own size")),
        ),
        box("for-size", size),
        controls.slider(scenario, "days", gettext("Days"), 30, MOST_DAYS // 2, 5),
        controls.dropdown(scenario, "risk", gettext("True rate"), risks),
        _rate_slider(scenario, "rate", gettext("Rate at first")),
        box(
            "for-later",
            _rate_slider(scenario, "later-rate", gettext("Rate later")),
            controls.switch(scenario, "by-age", gettext("The cases' ages cause the change")),
        ),
        box("for-step", change_day),
        delay_control(scenario, "true-delay", gettext("True delay")),
        delay_control(scenario, "assumed-delay", gettext("Assumed delay")),
        controls.slider(scenario, "assumed-lag", gettext("Assumed lag, days"), 0, 40, 1),
        controls.switch(
            scenario, "assume-for-unbiased", gettext("Unbiased rates use the assumed delay")
        ),
        box("for-noise", controls.switch(scenario, "noise", gettext("Random noise"))),
        controls.text(scenario, "seed", gettext("Seed")),
        box("for-over-time", _estimators(scenario, Target.OVER_TIME)),
        box("for-cumulative", _estimators(scenario, Target.CUMULATIVE)),
        box("for-bias", controls.dropdown(scenario, "bias-of", gettext("Ratio"), ratios)),
        controls.relay(scenario, "story"),
    ]


def _rate_slider(scenario: Scenario, name: str, label: str) -> html.Div:
    return controls.slider(scenario, name, label, 0.001, 0.1, 0.001, shown_as="asPercent")


def _estimators(scenario: Scenario, target: Target) -> html.Div:
    # The simulation has no recoveries.
    offered = [
        method
        for method in METHODS.values()
        if method.target == target and method.needs != Needs.RECOVERIES
    ]
    return controls.method_list(scenario, "show", offered, target)
