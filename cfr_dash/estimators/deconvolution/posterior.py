"""The posterior of the weekly log odds, with every smoothness chosen from the data.

From week to week, the log odds move by a persistent trend, a small random wander, and rare jumps.
Reported deaths stray from their expectation by Poisson noise, a reporting error that persists for
some weeks, and rare backlogs. Each part is a variance component of the linearised model, and one
rule tunes them all (Fellner-Schall): scale a variance by how much of it the data used, over how
much it would use if that variance were right.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.linalg import lapack, toeplitz
from scipy.special import logit
from threadpoolctl import ThreadpoolController

from cfr_dash.arrays import Floats
from cfr_dash.estimators.deconvolution.weekly_model import WeeklyModel

# Standard deviations are of the log odds, over one week.
_LEVEL_SD = 2.0
_TREND_PERSISTENCE = 0.8
_USUAL_TREND_SD = 0.03
_TREND_SD_RANGE = (0.005, 0.2)
_WANDER_SD = 0.005
_JUMP_SD_RANGE = (0.001, 0.3)
_FIRST_JUMP_SD = 0.1
_REPORTING_PERSISTENCE = 0.6
_REPORTING_SD_RANGE = (0.001, 0.7)
_FIRST_REPORTING_SD = 0.03
# A jump or a backlog is kept only while its squared z-score exceeds this.
_JUMP_EVIDENCE = 4
_BACKLOG_EVIDENCE = 25
_SMALLEST_BACKLOG = 10
_DUE_BEFORE_A_JUMP = 0.05
"""With less of a week's deaths due, a jump there would blow a small excess up into a huge one."""
# Few deaths cannot show how much the rate moves, so the band assumes that it may move this much.
_BAND_TREND_FACTOR = 1.5
_BAND_LEAST_TREND_SD = 0.1
_BAND_WANDER_SD = 0.05

_TUNING_STEPS = 10
_MOST_STEPS = 60
_LONGEST_STEP = 1.0
_TOLERANCE = 0.01


@dataclass(frozen=True)
class Posterior:
    log_odds: Floats
    covariance: Floats
    reporting_sd: float
    """The overdispersion: the relative error of a week's deaths, beyond chance."""
    converged: bool


@dataclass(frozen=True)
class _Variances:
    trend: float
    wander: float
    jumps: Floats
    reporting: float
    backlogs: Floats
    """For each week, as a multiple of the variance that it would otherwise have."""


def fit_posterior(model: WeeklyModel) -> Posterior:
    # NumPy and SciPy each bring a pool of threads. On matrices this small, they only fight.
    with _thread_pools().limit(limits=1):
        return _fit(_Problem(model))


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def _fit(problem: "_Problem") -> Posterior:
    log_odds, variances = problem.start()
    last_step, pace, converged = np.zeros(log_odds.size), 1.0, False
    for count in range(_MOST_STEPS):
        linear = _Linearised(problem, log_odds, variances)
        step = linear.mode() - log_odds
        if converged := count >= _TUNING_STEPS and np.abs(step).max() < _TOLERANCE:
            break
        if count < _TUNING_STEPS:
            variances = linear.retuned() if count else variances
        elif step @ last_step < 0:
            pace = max(0.7 * pace, 0.2)
        log_odds, last_step = log_odds + pace * step.clip(-_LONGEST_STEP, _LONGEST_STEP), step

    trend = max(_BAND_TREND_FACTOR**2 * variances.trend, _BAND_LEAST_TREND_SD**2)
    cautious = replace(variances, trend=trend, wander=_BAND_WANDER_SD**2)
    covariance = _Linearised(problem, log_odds, cautious).covariance()
    return Posterior(log_odds, covariance, float(np.sqrt(variances.reporting)), bool(converged))


class _Problem:
    """What stays the same through a fit."""

    def __init__(self, model: WeeklyModel) -> None:
        self.model, self.deaths = model, model.deaths[model.used]
        weeks = np.arange(model.used.size)
        self.trend_correlation = np.pad(toeplitz(_TREND_PERSISTENCE**weeks), (1, 0))
        self.reporting_correlation = toeplitz(_REPORTING_PERSISTENCE**weeks)[
            np.ix_(model.used, model.used)
        ]
        self.due = model.by_week_of_death(model.cases).sum(axis=1) * model.used
        self.pooled = float(np.clip((self.deaths.sum() + 0.5) / (self.due.sum() + 1), 1e-6, 0.9))
        share_due = np.cumsum(model.passage[:, -1])[::-1]
        self.largest_jumps = np.where(share_due > _DUE_BEFORE_A_JUMP, *_JUMP_SD_RANGE[::-1]) ** 2

    def start(self) -> tuple[Floats, _Variances]:
        """Log odds from a smoothed convolutional ratio."""
        weeks = self.due.size
        nearness = np.exp(-0.5 * ((np.arange(weeks + 1)[:, None] + 1 - np.arange(weeks)) / 3) ** 2)
        deaths = nearness[:, self.model.used] @ self.deaths
        rate = (deaths + 2) / (nearness @ self.due + 2 / self.pooled)
        return logit(rate.clip(max=0.9)), _Variances(
            trend=_USUAL_TREND_SD**2,
            wander=_WANDER_SD**2,
            jumps=np.minimum(_FIRST_JUMP_SD**2, self.largest_jumps),
            reporting=_FIRST_REPORTING_SD**2,
            backlogs=np.zeros(self.deaths.size),
        )


class _Linearised:
    """The Gaussian model that touches the real one at the given log odds."""

    def __init__(self, problem: _Problem, log_odds: Floats, variances: _Variances) -> None:
        self.problem, self.variances = problem, variances
        model = problem.model
        self.expected = model.expected(log_odds)[model.used] + 1e-6
        jacobian = model.jacobian(log_odds)[model.used]
        # The unknowns are the first knot and each week's change, which moves all later knots.
        self.effects = np.cumsum(jacobian[:, ::-1], axis=1)[:, ::-1].copy()
        self.independent = np.append(_LEVEL_SD**2, variances.jumps + variances.wander)
        self.through_trend = self.effects @ problem.trend_correlation
        self.cross = variances.trend * self.through_trend + self.effects * self.independent

        self.reporting = np.outer(self.expected, self.expected) * problem.reporting_correlation
        self.noise = self.expected + variances.reporting * self.expected**2
        total = self.cross @ self.effects.T + variances.reporting * self.reporting
        total[np.diag_indices(len(total))] += self.expected + variances.backlogs * self.noise
        self.precision = _inverse(total)
        surprise = problem.deaths - self.expected + jacobian @ (log_odds - logit(problem.pooled))
        self.pull = self.precision @ surprise

    def mode(self) -> Floats:
        return logit(self.problem.pooled) + np.cumsum(self.pull @ self.cross)

    def covariance(self) -> Floats:
        prior = self.variances.trend * self.problem.trend_correlation + np.diag(self.independent)
        changes = prior - self.cross.T @ self.precision @ self.cross
        return changes.cumsum(axis=0).cumsum(axis=1)

    def retuned(self) -> _Variances:
        problem, old = self.problem, self.variances
        pull, weighted = self.pull @ self.effects, self.precision @ self.effects
        # One imaginary degree of freedom at the usual value steadies the trend of a small place.
        used = old.trend**2 * (pull @ problem.trend_correlation @ pull) + _USUAL_TREND_SD**2
        trend = used / (old.trend * np.vdot(weighted, self.through_trend) + 1)
        scores = pull**2 / np.einsum("wk,wk->k", self.effects, weighted).clip(min=1e-9)
        jumps = old.jumps * scores[1:] / _JUMP_EVIDENCE
        reporting = (
            old.reporting
            * (self.pull @ self.reporting @ self.pull)
            / np.vdot(self.precision, self.reporting)
        )

        # Each week's deaths against what all other weeks predict for it.
        own = self.precision.diagonal()
        miss, usual = self.pull / own, 1 / own - old.backlogs * self.noise
        excess = (miss**2 / _BACKLOG_EVIDENCE - usual).clip(min=0) * (
            np.abs(miss) > _SMALLEST_BACKLOG
        )
        return _Variances(
            trend=float(np.clip(trend, *np.square(_TREND_SD_RANGE))),
            wander=old.wander,
            jumps=jumps.clip(_JUMP_SD_RANGE[0] ** 2, problem.largest_jumps),
            reporting=float(np.clip(reporting, *np.square(_REPORTING_SD_RANGE))),
            backlogs=(old.backlogs + excess / self.noise) / 2,
        )


def _inverse(covariance: Floats) -> Floats:
    factor, failure = lapack.dpotrf(covariance, lower=True)
    if failure:
        raise np.linalg.LinAlgError
    lower = lapack.dpotri(factor, lower=True)[0]
    return lower + np.tril(lower, -1).T
