"""The strip under the rates: periods in which the lagged ratio misleads."""

from typing import NamedTuple

import numpy as np

from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.estimators import BiasFlag
from cfr_dash.web.charts import base, curves
from cfr_dash.web.charts.base import Json

LEGEND = base.legend(-0.055, yanchor="top", font={"size": 11}, maxheight=0.2) | {
    "itemclick": False,
    "itemdoubleclick": False,
}


class _Mark(NamedTuple):
    name: str
    colour: str
    heights: tuple[float, float]
    """Too high stands above the middle and too low beneath it, which shows without colour."""
    explanation: str


_FLAGS = {
    BiasFlag.RISING: _Mark(
        "Ratio high", "#e79a5f", (0.5, 1),
        "Cases have been rising fast, so the<br>simple (lagged) ratio reads too high.",
    ),
    BiasFlag.FALLING: _Mark(
        "Ratio low", "#7fb4d8", (0, 0.5),
        "Cases have been falling fast, so the<br>simple (lagged) ratio reads too low.",
    ),
    BiasFlag.LEVELLING: _Mark(
        "False alarm", "#ecd9a0", (0.5, 1),
        "A wave's late deaths meet few cases, so<br>the simple (lagged) ratio jumps for nothing.",
    ),
}  # fmt: skip
_OPENING = _Mark(
    "Starts mid-epidemic",
    "#b9c4ce",
    (0, 1),
    "Some of these deaths belong to<br>cases from before the series.",
)


def axis(domain: list[float]) -> Json:
    return {"domain": domain, "range": [0, 1], "visible": False, "fixedrange": True}


def traces(place: PlaceAnalysis, timeline: curves.Timeline, with_flags: bool) -> list[Json]:
    """On the axis `y2`, with their key in `legend2`."""
    opening = place.estimates.opening_stretch
    marked = {
        mark: (place.flags.flag == flag) & place.counts.reported & ~opening
        for flag, mark in _FLAGS.items()
        if with_flags
    }
    drawn = []
    for mark, all_days in (marked | {_OPENING: opening}).items():
        if not (days := all_days[place.shown]).any():
            continue
        blocks = curves.periods(timeline, days, mark.name, mark.colour, np.array(mark.heights))
        # A filled shape cannot join the day's hover label, so an unseen line does.
        unseen = curves.line(timeline, np.where(days, 0.5, np.nan), mark.name, mark.colour) | {
            "line": {"width": 0, "color": mark.colour},
            "hovertemplate": f"{mark.explanation}<extra></extra>",
            "showlegend": False,
        }
        drawn += [blocks | {"yaxis": "y2", "legend": "legend2"}, unseen | {"yaxis": "y2"}]
    return drawn
