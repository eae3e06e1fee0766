"""The Compare page's charts over time: one place's raw and fitted rates, and several overlaid."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import cycle

import numpy as np

from cfr_dash.analysis import summary
from cfr_dash.analysis.methods import METHODS, Method
from cfr_dash.analysis.place import PlaceAnalysis
from cfr_dash.web.figures import base, curves
from cfr_dash.web.figures.base import Json
from cfr_dash.web.figures.rates import RATE_TITLES, timeline_of

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#b0568f", "#1c2733", "#c28500", "#3d9fd6", "#7a7a7a")
_DASHES = ("solid", "6px,3px", "2px,2px", "9px,3px,2px,3px")
_RAW = {"mode": "markers", "marker": {"size": 4, "color": base.COUNTS}}


def case_study_figure(place: PlaceAnalysis) -> Json:
    shown, robust = place.shown, METHODS["robust"]
    timeline = timeline_of(place)
    earlier = replace(timeline, start=place.dataset.date_of(shown.start) - timedelta(place.lag))
    raw_cases, fitted_cases = (
        1e5 * rate[shown] for rate in place.robust_curves.case_rates(place.row)
    )
    raw, fitted = place.estimate("lagged")[shown], place.estimate("robust")[shown]
    above = {"yaxis": "y2", "showlegend": False, "hovertemplate": "%{y:,.3~r} per 100,000"}
    traces = [
        curves.line(earlier, raw_cases, "Raw", base.COUNTS) | _RAW | above,
        curves.line(earlier, fitted_cases, "Fitted", robust.colour) | above,
        curves.line(timeline, raw.rate, "Raw", base.COUNTS) | _RAW,
        *curves.curve(timeline, fitted, "Fitted", robust.colour, "solid"),
    ]
    rate_axis, clipped = curves.rate_axis([raw, fitted], log=place.query.log, title="Death rate")
    tally = (
        f"Of {timeline.days:,} days, the raw death rate is undefined on "
        f"{np.isnan(raw.rate).sum():,} and 0 on {(raw.rate == 0).sum():,}; "
        f"the fitted one exists on {(fitted.rate > 0).sum():,}."
    )
    return base.figure(
        traces,
        f"Raw and fitted rates: {summary.heading(place)}",
        _caption(place, tally, clipped),
        xaxis=timeline.axis(),
        yaxis=rate_axis | {"domain": [0, 0.56]},
        yaxis2=base.axis("Cases per 100,000", domain=[0.62, 1], rangemode="tozero"),
        annotations=[] if np.isfinite(fitted.rate).any() else [base.message(curves.NO_ESTIMATES)],
        hovermode="x unified",
        hoversubplots="axis",
    )


def overlay_figure(places: Sequence[PlaceAnalysis], method: Method) -> Json:
    first, last = min(one.shown.start for one in places), max(one.shown.stop for one in places)
    timeline = curves.Timeline(places[0].dataset.date_of(first), last - first)
    estimates = [place.estimate(method.name)[first:last] for place in places]
    traces = curves.stacked(
        curves.curve(timeline, estimate, place.place.name, colour, dash)
        for place, estimate, colour, dash in zip(
            places, estimates, _COLOURS, cycle(_DASHES), strict=False
        )
    )
    title = RATE_TITLES[method.target]
    rate_axis, clipped = curves.rate_axis(estimates, log=places[0].query.log, title=title)
    anything = any(np.isfinite(estimate.rate).any() for estimate in estimates)
    return base.figure(
        traces,
        f"{title}: {method.label}",
        _caption(places[0], "Places differ in how they test and count.", clipped),
        xaxis=timeline.axis(),
        yaxis=rate_axis,
        annotations=[] if anything else [base.message(curves.NO_ESTIMATES)],
        hovermode="x unified",
        showlegend=True,
    )


def _caption(place: PlaceAnalysis, remark: str, clipped: bool) -> str:
    parts = [remark, curves.CLIPPED * clipped, summary.settings(place.query, place.lag)]
    return " ".join(filter(None, [*parts, base.credit(place.dataset.source)]))
