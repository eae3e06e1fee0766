"""A table's places, with what other columns say of them.

A column that is constant within each place holds its parent, its code, or another name for it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from cfr_dash.arrays import Integers
from cfr_dash.data.dataset import Place
from cfr_dash.data.reading.codes import Code
from cfr_dash.data.reading.layouts.reports import Context, Entries
from cfr_dash.data.reading.structure.key import Key
from cfr_dash.data.reading.structure.labels import (
    Kind,
    holds_codes,
    holds_numbers,
    may_name_places,
)
from cfr_dash.data.reading.structure.place_names import CONSTANT_SHARE, place_names, qualified_name
from cfr_dash.data.reading.table import Column, distinct_rows
from cfr_dash.data.reading.text import is_placeholder, is_total
from cfr_dash.data.reading.vocabulary import names_places

_NEARLY_UNIQUE = 0.75
"""Distinct values for each place. Spellings share a code, but provinces are far fewer."""
_NEARLY_FILLED = 0.75
"""Under an unknown header, this share of the places must have a value for those to be parents."""

TextsByPlace = Mapping[str, list[str]]
"""By the header of a column that is constant within places, its text for each place."""


@dataclass
class Hierarchy:
    places: list[Place]
    place: Integers
    """Each entry's position among them."""
    levels: dict[str, str] = field(default_factory=dict)
    columns: dict[str, list[str]] = field(default_factory=dict)
    """The headers that were read, by role."""


def find_places(
    entries: Entries, key: Key, kinds: Mapping[str, Kind], context: Context
) -> Hierarchy:
    """The table's places, with their populations, parents, codes and other names."""
    if key.location is None:
        names = [context.default_place]
        place = np.zeros(entries.day.size, np.int64)
    else:
        names, place = place_names(entries, key)
    populations = np.zeros(len(names))
    if entries.population is not None:
        np.maximum.at(populations, place, np.nan_to_num(entries.population))
    places = [
        Place(name, population=float(people) or None)
        for name, people in zip(names, populations, strict=True)
    ]
    hierarchy = Hierarchy(places, place)
    if context.layout.publisher.is_fixed:
        hierarchy.places = _as_published(places, place, context.by_role(entries.labels))
    elif key.location is not None and len(places) > 1:
        constant = _constant_columns(entries, key, kinds, hierarchy, context)
        _describe_places(hierarchy, constant, entries.labels, kinds, key.location, context)
        if key.location != entries.location or "parent" in context.options.columns:
            _leave_names_to_parents(hierarchy.places)
    return hierarchy


def _constant_columns(
    entries: Entries, key: Key, kinds: Mapping[str, Kind], hierarchy: Hierarchy, context: Context
) -> TextsByPlace:
    headers = [header for header in entries.labels if header not in (key.location, *key.strata)]
    constant = {}
    for header in headers:
        texts = _usual_texts(entries.labels[header], hierarchy.place)
        if texts:
            constant[header] = texts
    for header in headers:
        if kinds[header] is Kind.PLACE:
            texts = _latest_parents(entries.labels[header], hierarchy, entries.day, context)
            if texts:
                constant[header] = texts
    return constant


def _usual_texts(column: Column, place: Integers) -> list[str] | None:
    """Each place's usual text, or None if the column varies within places."""
    filled = ~column.rows_where(is_placeholder)
    if not filled.any():
        return None
    pair_rows, pair = distinct_rows(place[filled], column.codes[filled])
    row_count = np.bincount(pair)
    pair_place = place[filled][pair_rows]
    pair_code = column.codes[filled][pair_rows]
    # A place's commonest text is written last, and so remains.
    from_rarest = np.argsort(row_count, kind="stable")
    usual_code = np.full(place.max() + 1, -1)
    usual_code[pair_place[from_rarest]] = pair_code[from_rarest]
    agreeing_rows = row_count[usual_code[pair_place] == pair_code].sum()
    if agreeing_rows < CONSTANT_SHARE * filled.sum():
        return None
    return [column.texts[code] if code >= 0 else "" for code in usual_code.tolist()]


def _latest_parents(
    column: Column, hierarchy: Hierarchy, day: Integers, context: Context
) -> list[str] | None:
    """Each place's latest parent, if some have been moved, or their parent has been renamed."""
    places = hierarchy.places
    pair_rows, pair = distinct_rows(hierarchy.place, column.codes)
    pair_place = hierarchy.place[pair_rows]
    rows_of_place = np.bincount(hierarchy.place)[pair_place]
    is_common = np.bincount(pair) > (1 - CONSTANT_SHARE) * rows_of_place
    pairs = np.flatnonzero(is_common & ~column.rows_where(is_placeholder)[pair_rows])
    parent_count = np.bincount(pair_place[pairs], minlength=len(places))
    if parent_count.max() != 2 or len(column.texts) >= len(places):
        return None

    last_day = np.zeros(pair_rows.size, np.int64)
    np.maximum.at(last_day, pair, day)
    texts = [""] * len(places)
    for index in pairs[np.argsort(last_day[pairs], kind="stable")]:
        texts[pair_place[index]] = column.texts[column.codes[pair_rows[index]]]
    moved = [places[row].name for row in np.flatnonzero(parent_count > 1)]
    context.findings.doubt(Code.MOVED, header=column.header, names=moved, places=[])
    return texts


def _leave_names_to_parents(places: list[Place]) -> None:
    """Qualifies the places that have a parent's name.

    Earlier releases read the parents as the places, and their names must still find them.
    """
    parents = {name.casefold() for place in places for name in place.parents}
    for row, place in enumerate(places):
        if place.name.casefold() in parents and place.parents:
            places[row] = replace(place, name=qualified_name(place.name, place.parents[-1]))


def _describe_places(
    hierarchy: Hierarchy,
    constant: TextsByPlace,
    labels: Mapping[str, Column],
    kinds: Mapping[str, Kind],
    location: str,
    context: Context,
) -> None:
    """Gives the places their parents, codes, other names and levels."""
    names = [place.name for place in hierarchy.places]
    usable = [header for header in constant if may_name_places(labels[header])]
    unique = [header for header in usable if _is_nearly_unique(constant[header])]

    if "code" in context.options.columns:
        codes = [header for header in constant if header == context.layout.columns.get("code")]
    else:
        codes = [header for header in unique if kinds[header] is Kind.CODE]
        codes = [header for header in codes if holds_codes(labels[header])]
    code_header = codes[0] if codes else None

    if "parent" in context.options.columns:
        chosen = context.layout.several.get("parent", ())
        parents = [header for header in chosen if header in constant]
    else:
        # Larger places are written first. A column of words further on may name those in charge.
        headers = context.findings.all_headers
        leading = headers[: headers.index(location)] if location in headers else []
        parents = [
            header
            for header in usable
            if kinds[header] is Kind.PLACE or header in leading
            if _could_be_parents(labels[header], kinds[header], constant[header], names)
        ]
    parents = _nested_parents(parents, constant)

    other_names = [
        header
        for header in unique
        if header not in (code_header, *parents) and not holds_numbers(labels[header])
        if kinds[header] is Kind.CODE or names_places(header)
    ]
    for row, place in enumerate(hierarchy.places):
        parent_names = (constant[header][row] for header in parents)
        aliases = (constant[header][row] for header in other_names)
        code = "" if code_header is None else constant[code_header][row].removesuffix(".0")
        hierarchy.places[row] = replace(
            place,
            parents=tuple(name for name in parent_names if name and not is_total(name)),
            code=code or None,
            aliases=tuple(dict.fromkeys(name for name in aliases if name not in ("", place.name))),
        )

    if parents:
        hierarchy.columns["parent"] = parents
    if code_header is not None:
        hierarchy.columns["code"] = [code_header]
    levels = [header for header in constant if kinds[header] is Kind.LEVEL]
    if levels:
        hierarchy.levels = dict(zip(names, constant[levels[0]], strict=True))


def _is_nearly_unique(texts: Sequence[str]) -> bool:
    filled = [text for text in texts if text]
    return len(set(filled)) > max(1, _NEARLY_UNIQUE * len(filled))


def _could_be_parents(column: Column, kind: Kind, texts: Sequence[str], names: list[str]) -> bool:
    if holds_numbers(column):
        return False
    filled = [text for text in texts if text]
    distinct = len(set(filled))
    if kind is Kind.PLACE:
        same_as_name = sum(text == name for text, name in zip(texts, names, strict=True))
        return distinct < len(filled) and same_as_name <= len(names) / 2
    # Under an unknown header, it must divide nearly all the places into a few sets.
    is_filled = len(filled) >= _NEARLY_FILLED * len(texts)
    return kind is Kind.WORDS and is_filled and distinct > 1 and not _is_nearly_unique(texts)


def _nested_parents(headers: Sequence[str], constant: TextsByPlace) -> list[str]:
    """The columns that form a hierarchy, from the largest places to the smallest."""

    def distinct(*columns: str) -> int:
        rows = zip(*(constant[header] for header in columns), strict=True)
        return len({row for row in rows if all(row)})

    def are_nested(header: str, other: str) -> bool:
        """With equally many values, one would only be another name for the other."""
        if distinct(header) == distinct(other):
            return False
        return distinct(header, other) <= max(distinct(header), distinct(other))

    nested: list[str] = []
    for header in sorted(headers, key=lambda header: (not names_places(header), -distinct(header))):
        if all(are_nested(header, other) for other in nested):
            nested.append(header)
    return sorted(nested, key=distinct)


def _as_published(
    places: list[Place], place: Integers, columns: Mapping[str, Column]
) -> list[Place]:
    """The places with the ISO codes and the continents of a publisher's fixed layout."""

    def texts_of(role: str) -> list[str]:
        if role not in columns:
            return [""] * len(places)
        column = columns[role]
        text_codes = np.full(len(places), -1)
        filled = column.rows_where(bool)
        text_codes[place[filled]] = column.codes[filled]
        return [column.texts[code] if code >= 0 else "" for code in text_codes]

    # ECDC writes "New_Zealand".
    has_underscores = "iso" in columns and "continent" not in columns
    return [
        replace(
            bare,
            name=bare.name.replace("_", " ") if has_underscores else bare.name,
            iso_code=code if len(code) == 3 and code.isalpha() else None,
            code=code if len(code) == 2 and code.isalpha() else None,
            # OWID makes up codes for aggregates, but also for Kosovo: only the continent tells.
            aggregate="continent" in columns and not continent,
            continent=continent or None,
        )
        for bare, code, continent in zip(
            places, texts_of("iso"), texts_of("continent"), strict=True
        )
    ]
