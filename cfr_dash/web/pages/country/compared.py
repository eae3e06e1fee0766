"""A line from Compare: the places that stand out within a whole, or a place's own robust rate."""

from typing import Any

import numpy as np
import orjson
from dash import html

from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.places.hierarchy import members_within, with_whole
from cfr_dash.analysis.work.piecework import Recipe, finished_pieces
from cfr_dash.data.storage.shelf import Arrays, shelf_key
from cfr_dash.errors import InputError
from cfr_dash.language import gettext
from cfr_dash.narration import places as narration
from cfr_dash.web import place_links
from cfr_dash.web.sending import as_json
from cfr_dash.web.visit import Slots, Visit

_MOST_COMPARED_AT_ONCE = 60
"""So few places take less time than a second request would. With more, the answer comes first."""


def slots(visit: Visit, place: PlaceAnalysis) -> Slots:
    """With the progress of the comparison, until it is done."""
    if not _has_a_line(visit, place):
        return {"places": None}
    if len(visit.dataset.places) <= _MOST_COMPARED_AT_ONCE:
        return {"places": _line(visit, place)}

    def compute() -> Arrays:
        return {"json": np.frombuffer(as_json(_line(visit, place)), np.uint8)}

    def recipe(name: str) -> Recipe:
        search = visit.query.changed(location=name).to_search()
        return shelf_key("standing out", visit.edition, search), compute

    done = finished_pieces([place.name], recipe, visit.shelf, visit.patience)
    if not done:
        return {"places": None} | visit.waiting(gettext("Comparing the places"), None)
    return {"places": orjson.loads(done[0]["json"].tobytes())}


def _has_a_line(visit: Visit, place: PlaceAnalysis) -> bool:
    if place.counts.place.aggregate:
        return len(members_within(with_whole(visit.dataset), place.counts.row)) > 1
    # A small place's own answer is of all its cases. Whoever comes from Compare has a period, and
    # should find the rate that they clicked on.
    display = place.display
    has_period = bool(display.span or display.start or display.end)
    return has_period and place_links.belong_together(visit.dataset)


def _line(visit: Visit, place: PlaceAnalysis) -> list[Any]:
    try:
        rates = visit.rates_by_place(location=place.name)
    except InputError:
        # Without any case there is nothing to compare, and the page's own answer says so.
        return []
    to_all = html.A(gettext("Compare all places"), href=visit.link("compare", location=place.name))
    if not place.counts.place.aggregate:
        return [narration.beside_the_others(rates, place.name), " ", to_all]
    names = narration.named_in_the_answer(rates)
    links = {name: place_links.own_page(visit, rates, name) for name in names}
    return [*_with_links(narration.answer(rates), links), " ", to_all]


def _with_links(sentence: str, links: dict[str, str]) -> list[Any]:
    """The names stand in this order at the sentence's end, so they are sought from there."""
    parts: list[Any] = []
    for name, address in reversed(links.items()):
        sentence, _, after = sentence.rpartition(name)
        parts = [html.A(name, href=address), after, *parts]
    return [sentence, *parts]
