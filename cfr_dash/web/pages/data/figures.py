"""The Data page's chart: counts as reported, against the counts that the estimators get."""

from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.web.charts import base, curves
from cfr_dash.web.charts.base import Json


def repairs_figure(place: PlaceAnalysis) -> Json:
    dataset = place.dataset
    timeline = curves.Timeline(dataset.start, dataset.days)
    traces = []
    for y, reported, used in (
        ("y", dataset.cases[place.counts.row], place.cases),
        ("y2", dataset.deaths[place.counts.row], place.deaths),
    ):
        shared = {"yaxis": y, "showlegend": y == "y", "hovertemplate": "%{y:,.1~f}"}
        dots = {"mode": "markers", "marker": {"size": 3, "color": base.COUNTS}}
        traces += [
            curves.line(timeline, reported, "As reported", base.COUNTS) | shared | dots,
            curves.line(timeline, used, "As used", "#0072b2") | shared,
        ]
    return base.figure(
        traces,
        title=f"Daily counts: {place.name}",
        remarks=[base.credit(dataset.source)],
        xaxis=timeline.axis(anchor="y2"),
        yaxis=base.axis("Cases", domain=[0.54, 1]),
        yaxis2=base.axis("Deaths", domain=[0, 0.46]),
        annotations=[base.message("No counts were reported.")] * (not place.counts.reported.any()),
    )
