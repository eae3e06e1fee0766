"""Which column of a table of counts plays which role."""

from cfr_dash.data.reading import vocabulary
from cfr_dash.data.reading.formats.grid import UNNAMED
from cfr_dash.data.reading.layouts.guessing import Guess
from cfr_dash.data.reading.options import COUNT_ROLES
from cfr_dash.data.reading.text import key
from cfr_dash.data.reading.values.dates import could_be_date, dated_positions, is_date
from cfr_dash.data.reading.values.numbers import is_number
from cfr_dash.data.reading.vocabulary import SERIES, is_called

_MOST_LABELS = 12


def fill_count_roles(guess: Guess, series: str | None) -> list[str]:
    """Returns the columns across, if the table is wide."""
    guess.start(COUNT_ROLES)
    dates = [] if "date" in guess.columns else dates_across(guess)
    if not dates:
        _fill_date(guess)
        cumulative = bool(guess.options.cumulative)
        for role, header in vocabulary.matching_series(
            guess.free, cumulative, guess.columns
        ).items():
            guess.fill(role, header)
    if (
        "deaths" not in guess.columns
        and "cases" not in guess.options.columns
        and _series_column(guess)
    ):
        # In a stacked table, the one column of numbers may well be called "cases".
        guess.fill("value", guess.columns.pop("cases", None))
    long = bool(guess.columns.keys() & set(SERIES)) and not dates

    def labels() -> list[str]:
        dated = set(dates)
        return [header for header in guess.free if header not in dated]

    if not long:
        naming = (h for h in labels() if any(map(vocabulary.series_called, guess.cells(h))))
        guess.fill("series", next(naming, None))
    for role in ("location", "population"):
        guess.fill_by_name(role, labels())
    if guess.options.ages_as_places:
        guess.fill("location", vocabulary.usual_header("age", labels()))
    if dates:
        words = (h for h in labels() if guess.holds(bool, h) and not guess.holds(is_number, h))
        guess.fill("location", next((h for h in words if not _is_about_people(h)), None))
        return dates
    if not long:
        return _places_across(guess, series) if "date" in guess.columns else []
    if not series and not _is_about_people(number := guess.only(is_number) or ""):
        guess.fill("cases", number)
    for role in SERIES:
        total = guess.publisher.blank_zeros.get(key(guess.columns.get(role, "")), "")
        guess.fill(f"{role} so far", guess.by_key.get(total) if total else None)
    return []


def _series_column(guess: Guess) -> bool:
    said = ({*map(vocabulary.series_called, guess.cells(header))} for header in guess.free[:200])
    return any(names >= {*SERIES} for names in said)


def dates_across(guess: Guess) -> list[str]:
    """With any mistyped date among them, so that it is named rather than skipped."""
    dated = dated_positions(guess.headers)
    if len(dated) < 2:
        return []
    return [
        header for header in guess.headers[dated[0] :] if header[0].isdigit() or is_date(header)
    ]


def possible_strata(guess: Guess, across: list[str]) -> list[str]:
    """The other columns that might tell apart the rows of one place and date."""
    chosen = [guess.columns["stratum"]] if "stratum" in guess.columns else []
    if guess.options.columns.get("stratum") == "":
        return []
    taken = set(across)
    others = [
        header
        for header in [header for header in guess.free if header not in taken][:200]
        if guess.times_named[header] == 1
        if is_called("age", header) or is_called("sex", header) or _may_label(guess, header)
    ]
    others.sort(key=lambda header: (not _is_about_people(header), guess.holds(is_number, header)))
    return chosen + others[:_MOST_LABELS]


def _may_label(guess: Guess, header: str) -> bool:
    if guess.publisher.name or is_called("remark", header) or vocabulary.series_called(header):
        return False
    return not guess.holds(lambda text: is_number(text) and not text.isdigit(), header)


def _is_about_people(header: str) -> bool:
    return any(is_called(role, header) for role in ("age", "sex", "classification", "id"))


def _fill_date(guess: Guess) -> None:
    named = [
        h for role in ("date", "week", "month") for h in vocabulary.usual_headers(role, guess.free)
    ]
    guess.fill(
        "date", next((header for header in named if guess.holds(could_be_date, header)), None)
    )
    guess.fill("date", guess.only(is_date))
    if (year := guess.columns.get("year") or vocabulary.usual_header("year", guess.free)) and not (
        "date" in guess.columns and guess.holds(could_be_date, guess.columns["date"])
    ):
        day, week, month = (
            vocabulary.usual_header(one, guess.free) for one in ("day", "week", "month")
        )
        guess.fill("year", year)
        guess.fill("date", day if day and month else week or month)
        if guess.columns.get("date") == day:
            guess.fill("month", month)
    guess.fill("date", next(iter(named), None))


def _places_across(guess: Guess, series: str | None) -> list[str]:
    if "value" in guess.columns:
        return [guess.columns["value"]]
    named = [header for header in guess.free if not header.startswith(UNNAMED)]
    if series or "series" in guess.columns:
        numeric = [h for h in named if guess.holds(is_number, h) or not guess.holds(bool, h)]
        values = vocabulary.usual_headers("value", numeric)
        return values if len(values) == 1 else [h for h in numeric if not _is_about_people(h)]
    pairs = {header: pair for header in named if (pair := vocabulary.split_series(header))}
    return list(pairs) if len({place for _, place in pairs.values()}) > 1 else []
