"""All days' rates at once, from `E y = (c p) * f` (after Qu et al. 2022 and Goldwasser et al.)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from cfr_dash.arrays import Counts, Floats, Mask
from cfr_dash.errors import InputError
from cfr_dash.estimators.deconvolution.posterior import Posterior, fit_posterior
from cfr_dash.estimators.deconvolution.weekly_model import WeeklyModel
from cfr_dash.estimators.delays.distribution import Delay
from cfr_dash.estimators.estimate import (
    INCOMPLETE_TOTALS,
    NO_CASES,
    PROVISIONAL,
    TOO_MANY_DEATHS,
    Estimate,
    no_notes,
    normal_quantile,
)
from cfr_dash.estimators.series import (
    WEEK,
    carried_forward,
    divide,
    follows_gap,
    paired_counts,
    trailing_sum,
    zero_before_first_report,
)

TOO_LITTLE = "deconvolution needs at least 5 deaths, over at least 3 weeks of reports"
NOT_CONVERGED = "the deconvolution did not settle; the delay may not suit these counts"

_MOST_WEEKS = 320
"""A longer series gets knots further apart, which bounds the cubic cost of a fit."""
_FEWEST_DEATHS = 5
_FEWEST_WEEKS = 3
_SETTLED_SHARE = 0.9


@dataclass(frozen=True)
class Deconvolution:
    over_time: Estimate
    """Its `cases` are those of the past week, and its `deaths` are theirs in the end."""
    cumulative: Estimate
    fitted_deaths: Floats
    """Expected deaths on each day, to hold against the reported ones."""
    reporting_sd: float
    """The overdispersion found: the relative error of a week's deaths, beyond chance."""


def deconvolve(
    cases: Counts, deaths: Counts, delay: Delay, *, mid_epidemic: bool = False, level: float = 0.95
) -> Deconvolution:
    """The rate of each day's own cases. Unlike the ratios, it is not late when the rate moves.

    Each day's estimate uses all the data, later days included. With `mid_epidemic`, cases are
    taken to have been going on before the first day. The band is a Laplace approximation on the
    log-odds scale, and widens over the last weeks.
    """
    cases, deaths = paired_counts(cases, deaths)
    if cases.ndim != 1 or deaths.ndim != 1:
        raise InputError("Deconvolution takes one series of cases and one of deaths.")
    z, reported = normal_quantile(level), np.flatnonzero(np.isfinite(cases + deaths))
    active = np.flatnonzero(cases > 0)
    if reported.size == 0 or active.size == 0 or active[0] > reported[-1]:
        return _unavailable(cases, deaths, NO_CASES)
    days = slice(active[0], reported[-1] + 1)
    model = _model(cases[days], zero_before_first_report(deaths)[days], delay, mid_epidemic)
    if model.used.sum() < _FEWEST_WEEKS or model.deaths[model.used].sum() < _FEWEST_DEATHS - 1e-6:
        return _unavailable(cases, deaths, TOO_LITTLE)
    try:
        posterior = fit_posterior(model)
    except np.linalg.LinAlgError:
        return _unavailable(cases, deaths, NOT_CONVERGED)
    if not posterior.converged:
        return _unavailable(cases, deaths, NOT_CONVERGED)

    def on_all_days(weekly: Floats) -> Floats:
        series = np.full(cases.size, np.nan)
        series[days] = weekly.ravel()[days.start - days.stop :]
        return series

    log_odds = model.daily(posterior.log_odds)
    fatal = model.cases * expit(log_odds)
    fitted = on_all_days(delay.convolve(fatal.ravel()))
    log_odds, fatal, margin = map(on_all_days, (log_odds, fatal, z * _daily_sd(model, posterior)))
    week_fatal, week_cases = (trailing_sum(np.nan_to_num(one), WEEK) for one in (fatal, cases))
    rate, lower, upper = expit([log_odds, log_odds - margin, log_odds + margin])
    over_time = Estimate(rate, lower, upper, week_fatal, week_cases, no_notes(cases.size))
    age = days.stop - 1 - np.arange(cases.size)
    over_time = (
        over_time.withheld(over_time.rate > 0.99, TOO_MANY_DEATHS)
        .withheld(~(trailing_sum(np.nan_to_num(cases), 4 * WEEK) > 0), NO_CASES)
        .cautioned(age < delay.quantile(_SETTLED_SHARE), PROVISIONAL)
    )
    used = on_all_days(np.repeat(model.used * 1.0, model.cases.shape[1])) > 0
    cumulative = _cumulative(
        cases, deaths, fatal, fitted, used, on_all_days(_pending_sd(model, posterior)), z
    )
    return Deconvolution(
        over_time.where_reported(cases, deaths),
        cumulative.where_reported(cases, deaths),
        fitted,
        posterior.reporting_sd,
    )


def _model(cases: Floats, deaths: Floats, delay: Delay, mid_epidemic: bool) -> WeeklyModel:
    unseen_past = delay.quantile(0.999) if mid_epidemic else 0
    week = WEEK * -(-(cases.size + unseen_past) // (WEEK * _MOST_WEEKS))
    filled = np.append(np.full(unseen_past, np.nanmean(cases[:WEEK])), carried_forward(cases))
    unseen = np.append(np.ones(unseen_past, dtype=bool), np.isnan(cases))
    lead = -filled.size % week
    earlier_deaths = np.full(lead + unseen_past, np.nan if mid_epidemic else 0)
    return WeeklyModel.of(
        np.pad(filled, (lead, 0)),
        np.append(earlier_deaths, deaths),
        np.pad(unseen, (lead, 0)),
        delay,
        week,
    )


def _daily_sd(model: WeeklyModel, posterior: Posterior) -> Floats:
    variance, with_next = posterior.covariance.diagonal(), posterior.covariance.diagonal(1)
    change = variance[:-1] + variance[1:] - 2 * with_next
    share = model.towards_next_knot
    return np.sqrt((model.daily(variance) - change[:, None] * share * (1 - share)).clip(min=0))


def _pending_sd(model: WeeklyModel, posterior: Posterior) -> Floats:
    """The uncertainty of the deaths still to come of the cases so far, by the delta method."""
    before, after = (
        np.diag(effect.sum(axis=1)) for effect in model.knot_effects(posterior.log_odds)
    )
    confirmed = np.pad(before, ((0, 0), (0, 1))) + np.pad(after, ((0, 0), (1, 0)))
    pending = np.cumsum(confirmed - model.jacobian(posterior.log_odds), axis=0)
    variance = ((pending @ posterior.covariance) * pending).sum(axis=1)
    return model.daily(np.sqrt(np.append(0, variance.clip(min=0))))


def _cumulative(
    cases: Floats,
    deaths: Floats,
    fatal: Floats,
    fitted: Floats,
    used: Mask,
    pending_sd: Floats,
    z: float,
) -> Estimate:
    """The case-weighted running mean of the rate, plus the deaths that the fit put down to noise.

    So a backlog, which says nothing about the rate of its week, still counts in the total.
    """
    confirmed = np.nancumsum(cases)
    eventual = np.nancumsum(fatal * (cases > 0)) + np.nancumsum((deaths - fitted) * used)
    rate = divide(eventual.clip(min=1e-9), confirmed)
    odds_ready = rate.clip(max=1 - 1e-9)
    spread = odds_ready * (1 - odds_ready) * confirmed
    margin = z * divide(np.sqrt(spread) + pending_sd, spread)
    lower, upper = expit([logit(odds_ready) - margin, logit(odds_ready) + margin])
    return (
        Estimate(rate, lower, upper, eventual, confirmed, no_notes(rate.size))
        .withheld(rate >= 1, TOO_MANY_DEATHS)
        .withheld(confirmed == 0, NO_CASES)
        .cautioned(follows_gap(cases, deaths), INCOMPLETE_TOTALS)
    )


def _unavailable(cases: Floats, deaths: Floats, reason: str) -> Deconvolution:
    estimate = Estimate.unavailable(cases.size, reason).where_reported(cases, deaths)
    return Deconvolution(estimate, estimate, estimate.rate, np.nan)
