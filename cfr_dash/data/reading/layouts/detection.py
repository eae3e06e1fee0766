"""What kind of table a grid holds, and which column plays which role."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from cfr_dash.data.reading import vocabulary
from cfr_dash.data.reading.findings import Kind
from cfr_dash.data.reading.formats.grid import UNNAMED, Grid
from cfr_dash.data.reading.layouts.publishers import Publisher, publisher_of
from cfr_dash.data.reading.options import COUNT_ROLES, LINE_LIST_ROLES, ReadOptions
from cfr_dash.data.reading.text import is_placeholder, key, listed
from cfr_dash.data.reading.values.dates import dated_positions, is_date
from cfr_dash.data.reading.values.numbers import is_number
from cfr_dash.data.reading.vocabulary import SERIES
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted


@dataclass(frozen=True)
class Layout:
    kind: Kind
    columns: Mapping[str, str]
    """Headers by role."""
    across: Sequence[str]
    """The columns of numbers in a wide table: dates, or places if there is a `date` column."""
    series: str | None
    """What a table of one series holds, going by the name of its file or sheet."""
    where: Mapping[str, Sequence[str]]
    publisher: Publisher

    @property
    def missing_role(self) -> str | None:
        """The first role that must be filled before anything can be read."""
        if self.kind == "wide":
            paired = all(map(vocabulary.split_series, self.across))
            return None if self.series or paired or "series" in self.columns else "series"
        needed = ("confirmed", "died") if self.kind == "line list" else ("date", *self.expected)
        return next((role for role in needed if role not in self.columns), None)

    @property
    def expected(self) -> Sequence[str]:
        """The series that a table of counts must have."""
        return [self.series] if self.series else SERIES


def recognise_layout(grid: Grid, options: ReadOptions, title: str, alone: bool) -> Layout:
    """`title` names the file or sheet. A table that is not `alone` may hold one series only."""
    guess = _Guess(grid, options)
    series = vocabulary.series_mentioned(title)
    kind: Kind = "line list"
    across: list[str] = []
    if guess.is_line_list():
        guess.line_list()
    else:
        across = guess.counts(None if alone else series)
        kind = "wide" if across else "counts"
        if not across:
            found = [role for role in SERIES if role in guess.columns]
            series = found[0] if len(found) == 1 and not alone else None
    return Layout(kind, guess.columns, across, series, guess.row_filter(), guess.publisher)


def explain_missing(role: str, headers: Sequence[str]) -> str:
    if role == "series":
        return (
            "Nothing says whether these numbers are cases or deaths. Give two files with "
            '"cases" and "deaths" in their names, or add a column "series" that says which.'
        )
    return (
        f'There is no "{role}" column. The columns are {listed(headers, 12)}. '
        f"Choose the right one (--column {role}=HEADER), or rename it."
    )


class _Guess:
    """Fills the roles that the user has left open, and gives no column two of them."""

    def __init__(self, grid: Grid, options: ReadOptions) -> None:
        self._grid, self._options = grid, options
        self.publisher = publisher_of(grid.headers)
        self._by_key = {key(header): header for header in reversed(grid.headers)}
        self._positions = {header: position for position, header in enumerate(grid.headers)}
        self.columns = {role: self._find(name) for role, name in options.columns.items() if name}
        if len(set(self.columns.values())) < len(self.columns):
            raise InputError("One column is chosen for two roles. Choose another for one of them.")

    def is_line_list(self) -> bool:
        if "confirmed" in self.columns:
            return True
        if self.columns.keys() & {"date", *SERIES} or "confirmed" in self._options.columns:
            return False
        if self.columns.keys() & {"died", "outcome"}:
            return True
        return self._looks_like_line_list()

    def _looks_like_line_list(self) -> bool:
        """Columns called "confirmed" and "died" may hold dates or numbers: the cells tell."""
        headers = self._grid.headers
        cases, deaths = (vocabulary.series_header(role, headers, False) for role in SERIES)
        counted = any(self._holds(is_number, header) for header in (cases, deaths) if header)
        confirmed, died, outcome = (
            vocabulary.usual_header(role, headers) for role in ("confirmed", "died", "outcome")
        )
        if died and (
            not (counted and vocabulary.series_called(died))
            or self._holds(is_date, died)
            or (confirmed and self._holds(is_date, confirmed) and not self._cells(died))
        ):
            return True
        if counted or self._dates_across():
            return False
        if outcome and "cases" not in map(vocabulary.series_called, self._cells(outcome)):
            return True
        return bool(confirmed and not deaths and self._holds(is_date, confirmed))

    def line_list(self) -> None:
        self._start(LINE_LIST_ROLES)
        for role in ("died", "confirmed", "outcome", "count"):
            self._fill(role, vocabulary.usual_header(role, self._free))
        self._fill("confirmed", vocabulary.usual_header("date", self._free))
        group = vocabulary.usual_header("location", self._free)
        if self._options.guess_group or vocabulary.is_called(vocabulary.PLAIN_GROUP, group or ""):
            self._fill("location", group)

    def counts(self, series: str | None) -> list[str]:
        """Returns the columns across, if the table is wide."""
        self._start(COUNT_ROLES)
        dates = [] if "date" in self.columns else self._dates_across()
        if not dates:
            self._fill("date", vocabulary.usual_header("date", self._free))
            self._fill("date", self._only(is_date))
            for role in SERIES:
                cumulative = bool(self._options.cumulative)
                self._fill(role, vocabulary.series_header(role, self._free, cumulative))
        labels = [header for header in self._free if header not in dates]
        long = bool(self.columns.keys() & set(SERIES)) and not dates
        if not long:
            self._fill("series", next(filter(self._names_series, labels), None))
        for role in ("location", "population"):
            self._fill(role, vocabulary.usual_header(role, [h for h in labels if h in self._free]))
        if dates:
            words = (h for h in labels if h in self._free and not self._holds(is_number, h))
            self._fill("location", next((h for h in words if self._holds(bool, h)), None))
            return dates
        if not long:
            return self._places_across(series) if "date" in self.columns else []
        if not series:
            self._fill("cases", self._only(is_number))
        for role in SERIES:
            total = self.publisher.blank_zeros.get(key(self.columns.get(role, "")), "")
            self._fill(f"{role} so far", self._by_key.get(total) if total else None)
        return []

    def row_filter(self) -> dict[str, list[str]]:
        chosen: dict[str, list[str]] = {}
        for header, value in self._options.where:
            chosen.setdefault(self._find(header), []).append(value)
        usual = {self._by_key[name]: [value] for name, value in self.publisher.where.items()}
        return usual | chosen

    def _start(self, roles: Sequence[str]) -> None:
        self.columns = {role: header for role, header in self.columns.items() if role in roles}
        known = {role: self._by_key[name] for role, name in self.publisher.columns.items()}
        # Codes and continents describe the publisher's places, not those of another column.
        own_places = "location" not in self._options.columns or (
            self.columns.get("location") == known.get("location")
        )
        for role, header in known.items():
            if role in roles or (own_places and role in ("code", "continent", "part")):
                self._fill(role, header)

    def _fill(self, role: str, header: str | None) -> None:
        if header and header in self._free and role not in self._options.columns:
            self.columns.setdefault(role, header)

    @property
    def _free(self) -> list[str]:
        taken = set(self.columns.values())
        return [header for header in self._grid.headers if header not in taken]

    def _dates_across(self) -> list[str]:
        """With any mistyped date among them, so that it is named rather than skipped."""
        dated = dated_positions(self._grid.headers)
        if len(dated) < 2:
            return []
        rest = self._grid.headers[dated[0] :]
        return [header for header in rest if header[0].isdigit() or is_date(header)]

    def _places_across(self, series: str | None) -> list[str]:
        named = [header for header in self._free if not header.startswith(UNNAMED)]
        if series or "series" in self.columns:
            return [h for h in named if self._holds(is_number, h) or not self._holds(bool, h)]
        pairs = {header: pair for header in named if (pair := vocabulary.split_series(header))}
        return list(pairs) if len({place for _, place in pairs.values()}) > 1 else []

    def _cells(self, header: str) -> list[str]:
        at = self._positions[header]
        return [row[at] for row in self._grid.sample if row[at:] and not is_placeholder(row[at])]

    def _holds(self, test: Callable[[str], bool], header: str) -> bool:
        """Whether most of the column's first cells pass."""
        cells = self._cells(header)
        return 2 * sum(map(test, cells)) > len(cells)

    def _only(self, test: Callable[[str], bool]) -> str | None:
        passing = [header for header in self._free if self._holds(test, header)]
        return passing[0] if len(passing) == 1 else None

    def _names_series(self, header: str) -> bool:
        return any(map(vocabulary.series_called, self._cells(header)))

    def _find(self, wanted: str) -> str:
        """The file's own spelling of a header that the user typed."""
        if wanted in self._positions:
            return wanted
        if key(wanted) and key(wanted) in self._by_key:
            return self._by_key[key(wanted)]
        raise InputError(
            f"There is no column called {quoted(wanted)}. "
            f"The columns are {listed(self._grid.headers, 12)}."
        )
