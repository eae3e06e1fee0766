"""Sums of places, such as World, in which a member reports only its cases or only its deaths.

Publishers add up whatever there is. That sets one group's deaths against another group's cases.
"""

from dataclasses import dataclass, replace

import numpy as np

from cfr_dash.analysis.counts.all_places import all_places
from cfr_dash.analysis.work.memo import memoized
from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.dataset import Dataset
from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY
from cfr_dash.estimators.series import runs

_LARGE_MEMBER = 0.05
_LONG_STRETCH = 28
"""A smaller member, or one that is left out for fewer days, is not worth naming."""
_MOST_OF_IT = 0.9
_MOST_DAYS_ABOVE_THE_SUM = 0.05
"""Corrections of other members can leave a sum below one of its parts, but only on a few days."""
_LEAST_WEIGHT = 0.75
"""A member's weight is 1, or more if it stands in for members that the file lacks."""


@dataclass(frozen=True)
class LeftOut:
    name: str
    lacking: str
    """`cases` or `deaths`."""
    days: slice
    share: float
    """Of the sum's other series, on those days."""


@dataclass(frozen=True)
class MendedSum:
    dataset: Dataset
    """Of the sum alone."""
    left_out: list[LeftOut]
    """Only the large members and the long stretches, the largest first."""
    is_checked: bool
    """Whether the file holds most of its members."""


@memoized(32)
def without_lopsided_members(dataset: Dataset, row: int) -> MendedSum:
    """The sum without each member on the days when it reports only one of the two series."""
    places = all_places(dataset, False, 1)
    members = _members(dataset, row)
    rows = places.rows[members]
    mended = {}
    left_out = []
    for series, lacking in (("cases", "deaths"), ("deaths", "cases")):
        total = getattr(dataset, series)[row]
        counts = np.nan_to_num(getattr(dataset, series)[rows])
        is_lopsided = np.isnan(getattr(places, lacking)[members])
        removed = (counts * _share_removed(is_lopsided, series)).sum(axis=0)
        mended[series] = (total - removed)[None]
        for member, own_counts, own_gaps in zip(rows, counts, is_lopsided, strict=True):
            for first, stop in runs(own_gaps):
                days = slice(first, stop)
                share = own_counts[days].sum() / max(np.nansum(total[days]), 1)
                if stop - first >= _LONG_STRETCH and share >= _LARGE_MEMBER:
                    left_out.append(LeftOut(dataset.places[member].name, lacking, days, share))
    return MendedSum(
        replace(dataset, places=(dataset.places[row],), listed=dataset.listed[[row]], **mended),
        sorted(left_out, key=lambda member: -member.share),
        np.nansum(dataset.cases[rows]) >= _MOST_OF_IT * np.nansum(dataset.cases[row]),
    )


def _share_removed(is_lopsided: Mask, series: str) -> Floats:
    """The share of each member's counts whose cases, or whose deaths, lie on lopsided days.

    Taking both series out on the same day would look like deaths that follow cases at once.
    """
    extended = np.pad(is_lopsided, ((0, 0), (0, DEFAULT_DELAY.pmf.size)), "edge").astype(float)
    shares = np.zeros(extended.shape)
    for member in np.flatnonzero(is_lopsided.any(axis=1)):
        if series == "deaths":
            shares[member] = DEFAULT_DELAY.convolve(extended[member])
        else:
            # A case looks forward to its death, so time runs the other way.
            shares[member] = DEFAULT_DELAY.convolve(extended[member, ::-1])[::-1]
    return shares[:, : is_lopsided.shape[1]].round(6)


def members_of(dataset: Dataset, row: int) -> Integers:
    """The rows of the single places that a sum of countries holds."""
    return all_places(dataset, False, 1).rows[_members(dataset, row)]


@memoized(64)
def _members(dataset: Dataset, row: int) -> Integers:
    """Positions among the single places. Files do not list members, but a sum gives them away."""
    counts = np.nan_to_num(np.hstack([dataset.cases, dataset.deaths]))
    total = counts[row]
    singles = counts[all_places(dataset, False, 1).rows]
    days_above = ((singles > total + 0.5) & (singles > 0)).sum(axis=1)
    possible = np.flatnonzero(days_above < _MOST_DAYS_ABOVE_THE_SUM * (singles > 0).sum(axis=1))
    weights, *_ = np.linalg.lstsq(singles[possible].T, total)
    return possible[weights > _LEAST_WEIGHT]
