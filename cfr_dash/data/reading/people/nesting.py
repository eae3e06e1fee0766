"""Which of a line list's places lie within which, although a few rows name the wrong one."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from math import log, sqrt

import numpy as np

from cfr_dash.arrays import Integers
from cfr_dash.data.reading.people.privacy import FOLDED, to_fold
from cfr_dash.data.reading.structure.place_names import CONSTANT_SHARE, qualified_name
from cfr_dash.data.reading.table import Column, distinct_rows
from cfr_dash.data.reading.text import NOT_STATED

Path = tuple[str, ...]
"""The names of a place and of those that it lies in, from the largest."""

_WRONG_SHARE = 0.02
"""Of a district's rows, so many may have the wrong province by a slip in a menu."""
_LEAST_STATED_SHARE = 0.5
"""A column that says nothing of most people is no level of the hierarchy."""


@dataclass(frozen=True)
class Paths:
    """What some columns say of each record, with each distinct path held once."""

    paths: list[Path]
    which: Integers
    """Each record's position among them. Two may be alike, once they have been changed."""
    people: Integers
    """For each record."""

    @classmethod
    def of(cls, columns: Sequence[Column], people: Integers) -> "Paths":
        first, which = distinct_rows(*(column.codes for column in columns))
        names = [[column.texts[code] for code in column.codes[first]] for column in columns]
        return cls(list(zip(*names, strict=True)), which, people)

    def sizes(self) -> Counter[Path]:
        sizes: Counter[Path] = Counter()
        people = np.bincount(self.which, self.people, len(self.paths))
        for path, count in zip(self.paths, people.tolist(), strict=True):
            sizes[path] += int(count)
        return sizes

    def changed(self, new: Mapping[Path, Path]) -> "Paths":
        return Paths([new.get(path, path) for path in self.paths], self.which, self.people)


def nested_levels(
    location: Column, others: Sequence[Column], people: Integers, may_descend: bool
) -> list[Column]:
    """The location, among the columns that form a hierarchy with it, from the largest places."""

    def fineness(column: Column) -> float:
        """The entropy. Unlike the number of names, a few misspelt ones hardly raise it."""
        sizes = [size for name, size in column.tally(people) if name != NOT_STATED]
        total = sum(sizes)
        return -sum(size / total * log(size / total) for size in sizes)

    def is_mostly_stated(column: Column) -> bool:
        stated = people[column.rows_where(lambda name: name != NOT_STATED)].sum()
        return bool(stated >= _LEAST_STATED_SHARE * people.sum())

    own = fineness(location)
    candidates = sorted(filter(is_mostly_stated, others), key=fineness)
    larger = [column for column in candidates if fineness(column) < own]
    smaller = candidates[len(larger) :] if may_descend else []
    levels = [location]
    for column in reversed(larger):
        if _divides(Paths.of([column, levels[0]], people).sizes()):
            levels.insert(0, column)
    for column in smaller:
        if _divides(Paths.of([levels[-1], column], people).sizes()):
            levels.append(column)
    return levels


def _divides(pairs: Mapping[Path, int]) -> bool:
    """Whether the second names of these pairs divide the first into smaller places."""
    stated = {pair: people for pair, people in pairs.items() if NOT_STATED not in pair}
    homes = _homes(stated, 1)
    at_home = sum(people for (parent, name), people in stated.items() if (parent,) in homes[name])
    shared_names = sum(len(parents) > 1 for parents in homes.values())
    parents = {parent for found in homes.values() for parent in found}
    return (
        len(parents) < len(homes)
        and 2 * shared_names < len(homes)
        and at_home >= CONSTANT_SHARE * sum(stated.values())
    )


def _homes(sizes: Mapping[Path, int], level: int) -> dict[str, list[Path]]:
    """By each name of a level, where it lies: in several parents only if it is several places."""
    parents_of: dict[str, Counter[Path]] = {}
    for path, people in sizes.items():
        if path[level] != NOT_STATED:
            parents_of.setdefault(path[level], Counter())[path[:level]] += people
    homes = {}
    for name, parents in parents_of.items():
        fewest_blanks = min(above.count(NOT_STATED) for above in parents)
        usual, *others = [
            above for above, _ in parents.most_common() if above.count(NOT_STATED) == fewest_blanks
        ]
        slips = _WRONG_SHARE * parents.total()
        most_by_chance = slips + 3 * sqrt(slips) + 1
        homes[name] = [usual, *(above for above in others if parents[above] > most_by_chance)]
    return homes


def in_usual_parents(paths: Paths, levels: int) -> Paths:
    """With the rows moved that have a blank parent, or a wrong one.

    Where a name stands for several places, such a row cannot be placed, and stays as it is.
    """
    for level in range(1, levels):
        sizes = paths.sizes()
        homes = _homes(sizes, level)
        moved = {}
        for path in sizes:
            found = homes.get(path[level], [])
            if len(found) == 1:
                moved[path] = (*found[0], *path[level:])
        paths = paths.changed(moved)
    return paths


def folded(paths: Paths, levels: int) -> Paths:
    """The small places of each parent are folded into one, so that the parent keeps its people."""
    for level in range(levels):
        sizes = paths.sizes()
        within: dict[Path, Counter[str]] = {}
        for path, people in sizes.items():
            if len(path) > level:
                within.setdefault(path[:level], Counter())[path[level]] += people
        small = {(*above, name) for above, names in within.items() for name in to_fold(names)}
        paths = paths.changed(
            {path: (*path[:level], FOLDED) for path in sizes if path[: level + 1] in small}
        )
    return paths


def parents_in(path: Path) -> Path:
    return tuple(name for name in path[:-1] if name != NOT_STATED)


def names_of(paths: Collection[Path], leave_names_to_parents: bool) -> dict[Path, str]:
    """As in a table of counts, places that share a name are told apart by their parents."""
    times_used = Counter(path[-1].casefold() for path in paths)
    reserved = {NOT_STATED.casefold(), FOLDED.casefold()}
    if leave_names_to_parents:
        reserved.update(name.casefold() for path in paths for name in path[:-1])
    names = {}
    for path in paths:
        name, parents = path[-1], parents_in(path)
        is_shared = times_used[name.casefold()] > 1 or name.casefold() in reserved
        names[path] = qualified_name(name, parents[-1]) if is_shared and parents else name
    # Two provinces may share a name too.
    times_used = Counter(name.casefold() for name in names.values())
    for path, name in names.items():
        if times_used[name.casefold()] > 1:
            names[path] = qualified_name(path[-1], ", ".join(parents_in(path)))
    return names
