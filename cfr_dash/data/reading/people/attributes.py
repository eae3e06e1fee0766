"""Each person's place, and their label in each grouping."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from cfr_dash.arrays import Integers
from cfr_dash.data.reading.people.ages import age_groups
from cfr_dash.data.reading.people.codes import ListCode
from cfr_dash.data.reading.people.line_list import LineList
from cfr_dash.data.reading.people.privacy import SMALLEST_GROUP
from cfr_dash.data.reading.table import Column
from cfr_dash.data.reading.text import NOT_STATED, is_placeholder, key, plain
from cfr_dash.data.reading.values.outcomes import phrase_of
from cfr_dash.data.reading.vocabulary import area_named
from cfr_dash.data.reading.word_lists import CELLS, pattern

_SEXES = {sex: pattern(words) for sex, words in CELLS["sexes"].items()}
_LONGEST_LABEL = 60
"""In letters. Longer ones are cut short, to fit into tables and charts."""


def groups_of(line_list: LineList, start: Integers) -> dict[str, Column]:
    """The columns of labels, by the grouping's name. The user's own goes by its header."""
    columns = line_list.columns
    groups = {}
    if "age" in columns or "born" in columns:
        groups["age"] = _in_usual_spelling(age_groups(line_list, start), plain)
    if "sex" in columns:
        groups["sex"] = _in_usual_spelling(_without_remarks(line_list, columns["sex"]), _sex)
    for role in ("place", "classification"):
        if role in columns:
            groups[role] = _in_usual_spelling(columns[role], key)
    if "by" in columns:
        groups[columns["by"].header] = _in_usual_spelling(columns["by"], plain)
    return groups


def locations_of(line_list: LineList, groups: Mapping[str, Column]) -> Column:
    """Each row's place. If the user has chosen the ages as places, those are their bands."""
    column = line_list.column("location")
    if not column.header:
        return replace(column, texts=[line_list.context.default_place])
    if column.header == line_list.headers.get("age"):
        # The selection forgets the bands that nobody is in.
        column = groups["age"].select(np.ones(column.codes.size, bool))
    column = _never_blank(column, line_list)
    # Among several columns of places, it is not yet known which will be the location.
    if not line_list.areas:
        unstated = column.rows_where(lambda text: text == NOT_STATED)
        line_list.note_cases(unstated, ListCode.NO_PLACE, name=NOT_STATED)
    return column


def areas_of(line_list: LineList) -> list[Column]:
    return [_never_blank(column, line_list) for column in line_list.areas]


def _never_blank(places: Column, line_list: LineList) -> Column:
    # "NA" is also Namibia and North America, but hardly a district.
    may_be_na = not (line_list.context.options.finds_places and area_named(places.header))
    names = [
        NOT_STATED if is_placeholder(text) and not (text == "NA" and may_be_na) else text
        for text in places.texts
    ]
    return replace(places, texts=names)


def _sex(text: str) -> str:
    """The same for all the words for one sex, such as "F" and "woman"."""
    phrase = phrase_of(text)
    for sex, words in _SEXES.items():
        if words.fullmatch(phrase):
            return sex
    return phrase


def _without_remarks(line_list: LineList, sexes: Column) -> Column:
    """A sex is one word. Several that few people have are a name or a remark in the wrong cell."""
    remarks = {
        text
        for text, people in sexes.tally(line_list.people)
        if people < SMALLEST_GROUP and " " in text
    }
    return replace(sexes, texts=["" if text in remarks else text for text in sexes.texts])


def _in_usual_spelling(column: Column, meaning: Callable[[str], str]) -> Column:
    """Texts with the same meaning take their commonest spelling."""
    spellings: dict[str, Counter[str]] = {}
    for text, rows in column.tally():
        spellings.setdefault(meaning(text), Counter())[text] = rows

    def label(text: str) -> str:
        if is_placeholder(text) or meaning(text) not in spellings:
            return NOT_STATED
        [(usual, _)] = spellings[meaning(text)].most_common(1)
        has_system_prefix = re.match(CELLS["prefix"], plain(usual).replace("_", " "))
        if has_system_prefix:
            return phrase_of(usual).capitalize()
        return usual[:_LONGEST_LABEL]

    return replace(column, texts=[label(text) for text in column.texts])
