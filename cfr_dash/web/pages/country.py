"""How deadly is it in this place, over time, and which estimates mislead now?"""

from typing import Any

from dash import html

from cfr_dash.analysis import summary
from cfr_dash.analysis.methods import METHODS, Target
from cfr_dash.analysis.place import PlaceAnalysis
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
        below=html.Div(id=PAGE.id("notes"), className="notes"),
    )
    results = [
        html.H1(id=PAGE.id("heading")),
        html.P(id=PAGE.id("answer"), className="answer", role="status"),
        html.Div(id=PAGE.id("figures"), className="tiles"),
        html.Div(id=PAGE.id("warnings")),
        chart,
    ]
    return PAGE.frame(_controls(visit), results)


def _controls(visit: Visit) -> list[Any]:
    query = visit.query
    method_lists = [
        controls.method_list(
            query,
            (method for method in METHODS.values() if method.target == target),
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


def draw(visit: Visit) -> Slots:
    place, query = visit.place(), visit.query
    wanted = [name for name, method in METHODS.items() if name in query.method]
    in_view = [name for name in wanted if METHODS[name].target == query.target]
    needs_fit = "robust" in in_view and not place.place.aggregate
    done = place.robust_curves.work(visit.patience) if needs_fit else 1
    waiting = visit.waiting(widgets.FITTING_ROBUST, done) if done < 1 else {}
    if waiting and visit.patience:
        return waiting
    ready = [name for name in in_view if name != "robust" or done == 1]
    return {
        "heading": summary.heading(place),
        "answer": summary.answer(place),
        "figures": widgets.tiles(summary.figures(place)),
        "warnings": widgets.warning_list(summary.warnings(place)),
        "notes": _notes(place, ready, nothing_chosen=not in_view),
        "lag": place.describe_lag() if query.lag is None else None,
        "csv.href": visit.download("estimates.csv", location=place.place.name),
        **{f"methods-{target}.hidden": target != query.target for target in Target},
        **widgets.chart_contents("chart", rates_figure(place, ready)),
        **waiting,
    }


def _notes(place: PlaceAnalysis, methods: list[str], *, nothing_chosen: bool) -> Any:
    if nothing_chosen:
        return html.P("Tick an estimator to see its curve.")
    missing = any(place.latest(method) is None for method in methods)
    return widgets.chart_notes(summary.curve_notes(place, methods), opened=missing)


PAGE = Page(
    "country",
    "",
    "Country",
    layout,
    draw,
    slots=(
        *("heading", "answer", "figures", "warnings", "notes", "lag", "csv.href"),
        *(f"methods-{target}.hidden" for target in Target),
        *widgets.chart_slots("chart"),
    ),
)
