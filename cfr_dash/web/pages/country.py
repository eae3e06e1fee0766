"""How deadly is it in this place, over time, and which estimates mislead now?"""

from dataclasses import replace
from typing import Any

from dash import html

from cfr_dash.analysis import cautions, summary
from cfr_dash.analysis.methods import METHODS
from cfr_dash.analysis.place import PlaceAnalysis
from cfr_dash.analysis.query import VIEWS
from cfr_dash.web import controls, country_controls, country_views, replay_control, widgets
from cfr_dash.web.page import Page, Slots, Visit


def layout(visit: Visit) -> Any:
    query = visit.query
    baseline = controls.text(
        query, "baseline", "Baseline: the rate if every case were found", "Such as 1.4%"
    )
    chart = widgets.chart_card(
        PAGE.id("chart"),
        height=600,
        tabs=controls.tabs(query, "view", "View", VIEWS, query.view or query.target),
        tools=[
            controls.switch(query, "log", "Log scale"),
            *widgets.share_buttons(),
            widgets.csv_link(PAGE.id("csv"), "The ticked estimates, with their bands"),
            html.Button(
                "Briefing",
                id="save-briefing",
                className="tool",
                title="Save this view as one file to mail or print",
            ),
        ],
        above=[
            html.Div(
                replay_control.layout(visit.place()),
                id=PAGE.id("for-replay"),
                className="replay",
                hidden=True,
            ),
            html.Div(baseline, id=PAGE.id("for-found"), hidden=True),
        ],
        below=html.Div(id=PAGE.id("notes")),
    )
    return PAGE.frame(country_controls.layout(visit, PAGE.id), [*widgets.headline(PAGE.id), chart])


def draw(visit: Visit) -> Slots:
    query, now = visit.query, visit.place()
    replaying = query.view == "replay"
    place = _as_of_the_replay(now) if replaying else now
    methods = [
        name
        for name, method in METHODS.items()
        if name in query.method
        and method.applies_to(visit.dataset)
        and (replaying or method.target == query.target)
    ]
    draws_robust = "robust" in methods and query.view in (None, "over-time", "replay")
    done = (
        place.robust_curves.work(visit.patience)
        if draws_robust and not place.place.aggregate
        else 1
    )
    waiting = visit.waiting(widgets.FITTING_ROBUST, done) if done < 1 else {}
    if waiting and visit.patience:
        return waiting
    figure, notes = _view(
        visit, place, now, [name for name in methods if name != "robust" or not waiting]
    )
    return {
        "heading": summary.heading(place),
        "answer": summary.answer(place),
        "figures": widgets.tiles(summary.figures(place)),
        # While a replay runs, warnings come and go. Beneath the chart, they do not move it.
        "warnings": [] if replaying else widgets.warning_list(cautions.warnings(place)),
        "notes": [*notes, *(widgets.warning_list(cautions.warnings(place)) if replaying else [])],
        "csv.href": visit.download(
            "estimates.csv", **vars(replace(place.query, location=place.place.name))
        ),
        "for-replay.hidden": not replaying,
        "for-found.hidden": query.view != "found",
        **country_controls.slots(query, place.describe_lag() if query.lag is None else None),
        **replay_control.slots(now, replaying),
        **widgets.chart_contents("chart", figure),
        **waiting,
    }


def _as_of_the_replay(now: PlaceAnalysis) -> PlaceAnalysis:
    when, first = replay_control.replay_date(now), now.dataset.date_of(now.shown.start)
    return now.varied(as_of=when, start=first, end=when, date=None)


def _view(
    visit: Visit, place: PlaceAnalysis, now: PlaceAnalysis, methods: list[str]
) -> country_views.View:
    match visit.query.view:
        case "replay":
            return country_views.replay(place, now, methods)
        case "fit":
            return country_views.fit(place)
        case "sensitivity":
            return country_views.sensitivity_view(place, visit)
        case "found":
            return country_views.cases_found(place)
    return country_views.rates(place, methods)


PAGE = Page(
    "country",
    "",
    "Country",
    layout,
    draw,
    slots=(
        *widgets.HEADLINE_SLOTS,
        *("notes", "csv.href", "for-replay.hidden", "for-found.hidden"),
        *country_controls.SLOTS,
        *replay_control.SLOTS,
        *widgets.chart_slots("chart"),
    ),
    wire=lambda app, _: replay_control.register(app),
)
