"""The choices of Rates by place, and which of them a data set allows."""

from dataclasses import dataclass, replace

from cfr_dash import formatting
from cfr_dash.analysis.choices.record import choice
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.places.hierarchy import members_within
from cfr_dash.language import gettext, ngettext
from cfr_dash.parsing import integer_between
from cfr_dash.web.pages.compare.shared import Filters
from cfr_dash.web.pages.compare.world import continent_called
from cfr_dash.web.visit import Visit

_DEEPEST_TIER = 20


@dataclass(frozen=True)
class CompareChoices(Filters):
    tier: int | None = choice(
        None, integer_between(1, _DEEPEST_TIER), "compare the areas so many levels down"
    )


def resolved(visit: Visit, whole: PlaceAnalysis) -> CompareChoices:
    """Without the choices that the data cannot meet."""
    choices = visit.choices(CompareChoices)
    if choices.continent:
        choices = replace(choices, continent=continent_called(choices.continent, visit))
    if choices.tier and str(choices.tier) not in tier_labels(whole):
        visit.fallbacks.append(gettext("This data has no such level, so all places are shown."))
        choices = replace(choices, tier=None)
    return choices


def tier_labels(whole: PlaceAnalysis) -> dict[str, str]:
    """By the value of `tier`, from the largest areas. The smallest places have the empty value.

    Files do not say what their levels are called, so each is named by an example.
    """
    dataset = whole.counts.whole
    names: dict[str, list[str]] = {}
    smallest = []
    for member in members_within(dataset, whole.counts.row):
        place = dataset.places[member.row]
        if place.aggregate:
            names.setdefault(str(member.depth), []).append(place.name)
        else:
            smallest.append(place.name)

    labels = {}
    for tier, areas in names.items():
        labels[tier] = ngettext(
            "{count} area: {name}",
            "{count} areas, such as {name}",
            len(areas),
            count=formatting.count(len(areas)),
            name=areas[0],
        )
    if smallest:
        labels[""] = ngettext(
            "{count} place: {name}",
            "{count} places, such as {name}",
            len(smallest),
            count=formatting.count(len(smallest)),
            name=smallest[0],
        )
    return labels
