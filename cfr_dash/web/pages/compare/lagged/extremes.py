"""The short lists beside the map: the highest rates, the lowest, and the places searched for."""

import math
from typing import Any
from urllib.parse import urlencode

import pandas as pd
from dash import html

from cfr_dash import formatting
from cfr_dash.language import gettext
from cfr_dash.narration.remarks import remark_sentence
from cfr_dash.web.pages.compare.lagged.shown import ShownPlaces

# So many fit beside the map.
_MOST_IN_A_LIST = 5
_MOST_REASONS = 2


def extremes(shown: ShownPlaces, place_link: str) -> list[Any]:
    """`place_link` opens a place, once its `location` is added."""
    ranked = shown.rated[shown.rated.ranked]
    length = min(_MOST_IN_A_LIST, math.ceil(len(ranked) / 2))
    highest = ranked.iloc[:length]
    lowest = ranked.iloc[length:].tail(length)

    parts = _search_results(shown, place_link) if shown.find else []
    if not highest.empty:
        parts.append(_table(gettext("Highest"), highest, place_link))
    if not lowest.empty:
        parts.append(_table(gettext("Lowest"), lowest, place_link))
    return parts


def _search_results(shown: ShownPlaces, place_link: str) -> list[Any]:
    found = shown.rated[shown.rated.found].head(_MOST_IN_A_LIST)
    table = shown.table
    unrated = table[table.estimate.isna() & shown.matches(table.location)].head(_MOST_REASONS)
    if found.empty and unrated.empty:
        return [html.P(gettext("No place here matches."), className="hint")]

    parts: list[Any] = []
    if not found.empty:
        parts.append(_table(gettext("Found"), found, place_link))
    for name, note in zip(unrated.location, unrated.note, strict=True):
        sentences = [gettext("{place} has no rate.", place=name), remark_sentence(note)]
        parts.append(html.P(" ".join(sentences), className="hint"))
    return parts


def _table(title: str, rows: pd.DataFrame, place_link: str) -> html.Table:
    body = html.Tbody([_row(row, place_link) for row in rows.itertuples()])
    return html.Table([html.Caption(title), body])


def _row(place: Any, place_link: str) -> html.Tr:
    address = f"{place_link}&{urlencode({'location': place.location})}"
    name: list[Any] = [html.A(place.location, href=address)]
    if not place.ranked:
        name += [" ", html.Small(gettext("little data"))]
    return html.Tr(
        [
            html.Td(formatting.count(place.rank) if place.ranked else "", className="rank"),
            html.Th(name, scope="row"),
            html.Td(html.Strong(formatting.percent(place.estimate))),
            html.Td(html.Small(formatting.percent_range(place.lower, place.upper))),
        ]
    )
