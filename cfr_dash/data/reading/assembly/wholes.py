"""The whole of a table's places: the file's own total, or else a name for their sum."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cfr_dash.arrays import Floats, Integers
from cfr_dash.data.country_names import is_country
from cfr_dash.data.dataset import ALL_PLACES, Place
from cfr_dash.data.reading.assembly import subtotals
from cfr_dash.data.reading.assembly.countries import are_countries
from cfr_dash.data.reading.assembly.panel import (
    Panel,
    carried_forward,
    totals_by_place,
    up_to_last_number,
)
from cfr_dash.data.reading.codes import Code
from cfr_dash.data.reading.findings import Findings
from cfr_dash.data.reading.layouts.reports import Reports
from cfr_dash.data.reading.options import ReadOptions
from cfr_dash.data.reading.structure.labels import names_a_disease
from cfr_dash.data.reading.structure.place_names import is_unstated, own_name
from cfr_dash.data.reading.text import words_of
from cfr_dash.data.reading.vocabulary import is_called

_FEWEST_PLACES_TO_ASK = 3
"""Of two places, one is often about as large as the other by chance."""
_TOLERATED_SHARE = 0.05
_TOLERATED_CASES = 2
"""A total may differ from its parts by either, as some cases have no place."""
_NAMES_TO_LOOK_AT = 50


@dataclass
class _Search:
    """Places are marked as sums one kind after another, so that each is tried on the rest."""

    places: list[Place]
    counts: Floats
    """Cases and deaths side by side. A running total stays at its last value."""
    cases: Floats
    """Each place's, over all dates."""

    @property
    def single_places(self) -> Integers:
        """The rows that are not marked as sums so far."""
        return np.flatnonzero([not place.aggregate for place in self.places])

    def mark_as_sums(self, rows: Sequence[int]) -> None:
        """Does nothing if no single place would remain."""
        if set(self.single_places.tolist()) <= set(rows):
            return
        for row in rows:
            self.places[row] = replace(self.places[row], aggregate=True)

    def largest_first(self, rows: Integers) -> Integers:
        return rows[np.argsort(-self.cases[rows], kind="stable")]


def with_sums_marked(
    panel: Panel, tables: Sequence[Reports], options: ReadOptions, findings: Findings
) -> tuple[Panel, str | None]:
    """Marks the places that are sums of others. Also gives the whole's name, if there is one."""
    if len(panel.places) == 1:
        return panel, None
    # A publisher's sums are known by their names alone.
    counts = np.empty((len(panel.places), 0)) if findings.is_published else _side_by_side(panel)
    search = _Search(list(panel.places), counts, totals_by_place(panel.cases))
    search.mark_as_sums(subtotals.by_name(search.places, tables[0].header))
    total_row = None
    has_a_whole = False
    if not findings.is_published:
        levels = {name: level for table in tables for name, level in table.levels.items()}
        if len(set(levels.values())) > 1:
            search.mark_as_sums(subtotals.by_level(search.places, levels, search.cases))
        has_a_whole = bool(options.whole) or _belong_together(search, tables)
        if has_a_whole:
            total_row = _mark_sums(search, _in_file_order(panel, tables), options, findings)

    marked = [row for row in panel.single_places.tolist() if search.places[row].aggregate]
    subtotal_names = [search.places[row].name for row in marked if row != total_row]
    if subtotal_names:
        findings.note(Code.SUMS_OF_PLACES, names=subtotal_names)
    if _were_added_up_before(tables, options):
        for row in marked:
            search.places[row] = replace(search.places[row], on_request=True)

    whole = None
    if total_row is not None:
        _report_total(search, total_row, options, findings)
        total = search.places[total_row]
        search.places[total_row] = _named_as_whole(total)
        whole = search.places[total_row].name
        # Under its old name, it would stand as a province that holds all the others.
        for row, place in enumerate(search.places):
            if place.parents[:1] == (total.name,):
                search.places[row] = replace(place, parents=(whole, *place.parents[1:]))
    elif has_a_whole and search.single_places.size > 1:
        whole = _name_of_sum(search.places)
    return replace(panel, places=search.places), whole


def _side_by_side(panel: Panel) -> Floats:
    matrices = []
    for series in panel.read.values():
        values = series.values
        if series.cumulative:
            values = np.where(up_to_last_number(values), carried_forward(values), np.nan)
        matrices.append(values)
    return np.hstack(matrices)


def _in_file_order(panel: Panel, tables: Sequence[Reports]) -> Integers:
    names = [place.name for table in tables for place in table.places]
    first_position: dict[str, int] = {}
    for position, name in enumerate(names):
        first_position.setdefault(name, position)
    return np.argsort([first_position.get(place.name, len(names)) for place in panel.places])


def _belong_together(search: _Search, tables: Sequence[Reports]) -> bool:
    """Whether the places are parts of a whole. Countries, outbreaks and diseases are not."""
    if any(is_called(role, table.header) for role in ("country", "outbreak") for table in tables):
        return False
    names = [search.places[row].name for row in search.single_places]
    words = (word for name in names[:_NAMES_TO_LOOK_AT] for word in words_of(name))
    diseases = {word for word in words if names_a_disease(word)}
    return len(diseases) < 2 and not are_countries(names, tables[0].header)


def _mark_sums(
    search: _Search, file_order: Integers, options: ReadOptions, findings: Findings
) -> int | None:
    """Marks the sums that the numbers show, and gives the row of the grand total, if any."""
    chosen = _chosen_row(search.places, options.whole, findings)
    if chosen is not None:
        search.mark_as_sums([chosen])
    # An empty name says that no row is the total.
    user_has_decided = chosen is not None or options.whole == ""

    _mark_totals_of_parents(search)
    found = subtotals.sums_of_smaller_places(search.counts, search.single_places)
    if not found:
        rows = file_order[np.isin(file_order, search.single_places)]
        found = subtotals.sums_of_adjacent_places(search.counts, rows)
    for row, members in found.items():
        is_subtotal = members.size < search.single_places.size - 1
        if is_subtotal or not user_has_decided:
            search.mark_as_sums([row])
            _make_parent(search, row, members)

    if user_has_decided:
        return chosen
    return _find_grand_total(search, findings)


def _find_grand_total(search: _Search, findings: Findings) -> int | None:
    """The largest single place if it is the sum of the rest, or else a sum that holds them all."""
    rows = search.largest_first(search.single_places)
    largest = search.places[rows[0]]
    largest_cases = search.cases[rows[0]]
    other_cases = search.cases[rows[1:]].sum()
    is_large_enough = other_cases > 0 and largest_cases >= (1 - subtotals.NEAR) * other_cases
    is_hinted = is_large_enough and (
        subtotals.name_hints_at_total(largest) or is_country(largest.name)
    )
    if rows.size > 1 and subtotals.first_is_sum(search.counts, rows, is_hinted):
        search.mark_as_sums([rows[0]])
        return int(rows[0])

    nearly_all_cases = subtotals.NEARLY_ALL * search.cases[rows].sum()
    holding_all = [
        row
        for row, place in enumerate(search.places)
        if place.aggregate and not subtotals.is_beyond_a_country(place)
        if _is_named_grand_total(place, search) or search.cases[row] >= nearly_all_cases
    ]
    if holding_all:
        return min(
            holding_all, key=lambda row: (len(search.places[row].parents), search.cases[row])
        )

    if rows.size >= _FEWEST_PLACES_TO_ASK and (is_hinted or _is_near_the_rest(search, rows)):
        choices = [ReadOptions(whole=largest.name), ReadOptions(whole="")]
        findings.doubt(
            Code.PERHAPS_WHOLE, choices, place=largest.name, own=largest_cases, rest=other_cases
        )
    return None


def _chosen_row(places: Sequence[Place], name: str | None, findings: Findings) -> int | None:
    if not name:
        return None
    for row, place in enumerate(places):
        if name.casefold() in (other.casefold() for other in (place.name, *place.aliases)):
            return row
    findings.doubt(Code.NO_SUCH_WHOLE, place=name)
    return None


def _mark_totals_of_parents(search: _Search) -> None:
    """Within each parent, from the lowest level up, marks a place that is the sum of the rest."""
    children: dict[tuple[str, ...], list[int]] = {}
    for row in search.single_places:
        parents = search.places[row].parents
        for depth in range(1, len(parents) + 1):
            children.setdefault(parents[:depth], []).append(row)
    for parents in sorted(children, key=len, reverse=True):
        singles = [row for row in children[parents] if not search.places[row].aggregate]
        if not 1 < len(singles) < search.single_places.size:
            continue
        # Where its one child equals it, the name decides which of the two is the total.
        singles.sort(key=lambda row: not subtotals.name_hints_at_total(search.places[row]))
        rows = search.largest_first(np.array(singles))
        place = search.places[rows[0]]
        # A district often has the name of its province, so that hint needs exact numbers.
        is_hinted_and_exact = subtotals.name_hints_at_total(place) and np.array_equal(
            np.nan_to_num(search.counts[rows[0]]), np.nansum(search.counts[rows[1:]], axis=0)
        )
        if is_hinted_and_exact or subtotals.first_is_sum(search.counts, rows, is_unstated(place)):
            search.mark_as_sums([rows[0]])


def _make_parent(search: _Search, parent: int, members: Integers) -> None:
    """Sums are found from the smallest on, so each new parent is the largest so far."""
    name = search.places[parent].name
    for row in members:
        place = search.places[row]
        if name not in place.parents:
            search.places[row] = replace(place, parents=(name, *place.parents))


def _is_named_grand_total(place: Place, search: _Search) -> bool:
    """Whether it is called a total, and is not that of some places only."""
    if not subtotals.is_named_total(place):
        return False
    depth = len(place.parents)
    if any(search.places[row].parents[:depth] != place.parents for row in search.single_places):
        return False
    siblings = (other for other in search.places if other.parents == place.parents)
    return sum(subtotals.is_named_total(sibling) for sibling in siblings) == 1


def _is_near_the_rest(search: _Search, rows: Integers) -> bool:
    """Whether the first row is near the sum of the others in its cases, or in its deaths."""
    cases, deaths = np.hsplit(search.counts, 2)
    return subtotals.first_is_near_sum(cases, rows) or subtotals.first_is_near_sum(deaths, rows)


def _report_total(search: _Search, row: int, options: ReadOptions, findings: Findings) -> None:
    place = search.places[row]
    findings.own_total = place.name
    choices = []
    if not options.whole and not subtotals.is_named_total(place):
        choices = [ReadOptions(whole=place.name), ReadOptions(whole="")]
    findings.note(Code.OWN_WHOLE, choices, place=place.name)
    stated = search.cases[row]
    added_up = search.cases[search.single_places].sum()
    if abs(stated - added_up) > max(_TOLERATED_SHARE * stated, _TOLERATED_CASES):
        findings.doubt(Code.PARTS_DIFFER, place=place.name, own=stated, parts=added_up)


def _named_as_whole(total: Place) -> Place:
    """A total without a name, or with its parent's in brackets, gets a plain one."""
    if not subtotals.name_hints_at_total(total):
        return total
    name = ALL_PLACES if is_unstated(total) else own_name(total)
    return replace(total, name=name, aliases=(total.name,))


def _name_of_sum(places: Sequence[Place]) -> str:
    """That of the smallest place in which all lie, if the file names one."""
    singles = [place for place in places if not place.aggregate]
    ancestries = [place.parents for place in singles if place.parents]
    if len(ancestries) < subtotals.NEARLY_ALL * len(singles):
        return ALL_PLACES
    shared = [level[0] for level in zip(*ancestries, strict=False) if len(set(level)) == 1]
    taken = {place.name.casefold() for place in places}
    free = [name for name in shared if name.casefold() not in taken]
    return free[-1] if free else ALL_PLACES


def _were_added_up_before(tables: Sequence[Reports], options: ReadOptions) -> bool:
    """Earlier releases printed one sum for such places, so scripts expect no total among them."""
    for table in tables:
        has_unusual_header = table.header and not is_called("location", table.header)
        if table.is_found_by_key or (options.whole is not None and has_unusual_header):
            return True
    return False
