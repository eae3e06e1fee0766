"""Poisson mixtures by nonparametric maximum likelihood (Aitkin 1996), for many dates at once.

On each date, a place's count is Poisson with mean `exposure * exp(z)`, and z is one of a few mass
points. Dates share array operations and nothing else: each starts and converges on its own.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, xlogy

from cfr_dash.arrays import Floats, Integers, Pause
from cfr_dash.estimators.robust.mixture_start import TINY, best_groups, pooling_loss

_TOLERANCE = 5e-6
"""EM stops once a step gains less log-likelihood than this for each place and mass point."""
_MOST_STEPS = 200
_FEW_POINTS = 12
"""With so few mass points one misplaced point matters, and a second start costs little."""
_COINCIDING = 0.01
"""Two mass points are one if pooling them loses less log-likelihood than this."""
_BLOCK_CELLS = 300_000
"""Dates are fitted in blocks of about this many posterior probabilities, to stay in cache."""


@dataclass(frozen=True)
class Sample:
    """Dates by places. A place that is absent on a date has zero count and zero exposure."""

    counts: Floats
    exposure: Floats
    lowest_rate: Floats
    """The bounds of each date's mass points, as rates."""
    highest_rate: Floats

    def __getitem__(self, dates: slice) -> "Sample":
        return Sample(*(array[dates] for array in vars(self).values()))


@dataclass(frozen=True)
class MixtureModel:
    """One date's distribution of log rates, without empty or coinciding mass points."""

    mass_points: Floats
    """On the log scale, ascending."""
    masses: Floats
    disparity: float
    """-2 log-likelihood, constants included."""
    bic: float


@dataclass(frozen=True)
class Mixtures:
    """Dates by mass points, ascending. Spare slots come last, and have no mass."""

    mass_points: Floats
    masses: Floats

    def posterior(self, counts: Floats, exposure: Floats) -> Floats:
        """Dates by mass points by places, whether or not those places were in the fit."""
        return _e_step(self.mass_points, self.masses, _statistics(counts, exposure))[0]

    def shrunk_rates(self, counts: Floats, exposure: Floats) -> Floats:
        """Each place's posterior mean, taken on the log scale."""
        return np.exp(self.mass_points[:, None, :] @ self.posterior(counts, exposure))[:, 0]

    def log_moments(self) -> tuple[Floats, Floats]:
        """Each date's mean and variance of the log rate."""
        mean = (self.masses * self.mass_points).sum(axis=1)
        return mean, (self.masses * (self.mass_points - mean[:, None]) ** 2).sum(axis=1)

    def model(self, sample: Sample, date: int) -> MixtureModel:
        """One date's mixture, and how well it fits that date of the sample."""
        used, present = self.masses[date] > 0, sample.exposure[date] > 0
        mass_points, masses = self.mass_points[date, used], self.masses[date, used]
        counts, exposure = sample.counts[date, present], sample.exposure[date, present]
        _, kernel = _e_step(mass_points[None], masses[None], _statistics(counts, exposure)[None])
        constants = xlogy(counts, exposure) - gammaln(counts + 1)
        disparity = float(-2 * (kernel + constants).sum())
        parameters = 2 * masses.size - 1
        bic = disparity + parameters * float(np.log(counts.size))
        return MixtureModel(mass_points, masses, disparity, bic)


def fit_mixtures(sample: Sample, points: int, pause: Pause = lambda: None) -> Mixtures:
    """A mixture of at most `points` mass points for each date. Every date needs a place."""
    dates, places = sample.counts.shape
    block = max(_BLOCK_CELLS // (points * places), 1)
    totals = [
        _best_fit(sample[first : first + block], points, pause) for first in range(0, dates, block)
    ]
    return _without_duplicates(np.concatenate(totals, axis=1), sample)


def _statistics(counts: Floats, exposure: Floats) -> Floats:
    """Count, exposure and presence by place. Both steps of EM are products with this matrix."""
    return np.stack([counts, exposure, exposure > 0], axis=-2)


def _e_step(mass_points: Floats, masses: Floats, statistics: Floats) -> tuple[Floats, Floats]:
    """Posterior probabilities, and each place's log-likelihood without its constants."""
    log_masses = np.log(np.maximum(masses, TINY))
    joint = np.stack([mass_points, -np.exp(mass_points), log_masses], axis=2) @ statistics
    largest = joint.max(axis=1, keepdims=True)
    joint -= largest
    # This line is most of the work. Seven digits are plenty for a weight, and underflow is slow.
    joint[:] = np.exp(joint.astype(np.float32).clip(-80, 0))
    total = joint.sum(axis=1, keepdims=True)
    joint *= 1 / total
    return joint, (largest + np.log(total))[:, 0]


def _m_step(totals: Floats, lowest_rate: Floats, highest_rate: Floats) -> tuple[Floats, Floats]:
    """Mass points and masses, from the counts, exposure and places that each point holds."""
    counts, exposure, places = totals
    rates = (counts / np.maximum(exposure, TINY)).clip(lowest_rate[:, None], highest_rate[:, None])
    return np.log(rates), places / places.sum(axis=1, keepdims=True)


def _best_fit(sample: Sample, points: int, pause: Pause) -> Floats:
    """The counts, exposure and places (the first axis) that each mass point holds in the end."""
    totals, log_likelihood = _run_em(sample, points, pause, frugal_start=False)
    if points > _FEW_POINTS:
        return totals
    rival, rival_log_likelihood = _run_em(sample, points, pause, frugal_start=True)
    return np.where((rival_log_likelihood > log_likelihood)[:, None], rival, totals)


def _run_em(
    sample: Sample, points: int, pause: Pause, *, frugal_start: bool
) -> tuple[Floats, Floats]:
    """Each mass point's totals at convergence, and each date's log-likelihood less constants."""
    statistics = _statistics(sample.counts, sample.exposure)
    totals = best_groups(sample.counts, sample.exposure, points, pause, frugal=frugal_start)
    # EM multiplies a rate, so one that starts at zero stays there. Half an event frees it.
    totals[0] = np.where((totals[0] == 0) & (totals[2] > 0), 0.5, totals[0])
    tolerance = _TOLERANCE * points * totals[2].sum(axis=1)

    active = np.arange(len(statistics))
    reached = np.full(active.size, -np.inf)
    for _ in range(_MOST_STEPS):
        pause()
        bounds = sample.lowest_rate[active], sample.highest_rate[active]
        posterior, kernel = _e_step(*_m_step(totals[:, active], *bounds), statistics)
        totals[:, active] = (statistics @ posterior.mT).swapaxes(0, 1)

        log_likelihood = (kernel * statistics[:, 2]).sum(axis=1)
        improving = log_likelihood - reached[active] > tolerance[active]
        reached[active] = log_likelihood
        if not improving.any():
            break
        active, statistics = active[improving], statistics[improving]
    return totals, reached


def _without_duplicates(totals: Floats, sample: Sample) -> Mixtures:
    """Sort the mass points, and pool neighbours that the data cannot tell apart.

    Pooling an empty point with its neighbour loses nothing, so the empty ones go too.
    """
    mass_points, _ = _m_step(totals, sample.lowest_rate, sample.highest_rate)
    totals[0] = np.exp(mass_points) * totals[1]  # Points held at the same bound coincide.
    totals = np.take_along_axis(totals, mass_points.argsort(axis=1, kind="stable")[None], axis=2)

    slots = np.arange(totals.shape[2])
    last = np.full((len(mass_points), 1), slots[-1])
    while last.any():
        loss = np.where(slots[1:] <= last, pooling_loss(totals[0], totals[1]), np.inf)
        pooling = loss.min(axis=1) < _COINCIDING
        if not pooling.any():
            break
        totals[:, pooling] = _pooled_with_next(totals[:, pooling], loss[pooling].argmin(axis=1))
        last[pooling] -= 1

    mass_points, masses = _m_step(totals, sample.lowest_rate, sample.highest_rate)
    # Spare slots repeat the last point, so that no count, however extreme, can prefer them.
    return Mixtures(np.take_along_axis(mass_points, np.minimum(slots, last), axis=1), masses)


def _pooled_with_next(totals: Floats, slot: Integers) -> Floats:
    """Each date's `slot` takes in the next one, and those after it move up."""
    slots = np.arange(totals.shape[2])
    moved_up = np.pad(totals[:, :, 1:], [(0, 0), (0, 0), (0, 1)])
    return totals * (slots <= slot[:, None]) + moved_up * (slots >= slot[:, None])
