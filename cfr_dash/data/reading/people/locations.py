"""The places of line lists, with their parents if several columns name places."""

from collections.abc import Sequence

import numpy as np

from cfr_dash.arrays import Integers
from cfr_dash.data.dataset import Place
from cfr_dash.data.reading.findings import Findings
from cfr_dash.data.reading.limits import LIMITS
from cfr_dash.data.reading.options import ReadOptions
from cfr_dash.data.reading.people import nesting, privacy
from cfr_dash.data.reading.people.codes import ListCode
from cfr_dash.data.reading.people.groups import Groups
from cfr_dash.data.reading.people.nesting import Path, Paths
from cfr_dash.data.reading.people.records import Records
from cfr_dash.data.reading.table import Column
from cfr_dash.data.reading.text import NOT_STATED, key
from cfr_dash.data.reading.vocabulary import area_named, is_called

PlacesOfRecords = tuple[list[Place], Integers]
"""Places, and each record's position among them."""


class Locations:
    """Of all the lists that are read together."""

    def __init__(
        self, lists: Sequence[Records], groups: Groups, options: ReadOptions, findings: Findings
    ) -> None:
        self._lists = lists
        self._groups = groups
        self._options = options
        self._findings = findings
        self._people = np.concatenate([records.people for records in lists])
        self._header = lists[0].location.header
        self._columns = _columns_in_common(lists)

    def places(self, days: int) -> list[PlacesOfRecords]:
        """`days` is the length of the date axis, which limits their number."""
        if not self._header or not any(records.areas for records in self._lists):
            return _without_parents(self._groups.locations([one.location for one in self._lists]))
        levels = self._fit_to_keep(self._levels(), days)
        if self._options.columns.get("parent") == "":
            levels = levels[-1:]
        self._report(levels)
        if len(levels) > 1:
            return [self._with_parents(levels)]
        return _without_parents(self._groups.locations(self._columns[levels[0].header]))

    def _levels(self) -> list[Column]:
        """From the largest places to the smallest."""
        location, *others = [_end_to_end(columns) for columns in self._columns.values()]
        if self._options.columns.get("parent"):
            return [*sorted(others, key=lambda column: len(column.texts)), location]
        # The user's choice stands, and so does a column such as "group" or "outbreak".
        is_area = bool(area_named(self._header)) or is_called("country", self._header)
        may_descend = is_area and "location" not in self._options.columns
        return nesting.nested_levels(location, others, self._people, may_descend)

    def _fit_to_keep(self, levels: list[Column], days: int) -> list[Column]:
        """Without the smallest levels, if they would nearly identify people or are too many."""
        while len(levels) > 1:
            smallest = levels[-1]
            sizes = dict(smallest.tally(self._people))
            if privacy.nearly_identifies(sizes):
                code = ListCode.IDENTIFYING_GROUPS
            elif len(sizes) * days > LIMITS.place_days:
                code = ListCode.TOO_MANY_GROUPS
            else:
                break
            self._findings.note(code, name=smallest.header, groups=len(sizes))
            levels = levels[:-1]
        return levels

    def _report(self, levels: list[Column]) -> None:
        findings = self._findings
        *parents, location = [column.header for column in levels]
        findings.columns["location"] = [location]
        findings.columns.pop("parent", None)
        if parents:
            findings.columns["parent"] = parents
            findings.note(ListCode.NESTED_PLACES, header=location, headers=parents)
        elif "location" not in self._options.columns:
            findings.note(ListCode.PLACES_TAKEN_FROM, header=location)
        unstated = dict(levels[-1].tally(self._people)).get(NOT_STATED)
        if unstated:
            findings.note(ListCode.NO_PLACE, cases=unstated, name=NOT_STATED)

    def _with_parents(self, levels: list[Column]) -> PlacesOfRecords:
        groups = self._groups
        columns = []
        for level in levels:
            of_lists = self._columns[level.header]
            if level is not levels[-1]:
                of_lists = groups.merged(of_lists)
            columns.append(_end_to_end(groups.without_remarks(level.header, of_lists)))
        stated = Paths.of(columns, self._people)
        paths = nesting.in_usual_parents(stated, len(levels))
        self._note_moves(stated, paths, levels[-1].header)
        paths = self._merged(paths)

        folded = nesting.folded(paths, len(levels))
        if folded.paths != paths.paths:
            groups.note_small_groups(levels[-1].header)
            if self._options.fold_small_groups:
                paths = folded
        names = self._names(paths)
        return [
            Place(names[path], parents=nesting.parents_in(path)) for path in paths.paths
        ], paths.which

    def _names(self, paths: Paths) -> dict[Path, str]:
        # Earlier releases read the parents as the places, and their names must still find them.
        were_places = self._header in self._findings.columns["parent"]
        return nesting.names_of(set(paths.paths), were_places or "parent" in self._options.columns)

    def _note_moves(self, stated: Paths, usual: Paths, header: str) -> None:
        is_moved = np.array(
            [old != new for old, new in zip(stated.paths, usual.paths, strict=True)]
        )
        cases = int(self._people[is_moved[stated.which]].sum())
        if cases:
            self._findings.note(ListCode.IN_USUAL_PARENT, cases=cases, header=header)

    def _merged(self, paths: Paths) -> Paths:
        """A place that the user merges into another takes that one's parents too."""
        names = self._names(paths)
        path_of = {name: path for path, name in names.items()}
        shown = [names[path] for path in paths.paths]
        codes = np.arange(len(shown), dtype=np.int32)
        [merged] = self._groups.merged([Column("", shown, codes, codes.astype(np.int64))])
        targets = {}
        for path, name in zip(paths.paths, merged.texts, strict=True):
            targets[path] = path_of.setdefault(name, (*path[:-1], name))
        return paths.changed(targets)


def _columns_in_common(lists: Sequence[Records]) -> dict[str, list[Column]]:
    """Each list's columns of places, by the first list's headers. The location comes first."""
    columns = {lists[0].location.header: [records.location for records in lists]}
    by_key = [{key(area.header): area for area in records.areas} for records in lists]
    for name, area in by_key[0].items():
        if all(name in areas for areas in by_key):
            columns[area.header] = [areas[name] for areas in by_key]
    return columns


def _end_to_end(columns: Sequence[Column]) -> Column:
    """One column for all lists. Names that differ only in letter case take the commonest form."""
    offsets = np.cumsum([0, *(len(column.texts) for column in columns[:-1])])
    joined = Column(
        columns[0].header,
        [text for column in columns for text in column.texts],
        np.concatenate([one.codes + at for one, at in zip(columns, offsets, strict=True)]).astype(
            np.int32
        ),
        np.concatenate([column.row_numbers for column in columns]),
    )
    usual: dict[str, str] = {}
    for text, _ in joined.tally():
        usual.setdefault(text.casefold(), text)
    return joined.respelled(lambda text: usual.get(text.casefold(), text))


def _without_parents(columns: Sequence[Column]) -> list[PlacesOfRecords]:
    return [
        ([Place(name) for name in column.texts], column.codes.astype(np.int64))
        for column in columns
    ]
