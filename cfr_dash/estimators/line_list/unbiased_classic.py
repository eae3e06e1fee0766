"""The unbiased cumulative rate exactly as Alvarez et al. define it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from cfr_dash.arrays import Counts, Floats
from cfr_dash.estimators.delays.distribution import Delay, require_one_delay_a_day
from cfr_dash.estimators.estimate import Estimate, normal_quantile
from cfr_dash.estimators.line_list.cohorts import (
    CohortDeaths,
    by_age,
    centred_weeks,
    line_list_counts,
    looking_back,
    predicted_estimate,
)
from cfr_dash.estimators.line_list.delay_check import misfits
from cfr_dash.estimators.line_list.observed_delay import T_BACK, empirical_counts
from cfr_dash.estimators.remarks import Remark
from cfr_dash.estimators.series import WEEK, delayed, divide, trailing_sum

# Columns past the longest delay, so that every week of equation (7) that holds an unfinished
# cohort lies within the table.
_MARGIN = 9


def unbiased_classic_rate(
    cases: Counts,
    deaths_by_delay: ArrayLike,
    delay: Delay | Sequence[Delay] | None = None,
    *,
    t_back: int = T_BACK,
    level: float = 0.95,
) -> Estimate:
    """The unbiased cumulative rate exactly as in equation 5 of Alvarez et al.

        rate[t] = sum over days d of (deaths by day t among the cases of d) / F(t - d) / all cases

    `F` is the delay's distribution function, and `F(0)` must be above 0. The interval is normal,
    with the variance of their equation 6. It takes `F` as known, so it is too narrow while an
    empirical `F` rests on few deaths. `unbiased_rate` allows for that.

    Args:
        cases: Shape (days,). New cases on each day, oldest first, without NaN.
        deaths_by_delay: Shape (days, delays). Entry `[d, k]` counts the cases of day d who died
            k days later. Deaths after the last day are ignored.
        delay: The delay from the date of a case to death, or a sequence with one for each day's
            cases. Without one, each day uses the `empirical_delay` as known on that day.
        t_back: The empirical delay comes from the cases of at least so many days earlier.
        level: The interval's coverage, between 0 and 1.

    Returns:
        An `Estimate` with the cumulative rate as known on each day, as a proportion.

    Example:
        >>> deaths_by_delay = [[5, 5]] * 9 + [[5, 0]]
        >>> estimate = unbiased_classic_rate([100] * 10, deaths_by_delay, t_back=2)
        >>> print(f"{estimate.rate[-1]:.1%} ({estimate.lower[-1]:.1%} to {estimate.upper[-1]:.1%})")
        10.0% (8.0% to 12.0%)
    """
    cases, by_delay = line_list_counts(cases, deaths_by_delay)
    if delay is None:
        cdf = _empirical_cdf(by_delay, t_back)
        reason = _reason_without_day_zero(t_back)
    else:
        days, seen_delays = by_delay.shape
        cdf = _given_cdf(delay, days, seen_delays)
        reason = Remark.NEEDS_DAY_ZERO
    # A day that would divide by 0 is computed with a stand-in, and withheld below.
    undefined = (cdf == 0).any(axis=1)
    cdf[undefined] = 1

    deaths = CohortDeaths.of(by_delay, least_ages=cdf.shape[1])
    total_cases = np.cumsum(cases)
    predicted = deaths.recent / cdf
    deaths_to_come = (predicted - deaths.recent).sum(axis=1)
    rate = divide(deaths.total + deaths_to_come, total_cases)
    variance = _variance(cases, by_delay.sum(axis=1), predicted, cdf)
    margin = normal_quantile(level) * divide(np.sqrt(variance), total_cases)

    estimate = predicted_estimate(rate, rate - margin, rate + margin, deaths.total, total_cases)
    estimate = estimate.withheld(undefined & (estimate.note != Remark.NO_CASES), reason)
    if isinstance(delay, Delay):
        estimate = estimate.cautioned(misfits(delay, by_delay), Remark.DELAY_MISFITS)
    return estimate.cautioned(deaths.total == 0, Remark.EMPTY_BAND)


def _reason_without_day_zero(t_back: int) -> Remark:
    """A code cannot hold a number, so only the default has a remark that quotes it."""
    if t_back == T_BACK:
        return Remark.NO_DAY_ZERO_DEATH
    return Remark.NO_DAY_ZERO_DEATH_BY_T_BACK


def _empirical_cdf(deaths_by_delay: Floats, t_back: int) -> Floats:
    """`[t, k]`: the empirical `F(k)` as known on day t."""
    within = np.cumsum(empirical_counts(deaths_by_delay, t_back), axis=1)
    cdf = _share(within, within[:, -1:])
    return np.hstack([cdf, np.ones((len(within), _MARGIN))])


def _given_cdf(delay: Delay | Sequence[Delay], days: int, seen_delays: int) -> Floats:
    """`[t, k]`: the share of its deaths that cohort t - k is expected to have had by day t."""
    if isinstance(delay, Delay):
        return np.tile(delay.cdf(max(delay.pmf.size, seen_delays) + _MARGIN), (days, 1))
    require_one_delay_a_day(delay, days)
    longest = max(cohort_delay.pmf.size for cohort_delay in delay)
    ages = max(seen_delays, longest) + _MARGIN
    by_cohort = np.array([cohort_delay.cdf(ages) for cohort_delay in delay])
    return by_age(by_cohort, before_start=1)


def _variance(cases: Floats, final_deaths: Floats, predicted: Floats, cdf: Floats) -> Floats:
    """The sum in equation (6), for each day."""
    risk = _daily_risk(cases, predicted)
    ages = risk.shape[1]
    # Where (7) puts a cohort's chance of having died above 1, its term would be negative.
    per_case = (risk * (1 / cdf[:, :ages] - risk)).clip(min=0)
    of_recent_cohorts = np.einsum("tk,tk->t", looking_back(cases, ages), per_case)

    # Older cohorts have had all their deaths, so their terms are binomial and no longer change.
    final_risk = _share(centred_weeks(final_deaths).sum(axis=1), centred_weeks(cases).sum(axis=1))
    of_complete_cohorts = np.cumsum(cases * final_risk * (1 - final_risk).clip(min=0))
    return of_recent_cohorts + delayed(of_complete_cohorts, ages)


def _daily_risk(cases: Floats, predicted: Floats) -> Floats:
    """`[t, k]`: equation (7) for cohort t - k, as known on day t."""
    # Column j is the week of ages j to j + 6. Adding pairs of days takes four sums instead of six.
    weeks = predicted.shape[1] - (WEEK - 1)
    pairs = predicted[:, :-1] + predicted[:, 1:]
    risk = pairs[:, :weeks] + pairs[:, 2 : weeks + 2] + pairs[:, 4 : weeks + 4] + predicted[:, 6:]
    week_cases = looking_back(trailing_sum(cases, WEEK), weeks)
    np.divide(risk, week_cases, out=risk, where=week_cases > 0)

    # On the first days, some weeks reach back before the series. They take its first whole week.
    first_days = risk[: weeks + WEEK - 1]
    first_whole_week = (np.arange(len(first_days)) - (WEEK - 1)).clip(min=0)[:, None]
    risk_at_start = np.take_along_axis(first_days, first_whole_week, axis=1)
    np.copyto(first_days, risk_at_start, where=np.arange(weeks) > first_whole_week)

    # A week's risk is that of its middle cohort. The three youngest take the latest whole week's.
    three_youngest = np.repeat(risk[:, :1], 3, axis=1)
    return np.concatenate([three_youngest, risk], axis=1)


def _share(part: Floats, whole: Floats) -> Floats:
    """The quotient, or 0 where there is nothing to share."""
    return part / np.where(whole > 0, whole, 1)
