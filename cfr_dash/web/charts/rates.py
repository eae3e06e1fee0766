"""The Country page's chart: rates, bias flags, cases and deaths on one date axis."""

from collections.abc import Sequence

import numpy as np

from cfr_dash.analysis.methods.table import Target
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.estimators import BiasFlag
from cfr_dash.estimators.estimate import PROVISIONAL
from cfr_dash.narration import captions, summary
from cfr_dash.web.charts import base, curves
from cfr_dash.web.charts.base import Json
from cfr_dash.web.charts.styles import Curve

RATE_TITLES = {
    Target.OVER_TIME: "Case fatality rate over time",
    Target.CUMULATIVE: "Cumulative case fatality rate",
}
_PLAIN_BANDS = "Bands take the delay as known, and those of the ratios cover counting noise only."
_LEARNED_BANDS = "Delay-based bands allow for the delay's uncertainty."
_WIDE_BANDS = "Delay-based bands allow for an uncertain delay and for erratic reporting."
FLAG_LEGEND = base.legend(0, yref="container", font={"size": 12})
FLAG_STYLES = {
    BiasFlag.RISING: ("Lagged too high: cases rising", "#d55e00", "/"),
    BiasFlag.FALLING: ("Lagged too low: cases falling", "#3d8fc4", "\\"),
    BiasFlag.LEVELLING: ("False alarm: after a wave", "#a87900", "x"),
}


def rates_figure(place: PlaceAnalysis, drawn: Sequence[Curve]) -> Json:
    shown, target = place.shown, place.display.target
    timeline = timeline_of(place)
    drawn = [curve[shown] for curve in drawn]
    truth = place.truth(target) if place.display.truth else None
    traces, rate_axis, clipped = curves.rate_panel(
        timeline,
        drawn,
        None if truth is None else truth[shown],
        title=RATE_TITLES[target],
        log=place.display.log,
    )
    marked = marked_periods(place, timeline, with_flags=target == Target.OVER_TIME)
    traces += [
        *marked,
        curves.counts(timeline, place.cases[shown], "Cases", "y3"),
        curves.counts(timeline, place.deaths[shown], "Deaths", "y4"),
    ]

    caption = [
        captions.settings(place.query, place.given.lag),
        _WIDE_BANDS
        if place.chosen.wide_bands
        else _LEARNED_BANDS
        if place.given.learned
        else _PLAIN_BANDS,
        curves.CLIPPED * clipped,
        base.credit(place.dataset.source),
    ]
    return base.figure(
        traces,
        title=f"{RATE_TITLES[target]}: {summary.heading(place)}",
        remarks=caption,
        xaxis=timeline.axis(anchor="y4"),
        yaxis=rate_axis | {"domain": [0.41, 1]},
        yaxis2={"domain": [0.35, 0.385], "range": [0, 1], "visible": False, "fixedrange": True},
        yaxis3=curves.counts_axis("Cases", [0.18, 0.32]),
        yaxis4=curves.counts_axis("Deaths", [0, 0.14]),
        legend2=FLAG_LEGEND,
        annotations=curves.excuse(drawn, y=0.72),
        shapes=_provisional(timeline, drawn),
        bargap=0.1,
    )


def _provisional(timeline: curves.Timeline, drawn: Sequence[Curve]) -> list[Json]:
    days = [day for one in drawn for day in np.flatnonzero(one.estimate.note == PROVISIONAL)]
    if not days:
        return []
    first, last = timeline.at(np.array([min(days) - 0.5, max(days) + 0.5])).tolist()
    area = {"type": "rect", "x0": first, "x1": last, "yref": "y domain", "y0": 0, "y1": 1}
    look = {"fillcolor": base.translucent(base.MUTED, 0.14), "line": {"width": 0}, "layer": "below"}
    return [area | look | {"name": "Provisional", "showlegend": True, "legend": "legend2"}]


def timeline_of(place: PlaceAnalysis) -> curves.Timeline:
    return curves.Timeline(place.first_date, place.shown.stop - place.shown.start)


def marked_periods(place: PlaceAnalysis, timeline: curves.Timeline, with_flags: bool) -> list[Json]:
    marks = {
        style: (place.flags.flag == flag) & place.counts.reported & ~place.estimates.opening_stretch
        for flag, style in FLAG_STYLES.items()
        if with_flags
    }
    marks["Starts mid-epidemic", base.MUTED, "."] = place.estimates.opening_stretch
    return [
        curves.periods(timeline, days[place.shown], *style, y="y2") | {"legend": "legend2"}
        for style, days in marks.items()
        if days[place.shown].any()
    ]
