"""How deadly is it in this place, over time, and which estimates mislead now?"""

from typing import Any

from dash import html

from cfr_dash.analysis import summary
from cfr_dash.analysis.methods import METHODS, Method, Target
from cfr_dash.web import controls, widgets
from cfr_dash.web.delay_control import delay_control
from cfr_dash.web.figures.rates import rates_figure
from cfr_dash.web.page import Page, Slots, Visit

_VIEWS: dict[str, str] = {Target.OVER_TIME: "Over time", Target.CUMULATIVE: "Cumulative"}
_ADVANCED = ("window", "level", "as-of", "case-points", "death-points", "as-reported")


def layout(visit: Visit) -> Any:
    query = visit.query
    chart = widgets.chart_card(
        PAGE.id("chart"),
        height=600,
        tabs=controls.tabs(query, "view", "Kind of rate", _VIEWS, query.target),
        tools=[
            controls.switch(query, "log", "Log scale"),
            widgets.link_button(),
            widgets.csv_link(PAGE.id("csv"), "The ticked estimates, with their bands"),
        ],
        below=html.Div(id=PAGE.id("notes")),
    )
    return PAGE.frame(_controls(visit), [*widgets.headline(PAGE.id), chart])


def _controls(visit: Visit) -> list[Any]:
    query = visit.query
    method_lists = [
        controls.method_list(
            query,
            _offered(visit, target),
            part=target,
            id=PAGE.id(f"methods-{target}"),
            hidden=target != query.target,
        )
        for target in Target
    ]
    simulated = visit.dataset.true_rate is not None
    return [
        controls.location(query, visit.dataset, visit.place().place.name),
        controls.dates(query, visit.dataset),
        controls.lag(query, controls.hint(id=PAGE.id("lag"))),
        delay_control(query),
        *method_lists,
        *([controls.switch(query, "truth", "Show the true rate")] if simulated else []),
        controls.advanced(
            query,
            _ADVANCED,
            [
                controls.window(query),
                controls.level(query),
                controls.day(query, "as-of", "As known on", visit.dataset, "Today"),
                *controls.mass_points(query),
                controls.as_reported(query),
            ],
        ),
    ]


def _offered(visit: Visit, target: Target) -> list[Method]:
    return [
        one for one in METHODS.values() if one.target == target and one.applies_to(visit.dataset)
    ]


def draw(visit: Visit) -> Slots:
    place, query = visit.place(), visit.query
    in_view = [
        method.name for method in _offered(visit, query.target) if method.name in query.method
    ]
    needs_fit = "robust" in in_view and not place.place.aggregate
    done = place.robust_curves.work(visit.patience) if needs_fit else 1
    waiting = visit.waiting(widgets.FITTING_ROBUST, done) if done < 1 else {}
    if waiting and visit.patience:
        return waiting
    curves = [place.curve(name) for name in in_view if name != "robust" or done == 1]
    return {
        "heading": summary.heading(place),
        "answer": summary.answer(place),
        "figures": widgets.tiles(summary.figures(place)),
        "warnings": widgets.warning_list(summary.warnings(place)),
        "notes": widgets.chart_notes(place, curves)
        if in_view
        else controls.hint("Tick an estimator."),
        "lag": place.describe_lag() if query.lag is None else None,
        "csv.href": visit.download("estimates.csv", location=place.place.name),
        **{f"methods-{target}.hidden": target != query.target for target in Target},
        **widgets.chart_contents("chart", rates_figure(place, curves)),
        **waiting,
    }


PAGE = Page(
    "country",
    "",
    "Country",
    layout,
    draw,
    slots=(
        *widgets.HEADLINE_SLOTS,
        *("notes", "lag", "csv.href"),
        *(f"methods-{target}.hidden" for target in Target),
        *widgets.chart_slots("chart"),
    ),
)
