"""When the truth is known, how wrong is each estimator?"""

from typing import Any

from dash import Dash, Input, Output, State, html

from cfr_dash.analysis.catalog import Catalog
from cfr_dash.analysis.lab.scenario import LOADED_PLACE, PANELS, Scenario
from cfr_dash.analysis.lab.simulated_place import SimulatedPlace, scenario_cases
from cfr_dash.analysis.lab.study import MOST_REPLICATE_DAYS, advance, study_of
from cfr_dash.analysis.methods.table import Target
from cfr_dash.arrays import Floats
from cfr_dash.narration.lab import describe, error_figure
from cfr_dash.narration.stories import STORIES
from cfr_dash.simulation.study import Replicates, summarise
from cfr_dash.web.charts import base
from cfr_dash.web.charts.rates import RATE_TITLES, rates_figure
from cfr_dash.web.charts.styles import curve_of
from cfr_dash.web.components import controls, widgets
from cfr_dash.web.page import Page
from cfr_dash.web.pages.lab import sidebar
from cfr_dash.web.pages.lab.figures import (
    bias_figure,
    boxplots_figure,
    errors_figure,
    for_a_projector,
)
from cfr_dash.web.visit import Slots, Visit

_AXES = {"day": "Day", "cases": "Number of cases"}


def layout(visit: Visit) -> Any:
    scenario = visit.choices(Scenario)
    story = STORIES[scenario.story]
    stories = [
        html.A(
            one.title,
            href=f"{visit.link('lab')}&{one.scenario.to_search()[1:]}".replace("?&", "?"),
            className="tool primary" if one is story else "tool",
            **widgets.attributes(aria_current=str(one is story).lower()),
        )
        for one in STORIES.values()
    ]
    sizes = {str(size): f"{size:,}" for size in (100, 200, 500, 1000, 2000)}
    study = [
        controls.dropdown(scenario, "replicates", "Replicates", sizes),
        controls.dropdown(scenario, "against", "Errors by", _AXES),
        html.Button(id=PAGE.id("run"), className="tool primary"),
        controls.hint(f"Replicates times days may be {MOST_REPLICATE_DAYS:,} at most."),
        controls.relay(scenario, "run"),
    ]
    chart = widgets.chart_card(
        PAGE.id("chart"),
        620,
        tabs=controls.tabs(scenario, "tab", "View", PANELS, scenario.tab),
        share=widgets.share_entries(),
        above=[html.Div(study, id=PAGE.id("study"), className="study-bar", hidden=True)],
        below=html.Div(id=PAGE.id("notes")),
    )
    named = widgets.attributes(role="group", aria_label="Stories")
    results = [
        html.Div(stories, className="tools stories", **named),
        html.H1(f"Simulation: {story.title[0].lower()}{story.title[1:]}"),
        html.P(story.what_to_watch, className="story"),
        chart,
        html.Div(id=PAGE.id("figures"), className="tiles"),
        html.Div(widgets.chart_card(PAGE.id("errors"), 640), id=PAGE.id("errors-box"), hidden=True),
    ]
    return html.Div(PAGE.frame(sidebar.layout(visit, scenario, PAGE.id), results), className="lab")


def draw(visit: Visit) -> Slots:
    scenario, loaded = visit.choices(Scenario), visit.place()
    cases = scenario_cases(scenario, loaded)
    caption = describe(scenario, cases)
    if scenario.curve == LOADED_PLACE:
        caption += f" Only the shape of the cases is borrowed, from {visit.dataset.source.name}."
    view = _study if scenario.tab == "study" else _one_draw
    quiet: Slots = {
        "notes": None,
        "figures": None,
        "errors-box.hidden": True,
        "study.hidden": scenario.tab != "study",
    }
    return quiet | sidebar.slots(scenario) | view(visit, scenario, cases, caption)


def _one_draw(visit: Visit, scenario: Scenario, cases: Floats, caption: str) -> Slots:
    place = SimulatedPlace(scenario, cases, visit.catalog.private_shelf)
    if scenario.tab == "bias":
        return _chart("chart", bias_figure(place, caption))
    methods, waiting = visit.ready(place, place.methods)
    curves = [curve_of(place, name) for name in methods]
    figure = rates_figure(place, curves)
    if scenario.tab == Target.OVER_TIME:
        caption = f"The ratios use only the past; deconvolution uses all days. {caption}"
    figure["layout"]["meta"] |= {
        "title": f"{RATE_TITLES[place.display.target]}: simulation",
        "caption": caption,
    }
    return {
        "figures": widgets.tiles(error_figure(place, name) for name in methods),
        "notes": widgets.chart_notes(place, curves),
        **_chart("chart", figure),
        **waiting,
    }


def _study(visit: Visit, scenario: Scenario, cases: Floats, caption: str) -> Slots:
    def idle(reason: str, button: str | None) -> Slots:
        figure = base.empty_figure("Monte Carlo study", reason)
        return _chart("chart", figure) | {"run": button, "run.hidden": button is None}

    if scenario.replicates * cases.size > MOST_REPLICATE_DAYS:
        return idle("Too large: take fewer replicates or days.", None)
    if not scenario.run:
        return idle("Run it to draw the deaths many times.", "Run the study")
    study = study_of(scenario, cases)
    result = advance(study, scenario.replicates, visit.shelf, visit.patience)
    if not isinstance(result, Replicates):
        return idle("Running…", "Cancel") | visit.waiting("Running the study", result)
    errors = errors_figure(
        study, summarise(study, result), caption, by_cases=scenario.against == "cases"
    )
    return {
        "run.hidden": True,
        "errors-box.hidden": False,
        **_chart("chart", boxplots_figure(study, result, caption)),
        **_chart("errors", errors),
    }


def _chart(name: str, figure: base.Json) -> Slots:
    return widgets.chart_contents(name, for_a_projector(figure))


def wire(app: Dash, _: Catalog) -> None:
    running = controls.choice_id(Scenario(), "run")
    app.clientside_callback(
        "(clicks, running) => (running === '1' ? '0' : '1')",
        Output(running, "value"),
        Input(PAGE.id("run"), "n_clicks"),
        State(running, "value"),
        prevent_initial_call=True,
    )


PAGE = Page(
    "lab",
    "lab",
    "Lab",
    layout,
    draw,
    slots=(
        *("notes", "figures", "run", "run.hidden", "study.hidden", "errors-box.hidden"),
        *sidebar.SLOTS,
        *widgets.chart_slots("chart"),
        *widgets.chart_slots("errors"),
    ),
    wire=wire,
)
