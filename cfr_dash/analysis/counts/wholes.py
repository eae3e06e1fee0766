"""The sums of a table's places: each parent, such as a province, and the whole."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cfr_dash.analysis.work.memo import memoized
from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import ALL_PLACES, Dataset, Place, Source
from cfr_dash.data.reading.text import SUFFIXES
from cfr_dash.estimators.series import next_report


@memoized(3)
def with_sums(dataset: Dataset, source: Source) -> Dataset:
    """With those of the whole and the parents for which the file has no rows of its own.

    The source is part of the key, since a version leaves out when and how a file was read.
    """
    assert dataset.whole, "only places that belong together are added up"
    sums = missing_sums(dataset.places, dataset.whole)
    members = list(sums.values())

    def extended(counts: Floats) -> Floats:
        """Along the axis of places. A sum is blank only where all its members are."""
        parts = [counts]
        for rows in members:
            of_members = counts[..., rows, :]
            is_reported = np.isfinite(of_members).any(axis=-2, keepdims=True)
            total = np.nansum(of_members, axis=-2, keepdims=True)
            parts.append(np.where(is_reported, total, np.nan))
        return np.concatenate(parts, axis=-2)

    # Earlier releases added up such places under the name of their file.
    earlier_names = (ALL_PLACES, SUFFIXES.sub("", source.name))
    places = [
        replace(place, aliases=(*place.aliases, *earlier_names))
        if place.name == dataset.whole
        else place
        for place in (*dataset.places, *sums)
    ]
    return replace(
        dataset,
        places=tuple(places),
        cases=extended(dataset.cases),
        deaths=extended(dataset.deaths),
        listed=np.vstack([dataset.listed, *(dataset.listed[rows].any(axis=0) for rows in members)]),
        true_rate=_with_pooled_true_rates(dataset, members),
        breakdowns=tuple(
            replace(part, counts=extended(part.counts)) for part in dataset.breakdowns
        ),
    )


def _with_pooled_true_rates(dataset: Dataset, members: Sequence[list[int]]) -> Floats | None:
    """A sum's is the mean of its members', weighted by the cases of the report for that day."""
    if dataset.true_rate is None:
        return None
    rates = [dataset.true_rate]
    for rows in members:
        cases = np.nan_to_num(dataset.cases[rows])
        is_report = np.count_nonzero(cases, axis=0) > 0
        weights = cases[:, next_report(is_report)] if is_report.any() else np.ones(cases.shape)
        rates.append(np.average(dataset.true_rate[rows], axis=0, weights=weights))
    return np.vstack(rates)


def missing_sums(places: Sequence[Place], whole: str) -> dict[Place, list[int]]:
    """Each with the rows of its single places. The whole comes last."""
    singles = [row for row, place in enumerate(places) if not place.aggregate]
    rows_within: dict[tuple[str, ...], list[int]] = {}
    for row in singles:
        for depth in range(1, len(places[row].parents) + 1):
            rows_within.setdefault(places[row].parents[:depth], []).append(row)
    stated = {place.name.casefold() for place in places if place.aggregate}
    taken = {whole.casefold(), *(place.name.casefold() for place in places)}
    sums = {}
    for (*above, name), rows in sorted(rows_within.items()):
        if name == whole or name.casefold() in stated:
            continue
        # A province often has the name of its capital's district.
        shown = next(
            (text for text in names_for_sum(name, above) if text.casefold() not in taken), None
        )
        if shown:
            taken.add(shown.casefold())
            sums[_sum_of(shown, tuple(above), [places[row] for row in rows])] = rows
    if whole.casefold() not in stated:
        sums[_sum_of(whole, (), [places[row] for row in singles])] = singles
    return sums


def names_for_sum(name: str, above: Sequence[str]) -> list[str]:
    """A parent takes the first of these that no other place has."""
    return [name, f"{name} (all)", f"{name} ({', '.join(above)})"]


def _sum_of(name: str, parents: tuple[str, ...], members: Sequence[Place]) -> Place:
    populations = [place.population for place in members]
    return Place(
        name,
        population=sum(filter(None, populations)) if all(populations) else None,
        aggregate=True,
        parents=parents,
        on_request=True,
    )
