"""Charts of all places on one date. A click on a place opens it, by its name in `customdata`."""

import json
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from plotly.colors import sample_colorscale

from cfr_dash.analysis.comparison.one_date import Comparison
from cfr_dash.analysis.query import Query
from cfr_dash.estimators.robust.rates import MOSTLY_BORROWED_SHARE
from cfr_dash.narration import captions, clusters, words
from cfr_dash.web.assets import ASSETS
from cfr_dash.web.charts import base
from cfr_dash.web.charts.base import Json, compact

MOST_NAMED = 400
# Beyond this a browser slows down, and the points hide one another anyway.
_MOST_DRAWN = 3000
_ROW_HEIGHT = 15
_SCALE = [[0, "#6cc5b0"], [0.35, "#3490bf"], [0.7, "#6a4aa8"], [1, "#70102a"]]
"""It darkens all the way, so it can be read without seeing its hues."""
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "pentagon", "star")
_CLICK = "Click a place to open it."


def cluster_colours(count: int) -> list[str]:
    return sample_colorscale(_SCALE, np.linspace(0, 1, count).tolist())


@cache
def outlined_codes() -> frozenset[str]:
    outlines = json.loads((ASSETS / "map" / "world_110m.json").read_bytes())
    return frozenset(country["id"] for country in outlines["objects"]["countries"]["geometries"])


def ranking_figure(comparison: Comparison) -> Json:
    # Large places on one mass point differ only by rounding, so their raw rates break the tie.
    rows = _rated(comparison).assign(level=lambda rows: np.log(rows.estimate).round(3))
    rows = rows.sort_values(["level", "raw_rate"], ascending=False)
    rows = rows.assign(rank=np.arange(1.0, len(rows) + 1)).pipe(_thinned)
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
    named = len(rows) <= MOST_NAMED
    names = {"tickvals": rows["rank"].tolist(), "ticktext": list(map(_short, rows.location))}
    rate_axis = base.log_rate_axis("", floor / 1.2, ceiling * 1.2)
    return _figure(
        comparison,
        [bands, raw, *_by_cluster(comparison, rows, "estimate", "rank"), {"xaxis": "x2"}],
        "Robust rates, from the highest",
        "Hollow marks are almost wholly borrowed. Raw rates of 0, or off the scale, stand at its "
        f"edge; a raw rate of 0/0 has no mark. {_CLICK}",
        height=150 + _ROW_HEIGHT * len(rows) if named else 700,
        xaxis=rate_axis,
        xaxis2=rate_axis | {"overlaying": "x", "side": "top", "showgrid": False},
        yaxis=base.axis("" if named else "Rank", range=[rows["rank"].max() + 1, 0], fixedrange=True)
        | (names | {"tickfont": {"size": 11}, "gridcolor": "#f3f5f7"} if named else {}),
        legend=base.legend(1, xref="container", yref="container", yanchor="top"),
    )


def shrinkage_figure(comparison: Comparison) -> Json:
    rows, traces, axes = _rated(comparison).pipe(_thinned), [], {}
    for suffix, what, raw, fitted, domain in (
        ("", "case rate", "raw_case_rate", "fitted_case_rate", [0.56, 1]),
        ("2", "death rate", "raw_rate", "estimate", [0, 0.44]),
    ):
        both = rows[[raw, fitted]].to_numpy()
        low, high = both[both > 0].min() / 3, np.nanmax(both) * 1.5
        on = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
        equal: Json = {"x": [low, high], "y": [low, high], "mode": "lines", "hoverinfo": "skip"}
        equal |= {"name": "Fitted = raw", "line": {"color": base.MUTED, "width": 1, "dash": "dot"}}
        points = _by_cluster(comparison, rows.assign(x=rows[raw].clip(lower=low)), "x", fitted)
        traces += [trace | on | {"showlegend": not suffix} for trace in (equal, *points)]
        axes[f"xaxis{suffix}"] = base.log_rate_axis(f"Raw {what}", low / 1.4, high) | {
            "anchor": on["yaxis"]
        }
        axes[f"yaxis{suffix}"] = base.log_rate_axis(
            f"Fitted {what}", rows[fitted].min() / 3, rows[fitted].max() * 3
        ) | {"domain": domain}
    note = (
        "Places with much data stay near the line, and those with little are drawn towards the "
        f"others. Raw rates of 0 stand at the left edge. Case rates are per person. {_CLICK}"
    )
    return _figure(comparison, traces, "Fitted against raw rates", note, height=820, **axes)


def map_figure(comparison: Comparison, *, by_cluster: bool) -> Json:
    rated = _rated(comparison)
    rows = rated[rated.code.isin(outlined_codes())]

    def layers(places: pd.DataFrame, z: Any, look: Json) -> list[Json]:
        """The places with data of their own, then the pale ones. Only the first has a key."""
        pale = places.unsure if by_cluster else places.borrowed > MOSTLY_BORROWED_SHARE
        parts = [
            (places[chosen], z[chosen], opacity)
            for chosen, opacity in ((~pale, 1), (pale, 0.25))
            if chosen.any()
        ]
        return [
            {"type": "choropleth", "locations": part.code.tolist(), "z": values.tolist()}
            | {"marker": {"line": {"color": "white", "width": 0.4}, "opacity": opacity}}
            | _hover(part)
            | look
            | ({"showlegend": False, "showscale": False} if index else {})
            for index, (part, values, opacity) in enumerate(parts)
        ]

    if by_cluster:
        colours = cluster_colours(comparison.fit.death_model.masses.size)
        traces = []
        for number, colour in enumerate(colours, 1):
            members = rows[rows.cluster == number]
            look: Json = {"colorscale": [[0, colour], [1, colour]], "showscale": False}
            look |= {"name": f"Cluster {number}", "legendgroup": str(number), "showlegend": True}
            traces += layers(members, members.estimate, look)
    else:
        ticks = base.log_ticks(rated.estimate.min(), rated.estimate.max())
        bar = {"orientation": "h", "y": 0, "yanchor": "top", "thickness": 10, "len": 0.8}
        bar |= {"tickvals": np.log10(ticks), "ticktext": [f"{100 * tick:.2g}%" for tick in ticks]}
        low, high = np.log10([rated.estimate.min(), rated.estimate.max()])
        look = {"colorscale": _SCALE, "colorbar": bar, "zmin": low - 0.01, "zmax": high}
        traces = layers(rows, np.log10(rows.estimate), look)
    note = (
        "Pale places have too little data of their own, and grey ones have no rate. The map has "
        f"no outline for {len(rated) - len(rows)} places, mostly small; they are in the ranking "
        "and the table. Outlines: United Nations and Natural Earth, through plotly.js. "
        f"Boundaries imply no position on any territory. {_CLICK}"
    )
    geo = {
        "projection": {"type": "natural earth"},
        "lataxis": {"range": [-58, 85]},
        "fitbounds": False,
        "showland": True,
        "landcolor": "#dfe4e9",
        **dict.fromkeys(("showframe", "showcoastlines", "showlakes"), False),
    }
    size = {"height": "min(560px, 85vw)", "margin": dict.fromkeys("lrtb", 4)}
    return _figure(comparison, traces, "Robust rates", note, geo=geo, dragmode=False, **size)


def _rated(comparison: Comparison) -> pd.DataFrame:
    codes = [place.iso_code for place in comparison.places]
    return comparison.table.assign(code=codes, unsure=comparison.unsure).dropna(subset="estimate")


def _thinned(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.iloc[:: -(-len(rows) // _MOST_DRAWN)]


def _by_cluster(comparison: Comparison, rows: pd.DataFrame, x: str, y: str) -> list[Json]:
    traces = []
    for number, colour in enumerate(cluster_colours(comparison.fit.death_model.masses.size), 1):
        members = rows[rows.cluster == number]
        marker = {
            "symbol": _SYMBOLS[(number - 1) % len(_SYMBOLS)],
            "size": 8,
            "color": np.where(members.borrowed > MOSTLY_BORROWED_SHARE, "white", colour).tolist(),
            "line": {"color": colour, "width": 1.5},
        }
        style = {"name": f"Cluster {number}", "legendgroup": str(number), "marker": marker}
        traces.append(_points(members, members[x], members[y]) | style)
    return traces


def _points(rows: pd.DataFrame, x: Any, y: Any) -> Json:
    return {"x": compact(x.to_numpy()), "y": compact(y.to_numpy()), "mode": "markers"} | _hover(
        rows
    )


def _hover(rows: pd.DataFrame) -> Json:
    columns = ["location", "estimate", "lower", "upper", "cluster", "raw_rate", "deaths", "cases"]
    places = zip(*(rows[name].tolist() for name in [*columns, "note"]), strict=True)
    texts = [
        f"<b>{base.plain(name)}</b><br>Robust {words.percent(rate)} "
        f"({words.percent_range(lower, upper)}), cluster {cluster}<br>"
        f"Raw {words.percent(raw)}: {words.count(deaths, 'death')}, {words.count(cases, 'case')}"
        + (f"<br><i>{note}</i>" if note else "")
        for name, rate, lower, upper, cluster, raw, deaths, cases, note in places
    ]
    return {"customdata": [[name] for name in rows.location], "text": texts, "hoverinfo": "text"}


def _short(name: str) -> str:
    return base.plain(name if len(name) <= 22 else f"{name[:21]}…")


def _figure(
    comparison: Comparison, traces: list[Json], title: str, note: str, **layout: Any
) -> Json:
    thinned = len(comparison.places) > _MOST_DRAWN
    caption = [
        note,
        "Only an even selection of places is drawn; the table has all." * thinned,
        captions.settings(
            Query(comparison.selection, comparison.chosen), comparison.lag, with_delay=False
        ),
        base.credit(comparison.dataset.source),
    ]
    return base.figure(
        traces,
        f"{title}, {words.day(comparison.date)}",
        caption,
        f"{clusters.overview(comparison)} The Table tab has every place's numbers.",
        hovermode="closest",
        **layout,
    )
