"""A line list's rows as records, with a stated rule for each kind of incomplete one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cfr_dash.arrays import Integers, Mask
from cfr_dash.data.reading.codes import Code
from cfr_dash.data.reading.findings import MOST_SET_ASIDE, some_rows
from cfr_dash.data.reading.layouts.reports import Context
from cfr_dash.data.reading.layouts.scanning import Tally
from cfr_dash.data.reading.options import ReadOptions
from cfr_dash.data.reading.people.attributes import areas_of, groups_of, locations_of
from cfr_dash.data.reading.people.codes import ListCode
from cfr_dash.data.reading.people.cross_checks import check_deaths, find_outcome_column
from cfr_dash.data.reading.people.dating import NO_DATE, days_of
from cfr_dash.data.reading.people.event_rows import join_event_rows
from cfr_dash.data.reading.people.final_outcomes import final_outcomes
from cfr_dash.data.reading.people.identifiers import Identifiers
from cfr_dash.data.reading.people.line_list import LineList
from cfr_dash.data.reading.people.stated_outcomes import stated_outcomes
from cfr_dash.data.reading.people.wordings import spelling
from cfr_dash.data.reading.questions import MOST_ANSWERS, Unreadable
from cfr_dash.data.reading.table import Column
from cfr_dash.data.reading.text import is_placeholder, is_total
from cfr_dash.data.reading.values.dates import has_date
from cfr_dash.data.reading.values.outcomes import Outcome, class_of, is_not_a_case

_MOST_PEOPLE = 10**10
"""More than there are in the world, so that the column cannot hold counts."""
_MATERIAL_SHARE = 0.05
"""Rows that are left out may move the rate by this share of itself, without a doubt."""


@dataclass(frozen=True)
class Records:
    """The arrays have an entry for each row, or for each set of rows that are alike."""

    start: Integers
    """The date of the case."""
    end: Integers
    """Of a death or a recovery. Days are as `date.toordinal` numbers them, and 0 is none."""
    outcome: Integers
    people: Integers
    entered: Integers
    """The day on which a death was entered."""
    location: Column
    areas: Sequence[Column]
    """Further columns of places, which may be larger or smaller."""
    groups: Mapping[str, Column]
    """By the grouping's name. Neither these nor the location are ever blank."""
    site: Column
    """The clinic, which may number its patients on its own."""
    ids: Identifiers | None
    default_place: str

    def select(self, keep: Mask) -> "Records":
        return replace(
            self,
            start=self.start[keep],
            end=self.end[keep],
            outcome=self.outcome[keep],
            people=self.people[keep],
            entered=self.entered[keep],
            location=self.location.select(keep),
            areas=[column.select(keep) for column in self.areas],
            groups={name: column.select(keep) for name, column in self.groups.items()},
            site=self.site.select(keep),
            ids=self.ids.select(keep) if self.ids else None,
        )


def parse_records(tally: Tally, context: Context) -> Records | None:
    """The cases of a line list, with their outcomes and dates. None if no row is a case."""
    line_list = LineList(tally, context)
    _set_aside_remarks(line_list)
    join_event_rows(line_list)
    _count_people(line_list)
    _set_aside_other_diagnoses(line_list)

    find_outcome_column(line_list)
    stated = stated_outcomes(line_list)
    excluded = stated.outcome == Outcome.NOT_A_CASE
    line_list.set_aside(excluded, ListCode.NOT_CASES)
    if not line_list.row_counts.size:
        return None
    outcome = final_outcomes(line_list, stated.select(~excluded))
    check_deaths(line_list, outcome)

    days = days_of(line_list, outcome)
    undated = (days.start == NO_DATE) & ~days.impossible
    kept = ~undated & ~days.impossible
    _report_lost_cases(line_list, ~kept, outcome == Outcome.DIED)
    line_list.set_aside(days.impossible, ListCode.IMPOSSIBLE_DATE)
    line_list.set_aside(undated[~days.impossible], ListCode.UNDATED)
    start, end, outcome = days.start[kept], days.end[kept], outcome[kept]
    early = (end > NO_DATE) & (end < start)
    line_list.note_cases(early, ListCode.EARLY_DEATHS)
    end[early] = start[early]
    _doubt_status_reports(line_list, outcome, end)

    groups = groups_of(line_list, start)
    return Records(
        start=start,
        end=end,
        outcome=outcome,
        people=line_list.people,
        entered=days.entered[kept],
        location=locations_of(line_list, groups),
        areas=areas_of(line_list),
        groups=groups,
        site=line_list.column("site"),
        ids=line_list.ids,
        default_place=context.default_place,
    )


def _set_aside_remarks(line_list: LineList) -> None:
    """Totals, footnotes and repeated headers."""
    table = line_list.table
    main_date = line_list.column("confirmed")
    dated = np.logical_or.reduce(
        [table[header].rows_where(line_list.has_date) for header in line_list.context.layout.starts]
    )
    is_remark = main_date.rows_where(lambda text: is_total(text) or text == main_date.header)
    if dated.any():
        # A footnote has words where the date should be, and nothing else.
        is_footnote = ~dated & ~main_date.rows_where(is_placeholder)
        for column in table.values():
            if column is not main_date:
                is_footnote &= ~column.rows_where(bool)
        is_remark |= is_footnote
    if dated.any() and not dated[0]:
        # Some systems export further rows of captions under the header.
        captions = [column.rows_where(_is_caption) for column in table.values()]
        has_only_captions = np.logical_and.reduce(captions)
        is_remark |= np.logical_and.accumulate(has_only_captions)
    with_totals = is_remark | line_list.column("location").rows_where(is_total)
    if "count" in line_list.columns:
        for area in line_list.areas:
            with_totals |= area.rows_where(is_total)
    # If every row is a total, there are no parts beside them to count twice.
    line_list.set_aside(is_remark if with_totals.all() else with_totals, Code.REMARKS)


def _is_caption(text: str) -> bool:
    return not (is_placeholder(text) or has_date(text))


def _count_people(line_list: LineList) -> None:
    """Reads a column that says how many people each row stands for."""
    findings = line_list.findings
    one_each = ReadOptions(columns={"count": ""})
    header = line_list.headers.get("maybe count")
    if header:
        choices = [ReadOptions(columns={"count": header}), one_each]
        findings.doubt(ListCode.MAY_BE_COUNTS, choices, header=header)
    column = line_list.columns.get("count")
    if column is None:
        return

    [count] = line_list.context.numbers(column)
    count[np.isnan(count) & line_list.column("confirmed").rows_where(is_placeholder)] = 0
    is_count = (count >= 0) & (count == np.round(count))
    if not is_count.all():
        wrong = ~is_count
        cited = column.cite_first(wrong)
        if line_list.row_counts[wrong].sum() > MOST_SET_ASIDE * line_list.row_counts.sum():
            raise Unreadable(ListCode.NOT_A_COUNT, [one_each], **cited)
        findings.doubt(ListCode.COUNTS_LEFT_OUT, **cited, **some_rows(line_list.row_numbers[wrong]))
        line_list.set_aside(wrong, ListCode.BAD_COUNT)
        count = count[is_count]
    if (count * line_list.row_counts).sum() > _MOST_PEOPLE:
        raise Unreadable(ListCode.TOO_MANY_PEOPLE, [one_each], header=column.header)
    findings.note(ListCode.ROWS_OF_SEVERAL, header=column.header)
    line_list.people = count.astype(np.int64) * line_list.row_counts
    line_list.set_aside(count == 0, ListCode.NO_PEOPLE)


def _doubt_status_reports(line_list: LineList, outcome: Integers, end: Integers) -> None:
    """A bulletin's rows announce new cases, and then the same people's recoveries and deaths."""
    if "count" not in line_list.columns or (end > NO_DATE).any():
        return
    ill = line_list.count(outcome == Outcome.OPEN)
    resolved = line_list.count(outcome >= Outcome.RECOVERED)
    if ill >= resolved > 0:
        line_list.findings.doubt(ListCode.STATUS_REPORTS, cases=ill + resolved, ill=ill)


def _set_aside_other_diagnoses(line_list: LineList) -> None:
    """The rows that their classification shows not to be cases."""
    column = line_list.columns.get("classification")
    if column is None:
        return
    # Whoever filters by this column has chosen for themselves.
    is_filtered = column.header in line_list.context.layout.where
    if not is_filtered:
        _ask_about_coded_classes(line_list, column)

    def is_excluded(text: str) -> bool:
        # The user's meaning of a code is about the outcomes, and not about this column.
        if text and not spelling(text).isdigit():
            meaning = line_list.user_meanings.get(text)
            if meaning is not None:
                return meaning == Outcome.NOT_A_CASE
        return is_not_a_case(text) and not is_filtered

    excluded = column.rows_where(is_excluded)
    if excluded.any():
        quotes = column.select(excluded).texts
        line_list.note_cases(
            excluded, ListCode.CLASSES_LEFT_OUT, header=column.header, quotes=quotes
        )
        line_list.set_aside(excluded, ListCode.NOT_CASES)


def _ask_about_coded_classes(line_list: LineList, column: Column) -> None:
    """Among numbers, or words that are not understood, one may mean "not a case"."""
    texts = [text for text, _ in column.tally(line_list.people) if not is_placeholder(text)]
    is_understood = any(
        class_of(text) or is_not_a_case(text) or line_list.user_meanings.get(text) for text in texts
    )
    codes = [text for text in texts if spelling(text).isdigit()] if is_understood else texts
    if len(codes) < 2:
        return
    codes = codes[: MOST_ANSWERS - 1]
    where = line_list.context.options.where
    count_all = ReadOptions(columns={"classification": ""})
    filters = [ReadOptions(where=[*where, (column.header, code)]) for code in codes]
    line_list.findings.doubt(
        ListCode.CODED_CLASSES, [count_all, *filters], header=column.header, quotes=codes
    )


def _report_lost_cases(line_list: LineList, lost: Mask, dead: Mask) -> None:
    """Those without a usable date get a doubt if leaving them out moves the crude rate."""
    findings = line_list.findings
    if not lost.any():
        return
    if lost.all():
        raise Unreadable(ListCode.NO_DATES, header=findings.columns["confirmed"][0])
    before = line_list.share(dead, among=np.ones_like(lost))
    after = line_list.share(dead, among=~lost)
    cases = line_list.count(lost)
    deaths = line_list.count(lost & dead)
    if abs(after - before) > _MATERIAL_SHARE * before:
        findings.doubt(
            ListCode.LOSSES_MOVE_RATE, cases=cases, deaths=deaths, before=before, after=after
        )
    else:
        findings.note(ListCode.CASES_LOST, cases=cases, deaths=deaths)
