"""Which of a table's headers, or of a stacked table's labels, are the cases and the deaths."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

from cfr_dash.data.reading.options import AND, ReadOptions
from cfr_dash.data.reading.values.age_groups import without_nested
from cfr_dash.data.reading.vocabulary import (
    SERIES,
    matching_series,
    part_of,
    says_cumulative,
    series_counted,
    subject_of,
)

MOST_OTHER_COUNTS = 24
"""Each further column takes time to read, and each pair of them is a possible reading."""
Counted = dict[str, list[str]]
"""For cases and for deaths, the labels to add up."""


class _Way(NamedTuple):
    """What the labels of one sum have in common."""

    subject: tuple[str, ...]
    divided_by: str
    """Such as "age", or "" for a label that holds everybody."""
    is_cumulative: bool


def named_outright(
    labels: Sequence[str], chosen: Mapping[str, Sequence[str]], cumulative: bool
) -> Counted:
    """The labels that the user has chosen, or that say little more than "cases" or "deaths"."""
    first_chosen = {name: chosen[name][0] for name in chosen}
    found = matching_series(labels, cumulative, first_chosen)
    return {name: list(chosen.get(name, [label])) for name, label in found.items()}


def completed(found: Counted, labels: Sequence[str], cumulative: bool) -> Counted:
    """Add a missing series, if only one reading of labels such as "Cholera deaths" fits."""
    readings = _readings(found, labels, cumulative)
    if len(readings) > 1:
        readings = [reading for reading in readings if _has_one_subject(reading)]
    return readings[0] if len(readings) == 1 else found


def choices_among(found: Counted, labels: Sequence[str]) -> list[ReadOptions]:
    """What the missing series might be. `labels` need not speak of cases or deaths at all."""
    readings = _readings(found, labels, cumulative=False)
    of_one_subject = [reading for reading in readings if _has_one_subject(reading)]
    if of_one_subject:
        readings = of_one_subject
    elif len(readings[0]) < len(SERIES):
        readings = _every_pair(found, labels)
    return [choice_of(reading) for reading in readings]


def _every_pair(found: Counted, labels: Sequence[str]) -> list[Counted]:
    """The readings with any free label as a missing series."""
    free = [[label] for label in labels[:MOST_OTHER_COUNTS] if [label] not in found.values()]
    all_cases = [found["cases"]] if "cases" in found else free
    all_deaths = [found["deaths"]] if "deaths" in found else free
    pairs = product(all_cases, all_deaths)
    return [{"cases": cases, "deaths": deaths} for cases, deaths in pairs if cases != deaths]


def choice_of(counted: Mapping[str, Sequence[str]]) -> ReadOptions:
    return ReadOptions(columns={name: AND.join(labels) for name, labels in counted.items()})


def other_counts(found: Counted, labels: Sequence[str]) -> list[str]:
    """The unread labels that also count a series that is read."""
    others = [label for label in _unread(found, labels) if series_counted(label) in found]
    return others[:MOST_OTHER_COUNTS]


def _unread(found: Counted, labels: Sequence[str]) -> list[str]:
    read = {label for added_up in found.values() for label in added_up}
    return [label for label in labels if label not in read]


def _readings(found: Counted, labels: Sequence[str], cumulative: bool) -> list[Counted]:
    """Every way to fill the missing series with labels that speak of them."""
    unread = _unread(found, labels)
    options = {}
    for name in SERIES:
        if name in found:
            options[name] = [found[name]]
            continue
        sums = _sums([label for label in unread if series_counted(label) == name], cumulative)
        if sums:
            options[name] = sums[:MOST_OTHER_COUNTS]
    return [dict(zip(options, pair, strict=True)) for pair in product(*options.values())]


def _sums(labels: Sequence[str], cumulative: bool) -> list[list[str]]:
    """For each subject, the labels that hold everybody once: one for all, or one for each part."""
    ways: dict[_Way, list[str]] = {}
    for label in labels:
        part = part_of(label)
        # A suspected case may be confirmed later, so classes cannot be added up.
        divided_by = part.by if part and part.by != "classification" else ""
        way = _Way(subject_of(label), divided_by, bool(says_cumulative(label)))
        ways.setdefault(way, []).append(label)
    best: dict[tuple[str, ...], list[str]] = {}
    # One label for all comes before a sum, and then the wanted kind of count before the other.
    for way in sorted(
        ways, key=lambda way: (bool(way.divided_by), way.is_cumulative != cumulative)
    ):
        if not way.divided_by:
            best.setdefault(way.subject, ways[way][:1])
        elif len(ways[way]) > 1:
            best.setdefault(way.subject, without_nested(ways[way]))
    return list(best.values())


def _has_one_subject(reading: Counted) -> bool:
    subjects = [subject_of(labels[0]) for labels in reading.values()]
    return len(subjects) == len(SERIES) and subjects[0] == subjects[1]
