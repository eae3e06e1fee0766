"""The share of the cases so far that will have died in the end, when the delay is not known.

The rate p and the candidate delay have a joint posterior on a grid:

    P(candidate, p | data) = P(candidate | data) P(p | candidate, data)
    P(p | candidate, data) ~ prior(p) L_number(p, candidate)
    P(candidate | data)    ~ prior(candidate) (L_timing(candidate) M(candidate))^tempering

where `~` is "proportional to", the L are the two factors of `likelihood`, and M is the marginal
likelihood: the second line's right side, summed over p. The rate that is reported is

    (deaths so far + deaths to come) / cases so far
"""

from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import betaincinv, expit, logit, logsumexp, ndtr

from cfr_dash.arrays import Floats
from cfr_dash.estimators.delays.candidates import REACH, Candidates
from cfr_dash.estimators.delays.distribution import Delay
from cfr_dash.estimators.estimate import normal_quantile, tail_probability
from cfr_dash.estimators.outbreak.evidence import Outbreak
from cfr_dash.estimators.outbreak.grid import USUAL_RATE_SD, grid_quantiles, rate_grid
from cfr_dash.estimators.outbreak.likelihood import likelihood_of
from cfr_dash.estimators.outbreak.to_come import Prediction

# Recent counts are revised as they are completed. That moves the log odds of the cases of so many
# days, with this SD.
_DAYS_REVISED = 56
_REVISION_SD = 0.2
_MOSTLY_RESOLVED = 0.9
"""Once this share of the cases has a known outcome, the prior can move the rate only a little."""
_TOO_MANY_DEATHS_Z_SCORE = 3
"""In Poisson standard errors, so that chance alone seldom reaches it."""
_DRAWS = 400
_NEGLIGIBLE_WEIGHT = 1e-7
"""Where the weights cannot change, candidates with less are skipped, to save time."""


@dataclass(frozen=True)
class Range:
    """An estimate with the bounds of its interval."""

    estimate: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Entry:
    """The time that deaths take to be entered in the data."""

    delay: Delay
    """From a death to its entry."""
    head_start: int = 0
    """The days from the outbreak's last day to that on which the file was made."""


class Posterior:
    """The joint posterior of an outbreak's rate and delay.

    Args:
        outbreak: The data.
        delays: The candidate delays, with their weights before this data.
        usual_rate: The disease's usual rate, if it is known. The prior is centred on it.
        entry: The time that deaths take to be entered, if they are entered late.
        learns_delay: Whether this data may change the candidates' weights.

    Attributes:
        delays: The candidates, with their posterior weights.
        shows_delay: Whether the data has told the delay.
    """

    def __init__(
        self,
        outbreak: Outbreak,
        delays: Candidates,
        usual_rate: float | None = None,
        entry: Entry | None = None,
        *,
        learns_delay: bool = True,
    ) -> None:
        self.outbreak = outbreak
        self.usual_rate = usual_rate
        least_weight = 0 if learns_delay else _NEGLIGIBLE_WEIGHT
        possible = np.flatnonzero(delays.weights > least_weight)
        pmfs = delays.pmfs[possible]
        likelihood = likelihood_of(outbreak, chance_known(pmfs, entry))
        self._likelihood = likelihood
        self._is_rate_of_these_cases = likelihood.is_whole_outbreak

        # The rate, given each candidate. Arrays are `[possible candidate, rate]`.
        self._rates, log_prior = rate_grid(likelihood.deaths, likelihood.resolved, usual_rate)
        log_joint = log_prior + likelihood.of_number(self._rates)
        if outbreak.recovered:
            # Whoever has recovered will not die, which rules out the rates that need them to.
            to_come = likelihood.deaths_to_come(np.arange(possible.size)[:, None], self._rates)
            log_joint += np.log(to_come.cdf(outbreak.still_open).clip(min=1e-300))
        log_marginal = logsumexp(log_joint, axis=1)
        rate_given_candidate = np.exp(log_joint - log_marginal[:, None])

        # The candidates, by when the deaths came and by how many there are.
        from_timing = np.zeros(delays.weights.size)
        from_number = np.zeros(delays.weights.size)
        if learns_delay:
            from_timing[possible] = likelihood.tempering * likelihood.of_timing(pmfs)
            from_number[possible] = likelihood.tempering * log_marginal
        self.delays = delays.reweighted(from_timing + from_number)
        if outbreak.is_line_list:
            self.shows_delay = self.delays.is_informed
        else:
            # That a delay implies an unusual rate does not show it to be wrong. Only timing can.
            self.shows_delay = delays.reweighted(from_timing).is_informed

        weights = self.delays.weights[possible, None] * rate_given_candidate
        self._weights = weights / weights.sum()

    def with_hindsight(self, later: "Posterior") -> "Posterior":
        """The same cases, under the rate that later counts show. Both have the same candidates."""
        revised = copy(self)
        vars(revised).pop("_prediction", None)
        revised._rates = later._rates
        revised._weights = later._weights
        revised._is_rate_of_these_cases = False
        return revised

    @property
    def has_too_many_deaths(self) -> bool:
        """Whether far more have died than even a rate of 100% explains, under any of the delays."""
        most_resolved = self._likelihood.resolved.max()
        margin = _TOO_MANY_DEATHS_Z_SCORE * np.sqrt(most_resolved + 1)
        return bool(self._likelihood.deaths > most_resolved + margin)

    def rate_quantiles(self, shares: Floats) -> Floats:
        """The posterior quantiles of p, the chance that a case dies."""
        return grid_quantiles(self._rates, self._weights, shares)

    @property
    def rests_on_usual_rate(self) -> bool:
        """Whether many cases are open, and the others have not halved the prior's variance.

        It is false all the same if the deaths have moved the rate far from the usual one.
        """
        if not self.usual_rate or self.outbreak.still_open == 0:
            return False
        resolved = self._weights.sum(axis=1) @ self._likelihood.resolved
        if resolved >= _MOSTLY_RESOLVED * self.outbreak.total_cases:
            return False
        # In a normal distribution, these quantiles lie one SD to either side of the median.
        low, median, high = logit(self.rate_quantiles(ndtr(np.array([-1.0, 0, 1]))))
        posterior_sd = (high - low) / 2
        is_near_usual_rate = abs(median - logit(self.usual_rate)) < USUAL_RATE_SD
        return bool(is_near_usual_rate and posterior_sd**2 > USUAL_RATE_SD**2 / 2)

    def deaths_to_come(self, level: float) -> Range:
        """The further deaths among the cases so far, with a prediction interval."""
        tail = tail_probability(level)
        estimate = self._prediction.estimate
        lower = self._prediction.quantile(tail)
        upper = self._prediction.quantile(1 - tail)
        if upper == 0:
            return Range(0, 0, 0)
        return Range(estimate, min(lower, estimate), max(upper, estimate))

    def rate(self, level: float) -> Range:
        """The deaths so far and to come, over the cases.

        The interval is the posterior's for p. Where p is not the rate of just these cases, it is
        that of the deaths to come, widened for binomial chance. Either is widened on the log odds
        for the revision of recent counts.
        """
        outbreak = self.outbreak
        dead = outbreak.total_deaths
        cases = max(outbreak.total_cases, dead, 1e-9)
        to_come = self.deaths_to_come(level)
        eventual = Range(
            estimate=(dead + to_come.estimate) / cases,
            lower=(dead + to_come.lower) / cases,
            upper=(dead + to_come.upper) / cases,
        )
        estimate = min(eventual.estimate, 1)

        recent_cases = outbreak.cases_by_age[:_DAYS_REVISED].sum()
        extra_variance = (_REVISION_SD * recent_cases / cases) ** 2
        if self._is_rate_of_these_cases:
            tail = tail_probability(level)
            quantiles = self.rate_quantiles(np.array([tail, 0.5, 1 - tail]))
        else:
            quantiles = np.array([eventual.lower, eventual.estimate, eventual.upper])
            # The binomial variance of the log odds.
            extra_variance += 1 / max(cases * estimate * (1 - estimate), 1)
        low, middle, high = logit(quantiles.clip(1e-12, 1 - 1e-12))
        extra_margin = normal_quantile(level) * np.sqrt(extra_variance)
        lower = expit(middle - np.hypot(middle - low, extra_margin))
        upper = expit(middle + np.hypot(high - middle, extra_margin))

        if not self._is_rate_of_these_cases:
            # Where nearly none or all of a few have died, the log odds allow for no chance at all.
            tail = tail_probability(level)
            died = estimate * cases
            by_chance = betaincinv(died + 0.5, cases - died + 0.5, [tail, 1 - tail])
            lower, upper = min(lower, by_chance[0]), max(upper, by_chance[1])

        # The interval leaves room for every number of deaths that is stated beside it.
        lower = min(lower, eventual.lower)
        upper = min(max(upper, eventual.upper), 1)
        if dead == 0:
            lower = 0
        if dead >= cases:
            upper = 1
        return Range(float(estimate), float(lower), float(upper))

    @cached_property
    def _prediction(self) -> Prediction:
        """The deaths to come, under points of the grid that are drawn by systematic sampling."""
        shares = (np.arange(_DRAWS) + 0.5) / _DRAWS
        drawn = np.searchsorted(np.cumsum(self._weights), shares)
        rates_per_candidate = self._rates.shape[1]
        candidates = drawn // rates_per_candidate
        draws = self._likelihood.deaths_to_come(candidates, self._rates.ravel()[drawn])
        return Prediction(draws, self.outbreak.still_open)


def chance_known(pmfs: Floats, entry: Entry | None) -> Floats:
    """`[candidate, age]`: the chance that a fatal case of that age has died and been entered."""
    if entry is None:
        return np.cumsum(pmfs, axis=1).clip(max=1)
    entered_within = entry.delay.cdf(entry.head_start + REACH)[entry.head_start :]
    ages = np.arange(REACH)
    delays = np.arange(REACH)[:, None]
    days_since_death = ages - delays
    return pmfs @ np.where(days_since_death >= 0, entered_within[days_since_death], 0)
