"""One place's raw and fitted rates over time, as in the case studies of Almohaimeed et al."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.narration import captions, summary
from cfr_dash.web.charts import base, curves
from cfr_dash.web.charts.base import Json
from cfr_dash.web.charts.rates import timeline_of
from cfr_dash.web.charts.styles import LOOKS, Curve


def case_study_figure(place: PlaceAnalysis) -> Json:
    shown, (colour, _) = place.shown, LOOKS["robust"]
    timeline = timeline_of(place)
    earlier = replace(
        timeline, start=place.dataset.date_of(shown.start) - timedelta(place.given.lag)
    )
    raw_cases, fitted_cases = (
        1e5 * rate[shown] for rate in place.given.robust_curves.case_rates(place.counts.row)
    )
    raw, fitted = place.estimates["lagged"][shown], place.estimates["robust"][shown]
    drawn = Curve("Fitted", colour, "solid", fitted)
    above = {"yaxis": "y2", "showlegend": False, "hovertemplate": "%{y:,.3~r} per 100,000"}
    traces = [
        curves.line(earlier, raw_cases, "Raw", base.COUNTS) | curves.DOTS | above,
        curves.line(earlier, fitted_cases, "Fitted", colour) | above,
        curves.line(timeline, raw.rate, "Raw", base.COUNTS) | curves.DOTS,
        curves.band(timeline, fitted.lower, fitted.upper, "Fitted", colour),
        curves.estimate_line(timeline, drawn),
    ]
    rate_axis, clipped = curves.rate_axis([raw, fitted], log=place.display.log, title="Death rate")
    tally = (
        f"Of {timeline.days:,} days, the raw death rate is undefined on "
        f"{np.isnan(raw.rate).sum():,} and 0 on {(raw.rate == 0).sum():,}; "
        f"the fitted one exists on {(fitted.rate > 0).sum():,}."
    )
    caption = [
        tally,
        curves.CLIPPED * clipped,
        captions.settings(place.query, place.given.lag, with_delay=False),
        base.credit(place.dataset.source),
    ]
    return base.figure(
        traces,
        f"Raw and fitted rates: {summary.heading(place)}",
        caption,
        xaxis=timeline.axis(),
        yaxis=rate_axis | {"domain": [0, 0.56]},
        yaxis2=base.axis("Cases per 100,000", domain=[0.62, 1], rangemode="tozero"),
        annotations=curves.excuse([drawn], y=0.3),
    )
