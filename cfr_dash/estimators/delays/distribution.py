"""Distributions of the delay from a case's date to death, among those who die."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from cfr_dash import formatting
from cfr_dash.arrays import Floats
from cfr_dash.errors import InputError
from cfr_dash.language import gettext, gettext_noop, ngettext
from cfr_dash.parsing import join_spec, quoted, split_spec

LONGEST_DELAY = 1000
"""Days."""
_SHORTEST_MEAN = 0.05
LONGEST_MEAN = 365
_LEAST_SHARE_KEPT = 0.9999
"""Of a distribution, when it is cut at the longest delay. Cutting more would change its mean."""
_NEGLIGIBLE_TAIL = 1e-7
"""The last days are dropped while they hold less than this, so that convolutions stay short."""
_LEAST_CHANCE = 1e-30
"""A smaller chance counts as none. Estimators divide by chances, and would overflow."""


@dataclass(frozen=True)
class Delay:
    """The distribution of the days from a case's date to death, among those who die.

    Build one from a spec with `Delay.parse`, or from its family and parameters. Means and standard
    deviations (SD) are in days.

        gamma:MEAN,SD   lognormal:MEAN,SD   weibull:MEAN,SD
        nbinom:MEAN,SIZE            negative binomial
        zinb:MEAN,SIZE,ZERO_SHARE   the same, with that share of deaths moved to day 0
        fixed:DAYS                  one delay for all
        table:P0,P1,...             weights of day 0, 1, ..., which are scaled to sum to 1

    A continuous delay T is made daily by taking the case to fall anywhere in its day, so that
    `pmf[k] = E max(1 - |T - k|, 0)`. This keeps the mean, and allows death on day 0.

    Attributes:
        family: The spec's name, such as "gamma".
        parameters: The spec's numbers, in its order.
        pmf: `pmf[k]` is the chance of death k days after the case's date. The sum is 1.

    Raises:
        InputError: If the family is unknown, or its parameters are out of range.

    Example:
        >>> from cfr_dash.estimators import Delay
        >>> delay = Delay.parse("gamma:14,8")
        >>> round(delay.mean, 1), delay.quantile(0.9)
        (14.0, 25)
        >>> Delay("table", (1, 2, 1)).cdf(4).tolist()
        [0.25, 0.75, 1.0, 1.0]
    """

    family: str
    parameters: tuple[float, ...]
    pmf: Floats = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        if self.family not in FAMILIES:
            raise InputError(
                gettext(
                    "{name} is not a kind of delay. Use {forms}.",
                    name=quoted(self.family),
                    forms=", ".join(family.form for family in FAMILIES.values()),
                )
            )
        family = FAMILIES[self.family]
        if self.family != "table" and len(self.parameters) != len(family.parameters):
            raise InputError(
                gettext("A {name} delay is written {form}.", name=self.family, form=family.form)
            )
        pmf = family.pmf(*self.parameters)
        pmf = pmf / pmf.sum()
        pmf[pmf < _LEAST_CHANCE] = 0
        pmf.flags.writeable = False
        object.__setattr__(self, "pmf", pmf)

    @classmethod
    def parse(cls, spec: str) -> "Delay":
        """The delay of a spec such as "gamma:14,8". `str(delay)` gives the spec back."""
        family, parameters = split_spec(spec)
        return cls(family, parameters)

    def __str__(self) -> str:
        return join_spec(self.family, self.parameters)

    @property
    def mean(self) -> float:
        """The mean of the daily probabilities, in days."""
        return float(np.arange(self.pmf.size) @ self.pmf)

    @property
    def sd(self) -> float:
        """The standard deviation of the daily probabilities, in days."""
        return float(np.sqrt((np.arange(self.pmf.size) - self.mean) ** 2 @ self.pmf))

    def cdf(self, days: int) -> Floats:
        """The chance of a delay of at most 0, 1, ..., `days - 1` days."""
        padded = np.pad(self.pmf, (0, max(days - self.pmf.size, 0)))
        return np.cumsum(padded)[:days].clip(max=1)

    def quantile(self, share: float) -> int:
        """The fewest whole days within which this share of the deaths has happened."""
        # The small allowance is for rounding in the sum.
        return int(np.searchsorted(np.cumsum(self.pmf), share - 1e-12))

    def convolve(self, series: Floats) -> Floats:
        """Move each day's count to the days on which its outcomes fall due.

        Days run along the last axis. The result has the same shape, so it leaves out the outcomes
        that fall due after the last day.
        """
        days = series.shape[-1]

        def convolve_row(row: Floats) -> Floats:
            return np.convolve(row, self.pmf[:days])[:days]

        return np.apply_along_axis(convolve_row, -1, series)


def _continuous(mean: float, sd: float, excess: Callable[[Floats], Floats]) -> Floats:
    """Daily probabilities of a continuous delay T, given `excess(x) = E max(T - x, 0)`.

    With the case anywhere in its day, the chance that death falls k dates later is the
    second difference of `excess` at k. That keeps the mean exactly, and allows day 0.
    """
    _check_mean(mean)
    if not mean / 100 <= sd <= 5 * mean:
        raise InputError(gettext("The delay's SD must be 0.01 to 5 times its mean."))
    # T is not negative, so the excess over -1 and over 0 follows from the mean.
    up_to_day_zero = [mean + 1, mean]
    from_day_one = excess(np.arange(1.0, LONGEST_DELAY + 2))
    return _trimmed(np.diff(np.concatenate([up_to_day_zero, from_day_one]), 2))


def _gamma(mean: float, sd: float) -> Floats:
    def excess(x: Floats) -> Floats:
        shape = (mean / sd) ** 2
        scaled = x * mean / sd**2
        return mean * special.gammaincc(shape + 1, scaled) - x * special.gammaincc(shape, scaled)

    return _continuous(mean, sd, excess)


def _lognormal(mean: float, sd: float) -> Floats:
    def excess(x: Floats) -> Floats:
        sigma = np.sqrt(np.log1p((sd / mean) ** 2))
        z = np.log(mean / x) / sigma
        return mean * special.ndtr(z + sigma / 2) - x * special.ndtr(z - sigma / 2)

    return _continuous(mean, sd, excess)


def _weibull(mean: float, sd: float) -> Floats:
    def excess(x: Floats) -> Floats:
        shape = _weibull_shape(sd / mean)
        log_hazard = shape * np.log(x * special.gamma(1 + 1 / shape) / mean)
        # Where the hazard underflows, no probability lies below x, and the excess is mean - x.
        tail = mean * special.gammaincc(1 / shape, np.exp(log_hazard.clip(max=50)))
        return np.where(log_hazard < -600, mean - x, tail)

    return _continuous(mean, sd, excess)


def _weibull_shape(variation: float) -> float:
    """The shape of the Weibull distribution that has this coefficient of variation."""
    from scipy.optimize import brentq  # Slow to import, and seldom needed.

    def mismatch(shape: float) -> float:
        log_ratio = special.gammaln(1 + 2 / shape) - 2 * special.gammaln(1 + 1 / shape)
        return log_ratio - np.log1p(variation**2)

    return brentq(mismatch, 0.1, 500)


def _negative_binomial(mean: float, size: float) -> Floats:
    _check_mean(mean)
    if not 0.01 <= size <= 1e6:
        raise InputError(gettext("The delay's size must be from 0.01 to 1,000,000."))
    k = np.arange(LONGEST_DELAY + 1)
    log_ways = special.gammaln(k + size) - special.gammaln(size) - special.gammaln(k + 1)
    return _trimmed(np.exp(log_ways - size * np.log1p(mean / size) - k * np.log1p(size / mean)))


def _zero_inflated(mean: float, size: float, zero_share: float) -> Floats:
    if not 0 <= zero_share < 1:
        raise InputError(gettext("The delay's zero share must be at least 0 and below 1."))
    pmf = (1 - zero_share) * _negative_binomial(mean, size)
    pmf[0] += zero_share
    return pmf


def _fixed(days: float) -> Floats:
    if not (0 <= days <= LONGEST_MEAN and days % 1 == 0):
        raise InputError(gettext("A fixed delay is 0 to 365 whole days."))
    return np.append(np.zeros(int(days)), 1.0)


def _table(*weights: float) -> Floats:
    if len(weights) > LONGEST_DELAY + 1:
        raise InputError(
            gettext("A delay table ends by day {day}.", day=formatting.count(LONGEST_DELAY))
        )
    if not (all(0 <= weight < np.inf for weight in weights) and sum(weights) > 0):
        raise InputError(
            gettext("A delay table needs weights that are not negative, and at least one above 0.")
        )
    return np.array(weights, dtype=float)


def _check_mean(mean: float) -> None:
    if not _SHORTEST_MEAN <= mean <= LONGEST_MEAN:
        raise InputError(gettext("The delay's mean must be from 0.05 to 365 days."))


def _trimmed(pmf: Floats) -> Floats:
    """The probabilities without their negligible tail."""
    if not pmf.sum() > _LEAST_SHARE_KEPT:
        raise InputError(
            gettext(
                "Too much of this delay lies beyond {days} days.",
                days=formatting.count(LONGEST_DELAY),
            )
        )
    tail = np.cumsum(pmf[::-1])[::-1]
    last_day = np.flatnonzero(tail > _NEGLIGIBLE_TAIL)[-1]
    return pmf[: last_day + 1].clip(min=0)


@dataclass(frozen=True)
class Family:
    label: str
    parameters: tuple[str, ...]
    """The label of each parameter."""
    pmf: Callable[..., Floats]
    form: str
    """How its spec is written."""


_MEAN = gettext_noop("Mean")
_SD = gettext_noop("SD")
_SIZE = gettext_noop("Size")

FAMILIES = {
    "gamma": Family(gettext_noop("Gamma"), (_MEAN, _SD), _gamma, "gamma:MEAN,SD"),
    "lognormal": Family(gettext_noop("Log-normal"), (_MEAN, _SD), _lognormal, "lognormal:MEAN,SD"),
    "weibull": Family(gettext_noop("Weibull"), (_MEAN, _SD), _weibull, "weibull:MEAN,SD"),
    "nbinom": Family(
        gettext_noop("Negative binomial"), (_MEAN, _SIZE), _negative_binomial, "nbinom:MEAN,SIZE"
    ),
    "zinb": Family(
        gettext_noop("Zero-inflated negative binomial"),
        (_MEAN, _SIZE, gettext_noop("Zero share")),
        _zero_inflated,
        "zinb:MEAN,SIZE,ZERO_SHARE",
    ),
    "fixed": Family(gettext_noop("Fixed"), (gettext_noop("Days"),), _fixed, "fixed:DAYS"),
    "table": Family(gettext_noop("Table"), ("P0,P1,...",), _table, "table:P0,P1,..."),
}


@dataclass(frozen=True)
class Preset:
    """A published delay."""

    label: str
    source: str
    spec: str


PRESETS = (
    Preset(gettext_noop("COVID-19, onset to death"), "Abdollahi et al. 2020", "gamma:13.59,7.85"),
    Preset(
        gettext_noop("COVID-19, confirmation to death"),
        "Alvarez et al., Argentina",
        "zinb:12.59,1.2191,0.103",
    ),
    Preset(
        gettext_noop("COVID-19, admission to death"),
        "Goldwasser et al., United States",
        "gamma:20,18",
    ),
    # Published as shape 2.40 and scale 3.33.
    Preset(gettext_noop("Ebola, onset to death"), "Barry et al. 2018", "gamma:7.992,5.1588"),
)
DEFAULT_DELAY = Delay.parse(PRESETS[0].spec)


def require_one_delay_a_day(delays: Sequence[Delay], days: int) -> None:
    if len(delays) != days:
        raise InputError(
            ngettext(
                "There must be one delay for the {count} day.",
                "There must be one delay for each of the {count} days.",
                days,
                count=formatting.count(days),
            )
        )
