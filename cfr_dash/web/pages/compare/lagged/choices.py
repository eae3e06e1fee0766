"""The lagged views' own choices, and which of them a data set allows."""

from dataclasses import dataclass, replace
from urllib.parse import parse_qsl

import numpy as np

from cfr_dash.analysis.choices.estimation import Estimation
from cfr_dash.analysis.choices.record import choice, list_of
from cfr_dash.analysis.comparison.one_date import has_enough_places
from cfr_dash.analysis.comparison.paper import has_enough_populations
from cfr_dash.analysis.methods.table import METHODS
from cfr_dash.data.dataset import Dataset
from cfr_dash.errors import InputError
from cfr_dash.language import gettext, gettext_noop
from cfr_dash.parsing import one_of
from cfr_dash.web.pages.compare.shared import Filters
from cfr_dash.web.pages.compare.world import continent_called, has_map
from cfr_dash.web.visit import Visit

MOST_OVERLAID = 8
"""A chart has no more colours that are easy to tell apart."""
_OVERLAID_BY_DEFAULT = 3
PANELS = {
    "overview": gettext_noop("Overview"),
    "ranking": gettext_noop("Ranking"),
    "table": gettext_noop("Table"),
    "place": gettext_noop("One place"),
    "overlay": gettext_noop("Overlay"),
    "shrinkage": gettext_noop("Shrinkage"),
    "model": gettext_noop("Model"),
}
COLOURINGS = {"rate": gettext_noop("Rate"), "cluster": gettext_noop("Cluster")}
_IN_THE_PAPERS_COLUMNS = ("cluster", "posterior", "fitted", "case_rate")
"""Parts of the names of the columns that only the paper's model has."""
_OWN_COLUMNS = ("raw_rate", "lower", "upper", "borrowed", "population", "flag")
_OWN_PARAMETERS = {
    "panel",
    "date",
    "model",
    "colour",
    "place",
    "overlay",
    "case-points",
    "death-points",
}


@dataclass(frozen=True)
class LaggedChoices(Filters):
    panel: str = choice("overview", one_of([*PANELS, "map"]), "the open tab")
    colour: str = choice("rate", one_of(COLOURINGS), "what the map shows")
    place: tuple[str, ...] = choice((), list_of(str, commas=False), "the places to overlay")
    overlay: str = choice("deconvolution", one_of(METHODS), "the estimator to overlay")


def is_asked_for(search: str) -> bool:
    """Whether a query string names anything that only these views have."""
    named = dict(parse_qsl(search.removeprefix("?")))
    sort = named.get("sort", "")
    sorts_own_column = sort.removeprefix("-") in _OWN_COLUMNS or _is_the_papers_column(sort)
    return bool(named.keys() & _OWN_PARAMETERS) or sorts_own_column


def resolved(visit: Visit) -> tuple[Visit, LaggedChoices]:
    """The visit with its model named, and the choices without those that the data cannot meet."""
    choices = visit.choices(LaggedChoices)
    if choices.panel == "map":
        choices = replace(choices, panel="overview")
        if not has_map(visit.dataset):
            visit.fallbacks.append(
                gettext("This data has no ISO country codes, so there is no map.")
            )
    if choices.continent:
        choices = replace(choices, continent=continent_called(choices.continent, visit))

    settings = visit.query.estimation
    if settings.model:
        model = settings.model
    elif _asks_for_the_papers_model(choices, settings) and has_enough_populations(visit.dataset):
        model = "paper"
    else:
        model = "smooth"
    # The first page's choice of the last days has no control here.
    return replace(visit, query=visit.query.changed(model=model, last=None)), choices


def _asks_for_the_papers_model(choices: LaggedChoices, settings: Estimation) -> bool:
    """Whether a link asks for something that only the paper's model has."""
    default = Estimation()
    return (
        choices.panel == "model"
        or choices.colour == "cluster"
        or _is_the_papers_column(choices.sort)
        or settings.case_points != default.case_points
        or settings.death_points != default.death_points
    )


def _is_the_papers_column(sort: str | None) -> bool:
    return any(part in (sort or "") for part in _IN_THE_PAPERS_COLUMNS)


def tab_labels(dataset: Dataset, open_panel: str) -> dict[str, str]:
    """The tabs that can show something for this data, and the one that is open."""
    labels = {panel: gettext(label) for panel, label in PANELS.items()}
    if has_map(dataset):
        labels["overview"] = gettext("Map")
    if has_enough_places(dataset):
        return labels
    # All other tabs need a robust model.
    offered = {open_panel}
    if len(dataset.places) > 1:
        offered.add("overlay")
    return {panel: label for panel, label in labels.items() if panel in offered}


def overlaid(visit: Visit, choices: LaggedChoices) -> list[str]:
    """The names of the places to draw together: those chosen, or else those with most deaths."""
    dataset = visit.dataset
    names = []
    for wanted in choices.place[:MOST_OVERLAID]:
        try:
            name = dataset.places[dataset.row_of(wanted)].name
        except InputError as error:
            visit.fallbacks.append(str(error))
            continue
        if name not in names:
            names.append(name)
    if len(choices.place) > MOST_OVERLAID:
        visit.fallbacks.append(gettext("Only the first eight places are drawn."))
    return names or _with_most_deaths(dataset)


def _with_most_deaths(dataset: Dataset) -> list[str]:
    rows = np.argsort(-np.nansum(dataset.deaths, axis=1))
    names = [dataset.places[row].name for row in rows if not dataset.places[row].aggregate]
    if not names:
        return [dataset.places[0].name]
    return names[:_OVERLAID_BY_DEFAULT]
