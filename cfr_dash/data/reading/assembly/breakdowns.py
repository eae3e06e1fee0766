"""Cases and deaths by age, sex, kind of case or place of death, from strata and from columns."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from cfr_dash.arrays import Floats, Mask
from cfr_dash.data.dataset import Breakdown, Dataset
from cfr_dash.data.reading.assembly.age_breakdowns import in_common_bands, rest_of
from cfr_dash.data.reading.assembly.increments import Increments
from cfr_dash.data.reading.assembly.panel import Panel, add_counts
from cfr_dash.data.reading.findings import Findings
from cfr_dash.data.reading.layouts.reports import Series
from cfr_dash.data.reading.text import NOT_STATED
from cfr_dash.data.reading.vocabulary import Part, subject_of

_CLASSES = {"suspected", "probable", "confirmed"}
_PLACE_OF_DEATH = "place of death"
_OTHER_DEATHS = "other"
_TOLERATED_SHARE = 0.05
"""A sum may differ so much from its places, as some cases have no place."""


def parts_worth_keeping(panel: Panel) -> list[Series]:
    """The series that divide the cases or the deaths into parts."""
    kept = []
    for read in panel.read.values():
        parts_by_trait: dict[str, list[Series]] = {}
        for series in (read, *panel.others):
            if series.name == read.name and series.part and _fits(series, read):
                parts_by_trait.setdefault(series.part.by, []).append(series)
        for trait, parts in parts_by_trait.items():
            chosen = [series for series in parts if series.is_stratum]
            if not chosen:
                chosen = _first_of_each_part(parts)
            # One age alone may be the under-fives, whom the rest of the total complements.
            # Likewise, one place of death may be the community.
            is_among_all = trait == "age" or (trait, read.name) == (_PLACE_OF_DEATH, "deaths")
            if is_among_all or len({series.part for series in chosen}) > 1:
                kept += chosen
    return kept + _deaths_of_one_class(panel, kept)


def _deaths_of_one_class(panel: Panel, kept: Sequence[Series]) -> list[Series]:
    """A column such as "confirmed deaths" says which of the classes of cases has a rate."""
    classes = [series for series in kept if series.part and series.part.by == "classification"]
    is_only_of_cases = all(series.name == "cases" for series in classes)
    if is_only_of_cases and panel.deaths.part in {series.part for series in classes}:
        return [panel.deaths]
    return []


def _first_of_each_part(columns: Sequence[Series]) -> list[Series]:
    """Of several columns for one part, the first is that of the kind that is read."""
    first: dict[Part | None, Series] = {}
    for series in columns:
        first.setdefault(series.part, series)
    return list(first.values())


def grouped_parts(parts: Sequence[Series]) -> dict[tuple[str, str], dict[str, list[Series]]]:
    """By what divides them and by their series, such as ("age", "deaths"), and then by label."""
    grouped: dict[tuple[str, str], dict[str, list[Series]]] = {}
    for series in parts:
        assert series.part, "only parts are kept"
        by_label = grouped.setdefault((series.part.by, series.name), {})
        by_label.setdefault(series.part.label, []).append(series)
    return grouped


def with_breakdowns_completed(
    dataset: Dataset, age_limits: Sequence[float], findings: Findings
) -> Dataset:
    """With the parts of the file's own sums, and with one set of age bands."""
    breakdowns = [_with_parts_of_sums(breakdown, dataset) for breakdown in dataset.breakdowns]
    by_age = [breakdown for breakdown in breakdowns if breakdown.name == "age"]
    others = [_without_blank_parts(one) for one in breakdowns if one.name != "age"]
    others = [_with_the_other_deaths(one, dataset) for one in others]
    totals = {"cases": dataset.cases, "deaths": dataset.deaths}
    kept = in_common_bands(by_age, totals, age_limits, dataset.from_totals._asdict(), findings)
    # The deaths of one class alone still say whose they are.
    kept += [one for one in others if len(one.labels) > 1 or one.name == "classification"]
    return replace(dataset, breakdowns=tuple(kept))


def _with_parts_of_sums(breakdown: Breakdown, dataset: Dataset) -> Breakdown:
    """A total or a province that the file does not divide gets the parts of its places."""
    counts = breakdown.counts.copy()
    singles = [row for row, place in enumerate(dataset.places) if not place.aggregate]
    is_stated = np.array([label != NOT_STATED for label in breakdown.labels])
    is_group = is_stated & _has_numbers(counts[:, singles])
    for row, place in enumerate(dataset.places):
        if not place.aggregate or not is_group.any():
            continue
        # An undivided row has no label, or one of its own that means everybody.
        has_label = _has_numbers(counts[:, row])
        if has_label.sum() > 1 or (has_label & is_group).any():
            continue
        members = _places_within(row, dataset)
        if members:
            counts[:, row] = add_counts([counts[:, member] for member in members])
    was_only_of_sums = _has_numbers(breakdown.counts) & ~_has_numbers(counts)
    return _with_only(replace(breakdown, counts=counts), ~was_only_of_sums)


def _places_within(row: int, dataset: Dataset) -> list[int]:
    """The rows of the single places that a sum holds, or none if that is not known."""
    total = dataset.places[row]
    singles = {at: place for at, place in enumerate(dataset.places) if not place.aggregate}
    if total.name == dataset.whole:
        return list(singles)
    # A province's row bears its name, or is called "Total" and has it for a parent.
    for name in (total.name, *total.parents[-1:]):
        members = [at for at, place in singles.items() if name in place.parents]
        added_up = np.nansum(dataset.cases[members])
        if members and np.isclose(added_up, np.nansum(dataset.cases[row]), rtol=_TOLERATED_SHARE):
            return members
    return []


def _with_the_other_deaths(breakdown: Breakdown, dataset: Dataset) -> Breakdown:
    """Many tables give all deaths, and then those in the community among them."""
    if (breakdown.name, breakdown.series) != (_PLACE_OF_DEATH, "deaths"):
        return breakdown
    if len(breakdown.labels) != 1 or np.nansum(breakdown.counts) >= np.nansum(dataset.deaths):
        return breakdown
    [counts] = breakdown.counts
    rest = rest_of(dataset.deaths, counts, dataset.from_totals.deaths)
    labels = (*breakdown.labels, _OTHER_DEATHS)
    return replace(breakdown, labels=labels, counts=np.array([counts, rest]))


def _without_blank_parts(breakdown: Breakdown) -> Breakdown:
    """Rows by place of death, for one, give the deaths alone."""
    if breakdown.name != _PLACE_OF_DEATH:
        return breakdown
    return _with_only(breakdown, _has_numbers(breakdown.counts))


def _has_numbers(counts: Floats) -> Mask:
    """For each label."""
    return np.array([np.isfinite(matrix).any() for matrix in counts])


def _with_only(breakdown: Breakdown, kept: Mask) -> Breakdown:
    labels = tuple(compress(breakdown.labels, kept))
    return replace(breakdown, labels=labels, counts=breakdown.counts[kept])


def _fits(series: Series, read: Series) -> bool:
    """Whether a column counts in the way of the one that is read, and is about the same disease."""
    if series.is_stratum or series.is_read:
        return True
    if _subject(series) != _subject(read) or series.cumulative != read.cumulative:
        return False
    # "Total suspected" may be those who await their result today.
    return not series.cumulative or Increments.of(series.values).could_be_totals


def _subject(series: Series) -> set[str]:
    return set(subject_of(series.label)) - _CLASSES
