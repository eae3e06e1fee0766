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
_MOST_OF_IT = 0.9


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
    places, members = all_places(dataset, False, 1), _members(dataset, row)
    rows, left_out, totals = places.rows[members], [], {}
    for name, lacking in (("cases", "deaths"), ("deaths", "cases")):
        total, counts = getattr(dataset, name)[row], np.nan_to_num(getattr(dataset, name)[rows])
        lopsided = np.isnan(getattr(places, lacking)[members])
        totals[name] = (total - (counts * _gone(lopsided, name)).sum(axis=0))[None]
        for member, own, gaps in zip(rows, counts, lopsided, strict=True):
            for days in (slice(*run) for run in runs(gaps) if run[1] - run[0] >= _LONG_STRETCH):
                if (share := own[days].sum() / max(np.nansum(total[days]), 1)) >= _LARGE_MEMBER:
                    left_out.append(LeftOut(dataset.places[member].name, lacking, days, share))
    return MendedSum(
        replace(dataset, places=(dataset.places[row],), listed=dataset.listed[[row]], **totals),
        sorted(left_out, key=lambda one: -one.share),
        np.nansum(dataset.cases[rows]) >= _MOST_OF_IT * np.nansum(dataset.cases[row]),
    )


def _gone(lopsided: Mask, name: str) -> Floats:
    """The share of each member's counts whose cases, or whose deaths, lie on lopsided days.

    Taking both series out on the same day would look like deaths that follow cases at once.
    """
    ahead = np.pad(lopsided, ((0, 0), (0, DEFAULT_DELAY.pmf.size)), "edge").astype(float)
    order = slice(None, None, 1 if name == "deaths" else -1)
    gone = np.zeros(ahead.shape)
    for member in np.flatnonzero(lopsided.any(axis=1)):
        gone[member] = DEFAULT_DELAY.convolve(ahead[member, order])[order]
    return gone[:, : lopsided.shape[1]].round(6)


@memoized(64)
def _members(dataset: Dataset, row: int) -> Integers:
    """Positions among the single places. Files do not list members, but a sum gives them away."""
    counts = np.nan_to_num(np.hstack([dataset.cases, dataset.deaths]))
    total, singles = counts[row], counts[all_places(dataset, False, 1).rows]
    # Corrections of other members can leave a sum below one of its parts, but only on a few days.
    exceeds = ((singles > total + 0.5) & (singles > 0)).sum(axis=1)
    possible = np.flatnonzero(exceeds < 0.05 * (singles > 0).sum(axis=1))
    weights = np.linalg.lstsq(singles[possible].T, total)[0]
    # A member's weight is 1, or more if it stands in for members that the file lacks.
    return possible[weights > 0.75]
