"""Who is at risk: a table of the groups' rates, with a plot in each row."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from cfr_dash import formatting
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.risk.divisions import divisions_of
from cfr_dash.analysis.risk.table import Division
from cfr_dash.language import gettext
from cfr_dash.narration import risk_groups as narration
from cfr_dash.web.components import widgets

_WIDEST_LINEAR_SPREAD = 30
"""The highest rate over the lowest. Beyond it, the lowest dots cannot be told from zero."""


@dataclass(frozen=True)
class _Scale:
    """That of all the plots. It is logarithmic unless it starts at 0."""

    lowest: float
    highest: float

    def position(self, rate: float) -> float:
        """From 0 at the left edge to 1 at the right."""
        rate = min(max(rate, self.lowest), self.highest)
        if self.lowest == 0:
            return rate / self.highest
        return float(np.log(rate / self.lowest) / np.log(self.highest / self.lowest))


def section(place: PlaceAnalysis) -> list[html.Section]:
    """Empty for data that has no groups."""
    divisions = divisions_of(place)
    if not divisions:
        return []
    shown = [division for division in divisions if not division.is_withheld]
    parts: list[Any] = [html.H2(gettext(narration.HEADING))]
    how_to_read = narration.how_to_read(shown)
    if shown:
        groups = pd.concat([division.table for division in shown])
        scale = _scale_of(groups)
        table = _table(shown, scale, has_ratios=groups.adjusted_ratio.count() > 0)
        parts.append(widgets.scrolling(table, gettext("Rates by group")))
        if scale:
            how_to_read += _about_the_plot(scale)
    for division in divisions:
        parts += [
            html.P(remark, className="notes reason") for remark in narration.remarks(division)
        ]
    if shown:
        dates = narration.dates_covered(place, shown)
        parts.append(widgets.remark(" ".join([*dates, *how_to_read])))
    return [html.Section(parts, className="card groups")]


def _scale_of(groups: pd.DataFrame) -> _Scale | None:
    """None if no group has a rate."""
    if groups.adjusted.isna().all():
        return None
    highest = groups.adjusted_upper.max()
    rates = groups.adjusted[(groups.deaths > 0) & (groups.adjusted > 0)]
    if rates.max() > _WIDEST_LINEAR_SPREAD * rates.min():
        return _Scale(10 ** np.floor(np.log10(rates.min())), 10 ** np.ceil(np.log10(highest)))
    # It ends at the next round figure, such as 3% or 40%.
    step = 10 ** np.floor(np.log10(highest))
    return _Scale(0, step * np.ceil(highest / step))


def _about_the_plot(scale: _Scale) -> list[str]:
    sentences = [
        gettext("The plot shows the adjusted rate with its interval, and the crude rate as a tick.")
    ]
    if scale.lowest:
        sentences.append(gettext("Its scale is logarithmic: each line is ten times the last."))
    return sentences


def _table(divisions: Sequence[Division], scale: _Scale | None, has_ratios: bool) -> html.Table:
    """Without the columns that would be empty."""
    has_deaths = any(division.table.deaths.notna().any() for division in divisions)
    headers: list[Any] = [gettext("Group"), gettext("Cases")]
    if has_deaths:
        headers.append(gettext("Deaths"))
    if scale:
        ends = [html.Span(formatting.exact_percent(end)) for end in (scale.lowest, scale.highest)]
        headers += [gettext("Crude"), gettext("Adjusted"), html.Div(ends, className="forest-scale")]
    if has_ratios:
        headers += [gettext("Risk ratio, crude"), gettext("Risk ratio, adjusted")]
    parts: list[Any] = [html.Thead(html.Tr([html.Th(text, scope="col") for text in headers]))]
    for division in divisions:
        title = html.Th(narration.title(division), colSpan=len(headers), scope="rowgroup")
        lines = [html.Tr(title)]
        for row, group in zip(narration.rows(division), division.table.itertuples(), strict=True):
            cells: list[Any] = [row.cases]
            if has_deaths:
                cells.append(row.deaths)
            if scale:
                cells += [row.crude, _figure(row.adjusted), _forest_plot(group, scale)]
            if has_ratios:
                cells += [_figure(row.crude_ratio), _figure(row.adjusted_ratio)]
            lines.append(html.Tr([html.Th(row.group, scope="row"), *map(html.Td, cells)]))
        parts.append(html.Tbody(lines))
    return html.Table(parts, className="" if scale else "counts-only")


def _figure(figure: narration.Figure) -> list[Any]:
    return [figure.value, " ", html.Small(figure.detail)]


def _forest_plot(group: Any, scale: _Scale) -> html.Div | None:
    """`group` is a row of a division's table."""
    if np.isnan(group.adjusted):
        return None

    def css_length(share: float) -> str:
        return f"{100 * share:.1f}%"

    lower, upper = scale.position(group.adjusted_lower), scale.position(group.adjusted_upper)
    interval = {"left": css_length(lower), "width": css_length(upper - lower)}
    marks = [
        html.I(className="band", style=interval),
        html.I(className="crude", style={"left": css_length(scale.position(group.cfr))}),
        html.I(className="point", style={"left": css_length(scale.position(group.adjusted))}),
    ]
    if scale.lowest == 0:
        return html.Div(marks, className="forest")
    tenfold = css_length(scale.position(10 * scale.lowest))
    return html.Div(marks, className="forest logarithmic", style={"backgroundSize": tenfold})
