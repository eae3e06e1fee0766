"""What a cell in a column of ages says: an age with its unit, a range, or a date of birth."""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np

from cfr_dash.data.reading.text import plain, words_of
from cfr_dash.data.reading.values.dates import is_date
from cfr_dash.data.reading.word_lists import CELLS, pattern

_UNITS = {pattern(words): years for words, years in CELLS["ages"].items()}
_YEARS = pattern(CELLS["age_ranges"]["years"])
_UNIT = r" ?(?P<unit>[a-z]*)"
_EXACT = re.compile(r"(?P<number>\d{1,3}(?:[.,]\d*)?(?:e[-+]\d\d?)?)" + _UNIT)
_DECADE = re.compile(r"(?P<first>\d{0,2}0)'?s")
_ONE_YEAR = re.compile(r"age (?P<year>\d{1,3})")
_BETWEEN = re.compile(
    r"(?:de |from )?(?P<first>\d{1,3}) ?(?P<first_unit>[a-z]*?) ?(?:[-\u2013_]+|to|a) ?"
    r"(?P<is_excluded>< ?)?(?P<last>\d{1,3})" + _UNIT
)
_BELOW = re.compile(rf"(?:{CELLS['age_ranges']['below']}) ?(?P<limit>\d{{1,3}})" + _UNIT)
_ABOVE = re.compile(
    rf"(?:{CELLS['age_ranges']['above']}) ?(\d{{1,3}})[a-z ]*"
    rf"|(\d{{1,3}})[a-z ]*?(?:{CELLS['age_ranges']['and_above']})[a-z ]*"
)
_STRICTLY_ABOVE = re.compile(r"(?:>|over|above|(?:plus|ma[a-z]+) de) ?\d+[a-z ]*$")


class AgeRange(NamedTuple):
    """In years."""

    first: float
    end: float
    """The first age that is not in it."""

    def spans(self, limit: float) -> bool:
        """Whether it has ages on both sides of a limit between bands."""
        return self.first < limit < self.end

    def overlaps(self, other: "AgeRange") -> bool:
        return self.first < other.end and other.first < self.end

    def lies_in(self, other: "AgeRange") -> bool:
        """Whether the other holds all of it, and more."""
        return self != other and other.first <= self.first and self.end <= other.end


def parse_range(text: str) -> AgeRange | None:
    """Such as "20s", "5-14", "<6 months", "9 months-4 years" or "60+"."""
    text = plain(text)
    decade = _DECADE.fullmatch(text)
    if decade:
        return AgeRange(int(decade["first"]), int(decade["first"]) + 10)
    one_year = _ONE_YEAR.fullmatch(text)
    if one_year:
        return AgeRange(int(one_year["year"]), int(one_year["year"]) + 1)
    between = _BETWEEN.fullmatch(text)
    if between:
        first = _in_years(int(between["first"]), between["first_unit"] or between["unit"])
        last = int(between["last"])
        end = _in_years(last if between["is_excluded"] else last + 1, between["unit"])
        return AgeRange(first, end) if first < end else None
    below = _BELOW.fullmatch(text)
    if below:
        limit = int(below["limit"])
        if text.startswith(("<=", "≤")):
            limit += 1
        return AgeRange(0, _in_years(limit, below["unit"]))
    above = _ABOVE.fullmatch(text)
    if above:
        unit = min(re.findall("[a-z]{2,}|(?<=[0-9])[a-z]", text), key=years_per_unit, default="")
        return AgeRange(_in_years(int(above[1] or above[2]), unit), np.inf)
    return None


def without_shared_ends(ranges: Mapping[str, AgeRange]) -> dict[str, AgeRange]:
    """Beside 10-20, the range 0-10 stops short of 10. But beside 5-14, ">14" begins at 15."""
    above = {text for text in ranges if _STRICTLY_ABOVE.search(plain(text))}
    adjusted = _cut_short(ranges, {ranges[text].first for text in ranges.keys() - above})
    if adjusted != ranges:
        return _cut_short(ranges, {age_range.first for age_range in ranges.values()})
    ends = {age_range.end for age_range in ranges.values()}
    for text in above:
        first = ranges[text].first
        if first + 1 in ends and first not in ends:
            adjusted[text] = AgeRange(first + 1, np.inf)
    return adjusted


def _cut_short(ranges: Mapping[str, AgeRange], firsts: set[float]) -> dict[str, AgeRange]:
    """Without the last year, or the last month, if that is where another range begins."""
    adjusted = dict(ranges)
    for text, (first, end) in ranges.items():
        if end == np.inf or end in firsts or re.match(r"<(?!=)|under", plain(text)):
            continue
        last = end - 1 if end % 1 == 0 else from_months(in_months(end) - 1)
        if last > first and last in firsts:
            adjusted[text] = AgeRange(first, last)
    return adjusted


def in_months(years: float) -> int:
    return round(12 * years)


def from_months(months: int) -> float:
    """In years, rounded as the ends of a range are."""
    return round(months / 12, 2)


def is_unit(unit: Literal["years", "months"], word: str) -> bool:
    if unit == "years":
        return _YEARS.fullmatch(word) is not None
    return in_months(years_per_unit(word)) == 1


def is_exact_age(text: str) -> bool:
    return _EXACT.fullmatch(plain(text)) is not None


def is_birth_date(text: str) -> bool:
    """It needs a day, a month and a year, since "5-14" could also be read as a date."""
    return len(re.findall(r"\d", text)) >= 4 and len(words_of(text)) >= 3 and is_date(text)


def number_and_unit(text: str) -> tuple[float, float]:
    """The unit is in years. Either is NaN if the text does not give it."""
    match = _EXACT.fullmatch(plain(text))
    if not match or _DECADE.fullmatch(plain(text)):
        return np.nan, np.nan
    number = float(match["number"].replace(",", "."))
    if not match["unit"]:
        return number, np.nan
    return number, years_per_unit(match["unit"])


def years_per_unit(unit: str) -> float:
    """A word that is no known unit counts as years."""
    for words, years in _UNITS.items():
        if words.fullmatch(plain(unit)):
            return years
    return 1.0


def _in_years(number: int, unit: str) -> float:
    """Rounded, since twelve months must come to one year exactly."""
    return round(number * years_per_unit(unit), 2)
