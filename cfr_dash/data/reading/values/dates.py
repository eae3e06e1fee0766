"""Columns of dates. Whether the day or the month comes first is decided for a whole column."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np

from cfr_dash.arrays import Integers
from cfr_dash.data.reading.findings import Findings
from cfr_dash.data.reading.limits import LIMITS
from cfr_dash.data.reading.options import DATE_ORDERS
from cfr_dash.data.reading.table import Column
from cfr_dash.data.reading.text import is_placeholder, plain
from cfr_dash.data.reading.values.date_forms import SERIALS, TIME_OF_DAY, Reading, read_date
from cfr_dash.data.reading.values.periods import NOTES, calendar_of, last_day, read_period
from cfr_dash.data.reading.word_lists import CELLS, pattern
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted

YEARS = range(1800, 2201)
IMPOSSIBLE = -1
SUSPICIOUS_GAP_DAYS = 300
_PROOFS_TO_OUTWEIGH_ONE = 10
_NO_DATE = pattern(CELLS["marks"]["no_date"])
_THREE_PAIRS = re.compile(r"(\d\d)[-/.](\d\d)[-/.](\d\d)")


def is_date(text: str) -> bool:
    """Not counting the forms that could as well be a number."""
    if re.fullmatch(r"[\d,]*\.?\d*", text):
        return False
    reading = read_date(text)
    return bool(reading.dmy or reading.mdy or read_period(text))


def could_be_date(text: str) -> bool:
    """Under a header that names a date, a number may be one."""
    return bool(read_date(text) != Reading() or read_period(text))


def is_no_date(text: str) -> bool:
    """Blank, or what a database writes for none, such as 9999-99-99 or 1900-01-01."""
    return (
        is_placeholder(text)
        or _NO_DATE.fullmatch(plain(re.sub(TIME_OF_DAY, r"\1\2", text[:40]))) is not None
    )


def has_date(text: str) -> bool:
    """Whether a cell is meant as a date, be it a possible one or not."""
    return not (is_no_date(text) or is_remark(text))


def dated_positions(cells: Sequence[str]) -> list[int]:
    """Where a row has dates. Serials count only as a daily or weekly run, which counts are not."""
    serials = {
        position: int(cell)
        for position, cell in enumerate(cells)
        if re.fullmatch("[0-9]{5}", cell) and int(cell) in SERIALS
    }
    if len(serials) > 2 and set(np.abs(np.diff(list(serials.values())))) in ({1}, {7}):
        return list(serials)
    coded = [
        at
        for at, cell in enumerate(cells)
        if len(cell) == 6 and cell.isdigit() and read_period(cell)
    ]
    if len(coded) > 2 and np.median(np.diff([int(cells[at]) for at in coded])) == 1:
        return coded
    return [position for position, cell in enumerate(cells) if is_date(cell)]


def is_remark(text: str) -> bool:
    """Whether a cell holds words, rather than a date that may be mistyped."""
    wordy = not re.search(r"\d", text) or re.match(r"\D{3,}:", text) or text.count(" ") > 4
    return bool(wordy) and not is_date(text)


def parse_dates(
    columns: Sequence[Column],
    order: str | None,
    period: str | None,
    findings: Findings,
    *,
    lenient: bool = False,
) -> list[Integers]:
    """Each row's day, as `date.toordinal` numbers it. An unclear column follows a clear one.

    If `lenient`, what is no date gives `IMPOSSIBLE` rather than an error.
    """
    year_first = order is None and _has_short_year_first(columns)
    if year_first:
        findings.note(
            "Dates such as 21-03-05 were read with the year first, as 2021-03-05. "
            "If that is wrong, choose the date order (--date-order)."
        )
    readings = [_read_texts(column, year_first, period, findings) for column in columns]
    pairs = list(zip(columns, readings, strict=True))
    for column, texts in () if lenient else pairs:
        _require_dates(column, texts)
    orders = [_evident_order(column, texts, order, findings, lenient) for column, texts in pairs]
    evident = next(filter(None, orders), order)
    days = []
    for (column, texts), own in zip(pairs, orders, strict=True):
        if own is None:
            _settle(column, texts, evident, findings)
        by_text = [text.mdy if (own or evident) == "mdy" else text.dmy for text in texts]
        days.append(
            np.array([day if _is_in_range(day) else IMPOSSIBLE for day in by_text], np.int64)
        )
        if not lenient:
            _check_years(column, days[-1], findings)
    return [by_text[column.codes] for by_text, column in zip(days, columns, strict=True)]


def _is_in_range(day: int | None) -> bool:
    return day is not None and date.fromordinal(day).year in YEARS


def _has_short_year_first(columns: Sequence[Column]) -> bool:
    """The year is the part that changes least."""
    matches = [_THREE_PAIRS.fullmatch(text) for column in columns for text in column.texts]
    firsts, lasts = ({int(match[part]) for match in matches if match} for part in (1, 3))
    return len(firsts) < len(lasts) and min(firsts) > 12


def _read_texts(
    column: Column, year_first: bool, period: str | None, findings: Findings
) -> list[Reading]:
    readings = [
        read_date(f"20{text}" if year_first and _THREE_PAIRS.fullmatch(text) else text)
        for text in column.texts
    ]
    others = (at for at, reading in enumerate(readings) if not (reading.dmy or reading.mdy))
    periods = {at: one for at in others if (one := read_period(column.texts[at]))}
    # Among days, a lone month is a date with a part missing.
    if 2 * len(periods) > len(readings):
        findings.period = period or calendar_of(list(periods.values()), column.header)
        fix = "" if period else " If that is wrong, say so (--period month, iso-week or mmwr-week)."
        for at, one in periods.items():
            day = last_day(one, findings.period)
            readings[at] = Reading(day, day, NOTES[findings.period] + fix)
    for assumption in dict.fromkeys(reading.assumption for reading in readings):
        if assumption:
            findings.note(assumption)
    return readings


def _require_dates(column: Column, readings: Sequence[Reading]) -> None:
    for text, reading in zip(column.texts, readings, strict=True):
        if not (day := reading.dmy or reading.mdy):
            raise InputError(f"The {column.cite(text)} is not a date such as 2021-03-31.")
        if not _is_in_range(day):
            raise InputError(
                f"The {column.cite(text)} is not between the years {YEARS[0]} and {YEARS[-1]}. "
                "Is its year mistyped?"
            )


def _evident_order(
    column: Column,
    readings: Sequence[Reading],
    chosen: str | None,
    findings: Findings,
    lenient: bool,
) -> str | None:
    """The order that the column's own dates prove, if they prove one."""
    proving: dict[str, list[str]] = {}
    for text, reading in zip(column.texts, readings, strict=True):
        if (reading.dmy is None) != (reading.mdy is None):
            proving.setdefault("dmy" if reading.dmy else "mdy", []).append(text)
    most = max(map(len, proving.values()), default=0)
    proofs = {
        order: texts[0]
        for order, texts in proving.items()
        if not (lenient and _PROOFS_TO_OUTWEIGH_ONE * len(texts) <= most)
    }
    if len(proofs) > 1:
        raise InputError(
            f"The dates are in two orders: the {column.cite(proofs['dmy'])} has the day first, "
            f"but the {column.cite(proofs['mdy'])} has the month first. Write them all one way."
        )
    for order, text in proofs.items():
        proof = f"the {column.cite(text)}"
        if chosen and chosen != order:
            raise InputError(
                f"The date order is set to {DATE_ORDERS[chosen]} first, but {proof} has the "
                f"{DATE_ORDERS[order]} first. Correct the date, or the order (--date-order)."
            )
        if not chosen:
            findings.note(f"Dates have the {DATE_ORDERS[order]} first, as {proof} shows.")
        findings.date_orders.add(order)
    return next(iter(proofs), None)


def _settle(
    column: Column, readings: Sequence[Reading], order: str | None, findings: Findings
) -> None:
    pairs = zip(column.texts, readings, strict=True)
    unclear = next((text for text, reading in pairs if reading.dmy != reading.mdy), None)
    if unclear is None:
        return
    if order is None:
        raise InputError(
            f"The {column.cite(unclear)} could have the day or the month first, and no other date "
            "settles it. Choose the date order (--date-order dmy or mdy), or write the dates in "
            "the form 2021-03-31."
        )
    findings.date_orders.add(order)
    where = f"column {quoted(column.header)}" if column.header else "the header"
    findings.note(f"The dates in {where} were read with the {DATE_ORDERS[order]} first.")


def _check_years(column: Column, day_of_text: Integers, findings: Findings) -> None:
    days = np.unique(day_of_text)
    if days.size < 2:
        return
    middle = np.median(day_of_text)
    stray, neighbour, far_end = (
        days[[0, 1, -1]] if middle - days[0] > days[-1] - middle else days[[-1, -2, 0]]
    )
    cited = column.cite(column.texts[int(np.argmax(day_of_text == stray))])
    if days[-1] - days[0] >= LIMITS.years * 366:
        raise InputError(
            f"The {cited} is more than {LIMITS.years} years from {date.fromordinal(far_end)}, "
            "which is the limit. Is its year mistyped?"
        )
    gap = abs(stray - neighbour)
    if gap > max(SUSPICIOUS_GAP_DAYS, 10 * np.median(np.diff(days))):
        findings.note(f"The {cited} is {gap:,} days from any other date. Is its year mistyped?")
