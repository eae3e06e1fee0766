"""The ranking, and what the model does to the places' rates."""

from typing import Any

import numpy as np
import pandas as pd

from cfr_dash.arrays import Floats
from cfr_dash.estimators.robust.kernels import CENTRES
from cfr_dash.web.charts import base
from cfr_dash.web.charts.base import Json, compact
from cfr_dash.web.charts.styles import LOOKS
from cfr_dash.web.pages.compare.shown import CLICK, Shown, hover, short, thinned

_MOST_NAMED = 400
_ROW_HEIGHT = 15
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "pentagon", "star")
_COLOUR = LOOKS["robust-smooth"][0]
_FOUND = {"size": 16, "symbol": "circle-open", "color": "#d55e00", "line": {"width": 2}}


def ranking_figure(shown: Shown) -> Json:
    title, rows = "Robust rates, from the highest", thinned(shown.rated[shown.rated.ranked])
    if rows.empty:
        return base.empty_figure(title, "No place has enough data of its own to be ranked.")
    floor = max(min(rows.lower.quantile(0.05), rows.estimate.min()) / 1.5, 1e-7)
    ceiling = min(max(rows.upper.quantile(0.95), rows.estimate.max()) * 1.5, 1.2)
    gaps = np.full(len(rows), np.nan)
    bands = {
        "x": compact(np.column_stack([rows.lower.clip(lower=floor), rows.upper, gaps]).ravel()),
        "y": compact(np.column_stack([rows["rank"], rows["rank"], gaps]).ravel()),
        "mode": "lines",
        "line": {"color": "#c3ccd5", "width": 2},
        "name": "Band",
        "hoverinfo": "skip",
    }
    raw = _points(rows, rows.raw_rate.clip(floor, ceiling), rows["rank"]) | {
        "name": "Raw rate",
        "marker": {"symbol": "x-thin", "size": 6, "line": {"color": base.INK, "width": 1.2}},
    }
    named = len(rows) <= _MOST_NAMED
    names = {"tickvals": rows["rank"].tolist(), "ticktext": [short(n, 22) for n in rows.location]}
    rate_axis = base.log_rate_axis("", floor / 1.2, ceiling * 1.2)
    return shown.figure(
        [bands, raw, *_marks(shown, rows, "estimate", "rank"), {"xaxis": "x2"}],
        title,
        "Places with too little data of their own are only in the table. Raw rates of 0, or off "
        f"the scale, stand at its edge. {CLICK}",
        height=150 + _ROW_HEIGHT * len(rows) if named else 700,
        xaxis=rate_axis,
        xaxis2=rate_axis | {"overlaying": "x", "side": "top", "showgrid": False},
        yaxis=base.axis("" if named else "Rank", range=[rows["rank"].max() + 1, 0], fixedrange=True)
        | (names | {"tickfont": {"size": 11}, "gridcolor": "#f3f5f7"} if named else {}),
        legend=base.legend(1, xref="container", yref="container", yanchor="top"),
    )


def shrinkage_figure(shown: Shown) -> Json:
    """Only the paper's model fits cases as well."""
    title, rows = "Fitted against raw rates", thinned(shown.rated)
    if rows.empty:
        return base.empty_figure(title, "No place here has a rate.")
    panels = [("death rate", "raw_rate", "estimate")]
    panels += [("case rate", "raw_case_rate", "fitted_case_rate")] * ("fitted_cases" in rows)
    domains = ([0.56, 1], [0, 0.44]) if panels[1:] else ([0, 1],)
    traces, axes = [], {}
    for suffix, (what, raw, fitted), domain in zip(("", "2"), panels, domains, strict=False):
        both = rows[[raw, fitted]].to_numpy()
        low, high = both[both > 0].min() / 3, np.nanmax(both) * 1.5
        on = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
        equal: Json = {"x": [low, high], "y": [low, high], "mode": "lines", "hoverinfo": "skip"}
        equal |= {"name": "Fitted = raw", "line": {"color": base.MUTED, "width": 1, "dash": "dot"}}
        points = _marks(shown, rows.assign(x=rows[raw].clip(lower=low)), "x", fitted)
        traces += [trace | on | {"showlegend": not suffix} for trace in (equal, *points)]
        axes[f"xaxis{suffix}"] = base.log_rate_axis(f"Raw {what}", low / 1.4, high) | {
            "anchor": on["yaxis"]
        }
        axes[f"yaxis{suffix}"] = base.log_rate_axis(
            f"Fitted {what}", rows[fitted].min() / 3, rows[fitted].max() * 3
        ) | {"domain": domain}
    note = (
        "Places with much data stay near the line. Those with little, drawn hollow, move towards "
        "the others. Raw rates of 0 stand at the left edge."
        f"{' Case rates are per person.' * bool(panels[1:])} {CLICK}"
    )
    return shown.figure(traces, title, note, height=140 + 340 * len(panels), **axes)


def spread_figure(shown: Shown, masses: Floats) -> Json:
    likely = CENTRES[masses > 0.02 * masses.max()]
    curve = {"x": compact(CENTRES), "y": compact(masses), "mode": "lines+markers"} | {
        "line": {"color": _COLOUR, "shape": "spline"},
        "fill": "tozeroy",
        "fillcolor": base.translucent(_COLOUR, 0.15),
        "hovertemplate": f"%{{y:.1%}} of places, around %{{x:{base.PERCENT}}}<extra></extra>",
    }
    return Shown(shown.comparison).figure(
        [curve],
        "How rates vary among all places",
        "The model learns this from all places together. A place with no data of its own gets "
        "this whole range, and each of its cases and deaths narrows it.",
        height=420,
        xaxis=base.log_rate_axis("Case fatality rate", likely[0] / 2, min(likely[-1] * 2, 1)),
        yaxis=base.axis("Share of places", tickformat=".0%", rangemode="tozero"),
    )


def _marks(shown: Shown, rows: pd.DataFrame, x: str, y: str) -> list[Json]:
    """A trace for each cluster, or one for all, and a ring around what was searched for."""
    groups = [
        (f"Cluster {number}", rows[rows.cluster == number], colour)
        for number, colour in enumerate(shown.cluster_colours, 1)
    ] or [("Robust rate", rows, _COLOUR)]
    traces = []
    for index, (name, members, colour) in enumerate(groups):
        marker = {
            "symbol": _SYMBOLS[index % len(_SYMBOLS)],
            "size": 8,
            "color": np.where(members.ranked, colour, "white").tolist(),
            "line": {"color": colour, "width": 1.5},
        }
        style = {"name": name, "legendgroup": name, "marker": marker}
        traces.append(_points(members, members[x], members[y]) | style)
    if not (found := rows[rows.found]).empty:
        traces.append(_points(found, found[x], found[y]) | {"name": "Found", "marker": _FOUND})
    return traces


def _points(rows: pd.DataFrame, x: Any, y: Any) -> Json:
    where = {"x": compact(x.to_numpy()), "y": compact(y.to_numpy())}
    return where | {"mode": "markers"} | hover(rows)
