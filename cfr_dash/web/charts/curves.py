"""Daily curves, their bands, and a rate axis that follows the bulk of the data."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

import numpy as np

from cfr_dash.arrays import Floats, Mask
from cfr_dash.estimators import Estimate
from cfr_dash.estimators.series import runs
from cfr_dash.web.charts.base import (
    COUNTS,
    INK,
    PERCENT,
    Json,
    axis,
    compact,
    log_rate_axis,
    message,
    plain,
    translucent,
)
from cfr_dash.web.charts.styles import Curve

CLIPPED = "Some estimates lie above the axis; the log scale shows them all."
TRUTH = "True rate (simulated)"
DOTS = {"mode": "markers", "marker": {"size": 4, "color": COUNTS}}
_DAY_MS = 86_400_000
DEATHS_FOR_A_STEADY_RATE = 5
_LOWEST_ON_LOG_AXIS = 1e-7


@dataclass(frozen=True)
class Timeline:
    """An x axis of consecutive days: dates from `start`, or day numbers if there is none."""

    start: date | None
    days: int

    def at(self, days: Any) -> Any:
        if self.start is None:
            return days
        midnight = datetime(self.start.year, self.start.month, self.start.day, tzinfo=UTC)
        return midnight.timestamp() * 1000 + np.asarray(days) * _DAY_MS

    @property
    def steps(self) -> Json:
        return {"x0": str(self.start), "dx": _DAY_MS} if self.start else {"x0": 0, "dx": 1}

    def axis(self, **settings: Any) -> Json:
        shared = {"range": self.at(np.array([-0.5, self.days - 0.5])), "showgrid": False} | settings
        if self.start is None:
            return axis("Day", zeroline=False, **shared)
        # Otherwise a span of a few days gets ticks at noon.
        daily: Json = {"dtick": _DAY_MS, "tickformat": "%-d %b %Y"} if self.days < 6 else {}
        return axis(
            type="date", hoverformat="%a %-d %b %Y", ticks="outside", tickangle=0, **daily, **shared
        )


def line(timeline: Timeline, values: Floats, name: str, colour: str, dash: str = "solid") -> Json:
    return {
        "y": compact(values),
        "name": plain(name),
        "legendgroup": name,
        "mode": "lines",
        "line": {"color": colour, "dash": dash, "width": 2},
        "hovertemplate": f"<b>%{{y:{PERCENT}}}</b>",
    } | timeline.steps


def rate_panel(
    timeline: Timeline,
    drawn: Sequence[Curve],
    truth: Floats | None,
    *,
    title: str,
    log: bool,
    banded: int | None = None,
) -> tuple[list[Json], Json, bool]:
    """Traces, their axis, and whether it cuts some off. The first curve lies on top."""
    bands = [
        band(timeline, one.estimate.lower, one.estimate.upper, one.label, one.colour)
        for one in drawn[:banded]
    ]
    lines = [
        estimate_line(timeline, one) | {"legendrank": rank} for rank, one in enumerate(drawn, 1)
    ]
    true_line = [] if truth is None else [line(timeline, truth, TRUTH, INK)]
    dots = [trace for one in drawn for trace in lone_points(timeline, one)]
    return [*bands, *lines[::-1], *dots, *true_line], *rate_axis(
        [one.estimate for one in drawn], log=log, title=title
    )


def excuse(drawn: Sequence[Curve], y: float = 0.5) -> list[Json]:
    """An annotation if there is nothing to see."""
    if any(np.isfinite(one.estimate.rate).any() for one in drawn):
        return []
    unticked = "No estimator is ticked, or ready yet."
    return [message("No estimates: see the notes below." if drawn else unticked, y)]


def estimate_line(timeline: Timeline, curve: Curve) -> Json:
    """Hovering gives the estimate, the band and the counts."""
    estimate = curve.estimate
    details = np.column_stack([estimate.lower, estimate.upper, estimate.deaths, estimate.cases])
    trace = line(timeline, estimate.rate, curve.label, curve.colour, curve.dash)
    trace["customdata"] = compact(details)
    if np.isfinite(estimate.lower).any():
        trace["hovertemplate"] += f" (%{{customdata[0]:{PERCENT}}} to %{{customdata[1]:{PERCENT}}})"
    if np.isfinite(estimate.deaths).any():
        trace["hovertemplate"] += "<br>%{customdata[2]:,.1~f} deaths, %{customdata[3]:,.0f} cases"
    return trace


def lone_points(timeline: Timeline, curve: Curve) -> list[Json]:
    """A line needs two points, so an estimate without neighbours would be invisible.

    As markers of the line itself, they would have the browser draw an unseen one for every day.
    """
    known = np.pad(np.isfinite(curve.estimate.rate), 1)
    days = np.flatnonzero(known[1:-1] & ~known[:-2] & ~known[2:])
    where = {"x": compact(timeline.at(days), "f8"), "y": compact(curve.estimate.rate[days])}
    look = {"mode": "markers", "marker": {"size": 5, "color": curve.colour}, "hoverinfo": "skip"}
    return [where | look | {"legendgroup": curve.label, "showlegend": False}] * bool(days.size)


def band(
    timeline: Timeline, lower: Floats, upper: Floats, name: str, colour: str, opacity: float = 0.13
) -> Json:
    # One polygon for each unbroken run, since filling between two lines would bridge the gaps.
    x, y = [np.empty(0)], [np.empty(0)]
    for first, end in runs(np.isfinite(lower + upper)):
        days = np.arange(first, end)
        x += [days, days[::-1], np.array([np.nan])]
        y += [upper[days], lower[days][::-1].clip(min=_LOWEST_ON_LOG_AXIS), np.array([np.nan])]
    look = {"fillcolor": translucent(colour, opacity), "legendgroup": name, "showlegend": False}
    return _polygons(timeline.at(np.concatenate(x)), np.concatenate(y)) | look


def periods(timeline: Timeline, days: Mask, name: str, colour: str, heights: Floats) -> Json:
    """Blocks over the marked days, from the first of `heights` to the second."""
    edges = runs(days) - 0.5
    corners = np.column_stack([edges[:, [0, 0, 1, 1]], np.full(len(edges), np.nan)])
    outline = np.tile([*heights, *heights[::-1], np.nan], len(edges))
    return _polygons(timeline.at(corners.ravel()), outline) | {"name": name, "fillcolor": colour}


def _polygons(x: Floats, y: Floats) -> Json:
    look = {"mode": "none", "fill": "toself", "hoverinfo": "skip"}
    return {"x": compact(x, "f8"), "y": compact(y)} | look


def counts(timeline: Timeline, values: Floats, name: str, y: str) -> Json:
    shape = {"type": "bar", "marker": {"color": COUNTS}} if timeline.days <= 120 else {
        "mode": "lines",
        "line": {"color": COUNTS, "width": 1, "shape": "hvh"},
        "fill": "tozeroy",
        "fillcolor": translucent(COUNTS, 0.45),
    }  # fmt: skip
    shared = {"y": compact(values), "name": name, "yaxis": y, "showlegend": False}
    return shared | shape | timeline.steps | {"hovertemplate": "%{y:,.1~f}"}


def counts_axis(title: str, domain: Sequence[float]) -> Json:
    return axis(title, domain=domain, rangemode="tozero", nticks=3, fixedrange=True)


def rate_axis(estimates: Sequence[Estimate], *, log: bool, title: str) -> tuple[Json, bool]:
    """The axis, and whether some estimates lie beyond it."""
    rates = np.concatenate([one.rate for one in estimates] or [np.empty(0)])
    positive = rates[rates > 0]
    if positive.size == 0:
        return axis(title, tickformat=PERCENT, range=[0, 0.1]), False
    if log:
        return log_rate_axis(title, positive.min() / 1.5, min(positive.max() * 1.5, 1.05)), False
    deaths = np.concatenate([one.deaths for one in estimates])
    steady = rates[(rates > 0) & ~(deaths < DEATHS_FOR_A_STEADY_RATE)]
    bulk = steady if 4 * steady.size >= positive.size else positive
    typical_upper = np.nanmedian(
        np.concatenate([np.fmax(one.upper, one.rate) for one in estimates])
    )
    top = min(1.15 * positive.max(), 1.8 * np.quantile(bulk, 0.92))
    top = min(max(top, min(1.1 * typical_upper, 3 * top)), 1.02)
    return axis(title, tickformat=PERCENT, range=[0, top]), bool(positive.max() > top)
