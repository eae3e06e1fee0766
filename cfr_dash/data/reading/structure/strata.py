"""Rows of one place and date that differ by age, sex or another column, added up."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from cfr_dash.arrays import Floats, Mask
from cfr_dash.data.reading.codes import Code
from cfr_dash.data.reading.findings import Findings
from cfr_dash.data.reading.layouts.reports import Context, Reports, Series
from cfr_dash.data.reading.options import AND, ReadOptions
from cfr_dash.data.reading.structure import ages, duplicates, total_rows
from cfr_dash.data.reading.structure.cells import Cells
from cfr_dash.data.reading.structure.labels import Kind, trait_of
from cfr_dash.data.reading.table import Column, distinct_rows
from cfr_dash.data.reading.text import NOT_STATED
from cfr_dash.data.reading.values.outcomes import is_not_a_case
from cfr_dash.data.reading.vocabulary import Part, part_of

_TYPICAL_WITHHELD_COUNT = 2
"""Counts are withheld because they are small, commonly under five."""
_MATERIAL_SHARE = 0.05
"""Withheld counts that may come to more than this share of the sum get a doubt."""
_MOST_LABELS = 30
"""Of a breakdown. Single years of age are more, and are put into bands."""
_LONGEST_BAND = 10
"""In letters. A longer label that stands on one row only may be a remark about a person."""
_ROWS_OF_A_STRATUM = 2
"""A label with fewer rows on average is a remark, which has no running total of its own."""
_ROWS_OF_A_CELL = 1.5
"""With fewer rows for each place and date on average, strata are the exception in the table."""
_VALUES_OFFERED = 4
"""A question offers so many of a column's commonest values, to be read alone."""


def with_strata_summed(
    reports: Reports,
    strata: Sequence[Column],
    traits: Sequence[Column],
    kinds: Mapping[str, Kind],
    context: Context,
) -> Reports:
    """One report for each place and date, with further series for its ages, sexes and so on.

    `traits` may mark rows that are not cases, even if the key does not need them.
    """
    findings = context.findings
    classifications = [column for column in traits if trait_of(column) == "classification"]
    discarded = np.zeros(reports.day.size, bool)
    for column in classifications:
        discarded |= column.rows_where(is_not_a_case)
    if not strata:
        if not discarded.any():
            return reports
        strata = classifications
    cells = Cells(reports, strata)
    conflicting, repeated = _find_duplicates(reports, cells, findings)
    usable = ~conflicting & ~repeated & ~discarded
    amounts = _amounts(reports.series) * ~repeated

    # A table may count everybody in several ways: by age, by sex, and in a grand total.
    totals = [total_rows.total_rows(column, strata, cells.cell, amounts) for column in strata]
    for column, is_total in zip(strata, totals, strict=True):
        if trait_of(column) == "age" and not is_total.any():
            ages.refuse_overlapping(column, reports.series, cells.cell)
    breakdown_columns = total_rows.breakdown_columns(strata)
    _, breakdown = distinct_rows(
        *(is_total.astype(np.int32) for is_total in totals),
        *(column.codes for column in breakdown_columns),
    )
    kept = total_rows.fullest_breakdown(cells.cell, breakdown, amounts, usable)
    grand_total = usable & np.logical_and.reduce(totals)
    strata_overlap = not breakdown_columns and total_rows.parts_exceed_total(
        grand_total, kept, cells.cell, amounts
    )
    if strata_overlap:
        has_grand_total = np.isin(cells.cell, cells.cell[grand_total])
        kept = np.where(has_grand_total, grand_total, kept)
        findings.doubt(Code.STRATA_EXCEED_TOTAL, headers=[column.header for column in strata])

    left_out = {
        Code.CONFLICTING: conflicting,
        Code.REPEATED: repeated & ~conflicting,
        Code.DISCARDED: discarded & ~repeated & ~conflicting,
        Code.IN_OTHER_ROWS: usable & ~kept,
    }
    _set_aside(left_out, reports, findings)
    _report_added_strata(strata, kinds, context)

    is_one_breakdown = np.unique(breakdown[kept]).size == 1
    carry_forward = is_one_breakdown and _are_lasting(strata, kinds, cells, kept)
    sums = [cells.summed(series, kept, carry_forward) for series in reports.series]
    for series, summed in zip(reports.series, sums, strict=True):
        if series.is_read:
            _check_sum(series, summed, cells, kept & ~_never_counted(series, strata), findings)
    for column, is_total in zip(strata, totals, strict=True):
        if column.header not in context.layout.several.get("stratum", ()) and not is_total.any():
            _doubt_added_classes(column, amounts * kept, findings)

    parts = []
    if not breakdown_columns and not strata_overlap:
        for column, is_total in zip(strata, totals, strict=True):
            trait = trait_of(column)
            rows = usable & ~is_total
            rows = total_rows.fullest_breakdown(cells.cell, breakdown, amounts, rows)
            labels = column
            if trait == "age":
                labels = ages.in_bands(column, amounts * rows, _MOST_LABELS, context)
            if trait and len(labels.texts) <= _MOST_LABELS:
                parts += _series_by_label(reports.series, labels, trait, rows, cells, carry_forward)
    return replace(
        reports,
        place=cells.place[cells.first_rows],
        day=reports.day[cells.first_rows],
        block=reports.block[cells.first_rows],
        row_numbers=reports.row_numbers[cells.first_rows],
        series=[*sums, *parts],
    )


def report_blank_parts(summed: Series, blanks: int, findings: Findings) -> None:
    """Says that so many parts of a sum had no number, and may have been withheld."""
    if not blanks:
        return
    is_material = blanks * _TYPICAL_WITHHELD_COUNT > _MATERIAL_SHARE * np.nansum(summed.values)
    report = findings.doubt if is_material else findings.note
    report(Code.PARTS_WITHOUT_NUMBER, series=summed.name, count=blanks)


def _amounts(every_series: Sequence[Series]) -> Floats:
    """Each row's sum of the counts that are read. A stacked table's other rows have their own."""
    read_blocks = {series.block for series in every_series if series.is_read}
    counts = [
        series.values
        for series in every_series
        if series.is_read or series.block not in read_blocks
    ]
    return np.nansum(counts, axis=0)


def _find_duplicates(reports: Reports, cells: Cells, findings: Findings) -> tuple[Mask, Mask]:
    """The rows of the cells in which a stratum has two numbers, and those that repeat another."""
    first_rows, row_key = distinct_rows(cells.cell, cells.stratum)
    if first_rows.size == row_key.size:
        no_rows = np.zeros(row_key.size, bool)
        return no_rows, no_rows
    has_conflict = np.zeros(cells.count, bool)
    for series in reports.series:
        if not series.is_read:
            continue
        rows = np.flatnonzero(~has_conflict[cells.cell])
        counts = duplicates.KeyedCounts(
            series=series.name,
            values=series.values[rows],
            cell=row_key[rows],
            place=cells.place[rows],
            day=cells.day[rows],
            row_numbers=reports.row_numbers[rows],
        )
        conflicting = rows[duplicates.report_conflicts(counts, reports.places, findings)]
        has_conflict[cells.cell[conflicting]] = True
    return has_conflict[cells.cell], duplicates.is_duplicate(row_key)


def _set_aside(rows_by_reason: Mapping[Code, Mask], reports: Reports, findings: Findings) -> None:
    read_blocks = [series.block for series in reports.series if series.is_read]
    is_read = np.isin(reports.block, read_blocks)
    for code, rows in rows_by_reason.items():
        duplicates.set_aside(code, rows[is_read], reports.row_numbers[is_read], findings)


def _are_lasting(
    strata: Sequence[Column], kinds: Mapping[str, Kind], cells: Cells, kept: Mask
) -> bool:
    """Whether each stratum could have a running total of its own, as remarks could not."""
    if all(kinds[column.header] is not Kind.WORDS for column in strata):
        return True
    labels_recur = kept.size >= _ROWS_OF_A_STRATUM * (cells.stratum.max() + 1)
    return bool(labels_recur and kept.sum() >= _ROWS_OF_A_CELL * cells.count)


def _never_counted(series: Series, strata: Sequence[Column]) -> Mask:
    """The rows that belong to the other series alone, so that their blanks withhold nothing.

    Cases have no place of death, and the deaths may have other age groups than the cases.
    """
    rows = np.zeros(series.values.size, bool)
    for column in strata:
        has_number = np.bincount(column.codes, np.isfinite(series.values), len(column.texts)) > 0
        trait = trait_of(column)
        if trait == "place of death":
            rows |= ~has_number[column.codes]
        elif trait == "age":
            rows |= ages.covered_by_others(column, has_number)
    return rows


def _check_sum(
    series: Series, summed: Series, cells: Cells, kept: Mask, findings: Findings
) -> None:
    blank = kept & np.isnan(series.values) & np.isfinite(summed.values[cells.cell])
    report_blank_parts(summed, int(blank.sum()), findings)
    if summed.carried is not None and cells.has_relabelled_total(series, kept):
        findings.doubt(Code.STRATUM_RELABELLED, headers=findings.columns["stratum"])


def _report_added_strata(
    strata: Sequence[Column], kinds: Mapping[str, Kind], context: Context
) -> None:
    findings = context.findings
    headers = [column.header for column in strata]
    findings.columns["stratum"] = headers
    chosen = context.layout.several.get("stratum", ())
    for column in strata:
        if column.header not in chosen and kinds[column.header] in (Kind.WORDS, Kind.NUMBERS):
            choices = _add_up_or_filter(headers, column)
            findings.doubt(
                Code.UNKNOWN_STRATA_ADDED, choices, headers=headers, header=column.header
            )
            return
    findings.note(Code.STRATA_ADDED, headers=headers)


def _doubt_added_classes(column: Column, amounts: Floats, findings: Findings) -> None:
    """Some ministries count a confirmed case among the suspected ones too, and some do not."""
    if trait_of(column) != "classification":
        return
    sums = {"suspected": 0.0, "confirmed": 0.0}
    for text, amount in zip(column.texts, np.bincount(column.codes, amounts), strict=False):
        part = part_of(text)
        if part and part.label in sums:
            sums[part.label] += amount
    if 0 < sums["confirmed"] <= sums["suspected"]:
        choices = _add_up_or_filter(findings.columns["stratum"], column)
        findings.doubt(Code.CLASSES_ADDED, choices, header=column.header)


def _add_up_or_filter(strata: Sequence[str], column: Column) -> list[ReadOptions]:
    """The choices to add up the strata, or to read only the rows with one value of a column."""
    choices = [ReadOptions(columns={"stratum": AND.join(strata)})]
    for text, _ in column.tally()[:_VALUES_OFFERED]:
        choices.append(ReadOptions(where=[(column.header, text)]))
    return choices


def _series_by_label(
    every_series: Sequence[Series],
    column: Column,
    trait: str,
    rows: Mask,
    cells: Cells,
    carry_forward: bool,
) -> list[Series]:
    """The cases and the deaths of each label of a column."""
    remarks = {
        text
        for text, times in column.tally()
        if times == 1 and len(text) > _LONGEST_BAND and not ages.is_band(text)
    }
    column = column.respelled(lambda text: "" if text in remarks else text)
    parts = []
    for series in every_series:
        if not series.is_read:
            continue
        for code in np.unique(column.codes[rows]).tolist():
            summed = cells.summed(series, rows & (column.codes == code), carry_forward)
            part = Part(trait, column.texts[code] or NOT_STATED)
            parts.append(replace(summed, is_read=False, is_stratum=True, part=part))
    return parts
