"""The cumulative rate of a young outbreak, with a band that allows for an unknown delay.

There is one rate p, and one delay among the candidates. In a line
list, a death after k days counts `p f[k]`, and someone alive at age a counts `1 - p F(a)`. With
counts, the total of deaths is binomial, and their dates follow the cases'.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import betainc, expit, gammaincinv, logit, logsumexp, ndtri, softmax

from cfr_dash.arrays import Floats, Integers
from cfr_dash.estimators.delays.distribution import Delay
from cfr_dash.estimators.estimate import NO_CASES, Estimate, no_notes, tail_probability
from cfr_dash.estimators.outbreak.candidates import REACH, Candidates
from cfr_dash.estimators.outbreak.evidence import Evidence, Outbreak

ALL_HAVE_DIED = "there are more deaths than cases, so some cases must be missing"
_PRIOR_DIED, _PRIOR_SURVIVED = 0.7, 1
"""A beta prior, worth two people. Many diseases kill hardly anyone, and next to none kills all."""
_DRIFT = 0.5
"""The SD by which the log odds of the open cases may differ from those of the earlier ones."""
_RATES = 32
_DAYS_AT_ONCE = 8
_MOST_TELLING_DEATHS = {False: 200, True: 600}
"""Of counts and of records. A real rate is not constant, so more tell little more of the delay."""
_DRAWS = 400


@dataclass(frozen=True)
class Entry:
    """Deaths take time to be entered."""

    delay: Delay
    until: int
    """The day on which the file was made."""


@dataclass(frozen=True)
class Posterior:
    """On each of some days: a weight for each candidate delay and each of a row of rates."""

    evidence: Evidence
    rates: Floats
    weights: Floats
    still_open: Floats
    """The people who have neither died nor recovered."""

    @classmethod
    def of(
        cls,
        outbreak: Outbreak,
        days: Integers,
        candidates: Candidates,
        entry: Entry | None = None,
        *,
        learns_delay: bool = True,
    ) -> "Posterior":
        """With `entry`, the days must be a single one, or all long settled."""
        seen = _chance_seen(candidates.pmfs, entry, int(days.max()))
        evidence = Evidence.of(outbreak, days, candidates.pmfs, seen)
        rates, log_weights = _grid(evidence)
        log_weights += evidence.log_likelihood(rates)
        still_open = evidence.cases - evidence.deaths
        if outbreak.recovered is not None and outbreak.recovered.any():
            # Whoever has recovered will not die, which rules out the rates that need them to.
            still_open = (still_open - np.cumsum(outbreak.recovered)[days, None, None]).clip(min=0)
            log_weights += np.log(_at_most(still_open, *evidence.to_come(rates)).clip(min=1e-300))
        fit = logsumexp(log_weights, axis=2, keepdims=True)
        tempering = learns_delay / (
            1 + evidence.deaths / _MOST_TELLING_DEATHS[outbreak.is_line_list]
        )
        delays = softmax(
            np.log(candidates.weights.clip(min=1e-300))[:, None] + tempering * fit, axis=1
        )
        return cls(evidence, rates, delays * np.exp(log_weights - fit), still_open)

    def rate_quantiles(self, shares: Floats) -> Floats:
        """Shares by days."""
        return _quantiles(self.rates, self.weights, shares)

    @cached_property
    def expected_deaths(self) -> Floats:
        """Those still to come."""
        trials, chance, most = self._draws
        if_fewer = _at_most(most - 1, (trials - 1).clip(min=0), chance) / _at_most(
            most, trials, chance
        )
        return np.median(np.minimum(trials * chance * if_fewer, most), axis=1)

    def deaths_to_come(self, share: float) -> Floats:
        """A quantile, by bisection among whole numbers."""
        trials, chance, most = self._draws
        chance = expit(logit(chance) + _DRIFT * ndtri(_scattered(_DRAWS)))
        low, high = np.full_like(most, -1), np.ceil(most)
        while (high - low > 1).any():
            middle = (low + high) // 2
            below = (_at_most(middle, trials, chance) / _at_most(most, trials, chance)).clip(max=1)
            is_enough = below.mean(axis=1, keepdims=True) >= share
            low, high = np.where(is_enough, low, middle), np.where(is_enough, middle, high)
        return np.minimum(high, most)[:, 0]

    def estimate(self, level: float) -> Estimate:
        """The share of the cases expected to have died in the end, in the band of the rate."""
        cases, deaths = self.evidence.cases.ravel(), self.evidence.deaths.ravel()
        rate, tail = (deaths + self.expected_deaths) / cases.clip(min=1e-9), tail_probability(level)
        lower, upper = self.rate_quantiles(np.array([tail, 1 - tail]))
        band = (
            np.minimum(lower * (deaths > 0), rate),
            np.where(deaths < cases, np.maximum(upper, rate), 1),
        )
        return Estimate(rate, *band, deaths, cases, no_notes(rate.size))

    @cached_property
    def _draws(self) -> tuple[Floats, Floats, Floats]:
        """The binomial of the deaths to come at evenly spaced quantiles, and their upper limit."""
        days = len(self.rates)
        running = np.cumsum(self.weights.reshape(days, -1), axis=1)
        drawn = np.array(
            [np.searchsorted(row, (np.arange(_DRAWS) + 0.5) / _DRAWS) for row in running]
        )
        trials, chance = (
            np.take_along_axis(one.reshape(days, -1), drawn, axis=1)
            for one in self.evidence.to_come(self.rates)
        )
        return trials, chance, self.still_open[:, 0]


def outbreak_rate(
    outbreak: Outbreak, days: Integers, candidates: Candidates, entry: Entry | None, level: float
) -> Estimate:
    """On each of `days`, from what was known on it."""
    recent = days >= (entry.until - entry.delay.quantile(0.999) if entry else np.inf)
    earlier = days[~recent]
    groups = [earlier[at : at + _DAYS_AT_ONCE] for at in range(0, earlier.size, _DAYS_AT_ONCE)]
    parts = [
        Posterior.of(outbreak, some, candidates, entry).estimate(level)
        for some in (*groups, *days[recent, None])
    ]
    whole = Estimate(
        *(np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0]))
    )
    cases = np.cumsum(outbreak.cases)[days] + outbreak.earlier[0]
    return whole.cautioned(whole.deaths > cases + 1e-6, ALL_HAVE_DIED).withheld(
        cases < 1e-9, NO_CASES
    )


def _chance_seen(pmfs: Floats, entry: Entry | None, day: int) -> Floats:
    if entry is None:
        return np.cumsum(pmfs, axis=1)
    head_start = max(entry.until - day, 0)
    entered = entry.delay.cdf(head_start + REACH)[head_start:]
    waited = np.arange(REACH) - np.arange(REACH)[:, None]
    return pmfs @ np.where(waited >= 0, entered[waited], 0)


def _grid(evidence: Evidence) -> tuple[Floats, Floats]:
    """Rates that span each candidate's posterior, and the log of the prior's mass at each.

    They are even in the arcsine of the root, on which a binomial's width is the same everywhere.
    Each candidate has its own offset, so that together they leave no gaps.
    """
    resolved = evidence.resolved.clip(min=1e-9)
    low, high = (gammaincinv(evidence.deaths + _PRIOR_DIED, share) for share in (1e-4, 1 - 1e-4))
    low, high = low / np.maximum(resolved + 1, evidence.deaths + 1), (high / resolved).clip(max=1)
    low, high = np.arcsin(np.sqrt([low, high]))
    offsets = _scattered(resolved.shape[1])[:, None]
    angles = low + (high - low) * (np.arange(_RATES) + offsets) / _RATES
    density = (2 * _PRIOR_DIED - 1) * np.log(np.sin(angles)) + (2 * _PRIOR_SURVIVED - 1) * np.log(
        np.cos(angles)
    )
    return np.sin(angles) ** 2, density + np.log(high - low)


def _scattered(count: int) -> Floats:
    """Numbers that fill (0, 1) evenly, in an order without a pattern."""
    return 0.002 + 0.996 * (np.arange(count) * (5**0.5 - 1) / 2 % 1)


def _at_most(deaths: Floats, trials: Floats, chance: Floats) -> Floats:
    """A binomial's distribution function, for numbers that need not be whole."""
    inside = betainc((trials - deaths).clip(min=1e-9), (deaths + 1).clip(min=1e-9), 1 - chance)
    return np.where(deaths < 0, 0, np.where(deaths >= trials, 1, inside.clip(min=1e-300)))


def _quantiles(values: Floats, weights: Floats, shares: Floats) -> Floats:
    found = []
    for row, own in zip(values, weights, strict=True):
        weighty = own > 1e-9
        order = np.argsort(row[weighty])
        own = own[weighty][order]
        found.append(np.interp(shares, np.cumsum(own) - own / 2, row[weighty][order]))
    return np.array(found).T
