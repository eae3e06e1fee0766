"""What a header says about its column. The words themselves are in `words/headers.toml`."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from cfr_dash.data.reading.text import SEARCHED_LETTERS, key, plain, words_of
from cfr_dash.data.reading.word_lists import CELLS, HEADERS, LABELS, pattern

SERIES = ("cases", "deaths")
START_EVENTS = {
    "confirmed": "report",
    "diagnosed": "report",
    "reported": "report",
    "onset": "onset",
    "admitted": "admission",
}
"""The dates that a case may be counted on, from the most usual, and what each is a date of."""

_ROLES = {role: list(map(re.compile, tiers)) for role, tiers in HEADERS["roles"].items()}
_STEMS = {kind: stems.split() for kind, stems in (HEADERS["dates"] | HEADERS["about"]).items()}
_DATE_KINDS = (
    "born",
    "other",
    "ended",
    "died",
    "confirmed",
    "diagnosed",
    "onset",
    "admitted",
    "reported",
)
"""A header that mentions several kinds is taken for the first of them."""
_WORDS = HEADERS["series"]
_NOT_A_COUNT = pattern(_WORDS["not_a_count"])
_NEUTRAL = pattern("|".join((LABELS["neutral"], _WORDS["new"], _WORDS["total"], "number|num|nb")))
_MEASURES = pattern(LABELS["measures"])
_PARTS = {
    by: {label: pattern(words) for label, words in labels.items()}
    for by, labels in HEADERS["parts"].items()
}
_AREA = pattern(
    "(?P<before>{whose})?(?:name)?(?P<level>{level})(?:name)?(?:of|de)?(?P<after>{whose})?".format(
        **HEADERS["areas"]
    )
)
_AGES = re.compile(
    r"(?:[<>≤≥]=? ?|(?:under|over|moins|plus|menor|mayor)\D{0,6})\d{1,2}(?!\d)"
    r"|(?<![a-z])[uo]1?5(?!\d)"
    r"|(?<!\d)\d{1,2}(?:[-_ ]+(?:to |a )?\d{1,3}(?!\d)|[_ ]?(?:\+|plus|and[_ ](?:over|above)))"
    r"|(?<!\d)\d{1,4}[_ ]?(?:years?|yrs?|ans|anos|months?|mois|meses)"
)
_WORD_OF_AGES = pattern(
    "|".join([*CELLS["ages"], CELLS["age_ranges"]["years"], CELLS["age_ranges"]["words"]])
)
_UNIT_IN_BRACKETS = re.compile(r"\((n|no\.?|count|people|y/n|[dmy/.-]+)\)$")
_LETTERS_OF_A_NAME = 100
"""Only the start of a header is compared, so that a very long one costs no more time."""
_SHORTEST_AT_AN_END = 4
_SHORTEST_INSIDE = 5
"""Shorter stems would be found by chance, at an end of other words or inside them."""
_MOST_CANDIDATES = 50
"""For each series, as every label of cases is paired with every label of deaths."""
_CACHED_HEADERS = 4096
"""Headers are looked at again and again while their roles are filled."""


class Part(NamedTuple):
    """Some of the cases or deaths, such as ("sex", "female")."""

    by: str
    label: str


class _SeriesName(NamedTuple):
    """One way to name cases or deaths. The lower its rank, the plainer it is."""

    series: str
    rank: int
    form: re.Pattern[str]


class _Candidate(NamedTuple):
    label: str
    rank: int


def _series_names() -> list[_SeriesName]:
    """Each word for a series, first among the usual filler words and then among all of them."""
    names = []
    for looseness in (0, 1):
        filler = "|".join((_WORDS["new"], _WORDS["total"], *_WORDS["fillers"][: looseness + 1]))
        fillers = f"(?:{filler}){{0,5}}"
        for series in SERIES:
            for rank, subject in enumerate(_WORDS[series]):
                form = re.compile(f"{fillers}(?:{subject}){fillers}")
                names.append(_SeriesName(series, rank + looseness, form))
    return names


_SERIES_NAMES = _series_names()


def is_called(role: str, header: str) -> bool:
    name = _name(header)
    return any(tier.fullmatch(name) for tier in _ROLES[role])


def is_usual_header(header: str) -> bool:
    """Whether a cell is a known name of a column, and so a sign of the header row."""
    if series_called(header):
        return True
    roles = (role for role in _ROLES if role not in ("remark", "status", "level", "code"))
    if any(is_called(role, header) for role in roles):
        return True
    return is_named_date(header) and date_kind(header) is not None


def usual_headers(role: str, headers: Sequence[str]) -> list[str]:
    """The headers that are usual names for a role, the likeliest first."""
    names = {header: _name(header) for header in headers}
    found = []
    for tier in _ROLES[role]:
        found += [header for header, name in names.items() if tier.fullmatch(name)]
    return list(dict.fromkeys(found))


def usual_header(role: str, headers: Sequence[str]) -> str | None:
    found = usual_headers(role, headers)
    return found[0] if found else None


@lru_cache(_CACHED_HEADERS)
def mentions(kind: str, header: str) -> bool:
    """Whether a header has one of the words for a kind of date, or for another subject."""
    words = words_of(header)
    name = _name(header)
    for stem in _STEMS[kind]:
        if stem in words:
            return True
        if len(stem) >= _SHORTEST_AT_AN_END and any(word.startswith(stem) for word in words):
            return True
        if len(stem) >= _SHORTEST_INSIDE and stem in name:
            return True
    return False


def date_kind(header: str) -> str | None:
    """What a column of dates is about: `born`, `died`, `entered`, `ended`, or a start event."""
    for kind in _DATE_KINDS:
        if mentions(kind, header):
            return "entered" if kind == "died" and mentions("entry", header) else kind
    return None


def is_named_date(header: str) -> bool:
    """Whether a header has a word for "date", also joined to another as in "onsetdate"."""
    name = _name(header)
    if name in _STEMS["bare"]:
        return True
    for word in _STEMS["words"]:
        if len(word) >= _SHORTEST_AT_AN_END and (name.startswith(word) or name.endswith(word)):
            return True
    return any(word in _STEMS["words"] for word in words_of(header))


def says_of_periods(what: str, header: str) -> bool:
    """Whether a header has a sign of some kind of period, such as `week` or `mmwr`."""
    return re.search(HEADERS["periods"][what], key(header)) is not None


def series_called(label: str) -> str | None:
    """The series that a label, as a whole, names: "cases", "deaths" or None."""
    name = _name(label)
    for known in _SERIES_NAMES:
        if known.form.fullmatch(name):
            return known.series
    return None


def series_counted(label: str) -> str | None:
    """The series of which a label names all or some, as "IDSR Cholera deaths" does."""
    if series := series_called(label):
        return series
    words = _letter_runs(label)
    if "%" in label or any(map(_NOT_A_COUNT.fullmatch, words)):
        return None
    named = set(map(series_called, words))
    if "deaths" in named:
        return "deaths"
    # A short label such as "Suspected" counts cases without saying so.
    is_classification = len(words) <= 2 and _part_by(words, "classification")
    return "cases" if "cases" in named or is_classification else None


def part_of(label: str) -> Part | None:
    """The part of the cases or deaths that a column holds, going by its label."""
    if _AGES.search(plain(label)):
        pieces = re.split(r"([^\W\d_]+)", label)
        ages = "".join(piece for piece in pieces if not series_called(piece))
        return Part("age", ages.strip(" _.,()"))
    words = _letter_runs(label)
    for by in _PARTS:
        if part := _part_by(words, by):
            return part
    return None


def is_word_of_ages(word: str) -> bool:
    """Whether it can be part of a range of ages, as "under" and "months" can."""
    return _WORD_OF_AGES.fullmatch(word) is not None


def subject_of(label: str) -> tuple[str, ...]:
    """What a column of cases shares with that of their deaths, such as "cholera" or "suspected"."""
    subject = []
    has_ages = _AGES.search(plain(label)) is not None
    for word in _letter_runs(label):
        if classification := _part_by([word], "classification"):
            subject.append(classification.label)
        elif (
            series_called(word) or _NEUTRAL.fullmatch(word) or (has_ages and is_word_of_ages(word))
        ):
            continue
        elif not any(_part_by([word], by) for by in _PARTS):
            subject.append(word)
    return tuple(sorted(subject))


def names_places(header: str) -> bool:
    return is_called("location", header) or is_called("site", header) or mentions("area", header)


class Area(NamedTuple):
    """What a header such as "District of residence" says."""

    level: str
    whose: str


def area_named(header: str) -> Area | None:
    """None unless it names an administrative area, which a village or a clinic is not."""
    found = _AREA.fullmatch(_name(header))
    if not found:
        return None
    return Area(found["level"], found["before"] or found["after"] or "")


def names_measures(header: str) -> bool:
    return _MEASURES.fullmatch(_name(header)) is not None


def _letter_runs(label: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", " ".join(words_of(label)))


def _part_by(words: Sequence[str], by: str) -> Part | None:
    """The one part that the words name. A label that names several parts holds their sum."""
    named = [label for label, form in _PARTS[by].items() if any(map(form.fullmatch, words))]
    return Part(by, named[0]) if len(named) == 1 else None


def matching_series(
    labels: Sequence[str], cumulative: bool, chosen: dict[str, str] | None = None
) -> dict[str, str]:
    """The likeliest labels of cases and deaths that count the same people in the same way."""
    candidates = {}
    for series in SERIES:
        if chosen and series in chosen:
            candidates[series] = [_Candidate(chosen[series], rank=0)]
        elif found := _candidates(series, labels):
            candidates[series] = found
    pairs = product(*candidates.values())
    best = min(pairs, key=lambda pair: _mismatch(pair, cumulative))
    return {series: candidate.label for series, candidate in zip(candidates, best, strict=True)}


def _candidates(series: str, labels: Sequence[str]) -> list[_Candidate]:
    names = list(map(_name, labels))
    found = []
    for known in _SERIES_NAMES:
        if known.series == series:
            for label, name in zip(labels, names, strict=True):
                if known.form.fullmatch(name):
                    found.append(_Candidate(label, known.rank))
    return found[:_MOST_CANDIDATES]


def _mismatch(pair: Sequence[_Candidate], cumulative: bool) -> tuple[int, bool, bool, int]:
    """A sort key. Plain names come first, then labels that agree, then the wanted kind of count."""
    rank = sum(candidate.rank for candidate in pair)
    said_cumulative = [says_cumulative(candidate.label) for candidate in pair]
    only_one_is_cumulative = len({bool(said) for said in said_cumulative}) > 1
    only_one_is_confirmed = len({"confirm" in key(candidate.label) for candidate in pair}) > 1
    best_first = [cumulative, None, not cumulative]
    unwanted = sum(best_first.index(said) for said in said_cumulative)
    return rank, only_one_is_cumulative, only_one_is_confirmed, unwanted


def series_mentioned(title: str) -> str | None:
    """The one series that the name of a file or sheet speaks of. "Confirmed deaths" are deaths."""
    words = [word for word in re.split(r"[\W_\d]+", title) if key(word) != "confirmed"]
    found = {series_called(word) for word in words} - {None}
    if not found and "confirmed" in key(title):
        return "cases"
    return found.pop() if len(found) == 1 else None


class SeriesInPlace(NamedTuple):
    label: str
    place: str


def split_series(header: str) -> SeriesInPlace | None:
    """The label of a series and the place, from such as "Total deaths, Guinea" or "Mali_cases"."""
    gaps = re.finditer(r"[\s_:,.(-]+", header[:SEARCHED_LETTERS])
    cuts = [(header[: gap.start()], header[gap.end() :].rstrip(")")) for gap in gaps]
    # In either order, the longest label is tried first.
    label_first = [SeriesInPlace(before, after) for before, after in reversed(cuts)]
    place_first = [SeriesInPlace(after, before) for before, after in cuts]
    for split in label_first + place_first:
        if split.place and series_called(split.label):
            return split
    return None


def says_cumulative(label: str) -> bool | None:
    """Whether a label names running totals rather than new counts. None if it does not say."""
    name = key(label)
    if re.search(_WORDS["cumulative"], name):
        return True
    if re.search(_WORDS["new"], name):
        return False
    return True if "total" in name else None


@lru_cache(_CACHED_HEADERS)
def _name(header: str) -> str:
    """A header's key, without a unit in brackets as in "Date (dd/mm/yyyy)" or "Deaths (n)"."""
    return key(_UNIT_IN_BRACKETS.sub("", header[:_LETTERS_OF_A_NAME].lower()))
