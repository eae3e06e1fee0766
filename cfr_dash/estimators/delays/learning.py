"""The delay that a place's own counts point to, as weights on a fixed set of candidates.

Under the right delay, the log of weekly deaths over the cases falling due is smooth. Under a wrong
one it also swings with every wave. A candidate's evidence is how well each week's log ratio follows
from the weeks before. That can mislead, since real rates move with the waves too, so the evidence
is tempered and the weights stay broad.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product

import numpy as np
from scipy.linalg import lapack

from cfr_dash.arrays import Counts, Floats, Integers
from cfr_dash.estimators.delays.diseases import DelayPrior
from cfr_dash.estimators.delays.distribution import Delay
from cfr_dash.estimators.estimate import tail_probability
from cfr_dash.estimators.series import (
    WEEK,
    carried_forward,
    matern,
    paired_counts,
    period_totals_due,
    reporting_week_ends,
    trailing_sum,
    with_neighbours,
    zero_before_first_report,
)
from cfr_dash.estimators.threads import single_threaded

_REACH = 364
_MEANS = np.array([1, 2, 3.5, 5, 7, 9, 11, 13, 15.5, 18, 21, 25, 30, 36, 44, 52, 60])
_SHAPES = ((0.5, 0.0), (0.5, 0.07), (0.8, 0.07))
"""The SD of a gamma over its mean, and the share of stragglers that is added to it."""
STRAGGLERS = Delay("gamma", (80, 56)).pmf[:_REACH]
"""Deaths that come, or are registered, months late. After a wave they outnumber the others."""

# The log of the gamma's mean is Student's t with 3 degrees of freedom.
REPORTED_COVID = DelayPrior(17, 0.5, "")
"""Longer and broader than any one study's, since national counts date deaths by their report."""
_PRIOR_OF_NO_DELAY = 0.03
_TEMPERING = 0.45
_RATE_TRAILS_BY, _TRAIL_SD = 3, 1.5
"""Days. A wave reaches the frail last, so its rate rises as it fades, which mimics more delay."""

_DRIFTS = ((0.15, 26), (1.0, 26), (1.2, 10))
"""The SD of the log rate over the long run, and the weeks that it takes to move."""
_WEEKLY_ERRORS = (0.03, 0.1, 0.3)
_SHARED_ERROR = 0.15
"""A holiday dents cases and deaths alike, which is no sign of a short delay."""
_TAIL_FREEDOM = 4
_FEWEST_WEEKLY_DEATHS = 2
_FEWEST_WEEKS = 4
_LAST_WEEKS, _PLENTY_OF_WEEKS = 4, 26
_MOST_WEEKS = 260

_AT_ONCE = 1.5
"""Days. With a mean no longer than this, deaths must have been given their case's date."""
_INFORMED = 0.2
"""The counts have had their say once they have moved this share of the prior's weight."""

_SETTLED_SHARE = 0.8
LONGEST_WAIT = 4 * WEEK


@dataclass(frozen=True, eq=False)
class LearnedDelay:
    weights: Floats
    """One for each row of `candidates()`."""
    prior: DelayPrior = REPORTED_COVID

    @cached_property
    def delay(self) -> Delay:
        """The weighted mean of the candidates."""
        pmf = self.weights @ candidates()
        return Delay("table", tuple(np.trim_zeros(pmf.round(7), "b").tolist()))

    @property
    def mean_error(self) -> float:
        return float(np.sqrt(self.weights @ (_means() - self.weights @ _means()) ** 2))

    @property
    def straggling(self) -> float:
        """The share of deaths that are stragglers."""
        shares = [late * _lateness(mean) for mean, (_, late) in product(_MEANS, _SHAPES)]
        return float(self.weights[1:] @ shares)

    def mean_range(self, level: float) -> tuple[float, float]:
        order, tail = np.argsort(_means()), tail_probability(level)
        ends = _means()[order][np.searchsorted(np.cumsum(self.weights[order]), [tail, 1 - tail])]
        # A candidate stands for the means up to halfway to its neighbours.
        low, high = (ends * [0.9, 1.1]).tolist()
        return min(low, self.delay.mean), max(high, self.delay.mean)

    @property
    def is_informed(self) -> bool:
        return bool(np.abs(self.weights - _prior(self.prior)).sum() / 2 > _INFORMED)

    @property
    def dated_by_case(self) -> bool:
        return bool(self.weights[_means() <= _AT_ONCE].sum() > 2 / 3)


def days_to_settle(delay: Delay) -> int:
    """For a delay found in the data: until most deaths are due, without waiting for stragglers."""
    return min(max(delay.quantile(_SETTLED_SHARE), WEEK), LONGEST_WAIT)


@cache
def candidates() -> Floats:
    """Daily probabilities, a candidate a row. The first is no delay at all."""
    pmfs = np.zeros((1 + _MEANS.size * len(_SHAPES), _REACH))
    pmfs[0, 0] = 1
    for pmf, (mean, (variation, late)) in zip(pmfs[1:], product(_MEANS, _SHAPES), strict=True):
        bulk, late = Delay("gamma", (mean, variation * mean)).pmf[:_REACH], late * _lateness(mean)
        pmf[: bulk.size] = (1 - late) * bulk
        pmf += late * STRAGGLERS
    return pmfs / pmfs.sum(axis=1, keepdims=True)


def _lateness(mean: float) -> float:
    """From 0 to 1. Where most deaths are dated within days of their case, few can straggle."""
    return min(mean / 10, 1) ** 2


@cache
def _means() -> Floats:
    return candidates() @ np.arange(_REACH)


@cache
def _prior(prior: DelayPrior) -> Floats:
    distance = np.log(_MEANS / prior.mean) / prior.doubt
    mass = np.repeat(np.gradient(distance) / (1 + distance**2 / 3) ** 2, len(_SHAPES))
    return np.append(_PRIOR_OF_NO_DELAY, (1 - _PRIOR_OF_NO_DELAY) * mass / mass.sum())


def learn_delay(
    cases: Counts, deaths: Counts, *, mid_epidemic: bool = False, prior: DelayPrior = REPORTED_COVID
) -> LearnedDelay:
    """Where the counts cannot tell, the weights are the prior's."""
    cases, deaths = paired_counts(cases, deaths)
    if not mid_epidemic:
        cases = zero_before_first_report(cases)
    ends = np.arange(deaths.size)[reporting_week_ends(deaths)]
    if ends.size < _FEWEST_WEEKS:
        return LearnedDelay(_prior(prior), prior)
    died, filled = trailing_sum(deaths, WEEK)[ends], carried_forward(cases)
    due = period_totals_due(filled, candidates(), ends, before=mid_epidemic * filled[:WEEK].mean())
    typical = with_neighbours(died)
    blind = np.isnan(trailing_sum(cases, 4 * WEEK)[ends]) | (mid_epidemic & (ends < 4 * WEEK))
    usable = (typical >= _FEWEST_WEEKLY_DEATHS) & ~blind & (due.max(axis=1) > died)
    # The last weeks may be incomplete, and a long series can do without them.
    usable[-_LAST_WEEKS:] &= usable.sum() < _PLENTY_OF_WEEKS
    weeks = np.flatnonzero(usable)[-_MOST_WEEKS:]
    if weeks.size < _FEWEST_WEEKS:
        return LearnedDelay(_prior(prior), prior)

    log_due = np.log(due + 0.5)
    growth = np.gradient(log_due[:, np.argmax(_prior(prior))]) / WEEK
    log_ratios = np.log(died + 0.5)[:, None] - log_due
    log_ratios[:, 1:] += _RATE_TRAILS_BY * growth[:, None]
    dents = np.pad(np.diff(log_due[:, 0], 2) / 2, 1)
    mimics = np.column_stack([_SHARED_ERROR * dents, _TRAIL_SD * growth])
    loss = _losses(log_ratios[weeks], weeks, 1 / typical[weeks], mimics[weeks])
    weights = _prior(prior) * np.exp(-_TEMPERING * (loss - loss.min()))
    return LearnedDelay(weights / weights.sum(), prior)


@single_threaded
def _losses(log_ratios: Floats, weeks: Integers, counting: Floats, mimics: Floats) -> Floats:
    """Each candidate's negative log-likelihood, under the drift and the noise that suit it best.

    The log rate is a Matern 3/2 process, plus unknown amounts of the columns of `mimics`.
    Student's t keeps a dump of late reports from deciding.
    """
    centred, apart = log_ratios - log_ratios.mean(axis=0), np.abs(weeks[:, None] - weeks)
    unknown_level, losses = 25, []
    for sd, pace in _DRIFTS:
        distance = np.sqrt(3) * np.arange(apart.max() + 1) / pace
        smooth = (unknown_level + sd**2 * matern(distance))[apart]
        smooth += mimics @ mimics.T
        for error in _WEEKLY_ERRORS:
            root = lapack.dpotrf(smooth + np.diag(counting + error**2), lower=True)[0]
            surprises = lapack.dtrtrs(root, centred, lower=True)[0]
            misfit = (_TAIL_FREEDOM + 1) / 2 * np.log1p(surprises**2 / _TAIL_FREEDOM).sum(axis=0)
            losses.append(misfit + np.log(root.diagonal()).sum())
    return np.min(losses, axis=0)
