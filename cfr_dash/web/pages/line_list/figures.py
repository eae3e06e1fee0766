"""The delays found in a line list, as the share of deaths that has come by each day."""

from collections.abc import Sequence

from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.narration.line_list import DelayFinding
from cfr_dash.web.charts import base, curves
from cfr_dash.web.charts.base import Json
from cfr_dash.web.charts.styles import SERIES


def delays_figure(place: PlaceAnalysis, findings: Sequence[DelayFinding]) -> Json:
    title = f"Delay from confirmation to death: {place.name}"
    found = {one.label: one.delay for one in findings if one.delay}
    if not found:
        return base.empty_figure(title, "No delay was found: see the table.")
    timeline = curves.Timeline(None, max(delay.quantile(0.99) for delay in found.values()) + 3)
    traces = [
        curves.line(timeline, delay.cdf(timeline.days), label, *style)
        for (label, delay), style in zip(found.items(), SERIES, strict=False)
    ]
    for trace, delay in zip(traces, found.values(), strict=True):
        trace["line"]["shape"] = "hv" if delay.family == "table" else "linear"
    caption = (
        "Recent cases can show only short delays. The empirical delay leaves them out; the others "
        f"allow for it. Among the fits, a lower AIC is better. {base.credit(place.dataset.source)}"
    )
    return base.figure(
        traces,
        title,
        [caption],
        xaxis=timeline.axis() | {"title": base.axis("Days since confirmation")["title"]},
        yaxis=base.axis("Share of deaths by then", tickformat=base.PERCENT, range=[0, 1.02]),
    )
