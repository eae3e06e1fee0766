"""The Lab's charts: the bias of a ratio, and a Monte Carlo study."""

from collections.abc import Sequence

import numpy as np

from cfr_dash.analysis.lab.simulated_place import SimulatedPlace
from cfr_dash.analysis.methods.table import METHODS
from cfr_dash.arrays import Floats
from cfr_dash.simulation.functional_boxplot import functional_boxplot
from cfr_dash.simulation.study import STUDIED, Replicates, Study, Summary
from cfr_dash.web.charts import base, curves, strip
from cfr_dash.web.charts.base import Json, compact
from cfr_dash.web.charts.rates import timeline_of
from cfr_dash.web.charts.styles import LOOKS

_MOST_OUTLIERS = 5
_POINTS = "%{y:+.2f} points"


def for_a_projector(figure: Json) -> Json:
    layout = figure["layout"]
    layout["font"] = layout["font"] | {"size": 16}
    for name, axis in layout.items():
        if name.startswith(("xaxis", "yaxis")) and "tickfont" in axis:
            axis["tickfont"] = axis["title"]["font"] = {"size": 15, "color": base.MUTED}
    for trace in figure["data"]:
        if trace.get("line", {}).get("width") == 2:
            trace["line"]["width"] = 3
    return figure


def bias_figure(place: SimulatedPlace, caption: str) -> Json:
    timeline, bias, method = timeline_of(place), place.bias(), METHODS[place.scenario.bias_of]
    assumed = "lag" if "lag" in method.reads else "delay"
    terms = [
        (bias.total, "Bias in all", base.INK, "solid"),
        (bias.from_change, "From the changing rate", "#0072b2", "6px,3px"),
        (bias.from_misspecification, f"From the wrong {assumed}", "#d55e00", "2px,2px"),
    ]
    missed = 100 * (place.estimates[method.name].rate - place.risk)
    error = curves.line(timeline, missed, "Error in this draw", base.COUNTS)
    in_points = [
        error | curves.DOTS,
        *(curves.line(timeline, 100 * term, *style) for term, *style in terms),
    ]
    factor = curves.line(timeline, bias.factor, "A", base.MUTED)
    traces = [
        *(trace | {"hovertemplate": _POINTS} for trace in in_points),
        *strip.traces(place, timeline, with_flags=assumed == "lag"),
        factor | {"yaxis": "y3", "showlegend": False, "hovertemplate": "%{y:.2f}"},
        curves.counts(timeline, place.cases, "Cases", "y4"),
    ]
    explanation = (
        "A is the cases that really fall due, over those that the ratio counts. The bias is A "
        "times the lateness of a ratio with the right delay, plus the rate times (A - 1)."
    )
    return base.figure(
        traces,
        f"Why the {method.label.lower()} ratio is off",
        [explanation, caption],
        xaxis=timeline.axis(anchor="y4"),
        yaxis=base.axis(
            "Bias, points", domain=[0.47, 1], range=_bulk([100 * term[0] for term in terms], 0, 0.1)
        ),
        yaxis2=strip.axis([0.41, 0.445]),
        yaxis3=base.axis("A", domain=[0.18, 0.38], range=_bulk([bias.factor], 1, 0.1), nticks=4),
        yaxis4=curves.counts_axis("Cases", [0, 0.13]),
        legend2=strip.LEGEND,
    )


def boxplots_figure(study: Study, replicates: Replicates, caption: str) -> Json:
    timeline, truth = curves.Timeline(None, study.cases.size), study.truth
    traces: list[Json] = []
    axes: Json = {}
    titles = []
    for number, (name, rates) in enumerate(zip(STUDIED, replicates.rate, strict=True), 1):
        colour, box = LOOKS[name][0], functional_boxplot(rates)
        outliers = [
            curves.line(timeline, rates[row], "Outlier", colour)
            for row in box.outliers[:_MOST_OUTLIERS]
        ]
        panel = [
            curves.band(timeline, *box.whiskers, name, colour, 0.13),
            curves.band(timeline, *box.central, name, colour, 0.35),
            *(
                one
                | {"line": one["line"] | {"width": 0.6}, "hoverinfo": "skip", "hovertemplate": None}
                for one in outliers
            ),
            curves.line(timeline, box.median, "Median", colour),
            curves.line(timeline, truth, "Truth", base.INK, "6px,3px"),
        ]
        suffix, (row, column) = str(number) * (number > 1), divmod(number - 1, 2)
        traces += [
            trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "showlegend": False}
            for trace in panel
        ]
        left, low = 0.52 * column, 0.54 * (1 - row)
        across, up = [left, left + 0.48], [low, low + 0.4]
        axes[f"xaxis{suffix}"] = timeline.axis(
            domain=across, anchor=f"y{suffix}", showticklabels=bool(row)
        )
        axes[f"xaxis{suffix}"]["title"]["text"] *= row
        axes[f"yaxis{suffix}"] = base.axis(
            domain=up,
            anchor=f"x{suffix}",
            tickformat=base.PERCENT,
            showticklabels=not column,
            range=[0, min(1.8 * np.nanmax(truth, initial=1e-6), 1)],
        )
        titles.append(
            base.message(METHODS[name].label, up[1])
            | {"x": across[0], "xanchor": "left", "yanchor": "bottom"}
        )
    key = (
        "Dashed: the truth. Solid: the most central replicate. Dark: the central half. Light: all "
        f"but the outliers, of which up to {_MOST_OUTLIERS} are thin lines."
    )
    title = f"Functional boxplots of {replicates.rate.shape[1]:,} replicates"
    return base.figure(traces, title, [key, caption], annotations=titles, **axes)


def errors_figure(study: Study, summary: Summary, caption: str, *, by_cases: bool) -> Json:
    timeline, confirmed = curves.Timeline(None, study.cases.size), np.cumsum(study.cases)
    measures = {
        "y3": (100 * summary.bias, _POINTS),
        "y2": (1e4 * summary.mse, "%{y:.3~r}"),
        "y": (summary.coverage, "%{y:.1%}"),
    }
    traces = [
        curves.line(timeline, series, METHODS[name].label, *LOOKS[name])
        | {"yaxis": y, "showlegend": y == "y", "hovertemplate": hover}
        | ({"x": compact(np.where(confirmed > 0, confirmed, np.nan), "f8")} if by_cases else {})
        for y, (values, hover) in measures.items()
        for name, series in zip(STUDIED, values, strict=True)
    ]
    key = (
        f"The thin line is the {study.level:.0%} that bands should cover. A curve is drawn where "
        "at least half of the replicates gave an estimate."
    )
    return base.figure(
        traces,
        "Bias, mean squared error and coverage",
        [key, caption],
        xaxis=base.axis("Cases so far", type="log") if by_cases else timeline.axis(),
        yaxis=base.axis("Coverage", domain=[0, 0.29], tickformat=base.PERCENT, range=[0, 1.03]),
        yaxis2=base.axis(
            "MSE, points²", domain=[0.355, 0.645], type="log", dtick=1, tickformat="~g"
        ),
        yaxis3=base.axis(
            "Bias, points", domain=[0.71, 1], range=_bulk(100 * summary.bias, 0, 0.05)
        ),
        shapes=[base.rule("y", study.level, color=base.MUTED)],
    )


def _bulk(series: Sequence[Floats] | Floats, centre: float, least: float) -> list[float]:
    """An axis range around `centre` that the wild first days do not stretch."""
    values = np.array(series)[:, len(series[0]) // 8 :]
    low, high = np.nanmin(values, initial=centre - least), np.nanmax(values, initial=centre + least)
    return [low - (high - low) / 10, high + (high - low) / 10]
