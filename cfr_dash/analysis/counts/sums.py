"""Sums of places, such as World, in which a member reports only its cases or only its deaths.

Publishers add up whatever there is. That sets one group's deaths against another group's cases.
"""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from cfr_dash.analysis.counts.all_places import all_places
from cfr_dash.analysis.work.memo import memoized
from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.dataset import Dataset
from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY

_LARGE_MEMBER = 0.05


@dataclass(frozen=True)
class LeftOut:
    name: str
    since: date
    lacking: str
    """`cases` or `deaths`."""
    share: float
    """Of the sum's other series, on the days concerned."""


def without_lopsided_members(dataset: Dataset, row: int) -> tuple[Dataset, list[LeftOut]]:
    """The sum alone, less each member on the days when it lacks one series; and the large ones."""
    places, members = all_places(dataset, False), _members(dataset, row)
    rows, left_out, totals = places.rows[members], [], {}
    for name, lacking in (("cases", "deaths"), ("deaths", "cases")):
        reported = getattr(dataset, name)
        lopsided = np.isnan(getattr(places, lacking)[members])
        counts = np.nan_to_num(reported[rows])
        unmatched = counts * lopsided
        totals[name] = (reported[row] - (counts * _gone(lopsided, name)).sum(axis=0))[None]
        shares = unmatched.sum(axis=1) / (lopsided @ np.nan_to_num(reported[row])).clip(min=1)
        for member in np.flatnonzero(shares >= _LARGE_MEMBER):
            since = dataset.date_of(int(np.argmax(unmatched[member] > 0)))
            left_out.append(
                LeftOut(dataset.places[rows[member]].name, since, lacking, shares[member])
            )
    alone = replace(dataset, places=(dataset.places[row],), listed=dataset.listed[[row]], **totals)
    return alone, sorted(left_out, key=lambda one: -one.share)


def _gone(lopsided: Mask, name: str) -> Floats:
    """The share of each member's counts whose cases, or whose deaths, lie on lopsided days.

    Taking both series out on the same day would look like deaths that follow cases at once.
    """
    ahead = np.pad(lopsided, ((0, 0), (0, DEFAULT_DELAY.pmf.size)), "edge") * 1.0
    order = slice(None, None, 1 if name == "deaths" else -1)
    gone = np.zeros(ahead.shape)
    for member in np.flatnonzero(lopsided.any(axis=1)):
        gone[member] = DEFAULT_DELAY.convolve(ahead[member, order])[order]
    return gone[:, : lopsided.shape[1]].round(6)


@memoized(64)
def _members(dataset: Dataset, row: int) -> Integers:
    """Positions among the single places. Files do not list members, but a sum gives them away."""
    counts = np.nan_to_num(np.hstack([dataset.cases, dataset.deaths]))
    total, singles = counts[row], counts[all_places(dataset, False).rows]
    # Corrections of other members can leave a sum below one of its parts, but only on a few days.
    exceeds = ((singles > total + 0.5) & (singles > 0)).sum(axis=1)
    possible = np.flatnonzero(exceeds < 0.05 * (singles > 0).sum(axis=1))
    weights = np.linalg.lstsq(singles[possible].T, total)[0]
    return possible[np.abs(weights - 1) < 0.25]
