"""What kind of table a grid holds, and which column plays which role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from cfr_dash.arrays import Integers
from cfr_dash.data.reading import vocabulary
from cfr_dash.data.reading.codes import Code
from cfr_dash.data.reading.findings import Kind
from cfr_dash.data.reading.formats.grid import Grid
from cfr_dash.data.reading.layouts.count_columns import (
    fill_count_roles,
    numeric_columns,
    possible_labels,
)
from cfr_dash.data.reading.layouts.count_labels import choices_among, other_counts
from cfr_dash.data.reading.layouts.date_columns import dated_columns
from cfr_dash.data.reading.layouts.guessing import Guess
from cfr_dash.data.reading.layouts.people_columns import AREAS, fill_people_roles
from cfr_dash.data.reading.layouts.publishers import Publisher
from cfr_dash.data.reading.layouts.table_kind import is_line_list
from cfr_dash.data.reading.layouts.witness_columns import WITNESSES
from cfr_dash.data.reading.options import ReadOptions
from cfr_dash.data.reading.questions import MOST_ANSWERS, Unreadable
from cfr_dash.data.reading.table import Table
from cfr_dash.data.reading.values.dates import has_date
from cfr_dash.data.reading.vocabulary import SERIES, START_EVENTS

_SHARE_THAT_MAY_LACK_A_DATE = 0.01
"""A few blank cells more do not make a less usual date the main one."""


@dataclass(frozen=True)
class Layout:
    kind: Kind
    columns: Mapping[str, str]
    """Headers by role."""
    where: Mapping[str, Sequence[str]]
    publisher: Publisher
    across: Sequence[str] = ()
    """The columns of numbers in a wide table: dates, or places if there is a `date` column."""
    series: str | None = None
    """What a table of one series holds, going by the name of its file or sheet."""
    is_alone: bool = True
    """Whether no other table is read with it."""
    several: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """All the headers of a role that may have several."""
    counted: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """In a long table, the headers to add up for each series."""
    chosen_labels: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The same for a stacked table's labels, as far as the user has named them."""
    other_counts: Sequence[str] = ()
    """Further columns of cases or deaths."""
    labels: Sequence[str] = ()
    """In a table of counts, the other columns that might tell places or strata apart."""
    year: int | None = None
    """The year that the user has given, for weeks or months that have none."""
    guesses: Sequence[ReadOptions] = ()
    """What might fill the missing role."""
    starts: Sequence[str] = ()
    """In a line list, the dates that a case may be counted on."""
    preferred: Sequence[str] = ()
    """Those of `starts` that the user has named, or that are of the event that the user chose."""

    @property
    def of_several(self) -> list[str]:
        """All the headers in `several`."""
        return [header for headers in self.several.values() for header in headers]

    @property
    def describing(self) -> list[str]:
        """All the columns of a table of counts that may say where or who."""
        roles = ("location", "code", "iso", "continent")
        places = [self.columns[role] for role in roles if role in self.columns]
        parents = self.several.get("parent", ())
        strata = self.several.get("stratum", ())
        return [*places, *parents, *strata, *self.labels]

    @property
    def areas(self) -> Sequence[str]:
        """A line list's columns of places besides its location: the chosen parents, or guesses."""
        if self.kind != "line list" or "location" not in self.columns:
            return ()
        guessed = [self.columns[role] for role in AREAS if role in self.columns]
        return self.several.get("parent", guessed)

    def main_date(self, table: Table, people: Integers) -> str:
        """The most usual start date among those that nearly the most people have."""
        dated = {header: people[table[header].rows_where(has_date)].sum() for header in self.starts}
        candidates = [header for header in self.preferred if dated[header]]
        if not candidates:
            candidates = list(self.starts)
        most = max(dated[header] for header in candidates)
        enough = most - _SHARE_THAT_MAY_LACK_A_DATE * people.sum()
        return next(header for header in candidates if dated[header] >= enough)

    @property
    def missing_role(self) -> str | None:
        """The first role that must be filled before anything can be read."""
        if self.kind == "wide":
            headers_name_series = all(map(vocabulary.split_series, self.across))
            if self.series or headers_name_series or "series" in self.columns:
                return None
            return "series"
        if self.kind == "counts":
            needed = ["date", *self.expected]
        elif "died" in self.columns:
            needed = ["confirmed"]
        else:
            needed = ["confirmed", "outcome"]
        return next((role for role in needed if role not in self.columns), None)

    @property
    def expected(self) -> Sequence[str]:
        """The series that a table of counts must have."""
        return [self.series] if self.series else SERIES


def recognise_layout(grid: Grid, options: ReadOptions, title: str, alone: bool) -> Layout:
    """`title` names the file or sheet. A table that is not `alone` may hold one series only."""
    guess = Guess(grid, options)
    if is_line_list(guess):
        return _line_list_layout(guess)
    return _counts_layout(guess, title, alone)


def _line_list_layout(guess: Guess) -> Layout:
    starts = fill_people_roles(guess)
    return Layout(
        kind="line list",
        columns=guess.columns,
        where=guess.row_filter(),
        publisher=guess.publisher,
        several=guess.several,
        starts=starts,
        preferred=_preferred_starts(guess, starts),
    )


def _preferred_starts(guess: Guess, starts: list[str]) -> list[str]:
    if guess.options.columns.get("confirmed") or "confirmed" in guess.publisher.columns:
        return starts[:1]
    preferred = []
    for header in starts:
        kind = vocabulary.date_kind(header)
        if kind in START_EVENTS and START_EVENTS[kind] == guess.options.cases_by:
            preferred.append(header)
    return preferred


def _counts_layout(guess: Guess, title: str, alone: bool) -> Layout:
    series = vocabulary.series_mentioned(title)
    across = fill_count_roles(guess, None if alone else series)
    if not across:
        # In a long table, the columns tell the series better than the title does.
        found = [role for role in SERIES if role in guess.columns]
        series = found[0] if len(found) == 1 and not alone else None
    further_counts = []
    if not guess.publisher.is_fixed or guess.publisher.blank_zeros:
        further_counts = other_counts(guess.counted, numeric_columns(guess))
    layout = Layout(
        kind="wide" if across else "counts",
        columns=guess.columns,
        where=guess.row_filter(),
        publisher=guess.publisher,
        across=across,
        series=series,
        is_alone=alone,
        several=guess.several,
        counted=guess.counted,
        chosen_labels=guess.labels,
        other_counts=further_counts,
        labels=possible_labels(guess, across),
        year=guess.year,
    )
    return replace(layout, guesses=_guesses(guess, layout.missing_role))


def _guesses(guess: Guess, role: str | None) -> list[ReadOptions]:
    """The choices that might fill a missing role, unless there are too many to try."""
    choices = []
    if role == "date":
        choices = [ReadOptions(columns={"date": header}) for header in dated_columns(guess)]
    elif role in SERIES:
        choices = choices_among(guess.counted, numeric_columns(guess))
    return choices if len(choices) <= MOST_ANSWERS else []


def missing_column(layout: Layout, headers: Sequence[str]) -> Unreadable:
    if layout.missing_role == "series":
        return Unreadable(Code.NO_SERIES)
    if layout.missing_role == "outcome":
        likely = [header for role, header in layout.columns.items() if role in WITNESSES]
        choices = [ReadOptions(columns={"outcome": header}) for header in likely]
        return Unreadable(Code.NO_OUTCOME, choices, headers=headers)
    return Unreadable(Code.NO_COLUMN, layout.guesses, role=layout.missing_role, headers=headers)
