"""A column of ages in a table of counts: its groups must not overlap, and are kept as bands."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.reading.codes import Code
from cfr_dash.data.reading.layouts.reports import Context, Series
from cfr_dash.data.reading.questions import Unreadable
from cfr_dash.data.reading.table import Column
from cfr_dash.data.reading.text import NOT_STATED
from cfr_dash.data.reading.values import age_bands
from cfr_dash.data.reading.values.age_groups import ranges_of, ranges_of_numbers
from cfr_dash.data.reading.values.age_texts import AgeRange, is_exact_age, parse_range

_MOST_AGE_LABELS = 200
"""Keeps a column of free text from slowing the reading down."""
_LOOSE_LIMIT = 0.1
"""In years. Groups such as "0-4 weeks" and "1-11 months" are meant to meet, and not to overlap."""


def refuse_overlapping(ages: Column, every_series: Sequence[Series], cell: Integers) -> None:
    """Groups that overlap would count some people twice, if one series has both on one date."""
    ranges = _ranges(ages)
    for one, other in combinations(sorted(ranges, key=lambda text: ranges[text]), 2):
        if min(ranges[one].end, ranges[other].end) - ranges[other].first < _LOOSE_LIMIT:
            continue
        rows, other_rows = (ages.codes == ages.texts.index(text) for text in (one, other))
        for series in every_series:
            counted = series.is_read & (series.values > 0)
            if np.intersect1d(cell[rows & counted], cell[other_rows & counted]).size:
                raise Unreadable(Code.AGES_OVERLAP, bands=[one, other])


def leaves_out_ages(label: str, ages: Column) -> bool:
    """Whether another group has ages that this one lacks, so that it cannot be their total."""
    ranges = _ranges(ages)
    return label in ranges and any(not ranges[label].overlaps(other) for other in ranges.values())


def covered_by_others(ages: Column, has_number: Mask) -> Mask:
    """The rows of the groups that never have a number, while a group with their ages has."""
    ranges = _ranges(ages)
    counted = {text for text, is_counted in zip(ages.texts, has_number, strict=True) if is_counted}
    covered = {
        text
        for text in ranges.keys() - counted
        if any(ranges[text].overlaps(ranges[other]) for other in ranges.keys() & counted)
    }
    return ages.rows_where(lambda text: text in covered)


def is_band(text: str) -> bool:
    return parse_range(text) is not None


def in_bands(ages: Column, people: Floats, most_labels: int, context: Context) -> Column:
    """The column with a range for each single age, and in bands if it has too many labels."""
    numbers = ranges_of_numbers(ages.texts, ages.header)
    ranges = {**_ranges(ages), **numbers}
    if not numbers and len(ages.texts) <= most_labels:
        return ages
    sizes = dict(zip(ages.texts, np.bincount(ages.codes, people, len(ages.texts)), strict=True))
    labels = {text: age_bands.label_of(age_range) for text, age_range in numbers.items()}
    if len(ages.texts) > most_labels and ranges:
        used = {text: age_range for text, age_range in ranges.items() if sizes[text]}
        limits = age_bands.chosen_limits(context.options.age_bands)
        age_bands.refuse_split_groups(used.values(), limits)
        if not limits:
            usual = age_bands.usual_limits(used, sizes)
            limits = [age for age in usual if not any(one.spans(age) for one in used.values())]
        bands = age_bands.bands_between(limits)
        for text, age_range in ranges.items():
            # A range that lies in several bands holds nobody.
            band = next(band for band in bands if band.overlaps(age_range))
            labels[text] = age_bands.label_of(band)

    def label(text: str) -> str:
        is_code_for_unknown = bool(numbers) and is_exact_age(text)
        return labels.get(text, NOT_STATED if is_code_for_unknown else text)

    return ages.respelled(label)


def _ranges(ages: Column) -> dict[str, AgeRange]:
    return ranges_of(ages.texts[:_MOST_AGE_LABELS])
