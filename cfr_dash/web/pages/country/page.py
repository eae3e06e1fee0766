"""How deadly is it in this place, over time, and which estimates mislead now?"""

from dataclasses import replace
from datetime import date
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, html

from cfr_dash.analysis.catalog import Catalog
from cfr_dash.analysis.methods.table import METHODS, Target
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.query import CHECKS, DEFAULT_METHODS, OUTBREAK_VIEW, Query
from cfr_dash.narration import cautions, summary
from cfr_dash.web.components import controls, player, widgets
from cfr_dash.web.page import Page
from cfr_dash.web.pages.country import figures, sidebar, situation, views
from cfr_dash.web.visit import Slots, Visit

_WITH_CURVES = (None, "replay", *Target)
_TABS = {
    OUTBREAK_VIEW: "Outbreak",
    Target.OVER_TIME: "Over time",
    Target.CUMULATIVE: "Cumulative",
    "checks": "Checks",
}
_OF_AN_OUTBREAK = ("outbreak", "naive")
_RANGES = {"91": "3 months", "365": "1 year", "": "All"}
_BOXES = ("for-checks", "for-replay", "for-found", "for-log", "for-range")


def layout(visit: Visit) -> Any:
    query, display = visit.query, visit.query.display
    view = _view_of(visit.place())
    tab, check = ("checks", view) if view in CHECKS else (view, next(iter(CHECKS)))

    def box(name: str, contents: Any, look: str = "") -> html.Div:
        return html.Div(contents, id=PAGE.id(name), className=look, hidden=True)

    tabs = [
        controls.tabs(query, "view", "View", _TABS, tab, control_id=PAGE.id("tab")),
        box(
            "for-checks",
            controls.tabs(query, "check", "Check", CHECKS, check, "pills", PAGE.id("check")),
        ),
    ]
    replay = player.layout(PAGE.id, query, "replay", "As known on", visit.dataset, "Midway")
    baseline = controls.text(
        query, "baseline", "Baseline: the rate if every case were found", "Such as 1.4%"
    )
    quick_range = (
        None if display.start or (display.end and not display.last) else query.text("last")
    )
    briefing = widgets.tool(
        "Briefing", "Save this view as one file to mail or print", id="save-briefing"
    )
    chart = widgets.chart_card(
        PAGE.id("chart"),
        height=540,
        tabs=html.Div(tabs),
        tools=[
            box(
                "for-range",
                controls.tabs(query, "last", "Dates shown", _RANGES, quick_range, "pills"),
            ),
            box("for-log", controls.switch(query, "log", "Log scale")),
        ],
        share=[
            *widgets.share_entries(PAGE.id("csv"), "The ticked estimates, with their bands"),
            briefing,
        ],
        above=[
            box("for-replay", replay, "player"),
            box("for-found", baseline),
            html.Div(id=PAGE.id("key"), className="key"),
            controls.relay(query, "view", view),
            controls.relay(query, "pick"),
        ],
        below=html.Div(id=PAGE.id("notes")),
    )
    basis = html.P(id=PAGE.id("basis"), className="notes")
    *answer, warnings = widgets.headline(PAGE.id)
    return PAGE.frame(
        sidebar.layout(visit, PAGE.id),
        [*answer, basis, warnings, chart, html.Div(id=PAGE.id("sections"))],
    )


def _view_of(place: PlaceAnalysis) -> str:
    """Unless a link names a view or methods, an outbreak opens on its own."""
    display = place.display
    opens_as_outbreak = place.counts.is_outbreak and display.method == DEFAULT_METHODS
    return display.view or (OUTBREAK_VIEW if opens_as_outbreak else display.target)


def draw(visit: Visit) -> Slots:
    now = visit.place()
    if is_situation := _view_of(now) == OUTBREAK_VIEW:
        visit = replace(visit, query=visit.query.changed(view=OUTBREAK_VIEW))
        now = visit.place()
    display = visit.query.display
    replaying = display.view == "replay"
    first, last, then = _replay_dates(now)
    place = now.varied(as_of=then, start=first, end=then, date=None) if replaying else now
    methods = [
        name
        for name, method in METHODS.items()
        if name in display.method
        and method.is_offered(visit.dataset)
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
        "basis": screen.basis,
        "sections": situation.sections(place, visit) if is_situation else None,
        "tab.options": controls.options(_TABS)[not (is_situation or now.counts.is_outbreak) :],
        "for-log.hidden": is_situation,
        "for-range.hidden": now.dataset.days <= 91,
        # While a replay runs, warnings come and go. Beneath the chart, they do not move it.
        "warnings": [] if replaying else warnings,
        "notes": [*notes, *(warnings if replaying else [])],
        "csv.href": visit.download(
            "estimates.csv",
            **place.query.values
            | {"location": place.name}
            | ({"method": _OF_AN_OUTBREAK} if is_situation else {}),
        ),
        "key": views.key(place, methods),
        "for-checks.hidden": display.view not in CHECKS,
        "for-replay.hidden": not replaying,
        "for-found.hidden": display.view != "found",
        **sidebar.slots(place),
        **player.slots(PAGE.id, first, last, then, shown=replaying),
        **widgets.chart_contents("chart", figure),
        **waiting,
    }


def _replay_dates(now: PlaceAnalysis) -> tuple[date, date, date]:
    """The first and last dates shown, and between them the chosen one, or else the middle."""
    first, last = map(now.dataset.date_of, (now.shown.start, now.shown.stop - 1))
    middle = now.dataset.date_of(now.dataset.days // 2)
    return first, last, min(max(now.display.replay or middle, first), last)


def _view(visit: Visit, place: PlaceAnalysis, now: PlaceAnalysis, methods: list[str]) -> views.View:
    if visit.query.display.view == OUTBREAK_VIEW:
        return situation.situation_figure(place), []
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


def _is_usual(query: Query) -> bool:
    """Nothing is chosen but the place."""
    is_first_tab = query.display.view in (None, OUTBREAK_VIEW, Target.OVER_TIME)
    return is_first_tab and query.changed(data=None, location=None, view=None) == Query()


def wire(app: Dash, _: Catalog) -> None:
    player.register(app, PAGE.id, "replay")
    app.clientside_callback(
        ClientsideFunction("country", "view"),
        Output(controls.choice_id(Query(), "view"), "value"),
        [Input(PAGE.id("tab"), "value"), Input(PAGE.id("check"), "value")],
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("country", "dates"),
        # Other pages have the dates too, but not the rest.
        Input(controls.choice_id(Query(), "last"), "value", allow_optional=True),
        Input(PAGE.id("chart"), "relayoutData", allow_optional=True),
        *(Input(controls.date_id(name), "date") for name in ("start", "end")),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("country", "pickByName"), Input(PAGE.id("chart"), "clickAnnotationData")
    )


PAGE = Page(
    "country",
    "",
    "Country",
    layout,
    draw,
    slots=(
        *widgets.HEADLINE_SLOTS,
        *(
            "basis",
            "sections",
            "tab.options",
            "key",
            "notes",
            "csv.href",
            *(f"{box}.hidden" for box in _BOXES),
        ),
        *sidebar.SLOTS,
        *player.SLOTS,
        *widgets.chart_slots("chart"),
    ),
    wire=wire,
    is_usual=_is_usual,
)
