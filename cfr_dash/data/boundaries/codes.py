"""Finding places among a layer's features by their codes, and which field holds those.

Any list of small numbers matches any other. So numbers count as codes only with more evidence.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cfr_dash.data.boundaries.names import Candidates
from cfr_dash.data.boundaries.shapes import Layer, values_by_field
from cfr_dash.data.dataset import Place
from cfr_dash.data.reading.text import key

_CODE_HEADER = re.compile(r"cod|fips|ibge|geoid|iso|hasc|^gid\d|shapeid")
_ROW_HEADER = re.compile(r"(object|ogcf|f|o|g|row|cartodb)id|(object|f)id\d+|row|index")
_NEARLY_ALL = 0.9
_WITNESSES_FOR_NUMBERS = 3
"""So many names seldom agree with their numbers by chance."""
_WITNESSES_AGAINST_LETTERS = 5
"""If most of so many names contradict their codes, the codes are of another edition."""
_DIGITS_BEYOND_CHANCE = 4


class _Code(NamedTuple):
    letters: str
    number: str
    """What follows the letters, without leading zeros: spreadsheets drop those."""

    @classmethod
    def of(cls, text: str) -> "_Code":
        parts = re.fullmatch(r"([a-z]*)0*(\d+)", key(text))
        if parts and not re.search(r"\d\D+\d", text):
            return cls(parts[1], parts[2])
        # "UGA.1.11" is not "UGA.11.1".
        return cls(re.sub(r"[\W_]+", ".", text.casefold()), "")


@dataclass(frozen=True)
class CodeField:
    header: str
    values: Mapping[int, str]
    """By the position of the feature."""
    candidates: Candidates


def code_field(places: Sequence[Place], layer: Layer, namesakes: Candidates) -> CodeField | None:
    """The field that finds the most places. Failing that, the finest that is headed as a code."""
    codes = {place.name: _codes_of(place) for place in places}
    codes = {name: own for name, own in codes.items() if own}
    fields = []
    for header, values in values_by_field(layer).items():
        if _ROW_HEADER.fullmatch(key(header)):
            continue
        listed = {position: _Code.of(value) for position, value in values.items()}
        candidates, by_letters = _look_up(codes, listed)
        could_match = min(len(codes), len(set(listed.values())))
        evidence = _Evidence.of(candidates, namesakes, could_match)
        if by_letters:
            is_trusted = _trusts_letters(evidence)
        else:
            is_trusted = _trusts_numbers(evidence, header, listed.values())
        if candidates and is_trusted:
            fields.append(CodeField(header, values, candidates))
        elif _CODE_HEADER.search(key(header)):
            fields.append(CodeField(header, values, {}))
    return max(
        fields,
        key=lambda field: (len(field.candidates), len(set(field.values.values()))),
        default=None,
    )


def _codes_of(place: Place) -> list[_Code]:
    texts = [place.code, place.iso_code, place.name if place.name.isdigit() else None]
    return [_Code.of(text) for text in texts if text and key(text)]


def _look_up(
    codes: Mapping[str, list[_Code]], listed: Mapping[int, _Code]
) -> tuple[Candidates, bool]:
    """Also whether codes with letters were found as they are. If not, 11 may find YE11."""
    by_code: dict[_Code, set[int]] = {}
    by_number: dict[str, set[int]] = {}
    for position, code in listed.items():
        by_code.setdefault(code, set()).add(position)
        if code.number:
            by_number.setdefault(code.number, set()).add(position)
    with_letters: Candidates = {}
    as_numbers: Candidates = {}
    for name, own in codes.items():
        for code in own:
            if code.letters and code in by_code:
                with_letters.setdefault(name, by_code[code])
            elif code.letters and _Code("", code.number) in by_code:
                as_numbers.setdefault(name, by_code[_Code("", code.number)])
            elif not code.letters and code.number in by_number:
                as_numbers.setdefault(name, by_number[code.number])
    if len(with_letters) >= len(as_numbers):
        return with_letters, True
    return as_numbers, False


class _Evidence(NamedTuple):
    found: int
    could_match: int
    witnesses: int
    """The places that are found by their names too."""
    agreeing: int
    """Those of them whose name and code find the same feature."""

    @classmethod
    def of(cls, candidates: Candidates, namesakes: Candidates, could_match: int) -> "_Evidence":
        witnesses = [name for name in candidates if namesakes.get(name)]
        agreeing = sum(bool(candidates[name] & namesakes[name]) for name in witnesses)
        return cls(len(candidates), could_match, len(witnesses), agreeing)


def _trusts_letters(evidence: _Evidence) -> bool:
    names_agree = 2 * evidence.agreeing > evidence.witnesses
    if evidence.witnesses >= _WITNESSES_AGAINST_LETTERS:
        return names_agree
    return names_agree or 2 * evidence.found >= evidence.could_match


def _trusts_numbers(evidence: _Evidence, header: str, listed: Collection[_Code]) -> bool:
    if evidence.agreeing < _NEARLY_ALL * evidence.witnesses:
        return False
    numbers = {code.number for code in listed if code.number}
    is_headed = _CODE_HEADER.search(key(header)) is not None
    has_witnesses = evidence.witnesses >= _WITNESSES_FOR_NUMBERS
    if numbers - {"0"} == {str(number + 1) for number in range(len(numbers - {"0"}))}:
        # They count the rows. Two alphabetical lists agree up to the first place that one lacks.
        return is_headed and has_witnesses and evidence.agreeing == evidence.witnesses
    if has_witnesses:
        return True
    are_long = all(len(number) >= _DIGITS_BEYOND_CHANCE for number in numbers)
    return (is_headed or are_long) and evidence.found >= _NEARLY_ALL * evidence.could_match
