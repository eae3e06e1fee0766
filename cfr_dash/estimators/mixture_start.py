"""Where EM starts, which decides the local optimum that it ends in.

Were every place assigned outright to one rate, the best groups would be runs of places sorted by
raw rate. Dynamic programming finds those runs. Arrays have a row for each date, and a place
without exposure is absent on that date.
"""

import numpy as np

from cfr_dash.arrays import Floats, Integers

TINY = 1e-100
"""Stands in for zero under a logarithm or a division."""


def best_groups(counts: Floats, exposure: Floats, groups: int) -> Floats:
    """Total counts, exposure and places (the first axis) of each group, by rising rate.

    Some groups are empty if the places show fewer distinct rates than there are groups.
    """
    present = exposure > 0
    # The nudge orders the zeros: the larger the place, the lower the rate that its zero implies.
    raw_rate = np.where(present, (counts + 1e-6) / np.maximum(exposure, TINY), np.inf)
    order = np.argsort(raw_rate, axis=1, kind="stable")
    ranked = np.take_along_axis(np.stack([counts, exposure, present]), order[None], axis=2)
    running = np.cumulative_sum(ranked, axis=2, include_initial=True)

    at_cuts = np.take_along_axis(running, _allowed_cuts(ranked, groups)[None], axis=2)
    chosen = _best_cuts(at_cuts[0], at_cuts[1], groups)
    return np.diff(np.take_along_axis(at_cuts, chosen[None], axis=2), axis=2)


def pooling_loss(counts: Floats, exposure: Floats) -> Floats:
    """The log-likelihood lost by giving each pair of neighbours one rate instead of two."""
    apart = _own_rate_fit(counts, exposure)
    pooled = _own_rate_fit(counts[:, :-1] + counts[:, 1:], exposure[:, :-1] + exposure[:, 1:])
    return apart[:, :-1] + apart[:, 1:] - pooled


def _own_rate_fit(counts: Floats, exposure: Floats) -> Floats:
    """Poisson log-likelihood at the raw rate, without the terms that no grouping changes."""
    return counts * np.log(np.maximum(counts, TINY) / np.maximum(exposure, TINY))


def _allowed_cuts(ranked: Floats, groups: int) -> Integers:
    """Ascending positions at which a run may start or end, from 0 to the number of places.

    The programme is quadratic in the cuts, so about sqrt(places * groups) of them keep it linear
    in the places. Half lie at the sharpest steps in rate, and half are evenly spread.
    """
    counts, exposure, present = ranked
    places = present.sum(axis=1, keepdims=True)
    each_half = np.ceil(np.sqrt(places * groups) / 2).clip(min=1)
    rank = np.arange(each_half.max() + 1)

    even = np.rint(np.minimum(rank / each_half, 1) * places)
    steps = np.where(present[:, 1:] > 0, pooling_loss(counts, exposure), -np.inf)
    sharpest = np.argsort(-steps, axis=1, kind="stable")[:, : rank.size] + 1
    # A date that needs fewer cuts than the others repeats its last one, to no effect.
    sharpest = np.where(rank[: sharpest.shape[1]] < each_half, np.minimum(sharpest, places), places)
    return np.sort(np.hstack([even, sharpest]), axis=1).astype(np.int64)


def _best_cuts(counts: Floats, exposure: Floats, groups: int) -> Integers:
    """Given running totals at each cut, the `groups + 1` cuts whose runs fit best."""
    dates, cuts = counts.shape
    # run_fit[date, i, j] is for the run from cut i to cut j.
    run_fit = _own_rate_fit(
        counts[:, None, :] - counts[:, :, None], exposure[:, None, :] - exposure[:, :, None]
    )
    run_fit[:, np.tri(cuts, k=-1, dtype=bool)] = -np.inf

    # best_fit[k][date, j] is for everything before cut j, split into k + 1 runs.
    best_fit = [run_fit[:, 0]]
    for _ in range(groups - 2):
        best_fit.append((best_fit[-1][:, :, None] + run_fit).max(axis=1))

    chosen = np.zeros((dates, groups + 1), dtype=np.int64)
    chosen[:, -1] = cuts - 1
    for k in range(groups - 1, 0, -1):
        last_run = run_fit[np.arange(dates), :, chosen[:, k + 1]]
        chosen[:, k] = (best_fit[k - 1] + last_run).argmax(axis=1)
    return chosen
