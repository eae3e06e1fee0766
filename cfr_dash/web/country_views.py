"""The tabs of the Country page's chart. Each gives a figure and what stands beneath it."""

from collections.abc import Sequence
from typing import Any

from dash import html

from cfr_dash.analysis import sensitivity, summary, words
from cfr_dash.analysis.methods import METHODS, Curve, Target
from cfr_dash.analysis.place import PlaceAnalysis
from cfr_dash.estimators import ascertainment
from cfr_dash.web import widgets
from cfr_dash.web.figures import base, checks
from cfr_dash.web.figures.base import Json
from cfr_dash.web.figures.comparisons import curves_figure
from cfr_dash.web.figures.rates import rates_figure
from cfr_dash.web.page import Visit

View = tuple[Json, list[Any]]


def rates(place: PlaceAnalysis, methods: Sequence[str]) -> View:
    curves = [place.curve(name) for name in methods]
    remarks = summary.method_remarks(place, methods)
    return rates_figure(place, curves), [
        widgets.chart_notes(place, curves),
        *map(widgets.remark, remarks),
    ]


def replay(then: PlaceAnalysis, now: PlaceAnalysis, methods: Sequence[str]) -> View:
    def row(name: str) -> tuple[str, ...]:
        method = METHODS[name]
        over_time = method.target == Target.OVER_TIME
        said = summary.rate_figure(then, "", then.estimate(name))
        day = then.latest(then.estimate(name))
        best = now.headline if over_time else now.cumulative_headline
        known = best.rate[then.dataset.days - 1 if day is None else day]
        return (
            method.label + ("" if over_time else ", cumulative"),
            said.value,
            said.detail,
            words.percent(known),
        )

    curves = [then.curve(name) for name in methods if METHODS[name].target == Target.OVER_TIME]
    table = widgets.table(
        ("Estimator", "Said then", "Band", "Best estimate now"), map(row, methods), "Then and now"
    )
    return checks.replay_figure(then, curves, now), [table]


def fit(place: PlaceAnalysis) -> View:
    return checks.fit_figure(place), []


def sensitivity_view(place: PlaceAnalysis, visit: Visit) -> View:
    advice, delay = sensitivity.delay_advice(place)
    use: Any = delay and html.A(
        "Use this delay", href=visit.link("", delay=delay, location=place.place.name)
    )
    return checks.sensitivity_figure(place), [html.P([advice, " ", use], className="notice")]


def cases_found(place: PlaceAnalysis) -> View:
    title, baseline = f"Share of cases found: {summary.heading(place)}", place.query.baseline
    if baseline is None:
        return base.empty_figure(title, "Enter a baseline rate above."), []
    found = Curve(
        "Share found",
        METHODS["deconvolution"].colour,
        "solid",
        ascertainment(place.headline, baseline),
    )
    remark = (
        f"The baseline, {words.percent(baseline)}, over the estimated rate. That holds only if "
        "every death is found, and the disease is always as deadly as the baseline says."
    )
    figure = curves_figure(
        place, [found], title=title, remarks=[remark, summary.settings(place.query, place.lag)]
    )
    if not place.query.log:
        figure["layout"]["yaxis"]["range"] = [0, 1.02]
    figure["layout"]["yaxis"]["title"]["text"] = "Share of cases found"
    return figure, [widgets.chart_notes(place, [found])]
