"""A data set: counts of many places on one daily date axis, as they were reported."""

import hashlib
from dataclasses import dataclass, field, fields, replace
from datetime import date, datetime, timedelta
from difflib import get_close_matches
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cfr_dash import formatting
from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.country_names import are_mostly_countries, country_codes, two_letter_code
from cfr_dash.data.finding import Note
from cfr_dash.errors import InputError
from cfr_dash.language import gettext
from cfr_dash.parsing import quoted

CASE_EVENTS = ("report", "onset", "admission")
DEATH_EVENTS = ("report", "death", "case")
UNDATED = -1
ALL_PLACES = "All places"
_FIELDS_OF_FORMAT_1 = ("name", "iso_code", "population", "aggregate", "duplicate_dates")
_BLANK_IN_DIGEST = -0.5
"""Stands for NaN, whose bytes can differ between two equal matrices."""
_MOST_DAYS_ADDED = 1000
"""After the end of a line list, so that a date far in the future cannot fill the memory."""


@dataclass(frozen=True)
class Source:
    name: str
    """Short enough for a chart's caption: "Our World in Data", or a file's name."""
    credit: str = ""
    licence: str = ""
    retrieved: datetime | None = None
    simulated: bool = False
    notes: tuple[Note, ...] = ()
    """What the reader decided or left out."""
    doubts: tuple[Note, ...] = ()
    """The notes that are important enough to stand beside the answer."""
    ledger: tuple[tuple[int, Note], ...] = field(default=(), compare=False)
    """The rows that count, and then each kind that was set aside. Together they are all rows."""
    cases_by: str | None = None
    deaths_by: str | None = None
    """What the dates mean, if that is known. A line list without dates of death has `case`."""
    disease: str | None = None

    @property
    def meanings(self) -> dict[str, str | None]:
        """What holds unless a user chooses otherwise, by the names of those choices."""
        return {"cases_by": self.cases_by, "deaths_by": self.deaths_by, "disease": self.disease}


@dataclass(frozen=True)
class Place:
    name: str
    iso_code: str | None = None
    population: float | None = None
    aggregate: bool = False
    """A sum of other places, such as World. It may be viewed, but never ranked or pooled."""
    duplicate_dates: int = 0
    """How many of its dates had several rows, which the reader merged."""
    continent: str | None = None
    parents: tuple[str, ...] = ()
    """The places that it lies in, from the largest."""
    code: str | None = None
    """The file's own, such as a P-code."""
    aliases: tuple[str, ...] = ()
    """Other names that find it: earlier spellings, and those of places merged into it."""
    on_request: bool = False
    """A sum that tables of all places leave out, since scripts add up their rows."""


def _place_in_digest(place: Place) -> str:
    """The text that stands for a place in `Dataset.version`.

    A field that format 1 lacks counts only where it differs from its default, so that files in
    that format keep their checksum.
    """
    parts = []
    for attribute in fields(place):
        value = getattr(place, attribute.name)
        if attribute.name in _FIELDS_OF_FORMAT_1 or value != attribute.default:
            parts.append(f"{attribute.name}={value!r}")
    return f"Place({', '.join(parts)})"


@dataclass(frozen=True, eq=False)
class Grouping:
    """One way to divide a line list's people, as counts. No two are crossed with each other."""

    name: str
    labels: tuple[str, ...]
    cases: Integers
    deaths: Integers
    recoveries: Integers
    """These three are laid out as `Dataset.cohort_deaths`, by label. A case's delay is 0."""

    def until(self, days: int) -> "Grouping":
        """What was known in the first so many days."""
        return replace(
            self,
            cases=_known(self.cases, days),
            deaths=_known(self.deaths, days),
            recoveries=_known(self.recoveries, days),
        )


@dataclass(frozen=True, eq=False)
class Breakdown:
    """The cases or the deaths of a table of counts by age, sex, kind of case or place of death."""

    name: str
    series: str
    labels: tuple[str, ...]
    counts: Floats
    """A matrix for each label, laid out as `Dataset.cases`."""


class Events(NamedTuple):
    """The columns of a line list's rows of counts, such as `Dataset.cohort_deaths`."""

    place: Integers
    """The row of a place, or of a group's label."""
    day: Integers
    """The day of the case."""
    delay: Integers
    """The days from then until the event, or `UNDATED`."""
    people: Integers

    @classmethod
    def of(cls, rows: Integers) -> "Events":
        return cls(*rows.T)


def _known(rows: Integers, days: int) -> Integers:
    """The events of the first so many days. One without a date is not among them."""
    events = Events.of(rows)
    return rows[(events.day + events.delay < days) & (events.delay != UNDATED)]


def by_delay(rows: Integers, row: int, days: int) -> Floats:
    """`[d, k]` counts the dated events k days after a case of day d."""
    events = Events.of(rows)
    dated = Events.of(rows[(events.place == row) & (events.delay != UNDATED)])
    matrix = np.zeros((days, dated.delay.max(initial=0) + 1))
    matrix[dated.day, dated.delay] = dated.people
    return matrix


def no_rows() -> Integers:
    return np.empty((0, len(Events._fields)), np.int64)


class FromTotals(NamedTuple):
    """Whether each series was differenced from running totals.

    Each of its numbers then also covers the blank days before it.
    """

    cases: bool = False
    deaths: bool = False


@dataclass(frozen=True, eq=False)
class Dataset:
    """Every matrix has a row for each place and a column for each day from `start` on."""

    source: Source
    places: tuple[Place, ...]
    start: date
    cases: Floats
    """New counts as read: NaN where there is no number, and negative corrections kept."""
    deaths: Floats
    listed: Mask
    """Whether the source has a row for that day, even a blank one."""
    from_totals: FromTotals = field(default_factory=FromTotals)
    """It may also be given as a plain pair, for cases and deaths."""
    true_rate: Floats | None = None
    """Known for simulated data only."""
    cohort_deaths: Integers | None = None
    """What remains of a line list: its deaths, as rows of `Events` that are sorted and
    have no repeats. `cases` and `deaths` are then its daily totals, and have no blanks."""
    cohort_recoveries: Integers = field(default_factory=no_rows)
    """Likewise, with a delay of `UNDATED` where there is no date."""
    death_entries: Integers = field(default_factory=no_rows)
    """Rows of (0, day of death, days until it was entered, deaths), where a list records that."""
    groupings: tuple[Grouping, ...] = ()
    breakdowns: tuple[Breakdown, ...] = ()
    whole: str | None = None
    """The name of all places together: that of the file's own total, or else one for their sum.
    Countries and separate outbreaks have none."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "from_totals", FromTotals(*self.from_totals))

    @cached_property
    def version(self) -> str:
        """A digest of the content. It is a stored file's checksum, so it must never change."""
        digest = hashlib.sha256(self._description_in_digest().encode())
        for matrix in (self.cases, self.deaths):
            digest.update(np.nan_to_num(matrix, nan=_BLANK_IN_DIGEST).tobytes())
        digest.update(self.listed.tobytes())
        if self.cohort_deaths is not None:
            digest.update(self.cohort_deaths.tobytes())
        digest.update(self.cohort_recoveries.tobytes())
        digest.update(self.death_entries.tobytes())
        for grouping in self.groupings:
            digest.update(repr((grouping.name, grouping.labels)).encode())
            for rows in (grouping.cases, grouping.deaths, grouping.recoveries):
                digest.update(rows.tobytes())
        for breakdown in self.breakdowns:
            digest.update(repr((breakdown.name, breakdown.series, breakdown.labels)).encode())
            digest.update(np.nan_to_num(breakdown.counts, nan=_BLANK_IN_DIGEST).tobytes())
        if self.whole:
            digest.update(self.whole.encode())
        return digest.hexdigest()[:20]

    def _description_in_digest(self) -> str:
        """Written as Python writes a tuple, with a comma after a single place."""
        places = ", ".join(_place_in_digest(place) for place in self.places)
        if len(self.places) == 1:
            places += ","
        text = f"({self.source.name!r}, ({places}), {self.start!r}, {tuple(self.from_totals)!r})"
        for name, meaning in self.source.meanings.items():
            if meaning:
                text += f"{name}={meaning}"
        return text

    @property
    def days(self) -> int:
        return self.cases.shape[1]

    @property
    def dates(self) -> NDArray[np.datetime64]:
        return np.datetime64(self.start) + np.arange(self.days)

    @property
    def end(self) -> date:
        return self.date_of(self.days - 1)

    @property
    def is_line_list(self) -> bool:
        return self.cohort_deaths is not None

    @property
    def is_one_epidemic(self) -> bool:
        """Whether the places are parts of one, as districts are and countries are not."""
        return bool(self.whole or self.is_line_list)

    @cached_property
    def has_countries(self) -> bool:
        """Whether most places are countries, going by their ISO codes or else their names."""
        if self.whole is not None:
            return False
        if self.source.simulated:
            # The simulated pandemic has made-up countries, and the simulated line list has groups.
            return not self.is_line_list
        places = [place for place in self.places if not place.aggregate]
        with_iso_code = [place for place in places if place.iso_code]
        if 2 * len(with_iso_code) > len(places):
            return True
        return are_mostly_countries([place.name for place in places])

    @cached_property
    def iso_codes(self) -> tuple[str | None, ...]:
        """Each country's alpha-3 code, as the world map has it, whichever code the file gave."""
        stated = [place.iso_code for place in self.places]
        has_other_codes = any(place.code and not place.iso_code for place in self.places)
        if self.whole is not None or not has_other_codes:
            return tuple(stated)
        derived = country_codes(
            [place.name for place in self.places],
            [place.iso_code or place.code for place in self.places],
        )
        return tuple(own or other for own, other in zip(stated, derived, strict=True))

    @property
    def has_dated_deaths(self) -> bool:
        """Whether this is a line list that says how long after each case its death came."""
        return self.is_line_list and self.source.deaths_by != "case"

    def day_of(self, when: date) -> int:
        """The column of a date. It may lie outside the matrices."""
        return (when - self.start).days

    def date_of(self, day: int) -> date:
        return self.start + timedelta(days=int(day))

    @cached_property
    def last_count(self) -> date:
        """The last date with any number. Blank rows can run months past it."""
        counted = np.flatnonzero((np.isfinite(self.cases) | np.isfinite(self.deaths)).any(axis=0))
        return self.date_of(counted[-1] if counted.size else self.days - 1)

    @cached_property
    def _rows(self) -> dict[str, int]:
        """Each place's row, by everything that finds it."""
        by_alias, by_iso_code, by_folded_name, by_name = {}, {}, {}, {}
        for row, place in enumerate(self.places):
            for alias in (place.code, *place.aliases):
                if alias:
                    by_alias[alias.casefold()] = row
            if place.iso_code:
                by_iso_code[place.iso_code.casefold()] = row
            by_folded_name[place.name.casefold()] = row
            by_name[place.name] = row
        # Where two places share a key, the later of these tables decides.
        return by_alias | by_iso_code | by_folded_name | by_name

    @cached_property
    def _rows_by_other_code(self) -> dict[str, int]:
        """Each country's row by both its ISO codes. The tables are large, so this comes last."""
        rows = {}
        for row, iso_code in enumerate(self.iso_codes):
            if iso_code:
                rows[iso_code.casefold()] = row
                rows.setdefault((two_letter_code(iso_code) or iso_code).casefold(), row)
        return rows

    def row_of(self, location: str) -> int:
        """Find a place by its name, an alias or its code, in any letter case."""
        folded = location.strip().casefold()
        for key in (location, folded):
            if key in self._rows:
                return self._rows[key]
        if folded in self._rows_by_other_code:
            return self._rows_by_other_code[folded]
        similar = get_close_matches(location[:100].title(), [place.name for place in self.places])
        sentences = [
            gettext("There is no place called {name} in this data.", name=quoted(location))
        ]
        if similar:
            names = formatting.alternatives([quoted(name) for name in similar])
            sentences.append(gettext("Did you mean {names}?", names=names))
        raise InputError(" ".join(sentences))

    def as_of(self, when: date | None) -> "Dataset":
        """The data without anything dated after `when`. A line list is complete up to it."""
        if when is None:
            return self
        days = self.day_of(when) + 1
        if days > self.days and self.is_line_list:
            return self._with_empty_days(days - self.days)
        if days >= self.days:
            return self
        if when < self.start:
            raise InputError(
                gettext(
                    "The data starts on {start}, so nothing was known on {date}.",
                    start=formatting.day(self.start),
                    date=formatting.day(when),
                )
            )
        return replace(
            self,
            cases=self.cases[:, :days],
            deaths=self.deaths[:, :days],
            listed=self.listed[:, :days],
            true_rate=None if self.true_rate is None else self.true_rate[:, :days],
            cohort_deaths=None if self.cohort_deaths is None else _known(self.cohort_deaths, days),
            cohort_recoveries=_known(self.cohort_recoveries, days),
            groupings=tuple(grouping.until(days) for grouping in self.groupings),
            breakdowns=tuple(
                replace(breakdown, counts=breakdown.counts[..., :days])
                for breakdown in self.breakdowns
            ),
        )

    def _with_empty_days(self, days: int) -> "Dataset":
        """With further days at the end, on which there were no cases and no deaths."""
        after = (0, 0), (0, min(days, _MOST_DAYS_ADDED))
        return replace(
            self,
            cases=np.pad(self.cases, after),
            deaths=np.pad(self.deaths, after),
            listed=np.pad(self.listed, after, constant_values=True),
            true_rate=None if self.true_rate is None else np.pad(self.true_rate, after, "edge"),
        )

    def deaths_by_delay(self, row: int) -> Floats:
        assert self.cohort_deaths is not None, "only a line list has deaths by delay"
        return by_delay(self.cohort_deaths, row, self.days)
