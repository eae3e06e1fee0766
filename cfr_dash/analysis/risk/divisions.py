"""All the ways in which a place's people are divided, in a line list or a table of counts."""

from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.risk.of_counts import divided_into, strata_of
from cfr_dash.analysis.risk.of_lists import divided_by, groupings_of
from cfr_dash.analysis.risk.table import Division

_MOST_GROUPS_OF_A_LIST = 8
"""This keeps a report short enough to print. A table's ages all stay, as the oldest are few."""


def divisions_of(place: PlaceAnalysis) -> list[Division]:
    """Those with something to show, or with a reason why it is withheld."""
    if place.dataset.is_line_list:
        groupings = [grouping for grouping in groupings_of(place) if len(grouping.labels) > 1]
        divisions = [divided_by(place, grouping, _MOST_GROUPS_OF_A_LIST) for grouping in groupings]
    else:
        divisions = [divided_into(place, strata) for strata in strata_of(place)]
    return [division for division in divisions if division.is_withheld or len(division.table)]
