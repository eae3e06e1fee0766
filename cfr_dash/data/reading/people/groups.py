"""The places and groupings of a line list as they are kept: merged, and naming nobody."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cfr_dash.arrays import Integers
from cfr_dash.data.reading.findings import Findings
from cfr_dash.data.reading.limits import LIMITS
from cfr_dash.data.reading.options import ReadOptions
from cfr_dash.data.reading.people import privacy
from cfr_dash.data.reading.people.codes import ListCode
from cfr_dash.data.reading.people.records import Records
from cfr_dash.data.reading.table import Column
from cfr_dash.data.reading.text import NOT_STATED
from cfr_dash.data.reading.values.age_texts import parse_range


class Division(NamedTuple):
    """One way to divide the people, such as by age."""

    name: str
    labels: tuple[str, ...]
    group: Integers
    """Each record's position among the labels."""


class Groups:
    """Of all the lists that are read together."""

    def __init__(self, lists: Sequence[Records], options: ReadOptions, findings: Findings) -> None:
        self._lists = lists
        self._options = options
        self._findings = findings
        self._with_small_groups: list[str] = []

    def locations(self, columns: list[Column]) -> list[Column]:
        """Each list's column of places. If those would identify people, a list is one place."""
        columns = self.merged(columns)
        headers = [column.header for column in columns if column.header]
        if not headers:
            return columns
        anonymous = self._anonymous(headers[0], columns)
        if anonymous is not None:
            return anonymous
        return [
            _constant_column(records.default_place, records.location)
            if records.location.header
            else records.location
            for records in self._lists
        ]

    def divisions(self) -> Iterator[Division]:
        """The groupings that can be kept."""
        for name in dict.fromkeys(name for records in self._lists for name in records.groups):
            columns = [
                records.groups.get(name, _constant_column(NOT_STATED, records.location))
                for records in self._lists
            ]
            if name == "place":
                columns = self.merged(columns)
            anonymous = self._anonymous(name, columns)
            if anonymous is None:
                continue
            used = list(self._sizes(anonymous))
            if len(used) > LIMITS.groups:
                self._findings.note(ListCode.TOO_MANY_GROUPS, name=name, groups=len(used))
            elif used != [NOT_STATED]:
                labels = tuple(sorted(used, key=_age_sort_key if name == "age" else _sort_key))
                yield Division(name, labels, _positions(anonymous, labels))

    def note_small_groups(self, name: str) -> None:
        self._with_small_groups.append(name)

    def report_small_groups(self) -> None:
        """To be called after `locations` and `divisions`, which find them."""
        names = self._with_small_groups
        if not names:
            return
        fewest = privacy.SMALLEST_GROUP
        if self._options.fold_small_groups:
            self._findings.note(
                ListCode.GROUPS_FOLDED, names=names, fewest=fewest, label=privacy.FOLDED
            )
        else:
            fold = ReadOptions(fold_small_groups=True)
            self._findings.note(ListCode.SMALL_GROUPS, [fold], names=names, fewest=fewest)

    def merged(self, columns: list[Column]) -> list[Column]:
        """With the places merged as the user has asked."""
        if not self._options.merges:
            return columns
        spelled = {text.casefold(): text for column in columns for text in column.texts}
        asked = {name.casefold(): into for name, into in self._options.merges}
        merges = {name: _final_name(name, asked, spelled) for name in asked if name in spelled}
        pairs = sorted((spelled[name], into) for name, into in merges.items())
        self._findings.merges += [pair for pair in pairs if pair not in self._findings.merges]
        # Only their number is noted, as a name may be that of a group which is folded later.
        moved = [name for name, into in pairs if name != into]
        if moved:
            self._findings.note(ListCode.PLACES_MERGED, places=len(moved))
        return _renamed(columns, merges)

    def without_remarks(self, name: str, columns: list[Column]) -> list[Column]:
        sizes = self._sizes(columns)
        remarks = privacy.remarks_among(sizes)
        if not remarks:
            return columns
        cases = sum(sizes[text] for text in remarks)
        self._findings.note(ListCode.REMARKS_FOR_GROUPS, name=name, cases=cases)
        return _renamed(columns, {text.casefold(): NOT_STATED for text in remarks})

    def _anonymous(self, name: str, columns: list[Column]) -> list[Column] | None:
        """The columns without labels that could point to a person, or None if none can be kept."""
        sizes = self._sizes(columns)
        if privacy.nearly_identifies(sizes):
            self._findings.note(ListCode.IDENTIFYING_GROUPS, name=name, groups=len(sizes))
            return None
        columns = self.without_remarks(name, columns)
        sizes = self._sizes(columns)
        small = privacy.to_fold(sizes)
        if not small:
            return columns
        if not self._options.fold_small_groups:
            if len(sizes) > 1:
                self._with_small_groups.append(name)
            return columns
        self._with_small_groups.append(name)
        if len(small) == len(sizes):
            return None
        return _renamed(columns, {text.casefold(): privacy.FOLDED for text in small})

    def _sizes(self, columns: Sequence[Column]) -> Counter[str]:
        """The people by name. Names that differ only in letter case count under the first."""
        sizes: Counter[str] = Counter()
        first_spelling: dict[str, str] = {}
        for column, records in zip(columns, self._lists, strict=True):
            for text, people in column.tally(records.people):
                name = first_spelling.setdefault(text.casefold(), text)
                sizes[name] += people
        return sizes


def _final_name(name: str, asked: dict[str, str], spelled: dict[str, str]) -> str:
    """A place may be merged into one that is merged in turn. A circle ends at one of its names."""
    path = [name]
    while True:
        target = asked[path[-1]]
        folded = target.casefold()
        if folded in path:
            first_of_circle = min(path[path.index(folded) :])
            return spelled.get(first_of_circle, first_of_circle)
        if folded not in asked:
            return spelled.get(folded, target)
        path.append(folded)


def _renamed(columns: Sequence[Column], names: dict[str, str]) -> list[Column]:
    """`names` has the old ones case-folded."""
    return [
        replace(column, texts=[names.get(text.casefold(), text) for text in column.texts])
        for column in columns
    ]


def _constant_column(text: str, like: Column) -> Column:
    return Column("", [text], np.zeros_like(like.codes), like.row_numbers)


def _positions(columns: Sequence[Column], labels: Sequence[str]) -> Integers:
    position = {label.casefold(): index for index, label in enumerate(labels)}
    # A text that no row has is no label.
    return np.concatenate(
        [column.mapped(lambda text: position.get(text.casefold(), 0)) for column in columns]
    )


def _sort_key(label: str) -> tuple[bool, bool, float, str]:
    """By a leading number, then by the alphabet, with the folded and the unstated last."""
    return label == NOT_STATED, label == privacy.FOLDED, _leading_number(label), label.casefold()


def _age_sort_key(label: str) -> tuple[float, tuple[bool, bool, float, str]]:
    """A band in months goes by its age, and not by its leading number."""
    age_range = parse_range(label)
    return age_range.first if age_range else np.inf, _sort_key(label)


def _leading_number(label: str) -> float:
    """A band such as "<5" comes first, and words come last."""
    if label.startswith("<"):
        return -1
    number = re.match(r"\W*(\d{1,9})", label)
    return int(number[1]) if number else np.inf
