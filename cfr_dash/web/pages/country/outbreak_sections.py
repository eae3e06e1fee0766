"""What stands beneath the outbreak view's chart: the weeks, the groups, recoveries and delay."""

from typing import Any

import numpy as np
from dash import html

from cfr_dash import formatting
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.place.answer import answer_for
from cfr_dash.language import gettext, ngettext
from cfr_dash.narration import line_list, outbreak
from cfr_dash.web.components import widgets
from cfr_dash.web.components.delay_control import sketch
from cfr_dash.web.pages.country import risk_section
from cfr_dash.web.visit import Visit

_MOST_WEEKS = 26
"""This keeps the table short enough to print."""


def sections(place: PlaceAnalysis, visit: Visit) -> list[Any]:
    has_cases = np.nansum(place.cases[: place.shown.stop]) > 0
    if not (place.counts.is_outbreak and has_cases):
        return risk_section.section(place)
    parts: list[Any] = []
    if place.dataset.is_line_list and not place.counts.has_dated_deaths:
        parts.append(_weeks(place))
    parts += risk_section.section(place)
    parts.append(html.Div([*_recoveries(place), _delay(place)], className="side-by-side card"))
    if place.counts.has_dated_deaths:
        text = gettext("More curves for line lists")
        parts.append(html.A(text, href=visit.link("line-list"), className="hint"))
    return parts


def _section(title: str, contents: list[Any], look: str = "") -> html.Section:
    return html.Section([html.H2(title), *contents], className=look)


def _weeks(place: PlaceAnalysis) -> html.Section:
    headers = [gettext(header) for header in line_list.WEEK_HEADERS]
    rows = line_list.week_rows(place)[-_MOST_WEEKS:]
    table = widgets.table(headers, rows, gettext("Rates by week"))
    return _section(gettext("By week"), [table], "card")


def _recoveries(place: PlaceAnalysis) -> list[html.Section]:
    rows = outbreak.outcome_rows(place)
    if not rows:
        return []
    headers = (gettext("Rate"), "", gettext("Interval"))
    table = widgets.table(headers, rows, gettext("Rates that use recoveries"))
    return [_section(gettext("What the recoveries say"), [table])]


def _delay(place: PlaceAnalysis) -> html.Section:
    def days(number: int) -> str:
        return ngettext("{count} day", "{count} days", number, count=formatting.count(number))

    delay = answer_for(place).delay.distribution
    caption = gettext(
        "Half of the deaths come within {half}, and nine in ten within {most}.",
        half=days(delay.quantile(0.5)),
        most=days(delay.quantile(0.9)),
    )
    return _section(gettext("Delay to death"), sketch(delay, caption), "delay-preview")
