"""How deadly is it in this place, over time, and which estimates mislead now?"""

from typing import Any

from dash import html

from cfr_dash.analysis.methods.table import METHODS, Target
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.query import VIEWS
from cfr_dash.narration import captions, cautions, summary
from cfr_dash.web.components import controls, widgets
from cfr_dash.web.page import Page
from cfr_dash.web.pages.country import figures, replay, sidebar, views
from cfr_dash.web.visit import Slots, Visit

_WITH_CURVES = (None, "replay", *Target)


def layout(visit: Visit) -> Any:
    query, display = visit.query, visit.query.display
    baseline = controls.text(
        query, "baseline", "Baseline: the rate if every case were found", "Such as 1.4%"
    )
    player = replay.layout(visit.place())
    chart = widgets.chart_card(
        PAGE.id("chart"),
        height=600,
        tabs=controls.tabs(query, "view", "View", VIEWS, display.view or display.target),
        tools=[
            controls.switch(query, "log", "Log scale"),
            *widgets.share_tools(PAGE.id("csv"), "The ticked estimates, with their bands"),
            widgets.tool(
                "Briefing", "Save this view as one file to mail or print", id="save-briefing"
            ),
        ],
        above=[
            html.Div(player, id=PAGE.id("for-replay"), className="replay", hidden=True),
            html.Div(baseline, id=PAGE.id("for-found"), hidden=True),
        ],
        below=html.Div(id=PAGE.id("notes")),
    )
    *answer, warnings = widgets.headline(PAGE.id)
    basis = html.P(id=PAGE.id("basis"), className="notes")
    return PAGE.frame(sidebar.layout(visit, PAGE.id), [*answer, basis, warnings, chart])


def draw(visit: Visit) -> Slots:
    display, now = visit.query.display, visit.place()
    replaying = display.view == "replay"
    place = _as_of_the_replay(now) if replaying else now
    methods = [
        name
        for name, method in METHODS.items()
        if name in display.method
        and method.applies_to(visit.dataset)
        and (replaying or method.target == display.target)
    ]
    methods, waiting = visit.ready(place, methods if display.view in _WITH_CURVES else [])
    if waiting and visit.patience:
        return waiting
    figure, notes = _view(visit, place, now, methods)
    screen = summary.FirstScreen(place)
    warnings = widgets.warning_list(cautions.warnings(place))
    return {
        "heading": summary.heading(place),
        "answer": screen.answer,
        "figures": widgets.tiles(screen.figures),
        "basis": captions.delay_remark(place),
        # While a replay runs, warnings come and go. Beneath the chart, they do not move it.
        "warnings": [] if replaying else warnings,
        "notes": [*notes, *(warnings if replaying else [])],
        "csv.href": visit.download(
            "estimates.csv", **place.query.values | {"location": place.name}
        ),
        "for-replay.hidden": not replaying,
        "for-found.hidden": display.view != "found",
        **sidebar.slots(place),
        **replay.slots(now, replaying),
        **widgets.chart_contents("chart", figure),
        **waiting,
    }


def _as_of_the_replay(now: PlaceAnalysis) -> PlaceAnalysis:
    when, first = replay.replay_date(now), now.dataset.date_of(now.shown.start)
    return now.varied(as_of=when, start=first, end=when, date=None)


def _view(visit: Visit, place: PlaceAnalysis, now: PlaceAnalysis, methods: list[str]) -> views.View:
    match visit.query.display.view:
        case "replay":
            return views.replay(place, now, methods)
        case "fit":
            return figures.fit_figure(place), []
        case "sensitivity":
            return views.sensitivity_view(place, visit)
        case "found":
            return views.cases_found(place)
    return views.rates(place, methods)


PAGE = Page(
    "country",
    "",
    "Country",
    layout,
    draw,
    slots=(
        *widgets.HEADLINE_SLOTS,
        *("basis", "notes", "csv.href", "for-replay.hidden", "for-found.hidden"),
        *sidebar.SLOTS,
        *replay.SLOTS,
        *widgets.chart_slots("chart"),
    ),
    wire=lambda app, _: replay.register(app),
)
