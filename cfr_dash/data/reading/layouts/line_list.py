"""A line list's distinct rows as records, with a stated rule for each kind of incomplete one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cfr_dash.arrays import Integers, Mask
from cfr_dash.data.reading.findings import counted
from cfr_dash.data.reading.layouts.reports import Context
from cfr_dash.data.reading.limits import LIMITS
from cfr_dash.data.reading.table import Column, Table, select
from cfr_dash.data.reading.text import is_placeholder, is_total, listed
from cfr_dash.data.reading.values.dates import is_remark
from cfr_dash.data.reading.values.outcomes import Outcome, outcome_of
from cfr_dash.data.reading.vocabulary import OUTCOME_DATE, is_called
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted

NO_GROUP = "Not stated"
ALIVE, UNDATED = -1, -2
MOST_PEOPLE = 10**10

Report = Callable[[Mask, str], None]


@dataclass(frozen=True)
class Records:
    """The arrays have an entry for each set of people who are alike."""

    groups: list[str]
    group: Integers
    confirmed: Integers
    """As `date.toordinal` numbers days."""
    delay: Integers
    """Days to death, or `ALIVE`, or `UNDATED` for a death without a date."""
    people: Integers


def parse_records(table: Table, repeats: Integers, context: Context) -> Records:
    columns = context.by_role(table)
    keep = _without_totals_and_remarks(columns, repeats, context)
    columns = select(columns, keep)
    people = _people(columns, repeats[keep], context)
    dated = ~columns["confirmed"].rows_where(is_placeholder)
    if not people[dated].any():
        raise InputError(f"No case has a date in column {quoted(columns['confirmed'].header)}.")
    _report_unconfirmed(select(columns, ~dated), people[~dated], context)
    keep = dated & (people > 0)
    columns, people = select(columns, keep), people[keep]

    def report(rows: Mask, sentence: str) -> None:
        if rows.any():
            context.findings.note(sentence.replace("{}", counted(people[rows].sum(), "case"), 1))

    dead, has_date = _fates(columns, report)
    died = columns["died"].select(dead & has_date)
    confirmed, death_day = context.dates(columns["confirmed"], died)
    delay = np.where(dead, UNDATED, ALIVE)
    elapsed = death_day - confirmed[dead & has_date]
    _refuse_mistyped_years(elapsed, died, columns["confirmed"].select(dead & has_date))
    delay[dead & has_date] = elapsed.clip(min=0)
    early = np.zeros_like(dead)
    early[dead & has_date] = elapsed < 0
    report(early, "Death before confirmation: {}, counted as dying on the day of confirmation.")
    groups, group = _groups(columns, context, report)
    return Records(groups, group, confirmed, delay, people)


def _without_totals_and_remarks(columns: Table, repeats: Integers, context: Context) -> Mask:
    confirmed = columns["confirmed"]
    stray = confirmed.rows_where(lambda text: is_remark(text) and not is_placeholder(text))
    if stray.all():
        raise InputError(f"The {confirmed.cite_first(stray)} is not a date such as 2021-03-31.")
    if stray.any():
        context.findings.note(
            f"Words in place of a confirmation date: {counted(repeats[stray].sum(), 'row')}, "
            f"left out. The first is row {confirmed.row_numbers[stray].min()}."
        )
    if "location" in columns:
        total = columns["location"].rows_where(is_total) & ~stray
        if total.any() and not (total | stray).all():
            rows = counted(repeats[total].sum(), "row")
            context.findings.note(f"Left out as totals of the other groups: {rows}.")
            stray |= total
    return ~stray


def _people(columns: Table, repeats: Integers, context: Context) -> Integers:
    if "count" not in columns:
        return repeats
    column = columns["count"]
    [count] = context.numbers(column)
    count[np.isnan(count) & columns["confirmed"].rows_where(is_placeholder)] = 0
    if (wrong := ~((count >= 0) & (count == np.round(count)))).any():
        raise InputError(f"The {column.cite_first(wrong)} is not a whole number of people.")
    if (count * repeats).sum() > MOST_PEOPLE:
        raise InputError(f"Column {quoted(column.header)} adds up to more people than there are.")
    context.findings.note(f"Each row stands for as many people as {quoted(column.header)} says.")
    return count.astype(np.int64) * repeats


def _report_unconfirmed(columns: Table, people: Integers, context: Context) -> None:
    if people.any():
        dead, _ = _fates(columns, report=lambda rows, sentence: None)
        context.findings.note(
            f"No confirmation date: {counted(people.sum(), 'case')}, left out together with "
            f"the {counted(people[dead].sum(), 'death')} among them."
        )


def _fates(columns: Table, report: Report) -> tuple[Mask, Mask]:
    """Who died, and who has a date in the column of deaths."""
    died = columns["died"]
    written = _outcomes(died)
    has_date = (written == Outcome.NOT_UNDERSTOOD) | died.rows_where(lambda text: text == "1")
    outcome = written * ~has_date
    if column := columns.get("outcome"):
        stated = _outcomes(column)
        outcome = np.where(stated == Outcome.BLANK, outcome, stated)
        _report_wording(column, stated, report)
    if is_called(OUTCOME_DATE, died.header):
        if column is None:
            raise InputError(
                f"Column {quoted(died.header)} dates recoveries too, so an outcome column is "
                "needed. Choose it (--column outcome=HEADER)."
            )
        dead = outcome == Outcome.DIED
        report(has_date & ~dead, "A date of outcome, but not of death: {}, counted as alive.")
        return dead, has_date
    survived = outcome == Outcome.SURVIVED
    report(
        has_date & survived,
        "A date of death, but an outcome that says survived: {}, counted as alive.",
    )
    report(
        has_date & ~survived & (outcome != Outcome.DIED) & (column is not None),
        "A date of death, but a blank or open outcome: {}, counted as deaths.",
    )
    return (outcome == Outcome.DIED) | (has_date & ~survived), has_date


def _outcomes(column: Column) -> Integers:
    meanings = [outcome_of(text, column.header) for text in column.texts]
    return np.array(meanings, np.int64)[column.codes]


def _report_wording(column: Column, outcomes: Integers, report: Report) -> None:
    def texts(meaning: Outcome) -> str:
        return listed(column.select(outcomes == meaning).texts)

    unknown = outcomes == Outcome.NOT_UNDERSTOOD
    # Where there is a code 2, the code 1 is as likely to mean cured as dead.
    if (coded := unknown & column.rows_where(str.isdigit)).any():
        raise InputError(
            f'The {column.cite_first(coded)} is a code of unknown meaning. Write "died" or '
            '"recovered" instead, or choose no outcome column (--column outcome=).'
        )
    report(
        unknown,
        f"Outcome not understood: {{}} ({texts(Outcome.NOT_UNDERSTOOD)}), treated as blank. "
        'If it means death, write "died".',
    )
    report(
        outcomes == Outcome.BLANK,
        "Outcome blank: {}, kept, and counted as alive unless there is a date of death.",
    )
    report(
        (outcomes == Outcome.DIED) & column.rows_where(lambda text: text[:1].isdigit()),
        f"Outcome given as a number: {{}} with {texts(Outcome.DIED)}, counted as deaths.",
    )


def _refuse_mistyped_years(elapsed: Integers, died: Column, confirmed: Column) -> None:
    if (far := np.abs(elapsed) > LIMITS.delay_days).any():
        raise InputError(
            f"The {died.cite_first(far)} is more than {LIMITS.delay_days:,} days from the "
            f"{confirmed.cite_first(far)}. Is a year mistyped?"
        )


def _groups(columns: Table, context: Context, report: Report) -> tuple[list[str], Integers]:
    if "location" not in columns:
        return [context.default_place], np.zeros(columns["confirmed"].codes.size, np.int64)
    column = columns["location"]
    # "NA" is also Namibia and North America.
    blank = {text for text in column.texts if is_placeholder(text) and text != "NA"}
    report(column.rows_where(blank.__contains__), f'No group: {{}}, listed as "{NO_GROUP}".')
    names = [NO_GROUP if text in blank else text for text in column.texts]
    return names, column.codes.astype(np.int64)
