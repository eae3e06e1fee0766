"""Rates over time on the US hospital admissions of Goldwasser et al."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from benchmarks.validation.document import Rows
from benchmarks.validation.scenarios import hospital_settings, reference_delay, us_hospitals
from cfr_dash.arrays import Floats, Integers
from cfr_dash.estimators import (
    Delay,
    InputError,
    convolutional_ratio,
    deconvolve,
    fused_lasso_rate,
    lagged_ratio,
    suggest_delay,
)

PAPER_LAG = 20
SIMULATED_EVERY = 3
"""Of the paper's weekly dates, the simulations score every third."""
COLUMNS = [
    "Lagged",
    "Convolutional",
    "Deconvolution, looking back",
    "In real time",
    "Fused lasso, looking back",
    "In real time",
]
DelayChoice = Callable[[Floats, Floats], Delay]


def fitted_rates(cases: Floats, deaths: Floats, delay: Delay, mid_epidemic: bool) -> Floats:
    return np.array(
        [
            convolutional_ratio(cases, deaths, delay).rate,
            deconvolve(cases, deaths, delay, mid_epidemic=mid_epidemic).over_time.rate,
            fused_lasso_rate(cases, deaths, delay, mid_epidemic=mid_epidemic).estimate.rate,
        ]
    )


def errors(
    cases: Floats,
    deaths: Floats,
    truth: Floats,
    days: Integers,
    delay_from: DelayChoice,
    lag: int,
    *,
    mid_epidemic: bool,
) -> list[str]:
    """The cells of `COLUMNS`, against the `truth` on `days`."""

    def known_on(day: int) -> Floats:
        past = cases[: day + 1], deaths[: day + 1]
        return fitted_rates(*past, delay_from(*past), mid_epidemic)

    def cell(rate: Floats) -> str:
        missing = np.isnan(rate).sum()
        error = f"{100 * np.nanmean(np.abs(rate - truth)):.2f}"
        return f"{error} (no rate on {missing})" if missing else error

    _, deconvolved, fused = known_on(cases.size - 1)[:, days]
    ratio, deconvolved_then, fused_then = np.transpose([known_on(day)[:, -1] for day in days])
    lagged = lagged_ratio(cases, deaths, lag).rate[days]
    return list(map(cell, [lagged, ratio, deconvolved, deconvolved_then, fused, fused_then]))


def always(delay: Delay) -> DelayChoice:
    return lambda cases, deaths: delay


def simulated() -> Rows:
    days = us_hospitals()[1].day.to_numpy()[::SIMULATED_EVERY]
    yield ["True rate and delay", *COLUMNS]
    for name, cases, deaths, rate, delay, lag in hospital_settings():
        # These deaths come only from the admissions in the series, so there is no unseen past.
        cells = errors(cases, deaths, rate[days], days, always(delay), lag, mid_epidemic=False)
        yield [name, *cells]


def real() -> Rows:
    (counts, published), papers = us_hospitals(), reference_delay("us_hospital")

    def suggested(cases: Floats, deaths: Floats) -> Delay:
        with suppress(InputError):
            return suggest_delay(cases, deaths).delay
        return papers

    series = counts.admissions, counts.deaths, published.survey, published.day
    arrays = [one.to_numpy() for one in series]
    yield ["Delay", *COLUMNS]
    for name, choice in {"The paper's": always(papers), "Suggested": suggested}.items():
        yield [name, *errors(*arrays, choice, PAPER_LAG, mid_epidemic=True)]


TABLES = {"hospital-simulated": simulated, "hospital-real": real}
