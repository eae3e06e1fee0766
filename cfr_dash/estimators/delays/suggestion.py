"""A gamma delay fitted to daily counts alone.

Under the right delay, the log of weekly deaths over the cases falling due is a smooth curve plus
noise. Under a wrong one it also swings with every wave. Each candidate delay is scored by how well
each week's log ratio is predicted from the weeks before, taking the curve as a Gaussian process.
"""

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
from scipy import special

from cfr_dash.arrays import Counts, Floats, Integers
from cfr_dash.errors import InputError
from cfr_dash.estimators.delays.distribution import Delay
from cfr_dash.estimators.series import (
    carried_forward,
    divide,
    matern,
    paired_counts,
    reporting_week_ends,
    trailing_sum,
    with_neighbours,
)

_MEANS = np.arange(1.0, 46)
_VARIATIONS = np.array([0.25, 0.4, 0.55, 0.75, 1.0])
"""Candidates for the SD over the mean."""
_SHORT_DELAY, _LONG_DELAY = (4, 3), (24, 3)
"""Where the candidates with means of 5 and 25 days are."""
_LONGEST_LAG = 240

_DRIFTS = (0.03, 0.1, 0.3, 1.0, 3.0)
"""Candidates for the SD of the log rate over the long run."""
_DRIFT_WEEKS = 26
_WEEKLY_ERRORS = (0.01, 0.04, 0.1, 0.25)
_TAIL_FREEDOM = 4

_FEWEST_WEEKS = 12
_MOST_WEEKS = 260
_FEWEST_WEEKLY_DEATHS = 5
_LARGEST_GUESSED_SHARE = 0.05
_LEAST_CONTRAST = 0.1
_WIDEST_RANGE = 16
_BLOCK_WEEKS = 8
_RESAMPLES = 400
_LIKELIHOOD_DROP = 1.92


@dataclass(frozen=True)
class DelaySuggestion:
    """The best-fitting delay, and a range for its mean of about 95% confidence."""

    delay: Delay
    lowest_mean: float
    highest_mean: float


def suggest_delay(cases: Counts, deaths: Counts) -> DelaySuggestion:
    """The gamma delay that best lines deaths up with cases, while the rate changes smoothly.

    The range spans both a profile likelihood interval and a block bootstrap. It cannot allow for
    a rate that itself rises and falls with each wave. Raises `InputError` if the data cannot tell.
    """
    cases, deaths = paired_counts(cases, deaths)
    if cases.ndim != 1:
        raise InputError("Give one series at a time.")
    week_ends = np.arange(deaths.size)[reporting_week_ends(deaths)]
    died = trailing_sum(deaths, 7)[week_ends]
    typical_deaths = with_neighbours(died)
    due, guessed_share = _cases_due(cases, week_ends)
    usable = np.flatnonzero(
        (typical_deaths >= _FEWEST_WEEKLY_DEATHS) & (guessed_share < _LARGEST_GUESSED_SHARE)
    )
    weeks = usable[-_MOST_WEEKS:]
    if weeks.size < _FEWEST_WEEKS:
        raise InputError("There are too few weeks with enough cases and deaths to fit a delay.")

    log_due = np.log(due[weeks].clip(min=0) + 0.5)
    # A delay shows only where growth changes: otherwise every delay gives the same shape.
    by_delay = np.moveaxis(log_due, 0, -1)
    if np.std(by_delay[_SHORT_DELAY] - by_delay[_LONG_DELAY]) < _LEAST_CONTRAST:
        raise InputError("Cases change too steadily to reveal the delay. That takes a wave.")

    log_ratios = np.log(died[weeks] + 0.5)[:, None] - log_due.reshape(weeks.size, -1)
    losses = _prediction_losses(log_ratios, weeks, 1 / typical_deaths[weeks])
    total_loss = losses.sum(axis=0).reshape(_MEANS.size, -1)
    profile = total_loss.min(axis=1)
    best = int(profile.argmin())
    if best in (0, _MEANS.size - 1):
        raise InputError("No delay with a mean of 2 to 44 days lines these deaths up with cases.")

    plausible = np.r_[_MEANS[profile <= profile[best] + _LIKELIHOOD_DROP], _bootstrap_range(losses)]
    # Each candidate stands for the half day on either side of it.
    lowest, highest = float(plausible.min() - 0.5), float(plausible.max() + 0.5)
    if highest - lowest > _WIDEST_RANGE:
        raise InputError(
            f"These counts cannot tell the delay: its mean could be {lowest:.0f} days, "
            f"or {highest:.0f}."
        )
    mean = _MEANS[best] + _vertex(*profile[best - 1 : best + 2])
    sd = mean * _VARIATIONS[total_loss[best].argmin()]
    delay = Delay("gamma", (round(float(mean), 1), round(float(sd), 1)))
    return DelaySuggestion(delay, lowest, highest)


@cache
def _weekly_kernels() -> Floats:
    """By mean, variation and lag: the chance that a death falls in the week ending at that lag."""
    shape = _VARIATIONS[:, None] ** -2
    by_then = special.gammainc(
        shape, (np.arange(_LONGEST_LAG) + 0.5) * shape / _MEANS[:, None, None]
    )
    return trailing_sum(np.diff(by_then, prepend=0), 7)


def _cases_due(cases: Floats, week_ends: Integers) -> tuple[Floats, Floats]:
    """Cases due by week, mean and variation, and the share of each week's that is guessed.

    Days before the first case are guessed to be like the first week, since the series may start
    mid-epidemic. If it does not, that week is tiny and soon forgotten.
    """
    first = int(np.argmax(cases > 0))
    filled = carried_forward(cases)
    filled[:first] = first_week = filled[first : first + 7].mean()
    guessed = np.isnan(cases) | (np.arange(cases.size) < first)
    lagged_days = _LONGEST_LAG + week_ends[:, None] - np.arange(_LONGEST_LAG)
    history = np.pad(filled, (_LONGEST_LAG, 0), constant_values=first_week)[lagged_days]
    is_guess = np.pad(guessed, (_LONGEST_LAG, 0), constant_values=True)[lagged_days]

    kernels = _weekly_kernels()
    long_delay = kernels[_LONG_DELAY]
    guessed_share = divide((history * is_guess) @ long_delay, history @ long_delay)
    return np.tensordot(history, kernels, axes=(1, 2)), guessed_share


def _prediction_losses(log_ratios: Floats, weeks: Integers, counting_variance: Floats) -> Floats:
    """Negative log-likelihoods by week and delay, under the drift and noise that suit each delay.

    Student's t keeps a dump of late reports from deciding.
    """
    from scipy.linalg import solve_triangular  # Slow to import, and seldom needed.

    correlation = matern(np.sqrt(3) * np.abs(weeks[:, None] - weeks) / _DRIFT_WEEKS)
    centred = log_ratios - log_ratios.mean(axis=0)
    unknown_level = 100

    losses = np.full(log_ratios.shape, np.inf)
    for drift, weekly_error in product(_DRIFTS, _WEEKLY_ERRORS):
        noise = np.diag(counting_variance + weekly_error**2)
        root = np.linalg.cholesky(unknown_level + drift**2 * correlation + noise)
        surprises = solve_triangular(root, centred, lower=True)
        trial = (_TAIL_FREEDOM + 1) / 2 * np.log1p(surprises**2 / _TAIL_FREEDOM)
        trial += np.log(np.diag(root))[:, None]
        losses = np.where(trial.sum(axis=0) < losses.sum(axis=0), trial, losses)
    return losses


def _bootstrap_range(losses: Floats) -> Floats:
    """The central 95% of the best means when blocks of weeks are reweighted at random."""
    blocks = np.add.reduceat(losses, np.arange(0, len(losses), _BLOCK_WEEKS))
    weights = np.random.default_rng(0).exponential(size=(_RESAMPLES, len(blocks)))
    best_means = _MEANS[(weights @ blocks).argmin(axis=1) // _VARIATIONS.size]
    return np.quantile(best_means, [0.025, 0.975], method="nearest")


def _vertex(before: float, least: float, after: float) -> float:
    """Where the parabola through three evenly spaced values is lowest, from the middle one."""
    return (before - after) / (2 * (before - 2 * least + after))
