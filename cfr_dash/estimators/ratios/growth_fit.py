"""The exponential growth rate of cases, by Poisson maximum likelihood."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from cfr_dash.arrays import Floats
from cfr_dash.estimators.series import trailing_sum

_STEEPEST = 2.0
_SIGNIFICANT_STEP = 1e-10


@dataclass(frozen=True)
class GrowthFit:
    """One value for each stretch of days; NaN where its cases have no growth rate."""

    rate: Floats
    """Per day, on the log scale."""
    error: Floats
    """The standard error of `rate`, allowing for more than Poisson noise."""
    misfit: Floats
    """The relative error of the curve's weekly totals, beyond Poisson noise."""


def fit_growth(stretches: Floats) -> GrowthFit:
    """Fit `cases ~ Poisson(a exp(rate * day))` to each row, of three days or more."""
    day = np.arange(stretches.shape[1], dtype=float)
    # Cases on a single day say nothing of growth, and at either end their likelihood has no peak.
    usable = np.isfinite(stretches).all(axis=1) & ((stretches > 0).sum(axis=1) > 1)
    cases = stretches[usable]
    total = cases.sum(axis=1)
    observed_day = cases @ day / total

    # At the peak, the curve's mean day is that of the cases. From 0, Newton cannot overshoot it.
    rate = np.zeros(total.size)
    for _ in range(50):
        shares = special.softmax(rate[:, None] * day, axis=1)
        mean_day = shares @ day
        spread = shares @ day**2 - mean_day**2
        previous, rate = rate, (rate + (observed_day - mean_day) / spread)
        rate = rate.clip(-_STEEPEST, _STEEPEST)
        if (np.abs(rate - previous) < _SIGNIFICANT_STEP).all():
            break

    curve = total[:, None] * shares
    pearson = ((cases - curve) ** 2 / curve.clip(min=1e-100)).sum(axis=1)
    dispersion = (pearson / (day.size - 2)).clip(min=1)
    fit = np.full((3, usable.size), np.nan)
    fit[:, usable] = rate, np.sqrt(dispersion / (total * spread)), _weekly_misfit(cases, curve)
    return GrowthFit(*fit)


def _weekly_misfit(cases: Floats, curve: Floats) -> Floats:
    """Judged on weeks, so that weekday effects do not count against the curve."""
    week = min(7, cases.shape[1])
    seen, fitted = (trailing_sum(series, week)[:, week - 1 :] for series in (cases, curve))
    excess = ((seen - fitted) ** 2 - fitted).sum(axis=1)
    return np.sqrt(excess.clip(min=0) / (fitted**2).sum(axis=1))
