"""The delay-adjusted cumulative rate of Garske et al. (2009) and Nishiura et al. (2009)."""

from collections.abc import Sequence

import numpy as np

from cfr_dash.arrays import Counts, Floats
from cfr_dash.estimators.binomial import binomial_estimate, profile_likelihood
from cfr_dash.estimators.delays.distribution import Delay, require_one_delay_a_day
from cfr_dash.estimators.estimate import Estimate
from cfr_dash.estimators.remarks import Remark
from cfr_dash.estimators.series import follows_gap, paired_counts, running_total


def garske_ratio(
    cases: Counts, deaths: Counts, delay: Delay | Sequence[Delay], *, level: float = 0.95
) -> Estimate:
    """All deaths so far over the cases whose outcome is expected to be known.

        rate[t] = sum(deaths up to t) / sum over days d of cases[d] * F(t - d)

    `F` is the delay's distribution function (Garske et al. 2009; Nishiura et al. 2009). The rate
    is unbiased while the true rate is constant. The interval is the binomial profile likelihood,
    and takes the delay as known.

    Args:
        cases: Shape (days,). New cases on each day, oldest first. NaN is an unreported day.
        deaths: Shape (days,). New deaths on each day, likewise.
        delay: The delay from the date of a case to death, among those who die. Or a sequence with
            one delay for each day's cases.
        level: The interval's coverage, between 0 and 1.

    Returns:
        An `Estimate` with the cumulative rate on each day, as a proportion. Its `cases` are those
        whose outcome should be known.

    Example:
        Half of the deaths come on the day of the case, and half on the next day.

        >>> estimate = garske_ratio([20, 30, 100], [0, 1, 4], Delay.parse("table:0.5,0.5"))
        >>> print(f"{estimate.rate[-1]:.1%} ({estimate.lower[-1]:.1%} to {estimate.upper[-1]:.1%})")
        5.0% (1.8% to 10.4%)
    """
    cases, deaths = paired_counts(cases, deaths)
    resolved = np.cumsum(_falling_due(np.nan_to_num(cases), delay), axis=-1)
    resolved[np.isnan(cases)] = np.nan
    estimate = binomial_estimate(running_total(deaths), resolved, level, profile_likelihood)
    return estimate.cautioned(follows_gap(cases, deaths), Remark.INCOMPLETE_TOTALS)


def _falling_due(cases: Floats, delay: Delay | Sequence[Delay]) -> Floats:
    """The cases whose outcomes fall due on each day."""
    if isinstance(delay, Delay):
        return delay.convolve(cases)
    days = cases.shape[-1]
    require_one_delay_a_day(delay, days)
    due = np.zeros_like(cases)
    for day, cohort_delay in enumerate(delay):
        pmf = cohort_delay.pmf[: days - day]
        due[..., day : day + pmf.size] += cases[..., day, None] * pmf
    return due
