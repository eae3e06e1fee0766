"""Which places lie within which: the whole, its provinces, and their districts."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cfr_dash.analysis.counts.groups import everybody
from cfr_dash.analysis.counts.sums import members_of
from cfr_dash.analysis.counts.wholes import names_for_sum, with_sums
from cfr_dash.analysis.work.memo import memoized
from cfr_dash.arrays import Integers
from cfr_dash.data.dataset import ALL_PLACES, Dataset

_NEARLY_ALL_CASES = 0.9
"""A file's own World may lack a few places that the file has."""


class Member(NamedTuple):
    row: int
    parent: int
    """The row of the smallest sum that holds it."""
    depth: int
    """1 for a place that lies directly in the whole."""


def with_whole(dataset: Dataset) -> Dataset:
    """Countries belong to no whole, but their sum gives the period and the threshold."""
    if _stated_whole(dataset) is not None:
        return dataset
    return _with_sum_of_countries(dataset, dataset.source)


@memoized(2)
def _with_sum_of_countries(dataset: Dataset, _source: object) -> Dataset:
    summed = with_sums(replace(dataset, whole=ALL_PLACES), dataset.source)
    return replace(summed, whole=None)


def whole_row(dataset: Dataset) -> int:
    """The row that holds all places, in a data set that has been given its whole."""
    row = _stated_whole(dataset)
    assert row is not None, "with_whole adds one"
    return row


@memoized(8)
def _stated_whole(dataset: Dataset) -> int | None:
    if dataset.is_line_list:
        return everybody(dataset)
    if dataset.whole:
        return dataset.row_of(dataset.whole)
    if len(dataset.places) == 1:
        return 0
    cases = np.nansum(dataset.cases, axis=1)
    is_sum = np.array([place.aggregate for place in dataset.places])
    largest = int(np.argmax(np.where(is_sum, cases, -np.inf)))
    if is_sum[largest] and cases[largest] >= _NEARLY_ALL_CASES * cases[~is_sum].sum():
        return largest
    return None


@memoized(32)
def members_within(dataset: Dataset, row: int) -> tuple[Member, ...]:
    """All that a sum holds, by name, with each smaller sum followed by its own places."""
    children = _children(dataset)
    is_sum_of_countries = dataset.places[row].aggregate and not dataset.is_one_epidemic
    if row not in children and is_sum_of_countries:
        children = {row: members_of(dataset, row).tolist()}

    def below(parent: int, depth: int) -> list[Member]:
        found = []
        for child in sorted(children.get(parent, ()), key=lambda at: dataset.places[at].name):
            found += [Member(child, parent, depth), *below(child, depth + 1)]
        return found

    return tuple(below(row, 1))


@memoized(8)
def rows_by_level(dataset: Dataset) -> tuple[Integers, ...]:
    """The places that are compared with each other: all single ones, and the sums of each depth."""
    levels: dict[int, list[int]] = {}
    for member in members_within(dataset, whole_row(dataset)):
        is_sum = dataset.places[member.row].aggregate
        levels.setdefault(member.depth if is_sum else 0, []).append(member.row)
    return tuple(np.array(sorted(rows)) for rows in levels.values())


def sums_around(dataset: Dataset, row: int) -> list[int]:
    """The rows of the sums that hold a place, from the whole down. Empty if there is no whole."""
    whole = _stated_whole(dataset)
    if whole is None or row == whole:
        return []
    parent_of = {member.row: member.parent for member in members_within(dataset, whole)}
    rows = [parent_of.get(row, whole)]
    while rows[0] != whole:
        rows.insert(0, parent_of[rows[0]])
    return rows


def _children(dataset: Dataset) -> dict[int, list[int]]:
    whole = whole_row(dataset)
    sums = {
        place.name.casefold(): row for row, place in enumerate(dataset.places) if place.aggregate
    }
    parent_of: dict[int, int] = {}
    for row, place in enumerate(dataset.places):
        if place.aggregate or row == whole:
            continue
        parent = whole
        for depth in range(1, len(place.parents) + 1):
            province = _row_of_sum(dataset, sums, place.parents[:depth])
            if province is not None and province != whole:
                # A file's own total may bear a name that two provinces share. It goes to the first.
                parent_of.setdefault(province, parent)
                parent = province
        parent_of[row] = parent
    children: dict[int, list[int]] = {}
    for child, parent in parent_of.items():
        children.setdefault(parent, []).append(child)
    return children


def _row_of_sum(dataset: Dataset, sums: dict[str, int], path: tuple[str, ...]) -> int | None:
    *above, name = path
    for text in names_for_sum(name, above):
        row = sums.get(text.casefold())
        if row is None:
            continue
        place = dataset.places[row]
        if place.parents == tuple(above) or not place.on_request:
            return row
    return None
