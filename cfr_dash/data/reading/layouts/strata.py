"""Rows of one place and date that differ by age, sex or another column, added up."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.reading.findings import Findings
from cfr_dash.data.reading.layouts.reports import Context, Reports, Series
from cfr_dash.data.reading.table import Column, distinct_rows
from cfr_dash.data.reading.text import key, listed, listed_with_counts
from cfr_dash.data.reading.values.dates import is_date
from cfr_dash.data.reading.values.outcomes import class_of, is_not_a_case
from cfr_dash.data.reading.vocabulary import is_called, mentions
from cfr_dash.data.reading.word_lists import CELLS, pattern
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted

_CELLS = {kind: pattern(words) for kind, words in CELLS["cells"].items()}
_ADDING_UP = 0.8
"""A value without a telling name is a total if it is the others' sum on this share of dates."""
_FEWEST_DATES = 3
_MATERIAL = 0.05


def with_strata_summed(parts: Sequence[Reports], context: Context) -> list[Reports]:
    aside: dict[str, list[Integers]] = {}
    summed = [_summed(part, context, aside) for part in parts]
    for kind, row_numbers in aside.items():
        # A wide table's row has an entry for each of its cells.
        rows = np.unique(np.concatenate(row_numbers))
        context.findings.ledger.set_aside(kind, rows.size, rows)
    return summed


def _summed(part: Reports, context: Context, aside: dict[str, list[Integers]]) -> Reports:
    if not part.labels:
        return part
    # Names that differ in letter case become one place later, and their rows belong together now.
    alike = {place.name.casefold(): at for at, place in enumerate(part.places)}
    same = np.array([alike[place.name.casefold()] for place in part.places], np.int64)
    part = replace(part, place=same[part.place])
    first, cell = distinct_rows(part.place, part.day)
    classes = [one for one in part.labels if any(map(class_of, one.texts[:50]))]
    discarded = np.logical_or.reduce(
        [cell < 0, *(one.rows_where(is_not_a_case) for one in classes)]
    )
    strata = _strata(part, first, cell, context) or classes * bool(discarded.any())
    if not strata:
        return part
    repeated, stratum = _repeats(part, cell, strata)
    amounts = np.nansum([one.values for one in part.series.values()], axis=0) * ~repeated
    totals = [_is_total(column, strata, cell, amounts) for column in strata]
    discarded &= ~repeated
    usable = ~repeated & ~discarded
    for column, is_total in zip(strata, totals, strict=True):
        if _is_named(column, "age") and not is_total.any():
            _refuse_overlaps(column, cell)
    kept, way = _one_way_to_add_up(cell, amounts, usable, totals, _breakdowns(strata))
    for kind, rows in (
        ("repeating an earlier row", repeated),
        ("not cases", discarded),
        ("counted in other rows of their date", usable & ~kept),
    ):
        aside.setdefault(kind, []).append(strata[0].row_numbers[rows])

    findings, headers = context.findings, [column.header for column in strata]
    findings.also_read |= dict.fromkeys(headers, "stratum")
    findings.note(
        f"Rows that differ by {listed(headers)} were added up, but for total rows. To "
        "keep them apart, choose that column as the place (--column location=HEADER)."
    )
    series = {name: _sum(name, one, cell, kept, findings) for name, one in part.series.items()}
    if np.unique(way[kept]).size == 1:
        for name, one in part.series.items():
            carried = _carried(one.values, part, stratum, kept, first, cell)
            blank = np.isnan(series[name].values)
            series[name] = replace(series[name], carried=np.where(blank, np.nan, carried))
    return Reports(part.places, part.place[first], part.day[first], series)


def _strata(part: Reports, first: Integers, cell: Integers, context: Context) -> list[Column]:
    """The columns that vary within a place and date. A count of tests does too, and is none."""
    varying = [one for one in part.labels if (one.codes != one.codes[first[cell]]).any()]
    chosen = context.layout.columns.get("stratum")
    for column in varying:
        if column.header != chosen and _holds_versions(column):
            raise InputError(
                f"Rows of the same place and date differ in column {quoted(column.header)}: "
                f"{listed_with_counts(column.tally())}. Keep one of those (--where HEADER=VALUE). "
                "If they count different people, add them up (--column stratum=HEADER)."
            )
    values = np.array([one.values for one in part.series.values()])
    all_agree = np.allclose(values, values[:, first[cell]], rtol=0, equal_nan=True)

    def entries(columns: Sequence[Column]) -> int:
        return distinct_rows(cell, *(one.codes for one in columns))[0].size

    strata = [one for one in varying if one.header == chosen or _is_named(one, "age", "sex")]
    for column in (one for one in varying if not any(one is other for other in strata)):
        is_wordy = 2 * sum(text.isdigit() for text in column.texts) < len(column.texts)
        # Numbers name strata only if repeats are the rule. Rare rows that agree are true repeats.
        needed = 1.5 if not is_wordy else 1.15 if all_agree else 1
        if entries([*strata, column]) >= needed * entries(strata):
            strata.append(column)
    return strata


def _is_named(column: Column, *roles: str) -> bool:
    return any(is_called(role, column.header) for role in roles)


def _holds_versions(column: Column) -> bool:
    texts = list(filter(None, column.texts[:50]))
    is_version = (_CELLS["version"].fullmatch(key(text)) or is_date(text) for text in texts)
    return not _is_named(column, "age") and (mentions("rival", column.header) or all(is_version))


def _repeats(part: Reports, cell: Integers, strata: Sequence[Column]) -> tuple[Mask, Integers]:
    """The rows that only repeat an earlier one, and each row's stratum."""
    stratum = distinct_rows(*(column.codes for column in strata))[1]
    first, which = distinct_rows(cell, stratum)
    for name, series in part.series.items():
        values, earlier = series.values, series.values[first[which]]
        if (differs := ~np.isclose(values, earlier, rtol=0, equal_nan=True)).any():
            rows = strata[0].row_numbers[[first[which[differs][0]], np.argmax(differs)]]
            raise InputError(
                f"Rows {rows[0]} and {rows[1]} have the same place, date and "
                f"{listed([one.header for one in strata])}, but different {name}. Delete the "
                "wrong one, or add a column that tells them apart."
            )
    return first[which] != np.arange(cell.size), stratum


def _is_total(column: Column, strata: Sequence[Column], cell: Integers, amounts: Floats) -> Mask:
    kinds = ["total", "total_of_strata", *["total_of_sexes"] * _is_named(column, "sex")]
    named = column.rows_where(lambda text: any(_CELLS[kind].fullmatch(key(text)) for kind in kinds))
    if named.any():
        return named
    group = distinct_rows(cell, *(one.codes for one in strata if one is not column))[1]
    sums = np.bincount(column.codes, amounts)
    suspects = [
        at for at, text in enumerate(column.texts) if _CELLS["maybe_total"].fullmatch(key(text))
    ]
    for code in dict.fromkeys([*suspects, int(np.argmax(sums))]):
        rows = column.codes == code
        own, rest = (np.bincount(group, amounts * some) for some in (rows, ~rows))
        parts = np.bincount(group, (amounts > 0) & ~rows)
        # A total also holds the withheld parts, and those of unknown age or sex.
        if code in suspects:
            telling, fits, fewest = (
                (parts >= 1) & (own > 0),
                (own >= rest) & (own <= 1.5 * rest + 10),
                1,
            )
        else:
            telling, fits, fewest = (
                parts >= 2,
                (own >= rest) & (own <= 1.02 * rest + 2),
                _FEWEST_DATES,
            )
        if telling.sum() >= fewest and fits[telling].mean() >= _ADDING_UP:
            return rows
    return named


def _refuse_overlaps(ages: Column, cell: Integers) -> None:
    matches = (
        re.fullmatch(r"(\d{1,3})(?:\D+(\d{1,3})|\s*\+)\D*", text) for text in ages.texts[:200]
    )
    bands = sorted(
        (int(one[1]), int(one[2] or 200), code) for code, one in enumerate(matches) if one
    )
    for (_, end, code), (start, _, other) in pairwise(bands):
        if start < end and np.intersect1d(cell[ages.codes == code], cell[ages.codes == other]).size:
            raise InputError(
                f"The ages {listed([ages.texts[code], ages.texts[other]])} overlap, so they cannot "
                "be added up. Keep bands that do not (--where HEADER=VALUE, once for each)."
            )


def _breakdowns(strata: Sequence[Column]) -> list[Integers]:
    """A column that says "age" or "region" heads breakdowns, of which each holds everybody."""
    return [
        column.codes.astype(np.int64)
        for column in strata
        if _is_named(column, "level")
        or any(
            is_called(role, re.sub("(?i)^by ", "", text))
            for text in column.texts[:50]
            for role in ("age", "sex")
        )
    ]


def _one_way_to_add_up(
    cell: Integers, amounts: Floats, usable: Mask, totals: list[Mask], breakdowns: list[Integers]
) -> tuple[Mask, Integers]:
    """Rows that are totals in the same columns hold everybody once. Of those sets, the fullest.

    That is the grand total where parts were withheld, and the parts where it was left blank.
    """
    way = distinct_rows(*(rows.astype(np.int64) for rows in totals), *breakdowns)[1]
    first, option = distinct_rows(cell, way)
    fullness = np.bincount(option, amounts * usable)
    rows = np.bincount(option, usable)
    order = np.lexsort((way[first], fullness, rows > 0, cell[first]))
    is_last = np.diff(cell[first][order], append=-1) != 0
    return usable & np.isin(option, order[is_last]), way


def _sum(name: str, series: Series, cell: Integers, kept: Mask, findings: Findings) -> Series:
    known = kept & np.isfinite(series.values)
    sums, parts = np.bincount(cell, np.where(known, series.values, 0)), np.bincount(cell, known)
    if lacking := int((kept & ~known & (parts[cell] > 0)).sum()):
        report = findings.doubt if lacking > _MATERIAL * sums.sum() / 2 else findings.note
        report(
            f"The {name} are too few: {lacking:,} of the parts that were added up have no number."
        )
    return replace(series, values=np.where(parts > 0, sums, np.nan))


def _carried(
    values: Floats, part: Reports, stratum: Integers, kept: Mask, first: Integers, cell: Integers
) -> Floats:
    """Each place's sum of the latest values of its strata."""
    rows = np.flatnonzero(kept & np.isfinite(values))
    rows = rows[np.lexsort((part.day[rows], stratum[rows], part.place[rows]))]
    goes_on = np.diff(distinct_rows(part.place[rows], stratum[rows])[1], prepend=-1) == 0
    changes = values[rows] - np.where(goes_on, np.roll(values[rows], 1), 0)
    steps = np.bincount(cell[rows], changes, first.size)
    running, place = np.cumsum(steps), part.place[first]
    return running - (running - steps)[np.searchsorted(place, place)]
