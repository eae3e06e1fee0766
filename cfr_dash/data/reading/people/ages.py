"""Ages in years, in other units, as ranges or as dates of birth, put into one set of bands."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.reading.findings import Findings
from cfr_dash.data.reading.people.codes import ListCode
from cfr_dash.data.reading.people.line_list import LineList
from cfr_dash.data.reading.people.privacy import SMALLEST_GROUP
from cfr_dash.data.reading.table import Column, first_filled
from cfr_dash.data.reading.text import NOT_STATED, is_placeholder, words_of
from cfr_dash.data.reading.values import age_bands
from cfr_dash.data.reading.values.age_bands import MOST_SPANNING, TOO_OLD
from cfr_dash.data.reading.values.age_texts import (
    AgeRange,
    is_birth_date,
    is_exact_age,
    number_and_unit,
    parse_range,
    without_shared_ends,
    years_per_unit,
)
from cfr_dash.data.reading.values.dates import has_date, parse_dates
from cfr_dash.errors import InputError

_LOST_IN_A_FRACTION = 0.005
"""Of a year, in an age with two decimal places."""
_EPOCH = date(1970, 1, 1).toordinal()
"""The day from which numpy counts."""


class _Ages(NamedTuple):
    """What is known of each row's age, as an `AgeRange`. An exact age ends where it begins."""

    first: Floats
    """NaN if nothing is."""
    end: Floats

    def span(self, limit: float) -> Mask:
        return (self.first < limit) & (limit < self.end)


def age_groups(line_list: LineList, start: Integers) -> Column:
    """The chosen bands, or the file's own groups if they do not overlap, or the usual bands."""
    age = line_list.column("age")
    people = {
        text: count for text, count in age.tally(line_list.people) if not is_placeholder(text)
    }
    ranges = {}
    words = set()
    has_exact_ages = False
    for text in people:
        age_range = parse_range(text)
        if age_range is not None:
            ranges[text] = age_range
        elif is_exact_age(text) or is_birth_date(text):
            has_exact_ages = True
        else:
            words.add(text)
    ranges = without_shared_ends(ranges)

    if sum(people[text] for text in words) > sum(people.values()) / 2:
        return _keeping_only(age, {*words, *ranges})
    ages = _ages_of(line_list, start, ranges)
    line_list.findings.has_ages |= bool(np.isfinite(ages.first).any())
    chosen = age_bands.chosen_limits(line_list.context.options.age_bands)
    if chosen:
        _refuse_split_groups(line_list, ages, chosen)
        return _in_bands(line_list, ages, chosen)
    if ranges and not has_exact_ages and _are_disjoint(list(ranges.values())):
        # A word that few have is more likely a remark than a group.
        common_words = {text for text in words if people[text] >= SMALLEST_GROUP}
        return _keeping_only(age, {*common_words, *ranges})
    return _in_bands(line_list, ages, age_bands.usual_limits(ranges, people))


def _keeping_only(column: Column, kept: set[str]) -> Column:
    return replace(column, texts=[text if text in kept else "" for text in column.texts])


def _are_disjoint(ranges: list[AgeRange]) -> bool:
    """Two spellings of one range overlap, too."""
    return all(younger.end <= older.first for younger, older in pairwise(sorted(ranges)))


def _refuse_split_groups(line_list: LineList, ages: _Ages, limits: Sequence[float]) -> None:
    """A few people whose ranges lie across a limit do not stop the reading. They get a note."""
    everybody = line_list.count(np.isfinite(ages.first))

    def is_usable(limit: float) -> bool:
        spanning = ages.span(limit)
        younger = line_list.count((ages.first < limit) & ~spanning)
        older = line_list.count(ages.first >= limit)
        # Infants are few among all, and yet a band of them must not lose most of its people.
        return line_list.count(spanning) <= min(MOST_SPANNING * everybody, younger, older)

    for limit in limits:
        if is_usable(limit):
            continue
        spanning = ages.span(limit)
        group = AgeRange(ages.first[spanning].min(), ages.end[spanning].max())
        is_range = ages.first < ages.end
        ends = np.unique([ages.first[is_range], ages.end[is_range]], axis=1)
        edges = age_bands.edges_of([AgeRange(*pair) for pair in ends.T.tolist()])
        raise age_bands.limit_inside_a_group(limit, group, list(filter(is_usable, edges)))


def _in_bands(line_list: LineList, ages: _Ages, limits: Sequence[float]) -> Column:
    labels = [*map(age_bands.label_of, age_bands.bands_between(limits)), NOT_STATED]
    bands = np.digitize(np.nan_to_num(ages.first, nan=TOO_OLD), [*limits, TOO_OLD])
    fits_no_band = np.zeros(bands.size, bool)
    for limit in limits:
        fits_no_band |= ages.span(limit)
    bands[fits_no_band] = labels.index(NOT_STATED)
    line_list.note_cases(fits_no_band, ListCode.AGES_FIT_NO_BAND)
    age = line_list.column("age")
    header = age.header or line_list.column("born").header
    return Column(header, labels, bands.astype(np.int32), age.row_numbers)


def _ages_of(line_list: LineList, start: Integers, ranges: Mapping[str, AgeRange]) -> _Ages:
    """By a row's age as a number, or else by its date of birth, or else by its range."""
    age = line_list.column("age")
    years, is_whole_year = _stated_years(line_list)
    if "born" in line_list.columns or any(map(is_birth_date, age.texts)):
        births = first_filled(line_list.column("born"), age, is_birth_date)
        since_birth = _years_since_birth(line_list, births, start)
        # A date of birth also gives the months of an age in whole years, if the two agree.
        by_birth = np.isnan(years) | (is_whole_year & (np.floor(since_birth) == years))
        years = np.where(by_birth, since_birth, years)
        is_whole_year &= ~by_birth
    # In completed months, and rounded as the limits are.
    years = np.round(np.floor(12 * np.where(years < TOO_OLD, years, np.nan)) / 12, 2)
    no_range = AgeRange(np.nan, np.nan)
    first, end = np.array([ranges.get(text, no_range) for text in age.texts])[age.codes].T
    is_exact = np.isfinite(years)
    return _Ages(np.where(is_exact, years, first), np.where(is_exact, years + is_whole_year, end))


def _stated_years(line_list: LineList) -> tuple[Floats, Mask]:
    """The ages that are numbers, or NaN, and which of them say nothing of the months."""
    age, units = line_list.column("age"), line_list.column("age-unit")
    # A unit stands in the cell itself, or else in a column of units, or else in the header.
    unit_in_header = min(map(years_per_unit, words_of(age.header)), default=1.0)
    unit_by_text = [years_per_unit(text) if text else unit_in_header for text in units.texts]
    usual_unit = np.array(unit_by_text)[units.codes]
    number, unit_in_cell = np.array([number_and_unit(text) for text in age.texts])[age.codes].T
    unit = np.where(np.isnan(unit_in_cell), usual_unit, unit_in_cell)
    is_in_years = np.isfinite(number) & (unit == 1)
    # Beside 1.25 and 1.5, an age of 1 is twelve months. Otherwise it may be up to 23.
    has_fraction = is_in_years & (number != np.floor(number))
    is_among_fractions = np.isin(number, np.floor(number[has_fraction]))
    is_whole_year = is_in_years & ~has_fraction & ~is_among_fractions
    # Otherwise 0.33 would fall short of four months.
    return number * unit + _LOST_IN_A_FRACTION * has_fraction, is_whole_year


def _years_since_birth(line_list: LineList, births: Column, start: Integers) -> Floats:
    years = np.full(start.size, np.nan)
    dated = births.rows_where(has_date)
    order = line_list.context.options.date_order
    if not order:
        order = next(iter(line_list.findings.date_orders), "dmy")
    # The day and the month hardly matter to an age, and must not stop the file from being read.
    with suppress(InputError):
        [birthdays] = parse_dates([births.select(dated)], order, None, Findings())
        elapsed = _completed_months(birthdays, start[dated]) / 12
        # A year of two digits may have been put a century late.
        elapsed[elapsed < -1] += 100
        years[dated] = np.where(birthdays > 0, elapsed, np.nan)
    return years


def _completed_months(birthdays: Integers, days: Integers) -> Integers:
    """By the calendar, so that a child is one year old on its first birthday."""
    dates = (np.array([birthdays, days]) - _EPOCH).astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    birth_month, month = months.astype(np.int64)
    birth_day, day = (dates - months).astype(np.int64)
    completed: Integers = month - birth_month - (day < birth_day)
    return completed
