"""What each place's own counts say of the rate among its cases of one period.

The evidence is a number of deaths among a number of cases whose outcome is known. Counts that are
noisier than chance are worth fewer: an extra variance v on the log scale turns n deaths into
`n / (1 + v n)`, which have the same relative error.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cfr_dash.arrays import Floats, Mask
from cfr_dash.estimators.places.expected import Deaths, WholeFit
from cfr_dash.estimators.places.unsteadiness import unsteadiness
from cfr_dash.estimators.robust.smooth import STRAY_DEATHS

_FADING = 0.95
"""Of the past's weight in each fortnight, so that it halves in half a year."""
_MOST_PAST_DEATHS = 30
"""The past never counts for more, so it steadies a small place and hardly touches a large one."""
_LASTING_ERROR = 5
"""A backlog builds for months, and the past shares it. So the error that no other count can
average out is taken to have this many times the variance of one fortnight's."""
_DEATHS_IF_TOO_MANY = 3
"""More deaths than cases mean that cases are missing, or that others came there to die. That shows
a high rate but not how high, so it counts as this many cases who all died."""


class Counts(NamedTuple):
    """A number for each place."""

    cases: Floats
    deaths: Floats


@dataclass(frozen=True)
class Evidence:
    own: Counts
    """Effective numbers, from the period's cases."""
    past: Counts
    """Likewise, from the place's earlier cases."""
    lasting_variance: Floats
    """Of the log odds. It widens the interval, and does not move the estimate."""
    has_too_many_deaths: Mask


def evidence_of(
    cases: Floats, deaths: Floats, whole: WholeFit, period: slice, undated: Counts
) -> Evidence:
    """`undated` counts belong to the period too, and their outcomes are known."""
    by_fortnight = Deaths.of(cases, deaths, whole, period)
    rate = by_fortnight.expected_rate
    observed = by_fortnight.observed_of_period.sum(axis=1) + undated.deaths
    expected = by_fortnight.expected_of_period.sum(axis=1) + undated.cases * rate
    factor = (observed + 0.5) / (expected + 0.5)

    variance = unsteadiness(by_fortnight.observed, by_fortnight.expected)
    # Deaths that are dated by their case cannot slip into another period.
    exposure = _exposure(by_fortnight, expected) if whole.delay else np.zeros_like(rate)
    # The period's deaths are shares of more deaths than they amount to, and so vary less.
    multiple = 1 / by_fortnight.purity
    weight = multiple / (1 + exposure * variance * multiple * factor * expected)
    past_observed, past_expected = _past(by_fortnight, variance, factor)

    all_cases = np.nansum(cases[:, period], axis=1) + undated.cases
    has_too_many_deaths = observed > all_cases + STRAY_DEATHS

    own = _as_counts(weight * observed, weight * expected, rate)
    past = _as_counts(past_observed, past_expected, rate)
    return Evidence(
        own=Counts(*np.where(has_too_many_deaths, _DEATHS_IF_TOO_MANY, own)),
        past=Counts(*np.where(has_too_many_deaths, 0, past)),
        lasting_variance=_LASTING_ERROR * exposure * variance,
        has_too_many_deaths=has_too_many_deaths,
    )


def _as_counts(observed: Floats, expected: Floats, expected_rate: Floats) -> Counts:
    """The cases are those that would give the expected deaths at the period's expected rate."""
    return Counts(cases=np.maximum(expected / expected_rate, observed), deaths=observed)


def _share_of_period(deaths: Deaths) -> Floats:
    share = np.zeros_like(deaths.expected)
    return np.divide(
        deaths.expected_of_period, deaths.expected, out=share, where=deaths.expected > 0
    )


def _exposure(deaths: Deaths, expected: Floats) -> Floats:
    """The part of one fortnight's relative variance that reaches the period's total.

    A death that is held back for a fortnight matters only where the period's share changes: at its
    ends, and at the end of the data. So the total of a whole outbreak is hardly touched.
    """
    at_stake = np.diff(_share_of_period(deaths), append=0) * deaths.expected
    exposure = np.zeros_like(expected)
    np.divide((at_stake**2).sum(axis=1), expected**2, out=exposure, where=expected > 0)
    return exposure.clip(max=1)


def _past(deaths: Deaths, variance: Floats, factor: Floats) -> tuple[Floats, Floats]:
    """The observed and the expected deaths from before the period, at the weight that they keep."""
    is_before = deaths.age > 0
    unused = (1 - _share_of_period(deaths) / deaths.purity[:, None]).clip(min=0)[:, is_before]
    observed = deaths.observed[:, is_before]
    expected = deaths.expected[:, is_before]
    # Many cases without a death weigh as much as the deaths that they would have now.
    size = np.maximum(observed, factor[:, None] * expected)
    weight = unused * _FADING ** deaths.age[is_before] / (1 + variance[:, None] * size)
    past_observed = (weight * observed).sum(axis=1)
    past_expected = (weight * expected).sum(axis=1)
    kept = 1 / (1 + np.maximum(past_observed, factor * past_expected) / _MOST_PAST_DEATHS)
    return kept * past_observed, kept * past_expected
