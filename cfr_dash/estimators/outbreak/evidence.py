"""What an outbreak's counts or records say under each candidate delay, on each of some days.

Arrays run over days, then candidates, then bins of people whose deaths are about equally due.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import gammaln, xlog1py

from cfr_dash.arrays import Floats, Integers
from cfr_dash.estimators.outbreak.candidates import REACH

_BIN_EDGES = (0.2, 0.45, 0.7, 0.88, 0.97)
_EARLIER_DAYS = 21
"""The mean age of the cases in a first running total."""


@dataclass(frozen=True)
class Outbreak:
    """Daily cases with daily deaths, or with a line list's `deaths_by_delay`."""

    cases: Floats
    deaths: Floats
    is_dated: bool = True
    """If not, a line list's deaths all stand at delay 0, whenever they came."""
    recovered: Floats | None = None
    """By the day of recovery."""
    earlier: tuple[float, float] = (0, 0)
    """Cases and deaths that a first running total holds, whose own dates are not known."""

    @property
    def is_line_list(self) -> bool:
        return self.deaths.ndim == 2


@dataclass(frozen=True)
class Evidence:
    cases: Floats
    deaths: Floats
    """These two are totals, and have the shape of the others with length 1 but for the days."""
    people: Floats
    """Of a line list those not known to have died; of counts, all."""
    due: Floats
    """The mean chance that their death, if they are to die, would be known by now."""
    timing: Floats
    """The log-likelihood of when the deaths came."""
    is_line_list: bool

    @classmethod
    def of(cls, outbreak: Outbreak, days: Integers, pmfs: Floats, seen: Floats) -> "Evidence":
        """`seen[candidate, age]` is the chance that a death is known when its case is so old."""
        gather = _from_records if outbreak.is_line_list else _from_counts
        by_age, deaths, timing = gather(outbreak, days, pmfs, seen)
        cases = np.cumsum(outbreak.cases)[days] + outbreak.earlier[0]
        deaths = deaths + outbreak.earlier[1]
        by_age[:, -1] += (cases - deaths * outbreak.is_line_list - by_age.sum(axis=1)).clip(min=0)

        bins = np.arange(len(_BIN_EDGES) + 1)[:, None]
        in_bin = (np.digitize(seen, _BIN_EDGES)[:, None] == bins).astype(float)
        people, due = (
            (by_age @ weights.reshape(-1, REACH).T).reshape(len(days), len(seen), -1)
            for weights in (in_bin, in_bin * seen[:, None])
        )
        due /= people.clip(min=1e-300)
        totals = np.maximum(cases, deaths)[:, None, None], deaths[:, None, None]
        return cls(*totals, people, due.clip(max=1), timing[..., None], outbreak.is_line_list)

    @property
    def resolved(self) -> Floats:
        """About how many cases' outcome is known."""
        return (self.people * self.due).sum(
            axis=-1, keepdims=True
        ) + self.deaths * self.is_line_list

    def log_likelihood(self, rates: Floats) -> Floats:
        """For a row of rates under each day and candidate."""
        if self.is_line_list:
            alive = sum(people * np.log1p(-rates * due) for people, due in self._bins)
            return self.timing + self.deaths * np.log(rates) + alive
        # A binomial with the mean and variance of the total of deaths.
        resolved = self.resolved.clip(min=1e-9)
        squares = (self.people * self.due**2).sum(axis=-1, keepdims=True).clip(min=1e-18)
        trials = np.maximum(np.maximum(resolved**2 / squares, resolved), self.deaths)
        chance, others = rates * resolved / trials, trials - self.deaths
        ways = gammaln(trials + 1) - gammaln(others + 1)
        return self.timing + ways + self.deaths * np.log(chance) + xlog1py(others, -chance)

    def to_come(self, rates: Floats) -> tuple[Floats, Floats]:
        """The deaths still to come, as the trials and the chance of a binomial."""
        mean, squares, alive = np.zeros((3, *rates.shape))
        for people, due in self._bins:
            not_yet = 1 - rates * due
            living, chance = (
                people if self.is_line_list else people * not_yet,
                rates * (1 - due) / not_yet,
            )
            mean, squares, alive = (
                mean + living * chance,
                squares + living * chance**2,
                alive + living,
            )
        # Counts do not say who has died, only how many.
        scale = (self.cases - self.deaths) / alive.clip(min=1e-300) * (alive > 0)
        chance = (squares / mean.clip(min=1e-300)).clip(1e-12, 1 - 1e-12)
        return scale * mean / chance, chance

    @property
    def _bins(self) -> list[tuple[Floats, Floats]]:
        return [(self.people[..., [at]], self.due[..., [at]]) for at in range(self.due.shape[-1])]


def _by_age(series: Floats, days: Integers) -> Floats:
    """`[day, age]`: what the series held so many days before."""
    return sliding_window_view(np.pad(series, (REACH - 1, 0)), REACH)[days, ::-1]


def _from_counts(
    outbreak: Outbreak, days: Integers, pmfs: Floats, seen: Floats
) -> tuple[Floats, Floats, Floats]:
    """Given their total, the deaths' dates follow the cases' convolved with the delay."""
    cases, so_far = outbreak.cases, np.cumsum(outbreak.cases)
    deadly = np.flatnonzero(outbreak.deaths[: days.max() + 1])

    def earlier(days: Integers) -> Floats:
        before = np.arange(REACH) - days[:, None]
        fading = np.exp(-before.clip(min=0) / _EARLIER_DAYS) * -np.expm1(-1 / _EARLIER_DAYS)
        return outbreak.earlier[0] * fading * (before >= 0)

    # A death may come before its case is reported.
    falling_due = (_by_age(cases, deadly) + earlier(deadly)) @ pmfs.T + 1e-3
    dated = np.cumsum(outbreak.deaths[deadly, None] * np.log(falling_due), axis=0)
    dated = np.pad(dated, ((1, 0), (0, 0)))[np.searchsorted(deadly, days, side="right")]
    by_age, deaths = _by_age(cases, days) + earlier(days), np.cumsum(outbreak.deaths)[days]
    not_yet_due = (by_age - earlier(0 * days)) @ (1 - seen).T
    all_due = so_far[days, None] - not_yet_due + 1e-3 * (days[:, None] + 1)
    return by_age, deaths, dated - deaths[:, None] * np.log(all_due)


def _from_records(
    outbreak: Outbreak, days: Integers, pmfs: Floats, seen: Floats
) -> tuple[Floats, Floats, Floats]:
    by_delay = outbreak.deaths
    ages, delays = np.arange(REACH), np.arange(by_delay.shape[1])
    cohorts = days[:, None] - ages
    dead = np.cumsum(by_delay, axis=1)[cohorts.clip(min=0), ages.clip(max=delays[-1])] * (
        cohorts >= 0
    )
    oldest = days[:, None] - delays
    known = np.cumsum(by_delay, axis=0)[oldest.clip(min=0), delays] * (oldest >= 0)
    timing = (
        known @ np.log(pmfs[:, delays.clip(max=REACH - 1)]).T
        if outbreak.is_dated
        else dead @ np.log(seen.clip(min=1e-9)).T
    )
    return (_by_age(outbreak.cases, days) - dead).clip(min=0), known.sum(axis=1), timing
