"""Columns of counts. One decimal mark holds for a whole file."""

import math
import re
from collections.abc import Sequence
from itertools import filterfalse

import numpy as np

from cfr_dash.arrays import Floats
from cfr_dash.data.reading.findings import Findings, counted
from cfr_dash.data.reading.options import DECIMAL_MARKS
from cfr_dash.data.reading.table import Column
from cfr_dash.data.reading.text import is_placeholder, listed, plain
from cfr_dash.data.reading.word_lists import CELLS, pattern
from cfr_dash.errors import InputError

LARGEST = 1e12
DECIMAL_FIX = 'choose the decimal mark (--decimal "." or ","), or remove the thousands separators'


def _form(decimal: str, thousands: str) -> re.Pattern[str]:
    # Groups of two are India's lakhs and crores.
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} ']\d{{2,3}})*[{thousands} ']\d{{3}}"
    whole = rf"(?:{grouped}|\d+|(?=[{decimal}]\d))"
    return re.compile(rf"([-+]?{whole})(?:[{decimal}](\d*))?(e[-+]?\d+)?", re.ASCII)


_DIGITS = re.compile("[0-9]+")
_FORMS = {".": _form(".", ","), ",": _form(",", ".")}
_SUPPRESSED = pattern(CELLS["marks"]["suppressed"])
_SUPPRESSING = set(map(str, CELLS["marks"]["suppressing_numbers"]))
_TYPOGRAPHY = str.maketrans("\N{MINUS SIGN}\N{EN DASH}\N{RIGHT SINGLE QUOTATION MARK}", "--'")


def is_number(text: str) -> bool:
    return bool(_readings(text))


def is_unreported(text: str) -> bool:
    """Blank, or a small count that was withheld, such as "<5"."""
    return (
        is_placeholder(text)
        or _SUPPRESSED.fullmatch(plain(text).translate(_TYPOGRAPHY)) is not None
    )


def suppressing_numbers(columns: Sequence[Column]) -> set[str]:
    """-99 and its like, unless the table has so many corrections that they may be some."""
    negative = {text for column in columns for text in column.texts if text[:1] == "-"}

    def cells(texts: set[str]) -> int:
        return sum(int(column.rows_where(texts.__contains__).sum()) for column in columns if texts)

    marks = {text for text in negative if text.removesuffix(".0") in _SUPPRESSING}
    if cells(doubtful := negative & {str(CELLS["marks"]["doubtful_number"])}) > 1:
        marks |= doubtful
    return (
        marks
        if marks and cells(marks) >= cells(set(filter(is_number, negative - marks)))
        else set()
    )


def parse_numbers(
    columns: Sequence[Column], chosen: str | None, usual: str | None, findings: Findings
) -> list[Floats]:
    """Each row's number, or NaN where it is blank.

    `chosen` is the user's decimal mark, and `usual` is the grid's.
    """
    spelled: dict[str, tuple[Column, dict[str, float]]] = {}
    placeholders: set[str] = set()
    marks = suppressing_numbers(columns)
    for column in columns:
        for text in filterfalse(_DIGITS.fullmatch, column.texts):
            if is_unreported(text) or text in marks:
                placeholders.add(text)
            elif readings := _readings(text):
                spelled.setdefault(text, (column, readings))
            else:
                raise InputError(
                    f"The {column.cite(text)} is not a number. Correct it, or leave it blank."
                )
    mark = _decimal_mark(spelled, chosen if usual else ".", usual, findings)
    if usual and any(len(readings) == 1 for _, readings in spelled.values()):
        findings.decimal = mark
    values = {text: readings[mark] for text, (_, readings) in spelled.items()}
    values |= dict.fromkeys(placeholders, math.nan)
    if written := placeholders - {""}:
        cells = sum(int(column.rows_where(written.__contains__).sum()) for column in columns)
        findings.note(
            f"Read as unreported, not as zero: {counted(cells, 'cell')} with "
            f"{listed(sorted(written))}."
        )
    return [_parse_column(column, values) for column in columns]


def _readings(text: str) -> dict[str, float]:
    """The number under each decimal mark that makes sense of it."""
    text = plain(text).translate(_TYPOGRAPHY)
    return {
        mark: float(f"{re.sub(r'[^-0-9]', '', match[1])}.{match[2] or 0}{match[3] or ''}")
        for mark, form in _FORMS.items()
        if len(text) < 60 and (match := form.fullmatch(text))
    }


def _decimal_mark(
    spelled: dict[str, tuple[Column, dict[str, float]]],
    chosen: str | None,
    usual: str | None,
    findings: Findings,
) -> str:
    def cite(text: str) -> str:
        return spelled[text][0].cite(text)

    proofs: dict[str, str] = {}
    unclear = None
    for text, (_, readings) in spelled.items():
        if len(readings) == 1:
            proofs.setdefault(next(iter(readings)), text)
        elif unclear is None and readings["."] != readings[","]:
            unclear = text
    if chosen:
        for mark in proofs.keys() - {chosen}:
            name = DECIMAL_MARKS[chosen]
            raise InputError(f"The {cite(proofs[mark])} is not a number with a decimal {name}.")
        return chosen
    if len(proofs) > 1:
        raise InputError(
            f"The numbers are written in two ways: see the {cite(proofs['.'])} and the "
            f"{cite(proofs[','])}. Use one decimal mark throughout."
        )
    if unclear is None:
        return next(iter(proofs), ".")
    if not proofs and usual in (None, *unclear):
        raise InputError(f"The {cite(unclear)} could be thousands or a fraction: {DECIMAL_FIX}.")
    mark = next(iter(proofs), usual or ".")
    if not (proofs and mark == usual):
        number = spelled[unclear][1][mark]
        findings.note(
            f"The {cite(unclear)} was read as {number:g}, and others likewise. "
            f"If that is wrong, {DECIMAL_FIX}."
        )
    return mark


def _parse_column(column: Column, spelled: dict[str, float]) -> Floats:
    numbers = np.array([float(spelled.get(text, text)) for text in column.texts])
    for code in np.flatnonzero(np.abs(numbers) > LARGEST):
        cited = column.cite(column.texts[code])
        raise InputError(f"The {cited} is too large to be a count of people.")
    return numbers.take(column.codes)
