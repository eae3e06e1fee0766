"""The ages that the labels of a table of counts stand for, be they its cells or its headers."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from cfr_dash.data.reading.text import plain, words_of
from cfr_dash.data.reading.values.age_bands import TOO_OLD
from cfr_dash.data.reading.values.age_texts import (
    AgeRange,
    from_months,
    number_and_unit,
    parse_range,
    without_shared_ends,
    years_per_unit,
)
from cfr_dash.data.reading.vocabulary import is_word_of_ages, mentions

_STEP_OF_GROUPS = 5
"""Some tables name each group by its first year alone: 0, 1, 5, 10, 15."""


def ranges_of(labels: Iterable[str]) -> dict[str, AgeRange]:
    """The range of each label that holds one, also among other words as in "New cases <5"."""
    words = {label: re.split(r"([a-z]+)", plain(label)) for label in labels}
    # Beside "<5 F", the "M" of "<5 M" is no unit.
    has_sexes = any("f" in pieces for pieces in words.values())
    ranges = {}
    for label, pieces in words.items():
        kept = [
            piece
            for piece in pieces
            if not piece.isalpha() or (is_word_of_ages(piece) and not (has_sexes and piece == "m"))
        ]
        text = re.sub(r"(?<=\d)_(?=\d)", "-", "".join(kept))
        text = " ".join(re.sub(r"[_():]", " ", text).split()).strip(" .,-")
        age_range = parse_range(re.sub("^(de )+", "", text))
        if age_range is None and not has_sexes:
            age_range = parse_range(label)
        if age_range is not None and age_range.first < TOO_OLD:
            ranges[label] = age_range
    return without_shared_ends(ranges)


def ranges_of_numbers(cells: Sequence[str], header: str) -> dict[str, AgeRange]:
    """The range of each cell that is one age, such as "7". Codes for groups have none."""
    unit_in_header = min(map(years_per_unit, words_of(header)), default=1.0)
    numbers, ranges = {}, {}
    for cell in cells:
        number, unit = number_and_unit(cell)
        unit = unit_in_header if np.isnan(unit) else unit
        if not number * unit < TOO_OLD:
            continue
        numbers[cell] = number
        if unit == 1 and number % 1 == 0:
            ranges[cell] = AgeRange(number, number + 1)
        else:
            months = int(12 * number * unit)
            ranges[cell] = AgeRange(from_months(months), from_months(months + 1))
    distinct = sorted(set(numbers.values()))
    are_steps = all(number == 1 or number % _STEP_OF_GROUPS == 0 for number in distinct)
    if are_steps and len(distinct) > 2 and distinct[0] == 0:
        firsts = sorted({age_range.first for age_range in ranges.values()})
        end_of = dict(pairwise([*firsts, np.inf]))
        return {cell: AgeRange(first, end_of[first]) for cell, (first, _) in ranges.items()}
    if mentions("grouped", header):
        return {}
    return ranges


def without_nested(labels: Sequence[str]) -> list[str]:
    """Without those whose ages are among another's, as "<1" is in "<5"."""
    ranges = ranges_of(labels)
    return [
        label
        for label in labels
        if label not in ranges or not any(ranges[label].lies_in(other) for other in ranges.values())
    ]
