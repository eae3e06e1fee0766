"""The page's own choices, and what they come to on a given data set."""

import re
from dataclasses import dataclass, replace

import numpy as np

from cfr_dash.analysis.choices.estimation import Estimation
from cfr_dash.analysis.choices.record import Choices, choice, list_of
from cfr_dash.analysis.methods.table import METHODS
from cfr_dash.data.dataset import Dataset
from cfr_dash.errors import InputError
from cfr_dash.parsing import one_of, quoted
from cfr_dash.web.pages.compare.overview import has_map
from cfr_dash.web.visit import Visit

MOST_OVERLAID = 8
PANELS = {
    "overview": "Overview",
    "ranking": "Ranking",
    "table": "Table",
    "place": "One place",
    "overlay": "Overlay",
    "shrinkage": "Shrinkage",
    "model": "Model",
}
COLOURINGS = {"rate": "Rate", "cluster": "Cluster"}


@dataclass(frozen=True)
class CompareChoices(Choices):
    panel: str = choice("overview", one_of([*PANELS, "map"]), "the open tab")
    colour: str = choice("rate", one_of(COLOURINGS), "what the map shows")
    continent: str | None = choice(None, str.strip, "show only its places")
    place: tuple[str, ...] = choice((), list_of(str, commas=False), "the places to overlay")
    overlay: str = choice("deconvolution", one_of(METHODS), "the estimator to overlay")
    find: str | None = choice(None, str, "part of a name to look for")
    sort: str | None = choice(None, str, "the table's sorted column; a leading - descends")


def settled(visit: Visit) -> tuple[Visit, CompareChoices]:
    """The visit with its model named, and the choices without those that the data cannot meet."""
    own, chosen = visit.choices(CompareChoices), visit.query.estimation
    if own.panel == "map":
        own = replace(own, panel="overview")
        if not has_map(visit.dataset):
            visit.fallbacks.append("This data has no ISO country codes, so there is no map.")
    if own.continent:
        named = {name.casefold(): name for name in continents(visit.dataset)}
        if own.continent.casefold() not in named:
            visit.fallbacks.append(f"This data has no continent called {quoted(own.continent)}.")
        own = replace(own, continent=named.get(own.continent.casefold()))
    # A link that names no model, but asks for what only the paper's has, means that one.
    usual, points = Estimation(), (chosen.case_points, chosen.death_points)
    papers = own.panel == "model" or own.colour == "cluster"
    papers |= bool(re.search("cluster|posterior|fitted|case_rate", own.sort or ""))
    papers |= points != (usual.case_points, usual.death_points)
    model = chosen.model or ("paper" if papers else "smooth")
    # The Country page's quick range has no control here.
    return replace(visit, query=visit.query.changed(model=model, last=None)), own


def continents(dataset: Dataset) -> list[str]:
    return sorted({place.continent for place in dataset.places if place.continent})


def overlaid(visit: Visit, own: CompareChoices) -> list[str]:
    names = []
    for name in own.place[:MOST_OVERLAID]:
        try:
            names.append(visit.dataset.places[visit.dataset.row_of(name)].name)
        except InputError as error:
            visit.fallbacks.append(str(error))
    if len(own.place) > MOST_OVERLAID:
        visit.fallbacks.append("Only the first eight places are drawn.")
    return list(dict.fromkeys(names)) or _largest(visit.dataset)


def _largest(dataset: Dataset) -> list[str]:
    by_deaths = (dataset.places[row] for row in np.argsort(-np.nansum(dataset.deaths, axis=1)))
    single = [place.name for place in by_deaths if not place.aggregate]
    return single[:3] or [dataset.places[0].name]
