"""Several curves on one pair of axes: different estimators, or different places."""

from collections.abc import Sequence

from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.arrays import Floats
from cfr_dash.web.charts import base, curves
from cfr_dash.web.charts.base import Json
from cfr_dash.web.charts.styles import SERIES, Curve


def curves_figure(
    place: PlaceAnalysis,
    drawn: Sequence[Curve],
    *,
    title: str,
    remarks: Sequence[str],
    days: slice | None = None,
    truth: Floats | None = None,
    banded: int | None = None,
) -> Json:
    """`place` gives the dates and the source. Only the first `banded` curves show their bands."""
    days = days or place.shown
    timeline = curves.Timeline(place.dataset.date_of(days.start), days.stop - days.start)
    traces, rate_axis, clipped = curves.rate_panel(
        timeline,
        [one[days] for one in drawn],
        None if truth is None else truth[days],
        title="Case fatality rate",
        log=place.display.log,
        banded=banded,
    )
    caption = [*remarks, curves.CLIPPED * clipped, base.credit(place.dataset.source)]
    return base.figure(
        traces,
        title,
        caption,
        xaxis=timeline.axis(),
        yaxis=rate_axis,
        annotations=curves.excuse([one[days] for one in drawn]),
        showlegend=True,
    )


def overlay_figure(
    places: Sequence[PlaceAnalysis], method: str, *, title: str, remarks: Sequence[str]
) -> Json:
    drawn = [
        Curve(place.name, *style, place.estimates[method])
        for place, style in zip(places, SERIES, strict=False)
    ]
    days = slice(min(one.shown.start for one in places), max(one.shown.stop for one in places))
    return curves_figure(places[0], drawn, title=title, remarks=remarks, days=days)
