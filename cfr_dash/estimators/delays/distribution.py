"""Distributions of the delay from confirmation to death, among those who die."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from cfr_dash.arrays import Floats
from cfr_dash.errors import InputError
from cfr_dash.parsing import join_spec, quoted, split_spec

LONGEST_DELAY = 1000
_NEGLIGIBLE_TAIL = 1e-7
_LEAST_CHANCE = 1e-30
"""A smaller chance counts as none. Estimators divide by chances, and would overflow."""


@dataclass(frozen=True)
class Delay:
    """Daily delay probabilities. Build one with `Delay.parse("gamma:14,8")`."""

    family: str
    parameters: tuple[float, ...]
    pmf: Floats = field(init=False, compare=False, repr=False)
    """`pmf[0]` is the chance of death on the day of confirmation. The sum is 1."""

    def __post_init__(self) -> None:
        if self.family not in FAMILIES:
            forms = ", ".join(_form(name) for name in FAMILIES)
            raise InputError(f"{quoted(self.family)} is not a kind of delay. Use {forms}.")
        family = FAMILIES[self.family]
        if self.family != "table" and len(self.parameters) != len(family.parameters):
            raise InputError(f"A {self.family} delay is written {_form(self.family)}.")
        pmf = family.pmf(*self.parameters)
        pmf = pmf / pmf.sum()
        pmf[pmf < _LEAST_CHANCE] = 0
        pmf.flags.writeable = False
        object.__setattr__(self, "pmf", pmf)

    @classmethod
    def parse(cls, spec: str) -> "Delay":
        return cls(*split_spec(spec))

    def __str__(self) -> str:
        return join_spec(self.family, self.parameters)

    @property
    def mean(self) -> float:
        return float(np.arange(self.pmf.size) @ self.pmf)

    @property
    def sd(self) -> float:
        return float(np.sqrt((np.arange(self.pmf.size) - self.mean) ** 2 @ self.pmf))

    def cdf(self, days: int) -> Floats:
        """The chance of a delay of at most 0, 1, ..., `days - 1` days."""
        return np.cumsum(np.pad(self.pmf, (0, max(days - self.pmf.size, 0))))[:days].clip(max=1)

    def quantile(self, share: float) -> int:
        return int(np.searchsorted(np.cumsum(self.pmf), share - 1e-12))

    def convolve(self, series: Floats) -> Floats:
        """Move each day's count to the days on which its outcomes fall due."""
        days = series.shape[-1]
        return np.apply_along_axis(lambda row: np.convolve(row, self.pmf[:days])[:days], -1, series)


def _continuous(mean: float, sd: float, excess: Callable[[Floats], Floats]) -> Floats:
    """Daily probabilities of a continuous delay T, given `excess(x) = E max(T - x, 0)`.

    With confirmation anywhere in its day, the chance that death falls k dates later is the
    second difference of `excess` at k. That keeps the mean exactly, and allows day 0.
    """
    _require(0.05 <= mean <= 365, "The delay's mean must be from 0.05 to 365 days.")
    _require(mean / 100 <= sd <= 5 * mean, "The delay's SD must be 0.01 to 5 times its mean.")
    beyond = excess(np.arange(1.0, LONGEST_DELAY + 2))
    return _trimmed(np.diff(np.concatenate([[mean + 1, mean], beyond]), 2))


def _gamma(mean: float, sd: float) -> Floats:
    def excess(x: Floats) -> Floats:
        shape, scaled = (mean / sd) ** 2, x * mean / sd**2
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
        from scipy.optimize import brentq  # Slow to import, and seldom needed.

        def spread(shape: float) -> float:
            log_ratio = special.gammaln(1 + 2 / shape) - 2 * special.gammaln(1 + 1 / shape)
            return log_ratio - np.log1p((sd / mean) ** 2)

        shape = brentq(spread, 0.1, 500)
        log_hazard = shape * np.log(x * special.gamma(1 + 1 / shape) / mean)
        # Where the hazard underflows, no probability lies below x, and the excess is mean - x.
        tail = mean * special.gammaincc(1 / shape, np.exp(log_hazard.clip(max=50)))
        return np.where(log_hazard < -600, mean - x, tail)

    return _continuous(mean, sd, excess)


def _negative_binomial(mean: float, size: float) -> Floats:
    _require(0.05 <= mean <= 365, "The delay's mean must be from 0.05 to 365 days.")
    _require(0.01 <= size <= 1e6, "The delay's size must be from 0.01 to 1,000,000.")
    k = np.arange(LONGEST_DELAY + 1)
    choose = special.gammaln(k + size) - special.gammaln(size) - special.gammaln(k + 1)
    return _trimmed(np.exp(choose - size * np.log1p(mean / size) - k * np.log1p(size / mean)))


def _zero_inflated(mean: float, size: float, zero_share: float) -> Floats:
    _require(0 <= zero_share < 1, "The delay's zero share must be at least 0 and below 1.")
    pmf = (1 - zero_share) * _negative_binomial(mean, size)
    pmf[0] += zero_share
    return pmf


def _fixed(days: float) -> Floats:
    _require(0 <= days <= 365 and days % 1 == 0, "A fixed delay is 0 to 365 whole days.")
    return np.append(np.zeros(int(days)), 1.0)


def _table(*weights: float) -> Floats:
    _require(len(weights) <= LONGEST_DELAY + 1, f"A delay table ends by day {LONGEST_DELAY}.")
    _require(
        all(0 <= weight < np.inf for weight in weights) and sum(weights) > 0,
        "A delay table needs weights that are not negative, and at least one above 0.",
    )
    return np.array(weights, dtype=float)


def _trimmed(pmf: Floats) -> Floats:
    _require(pmf.sum() > 0.9999, f"Too much of this delay lies beyond {LONGEST_DELAY} days.")
    tail = np.cumsum(pmf[::-1])[::-1]
    return pmf[: np.flatnonzero(tail > _NEGLIGIBLE_TAIL)[-1] + 1].clip(min=0)


def _require(holds: bool | np.bool_, message: str) -> None:
    if not holds:
        raise InputError(message)


def _form(name: str) -> str:
    return f"{name}:{','.join(FAMILIES[name].parameters).upper().replace(' ', '_')}"


@dataclass(frozen=True)
class Family:
    label: str
    parameters: tuple[str, ...]
    pmf: Callable[..., Floats]


FAMILIES = {
    "gamma": Family("Gamma", ("Mean", "SD"), _gamma),
    "lognormal": Family("Log-normal", ("Mean", "SD"), _lognormal),
    "weibull": Family("Weibull", ("Mean", "SD"), _weibull),
    "nbinom": Family("Negative binomial", ("Mean", "Size"), _negative_binomial),
    "zinb": Family(
        "Zero-inflated negative binomial", ("Mean", "Size", "Zero share"), _zero_inflated
    ),
    "fixed": Family("Fixed", ("Days",), _fixed),
    "table": Family("Table", ("P0,P1,...",), _table),
}


@dataclass(frozen=True)
class Preset:
    label: str
    source: str
    spec: str


PRESETS = (
    Preset("COVID-19, onset to death", "Abdollahi et al. 2020", "gamma:13.59,7.85"),
    Preset(
        "COVID-19, confirmation to death", "Alvarez et al., Argentina", "zinb:12.59,1.2191,0.103"
    ),
    Preset("COVID-19, admission to death", "Goldwasser et al., United States", "gamma:20,18"),
    # Published as shape 2.40 and scale 3.33.
    Preset("Ebola, onset to death", "Barry et al. 2018", "gamma:7.992,5.1588"),
)
DEFAULT_DELAY = Delay.parse(PRESETS[0].spec)
