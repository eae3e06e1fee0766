"""The packaged outlines of countries, and the continents that narrow a view of them."""

import json
from functools import cache
from typing import NamedTuple

from cfr_dash.data.dataset import Dataset
from cfr_dash.language import gettext
from cfr_dash.parsing import quoted
from cfr_dash.web.assets import ASSETS
from cfr_dash.web.charts.base import Json
from cfr_dash.web.visit import Visit


class _Bounds(NamedTuple):
    west: float
    east: float
    south: float
    north: float


_WORLD = _Bounds(-180, 180, -58, 85)
_CONTINENTS = {
    "Africa": _Bounds(-26, 60, -36, 38),
    "Asia": _Bounds(25, 150, -12, 56),
    "Europe": _Bounds(-25, 50, 34, 71),
    "North America": _Bounds(-170, -50, 6, 74),
    "Oceania": _Bounds(110, 190, -48, 2),
    "South America": _Bounds(-95, -25, -56, 14),
}
"""The outlines' own bounds would put Siberia in Europe, and cross the date line."""
HEIGHT = "min(410px, 62vw)"
NO_MARGINS = {"l": 2, "r": 2, "t": 2, "b": 2}


@cache
def outlined_codes() -> frozenset[str]:
    outlines = json.loads((ASSETS / "map" / "world_110m.json").read_bytes())
    return frozenset(country["id"] for country in outlines["objects"]["countries"]["geometries"])


def has_map(dataset: Dataset) -> bool:
    return not outlined_codes().isdisjoint(dataset.iso_codes)


def geo(continent: str | None) -> Json:
    """Plotly's settings for a map of one continent, or else of the world."""
    bounds = _CONTINENTS.get(continent or "", _WORLD)
    return {
        "projection": {
            "type": "natural earth",
            "rotation": {"lon": (bounds.west + bounds.east) / 2},
        },
        "lonaxis": {"range": [bounds.west, bounds.east]},
        "lataxis": {"range": [bounds.south, bounds.north]},
        "showland": True,
        "landcolor": "#f1f3f5",
        "fitbounds": False,
        "showframe": False,
        "showcoastlines": False,
        "showlakes": False,
    }


def credits() -> list[str]:
    return [
        gettext("Outlines: United Nations and Natural Earth, through plotly.js."),
        gettext("Boundaries imply no position on any territory."),
    ]


def continents(dataset: Dataset) -> list[str]:
    return sorted({place.continent for place in dataset.places if place.continent})


def continent_called(name: str, visit: Visit) -> str | None:
    """In the data's own spelling. If it has none of that name, the visit gets a notice."""
    for continent in continents(visit.dataset):
        if continent.casefold() == name.casefold():
            return continent
    visit.fallbacks.append(gettext("This data has no continent called {name}.", name=quoted(name)))
    return None
