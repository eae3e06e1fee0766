"""With individual records, what is the unbiased rate, and what is the delay?"""

from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import urlencode

from dash import html

from cfr_dash.analysis import line_list, summary, words
from cfr_dash.analysis.choices import Choices, choice
from cfr_dash.analysis.groups import with_total
from cfr_dash.analysis.methods import Target
from cfr_dash.analysis.place import PlaceAnalysis
from cfr_dash.errors import InputError
from cfr_dash.simulation.line_list import demonstration_line_list
from cfr_dash.web import controls, widgets
from cfr_dash.web.delay_control import delay_control
from cfr_dash.web.figures.comparisons import curves_figure, overlay_figure
from cfr_dash.web.figures.delays import delays_figure
from cfr_dash.web.page import Page, Slots, Visit

_CHARTS = ("cumulative", "daily", "groups", "delay")
_DELAY_SOURCES = {"0": "Estimated from the line list", "1": "Given"}
_WHY = (
    "Daily totals say how many died today, but not when those people were confirmed. So when the "
    "risk changes, they cannot tell whose risk it was. A line list has both dates for each person, "
    "and that is what the unbiased estimator needs. "
)


@dataclass(frozen=True)
class SimulatedChoices(Choices):
    group: str | None = choice(None, str, "the group of the simulated line list")


def analysis(visit: Visit) -> PlaceAnalysis:
    """Of the loaded line list, or else of a simulated one, to which no place or date applies."""
    if visit.dataset.is_line_list:
        return visit.place()
    dataset, group = with_total(demonstration_line_list()), visit.choices(SimulatedChoices).group
    query = replace(visit.query, location=None, start=None, end=None, date=None, as_of=None)
    try:
        return PlaceAnalysis(
            dataset, replace(query, location=group), visit.catalog.shelf(visit.edition)
        )
    except InputError as error:
        visit.fallbacks.append(f"The default is used for group. {error}")
        return PlaceAnalysis(dataset, query, visit.catalog.shelf(visit.edition))


def layout(visit: Visit) -> Any:
    query, place = visit.query, analysis(visit)
    loaded = visit.dataset.is_line_list
    choices, name = (query, "location") if loaded else (SimulatedChoices(), "group")
    groups = controls.place_options(place.dataset)
    ages = {
        str(days): words.count(days, "day")
        for days in sorted({14, 23, 30, 45, 60, 90, query.t_back})
    }
    side = [
        controls.dropdown(choices, name, "Group", groups, value=place.place.name),
        *([controls.dates(query, visit.dataset)] if loaded else []),
        controls.dropdown(query, "given-delay", "Delay", _DELAY_SOURCES),
        html.Div(delay_control(query), id=PAGE.id("given"), hidden=not query.given_delay),
        controls.switch(query, "log", "Log scale"),
        controls.advanced(
            query,
            ("t-back", "level"),
            [
                controls.dropdown(query, "t-back", "Empirical delay: cases older than", ages),
                controls.level(query),
            ],
        ),
    ]
    why: list[Any] = [
        html.Strong("This line list is simulated. "),
        _WHY,
        html.A("Load your own.", href=visit.link("data")),
    ]
    tools = [*widgets.share_buttons(), widgets.csv_link(PAGE.id("csv"), "The cumulative curves")]

    def card(name: str, height: int, **extras: Any) -> html.Figure:
        return widgets.chart_card(
            PAGE.id(name), height, below=html.Div(id=PAGE.id(f"{name}-notes")), **extras
        )

    results = [
        None if loaded else html.P(why, className="notice simulated"),
        *widgets.headline(PAGE.id),
        card("cumulative", 460, tools=tools),
        card("daily", 320),
        html.Div(card("groups", 380), id=PAGE.id("groups-box")),
        card("delay", 340),
    ]
    return PAGE.frame(side, results)


def draw(visit: Visit) -> Slots:
    place = analysis(visit)
    name, remarks = place.place.name, [_settings(place)]
    cumulative = list(line_list.cumulative_curves(place).values())
    daily = line_list.daily_curve(place)
    findings = line_list.delay_findings(place.dataset, place.row, place.query.t_back)
    figures = {
        "cumulative": curves_figure(
            place,
            cumulative,
            title=f"Cumulative case fatality rate: {name}",
            remarks=[
                "Each curve but the final one uses only what was known on its day.",
                "The unbiased curves show their bands; hover for the others.",
                *remarks,
            ],
            truth=place.truth(Target.CUMULATIVE),
            banded=2,
        ),
        "daily": curves_figure(
            place,
            [daily],
            title=f"Case fatality rate by date of confirmation: {name}",
            remarks=["Each point covers the week around its day, as known now.", *remarks],
            truth=place.truth(Target.OVER_TIME),
        ),
        "delay": delays_figure(place, findings),
    }
    if groups := line_list.largest_groups(place):
        largest = f"At most the {line_list.MOST_GROUPS} largest groups are shown."
        figures["groups"] = overlay_figure(
            groups,
            "unbiased",
            title="Unbiased cumulative rate by group",
            remarks=[largest, *remarks],
        )
    tiles = [summary.rate_figure(place, curve.label, curve.estimate) for curve in cumulative[:4]]
    return {
        "heading": summary.heading(place),
        "answer": line_list.answer(place),
        "figures": widgets.tiles([*tiles, *summary.totals(place)]),
        "warnings": [
            *widgets.warning_list(line_list.warnings(place)),
            *map(widgets.notice, place.dataset.source.notes),
        ],
        "cumulative-notes": widgets.chart_notes(place, cumulative),
        "daily-notes": widgets.chart_notes(place, [daily]),
        "groups-notes": _group_table(groups),
        "delay-notes": _delay_table(visit, findings),
        "groups-box.hidden": not groups,
        "given.hidden": not place.query.given_delay,
        "csv.href": visit.download("line-list.csv") + f"&{urlencode({'group': name})}",
        **{
            slot: value
            for chart, figure in figures.items()
            for slot, value in widgets.chart_contents(chart, figure).items()
        },
    }


def _settings(place: PlaceAnalysis) -> str:
    query = place.query
    estimated = f"estimated from the line list (classic: from cases {query.t_back} days old)"
    delay = summary.delay_name(query.delay) if query.given_delay else estimated
    known = f", as known on {words.day(query.as_of)}" if query.as_of else ""
    return f"Delay {delay}, {100 * query.level:g}% bands{known}."


def _group_table(groups: list[PlaceAnalysis]) -> html.Div:
    def row(group: PlaceAnalysis) -> tuple[str, ...]:
        cases, deaths = summary.totals(group)
        naive, unbiased = (
            summary.rate_figure(group, "", group.estimate(m)) for m in ("naive", "unbiased")
        )
        return (
            group.place.name,
            cases.value,
            deaths.value,
            naive.value,
            unbiased.value,
            unbiased.detail,
        )

    headers = ("Group", "Cases", "Deaths", "Naive", "Unbiased", "Band")
    return widgets.table(headers, map(row, groups), "Rates by group")


def _delay_table(visit: Visit, findings: list[line_list.DelayFinding]) -> html.Div:
    rows = [
        (
            one.label,
            *((f"{one.delay.mean:.1f}", f"{one.delay.sd:.1f}") if one.delay else ("", "")),
            one.remark,
            one.delay and html.A("Use on all pages", href=visit.link("", delay=one.delay)),
        )
        for one in findings
    ]
    return widgets.table(("Delay", "Mean, days", "SD", "Fit", "Use"), rows, "Delays found")


PAGE = Page(
    "line-list",
    "line-list",
    "Line list",
    layout,
    draw,
    slots=(
        *widgets.HEADLINE_SLOTS,
        *("groups-box.hidden", "given.hidden", "csv.href"),
        *(slot for chart in _CHARTS for slot in (*widgets.chart_slots(chart), f"{chart}-notes")),
    ),
)
