"""Which column of a line list plays which role."""

from math import prod

from cfr_dash.data.reading import vocabulary
from cfr_dash.data.reading.formats.grid import SEARCHED_COLUMNS
from cfr_dash.data.reading.layouts.guessing import Guess, first
from cfr_dash.data.reading.layouts.people_evidence import (
    dates_by_kind,
    holds_classifications,
    holds_outcomes,
    is_row_number,
    outcome_column,
    start_dates,
)
from cfr_dash.data.reading.layouts.witness_columns import fill_witnesses
from cfr_dash.data.reading.options import LINE_LIST_ROLES
from cfr_dash.data.reading.text import key
from cfr_dash.data.reading.values.dates import is_date
from cfr_dash.data.reading.values.numbers import is_number
from cfr_dash.data.reading.vocabulary import usual_header

_MOST_START_DATES = 5
"""Each column takes time to read."""
_FEWEST_TABLE_ROWS = 12
"""Fewer people may all differ by chance."""
_SHARE_OF_COMBINATIONS = 2 / 3
"""People, too, all differ if enough is said about them. Only a table has most combinations."""
_GROUP_HEADERS = ("location", "group")
"""A column with one of these names splits the list without being chosen."""
AREAS = ("area 1", "area 2", "area 3", "area 4")
"""The roles of further columns of places. Only all their rows can show how they are nested."""


def fill_people_roles(guess: Guess) -> list[str]:
    """Fill the roles. Returns the dates that a case may be counted on, from the most usual."""
    # Whoever took the list for a table of counts has chosen its date under that role.
    is_date_chosen = "date" in guess.columns and "confirmed" not in guess.columns
    if is_date_chosen:
        guess.columns["confirmed"] = guess.columns["date"]
    guess.start(LINE_LIST_ROLES)
    # Whatever people are grouped by may have another role too, so it is free meanwhile.
    grouped_by = guess.columns.pop("by", None)
    dates = dates_by_kind(guess)
    _fill_dates(guess, dates)
    _fill_outcome(guess)
    _fill_description(guess)
    _fill_group(guess)
    if "id" in guess.columns:
        guess.fill_by_name("site")
    if grouped_by:
        guess.columns["by"] = grouped_by
    starts = _starts(guess, dates, is_date_chosen)
    guess.fill("confirmed", first(starts))
    fill_witnesses(guess, starts)
    guess.fill("maybe count", _unnamed_count(guess))
    return starts


def _fill_dates(guess: Guess, dates: dict[str, list[str]]) -> None:
    """The dates other than those that a case is counted on."""
    # A date of outcome is that, under whichever role it was named.
    chosen_kind = vocabulary.date_kind(guess.columns.get("died", ""))
    if chosen_kind == "ended" and "ended" not in guess.columns:
        guess.columns["ended"] = guess.columns.pop("died")
    for role in ("died", "ended", "born"):
        guess.fill(role, first(dates.get(role, ())))
    # The day on which a death was entered stands in for its date, if nothing else gives that.
    entered = first(dates.get("entered", ()))
    if not _outcomes_date_the_deaths(guess):
        guess.fill("died", entered)
    guess.fill("entered", entered)
    if "died" in guess.columns:
        free = guess.free
        guess.fill("died too", first(header for header in dates.get("died", ()) if header in free))


def _outcomes_date_the_deaths(guess: Guess) -> bool:
    """Whether there is a date of outcome, and the outcomes that say which of them are deaths."""
    ended = guess.columns.get("ended")
    if not ended or not guess.cells(ended):
        return False
    if vocabulary.mentions("recovery", ended) or vocabulary.mentions("discharge", ended):
        return False
    return "outcome" in guess.columns or outcome_column(guess) is not None


def _fill_outcome(guess: Guess) -> None:
    guess.fill("outcome", outcome_column(guess))
    not_dates = [header for header in guess.searched if not guess.holds(is_date, header)]
    flag = usual_header("death-flag", not_dates)
    if flag and not vocabulary.mentions("survival", flag):
        guess.fill("died", flag)


def _fill_description(guess: Guess) -> None:
    """The columns that say who a row's people are, and how many."""
    guess.fill_by_name("event")
    if "event" in guess.columns:
        guess.fill("id", guess.headers[0])
    for role in ("classification", "cause", "id", "age", "age-unit", "sex"):
        guess.fill_by_name(role)
    counts = guess.usual_headers("count")
    guess.fill("count", first(header for header in counts if not is_row_number(guess, header)))
    classifying = (header for header in guess.searched if holds_classifications(guess, header))
    guess.fill("classification", first(classifying))


def _fill_group(guess: Guess) -> None:
    """The `location` splits the list into groups. A `place` only describes its people."""
    group = _likeliest_group(guess)
    if group and (guess.options.finds_places or key(group) in _GROUP_HEADERS):
        guess.fill("location", group)
    elif "location" not in guess.columns:
        guess.fill("place", group or usual_header("site", guess.free))
    if guess.options.finds_places and "location" in guess.columns and "parent" not in guess.columns:
        for role, header in zip(AREAS, _other_areas(guess), strict=False):
            guess.fill(role, header)
    # Saved choices name a column of age groups only as the location.
    location = guess.columns.get("location", "")
    is_age = vocabulary.is_called("age", location) and not guess.holds(is_number, location)
    if is_age and "age" not in guess.options.columns:
        guess.columns.setdefault("age", location)
    age = guess.columns.get("age", "")
    has_age_groups = bool(age) and not guess.holds(is_number, age)
    if guess.options.guess_group and has_age_groups and "location" not in guess.options.columns:
        guess.columns.setdefault("location", age)


def _likeliest_group(guess: Guess) -> str | None:
    named = guess.usual_headers("responsible", "location")
    # A column headed "state" may hold the state of the patient.
    places = [header for header in named if not holds_outcomes(guess, header)]
    for header in places:
        if key(header) in _GROUP_HEADERS or guess.cells(header):
            return header
    if guess.options.finds_places:
        places = [*filter(guess.cells, _areas(guess)), *places]
    return first(places)


def _areas(guess: Guess) -> dict[str, vocabulary.Area]:
    """The free columns of regions, districts and the like, by header."""
    areas = {}
    for header in guess.free:
        area = vocabulary.area_named(header)
        if area and guess.times_named[header] == 1 and not holds_outcomes(guess, header):
            areas[header] = area
    return areas


def _other_areas(guess: Guess) -> list[str]:
    """One column for each other level. Places of residence are not mixed with those of report."""
    own = vocabulary.area_named(guess.columns["location"]) or vocabulary.Area("", "")
    areas = _areas(guess)
    by_level = {own.level: ""}
    for header in sorted(areas, key=lambda header: areas[header].whose != own.whose):
        area = areas[header]
        if area.whose == own.whose or not (area.whose and own.whose):
            by_level.setdefault(area.level, header)
    return [header for header in by_level.values() if header]


def _starts(guess: Guess, dates: dict[str, list[str]], is_date_chosen: bool) -> list[str]:
    """The chosen date, then those that were found, and then the chosen fallback."""
    chosen = guess.columns.get("confirmed")
    found = start_dates(dates)
    if not found and not chosen:
        any_date = usual_header("date", guess.free) or guess.only(is_date)
        found = [any_date] if any_date else []
    if is_date_chosen or "fallback" in guess.options.columns:
        # The user has said what may stand in for a blank date.
        found = [] if chosen else found[:1]
    starts = [chosen, *found[:_MOST_START_DATES], guess.columns.get("fallback")]
    return [header for header in starts if header]


def _unnamed_count(guess: Guess) -> str | None:
    """A column of numbers that may count people, if the other columns are laid out as a table."""
    if guess.columns.keys() & {"count", "id", "born", "died", "ended"}:
        return None
    if "count" in guess.options.columns or "confirmed" not in guess.columns:
        return None
    numeric = [header for header in guess.searched if guess.holds(is_number, header)]
    count = first(header for header in numeric if not is_row_number(guess, header))
    if count is None:
        return None
    headers = guess.headers[:SEARCHED_COLUMNS]
    labels = [guess.column(header) for header in headers if header not in numeric]
    rows = [row for row in zip(*labels, strict=True) if any(row)]
    if len(rows) < _FEWEST_TABLE_ROWS or len(set(rows)) < len(rows):
        return None
    days = set(guess.cells(guess.columns["confirmed"]))
    combinations = prod(len(set(cells)) for cells in labels)
    if len(days) < len(rows) and len(rows) / combinations > _SHARE_OF_COMBINATIONS:
        return count
    return None
