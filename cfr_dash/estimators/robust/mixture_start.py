"""Where EM starts, which decides the local optimum that it ends in.

Were every place assigned outright to one rate, the best groups would be runs of places sorted by
raw rate. Dynamic programming finds those runs. Arrays have a row for each date, and a place
without exposure is absent on that date.
"""

import numpy as np

from cfr_dash.arrays import Floats, Integers, Pause

TINY = 1e-100
"""Stands in for zero under a logarithm or a division."""
_SPARE_BINS = 12


def best_groups(
    counts: Floats, exposure: Floats, groups: int, pause: Pause = lambda: None, *, frugal: bool
) -> Floats:
    """Total counts, exposure and places (the first axis) of each group, by rising rate.

    A `frugal` split also pays for each place's log mass, so it does not spend a group on chance
    zeros, but may miss groups that overlap. Groups that are not needed come back empty.
    """
    present = exposure > 0
    # The nudge orders the zeros: the larger the place, the lower the rate that its zero implies.
    raw_rate = np.where(present, (counts + 1e-6) / np.maximum(exposure, TINY), np.inf)
    order = np.argsort(raw_rate, axis=1, kind="stable")
    ranked = np.take_along_axis(np.stack([counts, exposure, present]), order[None], axis=2)
    running = np.cumulative_sum(ranked, axis=2, include_initial=True)

    cuts = _allowed_cuts(running, pause, most_bins=2 * groups + _SPARE_BINS)
    at_cuts = np.take_along_axis(running, cuts[None], axis=2)
    chosen = _best_cuts(at_cuts, groups, frugal, pause)
    return np.diff(np.take_along_axis(at_cuts, chosen[None], axis=2), axis=2)


def pooling_loss(counts: Floats, exposure: Floats) -> Floats:
    """The log-likelihood lost by giving each pair of neighbours one rate instead of two."""
    apart = _own_rate_fit(counts, exposure)
    pooled = _own_rate_fit(counts[:, :-1] + counts[:, 1:], exposure[:, :-1] + exposure[:, 1:])
    return apart[:, :-1] + apart[:, 1:] - pooled


def _own_rate_fit(counts: Floats, exposure: Floats) -> Floats:
    """Poisson log-likelihood at the raw rate, without the terms that no grouping changes."""
    return counts * np.log(np.maximum(counts, TINY) / np.maximum(exposure, TINY))


def _allowed_cuts(running: Floats, pause: Pause, most_bins: int) -> Integers:
    """Ascending positions at which a run may start or end, from 0 to the number of places.

    The programme is quadratic in the cuts, so similar neighbours are first pooled into bins. A
    date with fewer bins than the others repeats its last cut, to no effect.
    """
    places = running[2, :, -1:].astype(np.int64)
    cuts, bins = np.minimum(np.arange(running.shape[2]), places), places
    turn = 0
    while (crowded := bins > most_bins).any():
        pause()
        loss = pooling_loss(*np.diff(np.take_along_axis(running[:2], cuts[None], axis=2)))
        inner = np.arange(loss.shape[1])
        loss[inner >= bins - 1] = np.inf
        # Aiming below the limit saves the last rounds, which would each pool very few.
        cheap = loss.argsort(kind="stable").argsort() < bins - 0.8 * most_bins
        # A loss holds only while the cuts beside it stay, so odd and even cuts take turns.
        dropped = crowded & cheap & (inner % 2 == turn % 2)
        cuts[:, 1:-1] = np.where(dropped, places, cuts[:, 1:-1])
        bins = bins - dropped.sum(axis=1, keepdims=True)
        cuts = np.sort(cuts)[:, : bins.max() + 1]
        turn += 1
    return cuts[:, : bins.max() + 1]


def _best_cuts(running: Floats, groups: int, frugal: bool, pause: Pause) -> Integers:
    """Given running totals at each cut, the `groups + 1` cuts whose runs fit best."""
    _, dates, cuts = running.shape
    # Entry [date, i, j] is for the run from cut i to cut j.
    counts, exposure, places = running[:, :, None, :] - running[:, :, :, None]
    run_fit = _own_rate_fit(counts, exposure)
    if frugal:
        run_fit += places * np.log(np.maximum(places, 1))
    run_fit[:, np.tri(cuts, k=-1, dtype=bool)] = -np.inf

    # best_fit[k][date, j] is for everything before cut j, split into k + 1 runs.
    best_fit = [run_fit[:, 0]]
    for _ in range(groups - 2):
        pause()
        best_fit.append((best_fit[-1][:, :, None] + run_fit).max(axis=1))

    chosen = np.zeros((dates, groups + 1), dtype=np.int64)
    chosen[:, -1] = cuts - 1
    for k in range(groups - 1, 0, -1):
        last_run = run_fit[np.arange(dates), :, chosen[:, k + 1]]
        chosen[:, k] = (best_fit[k - 1] + last_run).argmax(axis=1)
    return chosen
